"""What looks like a duplicate is a new instruction if the servicer had ended the first one by then."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import Generic, TypeVar

from mt54x_ref.lifecycle.bookings import Booking
from mt54x_ref.lifecycle.duplicates import Duplicates
from mt54x_ref.lifecycle.entries import Entry
from mt54x_ref.lifecycle.history import History, in_order_of_sending
from mt54x_ref.lifecycle.legs import closing_legs
from mt54x_ref.lifecycle.timing import Span, day_span

_Item = TypeVar("_Item")


class _Timeline(Generic[_Item]):
    """Hands out each item that has a time, once."""

    def __init__(self, items: Iterable[_Item], clock: Callable[[_Item], Span | None]) -> None:
        timed = ((time, item) for item in items if (time := clock(item)))
        self.waiting = deque(sorted(timed, key=lambda each: each[0]))

    def before(self, time: Span | None, *, one_sender: bool = True) -> list[_Item]:
        taken = []
        while time and self.waiting and self.waiting[0][0].before(time, one_sender=one_sender):
            taken.append(self.waiting.popleft()[1])
        return taken

    def of_the_version(self, ending: Entry, resent: Span | None) -> list[_Item]:
        """Of the servicer's messages: what precedes the ending, or surely precedes the next sending."""
        return self.before(ending.facts.prepared) + self.before(resent, one_sender=False)


def _prepared(entry: Entry) -> Span | None:
    return entry.facts.prepared


def _booked(booking: Booking) -> Span | None:
    times = booking.facts.prepared, day_span(booking.facts.effective_date)
    return min(filter(None, times), key=lambda each: each.last, default=None)


def ended_versions(history: History, duplicates: Duplicates) -> list[History]:
    """Takes them out of the history, with their messages. The last version stays."""
    versions = list(_versions(history))
    if not versions:
        return versions
    _return_copies(history, versions)
    gone: set[Entry | Booking] = set()
    for version in versions:
        gone.update(version.sendings, version.advices, version.cancellations, version.bookings)
        history.settled -= version.settled
    group = (history.entry, *duplicates.pop(history.entry, ()))
    history.entry, *history.repeats = in_order_of_sending(each for each in group if each not in gone)
    history.held = None if history.held in gone else history.held
    history.advices = {advice: request for advice, request in history.advices.items() if advice not in gone}
    history.cancellations = [each for each in history.cancellations if each not in gone]
    history.bookings = [each for each in history.bookings if each not in gone]
    history.review()
    duplicates |= {each.entry: list(each.repeats) for each in (*versions, history) if each.repeats}
    if history.closing:
        for version in versions:
            version.closing = next(closing_legs([version]), None)
    return versions


def _versions(history: History) -> Iterator[History]:
    # A hold that is released in parts is no version of any one of them.
    own = (each for each in history.sendings if history.lists_hold or each is not history.held)
    sendings = _Timeline((each for each in own if not each.copy), _prepared)
    advices, requests = _Timeline(history.advices, _prepared), _Timeline(history.cancellations, _prepared)
    bookings = _Timeline(history.bookings, _booked)
    sent: list[Entry] = []
    said: list[Entry] = []
    for time, sending in sendings.waiting:
        news = advices.before(time)
        said += news
        endings = [each for each in news if sent and _may_end(each, sent[0], history)]
        # A hold that is prepared after its release begins nothing.
        if endings and sending is not history.held and (version := _version(history, sent, said)).ended:
            ended = endings[-1].facts.prepared
            version.cancellations = requests.before(time)
            version.bookings = bookings.of_the_version(endings[-1], time)
            version.settled += sum(each.quantity for each in version.confirmations if each.vacant)
            history.follows = endings[-1], bool(ended and ended.before(time, one_sender=False))
            yield version
            sent, said = [], []
        sent.append(sending)


def _may_end(advice: Entry, first: Entry, history: History) -> bool:
    """Not one that seems older than the instruction, or that may reject the duplicate."""
    time, sent = advice.facts.prepared, first.facts.prepared
    if (time and sent and time.before(sent)) or any(each.codes == {"REFE"} for each in advice.facts.statuses):
        return False
    return history.would_end(advice) and history.heeds(advice)


def _version(history: History, sent: list[Entry], said: list[Entry]) -> History:
    held = history.held if history.held in sent else None
    entry = next((each for each in sent if each is not held), sent[0])
    version = History(
        entry,
        entry.reference,
        entry.facts if entry is held else history.facts,
        held=None if entry is held else held,
        repeats=[each for each in sent if each not in (entry, held)],
        advices={advice: history.advices[advice] for advice in said},
        follows=history.follows,
        # Only for this review, so that an advice may state the quantity that is left.
        settled=history.settled,
    )
    version.review()
    version.settled -= history.settled
    return version


def hand_back(history: History, versions: list[History]) -> None:
    """Gives the ended versions those advices that came to the history later, but are of their time."""
    advices = _Timeline(history.advices, _prepared)
    for version, successor in pairwise([*versions, history]):
        assert successor.follows
        for advice in advices.of_the_version(successor.follows[0], successor.first_sent()):
            version.advices[advice] = history.advices.pop(advice)
    _return_copies(history, versions)
    for each in (*versions, history):
        each.review()


def _return_copies(history: History, versions: list[History]) -> None:
    """A marked copy of an advice has a later time, but belongs with its original."""
    homes = {
        (each.reference, each.facts.statuses): version for version in versions for each in version.advices
    }
    for advice in [each for each in history.advices if each.copy]:
        if home := homes.get((advice.reference, advice.facts.statuses)):
            home.advices[advice] = history.advices.pop(advice)
