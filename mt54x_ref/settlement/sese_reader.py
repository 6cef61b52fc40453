"""A valid sese.023 or sese.025 into the model."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from mt54x_ref.base.errors import ConversionError
from mt54x_ref.fin.formats import BIC
from mt54x_ref.sese.schema import BODIES
from mt54x_ref.sese.tree import BLANKS, Element
from mt54x_ref.sese.values import VALUES, day_of
from mt54x_ref.settlement.losses import NO_ROW, Key, Ledger, Loss
from mt54x_ref.settlement.mapping import GROUPS, Row, next_key, rows_of, store
from mt54x_ref.settlement.model import (
    Amount,
    Chain,
    Confirmation,
    Instruction,
    IssuedCode,
    Place,
    Price,
    Quantity,
    Settlement,
)
from mt54x_ref.settlement.sese_values import COUNTERPARTY, OTHER_ID, market_element, scheme_element


def read_sese(body: Element, header: Element | None, ledger: Ledger) -> Settlement:
    reader = SeseReader(body, ledger)
    model = Instruction if body.name == BODIES["sese.023"] else Confirmation
    values = reader.group("message", model, body, ())
    reader.close()
    if header:
        values |= header_values(header, ledger) | {"created": _creation_time(header, ledger)}
    return model(**values, omitted=tuple(ledger.losses))


def _creation_time(header: Element, ledger: Ledger) -> Any:
    for created in header.find_all("CreDt"):
        # A header of an unknown version was not checked, and a bad date there must not stop the reading.
        if VALUES["date-time"].fits(created.text):
            with suppress(ConversionError):
                ledger.read(("prepared",), "AppHdr/CreDt", created.line)
                return _moment(Source(SeseReader(header, Ledger()), created, Row("", "", "", ""), ()))
    return None


def header_values(header: Element, ledger: Ledger) -> dict[str, Any]:
    values = {}
    for name, side in (("sender", "Fr"), ("receiver", "To")):
        for bic in header.values(f"{side}/FIId/FinInstnId/BICFI"):
            if re.fullmatch(BIC, bic):
                values[name] = bic
    for mark in header.find_all("CpyDplct"):
        values["copy"] = mark.text
        ledger.read(("copy",), "AppHdr/CpyDplct", mark.line)
    for mark in header.find_all("PssblDplct"):
        if _is_true(mark.text):
            reason = "the mark of a possible duplicate is not converted"
            ledger.losses.append(Loss("dropped", "AppHdr/PssblDplct", mark.line, reason))
    return values


def _is_true(text: str) -> bool:
    return text.strip(BLANKS) in ("true", "1")


@dataclass(slots=True)
class Source:
    """The element that a row reads."""

    reader: "SeseReader"
    element: Element
    row: Row
    key: Key
    within: Row | None = None
    """The row whose party, amount, link or lot this is a part of."""

    def take(self, path: str = "") -> str | None:
        """The text at a path below the element, which then counts as carried."""
        leaf = self.element.find(path)
        if leaf is None or leaf.children:
            return None
        self.reader.use(leaf, self.key)
        return leaf.text

    def need(self, path: str = "") -> str:
        text = self.take(path)
        assert text is not None, f"{self.element.path} was checked, and has no {path}"
        return text

    def at(self, path: str) -> "Source | None":
        found = self.element.find(path)
        return Source(self.reader, found, self.row, self.key) if found else None

    @property
    def chosen(self) -> str:
        """The name of the first child, which is the alternative taken in a choice."""
        return self.element.children[0].name if self.element.children else ""

    def shortened(self, reason: str) -> None:
        self.reader.ledger.lose(self.key, "shortened", reason)

    def reads_as(self, path: str, other: str) -> None:
        """The element at the path is carried, but would come back from MT as another."""
        element = self.element.find(path)
        if element and element.name != other:
            reason = f"MT writes {element.name} and {other} alike, and this value reads there as {other}"
            self.reader.ledger.losses.append(Loss("shortened", element.path, element.line, reason))


class SeseReader:
    def __init__(self, body: Element, ledger: Ledger) -> None:
        self.body, self.ledger = body, ledger
        self.used: set[Element] = set()
        self.reasons: dict[Element, str] = {}
        """Why an element that has a row was not read."""
        self.movement = "".join(
            body.values("SttlmTpAndAddtlParams/SctiesMvmntTp") + body.values("TxIdDtls/SctiesMvmntTp")
        )

    def use(self, leaf: Element, key: Key) -> None:
        self.ledger.read(key, leaf.path, leaf.line)
        element: Element | None = leaf
        while element:
            self.used.add(element)
            element = element.parent

    def close(self) -> None:
        """Reports what was not read."""
        for each in self.unused(self.body):
            reason = self.reasons.get(each, NO_ROW)
            self.ledger.losses.append(Loss("dropped", each.path, each.line, reason))

    def unused(self, parent: Element) -> Iterator[Element]:
        """The outermost elements of which nothing was carried."""
        for child in parent.children:
            yield from self.unused(child) if child in self.used else [child]

    def group(
        self, group: str, model: Any, scope: Element, key: Key, within: Row | None = None
    ) -> dict[str, Any]:
        read: dict[str, Any] = {}
        rows = rows_of(group, model)
        for row in rows:
            if row.shape == "chain":
                read[row.model] = self.chain(row)
                continue
            # A party, amount or link starts with its vital rows, and has exactly one of them.
            if group in GROUPS and rows[0].vital and row.vital == bool(read):
                continue
            for element in (found for path in row.paths for found in scope.find_all(path)):
                if row.many or row.attributes[0] not in read:
                    source = Source(self, element, row, next_key(row, read, key), within)
                    value = self.value(row.shape, source)
                    if value is not None:
                        store(row, read, value)
        return read

    def value(self, shape: str, source: Source) -> Any:
        if shape not in GROUPS:
            return _SHAPES[shape](source)
        read = self.group(shape, GROUPS[shape], source.element, source.key, source.row)
        return GROUPS[shape](**read) if read else None

    def chain(self, row: Row) -> Chain:
        def party(path: str, *key: str | int) -> Any:
            element = self.body.find(path)
            return element and self.value("party", Source(self, element, row, (row.model, *key)))

        clients: list[Any] = []
        for path in (*(f"{row.xml}/Pty{position}" for position in range(2, 6)), COUNTERPARTY[row.model]):
            clients += filter(None, [party(path, "clients", len(clients))])
        depository, agent = party(f"{row.xml}/Dpstry", "depository"), party(f"{row.xml}/Pty1", "agent")
        return Chain(depository=depository, agent=agent, clients=tuple(clients))


def _decimal(text: str) -> Decimal:
    number = Decimal(text.strip(BLANKS))
    return number if number else number.copy_abs()


def _code(source: Source | None) -> Any:
    if source is None:
        return None
    issued = source.at("Prtry") or source
    if issued.at("Issr"):
        code = IssuedCode(issued.need("Issr"), issued.need("Id"))
        if source.row.model == "conditions" and code.issuer == "COEX" and code.code in ("PARC", "PARQ"):
            source.reads_as("", "PrtlSttlmInd")
        return code
    word = source.need(source.chosen)
    if "true" in source.row.codes.values():
        word = "true" if _is_true(word) else "false"
    return source.row.mt_word(word)


def _moment(source: Source) -> Any:
    if source.chosen == "DtCd":
        return _code(source.at("DtCd"))
    if inner := source.chosen and source.at(source.chosen):
        return _moment(inner)
    text = source.need().strip(BLANKS)
    if day_of(text) is None or ("T24" in text and text.startswith(date.max.isoformat())):
        raise source.reader.ledger.refusal(source.key, "the year is not one of four digits")
    if "T" not in text:
        if text[10:]:
            source.shortened(f"a date has no time zone, so {text[10:]} was left out")
        return date.fromisoformat(text[:10])
    if re.search(r"\.[0-9]{6}0*[1-9]", text):
        source.shortened("the time was cut to microseconds")
    if "T24" in text:
        source.shortened(f"24:00:00 is written as 00:00:00 of the next day, so the date is not {text[:10]}")
    return datetime.fromisoformat(text.replace("T24", "T00")) + timedelta(days="T24" in text)


def _counts(source: Source) -> tuple[int, int | None]:
    total = source.take("TtlNb/TtlOfLkdInstrs")
    return int(source.need("TtlNb/CurInstrNb" if total else "CurInstrNb")), int(total) if total else None


def _place(source: Source) -> Place | None:
    named: dict[str, Any] = {}
    if market := source.at("MktTpAndId"):
        named = {"kind": _code(market.at("Tp")), "text": market.take("Id/MktIdrCd") or market.take("Id/Desc")}
    elif held := source.at("SfkpgPlcFrmt"):
        named = {
            "kind": held.take(f"{held.chosen}/SfkpgPlcTp") or _code(held.at("Prtry/Tp")),
            "bic": held.take("TpAndId/Id"),
            "text": held.take("Id/Id") or held.take("Prtry/Id"),
            "country": held.take("Ctry"),
            "ledger": held.take("DgtlLdgrId"),
        }
    place = Place(**({"bic": source.take("Id"), "lei": source.take("LEI")} | named))
    for name in ("MktIdrCd", "Desc"):
        source.reads_as(f"MktTpAndId/Id/{name}", market_element(place))
    return None if place == Place() else place


def _listing(source: Source) -> Place:
    return Place(kind="EXCH" if source.chosen == "MktIdrCd" else "OTCO", text=source.need(source.chosen))


def _numbered(source: Source) -> Any:
    if short := source.take("Shrt"):
        return short
    long = source.at("Lng") or source
    number, issuer = long.need("Id"), long.take("Issr")
    if not issuer and VALUES["digits3"].fits(number):
        source.reads_as("Lng", "Shrt")
    return IssuedCode(issuer, number) if issuer else number


def _price(source: Source) -> Price:
    amount = source.element.find("Val/Amt")
    kind = source.take("Tp/ValTp") or (
        "YIEL" if _is_true(source.need("Tp/Yldd")) else "ACTU" if amount else "PRCT"
    )
    value = _decimal(source.need("Val/Amt" if amount else "Val/Rate"))
    return Price(value, kind, amount.attributes["Ccy"] if amount else None)


def _instrument(source: Source) -> tuple[str | None, str | None] | None:
    isin = source.take("ISIN")
    others = (
        Source(source.reader, each, source.row, source.key) for each in source.element.find_all("OthrId")
    )
    lines = [*map(_other_id, others), source.take("Desc")]
    if OTHER_ID.match(lines[-1] or ""):
        source.reads_as("Desc", "OthrId")
    description = "\n".join(filter(None, lines)) or None
    return None if source.row.many and not (isin or description) else (isin, description)


def _other_id(source: Source) -> str | None:
    """As a line of field 35B."""
    element = source.element
    scheme = element.find_all("Tp")[0].children[0]
    line = f"/{scheme.text}/{element.values('Id')[0]}"
    found = OTHER_ID.fullmatch(line)
    if not found or found[1] != scheme.text:
        source.reader.reasons[element] = (
            "field 35B takes it as one line, /scheme/number, of up to 34 characters, "
            "with a scheme of 2 capitals or 4 capitals or digits, and a number of letters, digits and /.-"
        )
        return None
    source.reads_as(f"Tp/{scheme.name}", scheme_element(scheme.text))
    return f"/{source.need(f'Tp/{scheme.name}')}/{source.need('Id')}"


def _quantity(source: Source) -> Quantity:
    if both := source.at("OrgnlAndCurFace"):
        return Quantity(_decimal(both.need("FaceAmt")), "FAMT", _decimal(both.need("AmtsdVal")))
    single = source.at("Qty") or source
    return Quantity(_decimal(single.need(single.chosen)), source.row.mt_word(single.chosen))


def _name(source: Source) -> str:
    lines = [source.need("Nm")]
    if address := source.at("Adr"):
        for line in address.element.find_all("AdrLine"):
            lines.append(Source(source.reader, line, source.row, source.key).need())
        for names in (("StrtNm", "BldgNb"), ("PstCd", "TwnNm"), ("CtrySubDvsn", "Ctry")):
            lines.append(" ".join(filter(None, map(address.take, names))))
        reason = "the address lost its structure, and follows the name as plain lines"
        source.reader.ledger.losses.append(
            Loss("shortened", source.element.path, source.element.line, reason)
        )
    return "\n".join(filter(None, lines))


def _money(source: Source | None) -> Amount | None:
    return Amount(source.element.attributes["Ccy"], _decimal(source.need())) if source else None


def _cash(source: Source) -> tuple[str, Decimal]:
    value = _decimal(source.need("Amt"))
    usual = (source.within or source.row).usual_direction(source.reader.movement)
    reverse = source.take("CdtDbtInd") not in (None, usual)
    return source.element.values("Amt/@Ccy")[0], value.copy_negate() if reverse else value


def _exchange(source: Source) -> tuple[Any, Amount | None]:
    rate = source.need("UnitCcy"), source.need("QtdCcy"), _decimal(source.need("XchgRate"))
    return rate, _money(source.at("RsltgAmt"))


def _link_reference(source: Source) -> tuple[str, str] | None:
    if source.chosen not in source.row.codes.values():
        return None
    return source.row.mt_word(source.chosen), source.need(source.chosen)


_SHAPES: dict[str, Callable[[Source], Any]] = {
    **dict.fromkeys(("text", "identifier", "trade-reference", "narrative", "partial"), Source.take),
    **dict.fromkeys(("code", "party-code"), _code),
    "account": lambda source: (source.take() or source.need("Id"), _code(source.at("Tp"))),
    "alternate-id": lambda source: (_code(source.at("IdTp")), source.need("Ctry"), source.need("AltrnId")),
    "cash": _cash,
    "counts": _counts,
    "exchange": _exchange,
    "flag": lambda source: _is_true(source.need()),
    "instrument": _instrument,
    "integer": lambda source: int(_decimal(source.need())),
    "link-reference": _link_reference,
    "listing": _listing,
    "moment": _moment,
    "money": _money,
    "name": _name,
    "numbered": _numbered,
    "place": _place,
    "price": _price,
    "quantity": _quantity,
    "rate": lambda source: _decimal(source.need()),
}
