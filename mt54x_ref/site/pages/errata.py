"""One page of the errata of all guides, and the tables that other pages repeat."""

from collections.abc import Iterable

from markupsafe import Markup

from mt54x_ref.pack.errata import GuideErratum
from mt54x_ref.pack.examples import Erratum, Kind
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog
from mt54x_ref.site.labels import citation, guide_label, rule_link
from mt54x_ref.site.markup import (
    Content,
    badge,
    bulk,
    facts,
    joined,
    lines_of_code,
    link,
    muted,
    paragraph,
    stacked,
    table,
    tag,
)
from mt54x_ref.site.page import Block, Heading, Page

_KINDS = {
    Kind.GUIDE: ("guide", "The fault is in the publisher's document."),
    Kind.DAMAGE: (
        "our copy",
        "Our copy was damaged when its text was extracted. The publisher is not at fault.",
    ),
    Kind.UNKNOWN: ("not known", "It may be either."),
    Kind.WITHDRAWN: (
        "no fault",
        "It is a placeholder or prose, or it was right under the standard of its day.",
    ),
}


def errata_page(catalog: Catalog) -> Page:
    blocks: list[Block] = [
        paragraph(
            "Where a guide breaks the standard or contradicts itself, and how we read the place. ",
            None if catalog.publisher else "These are our readings: no publisher has confirmed them. ",
            "Each says where the fault lies.",
        ),
        bulk(facts(_KINDS.values())),
    ]
    for guide in catalog.guide_by_id.values():
        in_text = guide_errata_table(each for each in catalog.errata if each.guide == guide.id)
        in_examples = [
            example_errata_table(
                each.errata, (link(addresses.example(each.id), each.title), muted(f" section {each.section}"))
            )
            for each in catalog.examples.values()
            if each.guide == guide.id and each.errata
        ]
        if in_text or in_examples:
            blocks += [
                Heading(guide_label(guide), guide.id),
                bulk(paragraph(citation(guide))),
            ]
        for title, part in (("Tables and text", in_text), ("Examples", in_examples)):
            if part:
                blocks += [
                    Heading(title, f"{guide.id}-{title[0].lower()}", level=3, searchable=False),
                    bulk(part),
                ]
    return Page(addresses.ERRATA, "Errata", blocks, hide=())


def _name(id: str, kind: Kind, section: str = "") -> Content:
    return stacked([badge(_KINDS[kind][0]), section, tag("small", id, id=id)])


def guide_errata_table(errata: Iterable[GuideErratum]) -> Markup:
    rows = (
        (_name(each.id, each.kind, each.section), lines_of_code(each.printed), each.reading)
        for each in errata
    )
    return table(("Fault of, section", "Our copy has", "Our reading"), rows, css="errata")


def example_errata_table(errata: Iterable[Erratum], caption: Content = None) -> Markup:
    rows = (
        (
            _name(each.id, each.kind),
            (
                lines_of_code(each.printed),
                muted("left as it is")
                if each.corrected is None
                else (muted("becomes"), lines_of_code(each.corrected)),
            ),
            stacked([each.reason, joined(map(rule_link, dict.fromkeys(each.rules)))]),
        )
        for each in errata
    )
    return table(("Fault of", "Our copy has", "Why"), rows, css="errata", caption=caption)
