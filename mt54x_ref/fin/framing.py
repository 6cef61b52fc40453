"""Finds the messages in a stream of text, however the file separates them."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mt54x_ref.fin.envelope import ACKNOWLEDGEMENT, TEXT_END

LONGEST_FIN = 100_000
"""Ten times what the network takes. A longer message is refused unread."""
LONGEST_XML = 1_000_000
_LOOKAHEAD = LONGEST_XML + 4_000

# What files put between messages: RJE's $, DOS-PCC's STX, ETX and padding, DOS's end of file, byte-order marks.
_PADDING = " \t\r\n\f$\x00\x01\x02\x03\x1a\ufeff"
_LINE_START = "(?<![^\r\n$\x00-\x03\ufeff])"
_XML_START = r"<(?:\?xml|!DOCTYPE|!--|[A-Za-z_][\w.:-]*(?:\s+[\w.:-]+\s*=|\s*>\s*<))"
_SURE_START = rf"\{{[1-4]:|<\?xml|{_LINE_START}:16R:GENL"
_START = re.compile(rf"{_SURE_START}|{_LINE_START}(?::[0-9]{{2}}[A-Za-z]?:|[ \t]{{0,40}}(?={_XML_START}))")
_RESTART = re.compile(_SURE_START)
_OPENING = re.compile(r"\{(?:1:[FAL][0-9]|4:)")
_FOLLOWING_MESSAGE = re.compile(f"[{_PADDING}]{{0,600}}\\{{1:F01")
_TRAILERS = re.compile(r"(?:\s{0,9}(?:\{(?![1-4]:)|\})[^{\r\n$\x00-\x03\x1a]*+)*+")
_CUT = re.compile(r"[$\x03\x1a](?=[\s\x00]*+(?:[{\x01]|:16R:GENL|\Z))|<\?xml|(?<=[\r\n]):16R:GENL")
# Block 4 alone ends with a terminator, before the next message, or after its last sequence if no field follows.
_BARE_END = re.compile(
    r"(?P<own>[\r\n]-\}?(?![^\r\n{$])|:16S:(?:SETDET|OTHRPRTY)(?=[\r\n])(?!\s*+[:-]|[\r\n]+\}))"
    r"|(?<=[\r\n])(?<!:16S:GENL\n)(?<!:16S:GENL\r\n)(?<!:16S:GENL\r)\ufeff?:16R:GENL"
    r"|\{[14]:|[\x01\x03\x1a]|(?<=[\r\n])\$|<\?xml"
)
_XML_PROLOG = re.compile(r"(?:\s++|<\?[^>]*+>|<!--.*?-->)*+<([A-Za-z_][\w.:-]*+)", re.DOTALL)
_DOCUMENT = re.compile(r"\s*+((?:<\?xml[^>]*+>\s*+)?<(?:[\w.-]++:)?Document\b)")


class Frame(NamedTuple):
    """One message, or text between messages, and where it starts."""

    text: str
    line: int
    column: int
    is_message: bool = True


def is_xml(text: str) -> bool:
    return text.lstrip("\ufeff \t\r\n").startswith("<")


def frames(chunks: Iterable[str]) -> Iterator[Frame]:
    """Every message in the text, and all else but padding. Holds a few million characters at most."""
    source = iter(chunks)
    text, position, line, column = "", 0, 1, 1
    more = True
    starts = _START
    while True:
        if more and len(text) - position < _LOOKAHEAD:
            text, more = _refill(text[position:], source)
            position = 0
        found = starts.search(text, position)
        is_message = found is not None and not text[position : found.start()].strip(_PADDING)
        if found and is_message:
            start = found.end() if found[0].isspace() else found.start()
            if more and len(text) - start < _LOOKAHEAD:
                line, column = _advance(line, column, text[position:start])
                position = start
                continue
            end, whole = _message_end(text, start)
            # What is left of an overlong message must not be taken for many short ones.
            starts = _START if whole else _RESTART
        else:
            # A start may straddle the end of the buffer, so the last line waits for the next round.
            end = found.start() if found else _last_break(text, position) if more else len(text)
            gap = text[position:end]
            start = end - len(gap.lstrip(_PADDING))
        if start > position:
            line, column = _advance(line, column, text[position:start])
        piece = text[start:end]
        if piece:
            yield Frame(piece if is_message else piece.rstrip(_PADDING), line, column, is_message)
        elif not more:
            return
        line, column = _advance(line, column, piece)
        position = end


def _refill(text: str, source: Iterator[str]) -> tuple[str, bool]:
    pieces, size = [text], len(text)
    for chunk in source:
        pieces.append(chunk)
        size += len(chunk)
        if size >= 2 * _LOOKAHEAD:
            return "".join(pieces), True
    return "".join(pieces), False


def _last_break(text: str, position: int) -> int:
    return max(text.rfind("\n", max(position, len(text) - 2_000)) + 1, len(text) - 2_000, position)


def _advance(line: int, column: int, text: str) -> tuple[int, int]:
    breaks = text.count("\n")
    if "\r" in text:
        breaks += text.count("\r") - text.count("\r\n")
    if not breaks:
        return line, column + len(text)
    return line + breaks, len(text) - max(text.rfind("\n"), text.rfind("\r"))


def _message_end(text: str, start: int) -> tuple[int, bool]:
    """Where the message ends, and whether that is within the limit of its syntax."""
    if text[start] == "<":
        limit = start + LONGEST_XML + 1
        end = _xml_end(text, start, limit)
        # Interfaces export a header and its document side by side, without a common root.
        if end and text.endswith("AppHdr>", start, end) and (document := _DOCUMENT.match(text, end, limit)):
            end = _xml_end(text, document.start(1), limit)
    else:
        limit = start + LONGEST_FIN + 1
        end = _braced_end(text, start, limit) if text[start] == "{" else _bare_end(text, start, limit)
    if end is None:
        end = limit if limit <= len(text) else start + len(text[start:].rstrip(_PADDING.replace(" ", "")))
    return max(end, start + 1), end < limit


def _braced_end(text: str, start: int, limit: int) -> int | None:
    if text.startswith("21", start + 4) and (ack := ACKNOWLEDGEMENT.match(text, start, limit)):
        following = _FOLLOWING_MESSAGE.match(text, ack.end())
        if not following or following[0][:-6].strip():
            return ack.end()
        start = following.end() - 6
    opening = _OPENING.search(text, start + (text[start + 1] == "1"), limit)
    rival = opening
    if opening and opening[0] == "{4:":
        rival = _OPENING.search(text, opening.end(), limit)
    bound = rival.start() if rival else limit
    if close := TEXT_END.search(text, opening.end() if opening and opening is not rival else start, bound):
        return _after_trailers(text, close.end(), bound)
    # Cut off or badly closed: it runs up to whatever starts the next message.
    own_start = text.find(":16R:GENL", start, bound)
    cut = _CUT.search(text, own_start + 1 if own_start >= 0 else start, bound)
    if not cut and not rival:
        return None
    return start + len(text[start : cut.start() if cut else bound].rstrip(_PADDING))


def _after_trailers(text: str, position: int, bound: int) -> int:
    trailers = _TRAILERS.match(text, position, bound)
    return position + len(trailers[0].rstrip()) if trailers else position


def _bare_end(text: str, start: int, limit: int) -> int | None:
    found = _BARE_END.search(text, start + 1, limit)
    if not found:
        return None
    if found["own"]:
        return _after_trailers(text, found.end(), limit)
    return start + len(text[start : found.start()].rstrip("\r\n"))


def _xml_end(text: str, start: int, limit: int) -> int | None:
    """After the root element, or else before the next declaration or FIN message."""
    rivals = (text.find(mark, start + 1, limit) for mark in ("<?xml ", "\n{1:"))
    bound = min((rival for rival in rivals if rival >= 0), default=None)
    root = _XML_PROLOG.match(text, start, bound or limit)
    if root:
        depth = 0
        tags = re.compile(rf"<(/?){re.escape(root[1])}(?:\s[^<>]*+)?>")
        for tag in tags.finditer(text, root.start(1) - 1, bound or limit):
            depth += -1 if tag[1] else not tag[0].endswith("/>")
            if depth <= 0:
                return tag.end()
    return bound and start + len(text[start:bound].rstrip(_PADDING))
