"""The rules as CSV and JSON."""

import csv
import io
import json
from collections.abc import Iterable, Sequence

from mt54x_ref.base.rules import Rule
from mt54x_ref.base.sources import Guide, guides
from mt54x_ref.base.spreadsheet_cells import spreadsheet_text
from mt54x_ref.markets.profile import MarketRule, Profile
from mt54x_ref.markets.rule_sentences import (
    allowed_content,
    conditions,
    consequence,
    field_names,
    in_words,
    sentences,
)
from mt54x_ref.pack.cases import PACK_VERSION, pack_digest
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog, grouped
from mt54x_ref.site.rule_table import status_of, title_of
from mt54x_ref.site.table_exports import tables_json

FORMAT = 1
COLUMNS = (
    *("rule", "layer", "profile", "profile_digest", "title", "types", "syntax", "field", "status", "when"),
    *("allowed_content", "consequence", "swift_codes", "publisher", "guide", "edition", "section", "note"),
    *("ruling", "errata", "unconfirmed", "passing_case", "failing_case"),
    *("basis", "consequence_basis", "guide_words", "sentence"),
)

Record = dict[str, str | list[str]]


def rule_records(catalog: Catalog) -> list[Record]:
    records = [_standard_record(catalog, rule) for rule in catalog.standard_rules.values()]
    routes = catalog.profiles.values()
    return records + [_market_record(catalog, profile, rule) for profile in routes for rule in profile.rules]


def export_files(catalog: Catalog) -> dict[str, str]:
    records = rule_records(catalog)
    by_profile = grouped(records, lambda record: str(record["profile"]))
    whole = {
        "format": FORMAT,
        "pack": {"version": PACK_VERSION, "digest": pack_digest(catalog.pack)},
        "rules": records,
    }
    return {
        addresses.ALL_RULES_JSON: json.dumps(whole, indent=1) + "\n",
        addresses.ALL_RULES_CSV: _csv(records),
        **{addresses.profile_csv(id): _csv(by_profile.get(id, ())) for id in catalog.profiles},
        **{addresses.profile_tables(id): tables_json(each) for id, each in catalog.profiles.items()},
    }


def _standard_record(catalog: Catalog, rule: Rule) -> Record:
    doubts = [
        rule.unconfirmed,
        "The error code is unconfirmed." if rule.codes and not rule.code_confirmed else "",
    ]
    layer = "market" if rule.id.startswith(("profile.", "route.")) else "standard"
    refusal = "rejected" if layer == "market" else "invalid"
    return _record(catalog, rule.id, None, guides()[rule.guide], rule.section) | {
        "layer": layer,
        "title": rule.title,
        "types": list(rule.types),
        "syntax": "" if layer == "market" else "sese" if rule.id.startswith("xml.") else "mt",
        "allowed_content": [rule.wants],
        "sentence": [rule.wants],
        "consequence": {"error": refusal, "info": "note"}.get(rule.severity, rule.severity),
        "swift_codes": list(rule.codes),
        "unconfirmed": " ".join(filter(None, doubts)),
    }


def _market_record(catalog: Catalog, profile: Profile, rule: MarketRule) -> Record:
    return _record(catalog, rule.id, profile, rule.source, rule.section) | {
        "layer": "market",
        "profile": profile.id,
        "profile_digest": profile.digest,
        "title": title_of(rule),
        "types": list(rule.types),
        "syntax": rule.syntax,
        "field": field_names(rule),
        "status": status_of(rule, profile),
        "basis": rule.basis,
        "consequence_basis": rule.consequence_basis,
        "guide_words": rule.words,
        "sentence": list(sentences(rule)),
        "when": conditions(rule),
        "allowed_content": [f"{words} {' | '.join(texts)}".strip() for words, texts in allowed_content(rule)],
        "consequence": consequence(rule),
        "note": " ".join(filter(None, (rule.not_checkable, rule.obsolete, in_words(rule.note, rule)))),
        "ruling": in_words(rule.ruling, rule),
        "errata": list(rule.errata),
    }


def _record(catalog: Catalog, rule: str, profile: Profile | None, guide: Guide, section: str) -> Record:
    """Every record has every key, and a key is always a text or always a list."""
    lists = ("types", "field", "when", "allowed_content", "swift_codes", "errata", "sentence")
    empty: Record = {column: [] if column in lists else "" for column in COLUMNS}
    passing, failing = (catalog.cases_of(rule, role, profile) for role in ("passes", "fails"))
    return empty | {
        "rule": rule,
        "publisher": guide.publisher,
        "guide": guide.title,
        "edition": guide.edition,
        "section": section,
        "passing_case": passing[0].id if passing else "",
        "failing_case": failing[0].id if failing else "",
    }


def _csv(records: Iterable[Record]) -> str:
    # Without the byte-order mark, Excel does not read UTF-8. Quotes hold where the separator is a semicolon.
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL)
    writer.writerow(COLUMNS)
    writer.writerows([_cell(record[column]) for column in COLUMNS] for record in records)
    return "\ufeff" + text.getvalue()


def _cell(value: str | Sequence[str]) -> str:
    return spreadsheet_text(value if isinstance(value, str) else "; ".join(value))
