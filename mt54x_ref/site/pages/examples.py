"""A page for each example of the guides, and their index."""

from collections.abc import Iterator

from markupsafe import Markup

from mt54x_ref.judging.api import validate
from mt54x_ref.pack.examples import Example, ExampleMessage
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog, grouped
from mt54x_ref.site.labels import citation, guide_label, profile_link, type_link
from mt54x_ref.site.listing import difference, explained
from mt54x_ref.site.markup import badge, bulk, bullets, facts, joined, link, muted, paragraph, table, tabs
from mt54x_ref.site.page import Block, Heading, Page
from mt54x_ref.site.pages.errata import example_errata_table
from mt54x_ref.site.samples import example_sample, fragment_sample
from mt54x_ref.standard.kinds import type_name


def example_title(example: Example) -> str:
    return f"{type_name(example.type)} {example.title}"


def example_pages(catalog: Catalog) -> Iterator[Page]:
    yield _index(catalog)
    yield from (_page(catalog, example) for example in catalog.examples.values())


def _index(catalog: Catalog) -> Page:
    blocks: list[Block] = [
        paragraph(
            f"Every message that the {'guide prints' if catalog.publisher else 'guides print'}, kept twice: ",
            "as printed, and corrected. Where the two differ, copy the corrected one. ",
            "See also the templates of ",
            link(addresses.ROUTES, "each route"),
            ".",
        )
    ]
    for id, examples in grouped(catalog.examples.values(), lambda example: example.guide).items():
        rows = (
            (
                type_name(each.type),
                (link(addresses.example(each.id), each.title), muted(" fragment" if each.fragment else "")),
                each.section,
                badge("valid" if all(message.valid for message in each.messages) else "invalid"),
                str(len(each.errata)),
            )
            for each in examples
        )
        guide = catalog.guide_by_id[id]
        blocks += [
            Heading(guide_label(guide), id, searchable=False),
            bulk(table(("Type", "Example", "Section", "As printed", "Errata"), rows, css="examples")),
        ]
    return Page(addresses.EXAMPLES, "Examples" if catalog.publisher else "The guides' examples", blocks)


def _page(catalog: Catalog, example: Example) -> Page:
    def links(*ids: str | None) -> Markup:
        return joined(link(addresses.example(id), example_title(catalog.examples[id])) for id in ids if id)

    answers = [each.id for each in catalog.examples.values() if each.confirms == example.id]
    entries = [
        ("Source", citation(catalog.guide_by_id[example.guide], example.section)),
        ("Type, profile", joined([type_link(example.type), profile_link(catalog.profiles[example.profile])])),
        ("Confirms", links(example.confirms)),
        ("Confirmed by", links(*answers)),
        ("As MT" if example.type.startswith("sese") else "As ISO 20022", links(example.counterpart)),
    ]
    blocks: list[Block] = [bulk(facts(entries))]
    if example.fragment:
        blocks.append(explained(fragment_sample(example), "The guide's fragment, corrected"))
        blocks.append(Heading("In a whole message", searchable=False))
    for number, (how, messages) in enumerate(grouped(example.messages, lambda each: each.derived).items()):
        panes = [
            (
                f"{each.origin}-{number}",
                each.origin.replace("-", " ").capitalize(),
                _listing(catalog, example, each),
            )
            for each in sorted(messages, key=lambda message: message.origin != "corrected")
        ]
        blocks += [
            paragraph(badge("derived"), " ", how) if how else Markup(),
            bulk(tabs(f"text-{number}", panes)),
        ]
    if example.notes:
        blocks += [Heading("Notes", searchable=False), bulk(bullets(example.notes))]
    if example.as_printed != example.corrected:
        blocks += [Heading("From as printed to corrected", "difference", searchable=False)]
        blocks += [difference(example.as_printed, example.corrected)]
    if example.errata:
        blocks += [Heading("Errata", searchable=False), bulk(example_errata_table(example.errata))]
    return Page(addresses.example(example.id), example_title(example), blocks)


def _listing(catalog: Catalog, example: Example, message: ExampleMessage) -> Markup:
    sample = example_sample(example, message)
    result = validate(sample.text, type=sample.type, profile=catalog.profile_named(sample.profile))
    return explained(sample, (badge(result.verdict), f" under {example.profile}"), result.findings)
