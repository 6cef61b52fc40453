"""What the servicer last said of an instruction, and of the requests to cancel it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple, cast

from mt54x_ref.base.english import either
from mt54x_ref.lifecycle.entries import NO_REFERENCE, Entry, Reported
from mt54x_ref.lifecycle.latest import Latest, Said, Step, latest_of
from mt54x_ref.lifecycle.timing import Span
from mt54x_ref.standard import statuses

State = Literal[
    "accepted", "waiting", "repair", "unmatched", "matched", "pending", "failing", "cancelled", "rejected"
]
Cancellation = Literal["requested", "pending", "denied", "rejected", "done"]

# Good news of an early stage leaves a later stage as it was. Bad news takes the place of everything.
_ASIDE, _PROCESSING, _MATCHING, _SETTLEMENT = range(4)
_ACCEPTED = Step("accepted", 1, _PROCESSING, _PROCESSING)
_UNMATCHED = Step("unmatched", 4, _MATCHING, _SETTLEMENT)
_CANCELLED = Step("cancelled", 8, _PROCESSING, _SETTLEMENT)
_REJECTED = Step("rejected", 9, _PROCESSING, _SETTLEMENT)
_OTHER = Step(None, 0, _ASIDE, _ASIDE)
_OF_INSTRUCTION = {
    "IPRC//PACK": _ACCEPTED,
    "IPRC//CGEN": _ACCEPTED,
    "IPRC//PPRC": Step("waiting", 2, _PROCESSING, _SETTLEMENT),
    "IPRC//REPR": Step("repair", 3, _PROCESSING, _SETTLEMENT),
    "MTCH//NMAT": _UNMATCHED,
    "INMH//NMAT": _UNMATCHED,
    "MTCH//MACH": Step("matched", 5, _MATCHING, _MATCHING),
    "SETT//PEND": Step("pending", 6, _SETTLEMENT, _SETTLEMENT),
    "SETT//PENF": Step("failing", 7, _SETTLEMENT, _SETTLEMENT),
    "IPRC//CAND": _CANCELLED,
    "IPRC//REJT": _REJECTED,
}
_OF_REQUEST = {
    code: Step(state, rank, _PROCESSING, _PROCESSING)
    for rank, (code, state) in enumerate(
        [
            *((code, "pending") for code in ("PACK", "PPRC", "REPR", "CANP")),
            *(("REJT", "rejected"), ("DEND", "denied"), ("CAND", "done")),
        ],
        1,
    )
}
# Of several answers, the one that is nearest to success counts.
_NEAREST = ("done", "pending", "denied", "rejected")
_MOST_NAMED = 3
_BARS_SETTLEMENT = ("waiting", "repair", "unmatched")
_remembered = lru_cache(maxsize=1024)
"""A day has few different statuses."""


@dataclass(frozen=True, slots=True)
class Reason:
    """Why the servicer reports a status."""

    code: str
    """Such as `DMON`. A code from someone's own list follows its issuer: `CEDE/0123`."""
    meaning: str
    status: str
    """The status that it explains, as MT548 writes it, such as `MTCH//NMAT`."""
    text: str | None
    """What the servicer adds in its own words."""

    def __str__(self) -> str:
        return f"{self.code}: {self.meaning}" + (f' "{self.text}"' if self.text else "")


class Standing(NamedTuple):
    reported: State | None = None
    cancellation: Cancellation | None = None
    reasons: tuple[Reason, ...] = ()
    notes: tuple[str, ...] = ()
    in_doubt: bool = False
    """Which advice is the latest cannot be told, or whether a request is for this instruction."""
    prepared: Span | None = None
    """When the advice that gives `reported` was prepared, as an original."""

    @property
    def ended(self) -> Literal["rejected", "cancelled"] | None:
        """A request that nothing answers is taken to have worked."""
        if self.reported == "rejected":
            return "rejected"
        return "cancelled" if self.reported == "cancelled" or self.cancellation == "requested" else None

    def still_live(self, why: str) -> "Standing":
        """With a request that nothing answers, and that cannot be taken to have worked."""
        note = f"no advice answers the cancellation, but {why}"
        return self._replace(cancellation="pending", notes=(*self.notes, note))


def answers_a_request(advice: Entry) -> bool:
    return advice.facts.function == "CAST" or _of_a_request(advice.facts.statuses)


@_remembered
def _of_a_request(reported: tuple[Reported, ...]) -> bool:
    return any(each.qualifier == "CPRC" for each in reported)


def ending_of(advice: Entry) -> str | None:
    """`rejected` or `cancelled`, if an advice on an instruction says so."""
    return _ending(advice.facts.statuses)


@_remembered
def _ending(reported: tuple[Reported, ...]) -> str | None:
    steps = set(map(_step_of, reported))
    return next((step.state for step in (_REJECTED, _CANCELLED) if step in steps), None)


def would_end(advice: Entry, request: Entry | None) -> bool:
    """Whether it rejects the instruction or reports it as cancelled. `request` is the one that it names."""
    if request or answers_a_request(advice):
        return _carried_out(advice.facts.statuses)
    return bool(_ending(advice.facts.statuses))


@_remembered
def _carried_out(reported: tuple[Reported, ...]) -> bool:
    return any(_answer_of(each).state == "done" for each in reported)


def standing_of(
    requests: list[Entry],
    advices: dict[Entry, Entry | None],
    sent_twice: bool,
    precedes_a_part: Callable[[Entry], bool],
) -> Standing:
    """`advices` has for each the request that it names, if it names one."""
    said: list[Said] = []
    answers: dict[Entry | None, list[Said]] = {}
    notes = []
    for advice, request in advices.items():
        of_request = request is not None or answers_a_request(advice)
        for status in advice.facts.statuses:
            if (of_request and status.qualifier in ("IPRC", "CPRC")) or status.name == "IPRC//CANP":
                answer = Said(advice, status, _answer_of(status))
                answers.setdefault(requests[0] if len(requests) == 1 else request, []).append(answer)
            elif sent_twice and status.name == "IPRC//REJT" and status.codes == {"REFE"}:
                notes.append(
                    f"the advice {advice.name} rejects the duplicate for its reference, not the original"
                )
            else:
                said.append(Said(advice, status, _step_of(status)))
    cancellation, answer_to = _cancellation(requests, answers)
    renewed = _renewed(requests, answers) if cancellation in ("denied", "rejected") else None
    if cancellation == "done":
        said.append(answer_to.statuses[0]._replace(step=_CANCELLED))
    latest = latest_of(said)
    if overtaken := _overtaken(said, precedes_a_part):
        barring = (each for each in latest.statuses if each in overtaken)
        notes += [
            f"the advice {each.advice.name} ({each.status.name}) is overtaken, since a part has settled"
            for each in barring
            if each.step.state in _BARS_SETTLEMENT
        ]
        latest = latest_of(said, overtaken)
    reported = _state(latest)
    if reported == "cancelled":
        # Nothing follows a cancellation in the usual course of things.
        latest, answer_to = latest._replace(rivals=[]), Latest([], [])
        cancellation, renewed = cancellation and "done", None
    elif cancellation == "done":
        notes.append("it was cancelled, but a later advice reports on it again")
        answer_to = Latest([], [])
    elif renewed:
        notes.append(
            f"a cancellation was {cancellation}, and no advice answers the later one, {renewed.name}"
        )
        cancellation = "pending"
    holding = [*latest.statuses, *answer_to.statuses]
    notes += [*_on_asides(holding), *_on_rivals(latest), *_on_rivals(answer_to)]
    reasons = dict.fromkeys(reason for each in holding for reason in _reasons(each.status))
    in_doubt = bool(latest.rivals or answer_to.rivals or renewed)
    standing = Standing(reported, cancellation, tuple(reasons), tuple(notes), in_doubt, _prepared(latest))
    if cancellation == "requested" and reported != "rejected" and _outlives(latest, requests):
        return standing.still_live("a later one shows the instruction as live")
    return standing


def _overtaken(said: list[Said], precedes_a_part: Callable[[Entry], bool]) -> set[Said]:
    """Nothing settles unmatched, so a part disproves such an advice, with what it says of settlement."""
    barring = {each.advice for each in said if each.step.state in _BARS_SETTLEMENT}
    if not barring:
        return set()
    old = set(filter(precedes_a_part, barring))
    return {each for each in said if each.advice in old and each.step not in (_OTHER, _CANCELLED, _REJECTED)}


@_remembered
def _step_of(status: Reported) -> Step:
    if status.name == "IPRC//CAND" and "CXLR" in status.codes:  # Cancelled because it was rejected.
        return _REJECTED
    return _OF_INSTRUCTION.get(status.name, _OTHER)


def _answer_of(status: Reported) -> Step:
    already_cancelled = status.code == "DEND" and "DCAN" in status.codes
    return _OF_REQUEST.get("CAND" if already_cancelled else status.code, _OTHER)


def _state(latest: Latest) -> State | None:
    if not latest.statuses:
        return None
    first = latest.statuses[0]
    # What is unmatched is pending too, and the first says more.
    if first.step.state == "pending" and any(each.step == _UNMATCHED for each in latest.statuses):
        return "unmatched"
    return cast("State | None", first.step.state)


def _cancellation(
    requests: list[Entry], answers: dict[Entry | None, list[Said]]
) -> tuple[Cancellation | None, Latest]:
    # An answer that is not understood still shows that the request is not known to have worked.
    found = [
        (latest.statuses[0].step.state or "pending", latest) for latest in map(latest_of, answers.values())
    ]
    if not found:
        return "requested" if requests else None, Latest([], [])
    state, latest = min(found, key=lambda each: _NEAREST.index(each[0]))
    return cast(Cancellation, state), latest


def _renewed(requests: list[Entry], answers: dict[Entry | None, list[Said]]) -> Entry | None:
    """The last request, if nothing answers it, and it is surely later than each one that was refused."""
    # One request may be there in both syntaxes, and a sese.020 has no reference without its header.
    answered = {request.reference for request in answers if request} | {NO_REFERENCE}
    others = (each for each in requests if not each.copy and each.reference not in answered)
    last = max(others, key=lambda each: each.facts.prepared or (), default=None)
    if not (last and (time := last.facts.prepared)):
        return None

    def precedes(entry: Entry) -> bool:
        facts = entry.facts
        return bool(facts.prepared and facts.prepared.before(time, one_sender=not facts.from_servicer))

    earlier = (
        (request and precedes(request)) or all(precedes(each.advice) for each in said)
        for request, said in answers.items()
    )
    return last if all(earlier) else None


def _prepared(latest: Latest) -> Span | None:
    originals = (each.advice for each in latest.statuses if each.step.state and not each.advice.copy)
    return max(filter(None, (advice.facts.prepared for advice in originals)), default=None)


def _outlives(latest: Latest, requests: list[Entry]) -> bool:
    newest, times = _prepared(latest), (request.facts.prepared for request in requests)
    return newest is not None and all(time and time.before(newest, one_sender=False) for time in times)


def _reasons(status: Reported) -> Iterator[Reason]:
    for qualifier, code, text in status.reasons:
        known = statuses.reason(qualifier, code)
        yield Reason(code, known.meaning if known else _unknown(code), status.name, text or None)


def _unknown(code: str) -> str:
    if code == "NARR":
        return "The reason is given in words."
    issuer, slash, _ = code.rpartition("/")
    return f"A code from the list of {issuer}, which says what it means." if slash else "An unknown code."


def _on_asides(holding: list[Said]) -> Iterator[str]:
    for advice, status, step in holding:
        if step.state is None:
            known = statuses.status(status.qualifier, status.code)
            meaning = known.meaning if known else _unknown(status.code)
            yield f"the advice {advice.name} reports {status.name}. {meaning}"


def _on_rivals(latest: Latest) -> Iterator[str]:
    if latest.rivals:
        first, *others = (
            f"{each.advice.name} ({' '.join([each.status.name, *sorted(each.status.codes)])})"
            for each in (latest.statuses[0], *latest.rivals[:_MOST_NAMED])
        )
        if more := len(latest.rivals) - len(others):
            others.append(f"{more:,} more")
        yield f"their times do not tell whether the advice {first} is later than {either(others)}"
