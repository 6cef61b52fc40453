"""What the text between two messages is: part of their wrapper, a format that is not read, or neither."""

from collections.abc import Iterator

from mt54x_ref.base.explained_patterns import pattern
from mt54x_ref.fin.message import LINE_END
from mt54x_ref.inputs.frame import Frame
from mt54x_ref.inputs.other_formats import encoded_mail, print_layout
from mt54x_ref.inputs.signs import PADDING
from mt54x_ref.inputs.traces import trace_in
from mt54x_ref.inputs.window import Window

# Lines of JSON that is laid out with a key on each line. A whole record on one line is not among them.
_JSON_LAYOUT = pattern(
    r'\A(?:[\s\[\]{},]*+(?:(?<!\{)"[^"\r\n]*+"\s*+(?::[^\r\n]*+|,)|(?<= )[-0-9"tfn][^\r\n]*+|\Z))++\Z',
    '«  },\n  {\n    "id": 2,\n»',
    '{"id": 2, "fin": "lost"}\n',
    "id,message\n",
)
# The end tag of a message, with nothing before it.
_STRAY_END = pattern(
    r"\A\s*+(</(?:[\w.-]++:)?(?:Document|Scties\w++)\s*+>)",
    "«\n</d:Document>» Title",
    "</Log>",
    "Title </Document>",
)


def gap(window: Window, end: int, *, after_value: bool, before_value: bool) -> Iterator[Frame]:
    """Moves the window on to `end`.

    The rest of a line that holds a value belongs to the wrapper: other cells, or the time in a log.
    """
    text, start = window.text, window.position
    window.position = end
    passed = text[start:end]
    if (trace := trace_in(passed)) and not (encoded_mail(passed) or print_layout(passed)):
        yield Frame(trace[1], *window.place(start + trace[0]), "unreadable")
        return
    if after_value:
        line_end = LINE_END.search(text, start, end)
        start = line_end.end() if line_end else end
    if before_value:
        end = max(start, text.rfind("\n", start, end) + 1, text.rfind("\r", start, end) + 1)
    between = text[start:end]
    if not between.strip(PADDING + ">") or ((after_value or before_value) and _JSON_LAYOUT.match(between)):
        return
    if stray := _STRAY_END.match(between):
        cause = "this end tag closes nothing, so the XML before it is not well-formed"
        yield Frame(cause, *window.place(start + stray.start(1)), "unreadable")
        return
    mail = encoded_mail(between)
    if found := mail or print_layout(between):
        yield Frame(found[1], *window.place(start + found[0]), "unreadable")
        if mail:  # Its soft line breaks and escapes would be reported as faults of the messages.
            window.abandon()
        return
    yield Frame(between.strip(PADDING), *window.place(end - len(between.lstrip(PADDING))), "skipped")
