"""One run of the pack on one adapter, and the files that it leaves."""

import shlex
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path

from mt54x_ref import profiles
from mt54x_ref.base.atomic_files import write_atomically
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.markets.own_guides import open_guide
from mt54x_ref.pack.adapter import REFERENCE, Adapter, Fault
from mt54x_ref.pack.badge import badge_svg
from mt54x_ref.pack.cases import PACK_VERSION, Case, load_cases, pack_digest
from mt54x_ref.pack.causes.finder import find_causes
from mt54x_ref.pack.corpus import write_corpus
from mt54x_ref.pack.counting import count_levels
from mt54x_ref.pack.failure import citation, describe_failure
from mt54x_ref.pack.features import count_features
from mt54x_ref.pack.freshness import asked_digest
from mt54x_ref.pack.grading import Check, Graded, Grader
from mt54x_ref.pack.guide_cases import GuideCases, gaps_in_words, guide_cases, profile_cases
from mt54x_ref.pack.junit import junit_xml
from mt54x_ref.pack.known import load_known_failures
from mt54x_ref.pack.outcomes import Outcome
from mt54x_ref.pack.protocol import Json
from mt54x_ref.pack.results import Results
from mt54x_ref.pack.scope import scope_of
from mt54x_ref.pack.selection import Filters, is_profile_file, select, selected_levels

DEFAULT_TIMEOUT = 10.0
INTERRUPTED = "it was interrupted"


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    output: Path
    adapter: str | None = None
    """The adapter's command, or None for the reference."""
    filters: Filters = field(default_factory=dict)
    known_failures: Path | None = None
    timeout: float = DEFAULT_TIMEOUT
    cases: Path | None = None
    """A folder of cases to run in place of the pack's."""
    strict: bool = False
    """The run fails unless every declared level conforms."""
    guide: Path | None = None
    """A guide's folder, whose cases run in place of the pack's."""

    @property
    def profile_files(self) -> list[str]:
        """The values of the filter `profile` that are no filter, but files whose cases are to run."""
        names = [] if self.cases else self.filters.get("profile", [])
        return [name for name in names if is_profile_file(name)]

    def own_cases(self) -> GuideCases | None:
        if self.guide and (self.cases or self.profile_files):
            raise Mt54xError(
                "--guide brings its own cases and profiles; --profile can only choose one by its id"
            )
        if self.guide:
            return guide_cases(open_guide(self.guide))
        return profile_cases(list(map(Path, self.profile_files))) if self.profile_files else None

    def rerun_command(self, case: Case) -> str:
        words = ["mt54x", "conformance"]
        if self.adapter is not None:
            words += ["--adapter", self.adapter]
        if self.cases:
            words += ["--cases", str(self.cases)]
        if self.guide:
            words += ["--guide", str(self.guide)]
        for name in self.profile_files:
            words += ["--profile", name]
        if self.known_failures:
            words += ["--known-failures", str(self.known_failures)]
        if self.timeout != DEFAULT_TIMEOUT:
            words += ["--timeout", f"{self.timeout:g}"]
        return shlex.join([*words, "--case", case.id, "-o", "rerun"])


class Run:
    """Making one starts the adapter, so whoever makes one calls `close`."""

    def __init__(self, settings: Settings) -> None:
        self._own = own = settings.own_cases()
        if own and not own.cases:
            reasons = "".join(f"\n{gap}" for gap in gaps_in_words(own.gaps)[:5]) or " No rule of it is run."
            raise Mt54xError(f"there is no case for {own.whose}.{reasons}")
        pack = own.cases if own else load_cases(settings.cases)
        known = load_known_failures(settings.known_failures, pack) if settings.known_failures else None
        ids = [name for name in settings.filters.get("profile", []) if name not in settings.profile_files]
        filters = {
            name: patterns for name, patterns in (settings.filters | {"profile": ids}).items() if patterns
        }
        self.settings = settings
        self._pack, self._known = pack, known
        self._graded: Graded = []
        self.cases = select(pack, filters)
        digest = pack_digest(pack)
        used = {case.profile for case in self.cases if case.profile}
        self.all_profiles = own.profiles if own else profiles() if used else ()
        self.profiles = {each.id: each for each in self.all_profiles if each.id in used}
        profile_digests = {name: profile.digest for name, profile in self.profiles.items()}
        settings.output.mkdir(parents=True, exist_ok=True)
        self._adapter = Adapter(REFERENCE if settings.adapter is None else settings.adapter, settings.timeout)
        self._grader = Grader(self._adapter.implementation, self._ask, known)
        scope = scope_of(self._adapter.implementation, pack, own_cases=bool(own or settings.cases))
        if own:
            scope = replace(scope, rules_of=own.whose, without_case=gaps_in_words(own.gaps))
        self.results = Results(
            adapter=self._adapter.implementation,
            date=datetime.now(UTC).date().isoformat(),
            pack_version=PACK_VERSION,
            pack_digest=digest,
            pack_cases=len(pack),
            asked_digest=asked_digest(self._adapter.implementation, pack),
            profile_digests=profile_digests,
            filters=filters,
            scope=scope,
            strict=settings.strict,
        )

    def _ask(self, request: Json) -> Json | Fault:
        file = self._own.files.get(request.get("profile", "")) if self._own else None
        return self._adapter.ask(request | {"profile_file": str(file.absolute())} if file else request)

    def check(self, case: Case) -> dict[str, Check]:
        """Judge a case and record its outcomes."""
        checks = self._grader.grade(case, selected_levels(case, self.results.filters))
        unremarkable = (Outcome.PASSED, Outcome.UNSUPPORTED)
        details = {
            level: check.detail for level, check in checks.items() if check.outcome not in unremarkable
        }
        if details:
            self.results.details[case.id] = details
        if tolerant := {level: check.tolerance for level, check in checks.items() if check.tolerance}:
            self.results.tolerant[case.id] = tolerant
        self._graded.append((case, checks))
        self.results.cases[case.id] = {level: check.outcome for level, check in checks.items()}
        return checks

    def market_of(self, case: Case) -> str:
        profile = self.profiles.get(case.profile or "")
        return profile.market if profile else case.profile or ""

    def source_of(self, case: Case) -> str:
        own = self._own.profiles[0] if self._own else None
        return citation(case, self.profiles.get(case.profile or "", own))

    def describe(self, case: Case) -> str:
        """All that a reader needs about a case that did not pass."""
        return describe_failure(case, self.results, self.settings.rerun_command(case), self.source_of(case))

    def commonest_declines(self) -> dict[str, str]:
        """By level, the reason that the adapter gave most often for declining a required check."""
        reasons = Counter(
            (level, check.reason)
            for _, checks in self._graded
            for level, check in checks.items()
            if check.is_required and check.outcome is Outcome.UNSUPPORTED
        )
        return dict(pair for pair, _ in reversed(reasons.most_common()))

    def close(self) -> None:
        self._adapter.close()

    def save(self) -> None:
        """Write every file but report.html, which pytest-html makes."""
        self._conclude()
        texts = {
            "results.json": self.results.to_text(),
            "junit.xml": junit_xml(self.results, self.cases, self.describe),
            "badge.svg": badge_svg(self.results),
        }
        for name, text in texts.items():
            write_atomically(self.settings.output / name, text)
        if self._own:
            write_corpus(self.settings.output / "corpus.zip", own=self._own)

    def _conclude(self) -> None:
        results = self.results
        # An interruption may fall between the two records of a case.
        self._graded = [(case, checks) for case, checks in self._graded if case.id in results.cases]
        if not results.stopped and len(results.cases) < len(self.cases):
            results.stopped = f"only {len(results.cases):,} of {len(self.cases):,} cases were run"
        results.counts = count_levels(results.adapter, self._pack, self._graded)
        results.features = count_features(self._graded)
        results.causes = find_causes(self._graded)
        if self._known and not results.is_partial:
            results.stale_entries = self._known.unused()
