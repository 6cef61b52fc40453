"""Generated parts of the written pages, which ask for them by `<!-- generated:NAME -->`."""

import re
from collections.abc import Callable

from markupsafe import Markup

from mt54x_ref.base.english import counted
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog
from mt54x_ref.site.diagram import chain_diagram
from mt54x_ref.site.listing import explained
from mt54x_ref.site.markup import badge, bulk, columns, link, muted, table, tag
from mt54x_ref.site.one_trade import LISTINGS, trade_listing
from mt54x_ref.site.page import linked_from
from mt54x_ref.site.pages.coverage import guides_table
from mt54x_ref.site.samples import template_note, template_sample
from mt54x_ref.standard.releases import RELEASE_OF


def _markets(catalog: Catalog) -> Markup:
    entries = (
        tag("li", link(addresses.market(name), name, " ", muted(counted(len(profiles), "route"))))
        for name, profiles in catalog.markets.items()
    )
    return bulk(tag("nav", tag("ul", entries), css="markets", aria_label="Markets"))


def _message(catalog: Catalog) -> Markup:
    profile = catalog.common_profile
    listing = explained(
        template_sample(profile, "541", "mt"), (badge("derived"), " MT541, with sample values")
    )
    return bulk(
        columns(
            listing + template_note(profile, "541", "mt"),
            chain_diagram(profile, "541", "mt"),
            css="with-chain",
        )
    )


def _releases(_: Catalog) -> Markup:
    rows = ((f"SR{each.year}", each.standing, each.description) for each in reversed(RELEASE_OF.values()))
    return table(("Release", "Date", "What changes in MT540-548"), rows)


def _of_the_trade(name: str) -> Callable[[Catalog], Markup]:
    return lambda _: trade_listing(name)


_INSERTS: dict[str, Callable[[Catalog], Markup]] = {
    "markets": _markets,
    "message": _message,
    "releases": _releases,
    "guides": guides_table,
    **{f"trade_{name}": _of_the_trade(name) for name in LISTINGS},
}


def with_inserts(markdown: str, address: str, catalog: Catalog) -> str:
    return re.sub(
        r"<!-- generated:(\w+) -->",
        lambda found: linked_from(address, str(_INSERTS[found[1]](catalog))),
        markdown,
    )
