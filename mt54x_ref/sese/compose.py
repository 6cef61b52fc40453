"""Write an ISO 20022 message from paths and values."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Any

from mt54x_ref.base.errors import ConversionError
from mt54x_ref.base.memo import Memo
from mt54x_ref.sese.schema import BODIES, DEFINITIONS, Kind, body_kind, namespace
from mt54x_ref.sese.tree import Element

_STEP = re.compile(r"(\w+)(?:\[([1-9][0-9]{0,5})\])?")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_CONTROLS = re.compile("[\r\x7f-\x9f]")
_NEEDS_CARE = re.compile("[^\n !#-%(-;=?-~]")
_Step = tuple[int, int, str]
"""An element's position in its parent's table, its number among its namesakes, and its name."""


@dataclass(slots=True)
class _Node:
    """Its text and its currency are gaps, such as `{3}`."""

    text: str = ""
    currency: str = ""
    children: dict[_Step, "_Node"] = field(default_factory=dict)


def knows_path(type: str, path: str) -> bool:
    """Whether some version of the message has an element, or an `@Ccy`, at this path below its body."""
    versions = DEFINITIONS[type].versions if type in BODIES else []
    return any(_steps(body_kind(type, version), path) for version in versions)


def kinds_at(type: str, path: str) -> list[Kind]:
    """What the element at this path holds, in each version that has it."""
    slots = (body_kind(type, version).at(path) for version in DEFINITIONS[type].versions)
    return [slot.kind for slot in slots if slot]


def compose(type: str, values: Mapping[str, str], version: int = 11) -> str:
    """A `Document` with these values, in the order of the schema. It is not validated.

    A path starts below the body and may end in `@Ccy`. A repeat is numbered: `Lnkgs[2]/Ref/PoolId`.
    """
    form, texts = _FORMS[(type, version, *values)], list(values.values())
    if not _NEEDS_CARE.search("".join(texts)):
        return form.format(*texts)
    for path, value in values.items():
        if bad := _NOT_XML.search(value):
            raise ConversionError(f"{path}: XML cannot hold the character {bad[0]!r}")
    escaped = (escape(value, quote=path.endswith("/@Ccy")) for path, value in values.items())
    return with_controls_escaped(form.format(*escaped))


def _form(key: tuple[Any, ...]) -> str:
    """The document with a gap for the value of each path."""
    type, version, *paths = key
    kind, body = body_kind(type, version), _Node()
    for number, path in enumerate(paths):
        if not (steps := _steps(kind, path)):
            raise ConversionError(f"{type}.001.{version:02} has no element {path}")
        node = body
        for step in steps:
            node = node.children.setdefault(step, _Node())
        if path.endswith("/@Ccy"):
            node.currency = f' Ccy="{{{number}}}"'
        else:
            node.text = f"{{{number}}}"
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<Document xmlns="{namespace(type, version)}">',
        *_lines(BODIES[type], body, "  "),
        "</Document>",
    ]
    return "\n".join(lines) + "\n"


# The paths in a key weigh about as much as the form.
_FORMS = Memo(_form, entries=50_000, weigh=lambda form: 2 * len(form))


def values_below(element: Element, path: str) -> dict[str, str]:
    """What `compose` needs to write this element at this path."""
    values = {} if element.children else {path: element.text}
    if "Ccy" in element.attributes:
        values[f"{path}/@Ccy"] = element.attributes["Ccy"]
    for child in element.children:
        values |= values_below(child, f"{path}/{child.name}[{child.occurrence}]")
    return values


def with_controls_escaped(xml: str) -> str:
    """A reader would turn a raw CR into LF, and a terminal may obey the other controls."""
    return _CONTROLS.sub(lambda found: f"&#{ord(found[0])};", xml)


def _steps(kind: Kind, path: str) -> tuple[_Step, ...]:
    """The way down to the element. Empty if there is no such element, or if it takes no currency."""
    element, steps = path.removesuffix("/@Ccy"), []
    for step in map(_STEP.fullmatch, element.split("/")):
        if not step or step[1] not in kind.slots:
            return ()
        steps.append((kind.slots[step[1]].position, int(step[2] or 1), step[1]))
        kind = kind.slots[step[1]].kind
    return tuple(steps) if element == path or (kind.value and kind.value.currency) else ()


def _lines(name: str, node: _Node, indent: str) -> Iterator[str]:
    start = f"{indent}<{name}{node.currency}>{node.text}"
    if not node.children:
        yield f"{start}</{name}>"
        return
    yield start
    for step in sorted(node.children):
        yield from _lines(step[2], node.children[step], indent + "  ")
    yield f"{indent}</{name}>"
