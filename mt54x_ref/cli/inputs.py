"""Turns the files, folders and standard input that a user names into messages."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from io import BufferedReader
from itertools import islice
from pathlib import Path
from typing import NamedTuple, cast

import click

from mt54x_ref.base.english import quoted
from mt54x_ref.base.errors import ConversionError, Mt54xError
from mt54x_ref.base.printable import printable
from mt54x_ref.cli.output import is_open_as, note
from mt54x_ref.inputs.frame import Frame, by_its_lines
from mt54x_ref.inputs.origins import Origin
from mt54x_ref.inputs.reading import NO_MESSAGE, read
from mt54x_ref.inputs.streams import GZIP, cause_of, chunks_of, gunzipped, peeked

_MOST_NOTES_PER_FILE = 20
_PARTS_BEFORE_A_MESSAGE = 3
_FEWEST_SEQUENCES = 4


class Input(NamedTuple):
    """A message, and where it starts in the user's file."""

    source: str
    number: int
    """Which message of the file it is, from 1."""
    text: str
    line: int
    column: int
    origin: Origin | None = None
    """What stands in the file, if the message came out of a wrapper."""

    def by_its_lines(self) -> "Input":
        """For a caller that counts lines on from `line`."""
        source, line = by_its_lines(self.source, self.text, self.origin, self.line, self.column)
        return self if source == self.source else Input(source, self.number, self.text, line, 1)


class Inputs:
    """The messages of several files, in order. What is skipped or unreadable is said on standard error."""

    def __init__(self, names: Iterable[str], *, with_line_end: bool = False) -> None:
        self._with_line_end = with_line_end
        self.unreadable = 0
        """Files and members that could not be read to their end, or that hold no message."""
        self.skipped = 0
        """Pieces of text between messages."""
        self.files = [file for name in names for file in self._expand(name)]

    def __iter__(self) -> Iterator[Input]:
        for name in self.files:
            source = "<stdin>" if name == "-" else name
            try:
                opened = _open(name)
            except (OSError, ValueError) as error:
                self._fail(source, error)
                continue
            with opened as file:
                yield from self._messages(source, file)

    def _messages(self, name: str, file: BufferedReader) -> Iterator[Input]:
        count = skipped = 0
        failed: set[str] = set()
        parts = read(
            file,
            with_line_end=self._with_line_end,
            note=lambda member, guess: note(f"{printable(name + member)}: {guess}"),
        )
        for part in parts:
            text, line, column, kind, origin, member, _ = part
            if kind == "message":
                count += 1
                if text[4:6] == "21" and "{451:1}" in text[:120]:
                    note(
                        f"{_place(name, part)}: message {count} comes with a NAK: the network has refused it"
                    )
                yield Input(name + member, count, text, line, column, origin)
            elif kind == "unreadable":
                self.unreadable += member not in failed
                failed.add(member)
                note(f"error: {_place(name, part)}: {printable(text)}")
            else:
                skipped += 1
                if skipped <= _MOST_NOTES_PER_FILE:
                    note(f"{_place(name, part)}: skipped text that is no message: {quoted(text)}")
        if skipped > _MOST_NOTES_PER_FILE:
            note(f"{printable(name)}: skipped {skipped - _MOST_NOTES_PER_FILE:,} more pieces of text")
        self.skipped += skipped
        if not (count or failed):
            self._fail(name, NO_MESSAGE)

    def _expand(self, name: str) -> list[str]:
        if name == "-" or not os.path.isdir(name):  # noqa: PTH112 - unlike Path, it takes any text without raising.
            return [name]
        found = []
        for folder, subfolders, files in os.walk(
            name, onerror=lambda error: self._fail(error.filename, error)
        ):
            subfolders[:] = sorted(sub for sub in subfolders if not sub.startswith("."))
            paths = (Path(folder, file) for file in sorted(files) if not file.startswith("."))
            # `mt54x validate . > report.txt` must not read its own report.
            paths = (path for path in paths if not is_open_as(path, sys.stdout, sys.stderr))
            # A pipe or device in a folder would block. A dead link is reported when it is opened.
            found += [str(path) for path in paths if os.path.isfile(path) or not os.path.exists(path)]  # noqa: PTH110, PTH113
            for link in (Path(folder, sub) for sub in subfolders if os.path.islink(Path(folder, sub))):  # noqa: PTH114
                note(f"{printable(str(link))}: a link to a folder is not followed; name it to have it read")
        if not found:
            self._fail(name, "the folder holds no files")
        return found

    def _fail(self, source: str, cause: Exception | str) -> None:
        self.unreadable += 1
        note(f"error: {printable(source)}: {cause if isinstance(cause, str) else cause_of(cause)}")


def _open(name: str) -> AbstractContextManager[BufferedReader]:
    return nullcontext(cast(BufferedReader, sys.stdin.buffer)) if name == "-" else Path(name).open("rb")


def _place(name: str, part: Frame) -> str:
    return printable(name + part.member) + (f":{part.line}" if part.line else "")


def read_chunks(name: str) -> Iterator[bytes]:
    """The bytes of a file that holds something other than messages. It may be gzip."""
    try:
        with _open(name) as file:
            start, chunks = peeked(chunks_of(file), len(GZIP))
            yield from gunzipped(chunks) if start == GZIP else chunks
    except (OSError, ValueError) as error:
        raise Mt54xError(f"{name}: {cause_of(error)}") from None


def holds_messages(path: Path) -> bool:
    """Whether the file starts with a settlement message, which no report does. A report only quotes lines."""
    with suppress(OSError), path.open("rb") as file:
        for index, part in enumerate(islice(read(file), _PARTS_BEFORE_A_MESSAGE)):
            if part.origin or part.member:  # A heading may come first.
                if part.text.count(":16R:") >= _FEWEST_SEQUENCES or "</SctiesSttlmTx" in part.text:
                    return True
            elif not index and part.is_message and "<testsuites" not in part.text:
                return ":16R:" in part.text or "SctiesSttlmTx" in part.text
    return False


def one_message(name: str) -> Input:
    """The message of a file that must hold exactly one."""
    inputs = Inputs([name])
    found = list(islice(inputs, 2))
    if len(found) > 1:
        raise Mt54xError(
            f"{found[1].source}:{found[1].line}: a second message starts here, but this command takes one"
        )
    if inputs.unreadable:  # The cause has been said.
        raise click.exceptions.Exit(2)
    return found[0].by_its_lines()


@contextmanager
def refusal_of(message: Input) -> Iterator[None]:
    """A message that is refused ends the command with status 1, where a mistake in its use gives 2."""
    try:
        yield
    except ConversionError as error:
        note(f"error: {message.source}: {error}")
        raise click.exceptions.Exit(1) from None
