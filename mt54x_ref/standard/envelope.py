"""Checks what stands around block 4."""

import re
from collections.abc import Iterator

from mt54x_ref.base.english import quoted
from mt54x_ref.fin.envelope import Block, blocks_in, fields_in, headers_start
from mt54x_ref.fin.formats import X_SET
from mt54x_ref.standard.identifiers import bic_doubt, is_country
from mt54x_ref.standard.problems import Fault

LONGEST_INPUT = 10_000
LONGEST_OUTPUT = 10_600

Piece = tuple[str, int, str]
"""A piece of a header: its name in plain words, its length, and its pattern."""

_ADDRESS = "[A-Z]{6}[A-Z0-9]{6}"
_TIME = "(?:[01][0-9]|2[0-3])[0-5][0-9]"
# A day of the calendar as YYMMDD: the 1st to the 28th, the 29th and 30th, the 31st, and a leap day.
_DATE = (
    "(?:[0-9]{2}(?:(?:0[1-9]|1[0-2])(?:0[1-9]|1[0-9]|2[0-8])|(?:0[13-9]|1[0-2])(?:29|30)|(?:0[13578]|1[02])31)"
    "|(?:[02468][048]|[13579][26])0229)"
)
_NUMBERS: list[Piece] = [
    ("a session number of 4 digits", 4, "[0-9]{4}"),
    ("a sequence number of 6 digits", 6, "[0-9]{6}"),
]
_TERMINAL: Piece = ("a 12-character address (BIC, terminal letter, branch)", 12, _ADDRESS)
_TYPE: Piece = ("a message type of 3 digits", 3, "[0-9]{3}")
_PRIORITY: Piece = ("the priority S, N or U", 1, "[SNU]?")
_BASIC = [("the application and service F01", 3, "F01"), _TERMINAL, *_NUMBERS]
_INPUT = [
    ("I for input or O for output", 1, "I"),
    _TYPE,
    _TERMINAL,
    _PRIORITY,
    ("the monitoring 1, 2 or 3, or the period 003 or 020", 4, "(?:(?<=[SNU])[123]?(?:[0-9]{3})?)?"),
]
_OUTPUT = [
    ("O for output", 1, "O"),
    _TYPE,
    ("an input time HHMM", 4, _TIME),
    ("a real input date YYMMDD", 6, _DATE),
    _TERMINAL,
    *_NUMBERS,
    ("a real output date YYMMDD", 6, _DATE),
    ("an output time HHMM", 4, _TIME),
    _PRIORITY,
]
_DELIVERY = {"U": "(?:[13](?:003)?|003)?", "N": "2?(?:020)?", "S": "[123]?(?:[0-9]{3})?"}
_USER_ITEMS = {
    "103": ("3 capital letters", "[A-Z]{3}"),
    "113": ("4 characters", X_SET + "{4}"),
    "108": ("up to 16 characters", X_SET + "{1,16}"),
    "119": ("up to 8 capital letters or digits", "[A-Z0-9]{1,8}"),
    "423": (
        "a time stamp YYMMDDHHMMSS, or that and 2 more digits",
        f"{_DATE}{_TIME}[0-5][0-9](?:[0-9]{{2}})?",
    ),
    "106": ("a message input reference of 28 characters", f"{_DATE}{_ADDRESS}[0-9]{{10}}"),
    "424": ("up to 16 characters", X_SET + "{1,16}"),
    "111": ("3 digits", "[0-9]{3}"),
    "121": ("a UETR of 36 characters", X_SET + "{36}"),
    "115": ("up to 32 characters", X_SET + "{1,32}"),
    "165": ("/, a code of 3, / and up to 34 characters", f"/[A-Z0-9]{{3}}/{X_SET}{{1,34}}"),
    **dict.fromkeys(
        ("433", "434"), ("/, 3 letters, / and up to 20 characters", f"/[A-Z]{{3}}(?:/{X_SET}{{0,20}})?")
    ),
}
_ITEMS = {"3": re.compile(r"\{([0-9]{3}):([^{}]+)\}"), "5": re.compile(r"\{([A-Z]{3}):?([^{}]*)\}")}


def _joined(pieces: list[Piece]) -> str:
    return "".join(pattern for _, _, pattern in pieces)


# The commonest envelopes, made of the same pieces as the full check, which they spare most messages.
_USUAL_HEAD = re.compile(
    rf"\{{1:{_joined(_BASIC)}\}}\{{2:(?:(?=.{{12}}X){_joined(_INPUT[:-1])}|{_joined(_OUTPUT)})\}}"
    rf"(?:\{{3:\{{108:{_USER_ITEMS['108'][1]}\}}\}})?\{{4:(\r?\n)(?=:)"
)
_USUAL_TRAILER = re.compile(r"(?:\{5:(?:\{[A-Z]{3}:[^{}\r\n]*+\})++\})?(?:\r?\n)?")
_NO_COLON_FOLLOWS = {line_end: re.compile(f"{line_end}(?!:)").split for line_end in ("\r\n", "\n")}
_EARLY_END = re.compile(r"\n-\}\s*+:[0-9]{2}[A-Za-z]?:")


def cut_usual(text: str) -> tuple[str, list[str], str] | None:
    """A quick `cut`, for a message whose envelope is usual and has no fault.

    It takes all line ends to be like the first, and a colon after one to start a tag. Where that is not so,
    some field comes out malformed, and the caller must use `cut`.
    """
    head = _USUAL_HEAD.match(text)
    # In such a head, the countries of the two addresses have fixed places.
    if not (head and is_country(text[10:12]) and is_country(text[40:42] if text[32] == "I" else text[50:52])):
        return None
    line_end, (head_end, start) = head[1], head.span(1)
    body, found, rest = text[start:].rpartition(line_end + "-}")
    if not found or (rest and not _USUAL_TRAILER.fullmatch(rest)):
        return None
    fields = fields_in(_NO_COLON_FOLLOWS[line_end](body), line_end)
    return text[:head_end] + "\n", fields, "\n-}" + rest.replace("\r", "")


def ends_early(tail: str) -> bool:
    """Whether fields follow the end of block 4."""
    return bool(_EARLY_END.match(tail))


def head_faults(head: str) -> Iterator[Fault]:
    start = headers_start(head)
    opening = head.find("{4:", start)
    headers = head[:opening] if opening >= 0 else head
    blocks = list(blocks_in(headers, start))
    faults = list(_blocks_faults(headers, start, blocks, ["1", "2", "3"]))
    yield from faults
    if any(fault.rule == "envelope.blocks" for fault in faults):  # It may be the block that seems missing.
        blocks = []
    names = {block.name for block in blocks}
    for name in ("1", "2") if blocks else ():
        if name not in names:
            message = f"Block {name} is missing. Give both blocks 1 and 2, or neither."
            yield Fault("envelope.blocks", message, blocks[0].start, blocks[0].end)
    if opening < 0 and blocks:
        yield Fault(
            "envelope.blocks", "Block 4 is missing. It opens with {4: after the headers.", start, len(head)
        )
    elif opening >= 0 and head[opening:] != "{4:\n":
        message = "Exactly one line break follows {4:, and then the first field."
        message += " Remove the blank." if head.startswith("{4: ", opening) else ""
        yield Fault("envelope.text-start", message, opening, opening + 3)


def tail_faults(tail: str, braced: bool) -> Iterator[Fault]:
    """`braced` says that block 4 was opened with a brace, and so has to be closed."""
    if ends_early(tail):
        message = "This -} ends block 4, but more fields follow, which were not checked. Remove it."
        yield Fault("envelope.text-end", message, 1, 3)
        return
    ending = re.match(r"\s*-?\}?", tail)
    assert ending
    if braced and not tail.startswith("\n-}"):
        if tail.strip():
            message = "Block 4 must end with -} at the start of a line of its own."
        else:
            message = "The message is cut off: block 4 does not end with -}."
        yield Fault(
            "envelope.text-end",
            message,
            len(ending[0]) - len(ending[0].lstrip("\n")) if tail.strip() else 0,
            ending.end(),
        )
    yield from _blocks_faults(tail, ending.end(), list(blocks_in(tail, ending.end())), ["5", "S"])


def _blocks_faults(text: str, position: int, blocks: list[Block], order: list[str]) -> Iterator[Fault]:
    expected = order
    for block in blocks:
        yield from _stray_text(text, position, block.start)
        position = block.end
        if block.name not in expected:
            message = (
                f"Block {quoted(block.name)} does not belong here. The order is 1, 2, 3, 4, 5, S, each once."
            )
            yield Fault("envelope.blocks", message, block.start, block.end)
            if block.name == "1":
                return  # A second message, whose other blocks are no faults of their own.
            continue
        expected = order[order.index(block.name) + 1 :]
        if not block.closed:
            yield Fault(
                "envelope.blocks", f"Block {block.name} is not closed with }}.", block.start, block.end
            )
        else:
            yield from _content_faults(block)
    yield from _stray_text(text, position, len(text))


def _stray_text(text: str, start: int, end: int) -> Iterator[Fault]:
    if stray := text[start:end].strip("\ufeff \t\n"):
        start = text.index(stray, start)
        yield Fault("envelope.blocks", f"The text {quoted(stray)} is in no block.", start, start + len(stray))


def _content_faults(block: Block) -> Iterator[Fault]:
    if block.name == "1":
        yield from list(_header_faults("envelope.basic-header", block, _BASIC)) or _country_faults(block, 3)
    elif block.name == "2":
        faults = _header_faults(
            "envelope.application-header", block, _OUTPUT if block.content[:1] == "O" else _INPUT
        )
        countries = _country_faults(block, 14 if block.content[:1] == "O" else 4)
        yield from list(faults) or (*countries, *_terminal_faults(block), *_delivery_faults(block))
    elif block.name != "S":
        yield from _item_faults(block)


def _header_faults(rule: str, block: Block, pieces: list[Piece]) -> Iterator[Fault]:
    text, offset, position = block.content, block.start + 3, 0
    for words, length, pattern in pieces:
        found = re.compile(pattern).match(text, position)
        if not found or (not found[0] and position < len(text)):
            shown = text[position : position + length]
            message = (
                f"Block {block.name} needs {words} here, but {f'has {quoted(shown)}' if shown else 'ends'}."
            )
            yield Fault(rule, message, offset + position, offset + position + len(shown))
            return
        position = found.end()
    if position < len(text):
        message = f"Block {block.name} should end before {quoted(text[position:])}."
        yield Fault(rule, message, offset + position, offset + len(text))


def _country_faults(block: Block, address: int) -> Iterator[Fault]:
    if doubt := bic_doubt(block.content[address : address + 8]):
        start = block.start + 3 + address
        yield Fault(*doubt, start, start + 8)


def _terminal_faults(block: Block) -> Iterator[Fault]:
    address = block.content[4:16]
    if block.content[0] == "I" and address[8] != "X":
        message = (
            f"The ninth character of the receiver's address must be X, not {address[8]}. "
            f"Write {address[:8]}X{address[9:]}."
        )
        yield Fault("envelope.receiver-terminal", message, block.start + 15, block.start + 16)


def _delivery_faults(block: Block) -> Iterator[Fault]:
    priority, options = block.content[16:17], block.content[17:]
    if block.content[0] == "I" and priority and not re.fullmatch(_DELIVERY[priority], options):
        wanted = (
            "monitoring 1 or 3 and the period 003" if priority == "U" else "monitoring 2 and the period 020"
        )
        message = f"The priority {priority} takes {wanted}, not {quoted(options)}."
        yield Fault("envelope.delivery-options", message, block.start + 20, block.end - 1)


def _item_faults(block: Block) -> Iterator[Fault]:
    rule = "envelope.user-header" if block.name == "3" else "envelope.trailer"
    text, offset, position = block.content, block.start + 3, 0
    seen = set()
    while item := _ITEMS[block.name].match(text, position):
        tag, value = item.groups()
        span = offset + item.start(), offset + item.end()
        if tag in _USER_ITEMS and tag in seen:
            yield Fault(rule, f"The item {tag} occurs again, but may occur only once.", *span)
        elif tag in _USER_ITEMS and not re.fullmatch(_USER_ITEMS[tag][1], value):
            yield Fault(rule, f"The item {tag} must be {_USER_ITEMS[tag][0]}, not {quoted(value)}.", *span)
        seen.add(tag)
        position = item.end()
    # Interfaces write an empty block 5.
    if position < len(text) or (block.name == "3" and not text):
        example = "{108:REFERENCE}" if block.name == "3" else "{CHK:0123456789AB}"
        message = f"Block {block.name} holds items like {example}, not {quoted(text[position:])}."
        yield Fault(rule, message, offset + position, offset + len(text))


def length_fault(head: str, fields: list[str], tail: str) -> Fault | None:
    """The length as sent: with CR LF for each line break, and without what only the local interface adds."""
    headers = head[headers_start(head) :].replace("\n", "").strip()
    trailers = tail.partition("{S:")[0].replace("\n", "").strip()
    length = len(headers) + sum(len(field) + field.count("\n") + 2 for field in fields) + 2 + len(trailers)
    limit = LONGEST_OUTPUT if "{2:O" in head else LONGEST_INPUT
    if length <= limit:
        return None
    message = (
        f"The message has {length:,} characters, counting each line break as two, but may have {limit:,}."
    )
    return Fault("envelope.length", message, 0, len(head.partition("\n")[0]))
