"""The places of a message, as rows of a table name them, and which of them the standard demands."""

import re
from dataclasses import dataclass
from functools import cache

from mt54x_ref.explaining.meanings import CHAINS, element_name
from mt54x_ref.markets.content_words import selector_of
from mt54x_ref.markets.placeholders import mirrored
from mt54x_ref.markets.targets import HEADER_FIELDS
from mt54x_ref.sese.schema import Kind, body_kind
from mt54x_ref.standard.glossary import field_name, qualifier_name
from mt54x_ref.standard.kinds import (
    AGAINST_PAYMENT,
    CONFIRMATIONS,
    DELIVERING_CHAIN,
    RECEIVING_CHAIN,
    Syntax,
    counterparty_chain,
    sese_type,
    settled_qualifier,
)
from mt54x_ref.standard.tables import SequenceSpec, structure

_PARTY_ORDER = (*DELIVERING_CHAIN, *RECEIVING_CHAIN, "PSET")
_LAST = 99


@dataclass(frozen=True, slots=True)
class MtPlace:
    """A field in any option, or a whole sequence."""

    sequence: str
    number: str = ""
    qualifiers: tuple[str, ...] = ()
    holders: tuple[str, ...] = ()
    """The parties in whose blocks it stands."""

    @property
    def name(self) -> str:
        if not self.number:
            return "The whole sequence"
        one = (
            qualifier_name(self.number, self.qualifiers[0], self.sequence)
            if len(self.qualifiers) == 1
            else ""
        )
        return one or field_name(self.number)

    @property
    def owner(self) -> "MtPlace | None":
        return MtPlace(self.sequence, "95", self.holders) if len(self.holders) == 1 else None


@dataclass(frozen=True, slots=True)
class XmlPlace:
    path: str

    @property
    def name(self) -> str:
        return element_name(self.path) or self.path.rpartition("/")[2]

    @property
    def owner(self) -> "XmlPlace | None":
        chain, _, rest = self.path.partition("/")
        return XmlPlace(f"{chain}/{rest.partition('/')[0]}") if chain in CHAINS and "/" in rest else None


@dataclass(frozen=True, slots=True)
class HeaderPlace(XmlPlace):
    """The sender or receiver, which has the same path in both syntaxes."""

    @property
    def name(self) -> str:
        return f"{self.path.partition('/')[2].capitalize()} in the header"


Place = MtPlace | XmlPlace


@cache
def place_of(field: str, type: str, syntax: Syntax) -> Place | None:
    """None if the message type has no such field. The field has no placeholders."""
    if field in HEADER_FIELDS:
        return HeaderPlace(field)
    return _mt_place(field, type) if syntax == "mt" else _xml_place(field, type)


def _mt_place(field: str, type: str) -> MtPlace | None:
    selector = selector_of(field)
    spec = structure(type).by_id.get(selector.sequence) if selector else None
    if not selector or not spec or (selector.number and selector.number not in spec.rows):
        return None
    qualifiers = tuple(each for each in selector.qualifiers if each in spec.rows[selector.number].slot_of)
    if selector.qualifiers and not qualifiers:
        return None
    return MtPlace(selector.sequence, selector.number, qualifiers, selector.holding)


def _xml_place(field: str, type: str) -> XmlPlace | None:
    """The element that a reader thinks of as one value: the trade date, and not the `Dt` within its `Dt`."""
    steps = re.sub(r"[\[\]]|/@.*", "", field.partition("|")[0]).split("/")
    if not _body(type).at("/".join(steps)):
        return None
    if steps[0] in CHAINS:
        return XmlPlace("/".join(steps[: 2 if steps[2:3] == ["Id"] else 3]))
    paths = ["/".join(steps[:end]) for end in range(1, len(steps) + 1)]
    # A link holds several values, each with a field of its own in MT.
    within = paths[1:] if steps[0] == "Lnkgs" else paths
    return XmlPlace(next(filter(element_name, within), paths[-1]))


def _body(type: str) -> Kind:
    # Version 12 has every element of 11, which templates are written in.
    return body_kind(sese_type(type), 12)


@cache
def rank(place: Place, type: str) -> tuple[int, ...]:
    """Sorts places as a message has them, with all of a party's block together."""
    if isinstance(place, HeaderPlace):
        return ()
    if isinstance(place, XmlPlace):
        steps = place.path.split("/")
        slots = (_body(type).at("/".join(steps[: end + 1])) for end in range(len(steps)))
        return tuple(slot.position if slot else _LAST for slot in slots)
    spec, ranks = structure(type), []
    for name in spec.path_to(place.sequence):
        ranks.append(spec.ranks[spec.sequences[name]])
        spec = spec.sequences[name]
    if not place.number:
        return tuple(ranks)
    row = spec.rows[place.number]
    if place.sequence == "SETPRTY":
        parties = place.holders or place.qualifiers
        is_one = len(parties) == 1 and parties[0] in _PARTY_ORDER
        ranks.append(_PARTY_ORDER.index(parties[0]) if is_one else _LAST)
    qualifier = list(row.slot_of).index(place.qualifiers[0]) if place.qualifiers else _LAST
    return (*ranks, spec.ranks[row], qualifier)


@cache
def demanded(type: str, syntax: Syntax) -> tuple[Place, ...]:
    """What the standard wants of a message that has no standing instructions and no wallet."""
    places = _demanded_in_mt(type) if syntax == "mt" else _demanded_in_xml(type)
    return tuple(sorted(dict.fromkeys(places), key=lambda place: rank(place, type)))


def _demanded_in_mt(type: str) -> list[Place]:
    # These come from the network's rules, and the others from the table of fields.
    places: list[Place] = [
        MtPlace("SETPRTY", "95", (party,)) for party in (counterparty_chain(type)[0], "PSET")
    ]
    if type in AGAINST_PAYMENT:
        places.append(MtPlace("AMT", "19", (settled_qualifier(type),)))
    if type in CONFIRMATIONS:
        places.append(MtPlace("LINK", "20", ("RELA",)))
    chosen = {(place.sequence, place.number) for place in places if isinstance(place, MtPlace)}

    def add(spec: SequenceSpec) -> None:
        for member, _ in spec.mandatory_places:
            if isinstance(member, SequenceSpec):
                add(member)
        for number, row in spec.rows.items():
            first = (next(iter(slot.options)) for slot in row.slots if slot.mandatory)
            if (spec.id, number) not in chosen:
                places.extend(MtPlace(spec.id, number, (each,) if each else ()) for each in first)

    add(structure(type))
    return places


def _demanded_in_xml(type: str) -> list[Place]:
    names = mirrored(type)
    paths = ["QtyAndAcctDtls/SfkpgAcct", f"{names['parties']}/Dpstry", f"{names['parties']}/Pty1"]
    paths += [names["amount_element"]] * (type in AGAINST_PAYMENT)

    def add(kind: Kind, above: str) -> None:
        for name, slot in kind.slots.items():
            if slot.required and slot.kind.slots and not element_name(above + name):
                add(slot.kind, f"{above}{name}/")
            elif slot.required:
                paths.append(above + name)

    add(_body(type), "")
    return [XmlPlace(path) for path in paths]


def includes_demanded(place: Place, type: str) -> bool:
    """Whether a place that stands for several fields, such as every amount, has a demanded one among them."""
    return isinstance(place, MtPlace) and any(
        isinstance(each, MtPlace)
        and (each.sequence, place.holders) == (place.sequence, ())
        and place.number in ("", each.number)
        and (not place.qualifiers or {*each.qualifiers} <= {*place.qualifiers})
        for each in demanded(type, "mt")
    )


def needed_with(place: Place) -> Place | None:
    """The party that the standard wants as soon as this one is named, so that the chain has no gap."""
    if isinstance(place, XmlPlace):
        found = re.fullmatch(r"(\w+/Pty)([2-5])", place.path)
        return XmlPlace(f"{found[1]}{int(found[2]) - 1}") if found else None
    for chain in (DELIVERING_CHAIN, RECEIVING_CHAIN):
        if place.number == "95" and len(place.qualifiers) == 1 and place.qualifiers[0] in chain[1:-1]:
            return MtPlace("SETPRTY", "95", (chain[chain.index(place.qualifiers[0]) + 1],))
    return None
