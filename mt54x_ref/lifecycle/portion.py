"""The part of an instruction that one confirmation covers, and its share of each amount."""

import re
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from math import floor
from typing import NamedTuple

from mt54x_ref.base.english import quoted
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.standard.currencies import decimals_of_currency

EXACT = Context(prec=100)
"""The default precision would round a quantity of tokens, which has up to 30 digits."""
_USUAL_DECIMALS = 2
_MOST_ITEMS = 10


class Shares(NamedTuple):
    """Three numbers that add up to the instructed one."""

    earlier: Decimal
    now: Decimal
    remaining: Decimal


def number_from(given: object, name: str) -> Decimal:
    """A user's number. A comma is refused, as `1,000` means one thing in MT and another in English."""
    if isinstance(given, float) and given == given and float(f"{given:.15g}") != given:
        raise Mt54xError(f"{name} is the float {given!r}, which is not exact; give a Decimal or a str")
    is_modest = isinstance(given, Decimal) and given.is_finite() and abs(given.adjusted()) < 40
    text = format(given, "f") if is_modest else str(given)
    if not re.fullmatch(r"[0-9]{1,30}(\.[0-9]{0,30})?", text):
        raise Mt54xError(
            f"{name} is {quoted(text)}; write a number such as 40 or 12.5, without sign or comma"
        )
    return Decimal(text)


def decimals_of(currency: str | None, value: Decimal = Decimal()) -> int:
    """The currency's decimals; or, without any, enough for this value."""
    known = decimals_of_currency(currency or "")
    return max(_USUAL_DECIMALS, -int(value.as_tuple().exponent)) if known is None else known


def plain(number: Decimal) -> str:
    """Without an exponent or trailing zeros. `Decimal.normalize` would round to 28 digits."""
    digits = format(number or Decimal(), "f")
    return digits.rstrip("0").rstrip(".") if "." in digits else digits


def pro_rata(value: Decimal, part: Decimal, whole: Decimal, currency: str | None) -> Decimal:
    """Rounded to the currency, a half away from zero."""
    if part == whole:
        return value
    decimals = decimals_of(currency, value)
    units = floor(abs(Fraction(value) * Fraction(part) / Fraction(whole)) * 10**decimals + Fraction(1, 2))
    return Decimal(units).scaleb(-decimals).copy_sign(value)


@dataclass(frozen=True, slots=True)
class Portion:
    instructed: Decimal
    earlier: Decimal
    now: Decimal

    @property
    def remaining(self) -> Decimal:
        return self.instructed - self.earlier - self.now

    @property
    def code(self) -> str | None:
        """`PAIN` while more is to come, `PARC` for the last part, None for the whole."""
        return "PAIN" if self.remaining else "PARC" if self.earlier else None

    def of(self, value: Decimal, currency: str | None = None) -> Shares:
        """The running total is what gets rounded, so that the parts add up."""
        before, after = (
            pro_rata(value, part, self.instructed, currency)
            for part in (self.earlier, self.earlier + self.now)
        )
        return Shares(before, after - before, value - after)

    def of_deal(self, deal: Decimal, total: Decimal, items: list[Decimal], currency: str) -> Decimal:
        """Where the items lead from the deal amount to the total, the deal amount takes up their rounding."""
        # Each item is added, taken off or left out; the message does not say which.
        shares_by_sum = {abs(total): abs(self.of(total, currency).now)}
        for item in items[:_MOST_ITEMS]:
            share = self.of(item, currency).now
            shares_by_sum = {
                whole + sign * item: part + sign * share
                for sign in (1, -1, 0)
                for whole, part in shares_by_sum.items()
            }
        share = shares_by_sum.get(abs(deal), Decimal(-1))
        return share.copy_sign(deal) if share >= 0 else self.of(deal, currency).now
