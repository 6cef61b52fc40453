"""The tables of elements, compiled for one message and version when it is first met."""

import re
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.resources import load_table
from mt54x_ref.sese.values import VALUES, Value

ISO_PREFIX = "urn:iso:std:iso:20022:tech:xsd:"
HEADER = "head.001"

_ENTRY = re.compile(r"(?P<name>\w+)(?P<count>[?*+]|\{\d+\})?:(?P<kind>.+)")
_MOST = {None: 1, "?": 1, "*": None, "+": None}


@dataclass(frozen=True, slots=True)
class Definition:
    """A message definition. data/messages.toml explains the attributes."""

    root: str
    group: str
    elements: str
    versions: list[int]
    body: str = ""
    generations: list[int] | None = None
    like: str = ""
    unproved: list[int] = field(default_factory=list)


DEFINITIONS = {type: Definition(**entry) for type, entry in load_table("sese/data/messages.toml").items()}
BODIES = {type: definition.body for type, definition in DEFINITIONS.items() if definition.body}


@dataclass(frozen=True, slots=True)
class Slot:
    """An element that its parent can have."""

    kind: "Kind"
    position: int
    required: bool
    most: int | None


@dataclass(frozen=True, slots=True, eq=False)
class Kind:
    """What an element holds: other elements, a code, a value, or an element that others define."""

    name: str
    slots: dict[str, Slot] = field(default_factory=dict)
    required: tuple[str, ...] = ()
    choice: bool = False
    may_be_empty: bool = False
    """Of a choice."""
    codes: tuple[str, ...] = ()
    value: Value | None = None
    foreign: bool = False
    foreign_namespace: str | None = None

    def at(self, path: str) -> Slot | None:
        """The slot at a path below this kind. Steps may be numbered: `Lnkgs[2]/Ref`."""
        return _slot_at(self, path)

    def fits(self, text: str) -> bool:
        return bool(self.value.fits(text)) if self.value else text in self.codes

    @property
    def wants(self) -> str:
        if self.foreign:
            return f"one element of {self.foreign_namespace or 'any namespace'}"
        return self.value.wants if self.value else f"one of {' '.join(self.codes)}"


@lru_cache(maxsize=4096)
def _slot_at(kind: Kind, path: str) -> Slot | None:
    slot = None
    for step in path.split("/"):
        slot = kind.slots.get(step.partition("[")[0])
        if slot is None:
            return None
        kind = slot.kind
    return slot


def namespace(type: str, version: int) -> str:
    return f"{ISO_PREFIX}{type}.001.{version:02}"


def usual_version(type: str) -> int:
    """The one that is written unless another is asked for: that of T2S."""
    return DEFINITIONS[type].versions[0]


def body_kind(type: str, version: int) -> Kind:
    """What the body of a message holds, or the `AppHdr` of a header."""
    definition = DEFINITIONS.get(type)
    if definition is None:
        raise Mt54xError(f"{type!r} is not an ISO 20022 type; use {' or '.join(BODIES)}")
    versions = definition.versions
    if version not in versions:
        known = f"{min(versions)} to {max(versions)}"
        raise Mt54xError(f"version {version!r} of {type} cannot be written; use one of {known}")
    generation = (definition.generations or versions)[versions.index(version)]
    message = (definition.like or type).partition(".")[2]
    return _kind(definition.group, definition.elements, message, generation)


@cache
def _table(name: str) -> dict[str, Any]:
    return load_table(f"sese/data/{name}.toml")


@cache
def _kind(name: str, file: str, message: str, generation: int) -> Kind:
    entry_name, _, code_list = name.partition(":")

    def listed(section: str) -> list[str]:
        text = _table(file)[section].get(entry_name) or _table("elements")[section].get(entry_name, "")
        marked = (word.split("@") for word in text.replace(":LIST", f":{code_list}").split())
        return [word for word, *marks in marked if all(_applies(mark, message, generation) for mark in marks)]

    if name in VALUES:
        return Kind(name, value=VALUES[name])
    if codes := listed("codes"):
        return Kind(name, codes=tuple(codes))
    words = listed("group")
    if words[0] == "any-element":
        return Kind(name, foreign=True, foreign_namespace=next(iter(words[1:]), None))
    choice = words[0] in ("one-of", "one-or-none-of")
    slots = {}
    for position, word in enumerate(words[choice:]):
        entry = _ENTRY.fullmatch(word)
        assert entry, f"{file}.toml: {name} has the malformed entry {word}"
        count = entry["count"]
        most = _MOST[count] if count in _MOST else int(count[1:-1])
        kind = _kind(entry["kind"], file, message, generation)
        slots[entry["name"]] = Slot(kind, position, count in (None, "+") and not choice, most)
    required = tuple(child for child, slot in slots.items() if slot.required)
    return Kind(name, slots, required, choice, may_be_empty=words[0] == "one-or-none-of")


def _applies(mark: str, message: str, generation: int) -> bool:
    if mark.startswith("0"):
        return mark == message
    first, is_range, last = mark.partition("-")
    return int(first or 0) <= generation <= int(last or generation) if is_range else generation == int(mark)
