"""Tells the instructions that can match from all other messages.

Which instruction is cancelled, released or a duplicate is left to reconciliation, so the two agree.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from mt54x_ref.base.errors import ConversionError
from mt54x_ref.judging.judge import shared_judge
from mt54x_ref.lifecycle.matching.readings import Offer, offer_of
from mt54x_ref.lifecycle.matching.results import LeftOut
from mt54x_ref.lifecycle.outcomes import Outcome, Source
from mt54x_ref.lifecycle.reconciliation import Reconciler
from mt54x_ref.settlement.losses import Ledger
from mt54x_ref.settlement.messages import read_with
from mt54x_ref.settlement.model import Instruction
from mt54x_ref.standard.kinds import KINDS, known_type, types_where

_INSTRUCTING = ("instruction", "release")

Watch = Callable[[Iterable[Any], str], Iterable[Any]]
"""Passes on the items of a long stage, which the text names. It may show progress."""


class _Taken(NamedTuple):
    text: str
    source: str
    line: int
    type: str | None


class Sorted(NamedTuple):
    live: list[Offer]
    cancelled: list[Offer]
    left_out: list[LeftOut]


def _both_directions(type: str | int | None) -> list[str | None]:
    """The instruction of this type, then the one that it would match."""
    kind = None if type is None else KINDS[known_type(type)]
    if kind is None or kind.payment is None:
        return [None]
    types = types_where(role="instruction", payment=kind.payment)
    return [*sorted(types, key=lambda each: KINDS[each].movement != kind.movement)]


class Intake:
    def __init__(self, type: str | int | None, release: int | None) -> None:
        self._release = release
        self._readers = {each: Reconciler(0, each, release) for each in _both_directions(type)}
        self._taken: dict[str, _Taken] = {}
        self._unread: list[LeftOut] = []
        self._together = Reconciler()

    def add(self, text: str, source: str, line: int) -> None:
        # Two messages may start on one line, so each gets a name of its own.
        name, refusals = f"{source}:{line:012}:{len(self._taken)}", []
        for type, reader in self._readers.items():
            if not (unused := reader.add(text, name, line)):
                self._taken[name] = _Taken(text, source, line, type)
                return
            refusals.append(unused)
        unused = min(refusals, key=lambda each: len(each.reason))
        if not unused.foreign:
            self._together.question(text)
        reason = unused.reason.replace("is not reconciled", "is not matched")
        self.set_aside(LeftOut(source, line, not unused.foreign, reason))

    def set_aside(self, message: LeftOut) -> None:
        self._unread.append(message)

    def sorted(self, watch: Watch) -> Sorted:
        together = self._together
        together.entries = [entry for reader in self._readers.values() for entry in reader.entries]
        result, seen = Sorted([], [], list(self._unread)), set()
        for outcome in watch(together.outcomes(), "instructions"):
            for message in outcome.messages:
                if message.source not in seen:
                    seen.add(message.source)
                    self._place(message, outcome, result)
        result.left_out.sort(key=lambda each: (each.source, each.line))
        return result

    def _place(self, message: Source, outcome: Outcome, result: Sorted) -> None:
        taken, broken = self._taken[message.source], False
        reason = _why_left_out(message, outcome)
        if not reason or (outcome.status == "cancelled" and message == _latest(outcome)):
            try:
                instruction = self._read(taken)
            except ConversionError as error:
                reason, broken = str(error), True
            else:
                offer = offer_of(instruction, Source("instruction", message.reference, *taken[1:3]))
                offer.settled = bool(outcome.quantity and outcome.settled >= outcome.quantity)
                offer.unanswered = outcome.cancellation == "requested"
                offer.in_doubt = outcome.in_doubt
                offer.notes += _notes_on(instruction, outcome)
                if instruction.reconciliation_only:
                    reason = f"{message.reference} is sent for reconciliation only"
                elif (
                    outcome.quantity is not None
                    and outcome.quantity < instruction.quantity.value
                    and instruction.hold
                ):
                    reason = f"{message.reference} was on hold, and its release takes its place for a part"
                else:
                    (result.cancelled if reason else result.live).append(offer)
        if reason:
            result.left_out.append(LeftOut(taken.source, taken.line, broken, reason))

    def _read(self, taken: _Taken) -> Instruction:
        message = read_with(shared_judge(taken.type, release=self._release), Ledger(), taken.text, taken.line)
        assert isinstance(message, Instruction)
        return message


def _latest(outcome: Outcome) -> Source | None:
    return next((each for each in reversed(outcome.messages) if each.role in _INSTRUCTING), None)


def _why_left_out(message: Source, outcome: Outcome) -> str:
    if message.role == "duplicate":
        return f"{message.reference} repeats another message"
    if message.role not in _INSTRUCTING:
        article = "an" if message.role[0] in "aeiou" else "a"
        return f"{message.reference} is {article} {message.role} of {outcome.reference}, not an instruction"
    if message != _latest(outcome):
        return f"{message.reference} was on hold, and its release {outcome.reference} takes its place"
    if outcome.status == "cancelled" and outcome.cancellation == "requested":
        return f"{message.reference} is taken to be cancelled, though no advice answers the request"
    if outcome.status in ("cancelled", "rejected"):
        return f"{message.reference} is {outcome.status}"
    return ""


def _notes_on(instruction: Instruction, outcome: Outcome) -> Iterator[str]:
    name = instruction.reference
    if instruction.hold:
        yield f"{name} is on hold: it can match, but will not settle until it is released"
    if instruction.copy:
        yield f"{name} is marked {instruction.copy}, and stands in for its original"
    if instruction.matching_status == "MACH":
        yield f"{name} says that it is matched already, so the depository may not compare it"
    if any(loss.field.startswith("REPO/") for loss in instruction.omitted):
        yield f"{name} has two legs, and the closing one (sequence D) is not compared"
    if any(each.role == "cancellation" for each in outcome.messages):
        yield f"the input has a request to cancel {name}, which is not known to have taken effect"
    if outcome.disputed:
        yield f"a rejection or a cancellation quotes {name}, but describes another trade"
    elif outcome.in_doubt:
        yield f"it is in doubt where {name} stands; reconcile says why"
    if outcome.settled:
        yield f"the input has a confirmation of {name}"
