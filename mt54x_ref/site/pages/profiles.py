"""A page for each profile: what to send in each message type, and then all its rules."""

from collections.abc import Iterator
from itertools import chain

from markupsafe import Markup

from mt54x_ref.explaining.meanings import sequence_label, sequences
from mt54x_ref.markets.profile import MarketRule, Profile
from mt54x_ref.markets.rule_sentences import consequence
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog, grouped, market_of
from mt54x_ref.site.diagram import chain_diagram
from mt54x_ref.site.field_uses import selectors
from mt54x_ref.site.labels import citation, message_title, offered_types, own_page, route_name
from mt54x_ref.site.listing import explained
from mt54x_ref.site.markup import (
    Content,
    badge,
    bulk,
    bullets,
    code,
    columns,
    facts,
    joined,
    link,
    muted,
    paragraph,
    stacked,
    table,
    tabs,
    tag,
)
from mt54x_ref.site.message_table import message_table
from mt54x_ref.site.page import Block, Heading, Page
from mt54x_ref.site.pages.channels import channels_part
from mt54x_ref.site.pages.errata import guide_errata_table
from mt54x_ref.site.pages.merged import merged_tables
from mt54x_ref.site.pages.what_to_send import what_to_send
from mt54x_ref.site.rule_table import (
    LEGEND,
    fields_cell,
    in_message_order,
    limited_to,
    name_cell,
    remarks,
    rule_table,
    section_of,
    status_of,
)
from mt54x_ref.site.samples import builder_link, template_note, template_sample
from mt54x_ref.standard.kinds import Syntax, type_title

_LONGEST_SINGLE_TABLE = 25


def profile_page(catalog: Catalog, profile: Profile) -> Page:
    rules, views = in_message_order(profile.rules), catalog.channel_views.get(profile.id)
    sections: dict[str, Content] = {
        "What to send": _messages(catalog, profile),
        "About this route": _facts(catalog, profile),
        "Rules": _rules(catalog, profile, rules),
        "Every channel": tag("div", channels_part(catalog, views), css="screen-only") if views else None,
        "What a message cannot prove": _shown_only(
            catalog, profile, [r for r in rules if r.not_checkable], "Why not"
        ),
        "Obsolete rows": _shown_only(catalog, profile, [r for r in rules if r.obsolete], "Why"),
        "Rulings": bullets(profile.rulings),
        "Errata": guide_errata_table(each for each in catalog.errata if profile.id in each.profiles),
        "Tables of the guide": bullets(profile.covers),
    }
    shown = {
        Heading(title, searchable=False): body for title, part in sections.items() if (body := bulk(part))
    }
    jumps = (tag("a", heading.text, href=f"#{heading.id}") for heading in shown)
    blocks: list[Block] = [
        paragraph(profile.description, " ", muted("Profile ", code(profile.id), f" of {profile.custodian}.")),
        bulk(tag("nav", jumps, _elsewhere(catalog, profile), css="jumps", aria_label="On this page")),
    ]
    for heading, body in shown.items():
        blocks += [heading, body]
    return Page(addresses.profile(profile.id), route_name(profile), blocks, boost=5, keyword=profile.id)


def _elsewhere(catalog: Catalog, profile: Profile) -> Content:
    neighbours = (
        each for each in catalog.profiles.values() if each.market == profile.market and each is not profile
    )
    type = profile.types[0]
    fallbacks = (
        (each for each in catalog.own if each is not profile)
        if catalog.publisher
        else [catalog.common_profile]
    )
    other = next(chain((each for each in neighbours if type in each.types), fallbacks), None)
    return (
        None
        if other is None
        else link(
            addresses.compare(profile.id, other.id, type), "Compare with another route", css="elsewhere"
        ),
        link(addresses.audit_sheet(profile.id), "Audit sheet", css=None if other else "elsewhere"),
    )


def _facts(catalog: Catalog, profile: Profile) -> Markup:
    market = market_of(profile)
    notes = [
        link(addresses.notes(each.id), each.title)
        for each in catalog.notes.values()
        if profile.id in each.profiles
    ]
    examples = [
        each for each in catalog.examples.values() if each.profile == profile.id and not each.fragment
    ]
    csv = link(
        addresses.profile_csv(profile.id),
        "Download as CSV",
        download=f"{profile.id.replace('/', '-')}.csv",
        css="screen-only",
    )
    return facts(
        [
            ("Market", joined([link(addresses.market(market), market), *notes], " · ")),
            ("Messages", offered_types(profile)),
            ("Source", (citation(profile.source), ". ", muted(profile.source.note))),
            ("Web page", own_page(profile)),
            ("Rule set", ("Digest ", code(profile.digest), " ", csv)),
            (
                "Examples",
                joined(link(addresses.example(each.id), each.id.partition("/")[2]) for each in examples),
            ),
        ]
    )


def _rules(catalog: Catalog, profile: Profile, rules: list[MarketRule]) -> Content:
    run = [rule for rule in rules if rule.checkable]
    restated = [rule for rule in rules if not (rule.checkable or rule.not_checkable or rule.obsolete)]
    parts = grouped(run, _part_of_message) if len(run) > _LONGEST_SINGLE_TABLE else {"": run}
    differences = (
        paragraph(muted("Every rule for all message types, one by one. ", LEGEND)),
        (rule_table(catalog, profile, group, caption) for caption, group in parts.items()),
        _shown_only(
            catalog,
            profile,
            restated,
            "Remarks",
            "Rows of the guide that need no check of their own",
        ),
    )
    panes = [
        ("differences", "Differences from the standard", differences),
        ("merged", "Merged table", merged_tables(profile)),
    ]
    return tabs("view", panes)


def _part_of_message(rule: MarketRule) -> str:
    spec = next((sequences().get(selector.sequence) for selector in selectors(rule)), None)
    return sequence_label(spec) if spec else "ISO 20022"


def _shown_only(
    catalog: Catalog, profile: Profile, rules: list[MarketRule], header: str, caption: str = ""
) -> Markup:
    rows = (
        (
            name_cell(rule),
            (fields_cell(rule), muted(limited_to(rule, profile))),
            status_of(rule, profile),
            stacked([_fate(rule), remarks(catalog, rule)]),
            section_of(rule, profile),
        )
        for rule in rules
    )
    return table(("Rule", "Field", "M/O/C", header, "Section"), rows, css="rules shown-only", caption=caption)


def _fate(rule: MarketRule) -> Content:
    return rule.not_checkable or rule.obsolete or badge(consequence(rule))


def _messages(catalog: Catalog, profile: Profile) -> Iterator[Markup]:
    """A tab for each type, with its table and its template."""
    for syntax in profile.syntaxes:
        panes = [
            (
                addresses.message_anchor(type, syntax),
                _tab_label(type, syntax),
                (
                    builder_link(profile, type, syntax),
                    what_to_send(profile, message_table(profile, type, syntax)),
                    _template(profile, type, syntax),
                ),
            )
            for type in profile.types
        ]
        yield tabs(f"templates-{syntax}", panes)
    name = "FILE" if profile in catalog.own else profile.id
    yield tag(
        "p",
        "Each template is derived from the rules, and passes them. It is not the publisher's example, ",
        "and its values are samples. ",
        code(f"mt54x template --profile {name} --type {profile.types[0]}"),
        " prints the first.",
        id="templates",
    )


def _tab_label(type: str, syntax: Syntax) -> str:
    if syntax == "mt":
        return f"MT{type}"
    return type_title(type).replace(" confirmation", ", confirmed")


def _template(profile: Profile, type: str, syntax: Syntax) -> Markup:
    listing = explained(
        template_sample(profile, type, syntax), (badge("derived"), f" {message_title(type, syntax)}")
    )
    return columns(
        listing + template_note(profile, type, syntax), chain_diagram(profile, type, syntax), css="with-chain"
    )
