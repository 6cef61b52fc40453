"""From the bytes of a file to its header and its rows, whether it is CSV or a workbook."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import chain, islice
from tempfile import TemporaryFile
from typing import NamedTuple

from mt54x_ref.base.encodings import Note
from mt54x_ref.base.english import either, quoted
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.inputs.other_formats import format_of
from mt54x_ref.inputs.streams import GZIP, gunzipped, peeked
from mt54x_ref.tables.cells import ISIN, Row, column_letters, trimmed
from mt54x_ref.tables.columns import NO_HEADER, ROWS_BEFORE_HEADER, likeness
from mt54x_ref.tables.csv_files import csv_rows, decoded
from mt54x_ref.tables.disk_map import DiskMap
from mt54x_ref.tables.xlsx_files import Sheet, Workbook


class Table(NamedTuple):
    header: Row
    rows: Iterator[Row]
    """Those that are not blank, with their cells trimmed."""
    separator: str = ""
    """Empty for a workbook."""


@contextmanager
def open_table(
    content: str | Iterator[bytes], note: Note, *, sheet: str | None = None, encoding: str | None = None
) -> Iterator[Table]:
    """Raises `Mt54xError` for a file that holds no table. `note` is told what is guessed or passed over."""
    if not isinstance(content, str):
        start, content = peeked(content, 512)
        if start.startswith(GZIP):
            start, content = peeked(gunzipped(content), 512)
        if start.startswith(b"PK\x03\x04"):
            with ExitStack() as stack:
                file = stack.enter_context(TemporaryFile())  # A zip file is read from its end.
                file.writelines(content)
                yield _in_workbook(Workbook(file, stack.enter_context(closing(DiskMap()))), sheet, note)
            return
        if refusal := format_of(start):
            raise Mt54xError(f"{refusal.partition(';')[0]}; save the table as xlsx or CSV")
    if sheet is not None:
        raise Mt54xError("a sheet is named, but the file is no workbook")
    separator, rows = csv_rows([content] if isinstance(content, str) else decoded(content, encoding, note))
    yield _below_header(rows, note)._replace(separator=separator)


def _filled(rows: Iterator[Row]) -> Iterator[Row]:
    for row in rows:
        row.cells[:] = map(trimmed, row.cells)
        if row.cells.count("") < len(row.cells) or (row.fault and not row.cells):
            yield row


def _below_header(rows: Iterator[Row], note: Note) -> Table:
    rows = _filled(rows)
    head = list(islice(rows, ROWS_BEFORE_HEADER))
    scores = [likeness(row.cells) for row in head]
    if not any(scores):
        raise Mt54xError(NO_HEADER if head else "it is empty")
    at, misplaced = scores.index(max(scores)), []
    for row in head[:at]:
        texts = [cell for cell in row.cells if isinstance(cell, str) and cell]
        if len(texts) > 2 and any(map(ISIN.fullmatch, texts)):
            fault = f"The row looks like a trade, but stands above the header in row {head[at].number}."
            misplaced.append(row._replace(fault=fault))
        else:
            note(f"row {row.number} stands above the header, and is not read: {quoted(' '.join(texts))}")
    return Table(head[at], chain(misplaced, head[at + 1 :], rows))


def _in_workbook(book: Workbook, name: str | None, note: Note) -> Table:
    sheet = _chosen(book, name)
    if name is None and (others := [quoted(each.name) for each in book.sheets if each is not sheet]):
        note(f"the sheet {quoted(sheet.name)} is read, and not {either(others)}")
    header, rows, _ = _below_header(book.rows(sheet), note)
    width = len(header.cells)
    if hidden := {at for each in book.hidden_columns(sheet) for at in each[:width] if at < width}:
        note(f"hidden columns are read like the others: {either(map(column_letters, sorted(hidden)), 'and')}")
    if book.strikes_by_rule:
        note("conditional formatting in the workbook may strike cells through; they are read like the others")
    return Table(header, book.with_merged_cells(sheet, rows, width))


def _chosen(book: Workbook, name: str | None) -> Sheet:
    """The one that is named, or else the one visible sheet that has a header."""
    if not book.sheets:
        raise Mt54xError("the workbook has no sheet")
    names = either((quoted(sheet.name) + " (hidden)" * sheet.hidden for sheet in book.sheets), "and")
    if name is not None:
        for sheet in book.sheets:
            if sheet.name.casefold() == name.casefold():
                return sheet
        raise Mt54xError(f"there is no sheet {quoted(name)}; the workbook has {names}")
    scores = {
        sheet: max((likeness(row.cells) for row in islice(book.rows(sheet), ROWS_BEFORE_HEADER)), default=0)
        for sheet in book.sheets
        if not sheet.hidden
    }
    if not any(scores.values()):
        raise Mt54xError(f"{NO_HEADER}. The workbook has {names}")
    if len(tables := [quoted(sheet.name) for sheet, score in scores.items() if score > 2]) > 1:
        raise Mt54xError(f"the sheets {either(tables, 'and')} each hold a table; choose one with --sheet")
    return max(scores, key=scores.__getitem__)
