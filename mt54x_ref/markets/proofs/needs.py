"""A rule in one message type, restated as what a message needs in order to meet it or to break it."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from mt54x_ref.fin.selector import Selector
from mt54x_ref.markets.demands import Demand, Twin, target_of
from mt54x_ref.markets.profile import Condition, MarketRule
from mt54x_ref.markets.proofs.places import bodies
from mt54x_ref.markets.proofs.wishes import NEVER, Clause, Limit, Matches, Wish, matches
from mt54x_ref.markets.targets import Target, XmlPath
from mt54x_ref.standard.kinds import Syntax


class Comparison(NamedTuple):
    key: str
    other: Target
    wanted: bool
    unless: Clause = ()


@dataclass(frozen=True, slots=True)
class Need:
    """Some occurrence of the target fulfils the wish; or, with `of_each`, none fails to."""

    target: Target
    wish: Wish = ()
    of_each: bool = False
    comparison: Comparison | None = None


Needs = tuple[Need, ...]


def absence(target: Target) -> Need:
    return Need(target, NEVER, of_each=True)


def need_of(condition: Condition, type: str, syntax: Syntax, *, holds: bool = True) -> Need:
    target, is_present = target_of(condition.field, type, syntax, False), condition.negated != holds
    if not condition.patterns:
        return Need(target) if is_present else absence(target)
    return Need(
        target, ((matches(target, condition.patterns, type, negated=not is_present),),), not is_present
    )


def demand_of(way: str) -> str:
    """The key that one of a rule's `breaches` goes against."""
    return way.removesuffix("-content")


def without_demands(rule: MarketRule, keys: Collection[str]) -> MarketRule:
    unset: dict[str, Any] = {"allow": (), "same_as": ""}
    unset |= dict.fromkeys(("require", "forbid", "at_most", "at_least"))
    comparisons = tuple(each for each in rule.comparisons if each[0] not in keys)
    return replace(rule, comparisons=comparisons, **{key: unset[key] for key in keys if key in unset})


class RuleNeeds:
    def __init__(self, rule: MarketRule, type: str) -> None:
        demand = Demand(rule, type)
        self.rule, self.type, self.target = rule, type, demand.target
        self.reads_header = demand.reads_header
        self.twins = [
            twin._replace(own=_leaves(twin.own, type), other=_leaves(twin.other, type))
            for twin in demand.twins
        ]
        self.conditions = tuple(need_of(condition, type, rule.syntax) for condition in rule.when)

    @cached_property
    def scope(self) -> Needs:
        """What the field's name has in brackets."""
        if isinstance(self.target, XmlPath) and self.target.scope:
            return (Need(XmlPath("", (self.target.scope,))),)
        if isinstance(self.target, Selector) and self.target.holding and self.target.number:
            return (Need(replace(self.target, number="", option="", qualifiers=())),)
        return ()

    @property
    def setting(self) -> Needs:
        """For the rule to apply."""
        return (*self.conditions, *self.scope)

    @cached_property
    def escapes(self) -> Needs:
        """Each of these keeps the rule from applying."""
        unmet = (need_of(each, self.type, self.rule.syntax, holds=False) for each in self.rule.when)
        return (*(absence(need.target) for need in self.scope), *unmet)

    @cached_property
    def meeting(self) -> Needs:
        """For the rule to be met where it applies."""
        rule, outside = self.rule, self._tests("only", negated=True)
        clauses: list[Clause] = [(*outside, test) for test in self._tests("allow")]
        if rule.forbid is not None:
            clauses.append(outside + self._tests("forbid", negated=True))
        clauses += [(*outside, Limit(number, (0, -side))) for _, number, side in self._limits]
        needs = [Need(self.target, tuple(clauses), of_each=True)] if clauses else []
        if rule.require is not None:
            needs.append(Need(self.target, self._wish("require")))
        needs += [Need(t.own, (), True, Comparison(t.key, t.other, True, outside)) for t in self.twins]
        return tuple(needs)

    @cached_property
    def showing(self) -> Needs:
        """For a message that meets the rule to have something for it to judge."""
        rule = self.rule
        if not (rule.allow or rule.has_limit or self.twins):
            return ()
        needs = [Need(self.target, self._wish("only"))]
        for twin in self.twins:
            needs += self._compared(twin, True)
        return tuple(needs)

    @property
    def on_the_limits(self) -> dict[str, Needs]:
        wish = self._wish("only")
        return {key: (Need(self.target, (*wish, (Limit(number, (0,)),))),) for key, number, _ in self._limits}

    @cached_property
    def breaches(self) -> dict[str, Needs]:
        """The ways to break the rule where it applies, by the key that each goes against."""
        rule, target, inside = self.rule, self.target, self._wish("only")
        ways: dict[str, Needs] = {}
        if rule.require is not None:
            ways["require"] = (absence(target),)
        if rule.require:
            ways["require-content"] = (Need(target), Need(target, self._wish("require", negated=True), True))
        if rule.allow:
            ways["allow"] = (Need(target, inside + self._wish("allow", negated=True)),)
        if rule.forbid is not None:
            ways["forbid"] = (Need(target, inside + self._wish("forbid")),)
        for key, number, side in self._limits:
            ways[key] = (Need(target, (*inside, (Limit(number, (side,)),))),)
        for twin in self.twins:
            ways[twin.key] = self._compared(twin, False)
        return ways

    @cached_property
    def demands(self) -> dict[str, "RuleNeeds"]:
        """By each key that demands something, the rule with that demand alone."""
        keys = dict.fromkeys(map(demand_of, self.breaches))
        if len(keys) == 1:
            return dict.fromkeys(keys, self)
        return {key: RuleNeeds(without_demands(self.rule, keys.keys() - {key}), self.type) for key in keys}

    def matching(self, pattern: str) -> Need:
        """An occurrence that the rule judges, and that matches one of its patterns."""
        return Need(self.target, (*self._wish("only"), (matches(self.target, (pattern,), self.type),)))

    @property
    def outside(self) -> Needs:
        """An occurrence that would break the rule, but for `only`."""
        if not self.rule.only:
            return ()
        wider = RuleNeeds(replace(self.rule, only=(), require=None), self.type)
        *first, last = next(iter(wider.breaches.values()), (Need(self.target, NEVER),))
        return (*first, replace(last, wish=last.wish + self._wish("only", negated=True)))

    @property
    def _limits(self) -> list[tuple[str, Decimal, int]]:
        """Each key, its number, and the side on which a number breaks it."""
        limits = (("at_most", self.rule.at_most, 1), ("at_least", self.rule.at_least, -1))
        return [(key, number, side) for key, number, side in limits if number is not None]

    def _compared(self, twin: Twin, wanted: bool) -> Needs:
        return Need(twin.other), Need(
            twin.own, self._wish("only"), False, Comparison(twin.key, twin.other, wanted)
        )

    def _tests(self, key: str, *, negated: bool = False) -> tuple[Matches, ...]:
        texts = getattr(self.rule, key)
        return (matches(self.target, texts, self.type, negated=negated),) if texts else ()

    def _wish(self, key: str, *, negated: bool = False) -> Wish:
        return tuple((test,) for test in self._tests(key, negated=negated))


def _leaves(target: Target, type: str) -> Target:
    """An element that is compared as a whole stands for the values in it."""
    if not isinstance(target, XmlPath) or not target.whole:
        return target
    return XmlPath(target.scope, tuple(leaf for path in target.paths for leaf in _paths_below(path, type)))


def _paths_below(path: str, type: str) -> Iterator[str]:
    kind = next((slot.kind for body in bodies(type).values() if (slot := body.at(path))), None)
    if not kind or not kind.slots:
        yield path
        return
    for name in kind.required[:1] or kind.slots:
        yield from _paths_below(f"{path}/{name}", type)
