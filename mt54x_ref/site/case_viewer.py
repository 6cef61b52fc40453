"""What the one page for all cases reads: their findings, spread over a few files."""

import json
from typing import Any

from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.printable import printable
from mt54x_ref.judging.api import validate_all
from mt54x_ref.pack.cases import Case
from mt54x_ref.site.catalog import Catalog, grouped
from mt54x_ref.site.samples import case_sample

_FILES = 128
_KEYS = ("rule", "severity", "swift_code", "line", "column", "length")


def case_files(catalog: Catalog) -> dict[str, str]:
    """case.js finds a case's file by the same sum."""
    files = grouped(
        (case for case in catalog.cases if case.rules), lambda case: sum(case.id.encode()) % _FILES
    )
    return {
        f"case/data/{number}.json": json.dumps(
            {case.id: _entry(catalog, case) for case in cases}, separators=(",", ":")
        )
        for number, cases in files.items()
    }


def _entry(catalog: Catalog, case: Case) -> dict[str, Any]:
    sample = case_sample(case)
    try:
        results = list(
            validate_all(
                sample.text,
                type=sample.type,
                profile=catalog.profile_named(case.profile),
                release=case.release,
            )
        )
    except Mt54xError:  # It holds no message, which is what such a case is about.
        results = []
    return {
        "title": case.title,
        "origin": case.origin,
        "type": sample.type,
        "profile": case.profile,
        "release": case.release,
        "fails": case.rule if case.role == "fails" else None,
        "twins": {rule: _twin(catalog, case, rule) for rule in case.rules},
        "verdicts": [result.verdict for result in results],
        "findings": [
            {key: getattr(finding, key) for key in _KEYS} | {"message": printable(finding.message)}
            for result in results
            for finding in result.findings
        ],
    }


def _twin(catalog: Catalog, case: Case, rule: str) -> str | None:
    """The case on the other side of the rule that is most likely to differ in that rule alone."""
    others = catalog.cases_of(rule, "passes" if (case.rule, case.role) == (rule, "fails") else "fails")
    name = case.id.removesuffix("-ok")
    closest = min(
        others,
        key=lambda other: (
            other.id.removesuffix("-ok") != name,
            other.profile != case.profile,
            other.type != case.type,
            abs(len(other.message) - len(case.message)),
        ),
        default=None,
    )
    return closest.id if closest else None
