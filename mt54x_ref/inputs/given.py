"""What a caller may hand to a public function in place of a text: bytes, a `Path` or an open file."""

import os
from collections.abc import Iterable, Iterator
from io import IOBase, TextIOBase
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO, cast

from mt54x_ref.base.english import quoted
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.explained_patterns import pattern
from mt54x_ref.base.type_checks import wrong_type
from mt54x_ref.inputs.frame import Frame
from mt54x_ref.inputs.reading import Content, read
from mt54x_ref.inputs.streams import File, cause_of

Given = str | bytes | os.PathLike[str] | IOBase
"""A `str` is always content. Were it a file's name at times, a stranger's message could name any file."""

# One line with an extension or a folder, and no sign of a message.
_FILE_NAME = pattern(
    r"\A(?:[A-Za-z]:)?[^\r\n{<:]{0,1000}[^\s{<:][./\\]\w{1,40}\Z",
    "«in/day.fin»",
    "«C:\\in\\day»",
    ":20C::SEME//A",
)


def opened(path: os.PathLike[str]) -> BinaryIO:
    try:
        return Path(path).open("rb")
    except (OSError, ValueError) as error:
        raise Mt54xError(f"{os.fspath(path)}: {cause_of(error)}") from None


def whole(given: Given) -> str | bytes:
    """For a function that takes one message."""
    if isinstance(given, str | bytes):
        return given
    if isinstance(given, os.PathLike):
        with opened(given) as file:
            return whole(cast(IOBase, file))
    try:
        content: str | bytes = given.read()
    except UnicodeError:
        raise Mt54xError("the file is not in the encoding it was opened with; open it in mode 'rb'") from None
    except (OSError, ValueError) as error:
        raise Mt54xError(f"the file cannot be read: {cause_of(error)}") from None
    return content


def refuse_file_name(text: str, name: str) -> None:
    if _FILE_NAME.match(text):
        raise Mt54xError(
            f"{name} is {quoted(text)}, which looks like the name of a file, but a str is taken as content; "
            "give a pathlib.Path"
        )


def parts_of(given: Given | Iterable[bytes], name: str) -> Iterator[Frame]:
    """As `read`. A mistake in what is given raises at once, and not when the first part is asked for."""
    if isinstance(given, os.PathLike):
        opened(given).close()
        return _in_file(given)
    if isinstance(given, IOBase) and (given.closed or isinstance(given, TextIOBase) or not given.readable()):
        return read(whole(given))
    if isinstance(given, str):
        refuse_file_name(given, name)
    if isinstance(given, str | bytes | File):
        return read(given)
    chunks = iter(given)
    first = list(islice(chunks, 1))
    if first and not isinstance(first[0], bytes | bytearray | memoryview):
        raise Mt54xError(str(wrong_type(f"{name}[0]", first[0], "the bytes of one file, piece by piece")))
    return read(cast(Content, chain(first, chunks)))


def _in_file(path: os.PathLike[str]) -> Iterator[Frame]:
    with opened(path) as file:
        yield from read(file)


def named_parts(messages: Given | Iterable[Given]) -> Iterator[tuple[str, Iterator[Frame]]]:
    """The parts of each text or file, with its name as a source: a path, or `text 1`, `text 2` and so on."""
    alone = isinstance(messages, str | bytes | os.PathLike | IOBase)
    for index, given in enumerate(cast(Iterable[object], [messages] if alone else messages)):
        name = "messages" if alone else f"messages[{index}]"
        given = bytes(given) if isinstance(given, bytearray | memoryview) else given
        if not isinstance(given, str | bytes | os.PathLike | IOBase):
            raise Mt54xError(str(wrong_type(name, given, "a str, bytes, a Path or an open file")))
        source = os.fspath(given) if isinstance(given, os.PathLike) else f"text {index + 1}"
        yield source, parts_of(given, name)
