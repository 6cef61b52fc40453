"""Where the fields of a valid MT540-547 go in the model.

That is decided for all messages of one structure, so it may depend on tags, qualifiers, code words, their
issuers and the types of linked messages, and on nothing else. Every other value is read `Later`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from operator import methodcaller
from sys import intern
from typing import Any

from mt54x_ref.fin.field import Field
from mt54x_ref.fin.message import Message, Sequence
from mt54x_ref.settlement.losses import NO_ROW, REPEAT, Key, LossKind
from mt54x_ref.settlement.mapping import GROUPS, Row, next_key, rows_of
from mt54x_ref.settlement.model import (
    Amount,
    Chain,
    Confirmation,
    Instruction,
    IssuedCode,
    Lot,
    Place,
    Price,
    Quantity,
)
from mt54x_ref.settlement.mt_readings import Later, Parts, Reading, later, later_all, later_from
from mt54x_ref.settlement.narrative import join_lines
from mt54x_ref.standard.kinds import (
    AGAINST_PAYMENT,
    CONFIRMATIONS,
    INSTRUCTIONS,
    RECEIPTS,
)

Build = Callable[[Parts], Any]
"""Makes a value from the parts of one field."""


def reading_of_settlement(message: Message, type: str) -> Reading:
    reader = MtReader(message, type)
    model = Confirmation if type in CONFIRMATIONS else Instruction
    return reader.close(model, reader.heading() | reader.group("message", model, message.root, (), ()))


@dataclass(slots=True)
class _Source:
    """The fields of one sequence that a row can read."""

    reader: "MtReader"
    sequence: Sequence
    row: Row
    qualifiers: tuple[str, ...]
    key: Key

    def peek(self, tag: str = "", qualifier: str = "") -> list[Field]:
        tag = (tag or self.row.tag).rstrip("a")
        qualifiers = (qualifier,) if qualifier else self.qualifiers
        return [
            field
            for field, its_qualifier in self.reader.unused[self.sequence.path]
            if field.tag.startswith(tag) and (not qualifiers or its_qualifier in qualifiers)
        ]

    def take(self, build: Build, fields: list[Field]) -> Later | None:
        """A value from the first of these fields, which then counts as carried. None if there is none."""
        return self.reader.take(fields[0], self.key, build) if fields else None

    def coded(self, *words: tuple[str | None, str]) -> list[Field]:
        """Those that have one of these codes, each given with its issuer."""
        parts = ((field, field.parts or {}) for field in self.peek())
        return [field for field, its in parts if (its.get("scheme"), its["code"]) in words]


class MtReader:
    def __init__(self, message: Message, type: str) -> None:
        self.message, self.type = message, type
        self.receipt = type in RECEIPTS
        self.function = next(field for field in message.fields if field.tag == "23G")
        self.by_name: dict[str, list[Sequence]] = {}
        self.unused: dict[str, list[tuple[Field, str | None]]] = {}
        """The fields that are left, with their qualifiers, by the path of their sequence."""
        for sequence in message.root.walk():
            self.by_name.setdefault(sequence.name, []).append(sequence)
            self.unused[sequence.path] = [(field, field.qualifier) for field in sequence.fields]
        self._qualifiers = {qualifier for fields in self.unused.values() for _, qualifier in fields}
        self._positions = {field.line: at for at, field in enumerate(message.fields)}
        self._carried: list[tuple[Key, int]] = []
        self._lost: list[tuple[LossKind, int, str]] = []

    def use(self, field: Field, key: Key) -> None:
        self._carried.append((key, self._positions[field.line]))
        self._remove(field)

    def take(self, field: Field, key: Key, build: Build) -> Later:
        self.use(field, key)
        return self.value_in(field, build)

    def value_in(self, field: Field, build: Build) -> Later:
        return later_from(self._positions[field.line], build)

    def lose(self, field: Field, kind: LossKind, reason: str) -> None:
        self._lost.append((kind, self._positions[field.line], reason))
        self._remove(field)

    def _remove(self, field: Field) -> None:
        left = self.unused[field.path.rpartition("/")[0]]
        left[:] = [each for each in left if each[0] is not field]

    def close(self, model: type[Any], values: dict[str, Any]) -> Reading:
        """What was not read is lost."""
        fields = self.message.fields
        rest = sorted((field for left in self.unused.values() for field, _ in left), key=lambda f: f.line)
        reasons = [self._why_left(field) for field in rest]
        for field, reason in zip(rest, reasons, strict=True):
            self.lose(field, "dropped", reason)
        paths = tuple(intern(field.path) for field in fields)
        return Reading(later(model, values), paths, tuple(self._carried), tuple(self._lost))

    def _why_left(self, field: Field) -> str:
        """A link is there for its reference, so its other fields are no repeats of those in another link."""
        carried = (self.message.fields[at] for _, at in self._carried)
        alike = {other.tag for other in carried if _slot(other) == _slot(field)}
        if "/LINK" not in field.path or field.tag[:2] == "20":
            return REPEAT if alike else NO_ROW
        return (
            "it belongs to a reference that is carried alone, or not at all" if field.tag in alike else NO_ROW
        )

    def heading(self) -> dict[str, Any]:
        function, _, subfunction = self.function.value.partition("/")
        values: dict[str, Any] = {
            "movement": "RECE" if self.type in RECEIPTS else "DELI",
            "payment": "APMT" if self.type in AGAINST_PAYMENT else "FREE",
            "function": function,
        }
        if function == "PREA":
            values |= {"function": "NEWM", "hold": True}
        if subfunction:
            values |= {"reconciliation_only": True} if subfunction == "RECO" else {"copy": subfunction}
        for name in ("function", "copy"):
            self.use(self.function, (name,))
        return values

    def group(
        self, group: str, model: Any, scope: Sequence, qualifiers: tuple[str, ...], key: Key
    ) -> dict[str, Any]:
        read: dict[str, Any] = {}
        for row in rows_of(group, model):
            if row.shape == "chain":
                read[row.model] = self.chain(row)
            elif row.shape == "lot":
                for sequence in self.by_name.get(row.sequence, ()):
                    if lot := self.group("lot", Lot, sequence, (), next_key(row, read, key)):
                        read.setdefault(row.model, []).append(later(Lot, lot))
            elif not row.in_mt_heading and not (
                row.qualifiers and self._qualifiers.isdisjoint(row.qualifiers)
            ):
                for sequence in self.by_name.get(row.sequence, ()) if row.sequence else [scope]:
                    if row.model == "previous_reference" and self.links_an_instruction(sequence):
                        continue
                    self.row(_Source(self, sequence, row, row.qualifiers or qualifiers, key), read)
        return {name: later_all(value) if isinstance(value, list) else value for name, value in read.items()}

    def links_an_instruction(self, link: Sequence) -> bool:
        """A confirmation may repeat its instruction's link to another one. That PREV is no earlier part."""
        marks = {":LINK//" + mark for mark in ("AFTE", "BEFO", "WITH", *INSTRUCTIONS)}
        return self.function.value.startswith("NEWM") and any(field.value in marks for field in link.fields)

    def row(self, source: _Source, read: dict[str, Any]) -> None:
        row, around = source.row, source.key
        while (row.many or row.attributes[0] not in read) and source.peek():
            source.key = next_key(row, read, around)
            values = self.values(source, row.shape)
            if not any(values):
                return
            if row.many:
                read.setdefault(row.model, []).append(later_all(values) if values[1:] else values[0])
            else:
                read.update(zip(row.attributes, values, strict=True))

    def values(self, source: _Source, shape: str) -> list[Any]:
        """One for each of the row's attributes."""
        if shape in GROUPS:
            read = self.group(shape, GROUPS[shape], source.sequence, source.qualifiers, source.key)
            return [later(GROUPS[shape], read | ({"role": source.row.role} if source.row.role else {}))]
        if shape in _IN_SEVERAL_FIELDS:
            return _IN_SEVERAL_FIELDS[shape](source)
        field, builds = source.peek()[0], _IN_ONE_FIELD[shape]
        self.use(field, source.key)
        if builds[0] is _last_part and (scheme := (field.parts or {}).get("scheme")):
            self.lose(field, "shortened", f"the scheme {scheme} is not carried")
        return [self.value_in(field, build) for build in builds]

    def chain(self, row: Row) -> Later | Chain:
        def party(qualifier: str, *key: str | int) -> Any:
            for sequence in self.by_name.get("SETPRTY", ()) if qualifier in self._qualifiers else ():
                source = _Source(self, sequence, row, (qualifier,), (row.model, *key))
                if source.peek():
                    return self.values(source, "party")[0]
            return None

        clients: list[Later] = []
        for qualifier in row.qualifiers[1:]:
            clients += filter(None, [party(qualifier, "clients", len(clients))])
        is_counterparty = row.is_counterparty("RECE" if self.receipt else "DELI")
        depository = party("PSET", "depository") if is_counterparty else None
        agent = party(row.qualifiers[0], "agent")
        if not (depository or agent or clients):
            return Chain()
        return later(Chain, {"depository": depository, "agent": agent, "clients": later_all(clients)})


def _slot(field: Field) -> tuple[str, str, str | None]:
    return field.path.rpartition("/")[0].rstrip("[]0123456789"), field.tag[:2], field.qualifier


@cache
def part(name: str) -> Build:
    """None where a field leaves it out."""
    return methodcaller("get", name)


def code_of(parts: Parts) -> Any:
    """The code among a field's parts, with its issuer if it has one."""
    return IssuedCode(parts["scheme"], parts["code"]) if "scheme" in parts else parts.get("code")


def moment_of(parts: Parts) -> Any:
    if "time" not in parts:
        return parts.get("date") or code_of(parts)
    return datetime.fromisoformat(f"{parts['date']}T{parts['time']}{parts.get('utc_offset', '')}")


def narrative_of(parts: Parts) -> str:
    return join_lines(parts["lines"])


def _last_part(parts: Parts) -> Any:
    return next(reversed(parts.values()))


def _money(parts: Parts) -> Amount:
    return Amount(parts["currency"], parts["amount"])


def _exchange_rate(parts: Parts) -> tuple[Any, ...]:
    return parts["first_currency"], parts["second_currency"], parts["rate"]


def _description(parts: Parts) -> str | None:
    return join_lines(parts["description"]) if "description" in parts else None


def _numbered(parts: Parts) -> Any:
    text = parts.get("number") or parts["text"]
    return IssuedCode(parts["scheme"], text) if "scheme" in parts else text


_IN_ONE_FIELD: dict[str, tuple[Build, ...]] = {
    **dict.fromkeys(("text", "identifier", "trade-reference", "integer", "rate"), (_last_part,)),
    "account": (part("account"), code_of),
    "alternate-id": (lambda parts: (code_of(parts), parts["country"], parts["identifier"]),),
    "cash": (part("currency"), part("amount")),
    "code": (code_of,),
    "flag": (lambda parts: parts["code"] == "Y",),
    "instrument": (part("isin"), _description),
    "link-reference": (part("qualifier"), part("reference")),
    "moment": (moment_of,),
    "money": (_money,),
    "name": (lambda parts: "\n".join(parts["lines"]),),
    "narrative": (narrative_of,),
    "numbered": (_numbered,),
    "party-code": (lambda parts: IssuedCode(parts["scheme"], parts["identifier"]),),
    "price": (lambda parts: Price(parts["price"], parts["code"], parts.get("currency")),),
}


def _partial(source: _Source) -> list[Any]:
    fields = source.coded((None, "PART"), (None, "NPAR"), ("COEX", "PARC"), ("COEX", "PARQ"))
    return [source.take(part("code"), fields)]


def _counts(source: _Source) -> list[Any]:
    return [source.take(part("count"), source.peek(qualifier=each)) for each in source.qualifiers]


def _place(source: _Source) -> list[Any]:
    values = {"lei": source.take(part("lei"), source.peek("94L"))}
    for field in source.peek()[:1]:
        values["kind"] = source.take(code_of, [field])
        for name in ("bic", "text", "country", "ledger"):
            values[name] = source.reader.value_in(field, part(name))
    return [later(Place, values)]


def _quantity(source: _Source) -> list[Any]:
    amortised = source.coded((None, "AMOR"))
    main = next((field for field in source.peek() if field not in amortised), None) or amortised[0]
    kind, number = (main.parts or {})["code"], part("quantity")
    value = source.take(number, [main])
    beside = source.take(number, amortised) if kind == "FAMT" else None
    return [later(Quantity, {"value": value, "kind": kind, "amortised": beside})]


def _exchange(source: _Source) -> list[Any]:
    rate = source.take(_exchange_rate, source.peek())
    return [rate, source.take(_money, source.peek("19A", "RESU"))]


_IN_SEVERAL_FIELDS: dict[str, Callable[[_Source], list[Any]]] = {
    "counts": _counts,
    "exchange": _exchange,
    "listing": _place,
    "partial": _partial,
    "place": _place,
    "quantity": _quantity,
}
