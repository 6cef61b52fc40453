"""Whether a heading or a cell's format shows a currency other than that of its row."""

import re
from functools import cache, lru_cache
from unicodedata import normalize

from mt54x_ref.base.resources import load_table
from mt54x_ref.standard.currencies import was_currency

_SIGN = re.compile(r"[A-Z]{1,2}\$|[^\W\d_]+|\S")


@cache
def _currencies_by_sign() -> dict[str, list[str]]:
    return {sign: codes.split() for sign, codes in load_table("tables/data/currency_signs.toml").items()}


@lru_cache(maxsize=256)
def contradicting_sign(text: str, currency: str) -> str:
    """The first sign or code in the text that cannot stand for the currency. Empty if there is none.

    >>> [contradicting_sign(text, "CAD") for text in ("Amount ($)", "US$", "EUR", "net")]
    ['', 'US$', 'EUR', '']
    """
    signs = _currencies_by_sign()
    for found in _SIGN.finditer(normalize("NFKC", text)):
        sign = "$" if found[0].endswith("$") and found[0] not in signs else found[0]
        if currency not in signs.get(sign, [sign if was_currency(sign) else currency]):
            return sign
    return ""
