"""Finds the message that another one refers to, by look-ups alone, however many share a reference."""

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Generic, Protocol, TypeVar

from mt54x_ref.lifecycle.entries import NO_REFERENCE, Entry, Facts


class Candidate(Protocol):
    @property
    def facts(self) -> Facts: ...
    @property
    def references(self) -> Iterable[str]: ...
    @property
    def vacant(self) -> bool:
        """Whether it still waits for such a message."""


_Found = TypeVar("_Found", bound=Candidate)
Key = Callable[[Facts], Hashable]


def deal(facts: Facts) -> Hashable:
    return facts.type, facts.instrument, facts.account


def _trade(facts: Facts) -> Hashable:
    return deal(facts), facts.trade_date, facts.agent and facts.agent.identifier


def _sized(facts: Facts) -> Hashable:
    return _trade(facts), facts.unit, facts.whole


def _priced(facts: Facts) -> Hashable:
    return _sized(facts), facts.currency, facts.amount


# From the closest likeness to none but the reference.
LIKENESSES: tuple[Key, ...] = (
    lambda facts: (_priced(facts), facts.clients, facts.settlement_date, facts.instruction, facts.part),
    lambda facts: (_priced(facts), facts.clients),
    _priced,
    lambda facts: (_sized(facts), facts.clients),
    _sized,
    lambda facts: (deal(facts), facts.whole),
    _trade,
    deal,
    lambda facts: (facts.type, facts.instrument),
    lambda facts: facts.instrument,
    lambda facts: facts.type,
    lambda facts: None,
)
SAME_DEAL = LIKENESSES[: LIKENESSES.index(deal) + 1]
# Up to here, candidates differ in nothing that the seeker names, so any of them will do.
_INTERCHANGEABLE = LIKENESSES.index(_sized) + 1


class Pairing(Generic[_Found]):
    def __init__(self, candidates: Iterable[_Found], likenesses: tuple[Key, ...] = LIKENESSES) -> None:
        self.likenesses = likenesses
        self.by_reference: dict[str, list[_Found]] = {}
        for candidate in candidates:
            for reference in {*candidate.references} - {NO_REFERENCE}:
                self.by_reference.setdefault(reference, []).append(candidate)

    def pairs(self, seekers: Iterable[tuple[str, Entry]]) -> Iterator[tuple[Entry, _Found | None]]:
        """Each seeker with what its reference names: None if nothing, or if there is no telling which.

        The caller fills a candidate before it takes the next pair, so that the next seeker gets another.
        """
        groups: dict[str, list[Entry]] = {}
        for reference, seeker in seekers:
            groups.setdefault(reference, []).append(seeker)
        for reference, group in groups.items():
            candidates = self.by_reference.get(reference, [])
            if len(candidates) == 1 and self.likenesses is LIKENESSES:
                yield from ((seeker, candidates[0]) for seeker in group)
            else:
                yield from self._among(group, candidates)

    def _among(self, seekers: list[Entry], candidates: list[_Found]) -> Iterator[tuple[Entry, _Found | None]]:
        surplus: dict[Entry, _Found] = {}
        for level, key in enumerate(self.likenesses if candidates else ()):
            if not seekers:
                return
            vacant: dict[Hashable, deque[_Found]] = {}
            last: dict[Hashable, _Found] = {}
            for candidate in candidates:
                last[likeness := key(candidate.facts)] = candidate
                if candidate.vacant:
                    vacant.setdefault(likeness, deque()).append(candidate)
            waiting, seekers = seekers, []
            for seeker in waiting:
                queue = vacant.get(likeness := key(seeker.facts), deque())
                while queue and not queue[0].vacant:
                    queue.popleft()
                close = level < _INTERCHANGEABLE
                if queue and (close or (len(queue) == 1 and seeker not in surplus)):
                    yield seeker, queue[0]
                    continue
                # One message too many for a close match is not passed on to a poor one.
                if not queue and likeness in last and level < len(SAME_DEAL):
                    surplus.setdefault(seeker, last[likeness])
                seekers.append(seeker)
        yield from ((seeker, surplus.get(seeker)) for seeker in seekers)
