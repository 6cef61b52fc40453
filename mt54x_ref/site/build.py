"""Builds the site with MkDocs, from a checkout or from an installed copy."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mkdocs.commands.build import build
from mkdocs.config import load_config
from mkdocs.exceptions import MkDocsException

from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.resources import bundled
from mt54x_ref.site.catalog import Catalog
from mt54x_ref.site.publish import publishing

# mkdocs.yml names the hook by its place in a checkout.
HOOKS = [str(Path(__file__).with_name("hook.py"))]


def build_site(folder: Path, catalog: Catalog | None = None, *, report: bool = True) -> None:
    """The build is strict: any warning fails it, and leaves the folder as it was."""
    if folder.resolve().is_relative_to(bundled("docs").resolve()):
        raise Mt54xError(f"{folder} is among the site's own sources; choose another folder")
    os.environ.setdefault("NO_MKDOCS_2_WARNING", "1")
    with _warnings_shown(), publishing(folder) as staged:
        try:
            config = load_config(
                str(bundled("mkdocs.yml")),
                site_dir=str(staged.resolve()),
                hooks=HOOKS,
                extra={"generator": False, "catalog": catalog, "report": report},
            )
            config.plugins.on_startup(command="build", dirty=False)
            try:
                build(config)
            finally:
                config.plugins.on_shutdown()
        except MkDocsException as error:
            raise Mt54xError(f"the site was not built: {error}") from None


@contextmanager
def _warnings_shown() -> Iterator[None]:
    """A strict build only counts them."""
    log, handler = logging.getLogger("mkdocs"), logging.StreamHandler()
    handler.setLevel(logging.WARNING)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
