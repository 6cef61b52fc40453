"""The rule set of each release, kept so that a later one can be compared with it."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.findings import Severity
from mt54x_ref.base.rules import Rule, fixed_rules
from mt54x_ref.base.sources import Guide
from mt54x_ref.markets.profile import Condition, MarketRule, Profile
from mt54x_ref.markets.profile_files import profiles
from mt54x_ref.pack.cases import PACK_VERSION
from mt54x_ref.site.catalog import grouped
from mt54x_ref.site.field_uses import Use, uses
from mt54x_ref.standard.codes import code_list
from mt54x_ref.standard.kinds import TYPES
from mt54x_ref.standard.releases import RELEASES

FORMAT = 1
FOLDER = Path(__file__).with_name("data") / "releases"

_PATTERNS = ("only", "require", "allow", "forbid")
_LIMITS = ("at_most", "at_least")
_PLAIN = (
    "id",
    "title",
    "field",
    "syntax",
    "ignored",
    "same_as",
    "sentence",
    "stated_status",
    "not_checkable",
    "obsolete",
)
_NO_SOURCE = Guide("", "", "", "")
_STATUSES = {"M": "mandatory", "O": "optional", "one of": "one of several choices"}

Record = dict[str, Any]


@dataclass(frozen=True, slots=True)
class OldProfile:
    digest: str
    types: tuple[str, ...]
    rules: tuple[MarketRule, ...]
    """Without their sources and remarks."""


@dataclass(frozen=True, eq=False)
class Snapshot:
    version: str
    profiles: dict[str, OldProfile]
    standard: dict[str, Record]
    """By rule id, as `standard_record` gives them."""
    standards_release: int
    fields: dict[str, dict[str, str]]
    """As `field_table` gives them for that standards release."""


def standard_record(rule: Rule) -> Record:
    return {
        "title": rule.title,
        "wants": rule.wants,
        "severity": str(rule.severity),
        "codes": " ".join(rule.codes),
        "types": " ".join(rule.types),
        "since": rule.since,
    }


def field_table(release: int) -> dict[str, dict[str, str]]:
    """By sequence and field: what the standard's tables say of it, and in which types."""
    table: dict[str, dict[str, str]] = {}
    for name, group in grouped(uses(TYPES, release), _field_name).items():
        pairs = sorted((type, _field_words(use, type)) for use in group for type in use.types)
        readings = grouped(pairs, lambda pair: pair[1])
        table[name] = {words: " ".join(type for type, _ in each) for words, each in readings.items()}
    return table


def _field_name(use: Use) -> str:
    return f"{use.sequence}/{use.number}a" + (f"::{use.qualifier}" if use.qualifier else "")


def _field_words(use: Use, type: str) -> str:
    lists = (code_list(type, use.sequence, use.number + option, use.qualifier) for option in use.options)
    codes = sorted({code for each in lists if each for code in each.codes})
    words = [_STATUSES[use.status], "may repeat" * use.repeatable, f"option {'/'.join(use.options)}"]
    return ", ".join(filter(None, [*words, f"codes {' '.join(codes)}" if codes else ""]))


def _market_record(rule: MarketRule) -> str:
    record: Record = {key: value for key in _PLAIN if (value := getattr(rule, key))}
    record |= {"types": " ".join(rule.types), "severity": str(rule.severity)}
    record |= {key: value for key in ("only", "allow") if (value := getattr(rule, key))}
    record |= {key: value for key in ("require", "forbid") if (value := getattr(rule, key)) is not None}
    if rule.when:
        record["when"] = [(each.field, each.patterns, each.negated) for each in rule.when]
    record |= {key: str(value) for key in _LIMITS if (value := getattr(rule, key)) is not None}
    if rule.comparisons:
        record["comparisons"] = rule.comparisons
    return _compact(record)


def _market_rule(record: Record) -> MarketRule:
    values: Record = {"field": ""} | record | {key: tuple(record[key]) for key in _PATTERNS if key in record}
    values |= {
        "types": tuple(record["types"].split()),
        "severity": Severity(record["severity"]),
        "when": tuple(Condition(field, tuple(texts), no) for field, texts, no in record.get("when", ())),
        "comparisons": tuple(map(tuple, record.get("comparisons", ()))),
        **{key: Decimal(record[key]) for key in _LIMITS if key in record},
    }
    return MarketRule(source=_NO_SOURCE, section="", **values)


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def snapshot_text(version: str, routes: Iterable[Profile]) -> str:
    """JSON with one record on each line. A rule that several profiles share is written once."""
    numbers: dict[str, int] = {}
    members = {
        route.id: {
            "digest": route.digest,
            "types": " ".join(route.types),
            "rules": [numbers.setdefault(_market_record(rule), len(numbers)) for rule in route.rules],
        }
        for route in routes
    }
    standard = {id: standard_record(rule) for id, rule in fixed_rules().items()}
    release = max(RELEASES)
    parts = [f'"format":{FORMAT},"version":{_compact(version)},"standards_release":{release}']
    parts.append('"rules":[\n' + ",\n".join(numbers) + "]")
    for name, table in {"profiles": members, "standard": standard, "fields": field_table(release)}.items():
        entries = (f"{_compact(key)}:{_compact(value)}" for key, value in table.items())
        parts.append(f'"{name}":{{\n' + ",\n".join(entries) + "}")
    return "{" + ",\n".join(parts) + "}\n"


def read_snapshot(text: str) -> Snapshot:
    whole = json.loads(text)
    rules = [_market_rule(record) for record in whole["rules"]]
    routes = {
        id: OldProfile(each["digest"], tuple(each["types"].split()), tuple(rules[at] for at in each["rules"]))
        for id, each in whole["profiles"].items()
    }
    return Snapshot(whole["version"], routes, whole["standard"], whole["standards_release"], whole["fields"])


@cache
def snapshots() -> list[Snapshot]:
    """The latest first."""
    found = (read_snapshot(path.read_text(encoding="utf-8")) for path in FOLDER.glob("*.json"))
    return sorted(found, key=lambda each: [*map(int, each.version.split("."))], reverse=True)


def add_snapshot(folder: Path = FOLDER, version: str = PACK_VERSION) -> Path:
    path, text = folder / f"{version}.json", snapshot_text(version, profiles())
    if path.exists() and path.read_text(encoding="utf-8") != text:
        raise Mt54xError(f"release {version} has a snapshot of other rules already; raise the version first")
    path.write_text(text, encoding="utf-8", newline="\n")
    return path


if __name__ == "__main__":
    try:
        print(add_snapshot())
    except Mt54xError as error:
        raise SystemExit(f"snapshot-rules: {error}") from None
