"""The home page of a publisher's own site."""

from mt54x_ref.base.sources import Guide, guides
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog
from mt54x_ref.site.labels import citation, offered_types, route_name
from mt54x_ref.site.markup import Content, bulk, bullets, joined, link, muted, paragraph, stacked, table, tag
from mt54x_ref.site.page import Block, Heading, Page
from mt54x_ref.site.pages.markets import in_reading_order


def publisher_home(catalog: Catalog, guide: Guide) -> Page:
    routes = (
        (
            link(addresses.market(market), market),
            stacked([link(addresses.profile(each.id), route_name(each)), muted(each.description)]),
            offered_types(each),
        )
        for market, profiles in catalog.markets.items()
        for each in in_reading_order(profiles)
    )
    notes = joined((link(addresses.notes(id), each.title) for id, each in catalog.notes.items()), " · ")
    blocks: list[Block] = [
        paragraph(
            tag("strong", guide.title),
            f", {guide.edition}. ",
            guide.note,
            guide.url and (" ", tag("a", "The publisher's page", href=guide.url)),
        ),
        paragraph(
            "What a settlement message must hold on each route. The tables here and the validator read ",
            "the same records, so they cannot disagree.",
        ),
        bulk(tag("div", tag("ul", _cards(catalog)), css="grid cards")),
        Heading("Routes", searchable=False),
        bulk(
            table(("Market", "Route", "Messages"), routes), notes and paragraph("Beyond the message: ", notes)
        ),
        Heading("Limits", searchable=False),
        bullets(_limits(catalog)),
    ]
    return Page("", guide.publisher, blocks, hide=("navigation", "toc"))


def _cards(catalog: Catalog) -> Content:
    examples = {"Examples": addresses.EXAMPLES} if catalog.examples else {}
    cards = {
        ("Send a message", "Build a valid message for your route, or find out what is wrong with yours."): {
            "Build a message": "builder/",
            "Check a message": "playground/",
            **examples,
        },
        ("Test your system", "Run the rules on your own files, and their cases against your own product."): {
            "How to test": "testing/",
            "See the report": addresses.REPORT,
        },
        ("Look something up", "Trace a rule to its source and its cases, or read what the standard says."): {
            "Trace a rule": "auditors/",
            "Message types": addresses.TYPES,
            "Fields": addresses.FIELDS,
        },
    }
    return [
        tag(
            "li",
            paragraph(tag("strong", title)),
            paragraph(text),
            paragraph(joined((link(address, label) for label, address in links.items()), " · ")),
        )
        for (title, text), links in cards.items()
    ]


def _limits(catalog: Catalog) -> list[Content]:
    sources = dict.fromkeys(rule.source for profile in catalog.own for rule in profile.rules)
    transcribed = joined((citation(each) for each in sources if each in guides().values()), "; ")
    return [
        "A valid message can still fail to match or settle. Nothing here knows whether an account, a BIC or "
        "an instrument exists. Each route's page lists the conditions that a message cannot show.",
        "This is not Swift's validator. The standard's tables and explanations are those of mt54x-ref: an AI "
        "model rebuilt them from public evidence, and what could not be confirmed is marked.",
        *(
            [("An AI model also transcribed the rules of ", transcribed, ", unreviewed by the publisher.")]
            if transcribed
            else []
        ),
    ]
