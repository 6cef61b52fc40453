"""`mt54x build`."""

import json
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from mt54x_ref.base.encodings import edited_text
from mt54x_ref.base.errors import ConversionError, Mt54xError
from mt54x_ref.cli.inputs import read_chunks
from mt54x_ref.cli.options import set_option
from mt54x_ref.cli.output import note, output_to, write_message
from mt54x_ref.fin.json_form import from_json
from mt54x_ref.inputs.streams import peeked

_START = re.compile(r"\S")
_TABLE_ENDINGS = (".csv", ".tsv", ".xlsx")


@click.command("build")
@click.argument("file")
@click.option(
    "--profile", metavar="ID|FILE", help="The route, which supplies its fixed values and its rules."
)
@click.option(
    "--syntax", type=click.Choice(["mt", "sese"]), help="Default: that of the type, or the profile."
)
@set_option("A value for each row that has none in this column. Repeat it.")
@click.option(
    "--date-order", type=click.Choice(["dmy", "mdy", "ymd"]), help="Settles a date like 03/04/2026."
)
@click.option("--decimal-mark", type=click.Choice(["point", "comma"]), help="Settles a number like 1,000.")
@click.option(
    "--ignore", metavar="COLUMN", multiple=True, help="Leave out a column, by name or letter. Repeat it."
)
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook in which several hold a table.")
@click.option("--encoding", metavar="NAME", help="For CSV that is neither Unicode nor Windows-1252.")
@click.option("--keep-going", is_flag=True, help="Write the good rows' messages even if some rows are bad.")
@click.option(
    "-o", "--output", type=click.Path(dir_okay=False, path_type=Path), help="Write the messages here."
)
def command(file: str, output: Path | None, **for_tables: Any) -> None:
    """Make messages from a table of trades (CSV or xlsx), or from the JSON of `mt54x parse`.

    Each row becomes a checked message; `mt54x template --format csv` prints the columns. A value that is
    ambiguous or does not fit is refused, never guessed or cut. Then nothing is written, and the status is 1.
    """
    start, chunks = peeked(read_chunks(file), 4096)
    is_json, failed = _is_json(file, start), False
    if is_json and (given := [name for name, value in for_tables.items() if value]):
        flag = "set" if given[0] == "values" else given[0].replace("_", "-")
        raise click.UsageError(f"--{flag} is for a table, but {file} is JSON or empty")
    with output_to(output, [file, for_tables["profile"] or ""]) as out:
        if is_json:
            write_message(_from_json(file, edited_text(b"".join(chunks))), out)
        else:
            from mt54x_ref.cli.build_table import write_table  # Spares JSON the builder's tables.

            failed = write_table(file, chunks, out, **for_tables)
    sys.exit(int(failed))


def _is_json(file: str, start: bytes) -> bool:
    """By its content. The name decides only where a table's title could start as JSON does."""
    text = edited_text(start).lstrip()
    if file.lower().endswith(_TABLE_ENDINGS):
        return bool(re.match(r'[\[\s]*\{\s*"', text))
    return file.lower().endswith((".json", ".jsonl")) or text[:1] in "{["


def _from_json(file: str, text: str) -> str:
    messages = []
    for number, data in enumerate(_objects(file, text), 1):
        try:
            messages.append(from_json(data))
        except ConversionError as error:
            note(f"error: {file}: message {number}: {error}")
            sys.exit(1)
    if not messages:
        raise Mt54xError(f"{file}: there is no JSON in it, and no table")
    separated = [text if text.endswith(("\n", "\r")) else text + "\r\n" for text in messages[:-1]]
    return "".join([*separated, messages[-1]])


def _objects(file: str, text: str) -> Iterator[Any]:
    """The JSON objects in the file: one after another, or in a list."""
    position = 0
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats)
    while start := _START.search(text, position):
        try:
            data, position = decoder.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            raise Mt54xError(f"{file}:{error.lineno}:{error.colno}: not valid JSON: {error.msg}") from None
        except KeyError as error:
            line = text.count("\n", 0, start.start()) + 1
            raise Mt54xError(f"{file}:{line}: an object in this JSON has the key {error} twice") from None
        except (RecursionError, ValueError):
            raise Mt54xError(f"{file}: the JSON is nested too deeply, or has too long a number") from None
        yield from data if isinstance(data, list) else [data]


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON readers keep the last of two equal keys, which would lose a field without a word."""
    table = dict(pairs)
    if len(table) < len(pairs):
        raise KeyError(Counter(key for key, _ in pairs).most_common(1)[0][0][:40])
    return table
