"""The one place where the generated site meets MkDocs."""

import re
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.plugins import event_priority
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page

from mt54x_ref.pack.results import load_published
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import load_catalog
from mt54x_ref.site.contents import site_files
from mt54x_ref.site.inserts import with_inserts
from mt54x_ref.site.markup import BULK_END, BULK_START, html
from mt54x_ref.site.moved_anchors import with_moved_anchors
from mt54x_ref.site.navigation import with_generated_pages
from mt54x_ref.site.pages.matrix import MATRIX_MARK, matrix_table
from mt54x_ref.site.playground import playground_files
from mt54x_ref.site.publisher import for_publisher, keeps, layout
from mt54x_ref.site.reference_run import NO_REPORT, Report

_BULK = re.compile(f"{BULK_START}.*?{BULK_END}")
_STAND_IN = "<!--bulk follows-->"
_build: dict[str, Any] = {}


def on_startup(command: str, dirty: bool) -> None:
    _build["serving"] = command == "serve"


def on_config(config: MkDocsConfig) -> None:
    catalog = _build["catalog"] = config.extra.get("catalog") or load_catalog()
    if catalog.publisher:
        source = catalog.publisher.source
        # The theme takes these as HTML.
        config.site_name, config.site_description = html(source.publisher), html(source.cite())
        config.copyright = html(f"{source.cite()}. Made with mt54x-ref, which is not Swift's validator.")
        config.nav = layout()["nav"]
    config.nav = with_generated_pages(config.nav, catalog)


def on_files(files: Files, config: MkDocsConfig) -> None:
    # The server builds again at each edit, which must stay quick.
    wanted = config.extra.get("report", not _build.get("serving"))
    catalog = _build["catalog"]
    guide = catalog.publisher
    _build["report"] = Report(guide and guide.folder.path) if wanted else None
    generated = {
        addresses.REPORT: NO_REPORT,
        **({} if guide else {addresses.SAMPLE_REPORT: NO_REPORT}),
        **playground_files(catalog.own, alone=bool(guide)),
        **site_files(catalog),
    }
    for file in list(files) if guide else ():
        if file.src_uri in generated or not keeps(file.src_uri):
            files.remove(file)
    for path, content in generated.items():
        data = content if path.endswith(".md") or isinstance(content, bytes) else content.encode()
        files.append(File.generated(config, path, content=data, inclusion=InclusionLevel.NOT_IN_NAV))


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    """Sets the bulk aside: it is HTML already, and most of the site's text."""
    if _build["catalog"].publisher and not page.file.generated_by:
        markdown = for_publisher(markdown, page.file.src_uri, files.src_uris)
    markdown = with_inserts(markdown, page.url, _build["catalog"])
    page.meta["bulk"] = _BULK.findall(markdown)
    return _BULK.sub(_STAND_IN, markdown)


@event_priority(-100)  # After the search plugin has read the page.
def on_page_context(context: Any, page: Page, config: MkDocsConfig, nav: Any) -> None:
    bulk = iter(page.meta.pop("bulk"))
    page.content = re.sub(
        _STAND_IN, lambda _: next(bulk)[len(BULK_START) : -len(BULK_END)], page.content or ""
    )
    page.content = with_moved_anchors(page.url, page.content)
    if page.url == addresses.MATRIX:  # The last page, so that the pack runs beside all the others.
        results = _build["report"] and _build["report"].save_to(Path(config.site_dir))
        page.content = page.content.replace(
            MATRIX_MARK, matrix_table(_build["catalog"], results, load_published())
        )


def on_post_build(config: MkDocsConfig) -> None:
    if _build["catalog"].publisher and _build["report"]:
        _build["report"].save_to(Path(config.site_dir))


def on_shutdown() -> None:
    if _build.get("report"):
        _build.pop("report").close()
