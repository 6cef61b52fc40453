"""Which field gives which value, worked out once for all valid MT messages of one structure."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, repeat
from typing import Any

from mt54x_ref.base.drafts import draft_of
from mt54x_ref.base.english import quoted
from mt54x_ref.base.memo import Memo
from mt54x_ref.fin.addresses import sender_and_receiver
from mt54x_ref.fin.envelope import blocks_in, headers_start
from mt54x_ref.fin.field import TYPED_PARTS
from mt54x_ref.fin.message import Message
from mt54x_ref.settlement.losses import Key, Ledger, Loss, LossKind
from mt54x_ref.standard.checker import Checked
from mt54x_ref.standard.reading import read_message

Parts = dict[str, Any]
Later = Callable[[list[Parts]], Any]
"""Gives a value, from the parts of all the fields of a message."""

# What decides where a field goes, beyond its shape: the type of a linked message, and the issuer of a code.
_DECIDING = re.compile(r":(?<=[\r\n]:)(?:13A::LINK//...|(?!95R)[0-9]{2}[A-Z]::..../\w+)")
_BYTES_A_FIELD = 200
# Most structures have the same parties and amounts in the same places.
_shared = lru_cache(maxsize=2048)


def later(model: Any, values: Mapping[str, Any]) -> Callable[..., Any]:
    """A record of these values. Each is `Later`, or the same in every message of the structure."""
    return _record(model, tuple(values.items()))


def later_all(items: Iterable[Later]) -> Later:
    return _all(tuple(items))


@_shared
def later_from(field: int, build: Callable[[Parts], Any]) -> Later:
    return lambda fields: build(fields[field])


@_shared
def _all(reads: tuple[Later, ...]) -> Later:
    return lambda fields: tuple([read(fields) for read in reads])


@_shared
def _record(model: Any, values: tuple[tuple[str, Any], ...]) -> Callable[..., Any]:
    varying = tuple((name, value) for name, value in values if callable(value))
    fixed = {name: value for name, value in values if not callable(value)}
    draft = draft_of(model)

    def record(fields: list[Parts], **given: Any) -> Any:
        given |= fixed
        for name, read in varying:
            given[name] = read(fields)
        made = draft(**given)
        made.__class__ = model
        return made

    return record


@dataclass(frozen=True, slots=True)
class Reading:
    """How the messages of one structure are read. A field is known by its position."""

    record: Callable[..., Any]
    paths: tuple[str, ...]
    carried: tuple[tuple[Key, int], ...]
    lost: tuple[tuple[LossKind, int, str], ...]

    def origins(self, checked: Checked) -> Iterator[tuple[Key, str, int]]:
        breaks = list(accumulate(map(str.count, checked.texts, repeat("\n")), initial=_line_of(checked, 0)))
        for key, at in self.carried:
            yield key, self.paths[at], at + breaks[at]


class Readings:
    """What a judge remembers of the messages that were read into the model."""

    def __init__(self) -> None:
        self._readings: Memo[tuple[Any, ...], Reading] = Memo(
            entries=150_000, weigh=lambda reading: _BYTES_A_FIELD * len(reading.paths)
        )

    def read(
        self, text: str, checked: Checked, ledger: Ledger, work_out: Callable[[Message, str], Reading]
    ) -> Any:
        """The record of a valid message. `work_out` is asked only for a structure that is new."""
        assert checked.type
        key = (work_out, checked.plan, *_DECIDING.findall(text))
        reading = self._readings.get(key) or self._readings.remember(
            key, work_out(read_message(text), checked.type)
        )
        ledger.read_all(reading.origins(checked))
        for kind, at, reason in reading.lost:
            ledger.losses.append(Loss(kind, reading.paths[at], _line_of(checked, at), reason))
        ledger.losses += _lost_in_envelope(checked)
        sender, receiver = sender_and_receiver(checked.head) or (None, None)
        fields = list(map(TYPED_PARTS.__getitem__, checked.texts))
        return reading.record(fields, sender=sender, receiver=receiver, omitted=tuple(ledger.losses))


def _line_of(checked: Checked, field: int) -> int:
    return checked.place(field, 0, 0)[0]


def _lost_in_envelope(checked: Checked) -> Iterator[Loss]:
    head, tail = checked.head, checked.tail
    if (start := head.find("{3:", headers_start(head))) >= 0:
        reason = f"the user header {quoted(next(blocks_in(head, start)).content)} is not converted"
        yield Loss("dropped", "block 3", checked.line + head.count("\n") - 1, reason)
    if "{PD" in tail and any(
        block.name == "5" and re.search(r"\{PD[EM]:", block.content) for block in blocks_in(tail)
    ):
        line = _line_of(checked, len(checked.texts) - 1) + 1
        yield Loss("dropped", "block 5", line, "a possible duplicate is marked only in a header")
