"""An MT as a list of blocks, each with its fields."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from mt54x_ref.base.english import quoted
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.findings import Finding
from mt54x_ref.fin.addresses import sender_and_receiver
from mt54x_ref.fin.envelope import cut
from mt54x_ref.fin.selector import Selector
from mt54x_ref.markets.proofs.places import Place, field_places, holders
from mt54x_ref.markets.targets import HeaderBic, Target
from mt54x_ref.pack.derive.from_rules.drafts import Draft, Spot
from mt54x_ref.standard.compose import compose
from mt54x_ref.standard.kinds import Syntax, counterparty_chain
from mt54x_ref.standard.tables import Slot, structure

# For a block that is there for another of its fields: the qualifiers that bring no rule of their own.
_USUAL_KEYS = ("COMM", "POOL", "BUYR", "SELL", "ACCW", "CHAR", "INVE")


class Block(NamedTuple):
    sequence: str
    fields: tuple[str, ...]

    @property
    def qualifiers(self) -> set[str]:
        return set(map(_qualifier, self.fields))


def _qualifier(text: str) -> str:
    return text[6:10] if text[5:6] == ":" else ""


@dataclass(frozen=True)
class MtDraft(Draft):
    """A spot's address is the header's target, a block's number, or that and a field's number."""

    type: str
    header: tuple[str, str]
    """The sender and the receiver."""
    blocks: tuple[Block, ...]
    syntax: Syntax = "mt"

    @classmethod
    def read(cls, text: str, type: str) -> "MtDraft":
        head, texts, _ = cut(text)
        blocks: list[tuple[str, list[str]]] = []
        open: list[tuple[str, list[str]]] = []
        for field in texts:
            if field.startswith(":16R:"):
                blocks.append((field[5:], []))
                open.append(blocks[-1])
            elif not open or (field[:5] != ":16S:" and not structure(type).by_id.get(open[-1][0])):
                raise Mt54xError(f"{quoted(field)} is in no sequence of MT{type}")
            elif field.startswith(":16S:"):
                open.pop()
            else:
                open[-1][1].append(field)
        header = sender_and_receiver(head)
        assert header
        return cls(type, header, tuple(Block(name, tuple(fields)) for name, fields in blocks))

    def text(self) -> str:
        order = (*counterparty_chain(self.type), "PSET")

        def rank(block: Block) -> int:
            return max((order.index(each) for each in block.qualifiers if each in order), default=-1)

        groups = sorted(self.blocks, key=rank)
        return compose(self.type, groups, sender=self.header[0], receiver=self.header[1])

    def facts(self) -> list[str]:
        lines = [f"header/sender {self.header[0]}", f"header/receiver {self.header[1]}"]
        for block in self.blocks:
            key = next((text for text in block.fields if self._is_key(block.sequence, text)), "")
            for text in block.fields:
                holder = f"[{_qualifier(key)}]" if key and key != text else ""
                lines.append(f"{block.sequence}{holder} {text}")
        return lines

    @cached_property
    def _by_sequence(self) -> dict[str, list[int]]:
        numbers: dict[str, list[int]] = {}
        for number, block in enumerate(self.blocks):
            numbers.setdefault(block.sequence, []).append(number)
        return numbers

    def _blocks_of(self, target: Selector) -> list[int]:
        numbers = self._by_sequence.get(target.sequence, [])
        return [at for at in numbers if not target.holding or self.blocks[at].qualifiers & {*target.holding}]

    def select(self, target: Target) -> list[Spot]:
        if isinstance(target, HeaderBic):
            return [Spot(target, self.header[target.is_receiver])]
        assert isinstance(target, Selector)
        if not target.number:
            return [Spot(at, "") for at in self._blocks_of(target) if self.blocks[at].fields]
        return [
            Spot((at, number), text)
            for at in self._blocks_of(target)
            for number, text in enumerate(self.blocks[at].fields)
            if target.takes(text[1:4], _qualifier(text))
        ]

    def openings(self, target: Target, place: Place) -> Iterator[tuple["MtDraft", Spot]]:
        if isinstance(target, HeaderBic):
            yield self, self.select(target)[0]
            return
        assert isinstance(target, Selector)
        if not target.number:
            for first in self._first_fields(target):
                for draft, spot in self.openings(Selector(first.sequence, (), "..", "a", ()), first):
                    yield draft, Spot(spot.address[0], "")
            return
        sample, numbers = place.content.samples[0], self._blocks_of(target)
        if self._is_key(place.sequence, sample) and not target.holding:
            numbers = [at for at in numbers if place.qualifier in self.blocks[at].qualifiers]
            for at in numbers:
                yield from self._in_block(at, sample)
            if not (numbers and place.is_single):
                yield from self._with_block(place.sequence)._in_block(len(self.blocks), sample)
            return
        for at in numbers:
            yield from self._in_block(at, sample)
        if not numbers or (not target.holding and structure(self.type).by_id[place.sequence].repeatable):
            for first in self._first_fields(target, needed=True):
                draft = self._with_block(place.sequence, first)
                yield from draft._in_block(len(self.blocks), sample)

    def _first_fields(self, target: Selector, *, needed: bool = False) -> list[Place]:
        """What to start a block with. With `needed`, only where it must have something."""
        places = list(holders(target, self.type)) or list(field_places(target.sequence, self.type))
        if not target.holding:
            taken = {name for at in self._blocks_of(target) for name in self.blocks[at].qualifiers}
            keys = [each for each in places if self._is_key(each.sequence, each.content.samples[0])]
            if needed and not keys:
                return [Place("", places[0].content)]
            places = sorted(
                keys or places, key=lambda each: (each.qualifier in taken, each.qualifier not in _USUAL_KEYS)
            )
        return sorted(places[:6], key=lambda each: each.tag == "95C")

    def _slot(self, sequence: str, text: str) -> Slot | None:
        return structure(self.type).by_id[sequence].slot_for(text[1:4], _qualifier(text))

    def _is_key(self, sequence: str, text: str) -> bool:
        """Whether it is the field that says what an occurrence of a repeatable sequence is about."""
        slot = self._slot(sequence, text)
        return bool(slot and slot.mandatory and "" not in slot.options) and (
            structure(self.type).by_id[sequence].repeatable
        )

    def _with_block(self, sequence: str, first: Place | None = None) -> "MtDraft":
        fields = (first.content.samples[0],) if first and first.tag else ()
        return replace(self, blocks=(*self.blocks, Block(sequence, fields)))

    def _in_block(self, at: int, sample: str) -> Iterator[tuple["MtDraft", Spot]]:
        sequence, fields = self.blocks[at]
        slot = self._slot(sequence, sample)
        rivals = [number for number, text in enumerate(fields) if self._slot(sequence, text) is slot]
        for number in rivals:
            is_alike = fields[number][:5] == sample[:5] and _qualifier(fields[number]) == _qualifier(sample)
            spot = Spot((at, number), fields[number] if is_alike else sample)
            yield self.changed(spot, spot.text), spot
        if not rivals or (slot and _qualifier(sample) in slot.repeatable):
            fields += (sample,)
            spot = Spot((at, len(fields) - 1), sample)
            for place in field_places(sequence, self.type):
                wanted = self._slot(sequence, place.content.samples[0])
                if (
                    wanted
                    and wanted.mandatory
                    and all(self._slot(sequence, each) is not wanted for each in fields)
                ):
                    fields += (place.content.samples[0],)
            yield self._with_fields(at, fields), spot

    def _with_fields(self, at: int, fields: tuple[str, ...]) -> "MtDraft":
        block = self.blocks[at]._replace(fields=fields)
        return replace(self, blocks=(*self.blocks[:at], *[block] * bool(fields), *self.blocks[at + 1 :]))

    def changed(self, spot: Spot, text: str) -> "MtDraft":
        if isinstance(spot.address, HeaderBic):
            return replace(
                self, header=(self.header[0], text) if spot.address.is_receiver else (text, self.header[1])
            )
        if isinstance(spot.address, int):
            return self
        at, number = spot.address
        fields = self.blocks[at].fields
        return self._with_fields(at, (*fields[:number], text, *fields[number + 1 :]))

    def without(self, spot: Spot) -> Iterator["MtDraft"]:
        if isinstance(spot.address, int):
            yield self._with_fields(spot.address, ())
        elif not isinstance(spot.address, HeaderBic):
            at, number = spot.address
            sequence, fields = self.blocks[at]
            slot = self._slot(sequence, spot.text)
            rest = (*fields[:number], *fields[number + 1 :])
            if not (slot and slot.mandatory) or any(self._slot(sequence, text) is slot for text in rest):
                yield self._with_fields(at, rest)
                return
            spec = structure(self.type).by_id[sequence]
            if spec.repeatable or not spec.mandatory:
                yield self._with_fields(at, ())
            for place in field_places(sequence, self.type):
                other = place.content.samples[0]
                is_sibling = not spec.repeatable or place.qualifier == _qualifier(spot.text)
                if is_sibling and other[:10] != spot.text[:10] and self._slot(sequence, other) is slot:
                    yield self.changed(spot, other)

    def spot_of(self, finding: Finding) -> Spot | None:
        line = self.text().split("\r\n")[finding.line - 1]
        spots = (
            Spot((at, number), text)
            for at, block in enumerate(self.blocks)
            for number, text in enumerate(block.fields)
            if text.partition("\n")[0] == line and block.sequence in finding.path
        )
        return next(spots, None)
