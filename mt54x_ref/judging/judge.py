"""The one judge of messages. Every command and public function gets its verdicts here."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property, lru_cache
from operator import attrgetter
from typing import TYPE_CHECKING, Any, TypeVar
from weakref import WeakKeyDictionary

from mt54x_ref.base.findings import Finding, Result, Severity, Verdict, verdict_of
from mt54x_ref.inputs.framing import is_xml
from mt54x_ref.judging.mending import as_if_mended
from mt54x_ref.judging.routable import not_covered, routable, unroutable_notes
from mt54x_ref.judging.routes import Router
from mt54x_ref.markets.checker import ProfileChecker
from mt54x_ref.markets.profile import Profile
from mt54x_ref.markets.profile_files import ProfileName, load_profile, profiles
from mt54x_ref.standard.checker import Checked, FinChecker
from mt54x_ref.standard.kinds import FOLLOW_UP_TYPES, SESE_TYPES, known_type
from mt54x_ref.standard.problems import standard_rules
from mt54x_ref.standard.releases import known_release, span

if TYPE_CHECKING:
    from mt54x_ref.sese.validation import XmlCheck

AUTOMATIC = "auto"
"""In place of a profile: judge each message under the route that it is meant for."""
MOST_FINDINGS = 200

_VALID = Verdict.VALID  # Looking up a member of an enum is slow.
_NOT_PASSED = (Verdict.INVALID, Verdict.UNCHECKED)
_position = attrgetter("line", "column")
_Memory = TypeVar("_Memory")


class _Markets:
    """What a judge remembers of profiles."""

    def __init__(self, own_profiles: Sequence[Profile]) -> None:
        self._own_profiles = own_profiles
        # A profile that is read from a file for one call takes its checker with it when it goes.
        self._checkers: WeakKeyDictionary[Profile, ProfileChecker] = WeakKeyDictionary()

    def checker_of(self, profile: Profile) -> ProfileChecker:
        return self._checkers.get(profile) or self._checkers.setdefault(profile, ProfileChecker(profile))

    @cached_property
    def router(self) -> Router:
        return Router((*profiles(), *self._own_profiles), self.checker_of)


class Judge:
    """Owns a release, a profile, and all that is remembered from one message to the next."""

    def __init__(
        self,
        type: str | int | None = None,
        profile: ProfileName | None = None,
        release: int | None = None,
        schema_check: Callable[[str, int], list[Finding]] | None = None,
        own_profiles: Sequence[Profile] = (),
    ) -> None:
        """`type` is that of an MT that is block 4 alone.

        `schema_check` gives further findings on a sese message, from its text and first line.
        `own_profiles` join the built-in ones in the search for a route.
        """
        self.release = known_release(release)
        """None for the release in force, with a warning for what only the next one allows."""
        self._schema_check = schema_check
        self._standard = FinChecker(self.release)
        self._later_rules = {
            id for id, rule in standard_rules().items() if not rule.binds_in(span(self.release)[-1])
        }
        self._markets = _Markets(own_profiles)
        self._memories: dict[object, Any] = {}
        self._choose(type, profile)

    def under(self, type: str | int | None, profile: ProfileName | None) -> "Judge":
        """A judge for another type and profile, with this one's release and memory."""
        other = copy(self)
        other._choose(type, profile)
        return other

    def memory(self, kind: Callable[..., _Memory], *settings: object) -> _Memory:
        """This judge's one cache of a kind, for work that not every judge is asked to do."""
        if kind not in self._memories:
            self._memories[kind] = kind(*settings)
        memory: _Memory = self._memories[kind]
        return memory

    def _choose(self, type: str | int | None, profile: ProfileName | None) -> None:
        # XML names its own type, but a `Result.type` should be fit to give back.
        self.type = None if type is None or type in (*SESE_TYPES, *FOLLOW_UP_TYPES) else known_type(type)
        self._automatic = profile == AUTOMATIC
        self.profile = None if profile is None or self._automatic else load_profile(profile)
        self._profile_id = self.profile.id if self.profile else None
        self.market = self._markets.checker_of(self.profile) if self.profile else None

    @property
    def router(self) -> Router:
        return self._markets.router

    def for_route_of(self, text: str) -> "Judge":
        """This judge or, if it routes automatically, one under the route of this message."""
        if not self._automatic:
            return self
        message = routable(self.check(text))
        return self.under(self.type, self.router.route(message).profile if message else None)

    def __call__(self, text: str, line: int = 1, column: int = 1) -> Result:
        """Judges the message that starts at this line and column of its file."""
        result = self._as_it_stands(text, line, column)
        if result.findings and result.verdict in _NOT_PASSED:
            return as_if_mended(self._as_it_stands, text, line, column, result)
        return result

    def _as_it_stands(self, text: str, line: int, column: int) -> Result:
        checked = (self.check_mt if text[:1] == "{" else self.check)(text, line, column)
        findings, profile = checked.findings, self._profile_id
        if not findings and not self._automatic:  # Most messages, which are spared the rest.
            return Result(checked.type, profile, _VALID, ())
        if self._automatic and (message := routable(checked)):
            routed = self.router.route(message)
            findings, profile = findings + routed.findings, routed.profile.id if routed.profile else None
        elif self._automatic:
            findings = findings + unroutable_notes(checked)
        if isinstance(checked, Checked):
            return _result(checked.type, profile, findings, checked.judged)
        findings = [replace(f, column=f.column + column - 1) if f.line == line else f for f in findings]
        return _result(checked.type, profile, findings, checked.checked)

    def check(self, text: str, line: int = 1, column: int = 1) -> "Checked | XmlCheck":
        if text[:1] != "{" and is_xml(text):
            return self.check_xml(text, line)
        return self.check_mt(text, line, column)

    def check_mt(self, text: str, line: int = 1, column: int = 1) -> Checked:
        """Every finding on an MT, with its fields for a caller that goes on to read them."""
        checked = self._standard.check(text, self.type, line, column)
        if self._later_rules and checked.findings:
            checked.findings = [found for found in checked.findings if found.rule not in self._later_rules]
        if self.market:
            checked.findings += self.market.check_mt(checked)
        return checked

    def check_xml(self, text: str, line: int = 1) -> "XmlCheck":
        """Every finding on an ISO 20022 message, with its elements."""
        from mt54x_ref.sese import plans, validation  # Spares MT users their tables.

        checked = validation.check_xml(text, line, self.release, self.memory(plans.Plans, self.release))
        findings = list(checked.findings)
        if self.market and checked.body and checked.type in FOLLOW_UP_TYPES:
            findings.append(not_covered(f"{self._profile_id} does not cover", checked))
        elif self.market and checked.body:
            findings += self.market.check_sese(checked.body, checked.findings, checked.header)
        if self._schema_check and checked.checked and checked.type:
            findings += self._schema_check(text, line)
        checked.findings = findings
        return checked


def _result(type: str | None, profile: str | None, findings: list[Finding], judged: bool) -> Result:
    verdict = verdict_of(findings) if judged else Verdict.UNCHECKED
    if len(findings) > MOST_FINDINGS:
        findings = _gravest(findings)
    if len(findings) > 1:
        findings.sort(key=_position)
    return Result(type, profile, verdict, tuple(findings))


def _gravest(findings: list[Finding]) -> list[Finding]:
    ranked = sorted(findings, key=lambda finding: (list(Severity).index(finding.severity), finding.line))
    last = max(ranked[:MOST_FINDINGS], key=_position)
    message = f"There are {len(findings):,} findings. Only the {MOST_FINDINGS} gravest are listed."
    rule = standard_rules()["input.too-many-findings"]
    return [
        *ranked[:MOST_FINDINGS],
        rule.finding(message, line=last.line, column=last.column, length=1, path=""),
    ]


def shared_judge(
    type: str | int | None = None, profile: ProfileName | None = None, release: int | None = None
) -> Judge:
    """A judge for one call of a function. It remembers the structures that earlier calls have seen."""
    return _lasting_judge(known_release(release)).under(type, profile)


@lru_cache(maxsize=3)
def _lasting_judge(release: int | None) -> Judge:
    return Judge(release=release)
