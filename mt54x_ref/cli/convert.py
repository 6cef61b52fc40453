"""`mt54x convert`: messages in the other syntax."""

import re
from collections.abc import Callable, Iterable
from itertools import chain, islice
from pathlib import Path, PurePath

import click

from mt54x_ref.base.atomic_files import write_atomically
from mt54x_ref.base.english import counted, quoted
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.cli.inputs import Input, Inputs, refusal_of
from mt54x_ref.cli.options import files_argument, release_option, type_option
from mt54x_ref.cli.output import note, write_message
from mt54x_ref.cli.progress import with_progress
from mt54x_ref.fin.formats import BIC
from mt54x_ref.settlement.conversion import Conversion, convert
from mt54x_ref.standard.kinds import Syntax


def _bic(_context: click.Context, _option: click.Parameter, value: str | None) -> str | None:
    if value is not None and not re.fullmatch(BIC, value):
        raise click.BadParameter(f"{quoted(value)} is no BIC of 8 or 11 characters")
    return value


@click.command("convert")
@files_argument
@click.option("--to", required=True, type=click.Choice(["sese", "mt"]), help="The syntax to write.")
@type_option
@release_option
@click.option(
    "--sese-version",
    type=click.Choice(range(7, 15)),
    help="The version to write. Default: 11 of sese.023 and .025, 12 of sese.024, 7 of sese.020 and .027.",
)
@click.option("--strict", is_flag=True, help="Refuse if anything would be dropped, shortened or invented.")
@click.option(
    "--drop-optional",
    is_flag=True,
    help="Drop an optional reference or account that does not fit, and say so.",
)
@click.option("--header", is_flag=True, help="Give XML a business application header, head.001.")
@click.option("--sender", metavar="BIC", callback=_bic, help="For an MT's envelope, or for the header.")
@click.option("--receiver", metavar="BIC", callback=_bic, help="For an MT's envelope, or for the header.")
@click.option(
    "-o",
    "--output",
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    help="Write a file for each message into this folder, which must be new or empty.",
)
def command(
    files: tuple[str, ...],
    to: Syntax,
    type: str | None,
    release: int | None,
    sese_version: int | None,
    strict: bool,
    drop_optional: bool,
    header: bool,
    sender: str | None,
    receiver: str | None,
    output: Path | None,
) -> None:
    """Convert between MT540-548 and sese.020, .023, .024, .025 or .027.

    The messages go to standard output. Every field that is dropped, shortened or invented is named on
    standard error. Exit status 1 means that a message was refused.
    """
    if to == "sese" and (sender or receiver) and not header:
        raise click.UsageError("--sender and --receiver go with --to mt, or with --header")
    if to == "mt" and header:
        raise click.UsageError(
            "--header goes with --to sese; an MT gets its envelope from --sender and --receiver"
        )

    def converted(message: Input) -> Conversion:
        return convert(
            message.text,
            to,
            type=type,
            release=release,
            version=sese_version,
            strict=strict,
            sender=sender,
            receiver=receiver,
            header=header,
            drop_optional=drop_optional,
            first_line=message.line,
        )

    inputs = Inputs(files)
    messages = iter(inputs)
    first = list(islice(messages, 2))
    if output or len(first) > 1 or len(inputs.files) > 1:
        if output and first:
            _require_empty(output)
        refused = _convert_all(chain(first, messages), converted, output)
        raise click.exceptions.Exit(2 if inputs.unreadable else int(refused > 0))
    if inputs.unreadable:  # The cause has been said.
        raise click.exceptions.Exit(2)
    message = first[0].by_its_lines()
    with refusal_of(message):
        result = converted(message)
    for loss in result.losses:
        note(f"{message.source}: {loss}")
    if remark := _on_envelope(result):
        note(remark)
    write_message(result.text)


def _on_envelope(result: Conversion) -> str:
    is_bare = result.text.startswith(":")
    return f"this is block 4 of an MT{result.type}; give --sender and --receiver for an envelope" * is_bare


def _require_empty(folder: Path) -> None:
    """A file of an earlier run would pass for the result of a message that is refused in this one."""
    folder.mkdir(parents=True, exist_ok=True)
    if any(folder.iterdir()):
        raise Mt54xError(f"{folder}: the folder is not empty; choose a new one")


def _convert_all(
    messages: Iterable[Input], converted: Callable[[Input], Conversion], folder: Path | None
) -> int:
    """Gives the number of messages that were refused."""
    count = refused = inexact = 0
    for count, given in enumerate(with_progress(messages, prints=not folder), 1):
        message = given.by_its_lines()
        place = f"{message.source}:{message.line}: message {message.number}"
        try:
            result = converted(message)
        except Mt54xError as error:  # Such as a version that the type of this one message lacks.
            refused += 1
            note(f"error: {place}: {error}")
            continue
        inexact += bool(result.losses)
        for remark in filter(None, (*result.losses, _on_envelope(result))):
            note(f"{place}: {remark}")
        if folder:
            write_atomically(folder / _file_name(count, given, result), result.text)
        else:
            write_message(result.text if result.text.endswith("\n") else result.text + "\r\n")
    with_losses = f" ({inexact:,} with losses)" if inexact else ""
    note(f"{counted(count, 'message')}: {count - refused:,} converted{with_losses}, {refused:,} refused")
    return refused


def _file_name(count: int, message: Input, result: Conversion) -> str:
    """The type is in it, since block 4 alone does not tell it."""
    origin = re.sub(r"[^\w-]+", "_", PurePath(message.source).stem).strip("_")[:50]
    kind = f"{result.type}.xml" if result.text.startswith("<") else f"mt{result.type}.fin"
    return f"{count:06}-{origin}-{message.number}.{kind}"
