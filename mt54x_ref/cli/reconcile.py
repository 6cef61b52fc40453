"""`mt54x reconcile`: where each instruction stands."""

import gc
import json
import sys
from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime
from typing import get_args

import click

from mt54x_ref.base.english import counted
from mt54x_ref.base.printable import printable
from mt54x_ref.cli.csv_output import CsvWriter
from mt54x_ref.cli.inputs import Input, Inputs
from mt54x_ref.cli.options import files_argument, release_option
from mt54x_ref.cli.outcome_rows import COLUMNS, row_of, row_of_unused
from mt54x_ref.cli.output import note
from mt54x_ref.cli.progress import with_progress
from mt54x_ref.lifecycle.outcomes import Outcome, Status
from mt54x_ref.lifecycle.portion import plain
from mt54x_ref.lifecycle.reconciliation import Reconciler
from mt54x_ref.standard.kinds import type_name

_FAILURES = ("rejected", "mismatch", "unmatched")
_OBJECTS_BETWEEN_COLLECTIONS = 300_000
"""Nearly all that is kept stays until the end, so a collection finds little."""


@click.command("reconcile")
@files_argument
@click.option("--format", type=click.Choice(["text", "jsonl", "csv"]), default="text", show_default=True)
@click.option(
    "--tolerance", metavar="AMOUNT", default="0", help="By how much the cash may differ, such as 2.50."
)
@click.option(
    "--type",
    metavar="540..547",
    help="The type of MTs that have no header. 541 also covers its confirmation, 545, and so on.",
)
@click.option(
    "--as-of",
    type=click.DateTime(["%Y-%m-%d"]),
    metavar="YYYY-MM-DD",
    help="Show as overdue what was due before this day, and is still open.",
)
@release_option
def command(
    files: tuple[str, ...],
    format: str,
    tolerance: str,
    type: str | None,
    release: int | None,
    as_of: datetime | None,
) -> None:
    """Say where each instruction stands, from its status advices and confirmations.

    Messages may come in any order, and in either syntax. Exit status 1 means a rejection, a mismatch, a
    confirmation without an instruction, something overdue or disputed, or a broken message.
    """
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    reconciler, inputs = Reconciler(tolerance, type, release, as_of), Inputs(files)
    for message in with_progress(map(Input.by_its_lines, inputs), prints=False):
        if unused := reconciler.add(message.text, message.source, message.line):
            prefix = "" if unused.foreign else "error: "
            note(f"{prefix}{unused.source}:{unused.line}: left out: {unused.reason}")
    counts: Counter[str] = Counter()
    overdue = disputed = 0
    table = CsvWriter(sys.stdout, COLUMNS) if format == "csv" else None
    for outcome in with_progress(reconciler.outcomes(), "outcomes"):
        counts[outcome.status] += 1
        overdue += bool(outcome.overdue)
        disputed += outcome.disputed
        if table:
            table.write(row_of(outcome))
        elif format == "jsonl":
            sys.stdout.write(json.dumps(outcome.to_json()) + "\n")
        else:
            print("\n".join(map(printable, _lines(outcome, reconciler.as_of))))
    if table:
        for unused in reconciler.unused:
            table.write(row_of_unused(unused))
    counts.update("of another type" if each.foreign else "broken" for each in reconciler.unused)
    kinds = (*get_args(Status), "broken", "of another type")
    tally = ", ".join(f"{counts[kind]:,} {kind}" for kind in kinds if counts[kind])
    tally += "" if as_of is None else f"; {overdue:,} overdue"
    tally += f"; {disputed:,} disputed" if disputed else ""
    note(
        f"{counted(len(reconciler.entries) + len(reconciler.unused), 'message')}: {tally or 'nothing to do'}"
    )
    if inputs.unreadable or not (reconciler.entries or counts["broken"]):
        raise click.exceptions.Exit(2)
    if overdue or disputed or any(counts[kind] for kind in (*_FAILURES, "broken")):
        raise click.exceptions.Exit(1)


def _lines(outcome: Outcome, as_of: date | None) -> Iterator[str]:
    type = type_name(outcome.type)
    of = "" if outcome.quantity is None else f" of {plain(outcome.quantity)}"
    leg = f"  {outcome.leg} leg" if outcome.leg else ""
    doubt = "  (in doubt)" if outcome.in_doubt and not outcome.reported else ""
    yield f"{outcome.status:<9}  {outcome.reference:<16}  {type:<8}  {plain(outcome.settled)}{of}{leg}{doubt}"
    yield from (f"  {each}" for each in outcome.breaks)
    if outcome.overdue and outcome.due and as_of:
        yield f"  overdue: due on {outcome.due}, {counted((as_of - outcome.due).days, 'day')} before {as_of}"
    if outcome.disputed:
        yield "  disputed: a message that would end it describes another trade; ask the servicer"
    if outcome.reported:
        yield f"  reported: {outcome.reported}{' (in doubt)' if outcome.in_doubt else ''}"
    if outcome.cancellation:
        yield f"  cancellation: {outcome.cancellation}"
    yield from (f"  reason {each}" for each in outcome.reasons)
    yield from (f"  note: {each}" for each in outcome.notes)
    if outcome.status in _FAILURES or outcome.disputed:
        yield from (f"  {each.role} at {each.source}:{each.line}" for each in outcome.messages)
