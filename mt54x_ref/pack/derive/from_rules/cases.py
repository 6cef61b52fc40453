"""Turns what the search finds into cases, and says where it finds none."""

import hashlib
from collections.abc import Container, Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

from mt54x_ref.base.english import either
from mt54x_ref.base.findings import Severity
from mt54x_ref.markets.placeholders import for_type
from mt54x_ref.markets.profile import MarketRule, Profile
from mt54x_ref.markets.proofs.conflicts import conflict
from mt54x_ref.markets.proofs.faults import cannot_fail, cannot_pass, is_closed
from mt54x_ref.markets.proofs.needs import Need, Needs, RuleNeeds, demand_of
from mt54x_ref.pack.derive.from_rules.breaches import attempt, why_not_isolated
from mt54x_ref.pack.derive.from_rules.drafts import Draft
from mt54x_ref.pack.derive.from_rules.search import Found, NotFound, Search, none_found
from mt54x_ref.pack.derive.recipes import Table
from mt54x_ref.standard.kinds import INSTRUCTIONS, sese_type

# By the key that a message goes against: the end of the case's id, which is permanent, and what it shows.
_BREACHES = {
    "require": ("missing", "the field is missing"),
    "require-content": ("other-content", "the field lacks the content that is required"),
    "allow": ("not-allowed", "the field has none of the allowed forms"),
    "forbid": ("forbidden", "the message has what is forbidden"),
    "at_most": ("above-limit", "the number is above the limit"),
    "at_least": ("below-limit", "the number is below the limit"),
    "same_as": ("not-same", "the two fields differ"),
    "differs_from": ("same", "the two fields are the same"),
    "before": ("not-before", "the date is not before the other"),
    "not_after": ("after", "the date is after the other"),
    "after": ("not-after", "the date is not after the other"),
    "not_before": ("before", "the date is before the other"),
}
_LIMITS = {"at_most": "upper", "at_least": "lower"}
_VERDICTS = {Severity.ERROR: "rejected", Severity.REPAIR: "repair"}


class Gap(NamedTuple):
    """A rule that has no case of one role in one type."""

    rule: str
    profile: str
    type: str
    role: str
    """`passes` or `fails`."""
    reason: str
    is_proved: bool
    """True if no such message exists. False if none was found."""
    demand: str = ""
    """If the rule has a failing case: the key that no case fails by alone."""


def passing(search: Search, rule: RuleNeeds, tolerating: Severity | None = None) -> Found | NotFound:
    """A message to which the rule applies, and that meets it."""
    needs = rule.setting + rule.meeting + rule.showing
    if not rule.showing and rule.rule.require is None:
        # A rule that only forbids is tested best by a field that it lets through.
        near = (*needs, Need(rule.target))
        if not conflict(near, search.type, search.syntax):
            found = search.find(near, meeting=rule.rule, tolerating=tolerating)
            if isinstance(found, Found) and not found.is_stopped:
                return found
    return search.find(needs, meeting=rule.rule, tolerating=tolerating)


def derive(
    profile: Profile, covered: Container[tuple[str, str, str, str]] = (), *, in_detail: bool = False
) -> Iterator[Table | Gap]:
    """`covered` has each rule, profile, type and role that needs no case.

    `in_detail` adds a case for each of several patterns and for each way in which a rule does not apply,
    and a gap for each demand that no case isolates.
    """
    for syntax, type in product(profile.syntaxes, profile.types):
        rules = [
            rule for rule in profile.rules if rule.checkable and rule.syntax == syntax and type in rule.types
        ]
        wanted = [
            (r.id, role) for r in rules for role in _ROLES if (r.id, profile.id, type, role) not in covered
        ]
        if wanted:
            search = Search(profile, type, syntax)
            for id, role in wanted:
                made = _ROLES[role](search, search.rules[id])
                yield from (each for each in made if in_detail or not (isinstance(each, Gap) and each.demand))
            for rule in search.rules.values() if in_detail else ():
                yield from _pattern_cases(search, rule)
                yield from _exempt_cases(search, rule)


def scope_cases(profile: Profile) -> Iterator[Table]:
    """A valid instruction of each type that the profile does not offer."""
    rule, syntax = "profile.type-not-offered", profile.syntaxes[0]
    for type in (type for type in INSTRUCTIONS if type not in profile.types):
        search = Search(replace(profile, rules=(), types=(type,), template_fields={}), type, syntax)
        if isinstance(found := search.base, Found):
            yield _record(search, found, rule, "fails", "other-type") | {
                "title": "Derived from the profile's types: it does not offer this one.",
                "source": {"guide": profile.guide, "section": profile.section or "Scope"},
                "expect": {
                    "market": "rejected",
                    "rules": sorted([rule, *(each.rule for each in found.strays)]),
                },
            }


def _passing_cases(search: Search, rule: RuleNeeds) -> Iterator[Table | Gap]:
    reason = cannot_pass(rule)
    found = NotFound() if reason else passing(search, rule)
    if isinstance(found, NotFound):
        yield Gap(
            rule.rule.id, search.profile.id, search.type, "passes", reason or none_found(found), bool(reason)
        )
        return
    yield _case(search, rule.rule, found, "passes", "ok", "it applies and is met")
    for key, needs in rule.on_the_limits.items():
        if edge := _alone(search, rule.setting + rule.meeting + rule.showing + needs, meeting=rule.rule):
            name, words = f"{_LIMITS[key]}-limit-ok", f"the number is on the {_LIMITS[key]} limit"
            yield _case(search, rule.rule, edge, "passes", name, words)


def _failing_cases(search: Search, rule: RuleNeeds) -> Iterator[Table | Gap]:
    attempts = {way: attempt(search, rule, way) for way in rule.breaches if not is_closed(rule, way)}
    gap = partial(Gap, rule.rule.id, search.profile.id, search.type, "fails")
    if not any(isinstance(each.found, Found) for each in attempts.values()):
        yield gap(why_not_isolated([*attempts.values()]) if attempts else cannot_fail(rule), not attempts)
        return
    for way, each in attempts.items():
        if isinstance(each.found, Found):
            yield _case(search, rule.rule, each.found, "fails", *_BREACHES[way])
    for key, demand in rule.demands.items():
        own = [each for way, each in attempts.items() if demand_of(way) == key]
        if own and not any(each.isolates for each in own):
            yield gap(why_not_isolated(own), False, key)
        elif not own and key != "require":
            yield gap(cannot_fail(demand), True, key)


def _pattern_cases(search: Search, rule: RuleNeeds) -> Iterator[Table]:
    """They catch an implementation that knows only some of a rule's patterns."""
    record = rule.rule
    for text in dict.fromkeys(record.allow) if len(record.allow) > 1 else ():
        needs = (*rule.setting, *rule.meeting, *rule.showing, rule.matching(text))
        if found := _alone(search, needs, meeting=record):
            shows = f"the field has the allowed form {for_type(text, search.type)}"
            yield _case(search, record, found, "passes", f"allowed-{_tag(text)}-ok", shows)
    for text in dict.fromkeys(record.forbid) if record.forbid and len(record.forbid) > 1 else ():
        if found := _alone(search, (*rule.setting, rule.matching(text)), breaking=record):
            shows = f"the field has the forbidden form {for_type(text, search.type)}"
            yield _case(search, record, found, "fails", f"forbidden-{_tag(text)}", shows)


def _exempt_cases(search: Search, rule: RuleNeeds) -> Iterator[Table]:
    """They catch an implementation that overlooks a condition. Showing nothing met, they have no role."""
    record = rule.rule
    for at, condition in enumerate(record.when):
        rest = (
            *rule.conditions[:at],
            *rule.conditions[at + 1 :],
            *rule.scope,
            rule.escapes[len(rule.scope) + at],
        )
        tried = (_alone(search, rest + needs, meeting=record) for needs in rule.breaches.values())
        if record.when.index(condition) == at and (found := next(filter(None, tried), None)):
            name = f"exempt-{_tag(condition.field, *condition.patterns, 'not' * condition.negated)}"
            field = for_type(condition.field, search.type)
            shows = f"it would be broken, but its condition on {field} does not hold"
            yield _case(search, record, found, None, name, shows)
    if rule.outside and (found := _alone(search, rule.setting + rule.outside, meeting=record)):
        yield _case(
            search, record, found, None, "outside", "it would be broken, but is only for other fields"
        )


def _alone(
    search: Search, needs: Needs, meeting: MarketRule | None = None, breaking: MarketRule | None = None
) -> Found | None:
    """A message whose verdict no other rule decides."""
    if conflict(needs, search.type, search.syntax):
        return None
    found = search.find(needs, meeting=meeting, breaking=breaking)
    return found if isinstance(found, Found) and not found.is_stopped else None


def _tag(*texts: str) -> str:
    """Unlike a position, it stays the same when the rule's list is sorted or grows."""
    return hashlib.sha256("\n".join(texts).encode()).hexdigest()[:6]


_ROLES = {"passes": _passing_cases, "fails": _failing_cases}


def _case(search: Search, rule: MarketRule, found: Found, role: str | None, name: str, shows: str) -> Table:
    others = [
        search.rules[id].rule for id in dict.fromkeys(f.rule for f in found.strays) if id in search.rules
    ]
    broken = {each.severity for each in (*others, *[rule] * (role == "fails"))}
    title = f'Derived from the rule "{for_type(rule.title, search.type)}": {shows}.'
    if others:
        title += f" It {'also ' * (role == 'fails')}breaks {either((each.id for each in others), 'and')}."
    return _record(search, found, rule.id, role, name) | {
        "title": title,
        "source": {"guide": rule.guide, "section": rule.section},
        "expect": {
            "market": next(
                (verdict for severity, verdict in _VERDICTS.items() if severity in broken), "valid"
            ),
            "rules": sorted(each.rule for each in found.result.findings),
        },
    }


def _record(search: Search, found: Found, rule: str, role: str | None, name: str) -> Table:
    profile, type = search.profile, search.type
    message_type = type if search.syntax == "mt" else sese_type(type)
    form = type if search.syntax == "mt" else f"{message_type}-{type}"
    return {
        "id": f"{rule}/{profile.id}/{form}/derived-{name}",
        "origin": "derived",
        "base": f"the template of {profile.id}",
        "edit": _difference(search.first, found.draft),
        "rule": rule,
        "role": role,
        "type": message_type,
        "profile": profile.id,
        "message": found.draft.text(),
        "type_given": False,
        "rests_on": "record",
    }


def _difference(before: Draft, after: Draft) -> str:
    old, new = before.facts(), after.facts()
    lines = [f"remove {fact}" for fact in old if fact not in new] + [
        f"add {fact}" for fact in new if fact not in old
    ]
    return "\n".join(line.replace("\n", "\\n") for line in lines) or "none"
