"""All that the input has on one instruction."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from mt54x_ref.lifecycle.bookings import Booking, Earlier
from mt54x_ref.lifecycle.entries import Entry, Facts
from mt54x_ref.lifecycle.misfits import in_deal, in_terms
from mt54x_ref.lifecycle.pairing import contradictions
from mt54x_ref.lifecycle.standing import Standing, standing_of, would_end
from mt54x_ref.lifecycle.timing import Span, day_span

Leg = Literal["opening", "closing"]
_UNREPORTED = Standing()


@dataclass(slots=True, eq=False)
class History:
    """One instruction, or one of its two legs. A cancellation or an advice can stand in for it."""

    entry: Entry
    reference: str
    facts: Facts
    leg: Leg | None = None
    held: Entry | None = None
    """The instruction on hold that `entry` releases."""
    lists_hold: bool = True
    """Not where another outcome has that message: the rest of it, or an earlier release."""
    further_releases: Sequence[Entry] = ()
    """Where the servicer settles the releases of one hold as parts of one instruction."""
    opening: "History | None" = None
    """Of a closing leg."""
    closing: "History | None" = None
    """Of an opening leg."""
    repeats: Sequence[Entry] = ()
    """The duplicates of `entry`, in the order of sending."""
    follows: tuple[Entry, bool] | None = None
    """The advice that ended its like before it was sent again, and whether the times prove that order."""
    cancellations: list[Entry] = field(default_factory=list)
    passed_over: list[Entry] = field(default_factory=list)
    """The cancellations that quote it, but are taken to be another owner's for their account alone."""
    bookings: list[Booking] = field(default_factory=list)
    """With the pre-confirmations, which settle nothing."""
    unapplied: list[Entry] = field(default_factory=list)
    """The reversals that quote it, but undo no confirmation in the input."""
    advices: dict[Entry, Entry | None] = field(default_factory=dict)
    """Each with the cancellation that it names, if any."""
    outdated: Container[Entry] = ()
    """The advices that are surely older than it, with their copies: they are on an earlier instruction."""
    standing: Standing = _UNREPORTED
    earlier: Earlier | None = None
    settled: Decimal = Decimal()

    @property
    def references(self) -> tuple[str, ...]:
        if self.opening and (leg := self.opening.facts.second_leg):
            return (*self.opening.references, leg.reference)
        if self.held:
            return (self.reference, self.held.reference, *(each.reference for each in self.further_releases))
        return (self.reference,)

    @property
    def sendings(self) -> list[Entry]:
        return [*([self.held] if self.held else ()), self.entry, *self.repeats]

    @property
    def sent_twice(self) -> bool:
        """It has a duplicate that is not marked as one."""
        return bool(self.repeats) and sum(not each.copy for each in (self.entry, *self.repeats)) > 1

    @property
    def is_rest_of_hold(self) -> bool:
        return self.facts.function == "PREA" and self.facts.quantity != self.entry.facts.quantity

    def first_sent(self) -> Span | None:
        """None unless the input has the original, with its time."""
        if self.opening:
            return self.opening.first_sent()
        if self.facts.function not in ("NEWM", "PREA") or (self.held or self.entry).copy:
            return None
        if not (self.held or self.repeats):
            return self.entry.facts.prepared
        return in_order_of_sending(filter(None, (self.held, self.entry, *self.repeats[:1])))[0].facts.prepared

    @property
    def ended(self) -> Literal["rejected", "cancelled"] | None:
        opening = self.opening
        # What has opened must come back, unless the servicer cancels a deal that has opened in full.
        if opening and (
            not opening.settled or (opening.complete and opening.standing.reported == "cancelled")
        ):
            return self.standing.ended or opening.ended
        return self.standing.ended

    @property
    def complete(self) -> bool:
        if self.facts.quantity:
            return self.facts.quantity <= self.settled
        return any(each.vacant for each in self.confirmations)  # Only cash moves.

    @property
    def vacant(self) -> bool:
        return not self.ended and self.settled < self.facts.quantity

    @property
    def confirmations(self) -> list[Booking]:
        return [
            each for each in self.bookings if each.facts.function == "NEWM" and not each.facts.preconfirmed
        ]

    def last_settlement(self) -> Span | None:
        return day_span(max((each.facts.effective_date for each in self.confirmations), default=""))

    def review(self) -> None:
        """To be called when cancellations, advices or confirmations were added."""
        self.outdated = self._outdated()
        advices = {advice: request for advice, request in self.advices.items() if self.heeds(advice)}
        said = standing_of(self.cancellations, advices, self.sent_twice, self._precedes_a_part)
        if said.cancellation == "requested" and said.reported != "rejected" and not self.complete:
            if all(map(self.misfits, self.cancellations)):
                said = said.still_live("it describes another trade, and may be refused")
            elif said.reported in ("matched", "pending", "failing"):
                said = said.still_live(f"it is reported as {said.reported}, so both sides may have to cancel")
            elif self._settled_after_requests():
                said = said.still_live("a part settled on a later day")
            elif any(each.vacant for each in self.bookings):
                said = said.still_live(
                    "something has settled, so it is matched and both sides may have to cancel"
                )
            elif all(map(self.may_be_for_an_earlier_version, self.cancellations)):
                said = said._replace(in_doubt=True)
        self.standing = said

    def misfits(self, message: Entry) -> list[str]:
        """What a request or an advice states otherwise, of the elements that tell one trade from another."""
        ours, its = self.facts, message.facts
        found = in_deal(ours, its)
        # Any other advice may state any part that is open.
        if its.statuses and not self.would_end(message):
            return found
        if ours.unit and its.unit and not self._has_size(its):
            found.append("quantity")
        if its.statuses and (not self.held or in_terms(self.held.facts, its)):
            found += in_terms(ours, its)
        return found

    def _has_size(self, its: Facts) -> bool:
        """The whole, what is or was left of it, what was on hold, or what has opened."""
        whole = self.facts.quantity
        sizes = (whole, whole - self.settled, (self.held or self.entry).facts.quantity)
        if its.unit != self.facts.unit:
            return False
        return (
            its.quantity in sizes
            or bool(self.opening and its.quantity == self.opening.settled)
            or any(its.quantity == each.facts.remaining != 0 for each in self.bookings)
        )

    def would_end(self, advice: Entry) -> bool:
        """Only an instruction that is in the input has terms to hold the advice to."""
        return self.facts.function in ("NEWM", "PREA") and would_end(advice, self.advices.get(advice))

    def may_be_for_an_earlier_version(self, request: Entry) -> bool:
        ours, its = self.facts, request.facts
        return (
            not self.misfits(request)
            and (its.quantity == ours.quantity or not its.unit)
            and bool(contradictions(its, ours) or in_terms(ours, its))
        )

    def was_sent_after(self, time: Span | None) -> bool:
        """For certain, by a time of the servicer's."""
        return bool(time and (sent := self.first_sent()) and time.before(sent, one_sender=False))

    def _outdated(self) -> Container[Entry]:
        sent = self.first_sent()
        older = [
            each
            for each in self.advices
            if sent and (time := each.facts.prepared) and time < sent and time.before(sent, one_sender=False)
        ]
        if not older:
            return ()
        said = {(each.reference, each.facts.statuses) for each in older}
        copies = (
            each for each in self.advices if each.copy and (each.reference, each.facts.statuses) in said
        )
        return {*older, *copies}

    @property
    def disputed(self) -> bool:
        """A message that would end it quotes its reference, but describes another trade."""
        if not (self.advices or self.cancellations or self.passed_over):
            return False
        said = self.standing
        if self.complete or said.reported in ("rejected", "cancelled"):
            return False
        # A request that is refused, or has one that fits beside it, leaves no question.
        requests = (*self.cancellations, *self.passed_over)
        if requests and said.cancellation in (None, "pending") and all(map(self.misfits, requests)):
            return True
        endings = (
            advice
            for advice in self.advices
            if not self.heeds(advice)
            and (
                self.would_end(advice) or any(each.code in ("REJT", "CAND") for each in advice.facts.statuses)
            )
        )
        return not all(map(self._is_of_the_past, endings))

    def _is_of_the_past(self, advice: Entry) -> bool:
        """Whether the instruction, or a report that it lives, is surely later."""
        time, reported = advice.facts.prepared, self.standing.prepared
        return advice in self.outdated or bool(time and reported and time.before(reported))

    def _precedes_a_part(self, advice: Entry) -> bool:
        """As in the usual course of things, unless its time shows it as later than each part that stands."""
        time = None if advice.copy else advice.facts.prepared
        parts = (each.facts for each in self.confirmations if each.vacant)
        return any(not (time and _is_after(time, part)) for part in parts)

    def heeds(self, advice: Entry) -> bool:
        """Not one on another trade or an earlier instruction, unless it stops a request that it names."""
        ours, its = self.facts, advice.facts
        if ours.statuses or (self.advices[advice] and not would_end(advice, self.advices[advice])):
            return True
        if advice in self.outdated:
            return False
        if self.would_end(advice):
            return not self.misfits(advice)
        stated = ((ours.isin, its.isin), (ours.account, its.account))
        return not any(one and other and one != other for one, other in stated)

    def _settled_after_requests(self) -> bool:
        day, times = self.last_settlement(), (each.facts.prepared for each in self.cancellations)
        return day is not None and all(time and time.before(day) for time in times)


def in_order_of_sending(entries: Iterable[Entry]) -> list[Entry]:
    """What has no time may be the first. The time of a marked copy says nothing, so it comes last."""
    return sorted(entries, key=lambda each: (each.copy, each.facts.prepared or ()))


def _is_after(time: Span, confirmation: Facts) -> bool:
    known = (confirmation.prepared, day_span(confirmation.effective_date))
    return any(each and each.before(time) for each in known)


def is_anothers(message: Facts, instruction: Facts) -> bool:
    """Without headers to show that one owner has both, another account shows that two have."""
    one_owner = message.ends.owner and instruction.ends.owner
    accounts = (message.account, instruction.account)
    return not one_owner and all(accounts) and accounts[0] != accounts[1]
