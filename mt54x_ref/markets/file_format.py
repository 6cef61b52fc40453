"""Reads one profile file, and names the place of any key that is unknown or of the wrong kind."""

import json
import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from math import isfinite
from typing import Any, NamedTuple

from mt54x_ref.base.english import either, quoted, suggestion
from mt54x_ref.base.errors import Mt54xError, ProfileError
from mt54x_ref.base.sources import WEB_ADDRESS
from mt54x_ref.fin.formats import BIC
from mt54x_ref.markets.comparisons import RELATIONS
from mt54x_ref.markets.targets import HEADER_FIELDS
from mt54x_ref.standard.kinds import TYPES
from mt54x_ref.standard.shapes import parts_of

FORMAT = 1
LONGEST_FILE = 1_000_000
# tomllib needs quadratic memory for a dotted key, and Python cannot print a number of thousands of digits.
_EXCESSIVE = re.compile(r"^(?:[^.\n]*+\.){200}|0[xob][0-9a-fA-F_]{1000}", re.MULTILINE)


class Kind(NamedTuple):
    words: str
    fits: Callable[[Any], bool]
    schema: dict[str, Any]
    """The same in JSON Schema, for editors."""


def _list_of(items: dict[str, Any]) -> dict[str, Any]:
    return {"type": "array", "minItems": 1, "items": items}


def _is_texts(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, str) and item for item in value)


def _is_number(value: Any) -> bool:
    return type(value) is int or (type(value) is float and isfinite(value))


def _one_of(*words: str) -> Kind:
    return Kind(either(f'"{word}"' for word in words), lambda value: value in words, {"enum": [*words]})


def _named(words: str, pattern: str) -> Kind:
    schema = {"type": "string", "pattern": f"^{pattern}$"}
    return Kind(words, lambda value: isinstance(value, str) and bool(re.fullmatch(pattern, value)), schema)


TEXT = Kind("text in quotes", lambda value: isinstance(value, str), {"type": "string"})
TEXTS = Kind("a list of texts", _is_texts, _list_of({"type": "string", "minLength": 1}))
FLAG = Kind("true or false", lambda value: isinstance(value, bool), {"type": "boolean"})
TRUE_OR_TEXTS = Kind(
    "true, or a list of patterns",
    lambda value: value is True or _is_texts(value),
    {"anyOf": [{"const": True}, TEXTS.schema]},
)
TABLE = Kind("a table", lambda value: isinstance(value, dict), {"type": "object"})
TABLES = Kind(
    "a list of tables",
    lambda value: isinstance(value, list) and all(map(TABLE.fits, value)),
    {"type": "array"},
)
TEXT_TABLE = Kind(
    "a table of texts",
    lambda value: TABLE.fits(value) and all(map(TEXT.fits, value.values())),
    {"type": "object", "additionalProperties": TEXT.schema},
)
TYPE_LIST = Kind(
    "a list of message types from 540 to 547",
    lambda value: isinstance(value, list) and bool(value) and all(str(item) in TYPES for item in value),
    _list_of({"enum": [*map(int, TYPES), *TYPES]}),
)
URL = _named("an address that starts with https:// or http://", WEB_ADDRESS.pattern)

PROFILE_KEYS = {
    "format": Kind("a whole number", lambda value: type(value) is int, {"type": "integer"}),
    "id": _named(
        "small letters, digits and hyphens, with / between levels",
        "[a-z0-9][a-z0-9-]*(?:/[a-z0-9][a-z0-9-]*)*",
    ),
    **dict.fromkeys(("title", "description", "custodian", "market", "channel", "section"), TEXT),
    "extends": Kind(
        "a profile id or file, or a list of them",
        lambda value: TEXT.fits(value) or _is_texts(value),
        {"anyOf": [TEXT.schema, TEXTS.schema]},
    ),
    "abstract": FLAG,
    "url": URL,
    "guide": Kind(
        "the id of a built-in guide, or a table",
        lambda value: TEXT.fits(value) or TABLE.fits(value),
        {"type": ["string", "object"]},
    ),
    "types": TYPE_LIST,
    "syntaxes": Kind(
        'a list of "mt" and "sese"',
        lambda value: _is_texts(value) and {*value} <= {"mt", "sese"},
        _list_of({"enum": ["mt", "sese"]}),
    ),
    **dict.fromkeys(("covers", "rulings", "without"), TEXTS),
    "vars": TEXT_TABLE,
    "template": TEXT_TABLE,
    "confirmation": TABLE,
    "samples": TEXT_TABLE,
    "route": TABLE,
    "mark": TABLES,
    "rule": TABLES,
}
BICS = Kind(
    "a list of BICs of 8 characters",
    lambda value: _is_texts(value) and all(len(bic) == 8 and re.fullmatch(BIC, bic) for bic in value),
    _list_of({"type": "string", "pattern": f"^{BIC}$", "maxLength": 8}),
)
ROUTE_KEYS = {"custodian_bics": BICS, "platform_bics": BICS, "last_resort": FLAG}
MARK_KEYS = {
    "says": TEXT,
    **dict.fromkeys(("any", "all"), TABLES),
    "syntax": _one_of("mt", "sese"),
    "kind": _one_of("needed", "hint", "custodian"),
    "weight": Kind(
        "a whole number from 1 to 9",
        lambda value: type(value) is int and 1 <= value <= 9,
        {"type": "integer", "minimum": 1, "maximum": 9},
    ),
}
GUIDE_KEYS = dict.fromkeys(("publisher", "title", "edition", "note"), TEXT) | {"url": URL}
CONFIRMATION_KEYS = {
    "place_of_safekeeping": Kind(
        "a whole 94a::SAFE field, such as :94F::SAFE//NCSD/BANKGB2LXXX",
        lambda value: (
            TEXT.fits(value)
            and (not value or (value[5:11] == ":SAFE/" and value[1:3] == "94" and bool(parts_of(value))))
        ),
        {"type": "string", "pattern": "^(:94[A-Z]::SAFE/.+)?$"},
    ),
    **dict.fromkeys(("drop_ignored", "name_linked_type", "repeat_settlement_date"), FLAG),
}
RULE_KEYS = {
    "id": _named("small letters, digits and hyphens", "[a-z0-9][a-z0-9-]*"),
    **dict.fromkeys(("title", "field", "section", "example", "message", "note", "ruling"), TEXT),
    **dict.fromkeys(("sentence", "not_checkable", "obsolete"), TEXT),
    "syntax": _one_of("mt", "sese"),
    "types": TYPE_LIST,
    "when": TABLES,
    **dict.fromkeys(("only", "allow", "errata"), TEXTS),
    **dict.fromkeys(("require", "forbid"), TRUE_OR_TEXTS),
    "at_most": Kind("a number", _is_number, {"type": "number"}),
    "at_least": Kind(
        "a number above 0",
        lambda value: _is_number(value) and value > 0,
        {"type": "number", "exclusiveMinimum": 0},
    ),
    **dict.fromkeys(RELATIONS, _named("the name of another field", ".+")),
    "same_as": TEXT,  # Files of format 1 may have an empty one.
    "severity": _one_of("error", "repair", "warning", "info", "ignored"),
    "status": _one_of("M", "O", "C"),
    **dict.fromkeys(("basis", "consequence_basis"), _one_of("stated", "inferred")),
    "words": TEXT,
}
CONDITION_KEYS = {"field": TEXT, "is": TEXTS, "is_not": TEXTS, "absent": FLAG}
_DEMANDS = ("require", "allow", "forbid", "at_most", "at_least", *RELATIONS)
_OPPOSITES = (
    ("same_as", "differs_from"),
    ("same_as", "before"),
    ("same_as", "after"),
    ("before", "after"),
    ("before", "not_before"),
    ("after", "not_after"),
)


@dataclass(frozen=True, eq=False)
class ProfileFile:
    name: str
    text: str
    table: dict[str, Any]

    @property
    def id(self) -> str:
        return str(self.table["id"])

    def error(self, cause: str, key: str = "", rule: int | None = None, table: str = "") -> ProfileError:
        """An error at a key of the file, of its rule with that position, or of the table with that name."""
        headers = [
            found.start() for found in re.finditer(r"^[ \t]*\[\[\s*rule\s*\]\]", self.text, re.MULTILINE)
        ]
        start, end = 0, len(self.text)
        if rule is not None and rule < len(headers):
            start, end = headers[rule], [*headers, end][rule + 1]
        if table and (header := re.search(rf"^[ \t]*\[*[ \t]*{table}[ \t]*[\]=.]", self.text, re.MULTILINE)):
            start = header.start()
        spelt = re.compile(rf"(?:^|[{{,\[])[ \t]*\"?({re.escape(key)})\"?[ \t]*[=\]]", re.MULTILINE)
        found = spelt.search(self.text, start, end) if key else None
        line = self.text.count("\n", 0, found.start(1) if found else start) + 1
        where = "" if rule is None else f"rule {quoted(str(self.table['rule'][rule].get('id', rule + 1)))}: "
        return ProfileError(f"{self.name}:{line}: {where}{cause}")

    @contextmanager
    def at(self, key: str, rule: int | None = None, table: str = "") -> Iterator[None]:
        """Gives the errors raised inside it their place."""
        try:
            yield
        except Mt54xError as error:
            raise self.error(f"{key}: {error}", key, rule, table) from None

    def check(
        self,
        entries: Mapping[str, Any],
        keys: Mapping[str, Kind],
        needed: str,
        rule: int | None = None,
        table: str = "",
    ) -> None:
        for key, value in entries.items():
            if key not in keys:
                hint = suggestion(key, keys) or f" The keys here are {either(keys, 'and')}."
                if key in PROFILE_KEYS and keys is not PROFILE_KEYS:
                    hint = " As a key of the profile, it must stand above the first [table]."
                raise self.error(f"unknown key {quoted(key)}.{hint}", key, rule, table)
            if not keys[key].fits(value):
                raise self.error(f"{key} must be {keys[key].words}, not {_shown(value)}", key, rule, table)
        for key in needed.split():
            if not entries.get(key):
                raise self.error(f"the key '{key}' is missing", "", rule, table)


def _shown(value: object) -> str:
    """Much as TOML spells it."""
    return json.dumps(value, default=str, ensure_ascii=False)[:60]


def read_profile_file(name: str, text: str) -> ProfileFile:
    if len(text) > LONGEST_FILE:
        raise ProfileError(f"{name}: a profile may have at most {LONGEST_FILE:,} characters")
    if found := _EXCESSIVE.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise ProfileError(f"{name}:{line}: a line may have 200 dots, and a number 1,000 digits")
    try:
        file = ProfileFile(name, text, tomllib.loads(text))
    except ValueError as error:
        place = re.search(r"at line (\d+),", str(error))
        line = int(place[1]) if place else text.rstrip().count("\n") + 1
        raise ProfileError(f"{name}:{line}: not valid TOML: {error}") from None
    except RecursionError:
        raise ProfileError(f"{name}: not valid TOML: nested too deeply") from None
    table = file.table
    if isinstance(table.get("format"), int) and table["format"] != FORMAT:
        cause = f"this version reads profile format {FORMAT}, not {_shown(table['format'])}"
        raise file.error(cause, "format")
    file.check(table, PROFILE_KEYS, "format id")
    if isinstance(table.get("guide"), dict):
        file.check(table["guide"], GUIDE_KEYS, "publisher title edition", table="guide")
    file.check(table.get("confirmation", {}), CONFIRMATION_KEYS, "", table="confirmation")
    file.check(table.get("route", {}), ROUTE_KEYS, "", table="route")
    for mark in table.get("mark", []):
        file.check(mark, MARK_KEYS, "says any", table="mark")
        for key in ("any", "all"):
            _check_conditions(file, mark, key, table="mark")
            if any(condition["field"] in HEADER_FIELDS for condition in mark.get(key, [])):
                cause = "a mark cannot read the header; name the BIC in custodian_bics of [route]"
                raise file.error(cause, key, table="mark")
    seen = set()
    for number, rule in enumerate(table.get("rule", [])):
        _check_rule(file, number, rule)
        if rule["id"] in seen:
            raise file.error("an earlier rule has this id too", "id", number)
        seen.add(rule["id"])
    return file


def _check_conditions(
    file: ProfileFile, owner: dict[str, Any], key: str, rule: int | None = None, table: str = ""
) -> None:
    for condition in owner.get(key, []):
        file.check(condition, CONDITION_KEYS, "field", rule, table)
        if len(condition) > 2:
            raise file.error("a condition takes one of is, is_not and absent", key, rule, table)


def _check_rule(file: ProfileFile, number: int, rule: dict[str, Any]) -> None:
    file.check(rule, RULE_KEYS, "id title", number)
    _check_conditions(file, rule, "when", number)
    demands = [key for key in _DEMANDS if key in rule]
    shown_only = [key for key in ("not_checkable", "obsolete") if key in rule]
    if demands and shown_only:
        raise file.error(
            f"a rule with {shown_only[0]} is never run, so it takes no {demands[0]}", demands[0], number
        )
    if demands and not rule.get("field"):
        raise file.error(f"{demands[0]} needs the key 'field'", demands[0], number)
    if not demands and not shown_only and "status" not in rule:
        wanted = f'Give {either(_DEMANDS)}; or status = "O", or not_checkable, for a row that is only shown.'
        raise file.error(f"the rule wants nothing. {wanted}", rule=number)
    if rule.get("forbid") is True and len(demands) > 1:
        raise file.error("forbid = true leaves nothing to require or allow", "forbid", number)
    if rule.get("forbid") is True and rule["field"] in HEADER_FIELDS:
        raise file.error(
            "a header always has a sender and a receiver; forbid some BICs instead", "forbid", number
        )
    if "at_least" in rule and rule["at_least"] > rule.get("at_most", rule["at_least"]):
        raise file.error("at_least is above at_most, so no number meets both", "at_least", number)
    for key, other in _OPPOSITES:
        if key in rule and rule[key] == rule.get(other):
            raise file.error(
                f"{key} and {other} name the same field, so no message meets both", other, number
            )
