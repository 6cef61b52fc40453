"""`mt54x guide`: work on a guide of your own."""

import click

from mt54x_ref.cli import guide_new


@click.group("guide")
def command() -> None:
    """Start a guide of your own, and prove its rules."""


command.add_command(guide_new.command)
