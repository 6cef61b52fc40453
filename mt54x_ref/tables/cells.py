"""What the readers of CSV and of workbooks have in common."""

import re
from decimal import Decimal
from typing import NamedTuple

from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.printable import printable_lines
from mt54x_ref.base.spreadsheet_cells import spreadsheet_text

# Editors and web pages leave these around a value. The last ends a file of DOS.
_PADDING = " \t\r\n\xa0\u2007\u202f\u3000\u200b\ufeff\x1a"
ISIN = re.compile("[A-Za-z]{2}[A-Za-z0-9]{9}[0-9]")
_NEGATIVE = re.compile(r"-[0-9]+(\.[0-9]+)?")
_LOOKS_ESCAPED = re.compile(r"'+\s*[=+@-]")


class Number(NamedTuple):
    """A cell that a workbook stores as a number."""

    value: Decimal
    format: str = "General"


class Unreadable(NamedTuple):
    """A cell whose value cannot be known, such as a formula that was never calculated."""

    cause: str


class Row(NamedTuple):
    number: int
    """In a workbook as it is shown; in CSV the line on which the row starts."""
    cells: list[object]
    """Each a `str`, a `date`, a `Number` or an `Unreadable`. An empty one is `""`."""
    fault: str = ""
    """Why the row as a whole cannot be used."""


class CellError(Mt54xError):
    """A cell that cannot be read, or can be read in two ways."""


def trimmed(cell: object) -> object:
    return cell.strip(_PADDING) if isinstance(cell, str) else cell


def column_letters(index: int) -> str:
    """As a spreadsheet calls the column.

    >>> column_letters(0), column_letters(26)
    ('A', 'AA')
    """
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def column_index(letters: str) -> int:
    """The reverse of `column_letters`."""
    return (column_index(letters[:-1]) + 1 if letters[:-1] else 0) * 26 + ord(letters[-1]) - 65


def safe_cell(column: str, text: str) -> str:
    """For CSV that `build` may read back. No spreadsheet or terminal acts on it, and its lines stay lines."""
    if column == "amount" and _NEGATIVE.fullmatch(text):
        return text
    text = text if text.isprintable() else printable_lines(text)
    return f"'{text}" if _LOOKS_ESCAPED.match(text) else spreadsheet_text(text)


def original_cell(cell: object) -> object:
    """Without the apostrophe that `safe_cell` has put in front.

    >>> [original_cell(safe_cell("reference", text)) for text in ("-A", "'-A", "'A")]
    ['-A', "'-A", "'A"]
    """
    return cell[1:] if isinstance(cell, str) and _LOOKS_ESCAPED.match(cell) else cell
