"""Where a status rests on an order or a meaning that the messages do not prove."""

from collections.abc import Iterator

from mt54x_ref.lifecycle.entries import Entry
from mt54x_ref.lifecycle.history import History
from mt54x_ref.lifecycle.timing import day_span


def doubts_on(history: History) -> Iterator[str]:
    if history.facts.function == "PREA" and history.is_rest_of_hold and history.vacant:
        yield "if the release was meant to lower the quantity, nothing is left on hold"
    if history.follows and not history.follows[1] and not history.complete:
        yield f"the times have no zone; if it was sent before {history.follows[0].name}, it is a duplicate"
    for booking in history.bookings:
        day = booking.facts.effective_date
        if day < history.facts.settlement_date and booking.vacant and history.was_sent_after(day_span(day)):
            yield f"{booking.entry.name} took effect before the instruction was sent, and may be for another"
    if (history.advices or history.cancellations) and not history.complete and history.ended:
        yield from _on_ending(history)


def _on_ending(history: History) -> Iterator[str]:
    endings = [each for each in history.advices if history.would_end(each) and history.heeds(each)]
    times, sent = [each.facts.prepared for each in endings], history.first_sent()
    if times and sent and all(time and time.before(sent) for time in times):
        yield f"by its own clock, the advice {endings[0].name} is older than the instruction"
    resent = {each.facts.prepared for each in (history.entry, *history.repeats) if not each.copy}
    last = max(resent, key=lambda time: time or ()) if all(resent) and resent else None

    def follows(end: Entry) -> bool:
        time = None if end.copy else end.facts.prepared
        return bool(last and time and last.before(time, one_sender=not end.facts.from_servicer))

    if len(resent) > 1 and not any(map(follows, (*endings, *history.cancellations))):
        yield f"it was sent again, and the times do not tell whether it was {history.ended} by then"
