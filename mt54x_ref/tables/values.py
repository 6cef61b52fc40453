"""From a cell to the text that an input of the builder takes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from numbers import Integral

from mt54x_ref.base.english import quoted
from mt54x_ref.base.type_checks import wrong_type
from mt54x_ref.building.entries import DATE_FORMAT, NUMBER_FORMAT, Input
from mt54x_ref.settlement.losses import MisfitError
from mt54x_ref.settlement.narrative import WIDTH, split_lines
from mt54x_ref.tables.cells import CellError, Number, Unreadable
from mt54x_ref.tables.dates import DateOrder, day_in, day_of
from mt54x_ref.tables.numbers import DecimalMark, number_in
from mt54x_ref.tables.parties import identifier_in, is_party
from mt54x_ref.tables.xlsx_numbers import as_shown, is_percentage

# Each language has its own words for a spreadsheet's errors, so most are known by their shape.
_ERROR_SIGNS = (
    r"#[¡¿]?[^\W\da-z][^a-z\n]{0,30}[!?]",  # #VALUE!, #NOM?, #¡DIV/0!
    r"#[^\W\d]/[^\W\d](?: .*)?",  # #N/A, #N/D, and a data feed's "#N/A Invalid Security"
    r"#(?i:NV|YOK|HIÁNYZIK|NEDOSTUPNÝ|NENÍ_K_DISPOZICI|GETTING_DATA|Error|Fehler|Deleted|(?:Name|Num|Type)[!?])",
    r"(?:Err|Error|Errore|Erro|Fehler|Fout)\s?:\s?[57][0-9]{2}",  # LibreOffice
    r"##+",
)
# What is left when a program has mangled a value, or had none. Each would fit a field for free text.
_MANGLED = re.compile(
    r"(?P<rounded>-?[0-9](?:[.,][0-9]+)?[Ee][+-][0-9]{1,3}\Z)"
    r"|(?P<marked>'[0-9]+\Z)"
    rf"|(?P<failed>(?:{'|'.join(_ERROR_SIGNS)})\Z)"
    r"|(?P<absent>(?:(?i:null|nan|n/a)|None|NaT|<NA>|\\N|-+)\Z)"
    r"|(?P<formula>=)"
    r"|(?P<undecoded>(?s:.*)\ufffd)"
)
_CAUSES = {
    "rounded": "is in scientific notation, in which a spreadsheet drops digits. Write it in full, as text.",
    "marked": "starts with the apostrophe by which a spreadsheet marks text. Remove it.",
    "failed": "is a spreadsheet's sign of an error, not a value.",
    "absent": "stands for no value. Leave the cell empty, or fill it in.",
    "formula": "is a formula. Give its value.",
    "undecoded": "has a character that could not be decoded. State the file's encoding with --encoding.",
}
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')


@dataclass(frozen=True, slots=True)
class Spelling:
    """What the user has stated about a table. With None, a cell that depends on it is refused."""

    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None


def text_of(cell: object) -> str:
    """A cell that is neither a day nor an amount. Raises `CellError`."""
    if not isinstance(cell, str):
        if isinstance(cell, date):
            raise CellError(f"The cell is stored as the date {cell}. Format it as text, and enter it again.")
        return as_shown(_number(cell))
    if kept := _KEPT_AS_TEXT.fullmatch(cell):  # As exports keep Excel from dropping zeros.
        cell = kept[1]
    if found := _MANGLED.match(cell):
        raise CellError(f"{quoted(cell)} {_CAUSES[str(found.lastgroup)]}")
    return cell


def value_of(cell: object, name: str, inputs: Mapping[str, Input], spelling: Spelling, *, in_mt: bool) -> str:
    """For the input of this name. Raises `CellError`."""
    input = inputs[name]
    if input.format == DATE_FORMAT:
        return str(day_of(cell) if isinstance(cell, date) else day_in(text_of(cell), spelling.date_order))
    if input.format == NUMBER_FORMAT:
        if isinstance(cell, str | date):
            return number_in(text_of(cell), spelling.decimal_mark)
        if is_percentage(number := _number(cell)):
            raise CellError(f"The cell is a percentage, stored as {number.value:f}. Give a plain number.")
        return f"{number.value:f}"
    text = text_of(cell)
    if is_party(input):
        return identifier_in(text, name, inputs)
    if input.lines > 1:
        return _wrapped(text, input.lines) if in_mt else text
    return text.upper() if not text.isupper() and text.isascii() and _is_code(text, input) else text


def _number(cell: object) -> Number:
    if isinstance(cell, Unreadable):
        raise CellError(cell.cause)
    if isinstance(cell, Number):
        return cell
    if isinstance(cell, Integral) and not isinstance(cell, bool):
        cell = Decimal(int(cell))
    if isinstance(cell, Decimal) and cell.is_finite() and abs(cell.adjusted()) < 100:
        return Number(cell)
    raise CellError(
        f"{wrong_type('The value', cell, 'a str, an int, a Decimal, a date, or None for no value')}."
    )


def _is_code(text: str, input: Input) -> bool:
    """Whether it has no small letters in any message. An account or a reference may."""
    return input.name == "isin" or "capital letters" in input.format or text.upper() in input.choices


def _wrapped(text: str, most: int) -> str:
    """Broken at blanks into the lines of an MT. If that is not enough, it stays for the builder to refuse."""
    if len(text) <= WIDTH:
        return text
    changes: list[str] = []
    try:
        lines = split_lines(text, most, changes.append)
    except MisfitError:
        return text
    return text if changes else "\n".join(lines)
