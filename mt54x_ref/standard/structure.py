"""Checks the sequences and the presence, order and repetition of fields against the type's table."""

from bisect import bisect_right
from collections.abc import Sequence

from mt54x_ref.fin.outline import Node, outline
from mt54x_ref.standard.contents import Shape
from mt54x_ref.standard.field_context import code_problem, misfit, option_problem
from mt54x_ref.standard.layout import Layout, Occurrence, Placed
from mt54x_ref.standard.problems import Problem
from mt54x_ref.standard.tables import Row, SequenceSpec, Slot, structure
from mt54x_ref.wording import closest, either, quoted

Member = Row | SequenceSpec


def check_structure(
    shapes: Sequence[Shape], type: str, release: int, cut_off: bool
) -> tuple[Layout, list[Problem]]:
    """`cut_off` says that the text has no end, which then accounts for whatever is open or missing."""
    root, paths = outline([(shape.tag, shape.qualifier) for shape in shapes])
    walk = _Walk(shapes, Layout(type, structure(type, release), paths), release)
    walk.sequence(root, walk.root, None)
    return walk.layout, walk.finish(root, cut_off)


class _Walk:
    def __init__(self, shapes: Sequence[Shape], layout: Layout, release: int) -> None:
        self.shapes = shapes
        self.layout = layout
        self.release = release
        self.root = layout.root
        self.problems: list[Problem] = []
        # Held back to the end, since a fault further on may account for them.
        self.gaps: list[tuple[str, Problem]] = []
        self.strays: list[Shape] = []
        self.unclosed: list[Node] = []

    def sequence(self, node: Node, spec: SequenceSpec, outer: SequenceSpec | None) -> None:
        end = node.closer if node.closer is not None else _last_field(node)
        occurrence = Occurrence(node.path, node.opener or 0, end)
        self.layout.occurrences[spec.name].append(occurrence)
        lost = self._lost_opener(node, spec)
        members: list[tuple[int, Member]] = []
        taken: dict[Slot | SequenceSpec, Shape] = {}
        for child in node.children:
            member: Member | None = None
            if isinstance(child, Node):
                if not lost or child.name in spec.sequences:
                    member = self._subsequence(child, spec, taken)
            elif self.shapes[child].tag not in ("", "16R", "16S"):
                # Without its 16S, a sequence swallows what follows; without its 16R, it spills its fields.
                excused = lost or (outer if node.closer is None else None)
                member = self._field(child, spec, occurrence, taken, excused)
            if member:
                members.append((child if isinstance(child, int) else child.opener or 0, member))
        if not lost:
            self._order(members, spec)
        self._missing(spec, occurrence, taken, members)

    def _lost_opener(self, node: Node, spec: SequenceSpec) -> SequenceSpec | None:
        """Reports each 16S that closes nothing, and gives the sequence whose 16R is then missing."""
        lost = None
        for child in node.children:
            if isinstance(child, int) and self.shapes[child].tag == "16S":
                name = self.shapes[child].qualifier
                message = f"This closes {quoted(name)}, which is not open. Is its :16R: missing?"
                self.problems.append(Problem("structure.sequence-end", message, child, "name"))
                lost = spec.sequences.get(name, lost)
        if lost:
            self._doubt(lost)
        return lost

    def _subsequence(
        self, node: Node, parent: SequenceSpec, taken: dict[Slot | SequenceSpec, Shape]
    ) -> SequenceSpec | None:
        opener = node.opener or 0
        spec = parent.sequences.get(node.name)
        if not spec:
            spec = self._unknown_sequence(node, parent)
        elif node.closer is None:
            self.unclosed.append(node)
        elif (closer := self.shapes[node.closer]).qualifier != node.name and closer.well_formed:
            message = f"The sequence {node.name} is closed as {closer.qualifier}. Write :16S:{node.name}."
            self.problems.append(Problem("structure.sequence-end", message, node.closer, "name"))
        if not spec:
            return None
        if spec in taken and not spec.repeatable:
            message = f"The sequence {spec.name} occurs again, but may occur only once."
            self.problems.append(Problem("structure.repeated-sequence", message, opener, "name"))
            self._doubt(spec)
            return None
        taken[spec] = self.shapes[opener]
        self.sequence(node, spec, parent)
        return spec

    def _unknown_sequence(self, node: Node, parent: SequenceSpec) -> SequenceSpec | None:
        """Reports it, and gives the sequence that it was meant to be, if that is plain."""
        closer = "" if node.closer is None else self.shapes[node.closer].qualifier
        elsewhere = self.root.by_name.get(node.name) if node.name else None
        meant = (
            closer
            if closer in parent.sequences
            else None
            if elsewhere
            else closest(node.name, parent.sequences)
        )
        place = f"inside {parent.name}" if parent.name else "at the top level"
        message = (
            f"MT{self.layout.type} of the {self.release} release has no sequence {quoted(node.name)} {place}."
        )
        if meant:
            message += f" Did you mean {meant}?"
        elif parent.sequences:
            message += f" It has {either(parent.sequences, 'and')} there."
        if self.shapes[node.opener or 0].well_formed:
            self.problems.append(Problem("structure.unknown-sequence", message, node.opener or 0, "name"))
        if not meant:
            # Its fields tell what it may stand in for.
            tags = {self.shapes[child].tag[:2] for child in node.children if isinstance(child, int)}
            alike = [spec for spec in parent.sequences.values() if tags and tags <= spec.rows.keys()]
            for spec in [elsewhere] if elsewhere else alike:
                self._doubt(spec)
        return parent.sequences[meant] if meant else None

    def _field(
        self,
        index: int,
        spec: SequenceSpec,
        occurrence: Occurrence,
        taken: dict[Slot | SequenceSpec, Shape],
        excused: SequenceSpec | None,
    ) -> Row | None:
        shape = self.shapes[index]
        row = spec.rows.get(shape.tag[:2])
        slot = _slot_of(shape, spec)
        if not row or not slot:
            if excused and _slot_of(shape, excused):
                self.layout.doubtful.add((excused.name, shape.tag[:2]))
                return None
            self.strays.append(shape)
            if row:
                self.layout.doubtful.add((spec.name, row.number))
            if problem := misfit(index, shape, spec, self.layout.type, self.release):
                self.problems.append(problem)
            return row
        earlier = taken.get(slot)
        if earlier and not (shape.qualifier in slot.repeatable and earlier.qualifier in slot.repeatable):
            if not excused:
                self.problems.append(_repeated(index, shape, earlier, spec))
            self.layout.doubtful.add((spec.name, row.number))
            return None
        taken[slot] = shape
        occurrence.fields.append(Placed(index, shape))
        if not shape.well_formed and "" not in slot.options and shape.tag[:2] in ("22", "36"):
            self.layout.doubtful.add((spec.name, row.number))  # Its code is unknown.
        problem = option_problem(index, shape, slot) or code_problem(index, shape, spec, self.layout.type)
        if problem:
            self.problems.append(problem)
        return row

    def _order(self, members: list[tuple[int, Member]], spec: SequenceSpec) -> None:
        ranks = [spec.members.index(member) for _, member in members]
        if ranks == sorted(ranks):
            return
        in_order = _longest_ordered(ranks)
        for position, (index, member) in enumerate(members):
            if position not in in_order:
                passed = [other for other in in_order if other < position and ranks[other] > ranks[position]]
                awaited = [other for other in in_order if other > position and ranks[other] < ranks[position]]
                side, other = ("before", min(passed)) if passed else ("after", max(awaited))
                message = f"{_label(member)} is out of order. It belongs {side} {_label(members[other][1])}."
                self.problems.append(
                    Problem("structure.order", message[0].upper() + message[1:], index, "tag")
                )

    def _missing(
        self,
        spec: SequenceSpec,
        occurrence: Occurrence,
        taken: dict[Slot | SequenceSpec, Shape],
        members: list[tuple[int, Member]],
    ) -> None:
        place = spec.name or "The message"
        prefix = f"{occurrence.path}/" if spec.name else ""
        for rank, member in enumerate(spec.members):
            if not member.mandatory:
                continue
            unfilled = (
                [s for s in member.slots if s.mandatory and s not in taken] if isinstance(member, Row) else []
            )
            if not unfilled and (isinstance(member, Row) or member in taken):
                continue
            index = next((at for at, other in members if spec.members.index(other) > rank), occurrence.end)
            if isinstance(member, SequenceSpec):
                message = f"{place} lacks the mandatory sequence {member.name} ({member.title.lower()})."
                path = prefix + member.name
                gap = Problem("structure.missing-sequence", message, index, path=path, lacks=(member.name,))
                self.gaps.append(("", gap))
                continue
            # A field of this row that fits no slot has been reported, and is most likely the one that is wanted.
            if not any(other is member and not _slot_of(self.shapes[at], spec) for at, other in members):
                self.gaps += [
                    (member.number, _missing_field(index, spec, member, s, prefix)) for s in unfilled
                ]

    def _doubt(self, spec: SequenceSpec) -> None:
        self.layout.doubtful.update((inner.name, "") for inner in spec.walk())

    def finish(self, root: Node, cut_off: bool) -> list[Problem]:
        last = len(self.shapes) - 1
        trailing = [node for node in self.unclosed if _last_field(node) == last]
        # A text that stops inside a sequence is cut off, whether or not it has a terminator.
        cut_short = bool(trailing) and (cut_off or any(gap.field == last for _, gap in self.gaps))
        for node in self.unclosed:
            if node not in trailing or (not cut_off and (node is trailing[-1] or not cut_short)):
                message = f"The sequence {node.name} is never closed. End it with :16S:{node.name}."
                self.problems.append(Problem("structure.sequence-end", message, node.opener or 0, "name"))
        if cut_short or (cut_off and self.gaps):
            self._doubt(self.root)
        for spec in self.root.walk():
            # A field that strayed into another sequence is not missing from its own.
            self.layout.doubtful.update((spec.name, s.tag[:2]) for s in self.strays if _slot_of(s, spec))
        for number, gap in self.gaps:
            wholly_in_doubt = (gap.lacks[0], "") in self.layout.doubtful
            strayed = any(
                s.tag[:2] == number and s.qualifier in (gap.lacks[1:] or ("",)) for s in self.strays
            )
            if not wholly_in_doubt and not strayed:
                self.problems.append(gap)
        for number, gap in self.gaps:
            if number:
                self.layout.doubtful.add((gap.lacks[0], number))
            else:
                inner = self.root.by_name[gap.lacks[0]].walk()
                self.layout.doubtful.update(
                    (spec.name, "") for spec in inner if not _needed_by_rule(spec, gap)
                )
        return self.problems


def _needed_by_rule(spec: SequenceSpec, gap: Problem) -> bool:
    """For a missing LINK, SETPRTY or AMT, a network rule says better what is wanted, so it must still run."""
    return spec.name == gap.lacks[0] and spec.repeatable


def _slot_of(shape: Shape, spec: SequenceSpec) -> Slot | None:
    row = spec.rows.get(shape.tag[:2])
    return (row.slot_of.get("") or row.slot_of.get(shape.qualifier)) if row else None


def _last_field(node: Node) -> int:
    if node.closer is not None:
        return node.closer
    last = node.children[-1] if node.children else node.opener or 0
    return last if isinstance(last, int) else _last_field(last)


def _label(member: Member) -> str:
    return f"field {member.tag()}" if isinstance(member, Row) else f"the sequence {member.name}"


def _repeated(index: int, shape: Shape, earlier: Shape, spec: SequenceSpec) -> Problem:
    name = f"{shape.tag}::{shape.qualifier}" if shape.qualifier else shape.tag
    if earlier.qualifier == shape.qualifier:
        message = f"{name} occurs again, but may occur only once in this {spec.name}."
    else:
        message = f"This {spec.name} has {earlier.qualifier} already, and takes only one of the two."
        message += f" Give {shape.qualifier} a {spec.name} block of its own." if spec.repeatable else ""
    return Problem("structure.repeated-field", message, index, "qualifier")


def _missing_field(index: int, spec: SequenceSpec, row: Row, slot: Slot, prefix: str) -> Problem:
    qualifiers = [qualifier for qualifier in slot.options if qualifier]
    if len(qualifiers) > 2:
        name, wanted = row.tag(), f"{row.tag()}, with one of the qualifiers {either(qualifiers)}"
    else:
        names = [f"{row.tag(qualifier)}::{qualifier}" for qualifier in qualifiers] or [row.tag()]
        name, wanted = names[0], either(names)
    message = f"{spec.name} lacks the mandatory field {wanted}."
    return Problem(
        "structure.missing-field", message, index, path=prefix + name, lacks=(spec.name, *qualifiers)
    )


def _longest_ordered(ranks: list[int]) -> set[int]:
    """The positions of a longest run that is in order, so that the fewest members are blamed."""
    tails: list[int] = []
    before: list[int | None] = []
    for position, rank in enumerate(ranks):
        length = bisect_right(tails, rank, key=ranks.__getitem__)
        before.append(tails[length - 1] if length else None)
        tails[length : length + 1] = [position]
    kept = set()
    at: int | None = tails[-1]
    while at is not None:
        kept.add(at)
        at = before[at]
    return kept
