"""`mt54x template`."""

import csv
import sys
from itertools import starmap
from typing import TYPE_CHECKING

import click

from mt54x_ref.base.english import either, quoted
from mt54x_ref.base.findings import Verdict
from mt54x_ref.cli.options import set_option
from mt54x_ref.cli.output import note, write_message
from mt54x_ref.judging.sample_values import sample_note
from mt54x_ref.judging.templates import template
from mt54x_ref.markets.profile import Profile
from mt54x_ref.markets.profile_files import load_profile
from mt54x_ref.standard.kinds import AGAINST_PAYMENT, KINDS, Syntax

if TYPE_CHECKING:
    from mt54x_ref.building.forms import Form
    from mt54x_ref.building.messages import Built


@click.command("template")
@click.option("--profile", metavar="ID|FILE", default="smpg", show_default=True, help="Whose rules to meet.")
@click.option(
    "--type",
    metavar="540..548|sese.0NN",
    help="For XML, a number gives the direction and payment. Also sese.020, sese.024 or sese.027. "
    "It is needed for a message.",
)
@click.option("--syntax", type=click.Choice(["mt", "sese"]), help="For a profile that has both. Default: mt.")
@set_option("A value of your own. Repeat it.")
@click.option("--names", is_flag=True, help="List the names that --set takes, with their formats.")
@click.option(
    "--format",
    type=click.Choice(["message", "csv"]),
    default="message",
    show_default=True,
    help="csv prints the columns of a table for `mt54x build`, and a sample row.",
)
def command(
    profile: str, type: str | None, syntax: Syntax | None, values: dict[str, str], names: bool, format: str
) -> None:
    """Print a valid message to start from, or one with your own values.

    Standard error says which of its values are invented. If the message with your values would be invalid or
    rejected, only the faults are printed, and the exit status is 1.
    """
    if type is None and format == "message" and not names:
        raise click.MissingParameter(param_hint="'--type'", param_type="option")
    loaded = load_profile(profile)
    type = type or min(loaded.types, key=lambda each: each not in AGAINST_PAYMENT)
    if names:
        _list_names(loaded, type, syntax)
    elif format == "csv":
        _write_table(loaded, type, syntax, values)
    elif values:
        _build(loaded, type, syntax, values)
    else:
        text = template(loaded, type, syntax=syntax)
        _write(text)
        if said := sample_note(loaded, text):
            note(said)


def _write(text: str) -> None:
    write_message(text if text.endswith("\n") else text + "\r\n")


def _list_names(profile: Profile, type: str, syntax: Syntax | None) -> None:
    from mt54x_ref.building.forms import form_of  # A plain template needs none of its tables.

    inputs = form_of(profile, type, syntax).inputs
    width = max(map(len, inputs))
    for name, input in inputs.items():
        if input.locked:
            need, rest = "fixed", f"{input.default}."
        else:
            need = "default" if input.default else input.need
            rest = f"{either(input.choices) if input.choices else input.format}."
            if input.default or (input.example and not input.choices):
                rest += f" {'Default' if input.default else 'Example'}: {quoted(input.example, 80)}"
        click.echo(f"{name:{width}}  {need:11}  {input.label}: {rest}")


def _build(profile: Profile, type: str, syntax: Syntax | None, values: dict[str, str]) -> None:
    from mt54x_ref.building.forms import form_of

    built = _passing(form_of(profile, type, syntax), values)
    _write(built.text)
    _say_left("Left at a default", built.defaults)
    _say_left("Still samples, to replace", built.samples)


def _write_table(profile: Profile, type: str, syntax: Syntax | None, values: dict[str, str]) -> None:
    from mt54x_ref.building.forms import form_of
    from mt54x_ref.tables.cells import safe_cell
    from mt54x_ref.tables.columns import USUAL

    form = form_of(profile, type, syntax)
    needed = {name: each for name, each in form.inputs.items() if each.need != "optional" or name in USUAL}
    built = _passing(form, values)
    row = dict.fromkeys((*USUAL, *needed), "") | {name: each.default for name, each in needed.items()}
    row |= built.defaults | built.samples | values | {"type": form.type}
    if form.syntax != profile.syntaxes[0]:
        kind = KINDS[form.type]
        row |= {"type": kind.sese, "movement": kind.movement or "", "payment": kind.payment or ""}
    csv.writer(sys.stdout).writerows([row, starmap(safe_cell, row.items())])
    _say_left("The row has samples, to replace", built.samples)


def _passing(form: "Form", values: dict[str, str]) -> "Built":
    from mt54x_ref.building.messages import build

    built = build(form, values, with_samples=True)
    for fault in built.faults:
        rule = f" [{fault.finding.rule}]" if fault.finding else ""
        note(f"{fault.severity}: {fault.name and fault.name + ': '}{fault.message}{rule}")
    if built.verdict not in (Verdict.VALID, Verdict.REPAIR):
        raise SystemExit(1)
    return built


def _say_left(heading: str, left: dict[str, str]) -> None:
    if left:
        note(f"{heading}: {', '.join(f'{name}={quoted(value)}' for name, value in left.items())}.")
