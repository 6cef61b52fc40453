"""A checked message for each row of a table."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from io import IOBase
from typing import Any, cast

from mt54x_ref.base.encodings import Note
from mt54x_ref.base.english import counted, either, quoted
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.findings import Severity
from mt54x_ref.base.type_checks import checked_arguments, wrong_type
from mt54x_ref.building.forms import standard_profile
from mt54x_ref.inputs.given import Given, opened, refuse_file_name, whole
from mt54x_ref.inputs.streams import File, chunks_of
from mt54x_ref.markets.profile import Profile
from mt54x_ref.markets.profile_files import ProfileName, load_profile
from mt54x_ref.standard.kinds import Syntax
from mt54x_ref.tables.built_rows import BuiltRow, RowFault
from mt54x_ref.tables.cells import Row, original_cell, trimmed
from mt54x_ref.tables.columns import ORIGIN, REMARKS, ignored_columns, is_of_parse, names_of
from mt54x_ref.tables.dates import DateOrder
from mt54x_ref.tables.disk_map import DiskMap
from mt54x_ref.tables.misalignment import QUOTE_IT, misfit, rejoined
from mt54x_ref.tables.numbers import DecimalMark
from mt54x_ref.tables.row_builder import RowBuilder
from mt54x_ref.tables.row_kinds import Cells
from mt54x_ref.tables.table_files import open_table
from mt54x_ref.tables.values import Spelling

_NOT_BUILT = (*ORIGIN, *REMARKS)


@dataclass(frozen=True, slots=True)
class Settings:
    """The arguments of `build`, which explains them."""

    profile: Profile
    syntax: Syntax | None = None
    values: Mapping[str, object] = field(default_factory=dict)
    spelling: Spelling = field(default_factory=Spelling)
    ignore: Collection[str] = ()
    sheet: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        for name, given, known in (
            ("syntax", self.syntax, self.profile.syntaxes),
            ("date_order", self.spelling.date_order, ("dmy", "mdy", "ymd")),
            ("decimal_mark", self.spelling.decimal_mark, ("point", "comma")),
        ):
            if given is not None and given not in known:
                raise Mt54xError(f"{name} is {quoted(given)}; here it can be {either(known)}")


@checked_arguments()
def build(
    table: Given | Iterable[Mapping[str, object]],
    *,
    profile: ProfileName | None = None,
    syntax: Syntax | None = None,
    values: Mapping[str, object] | None = None,
    date_order: DateOrder | None = None,
    decimal_mark: DecimalMark | None = None,
    ignore: tuple[str, ...] = (),
    sheet: str | None = None,
    encoding: str | None = None,
) -> Iterator[BuiltRow]:
    """A checked message for each row of a table of trades, as `mt54x build` makes them, in flat memory.

    Args:
        table: CSV or xlsx, as a `Path`, an open file or its content; or a dictionary for each row.
        profile: The route, which supplies its fixed values. Without it, only the standard is checked.
        syntax: `"mt"` or `"sese"`. By default what the row's type names, or else the profile's first.
        values: By column, what holds for each row that has no value of its own.
        date_order: Settles a date such as `03/04/2026`.
        decimal_mark: Settles a number such as `1,000`.
        ignore: The columns to leave out, by name or letter.
        sheet: The sheet of a workbook in which several hold a table.
        encoding: That of CSV which is neither Unicode nor Windows-1252.

    Raises:
        Mt54xError: A column is unknown or doubled; or the file cannot be read, or has no rows.

    Examples:
        >>> table = '''Reference;Settlement Date;ISIN;Quantity;Agent
        ... T-1;07.10.2026;CH0038863350;1.250,5;AGNTCHZZ
        ... T-2;07/10/2026;CH0038863350;100;AGNTCHZZ'''
        >>> good, bad = build(table, values={"type": 540, "account": "00123", "place": "INSECHZZ"})
        >>> ":36B::SETT//UNIT/1250,5" in good.text
        True
        >>> bad.ok, bad.row, bad.faults[0].column
        (False, 3, 'settlement_date')
    """
    route = standard_profile() if profile is None else load_profile(profile)
    spelling = Spelling(date_order, decimal_mark)
    settings = Settings(route, syntax, values or {}, spelling, ignore, sheet, encoding)
    if isinstance(table, str):
        refuse_file_name(table, "table")
    elif isinstance(table, os.PathLike):
        opened(table).close()
    elif isinstance(table, Mapping):
        raise Mt54xError(str(wrong_type("table", table, "a list with a dict for each row")))
    return _with_notes(partial(_from_anything, table, settings))


def _from_anything(table: Given | Iterable[object], settings: Settings, note: Note) -> Iterator[BuiltRow]:
    if isinstance(table, os.PathLike):
        with opened(table) as file:
            yield from built_from_file(chunks_of(cast(File, file)), settings, note)
    elif isinstance(table, File) and not table.closed and table.readable():
        yield from built_from_file(chunks_of(table), settings, note)
    elif isinstance(table, str | bytes | IOBase):
        content = whole(table)
        yield from built_from_file(content if isinstance(content, str) else iter([content]), settings, note)
    else:
        yield from _from_mappings(table, settings)


def _with_notes(rows: Callable[[Note], Iterator[BuiltRow]]) -> Iterator[BuiltRow]:
    """What is said of the table as a whole comes with the next row."""
    notes: list[str] = []
    for row in rows(notes.append):
        remarks = tuple(RowFault("", Severity.INFO, f"{each[0].upper()}{each[1:]}.") for each in notes)
        notes.clear()
        yield replace(row, faults=remarks + row.faults) if remarks else row


def built_from_file(content: str | Iterator[bytes], settings: Settings, note: Note) -> Iterator[BuiltRow]:
    """Raises `Mt54xError` for a fault of the table as a whole."""
    with (
        open_table(content, note, sheet=settings.sheet, encoding=settings.encoding) as table,
        closing(DiskMap()) as seen,
    ):
        builder = RowBuilder(settings.profile, settings.syntax, seen)
        layout, found = _Layout(table.header.cells, table.separator, builder, settings), False
        for row in table.rows:
            if row.cells == table.header.cells:
                note(f"row {row.number} repeats the header")
            else:
                found = True
                yield layout.built(row)
        if not found:
            raise Mt54xError(f"there is no row below the header in row {table.header.number}")


def _from_mappings(rows: Iterable[object], settings: Settings) -> Iterator[BuiltRow]:
    with closing(DiskMap()) as seen:
        builder = RowBuilder(settings.profile, settings.syntax, seen)
        headings, layout = None, None
        for index, row in enumerate(rows):
            if not isinstance(row, Mapping):
                raise Mt54xError(str(wrong_type(f"table[{index}]", row, "a dict from columns to values")))
            if not layout or list(row) != headings:
                headings = list(row)
                # `csv.DictReader` puts the cells beyond the header under None.
                layout = _Layout(["" if each is None else each for each in headings], ",", builder, settings)
            cells = ["" if cell is None else trimmed(cell) for cell in row.values()]
            if not all(isinstance(cell, str) and not cell for cell in cells):
                yield layout.built(Row(index + 1, cells))


class _Layout:
    """Gives the cells of a row their names, under one header."""

    def __init__(self, headings: list[Any], separator: str, builder: RowBuilder, settings: Settings) -> None:
        self._ignored = ignored_columns(headings, settings.ignore)
        self._names = names_of(headings, self._ignored, builder.names)
        self._headings = {name: heading for name, heading in zip(self._names, headings, strict=True) if name}
        self._builder, self._separator, self._spelling = builder, separator, settings.spelling
        shared = names_of(list(settings.values), (), builder.names, of_a_header=False)
        given = zip(shared, map(trimmed, settings.values.values()), strict=True)
        self._shared = {name: cell for name, cell in given if name and cell is not None and cell != ""}
        # A table that `parse` wrote has decimal points, unless a spreadsheet has saved it with semicolons.
        if is_of_parse(headings) and separator == "," and not self._spelling.decimal_mark:
            self._spelling = replace(self._spelling, decimal_mark="point")

    def built(self, row: Row) -> BuiltRow:
        if fault := row.fault or misfit(self._names, row.cells, self._separator, self._ignored):
            return BuiltRow(row.number, "", None, (RowFault("", Severity.ERROR, fault),))
        cells, remarks = self._named(row.cells)
        built = self._builder(row.number, cells, self._spelling, self._headings)
        if built.ok and (refusal := self._refusal(row, remarks.get("status"))):
            return BuiltRow(row.number, built.reference, None, (refusal,))
        doubts = list(self._doubts(row, remarks.get("omitted")))
        return replace(built, faults=(*built.faults, *doubts)) if doubts else built

    def _named(self, row: list[object]) -> tuple[Cells, Cells]:
        """The cells for the message, and those in which `parse` speaks about one."""
        cells = dict(self._shared)
        for name, cell in zip(self._names, row, strict=False):
            if name and not (isinstance(cell, str) and not cell):
                cells[name] = original_cell(cell) if self._separator else cell
        remarks = {name: cells.pop(name) for name in _NOT_BUILT if name in cells}
        return cells, remarks

    def _refusal(self, row: Row, status: object) -> RowFault | None:
        """Why a row that gives a good message may not mean it."""
        if status:  # `parse` gives one only to an advice, so this is the user's own word.
            words = f"{quoted(str(status))} may say that the trade is off."
            return RowFault("status", Severity.ERROR, f"{words} Empty the cell, or use --ignore status.")
        if self._separator != ",":
            return None
        for name, text, others in rejoined(self._names, row.cells, self._spelling.decimal_mark):
            cells, _ = self._named(others)
            if self._builder(row.number, cells, self._spelling, self._headings, on_trial=True).ok:
                words = f"The {name} may be {quoted(text)}, cut at a comma. {QUOTE_IT}"
                advice = "If these are separate cells, write the number with decimals, such as 100.00."
                return RowFault(name, Severity.ERROR, f"{words} {advice}")
        return None

    def _doubts(self, row: Row, omitted: object) -> Iterator[RowFault]:
        if any(self._names[len(row.cells) :]):
            words = f"The row has {counted(len(row.cells), 'cell')}, fewer than the header."
            yield RowFault("", Severity.WARNING, f"{words} The last columns are taken as empty.")
        if omitted:
            words = f"The message lacks what the original had besides: {quoted(str(omitted), 200)}."
            yield RowFault("omitted", Severity.WARNING, words)
