"""The data types of the elements that hold a value."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from mt54x_ref.sese.tree import BLANKS


@dataclass(frozen=True, slots=True)
class Value:
    wants: str
    """The format in plain words."""
    fits: Callable[[str], object]
    currency: str = ""
    """For an amount, the kind of value that its attribute Ccy is."""


_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?")
_DAY = r"([0-9]{4}-[0-9]{2}-[0-9]{2})"
_TIME = r"T(?:(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:\.[0-9]+)?|24:00:00(?:\.0+)?)"
_ZONE = r"(?:Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00))?"


def decimals_of(number: str) -> int:
    """How many decimals a number has, not counting zeros at the end."""
    return len(number.strip(BLANKS).partition(".")[2].rstrip("0"))


def _text(longest: int) -> Value:
    return Value(f"1 to {longest} characters", lambda text: 1 <= len(text) <= longest)


def _pattern(pattern: str, wants: str) -> Value:
    return Value(wants, re.compile(pattern).fullmatch)


def _number(digits: int, decimals: int, *, signed: bool = True, currency: str = "") -> Value:
    def fits(text: str) -> bool:
        match = _DECIMAL.fullmatch(text.strip(BLANKS))
        if not match:
            return False
        whole, fraction = match[2].lstrip("0"), (match[3] or "").rstrip("0")
        negative = match[1] == "-" and bool(whole or fraction)
        return len(whole + fraction) <= digits and len(fraction) <= decimals and (signed or not negative)

    wants = f"a number of up to {digits} digits, with at most {decimals} after a decimal point"
    if not decimals:
        wants = f"a whole number of up to {digits} digits"
    return Value(wants if signed else f"{wants}, not below zero", fits, currency)


def _calendar(pattern: str, wants: str) -> Value:
    shape = re.compile(pattern)

    def fits(text: str) -> object:
        match = shape.fullmatch(text.strip(BLANKS))
        try:
            return match and date.fromisoformat(match[1])
        except ValueError:
            return False

    return Value(wants, fits)


_CURRENCY = _pattern("[A-Z]{3}", "a currency of 3 capital letters")

VALUES = {f"text{longest}": _text(longest) for longest in (4, 16, 34, 35, 52, 70, 140, 210, 350)} | {
    "amount": _number(18, 5, signed=False, currency="currency"),
    # "any": a withdrawn currency is allowed too.
    "any-amount": _number(18, 5, signed=False, currency="any-currency"),
    "any-currency": _CURRENCY,
    "bic": _pattern("[A-Z0-9]{4}[A-Z]{2}[A-Z0-9]{2}(?:[A-Z0-9]{3})?", "a BIC of 8 or 11 capitals and digits"),
    "boolean": Value("true or false", lambda text: text.strip(BLANKS) in ("true", "false", "1", "0")),
    "code4": _pattern("[a-zA-Z0-9]{4}", "exactly 4 letters or digits"),
    "count": _pattern("[0-9]{1,6}", "1 to 6 digits"),
    "country": _pattern("[A-Z]{2}", "a country of 2 capital letters"),
    "currency": _CURRENCY,
    "date": _calendar(_DAY + _ZONE, "a real date, as 2026-03-05"),
    "date-time": _calendar(_DAY + _TIME + _ZONE, "a real date and time, as 2026-03-05T10:19:45"),
    "days": _number(3, 0),
    "digits3": _pattern("[0-9]{3}", "exactly 3 digits"),
    "digits4": _pattern("[0-9]{4}", "exactly 4 digits"),
    "face": _number(18, 5, signed=False),
    "iban": _pattern("[A-Z]{2}[0-9]{2}[a-zA-Z0-9]{1,30}", "an IBAN without spaces"),
    "isin": _pattern("[A-Z]{2}[A-Z0-9]{9}[0-9]", "an ISIN: 2 capitals, 9 capitals or digits, and a digit"),
    "ledger": _pattern("(?!0)[0-9B-DF-HJ-NP-TV-XZ]{9}", "a digital token identifier of 9 characters"),
    "lei": _pattern("[A-Z0-9]{18}[0-9]{2}", "an LEI: 18 capitals or digits, and 2 digits"),
    "message-name": _pattern(r"[a-z]{4}\.[0-9]{3}\.[0-9]{3}\.[0-9]{2}", "a message name, as sese.023.001.11"),
    "mic": _pattern("[A-Z0-9]{4}", "a market identifier code of 4 capitals or digits"),
    "price-amount": _number(18, 13, signed=False, currency="any-currency"),
    "rate": _number(11, 10),
    "tokens": _number(30, 29),
    "units": _number(18, 17),
    "uti": _pattern("[A-Z0-9]{18}[0-9]{2}[A-Z0-9]{0,32}", "a UTI: an LEI and up to 32 capitals or digits"),
}
