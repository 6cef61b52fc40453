"""`mt54x conformance`: run the pack on an adapter, and work with the results."""

import json
from collections import Counter
from pathlib import Path

import click

from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.printable import printable_lines
from mt54x_ref.base.resources import bundled
from mt54x_ref.pack.diff import changes
from mt54x_ref.pack.known import known_failures_text
from mt54x_ref.pack.results import Results, load_results
from mt54x_ref.pack.run import DEFAULT_TIMEOUT, INTERRUPTED, Settings
from mt54x_ref.pack.terminal import account_of

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_STARTERS = {"python": "adapter.py", "javascript": "adapter.mjs", "java": "Adapter.java"}


@click.group("conformance", invoke_without_command=True)
@click.option("--adapter", metavar="COMMAND", help="The adapter to test. Default: the reference.")
@click.option(
    "-o", "--output", type=click.Path(file_okay=False, path_type=Path), help="Where the reports go."
)
@click.option("--level", multiple=True, metavar="LEVEL", help="Test only this level.")
@click.option(
    "--profile",
    multiple=True,
    metavar="ID|FILE",
    help="Test only the cases of this profile; or run the cases derived from your own file.",
)
@click.option(
    "--guide",
    metavar="DIR",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Run the cases of the guide in this folder in place of the pack.",
)
@click.option("--rule", multiple=True, metavar="ID", help="Test only the cases of this rule.")
@click.option("--case", multiple=True, metavar="ID", help="Test only this case.")
@click.option("--known-failures", type=_FILE, help="A list of checks that are expected to fail.")
@click.option(
    "--timeout",
    type=click.FloatRange(0, min_open=True),
    metavar="SECONDS",
    default=DEFAULT_TIMEOUT,
    show_default=True,
    help="How long to wait for each reply.",
)
@click.option(
    "--cases",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Run the cases in this folder in place of the pack.",
)
@click.option("--strict", is_flag=True, help="Fail unless every declared level conforms in full.")
@click.pass_context
def command(
    context: click.Context,
    /,
    adapter: str | None,
    output: Path | None,
    known_failures: Path | None,
    timeout: float,
    cases: Path | None,
    strict: bool,
    guide: Path | None,
    **filters: tuple[str, ...],
) -> None:
    """Test an implementation against the conformance pack.

    Writes report.html, results.json, junit.xml and badge.svg. Each filter may be repeated, and may hold *.
    """
    if context.invoked_subcommand:
        return
    if output is None:
        raise click.UsageError("Missing option '-o': the folder for the reports.")
    from mt54x_ref.pack.launch import launch

    settings = Settings(
        output=output,
        adapter=adapter,
        filters={name: list(patterns) for name, patterns in filters.items()},
        known_failures=known_failures,
        timeout=timeout,
        cases=cases,
        strict=strict,
        guide=guide,
    )
    results = launch(settings, show_progress=True)
    click.echo(printable_lines(f"{account_of(results)}\nReport: {output / 'report.html'}"))
    if results.stopped == INTERRUPTED:
        raise KeyboardInterrupt
    if not results.total().tested and not results.stopped:
        raise Mt54xError("nothing was tested: the adapter supports none of the chosen cases")
    context.exit(0 if results.succeeded else 1)


@command.command()
@click.argument("old", type=_FILE)
@click.argument("new", type=_FILE)
@click.option("--format", "form", type=click.Choice(["text", "jsonl"]), default="text", show_default=True)
@click.pass_context
def diff(context: click.Context, old: Path, new: Path, form: str) -> None:
    """Compare two results.json files. Exits with 1 if a check got worse."""
    before, after = _with_cases(old), _with_cases(new)
    if before.pack_digest != after.pack_digest:
        click.echo("Note: the two runs used different packs.", err=True)
    found = changes(before, after)
    for change in found:
        if form == "jsonl":
            keys = ("case", "level", "old", "new", "kind")
            click.echo(json.dumps({key: getattr(change, key) for key in keys}))
        else:
            step = f"{change.old or 'absent'} -> {change.new or 'absent'}"
            click.echo(printable_lines(f"{change.kind:8}{change.case} [{change.level}]: {step}"))
    kinds = Counter(change.kind for change in found)
    counts = ", ".join(f"{count:,} {kind}" for kind, count in sorted(kinds.items()))
    click.echo(counts or "No outcome changed.", err=form == "jsonl")
    context.exit(1 if kinds["worse"] else 0)


@command.command()
@click.argument("results", type=_FILE)
@click.option("--by-cause", is_flag=True, help="An entry for each cause, in place of each case.")
def known(results: Path, by_cause: bool) -> None:
    """Print a known-failures list for the failures in a results.json."""
    run = _with_cases(results)
    if by_cause and not run.counts:
        raise Mt54xError(f"{results}: it holds no causes; run the pack again, or leave out --by-cause")
    click.echo(known_failures_text(run, by_cause=by_cause), nl=False)


@command.command()
@click.argument("language", type=click.Choice(list(_STARTERS)))
def starter(language: str) -> None:
    """Print an adapter to start from."""
    click.echo(bundled(f"conformance/adapters/{_STARTERS[language]}").read_text(encoding="utf-8"), nl=False)


def _with_cases(path: Path) -> Results:
    results = load_results(path)
    if not results.cases:
        raise Mt54xError(f"{path}: it holds no single cases; use the results.json that a run wrote")
    return results
