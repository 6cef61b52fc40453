"""Find the settlement message in an XML tree: alone, under a header, or in any wrapper."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from mt54x_ref.sese.schema import BODIES
from mt54x_ref.sese.tree import BLANKS, Element

_TYPES = {body: type for type, body in BODIES.items()}
_IDENTIFIER = re.compile(r"([a-z]{4}\.[0-9]{3})\.([0-9]{3})\.([0-9]{2})$")


@dataclass(frozen=True, slots=True)
class Identifier:
    """A message's full name, such as sese.023.001.11."""

    type: str
    variant: str
    version: int

    def __str__(self) -> str:
        return f"{self.type}.{self.variant}.{self.version:02}"


@dataclass(frozen=True, slots=True)
class Document:
    """One ISO 20022 message of any kind."""

    body: Element
    wrapper: Element | None
    """The `Document` element, if there is one."""
    header: Element | None
    """The business application header, if there is one."""

    @property
    def type(self) -> str | None:
        """`sese.023` or `sese.025`, going by the name of the body."""
        return _TYPES.get(self.body.name)

    @property
    def namespace(self) -> str:
        return (self.wrapper or self.body).namespace or self.body.namespace

    @property
    def identifier(self) -> Identifier | None:
        """What the namespace names or, without a namespace, the header."""
        names = [self.namespace] if self.namespace or not self.header else self.header.values("MsgDefIdr")
        match = _IDENTIFIER.search("".join(names).strip(BLANKS))
        return Identifier(match[1], match[2], int(match[3])) if match else None


def find_documents(root: Element) -> list[Document]:
    """The outermost messages. A `Document` inside supplementary data is not one of them."""
    header = next((element for element in root.walk() if element.name == "AppHdr"), None)
    return [Document(body, wrapper, header) for body, wrapper in _bodies(root)]


def _bodies(element: Element) -> Iterator[tuple[Element, Element | None]]:
    if element.name in _TYPES:
        yield element, None
    elif element.name == "Document" and not any(c.name in ("AppHdr", "Document") for c in element.children):
        ours = [child for child in element.children if child.name in _TYPES]
        yield from ((body, element) for body in ours or element.children[:1] or [element])
    else:
        for child in element.children:
            yield from _bodies(child)
