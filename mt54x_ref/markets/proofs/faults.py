"""The patterns, conditions, rules and marks of a profile that can never do what they are there for."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product
from typing import TypeVar

from mt54x_ref.base.english import either, quoted
from mt54x_ref.base.errors import ProfileError
from mt54x_ref.base.findings import Severity
from mt54x_ref.fin.selector import Selector
from mt54x_ref.markets.demands import target_of
from mt54x_ref.markets.placeholders import for_reader, for_type
from mt54x_ref.markets.profile import Condition, Mark, MarketRule, Profile
from mt54x_ref.markets.proofs.causes import why_no_match
from mt54x_ref.markets.proofs.conflicts import conflict
from mt54x_ref.markets.proofs.needs import Need, Needs, RuleNeeds, need_of
from mt54x_ref.markets.proofs.places import is_demanded, places_of
from mt54x_ref.markets.proofs.wishes import HAS_ISIN, matches
from mt54x_ref.markets.targets import Target
from mt54x_ref.standard.kinds import Syntax, sese_type

T = TypeVar("T")
_STOPPING = (Severity.ERROR, Severity.REPAIR)
_CHOICE = re.compile(r"<([^<>]*\|[^<>]*)>")


@dataclass(frozen=True, slots=True)
class Fault:
    about: MarketRule | Mark
    key: str
    cause: str
    text: str = ""
    """The pattern or field at fault, by which its line is found."""


def types_in_words(types: Sequence[str], syntax: Syntax) -> str:
    if syntax == "mt":
        return either((f"MT{type}" for type in types), "and")
    return f"{either(dict.fromkeys(map(sese_type, types)), 'and')} (as {either(types, 'and')})"


def faults_of_rule(rule: MarketRule) -> list[Fault]:
    """What is wrong with it by itself. It need only work in one of its types, so that it can serve all."""
    fields = [("field", rule.field), *rule.twins]
    faults = [
        Fault(rule, key, cause)
        for key, field in fields
        for cause in _no_place(field, rule.types, rule.syntax)
    ]
    for key in () if faults else ("only", "require", "allow", "forbid"):
        for text in getattr(rule, key) or ():
            faults += [
                Fault(rule, key, each, text) for each in _no_match(text, rule.field, rule.types, rule.syntax)
            ]
    faults += _condition_faults(rule, "when", rule.when, rule.types)
    if faults:
        return faults
    compiled = [RuleNeeds(rule, type) for type in rule.types]
    if never := [each.type for each in compiled if cannot_be_met(each)]:
        cause = f"it cannot be met in {types_in_words(never, rule.syntax)}: {_why_not_met(rule, never[0])}"
        return [Fault(rule, "", cause)]
    if all(map(cannot_pass, compiled)):
        return [
            Fault(rule, "", "it cannot pass with the field present: no valid field meets all of its keys")
        ]
    if all(map(cannot_fail, compiled)):
        return [Fault(rule, "", f"it cannot fail: {cannot_fail(compiled[0])}")]
    return [*_idle_patterns(rule, compiled)] or [*_idle_demands(rule, compiled)]


def _idle_demands(rule: MarketRule, compiled: Sequence[RuleNeeds]) -> Iterator[Fault]:
    """Beside another demand, it does no harm to require what the standard demands anyway."""
    for key, first in compiled[0].demands.items():
        if key != "require" and all(cannot_fail(each.demands[key]) for each in compiled):
            yield Fault(rule, key, f"this demand cannot fail: {cannot_fail(first)}")


def _idle_patterns(rule: MarketRule, compiled: Sequence[RuleNeeds]) -> Iterator[Fault]:
    """Those that can match a valid field, but none that the rule judges."""

    def cause(text: str) -> str:
        if all(conflict((each.matching(text),), each.type, rule.syntax) for each in compiled):
            return "no field matches both it and `only`"
        if all(conflict((*each.setting, each.matching(text)), each.type, rule.syntax) for each in compiled):
            return "no field matches it where `when` holds"
        return ""

    for key in ("allow", "forbid") if rule.only or rule.when else ():
        for text in getattr(rule, key) or ():
            for subject, part in [(quoted(text, 80), text)] if cause(text) else choices_of(text):
                if why := cause(part):
                    yield Fault(rule, key, f"{subject} is never used: {why}", text)


def faults_of_mark(mark: Mark, types: Sequence[str]) -> list[Fault]:
    alone = [fault for each in mark.any for fault in _condition_faults(mark, "any", (each,), types)]
    return alone + _condition_faults(mark, "all", mark.all, types)


def _condition_faults(
    owner: MarketRule | Mark, key: str, conditions: Sequence[Condition], types: Sequence[str]
) -> list[Fault]:
    syntax, faults = owner.syntax, []

    def never(*together: Condition) -> bool:
        return all(
            conflict(tuple(need_of(each, type, syntax) for each in together), type, syntax) for type in types
        )

    for each in conditions:
        own = [Fault(owner, key, cause, each.field) for cause in _no_place(each.field, types, syntax)]
        for text in () if own else each.patterns:
            own += [Fault(owner, key, cause, text) for cause in _no_match(text, each.field, types, syntax)]
        if not own and never(each):
            cause = "every valid message has that field" + ", and it always matches" * bool(each.patterns)
            own = [Fault(owner, key, f"the condition on {each.field} can never hold: {cause}", each.field)]
        faults += own
    if not faults and len(conditions) > 1 and never(*conditions):
        fields = either(
            dict.fromkeys(each.field for each in _fewest(conditions, lambda some: never(*some))), "and"
        )
        faults.append(
            Fault(owner, key, f"the conditions on {fields} contradict each other, so they never all hold")
        )
    return faults


def _no_place(field: str, types: Sequence[str], syntax: Syntax) -> Iterator[str]:
    """One cause at most for each qualifier or option that the field's name lists."""
    listed = re.fullmatch(r"(.*::)(.*,.*)", field)
    for name in [listed[1] + each for each in listed[2].split(",")] if listed else [field]:
        if not any(places_of(target_of(name, type, syntax, False), type, syntax) for type in types):
            yield f"the standard has no {for_reader(name, tuple(types))} in {types_in_words(types, syntax)}"


def can_match(text: str, field: str, types: Sequence[str], syntax: Syntax) -> bool:
    for type in types:
        target = target_of(field, type, syntax, False)
        try:
            test = matches(target, (text,), type)
        except ProfileError:  # One choice of a pattern, which is no field when it is written out.
            continue
        # It is meant for an ISIN, so a description that happens to start with those letters does not count.
        isin = ((HAS_ISIN,),) if text.startswith(":35B:ISIN") else ()
        if not conflict((Need(target, ((test,), *isin)),), type, syntax):
            return True
    return False


def _no_match(text: str, field: str, types: Sequence[str], syntax: Syntax) -> Iterator[str]:
    def why(pattern: str) -> str:
        type = next(each for each in types if places_of(target_of(field, each, syntax, False), each, syntax))
        return why_no_match(for_type(pattern, type), target_of(field, type, syntax, False), type, syntax)

    what = "field" if syntax == "mt" else "value"
    if not can_match(text, field, types, syntax):
        yield f"{quoted(text, 80)} can match no valid {what}. {why(text)}"
        return
    for subject, narrowed in choices_of(text):
        if not can_match(narrowed, field, types, syntax):
            yield f"{subject} can match no valid {what}. {why(narrowed)}"


def choices_of(text: str) -> Iterator[tuple[str, str]]:
    """Each choice of a pattern in words, and the pattern narrowed to it."""
    for found in _CHOICE.finditer(text):
        for choice in dict.fromkeys(found[1].split("|")):
            narrowed = f"{text[: found.start()]}<{choice}|{choice}>{text[found.end() :]}"
            yield f"the choice {quoted(choice)} of {quoted(text, 80)}", narrowed


def never_applies(rule: RuleNeeds) -> bool:
    return conflict(rule.setting, rule.type, rule.rule.syntax)


def cannot_be_met(rule: RuleNeeds) -> bool:
    """Every message to which it applies breaks it."""
    return not never_applies(rule) and conflict(rule.setting + rule.meeting, rule.type, rule.rule.syntax)


def _why_not_met(rule: MarketRule, type: str) -> str:
    target = target_of(rule.field, type, rule.syntax, False)
    if not places_of(target, type, rule.syntax):
        return f"the standard has no {for_type(rule.field, type)} there. Narrow the rule with `types`"
    if rule.forbid == () and is_demanded(target, type, rule.syntax):
        return "it forbids what the standard demands"
    own = RuleNeeds(rule, type).meeting
    if rule.when and not conflict(own, type, rule.syntax):
        return "what it wants contradicts its own condition"
    return "the field must be there, but no valid field meets all of the rule's keys"


def cannot_pass(rule: RuleNeeds) -> str:
    """Why no message of the type meets the rule and has something for it to judge, if that is proved."""
    if never_applies(rule):
        return "the rule never applies there"
    needs = rule.setting + rule.meeting + rule.showing
    return "no valid field there meets it" if conflict(needs, rule.type, rule.rule.syntax) else ""


def is_closed(rule: RuleNeeds, way: str) -> bool:
    """Whether it is proved that the rule cannot be broken in this one of its `breaches`."""
    type, syntax = rule.type, rule.rule.syntax
    if way == "require" and is_demanded(rule.target, type, syntax, in_scope=True):
        return True
    places = places_of(rule.target, type, syntax)
    if way == "same_as" and rule.twins[0].other == rule.twins[0].own:
        return all(place.is_single for place in places) and len({place.qualifier for place in places}) == 1
    return conflict(rule.setting + rule.breaches[way], type, syntax)


def cannot_fail(rule: RuleNeeds) -> str:
    """Why no valid message of the type breaks the rule, if that is proved."""
    type, syntax = rule.type, rule.rule.syntax
    if never_applies(rule):
        return "the rule never applies there"
    if not all(is_closed(rule, way) for way in rule.breaches):
        return ""
    if not places_of(rule.target, type, syntax):
        return "the standard has no such field there"
    if isinstance(rule.target, Selector) and rule.target.holding and not rule.target.number:
        return "it applies only if the block is there. Require the field that is named in brackets"
    if rule.conditions and not all(conflict(needs, type, syntax) for needs in rule.breaches.values()):
        return "every valid message in which its condition holds meets it"
    if rule.rule.only:
        return "every valid field that matches `only` meets it"
    if rule.rule.has_limit:
        return "the field can hold no number beyond the limit"
    if rule.rule.forbid is not None or rule.twins:
        return "every valid message meets it"
    return "every valid message meets it. A row that only repeats the standard takes a `status` alone"


def _fewest(items: Sequence[T], suffice: Callable[[list[T]], bool]) -> list[T]:
    kept = list(items)
    for item in items:
        if suffice(rest := [each for each in kept if each is not item]):
            kept = rest
    return kept


class Contradictions:
    """Finds the rules of a profile that cannot be met together in one type and syntax."""

    def __init__(self, profile: Profile, type: str, syntax: Syntax, faulty: set[str]) -> None:
        """The rules that are `faulty` by themselves are left out, so that one fault sets off no others."""
        self._type, self._syntax = type, syntax
        rules = (rule for rule in profile.rules if rule.checkable and rule.id not in faulty)
        self._records = [rule for rule in rules if rule.syntax == syntax and type in rule.types]

    @cached_property
    def rules(self) -> dict[MarketRule, RuleNeeds]:
        return {rule: RuleNeeds(rule, self._type) for rule in self._records}

    def of(self, record: MarketRule) -> list[MarketRule]:
        """The fewest other rules that keep this one from passing."""
        if not (rule := self.rules.get(record)):
            return []
        near = self._bearing_on(rule, rule.target)
        grave = [each for each in near if _outweighs(each.rule, record) or _are_equals(each.rule, record)]
        # Forbidding an optional field is a fair way to narrow an inherited rule.
        rivals = [
            each for each in grave if _are_equals(each.rule, record) or (each.rule.allow and not record.only)
        ]
        for needs, others in ((rule.meeting, grave), (rule.meeting + rule.showing, rivals)):
            # Other rules may rule out its condition, which makes it needless but not contradictory.
            clash = partial(self._clash, rule, needs)
            if others and clash(others) and not clash([]) and not self._clash(rule, (), others):
                return [each.rule for each in _fewest(others, clash)]
        return []

    def against(self, rule: RuleNeeds, need: Need, beside: Needs) -> MarketRule | None:
        """A rule that rules out a need where this one applies. It is this one if the needs `beside` do."""
        if self._clash(rule, (*beside, need), []):
            return rule.rule
        # One at a time, since the patterns of many rules on one narrative take long to run together.
        for other in self._bearing_on(rule, need.target, need):
            if (
                other.rule.severity in (Severity.ERROR, rule.rule.severity)
                and self._clash(rule, (need,), [other])
                and not self._clash(rule, (Need(need.target),), [other])
            ):
                return other.rule
        return None

    def _clash(self, rule: RuleNeeds, needs: Needs, others: Sequence[RuleNeeds]) -> bool:
        theirs = (
            need
            for other in others
            for need in other.meeting
            if need.of_each or other.scope in ((), rule.scope)
        )
        return conflict((*rule.setting, *needs, *theirs), self._type, self._syntax)

    def _bearing_on(self, rule: RuleNeeds, target: Target, *given: Need) -> list[RuleNeeds]:
        """The other rules that are about the target, and that apply wherever this one does."""
        own = places_of(target, self._type, self._syntax)

        def bears(other: RuleNeeds) -> bool:
            pairs = product(own, places_of(other.target, self._type, self._syntax))
            return any(a is b or a.is_within(b) or b.is_within(a) or a.excludes(b) for a, b in pairs) and all(
                conflict((*rule.setting, *given, escape), self._type, self._syntax)
                for escape in other.escapes[len(other.scope) :]
            )

        return [other for other in self.rules.values() if other is not rule and bears(other)]


def _outweighs(other: MarketRule, rule: MarketRule) -> bool:
    """A guide may well demand a field that it then handles by hand."""
    return rule.severity in _STOPPING and other.severity in (Severity.ERROR, rule.severity)


def _are_equals(one: MarketRule, other: MarketRule) -> bool:
    """Whether they are of one file and have one consequence."""
    return one.severity == other.severity and one.id.rpartition(".")[0] == other.id.rpartition(".")[0]


def contradictions(profile: Profile, among: Sequence[MarketRule], faulty: set[str]) -> Iterator[Fault]:
    """Each group of rules once, at the last of them that is `among` those to blame."""
    found: dict[frozenset[MarketRule], list[str]] = {}
    for syntax in profile.syntaxes:
        for type in profile.types:
            finder = Contradictions(profile, type, syntax, faulty)
            for group in dict.fromkeys(
                frozenset((rule, *others)) for rule in among if (others := finder.of(rule))
            ):
                found.setdefault(group, []).append(type)
    for group, types in found.items():
        rule = [each for each in among if each in group][-1]
        ids = either(sorted(each.id for each in group - {rule}), "and")
        where = types_in_words(types, rule.syntax)
        yield Fault(
            rule,
            "",
            f"it contradicts {ids}: in {where}, no {for_reader(rule.field, tuple(types))} meets them all",
        )


def widened(rule: MarketRule, types: Sequence[str]) -> MarketRule:
    """An inherited rule with the types that it was written for, of which a profile may offer only some."""
    kept = []
    for type in sorted({*rule.types, *types}):
        try:
            RuleNeeds(rule, type)
        except ProfileError:
            continue
        kept.append(type)
    return replace(rule, types=tuple(kept))
