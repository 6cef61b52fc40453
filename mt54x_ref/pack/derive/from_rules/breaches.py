"""Looks for a message that breaks one demand of a rule, and that owes its verdict to nothing else."""

from collections.abc import Sequence
from typing import NamedTuple

from mt54x_ref.base.english import either
from mt54x_ref.base.findings import Severity
from mt54x_ref.markets.profile import MarketRule
from mt54x_ref.markets.proofs.conflicts import conflict
from mt54x_ref.markets.proofs.needs import RuleNeeds, demand_of
from mt54x_ref.pack.derive.from_rules.moves import holds
from mt54x_ref.pack.derive.from_rules.search import Found, NotFound, Search, none_found


class Attempt(NamedTuple):
    found: Found | NotFound
    other_rules: tuple[str, ...] = ()
    """Those that give the message its verdict even without this one."""
    other_demands: tuple[str, ...] = ()
    """The keys of the same rule that it breaks too."""

    @property
    def isolates(self) -> bool:
        """Whether software that ignores the demand gets the message wrong."""
        return isinstance(self.found, Found) and not self.other_rules and not self.other_demands


def attempt(search: Search, rule: RuleNeeds, way: str, tolerating: Severity | None = None) -> Attempt:
    """`way` is one of the rule's `breaches`."""
    siblings = {key: each.meeting for key, each in rule.demands.items() if key != demand_of(way)}
    needs = rule.setting + rule.breaches[way]
    alone = needs + tuple(need for meeting in siblings.values() for need in meeting)
    found: Found | NotFound = NotFound()
    if siblings and not conflict(alone, search.type, search.syntax):
        found = search.find(alone, breaking=rule.rule, tolerating=tolerating)
    if isinstance(found, NotFound):
        found = search.find(needs, breaking=rule.rule, tolerating=tolerating)
    if isinstance(found, NotFound):
        return Attempt(found)
    hiding = hiding_severities(rule.rule)
    return Attempt(
        found,
        tuple(dict.fromkeys(each.rule for each in found.strays if each.severity in hiding)),
        tuple(key for key in siblings if not all(holds(need, found.draft) for need in siblings[key])),
    )


def hiding_severities(rule: MarketRule) -> tuple[Severity, ...]:
    """Those of other findings beside which a verdict does not show whether this rule was checked."""
    if rule.severity not in (Severity.ERROR, Severity.REPAIR):
        return ()
    # Where the consequence is inferred, a case tolerates either verdict against the message.
    is_gravest = rule.severity is Severity.ERROR and rule.consequence_basis != "inferred"
    return (Severity.ERROR,) if is_gravest else (Severity.ERROR, Severity.REPAIR)


def why_not_isolated(attempts: Sequence[Attempt]) -> str:
    nearest = next((each for each in attempts if isinstance(each.found, Found)), None)
    if not nearest:
        return none_found(*(each.found for each in attempts if isinstance(each.found, NotFound)))
    others = either((*nearest.other_rules, *(f"the rule's `{key}`" for key in nearest.other_demands)), "and")
    return f"the nearest message also breaks {others}, so software that ignores this demand can pass"
