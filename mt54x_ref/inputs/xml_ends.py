"""Where an XML message ends, whether it is whole or cut off."""

import re

from mt54x_ref.base.explained_patterns import pattern
from mt54x_ref.inputs.signs import CDATA, COMMENT, FIRST_FIELD, PADDING

_MT_START = rf"[\r\n$\x01](?:\{{1:[FAL][0-9]|{FIRST_FIELD})"
# All up to the name of the root element.
_PROLOG = pattern(
    rf"(?:<\?[^<>]*+>)?(?:\s++|<\?(?!xml\s)[^<>]*+>|{COMMENT})*+<([A-Za-z_][\w.:-]{{0,200}})",
    '«<?xml version="1.0"?>\n<!-- <a> -->\n<Document» xmlns="">',
)
# Comments with no XML after them.
_STRAY_COMMENTS = pattern(
    rf"(?:\s*+{COMMENT})++(?!\s*+<(?!\?xml\s))", "«<!-- {1:F01 -->»\n{1:F01", "<!-- a --><Document>"
)
# The Document after a header.
_DOCUMENT = pattern(
    r"\s*+((?:<\?xml[^<>]*+>\s*+)?<(?:[\w.-]++:)?Document\b)", "«\n<d:Document»>", "<Documents>"
)
# The element that holds supplementary data, at the end of a text.
_SUPPLEMENT = pattern(r"Envlp(?:\s[^<>]*+)?>\s*+\Z", "<«Envlp>\n»", "<Envlp><a>")
# What follows the name in a start tag, unless the element is empty.
_REST_OF_TAG = pattern(r"(?:\s[^<>]*+)?(?<!/)>", '<Document« xmlns="">»', "<Document />")
# The colon with which a line of an MT starts.
_TAG_OF_MT = pattern(r":(?<=[\r\n$\x01]:)", "<a>\n«:»16R:GENL", "<a>10:20</a>")
_LONGEST_PLAIN = 50_000


def xml_end(text: str, start: int, limit: int) -> int | None:
    """The end of the message at `start`, or None if there is no sign of one before `limit`."""
    end = _element_end(text, start, limit)
    # Interfaces export a header and its document side by side, without a common root.
    if end and text.endswith("AppHdr>", start, end) and (document := _DOCUMENT.match(text, end, limit)):
        return _element_end(text, document.start(1), limit)
    return end


def stray_comments_end(text: str, start: int, limit: int) -> int | None:
    found = _STRAY_COMMENTS.match(text, start, limit)
    return found.end() if found else None


def _is_supplement(text: str, start: int, at: int) -> bool:
    return bool(_SUPPLEMENT.search(text, max(start, at - 200), at))


def _marks(root: str | None) -> re.Pattern[str]:
    """Finds the tags that have the root's name, and the `rival` start of a message that shows a cut.

    An MT in a comment, in CDATA or before an end tag is inside the XML. That is found too, to be passed over.

    >>> found = _marks("a").finditer('<a b=""><ab/><!-- </a> -->\\n{1:F01</a>\\n{1:F01')
    >>> [f"{mark.lastgroup} {mark[0].strip()}" for mark in found]
    ['end <a b="">', 'None <!-- </a> -->', 'None {1:F01', 'end </a>', 'rival {1:F0']
    """
    inside = rf"{COMMENT}|{CDATA}|{_MT_START}[^<]*+(?=</)"
    own_tags = rf"|<(?P<end>/?){re.escape(root)}(?:\s[^<>]*+)?>" if root else ""
    return re.compile(rf"(?=[<\r\n$\x01])(?:{inside}|(?P<rival><\?xml\s|{_MT_START}){own_tags})")


def _plain_end(text: str, root: re.Match[str], limit: int) -> int | None:
    """Most messages hold nothing that `_marks` finds, and are spared that search."""
    opened, closer = _REST_OF_TAG.match(text, root.end(), limit), f"</{root[1]}"
    end = text.find(closer, root.end(), limit)
    if not opened or end < 0 or not text.startswith(">", end + len(closer), limit):
        return None
    inside = text[root.end() : end]
    if "!" in inside or "?" in inside or "{" in inside or root[1] in inside or _TAG_OF_MT.search(inside):
        return None
    return end + len(closer) + 1


def _element_end(text: str, start: int, limit: int) -> int | None:
    """After the root element or, if that is never closed, before whatever starts the next message."""
    root = _PROLOG.match(text, start, limit)
    if root and (end := _plain_end(text, root, min(limit, start + _LONGEST_PLAIN))):
        return end
    depth = 0
    for mark in _marks(root[1] if root else None).finditer(
        text, root.start(1) - 1 if root else start + 1, limit
    ):
        at = mark.start()
        if not mark.lastgroup:
            continue
        # A root's name recurs inside it only indented, or as supplementary data.
        again = depth and not mark["rival"] and not mark["end"] and text[at - 1] in "\r\n$"
        if mark["rival"] or (again and not _is_supplement(text, start, at)):
            return start + len(text[start:at].rstrip(PADDING))
        depth += -1 if mark["end"] else not mark[0].endswith("/>")
        if depth <= 0:
            return mark.end()
    return None
