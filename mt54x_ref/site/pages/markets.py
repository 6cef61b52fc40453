"""The table of all routes, and a page for each market."""

import re
from collections.abc import Iterable, Iterator

from markupsafe import Markup

from mt54x_ref.base.english import either
from mt54x_ref.fin.formats import BIC
from mt54x_ref.markets.loader import load_template_table
from mt54x_ref.markets.placeholders import for_reader
from mt54x_ref.markets.profile import MarketRule, Profile
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import ANY_MARKET, Catalog, grouped, market_of
from mt54x_ref.site.labels import profile_links, title_within_market
from mt54x_ref.site.markup import (
    Content,
    bulk,
    bullets,
    code,
    facts,
    joined,
    link,
    muted,
    paragraph,
    stacked,
    table,
    tag,
)
from mt54x_ref.site.page import Block, Heading, Page
from mt54x_ref.site.route_advice import advice_in
from mt54x_ref.site.rule_table import title_of
from mt54x_ref.standard.identifiers import full_bic, is_country

_ROUTE_HEADERS = ("Route", "PSET", "What to send", "Guide of")
_NAMED_BIC = re.compile(rf"(?<![A-Z0-9]){BIC}(?![A-Z0-9])")


def market_pages(catalog: Catalog) -> Iterator[Page]:
    yield _all_routes(catalog)
    yield from (_market(catalog, name, profiles) for name, profiles in catalog.markets.items())


def _all_routes(catalog: Catalog) -> Page:
    rows = (
        (link(addresses.market(name), name), profile.custodian, *_route_cells(profile))
        for name, profiles in catalog.markets.items()
        for profile in in_reading_order(profiles)
    )
    box = tag("input", type="search", id="route-filter", placeholder="Market, custodian, route, BIC or type")
    blocks = [
        paragraph(
            "A route is one way to settle in a market through one custodian. Its page has the custodian's ",
            "rules, and a valid message of each type to start from.",
        ),
        bulk(
            tag(
                "p",
                tag("label", "Filter", for_="route-filter"),
                box,
                tag("output", for_="route-filter"),
                css="filter",
            ),
            table(("Market", "Custodian", *_ROUTE_HEADERS), rows, css="routes"),
        ),
    ]
    return Page(addresses.ROUTES, "All routes", blocks)


def in_reading_order(profiles: Iterable[Profile]) -> list[Profile]:
    return sorted(
        profiles, key=lambda profile: (profile.custodian, profile.title.casefold(), profile.channel)
    )


def _route_cells(profile: Profile) -> tuple[Content, ...]:
    address = addresses.profile(profile.id)
    templates = (
        (
            "MT " if syntax == "mt" else "XML as ",
            joined(
                (link(addresses.message_table(profile.id, type, syntax), type) for type in profile.types), " "
            ),
        )
        for syntax in profile.syntaxes
    )
    channel = f", {profile.channel}" if profile.channel else None
    route = stacked([link(address, title_within_market(profile), channel), tag("small", profile.id)])
    return (
        route,
        stacked(map(code, _places(profile))),
        stacked(templates),
        stacked(
            [
                profile.source.edition.rpartition(", ")[2],
                link(addresses.audit_sheet(profile.id), "Audit sheet"),
            ]
        ),
    )


def _places(profile: Profile) -> list[str]:
    rules = (rule for rule in profile.rules if rule.field.endswith("::PSET") or "Dpstry" in rule.field)
    return list(dict.fromkeys(bic for rule in rules for bic in _allowed_bics(rule)))


def _allowed_bics(rule: MarketRule) -> list[str]:
    return _bics_in(rule.field, (*rule.allow, *(rule.require or ())))


def _bics_in(field: str, patterns: tuple[str, ...]) -> list[str]:
    """In full, so that a search for either length finds them."""
    text = " ".join(patterns) if "BIC" in field or re.search("/9[45]", field) else ""
    return [full_bic(word) for word in _NAMED_BIC.findall(text) if is_country(word[4:6])]


def named_bics(profile: Profile) -> Iterator[tuple[str, str]]:
    """Each with the place that names it."""
    address = profile.variables["receiver"]
    # A profile of no market, or with the default address, has an invented custodian.
    if market_of(profile) != ANY_MARKET and address != load_template_table()["vars"]["receiver"]:
        yield address, "The custodian, in the templates' envelope"
    for rule in profile.rules:
        # In prose, a word of eight capitals is more often a code word.
        in_note = (word for word in _NAMED_BIC.findall(rule.note) if len(word) == 11 or not word.isalpha())
        yield from ((full_bic(bic), title_of(rule)) for bic in (*_allowed_bics(rule), *in_note))
    allowed = {bic for rule in profile.rules for bic in _allowed_bics(rule)}
    for rule in profile.rules:
        in_conditions = (bic for each in rule.when for bic in _bics_in(each.field, each.patterns))
        yield from ((bic, title_of(rule)) for bic in in_conditions if bic not in allowed)


def _market(catalog: Catalog, name: str, profiles: list[Profile]) -> Page:
    blocks: list[Block] = [
        Heading("How to choose a route", searchable=False),
        *_choosing(catalog, name, profiles),
    ]
    for custodian, routes in grouped(in_reading_order(profiles), lambda profile: profile.custodian).items():
        ids = {profile.id for profile in routes}
        notes = [
            link(addresses.notes(each.id), each.title)
            for each in catalog.notes.values()
            if ids & {*each.profiles}
        ]
        blocks += [
            Heading(custodian, searchable=False),
            bulk(table(_ROUTE_HEADERS, map(_route_cells, routes), css="routes")),
            bulk(paragraph("Beyond the message: ", joined(notes), ".")) if notes else Markup(),
        ]
    return Page(addresses.market(name), name, [*blocks, *_bic_sections(profiles)], boost=8)


def _choosing(catalog: Catalog, market: str, profiles: list[Profile]) -> Iterator[Block]:
    custodians = sorted({profile.custodian for profile in profiles})
    yield bulk(
        paragraph(
            "A route is one way to settle through one custodian, so start from where your account is. ",
            f"This site has the rules of {either(custodians, 'and')}. For a message that you have already, ",
            link("playground/", "the playground")
            if catalog.publisher
            else code("mt54x validate --profile auto"),
            " finds the route.",
        )
    )
    guides = grouped(in_reading_order(profiles), lambda profile: profile.source)
    for guide, routes in guides.items():
        advice = advice_in(catalog.folder_of(guide))
        if steps := advice.steps_in(market):
            lead = paragraph(tag("strong", routes[0].custodian)) if len(custodians) > 1 else None
            yield bulk(lead, bullets(steps))
        yield facts(advice.channels) if advice.channels else Markup()
        yield bulk(paragraph(muted(advice.source)) if steps and advice.source else None)
    same = grouped(in_reading_order(profiles), lambda each: (each.custodian, title_within_market(each)))
    rows = (
        (
            stacked([_links_by_channel(title, routes), muted(custodian) if len(custodians) > 1 else None]),
            routes[0].description,
            stacked(map(_signs, routes)),
        )
        for (custodian, title), routes in same.items()
    )
    yield bulk(table(("Route", "Use it for", "What marks a message for it"), rows, css="choosing"))


def _links_by_channel(title: str, routes: list[Profile]) -> Content:
    if len(routes) == 1 and not routes[0].channel:
        return link(addresses.profile(routes[0].id), title)
    return stacked([title, *(link(addresses.profile(each.id), each.channel or each.id) for each in routes)])


def _signs(profile: Profile) -> Content:
    """The marks that a message must have, and then those that count in the route's favour."""
    says = grouped(profile.marks, lambda mark: mark.kind)
    needed, hints = (
        "; ".join(dict.fromkeys(for_reader(mark.says, profile.types) for mark in says.get(kind, ())))
        for kind in ("needed", "hint")
    )
    channel = muted(profile.channel, ": ") if profile.channel else None
    return channel, joined([needed and f"Always: {needed}.", hints and f"Often: {hints}."], " ")


def _bic_sections(profiles: list[Profile]) -> Iterator[Block]:
    named = [(bic, title, profile) for profile in profiles for bic, title in named_bics(profile)]
    if named:
        yield Heading("BICs on these routes", searchable=False)
    for bic, mentions in sorted(grouped(named, lambda each: each[0]).items()):
        roles = grouped(mentions, lambda each: each[1])
        yield Heading(bic, level=3)
        yield bullets(
            (title, ": ", profile_links(each[2] for each in group)) for title, group in roles.items()
        )
