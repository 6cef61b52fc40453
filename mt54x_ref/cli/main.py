"""The entry point. Each command is loaded only when it is asked for, which keeps the start quick."""

import atexit
import gc
import io
import os
import signal
import sys
import warnings
from contextlib import suppress
from importlib import import_module
from typing import Any, TextIO

import click

from mt54x_ref.base.errors import Mt54xError, ProfileWarning
from mt54x_ref.base.printable import printable_lines
from mt54x_ref.cli.output import note

COMMANDS = (
    "validate",
    "explain",
    "parse",
    "build",
    "profiles",
    "template",
    "convert",
    "channels",
    "match",
    "confirm",
    "reconcile",
    "guide",
    "conformance",
    "site",
)
# What a shell reports for a command ended by these signals.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"mt54x_ref.cli.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> None:
        try:
            try:
                with warnings.catch_warnings():
                    _show_profile_warnings()
                    super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except BrokenPipeError:
            _discard_output(sys.stdout, sys.stderr)
            ctx.exit(_PIPE_CLOSED)
        except KeyboardInterrupt:
            note("interrupted")
            ctx.exit(_INTERRUPTED)
        except Mt54xError as error:
            note(f"error: {error}")
            ctx.exit(2)
        except OSError as error:
            note(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
            _discard_output(sys.stdout)
            ctx.exit(2)
        except click.UsageError as error:
            text = error.format_message()  # It may quote a file's name as it is.
            if printable_lines(text) == text:
                raise
            raise click.UsageError(printable_lines(text), error.ctx) from None


def _show_profile_warnings() -> None:
    """As notes, and each once."""
    usual, shown = warnings.showwarning, set()

    def show(message: Warning | str, category: type[Warning], *rest: Any, **named: Any) -> None:
        if category is not ProfileWarning:
            usual(message, category, *rest, **named)
        elif str(message) not in shown:
            shown.add(str(message))
            note(f"warning: {message}")

    warnings.simplefilter("always", ProfileWarning)
    warnings.showwarning = show


def _discard_output(*streams: TextIO) -> None:
    """Or Python would complain again, when it flushes at exit."""
    with suppress(OSError):
        for descriptor in [stream.fileno() for stream in streams]:
            os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.version_option(package_name="mt54x-ref", prog_name="mt54x")
def mt54x() -> None:
    """Check, read and convert SWIFT MT540-548 and ISO 20022 sese settlement messages.

    A FILE of - is standard input. Exit status: 0 if all passed; 1 if something is invalid, rejected or
    failed; 2 for wrong usage, unreadable input, or if nothing could be checked.
    """


def main() -> None:
    # Modules and caches are many objects with hardly any cycles, so frequent collections gain nothing.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # The caller has closed it.
            setattr(sys, name, open(os.devnull, mode))  # noqa: PTH123, SIM115
    # An exception, unlike the default, removes unfinished files and ends the workers.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    # Results are the same bytes everywhere, and a message's own line ends pass through untranslated.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    mt54x(prog_name="mt54x")
