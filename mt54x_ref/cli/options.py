"""Options that several commands share."""

import click

from mt54x_ref.errors import Mt54xError
from mt54x_ref.standard.types import known_type


def checked_type(context: click.Context, option: click.Parameter, value: str | None) -> str | None:
    try:
        return value and known_type(value)
    except Mt54xError as error:
        raise click.BadParameter(str(error)) from None


type_option = click.option(
    "--type",
    metavar="540..547",
    callback=checked_type,
    help="The type of messages that are block 4 alone. Default: inferred.",
)
files_argument = click.argument("files", metavar="FILE...", nargs=-1, required=True)
