"""`mt54x validate`."""

import os
import sys
from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path

import click

from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.cli.batch import Job, Judged, judge_all
from mt54x_ref.cli.inputs import Inputs, holds_messages
from mt54x_ref.cli.options import files_argument, release_option, type_option
from mt54x_ref.cli.output import note, output_to
from mt54x_ref.cli.progress import with_progress
from mt54x_ref.cli.reports.output_format import Report
from mt54x_ref.cli.reports.tally import Tally
from mt54x_ref.judging.judge import AUTOMATIC
from mt54x_ref.markets.profile_files import load_profile

# The module and class of each format, loaded only when chosen.
_FORMATS = {
    "text": ("text", "TextReport"),
    "json": ("data", "JsonReport"),
    "jsonl": ("data", "JsonLinesReport"),
    "csv": ("data", "CsvReport"),
    "junit": ("junit", "JunitReport"),
    "html": ("page", "HtmlReport"),
}


@click.command("validate")
@files_argument
@type_option
@click.option(
    "--profile",
    metavar="ID|FILE|auto",
    help="Apply a custodian's rules too. `mt54x profiles` lists them, and auto finds each message's route.",
)
@release_option
@click.option("--format", type=click.Choice(list(_FORMATS)), default="text", show_default=True)
@click.option("--strict", is_flag=True, help="Fail on repair, unchecked and warnings too.")
@click.option("-q", "--quiet", is_flag=True, help="List only the messages that fail.")
@click.option("--jobs", metavar="N", type=click.IntRange(1, 61), default=1, help="Use N processes.")
@click.option(
    "--xsd",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Check XML messages against this schema too.",
)
@click.option(
    "-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="Write the results here."
)
def command(
    files: tuple[str, ...],
    type: str | None,
    profile: str | None,
    release: int | None,
    format: str,
    strict: bool,
    quiet: bool,
    jobs: int,
    xsd: Path | None,
    output: Path | None,
) -> None:
    """Judge every message in files, folders or standard input.

    The verdict is valid, repair (handled by hand), rejected (by the custodian), invalid (by the network) or
    unchecked. Without a profile, valid means only that the message meets the standard.
    """
    loaded = None if profile in (None, AUTOMATIC) else load_profile(str(profile))
    inputs, total = Inputs(files), Tally()
    module, name = _FORMATS[format]
    with output_to(output, [*inputs.files, profile or "", str(xsd or "")]) as out:
        replaces = output is not None and out is not sys.stdout and output.is_file()
        # As after `-o *.fin`, where the shell hands the first input to -o.
        if output and replaces and holds_messages(output):
            raise Mt54xError(f"{output} holds messages; choose another file for the output")
        colour = format == "text" and out.isatty() and not os.environ.get("NO_COLOR")
        report: Report = getattr(import_module(f"mt54x_ref.cli.reports.{module}"), name)(
            strict, quiet, colour, loaded.id if loaded else profile
        )
        batches = judge_all(inputs, Job(type, loaded or profile, release, xsd, report), jobs)
        report.write(_entries(batches, inputs, total), total, out)
        if replaces and not total.messages:
            raise Mt54xError(f"no message was read, so {output} is left as it was")
    if format != "text" or output:
        note(total.summary())
    if inputs.unreadable or not total.checked:
        sys.exit(2)
    sys.exit(1 if report.failures(total) else 0)


def _entries(batches: Iterable[Judged], inputs: Inputs, total: Tally) -> Iterator[str]:
    """Adds up the batches as they pass, and shows progress on a terminal."""
    for text, tally in with_progress(batches, size=lambda batch: batch[1].messages):
        total.add(tally)
        yield text
    total.unreadable_files, total.skipped_texts = inputs.unreadable, inputs.skipped
