"""The conformance cases, as stored in fixtures/cases/*.jsonl."""

import hashlib
import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.resources import bundled
from mt54x_ref.inputs.framing import is_xml

PACK_VERSION = "1.1.0"
CASE_FORMAT = 1
LEVELS = (
    *("fields", "tree", "values", "header", "batch", "write", "compose"),
    *("verdict", "codes", "market", "convert", "confirm"),
)
RESTS_ON = {
    "example": "A guide's example.",
    "edit": "An edit whose result is stated from a source.",
    "composed": "Composed from stated values, by the formats of the standard.",
    "record": "Follows from a template or a rule record alone, so it proves nothing about the reference.",
}

# Ids become file names in the corpus and arguments in commands, so no part is empty, `..` or an option.
_SAFE_ID = re.compile(r"\w[\w.+-]*(/\w[\w.+-]*)*", re.ASCII)


@dataclass(frozen=True, slots=True, kw_only=True)
class Case:
    """A whole message, why it exists, and what the sources say about it. See case.schema.json."""

    id: str
    title: str
    origin: str
    base: str | None = None
    edit: str | None = None
    source: dict[str, str]
    rule: str | None = None
    role: str | None = None
    passes: Sequence[str] = ()
    """Further rules whose passing case this is."""
    type: str | None
    profile: str | None = None
    message: str
    type_given: bool = False
    expect: dict[str, Any]
    tolerant: dict[str, str] = field(default_factory=dict)
    """The levels whose result neither FIN nor a guide demands, each with the reason.

    `Implementation.tolerance` adds what depends on the adapter's release.
    """
    tolerated: dict[str, list[str]] = field(default_factory=dict)
    """By level, other verdicts that meet all that the source demands."""
    releases: Sequence[int] = ()
    """The standards releases in which the result holds. Empty if it does not depend on the release."""
    release: int | None = None
    """The release to name in the request, to an adapter that can be told one."""
    rests_on: str | None = None
    """A key of `RESTS_ON`."""

    @property
    def syntax(self) -> str:
        return syntax_of(self.message)

    @property
    def converts_to(self) -> str | None:
        """The type of the ISO 20022 message that the conversion must give."""
        named = re.search(r":(sese\.\d+)\.", self.expect.get("convert", {}).get("message", ""))
        return named[1] if named else None

    @property
    def levels(self) -> tuple[str, ...]:
        """The levels that the case tests."""
        return tuple(level for level in LEVELS if level in self.expect)

    @property
    def rules(self) -> tuple[str, ...]:
        """The rules under test."""
        return (self.rule, *self.passes) if self.rule else tuple(self.passes)

    @property
    def roles(self) -> list[tuple[str, str, str, str]]:
        """Each rule, profile, type and role that it covers. In XML too, the type is an MT's."""
        shown = [(self.rule or "", self.role or ""), *((rule, "passes") for rule in self.passes)]
        form = self.id.rpartition("/")[0][-3:]
        return [(rule, self.profile, form, role) for rule, role in shown if rule and role and self.profile]

    def to_json(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}


def syntax_of(message: str) -> str:
    """`xml` or `mt`, from the text alone."""
    return "xml" if is_xml(message) else "mt"


def load_cases(folder: Path | None = None) -> tuple[Case, ...]:
    """Every case of the pack, or of another folder of .jsonl files, in the order of their ids."""
    folder = folder or bundled("fixtures/cases")
    if not (cases := _load(folder)):
        raise Mt54xError(f"{folder}: there are no cases here")
    return cases


def cases_of_rule(rule: str) -> list[Case]:
    """The pack's cases whose `rule` this is, in the order of their ids. Cheap: few others are parsed."""
    return [case for case in _load(bundled("fixtures/cases"), json.dumps(rule).encode()) if case.rule == rule]


def cases_under_profiles(leaving_out: str) -> tuple[Case, ...]:
    """The pack's cases that name a profile, less one group of them."""
    return _load(bundled("fixtures/cases"), b'"profile":"', leaving_out)


def _load(folder: Path, containing: bytes = b"", leaving_out: str = "") -> tuple[Case, ...]:
    cases: dict[str, Case] = {}
    for path in sorted(folder.glob("*.jsonl")):
        content = path.read_bytes() if path.stem != leaving_out else b""
        for number, line in enumerate(content.splitlines() if containing in content else (), 1):
            if containing not in line:
                continue
            try:
                case = _read_case(json.loads(line))
                if cases.setdefault(case.id, case) is not case:
                    raise ValueError(f"the id {case.id} is used twice")
            except (TypeError, ValueError) as error:
                raise Mt54xError(f"{path}, line {number}: not a case: {error}") from error
    return tuple(cases[name] for name in sorted(cases))


def pack_digest(cases: Iterable[Case]) -> str:
    """A digest of all that decides an outcome. Rewording a title or a reason leaves it as it is."""
    digest = hashlib.sha256()
    for case in sorted(cases, key=lambda case: case.id):
        decisive: list[object] = [
            case.id,
            case.type,
            case.type_given,
            case.profile,
            case.message,
            case.expect,
        ]
        if case.tolerant or case.tolerated or case.releases or case.release:
            decisive.append([sorted(case.tolerant), case.tolerated, list(case.releases), case.release])
        digest.update(json.dumps(decisive, sort_keys=True).encode())
    return digest.hexdigest()[:16]


def case_of(record: dict[str, Any]) -> Case:
    try:
        return _read_case(dict(record))
    except (TypeError, ValueError) as error:
        raise Mt54xError(f"{record.get('id')}: not a case: {error}") from error


def _read_case(record: object) -> Case:
    if not isinstance(record, dict):
        raise ValueError("a JSON object is wanted")
    if (version := record.pop("format", CASE_FORMAT)) != CASE_FORMAT:
        raise ValueError(f"it has format {version!r}, and this version reads format {CASE_FORMAT}")
    case = Case(**record)
    if not _SAFE_ID.fullmatch(case.id):
        raise ValueError(f"the id {case.id!r} is not safe as a path")
    if unknown := set(case.expect) - {*LEVELS, "rules"}:
        raise ValueError(f"{case.id} expects {', '.join(sorted(unknown))}, which is no level")
    if not case.levels:
        raise ValueError(f"{case.id} tests no level")
    if "market" in case.expect and not case.profile:
        raise ValueError(f"{case.id} expects a market verdict and names no profile")
    for by_level in (case.tolerant, case.tolerated):
        if not isinstance(by_level, dict) or not by_level.keys() <= case.expect.keys():
            raise ValueError(f"{case.id} is tolerant at a level that it does not test")
    if any(type(year) is not int for year in (*case.releases, case.release or 0)):
        raise ValueError(f"{case.id} has a release that is no year")
    if case.rests_on not in (None, *RESTS_ON):
        raise ValueError(f"{case.id} rests on {case.rests_on!r}, which is none of {', '.join(RESTS_ON)}")
    return case
