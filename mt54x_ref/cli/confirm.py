"""`mt54x confirm`: the confirmation that each instruction should get."""

import sqlite3
from collections.abc import Callable, Iterable
from contextlib import closing
from datetime import datetime
from itertools import chain, islice

import click

from mt54x_ref.base.english import counted, either
from mt54x_ref.base.errors import ConversionError
from mt54x_ref.cli.inputs import Input, Inputs, refusal_of
from mt54x_ref.cli.options import files_argument, release_option
from mt54x_ref.cli.output import note, write_message
from mt54x_ref.cli.progress import with_progress
from mt54x_ref.judging.judge import AUTOMATIC
from mt54x_ref.lifecycle.confirmation import Confirmed, confirm, reference_from
from mt54x_ref.markets.profile_files import load_profile


@click.command("confirm")
@files_argument
@click.option(
    "--date", required=True, type=click.DateTime(["%Y-%m-%d"]), metavar="YYYY-MM-DD", help="When it settled."
)
@click.option("--quantity", metavar="Q", help="How much settled. By default all that is left.")
@click.option("--settled-before", metavar="Q", help="How much earlier confirmations covered.")
@click.option("--reference", help="The confirmation's own reference. By default it is derived.")
@click.option("--profile", metavar="ID|FILE|auto", help="Add and leave out what this custodian does.")
@click.option("--type", metavar="540..543", help="The message type, for an MT that has no header.")
@release_option
def command(
    files: tuple[str, ...],
    date: datetime,
    quantity: str | None,
    settled_before: str | None,
    reference: str | None,
    profile: str | None,
    type: str | None,
    release: int | None,
) -> None:
    """Make the MT544-547 or sese.025 for each instruction, in full or in part.

    The confirmations go to standard output. Every field that one does not carry is named on standard error.
    Exit status 1 means that a message can have no such confirmation.
    """
    custodian = profile if profile is None or profile == AUTOMATIC else load_profile(profile)

    def confirmed(message: Input, reference: str | None = reference) -> Confirmed:
        return confirm(
            message.text,
            date=date.date(),
            quantity=quantity,
            settled_before=0 if settled_before is None else settled_before,
            reference=reference,
            profile=custodian,
            type=type,
            release=release,
            first_line=message.line,
        )

    inputs = Inputs(files)
    messages = map(Input.by_its_lines, inputs)
    first = list(islice(messages, 2))
    if len(first) > 1 or len(inputs.files) > 1:
        of_one = {"--quantity": quantity, "--settled-before": settled_before, "--reference": reference}
        if given := [name for name, value in of_one.items() if value is not None]:
            several = (
                f"a second starts at {first[1].source}:{first[1].line}"
                if first[1:]
                else "several files are given"
            )
            raise click.UsageError(f"{either(given, 'and')} can be given for one message only, but {several}")
        refused = _confirm_all(chain(first, messages), confirmed)
        raise click.exceptions.Exit(2 if inputs.unreadable else int(refused > 0))
    if inputs.unreadable:  # The cause has been said.
        raise click.exceptions.Exit(2)
    with refusal_of(first[0]):
        result = confirmed(first[0])
    _remark(first[0].source, result)
    write_message(result.text)


def _remark(place: str, result: Confirmed) -> None:
    for remark in (*result.losses, *result.notes):
        note(f"{place}: {remark}")


def _confirm_all(messages: Iterable[Input], confirmed: Callable[[Input, str | None], Confirmed]) -> int:
    """Gives the number of messages that were refused."""
    count = refused = 0
    with closing(_References()) as references:
        for message in with_progress(messages):
            count, place = count + 1, f"{message.source}:{message.line}"
            try:
                result = confirmed(message, None)
                if other := references.in_place_of(result):
                    result = confirmed(message, other)
            except ConversionError as error:
                refused += 1
                note(f"error: {place}: {error}")
                continue
            _remark(place, result)
            write_message(result.text if result.text.endswith("\n") else result.text + "\r\n")
    note(f"{counted(count, 'message')}: {count - refused:,} confirmed, {refused:,} refused")
    return refused


class _References:
    """Those that a batch has used. They are kept in a temporary database, so that memory stays flat."""

    def __init__(self) -> None:
        self._used = sqlite3.connect("")
        self._used.execute("CREATE TABLE used (reference TEXT PRIMARY KEY, content TEXT) WITHOUT ROWID")

    def in_place_of(self, result: Confirmed) -> str | None:
        """Another reference, if a different confirmation has its own. An equal one stays a duplicate."""
        if result.reference is None:
            return None
        content = reference_from(result.text)
        if self._used.execute(
            "INSERT OR IGNORE INTO used VALUES (?, ?)", (result.reference, content)
        ).rowcount:
            return None
        first = self._used.execute("SELECT content FROM used WHERE reference = ?", (result.reference,))
        return None if first.fetchone() == (content,) else content

    def close(self) -> None:
        self._used.close()
