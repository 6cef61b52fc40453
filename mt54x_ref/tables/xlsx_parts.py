"""The XML parts of an xlsx file, as streams of events."""

import struct
import zlib
from collections.abc import Iterator
from typing import IO
from xml.parsers import expat
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.inputs import limits

LONGEST_CELL = 100_000
_DAMAGE = (BadZipFile, EOFError, OSError, RuntimeError, ValueError, OverflowError, zlib.error, struct.error)
_CHUNK = 1 << 16

Event = tuple[str, dict[str, str] | None, str]
"""An element's start, with its attributes; or its end, with None and its text. Names have no prefix."""


def damaged(cause: object) -> Mt54xError:
    return Mt54xError(f"the workbook is damaged or cut off ({cause})")


class Parts:
    def __init__(self, file: IO[bytes]) -> None:
        try:
            self._archive = ZipFile(file)
        except _DAMAGE as error:
            raise damaged(error) from None
        self._infos = {info.filename.replace("\\", "/").lower(): info for info in self._archive.infolist()}

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._infos

    def chunks(self, name: str) -> Iterator[bytes]:
        info = self._infos.get(name.lower())
        # Python unpacks the other methods without a bound on memory.
        if info is None or info.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            raise damaged(f"{name} is missing, or is not packed by deflate")
        if info.file_size > max(limits.UNPACKED_AT_ANY_RATIO, limits.HIGHEST_RATIO * info.compress_size):
            raise Mt54xError(
                f"{name} of the workbook unpacks to more than {limits.HIGHEST_RATIO} times its size"
            )
        try:
            with self._archive.open(info) as part:
                while chunk := part.read(_CHUNK):
                    yield chunk
        except _DAMAGE as error:
            raise damaged(error) from None

    def events(self, name: str) -> Iterator[Event]:
        events: list[Event] = []
        text = ""

        def start(tag: str, attributes: dict[str, str]) -> None:
            nonlocal text
            text = ""
            events.append((tag.rpartition(":")[2], attributes, ""))

        def add(piece: str) -> None:
            nonlocal text
            text += piece
            if len(text) > LONGEST_CELL:
                raise damaged(f"a cell has more than {LONGEST_CELL:,} characters")

        def refuse_dtd(*_: object) -> None:
            raise damaged(f"{name} has a DTD")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.CharacterDataHandler = start, add
        parser.EndElementHandler = lambda tag: events.append((tag.rpartition(":")[2], None, text))
        parser.StartDoctypeDeclHandler = refuse_dtd
        try:
            for chunk in self.chunks(name):
                parser.Parse(chunk)
                yield from events
                events.clear()
            parser.Parse(b"", True)
        except Mt54xError:
            raise
        except (expat.ExpatError, LookupError, ValueError) as error:  # The last two for an odd encoding.
            raise damaged(f"{name}: {error}") from None
        yield from events

    def elements(self, name: str, *tags: str) -> Iterator[tuple[str, dict[str, str]]]:
        """The starts of these elements, in order."""
        return ((tag, found) for tag, found, _ in self.events(name) if found is not None and tag in tags)
