"""Looks for a valid message that has some needs, and breaks as few rules of its profile as it can."""

import heapq
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, cached_property
from itertools import count, islice
from typing import NamedTuple

from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.findings import Finding, Result, Severity
from mt54x_ref.base.resources import load_table
from mt54x_ref.judging.judge import shared_judge
from mt54x_ref.judging.templates import first_draft, template
from mt54x_ref.markets.profile import Condition, MarketRule, Profile
from mt54x_ref.markets.proofs.needs import Need, Needs, RuleNeeds, need_of
from mt54x_ref.pack.derive.from_rules.drafts import Draft
from mt54x_ref.pack.derive.from_rules.moves import Moves, holds
from mt54x_ref.pack.derive.from_rules.mt_draft import MtDraft
from mt54x_ref.pack.derive.from_rules.xml_draft import XmlDraft
from mt54x_ref.standard.identifiers import full_bic
from mt54x_ref.standard.kinds import CONFIRMATIONS, Syntax

_WEIGHTS = {Severity.ERROR: 1_000, Severity.REPAIR: 100, Severity.WARNING: 10, Severity.INFO: 1}
_UNMET_NEED, _UNUSABLE = 1_000_000, 10_000
# Counts, not times, so that each machine finds the same messages.
_MOST_DRAFTS, _MOST_WITHOUT_GAIN, _MOST_MOVES = 600, 40, 24


class Found(NamedTuple):
    draft: Draft
    result: Result
    strays: tuple[Finding, ...]
    """The findings that were not wanted."""

    @property
    def is_stopped(self) -> bool:
        """Whether a rule other than the one under test keeps it from going straight through."""
        return any(each.severity in (Severity.ERROR, Severity.REPAIR) for each in self.strays)


class NotFound(NamedTuple):
    obstacle: str = ""
    """What was wrong with the nearest draft, if one had all the needs."""


def none_found(*misses: NotFound) -> str:
    obstacle = next((miss.obstacle for miss in misses if miss.obstacle), "")
    reason = "no message was found, though one may exist"
    return f"{reason}. The nearest was refused by {obstacle}" if obstacle else reason


class Search:
    """For one profile, type and syntax."""

    def __init__(self, profile: Profile, type: str, syntax: Syntax) -> None:
        self.profile, self.type, self.syntax = profile, type, syntax
        rules = (rule for rule in profile.rules if rule.checkable and rule.syntax == syntax)
        self.rules = {rule.id: RuleNeeds(rule, type) for rule in rules if type in rule.types}
        self._judge = shared_judge(profile=profile)
        self._standing: frozenset[str] = frozenset()

    @cached_property
    def first(self) -> Draft:
        """The template or, if there is none, what it is made from."""
        try:
            text = template(self.profile, self.type, syntax=self.syntax)
        except Mt54xError:
            text = first_draft(self.profile, self.type, self.syntax)
        if self.syntax == "mt":
            return MtDraft.read(text, self.type)
        owner, custodian = (full_bic(self.profile.variables[name]) for name in ("sender", "receiver"))
        header = (custodian, owner) if self.type in CONFIRMATIONS else (owner, custodian)
        return XmlDraft.read(
            text, self.type, header if any(r.reads_header for r in self.rules.values()) else None
        )

    @cached_property
    def base(self) -> Found | NotFound:
        """The message that all others start from."""
        try:
            first = self.first
        except Mt54xError as error:
            return NotFound(f"the profile's [vars] or [template]: {error}")
        found = self._find(first, (), None, None, good_enough=0)
        if isinstance(found, Found):
            self._standing = frozenset(each.rule for each in found.strays)
        return found

    def find(
        self,
        needs: Needs,
        *,
        meeting: MarketRule | None = None,
        breaking: MarketRule | None = None,
        tolerating: Severity | None = None,
    ) -> Found | NotFound:
        """With `tolerating`, it takes the first message whose other findings are no graver."""
        if isinstance(self.base, NotFound):
            return self.base
        good_enough = 10 * _WEIGHTS[tolerating] - 1 if tolerating else 0
        return self._find(self.base.draft, needs, meeting, breaking, good_enough)

    def _find(
        self,
        start: Draft,
        needs: Needs,
        meeting: MarketRule | None,
        breaking: MarketRule | None,
        good_enough: int,
    ) -> Found | NotFound:
        moves = Moves(needs, [each for each in self.rules.values() if each.rule is not breaking])
        queue: list[tuple[int, int, Iterator[Draft]]] = [(0, 0, iter([start]))]
        seen: set[frozenset[str]] = set()
        order = count(1)
        best: tuple[int, Found | None] = (_UNMET_NEED, None)
        patience = _MOST_DRAFTS
        while queue and patience and len(seen) < _MOST_DRAFTS and best[0] > good_enough:
            if (draft := next(queue[0][2], None)) is None:
                heapq.heappop(queue)
                continue
            if (key := frozenset(draft.facts())) in seen:
                continue
            seen.add(key)
            if unmet := [need for need in needs if not holds(need, draft)]:
                if not 0 < queue[0][0] < _UNMET_NEED:  # Or mending a finding has undone the case.
                    children = islice(moves.toward(unmet[0], draft), 4 * _MOST_MOVES)
                    heapq.heappush(queue, (_UNMET_NEED * len(unmet), next(order), children))
                continue
            if not (text := draft.text()):
                continue
            found = self._judged(draft, text, breaking)
            weight = self._weight(found, meeting, breaking)
            if weight < best[0]:
                best, patience = (
                    (weight, found),
                    _MOST_WITHOUT_GAIN if weight < _WEIGHTS[Severity.REPAIR] else 150,
                )
            patience -= 1
            heapq.heappush(queue, (weight, next(order), self._mended(found, moves)))
        weight, nearest = best
        if nearest and weight < _UNUSABLE:
            return nearest
        faults = [each for each in nearest.strays if _is_refusal(each)] if nearest else []
        return NotFound(f"{faults[0].rule}: {faults[0].message}" if faults else "")

    def _judged(self, draft: Draft, text: str, breaking: MarketRule | None) -> Found:
        result = self._judge(text)
        strays = (each for each in result.findings if not breaking or each.rule != breaking.id)
        return Found(draft, result, tuple(sorted(strays, key=_weight_of, reverse=True)))

    def _weight(self, found: Found, meeting: MarketRule | None, breaking: MarketRule | None) -> int:
        fired = {each.rule for each in found.result.findings}
        misses = bool(meeting and meeting.id in fired) + bool(breaking and breaking.id not in fired)
        refusals = sum(map(_is_refusal, found.strays))
        # What even the base could not be rid of is no reason to go on looking.
        others = (each for each in found.strays if not _is_refusal(each) and each.rule not in self._standing)
        return _UNUSABLE * (refusals or misses) + min(sum(map(_weight_of, others)), _UNUSABLE - 1)

    def _mended(self, found: Found, moves: Moves) -> Iterator[Draft]:
        draft = found.draft
        for finding in found.strays:
            if finding.rule in self._standing and finding.severity is not Severity.ERROR:
                continue
            rule = self.rules.get(finding.rule)
            ways = (*rule.meeting, *rule.escapes) if rule else _remedies(finding.rule, self.type, self.syntax)
            for need in ways:
                yield from islice(moves.toward(need, draft), _MOST_MOVES)
            if not rule and (spot := draft.spot_of(finding)):
                yield from moves.retyped(draft, spot)
                yield from draft.without(spot)


def _is_refusal(finding: Finding) -> bool:
    return finding.layer == "standard" and finding.severity is Severity.ERROR


def _weight_of(finding: Finding) -> int:
    return _UNUSABLE if _is_refusal(finding) else _WEIGHTS[finding.severity]


@cache
def _remedies(rule: str, type: str, syntax: Syntax) -> tuple[Need, ...]:
    needs = []
    for line in load_table("pack/derive/from_rules/remedies.toml").get(rule, ()):
        field, *patterns = line.split(" ")
        with suppress(Mt54xError):  # A confirmation lacks some elements of an instruction.
            needs.append(need_of(Condition(field, tuple(patterns)), type, syntax))
    return tuple(needs)
