"""`mt54x guide`: work on a guide of your own."""

import click


@click.group("guide")
def command() -> None:
    """Start a guide of your own, and prove its rules."""
