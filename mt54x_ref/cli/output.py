"""Writes to terminals and files without letting a user's text act, or leaving half a file."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from mt54x_ref.errors import Mt54xError


def printable(text: str) -> str:
    """The text with each character that a terminal would obey or hide spelt as an escape, such as `\\x1b`."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def printable_lines(text: str) -> str:
    return "\n".join(printable(line) for line in text.replace("\r\n", "\n").split("\n"))


def note(text: str) -> None:
    """Tells the user something on standard error."""
    print(f"mt54x: {printable_lines(text)}", file=sys.stderr)


def write_message(text: str) -> None:
    """Prints a whole message: byte for byte into a pipe or file, and made safe on a terminal."""
    sys.stdout.write(printable_lines(text.rstrip("\r\n")) + "\n" if sys.stdout.isatty() else text)


@contextmanager
def output_to(path: Path | None, inputs: Iterable[str] = ()) -> Iterator[TextIO]:
    """Standard output, or a file that appears only once it is whole. It never replaces one of the `inputs`."""
    if path is None or str(path) == "-":
        yield sys.stdout
    elif path.exists() and not path.is_file():  # A device or pipe, which must not be replaced.
        with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as stream:
            yield stream
    else:
        target = path.resolve()
        if target.exists() and any(
            name != "-" and Path(name).exists() and target.samefile(name) for name in inputs
        ):
            raise Mt54xError(f"{path} is an input too; choose another file for the output")
        if not target.parent.is_dir():
            raise Mt54xError(f"{path}: the folder {path.parent} does not exist")
        unfinished = target.with_name(f".{target.name}.{os.getpid()}.part")
        stream = unfinished.open("x", encoding="utf-8", errors="backslashreplace", newline="")
        try:
            with stream:
                yield stream
            unfinished.replace(target)
        finally:
            unfinished.unlink(missing_ok=True)
