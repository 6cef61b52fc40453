"""Checks one field's text by itself, and reduces it to its shape.

Most fields of a day's traffic recur letter for letter, and most messages share their shapes with many
others. So a field is checked once per text, and a message's structure once per series of shapes.
"""

import re
from dataclasses import dataclass

from mt54x_ref.fin.field import qualifier_of, split_tag
from mt54x_ref.fin.formats import format_of
from mt54x_ref.fin.outline import sequence_name
from mt54x_ref.memo import Memo
from mt54x_ref.standard.field_format import format_fault, tag_fault, text_fault
from mt54x_ref.standard.field_values import value_faults
from mt54x_ref.standard.problems import Fault

_SHAPE_PARTS = ("qualifier", "name", "scheme", "code", "function", "subfunction")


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
    """The field has findings of its own."""


@dataclass(slots=True)
class Content:
    shape: Shape
    parts: re.Match[str] | None
    """The parts as written, if the field is well formed."""
    faults: tuple[Fault, ...]


def _shape(key: tuple[str, tuple[str | None, ...], bool]) -> Shape:
    tag, values, faulty = key
    parts = {name: value for name, value in zip(_shape_parts[tag], values, strict=False) if value}
    return Shape(
        tag,
        qualifier=parts.get("qualifier") or parts.get("name", ""),
        has_scheme="scheme" in parts,
        code=parts.get("code") or parts.get("function", ""),
        subfunction=parts.get("subfunction", ""),
        well_formed=True,
        faulty=faulty,
    )


def _parts_in_shape(tag: str) -> tuple[str, ...]:
    form = format_of(tag)
    names = [name for name in _SHAPE_PARTS if form and name in form.pattern.groupindex]
    # Twice, so that `Match.group` gives a tuple even for a single name.
    return tuple(names * 2 if len(names) == 1 else names)


def _content(text: str) -> Content:
    tag = text[1:4]
    form = format_of(tag)
    parts = form.pattern.fullmatch(text) if form else None
    if not form or not parts:
        return _malformed(text)
    faults = value_faults(form, parts)
    names = _shape_parts[tag]
    return Content(_shapes[tag, parts.group(*names) if names else (), bool(faults)], parts, faults)


def _malformed(text: str) -> Content:
    written, value = split_tag(text)
    tag = written.upper()
    form = format_of(tag)
    if not tag:
        fault: Fault | None = tag_fault(text)
    elif tag != written:
        fault = Fault("structure.tag", f"Write the tag :{written}: with a capital letter: :{tag}:.", 0, 5)
    else:
        fault = format_fault(form, text) if form else text_fault(text)
    qualifier = sequence_name(value) if tag in ("16R", "16S") else qualifier_of(tag, value)
    return Content(_malformed_shapes[tag, qualifier], None, (fault,) if fault else ())


_shape_parts = Memo(_parts_in_shape, entries=100)
_shapes = Memo(_shape, entries=10_000)
_malformed_shapes: Memo[tuple[str, str], Shape] = Memo(lambda key: Shape(*key), entries=2_000)
contents = Memo(_content, entries=30_000)
"""The checked content of a field, by its text with the tag."""
