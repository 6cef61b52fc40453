"""From the content of a file to its messages, through any archives and wrappers. Every command reads here."""

import os
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from mt54x_ref.base.encodings import Note
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.inputs import limits
from mt54x_ref.inputs.decoding import decode
from mt54x_ref.inputs.frame import Frame
from mt54x_ref.inputs.framing import frames
from mt54x_ref.inputs.other_formats import format_of
from mt54x_ref.inputs.streams import GZIP, File, cause_of, chunks_of, gunzipped, peeked, until_failure
from mt54x_ref.inputs.wrappers.mq import starts_with_mq_header, without_mq_headers
from mt54x_ref.inputs.wrappers.record_types import labelled_like

NO_MESSAGE = "no message found; one starts with {1:, {4:, :16R:GENL or an XML element"
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_SNIFFED = 512

Content = str | bytes | Iterable[bytes]
MemberNote = Callable[[str, str], object]


def read(
    content: Content, *, with_line_end: bool = False, note: MemberNote = lambda *_: None
) -> Iterator[Frame]:
    """Each message, each piece of other text, and each part that cannot be read. Bad input never raises.

    `note` is told a member and a guess at its encoding. `with_line_end` is as for `frames`.
    """
    reader = _Reader(with_line_end, note)
    if isinstance(content, str):
        return reader.of_str(content)
    if isinstance(content, File):
        return reader.of_bytes(
            chunks_of(content), content if content.seekable() and not content.tell() else None
        )
    return reader.of_bytes([content] if isinstance(content, bytes) else content, None)


def is_packed(data: bytes) -> bool:
    """Whether `read` would unpack or refuse these bytes, and not take them as text."""
    return data.startswith((GZIP, *_ZIP)) or starts_with_mq_header(data) or bool(format_of(data[:_SNIFFED]))


class _Reader:
    """Reads one file, and keeps the counts that the limits apply to."""

    def __init__(self, with_line_end: bool, note: MemberNote) -> None:
        self._with_line_end, self._note = with_line_end, note
        self._size = self._unpacked = self._members = 0

    def of_str(self, text: str) -> Iterator[Frame]:
        self._size = len(text)
        if cause := format_of(text[:_SNIFFED].encode("latin-1", "replace")):
            return iter([_unreadable(cause, "")])
        return self._in_text([text], "", 0)

    def of_bytes(self, chunks: Iterable[bytes], file: File | None) -> Iterator[Frame]:
        """`file` is the same content, if it can be read in any order."""
        return self._in_bytes(self._measured(chunks), "", 0, file)

    def _in_bytes(
        self, source: Iterable[bytes], member: str, depth: int, file: File | None = None
    ) -> Iterator[Frame]:
        failures: list[str] = []
        start, chunks = peeked(until_failure(source, failures), _SNIFFED)
        if start.startswith((GZIP, *_ZIP)) and depth >= limits.DEEPEST_PACKING:
            failures.append(_too_deep())
        elif start.startswith(GZIP):
            # A file that is simply compressed may have any size, like one that is not.
            unpacked = self._limited(gunzipped(chunks)) if depth else gunzipped(chunks)
            yield from self._in_bytes(unpacked, member, depth + 1)
        elif start.startswith(_ZIP):
            try:
                yield from self._in_zip(chunks, member, depth + 1, file)
            except (OSError, Mt54xError) as error:
                failures.append(cause_of(error))
        elif cause := format_of(start):
            failures.append(cause)
        else:
            note: Note = partial(self._note, member)
            texts = (without_mq_headers if starts_with_mq_header(start) else decode)(chunks, note)
            yield from self._in_text(until_failure(texts, failures), member, depth)
        yield from (_unreadable(cause, member) for cause in failures[:1])

    def _in_zip(self, chunks: Iterator[bytes], member: str, depth: int, file: File | None) -> Iterator[Frame]:
        from mt54x_ref.inputs.wrappers.zip_files import held, members  # Spares other files the import.

        if file:
            self._size = file.seek(0, os.SEEK_END)
        for name, content in members(file or held(chunks)):
            self._members += 1
            if self._members > limits.MOST_MEMBERS:
                raise Mt54xError(
                    f"there are more than {limits.MOST_MEMBERS:,} members; the rest are not read"
                )
            if self._unpacked > self._allowance():
                raise Mt54xError(f"the members from {name} on are not read, since too much was unpacked")
            yield from self._in_member(self._limited(content), f"{member}!{name}", depth)

    def _in_member(self, chunks: Iterable[bytes], member: str, depth: int) -> Iterator[Frame]:
        found = False
        for frame in self._in_bytes(chunks, member, depth):
            found = found or frame.kind != "skipped"
            yield frame
        if not found:
            yield _unreadable(NO_MESSAGE, member)

    def _in_text(self, texts: Iterable[str], member: str, depth: int) -> Iterator[Frame]:
        for frame in frames(texts, with_line_end=self._with_line_end):
            if frame.kind != "encoded":
                yield frame._replace(member=member) if member else frame
                continue
            inner = f"{member}!{frame.text}@{frame.line}:{frame.column}"
            if depth < limits.DEEPEST_PACKING:
                yield from labelled_like(frame, self._in_member([frame.data], inner, depth + 1))
            else:
                yield _unreadable(_too_deep(), inner)

    def _measured(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            self._size += len(chunk)
            yield chunk

    def _allowance(self) -> int:
        return min(limits.MOST_UNPACKED, max(limits.UNPACKED_AT_ANY_RATIO, limits.HIGHEST_RATIO * self._size))

    def _limited(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        """Counts what really comes out, since the sizes that an archive states may be false."""
        for chunk in chunks:
            self._unpacked += len(chunk)
            if self._unpacked > self._allowance():
                raise Mt54xError(
                    f"the file unpacks to more than {self._allowance():,} bytes, the most for its size; "
                    "unpack it yourself"
                )
            yield chunk


def _too_deep() -> str:
    return f"this is packed more than {limits.DEEPEST_PACKING} levels deep; unpack it"


def _unreadable(cause: str, member: str) -> Frame:
    return Frame(cause, 0, 0, "unreadable", member=member)
