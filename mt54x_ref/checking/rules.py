"""Proves each rule and mark with messages, once what can be refuted without one is set aside."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from mt54x_ref.base.english import either, quoted
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.findings import Severity
from mt54x_ref.checking.narrowings import narrowings
from mt54x_ref.checking.report import Kind, Report
from mt54x_ref.judging.templates import template
from mt54x_ref.markets.placeholders import for_type
from mt54x_ref.markets.profile import Mark, MarketRule
from mt54x_ref.markets.proofs.conflicts import conflict
from mt54x_ref.markets.proofs.faults import can_match, cannot_fail, cannot_pass, is_closed, types_in_words
from mt54x_ref.markets.proofs.located import Sources
from mt54x_ref.markets.proofs.needs import RuleNeeds, demand_of, need_of
from mt54x_ref.markets.proofs.wishes import fulfils
from mt54x_ref.pack.derive.from_rules.breaches import Attempt, attempt, hiding_severities, why_not_isolated
from mt54x_ref.pack.derive.from_rules.cases import passing
from mt54x_ref.pack.derive.from_rules.search import Found, NotFound, Search, none_found
from mt54x_ref.standard.shapes import faults_of

_OPEN_LENGTH = re.compile(r"<([0-9]+)([nacx])>")


@dataclass(slots=True)
class _Evidence:
    """For one rule as it reads in some profiles."""

    rule: MarketRule
    sources: Sources
    shown: set[tuple[str, str]] = field(default_factory=set)
    """Each role and type that has a message."""
    lacking: dict[tuple[str, str], tuple[Kind, str]] = field(default_factory=dict)
    is_accepted: bool = False
    """A message that meets it is not rejected by another rule."""
    rejected_by: Sequence[str] = ()
    attempts: dict[str, list[Attempt]] = field(default_factory=dict)
    """By demand, what came of the searches for a message that breaks it alone."""


def prove(all_sources: Sequence[Sources], report: Report) -> None:
    evidence: dict[Hashable, _Evidence] = {}
    marks: dict[Mark, tuple[Sources, list[Search]]] = {}
    for sources in all_sources:
        faults = list(sources.faults())
        for fault in faults:
            report.add(Kind.CANNOT, sources.told(fault))
        faulty = {fault.about for fault in faults}
        profile = replace(sources.profile, rules=tuple(r for r in sources.profile.rules if r not in faulty))
        own = {rule.id for rule in sources.own_rules}
        for note in narrowings(profile, [rule for rule in sources.own_rules if rule not in faulty]):
            report.add(Kind.NOTE, sources.told(note))
        report.profiles += 1
        report.rules |= own
        report.shown_only |= sources.shown_only
        for search in (
            Search(profile, type, syntax) for syntax in profile.syntaxes for type in profile.types
        ):
            if not _has_base(search, sources, report):
                continue
            for rule in (each for each in search.rules.values() if each.rule.id in own):
                gathered = evidence.setdefault(_reading(rule.rule), _Evidence(rule.rule, sources))
                _try_to_pass(gathered, rule, search)
                _try_to_fail(gathered, rule, search)
                _check_example(rule, sources, report)
            for mark in (
                each for each in profile.marks if each.syntax == search.syntax and each not in faulty
            ):
                marks.setdefault(mark, (sources, []))[1].append(search)
    accepted = {each.rule.id for each in evidence.values() if each.is_accepted}
    for each in evidence.values():
        _conclude(each, each.rule.id in accepted, report)
        _conclude_demands(each, report)
    report.marks = len(marks)
    for mark, (sources, searches) in marks.items():
        for key, cause in _mark_doubts(mark, searches):
            report.add(Kind.NOT_PROVED, f"{sources.place_of(mark, key)}: {cause}")


def _reading(rule: MarketRule) -> Hashable:
    demands = (rule.only, rule.require, rule.allow, rule.forbid, rule.at_most, rule.at_least, rule.twins)
    return rule.id, rule.field, rule.when, demands


def _rejections(found: Found) -> list[str]:
    return list(dict.fromkeys(each.rule for each in found.strays if each.severity is Severity.ERROR))


def _has_base(search: Search, sources: Sources, report: Report) -> bool:
    """Whether the profile accepts some message of the type."""
    name, place = types_in_words([search.type], search.syntax), f"{sources.file.name}:1"
    base = search.base
    if isinstance(base, NotFound):
        report.add(Kind.NOT_PROVED, f"{place}: a valid {name} to start from: {none_found(base)}")
        return False
    if rejections := _rejections(base):
        place = sources.place_of(search.rules[rejections[-1]].rule)
        cause = f"no message was found that {search.profile.id} accepts, though one may exist"
        report.add(
            Kind.NOT_PROVED, f"{place}: {cause}. The nearest {name} breaks {either(rejections, 'and')}"
        )
        return False
    try:
        template(search.profile, search.type, syntax=search.syntax)
    except Mt54xError as error:
        if not any(text.startswith(f"{place}: {search.profile.id}: no template") for text in report.remarks):
            report.add(Kind.NOTE, f"{place}: {error}")
    return True


def _try_to_pass(evidence: _Evidence, rule: RuleNeeds, search: Search) -> None:
    passes = ("pass", rule.type)
    if passes not in evidence.shown or not evidence.is_accepted:
        reason = cannot_pass(rule)
        found = NotFound() if reason else passing(search, rule, Severity.REPAIR)
        if isinstance(found, NotFound):
            evidence.lacking[passes] = (Kind.NOTE, reason) if reason else (Kind.NOT_PROVED, none_found(found))
        else:
            evidence.shown.add(passes)
            evidence.is_accepted |= not _rejections(found)
            evidence.rejected_by = _rejections(found)


def _try_to_fail(evidence: _Evidence, rule: RuleNeeds, search: Search) -> None:
    """Some demand in each type, and each demand alone in some type."""
    fails, misses = ("fail", rule.type), []
    is_hidden_by_repair = Severity.REPAIR in hiding_severities(rule.rule)
    for way in rule.breaches:
        earlier = evidence.attempts.setdefault(demand_of(way), [])
        is_isolated = any(each.isolates for each in earlier)
        if (is_isolated and fails in evidence.shown) or is_closed(rule, way):
            continue
        tolerating = Severity.WARNING if is_hidden_by_repair else Severity.REPAIR
        earlier.append(made := attempt(search, rule, way, Severity.ERROR if is_isolated else tolerating))
        if isinstance(made.found, Found):
            evidence.shown.add(fails)
        else:
            misses.append(made.found)
    if fails not in evidence.shown:
        evidence.lacking[fails] = (
            (Kind.NOT_PROVED, none_found(*misses)) if misses else (Kind.NOTE, cannot_fail(rule))
        )


def _conclude_demands(evidence: _Evidence, report: Report) -> None:
    if all(role != "fail" for role, _ in evidence.shown):  # That is said of the whole rule.
        return
    for key, attempts in evidence.attempts.items():
        if any(each.isolates for each in attempts):
            continue
        place = evidence.sources.place_of(evidence.rule, key)
        if any(isinstance(each.found, Found) for each in attempts):
            report.add(Kind.NOTE, f"{place}: no derived case fails by it alone: {why_not_isolated(attempts)}")
        elif key != "require":  # Beside a live demand, it may repeat the standard.
            reason = why_not_isolated(attempts) if attempts else "no valid message of these types breaks it"
            report.add(Kind.NOT_PROVED, f"{place}: this demand is not shown to fail: {reason}")


def _conclude(evidence: _Evidence, is_accepted: bool, report: Report) -> None:
    rule, place = evidence.rule, evidence.sources.place_of(evidence.rule)
    groups: dict[tuple[str, Kind, str], list[str]] = defaultdict(list)
    for (role, type), (kind, reason) in evidence.lacking.items():
        if (role, type) not in evidence.shown:
            # A rule that cannot do so in one type serves the others, if it is shown to work in any.
            is_idle = kind is Kind.NOTE and all(role != shown for shown, _ in evidence.shown)
            groups[role, Kind.NOT_PROVED if is_idle else kind, reason].append(type)
    for (role, kind, reason), types in groups.items():
        verb = "it cannot" if not reason.startswith("no message") else "it is not shown to"
        report.add(kind, f"{place}: {verb} {role} in {types_in_words(sorted(types), rule.syntax)}: {reason}")
    if evidence.rejected_by and not is_accepted:
        cause = "no message was found to which it applies and which the profile accepts, though one may exist"
        report.add(
            Kind.NOT_PROVED, f"{place}: {cause}. The nearest breaks {either(evidence.rejected_by, 'and')}"
        )
    for key in ("only", "require", "allow", "forbid"):
        for text in getattr(rule, key) or ():
            for doubt in _doubts(text, rule):
                report.add(Kind.NOTE, f"{evidence.sources.place_of(rule, key, text)}: {doubt}")


def _doubts(text: str, rule: MarketRule) -> Iterator[str]:
    """About a pattern that can match, but may not be what was meant."""
    for found in _OPEN_LENGTH.finditer(text):
        full = f"{text[: found.start()]}<{found[1]}!{found[2]}>{text[found.end() :]}"
        if not can_match(full, rule.field, rule.types, rule.syntax):
            yield f"{found[0]} in {quoted(text, 80)} is more than the field has room for"
    if rule.syntax == "mt" and text.startswith(":") and "<" not in text:
        yield from (fault.message for fault in faults_of(for_type(text, rule.types[0])))


def _check_example(rule: RuleNeeds, sources: Sources, report: Report) -> None:
    example = for_type(rule.rule.example, rule.type)
    if example and not all(fulfils(example, need.wish) for need in rule.meeting):
        report.add(Kind.MISTAKE, f"{sources.place_of(rule.rule, 'example')}: the example breaks its own rule")


def _mark_doubts(mark: Mark, searches: Sequence[Search]) -> Iterator[tuple[str, str]]:
    is_accepted, rejections = False, []
    for key, conditions in (*(("any", (each,)) for each in mark.any), *[("all", mark.all)] * bool(mark.all)):
        is_shown, misses = False, []
        for search in searches:
            needs = tuple(need_of(each, search.type, search.syntax) for each in conditions)
            if conflict(needs, search.type, search.syntax):
                continue
            found = search.find(needs, tolerating=Severity.ERROR if is_accepted else Severity.REPAIR)
            if isinstance(found, NotFound):
                misses.append(found)
                continue
            is_shown, rejections = True, _rejections(found)
            is_accepted |= not rejections
            if is_accepted or mark.kind != "needed":
                break
        if not is_shown:
            fields = either((each.field for each in conditions), "and")
            yield key, f"the condition on {fields} is not shown to hold: {none_found(*misses)}"
    if mark.kind == "needed" and rejections and not is_accepted:
        cause = "no message was found that has the mark and that the profile accepts, though one may exist"
        yield "", f"{cause}. The nearest breaks {either(rejections, 'and')}"
