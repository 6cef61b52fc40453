"""Pairs confirmations with instructions, and says where each instruction stands."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import asdict, dataclass
from decimal import Decimal, localcontext
from typing import Any, Literal, NamedTuple

from mt54x_ref.errors import ConversionError
from mt54x_ref.fin.envelope import ACKNOWLEDGEMENT, header_type
from mt54x_ref.fin.framing import frames, is_xml
from mt54x_ref.findings import Verdict, verdict_of
from mt54x_ref.lifecycle.comparison import Break, breaks, remarks
from mt54x_ref.lifecycle.entries import NO_REFERENCE, Entry, Summariser
from mt54x_ref.lifecycle.histories import Booking, Histories, History, likeness
from mt54x_ref.lifecycle.portion import EXACT, number_from, plain
from mt54x_ref.lifecycle.skim import skim
from mt54x_ref.sese.schema import BODIES
from mt54x_ref.sese.validation import check_xml
from mt54x_ref.settlement.messages import read_settlement
from mt54x_ref.settlement.model import Settlement
from mt54x_ref.standard.checker import check_fin
from mt54x_ref.standard.types import CONFIRMATIONS, INSTRUCTIONS, NEWEST, TYPES, known_type
from mt54x_ref.wording import counted, either

Status = Literal["settled", "partial", "open", "cancelled", "mismatch", "unmatched"]
Role = Literal["instruction", "release", "cancellation", "confirmation", "reversal", "duplicate"]

_MOST_NAMED = 3

FORMAT = 1
"""The version of an outcome as JSON."""


class Source(NamedTuple):
    """A message that went into an outcome."""

    role: Role
    reference: str
    source: str
    line: int


@dataclass(frozen=True, slots=True)
class Outcome:
    """Where one instruction stands, or a confirmation that has none."""

    reference: str
    """The instruction's reference; after a release, that of the release."""
    status: Status
    type: str
    quantity: Decimal | None
    """What was instructed. None for a confirmation without an instruction."""
    settled: Decimal
    breaks: tuple[Break, ...]
    notes: tuple[str, ...]
    messages: tuple[Source, ...]

    def to_json(self) -> dict[str, Any]:
        """The outcome as `mt54x reconcile --format jsonl` prints it."""
        return {
            "format": FORMAT,
            "reference": self.reference,
            "status": self.status,
            "type": self.type,
            "quantity": None if self.quantity is None else plain(self.quantity),
            "settled": plain(self.settled),
            "breaks": [asdict(each) for each in self.breaks],
            "notes": list(self.notes),
            "messages": [message._asdict() for message in self.messages],
        }


@dataclass(frozen=True, slots=True)
class Unused:
    """A message that could not take part."""

    source: str
    line: int
    foreign: bool
    """It is of another type, such as an MT548. Otherwise it is broken."""
    reason: str


@dataclass(frozen=True, slots=True)
class Reconciliation:
    """Every message of the input is in one outcome, or is unused."""

    outcomes: tuple[Outcome, ...]
    """In the order of their references."""
    unused: tuple[Unused, ...]


def reconcile(
    messages: str | Iterable[str], *, tolerance: Decimal | int | str = 0, type: str | None = None
) -> Reconciliation:
    """Pairs instructions and confirmations, given in any order and either syntax.

    Args:
        messages: Texts, each with one message or several. As a source, the first is called `text 1`.
        tolerance: By how much the settled amount may differ, in the instruction's currency.
        type: Either type of a pair, such as `541`, for MT messages that are block 4 alone.
    """
    reconciler = Reconciler(tolerance, type)
    for number, text in enumerate([messages] if isinstance(messages, str) else messages, 1):
        source, pieces = f"text {number}", list(frames([text.removeprefix("\ufeff")]))
        if not any(piece.is_message for piece in pieces):
            reconciler.unused.append(Unused(source, 1, False, "the text holds no message"))
            continue
        for piece in pieces:
            if piece.is_message:
                reconciler.add(piece.text, source, piece.line)
            else:
                reconciler.unused.append(Unused(source, piece.line, True, "it is text between messages"))
    return Reconciliation(tuple(reconciler.outcomes()), tuple(reconciler.unused))


class Reconciler:
    """Takes messages one at a time, and keeps only a summary of each."""

    def __init__(self, tolerance: Decimal | int | str = 0, type: str | None = None) -> None:
        self.tolerance = number_from(tolerance, "the tolerance")
        self._pair = None if type is None else TYPES.index(known_type(type)) % len(INSTRUCTIONS)
        self.entries: list[Entry] = []
        self.unused: list[Unused] = []
        self._summariser = Summariser()

    def add(self, text: str, source: str, line: int) -> Unused | None:
        """Gives the reason if the message cannot take part."""
        try:
            message = self._read(text, line)
        except ConversionError as error:
            other = _other_kind(text)
            reason = f"it is {other}, which is not reconciled" if other else str(error)
            self.unused.append(Unused(source, line, bool(other), reason))
            return self.unused[-1]
        type = message.sese_type if is_xml(text) else message.mt_type
        facts = self._summariser.facts(message)
        self.entries.append(
            Entry(message.reference or NO_REFERENCE, facts, type, bool(message.copy), source, line)
        )
        return None

    def _read(self, text: str, line: int) -> Settlement:
        type = self._type_of(text)
        if not is_xml(text):
            checked = check_fin(text, type, NEWEST, line)
            if checked.judged and checked.type and verdict_of(checked.findings) is Verdict.VALID:
                return skim(checked.texts, checked.type)
        return read_settlement(text, type=type, first_line=line)

    def _type_of(self, text: str) -> str | None:
        if self._pair is None:
            return None
        return (CONFIRMATIONS if "::ESET/" in text or "::ESTT/" in text else INSTRUCTIONS)[self._pair]

    def outcomes(self) -> Iterator[Outcome]:
        with localcontext(EXACT):
            gathered = Histories(self.entries)
            lookalikes = gathered.lookalikes()
        subjects: list[History | tuple[Booking, str]] = [*gathered.histories, *gathered.strays]
        subjects.sort(
            key=lambda each: each.reference if isinstance(each, History) else each[0].facts.instruction
        )
        for subject in subjects:
            with localcontext(EXACT):
                if isinstance(subject, History):
                    outcome = _of_instruction(subject, gathered, self.tolerance)
                else:
                    outcome = _of_stray(*subject, gathered, lookalikes)
            yield outcome


def _other_kind(text: str) -> str | None:
    """What the message says it is, if that is none of ours. One that does not say may have been ours."""
    if is_xml(text):
        type = check_xml(text).type
        return f"a {type}" if type and type not in BODIES else None
    if type := header_type(text):
        return None if type in TYPES else f"an MT{type}"
    return "an ACK or NAK" if ACKNOWLEDGEMENT.fullmatch(text.strip()) else None


def _of_instruction(history: History, gathered: Histories, tolerance: Decimal) -> Outcome:
    wanted = history.facts
    standing = [booking for booking in history.bookings if booking.vacant]
    found = tuple(dict.fromkeys(breaks(wanted, standing, tolerance))) if standing else ()
    status: Status = "partial" if standing else "open"
    if found:
        status = "mismatch"
    elif standing and history.settled == wanted.quantity:
        status = "settled"
    elif history.cancellations:
        status = "cancelled"
    roles: list[tuple[Role, Entry]] = [("instruction", history.held)] if history.held else []
    if wanted.function != "CANC":
        roles.append(("release" if history.held else "instruction", history.entry))
    roles += [("cancellation", entry) for entry in history.cancellations or ()]
    roles += [role for booking in history.bookings for role in _roles(booking)]
    notes = [
        *_on_instruction(history, gathered),
        *_on_progress(history, standing),
        *(remark for booking in standing for remark in remarks(wanted, booking.facts)),
    ]
    return Outcome(
        history.reference,
        status,
        history.entry.type,
        wanted.quantity,
        history.settled,
        found,
        *_notes_and_sources(notes, roles, gathered),
    )


def _of_stray(
    booking: Booking, reason: str, gathered: Histories, lookalikes: dict[Hashable, list[str]]
) -> Outcome:
    facts, notes = booking.facts, [reason]
    is_new = facts.function == "NEWM"
    if is_new and (alike := lookalikes.get(likeness(facts))):
        named = alike[:_MOST_NAMED] + [f"one of {len(alike) - _MOST_NAMED:,} more"] * (
            len(alike) > _MOST_NAMED
        )
        notes.append(f"by type, instrument, account and quantity, it could be for the open {either(named)}")
    settled = booking.quantity if is_new else Decimal()
    details = _notes_and_sources([*notes, *_on_reversals(booking)], _roles(booking), gathered)
    return Outcome(facts.instruction, "unmatched", booking.entry.type, None, settled, (), *details)


def _roles(booking: Booking) -> list[tuple[Role, Entry]]:
    entries = (booking.entry, *(booking.reversals or ()))
    return [("confirmation" if entry.facts.function == "NEWM" else "reversal", entry) for entry in entries]


def _notes_and_sources(
    notes: list[str], roles: list[tuple[Role, Entry]], gathered: Histories
) -> tuple[tuple[str, ...], tuple[Source, ...]]:
    sources = []
    for role, entry in roles:
        copies = gathered.duplicates.get(entry, ())
        sources.append(Source(role, entry.reference, entry.source, entry.line))
        sources += [Source("duplicate", copy.reference, copy.source, copy.line) for copy in copies]
        if copies:
            notes.append(f"the {role} {entry.name} has {counted(len(copies), 'duplicate')}, and counts once")
    return tuple(dict.fromkeys(notes)), tuple(sources)


def _on_instruction(history: History, gathered: Histories) -> Iterator[str]:
    wanted = history.facts
    if history.reference == NO_REFERENCE:
        yield f"the reference {NO_REFERENCE} identifies nothing, so no other message can be paired with it"
    elif (sharing := len(gathered.instructions.by_reference[history.reference])) > 1:
        yield f"{sharing:,} different instructions have this reference, and are told apart by their content"
    if wanted.function == "CANC":
        yield "the cancellation was paired with no instruction, and stands in for it"
    elif wanted.function == "PREA":
        yield "it is on hold, and no release is in the input"
    elif held := history.held:
        yield f"it releases the instruction {held.name}, which was on hold"
        if held.facts.quantity != wanted.quantity:
            yield f"the quantity on hold was {plain(held.facts.quantity)}"
    for cancellation in history.cancellations or ():
        if likeness(cancellation.facts) != likeness(wanted):
            yield f"the cancellation {cancellation.name} has another type, instrument, account or quantity"


def _on_progress(history: History, standing: list[Booking]) -> Iterator[str]:
    complete = history.settled >= history.facts.quantity
    if history.cancellations and standing:
        yield (
            "it settled in spite of its cancellation" if complete else "a part settled; the rest is cancelled"
        )
    if history.facts.whole_only and complete and len(standing) > 1:
        yield "it settled in parts, although it forbids that (NPAR)"
    if not complete and any(each.facts.part == "PARC" or each.facts.remaining == 0 for each in standing):
        yield "the last part is confirmed, but an earlier one is reversed or not in the input"
    for booking in history.bookings:
        yield from _on_reversals(booking)


def _on_reversals(booking: Booking) -> Iterator[str]:
    what = "confirmation" if booking.facts.function == "NEWM" else "reversal"
    for reversal in booking.reversals or ():
        facts = reversal.facts
        verb = "cancels" if facts.function == "CANC" else f"reverses {plain(facts.quantity)} of"
        yield f"{reversal.name} {verb} the {what} {booking.entry.name}"
