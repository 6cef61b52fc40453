"""Signs that a separator or a quotation mark has moved values out of their columns."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from mt54x_ref.base.english import quoted
from mt54x_ref.tables.cells import ISIN, CellError, Number, column_letters
from mt54x_ref.tables.csv_files import SEPARATORS
from mt54x_ref.tables.numbers import DecimalMark, number_in

Names = Sequence[str | None]

QUOTE_IT = "Put a number that has a comma in quotation marks."
_NUMBERS = ("quantity", "amount", "price")
_MOST_PIECES = 6
# More digits than these, zeros apart, are an account or an amount, unless they are a price's decimals.
_PIECE = re.compile(r"[0-9]{1,3}0*(\.[0-9]*)?")


class Rejoined(NamedTuple):
    """A row as it would be if a number had been cut at its commas."""

    name: str
    text: str
    cells: list[object]


def misfit(names: Names, cells: list[object], separator: str, ignored: set[int]) -> str:
    """Why the cells do not line up with the header. Empty if they do."""
    for index, cell in enumerate(cells):
        if isinstance(cell, str) and ("\n" in cell or "\r" in cell) and _holds_a_row(cell, len(names)):
            return (
                f"Column {column_letters(index)} seems to hold another row: {quoted(cell.splitlines()[-1])}. "
                'A stray quotation mark joins lines. Remove it, or within quotes write it as "".'
            )
    if len(cells) <= len(names) and "" not in names:
        return ""
    for name, (cell, following) in zip(names, pairwise(cells), strict=False):
        is_split = separator == "," and name in _NUMBERS and len(cells) > len(names)
        if is_split and re.fullmatch(r"-?[0-9.]+,[0-9.]+", text := f"{cell},{following}"):
            return f"The row has more cells than the header, and its {name} may be {quoted(text)}. {QUOTE_IT}"
    for index, cell in enumerate(cells):
        if (index >= len(names) or names[index] == "") and cell != "" and index not in ignored:
            letters = column_letters(index)
            return (
                f"Column {letters} has no heading, but holds {quoted(str(cell))}. If a cell holds the "
                f"separator, put it in quotation marks. Or leave the column out with --ignore {letters}."
            )
    return ""


def _holds_a_row(cell: str, width: int) -> bool:
    """It has a row's worth of separators without the blank of prose, or half as many and an ISIN between."""
    for separator in SEPARATORS:
        if cell.count(separator) - cell.count(f"{separator} ") >= max(width - 1, 2):
            return True
        pieces = re.split(f"[{separator}\r\n]", cell)
        if cell.count(separator) >= max(width // 2, 2) and any(ISIN.fullmatch(p.strip()) for p in pieces):
            return True
    return False


def rejoined(names: Names, cells: list[object], mark: DecimalMark | None) -> Iterator[Rejoined]:
    """A row that omits its empty last cells has room for the pieces of a number, so no cell is left over."""
    marks: tuple[DecimalMark, ...] = (mark,) if mark else ("point", "comma")
    for at, (name, text) in enumerate(zip(names, cells, strict=False)):
        if name not in _NUMBERS or not isinstance(text, str) or not text:
            continue
        for end, piece in enumerate(cells[at + 1 : at + _MOST_PIECES], at + 2):
            if not (isinstance(piece, str) and (_PIECE.fullmatch(piece) or (name == "price" and piece))):
                break
            text = f"{text},{piece}"
            for each in marks:
                with suppress(CellError):
                    number = Number(Decimal(number_in(text, each)))
                    yield Rejoined(name, text, [*cells[:at], number, *cells[end:]])
