"""A field, and its typed parts read from its text and written back."""

import datetime
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from mt54x_ref.base.english import either, quoted
from mt54x_ref.base.errors import ConversionError
from mt54x_ref.fin.field_memo import FieldMemo
from mt54x_ref.fin.formats import NOTATIONS, X_SET, Format, Part, format_of

TAG = re.compile(r":([0-9]{2}[A-Za-z]?):")
# Lenient, so that a field with a slip in its separators is still known for what it is.
_QUALIFIER = re.compile(r":?\s*([A-Za-z0-9]{1,16})")

PlainParts = dict[str, str | list[str]]
_NUMBERS = ("amount", "quantity", "price", "rate")
_DATES = ("date", "start_date", "end_date")
_TIMES = ("time", "start_time", "end_time")
_PLAIN_FORMS = {
    **dict.fromkeys(_DATES, "like 2026-03-05"),
    **dict.fromkeys(_TIMES, "like 10:19:45"),
    "utc_offset": "like -05:00",
}
_TYPES: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(_NUMBERS, Decimal),
    "count": int,
    **dict.fromkeys(_DATES, datetime.date.fromisoformat),
    **dict.fromkeys(_TIMES, datetime.time.fromisoformat),
    "lines": tuple,
    "description": tuple,
}
_RESPELT = frozenset((*_TYPES, "utc_offset"))


@dataclass(frozen=True, slots=True)
class Field:
    """One field of block 4."""

    tag: str
    """Number and option letter, such as `95P`. Empty for text that stands before the first tag."""
    value: str
    """Everything after the tag, as written, with `\\n` between lines."""
    line: int = 1
    """The line where the field starts."""
    path: str = ""
    """Its place in the message, such as `SETDET/SETPRTY[2]/95P::PSET`."""

    def __str__(self) -> str:
        return f":{self.tag}:{self.value}" if self.tag else self.value

    @property
    def qualifier(self) -> str | None:
        """The qualifier, such as `PSET`, if the field has one."""
        return qualifier_of(self.tag, self.value) or None

    @property
    def parts(self) -> dict[str, Any] | None:
        """The parts by name, as `Decimal`, `date`, `time`, `int`, `str` or a tuple of lines.

        Parts that are left out are absent. `None` if the value does not fit the field's format.
        """
        return (TYPED_PARTS[f":{self.tag}:{self.value}"].copy() or None) if self.tag in NOTATIONS else None


def split_tag(text: str) -> tuple[str, str]:
    """The tag and the value of a field's text."""
    found = TAG.match(text)
    return (found[1], text[found.end() :]) if found else ("", text)


def qualifier_of(tag: str, value: str) -> str:
    known = format_of(tag.upper())
    qualified = known.qualified if known else bool(tag) and value.startswith(":")
    found = _QUALIFIER.match(value) if qualified else None
    return found[1].upper() if found else ""


def to_decimal(text: str, sign: str | None = None) -> Decimal:
    """The value of a well-formed Swift number such as `10,5`."""
    return Decimal(("-" if sign else "") + text.replace(",", "."))


def typed_parts(tag: str, value: str) -> dict[str, Any]:
    """Empty if the value does not fit the format."""
    parts: dict[str, Any] = plain_parts(tag, value) or {}
    for name in _TYPES.keys() & parts:
        parts[name] = _TYPES[name](parts[name])
    return parts


TYPED_PARTS: FieldMemo[dict[str, Any]] = FieldMemo(
    lambda text: typed_parts(text[1:4], text[5:]), entries=20_000
)
"""By the text of a field with a known tag. They are shared, so change none."""


def plain_parts(tag: str, value: str) -> PlainParts | None:
    """The parts as JSON carries them, or None if the value does not fit the format."""
    known = format_of(tag)
    found = known.pattern.fullmatch(f":{tag}:{value}") if known else None
    if not found:
        return None
    parts: dict[str, Any] = found.groupdict()
    sign, fraction = parts.pop("sign", None), parts.pop("fraction", None)
    if None in parts.values():
        parts = {name: text for name, text in parts.items() if text is not None}
    try:
        for name in _RESPELT.intersection(parts):
            parts[name] = _read_part(name, parts[name], sign, fraction)
    except ValueError:  # No such day or time.
        return None
    return parts


def _read_part(name: str, text: str, sign: str | None, fraction: str | None) -> str | list[str]:
    if name in _NUMBERS or name == "count":
        return format(to_decimal(text, sign), "f")
    if name in _DATES:
        return datetime.date.fromisoformat(text).isoformat()
    if name in _TIMES:
        time = datetime.time(int(text[:2]), int(text[2:4]), int(text[4:]))
        return time.isoformat() + (f".{fraction}" if fraction else "")
    if name == "utc_offset":
        digits = text.lstrip("N")
        return f"{'-' if text[0] == 'N' else '+'}{digits[:2]}:{digits[2:] or '00'}"
    return text.split("\n")


def write_value(tag: str, parts: Mapping[str, str | list[str]]) -> str:
    """The value that has these plain parts. What does not fit is refused, never cut."""
    known = format_of(tag)
    if not known:
        raise ConversionError(f"MT540-548 have no field {quoted(tag)}")
    names = [part.name for part in known.parts if part.name not in ("sign", "fraction")]
    if unknown := [name for name in parts if name not in names]:
        raise ConversionError(f"field {tag} has no part {quoted(unknown[0])}; it has {either(names, 'and')}")
    raw = _raw_parts(known, parts)
    value = "".join(_write_part(tag, part, raw.get(part.name)) for part in known.parts)
    value = value.removeprefix("\n") if tag == "35B" else value
    if plain_parts(tag, value) is None:
        raise ConversionError(f"{quoted(value)} is no value of field {tag}, which is {known.template}")
    return value


def _raw_parts(known: Format, parts: Mapping[str, str | list[str]]) -> dict[str, str]:
    signed = any(part.kind == "sign" for part in known.parts)
    raw = {name: text if isinstance(text, str) else "\n".join(text) for name, text in parts.items()}
    for name, text in list(raw.items()):
        if name in _NUMBERS or name == "count":
            if signed and text.startswith("-"):
                raw["sign"], text = "N", text[1:]
            whole, _, decimals = text.partition(".")
            if not (whole + decimals).isdigit():
                wanted = "a number like 1234.56" + ("" if signed else ", without a sign")
                raise ConversionError(f"the {name} {quoted(text)} does not fit field {known.tag}: {wanted}")
            raw[name] = text.zfill(known.parts[-1].size) if name == "count" else f"{whole},{decimals}"
        elif name in _DATES:
            raw[name] = text.replace("-", "")
        elif name in _TIMES:
            raw[name] = text.replace(":", "")
            if known.tag == "98E" and "." in text:
                raw[name], _, raw["fraction"] = raw[name].partition(".")
        elif name == "utc_offset":
            raw[name] = text.replace(":", "").replace("-", "N").removeprefix("+")
    return raw


def _write_part(tag: str, part: Part, text: str | None) -> str:
    if text is None:
        if part.optional or part.may_be_empty:
            return "" if part.optional else part.lead
        raise ConversionError(f"field {tag} needs the part '{part.name}'")
    if not re.fullmatch(part.pattern, text):
        wanted = _PLAIN_FORMS.get(part.name, part.words)
        if part.kind == "x" and (foreign := re.sub(f"{X_SET}|\n", "", text)):
            wanted = f"MT has no character {quoted(foreign[0])}"
        raise ConversionError(f"the {part.label} {quoted(text)} does not fit field {tag}: {wanted}")
    return part.lead + text
