"""What a rule's `field` points at in each syntax, proved against the standard's tables."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from mt54x_ref.base.english import either, quoted, suggestion
from mt54x_ref.base.errors import ProfileError
from mt54x_ref.fin.formats import BIC, format_of
from mt54x_ref.fin.selector import Selector
from mt54x_ref.markets.patterns import Pattern
from mt54x_ref.standard.kinds import TYPES, sese_type
from mt54x_ref.standard.tables import structure

if TYPE_CHECKING:
    from mt54x_ref.sese.schema import Kind

_NUMERIC_FIELDS = ("19", "36", "90", "92", "99")


@dataclass(frozen=True, slots=True)
class XmlPath:
    """`RcvgSttlmPties/[Pty2]/SfkpgAcct/Id`: the brackets keep the rule to messages that have that element."""

    scope: str
    paths: tuple[str, ...]
    """Alternatives, each from the top of the message's body."""
    whole: bool = False
    """The text of an element includes those below it, so that `TradDtls/TradDt` is a date in any form."""


@dataclass(frozen=True, slots=True)
class HeaderBic:
    """`header/sender` or `header/receiver`, in either syntax."""

    is_receiver: bool


Target = Selector | XmlPath | HeaderBic
HEADER_FIELDS = {"header/sender": HeaderBic(False), "header/receiver": HeaderBic(True)}


def header_target(text: str) -> HeaderBic | None:
    """None if the text is about the message's body."""
    if text not in HEADER_FIELDS and text.lower().startswith(("header", "apphdr")):
        raise ProfileError(f"{quoted(text)}: of the header, a rule can name {either(HEADER_FIELDS)}")
    return HEADER_FIELDS.get(text)


def holds(target: Target, type: str, what: Literal["number", "date"]) -> bool:
    """Whether the field, or each of its alternatives, can hold such a value."""
    if isinstance(target, XmlPath):
        from mt54x_ref.sese.compose import kinds_at  # Not needed for MT profiles.

        fits = _takes_a_number if what == "number" else _takes_a_date
        return all(any(map(fits, kinds_at(sese_type(type), path))) for path in target.paths)
    if isinstance(target, HeaderBic):
        return False
    return (
        target.number in _NUMERIC_FIELDS
        if what == "number"
        else target.number == "98" and target.option != "B"
    )


def _takes_a_number(kind: "Kind") -> bool:
    return (
        not kind.slots and (kind.fits("1") or kind.fits("001")) and not (kind.fits("A") or kind.fits("true"))
    )


def _takes_a_date(kind: "Kind") -> bool:
    if kind.slots:
        return (kind.choice or len(kind.slots) == 1) and any(
            _takes_a_date(each.kind) for each in kind.slots.values()
        )
    return (kind.fits("2026-10-05") or kind.fits("2026-10-05T10:00:00")) and not kind.fits("A")


def is_mt_field(text: str) -> bool:
    """MT sequences are in capitals, XML elements are not."""
    return text.partition("/")[0].partition("[")[0].isupper()


def proved_mt_target(text: str) -> Selector:
    """A qualifier need only exist in some type, so that one rule can serve all."""
    selector = Selector.parse(text)
    specs = [spec for type in TYPES if (spec := structure(type).by_id.get(selector.sequence))]
    if not specs:
        known = structure(TYPES[0]).by_id
        raise ProfileError(f"there is no sequence {selector.sequence}.{suggestion(selector.sequence, known)}")
    rows = [row for spec in specs for row in spec.rows.values() if selector.number in ("", row.number)]
    if not rows or (
        selector.option not in ("", "a") and not any(selector.option in row.options for row in rows)
    ):
        raise ProfileError(f"{selector.sequence} has no field {selector.number}{selector.option}")
    own = {qualifier for row in rows for qualifier in row.slot_of}
    held = {qualifier for spec in specs for row in spec.rows.values() for qualifier in row.slot_of}
    for qualifiers, known_qualifiers in ((selector.qualifiers, own), (selector.holding, held)):
        for qualifier in qualifiers:
            if qualifier not in known_qualifiers:
                hint = suggestion(qualifier, known_qualifiers)
                raise ProfileError(f"{quoted(text)}: the standard has no qualifier {qualifier} there.{hint}")
    return selector


def xml_target(text: str, type: str) -> XmlPath:
    from mt54x_ref.sese.compose import knows_path  # Not needed for MT profiles.

    scoped = re.match(r"([^|\[\]]*)\[(\w+)\]", text)
    paths = tuple(re.sub(r"[\[\]]", "", path) for path in text.split("|"))
    for path in paths:
        if not knows_path(sese_type(type), path):
            raise ProfileError(f"{sese_type(type)} has no element {quoted(path, 120)} that can be checked")
    return XmlPath(scoped[1] + scoped[2] if scoped else "", paths)


def pattern_for(target: Target, text: str) -> Pattern:
    if isinstance(target, HeaderBic):
        if text.startswith(":") or ("<" not in text and not re.fullmatch(BIC, text)):
            raise ProfileError(f"{quoted(text)} is no BIC of 8 or 11 characters, so it can never match")
        return Pattern(text, ends_in_bic=True)
    if isinstance(target, XmlPath):
        return Pattern(text, ends_in_bic=target.paths[0].endswith("BIC"), wraps=True)
    if not target.number:
        raise ProfileError(f"{target.sequence} is a sequence, which has no content to match")
    if not text.startswith(f":{target.number}"):
        raise ProfileError(f"{quoted(text)} must be the whole field, starting with its tag :{target.number}")
    form = format_of(text[1:4])
    last = form.parts[-1] if form else None
    pattern = Pattern(text, ends_in_bic=bool(last and last.kind == "bic"), wraps=not last or last.lines > 1)
    if "<" not in text and not (form and form.pattern.fullmatch(text)):
        wanted = f"; the field is {form.template}" if form else ""
        raise ProfileError(f"{quoted(text)} is no valid field, so it can never match{wanted}")
    return pattern
