"""Turns an expanded recipe into cases."""

import re
from collections.abc import Iterator
from typing import Any

from mt54x_ref.base.rules import fixed_rules
from mt54x_ref.pack.derive import bases, edits, mt_text, placeholders
from mt54x_ref.pack.derive.outline import RecipeError
from mt54x_ref.pack.derive.recipes import MARK_KEYS, Table, Target
from mt54x_ref.pack.protocol import VERDICTS
from mt54x_ref.standard.kinds import in_role

LINE_ENDS = {"crlf": "\r\n", "lf": "\n", "cr": "\r"}
PARSE_LEVELS = {"fields", "tree", "write"}
# The one sequence that SR2026 adds. A case names no release, so the reference warns of it.
_NEXT_RELEASE_ONLY = "\n:16R:DIGPAYSETT\n"


def cases(target: Target, recipe: Table) -> Iterator[Table]:
    """The passing case, the edited case, or both."""
    title = recipe.get("fails") or recipe.get("title")
    if not (title or recipe.get("passes")):
        raise RecipeError("it needs a sentence under `passes`, `fails` or `title`")
    if "edit" in recipe and not title:
        raise RecipeError("an `edit` needs a sentence under `fails` or `title`")
    if bool(target.rule) == ("title" in recipe):
        raise RecipeError("`passes` and `fails` go with a `rule`, and `title` goes without one")
    base = recipe.get("base", "template" if target.profile else "standard")
    given, edit = _listed(recipe.get("given", [])), _listed(recipe.get("edit", []))
    start = _base_text(base, target, target.form, recipe)
    prepared = edits.apply(start, given)
    standing = _words(recipe.get("base_rules", "")) + _words(recipe.get("given_rules", ""))
    origin = f"the template of {target.profile}" if base == "template" else f"bases/{base}"
    if recipe.get("passes"):
        expect = _judgement(target, {}, standing) | ({} if title else _results(prepared, target, recipe))
        made = _case(target, recipe, prepared, expect, "passes")
        yield made | {
            "title": recipe["passes"],
            "base": origin,
            "edit": _told(given if prepared != start else []),
        }
    if title:
        edited = edits.apply(prepared, edit)
        if edit and edited == prepared:
            raise RecipeError("the edit changes nothing")
        fired = _words(recipe.get("rules", target.rule or "")) + _words(recipe.get("also", ""))
        expect = _judgement(target, _stated(target, recipe), standing + fired) | _results(
            edited, target, recipe
        )
        made = _case(target, recipe, edited, expect, "fails" if target.rule else None)
        yield made | {"title": title, "base": "\n".join([origin, *given]), "edit": _told(edit)}


def _listed(value: str | list[str]) -> list[str]:
    return [value] if isinstance(value, str) else value


def _words(value: str | list[str]) -> list[str]:
    return " ".join(_listed(value)).split()


def _told(edit: list[str]) -> str:
    return "\n".join(edit) or "none"


def _base_text(base: str, target: Target, form: str, recipe: Table) -> str:
    if base != "template":
        return bases.stored(base, form, recipe["vars"])
    if not target.profile:
        raise RecipeError("only a profile has a template")
    return bases.template(target.own or target.profile, form, target.syntax)


def with_line_ends(text: str, line_ends: str | None = None) -> str:
    return text.replace("\n", LINE_ENDS[line_ends or ("lf" if edits.is_xml(text) else "crlf")])


def _case(target: Target, recipe: Table, text: str, expect: Table, role: str | None) -> Table:
    xml = target.syntax == "sese" or edits.is_xml(text)
    message_type = (placeholders.of_type(target.form) | recipe["vars"])["sese"] if xml else target.form
    source = {"guide": recipe.get("guide", target.guide), "section": recipe.get("section", target.section)}
    subject = target.rule or recipe.get("topic")
    if not (all(source.values()) and subject and "name" in recipe):
        raise RecipeError("it needs a `name`, and either a `rule` or a `topic`, `guide` and `section`")
    name = recipe["name"] + ("-ok" if role == "passes" else "")
    if not re.fullmatch(r"\w[\w.-]*", name, re.ASCII):
        raise RecipeError(f"the name {name!r} is not safe in a path")
    form = f"{message_type}-{target.form}" if message_type != target.form else target.form
    if _NEXT_RELEASE_ONLY in text:
        expect = expect | {"rules": sorted([*expect["rules"], "release.not-in-force"])}
    return {
        "id": "/".join(filter(None, (subject, target.profile, form, name))),
        "title": "",
        "origin": "derived",
        "base": "",
        "edit": "",
        "source": source,
        "rule": target.rule,
        "role": role,
        "type": message_type,
        "profile": target.profile,
        "message": with_line_ends(text, recipe.get("line_ends", "lf" if xml else None)),
        "type_given": recipe.get("type_given", False),
        "expect": expect,
        **{key: recipe[key] for key in MARK_KEYS if key in recipe},
    }


def _stated(target: Target, recipe: Table) -> Table:
    outcome = "market" if target.profile else "verdict"
    if target.rule and outcome not in recipe:
        raise RecipeError(f"a failing case states its `{outcome}`")
    return recipe


def _judgement(target: Target, stated: Table, fired: list[str]) -> Table:
    if stated.get("verdict", "valid") not in VERDICTS or stated.get("market", "valid") not in VERDICTS[:3]:
        raise RecipeError(
            "`verdict` is valid, invalid or unchecked, and `market` is valid, repair or rejected"
        )
    expect: Table = {"verdict": stated.get("verdict", "valid")}
    if expect["verdict"] == "invalid":
        codes = (
            [fault.split() for fault in _listed(stated["codes"])] if "codes" in stated else error_codes(fired)
        )
        if codes and all(codes):
            expect["codes"] = codes
    # A message that the network refuses never reaches the custodian.
    if target.profile and expect["verdict"] == "valid":
        expect["market"] = stated.get("market", "valid")
    return expect | {"rules": sorted(fired)}


def error_codes(fired: list[str]) -> list[list[str]]:
    """For each error, the codes that its rule's record allows. Empty if any is unconfirmed."""
    errors = [rule for rule in map(fixed_rules().get, fired) if rule and rule.severity == "error"]
    return [list(rule.codes) for rule in errors] if all(rule.code_confirmed for rule in errors) else []


def _results(text: str, target: Target, recipe: Table) -> Table:
    """What reading, converting or confirming the message must give."""
    levels = recipe.get("parse", "").split()
    if not PARSE_LEVELS.issuperset(levels):
        raise RecipeError("`parse` takes the words fields, tree and write")
    expect: Table = {}
    if "fields" in levels:
        expect["fields"] = mt_text.fields(text)
    if "tree" in levels:
        expect["tree"] = mt_text.tree(mt_text.outline(text))
    if "values" in recipe:
        expect["values"] = [_value(text, selector, parts) for selector, parts in recipe["values"].items()]
    if "write" in levels:
        expect["write"] = True
    if "convert" in recipe:
        expect["convert"] = _product(text, target, target.form, recipe, recipe["convert"])
    if "confirm" in recipe:
        form = in_role(target.form, "confirmation")
        stated = placeholders.fill(recipe["confirm"], placeholders.of_type(form) | recipe["vars"])
        expect["confirm"] = {"quantity": None} | _product(text, target, form, recipe, stated)
    return expect


def _value(text: str, selector: str, parts: dict[str, Any]) -> Table:
    field = edits.find_one(text, selector)
    qualifier = re.search(r"::(\w{4})", selector)
    named = {"qualifier": qualifier[1]} if qualifier else {}
    return {"index": mt_text.field_index(text, field), "tag": field.name, "parts": named | parts}


def _product(text: str, target: Target, form: str, recipe: Table, stated: Table) -> Table:
    """An expected message, which is itself a base and edits."""
    if unknown := sorted(stated.keys() - {"to", "date", "quantity", "refused", "base", "edit"}):
        raise RecipeError(f"unknown key {unknown[0]!r} under `convert` or `confirm`")
    request = {key: value for key, value in stated.items() if key not in ("base", "edit")}
    if stated.get("refused"):
        return request
    start = _base_text(stated["base"], target, form, recipe) if "base" in stated else text
    return request | {"message": with_line_ends(edits.apply(start, _listed(stated.get("edit", []))))}
