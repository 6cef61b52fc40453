"""A message's fields as the structure check placed them, for the checks that come after it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from mt54x_ref.fin.outline import Mark, Node, paths_in
from mt54x_ref.standard.shapes import Shape
from mt54x_ref.standard.tables import SequenceSpec


class Placed(NamedTuple):
    """A field that its sequence allows."""

    at: int
    """Its position in the message."""
    shape: Shape


def _with_qualifier(fields: Sequence[Placed], qualifiers: tuple[str, ...]) -> Sequence[Placed]:
    if not fields or not qualifiers:
        return fields
    return [placed for placed in fields if placed.shape.qualifier in qualifiers]


@dataclass(slots=True)
class Occurrence:
    """One occurrence of a sequence."""

    opener: int
    end: int
    """The position of its 16S, or of its last field if it has none."""
    fields: dict[str, list[Placed]]
    """By tag number."""

    def find(self, number: str, *qualifiers: str) -> Sequence[Placed]:
        """Its fields with this tag number and, if any are given, one of the qualifiers."""
        return _with_qualifier(self.fields.get(number, ()), qualifiers)


@dataclass
class Layout:
    type: str
    root: SequenceSpec
    tree: Node
    marks: list[Mark]
    occurrences: dict[str, list[Occurrence]] = field(default_factory=dict)
    fields: dict[tuple[str, str], list[Placed]] = field(default_factory=dict)
    """By sequence id and tag number, over all occurrences."""
    doubtful: set[tuple[str, str]] = field(default_factory=set)
    """Sequence ids and tag numbers where something unreadable may be what a later rule would miss."""

    @cached_property
    def paths(self) -> list[str]:
        """The path of each field."""
        return paths_in(self.tree, self.marks)

    def each(self, sequence: str, having: str = "") -> Sequence[Occurrence]:
        """The occurrences of a sequence, or only those that have a field with this tag number."""
        if not having:
            return self.occurrences.get(sequence, ())
        if (sequence, having) not in self.fields:
            return ()
        return [occurrence for occurrence in self.occurrences[sequence] if having in occurrence.fields]

    def find(self, sequence: str, number: str, *qualifiers: str) -> Sequence[Placed]:
        fields = self.fields.get((sequence, number))
        return _with_qualifier(fields, qualifiers) if fields else ()

    def coded(self, sequence: str, qualifier: str, *codes: str) -> Iterator[Placed]:
        """The indicators that have one of the standard's own codes, that is, without a scheme."""
        for placed in self.find(sequence, "22", qualifier):
            if placed.shape.code in codes and not placed.shape.has_scheme:
                yield placed

    def doubt(self, spec: SequenceSpec) -> None:
        """Notes that anything may have been meant in this sequence and those below it."""
        self.doubtful.update((id, "") for id in spec.by_id)

    def in_doubt(self, sequence: str, number: str) -> bool:
        return (sequence, number) in self.doubtful or (sequence, "") in self.doubtful

    def lacks(self, sequence: str, number: str, *qualifiers: str) -> bool:
        """True only if the field is surely absent, so that one fault does not set off others."""
        return not self.find(sequence, number, *qualifiers) and not self.in_doubt(sequence, number)
