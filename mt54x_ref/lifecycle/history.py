"""All that the input has on one instruction."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal

from mt54x_ref.lifecycle.bookings import Booking, Earlier
from mt54x_ref.lifecycle.entries import Entry, Facts, is_day
from mt54x_ref.lifecycle.pairing import contradictions
from mt54x_ref.lifecycle.standing import Standing, standing_of
from mt54x_ref.lifecycle.timing import Span, span_of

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
    opening: "History | None" = None
    """Of a closing leg."""
    closing: "History | None" = None
    """Of an opening leg."""
    sent_twice: bool = False
    """It has a duplicate that is not marked as one."""
    cancellations: list[Entry] = field(default_factory=list)
    passed_over: list[Entry] = field(default_factory=list)
    """The cancellations that quote it, but are taken to be another owner's for their account alone."""
    bookings: list[Booking] = field(default_factory=list)
    """With the pre-confirmations, which settle nothing."""
    unapplied: list[Entry] = field(default_factory=list)
    """The reversals that quote it, but undo no confirmation in the input."""
    advices: dict[Entry, Entry | None] = field(default_factory=dict)
    """Each with the cancellation that it names, if any."""
    standing: Standing = _UNREPORTED
    earlier: Earlier | None = None
    settled: Decimal = Decimal()

    @property
    def references(self) -> tuple[str, ...]:
        if self.opening and (leg := self.opening.facts.second_leg):
            return (*self.opening.references, leg.reference)
        return (self.reference, self.held.reference) if self.held else (self.reference,)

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
        return 0 < self.facts.quantity <= self.settled

    @property
    def vacant(self) -> bool:
        return not self.ended and self.settled < self.facts.quantity

    @property
    def confirmations(self) -> list[Booking]:
        return [
            each for each in self.bookings if each.facts.function == "NEWM" and not each.facts.preconfirmed
        ]

    def last_settlement(self) -> Span | None:
        day = max((each.facts.effective_date for each in self.confirmations), default="")
        return span_of(date.fromisoformat(day)) if is_day(day) else None

    def review(self) -> None:
        """To be called when cancellations, advices or confirmations were added."""
        advices = {advice: request for advice, request in self.advices.items() if self.heeds(advice)}
        said = standing_of(self.cancellations, advices, self.sent_twice, self._precedes_a_part)
        if said.cancellation == "requested" and said.reported != "rejected" and not self.complete:
            if all(map(self.misfits, self.cancellations)):
                said = said.still_live("it describes another trade, and may be refused")
            elif said.reported in ("matched", "pending", "failing"):
                said = said.still_live(f"it is reported as {said.reported}, so both sides may have to cancel")
            elif self._settled_after_requests():
                said = said.still_live("a part settled on a later day")
            elif all(map(self.may_be_for_an_earlier_version, self.cancellations)):
                said = said._replace(in_doubt=True)
        self.standing = said

    def misfits(self, message: Entry) -> list[str]:
        """What a request or an advice states otherwise, of the elements that tell one trade from another."""
        ours, its = self.facts, message.facts
        stated = {
            "type": (ours.type, its.type),
            "instrument": (ours.isin, its.isin) if ours.isin or its.isin else _descriptions(ours, its),
            "account": (ours.account, its.account),
        }
        found = [name for name, (one, other) in stated.items() if one and other and one != other]
        # A request may be for what is left, or repeat the hold. An advice may state any part that is open.
        sizes = (ours.quantity, ours.quantity - self.settled, self.held and self.held.facts.quantity)
        sized = ours.unit and its.unit and not its.statuses
        return [*found, "quantity"] if sized and its.quantity not in sizes else found

    def may_be_for_an_earlier_version(self, request: Entry) -> bool:
        ours, its = self.facts, request.facts
        return (
            not self.misfits(request)
            and (its.quantity == ours.quantity or not its.unit)
            and bool(contradictions(its, ours))
        )

    @property
    def disputed(self) -> bool:
        """A message that would end it quotes its reference, but describes another trade."""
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
            if not self.heeds(advice) and any(each.code in ("REJT", "CAND") for each in advice.facts.statuses)
        )
        return not all(map(self._is_of_the_past, endings))

    def _is_of_the_past(self, advice: Entry) -> bool:
        """Whether the instruction, or a report that it lives, is surely later."""
        time, sent, reported = advice.facts.prepared, self.facts.prepared, self.standing.prepared
        return time is not None and bool(
            (sent and time.before(sent, one_sender=False)) or (reported and time.before(reported))
        )

    def _precedes_a_part(self, advice: Entry) -> bool:
        """As in the usual course of things, unless its time shows it as later than each part that stands."""
        time = None if advice.copy else advice.facts.prepared
        parts = (each.facts for each in self.confirmations if each.vacant)
        return any(not (time and _is_after(time, part)) for part in parts)

    def heeds(self, advice: Entry) -> bool:
        """Not one on another instrument or account, unless it stops a request that it names."""
        ours, its = self.facts, advice.facts
        if ours.statuses or (self.advices[advice] and all(each.code != "CAND" for each in its.statuses)):
            return True
        stated = ((ours.isin, its.isin), (ours.account, its.account))
        return not any(one and other and one != other for one, other in stated)

    def _settled_after_requests(self) -> bool:
        day, times = self.last_settlement(), (each.facts.prepared for each in self.cancellations)
        return day is not None and all(time and time.before(day) for time in times)


def _descriptions(one: Facts, other: Facts) -> tuple[str, str]:
    """MT breaks a long text into lines, where XML has none."""
    return one.description.replace(" ", ""), other.description.replace(" ", "")


def _is_after(time: Span, confirmation: Facts) -> bool:
    day = confirmation.effective_date
    known = (confirmation.prepared, span_of(date.fromisoformat(day)) if is_day(day) else None)
    return any(each and each.before(time) for each in known)


def is_anothers(message: Facts, instruction: Facts) -> bool:
    """Without headers to show that one owner has both, another account shows that two have."""
    one_owner = message.ends.owner and instruction.ends.owner
    accounts = (message.account, instruction.account)
    return not one_owner and all(accounts) and accounts[0] != accounts[1]
