"""Gathers each instruction's messages: copies, release, cancellation, confirmations and reversals."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from mt54x_ref.lifecycle.entries import NO_REFERENCE, Entry, Facts
from mt54x_ref.lifecycle.pairing import SAME_DEAL, Pairing, deal
from mt54x_ref.lifecycle.portion import plain


@dataclass(slots=True, eq=False)
class Booking:
    """A confirmation, less what was reversed of it."""

    entry: Entry
    quantity: Decimal
    amount: Decimal | None
    reversals: list[Entry] | None = None

    @property
    def facts(self) -> Facts:
        return self.entry.facts

    @property
    def references(self) -> tuple[str]:
        return (self.entry.reference,)

    @property
    def vacant(self) -> bool:
        """Whether any of it stands, and so can be reversed."""
        return not self.reversals or self.quantity > 0

    def reverse(self, reversal: Entry) -> None:
        self.reversals = self.reversals or []
        self.reversals.append(reversal)
        whole = reversal.facts.function == "CANC"
        self.quantity -= self.quantity if whole else reversal.facts.quantity
        if self.amount is not None:
            self.amount -= abs(reversal.facts.amount or Decimal()).copy_sign(self.amount)


@dataclass(slots=True, eq=False)
class History:
    """One instruction. Where only its cancellation is in the input, that stands in for it."""

    entry: Entry
    reference: str
    held: Entry | None = None
    """The instruction on hold that `entry` releases."""
    cancellations: list[Entry] | None = None
    bookings: list[Booking] = field(default_factory=list)
    settled: Decimal = Decimal()

    @property
    def facts(self) -> Facts:
        return self.entry.facts

    @property
    def references(self) -> tuple[str, ...]:
        return (self.reference, self.held.reference) if self.held else (self.reference,)

    @property
    def vacant(self) -> bool:
        return not self.cancellations and self.settled < self.facts.quantity


@dataclass(slots=True, eq=False)
class _Hold:
    entry: Entry
    vacant: bool = True

    @property
    def facts(self) -> Facts:
        return self.entry.facts

    @property
    def references(self) -> tuple[str]:
        return (self.entry.reference,)


class Histories:
    """The same for any order of the entries."""

    def __init__(self, entries: list[Entry]) -> None:
        self.duplicates: dict[Entry, list[Entry]] = {}
        self.strays: list[tuple[Booking, str]] = []
        """Confirmations and reversals that belong to nothing in the input, each with the reason."""
        kinds: dict[tuple[bool, str], list[Entry]] = {}
        for entry in self._originals(entries):
            kinds.setdefault((entry.facts.is_confirmation, entry.facts.function), []).append(entry)

        def of(confirmation: bool, function: str) -> list[Entry]:
            return kinds.pop((confirmation, function), [])

        self.histories = _with_releases(of(False, "NEWM"), of(False, "PREA"))
        self._cancel(of(False, "CANC"))
        bookings = self._reverse(of(True, "NEWM"), of(True, "RVSL"), of(True, "CANC"))
        self.instructions = Pairing(self.histories)
        self._book(bookings)

    def _originals(self, entries: list[Entry]) -> list[Entry]:
        ranked = sorted(entries, key=Entry.rank)
        first: dict[Hashable, Entry] = {}
        for entry in ranked:
            original = first.setdefault((entry.reference, entry.facts), entry)
            if original is not entry:
                self.duplicates.setdefault(original, []).append(entry)
        # Some custodians give a marked duplicate a new reference.
        marked = {entry.facts for entry in first.values() if entry.copy and entry.facts.is_confirmation}
        unmarked = {
            entry.facts: entry for entry in first.values() if not entry.copy and entry.facts in marked
        }
        originals = []
        for entry in first.values():
            if entry.copy and entry.facts in unmarked:
                copies = [entry, *self.duplicates.pop(entry, ())]
                self.duplicates.setdefault(unmarked[entry.facts], []).extend(copies)
            else:
                originals.append(entry)
        return originals

    def _cancel(self, cancellations: list[Entry]) -> None:
        seekers = ((entry.facts.targets[0], entry) for entry in cancellations)
        stand_ins: dict[Hashable, History] = {}
        for entry, history in Pairing(self.histories).pairs(seekers):
            reference = entry.facts.targets[0]
            if history is None:
                key = entry if reference == NO_REFERENCE else entry.facts
                history = stand_ins.setdefault(key, History(entry, reference))
            history.cancellations = history.cancellations or []
            history.cancellations.append(entry)
        self.histories += stand_ins.values()

    def _reverse(self, new: list[Entry], reversals: list[Entry], cancellations: list[Entry]) -> list[Booking]:
        bookings, undoing = _bookings(new), _bookings(reversals)
        self._undo(cancellations, [*bookings, *undoing])
        self._undo([each.entry for each in undoing if each.vacant], bookings)
        # A reversal that was cancelled in its turn counts for nothing, but is still listed.
        return bookings + [each for each in undoing if not each.vacant]

    def _undo(self, entries: list[Entry], bookings: list[Booking]) -> None:
        if not entries:
            return
        for entry, booking in Pairing(bookings).pairs((entry.facts.targets[0], entry) for entry in entries):
            if reason := _cannot_undo(entry, booking):
                self.strays.append((Booking(entry, entry.facts.quantity, entry.facts.amount), reason))
            elif booking:
                booking.reverse(entry)

    def _book(self, bookings: list[Booking]) -> None:
        by_entry = {booking.entry: booking for booking in bookings}
        for entry, history in self.instructions.pairs((entry.facts.instruction, entry) for entry in by_entry):
            booking = by_entry[entry]
            if history:
                history.bookings.append(booking)
                history.settled += booking.quantity
            else:
                self.strays.append((booking, self._why_stray(entry.facts.instruction)))

    def _why_stray(self, reference: str) -> str:
        if reference == NO_REFERENCE:
            return f"its related reference is {NO_REFERENCE}, which identifies no instruction"
        if sharing := len(self.instructions.by_reference.get(reference, ())):
            return f"{sharing} instructions have this reference, and its content does not single one out"
        return "no instruction has this reference"

    def lookalikes(self) -> dict[Hashable, list[str]]:
        """The references of the instructions that nothing confirms, by `likeness`."""
        found: dict[Hashable, list[str]] = {}
        for history in self.histories if self.strays else ():
            if history.vacant and not history.bookings:
                found.setdefault(likeness(history.facts), []).append(history.reference)
        return found


def likeness(facts: Facts) -> Hashable:
    return deal(facts), facts.whole


def _bookings(entries: Iterable[Entry]) -> list[Booking]:
    return [Booking(entry, entry.facts.quantity, entry.facts.amount) for entry in entries]


def _cannot_undo(entry: Entry, booking: Booking | None) -> str:
    facts = entry.facts
    what = f"it {'reverses' if facts.function == 'RVSL' else 'cancels'} the confirmation {facts.targets[0]}"
    if booking is None:
        return f"{what}, which is not in the input"
    if not booking.vacant:
        return f"{what}, which is undone already"
    if (deal(facts), facts.unit) != (deal(booking.facts), booking.facts.unit):
        return f"{what}, which is of another type, instrument, account or kind of quantity"
    if facts.function == "RVSL" and facts.quantity > booking.quantity:
        return f"{what} by {plain(facts.quantity)}, but only {plain(booking.quantity)} of that stand"
    return ""


def _with_releases(new: list[Entry], held: list[Entry]) -> list[History]:
    histories = {entry: History(entry, entry.reference) for entry in new}
    holds = [_Hold(entry) for entry in held]
    pairing = Pairing(holds, SAME_DEAL)
    linked = ((reference, entry) for entry in new for reference in entry.facts.targets)
    # A link says more than a repeated reference, so it goes first.
    for seekers in (linked, ((entry.reference, entry) for entry in new)) if holds else ():
        for entry, hold in pairing.pairs(pair for pair in seekers if not histories[pair[1]].held):
            if hold and hold.vacant and not histories[entry].held:
                histories[entry].held, hold.vacant = hold.entry, False
    return [
        *histories.values(),
        *(History(hold.entry, hold.entry.reference) for hold in holds if hold.vacant),
    ]
