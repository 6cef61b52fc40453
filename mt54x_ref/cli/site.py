"""`mt54x site`: build the documentation site."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from mt54x_ref.cli.output import note
from mt54x_ref.markets.own_guides import open_guide
from mt54x_ref.markets.profile_files import load_profile

if TYPE_CHECKING:
    from mt54x_ref.site.catalog import Catalog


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
    from mt54x_ref.site.build import build_site

    catalog = _catalog_of(guide, files)
    note("building the site, which takes a minute or two")
    build_site(output, catalog, report=not no_report)
    note(f"the site is in {output}. To read it, run `python -m http.server --bind 127.0.0.1` in that folder.")


def _catalog_of(folder: Path | None, files: tuple[str, ...]) -> "Catalog":
    from mt54x_ref.checking.check import refuse_mistakes
    from mt54x_ref.site.catalog import load_catalog
    from mt54x_ref.site.publisher_catalog import publisher_catalog

    if not folder:
        return load_catalog([load_profile(file) for file in files])
    guide = open_guide(folder)
    refuse_mistakes(guide)
    return publisher_catalog(guide)
