"""Options that several commands share."""

from collections.abc import Callable, Sequence
from typing import Any

import click

from mt54x_ref.base.english import quoted
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.standard.kinds import known_type
from mt54x_ref.standard.releases import IN_FORCE, NEWEST, OLDEST


def checked_type(context: click.Context, option: click.Parameter, value: str | None) -> str | None:
    try:
        return value and known_type(value)
    except Mt54xError as error:
        raise click.BadParameter(str(error)) from None


def _named_values(context: click.Context, option: click.Parameter, settings: Sequence[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for setting in settings:
        name, equals, value = setting.partition("=")
        if not equals or name in values:
            cause = f"{quoted(name)} is given twice" if equals else f"{quoted(setting)} is not NAME=VALUE"
            raise click.BadParameter(cause)
        values[name] = value
    return values


def set_option(help: str) -> Callable[[Any], Any]:
    return click.option(
        "--set", "values", metavar="NAME=VALUE", multiple=True, callback=_named_values, help=help
    )


type_option = click.option(
    "--type",
    metavar="540..548",
    callback=checked_type,
    help="The message type, for an MT that has no header. Default: inferred from its fields.",
)
release_option = click.option(
    "--release",
    metavar="YEAR",
    type=click.IntRange(OLDEST, NEWEST),
    help=f"The MT standards release. Default: {IN_FORCE}, with a warning for what only the next allows.",
)
files_argument = click.argument("files", metavar="FILE...", nargs=-1, required=True)
