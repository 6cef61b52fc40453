"""The tables of an ISO 20022 message's elements."""

from collections.abc import Iterator

from mt54x_ref.sese.schema import Kind, Slot, body_kind
from mt54x_ref.site.markup import (
    bulk,
    code,
    table,
)
from mt54x_ref.site.meanings import element_name
from mt54x_ref.site.page import Block, Heading

XML_DEPTH = 3


def element_tables(type: str, version: int) -> Iterator[Block]:
    """One for each element of the top level."""
    for name, slot in body_kind(type, version).slots.items():
        rows = [
            (status, code(path), element_name(path), _content(each, path.count("/") + 1 < XML_DEPTH))
            for path, each, status in _elements(name, slot, element_status(slot, None))
        ]
        yield Heading(name)
        yield bulk(table(("Status", "Path", "Name", "Content"), rows, css="elements"))


def _elements(path: str, slot: Slot, status: str) -> Iterator[tuple[str, Slot, str]]:
    yield path, slot, status
    if slot.kind and path.count("/") + 1 < XML_DEPTH:
        for name, inner in slot.kind.slots.items():
            yield from _elements(f"{path}/{name}", inner, element_status(inner, slot.kind))


def element_status(slot: Slot, parent: Kind | None) -> str:
    return "one of" if parent and parent.choice else "M" if slot.required else "O"


def _content(slot: Slot, parts_follow: bool) -> str:
    kind = slot.kind
    if kind is None:
        return "Not checked"
    inner = "" if parts_follow else (" or " if kind.choice else ", ").join(kind.slots)
    return "; ".join(
        filter(None, [inner if kind.slots else kind.wants, "" if slot.most == 1 else "may repeat"])
    )
