"""`mt54x site`: build the documentation site."""

from pathlib import Path

import click

from mt54x_ref.cli.output import note
from mt54x_ref.markets.own_guides import open_guide
from mt54x_ref.markets.profile_files import load_profile


@click.command("site")
@click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder for the site. Only files of an earlier build are replaced.",
)
@click.option(
    "--profile", "files", multiple=True, metavar="FILE", help="Add your own profile. May be repeated."
)
@click.option(
    "--guide",
    metavar="DIR",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Build the site of the guide in this folder: its routes and the standard, and no other guide.",
)
@click.option(
    "--no-report", is_flag=True, help="Do not run the conformance pack: a quicker build, for drafts."
)
def command(output: Path, files: tuple[str, ...], guide: Path | None, no_report: bool) -> None:
    """Build the documentation site, with the conformance report at conformance/report.html."""
    if guide and files:
        raise click.UsageError("--guide takes no --profile; put the profile in the guide's folder")
    own = open_guide(guide) if guide else [load_profile(file) for file in files]
    from mt54x_ref.site.build import build_site
    from mt54x_ref.site.catalog import load_catalog
    from mt54x_ref.site.publisher_catalog import publisher_catalog

    catalog = load_catalog(own) if isinstance(own, list) else publisher_catalog(own, ())
    note("building the site, which takes a minute or two")
    build_site(output, catalog, report=not no_report)
    note(f"the site is in {output}. To read it, run `python -m http.server --bind 127.0.0.1` in that folder.")
