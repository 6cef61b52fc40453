"""Checks one field's text by itself, and reduces it to its shape.

Most fields of a day's traffic recur letter for letter, and most messages share their shapes with many
others. So a field is checked once per text, and a message's structure once per series of shapes.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mt54x_ref.base.memo import Memo
from mt54x_ref.fin.field import qualifier_of, split_tag
from mt54x_ref.fin.formats import NOTATIONS, format_of
from mt54x_ref.fin.outline import sequence_name
from mt54x_ref.standard.field_format import format_fault, tag_fault, text_fault
from mt54x_ref.standard.field_values import value_checks
from mt54x_ref.standard.problems import Fault
from mt54x_ref.standard.stems import STEM_LENGTHS, EndTest, completed, end_test
from mt54x_ref.standard.tables import nesting

_SHAPE_PARTS = ("qualifier", "name", "scheme", "code", "function", "subfunction")
_NO_CODE = {"95R": "scheme"}  # There the scheme qualifies an identifier, and so tells nothing about codes.
# References, amounts, quantities and time stamps would only crowd the rest out of the cache.
_SELDOM_RECURRING = frozenset((*STEM_LENGTHS, "98E"))
# What is left of a tag that is damaged, indented or not on a line of its own.
_HIDDEN_TAG = re.compile(r"\n(?::| *+.{3,5}:)|:[0-9]{2}[A-Z]:")
_HIDDEN_BRACKET = re.compile(f"(?<!/)(?:{'|'.join(nesting())})$", re.MULTILINE)


@dataclass(frozen=True, slots=True, eq=False)
class Shape:
    """All that the structure and the network rules need to know of a field. Compared by identity."""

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
    hides: str = ""
    """`field` or `bracket` (a 16R or 16S) if the text seems to hold one whose tag was not recognised."""


class _Reader:
    """Judges the fields that have one tag."""

    def __init__(self, tag: str, release: int | None) -> None:
        form = format_of(tag)
        assert form
        self.tag = tag
        self.match = form.pattern.fullmatch
        self.checks = value_checks(form, release)
        self.names = tuple(
            name for name in _SHAPE_PARTS if name in form.pattern.groupindex and name != _NO_CODE.get(tag)
        )
        self.recurs = tag not in _SELDOM_RECURRING


def parts_of(text: str) -> re.Match[str] | None:
    """The parts of a field as they are written, if it is well formed."""
    form = format_of(text[1:4]) if text[1:4] in NOTATIONS else None
    return form.pattern.fullmatch(text) if form else None


class Shapes(Memo[str, Shape]):
    """The shape of each field, by its text with the tag."""

    def __init__(self, release: int | None = None, dependants: Sequence[Memo[Any, Any]] = ()) -> None:
        """The `dependants` hold on to shapes, and are of no use once those are forgotten."""
        self._readers: Memo[str, _Reader] = Memo(
            lambda tag: _Reader(tag, release), entries=len(NOTATIONS) * 2
        )
        self._well_formed = Memo(_shape_of_parts, entries=10_000, dependants=dependants)
        malformed: Memo[tuple[str, str, str], Shape] = Memo(
            lambda key: Shape(key[0], key[1], hides=key[2]), entries=5_000, dependants=dependants
        )
        self._stems = Memo(self._of_stem, entries=5_000)
        super().__init__(lambda text: malformed[_outline_of_malformed(text)], entries=100_000)

    def __missing__(self, text: str) -> Shape:
        if (length := STEM_LENGTHS.get(text[1:4])) and (known := self._stems[text[:length]]):
            ends_well, shape = known
            if ends_well(text, length):
                return shape
        return self._read(text)

    def _of_stem(self, stem: str) -> tuple[EndTest, Shape] | None:
        """The shape of the fields with this stem that end well, if nothing is wrong with the stem."""
        shape = self._read(completed(stem))
        return None if shape.faulty else (end_test(stem), shape)

    def _read(self, text: str) -> Shape:
        tag = text[1:4]
        if tag in NOTATIONS and (parts := (reader := self._readers[tag]).match(text)):
            faulty = False
            for name, check in reader.checks:
                if (value := parts[name]) and check(value, parts):
                    faulty = True
            shape = self._well_formed[reader, parts.group(*reader.names) if reader.names else (), faulty]
            return self.remember(text, shape) if reader.recurs else shape
        return super().__missing__(text)


def _outline_of_malformed(text: str) -> tuple[str, str, str]:
    tag, value = split_tag(text)
    tag = tag.upper()
    name = sequence_name(value) if tag in ("16R", "16S") else qualifier_of(tag, value)
    return tag, name, _hidden(tag, text)


def _hidden(tag: str, text: str) -> str:
    """Only where `faults_of` is sure to report the field, since this silences other findings."""
    if not tag or (tag[:2] == "16" and tag not in NOTATIONS):
        start = 0
    elif tag in NOTATIONS and (found := _HIDDEN_TAG.search(text, 4)):
        start = found.start()
    else:
        return ""
    return "bracket" if _HIDDEN_BRACKET.search(text, start) else "field"


def _shape_of_parts(key: tuple[_Reader, str | tuple[str, ...], bool]) -> Shape:
    reader, values, faulty = key
    parts = dict(zip(reader.names, [values] if isinstance(values, str) else values, strict=True))
    return Shape(
        reader.tag,
        qualifier=parts.get("qualifier") or parts.get("name") or "",
        has_scheme=bool(parts.get("scheme")),
        code=parts.get("code") or parts.get("function") or "",
        subfunction=parts.get("subfunction") or "",
        well_formed=True,
        faulty=faulty,
    )


def faults_of(text: str, release: int | None = None) -> tuple[Fault, ...]:
    """What is wrong with a field by itself."""
    written, _ = split_tag(text)
    form = format_of(written)
    if form and (parts := parts_of(text)):
        doubts = (
            (name, parts[name] and check(parts[name], parts)) for name, check in value_checks(form, release)
        )
        return tuple(Fault(*doubt, *parts.span(name)) for name, doubt in doubts if doubt)
    if not written:
        return (tag_fault(text),)
    if written != written.upper():
        message = f"Write the tag :{written}: with a capital letter: :{written.upper()}:."
        return (Fault("structure.tag", message, 0, 5),)
    if not form and written[:2] == "16":
        message = f"There is no tag :{written}:. A sequence opens with :16R: and closes with :16S:."
        return (Fault("structure.tag", message, 0, len(written) + 2),)
    fault = format_fault(form, text) if form else text_fault(text)
    return (fault,) if fault else ()
