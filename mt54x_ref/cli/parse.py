"""`mt54x parse`."""

import csv
import sys

import click

from mt54x_ref.base.findings import Severity, Verdict
from mt54x_ref.base.printable import printable
from mt54x_ref.cli.inputs import Input, Inputs
from mt54x_ref.cli.options import files_argument, release_option, type_option
from mt54x_ref.cli.output import note
from mt54x_ref.cli.progress import with_progress
from mt54x_ref.fin.envelope import LONGEST_FIN
from mt54x_ref.fin.json_writer import JsonWriter
from mt54x_ref.inputs.framing import is_xml
from mt54x_ref.inputs.origins import traced
from mt54x_ref.judging.judge import Judge
from mt54x_ref.standard.tables import nesting


@click.command("parse")
@files_argument
@type_option
@release_option
@click.option(
    "--format",
    type=click.Choice(["json", "jsonl", "csv"]),
    default="json",
    show_default=True,
    help="An object for each message: indented, or on one line. Or a row for each, MT or XML.",
)
def command(files: tuple[str, ...], type: str | None, release: int | None, format: str) -> None:
    """Print MT messages as JSON: blocks, sequence tree and typed parts. Or any messages as a table.

    A broken message is printed as far as it can be read, and the exit status is then 1.
    """
    inputs, judge = Inputs(files, with_line_end=True), Judge(type, release=release)
    if format == "csv":
        broken = _write_rows(inputs, judge)
        sys.exit(2 if inputs.unreadable else int(broken))
    writer = JsonWriter(nesting(), 2 if format == "json" else None)
    refused = broken = False
    for source, number, text, line, column, origin in map(Input.by_its_lines, with_progress(inputs)):
        if is_xml(text) or len(text) > LONGEST_FIN:
            cause = (
                "is XML; `mt54x convert --to mt` turns it into MT" if is_xml(text) else "is too long to read"
            )
            note(f"error: {source}:{line}: message {number} {cause}")
            refused = True
            continue
        result = traced(judge(text, line, column), text, origin, line, column)
        for finding in result.findings:
            if finding.severity is Severity.ERROR or finding.rule.startswith("input.type"):
                note(f"{source}:{finding.line}:{finding.column}: {finding.message} [{finding.rule}]")
                broken |= finding.severity is Severity.ERROR
        print(writer.write(text, line, {"type": result.type, "source": source, "index": number}))
    sys.exit(2 if refused or inputs.unreadable else int(broken))


def _write_rows(inputs: Inputs, judge: Judge) -> bool:
    """Whether a message is invalid."""
    from mt54x_ref.tables.columns import OF_A_MESSAGE  # Spares JSON the tables of the model.
    from mt54x_ref.tables.rows_out import row_of

    writer, broken = csv.writer(sys.stdout), False
    writer.writerow(OF_A_MESSAGE)
    for source, number, text, line, column, origin in with_progress(inputs):
        result = traced(judge(text, line, column), text, origin, line, column)
        row = row_of(judge, text, result, source, number, line)
        writer.writerow(row.values())
        if row["problem"]:
            note(f"{printable(source)}:{line}: message {number} is not read: {row['problem']}")
        broken |= result.verdict is Verdict.INVALID
    return broken
