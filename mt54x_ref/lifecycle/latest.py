"""Which of several status advices is the latest. The order of the input never says, nor do references."""

from collections.abc import Callable, Container, Iterable
from typing import NamedTuple

from mt54x_ref.lifecycle.entries import Entry, Reported
from mt54x_ref.lifecycle.timing import Span


class Step(NamedTuple):
    """The place of a status in the usual course of things."""

    state: str | None
    rank: int
    stage: int
    replaces: int
    """It takes the place of earlier statuses up to this stage."""


class Said(NamedTuple):
    advice: Entry
    status: Reported
    step: Step


class Latest(NamedTuple):
    statuses: list[Said]
    """What still holds, the furthest along first."""
    rivals: list[Said]
    """What may be later than the first of those, and would then take its place."""


def latest_of(said: list[Said], overtaken: Container[Said] = ()) -> Latest:
    """By the time of preparation; then by that of sending; then by what is furthest along.

    What is `overtaken` by events does not hold, and does not bring back what it replaced.
    """
    if len(said) < 2 and not overtaken:  # Most instructions, which are spared the rest.
        return Latest(said, [])
    # A copy has the time of the copying, which says only that the original is no later.
    originals = {each.status for each in said if not each.advice.copy}
    said = [each for each in said if not (each.advice.copy and each.status in originals)]
    said = _not_replaced(said, lambda advice: advice.facts.prepared)
    said = _not_replaced(said, lambda advice: advice.facts.sent)
    said = sorted((each for each in said if each not in overtaken), key=lambda each: -each.step.rank)
    if not said:
        return Latest([], [])
    first = said[0]
    kept = {each.advice for each in said if each.step.rank == first.step.rank or each.step.state is None}
    stated = {each.status for each in said if each.advice is first.advice}
    rivals = [each for each in said if each.step.replaces >= first.step.stage and each.status not in stated]
    return Latest([each for each in said if each.advice in kept], rivals if first.step.state else [])


def _not_replaced(said: list[Said], clock: Callable[[Entry], Span | None]) -> list[Said]:
    if len(said) < 2:
        return said
    newest: dict[tuple[int, bool], Span] = {}
    for each in said:
        if (span := clock(each.advice)) and not each.advice.copy:
            key = each.step.replaces, span.zoned
            newest[key] = max(span, newest.get(key, span))

    def later_ones(stage: int) -> Iterable[Span]:
        return (span for (replaces, _), span in newest.items() if replaces >= stage)

    return [
        each
        for each in said
        if not ((span := clock(each.advice)) and any(map(span.before, later_ones(each.step.stage))))
    ]
