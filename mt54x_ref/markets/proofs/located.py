"""Gives each fault of a profile its file and line."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from mt54x_ref.markets.file_format import ProfileFile
from mt54x_ref.markets.profile import Mark, MarketRule, Profile
from mt54x_ref.markets.proofs.faults import Fault, contradictions, faults_of_mark, faults_of_rule, widened
from mt54x_ref.standard.kinds import INSTRUCTIONS

_WARNINGS: dict[tuple[tuple[str, str], ...], list[str]] = {}
_MOST_REMEMBERED = 16
# Comparing each rule with each other would hold up the loading of a very long profile.
_MOST_PAIRED = 300


class Sources:
    """The files that a profile was made from."""

    def __init__(
        self, profile: Profile, lineage: Sequence[ProfileFile], is_built_in: Callable[[ProfileFile], bool]
    ) -> None:
        self.profile, self.file, self.lineage = profile, lineage[-1], lineage
        self._rules = {
            f"{file.id}.{entry['id']}": (file, number, entry)
            for file in lineage
            for number, entry in enumerate(file.table.get("rule", []))
        }
        own = {name for file in lineage if not is_built_in(file) for name in file.table.get("vars", {})}

        def is_own(file: ProfileFile, entry: dict[str, Any]) -> bool:
            # A built-in rule is proved already, unless the user's variables change it.
            return not is_built_in(file) or not own.isdisjoint(re.findall(r"\{(\w+)\}", str(entry)))

        self.own_rules = [
            rule for rule in profile.rules if rule.checkable and is_own(*self._rules[rule.id][::2])
        ]

        self.shown_only = {
            rule.id
            for rule in profile.rules
            if not rule.checkable and not is_built_in(self._rules[rule.id][0])
        }

    def warnings(self) -> list[str]:
        """A program may load one file for each message, so the latest are remembered."""
        key = tuple((file.name, file.text) for file in self.lineage)
        if key not in _WARNINGS:
            if len(_WARNINGS) >= _MOST_REMEMBERED:
                _WARNINGS.clear()
            _WARNINGS[key] = list(
                map(self.told, self.faults(in_pairs=len(self.profile.rules) <= _MOST_PAIRED))
            )
        return _WARNINGS[key]

    def faults(self, *, in_pairs: bool = True) -> Iterator[Fault]:
        for rule in self.profile.rules:
            if self._rules[rule.id][2].get("same_as") == "":
                yield Fault(rule, "same_as", "it names no field, so nothing is compared")
        faulty = set()
        for rule in self.own_rules:
            file, _, entry = self._rules[rule.id]
            faults = faults_of_rule(rule)
            if faults and file is not self.file:
                written_for = entry.get("types") or file.table.get("types", INSTRUCTIONS)
                faults = faults_of_rule(widened(rule, list(map(str, written_for))))
            faulty |= {rule.id} if faults else set()
            yield from faults
        for mark in self.profile.marks:
            yield from faults_of_mark(mark, self.profile.types)
        if in_pairs:
            yield from contradictions(self.profile, self.own_rules, faulty)

    def place_of(self, about: MarketRule | Mark, key: str = "", text: str = "") -> str:
        """Such as `bank.toml:12: rule 'agent'`."""
        if isinstance(about, MarketRule):
            file, number, entry = self._rules[about.id]
            table, name = "rule", entry["id"]
        else:
            file, number = self._mark(about)
            table, name = "mark", about.says
        headers = [
            found.start() for found in re.finditer(r"(?m)^[ \t]*\[\[\s*(?:rule|mark)\s*\]\]", file.text)
        ]
        own = [at for at in headers if table in file.text[at:].partition("]")[0]]
        start = own[number] if number < len(own) else 0
        end = next((at for at in headers if at > start), len(file.text))
        if key and (found := re.compile(rf"(?m)^[ \t]*{key}[ \t]*=").search(file.text, start, end)):
            start = found.start()
        start = max(start, file.text.find(f'"{text}"', start, end) if text else 0)
        line = file.text.count("\n", 0, start) + 1
        return f"{file.name}:{line}: {table} {name!r}" + f": {key}" * bool(key)

    def _mark(self, mark: Mark) -> tuple[ProfileFile, int]:
        def says(entry: dict[str, Any]) -> bool:
            words = ".*".join(map(re.escape, re.split(r"\{\w+\}", entry["says"])))
            return bool(re.fullmatch(words, mark.says, re.DOTALL))

        alike = [
            (entry["says"] == mark.says, entry.get("syntax", mark.syntax) == mark.syntax, file, number)
            for file in self.lineage
            for number, entry in enumerate(file.table.get("mark", []))
            if says(entry)
        ]
        return max(alike, key=lambda each: each[:2])[2:]

    def told(self, fault: Fault) -> str:
        return f"{self.place_of(fault.about, fault.key, fault.text)}: {fault.cause}"
