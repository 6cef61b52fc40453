"""The one checker of profiles. It binds the rules to a message's structure, then tests its texts."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary

from mt54x_ref.base.english import either, quoted
from mt54x_ref.base.findings import Finding
from mt54x_ref.base.rules import Rule, load_rules
from mt54x_ref.fin.addresses import address_spans, sender_and_receiver
from mt54x_ref.fin.formats import BIC
from mt54x_ref.markets.demands import Demand, Guard, Twin
from mt54x_ref.markets.patterns import Matcher
from mt54x_ref.markets.profile import MarketRule, Profile
from mt54x_ref.markets.subjects import Gap, MtSubject, Subject, XmlSubject
from mt54x_ref.markets.targets import HeaderBic
from mt54x_ref.standard.checker import Checked
from mt54x_ref.standard.kinds import CONFIRMATIONS, TYPES, Syntax, sese_type, type_title, type_with
from mt54x_ref.standard.plan import Plan

if TYPE_CHECKING:
    from mt54x_ref.sese.tree import Element

_BIC = re.compile(BIC)

Guards = list[tuple[list[int], Matcher, bool]]
"""For each condition on content: the texts that it looks at, its patterns, and whether it is negated."""


class Breach(NamedTuple):
    rule: MarketRule
    message: str
    at: int
    missing_path: str | None = None
    checked: bool = True
    """False if the message does not show whether it meets the rule."""


@dataclass(slots=True)
class Binding:
    """The rules that a message of some structure can break, each with the texts to look at."""

    contents: list[tuple[int, Matcher, Demand, Guards]] = field(default_factory=list)
    required: list[tuple[list[int], Matcher, Gap, Demand, Guards]] = field(default_factory=list)
    twins: list[tuple[int, int, Twin, Demand, Guards]] = field(default_factory=list)
    of_header: "tuple[Binding, Binding] | None" = None
    """In an MT, the rules that read the header: for a message without one, and with one."""

    def breaches(self, texts: Sequence[str]) -> list[Breach]:
        found = []
        for at, accepts, demand, guards in self.contents:
            if not accepts(texts[at]) and hold(guards, texts) and (objection := demand.objection[texts[at]]):
                found.append(Breach(demand.rule, objection, at))
        for candidates, is_required, gap, demand, guards in self.required:
            if not _any(is_required, candidates, texts) and hold(guards, texts):
                message = demand.when_lacking_content if candidates else demand.when_missing
                found.append(
                    Breach(demand.rule, message, candidates[0] if candidates else gap.near, gap.path)
                )
        for at, other, twin, demand, guards in self.twins:
            holds = twin.relation.holds(texts[at], texts[other])
            if not holds and demand.applies_to(texts[at]) and hold(guards, texts):
                if holds is None:
                    reason = f"{quoted(texts[at], 60)} and {quoted(texts[other], 60)} do not show their order"
                    found.append(Breach(demand.rule, demand.not_checked(reason), at, checked=False))
                else:
                    found.append(Breach(demand.rule, demand.unlike(twin, texts[at], texts[other]), at))
        return found


def _any(matches: Matcher, among: list[int], texts: Sequence[str]) -> bool:
    for at in among:  # noqa: SIM110 - a generator would cost more than the test.
        if matches(texts[at]):
            return True
    return False


def hold(guards: Guards, texts: Sequence[str]) -> bool:
    for found, matches, negated in guards:  # noqa: SIM110
        if _any(matches, found, texts) == negated:
            return False
    return True


@cache
def profile_rules() -> dict[str, Rule]:
    """The rules that every profile has."""
    return load_rules("markets/data/rules.toml")


def _bind(all_demands: list[Demand], subject: Subject) -> Binding:
    binding = Binding()
    for demand in all_demands:
        _bind_one(binding, demand, demand.guards, subject)
    return binding


def _bind_one(binding: Binding, demand: Demand, conditions: Sequence[Guard], subject: Subject) -> None:
    found, unsure = subject.select(demand.target)
    if not found and demand.rule.require is None:
        return
    guards = bind_guards(conditions, subject)
    if guards is None:
        return
    if demand.judges_content:
        unsettled = [at for at in found if not demand.accepts_all[subject.stencil(at)]]
        binding.contents += [(at, demand.surely_accepts, demand, guards) for at in unsettled]
    may_be_missing = demand.rule.require is not None and not unsure and (demand.rule.require or not found)
    if (
        may_be_missing
        and not any(demand.is_met_by_all[subject.stencil(at)] for at in found)
        and (gap := subject.gap(demand.target))
    ):
        binding.required.append((found, demand.is_required, gap, demand, guards))
    for twin in demand.twins:
        others = subject.select(twin.other)[0][: 1 if twin.key == "same_as" else None]
        own = found if twin.own is demand.target else subject.select(twin.own)[0]
        binding.twins += [
            (at, other, twin, demand, guards) for at in own for other in others if not subject.same(at, other)
        ]


def _bind_without_header(demands: list[Demand], subject: Subject) -> Binding:
    """Its breaches are the rules that the message might break, with some header."""
    binding = Binding()
    for demand in demands:
        conditions = [guard for guard in demand.guards if not isinstance(guard.target, HeaderBic)]
        if demand.judges_header and (
            isinstance(demand.target, HeaderBic) or subject.select(demand.target)[0]
        ):
            if (guards := bind_guards(conditions, subject)) is not None:
                binding.required.append(([], demand.is_required, Gap(0, ""), demand, guards))
        else:
            _bind_one(binding, demand, conditions, subject)
    return binding


def _header_notes(
    demands: list[Demand], breaches: list[Breach], place: tuple[int, int, int]
) -> list[Finding]:
    doubted = {breach.rule for breach in breaches}
    reason = "the message has no header that names its sender and receiver"
    return [
        scope_finding("profile.not-checked", demand.not_checked(reason), *place)
        for demand in demands
        if demand.rule in doubted
    ]


def bind_guards(conditions: Sequence[Guard], subject: Subject) -> Guards | None:
    """None if a condition fails, or cannot be judged, whatever the texts are."""
    guards: Guards = []
    for target, matches, negated in conditions:
        found, unsure = subject.select(target)
        if unsure:
            return None
        if found and matches:
            guards.append((found, matches, negated))
        elif bool(found) == negated:
            return None
    return guards


class ProfileChecker:
    """Checks messages against one profile, and remembers its rules as compiled and bound.

    It keeps neither the profile nor a plan alive, so it forgets what its owner has forgotten.
    """

    def __init__(self, profile: Profile) -> None:
        self._id, self._types, self._syntaxes = profile.id, profile.types, profile.syntaxes
        self._rules = profile.rules
        self._reads_header = False
        self._demands: dict[tuple[str, Syntax], list[Demand]] = {}
        self._bindings: WeakKeyDictionary[Plan, Binding] = WeakKeyDictionary()

    def demands(self, type: str, syntax: Syntax) -> list[Demand]:
        if (type, syntax) not in self._demands:
            rules = (rule for rule in self._rules if rule.checkable and rule.syntax == syntax)
            self._demands[type, syntax] = [Demand(rule, type) for rule in rules if type in rule.types]
            self._reads_header |= any(demand.reads_header for demand in self._demands[type, syntax])
        return self._demands[type, syntax]

    def check_mt(self, checked: Checked) -> list[Finding]:
        plan, type = checked.plan, checked.type
        if not plan or not type:
            return []
        binding = self._bindings.get(plan)
        if binding is None:
            if scope := self._out_of_scope(type, "mt"):
                at = -1 if checked.head.strip() else 0
                return [scope_finding(*scope, *checked.place(at, 0, 200))]
            binding = self._bindings[plan] = self._bind_mt(type, plan)
        findings = []
        for breach in binding.breaches(checked.texts):
            place = checked.place(breach.at, 0, len(checked.texts[breach.at]))
            findings.append(_finding(breach, *place, breach.missing_path or plan.paths[breach.at]))
        if binding.of_header:
            findings += self._check_header(checked, type, plan, *binding.of_header)
        return findings

    def _bind_mt(self, type: str, plan: Plan) -> Binding:
        demands, subject = self.demands(type, "mt"), MtSubject(plan)
        binding = _bind([demand for demand in demands if not demand.reads_header], subject)
        if of_header := [demand for demand in demands if demand.reads_header]:
            binding.of_header = _bind_without_header(of_header, subject), _bind(of_header, subject)
        return binding

    def _check_header(
        self, checked: Checked, type: str, plan: Plan, without: Binding, with_one: Binding
    ) -> list[Finding]:
        parties = sender_and_receiver(checked.head)
        if not parties or not all(map(_BIC.fullmatch, parties)):
            place = checked.place(-1 if checked.head.strip() else 0, 0, 200)
            return _header_notes(self.demands(type, "mt"), without.breaches(checked.texts), place)
        findings = []
        for breach in with_one.breaches([*checked.texts, *parties]):
            if breach.at < 0:
                place, path = checked.place(-1, *address_spans(checked.head)[breach.at]), "envelope"
            else:
                place, path = (
                    checked.place(breach.at, 0, len(checked.texts[breach.at])),
                    plan.paths[breach.at],
                )
            findings.append(_finding(breach, *place, breach.missing_path or path))
        return findings

    def check_sese(
        self, body: "Element", findings: list[Finding], header: "Element | None" = None
    ) -> Iterator[Finding]:
        """`findings` are those of the standard, so that what they report is not reported again."""
        type = mt_type_of(body)
        if not type:
            return
        if scope := self._out_of_scope(type, "sese"):
            yield scope_finding(*scope, body.line, body.column, body.length)
            return
        demands, subject = self.demands(type, "sese"), XmlSubject(body, findings, header)
        if self._reads_header and not header:
            of_header = [demand for demand in demands if demand.reads_header]
            doubts = _bind_without_header(of_header, subject).breaches(subject.texts)
            yield from _header_notes(of_header, doubts, (body.line, body.column, body.length))
            demands = [demand for demand in demands if not demand.reads_header]
        for breach in _bind(demands, subject).breaches(subject.texts):
            element = subject.elements[breach.at]
            yield _finding(
                breach, element.line, element.column, element.length, breach.missing_path or element.path
            )

    def _out_of_scope(self, type: str, syntax: Syntax) -> tuple[str, str] | None:
        if type in self._types and syntax in self._syntaxes:
            return None
        return _scope_fault(self._id, self._types, self._syntaxes[0], type, syntax)


def mt_type_of(body: "Element") -> str | None:
    """The MT number with the same direction and payment, by which profiles name their types."""
    confirmation = body.name.endswith("Conf")
    parameters = "TxIdDtls" if confirmation else "SttlmTpAndAddtlParams"
    movement, payment = (body.values(f"{parameters}/{name}") for name in ("SctiesMvmntTp", "Pmt"))
    if movement not in (["RECE"], ["DELI"]) or payment not in (["FREE"], ["APMT"]):
        return None
    return type_with(
        confirmation=confirmation, receipt=movement == ["RECE"], against_payment=payment == ["APMT"]
    )


def _scope_fault(
    id: str, types: tuple[str, ...], usual: Syntax, type: str, syntax: Syntax
) -> tuple[str, str]:
    """The rule and message for a type that a profile lacks. `usual` is the profile's first syntax."""
    if type not in TYPES:
        return "profile.not-covered", f"{id} does not cover MT{type}, so just the standard was checked."
    if type in CONFIRMATIONS and not {*types} & {*CONFIRMATIONS}:
        return (
            "profile.not-covered",
            f"{id} covers instructions only, so just the standard was checked.",
        )

    def name(type: str, syntax: Syntax) -> str:
        return f"MT{type}" if syntax == "mt" else f"{sese_type(type)} ({type_title(type).lower()})"

    offered = either((name(each, usual) for each in types), "and")
    return (
        "profile.type-not-offered",
        f"{id} does not offer {name(type, syntax)}. It offers {offered}.",
    )


def scope_finding(rule: str, message: str, line: int, column: int, length: int) -> Finding:
    finding = profile_rules()[rule].finding(message, line=line, column=column, length=length, path="")
    finding.layer = "market"
    return finding


def _finding(breach: Breach, line: int, column: int, length: int, path: str) -> Finding:
    if not breach.checked:
        return scope_finding("profile.not-checked", breach.message, line, column, length)
    return Finding(
        rule=breach.rule.id,
        layer="market",
        severity=breach.rule.severity,
        swift_code=None,
        line=line,
        column=column,
        length=length,
        path=path,
        message=breach.message,
    )
