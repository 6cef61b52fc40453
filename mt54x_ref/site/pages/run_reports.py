"""The report of a published run, from its compact results."""

from collections.abc import Iterator

from mt54x_ref.base.english import counted
from mt54x_ref.pack.causes.record import Cause
from mt54x_ref.pack.freshness import is_fresh
from mt54x_ref.pack.levels import CLAIMS
from mt54x_ref.pack.results import Results
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog
from mt54x_ref.site.markup import (
    badge,
    bulk,
    callout,
    code,
    facts,
    lines_of_code,
    link,
    paragraph,
    stacked,
    table,
    tag,
)
from mt54x_ref.site.page import Block, Heading, Page


def run_report_page(catalog: Catalog, run: Results) -> Page:
    adapter = run.adapter
    is_web = adapter.url.startswith(("https://", "http://"))
    blocks: list[Block] = []
    if not is_fresh(run, catalog.pack):
        said = "The cases that this product is asked have changed since the run. A new run may differ."
        blocks.append(callout("These results are from an earlier pack", paragraph(said), kind="warning"))
    blocks += [
        facts(
            [
                ("Result", tag("strong", run.headline)),
                ("Version", adapter.version),
                ("Scope", run.extent),
                ("Date", run.date),
                ("Pack", (f"{run.pack_version}, {counted(run.pack_cases, 'case')}, ", code(run.pack_digest))),
                ("Web page", tag("a", adapter.url, href=adapter.url, rel="nofollow") if is_web else None),
            ]
        ),
        paragraph(
            "This is no certification. It tests against mt54x-ref's reading of the standard, through an ",
            ("adapter. See ", link(addresses.MATRIX, "the matrix"), " for its results by feature, and "),
            (link("vendors/peers/", "Open-source parsers"), " for the runs that are ours."),
        ),
        Heading("Levels"),
        table(
            ("Level", "Result", "Required checks", "Tolerance, never held against it"),
            (
                (
                    stacked([tag("strong", level), tag("small", CLAIMS[level])]),
                    badge(standing.grade),
                    stacked([standing.account, *standing.shares]),
                    standing.counts.tolerant.in_words(),
                )
                for level, standing in run.levels.items()
            ),
        ),
    ]
    if run.causes:
        blocks += [
            Heading("Causes"),
            paragraph(
                "Failed required checks, grouped by what they share and the passing ones lack. ",
                "A cause is inferred from outcomes alone: it is a lead, and its case is the proof.",
            ),
        ]
    for number, cause in enumerate(run.causes, 1):
        blocks += _cause(number, cause)
    title = f"Report on {adapter.name}"
    return Page(addresses.run_report(adapter.name), title, blocks, boost=0.5)


def _cause(number: int, cause: Cause) -> Iterator[Block]:
    example = cause.example
    yield Heading(f"{number}. {cause.sentence}", f"cause-{number}", level=3, searchable=False)
    yield bulk(
        facts(
            [
                ("Fails", cause.extent),
                ("Smallest case", code(example.case)),
                (f"Line {example.line}", code(example.text) if example.line else None),
                ("Expected", lines_of_code(example.expected)),
                ("Actual", lines_of_code(example.actual)),
                ("Its reason", example.reason),
            ]
        )
    )
