"""Where a command's results and notes go."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import TextIO

from mt54x_ref.base.atomic_files import replacing
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.printable import printable_lines

CLEAR_LINE = "\r\x1b[K"


def note(text: str) -> None:
    """Tells the user something on standard error, in place of any progress line."""
    print(f"{CLEAR_LINE if sys.stderr.isatty() else ''}mt54x: {printable_lines(text)}", file=sys.stderr)


def write_message(text: str, out: TextIO | None = None) -> None:
    """Prints a whole message: byte for byte into a pipe or file, and made safe on a terminal."""
    out = out or sys.stdout
    out.write(printable_lines(text.rstrip("\r\n")) + "\n" if out.isatty() else text)


def is_open_as(path: Path, *streams: TextIO) -> bool:
    """Whether one of the standard streams is redirected to this file."""
    with suppress(OSError, ValueError):
        return any(os.path.samestat(path.stat(), os.fstat(stream.fileno())) for stream in streams)
    return False


@contextmanager
def output_to(path: Path | None, inputs: Iterable[str] = ()) -> Iterator[TextIO]:
    """Standard output, or a file that appears only once it is whole. It never replaces an input."""
    if path is None or str(path) == "-" or is_open_as(path, sys.stdout):
        yield sys.stdout
        return
    if path.is_file() and any(_is_same(path, name) for name in inputs):
        raise Mt54xError(f"{path} is an input too; choose another file for the output")
    # A device or a pipe is written to, never replaced.
    place = nullcontext(path) if path.exists() and not path.is_file() else replacing(path)
    with place as file, file.open("w", encoding="utf-8", errors="backslashreplace", newline="") as stream:
        yield stream


def _is_same(path: Path, name: str) -> bool:
    with suppress(OSError, ValueError):
        return is_open_as(path, sys.stdin) if name == "-" else path.samefile(name)
    return False
