"""What a number in a workbook stands for. That depends on its format: a day, an amount, or an account."""

import math
import re
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import takewhile

from mt54x_ref.base.english import quoted
from mt54x_ref.tables.cells import CellError, Number, Unreadable

# By id, those that do not show a plain number (ECMA-376, part 1, 18.8.30).
BUILT_IN_FORMATS = {
    **{str(id): "yyyy-mm-dd" for id in (*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59))},
    "9": "0%",
    "10": "0.00%",
}
_DIGITS = 15
_MOST_NOISE = Decimal("0.0005")
_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|(?i:General)|.', re.DOTALL)
_PLAIN = re.compile(r"(?i)General|@|[#,]*0?(\.[0#]*)?(E[+-]0+)?")
_LITERALS = "-/ ():+'"


def stored_number(stored: str, format: str, *, from_1904: bool) -> object:
    """The cell that a workbook stores as this binary number. A spreadsheet shows 15 digits of it."""
    try:
        number = float(stored)
    except ValueError:
        number = math.nan
    if not math.isfinite(number) or 0 < abs(number) < 1e-30:
        return Unreadable(f"The cell holds {quoted(stored)}, which is no number that a message can hold.")
    if _is_for_dates(format):
        return _day(number, from_1904)
    shown = Decimal(f"{number:.{_DIGITS}g}")
    if abs(shown) >= 10**_DIGITS or abs(shown - Decimal(repr(number))) > _MOST_NOISE:
        return Unreadable(
            f"The number has more than {_DIGITS} digits, which is all that a spreadsheet keeps. "
            "Format the cell as text, and enter it again."
        )
    return Number(shown, format)


def stored_moment(stored: str) -> object:
    try:
        return datetime.fromisoformat(stored).replace(tzinfo=None)
    except ValueError:
        return Unreadable(f"The cell holds {quoted(stored)}, which is no day.")


def _day(days: float, from_1904: bool) -> object:
    # Before March 1900 the count is wrong, since Excel takes 1900 for a leap year.
    if not 61 <= days < 2_900_000:
        return Unreadable(f"The cell is formatted as a date, but holds the number {days:.15g}.")
    start = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
    return start + timedelta(seconds=round(days * 86_400))


@lru_cache(maxsize=256)
def _tokens(format: str) -> tuple[str, ...]:
    """Of the section for positive numbers, without colours and padding."""
    tokens = [token for token in _TOKEN.findall(format) if token[0] not in "_*["]
    return tuple(tokens[: tokens.index(";")] if ";" in tokens else tokens)


@lru_cache(maxsize=256)
def _is_for_dates(format: str) -> bool:
    return any(token.lower() in ("d", "m", "y", "h", "s") for token in _tokens(format))


def is_percentage(number: Number) -> bool:
    return "%" in _tokens(number.format)


@lru_cache(maxsize=256)
def words_of(format: str) -> str:
    """What a format shows beside the digits.

    >>> words_of("[$£-809]#,##0.00").split(), words_of('0.00 _€;[Red]-0.00 "net"').split()
    (['£'], [])
    """
    shown = []
    for token in takewhile(";".__ne__, _TOKEN.findall(format)):
        if token.startswith("[$"):
            shown.append(f" {token[2:-1].partition('-')[0]} ")
        elif token[0] in "_*[0#?,." or token.lower() == "general":
            shown.append(" ")
        else:
            shown.append(token.removeprefix("\\").strip('"'))
    return "".join(shown)


def as_shown(number: Number) -> str:
    """An account or a reference that is stored as a number, with the zeros and dashes of its format.

    >>> as_shown(Number(Decimal(352), "00000")), as_shown(Number(Decimal(1234), '"CH"00\\\\-000'))
    ('00352', 'CH01-234')
    """
    digits, tokens = f"{number.value:f}", _tokens(number.format)
    if digits.isdigit() and _PLAIN.fullmatch("".join(tokens)):
        return digits
    places = [token for token in tokens if token in ("0", "#")]
    others = [token for token in tokens if token not in ("0", "#") and token[0] not in f'"\\{_LITERALS}']
    if others or not places or not digits.isdigit():
        raise CellError(
            f"The cell is stored as the number {digits}, which may not be what it shows. "
            "Format it as text, and enter it again."
        )
    shown = []
    for token in reversed(tokens):
        if token in ("0", "#"):
            places.pop()
            taken = digits[-1:] if places else digits  # The first place takes all that is left.
            shown.append(taken or token.strip("#"))
            digits = digits.removesuffix(taken)
        else:
            shown.append(token[1:] if token[0] == "\\" else token.strip('"'))
    return "".join(reversed(shown))
