"""Each shape of value as the parts of MT fields."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from typing import Any

from mt54x_ref.fin.formats import Part, format_of
from mt54x_ref.settlement.losses import LossKind, MisfitError
from mt54x_ref.settlement.mapping import Row, digits
from mt54x_ref.settlement.model import Amount, Code, IssuedCode, Moment, Place, Price, Quantity
from mt54x_ref.settlement.narrative import split_lines
from mt54x_ref.standard.currencies import decimals_of_currency, was_currency

Parts = dict[str, Any]
"""The plain parts of one field; None for one left out. `tag` and `qualifier` overrule the row's."""


@dataclass(frozen=True, slots=True)
class Target:
    """The field that a value is to fill."""

    row: Row
    tags: tuple[str, ...]
    """The options that the message type allows."""
    lose: Callable[[LossKind, str], None]

    @property
    def last_part(self) -> Part:
        format = format_of(self.tags[0])
        assert format
        return format.parts[-1]

    def lines(self, text: str) -> list[str]:
        shortened = partial(self.lose, "shortened")
        return split_lines(text, self.last_part.lines, shortened, is_name=self.row.shape == "name")


def _number(number: Decimal, *, size: int = 15, decimals: int | None = None) -> str:
    """Zeros at the end are kept, unless they alone would break a limit."""
    whole, _, fraction = digits(number if number else Decimal(number).copy_abs()).partition(".")
    room = min(size - 1 - len(whole.lstrip("-")), len(fraction) if decimals is None else decimals)
    return f"{whole}.{fraction.rstrip('0').ljust(min(room, len(fraction)), '0')}".rstrip(".")


def _code(code: Code | None) -> Parts:
    return {"scheme": code.issuer, "code": code.code} if isinstance(code, IssuedCode) else {"code": code}


def _numbered(number: Code, target: Target) -> Parts:
    name = target.last_part.name
    return {"scheme": number.issuer, name: number.code} if isinstance(number, IssuedCode) else {name: number}


def _moment(moment: Moment, target: Target) -> Parts:
    if not isinstance(moment, date):
        return _code(moment)
    day, _, time = moment.isoformat().partition("T")
    if not isinstance(moment, datetime):
        return {"date": day}
    if "98C" not in target.tags:
        target.lose("shortened", "MT takes a date here, so the time was left out")
        return {"date": day}
    fraction = f"{moment.microsecond:06}".rstrip("0")
    offset = moment.replace(microsecond=0).isoformat()[19:] or None
    if "98E" not in target.tags:
        if fraction or offset:
            target.lose("shortened", "MT takes no fraction of a second and no UTC offset here")
        return {"date": day, "time": time[:8]}
    if fraction[3:]:
        target.lose("shortened", "MT takes three decimals of a second")
    return {"date": day, "time": f"{time[:8]}.{fraction[:3]}".rstrip("."), "utc_offset": offset}


def _counts(counts: tuple[int | None, int | None], target: Target) -> list[Parts]:
    named = zip(target.row.qualifiers, counts, strict=True)
    return [
        {"qualifier": qualifier, "count": digits(count)} for qualifier, count in named if count is not None
    ]


def _place(place: Place, _: Target) -> list[Parts]:
    parts = _code(place.kind) | {name: getattr(place, name) for name in ("bic", "text", "country", "ledger")}
    return [each for each in (parts, {"lei": place.lei}) if any(each.values())]


def _price(price: Price, _: Target) -> Parts:
    if price.value < 0 and price.kind != "YIEL":
        raise MisfitError("in MT only a yield can be negative")
    return {"code": price.kind, "currency": price.currency, "price": _number(price.value)}


def _instrument(instrument: tuple[str | None, str | None], target: Target) -> Parts:
    isin, description = instrument
    lines = None if description is None else target.lines(description)
    if lines and not isin and lines[0].startswith("ISIN "):
        raise MisfitError("MT would read a description that starts with 'ISIN ' as the ISIN itself")
    return {"isin": isin, "description": lines}


def _quantity(quantity: Quantity, _: Target) -> list[Parts]:
    if quantity.kind == "DITU":
        fields = [{"tag": "36D", "code": "DITU", "quantity": _number(quantity.value, size=30)}]
    else:
        fields = [{"tag": "36B", "code": quantity.kind, "quantity": _number(quantity.value)}]
    if quantity.amortised is not None:
        fields.append({"tag": "36B", "code": "AMOR", "quantity": _number(quantity.amortised)})
    return fields


def _cash(cash: tuple[str, Decimal], target: Target) -> Parts:
    currency, value = cash
    if not was_currency(currency):
        raise MisfitError(f"MT takes only an active currency of ISO 4217, not {currency!r}")
    if not value and digits(value).startswith("-"):
        target.lose("shortened", "MT gives an amount of zero no direction")
    return {"currency": currency, "amount": _number(value, decimals=decimals_of_currency(currency))}


def _money(amount: Amount, target: Target) -> Parts:
    return _cash((amount.currency, amount.value), target)


def _exchange(terms: tuple[tuple[str, str, Decimal] | None, Amount | None], target: Target) -> list[Parts]:
    rate, resulting = terms
    if rate is None or resulting is None:
        raise MisfitError("an exchange rate and a resulting amount go together")
    return [
        {"tag": "19A", "qualifier": "RESU"} | _money(resulting, target),
        {"first_currency": rate[0], "second_currency": rate[1], "rate": _number(rate[2])},
    ]


SHAPES: dict[str, Callable[[Any, Target], Parts | list[Parts]]] = {
    **dict.fromkeys(("text", "identifier", "trade-reference"), lambda text, to: {to.last_part.name: text}),
    **dict.fromkeys(("narrative", "name"), lambda text, to: {"lines": to.lines(text)}),
    "account": lambda account, _: {"account": account[0]} | _code(account[1]),
    "alternate-id": lambda id, _: _code(id[0]) | {"country": id[1], "identifier": id[2]},
    "cash": _cash,
    "code": lambda code, _: _code(code),
    "counts": _counts,
    "exchange": _exchange,
    "flag": lambda flag, _: {"code": "Y" if flag else "N"},
    "instrument": _instrument,
    "integer": lambda count, _: {"count": digits(count)},
    "link-reference": lambda link, _: {"qualifier": link[0], "reference": link[1]},
    "listing": _place,
    "moment": _moment,
    "money": _money,
    "numbered": _numbered,
    "partial": lambda code, _: _code(IssuedCode("COEX", code) if code in ("PARC", "PARQ") else code),
    "party-code": lambda code, _: {"scheme": code.issuer, "identifier": code.code},
    "place": _place,
    "price": _price,
    "quantity": _quantity,
    "rate": lambda rate, _: {"rate": _number(rate)},
}
