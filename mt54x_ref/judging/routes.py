"""Tells the route that a message is meant for, from its header and from the marks in the profiles."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from mt54x_ref.base.english import either
from mt54x_ref.base.findings import Finding, Severity, Verdict, verdict_of
from mt54x_ref.judging.routable import Routable
from mt54x_ref.markets.checker import ProfileChecker
from mt54x_ref.markets.marks import MarkFinder
from mt54x_ref.markets.placeholders import for_type
from mt54x_ref.markets.profile import Mark, Profile
from mt54x_ref.standard.kinds import CONFIRMATIONS

_MILDEST_FIRST = (Verdict.VALID, Verdict.REPAIR, Verdict.REJECTED)
_STANDARD_ALONE = "so only the standard was checked"


class Candidate(NamedTuple):
    """A route whose marks the message has."""

    profile: Profile
    custodian_known: bool
    """The header, or a mark that stands in for it, names the route's custodian."""
    year: int
    weight: int
    reasons: tuple[str, ...]

    @property
    def standing(self) -> tuple[bool, bool, int, int]:
        """The greatest is the likeliest. Editions are compared only where they are one custodian's."""
        is_preferred = self.custodian_known or not self.profile.is_last_resort
        return self.custodian_known, is_preferred, self.year * self.custodian_known, self.weight


class Routed(NamedTuple):
    profile: Profile | None
    findings: list[Finding]
    """The profile's findings, and one that explains the choice."""


class Router:
    def __init__(self, profiles: Sequence[Profile], checker_of: Callable[[Profile], ProfileChecker]) -> None:
        self.profiles = profiles
        self._routes = [profile for profile in profiles if profile.custodian_bics or profile.marks]
        self._finder = MarkFinder([mark for profile in self._routes for mark in profile.marks])
        self._checker_of = checker_of

    def candidates(self, message: Routable) -> list[Candidate]:
        """The likeliest first."""
        routes = [profile for profile in self._routes if may_be_for(profile, message)]
        marks = message.marks(self._finder) if routes else set()
        found = filter(None, (_candidate(profile, message, marks) for profile in routes))
        return sorted(found, key=lambda each: (each.standing, each.year), reverse=True)

    def route(self, message: Routable) -> Routed:
        candidates = self.candidates(message)
        if not candidates:
            return Routed(None, [message.note("route.none", self._why_none(message))])
        best = candidates[0]
        tied = [each for each in candidates if each.standing == best.standing]
        # Nothing is rejected on a guess, so of routes that cannot be told apart the mildest is taken.
        (chosen, findings), *others = sorted(
            ((each, message.findings_under(self._checker_of(each.profile))) for each in tied),
            key=lambda pair: _gravity(pair[1]),
        )
        verdict, why = verdict_of(findings), either(chosen.reasons, "and")
        id, custodian = chosen.profile.id, chosen.profile.custodian
        if not chosen.custodian_known and verdict is not Verdict.VALID:
            first = min(findings, key=lambda found: list(Severity).index(found.severity))
            text = (
                f"Nothing names the custodian, {_STANDARD_ALONE}. If it is {custodian}, the route is {id}, "
                f"since {why}; its verdict would be {verdict}. {first.message}"
            )
            return Routed(None, [message.note("route.custodian-unknown", text)])
        text = f"The route is {id}, since {why}."
        if not chosen.custodian_known:
            text += f" Nothing names the custodian, so {custodian} is assumed."
        rivals = {each.profile.id: verdict_of(found) for each, found in others}
        if rivals:
            named = either((f"{rival} ({other})" for rival, other in rivals.items()), "or")
            text += f" The message does not tell it apart from {named}."
        rule = "route.chosen" if {verdict}.issuperset(rivals.values()) else "route.ambiguous"
        return Routed(chosen.profile, [message.note(rule, text), *findings])

    def _why_none(self, message: Routable) -> str:
        servicer = message.servicer
        known = next((each for each in self._routes if _names(each.custodian_bics, servicer)), None)
        if known:
            cause = f"is {_direction(message)} {known.custodian}, but has the marks of none of its routes"
        elif servicer and not any(_names(each.platform_bics, servicer) for each in self._routes):
            cause = f"is {_direction(message)} {servicer[:11]}, which has no profile here"
        else:
            cause = "has the marks of no route"
        return f"The message {cause}, {_STANDARD_ALONE}."


def may_be_for(profile: Profile, message: Routable) -> bool:
    """False if the message is in another syntax, or its header names another custodian."""
    servicer, bics = message.servicer, profile.custodian_bics
    return message.syntax in profile.syntaxes and (
        not servicer or not bics or _names((*bics, *profile.platform_bics), servicer)
    )


def _names(bics: Sequence[str], servicer: str) -> bool:
    """A BIC whose eighth character is 0 is the same bank's address for tests."""
    return any(servicer[:8] in (bic, bic[:7] + "0") for bic in bics)


def _direction(message: Routable) -> str:
    return "from" if message.type in CONFIRMATIONS else "addressed to"


def _candidate(profile: Profile, message: Routable, present: set[Mark]) -> Candidate | None:
    marks = [mark for mark in profile.marks if mark.syntax == message.syntax]
    if any(mark.kind == "needed" and mark not in present for mark in marks):
        return None
    held = [mark for mark in marks if mark in present]
    of_route = [mark for mark in held if mark.kind != "custodian"]
    if _names(profile.custodian_bics, message.servicer):
        of_custodian = [f"the message is {_direction(message)} {profile.custodian}"]
    else:
        of_custodian = [mark.says for mark in held if mark.kind == "custodian"]
    if not of_custodian and not any(mark.kind == "needed" for mark in held):
        return None
    reasons = tuple(
        for_type(text, message.type) for text in (*of_custodian, *(mark.says for mark in of_route))
    )
    year = max(map(int, re.findall(r"\b(?:19|20)[0-9]{2}\b", profile.source.edition)), default=0)
    return Candidate(profile, bool(of_custodian), year, sum(mark.weight for mark in of_route), reasons)


def _gravity(findings: list[Finding]) -> tuple[int, int]:
    doubts = sum(found.severity is not Severity.INFO for found in findings)
    return _MILDEST_FIRST.index(verdict_of(findings)), doubts
