"""The structure of each message type in each release, compiled once from its table."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

from mt54x_ref.base.resources import load_table
from mt54x_ref.standard.kinds import KINDS, types_in
from mt54x_ref.standard.releases import span


@dataclass(frozen=True, eq=False)
class Slot:
    """A place for one field, which takes one of the slot's qualifiers."""

    options: dict[str, str]
    """The option letters of each qualifier. A field without qualifiers has the key `""`."""
    mandatory: bool
    repeatable: frozenset[str]
    """The qualifiers that may recur."""


@dataclass(frozen=True, eq=False)
class Row:
    """A field of a sequence, such as 95a."""

    number: str
    slots: tuple[Slot, ...]
    open: bool = False
    """Its qualifiers were not all seen, so another one may be right."""

    @cached_property
    def slot_of(self) -> dict[str, Slot]:
        return {qualifier: slot for slot in self.slots for qualifier in slot.options}

    @cached_property
    def options(self) -> str:
        return "".join(
            sorted({letter for slot in self.slots for word in slot.options.values() for letter in word})
        )

    @property
    def mandatory(self) -> bool:
        return any(slot.mandatory for slot in self.slots)

    @property
    def repeatable(self) -> bool:
        return len(self.slots) > 1 or bool(self.slots[0].repeatable)

    def tag(self, qualifier: str | None = None) -> str:
        """`20C` where there is one option, `95a` where there are several."""
        options = self.options if qualifier is None else self.slot_of[qualifier].options[qualifier]
        return self.number + (options if len(options) == 1 else "a")


@dataclass(frozen=True, eq=False)
class SequenceSpec:
    """A sequence as the standard defines it. The root, block 4 itself, has no name."""

    id: str
    """Unique in its message type. It is the name, unless another sequence has that name too."""
    name: str
    """What follows its 16R."""
    letter: str
    title: str
    mandatory: bool
    repeatable: bool
    members: "tuple[Member, ...]"
    ordered: bool = True
    """False where the table cannot state the order of its members."""

    @cached_property
    def rows(self) -> dict[str, Row]:
        """By tag number. Where a number has two places, as 70 has in a penalty, this joins their rows."""
        rows: dict[str, Row] = {}
        for row in self.placed_rows:
            earlier = rows.get(row.number)
            rows[row.number] = replace(row, slots=earlier.slots + row.slots) if earlier else row
        return rows

    @cached_property
    def placed_rows(self) -> list[Row]:
        return [member for member in self.members if isinstance(member, Row)]

    def row_for(self, tag: str) -> Row | None:
        """The member that a field belongs to. The option decides between two of one number."""
        rows = [row for row in self.placed_rows if row.number == tag[:2]]
        return max(rows, key=lambda row: tag[2:] in row.options, default=None)

    @cached_property
    def sequences(self) -> "dict[str, SequenceSpec]":
        """Its direct subsequences, by name."""
        return {member.name: member for member in self.members if isinstance(member, SequenceSpec)}

    @cached_property
    def ranks(self) -> "dict[Member, int]":
        return {member: rank for rank, member in enumerate(self.members)}

    @cached_property
    def mandatory_places(self) -> "list[tuple[Member, Slot | SequenceSpec]]":
        """Each slot or subsequence that must be filled, with the member that it belongs to."""
        places: list[tuple[Member, Slot | SequenceSpec]] = []
        for member in self.members:
            if isinstance(member, Row):
                places += [(member, slot) for slot in member.slots if slot.mandatory]
            elif member.mandatory:
                places.append((member, member))
        return places

    def slot_for(self, tag: str, qualifier: str) -> Slot | None:
        row = self.rows.get(tag[:2])
        return (row.slot_of.get("") or row.slot_of.get(qualifier)) if row else None

    def may_have(self, tag: str, qualifier: str) -> bool:
        """Whether a field that has no slot may still be right, in one that was not seen."""
        row = self.rows.get(tag[:2])
        return bool(row and row.open and len(qualifier) == 4 and tag[2:] and tag[2:] in row.options)

    @cached_property
    def by_id(self) -> "dict[str, SequenceSpec]":
        """This sequence and all below it."""
        return {spec.id: spec for spec in self.walk()}

    def path_to(self, id: str) -> tuple[str, ...]:
        """The names of the sequences from below this one down to the one with this id."""
        outer = next((spec for spec in self.sequences.values() if id in spec.by_id), None)
        return (outer.name, *outer.path_to(id)) if outer else ()

    def walk(self) -> "Iterator[SequenceSpec]":
        yield self
        for sequence in self.sequences.values():
            yield from sequence.walk()


Member = Row | SequenceSpec


Table = dict[str, Any]


@cache
def _table(name: str) -> Table:
    return load_table(f"standard/data/structures/{name}.toml")


@cache
def structure(type: str, release: int | None = None) -> SequenceSpec:
    """The root sequence of a message type. Without a release, it has all that is in force or announced."""
    return compile_sequence(_table(KINDS[type].structure), "", type, release)


@cache
def new_in(type: str, release: int) -> frozenset[tuple[str, str]]:
    """The tag number and qualifier of each field that a release adds somewhere, or gives a new option.

    A new sequence is there as 16 with its name, which stands for its fields too.

    >>> ("16", "DIGPAYSETT") in new_in("541", 2026), ("16", "GENL") in new_in("541", 2026)
    (True, False)
    """
    before = structure(type, release - 1)
    added = {*_places(structure(type, release))} - {*_places(before)}
    return frozenset((tag[:2], qualifier) for id, tag, qualifier in added if id in before.by_id)


def _places(root: SequenceSpec) -> Iterator[tuple[str, str, str]]:
    for spec in root.walk():
        yield from ((spec.id, "16R", name) for name in spec.sequences)
        for row in spec.placed_rows:
            for qualifier, slot in row.slot_of.items():
                yield from ((spec.id, row.number + letter, qualifier) for letter in slot.options[qualifier])


@cache
def members_in_order(table_name: str) -> dict[str, list[str]]:
    """By sequence id: the tag numbers and subsequences that it has in any type and release."""
    return {
        id: list(dict.fromkeys(row.get("tag") or row["sequence"] for row in rows))
        for id, rows in _table(table_name)["rows"].items()
    }


@cache
def nesting(type: str | None = None, release: int = 0) -> dict[str, set[str]]:
    """By block name: the names of the blocks that may hold it. Block 4 has none.

    By default in any type and release; otherwise in this type, from this release on.
    """
    kinds = [KINDS[type]] if type else KINDS.values()
    parents: dict[str, set[str]] = {}
    for table in map(_table, dict.fromkeys(kind.structure for kind in kinds)):
        for id, rows in table["rows"].items():
            for row in rows:
                if "sequence" in row and row.get("until", release) >= release:
                    parents.setdefault(_block_name(table, row["sequence"]), set()).add(_block_name(table, id))
    return parents


def _block_name(table: Table, id: str) -> str:
    return str(table["sequence"].get(id, {}).get("block", id))


def compile_sequence(table: Table, id: str, type: str, release: int | None) -> SequenceSpec:
    entry = table["sequence"].get(id, {"letter": "", "title": "Block 4", "mandatory": "all"})
    members = tuple(
        compile_sequence(table, row["sequence"], type, release)
        if "sequence" in row
        else _row(table, {"open": entry.get("open", False)} | row, type, release)
        for row in table["rows"][id]
        if type in types_in(row.get("types", "all"))
        and any(row.get("since", 0) <= year <= row.get("until", year) for year in span(release))
    )
    mandatory = type in types_in(entry.get("mandatory", ""))
    return SequenceSpec(
        id,
        _block_name(table, id),
        entry["letter"],
        entry["title"],
        mandatory,
        entry.get("repeatable", span(release)[0] <= entry.get("repeatable_until", 0)),
        members,
        span(release)[0] > entry.get("any_order_until", 0),
    )


def _row(table: Table, entry: Table, type: str, release: int | None) -> Row:
    slots = (_slot(table, text.split(), entry, type, release) for text in entry["slots"].split(";"))
    return Row(entry["tag"], tuple(slot for slot in slots if slot.options), entry["open"])


def _slot(table: Table, words: list[str], row: Table, type: str, release: int | None) -> Slot:
    options = {}
    for word in words:
        qualifier, _, letters = word.rstrip(")").partition("(")
        letters = "".join(
            letter
            for letter in letters or row["options"]
            if table["options_since"].get(row["tag"] + letter, 0) <= span(release)[-1]
        )
        in_type = type in types_in(row.get("only", {}).get(qualifier, "all"))
        if (
            word not in ("M", "*")
            and letters
            and in_type
            and row.get("added", {}).get(qualifier, 0) <= span(release)[-1]
        ):
            options[qualifier.strip("-")] = letters
    repeatable = options.keys() if "*" in words else options.keys() & row.get("repeats", "").split()
    return Slot(options, "M" in words, frozenset(repeatable))
