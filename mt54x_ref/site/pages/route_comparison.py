"""The page that compares any two routes. `compare.js` fills it from the routes' tables."""

from collections.abc import Iterable

from markupsafe import Markup

from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog
from mt54x_ref.site.labels import title_within_market
from mt54x_ref.site.markup import bulk, joined, paragraph, tag
from mt54x_ref.site.page import Page
from mt54x_ref.site.pages.markets import in_reading_order
from mt54x_ref.standard.kinds import TYPES, type_title


def route_comparison_page(catalog: Catalog) -> Page:
    routes = [
        tag(
            "optgroup",
            (
                tag(
                    "option",
                    joined([f"{each.custodian}: {title_within_market(each)}", each.channel]),
                    value=each.id,
                )
                for each in in_reading_order(profiles)
            ),
            label=market,
        )
        for market, profiles in catalog.markets.items()
    ]
    types = [tag("option", f"{type} {type_title(type)}", value=type) for type in TYPES]
    chosen = catalog.choices["comparison"]
    first, second, *_ = catalog.profiles if catalog.publisher else (chosen["old"], chosen["new"])
    form = tag(
        "form",
        _choice("a", "First route", routes, first),
        _choice("b", "Second route", routes, second),
        _choice("type", "Message", types, catalog.profiles[first].types[0]),
        tag("label", tag("input", type="checkbox", name="all"), " Show the rows that agree too"),
        id="compare",
        css="screen-only",
        data_root="../",
    )
    blocks = [
        paragraph(
            "What two routes want of one message type, field by field. ",
            "The address of this page keeps your choice, so you can link to it.",
        ),
        bulk(
            form,
            tag("noscript", paragraph("This page needs JavaScript. The workbook has the same tables.")),
            tag("p", id="compare-summary", role="status"),
            tag("div", id="compare-table", css="grid-table compared"),
            tag("script", src="../assets/compare.js", type="module"),
        ),
    ]
    return Page(addresses.COMPARE, "Compare two routes", blocks)


def _choice(name: str, words: str, options: Iterable[Markup], default: str) -> Markup:
    select = tag("select", options, name=name, id=f"compare-{name}", data_default=default)
    return tag("div", tag("label", words, for_=f"compare-{name}"), select)
