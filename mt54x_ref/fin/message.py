"""A FIN message as a tree of sequences and fields."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import accumulate

from mt54x_ref.base.drafts import draft_of
from mt54x_ref.base.memo import Memo
from mt54x_ref.base.type_checks import checked_arguments
from mt54x_ref.fin.envelope import blocks_in, cut, header_type, headers_start
from mt54x_ref.fin.field import Field, qualifier_of, split_tag
from mt54x_ref.fin.field_memo import FieldMemo
from mt54x_ref.fin.outline import Mark, Nesting, Node, outline, paths_in, sequence_name
from mt54x_ref.fin.selector import Selector

LINE_END = re.compile(r"\r\n|\r|\n")


@dataclass(frozen=True, slots=True)
class Sequence:
    """What stands between a 16R and its 16S. Each field belongs to exactly one sequence."""

    name: str
    """Such as `SETPRTY`. Empty for the root, which is block 4 itself."""
    path: str
    """Such as `SETDET/SETPRTY[2]`."""
    children: "tuple[Field | Sequence, ...]"
    """Its own fields and its subsequences, in order."""
    opener: Field | None
    """Its 16R."""
    closer: Field | None
    """Its 16S, or `None` if it was never closed."""

    @property
    def fields(self) -> tuple[Field, ...]:
        """Its own fields, without those of its subsequences."""
        return tuple(child for child in self.children if isinstance(child, Field))

    @property
    def sequences(self) -> "tuple[Sequence, ...]":
        """Its direct subsequences."""
        return tuple(child for child in self.children if isinstance(child, Sequence))

    def walk(self) -> "Iterator[Sequence]":
        """This sequence and all below it."""
        yield self
        for sequence in self.sequences:
            yield from sequence.walk()


@dataclass(frozen=True, slots=True)
class Message:
    """A FIN message, read as far as it can be. `str(message)` writes it back unchanged."""

    fields: tuple[Field, ...]
    """Every field of block 4 in order, 16R and 16S included."""
    root: Sequence
    """The tree of sequences."""
    _head: str
    _tail: str
    _line_ends: tuple[str, ...]

    def __str__(self) -> str:
        text = self._head + "\n".join(map(str, self.fields)) + self._tail
        return with_line_ends(text, self._line_ends)

    @property
    def type(self) -> str | None:
        """The type that block 2 names, such as `"541"`, or `None` if the message has no header."""
        return header_type(self._head)

    @property
    def blocks(self) -> dict[str, str]:
        """The content of the blocks around block 4, by name: `1`, `2`, `3`, `5` and `S`."""
        return blocks_around(self._head, self._tail)

    @property
    def acknowledgement(self) -> str | None:
        """The ACK or NAK that stands in front of the message, if any."""
        return self._head[: headers_start(self._head)].strip() or None

    @checked_arguments()
    def find_all(self, selector: str) -> list[Field]:
        """The fields that a selector names, such as `SETPRTY/95a::PSET` or `SETPRTY[BUYR]/97A::SAFE`.

        It starts with the sequence that owns the field. `a` stands for any option, and `[BUYR]` keeps to
        the sequences that hold that qualifier.

        Examples:
            >>> from mt54x_ref import parse
            >>> message = parse(":16R:FIAC\\n:36B::SETT//UNIT/25,\\n:97A::SAFE//123\\n:16S:FIAC")
            >>> [field.parts["quantity"] for field in message.find_all("FIAC/36a::SETT")]
            [Decimal('25')]
        """
        wanted = Selector.parse(selector)
        return [
            field
            for sequence in self.root.walk()
            if sequence.name == wanted.sequence
            and (not wanted.holding or any(field.qualifier in wanted.holding for field in sequence.fields))
            for field in sequence.fields
            if wanted.takes(field.tag, field.qualifier)
        ]

    def find(self, selector: str) -> Field | None:
        """The first field that `find_all` gives, or `None`."""
        return next(iter(self.find_all(selector)), None)


def blocks_around(head: str, tail: str) -> dict[str, str]:
    found = [*blocks_in(head, headers_start(head)), *blocks_in(tail)]
    return {block.name: block.content for block in found if block.name != "4"}


def with_line_ends(text: str, line_ends: tuple[str, ...]) -> str:
    return "".join(line + end for line, end in zip(text.split("\n"), (*line_ends, ""), strict=True))


def mark_of(tag: str, value: str) -> Mark:
    tag = tag.upper()
    return tag, sequence_name(value) if tag in ("16R", "16S") else qualifier_of(tag, value)


def line_ends_in(text: str) -> tuple[str, ...]:
    returns, feeds = text.count("\r"), text.count("\n")
    if not (returns and feeds):
        return ("\r",) * returns + ("\n",) * feeds
    return ("\r\n",) * feeds if returns == feeds == text.count("\r\n") else tuple(LINE_END.findall(text))


class MessageReader:
    """Remembers the fields that recur, and the tree of each structure."""

    def __init__(self, nesting: Nesting) -> None:
        self._fields = FieldMemo(_unplaced, entries=20_000)
        self._trees = Memo(partial(_tree, nesting), entries=50_000, weigh=lambda tree: 150 * len(tree[1]))

    def read(self, text: str, first_line: int = 1) -> Message:
        head, texts, tail = cut(text)
        tags, values, marks, heights = (
            zip(*map(self._fields.__getitem__, texts), strict=True) if texts else [()] * 4
        )
        root, paths = self._trees[marks]
        lines = accumulate(heights, initial=first_line + head.count("\n"))
        fields = tuple(map(draft_of(Field), tags, values, lines, paths))
        for field in fields:
            field.__class__ = Field
        return Message(fields, _sequence(root, fields), head, tail, line_ends_in(text))


def _unplaced(text: str) -> tuple[str, str, Mark, int]:
    tag, value = split_tag(text)
    return tag, value, mark_of(tag, value), value.count("\n") + 1


def _tree(nesting: Nesting, marks: tuple[Mark, ...]) -> tuple[Node, list[str]]:
    root = outline(marks, nesting)
    return root, paths_in(root, marks)


def _sequence(node: Node, fields: tuple[Field, ...]) -> Sequence:
    children = [fields[each] if isinstance(each, int) else _sequence(each, fields) for each in node.children]
    opener = None if node.opener is None else fields[node.opener]
    closer = None if node.closer is None else fields[node.closer]
    return Sequence(node.name, opener.path if opener else "", tuple(children), opener, closer)
