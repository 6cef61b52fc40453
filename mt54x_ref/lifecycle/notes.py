"""What an outcome says in words, beside its status and its breaks."""

from collections.abc import Iterator
from decimal import Decimal

from mt54x_ref.base.english import either
from mt54x_ref.lifecycle.bookings import Booking
from mt54x_ref.lifecycle.comparison import remarks
from mt54x_ref.lifecycle.entries import NO_REFERENCE
from mt54x_ref.lifecycle.histories import Histories
from mt54x_ref.lifecycle.history import History
from mt54x_ref.lifecycle.portion import plain


def notes_on(history: History, gathered: Histories) -> list[str]:
    standing = [booking for booking in history.confirmations if booking.vacant]
    if history.facts.statuses:
        return [_on_absence(history, gathered), *history.standing.notes]
    # Most instructions have only a confirmation, and are spared the rest.
    followed_up = history.advices or history.cancellations or history.passed_over or history.opening
    return [
        *(_on_closing_leg(history) if history.opening else _on_instruction(history, gathered)),
        *(_on_cancellations(history) if followed_up else ()),
        *(_on_advices(history, gathered) if followed_up or gathered.in_question else ()),
        *_on_progress(history, standing),
        *(remark for booking in standing for remark in remarks(history.facts, booking.facts)),
    ]


def _on_closing_leg(history: History) -> Iterator[str]:
    facts, opening = history.facts, history.opening
    due = f"due on {facts.settlement_date}" if facts.settlement_date else "with no date"
    yield f"the instruction's sequence D sets this leg, {due}; an MT{facts.confirming_type} confirms it"
    if history.settled and facts.amount is None and any(each.facts.amount for each in history.bookings):
        yield "the instruction has no closing amount (TRTE), so the cash was not checked"
    if opening and history.settled > opening.settled:
        yield "more of it is confirmed than of the opening leg"


def _on_instruction(history: History, gathered: Histories) -> Iterator[str]:
    wanted = history.facts
    if history.reference == NO_REFERENCE:
        yield f"the reference {NO_REFERENCE} identifies nothing, so no other message can be paired with it"
    elif len(gathered.instructions.by_reference[history.reference]) > 1 and not _in_parts(history):
        sharing = gathered.instructions.count(history.reference, wanted)
        yield (
            f"{sharing:,} different instructions have this reference, and are told apart by their content"
            if sharing > 1
            else f"it is between {wanted.ends}; others use the same reference"
        )
    if wanted.function == "CANC":
        yield "the cancellation was paired with no instruction, and stands in for it"
    elif wanted.function == "PREA" and history.is_rest_of_hold:
        yield f"it is the part of the {plain(history.entry.facts.quantity)} on hold that nothing releases"
    elif wanted.function == "PREA":
        yield "it is on hold, and no release is in the input"
    elif held := history.held:
        yield f"it releases the instruction {held.name}, which was on hold"
        if held.facts.quantity != wanted.quantity:
            yield f"the quantity on hold was {plain(held.facts.quantity)}"
        elif history.entry.facts.quantity != wanted.quantity:
            released = sum(each.facts.quantity for each in (history.entry, *history.further_releases))
            yield f"{plain(Decimal(released))} of it are released"
    if history.follows:
        yield f"it was sent again after the advice {history.follows[0].name} had ended it, and counts anew"
    if history.leg and not history.settled:
        yield "once this leg settles, the closing leg has an outcome of its own"


def _in_parts(history: History) -> bool:
    """The parts of one hold share its reference as a matter of course."""
    return history.is_rest_of_hold or not history.lists_hold


def _on_absence(history: History, gathered: Histories) -> str:
    facts = history.facts
    if facts.function == "CAST" and facts.instruction == facts.targets[0]:
        why = "the reference is that of a cancellation that is not in the input"
    else:
        why = gathered.why_stray(history.reference, facts)
    return f"the status advice stands in for an instruction: {why}"


def _on_cancellations(history: History) -> Iterator[str]:
    for cancellation in history.cancellations:
        if misfits := history.misfits(cancellation):
            yield f"the cancellation {cancellation.name} has another {either(misfits, 'and')}"
        elif history.may_be_for_an_earlier_version(cancellation):
            yield f"the cancellation {cancellation.name} differs from it, and may be for an earlier version"
    for cancellation in history.passed_over:
        yield f"the cancellation {cancellation.name} quotes it, but has another account, and stands by itself"
    if history.settled < history.facts.quantity and history.standing.cancellation == "requested":
        yield "no advice in the input says whether the cancellation was carried out"
    if history.sent_twice and history.ended and not history.settled:
        yield f"if its duplicate was sent after it was {history.ended}, that one is still open"


def _on_advices(history: History, gathered: Histories) -> Iterator[str]:
    said = history.standing
    if not history.complete:
        yield from said.notes
    elif said.prepared and said.reported in ("unmatched", "pending", "failing"):
        settled = history.last_settlement()
        if settled and settled.before(said.prepared):
            yield f"an advice of a later day reports it as {said.reported}; a reversal may be missing"
    if not history.advices and history.reference not in gathered.in_question:
        return
    shared = gathered.instructions.count(history.reference, history.facts) > 1
    if history.reference in gathered.in_question and history.vacant:
        yield "a status advice quotes this reference, but does not single this instruction out"
    for advice, request in history.advices.items():
        found = history.misfits(advice)
        misfits = either(found, "and") if found else ""
        if not history.heeds(advice):
            names = " and ".join(" ".join([each.name, *sorted(each.codes)]) for each in advice.facts.statuses)
            why = f"has another {misfits}" if misfits else "is older than the instruction"
            yield f"the advice {advice.name} ({names}) {why}, and does not count"
        elif misfits:
            yield f"the advice {advice.name} has another {misfits}"
        elif shared and not request and not advice.facts.type:
            yield f"the advice {advice.name} describes no trade, and may be for another with this reference"


def _on_progress(history: History, standing: list[Booking]) -> Iterator[str]:
    complete = history.settled >= history.facts.quantity
    if history.ended and standing:
        cause = "rejection" if history.ended == "rejected" else "cancellation"
        yield (
            f"it settled in spite of its {cause}"
            if complete
            else f"a part settled; the rest is {history.ended}"
        )
    if history.facts.whole_only and complete and (len(standing) > 1 or history.earlier):
        yield "it settled in parts, although it forbids that (NPAR)"
    if not complete and any(each.facts.part == "PARC" or each.facts.remaining == 0 for each in standing):
        yield "the last part is confirmed, but an earlier one is reversed or not in the input"
    if earlier := history.earlier:
        unchecked = history.facts.amount is not None and earlier.amount is None
        cash = "; their cash was not checked" if unchecked else ""
        yield (
            f"the confirmation {earlier.witness.name} reports that {plain(earlier.quantity)} settled "
            f"earlier, in parts that are not in the input{cash}"
        )
    for booking in history.bookings:
        if booking.facts.preconfirmed and booking.vacant:
            yield _on_preconfirmation(booking, complete)
        yield from on_reversals(booking)
    for reversal in history.unapplied:
        yield f"the reversal {reversal.name} quotes it, but could not be applied"


def _on_preconfirmation(booking: Booking, overtaken: bool) -> str:
    facts, what = booking.facts, f"{booking.entry.name} is a pre-confirmation"
    if overtaken:
        return f"{what}, and is not counted"
    if facts.preconfirmed == "PRSE":
        return f"{what}: only the securities have moved ({plain(booking.quantity)})"
    cash = "" if facts.amount is None else f" ({facts.currency} {plain(facts.amount)})"
    return f"{what}: only the cash has moved{cash}"


def on_reversals(booking: Booking) -> Iterator[str]:
    what = "confirmation" if booking.facts.function == "NEWM" else "reversal"
    for reversal in booking.reversals:
        facts = reversal.facts
        verb = "cancels" if facts.function == "CANC" else f"reverses {plain(facts.quantity)} of"
        yield f"{reversal.name} {verb} the {what} {booking.entry.name}"
        if verb == "cancels" and (facts.currency, facts.amount) != (
            booking.facts.currency,
            booking.facts.amount,
        ):
            yield f"{reversal.name} does not repeat the cash of {booking.entry.name}"
