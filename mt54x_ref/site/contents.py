"""Every generated file of the site, by its path."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from mt54x_ref.authoring.schemas import schema_files
from mt54x_ref.pack.corpus import write_corpus
from mt54x_ref.site import addresses
from mt54x_ref.site.case_viewer import case_files
from mt54x_ref.site.catalog import Catalog
from mt54x_ref.site.exports import export_files
from mt54x_ref.site.look_up.index import Index
from mt54x_ref.site.page import Page
from mt54x_ref.site.pages.audit_sheets import audit_sheets
from mt54x_ref.site.pages.changes import change_pages
from mt54x_ref.site.pages.comparison import comparison_page
from mt54x_ref.site.pages.coverage import coverage_pages
from mt54x_ref.site.pages.errata import errata_page
from mt54x_ref.site.pages.examples import example_pages
from mt54x_ref.site.pages.fields import field_pages
from mt54x_ref.site.pages.glossary import glossary_page
from mt54x_ref.site.pages.mapping import mapping_pages
from mt54x_ref.site.pages.market_rules import market_rule_pages
from mt54x_ref.site.pages.markets import market_pages
from mt54x_ref.site.pages.matrix import matrix_pages
from mt54x_ref.site.pages.notes import notes_page
from mt54x_ref.site.pages.profiles import profile_page
from mt54x_ref.site.pages.publisher_home import publisher_home
from mt54x_ref.site.pages.route_comparison import route_comparison_page
from mt54x_ref.site.pages.standard_rules import standard_rule_pages
from mt54x_ref.site.pages.statuses import statuses_page
from mt54x_ref.site.pages.types import type_pages
from mt54x_ref.site.publisher import publisher_files
from mt54x_ref.site.samples import all_samples
from mt54x_ref.site.workbook import workbook


def all_pages(catalog: Catalog) -> Iterator[Page]:
    yield from (page for page in _pages_of_any_site(catalog) if page.address not in catalog.empty_pages)
    if catalog.publisher:
        yield publisher_home(catalog, catalog.publisher.source)
    else:
        yield comparison_page(catalog)
        yield from change_pages(catalog)
        yield from matrix_pages(catalog)


def _pages_of_any_site(catalog: Catalog) -> Iterator[Page]:
    yield from market_pages(catalog)
    yield from (profile_page(catalog, profile) for profile in catalog.profiles.values())
    yield from (notes_page(catalog, notes) for notes in catalog.notes.values())
    yield from type_pages(catalog)
    yield from field_pages(catalog)
    yield statuses_page()
    yield glossary_page(catalog)
    yield from standard_rule_pages(catalog)
    yield from market_rule_pages(catalog)
    yield from example_pages(catalog)
    yield from mapping_pages(catalog)
    yield from coverage_pages(catalog)
    yield errata_page(catalog)
    if len(catalog.profiles) > 1:
        yield route_comparison_page(catalog)
    yield from audit_sheets(catalog)


def site_files(catalog: Catalog) -> dict[str, str | bytes]:
    """Pages as Markdown, in the order of `all_pages`, and the files that they link to."""
    files: dict[str, str | bytes] = {sample.address: sample.text for sample in all_samples(catalog)}
    files.update(publisher_files(catalog, catalog.publisher) if catalog.publisher else schema_files())
    files.update(export_files(catalog))
    files.update(case_files(catalog))
    files.update({page.source: page.markdown() for page in all_pages(catalog)})
    files[addresses.WORKBOOK] = workbook(catalog)
    files[addresses.LOOK_UP_INDEX] = Index(catalog).as_json()
    files[addresses.CORPUS] = _corpus(catalog)
    return files


def _corpus(catalog: Catalog) -> bytes:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "corpus.zip"
        write_corpus(path, catalog.pack, catalog.own_cases if catalog.publisher else None)
        return path.read_bytes()
