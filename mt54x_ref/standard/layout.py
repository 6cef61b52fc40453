"""A message's fields as the structure check placed them, for the checks that come after it."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from mt54x_ref.standard.contents import Shape
from mt54x_ref.standard.tables import SequenceSpec


class Placed(NamedTuple):
    """A field that its sequence allows."""

    at: int
    """Its position in the message."""
    shape: Shape


@dataclass(slots=True)
class Occurrence:
    """One occurrence of a sequence."""

    path: str
    opener: int
    end: int
    """The position of its 16S, or of its last field if it has none."""
    fields: list[Placed] = field(default_factory=list)

    def find(self, number: str, *qualifiers: str) -> list[Placed]:
        """Its fields whose tag starts with `number` and that have one of the qualifiers, if any are given."""
        return [
            placed
            for placed in self.fields
            if placed.shape.tag.startswith(number)
            and (not qualifiers or placed.shape.qualifier in qualifiers)
        ]


@dataclass(slots=True)
class Layout:
    type: str
    root: SequenceSpec
    paths: list[str]
    """The path of each field."""
    occurrences: defaultdict[str, list[Occurrence]] = field(default_factory=lambda: defaultdict(list))
    doubtful: set[tuple[str, str]] = field(default_factory=set)
    """Sequence names and tag numbers where something unreadable may be what a later rule would miss."""

    def each(self, sequence: str) -> Collection[Occurrence]:
        return self.occurrences.get(sequence, ())

    def find(self, sequence: str, number: str, *qualifiers: str) -> list[Placed]:
        return [placed for found in self.each(sequence) for placed in found.find(number, *qualifiers)]

    def coded(self, sequence: str, qualifier: str, *codes: str) -> Iterator[Placed]:
        """The indicators that have one of the standard's own codes, that is, without a scheme."""
        for placed in self.find(sequence, "22", qualifier):
            if placed.shape.code in codes and not placed.shape.has_scheme:
                yield placed

    def in_doubt(self, sequence: str, number: str) -> bool:
        return (sequence, number) in self.doubtful or (sequence, "") in self.doubtful

    def lacks(self, sequence: str, number: str, *qualifiers: str) -> bool:
        """True only if the field is surely absent, so that one fault does not set off others."""
        return not self.find(sequence, number, *qualifiers) and not self.in_doubt(sequence, number)
