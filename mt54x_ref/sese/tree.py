"""XML text as a light tree that knows where each element stands. Knows no message."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from xml.parsers import expat

from mt54x_ref.base.errors import Mt54xError

MAX_CHARACTERS = 1_000_000
MAX_ELEMENTS = 20_000
"""Attributes count too."""
MAX_DEPTH = 64
MAX_TAG = 2_000

BLANKS = " \t\r\n"
# XML forbids this character, so it cannot be part of a namespace.
_SEPARATOR = "\x01"
_LONG_RUN = re.compile(f"<[^!?<][^<]{{{MAX_TAG - 1}}}")
_OPEN_TAG = re.compile(r"""<(?:[^<>"']++|"[^"<]*+"|'[^'<]*+')*+""")


class XmlError(Mt54xError):
    """Text that cannot be read as XML, or that we refuse to read."""

    def __init__(self, rule: str, cause: str, line: int, column: int) -> None:
        super().__init__(f"line {line}, column {column}: {cause}")
        self.rule, self.cause, self.line, self.column = rule, cause, line, column


@dataclass(slots=True, eq=False)
class Element:
    name: str
    """The local name, without a prefix."""
    namespace: str
    attributes: dict[str, str]
    """By local name. The name of an attribute in a namespace is `{namespace}name`."""
    line: int
    column: int
    length: int
    """The width of the start tag, not counting attributes."""
    parent: "Element | None" = field(repr=False)
    """None for the root, and for a message's body, where paths start."""
    occurrence: int
    """Which child of that name this is, from 1."""
    text: str = ""
    """The element's own text, exactly as it is. Empty if it is only layout between children."""
    children: list["Element"] = field(default_factory=list, repr=False)

    @property
    def path(self) -> str:
        """The place below the body, such as `Lnkgs[2]/Ref/PoolId`."""
        step = self.name if self.occurrence == 1 else f"{self.name}[{self.occurrence}]"
        return step if self.parent is None or self.parent.parent is None else f"{self.parent.path}/{step}"

    def find_all(self, path: str) -> list["Element"]:
        """The elements at a path of local names below this one, such as `TradDtls/TradDt/Dt/Dt`."""
        found = [self]
        for name in path.split("/") if path else ():
            found = [child for element in found for child in element.children if child.name == name]
        return found

    def find(self, path: str) -> "Element | None":
        """The first of `find_all`."""
        if not path:
            return self
        name, _, rest = path.partition("/")
        for child in self.children:
            if child.name == name and (found := child.find(rest)):
                return found
        return None

    def values(self, path: str) -> list[str]:
        """The texts at a path, which may end in an attribute: `SttlmAmt/Amt/@Ccy`."""
        path, _, attribute = path.partition("@")
        found = self.find_all(path.rstrip("/"))
        if attribute:
            return [element.attributes[attribute] for element in found if attribute in element.attributes]
        return [element.text for element in found]

    def walk(self) -> Iterator["Element"]:
        """This element and all below it, in the order of the text."""
        ahead = [self]
        while ahead:
            yield (element := ahead.pop())
            ahead += reversed(element.children)


def read_xml(text: str, first_line: int = 1) -> Element:
    """The root element. Raises `XmlError` for malformed XML, a DTD, or text past the limits.

    Interfaces often export an `AppHdr` and its `Document` with no root around them. They get a nameless one.
    """
    if len(text) > MAX_CHARACTERS:
        cause = f"the XML has {len(text):,} characters; at most {MAX_CHARACTERS:,} are read"
        raise XmlError("xml.limit", cause, first_line, 1)
    # Decoding has put it in place of bytes, so a value that has it is not the one in the file.
    if (damaged := text.find("\ufffd")) >= 0:
        cause = "this byte is no character in the file's encoding; was the file damaged or converted?"
        line = first_line + text.count("\n", 0, damaged)
        raise XmlError("xml.well-formed", cause, line, damaged - text.rfind("\n", 0, damaged))
    # Before parsing, since the parser copies a namespace into the name of every attribute that uses it.
    for run in _LONG_RUN.finditer(text):
        tag = _OPEN_TAG.match(text, run.start())
        if tag and len(tag[0]) >= MAX_TAG:
            line = first_line + text.count("\n", 0, run.start())
            raise XmlError("xml.limit", f"a tag has more than {MAX_TAG:,} characters", line, 1)
    return _Reader(first_line, 1).read(text.removeprefix("\ufeff").encode("utf-8", "surrogatepass"))


class _Reader:
    def __init__(self, first_line: int, first_column: int) -> None:
        self.first_line, self.first_column = first_line, first_column
        self.open: list[tuple[Element, int, dict[str, int]]] = []
        """Each with where its texts start, and the count of its children by name."""
        self.texts: list[str] = []
        self.root: Element
        self.size = 0
        # The text is decoded already, so the encoding that it declares no longer applies.
        self.parser = expat.ParserCreate("utf-8", _SEPARATOR)
        self.parser.namespace_prefixes = True
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.texts.append
        # Entities can be declared only inside a DTD, so this refuses them too.
        self.parser.StartDoctypeDeclHandler = self.refuse_dtd
        self.parser.XmlDeclHandler = self.check_version

    def read(self, data: bytes, *, after_header: bool = False) -> Element:
        try:
            self.parser.Parse(data, True)
        except expat.ExpatError as error:
            more_follows = expat.ErrorString(error.code) == expat.errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT
            if after_header or not more_follows or self.root.name != "AppHdr":
                raise XmlError("xml.well-formed", self.explain(error), *self.position()) from None
            document = _Reader(*self.position()).read(data[self.parser.ErrorByteIndex :], after_header=True)
            return Element("", "", {}, self.first_line, 1, 1, None, 1, children=[self.root, document])
        return self.root

    def explain(self, error: expat.ExpatError) -> str:
        cause = expat.ErrorString(error.code)
        if self.open and cause in (expat.errors.XML_ERROR_TAG_MISMATCH, expat.errors.XML_ERROR_NO_ELEMENTS):
            unclosed = self.open[-1][0]
            cause = f"<{unclosed.name}> of line {unclosed.line} is not closed"
        elif cause == expat.errors.XML_ERROR_INVALID_TOKEN:
            cause = "a character is out of place (a name starts right after <; a value has &amp; for &)"
        elif cause == expat.errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT:
            cause = "there is more after the root element"
        return f"the XML is not well-formed: {cause}"

    def position(self) -> tuple[int, int]:
        line, column = self.parser.CurrentLineNumber, self.parser.CurrentColumnNumber
        return self.first_line + line - 1, column + (self.first_column if line == 1 else 1)

    def check_version(self, version: str | None, *_: object) -> None:
        """The parser takes any."""
        if not re.fullmatch(r"1\.[0-9]+", version or ""):
            cause = 'the XML is not well-formed: its declaration must have version="1.0"'
            raise XmlError("xml.well-formed", cause, self.position()[0], 1)

    def refuse_dtd(self, *_: object) -> None:
        cause = "the XML has a DTD; DTDs and entities are refused, so remove the <!DOCTYPE>"
        raise XmlError("xml.dtd", cause, self.position()[0], 1)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self.open) >= MAX_DEPTH:
            raise XmlError("xml.limit", f"the XML is more than {MAX_DEPTH} levels deep", *self.position())
        self.size += 1 + len(attributes)
        if self.size > MAX_ELEMENTS:
            cause = f"the XML has more than {MAX_ELEMENTS:,} elements and attributes"
            raise XmlError("xml.limit", cause, *self.position())
        namespace, name, length = _split(tag)
        named = {_attribute_name(key): value for key, value in attributes.items()} if attributes else {}
        line, column = self.position()
        if self.open:
            parent, _, names = self.open[-1]
            occurrence = names[name] = names.get(name, 0) + 1
            element = Element(name, namespace, named, line, column, length, parent, occurrence, "", [])
            parent.children.append(element)
        else:
            element = self.root = Element(name, namespace, named, line, column, length, None, 1)
        self.open.append((element, len(self.texts), {}))

    def end(self, _: str) -> None:
        element, start, _names = self.open.pop()
        text = "".join(self.texts[start:])
        del self.texts[start:]
        element.text = text.strip(BLANKS) if element.children else text


@lru_cache(maxsize=1024)
def _split(tag: str) -> tuple[str, str, int]:
    """Namespace, local name, and the width of a start tag without attributes."""
    if _SEPARATOR not in tag:
        return "", tag, len(f"<{tag}>")
    namespace, name, *prefix = tag.split(_SEPARATOR)
    return namespace, name, len(f"<{':'.join([*prefix, name])}>")


def _attribute_name(key: str) -> str:
    namespace, name, _ = _split(key)
    return f"{{{namespace}}}{name}" if namespace else name
