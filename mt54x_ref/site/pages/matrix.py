"""The matrix of implementations, from real runs."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from markupsafe import Markup

from mt54x_ref.pack.cases import LEVELS, PACK_VERSION, pack_digest
from mt54x_ref.pack.features import GROUPS, feature_matrix
from mt54x_ref.pack.freshness import is_fresh
from mt54x_ref.pack.levels import CLAIMS, Grade, Standing
from mt54x_ref.pack.outcomes import Tally
from mt54x_ref.pack.results import Results, load_published
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog
from mt54x_ref.site.markup import (
    Content,
    badge,
    bulk,
    bullets,
    code,
    facts,
    link,
    muted,
    paragraph,
    stacked,
    table,
    tag,
)
from mt54x_ref.site.page import Block, Heading, Page, linked_from
from mt54x_ref.site.pages.run_reports import run_report_page

MATRIX_MARK = "<!--matrix-->"
_LEVEL_GROUPS = {
    "Reading and writing": LEVELS[: LEVELS.index("verdict")],
    "Judging and converting": LEVELS[LEVELS.index("verdict") :],
}
_RUNS_SIDE_BY_SIDE = 6


def matrix_pages(catalog: Catalog) -> Iterator[Page]:
    published = load_published()
    yield from (run_report_page(catalog, run) for run in published)
    yield _matrix_page(catalog, published)


def _matrix_page(catalog: Catalog, published: Sequence[Results]) -> Page:
    """Without its table of levels, which needs the run of the reference that goes on meanwhile."""
    blocks: list[Block] = [
        paragraph(
            "How parsers do on the conformance pack. Each name leads to its full report. One bug can fail ",
            "nearly every check, so read the counts with ",
            link("vendors/peers/", "our account of each disagreement"),
            ". A name that says “worked around” shows what such a bug hides: it is no result of the product.",
        ),
        Heading("By level"),
        paragraph(
            ("A level ", badge(Grade.CONFORMS), " if every required check passed. It is "),
            (badge(Grade.PARTIAL), " if some were declined, and it ", badge(Grade.FAILS)),
            " if one failed or none was answered. The count is of required checks passed. ",
            "An empty cell is a level that the product does not offer, which is no failure.",
        ),
        tag("div", Markup(MATRIX_MARK)),
        Heading("What each level means"),
        facts(CLAIMS.items()),
        Heading("By feature"),
        paragraph(
            "The required checks of the messages that have a feature. A cell names each level that falls ",
            "short, with its checks passed. A failure in one field counts against that field alone, ",
            "but against the line ends, header and type of its message. Where nothing is required, ",
            "the cell counts tolerance: forms that are common in files, and that FIN does not send.",
        ),
        bulk(
            feature_tables(published[start : start + _RUNS_SIDE_BY_SIDE])
            for start in range(0, len(published), _RUNS_SIDE_BY_SIDE)
        ),
        Heading("Downloads"),
        paragraph(
            f"Pack {PACK_VERSION} has {len(catalog.pack):,} cases and the digest ",
            code(pack_digest(catalog.pack)),
            ".",
        ),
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
    named = [(run, _name(run, addresses.REPORT, fresh=True)) for run in filter(None, [reference])]
    named += [
        (run, _name(run, addresses.run_report(run.adapter.name), fresh=is_fresh(run, catalog.pack)))
        for run in published
    ]
    tables = (
        table(
            ("Name", *levels),
            (
                (name, *(_level_cell(run.levels.get(level)) for level in levels))
                for run, name in named
                if not set(levels).isdisjoint(run.adapter.levels)
            ),
            css="matrix by-level",
            caption=caption,
        )
        for caption, levels in _LEVEL_GROUPS.items()
    )
    return linked_from(addresses.MATRIX, "".join(tables))


def _name(run: Results, report: str, *, fresh: bool) -> Content:
    return stacked(
        [
            link(report, tag("strong", run.adapter.name)),
            tag("small", muted(f"{run.adapter.version}; {run.extent}; run on {run.date}")),
            None if fresh else badge("earlier pack"),
            None if fresh else tag("small", "The cases that it is asked have changed since."),
        ]
    )


def _level_cell(standing: Standing | None) -> Content:
    if not standing:
        return None
    counts = (_passed(standing.counts.required), *standing.shares)
    return stacked([badge(standing.grade), *(tag("small", count) for count in counts)])


def feature_tables(runs: Sequence[Results]) -> Iterator[Markup]:
    by_level = {
        level: {(row.group, row.name): row.cells for row in feature_matrix(runs, [level])} for level in LEVELS
    }

    def cell(feature: tuple[str, str], column: int) -> Content:
        counts = {
            level: found
            for level, rows in by_level.items()
            if feature in rows and (found := rows[feature][column])
        }
        if required := {level: each.required for level, each in counts.items() if each.required}:
            return _feature_cell(required)
        tolerant = Tally()
        for each in counts.values():
            tolerant.update(each.tolerant)
        return tag("small", muted(f"tolerance {_passed(tolerant)}")) if tolerant else None

    # Fields come first: only there is a failure laid to the feature that has it.
    features = sorted(feature_matrix(runs), key=lambda row: row.group != GROUPS["field"])
    for group, rows in groupby(features, key=lambda row: row.group):
        yield table(
            ("Feature", *(run.adapter.name for run in runs)),
            (
                (tag("strong", row.name), *(cell((group, row.name), column) for column in range(len(runs))))
                for row in rows
            ),
            css="matrix by-feature",
            caption=group,
        )


def _feature_cell(required: dict[str, Tally]) -> Content:
    short = {level: tally for level, tally in required.items() if tally.passed < tally.total()}
    has_failure = any(tally.wrong for tally in short.values())
    grade = Grade.FAILS if has_failure else Grade.PARTIAL if short else Grade.CONFORMS
    return stacked(
        [badge(grade), *(tag("small", f"{level} {_passed(each)}") for level, each in short.items())]
    )


def _passed(tally: Tally) -> str:
    return f"{tally.passed:,}/{tally.total():,}"
