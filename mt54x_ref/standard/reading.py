"""Reads an MT message into its tree, with the standard's nesting to go by where the text is broken."""

from functools import cache

from mt54x_ref.fin.message import Message, MessageReader
from mt54x_ref.standard.tables import nesting


def read_message(text: str, first_line: int = 1) -> Message:
    return _reader().read(text, first_line)


@cache
def _reader() -> MessageReader:
    return MessageReader(nesting())
