"""The outcomes of a run, and results.json. See results.schema.json."""

import hashlib
import json
from collections import Counter
from dataclasses import asdict, dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any

from mt54x_ref.base.english import either
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.resources import bundled
from mt54x_ref.pack.cases import LEVELS
from mt54x_ref.pack.causes.record import Cause
from mt54x_ref.pack.levels import Grade, Standing, guide_standings, standings
from mt54x_ref.pack.outcomes import FAILS_THE_RUN, Counts, LevelCounts, Outcome, Share, Tally
from mt54x_ref.pack.protocol import Implementation, Json
from mt54x_ref.pack.scope import Scope, declared_scope

__all__ = ["Outcome", "Results", "Tally", "load_published", "load_results", "load_whole_run"]

RESULTS_FORMAT = 1


@dataclass(slots=True, kw_only=True)
class Results:
    adapter: Implementation
    date: str
    """The day of the run in UTC, as YYYY-MM-DD."""
    pack_version: str
    pack_digest: str
    pack_cases: int
    asked_digest: str | None = None
    """Of the checks within what the adapter declares. An older file has none."""
    profile_digests: dict[str, str]
    filters: dict[str, list[str]]
    scope: Scope
    strict: bool = False
    stopped: str | None = None
    """Why the run ended before its last case, if it did."""
    cases: dict[str, dict[str, Outcome]] = field(default_factory=dict)
    """Outcomes by case id and level. Empty in a compact file."""
    details: dict[str, dict[str, str]] = field(default_factory=dict)
    """What went wrong, by case id and level."""
    tolerant: dict[str, dict[str, str]] = field(default_factory=dict)
    """Why the result of a check is not demanded, by case id and level."""
    counts: dict[str, LevelCounts] = field(default_factory=dict)
    """By declared level."""
    features: dict[str, dict[str, Counts]] = field(default_factory=dict)
    """By feature and declared level."""
    causes: list[Cause] = field(default_factory=list)
    stale_entries: list[str] = field(default_factory=list)
    """The causes and patterns on the list of known failures that fit no failure."""
    _summary: dict[str, Tally] = field(default_factory=dict)
    _outcomes_digest: str = ""

    def by_level(self) -> dict[str, Tally]:
        if not self.cases:
            return self._summary
        tallies = {level: Tally() for level in LEVELS}
        checks = Counter(chain.from_iterable(outcomes.items() for outcomes in self.cases.values()))
        for (level, outcome), count in checks.items():
            tallies[level][outcome] = count
        return {level: tally for level, tally in tallies.items() if tally}

    def total(self) -> Tally:
        total = Tally()
        for tally in self.by_level().values():
            total.update(tally)
        return total

    @property
    def outcomes_digest(self) -> str:
        """Equal for two runs only if every check had the same outcome."""
        if not self.cases:
            return self._outcomes_digest
        return hashlib.sha256(json.dumps(self.cases, sort_keys=True).encode()).hexdigest()[:16]

    @property
    def is_partial(self) -> bool:
        return bool(self.stopped or self.filters)

    @property
    def levels(self) -> dict[str, Standing]:
        # A file without counts does not tell a declined check from an undeclared one: both count.
        counts = self.counts or {level: LevelCounts(tally) for level, tally in self.by_level().items()}
        if self.scope.rules_of:
            return guide_standings(counts, is_filtered=bool(self.filters))
        return standings(self.adapter.levels, counts)

    @property
    def grade(self) -> Grade:
        """Of the whole run."""
        grades = {standing.grade for standing in self.levels.values()}
        if Grade.FAILS in grades or not self.total().tested:
            return Grade.FAILS
        return Grade.PARTIAL if Grade.PARTIAL in grades or self.stopped else Grade.CONFORMS

    @property
    def objections(self) -> dict[str, str]:
        """What fails the run though no single check does, by the level or the entry that it is about."""
        found = {
            level: f"The level {level} does not conform: {standing.account}."
            for level, standing in self.levels.items()
            if standing.is_unanswered
            or (self.strict and standing.grade is not Grade.CONFORMS)
            or (standing.lets_all_pass and (standing.counts.tolerant.wrong or not self.adapter.rule_ids))
        }
        advice = "fits no failure. Take it off the list of known failures."
        return found | {entry: f"The entry {entry} {advice}" for entry in self.stale_entries}

    @property
    def succeeded(self) -> bool:
        """Whether the exit status is 0. Short of `strict`, that allows for declines and known failures."""
        if self.stopped or self.objections or not self.total().tested:
            return False
        return not any(
            each.counts.required[outcome] for each in self.levels.values() for outcome in FAILS_THE_RUN
        )

    @property
    def extent(self) -> str:
        """The scope in words, with whatever cut the run short."""
        cuts = {"filtered run": self.filters, "incomplete run": self.stopped}
        return "; ".join([str(self.scope), *(words for words, applies in cuts.items() if applies)])

    @property
    def is_unqualified(self) -> bool:
        """Whether the result may be shown in green."""
        return self.grade is Grade.CONFORMS and not self.is_partial and not self.scope.is_narrow

    @property
    def headline(self) -> str:
        if self.stopped:
            return f"Incomplete: {self.stopped}"
        if not self.total().tested:
            return "Failed: nothing was tested"
        names = [level for level, standing in self.levels.items() if standing.grade is self.grade]
        levels = ("the level " if len(names) == 1 else f"{len(names)} levels: ") + either(names, "and")
        if self.grade is Grade.CONFORMS:
            levels = levels if len(names) <= 3 else f"all {len(names)} declared levels"
            own = "Passes the guide's cases" if self.scope.rules_of else "Passes its own cases"
            return f"{own if self.scope.own_cases else 'Conforms'} at {levels}"
        levels = levels if len(names) <= 3 else f"{len(names)} of {len(self.levels)} declared levels"
        return f"Fails {levels}" if self.grade is Grade.FAILS else f"Only partly shown at {levels}"

    def to_text(self, *, compact: bool = False) -> str:
        """The text of results.json. A compact file leaves out the single cases."""
        record: Json = {
            "format": RESULTS_FORMAT,
            "adapter": asdict(self.adapter),
            "date": self.date,
            "pack": {"version": self.pack_version, "digest": self.pack_digest, "cases": self.pack_cases},
            "filters": self.filters,
            "stopped": self.stopped,
            "strict": self.strict,
            "scope": {
                k: v for k, v in asdict(self.scope).items() if v or k not in ("rules_of", "without_case")
            },
            "levels": {level: standing.grade for level, standing in self.levels.items()},
            "causes": [asdict(cause) for cause in self.causes],
            "stale_entries": self.stale_entries,
            "summary": {level: dict(sorted(tally.items())) for level, tally in self.by_level().items()},
            "counts": {level: _level_counts_json(counts) for level, counts in self.counts.items()},
            "features": {
                name: {level: _counts_json(counts) for level, counts in levels.items()}
                for name, levels in self.features.items()
            },
            "outcomes_digest": self.outcomes_digest,
        }
        if self.asked_digest:
            record["asked_digest"] = self.asked_digest
        if not compact:
            record["profiles"] = self.profile_digests
            record["cases"] = dict(sorted(self.cases.items()))
            record["details"] = dict(sorted(self.details.items()))
            record["tolerant"] = dict(sorted(self.tolerant.items()))
        return json.dumps(record, indent=1) + "\n"


def load_results(path: Path) -> Results:
    """A results.json, whole or compact."""
    try:
        record = json.loads(path.read_bytes())
        if record["format"] != RESULTS_FORMAT:
            raise ValueError(f"it has format {record['format']!r}; this version reads {RESULTS_FORMAT}")
        return _from_json(record)
    except KeyError as error:
        raise Mt54xError(f"{path}: not a results file: {error} is missing") from error
    except (AttributeError, RecursionError, TypeError, ValueError) as error:
        raise Mt54xError(f"{path}: not a results file: {error}") from error


def load_published(folder: Path | None = None) -> list[Results]:
    """The runs that the matrix of implementations shows, by name."""
    published = map(load_whole_run, (folder or bundled("conformance/results")).glob("*.json"))
    return sorted(published, key=lambda results: (results.adapter.name.casefold(), results.adapter.version))


def load_whole_run(path: Path) -> Results:
    results = load_results(path)
    if results.is_partial:
        raise Mt54xError(f"{path}: the run was filtered or stopped early, so it cannot be published")
    if results.scope.own_cases:
        raise Mt54xError(f"{path}: the run was on other cases than the pack's, so it cannot be published")
    return results


def _counts_json(counts: Counts) -> Json:
    return {
        "required": dict(sorted(counts.required.items())),
        "tolerant": dict(sorted(counts.tolerant.items())),
    }


def _level_counts_json(counts: LevelCounts) -> Json:
    shares = {"caught": counts.caught, "accepted": counts.accepted}
    left_out = {"outside": counts.outside, "not_run": counts.not_run}
    return (
        _counts_json(counts) | left_out | {name: asdict(share) for name, share in shares.items() if share.of}
    )


def _from_json(record: Json) -> Results:
    summary = {_level(level): _tally(counts) for level, counts in record["summary"].items()}
    adapter = Implementation.from_json(record["adapter"])
    results = Results(
        adapter=adapter,
        date=_typed(record["date"], str),
        pack_version=_typed(record["pack"]["version"], str),
        pack_digest=_typed(record["pack"]["digest"], str),
        pack_cases=_typed(record["pack"]["cases"], int),
        asked_digest=_typed(record.get("asked_digest", ""), str) or None,
        profile_digests=record.get("profiles", {}),
        filters=record["filters"],
        scope=Scope(**record["scope"]) if "scope" in record else declared_scope(adapter),
        strict=_typed(record.get("strict", False), bool),
        stopped=record["stopped"],
        cases={
            name: {_level(level): Outcome(outcome) for level, outcome in outcomes.items()}
            for name, outcomes in record.get("cases", {}).items()
        },
        details=record.get("details", {}),
        tolerant=record.get("tolerant", {}),
        counts={_level(level): _level_counts(counts) for level, counts in record.get("counts", {}).items()},
        features={
            name: {
                _level(level): Counts(_tally(counts["required"]), _tally(counts["tolerant"]))
                for level, counts in levels.items()
            }
            for name, levels in record.get("features", {}).items()
        },
        causes=[Cause.from_json(cause) for cause in record.get("causes", [])],
        stale_entries=record.get("stale_entries", []),
        _summary=summary,
        _outcomes_digest=record["outcomes_digest"],
    )
    if results.by_level() != summary:
        raise ValueError("its summary is not the sum of its cases")
    for level, counts in results.counts.items():
        if counts.required.wrong + counts.tolerant.wrong != summary.get(level, Tally()).wrong:
            raise ValueError(f"its counts of the level {level} do not add up to its summary")
    return results


def _tally(counts: Json) -> Tally:
    return Tally({Outcome(name): _typed(count, int) for name, count in counts.items()})


def _level_counts(counts: Json) -> LevelCounts:
    caught, accepted = (
        Share(**{key: _typed(count, int) for key, count in counts.get(name, {}).items()})
        for name in ("caught", "accepted")
    )
    outside, not_run = _typed(counts["outside"], int), _typed(counts["not_run"], int)
    return LevelCounts(
        _tally(counts["required"]), _tally(counts["tolerant"]), outside, not_run, caught, accepted
    )


def _level(name: str) -> str:
    if name not in LEVELS:
        raise ValueError(f"{name!r} is not a level")
    return name


def _typed(value: object, kind: type) -> Any:
    if type(value) is not kind:
        raise ValueError(f"{value!r:.40} is not of type {kind.__name__}")
    return value
