"""The pages of what the guides say about a market beyond the rules of a message."""

from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog
from mt54x_ref.site.labels import citation, profile_links
from mt54x_ref.site.market_notes import Notes
from mt54x_ref.site.markup import bulk, facts, joined, link, muted, paragraph, table
from mt54x_ref.site.page import Block, Heading, Page


def notes_page(catalog: Catalog, notes: Notes) -> Page:
    guide = catalog.guide_by_id[notes.guide]
    related = [each for each in catalog.notes.values() if each.id == notes.parent or each.parent == notes.id]
    entries = [
        ("Source", (citation(guide), ". ", muted(guide.note))),
        (
            "Routes",
            profile_links(catalog.profiles[id] for id in notes.profiles)
            if notes.parent or not related
            else None,
        ),
        ("See also", joined((link(addresses.notes(each.id), each.title) for each in related), " · ")),
    ]
    blocks: list[Block] = [bulk(facts(entries))]
    for section in notes.sections:
        blocks += [Heading(section.title), bulk(paragraph(muted(f"Section {section.source}")))]
        blocks += map(paragraph, section.paragraphs)
        blocks += (table(each.columns, each.rows, caption=each.caption) for each in section.tables)
    return Page(addresses.notes(notes.id), notes.title, blocks, boost=0.5, hide=())
