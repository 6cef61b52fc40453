"""What one part of a profile lets through and another shuts out. That is often meant, so these are notes."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from mt54x_ref.base.english import either, quoted
from mt54x_ref.markets.profile import Condition, MarketRule, Profile
from mt54x_ref.markets.proofs.conflicts import conflict
from mt54x_ref.markets.proofs.faults import Contradictions, Fault, choices_of
from mt54x_ref.markets.proofs.needs import Need, RuleNeeds, need_of
from mt54x_ref.standard.kinds import CONFIRMATIONS


def narrowings(profile: Profile, among: Sequence[MarketRule]) -> Iterator[Fault]:
    finders = {
        (type, syntax): Contradictions(profile, type, syntax, set())
        for syntax in profile.syntaxes
        for type in profile.types
    }
    for rule in among:
        own = [finders[type, rule.syntax] for type in rule.types]
        lists = [(key, rule.field, getattr(rule, key) or ()) for key in ("only", "require", "allow")]
        lists += [("when", each.field, each.patterns) for each in rule.when if not each.negated]
        for key, field, texts in lists:
            for text in texts:
                for subject, others in _parts(text, partial(_excluders, rule, own, key, field)):
                    names = ("the rule's other keys" if each is rule else each.id for each in others)
                    yield Fault(rule, key, f"{subject} is ruled out by {either(names, 'and')}", text)
        yield from _off_the_route(profile, rule, [finder.rules[rule] for finder in own])
        if rule.only and list(own[0].rules[rule].demands) == ["require"]:
            yield Fault(rule, "only", "it has no effect, since it does not narrow `require`")


def _parts(text: str, against: Callable[[str], list[MarketRule]]) -> Iterator[tuple[str, list[MarketRule]]]:
    """The pattern if something is against all of it, or else each such choice."""
    if others := against(text):
        yield quoted(text, 80), others
        return
    yield from ((subject, others) for subject, choice in choices_of(text) if (others := against(choice)))


def _excluders(
    rule: MarketRule, finders: Sequence[Contradictions], key: str, field: str, text: str
) -> list[MarketRule]:
    """The rules that keep the field from matching, if that is so in each type to which the rule applies."""
    found: list[MarketRule] = []
    for finder in finders:
        compiled = finder.rules[rule]
        if conflict(compiled.setting, compiled.type, rule.syntax):
            continue
        need = need_of(Condition(field, (text,)), compiled.type, rule.syntax)
        if not (other := finder.against(compiled, need, () if key in ("only", "when") else compiled.meeting)):
            return []
        found.append(other)
    return list(dict.fromkeys(found))


def _off_the_route(profile: Profile, rule: MarketRule, compiled: Sequence[RuleNeeds]) -> Iterator[Fault]:
    """Where a rule on the header wants another custodian than `[route]` names."""
    facing = [
        each
        for each in compiled
        if rule.field == ("header/sender" if each.type in CONFIRMATIONS else "header/receiver")
    ]
    if not facing or not profile.custodian_bics:
        return
    first, bics = facing[0], (*profile.custodian_bics, *profile.platform_bics)
    named = need_of(Condition(rule.field, tuple(f"{bic}<*>" for bic in bics)), first.type, rule.syntax)

    def excludes(*needs: Need) -> bool:
        return conflict((named, *needs), first.type, rule.syntax)

    route = f"the BICs in [route] of {profile.id}"
    outcome = "so the automatic route passes over such a message"
    if excludes(*first.meeting):
        yield Fault(rule, "", f"it takes none of {route}, {outcome}")
        return
    for key in ("require", "allow"):
        for text in getattr(rule, key) or ():
            for subject, _ in _parts(text, lambda part: [rule] * excludes(first.matching(part))):
                yield Fault(rule, key, f"{subject} is none of {route}, {outcome}", text)
