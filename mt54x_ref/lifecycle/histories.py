"""Gathers each instruction's messages: copies, release, cancellation, advices, confirmations, reversals."""

from collections.abc import Hashable
from decimal import Decimal
from functools import cache

from mt54x_ref.lifecycle.advising import Advising, stand_ins
from mt54x_ref.lifecycle.bookings import Booking, Stray, bookings_of, earlier_parts
from mt54x_ref.lifecycle.duplicates import originals_among
from mt54x_ref.lifecycle.entries import NO_REFERENCE, Entry, Facts
from mt54x_ref.lifecycle.history import History, in_order_of_sending, is_anothers
from mt54x_ref.lifecycle.holds import with_releases
from mt54x_ref.lifecycle.legs import closing_legs, with_closing_leg
from mt54x_ref.lifecycle.pairing import Pairing, deal
from mt54x_ref.lifecycle.resending import ended_versions, hand_back


class Histories:
    """The same for any order of the entries."""

    def __init__(self, entries: list[Entry]) -> None:
        originals, self.duplicates = originals_among(entries)
        kinds: dict[tuple[bool, str], list[Entry]] = {}
        for entry in originals:
            kinds.setdefault((entry.facts.is_confirmation, entry.facts.function), []).append(entry)

        def of(confirmation: bool, function: str) -> list[Entry]:
            return kinds.pop((confirmation, function), [])

        confirmations = of(True, "NEWM")
        self.histories = with_releases(of(False, "NEWM"), of(False, "PREA"), confirmations)
        self._cancel(of(False, "CANC"))
        for history in self.histories if self.duplicates else ():
            history.repeats = in_order_of_sending(self.duplicates.get(history.entry, ()))
        self.instructions = Pairing(self.histories)
        closing = list(closing_legs(self.histories))
        self._legs = Pairing([*self.histories, *closing]) if closing else self.instructions
        advising = Advising([*of(False, "INST"), *of(False, "CAST")], self.instructions, self._legs)
        advising.before_confirmations(self.histories)
        bookings, undoing = bookings_of(confirmations, of(True, "RVSL"), of(True, "CANC"), self.duplicates)
        self.strays: list[Stray] = list(undoing)
        self._book(bookings)
        self._warn([booking.entry for booking, _ in undoing])
        resent = (each for each in self.histories if each.advices and (each.repeats or each.held))
        versions = {each: ended for each in resent if (ended := ended_versions(each, self.duplicates))}
        self.histories += [version for ended in versions.values() for version in ended]
        for history in (*self.histories, *closing):
            _add_earlier_parts(history)
            if (history.cancellations or history.advices) and (history.bookings or history.opening):
                history.review()
        unplaced = advising.after_confirmations()
        for history in versions:
            hand_back(history, versions[history])
        self.in_question = {advice.facts.instruction for advice in unplaced}
        """The references that are quoted by an advice which no instruction got."""
        self.beside, alone = advising.set_beside([booking for booking, _ in self.strays])
        self.histories = [leg for each in self.histories for leg in with_closing_leg(each)]
        self.histories += stand_ins(alone)

    def _cancel(self, cancellations: list[Entry]) -> None:
        if not cancellations:
            return
        seekers = ((entry.facts.targets[0], entry) for entry in cancellations)
        absent: dict[Hashable, History] = {}
        rests = Pairing(each for each in self.histories if each.is_rest_of_hold)
        pairing, first_sent = Pairing(self.histories), cache(self._first_sent)
        for entry, history in pairing.pairs(seekers, lambda each: not each.cancellations):
            facts = entry.facts
            if history is None and rests.count(facts.targets[0], facts) == 1:
                # A request that repeats the hold resembles neither its release nor its rest.
                [[history]] = rests.pools(facts.targets[0], facts)
            if history and _before(entry, first_sent(history)):
                history = None
            elif history and is_anothers(facts, history.facts):
                history.passed_over.append(entry)
                history = None
            if history is None:
                key = entry if facts.targets[0] == NO_REFERENCE else (facts.compared, facts.ends)
                history = absent.setdefault(key, History(entry, facts.targets[0], facts))
            history.cancellations.append(entry)
        cancelled = [history for history in self.histories if history.cancellations]
        self.histories += [*filter(None, map(self._sent_anew, cancelled)), *absent.values()]
        for history in (*cancelled, *absent.values()):
            history.review()

    def _first_sent(self, history: History) -> Entry | None:
        entry = history.held or history.entry
        first = in_order_of_sending((entry, *self.duplicates.get(entry, ())))[0]
        return None if first.copy else first

    def _sent_anew(self, history: History) -> History | None:
        """What looks like a duplicate is a replacement if it was prepared after the cancellation."""
        last = max(history.cancellations, key=lambda each: each.facts.prepared or ())
        group = [history.entry, *self.duplicates.get(history.entry, ())]
        old, new = (
            [each for each in group if (not each.copy and _before(last, each)) == is_new]
            for is_new in (False, True)
        )
        if not (old and new):
            return None
        self.duplicates.pop(history.entry)
        self.duplicates |= {old[0]: old[1:], new[0]: new[1:]}
        history.entry = old[0]
        return History(new[0], new[0].reference, new[0].facts)

    def _book(self, bookings: list[Booking]) -> None:
        by_entry = {booking.entry: booking for booking in bookings}
        # What settles nothing goes first, while its instruction is still vacant.
        for settling in (False, True):
            those = (
                each.entry for each in bookings if settling == (each.vacant and not each.facts.preconfirmed)
            )
            for entry, history in self._legs.pairs((entry.facts.instruction, entry) for entry in those):
                booking = by_entry[entry]
                if history and not (history.facts.type and history.facts.unit):
                    self.strays.append(
                        (booking, "only a cancellation has this reference, and describes no trade")
                    )
                elif history:
                    history.bookings.append(booking)
                    history.settled += booking.quantity if settling else 0
                else:
                    self.strays.append((booking, self.why_stray(entry.facts.instruction, entry.facts)))

    def _warn(self, reversals: list[Entry]) -> None:
        for entry, history in self._legs.pairs((entry.facts.instruction, entry) for entry in reversals):
            if history:
                history.unapplied.append(entry)

    def why_stray(self, reference: str, facts: Facts) -> str:
        if reference == NO_REFERENCE:
            return f"its related reference is {NO_REFERENCE}, which identifies no instruction"
        if sharing := self._legs.count(reference, facts):
            return f"{sharing} instructions have this reference, and its content does not single one out"
        if reference in self._legs.by_reference:
            return f"no instruction between {facts.ends} has this reference; one between others has"
        return "no instruction has this reference"

    def lookalikes(self) -> dict[Hashable, list[str]]:
        """The references of the instructions that nothing confirms, by `likeness`."""
        found: dict[Hashable, list[str]] = {}
        for history in self.histories if self.strays else ():
            if history.vacant and not history.bookings and not history.facts.statuses:
                found.setdefault(likeness(history.facts), []).append(history.reference)
        return found


def likeness(facts: Facts) -> Hashable:
    return deal(facts), facts.whole


def _before(one: Entry, other: Entry | None) -> bool:
    """Whether their times of preparation show it."""
    first, second = one.facts.prepared, other and other.facts.prepared
    return bool(first and second and not one.copy and first.before(second))


def _add_earlier_parts(history: History) -> None:
    if not history.bookings:
        return
    confirmations = history.confirmations
    seen = {name for each in history.bookings for name in each.references} - {NO_REFERENCE}
    unseen = [each for each in history.unapplied if each.facts.targets[0] not in seen]
    # Where either of them gives no usable reference, the reversal may be for any confirmation.
    vague = [each for each in unseen if each.facts.targets[0] in (NO_REFERENCE, *history.references)]
    for booking in confirmations if unseen else ():
        if doubts := unseen if booking.entry.reference == NO_REFERENCE else vague:
            booking.disputed_by = doubts[0]
    undone = sum((each.facts.quantity for each in unseen), Decimal())
    history.earlier = earlier_parts(confirmations, history.facts.quantity, undone)
    history.settled += history.earlier.quantity if history.earlier else 0
