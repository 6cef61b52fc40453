"""Quick tests for the fields that seldom recur: references, quantities, amounts, prices and time stamps.

Only the last part of such a field is new in each message. What stands before it, the *stem*, recurs like
any other field. A test here accepts only last parts that no check can object to, and leaves the rest to them.
"""

import re
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from mt54x_ref.standard.currencies import decimals_of_currency

EndTest = Callable[[str, int], object]
"""Takes a field's text, and where its last part starts."""


class Ending(NamedTuple):
    """A last part."""

    sample: str
    pattern: str


_NUMBER = Ending("1,", r"(?=.{2,15}\Z)[0-9]++,[0-9]*+")
_REFERENCE = Ending("A", r"[a-zA-Z0-9\-?:().,'+]{1,16}")  # Slashes and blanks have rules of their own.
_TIME = Ending("000000", "(?:[01][0-9]|2[0-3])[0-5][0-9][0-5][0-9]")
_STEMS = {
    ":19A::SETT//EUR": _NUMBER,
    ":20C::SEME//": _REFERENCE,
    ":36B::SETT//UNIT/": _NUMBER,
    ":90A::DEAL//PRCT/": _NUMBER,
    ":90B::DEAL//ACTU/EUR": _NUMBER,
    ":98C::PREP//20260305": _TIME,
}
STEM_LENGTHS = {stem[1:4]: len(stem) for stem in _STEMS}
_ENDINGS = {stem[1:4]: ending for stem, ending in _STEMS.items()}


def completed(stem: str) -> str:
    """A field with this stem, and a last part that is surely right.

    >>> completed(":36B::ESTT//FAMT/")
    ':36B::ESTT//FAMT/1,'
    """
    return stem + _ENDINGS[stem[1:4]].sample


def end_test(stem: str) -> EndTest:
    """
    >>> [bool(end_test(":19A::SETT//JPY")(text, 15)) for text in (":19A::SETT//JPY5,", ":19A::SETT//JPY5,1")]
    [True, False]
    """
    pattern = _ENDINGS[stem[1:4]].pattern
    if stem[1:4] == "19A" and (decimals := decimals_of_currency(stem[-3:])) is not None:
        pattern = f"{pattern.removesuffix('*+')}{{0,{decimals}}}"
    return _compiled(pattern)


@cache
def _compiled(pattern: str) -> EndTest:
    return re.compile(pattern).fullmatch
