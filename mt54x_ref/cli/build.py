"""`mt54x build`."""

import json
import re
import sys
from collections.abc import Iterator
from typing import Any

import click

from mt54x_ref.cli.inputs import read_text
from mt54x_ref.cli.output import note, write_message
from mt54x_ref.errors import ConversionError, Mt54xError
from mt54x_ref.fin.json_form import from_json

_START = re.compile(r"\S")


@click.command("build")
@click.argument("file")
def command(file: str) -> None:
    """Turn the JSON of `mt54x parse` back into messages.

    A value that does not fit its field is refused, never cut; nothing is printed then.
    """
    messages = []
    for number, data in enumerate(_objects(file), 1):
        try:
            messages.append(from_json(data))
        except ConversionError as error:
            note(f"error: {file}: message {number}: {error}")
            sys.exit(1)
    if not messages:
        raise Mt54xError(f"{file}: there is no JSON in it")
    separated = [text if text.endswith(("\n", "\r")) else text + "\r\n" for text in messages[:-1]]
    write_message("".join([*separated, messages[-1]]))


def _objects(file: str) -> Iterator[Any]:
    """The JSON objects in the file: one after another, or in a list."""
    text, position = read_text(file), 0
    while start := _START.search(text, position):
        try:
            data, position = json.JSONDecoder().raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            raise Mt54xError(f"{file}:{error.lineno}:{error.colno}: not valid JSON: {error.msg}") from None
        except (RecursionError, ValueError):
            raise Mt54xError(f"{file}: the JSON is nested too deeply, or has too long a number") from None
        yield from data if isinstance(data, list) else [data]
