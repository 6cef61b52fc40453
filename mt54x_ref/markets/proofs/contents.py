"""The texts that the standard takes in one field or element, as regular expressions with samples."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from itertools import product
from string import ascii_uppercase
from typing import TYPE_CHECKING, Any

from mt54x_ref.base.resources import load_table
from mt54x_ref.fin.formats import Part, format_of
from mt54x_ref.standard.codes import CodeList, function_codes
from mt54x_ref.standard.currencies import currency_doubt, was_currency
from mt54x_ref.standard.identifiers import is_country
from mt54x_ref.standard.shapes import faults_of

if TYPE_CHECKING:
    from mt54x_ref.sese.schema import Kind

_MONTH_AND_DAY = (
    "(?:0[1-9]|1[0-2]){0}(?:0[1-9]|1[0-9]|2[0-9])|(?:0[13-9]|1[0-2]){0}30|(?:0[13578]|1[02]){0}31"
)
_TIME = "(?:[01][0-9]|2[0-3]){0}[0-5][0-9]{0}[0-5][0-9]"
_XML_DAY = f"[0-9]{{4}}-(?:{_MONTH_AND_DAY.format('-')})"
_XML_TIME = rf"T{_TIME.format(':')}(?:\.[0-9]+)?"
_ANY_XML_DAY = f"-?[0-9]*{_XML_DAY}"
_ANY_XML_TIME = rf"T(?:{_TIME.format(':')}|24:00:00)(?:\.[0-9]+)?"
_ZONE = "(?:Z|[+-][01][0-9]:[0-5][0-9])?"
_BLANKS = "[ \t\r\n]*"
# By kind of XML value: all that is valid, less the blanks around it, and the usual way to write it.
_XML_FORMS = {
    "boolean": ("true|false|1|0", "true|false"),
    "date": (_ANY_XML_DAY + _ZONE, _XML_DAY),
    "date-time": (_ANY_XML_DAY + _ANY_XML_TIME + _ZONE, _XML_DAY + _XML_TIME + _ZONE),
    "utc-time": (f"{_ANY_XML_DAY}{_ANY_XML_TIME}Z", f"{_XML_DAY}{_XML_TIME}Z"),
}
_XML_NUMBER = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)", r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?"
_BAD_SLASHES = "(?:.*\n)?/.*|.*/(?:\n.*)?|.*//.*"
_BAD_ISIN_LINE = (
    ":35B:(?:ISIN(?:[^A-Za-z ].*)?|ISIN [^\n]{0,11}(?:\n.*)?|ISIN [^\n]{13}.*|ISIN .{0,11}[^A-Z0-9].*)"
)


@dataclass(frozen=True, slots=True)
class Content:
    valid: str
    """Matches every valid text, and perhaps some more."""
    tidy: str
    """Matches those that a sample message should have."""
    samples: tuple[str, ...]
    refused: str = ""
    """Matches no valid text."""
    largest: Decimal | None = None
    """No number in it is larger. None if that is not known."""
    kind: str = "mt"
    """The kind of an XML value; or `mt` for a whole field; or `group` for what holds only other things."""


GROUP = Content("", "", ("",), largest=Decimal(), kind="group")


@cache
def _samples() -> dict[str, Any]:
    return load_table("markets/data/samples.toml")


def _one_of(words: Iterable[str]) -> str:
    return f"(?:{'|'.join(map(re.escape, words))})"


@cache
def _register(name: str) -> tuple[str, str]:
    """The countries or the currencies: those of any release, and those of today."""
    words = list(map("".join, product(ascii_uppercase, repeat=2 if name == "country" else 3)))
    if name == "country":
        return (countries := _one_of(filter(is_country, words))), countries
    known = list(filter(was_currency, words))
    return _one_of(known), _one_of(word for word in known if not currency_doubt(word, None))


def _tidy_bic() -> str:
    return f"[A-Z]{{4}}{_register('country')[0]}[A-Z2-9][A-NP-Z0-9](?:[A-Z0-9]{{3}})?"


@cache
def header_content(syntax: str) -> Content:
    bic = "[A-Z]{6}[A-Z0-9]{5}" if syntax == "mt" else "[A-Z0-9]{4}[A-Z]{2}[A-Z0-9]{2}(?:[A-Z0-9]{3})?"
    samples = tuple(each for each in _samples()["mt"]["bic"] if re.fullmatch(bic, each))
    return Content(bic, _tidy_bic().removesuffix("?" if syntax == "mt" else ""), samples, kind="bic")


def field_content(type: str, tag: str, qualifier: str, codes: CodeList | None) -> Content:
    if tag == "23G":
        words = {part: tuple(function_codes(type, part)) for part in ("function", "subfunction")}
    elif codes and codes.binding:
        low, dash, high = "".join(codes.codes[:1]).partition("-")
        listed = tuple(f"{number:04}" for number in range(int(low), int(high) + 1)) if dash else codes.codes
        words = {"code": listed, "unsettled": codes.unsettled}
    else:
        words = {}
    return _field_content(tag, (("qualifier", (qualifier,)), *words.items()))


@cache
def _field_content(tag: str, listed: tuple[tuple[str, tuple[str, ...]], ...]) -> Content:
    form, words = format_of(tag), dict(listed)
    assert form
    if tag == "35B":
        isin, lines = (part.pattern for part in form.parts)
        regex = f":35B:(?:ISIN {isin}(?:\n{lines})?|{lines})"
        return Content(regex, regex, tuple(_samples()["mt"]["35B"]), _BAD_ISIN_LINE)
    # A code under a data source scheme is the scheme's own, so no list binds it.
    ways = [(words, "")] if words.get("code", True) else []
    if "scheme" in form.pattern.groupindex:
        unbound = {"qualifier": words["qualifier"]}
        ways = [*ways * form.parts[1].may_be_empty, (unbound, form.parts[1].pattern)]
    written = [[_written(tag, part, *way) for part in form.parts] for way in ways]
    valid = f":{tag}:(?:{'|'.join(''.join(piece[0] for piece in way) for way in written)})"
    tidy = f":{tag}:(?:{'|'.join(''.join(piece[1] for piece in way) for way in written)})"
    samples = [f":{tag}:" + "".join(p[2][n % len(p[2])] for p in way) for way in written for n in range(3)]
    last = form.parts[-1]
    with_slash = samples[0] + "/" if last.kind == "x" and not last.optional else samples[0]
    heads = "|".join("".join(piece[0] for piece in way[:-1]) for way in written)
    minds_slashes = any(fault.rule == "value.slashes" for fault in faults_of(with_slash))
    refused = f":{tag}:(?:{heads}){last.lead}(?:{_BAD_SLASHES})" if minds_slashes else ""
    digits = last.size - (last.kind == "d") if last.kind == "d" or last.name == "count" else 0
    return Content(
        valid, tidy, tuple(dict.fromkeys(samples)), refused, Decimal("9" * digits) if digits else None
    )


def _written(
    tag: str, part: Part, words: dict[str, tuple[str, ...]], scheme: str
) -> tuple[str, str, list[str]]:
    """A part with its separator: what is valid, what is tidy, and samples."""
    valid, tidy = _part_forms(part)
    name = part.name.rpartition("_")[2]
    table = _samples()["mt"]
    samples: list[str] = table.get(f"{tag}.{part.name}") or table.get(part.name) or table.get(name, [""])
    if part.name == "scheme" and not scheme:
        valid, tidy, samples = "", "", [""]
    elif part.name in words:
        samples = list(words[part.name][:3])
        unsettled = words.get("unsettled", ()) if part.name == "code" else ()
        valid, tidy = _one_of((*words[part.name], *unsettled)), _one_of(words[part.name])
        if len(words[part.name]) > 1_000:
            valid = tidy = "(?:[1-9][0-9]{3}|0[1-9][0-9]{2}|00[1-9][0-9]|000[1-9])"
    elif part.kind == "sign":
        valid = tidy = "N?"
    open = "?" * part.optional
    shown = [""] if part.optional else [part.lead + sample for sample in samples]
    return f"(?:{part.lead}(?:{valid})){open}", f"(?:{part.lead}(?:{tidy})){open}", shown


def _part_forms(part: Part) -> tuple[str, str]:
    name = part.name.rpartition("_")[2]
    if name in ("currency", "country"):
        return _register(name)
    if part.kind == "d":
        splits = (f"[0-9]{{{whole}}},[0-9]{{0,{part.size - whole - 1}}}" for whole in range(1, part.size))
        regex = "|".join(splits)
    else:
        times = {"date": f"[0-9]{{4}}(?:{_MONTH_AND_DAY.format('')})", "time": _TIME.format("")}
        regex = times.get(name, part.pattern)
    return regex, _tidy_bic() if part.kind == "bic" else regex


def element_content(kind: "Kind", element: str) -> Content:
    if kind.codes:
        return code_content(kind.codes)
    if kind.name == "boolean" and element == "Ind":  # The checker reads each spelling as one of these.
        return code_content(("true", "false"))
    return value_content(kind.name) if kind.value else GROUP


def code_content(codes: tuple[str, ...]) -> Content:
    largest = None if re.search("[0-9]", "".join(codes)) else Decimal()
    return Content(_one_of(codes), _one_of(codes), codes[:3], largest=largest, kind="code")


@cache
def value_content(name: str) -> Content:
    from mt54x_ref.sese.values import VALUES  # Not needed for MT profiles.

    value, largest = VALUES[name], None
    if digits := re.search("up to ([0-9]+) digits", value.wants):
        largest = Decimal("9" * int(digits[1]))
    if largest or name in _XML_FORMS:
        valid, tidy = _XML_FORMS.get(name, _XML_NUMBER)
        valid = f"{_BLANKS}(?:{valid}){_BLANKS}"
    elif name in ("country", "currency"):
        valid, tidy = _register(name)
    elif pattern := getattr(value.fits, "__self__", None):
        valid = pattern.pattern
        tidy = (
            _tidy_bic() if name.endswith("bic") else _register("currency")[1] if "currency" in name else valid
        )
    else:
        size = name.removeprefix("text")
        valid, tidy = (f"{each}{{1,{size}}}" if size.isdigit() else f"{each}*" for each in (".", "[^\n\t]"))
    listed = _samples()["sese"].get(name) or _samples()["sese"]["number" if largest else "text"]
    return Content(valid, tidy, tuple(filter(value.fits, listed)), largest=largest, kind=name)
