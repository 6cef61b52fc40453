"""How today's rules differ from those of an earlier release."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from mt54x_ref.base.english import either
from mt54x_ref.base.rules import fixed_rules
from mt54x_ref.markets.profile import MarketRule, Profile
from mt54x_ref.markets.profile_files import profiles
from mt54x_ref.markets.rule_sentences import consequence, in_words, sentences
from mt54x_ref.pack.cases import PACK_VERSION
from mt54x_ref.site.labels import types_in_short
from mt54x_ref.site.snapshots import Record, Snapshot, field_table, snapshots, standard_record

ADDED, REMOVED = "Added", "Removed"


class Reading(NamedTuple):
    """A rule as one release has it."""

    wants: tuple[str, ...] = ()
    consequence: str = ""


@dataclass(frozen=True, slots=True)
class Change:
    id: str
    title: str
    kind: str
    """`Added`, `Removed`, or what has changed."""
    before: Reading
    after: Reading


@cache
def earlier_releases() -> list[Snapshot]:
    """The latest first. A release is not compared with itself."""
    return [
        each
        for each in snapshots()
        if each.version != PACK_VERSION
        or standard_changes(each)
        or field_changes(each)
        or any(profile_changes(each, profile) for profile in profiles())
    ]


def _kind(had: bool, has: bool, differences: dict[str, bool]) -> str:
    if not (had and has):
        return ADDED if has else REMOVED
    changed = [name for name, differs in differences.items() if differs]
    return f"{either(changed, 'and').capitalize()} changed" if changed else ""


@cache
def profile_changes(snapshot: Snapshot, profile: Profile) -> list[Change]:
    """A new title, source or remark is no change."""
    earlier = snapshot.profiles.get(profile.id)
    old, new = (
        {rule.id: rule for rule in rules} for rules in (earlier.rules if earlier else (), profile.rules)
    )
    changes = []
    if earlier and earlier.types != profile.types:
        offers = (Reading((types_in_short(each.types),), "rejected") for each in (earlier, profile))
        changes.append(Change("profile.type-not-offered", "Message types offered", "Demand changed", *offers))
    for id, rule in (old | new).items():
        before, after = old.get(id), new.get(id)
        differences = {}
        if before and after:
            differences = {
                "demand": _demand(before) != _demand(after),
                "consequence": consequence(before) != consequence(after),
            }
            if not differences["demand"]:  # So that the same demand reads the same on both sides.
                before = replace(before, sentence=after.sentence)
        if kind := _kind(bool(before), bool(after), differences):
            changes.append(Change(id, in_words(rule.title, rule), kind, _reading(before), _reading(after)))
    return changes


def _demand(rule: MarketRule) -> tuple[object, ...]:
    """The order of patterns and conditions plays no part."""
    lists = (None if each is None else {*each} for each in (rule.only, rule.require, rule.allow, rule.forbid))
    when = {(each.field, frozenset(each.patterns), each.negated) for each in rule.when}
    shown_status = "" if rule.checkable else rule.status
    return (
        rule.field,
        rule.syntax,
        rule.types,
        when,
        *lists,
        rule.at_least,
        rule.at_most,
        rule.twins,
        shown_status,
    )


def _reading(rule: MarketRule | None) -> Reading:
    if not rule:
        return Reading()
    lines = (f"{types_in_short(types, rule.syntax)}: {text}" for text, types in sentences(rule).items())
    return Reading(tuple(lines), consequence(rule))


@cache
def standard_changes(snapshot: Snapshot) -> list[Change]:
    """These rules are code, so their descriptions stand for what they demand.

    A rule has not changed by coming to cover a message type that the earlier release did not know.
    """
    known = {type for record in snapshot.standard.values() for type in record["types"].split()}
    now = {id: standard_record(rule) for id, rule in fixed_rules().items()}
    for id in now.keys() & snapshot.standard.keys():
        now[id]["types"] = " ".join(type for type in now[id]["types"].split() if type in known)
    changes = []
    for id, record in (snapshot.standard | now).items():
        before, after = snapshot.standard.get(id, {}), now.get(id, {})
        aspects = {
            "description": ["wants"],
            "scope": ["types", "since"],
            "consequence": ["severity", "codes"],
        }
        differences = {
            name: any(before.get(key) != after.get(key) for key in keys) for name, keys in aspects.items()
        }
        if kind := _kind(bool(before), bool(after), differences):
            changes.append(Change(id, record["title"], kind, *map(_standard_reading, (before, after))))
    return changes


def _standard_reading(record: Record) -> Reading:
    if not record:
        return Reading()
    since = f", from SR{record['since']}" if record["since"] else ""
    wants = f"{types_in_short(record['types'].split())}{since}: {record['wants']}"
    return Reading((wants,), f"{record['severity']} {record['codes']}".strip())


@cache
def field_changes(snapshot: Snapshot) -> list[Change]:
    """In the MT fields' status, options and codes, under the snapshot's standards release."""
    now = field_table(snapshot.standards_release)

    def lines(table: dict[str, dict[str, str]], name: str) -> Iterator[str]:
        return (f"{types_in_short(types.split())}: {words}" for words, types in table.get(name, {}).items())

    return [
        Change("", name, kind, Reading(tuple(lines(snapshot.fields, name))), Reading(tuple(lines(now, name))))
        for name in snapshot.fields | now
        if (
            kind := _kind(
                name in snapshot.fields, name in now, {"demand": snapshot.fields.get(name) != now.get(name)}
            )
        )
    ]


def tally(changes: Iterable[Change]) -> tuple[int, int, int]:
    """How many were added, removed and changed."""
    kinds = [change.kind for change in changes]
    added, removed = kinds.count(ADDED), kinds.count(REMOVED)
    return added, removed, len(kinds) - added - removed
