"""Where each instruction stands, once its messages are gathered: its status, breaks and notes."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from datetime import date
from decimal import Decimal, localcontext
from typing import Any, Literal, NamedTuple

from mt54x_ref.base.english import counted, either
from mt54x_ref.lifecycle.bookings import Booking, Stray
from mt54x_ref.lifecycle.comparison import Break, breaks
from mt54x_ref.lifecycle.doubts import doubts_on
from mt54x_ref.lifecycle.entries import Entry, is_day
from mt54x_ref.lifecycle.histories import Histories, likeness
from mt54x_ref.lifecycle.history import History, Leg
from mt54x_ref.lifecycle.notes import notes_on, on_reversals
from mt54x_ref.lifecycle.portion import EXACT, plain
from mt54x_ref.lifecycle.standing import Cancellation, Reason, Standing, State
from mt54x_ref.lifecycle.trades import Trade, trade_of

Status = Literal["settled", "partial", "open", "cancelled", "rejected", "mismatch", "unmatched"]
Role = Literal["instruction", "release", "cancellation", "confirmation", "reversal", "advice", "duplicate"]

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
    """What was instructed. None for a confirmation without an instruction, and where no message says."""
    settled: Decimal
    breaks: tuple[Break, ...]
    notes: tuple[str, ...]
    messages: tuple[Source, ...]
    owner: str | None = None
    """The BIC of the account's owner, who sends the instruction. None without a header."""
    servicer: str | None = None
    """The BIC of the account's servicer, who confirms it."""
    leg: Leg | None = None
    """`opening` or `closing`, for a repo or a loan whose one instruction has two legs."""
    reported: State | None = None
    """What the latest status advice says. None without one, and once all has settled."""
    reasons: tuple[Reason, ...] = ()
    """The latest reasons for that, and for the answer to a cancellation."""
    in_doubt: bool = False
    """The messages leave open where it stands. A note says why."""
    cancellation: Cancellation | None = None
    """Where the request to cancel it stands."""
    due: date | None = None
    """The instructed settlement date."""
    overdue: bool | None = None
    """Whether some of it should have settled before the day `as_of`. None without that day."""
    disputed: bool = False
    """A rejection or a cancellation quotes its reference, but describes another trade."""
    trade: Trade | None = None
    """Instrument, account, cash, dates and parties, as `mt54x reconcile --format csv` prints them."""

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
            "owner": self.owner,
            "servicer": self.servicer,
            "leg": self.leg,
            "reported": self.reported,
            "reasons": [asdict(each) for each in self.reasons],
            "in_doubt": self.in_doubt,
            "cancellation": self.cancellation,
            "due": self.due and self.due.isoformat(),
            "overdue": self.overdue,
            "disputed": self.disputed,
        }


def outcomes_of(
    entries: list[Entry], tolerance: Decimal, as_of: date | None, questioned: Mapping[str, str]
) -> Iterator[Outcome]:
    """In the order of their references. `questioned` has a note for each that an unread message quotes."""
    with localcontext(EXACT):
        gathered = Histories(entries)
        lookalikes = gathered.lookalikes()
    subjects: list[History | Stray] = [*gathered.histories, *gathered.strays]
    subjects.sort(key=lambda each: each.reference if isinstance(each, History) else each[0].facts.instruction)
    for subject in subjects:
        with localcontext(EXACT):
            if isinstance(subject, History):
                outcome = _of_instruction(subject, gathered, tolerance, as_of)
            else:
                outcome = _of_stray(*subject, gathered, lookalikes, as_of)
        yield _doubted(outcome, subject, questioned) if questioned else outcome


def _of_instruction(history: History, gathered: Histories, tolerance: Decimal, as_of: date | None) -> Outcome:
    wanted, confirmations = history.facts, history.confirmations
    standing = any(booking.vacant for booking in confirmations)
    found = tuple(dict.fromkeys(breaks(history, tolerance))) if history.bookings else ()
    status: Status = "partial" if standing else "open"
    if found:
        status = "mismatch"
    elif standing and history.settled == wanted.quantity:
        status = "settled"
    elif history.ended:
        status = history.ended
    roles: list[tuple[Role, Entry]] = (
        [("instruction", history.held)] if history.held and history.lists_hold else []
    )
    if history.entry.facts.function in ("NEWM", "PREA") and not history.opening:
        roles.append(("release" if history.held else "instruction", history.entry))
    if history.further_releases:
        roles += [("release", entry) for entry in history.further_releases]
    roles += [("cancellation", entry) for entry in history.cancellations]
    roles += [role for booking in history.bookings for role in _roles(booking)]
    roles += [("advice", entry) for entry in (*history.advices, *gathered.beside.get(history, ()))]
    complete = standing and history.settled >= wanted.quantity
    said = Standing() if complete else history.standing
    disputed, doubts = history.disputed, list(doubts_on(history))
    due = date.fromisoformat(wanted.settlement_date) if is_day(wanted.settlement_date) else None
    return Outcome(
        history.reference,
        status,
        history.entry.type,
        wanted.quantity if wanted.unit else None,
        history.settled,
        found,
        *_notes_and_sources(notes_on(history, gathered) + doubts, roles, gathered),
        owner=wanted.ends.owner or None,
        servicer=wanted.ends.servicer or None,
        leg=history.leg,
        reported=said.reported,
        reasons=said.reasons,
        in_doubt=said.in_doubt or disputed or bool(doubts),
        cancellation=history.standing.cancellation,
        due=due,
        overdue=None if as_of is None else bool(due and due < as_of and not (complete or history.ended)),
        disputed=disputed,
        trade=trade_of(wanted, confirmations, history.earlier),
    )


def _doubted(outcome: Outcome, subject: History | Stray, questioned: Mapping[str, str]) -> Outcome:
    names = [
        *(subject.references if isinstance(subject, History) else [outcome.reference]),
        *(each.reference for each in outcome.messages if each.role != "advice"),
    ]
    if note := next(filter(None, map(questioned.get, names)), None):
        return replace(outcome, in_doubt=True, notes=(*outcome.notes, note))
    return outcome


def _of_stray(
    booking: Booking,
    reason: str,
    gathered: Histories,
    lookalikes: dict[Hashable, list[str]],
    as_of: date | None,
) -> Outcome:
    facts, notes = booking.facts, [reason]
    is_new = facts.function == "NEWM"
    if is_new and (alike := lookalikes.get(likeness(facts))):
        named = alike[:_MOST_NAMED]
        if more := len(alike) - len(named):
            named.append(f"one of {more:,} more")
        notes.append(f"by type, instrument, account and quantity, it could be for the open {either(named)}")
    settles = is_new and not facts.preconfirmed
    roles = _roles(booking)
    roles += [("advice", entry) for entry in gathered.beside.get(booking, ())]
    details = _notes_and_sources([*notes, *on_reversals(booking)], roles, gathered)
    owner, servicer = (bic or None for bic in facts.ends)
    return Outcome(
        facts.instruction,
        "unmatched",
        booking.entry.type,
        None,
        booking.quantity if settles else Decimal(),
        (),
        *details,
        owner,
        servicer,
        overdue=None if as_of is None else False,
        trade=trade_of(facts, [booking] if settles else []),
    )


def _roles(booking: Booking) -> list[tuple[Role, Entry]]:
    entries = (booking.entry, *booking.reversals)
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
