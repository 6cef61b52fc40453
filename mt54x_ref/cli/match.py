"""`mt54x match`: whether instructions will match."""

import json
from collections import Counter
from functools import partial

import click

from mt54x_ref.base.english import quoted
from mt54x_ref.base.printable import printable
from mt54x_ref.cli.inputs import Input, Inputs
from mt54x_ref.cli.options import checked_type, files_argument, release_option
from mt54x_ref.cli.output import note
from mt54x_ref.cli.progress import with_progress
from mt54x_ref.lifecycle.matching.intake import Intake
from mt54x_ref.lifecycle.matching.matcher import matching_of
from mt54x_ref.lifecycle.matching.results import lines_of, summary_of
from mt54x_ref.lifecycle.matching.rules import Tolerance


def _rates(_context: click.Context, _option: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    for each in given:
        if "=" not in each:
            raise click.BadParameter(f"{quoted(each)} is no rate; write it as DKK=7.46")
    pairs = [each.split("=", 1) for each in given]
    for currency, count in Counter(currency for currency, _ in pairs).items():
        if count > 1:
            raise click.BadParameter(f"{quoted(currency)} is given more than once")
    return dict(pairs)


@click.command("match")
@files_argument
@click.option("--format", type=click.Choice(["text", "jsonl"]), default="text", show_default=True)
@click.option(
    "--rate",
    "rates",
    metavar="CCY=N",
    multiple=True,
    callback=_rates,
    help="How much of a currency buys one euro, for the cash tolerance. Without it, amounts must be equal.",
)
@click.option("--strict", is_flag=True, help="Also fail where a mandatory field could not be compared.")
@click.option(
    "--type",
    metavar="540..543",
    callback=checked_type,
    help="The type of MTs that have no header. One that does not fit it is tried in the opposite direction.",
)
@release_option
def command(
    files: tuple[str, ...],
    format: str,
    rates: dict[str, str],
    strict: bool,
    type: str | None,
    release: int | None,
) -> None:
    """Say whether deliveries and receipts will match, by the rules of T2S.

    Instructions may come in any order, and in either syntax. Exit status 1 means an unmatched instruction or
    a broken message.
    """
    tolerance, intake, inputs = Tolerance(rates), Intake(type, release), Inputs(files)
    for message in with_progress(map(Input.by_its_lines, inputs), prints=False):
        intake.add(message.text, message.source, message.line)
    matching = matching_of(intake, tolerance, partial(with_progress, prints=False))
    for each in matching.left_out:
        note(f"{'error: ' if each.broken else ''}{each.source}:{each.line}: left out: {each.reason}")
    for match in matching.matches:
        print(
            json.dumps(match.to_json()) if format == "jsonl" else "\n".join(map(printable, lines_of(match)))
        )
    note(summary_of(matching))
    broken = any(each.broken for each in matching.left_out)
    if inputs.unreadable or not (matching.matches or broken):
        raise click.exceptions.Exit(2)
    if broken or any(each.differences or (strict and not each.certain) for each in matching.matches):
        raise click.exceptions.Exit(1)
