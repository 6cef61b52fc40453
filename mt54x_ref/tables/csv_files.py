"""The rows of a table in text: CSV with any usual separator, in any usual encoding."""

import codecs
import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from mt54x_ref.base.encodings import Note, marked_encoding, unmarked_utf16, utf8_or_windows
from mt54x_ref.base.english import quoted
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.inputs.streams import peeked
from mt54x_ref.tables.cells import Row
from mt54x_ref.tables.columns import ROWS_BEFORE_HEADER, likeness

LONGEST_LINE = 100_000
SEPARATORS = ",;\t|"
_STATED_SEPARATOR = re.compile(r'(?i)"?sep=([^"\r\n])"?[,;\t ]*[\r\n]*')
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)")


def decoded(chunks: Iterator[bytes], encoding: str | None, note: Note) -> Iterator[str]:
    """A byte-order mark counts for more than the `encoding` that is stated."""
    start, chunks = peeked(chunks, 16)
    encoding = marked_encoding(start) or encoding or unmarked_utf16(start)
    if encoding is None:
        yield from utf8_or_windows(chunks, lambda guess: note(f"{guess}; --encoding names another"))
        return
    try:
        "".encode(encoding)  # Refuses a codec that is not for text, too.
        yield from codecs.iterdecode(chunks, encoding, "replace")
    except (LookupError, ValueError):
        raise Mt54xError(f"the text cannot be read in the encoding {quoted(encoding)}") from None


def csv_rows(texts: Iterable[str]) -> tuple[str, Iterator[Row]]:
    """The separator, and every row. It is the one under which some line is most like a header."""
    lines = _lines(texts)
    head = list(islice(lines, ROWS_BEFORE_HEADER + 1))
    separators = SEPARATORS
    if stated := head and _STATED_SEPARATOR.fullmatch(head[0]):
        separators, head[0] = stated[1], "\n"
    start, separator = max(
        ((at, each) for at in range(len(head) or 1) for each in separators),
        key=lambda place: likeness(_first_cells(head[place[0] :], place[1])),
    )
    # Line by line, so that a lone quotation mark in a title does not swallow the header.
    above = (Row(at + 1, _first_cells([line], separator)) for at, line in enumerate(head[:start]))
    return separator, chain(above, _rows(chain(head[start:], lines), separator, start))


def _first_cells(lines: list[str], separator: str) -> list[object]:
    try:
        return list(next(csv.reader(lines, delimiter=separator, skipinitialspace=True), []))
    except (csv.Error, ValueError):
        return []


def _rows(lines: Iterator[str], separator: str, lines_before: int) -> Iterator[Row]:
    # Blanks after a closing quotation mark are padding, which a strict reader would refuse.
    padding = re.compile(rf'(?<=[^"{re.escape(separator)}]") +(?={re.escape(separator)}|[\r\n]*\Z)')
    unpadded = (padding.sub("", line) if '" ' in line else line for line in lines)
    reader = csv.reader(unpadded, delimiter=separator, skipinitialspace=True, strict=True)
    while True:
        number = lines_before + reader.line_num + 1
        try:
            yield Row(number, list(next(reader)))
        except StopIteration:
            return
        except csv.Error:
            last = lines_before + reader.line_num
            reach = f" Nothing up to line {last} is read." if last > number else ""
            fault = 'A quotation mark is not closed, or text follows it. Within quotes, write one as "".'
            yield Row(number, [], fault + reach)


def _lines(texts: Iterable[str]) -> Iterator[str]:
    """With their ends. `str.splitlines` would also split at characters that a cell may hold."""
    rest, count = "", 0
    for text in texts:
        rest += text
        # A CR at the end may be half of a line end.
        end = max(rest.rfind("\n"), rest.rfind("\r", 0, -1)) + 1
        lines, rest = _LINE.findall(rest, 0, end), rest[end:]
        for line in lines:
            count += 1
            yield _bounded(line, count)
        _bounded(rest, count + 1)
    if rest:
        yield rest


def _bounded(line: str, number: int) -> str:
    if len(line) > LONGEST_LINE:
        raise Mt54xError(f"line {number} has more than {LONGEST_LINE:,} characters, which no row needs")
    return line
