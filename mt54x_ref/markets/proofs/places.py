"""Where a rule's `field` can stand in a message of one type, and whether the standard demands it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from mt54x_ref.fin.selector import Selector
from mt54x_ref.markets.placeholders import mirrored
from mt54x_ref.markets.proofs import contents
from mt54x_ref.markets.proofs.contents import GROUP, Content
from mt54x_ref.markets.targets import HEADER_FIELDS, HeaderBic, Target, XmlPath
from mt54x_ref.standard.codes import code_list
from mt54x_ref.standard.kinds import AGAINST_PAYMENT, CONFIRMATIONS, Syntax, sese_type, settled_qualifier
from mt54x_ref.standard.tables import SequenceSpec, Slot, structure

if TYPE_CHECKING:
    from mt54x_ref.sese.schema import Kind

# The network takes each of their parties and amounts once in a message (E84, E87).
_KEYED_ONCE = ("SETPRTY", "CSHPRTY", "AMT")


@dataclass(frozen=True, eq=False)
class Place:
    """A field in one option and with one qualifier; a sequence; an element; or a BIC of the header."""

    path: str
    """Such as `SETDET/SETPRTY/95P::PSET` or `TradDtls/TradDt/Dt/Dt`."""
    content: Content
    is_single: bool = False
    """A message has it at most once."""
    choices: tuple[tuple[str, str], ...] = ()
    """Each choice that a message makes once, and what it has to be for this place."""
    sequence: str = ""
    tag: str = ""
    qualifier: str = ""

    def excludes(self, other: "Place") -> bool:
        theirs = dict(other.choices)
        return any(theirs.get(choice, made) != made for choice, made in self.choices)

    def is_within(self, other: "Place") -> bool:
        return self.path.startswith(f"{other.path}/")


@lru_cache(maxsize=4_000)
def places_of(target: Target, type: str, syntax: Syntax) -> tuple[Place, ...]:
    if isinstance(target, HeaderBic):
        return (_header_place(target, syntax),)
    if isinstance(target, XmlPath):
        return tuple(place for path in target.paths for place in element_places(path, type))
    spec = structure(type).by_id.get(target.sequence)
    if not spec or (target.holding and not any(holders(target, type))):
        return ()
    if not target.number:
        return (_sequence_place(spec.id, type),)
    return tuple(place for place in field_places(spec.id, type) if target.takes(place.tag, place.qualifier))


def holders(target: Selector, type: str) -> Iterator[Place]:
    """The fields by which `SETPRTY[BUYR]` knows its block."""
    return (place for place in field_places(target.sequence, type) if place.qualifier in target.holding)


@cache
def _header_place(target: HeaderBic, syntax: Syntax) -> Place:
    name = next(name for name, each in HEADER_FIELDS.items() if each == target)
    return Place(name, contents.header_content(syntax), is_single=True)


@cache
def _sequence_place(sequence: str, type: str) -> Place:
    return Place("/".join(structure(type).path_to(sequence)), GROUP, sequence=sequence)


@cache
def field_places(sequence: str, type: str) -> tuple[Place, ...]:
    spec, places = structure(type).by_id[sequence], []
    for row in spec.rows.values():
        for number, slot in enumerate(row.slots):
            for qualifier, options in slot.options.items():
                is_keyed = slot.mandatory and sequence in _KEYED_ONCE
                is_single = qualifier not in slot.repeatable and (is_keyed or not spec.repeatable)
                choice = f"{sequence}/{row.number}/{qualifier if is_keyed else number}"
                for tag in (row.number + option for option in options):
                    name = f"{tag}::{qualifier}" if qualifier else tag
                    codes = code_list(type, sequence, tag, qualifier)
                    content = contents.field_content(type, tag, qualifier, codes)
                    path = f"{_sequence_place(sequence, type).path}/{name}"
                    choices = ((choice, name),) if is_single else ()
                    places.append(Place(path, content, is_single, choices, sequence, tag, qualifier))
    return tuple(places)


def bodies(type: str) -> dict[int, "Kind"]:
    """By version, the usual one first."""
    from mt54x_ref.sese.schema import DEFINITIONS, body_kind  # Not needed for MT profiles.

    return {version: body_kind(sese_type(type), version) for version in DEFINITIONS[sese_type(type)].versions}


@cache
def element_places(path: str, type: str) -> tuple[Place, ...]:
    """One for each content that the element has in some version."""
    element, _, attribute = path.partition("/@")
    found: dict[Content, list[tuple[bool, set[tuple[str, str]]]]] = {}
    for kind in bodies(type).values():
        if not kind.at(element):
            continue
        is_single, choices, steps = True, set(), element.split("/")
        for at, step in enumerate(steps):
            if kind.choice and is_single:
                choices.add(("/".join(steps[:at]), step))
            is_single &= kind.slots[step].most == 1
            kind = kind.slots[step].kind
        fixed = {"SctiesMvmntTp": "movement", "Pmt": "payment"}.get(steps[-1]) if len(steps) == 2 else None
        if attribute and not (kind.value and kind.value.currency):
            continue
        if attribute and kind.value:
            content = contents.value_content(kind.value.currency)
        elif fixed:  # These two are what gives the message its type.
            content = contents.code_content((mirrored(type)[fixed],))
        else:
            content = contents.element_content(kind, steps[-1])
        found.setdefault(content, []).append((is_single, choices))
    everywhere = [each for versions in found.values() for each in versions]
    is_single = all(single for single, _ in everywhere)
    common = tuple(sorted(set.intersection(*(made for _, made in everywhere)))) if everywhere else ()
    return tuple(Place(path, content, is_single, common) for content in found)


@lru_cache(maxsize=4_000)
def is_demanded(target: Target, type: str, syntax: Syntax, *, in_scope: bool = False) -> bool:
    """Whether every valid message has the field; with `in_scope`, every one that has what is in brackets."""
    if isinstance(target, HeaderBic):
        return in_scope and syntax == "mt"
    if isinstance(target, XmlPath):
        scope = target.scope if in_scope else ""
        paths = {path.partition("/@")[0] for path in target.paths}
        amount = mirrored(type)["amount_element"] if type in AGAINST_PAYMENT else ""
        starts = [(body, start) for body in bodies(type).values() for start in [scope] if body.at(start)]
        if starts and all(_always(body.at(start).kind, start, paths) for body, start in starts):  # type: ignore[union-attr]
            return True
        return all(
            _always(body, "", paths) or bool(amount and _always(body.slots[amount].kind, amount, paths))
            for body in bodies(type).values()
        )
    spec = structure(type).by_id.get(target.sequence)
    return bool(spec and _is_demanded_field(target, spec, type, in_scope))


def _always(kind: "Kind", path: str, wanted: set[str]) -> bool:
    if path in wanted:
        return True
    if path and not any(each.startswith(f"{path}/") for each in wanted):
        return False
    names = kind.slots if kind.choice else kind.required
    below = [_always(kind.slots[name].kind, f"{path}/{name}".lstrip("/"), wanted) for name in names]
    return all(below) and not kind.may_be_empty if kind.choice else any(below)


def _is_demanded_field(target: Selector, spec: SequenceSpec, type: str, in_scope: bool) -> bool:
    if target.holding and not in_scope:
        return False
    if not target.number:
        return bool(target.holding) or spec.mandatory
    row = spec.rows.get(target.number)
    if not row:
        return False

    def takes_all(slot: Slot, among: tuple[str, ...] = ()) -> bool:
        options = [(name, letter) for name in among or slot.options for letter in slot.options.get(name, "")]
        return bool(options) and all(target.takes(row.number + letter, name) for name, letter in options)

    by_network = {"AMT": settled_qualifier(type)} if type in AGAINST_PAYMENT else {}
    by_network |= {"LINK": "RELA"} if type in CONFIRMATIONS else {}
    for slot in (slot for slot in row.slots if slot.mandatory):
        if target.holding and {*target.holding} <= slot.options.keys() and takes_all(slot, target.holding):
            return True
        if (spec.mandatory or target.holding) and takes_all(slot):
            return True
        if not target.holding and spec.id in by_network and takes_all(slot, (by_network[spec.id],)):
            return True
    return False
