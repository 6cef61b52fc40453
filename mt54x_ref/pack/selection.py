"""Which checks a run makes, and in what order."""

import hashlib
import os
from collections.abc import Callable, Iterable, Sequence
from fnmatch import fnmatchcase

from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.guide_folders import profile_paths
from mt54x_ref.pack.cases import Case

Filters = dict[str, list[str]]
"""Patterns by the name of the filter. A case must fit one pattern of every filter."""

FILTERS: dict[str, Callable[[Case], Iterable[str | None]]] = {
    "level": lambda case: case.levels,
    "profile": lambda case: [case.profile],
    "rule": lambda case: case.rules,
    "case": lambda case: [case.id],
}


def select(cases: Sequence[Case], filters: Filters) -> list[Case]:
    """The cases that fit, shuffled the same way each time: in id order, failing cases come in runs."""
    chosen = list(cases)
    for name, patterns in filters.items():
        values = FILTERS[name]
        for pattern in patterns:
            if not any(_fits(values(case), [pattern]) for case in cases):
                raise Mt54xError(f"--{name} {pattern} fits no case of the pack")
        chosen = [case for case in chosen if _fits(values(case), patterns)]
    if not chosen:
        raise Mt54xError("no case fits all the filters together")
    return sorted(chosen, key=lambda case: hashlib.sha256(case.id.encode()).digest())


def is_profile_file(name: str) -> bool:
    """What fits a built-in profile's id is a filter, even if a file has that name."""
    if name.endswith(".toml"):
        return True
    return os.path.isfile(name) and not _fits(profile_paths(), [name])  # noqa: PTH113 - it takes any text.


def selected_levels(case: Case, filters: Filters) -> list[str]:
    return [level for level in case.levels if "level" not in filters or _fits([level], filters["level"])]


def _fits(values: Iterable[str | None], patterns: list[str]) -> bool:
    return any(value and fnmatchcase(value, pattern) for value in values for pattern in patterns)
