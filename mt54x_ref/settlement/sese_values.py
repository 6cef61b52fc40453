"""Each shape of value as ISO 20022 elements: paths below the row's element, and their texts."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from typing import Any

from mt54x_ref.sese.schema import Kind
from mt54x_ref.sese.values import VALUES
from mt54x_ref.settlement.losses import REPEAT, LossKind, MisfitError, NoPlaceError
from mt54x_ref.settlement.mapping import Row, digits, rows_of
from mt54x_ref.settlement.model import Amount, Code, Instruction, IssuedCode, Moment, Place, Price, Quantity
from mt54x_ref.settlement.narrative import fitted

Leaves = dict[str, str]

_FRACTION = re.compile(r"\.[0-9]+")
COUNTERPARTY = {"delivering": "StgSttlmInstrDtls/CtrPty/Sellr", "receiving": "StgSttlmInstrDtls/CtrPty/Buyr"}
# A line at the top of 35B that names a scheme and a number, and is too short to run on into the next.
OTHER_ID = re.compile(
    r"(?=[^\n]{5,34}(?:\n|\Z))/([A-Z]{2}|[A-Z0-9]{4})/([A-Za-z0-9][A-Za-z0-9/.\- ]*)(?:\n|\Z)"
)


@dataclass(slots=True)
class Target:
    """The element that a value is to fill."""

    row: Row
    kind: Kind
    usual_direction: str | None
    lose: Callable[[LossKind, str], None]

    def fitted(self, text: str, path: str = "") -> str:
        slot = self.kind.at(path)
        return fitted(text, (slot.kind if slot else self.kind).fits, partial(self.lose, "shortened"))


def scheme_element(scheme: str) -> str:
    """Of an instrument's other identifier. MT does not say whether its scheme is one of ISO's codes."""
    return "Cd" if len(scheme) == 4 else "Prtry"


def market_element(place: Place) -> str:
    """MT does not say whether a market's name is its identifier code, but an exchange is named by that."""
    return "MktIdrCd" if place.kind == "EXCH" and VALUES["mic"].fits(place.text or "") else "Desc"


def under(path: str, leaves: Leaves) -> Leaves:
    if not path:
        return leaves
    return {f"{path}/{below}" if below else path: text for below, text in leaves.items()}


def _present(leaves: dict[str, str | None]) -> Leaves:
    return {path: text for path, text in leaves.items() if text is not None}


def _issued(code: IssuedCode) -> Leaves:
    return {"Id": code.code, "Issr": code.issuer}


def _coded(code: Code) -> Leaves:
    return under("Prtry", _issued(code)) if isinstance(code, IssuedCode) else {"Cd": code}


def _code(code: Code, target: Target) -> Leaves:
    kind = target.kind
    if isinstance(code, IssuedCode):
        if not kind.slots:
            raise MisfitError(f"ISO 20022 takes no code of an issuer here, only {kind.wants}")
        return _coded(code) if kind.choice else _issued(code)
    return {next(iter(kind.slots)) if kind.choice else "": target.row.codes.get(code, code)}


def _moment(moment: Moment, target: Target) -> Leaves:
    slots = target.kind.slots
    if isinstance(moment, IssuedCode) and target.kind.name == "effective-date":
        return under("DtCd", _issued(moment))
    if not isinstance(moment, date):
        return under("DtCd", _coded(moment))
    text = _FRACTION.sub(lambda fraction: fraction[0].rstrip("0"), moment.isoformat())
    leaves = {("DtTm" if isinstance(moment, datetime) else "Dt") if slots else "": text}
    return under("Dt", leaves) if "DtCd" in slots else leaves


def _counts(counts: tuple[int | None, int | None], _: Target) -> Leaves:
    number, total = counts
    if number is None:
        raise MisfitError("a total needs a number")
    if total is None:
        return {"CurInstrNb": f"{number:03}"}
    return {"TtlNb/CurInstrNb": f"{number:03}", "TtlNb/TtlOfLkdInstrs": f"{total:03}"}


def _place(place: Place, target: Target) -> Leaves:
    named = {name for name in ("kind", "bic", "text", "country", "ledger") if getattr(place, name)}
    leaves: dict[str, str | None] = {}
    if target.kind.name == "trade-place" and place.kind and named <= {"kind", "text"}:
        leaves = {f"MktTpAndId/Id/{market_element(place)}": place.text}
        leaves |= under("MktTpAndId/Tp", _coded(place.kind))
    elif target.kind.name == "clearing-place" and named == {"bic"}:
        leaves = {"Id": place.bic}
    elif named:
        leaves |= under("SfkpgPlcFrmt", _present(_safekeeping_place(place, named)))
    return _present(leaves | {"LEI": place.lei})


def _listing(place: Place, target: Target) -> Leaves:
    if not place.text:
        raise MisfitError("ISO 20022 gives a place of listing only by its code or name, not by its type")
    if market_element(place) == "MktIdrCd":
        return {"MktIdrCd": place.text}
    if place.kind != "OTCO":
        target.lose("shortened", "ISO 20022 has no type of market beside the name of a place of listing")
    return {"Desc": place.text}


def _numbered(number: Code, target: Target) -> Leaves:
    leaves = _issued(number) if isinstance(number, IssuedCode) else {"Id": number}
    if target.kind.choice:
        is_short = isinstance(number, str) and VALUES["digits3"].fits(number)
        return {"Shrt": leaves["Id"]} if is_short else under("Lng", leaves)
    if "Issr" in target.kind.required and "Issr" not in leaves:
        raise MisfitError("ISO 20022 takes it only with its issuer, and the field has no data source scheme")
    return leaves


def _safekeeping_place(place: Place, named: set[str]) -> dict[str, str | None]:
    if named in ({"country"}, {"ledger"}):
        return {"Ctry": place.country, "DgtlLdgrId": place.ledger}
    if isinstance(place.kind, IssuedCode) and named <= {"kind", "text"}:
        return {**under("Prtry/Tp", _issued(place.kind)), "Prtry/Id": place.text}
    if isinstance(place.kind, str) and (named == {"kind", "bic"} or named <= {"kind", "text"}):
        choice = "TpAndId" if place.bic else "Id"
        return {f"{choice}/SfkpgPlcTp": place.kind, f"{choice}/Id": place.bic or place.text}
    raise MisfitError(f"this place cannot be given by {' and '.join(sorted(named))}")


def _price(price: Price, _: Target) -> Leaves:
    if price.kind == ("PRCT" if price.currency else "ACTU"):
        raise MisfitError("a price has a currency with ACTU, and none with PRCT")
    yielded = {"YIEL": "true", "PRCT": "false", "ACTU": "false"}.get(price.kind)
    kind = {"Tp/Yldd": yielded} if yielded else {"Tp/ValTp": price.kind}
    if price.currency:
        return kind | {"Val/Amt": digits(price.value), "Val/Amt/@Ccy": price.currency}
    return kind | {"Val/Rate": digits(price.value)}


def _instrument(instrument: tuple[str | None, str | None], target: Target) -> Leaves:
    isin, description = instrument
    leaves, rest, number = {"ISIN": isin}, description, 0
    while other := OTHER_ID.match(rest or ""):
        number += 1
        leaves |= {
            f"OthrId[{number}]/Id": other[2],
            f"OthrId[{number}]/Tp/{scheme_element(other[1])}": other[1],
        }
        rest = other.string[other.end() :] or None
    return _present(leaves | {"Desc": rest and target.fitted(rest, "Desc")})


def _quantity(quantity: Quantity, target: Target) -> Leaves:
    if quantity.kind not in target.row.codes or (quantity.amortised is not None and quantity.kind != "FAMT"):
        raise MisfitError("a quantity is UNIT, AMOR, DITU, or FAMT with or without an amortised value")
    leaves = {target.row.codes[quantity.kind]: digits(quantity.value)}
    if quantity.amortised is not None:
        return under("OrgnlAndCurFace", leaves | {"AmtsdVal": digits(quantity.amortised)})
    return under("Qty", leaves) if "Qty" in target.kind.slots else leaves


def _account(account: tuple[str | None, IssuedCode | None], target: Target) -> Leaves:
    number, type = account
    if number is None:
        raise MisfitError("an account type needs an account")
    return {"Id" if target.kind.slots else "": number} | (under("Tp", _issued(type)) if type else {})


def _money(amount: Amount, _: Target) -> Leaves:
    return {"": digits(amount.value), "@Ccy": amount.currency}


def _cash(cash: tuple[str, Decimal], target: Target) -> Leaves:
    currency, text = cash[0], digits(cash[1])
    leaves = {"Amt": text.lstrip("-"), "Amt/@Ccy": currency}
    reverse = text.startswith("-")
    if reverse or target.kind.slots["CdtDbtInd"].required:
        usual = target.usual_direction
        assert usual
        leaves["CdtDbtInd"] = {"CRDT": "DBIT", "DBIT": "CRDT"}[usual] if reverse else usual
    return leaves


def _exchange(terms: tuple[tuple[str, str, Decimal] | None, Amount | None], target: Target) -> Leaves:
    rate, resulting = terms
    if rate is None or resulting is None:
        raise MisfitError("an exchange rate and a resulting amount go together")
    leaves = {"UnitCcy": rate[0], "QtdCcy": rate[1], "XchgRate": digits(rate[2])}
    return leaves | under("RsltgAmt", _money(resulting, target))


def _link_reference(link: tuple[str, str], target: Target) -> Leaves:
    kind, reference = link
    if kind == "PREA":
        target.lose(
            "shortened", "the link no longer says that it releases an instruction on hold (see sese.030)"
        )
        kind = "PREV"
    if kind not in target.row.codes:
        has_row = any(
            kind in row.qualifiers for row in rows_of("message", Instruction) if row.sequence == "LINK"
        )
        raise NoPlaceError(REPEAT if has_row else f"the mapping has no row for a link of the kind {kind}")
    return {target.row.codes[kind]: reference}


SHAPES: dict[str, Callable[[Any, Target], Leaves]] = {
    **dict.fromkeys(("text", "identifier", "trade-reference", "partial"), lambda text, _: {"": text}),
    **dict.fromkeys(("integer", "rate"), lambda number, _: {"": digits(number)}),
    **dict.fromkeys(("code", "party-code"), _code),
    "account": _account,
    "alternate-id": lambda id, _: under("IdTp", _coded(id[0])) | {"Ctry": id[1], "AltrnId": id[2]},
    "cash": _cash,
    "counts": _counts,
    "exchange": _exchange,
    "flag": lambda flag, _: {"": "true" if flag else "false"},
    "instrument": _instrument,
    "link-reference": _link_reference,
    "listing": _listing,
    "moment": _moment,
    "money": _money,
    "name": lambda name, _: {"Nm": name},
    "narrative": lambda text, target: {"": target.fitted(text)},
    "numbered": _numbered,
    "place": _place,
    "price": _price,
    "quantity": _quantity,
}
