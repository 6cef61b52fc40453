"""`mt54x guide`: work on a guide of your own."""

from collections import Counter
from pathlib import Path

import click

from mt54x_ref.base.english import counted, either
from mt54x_ref.base.printable import printable
from mt54x_ref.cli import guide_new


@click.group("guide")
def command() -> None:
    """Start a guide of your own, and prove its rules."""


command.add_command(guide_new.command)


@command.command("check")
@click.argument("path", metavar="DIR|FILE", type=click.Path(exists=True, path_type=Path))
@click.pass_context
def check_command(context: click.Context, path: Path) -> None:
    """Prove that each rule of a guide, or of one profile, can both pass and fail.

    Exits with 1 if anything cannot, or could not be shown to.
    """
    from mt54x_ref.checking.check import check

    report = check(path)
    for text, kind in report.remarks.items():
        click.echo(printable(f"{text} [{kind}]"))
    if not report.is_proved:
        kinds = ", ".join(f"{count} [{kind}]" for kind, count in Counter(report.remarks.values()).items())
        click.echo(printable(f"{path} is not proved: {kinds}."))
        context.exit(1)
    rules = f"{counted(len(report.rules), 'rule')} in {counted(report.profiles, 'profile')}"
    facts = {
        f"{rules} can pass and fail": True,
        f"{counted(report.marks, 'mark')} can hold": report.marks,
        f"the results stated for {counted(report.stated_cases, 'case')} are right": report.stated_cases,
    }
    click.echo(printable(f"{path} is proved: {either((fact for fact in facts if facts[fact]), 'and')}."))
    unchecked = f", nor {counted(len(report.shown_only), 'row')} that no message can break" * bool(
        report.shown_only
    )
    click.echo(f"Not checked: whether the rules say what the guide says{unchecked}.")
