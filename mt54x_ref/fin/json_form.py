"""A message as JSON, and back. The format is described in docs/cli.md."""

from collections.abc import Callable, Iterator
from itertools import zip_longest
from typing import Any

from mt54x_ref.base.english import either, quoted, suggestion
from mt54x_ref.base.errors import ConversionError
from mt54x_ref.fin.envelope import cut, header_type, with_newlines
from mt54x_ref.fin.field import Field, plain_parts, write_value
from mt54x_ref.fin.message import (
    Message,
    MessageReader,
    Sequence,
    blocks_around,
    line_ends_in,
    with_line_ends,
)
from mt54x_ref.fin.outline import MAX_DEPTH

FORMAT = 1
_LINE_ENDS = ("\r\n", "\n", "\r")
_KINDS = {int: "a whole number", str: "text", bool: "true or false", list: "a list", dict: "an object"}
_TEXT_OR_NULL = (str, type(None))
_PLACE = {"line": int, "path": str}
_KEYS: dict[str, dict[str, Any]] = {
    "message": {
        "format": int,
        "source": str,
        "index": int,
        "type": _TEXT_OR_NULL,
        "blocks": dict,
        "line_end": str,
        "final_line_end": bool,
        "text": list,
        "layout": dict,
    },
    "sequence": {"sequence": str, "children": list, "opener": str, "closer": _TEXT_OR_NULL, **_PLACE},
    "field": {"tag": str, "value": str, "parts": (dict, type(None)), **_PLACE},
    "layout": {"head": str, "tail": str, "line_ends": list},
}


def to_json(message: Message) -> dict[str, Any]:
    text = str(message)
    head, _, tail = cut(text)
    return with_envelope(text, head, tail, [node_of(child, content_of) for child in message.root.children])


def with_envelope(text: str, head: str, tail: str, nodes: list[dict[str, Any]]) -> dict[str, Any]:
    """The whole of a message, around the nodes of its block 4."""
    blocks, final, line_ends = blocks_around(head, tail), tail.endswith("\n"), line_ends_in(text)
    data = {
        "format": FORMAT,
        "type": header_type(head),
        "blocks": blocks,
        "line_end": line_ends[0] if line_ends else _LINE_ENDS[0],
        "final_line_end": final,
        "text": nodes,
    }
    # Only what the keys above would not give back.
    layout: dict[str, Any] = {} if (head, tail) == _around(blocks, final) else {"head": head, "tail": tail}
    if len(set(line_ends)) > 1:
        layout["line_ends"] = list(line_ends)
    return data | {"layout": layout} if layout else data


def content_of(field: Field) -> dict[str, Any]:
    return {"value": field.value, "parts": plain_parts(field.tag, field.value)}


def node_of(child: Field | Sequence, content: Callable[[Field], dict[str, Any]]) -> dict[str, Any]:
    if isinstance(child, Field):
        return {"tag": child.tag, **content(child), "line": child.line, "path": child.path}
    assert child.opener
    node: dict[str, Any] = {"sequence": child.name, "line": child.opener.line, "path": child.path}
    for key, bracket, tag in (("opener", child.opener, "16R"), ("closer", child.closer, "16S")):
        if str(bracket) != f":{tag}:{child.name}" or not plain_parts(tag, child.name):
            node[key] = bracket and str(bracket)
    return node | {"children": [node_of(inner, content) for inner in child.children]}


def _around(blocks: dict[str, str], final_line_end: bool) -> tuple[str, str]:
    """The usual head and tail for these blocks."""
    if not blocks:
        return "", "\n" * final_line_end
    head = "".join([f"{{{name}:{blocks[name]}}}" for name in "123" if name in blocks])
    tail = "".join([f"{{{name}:{blocks[name]}}}" for name in "5S" if name in blocks])
    return head + "{4:\n", "\n-}" + tail + "\n" * final_line_end


def from_json(data: Any) -> str:
    """The text of the message. A value that does not fit its field is refused, with its place in the JSON."""
    if isinstance(data, dict) and isinstance(data.get("format"), int) and data["format"] != FORMAT:
        raise ConversionError(f"this version reads message format {FORMAT}, not {data['format']}")
    _check_keys(data, "message", "the message", "format text")
    layout = data.get("layout", {})
    _check_keys(layout, "layout", "layout", "")
    blocks = data.get("blocks", {})
    if not all(isinstance(content, str) for content in blocks.values()):
        raise ConversionError("blocks: each block is a text")
    usual_head, usual_tail = _around(blocks, data.get("final_line_end", not blocks))
    fields = list(_fields(data["text"], "text", 0))
    text = with_newlines(layout.get("head", usual_head) + "\n".join(fields) + layout.get("tail", usual_tail))
    written = MessageReader({}).read(text)  # Only its fields and blocks are looked at.
    if written.blocks != blocks:
        cause = (
            "differ from those in layout; remove layout"
            if "head" in layout
            else "are 1, 2, 3, 5 and S, well formed"
        )
        raise ConversionError(f"blocks: the blocks {cause}")
    for wanted, found in zip_longest(fields, map(str, written.fields), fillvalue=""):
        if wanted != found:
            raise ConversionError(f"text: {quoted(wanted or found)} would not be read back as one field")
    if written.type and data.get("type") not in (None, written.type):
        raise ConversionError(f"type: block 2 says {written.type}, not {quoted(data['type'])}")
    line_ends = layout.get("line_ends") or [data.get("line_end", _LINE_ENDS[0])] * text.count("\n")
    if len(line_ends) != text.count("\n") or not all(end in _LINE_ENDS for end in line_ends):
        raise ConversionError(
            'line_end is "\\r\\n", "\\n" or "\\r", and layout.line_ends has one for each line'
        )
    return with_line_ends(text, tuple(line_ends))


def _fields(nodes: list[Any], place: str, depth: int) -> Iterator[str]:
    if depth > MAX_DEPTH:
        raise ConversionError(f"{place}: sequences nest more than {MAX_DEPTH} deep")
    for number, node in enumerate(nodes):
        here = f"{place}[{number}]"
        if isinstance(node, dict) and ("sequence" in node or "children" in node):
            _check_keys(node, "sequence", here, "sequence children")
            if "opener" not in node and not plain_parts("16R", node["sequence"]):
                raise ConversionError(f"{here}: {quoted(node['sequence'])} is no name of a sequence")
            yield node.get("opener", f":16R:{node['sequence']}")
            yield from _fields(node["children"], f"{here}.children", depth + 1)
            if closer := node.get("closer", f":16S:{node['sequence']}"):
                yield closer
            continue
        _check_keys(node, "field", here, "tag")
        try:
            yield str(Field(node["tag"], _value(node)))
        except ConversionError as error:
            raise ConversionError(f"{here}: {error}") from None


def _value(node: dict[str, Any]) -> str:
    tag, value, parts = node["tag"], node.get("value"), node.get("parts")
    for name, part in (parts or {}).items():
        if not isinstance(part, str) and not (
            isinstance(part, list) and all(isinstance(x, str) for x in part)
        ):
            raise ConversionError(
                f"the part {quoted(name)} must be text, or a list of lines; quote numbers too"
            )
    if value is None:
        if parts is None:
            raise ConversionError("a field needs its value, or its parts")
        return write_value(tag, parts)
    read = plain_parts(tag, value)
    # `"parts": null` is how `parse` marks a field that was malformed already, and is to stay as it was.
    if read is None and ("parts" not in node or parts is not None):
        if parts is not None:
            write_value(tag, parts)  # Names the part that does not fit, if it was changed too.
        raise ConversionError(f"{quoted(value)} does not fit the format of field {tag}")
    if parts is not None and parts != read and plain_parts(tag, write_value(tag, parts)) != read:
        raise ConversionError(
            f"the value and the parts of field {tag} differ; remove the one you did not change"
        )
    return str(value)


def _check_keys(table: Any, kind: str, place: str, needed: str) -> None:
    if not isinstance(table, dict):
        raise ConversionError(f"{place}: a {kind} is a JSON object")
    keys = _KEYS[kind]
    for key, value in table.items():
        if key not in keys:
            hint = suggestion(key, keys) or f" A {kind} has {either(keys, 'and')}."
            raise ConversionError(f"{place}: unknown key {quoted(key)}.{hint}")
        if not isinstance(value, keys[key]):
            wanted = _KINDS[keys[key][0] if isinstance(keys[key], tuple) else keys[key]]
            raise ConversionError(f"{place}: {key} must be {wanted}")
    for key in needed.split():
        if key not in table:
            raise ConversionError(f"{place}: the key '{key}' is missing")
