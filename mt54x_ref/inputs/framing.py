"""Finds the messages in a stream of text, however the file separates them."""

from collections.abc import Iterable, Iterator

from mt54x_ref.base.explained_patterns import pattern
from mt54x_ref.fin.message import LINE_END
from mt54x_ref.inputs import limits
from mt54x_ref.inputs.fin_ends import fin_end
from mt54x_ref.inputs.frame import Frame, within
from mt54x_ref.inputs.gaps import gap
from mt54x_ref.inputs.origins import Rewritten
from mt54x_ref.inputs.signs import BASE64_INITIALS, BASE64_START, PADDING, SURE_START, XML_START
from mt54x_ref.inputs.window import Window
from mt54x_ref.inputs.wrappers.base64_text import DAMAGED, base64_end, decoded, holds_message, message_in
from mt54x_ref.inputs.wrappers.cells import csv_cell
from mt54x_ref.inputs.wrappers.escapes import has_escaped_line_ends, json_string, rest_of_line
from mt54x_ref.inputs.wrappers.line_items import lines_in_strings
from mt54x_ref.inputs.wrappers.record_types import labelled_like, with_stated_types
from mt54x_ref.inputs.wrappers.xml_wrapper import carried, is_wrapper
from mt54x_ref.inputs.xml_ends import stray_comments_end, xml_end

# An element whose only content is a message, as it stands, escaped or in base64.
_LONE_ELEMENT = r"<[A-Za-z_][\w.:-]*+>(?=\s*+(?:[{:&]|[A-Za-z0-9+/]{40})[^<]*+<[/!])"
# A sure start, any field at the start of a line, XML that is not part of a word, an opening quote, or base64.
_START = pattern(
    rf'(?=[{{<:"{BASE64_INITIALS}])'  # Spares most characters the choices below.
    rf"(?:{SURE_START}|(?<![^\r\n$\x00-\x03\ufeff]):[0-9]{{2}}[A-Za-z]?:"
    rf"|(?<![^{PADDING}}}>,;|=])(?:{XML_START}|{_LONE_ELEMENT})"
    rf'|(?<![^{PADDING},;|:=\[{{(])"|{BASE64_START})',
    "Sent: «{1:»F01",
    "Title\n«:20C:»:SEME",
    "Title «<Document><»a>",
    "«<Text>»{1:F01</Text>",
    "<SOH>«{1:»F01<ETX>",
    '7;«"»{1:F01',
    'At 10:20:30 from <desk>, on a 5" disk',
)
# After an overlong message, whose rest must not be taken for many short ones.
_RESTART = pattern(SURE_START, "\n:20C::SEME//A\n«:16R:GENL»")
# The start of a JSON list or object. The time in brackets on a log's line is none.
_JSON = pattern(
    r'\A\ufeff?\s*+(?:(\[)\s*+[\[{"]|\{\s*+")', '«[\n  {»"id"', '«{"»id"', "[2026-03-05] Sent", "{1:F01"
)
_ITEMS = r"(?:\{[0-9A-Z]{3}:[^{}\r\n$\x00-\x03\x1a]{0,60}+\}){1,20}+"
# A whole message in its envelope, as nearly all of a batch are. They are spared the search for other ends.
_USUAL = pattern(
    rf"(?a)[{PADDING}]{{0,600}}+(\{{1:F01\w{{22}}\}}\{{2:\w{{16,47}}+\}}(?:\{{3:{_ITEMS}\}})?"
    rf"(\{{4:)([^}}]{{0,20000}}+)(?<=\n-)\}}(?:\{{5:{_ITEMS}\}})?+)(?!\s{{0,9}}+(?:\{{(?![1-4]:)|[}}:]))",
    "«${1:F01BANKGB2LAXXX0000000000}{2:I541CUSTCHZZXXXXN}{3:{108:A}}{4:\n:16R:GENL\n-}{5:{CHK:1}}»$",
    "{1:F01BANKGB2LAXXX0000000000}{2:I541CUSTCHZZXXXXN}{4:\n:16R:GENL\n-}{S:{COP:P}}",
)
_RUN = 50_000


def is_xml(text: str) -> bool:
    return text.lstrip("\ufeff \t\r\n").startswith("<")


def frames(chunks: Iterable[str], *, with_line_end: bool = False) -> Iterator[Frame]:
    """Every message in the text, and all else but padding and wrapping, in flat memory.

    With `with_line_end`, a message keeps the line end that follows it.
    """
    return iter(_Framer(chunks, with_line_end, 0))


class _Framer:
    def __init__(self, chunks: Iterable[str], with_line_end: bool, depth: int) -> None:
        self._window, self._with_line_end, self._depth = Window(chunks), with_line_end, depth
        self._starts = _START
        self._after_value = False
        """The last thing read was a cell, a string or a log's line."""
        self._has_values = False
        self._heading = ""

    def __iter__(self) -> Iterator[Frame]:
        window = self._window
        window.fill()
        opening = window.text[: limits.LONGEST_HEADERS]
        json, self._heading = _JSON.match(opening), LINE_END.split(opening.lstrip(), 1)[0]
        while window.position < len(window.text):
            if usual := self._usual_messages():
                self._starts, self._after_value = _START, False
                yield from usual
            else:
                yield from self._next()
            window.fill()
        if json and self._after_value and not window.text.rstrip(PADDING).endswith("]" if json[1] else "}"):
            yield Frame("the JSON is cut off", *window.place(window.position), "unreadable")

    def _usual_messages(self) -> list[Frame]:
        """Those that come next, but no more than stay in the processor's cache."""
        window = self._window
        text, position, last_start = (
            window.text,
            window.position,
            min(window.last_start, window.position + _RUN),
        )
        starts, texts = [], []
        while position <= last_start and (usual := _USUAL.match(text, position)):
            start, end = usual.span(1)
            if end - position >= limits.LONGEST_FIN or text.find("{", usual.end(2), usual.end(3)) >= 0:
                break
            position = self._past_line_end(end) if self._with_line_end else end
            starts.append(start)
            texts.append(text[start:position])
        if not starts:
            return []
        window.position = position
        return [
            Frame(each, line, column)
            for each, (line, column) in zip(texts, window.places(starts), strict=True)
        ]

    def _message(self, start: int, end: int) -> Frame:
        window = self._window
        end = window.position = self._past_line_end(end) if self._with_line_end else end
        return Frame(window.text[start:end], *window.place(start))

    def _past_line_end(self, end: int) -> int:
        line_end = LINE_END.match(self._window.text, end)
        return line_end.end() if line_end else end

    def _next(self) -> Iterator[Frame]:
        """What stands before the next start, and what starts there."""
        window = self._window
        text = window.text
        start, found, value = self._search(text, window.position)
        escaped = found and not value and has_escaped_line_ends(text, start)
        encoded = found and text[start].isalnum()
        is_value = bool(value) or escaped or encoded
        for frame in gap(window, start, after_value=self._after_value, before_value=is_value):
            self._after_value = False
            yield frame
        if not found or window.position != start:
            return
        self._after_value = is_value
        self._has_values |= is_value
        if value:
            yield from self._value(start + 1, value, closer='"')
        elif escaped:
            yield from self._line_of_log(start)
        elif encoded:
            yield self._base64(start)
        elif text[start] == '"':
            window.position = start + 1
            yield Frame("the file is cut off: this quote is not closed", *window.place(start), "unreadable")
        else:
            yield from self._unquoted(start)

    def _search(self, text: str, position: int) -> tuple[int, bool, Rewritten | None]:
        """Where the gap ends, whether something starts there, and its content if that is a cell or string."""
        reach, cursor = position + limits.LONGEST_GAP, position
        while found := self._starts.search(text, cursor, reach + limits.LONGEST_HEADERS):
            start = found.start()
            if start > reach:
                break
            if text[start] != '"':
                return start, True, None
            limit = start + limits.LONGEST_XML
            value = (
                lines_in_strings(text, start, limit)
                or json_string(text, start, limit)
                or csv_cell(text, start, limit)
            )
            if value and holds_message(value.text):
                return start, True, value
            opens_value = self._has_values or text.startswith(("{", ":"), start + 1)
            if opens_value and len(text) < limit and text.find('"', start + 1) < 0:
                return start, True, None
            cursor = start + (len(value.origin.text) + 2 if value else 1)
        return max(cursor, _last_break(text, position, reach)), False, None

    def _unquoted(self, start: int) -> Iterator[Frame]:
        window = self._window
        text = window.text
        if text[start] == "<" and (end := stray_comments_end(text, start, start + limits.LONGEST_XML)):
            window.position = end
            yield Frame(text[start:end], *window.place(start), "skipped")
        elif text[start] == "<" and is_wrapper(text, start):
            for frame in carried(window):
                yield from self._opened(frame) if frame.kind == "value" else [frame]
        else:
            end, whole = _message_end(text, start)
            self._starts = _START if whole else _RESTART
            yield self._message(start, end)

    def _line_of_log(self, start: int) -> Iterator[Frame]:
        window = self._window
        if line := rest_of_line(window.text, start, start + limits.LONGEST_XML):
            yield from (frame for frame in self._value(start, line) if frame.kind != "skipped")
        else:
            yield self._too_long(start, "a line with escaped line ends")

    def _base64(self, start: int) -> Frame:
        window = self._window
        end = window.position = base64_end(window.text, start, start + limits.LONGEST_XML)
        if end == start + limits.LONGEST_XML:
            return self._too_long(start, "a text in base64")
        if data := decoded(window.text[start:end]):
            return Frame("base64", *window.place(start), "encoded", data=data)
        return Frame(DAMAGED, *window.place(start), "unreadable")

    def _too_long(self, start: int, what: str) -> Frame:
        cause = f"{what} has more than {limits.LONGEST_XML:,} characters, so the rest of the file is not read"
        self._window.abandon()
        self._after_value = False
        return Frame(cause, *self._window.place(start), "unreadable")

    def _value(self, start: int, value: Rewritten, closer: str = "") -> Iterator[Frame]:
        self._window.position = start + len(value.origin.text) + len(closer)
        frame = Frame(value.text, *self._window.place(start), "value", value.origin)
        if closer:
            frame = with_stated_types(frame, self._window.text, start, self._heading)
        return self._opened(frame)

    def _opened(self, value: Frame) -> Iterator[Frame]:
        """The frames within a value, which is read like a file of its own, with their places in this text."""
        if self._depth >= limits.DEEPEST_TEXT:
            cause = f"this is wrapped more than {limits.DEEPEST_TEXT} levels deep"
            yield Frame(cause, value.line, value.column, "unreadable")
        elif data := message_in(value.text):
            yield from labelled_like(value, [Frame("base64", value.line, value.column, "encoded", data=data)])
        else:
            inner = _Framer([value.text], self._with_line_end, self._depth + 1)
            yield from labelled_like(value, within(value, inner))


def _last_break(text: str, position: int, reach: int) -> int:
    if reach >= len(text):
        return len(text)
    return text.rfind("\n", position, reach + 1) + 1 or reach


def _message_end(text: str, start: int) -> tuple[int, bool]:
    """Where the message ends, and whether that is within the limit of its syntax."""
    find_end, longest = (xml_end, limits.LONGEST_XML) if text[start] == "<" else (fin_end, limits.LONGEST_FIN)
    limit = start + longest + 1
    end = find_end(text, start, limit)
    if end is None:
        if limit <= len(text) and text[limit - limits.LONGEST_HEADERS : limit].strip(PADDING):
            return limit + text.startswith("\r\n", limit - 1), False
        end = start + len(text[start:limit].rstrip(PADDING.replace(" ", "")))
    return max(end, start + 1), end < limit
