"""Write an ISO 20022 message from paths and values."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from html import escape

from mt54x_ref.base.errors import ConversionError
from mt54x_ref.sese.schema import BODIES, DEFINITIONS, Kind, body_kind, namespace
from mt54x_ref.sese.tree import Element

_STEP = re.compile(r"(\w+)(?:\[([1-9][0-9]{0,5})\])?")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_CONTROLS = re.compile("[\r\x7f-\x9f]")


@dataclass(slots=True)
class _Node:
    text: str = ""
    currency: str | None = None
    children: dict[tuple[str, int], "_Node"] = field(default_factory=dict)


def knows_path(type: str, path: str) -> bool:
    """Whether some version of the message has an element, or an `@Ccy`, at this path below its body."""
    versions = DEFINITIONS[type].versions if type in BODIES else []
    return any(_has_path(body_kind(type, version), path) for version in versions)


def kinds_at(type: str, path: str) -> list[Kind]:
    """What the element at this path holds, in each version that has it."""
    slots = (body_kind(type, version).at(path) for version in DEFINITIONS[type].versions)
    return [slot.kind for slot in slots if slot]


def compose(type: str, values: Mapping[str, str], version: int = 11) -> str:
    """A `Document` with these values, in the order of the schema. It is not validated.

    A path starts below the body and may end in `@Ccy`. A repeat is numbered: `Lnkgs[2]/Ref/PoolId`.
    """
    kind = body_kind(type, version)
    body = _Node()
    for path, value in values.items():
        if not _has_path(kind, path):
            raise ConversionError(f"{type}.001.{version:02} has no element {path}")
        if bad := _NOT_XML.search(value):
            raise ConversionError(f"{path}: XML cannot hold the character {bad[0]!r}")
        node = body
        for step in filter(None, map(_STEP.fullmatch, path.split("/"))):
            node = node.children.setdefault((step[1], int(step[2] or 1)), _Node())
        if path.endswith("/@Ccy"):
            node.currency = value
        else:
            node.text = value
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<Document xmlns="{namespace(type, version)}">',
        *_lines(BODIES[type], body, kind, "  "),
        "</Document>",
    ]
    return "\n".join(lines) + "\n"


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


def _has_path(body: Kind, path: str) -> bool:
    element = path.removesuffix("/@Ccy")
    slot = body.at(element) if all(map(_STEP.fullmatch, element.split("/"))) else None
    if slot is None:
        return False
    return element == path or bool(slot.kind.value and slot.kind.value.currency)


def _lines(name: str, node: _Node, kind: Kind, indent: str) -> Iterator[str]:
    start = name if node.currency is None else f'{name} Ccy="{escape(node.currency)}"'
    text = with_controls_escaped(escape(node.text, quote=False))
    if not node.children:
        yield f"{indent}<{start}>{text}</{name}>"
        return
    yield f"{indent}<{start}>{text}"
    for child, number in sorted(node.children, key=lambda key: (kind.slots[key[0]].position, key[1])):
        yield from _lines(child, node.children[child, number], kind.slots[child].kind, indent + "  ")
    yield f"{indent}</{name}>"
