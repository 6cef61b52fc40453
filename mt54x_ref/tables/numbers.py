"""A number, however it is spelt, unless the spelling could mean two numbers."""

import re
from typing import Literal

from mt54x_ref.base.english import quoted
from mt54x_ref.tables.cells import CellError

DecimalMark = Literal["point", "comma"]


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    thousands = (
        rf"[1-9][0-9]{{0,2}}(?P<gap>[{other} '\u2019\xa0\u2009\u202f])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*"
    )
    lakhs = rf"[1-9][0-9]?(?:[{other}][0-9]{{2}})+[{other}][0-9]{{3}}"
    whole = f"[0-9]*|{thousands}" + (f"|{lakhs}" if other == "," else "")
    return re.compile(rf"(?=.*[0-9])(?P<sign>[-+\u2212]?)(?P<whole>{whole})(?:[{mark}](?P<decimals>[0-9]*))?")


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


def number_in(text: str, mark: DecimalMark | None = None) -> str:
    """The digits, with a point before any decimals. Raises `CellError` unless the text is one number.

    Each cell is read alone: what its neighbours look like is no proof of what it means.

    >>> [number_in(text) for text in ("1.234,50", "1'234.50", "1,000,000", "0,125")]
    ['1234.50', '1234.50', '1000000', '0.125']
    """
    readings = {}
    for each in [mark] if mark else _PATTERNS:
        if found := _PATTERNS[each].fullmatch(text):
            sign, whole = "-" * (found["sign"] not in "+"), re.sub("[^0-9]", "", found["whole"])
            readings[each] = f"{sign}{whole.lstrip('0') or 0}.{found['decimals'] or ''}".removesuffix(".")
    if not readings:
        stated = f" with a decimal {mark}" if mark else ""
        example = "1234,56" if mark == "comma" else "1234.56"
        raise CellError(f"{quoted(text)} cannot be read as a number{stated}. Write it like {example}.")
    if len(set(readings.values())) > 1:
        raise CellError(
            f"{quoted(text)} is ambiguous: {readings['point']} with a decimal point, and {readings['comma']} "
            "with a decimal comma. State which with --decimal-mark point or comma."
        )
    return next(iter(readings.values()))
