"""Writes the JSON of many messages. The tree of each structure is written once, with gaps for the values."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate, repeat
from operator import itemgetter
from sys import intern
from typing import Any

from mt54x_ref.base.memo import Memo
from mt54x_ref.fin.envelope import cut
from mt54x_ref.fin.field import Field, plain_parts, split_tag
from mt54x_ref.fin.field_memo import FieldMemo
from mt54x_ref.fin.json_form import content_of, node_of, with_envelope
from mt54x_ref.fin.message import MessageReader, mark_of
from mt54x_ref.fin.outline import Nesting

# These find only keys, since a quote within a text is escaped.
_GAP = re.compile(r'(?<="line": )([0-9]+)|(\n *)?"gap": ([0-9]+)')
_TEXT = '"text": []'
_on_lines = json.JSONEncoder(separators=("\n", ":")).encode

_Written = tuple[str, str, int]
"""Of a field: all that its place in the tree depends on, its value and parts as JSON, and its height."""


@dataclass(frozen=True, slots=True)
class _Form:
    text: str
    """With `%s` for each gap."""
    fillings: Callable[[tuple[Any, ...]], Any]
    """Picks them from the contents of all fields, followed by their lines."""
    margins: tuple[str, ...]
    """The line break and blanks before each field's content."""


class JsonWriter:
    """`write` gives what `json.dumps` makes of `to_json`."""

    def __init__(self, nesting: Nesting, indent: int | None) -> None:
        self._reader, self._indent = MessageReader(nesting), indent
        self._encode = json.JSONEncoder(indent=indent, check_circular=False).encode
        self._fields = FieldMemo(self._field, entries=60_000, weigh=lambda field: 200 + len(field[1]))
        self._forms: Memo[tuple[str, ...], _Form] = Memo(
            entries=100_000, weigh=lambda form: 2 * len(form.text)
        )
        self._gapped: dict[tuple[str, ...], str] = {}
        """JSON with `%s` for its values, by its keys, of which there are few sets."""

    def write(self, text: str, first_line: int, more: dict[str, Any]) -> str:
        """`more` are further keys with plain values, or other values for the message's own."""
        head, texts, tail = cut(text)
        envelope = self._envelope(with_envelope(text, head, tail, []) | more)
        if not texts:
            return envelope
        marks, contents, heights = zip(*map(self._fields.__getitem__, texts), strict=True)
        form = self._forms.get(marks) or self._forms.remember(marks, self._form(text))
        if self._indent:
            contents = tuple(map(str.replace, contents, repeat("\n"), form.margins))
        lines = accumulate(heights, initial=first_line + head.count("\n"))
        return envelope.replace(_TEXT, form.text % form.fillings((*contents, *lines)), 1)

    def _envelope(self, data: dict[str, Any]) -> str:
        if not self._indent or "layout" in data:
            return self._encode(data)
        # `json` indents in Python, which is several times as slow as filling gaps.
        blocks = data["blocks"]
        if (names := (*data, *blocks)) not in self._gapped:
            gaps = dict.fromkeys(data, "%s") | {"blocks": dict.fromkeys(blocks, "%s"), "text": []}
            self._gapped[names] = self._encode(gaps).replace('"%s"', "%s")
        values: list[Any] = []
        for name, value in data.items():
            values += blocks.values() if name == "blocks" else () if name == "text" else (value,)
        return self._gapped[names] % tuple(_on_lines(values)[1:-1].split("\n"))

    def _field(self, text: str) -> _Written:
        tag, value = text[1:4], text[5:]
        parts = plain_parts(tag, value) if text.startswith(f":{tag}::") else None
        if parts and "qualifier" in parts and "lines" not in parts:
            # Most of what is new in a message. It is well formed and on one line, so nothing needs an escape.
            names = tuple(parts)
            if names not in self._gapped:
                self._gapped[names] = self._members({"value": "%s", "parts": dict.fromkeys(names, "%s")})
            return intern(f"{tag} {parts['qualifier']}"), self._gapped[names] % (value, *parts.values()), 1
        field = Field(*split_tag(text))
        mark = text if field.tag[:2] == "16" else f"{field.tag} {mark_of(field.tag, field.value)[1]}"
        return mark, self._members(content_of(field)), text.count("\n") + 1

    def _members(self, data: dict[str, Any]) -> str:
        """Without the braces, and as if they stood at the margin."""
        members = self._encode(data)[1:-1].strip()
        return members.replace("\n" + " " * self._indent, "\n") if self._indent else members

    def _form(self, text: str) -> _Form:
        message = self._reader.read(text)
        positions = {field.line: at for at, field in enumerate(message.fields)}
        nodes = [node_of(child, lambda field: {"gap": field.line}) for child in message.root.children]
        fillings, margins = [], [""] * len(positions)

        def opened(gap: re.Match[str]) -> str:
            at, margin = positions[int(gap[1] or gap[3])], intern(gap[2] or "")
            fillings.append(at + len(positions) if gap[1] else at)
            margins[at] = margins[at] or margin
            return f"{margin}%s"

        written = _GAP.sub(opened, self._encode({"text": nodes})[1:-1].strip().replace("%", "%%"))
        return _Form(written, itemgetter(*fillings), tuple(margins))
