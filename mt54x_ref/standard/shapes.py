"""Checks one field's text by itself, and reduces it to its shape.

Most fields of a day's traffic recur letter for letter, and most messages share their shapes with many
others. So a field is checked once per text, and a message's structure once per series of shapes.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from mt54x_ref.fin.field import qualifier_of, split_tag
from mt54x_ref.fin.formats import NOTATIONS, format_of
from mt54x_ref.fin.outline import sequence_name
from mt54x_ref.memo import Memo
from mt54x_ref.standard.field_format import format_fault, tag_fault, text_fault
from mt54x_ref.standard.field_values import Check, value_checks
from mt54x_ref.standard.problems import Fault

_SHAPE_PARTS = ("qualifier", "name", "scheme", "code", "function", "subfunction")
_NO_CODE = {"95R": "scheme"}  # There the scheme qualifies an identifier, and so tells nothing about codes.


@dataclass(frozen=True, slots=True, eq=False)
class Shape:
    """All that the structure and the network rules need to know of a field. Compared by identity, for speed."""

    tag: str
    qualifier: str = ""
    """For 16R and 16S, the sequence's name."""
    has_scheme: bool = False
    code: str = ""
    """The code word; for 23G, the function."""
    subfunction: str = ""
    well_formed: bool = False
    faulty: bool = True
    """The field has findings of its own, which `faults_of` gives."""


class _Reader(NamedTuple):
    match: Callable[[str], re.Match[str] | None]
    checks: tuple[tuple[str, Check], ...]
    shape_parts: tuple[str, ...]


@cache
def _reader(tag: str) -> _Reader:
    form = format_of(tag)
    assert form
    names = tuple(
        name for name in _SHAPE_PARTS if name in form.pattern.groupindex and name != _NO_CODE.get(tag)
    )
    return _Reader(form.pattern.fullmatch, value_checks(form), names)


def parts_of(text: str) -> re.Match[str] | None:
    """The parts of a field as they are written, if it is well formed."""
    return _reader(text[1:4]).match(text) if text[1:4] in NOTATIONS else None


def _shape_of_text(text: str) -> Shape:
    tag = text[1:4]
    if tag in NOTATIONS:
        match, checks, names = _reader(tag)
        if parts := match(text):
            faulty = False
            for name, check in checks:
                if (value := parts[name]) and check(value, parts):
                    faulty = True
            return _well_formed[tag, parts.group(*names) if names else (), faulty]
    tag, value = split_tag(text)
    tag = tag.upper()
    return _malformed[tag, sequence_name(value) if tag in ("16R", "16S") else qualifier_of(tag, value)]


def _shape_of_parts(key: tuple[str, str | tuple[str, ...], bool]) -> Shape:
    tag, values, faulty = key
    parts = dict(zip(_reader(tag).shape_parts, [values] if isinstance(values, str) else values, strict=True))
    return Shape(
        tag,
        qualifier=parts.get("qualifier") or parts.get("name") or "",
        has_scheme=bool(parts.get("scheme")),
        code=parts.get("code") or parts.get("function") or "",
        subfunction=parts.get("subfunction") or "",
        well_formed=True,
        faulty=faulty,
    )


def _faults(text: str) -> tuple[Fault, ...]:
    written, _ = split_tag(text)
    if parts := parts_of(text):
        doubts = (
            (name, parts[name] and check(parts[name], parts)) for name, check in _reader(written).checks
        )
        return tuple(Fault(*doubt, *parts.span(name)) for name, doubt in doubts if doubt)
    if not written:
        return (tag_fault(text),)
    if written != written.upper():
        return (
            Fault(
                "structure.tag",
                f"Write the tag :{written}: with a capital letter: :{written.upper()}:.",
                0,
                5,
            ),
        )
    form = format_of(written)
    fault = format_fault(form, text) if form else text_fault(text)
    return (fault,) if fault else ()


_well_formed = Memo(_shape_of_parts, entries=10_000)
_malformed: Memo[tuple[str, str], Shape] = Memo(lambda key: Shape(*key), entries=2_000)
shape_of = Memo(_shape_of_text, entries=200_000).__getitem__
"""The shape of a field, by its text with the tag."""
faults_of = Memo(_faults, entries=5_000).__getitem__
"""What is wrong with a field by itself."""
