"""Reads a recipe file, and expands each recipe over its rules, profiles, types and variants."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from mt54x_ref.base.encodings import read_edited
from mt54x_ref.base.english import suggestion
from mt54x_ref.base.rules import fixed_rules
from mt54x_ref.markets.profile import Profile
from mt54x_ref.markets.profile_files import profiles
from mt54x_ref.pack.derive import placeholders
from mt54x_ref.pack.derive.outline import RecipeError
from mt54x_ref.standard.kinds import FOLLOW_UP_TYPES, KINDS, TYPES

Table = dict[str, Any]
FORMAT = 1
BAR = re.compile(r"(?<= )\|(?= |$)")
SCOPE_KEYS = {"rule", "topic", "types", "profiles", "syntax", "each", "spread", "for", "skip", "vars"}
MESSAGE_KEYS = {"base", "given", "edit", "line_ends", "type_given"}
LABEL_KEYS = {"name", "passes", "fails", "title", "guide", "section"}
FINDING_KEYS = {"verdict", "market", "rules", "also", "base_rules", "given_rules", "codes"}
RESULT_KEYS = {"parse", "values", "convert", "confirm"}
MARK_KEYS = {"tolerant", "required", "release", "releases", "rests_on"}
KEYS = SCOPE_KEYS | MESSAGE_KEYS | LABEL_KEYS | FINDING_KEYS | RESULT_KEYS | MARK_KEYS
_TEXT: tuple[str, tuple[type, ...]] = ("text in quotes (several words go in one text)", (str,))
_KINDS: list[tuple[str, str, tuple[type, ...]]] = [
    ("given edit rules also base_rules given_rules codes", "a text or a list of texts", (str, list)),
    ("for vars values convert confirm", "a table", (dict,)),
    ("spread skip type_given", "true or false", (bool,)),
    ("each", "a table, a list of tables or a text", (dict, list, str)),
    ("tolerant", "a text or a table", (str, dict)),
    ("release releases", "a year", (int, str)),
    ("passes", "text in quotes", (str, bool)),
]


@dataclass(frozen=True, slots=True)
class Target:
    """One rule, on one type, under one profile."""

    rule: str | None
    profile: str | None
    form: str
    syntax: str
    guide: str = ""
    section: str = ""
    own: Profile | None = None
    """The profile itself, where its id may not be that of a built-in one."""


def read(path: Path) -> list[list[Table]]:
    """For each recipe of a file, its layers: the file's defaults, then the recipe itself."""
    try:
        table = tomllib.loads(read_edited(path))
    except (OSError, ValueError) as error:
        raise RecipeError(str(error)) from None
    if table.pop("format", None) != FORMAT:
        raise RecipeError(f"this version reads recipes of format = {FORMAT}")
    recipes = table.pop("recipe", [])
    if not isinstance(recipes, list) or not all(isinstance(recipe, dict) for recipe in recipes):
        raise RecipeError("each recipe starts with [[recipe]]")
    for layer in (table, *recipes):
        _check_keys(layer, str(layer.get("name", "the defaults")))
    return [[table, recipe] for recipe in recipes]


def _check_keys(layer: Table, name: str) -> None:
    for key, value in layer.items():
        if key not in KEYS:
            raise RecipeError(
                f"unknown key {key!r} in {name}" + ((hint := suggestion(key, KEYS)) and f".{hint}")
            )
        words, kinds = next((entry[1:] for entry in _KINDS if key in entry[0].split()), _TEXT)
        items = value if isinstance(value, list) and key != "each" else []
        if not isinstance(value, kinds) or not all(isinstance(item, str) for item in items):
            raise RecipeError(f"{key} must be {words} in {name}")
    for overrides in layer.get("for", {}).values():
        if not isinstance(overrides, dict):
            raise RecipeError(f"for must be a table of tables in {name}")
        _check_keys(overrides, name)


def expand(layers: list[Table], own: Sequence[Profile] | None = None) -> Iterator[tuple[Target, Table]]:
    """Each target of a recipe, with the recipe as it reads there: overrides applied, placeholders filled.

    With `own`, these profiles stand in the place of the built-in ones.
    """
    recipe = _merge(layers)
    targets = [target for target in _targets(recipe, own) if not _overridden(layers, target).get("skip")]
    if not targets:
        ids = {rule.id for profile in own or () for rule in profile.rules if rule.checkable}
        hint = "" if recipe.get("rule", "") in ids else suggestion(recipe.get("rule", ""), ids)
        raise RecipeError(f"it applies to no rule, profile and type{hint and f'.{hint}'}")
    for number, variant in enumerate(_variants(recipe.get("each", [{}]))):
        keys = {key: value for key, value in variant.items() if key in KEYS - {"name"}}
        words = {key: value for key, value in variant.items() if key not in keys}
        fitting = [target for target in targets if target.form in keys.get("types", target.form)]
        if not fitting:
            raise RecipeError(f"variant {number + 1} applies to no type")
        for target in [fitting[number % len(fitting)]] if recipe.get("spread") else fitting:
            merged = _merge([_overridden(layers, target), keys, {"vars": words}])
            yield target, _filled(merged, target)


def _filled(recipe: Table, target: Target) -> Table:
    words = {"rule": target.rule or "", "profile": target.profile or "", **recipe["vars"]}
    # The expected confirmation is of another type, so its placeholders are filled in later.
    kept = {"vars": words} | {key: recipe[key] for key in ("confirm",) if key in recipe}
    rest = {key: value for key, value in recipe.items() if key not in SCOPE_KEYS - {"topic"} | kept.keys()}
    filled: Table = placeholders.fill(rest, placeholders.of_type(target.form) | words)
    return filled | kept


def _merge(layers: list[Table]) -> Table:
    merged: Table = {"vars": {}}
    for layer in layers:
        merged = merged | layer | {"vars": merged["vars"] | layer.get("vars", {})}
    return merged


def _overridden(layers: list[Table], target: Target) -> Table:
    applying: list[Table] = []
    for layer in layers:
        applying += [layer, *(keys for where, keys in layer.get("for", {}).items() if _fits(where, target))]
    return _merge(applying)


def _fits(where: str, target: Target) -> bool:
    forms = [word for word in where.split() if word in (*KINDS, *FOLLOW_UP_TYPES)]
    profiles = [word for word in where.split() if word not in forms]
    return (not forms or target.form in forms) and (not profiles or _matches(target.profile or "", profiles))


def _matches(name: str, patterns: list[str]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)


def _variants(each: str | Table | list[Table]) -> list[Table]:
    if isinstance(each, list):
        return each
    if isinstance(each, str):
        header, *rows = ([cell.strip() for cell in BAR.split(line)] for line in each.strip().splitlines())
        return [_row(header, row) for row in rows]
    columns = [words.split() if isinstance(words, str) else words for words in each.values()]
    if len({len(column) for column in columns}) != 1:
        raise RecipeError("the lists of `each` differ in length")
    return [dict(zip(each, row, strict=True)) for row in zip(*columns, strict=True)]


def _row(header: list[str], cells: list[str]) -> Table:
    if len(cells) > len(header):
        raise RecipeError(f"the row of `each` that starts with {cells[0]!r} has too many cells")
    row: Table = {key: cell.replace("\\n", "\n") for key, cell in zip(header, cells, strict=False) if cell}
    return row | {key: row[key].split(" ; ") for key in ("given", "edit") if key in row}


def _targets(recipe: Table, own: Sequence[Profile] | None) -> Iterator[Target]:
    forms = recipe.get("types", " ".join(TYPES)).split()
    syntax = recipe.get("syntax", "mt")
    rule = fixed_rules().get(recipe.get("rule", ""))
    if rule:
        forms = [form for form in forms if {form, placeholders.of_type(form)["sese"]} & set(rule.types)]
    if "profiles" in recipe or ("rule" in recipe and not rule):
        for profile in profiles() if own is None else own:
            if _matches(profile.id, recipe.get("profiles", "*").split()):
                found = _targets_under(profile, recipe, forms)
                yield from found if own is None else (replace(each, own=profile) for each in found)
    elif rule:
        yield from (Target(rule.id, None, form, syntax, rule.guide, rule.section) for form in forms)
    else:
        yield from (Target(None, None, form, syntax) for form in forms)


def _targets_under(profile: Profile, recipe: Table, forms: list[str]) -> Iterator[Target]:
    if recipe.get("base", "template") == "template":
        forms = [form for form in forms if form in profile.types]
    name = recipe.get("rule")
    if name is None or name in fixed_rules():
        syntax = recipe.get("syntax", profile.syntaxes[0])
        yield from (Target(name, profile.id, form, syntax, profile.guide, profile.section) for form in forms)
        return
    for rule in profile.rules:
        if rule.checkable and _matches(rule.id, name.split()) and recipe.get("syntax") in (None, rule.syntax):
            for form in forms:
                if form in rule.types:
                    yield Target(rule.id, profile.id, form, rule.syntax, rule.guide, rule.section)
