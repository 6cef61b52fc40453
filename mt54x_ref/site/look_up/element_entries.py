"""What the look-up says of XML elements."""

import re
from collections.abc import Iterator

from mt54x_ref.base.english import either
from mt54x_ref.base.resources import load_table
from mt54x_ref.explaining.meanings import element_name
from mt54x_ref.sese.schema import DEFINITIONS, Kind, body_kind, usual_version
from mt54x_ref.site import addresses
from mt54x_ref.site.look_up.entry import Entry, Rank
from mt54x_ref.site.look_up.readings import ELEMENT
from mt54x_ref.site.pages.elements import XML_DEPTH
from mt54x_ref.site.twins import twins
from mt54x_ref.standard.explanations import explained_qualifiers
from mt54x_ref.standard.kinds import FOLLOW_UP_TYPES, SESE_TYPES

_ABBREVIATIONS: dict[str, str] = load_table("site/data/abbreviations.toml")["words"]


def element_entries() -> Iterator[Entry]:
    """The pages' rows, and the first place of each name that lies deeper or in another version."""
    paths: set[str] = set()
    names: set[str] = set()
    for type in (*SESE_TYPES, *FOLLOW_UP_TYPES):
        shown = usual_version(type)
        for version in dict.fromkeys([shown, *DEFINITIONS[type].versions]):
            for path, kind in walk(body_kind(type, version), ""):
                steps = path.split("/")
                is_row = version == shown and len(steps) <= XML_DEPTH
                if path not in paths and (is_row or steps[-1] not in names):
                    paths.add(path)
                    names.add(steps[-1])
                    yield _entry(path, kind, type)


def element_address(type: str, path: str) -> str:
    row = "/".join(path.split("/")[:XML_DEPTH])
    anchor = row if body_kind(type, usual_version(type)).at(row) else "versions"
    return f"{addresses.message_type(type)}#{anchor}"


def walk(kind: Kind, above: str) -> Iterator[tuple[str, Kind]]:
    for name, slot in kind.slots.items():
        yield above + name, slot.kind
        yield from walk(slot.kind, f"{above}{name}/")


def _spelt_out(name: str) -> str:
    words = re.findall(r"[A-Z][a-z]+|[A-Z]+(?![a-z])|\d+", name)
    text = " ".join(_ABBREVIATIONS.get(word, word if word.isupper() else word.lower()) for word in words)
    return text[0].upper() + text[1:]


def _entry(path: str, kind: Kind, type: str) -> Entry:
    steps = path.split("/")
    mapped = element_name(path, type)
    content = f"Holds {(' or ' if kind.choice else ', ').join(kind.slots) or kind.wants}."
    return Entry(
        f"{path}: {_spelt_out(steps[-1])}",
        f"Element of {type}",
        " ".join(filter(None, [_in_mt(path) or (mapped and f"{mapped}."), content])),
        element_address(type, path),
        [ELEMENT + "/".join(steps[start:]) for start in range(len(steps))],
        rank=Rank.ELEMENT,
        weight=bool(mapped) - 2 * len(steps) - 100 * (type in FOLLOW_UP_TYPES),
    )


def _in_mt(path: str) -> str:
    fields = dict.fromkeys((twin.number, twin.qualifier) for twin in twins() if twin.path == path)
    if not fields:
        return ""
    (number, qualifier), *others = fields
    explanation = None if others else explained_qualifiers(number).get(qualifier)
    labels = either(f"{number}a::{qualifier}" for number, qualifier in fields)
    return f"In MT it is {labels}." + (f" {explanation.means}" if explanation else "")
