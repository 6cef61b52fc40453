"""The numbers on one side of a limit as a regular expression, so that a search can meet patterns as well."""

from collections.abc import Iterator
from decimal import Decimal

_POINT = "[,.]"
_ANY_FRACTION = f"(?:{_POINT}[0-9]*)?"


def ending_in_number(limit: Decimal, sides: tuple[int, ...]) -> str:
    """Matches a text whose last number is below the limit (-1), on it (0) or above it (1).

    >>> import re
    >>> above = re.compile(ending_in_number(Decimal("20.5"), (1,)))
    >>> [text for text in ("UNIT/20,5", "UNIT/20,51", "UNIT/9,", "100") if above.fullmatch(text)]
    ['UNIT/20,51', '100']
    """
    whole, _, fraction = f"{limit:f}".partition(".")
    whole, fraction = whole.lstrip("0"), fraction.rstrip("0")
    forms = (form for side in sides for form in _forms(whole, fraction, side))
    return f"(?:.*[^0-9,.])?0*(?:{'|'.join(forms) or '(?!)'})"


def _forms(whole: str, fraction: str, side: int) -> Iterator[str]:
    if not side:
        yield f"{whole}(?:{_POINT}{fraction}0*)" + "?" * (not fraction)
        return
    for at, start in _departures(whole, side):
        yield f"{start}[0-9]{{{len(whole) - at - 1}}}{_ANY_FRACTION}"
    for _, start in _departures(fraction, side):
        yield f"{whole}{_POINT}{start}[0-9]*"
    if side > 0:
        yield f"[1-9][0-9]{{{len(whole)},}}{_ANY_FRACTION}"
        yield f"{whole}{_POINT}{fraction}0*[1-9][0-9]*"
        return
    if whole:
        yield f"[0-9]{{0,{len(whole) - 1}}}{_ANY_FRACTION}"
    for at in range(len(fraction)):
        yield f"{whole}(?:{_POINT}{fraction[:at]})?"


def _departures(digits: str, side: int) -> Iterator[tuple[int, str]]:
    """The same digits up to some position, and there a smaller or a larger one."""
    for at, digit in enumerate(map(int, digits)):
        low, high = (digit + 1, 9) if side > 0 else (0, digit - 1)
        if low <= high:
            yield at, f"{digits[:at]}[{low}-{high}]"
