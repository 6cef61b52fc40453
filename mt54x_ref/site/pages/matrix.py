"""The matrix of implementations, from real runs."""

from collections.abc import Sequence

from markupsafe import Markup

from mt54x_ref.pack.cases import LEVELS, PACK_VERSION, pack_digest
from mt54x_ref.pack.results import Results, Tally
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog
from mt54x_ref.site.markup import (
    Content,
    badge,
    bullets,
    code,
    link,
    muted,
    paragraph,
    stacked,
    table,
    tag,
)
from mt54x_ref.site.page import Block, Heading, Page, linked_from

MATRIX_MARK = "<!--matrix-->"


def matrix_page(catalog: Catalog) -> Page:
    """Without its table, which needs the run of the reference that goes on while the pages are made."""
    blocks: list[Block] = [
        paragraph(
            f"Pack {PACK_VERSION} has {len(catalog.cases):,} cases and the digest ",
            code(pack_digest(catalog.cases)),
            ". A cell counts the cases passed, of those tested at that level. A level that an ",
            "implementation does not offer is unsupported, which is no failure. One cause can fail ",
            "nearly every case, so read the counts with ",
            link("vendors/peers/", "our account of each disagreement"),
            ".",
        ),
        tag("div", Markup(MATRIX_MARK)),
        paragraph(muted("A row marked “another pack” was run on other cases than these.")),
        Heading("Downloads"),
        bullets(
            [
                (link(addresses.REPORT, "The reference's report"), ": one HTML file, with every case"),
                (link(addresses.CORPUS, "The corpus"), ": a zip of every message and its expected results"),
            ]
        ),
        paragraph("To add your results, see ", link("vendors/running/", "Running the pack"), "."),
    ]
    return Page(addresses.MATRIX, "Implementations", blocks, leaf=True)


def matrix_table(catalog: Catalog, reference: Results | None, published: Sequence[Results]) -> str:
    runs, digest = [*filter(None, [reference]), *published], pack_digest(catalog.cases)
    rows = [(_name(run, digest), *(_cell(run.by_level().get(level)) for level in LEVELS)) for run in runs]
    return linked_from(addresses.MATRIX, str(table(("Name", *LEVELS), rows, css="matrix")))


def _name(run: Results, digest: str) -> Content:
    adapter = run.adapter
    is_web = adapter.url.startswith(("https://", "http://"))
    name = tag("a", adapter.name, href=adapter.url, rel="nofollow") if is_web else adapter.name
    stale = badge("another pack") if run.pack_digest != digest else None
    return stacked(
        [(tag("strong", name), f" {adapter.version}"), muted(f"{run.date}, pack {run.pack_version}"), stale]
    )


def _cell(tally: Tally | None) -> Content:
    if not tally or not tally.tested:
        return muted("unsupported")
    count = tag(
        "span", str(tally), css="passes" if tally.passed == tally.tested else "fails", title=tally.in_words()
    )
    return stacked([count, tag("small", f"{tally.unsupported:,} unsupported") if tally.unsupported else None])
