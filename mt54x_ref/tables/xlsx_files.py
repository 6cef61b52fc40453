"""The rows of an Excel workbook.

openpyxl's streaming reader does not tell which rows are hidden or merged, takes a formula without a stored
value for an empty cell, and holds every text in memory. Each of these matters to a list of trades.
"""

import posixpath
import re
from collections.abc import Iterator
from typing import IO, NamedTuple

from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.tables.cells import Row, Unreadable, column_index, trimmed
from mt54x_ref.tables.disk_map import DiskMap
from mt54x_ref.tables.xlsx_numbers import BUILT_IN_FORMATS, stored_moment, stored_number
from mt54x_ref.tables.xlsx_parts import LONGEST_CELL, Event, Parts, damaged

_YES = ("1", "true")
_MOST_COLUMNS = 16_384
_MOST_MERGED = 100_000
_PLACE = re.compile(r"([A-Z]{1,3})([0-9]{1,7})")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3}[0-9]{1,7}):([A-Z]{1,3}[0-9]{1,7})["']""")
_ESCAPE = re.compile(r"_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")
_HIDDEN = "The row is hidden or filtered out, so it may not be meant. Show it, or delete it."
_STRUCK_ROW = "The row is struck through, so it may not be meant. Delete it, or remove the line through it."
_STRUCK = Unreadable(
    "Text in the cell is struck through, so it may not be meant. Delete it, or remove the line."
)
_STRUCK_TEXT = 0  # Stands for `_STRUCK` among the shared texts.
_NOT_CALCULATED = Unreadable(
    "The cell is a formula without a stored value. Open the workbook in a spreadsheet program and save it."
)
_COVERED = Unreadable("The cell is merged into another. Unmerge them, and give each its own value.")


class Sheet(NamedTuple):
    name: str
    part: str
    hidden: bool


class _Style(NamedTuple):
    format: str = "General"
    struck: bool = False


class Workbook:
    def __init__(self, file: IO[bytes], texts: DiskMap) -> None:
        """`texts` is where it may keep the texts that the sheets share."""
        self._parts, self._texts = Parts(file), texts
        book = self._related("").get("officeDocument", "") if "_rels/.rels" in self._parts else ""
        if not book.endswith(".xml") or not (related := self._related(book)).keys() & {"worksheet"}:
            raise Mt54xError("this is a zip file, but no xlsx workbook; unpack it, or save it as xlsx or CSV")
        self.sheets: list[Sheet] = []
        self._from_1904 = self._uncalculated = False
        for tag, found in self._parts.elements(book, "sheet", "workbookPr", "calcPr"):
            self._from_1904 |= found.get("date1904") in _YES
            self._uncalculated |= found.get("fullCalcOnLoad") in _YES
            if tag == "sheet":
                part = related.get(next((id for key, id in found.items() if key.endswith(":id")), ""), "")
                self.sheets.append(
                    Sheet(found.get("name", ""), part, found.get("state", "visible") != "visible")
                )
        self.strikes_by_rule = False
        self._styles = list(self._cell_styles(related["styles"])) if "styles" in related else []
        if "sharedStrings" in related:
            events = self._parts.events(related["sharedStrings"])
            for index, _ in enumerate(tag for tag, found, _ in events if tag == "si" and found is not None):
                text = _rich_text(events, "si")
                texts.add(index, _STRUCK_TEXT if text is None else text)

    def _related(self, part: str) -> dict[str, str]:
        """The parts that this one refers to: by their ids, and by their kinds."""
        folder, name = posixpath.split(part)
        related = {}
        for _, found in self._parts.elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship"):
            target = posixpath.normpath(posixpath.join("/", folder, found.get("Target", ""))).lstrip("/")
            related[found.get("Id", "")] = related[found.get("Type", "").rpartition("/")[2]] = target
        return related

    def _cell_styles(self, part: str) -> Iterator[_Style]:
        codes, within, font, struck = dict(BUILT_IN_FORMATS), "", -1, set()
        lists = ("numFmts", "fonts", "cellXfs", "cellStyleXfs", "dxfs")
        for tag, found in self._parts.elements(part, *lists, "numFmt", "font", "strike", "xf"):
            if tag in lists:
                within = tag
            elif (within, tag) == ("numFmts", "numFmt"):
                codes[found.get("numFmtId", "")] = found.get("formatCode", "")[:255]
            elif (within, tag) == ("fonts", "font"):
                font += 1
            elif within == "fonts" and _strikes(tag, found):
                struck.add(str(font))
            elif within == "dxfs" and _strikes(tag, found):
                self.strikes_by_rule = True
            elif (within, tag) == ("cellXfs", "xf"):
                format = codes.get(found.get("numFmtId", "0"), "General")
                yield _Style(format, found.get("fontId", "0") in struck)

    def rows(self, sheet: Sheet) -> Iterator[Row]:
        """The rows that hold something."""
        events, number = self._parts.events(sheet.part), 0
        for tag, found, _ in events:
            if tag == "row" and found is not None:
                number = _whole_number(found["r"]) if "r" in found else number + 1
                hidden = found.get("hidden") in _YES or found.get("ht") == "0"
                if cells := self._cells(events):
                    struck = all(cell is _STRUCK or cell == "" for cell in cells)
                    yield Row(number, cells, _HIDDEN * hidden or _STRUCK_ROW * struck)

    def hidden_columns(self, sheet: Sheet) -> Iterator[range]:
        for tag, found in self._parts.elements(sheet.part, "col", "sheetData"):
            if tag == "sheetData":
                return
            if found.get("hidden") in _YES:
                yield range(_whole_number(found.get("min", "")) - 1, _whole_number(found.get("max", "")))

    def with_merged_cells(self, sheet: Sheet, rows: Iterator[Row], width: int) -> Iterator[Row]:
        """A merged cell seems to have a value in each row that it spans, but has it only in the first."""
        waiting = sorted(self._merged(sheet), reverse=True)
        spanning: list[tuple[int, int, int, int]] = []
        for row in rows:
            while waiting and waiting[-1][0] <= row.number:
                spanning.append(waiting.pop())
            spanning = [each for each in spanning if each[2] >= row.number]
            row.cells.extend([""] * (width - len(row.cells)))
            for top, left, _, right in spanning:
                for column in range(left + (top == row.number), min(right + 1, width)):
                    row.cells[column] = _COVERED
            yield row

    def _merged(self, sheet: Sheet) -> set[tuple[int, int, int, int]]:
        """They are listed after the last row, so a quick pass over the bytes fetches them first."""
        found, tail = set(), b""
        for chunk in self._parts.chunks(sheet.part):
            for first, last in _MERGED.findall(tail + chunk):
                found.add((*_place(first.decode()), *_place(last.decode())))
            if len(found) > _MOST_MERGED:
                raise Mt54xError(f"the sheet has more than {_MOST_MERGED:,} merged cells")
            tail = (tail + chunk)[-100:]
        return found

    def _cells(self, events: Iterator[Event]) -> list[object]:
        cells: list[object] = []
        column = -1
        for tag, found, _ in events:
            if tag == "row":
                break
            if tag == "c" and found is not None:
                column = _place(found["r"])[1] if "r" in found else column + 1
                if not len(cells) <= column < _MOST_COLUMNS:
                    raise damaged("the cells of a row are out of order")
                if (value := self._cell(found, events)) != "":
                    cells += [*[""] * (column - len(cells)), value]
        return cells

    def _cell(self, attributes: dict[str, str], events: Iterator[Event]) -> object:
        kind, stored, is_formula = attributes.get("t", "n"), None, False
        index = _whole_number(attributes.get("s", "0"))
        style, is_struck = self._styles[index] if index < len(self._styles) else _Style(), False
        for tag, found, text in events:
            if tag == "c":
                break
            is_formula |= tag == "f"
            if tag == "is":
                kind, stored = "str", _rich_text(events, "is")
                is_struck = stored is None
            elif tag == "v" and found is None:
                stored = _unescaped(text) if kind == "str" else text.strip() or None
        # A program that cannot calculate may store 0 for each formula, and ask the spreadsheet to do it.
        if is_formula and (stored is None or (self._uncalculated and stored in ("0", ""))):
            return _NOT_CALCULATED
        value = self._value(kind, stored, style.format) if stored else ""
        return _STRUCK if is_struck or (style.struck and trimmed(value) != "") else value

    def _value(self, kind: str, stored: str, format: str) -> object:
        if kind == "s":
            if (text := self._texts.get(_whole_number(stored))) is None:
                raise damaged("a cell refers to a text that is missing")
            return _STRUCK if text == _STRUCK_TEXT else text
        if kind == "n":
            return stored_number(stored, format, from_1904=self._from_1904)
        if kind == "e":
            return Unreadable(f"The cell shows the error {stored[:20]}.")
        if kind == "b":
            return "true" if stored in _YES else "false"
        return stored_moment(stored) if kind == "d" else stored


def _strikes(tag: str, attributes: dict[str, str]) -> bool:
    return tag == "strike" and attributes.get("val", "1") in _YES


def _rich_text(events: Iterator[Event], end: str) -> str | None:
    """The runs of a text, without the hints on how to pronounce it. None if one is struck through."""
    whole, is_hint, run_is_struck, is_struck = "", False, False, False
    for tag, found, text in events:
        if tag == end:
            break
        if tag == "rPh":
            is_hint = found is not None
        elif tag == "r":
            run_is_struck = False
        elif found is not None:
            run_is_struck |= _strikes(tag, found)
        elif tag == "t" and not is_hint:
            is_struck |= run_is_struck and bool(text.strip())
            whole += text
            if len(whole) > LONGEST_CELL:
                raise damaged(f"a cell has more than {LONGEST_CELL:,} characters")
    return None if is_struck else _unescaped(whole)


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


def _whole_number(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 10):
        raise damaged(f"{text[:20]!r} stands for a number")
    return int(text)


def _place(name: str) -> tuple[int, int]:
    """The row from 1, and the column from 0."""
    if not (found := _PLACE.fullmatch(name)):
        raise damaged(f"{name[:20]!r} stands for the place of a cell")
    return int(found[2]), column_index(found[1])
