"""Cuts a message's text into the envelope and the fields of block 4."""

from collections.abc import Iterator
from typing import NamedTuple

from mt54x_ref.base.explained_patterns import pattern

LONGEST_FIN = 100_000
"""Ten times what the network takes. A longer message is refused unread."""

# An ACK or NAK: a service message 21, whose block 4 holds items, with any trailers.
ACKNOWLEDGEMENT = pattern(
    r"\{1:[FAL]21[^{}]{0,40}\}\s*+\{4:(?:\s*+\{[^{}]{0,200}\})++\s*+\}(?:\s*+\{[5S]:(?:\{[^{}]{0,200}\})*+\})*+",
    "«{1:F21BANKGB2LAXXX0001000001}{4:{177:2603051200}{451:0}}{S:{COP:P}}»{1:F01",
)
# A proper end, or one that lacks its line break but is plainly the last thing in the block.
TEXT_END = pattern(
    r"-\}(?:(?<=[\r\n]-\})|(?=\s{0,9}(?:[{$\x01\x03]|\Z)))",
    ":16S:SETDET\n«-}» Title",
    ":16S:SETDET«-}»{5:",
    ":70E::SPRO//A-}B",
)
# What is left of an end that lacks its hyphen or brace, or the trailer where both are missing.
_BROKEN_END = pattern(
    r"(?:\n-|\n?-?\})(?=\s{0,9}(?:\{[5S]:|\Z))|\n?\{[5S]:\{",
    ":16S:SETDET«\n-»",
    ":16S:SETDET«}»{5:",
    ":16S:SETDET«\n{5:{»CHK:1}}",
)
# A tag at the start of a line.
_FIRST_FIELD = pattern(r"(?m)^:[0-9]{2}[A-Za-z]?:", "At 10:20:30\n«:16R:»GENL")
# A line end that no tag follows, so that the field goes on.
_CONTINUED = pattern(
    r"\n(?!:[0-9][0-9][A-Z]:|:[0-9][0-9][a-z]?:)", ":16R:TRADDET\n:35B:ISIN CH0038863350«\n»NESTLE"
)
# A block, closed or not. Headers hold no braces; blocks 3, 5 and S hold one level of them.
_BLOCK = pattern(
    r"\{([12]):([^{}]*+)(\}?)|\{([^12{}:\s][^{}:\s]{0,2}):((?:[^{}]++|\{(?![1-5S]:)[^{}]*+\})*+)(\}?)",
    "«{1:F01BANK}»{2:I541}",
    "«{2:I541»{3:",
    "«{3:{108:A}{113:B}}»{4:",
)
# The type in block 2 of an input or output message.
_TYPE = pattern(r"\{2:[IO]([0-9]{3})", "«{2:I541»CUST", "«{2:O545»1015", "{2:541")


class Block(NamedTuple):
    name: str
    content: str
    start: int
    end: int
    closed: bool


def with_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def cut(text: str) -> tuple[str, list[str], str]:
    """The head, the text of each field, and the tail, with `\\n` for line ends.

    The message is `head + "\\n".join(fields) + tail`. It never fails: what is no field is head or tail.
    """
    text = with_newlines(text)
    start = text.find("{4:", 0 if text.startswith("{1:F01") else headers_start(text))
    if start < 0 or text[0] == ":":
        first = _FIRST_FIELD.search(text)
        start = first.start() if first else len(text)
    else:
        start += 3
        start = start + 1 if text.startswith("\n:", start) else len(text) - len(text[start:].lstrip())
    end = text.find("\n-}", max(start - 1, 0))
    if end < 0:
        broken = TEXT_END.search(text, start) or _BROKEN_END.search(text, start)
        end = broken.start() if broken else len(text.rstrip("\n"))
    if end <= start:
        return text[:start], [], text[start:]
    # Few lines continue a field, and a pattern that stops at every field costs three times as much.
    return text[:start], fields_in(_CONTINUED.split(text[start:end]), "\n"), text[end:]


def fields_in(runs: list[str], line_end: str) -> list[str]:
    """Each line starts a field, except that the first line of a later run continues one.

    >>> fields_in([":16R:A\\r\\n:35B:B", "C\\r\\n:16S:A"], "\\r\\n")
    [':16R:A', ':35B:B\\nC', ':16S:A']
    """
    fields = runs[0].split(line_end)
    if len(runs) == 1:
        return fields
    open_field = [fields.pop()]
    for run in runs[1:]:
        lines = run.split(line_end)
        open_field.append(lines[0])
        if len(lines) > 1:
            lines[0] = "\n".join(open_field)
            open_field = [lines.pop()]
            fields += lines
    fields.append("\n".join(open_field))
    return fields


def headers_start(text: str) -> int:
    """Where the message proper begins: after any ACK or NAK in front of it."""
    found = "21" in text[:16] and ACKNOWLEDGEMENT.search(text, 0, 2000)
    return found.end() if found and not text[: found.start()].strip("\ufeff \n") else 0


def blocks_in(text: str, start: int = 0) -> Iterator[Block]:
    for found in _BLOCK.finditer(text, start):
        name, content, brace = found.group(1, 2, 3) if found[1] else found.group(4, 5, 6)
        yield Block(name, content, found.start(), found.end(), bool(brace))


def header_type(head: str) -> str | None:
    """The message type that block 2 names."""
    found = _TYPE.search(head)
    return found[1] if found else None
