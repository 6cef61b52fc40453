"""A field or an element, as a sentence names it: `the safekeeping account (SAFE) of the buyer`."""

import re
from functools import cache, lru_cache

from mt54x_ref.base.english import either
from mt54x_ref.fin.selector import Selector
from mt54x_ref.markets.content_words import in_a_sentence, selector_of
from mt54x_ref.markets.targets import HEADER_FIELDS
from mt54x_ref.standard.glossary import element_words, field_name, qualifier_name
from mt54x_ref.standard.kinds import TYPES
from mt54x_ref.standard.tables import SequenceSpec, structure

_MOST_NAMED = 2
_SINGLE_FIELDS = {("GENL", "23"), ("TRADDET", "35")}
_PARTY = re.compile(r"(Dlvrg|Rcvg)SttlmPties/(?:Dpstry|Pty([1-5]))(?:/(.*))?")
_SIDES = {"Dlvrg": "delivering", "Rcvg": "receiving"}
_PARTY_PARTS = {
    "Id/AnyBIC": "BIC",
    "Id/Ctry": "country",
    "Id/PrtryId/Id": "proprietary code",
    "SfkpgAcct": "account",
    "SfkpgAcct/Id": "account",
}
# Such names cannot follow "the" by themselves.
_NO_NOUN = re.compile(r"\b(is|has|how|who|when|whether|more|eligible|opens|another|wanted|days)\b|[^su]s$")
_NOUN_OF_INDICATOR = re.compile(r"\b(type|condition|status)\b")


@lru_cache(maxsize=4_096)
def subject_of(field: str, *, brief: bool = False) -> str:
    """Of one message type. `brief` leaves out the path of an element that has a name.

    >>> subject_of("SETPRTY[BUYR]/97a::SAFE")
    'the safekeeping account (SAFE) of the buyer'
    >>> subject_of("RcvgSttlmPties/[Pty2]/Id/AnyBIC", brief=True)
    'the BIC of receiving party 2'
    """
    if field in HEADER_FIELDS:
        return f"the header's {field.partition('/')[2]}"
    selector = selector_of(field)
    return _of_field(selector) if selector else _of_elements(field, brief)


def _of_elements(field: str, brief: bool) -> str:
    named = re.sub(r"[\[\]]", "", field).split("|")
    paths = [path for path in named if not path.startswith(tuple(f"{each}/" for each in named))]
    parties = [party for path in paths if (party := _PARTY.fullmatch(path))]
    parts = [_PARTY_PARTS.get(party[3], "") for party in parties]
    if len(parties) == len(paths) and len({party.group(1, 2) for party in parties}) == 1:
        side, level = _SIDES[parties[0][1]], parties[0][2]
        owner = f"{side} party {level}" if level else f"the {side} depository"
        name = f"the {either(parts)} of {owner}" if all(parts) else "" if parties[0][3] else owner
    else:
        # Alternatives are mostly one value in several forms, and the first is the usual one.
        is_one_value = len({tuple(path.split("/")[:2]) for path in paths}) == 1
        words = element_words(paths[0]) if is_one_value else ""
        name = words and f"the {in_a_sentence(words)}"
    if not name:
        return either(paths) or "this"
    return name if brief else f"{name} ({either(paths)})"


def _of_field(selector: Selector) -> str:
    sequence, number, qualifiers = selector.sequence, selector.number, selector.qualifiers
    names = [in_a_sentence(qualifier_name(number, each, sequence)) for each in qualifiers]
    if not number:
        name = _of_sequence(sequence)
    elif (sequence, number) in _SINGLE_FIELDS:
        name = f"the {in_a_sentence(field_name(number))} ({number}{selector.option})"
    elif qualifiers and all(names) and len(names) <= _MOST_NAMED:
        name = either(_of_qualifier(number, *each) for each in zip(qualifiers, names, strict=True))
        name += f" in option {selector.option}" * is_one_option_of_several(selector)
        if sequence == "SETPRTY" and not selector.holding and number != "95" and "party" not in name:
            name += " of any party"
    else:
        what = f"with the qualifier {either(qualifiers)}" if qualifiers else f"({field_name(number).lower()})"
        name = f"a field {number}{selector.option} {what} in {_of_sequence(sequence)}"
    owners = [qualifier_name("95", each) for each in selector.holding]
    if len(owners) == 1 and owners[0]:
        return f"{name} of the {in_a_sentence(owners[0])}"
    return f"{name} in the block of {either(selector.holding)}" if owners else name


def _specs(sequence: str) -> list[SequenceSpec]:
    return [spec for type in TYPES if (spec := structure(type).by_id.get(sequence))]


def _of_sequence(sequence: str) -> str:
    titles = (f" ({spec.title.lower()})" for spec in _specs(sequence))
    return f"the sequence {sequence}{next(titles, '')}"


def _of_qualifier(number: str, qualifier: str, name: str) -> str:
    if number == "22" and not _NOUN_OF_INDICATOR.search(name):
        return f"the indicator {qualifier} ({name})"
    if _NO_NOUN.search(name):
        return f"the {'narrative' if number == '70' else 'field'} {qualifier} ({name})"
    return f"the {name} ({qualifier})"


@cache
def is_one_option_of_several(selector: Selector) -> bool:
    rows = [spec.rows[selector.number] for spec in _specs(selector.sequence) if selector.number in spec.rows]
    wanted = selector.qualifiers
    slots = (
        (each, slot) for row in rows for each, slot in row.slot_of.items() if not wanted or each in wanted
    )
    return selector.option != "a" and any(len(slot.options[each]) > 1 for each, slot in slots)


def in_any_option(field: str) -> str:
    """For a sentence whose patterns say which option is meant."""
    selector = selector_of(field)
    is_narrow = selector and is_one_option_of_several(selector)
    return re.sub("(?<=/[0-9]{2})[A-Z]", "a", field) if is_narrow else field
