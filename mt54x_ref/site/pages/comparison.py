"""Two editions of one custodian's rules, field by field."""

from collections import defaultdict

from markupsafe import Markup

from mt54x_ref.markets.profile import MarketRule, Profile
from mt54x_ref.markets.wording import consequence
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog, grouped
from mt54x_ref.site.field_uses import position, selectors
from mt54x_ref.site.labels import citation, profile_link
from mt54x_ref.site.markup import bulk, code, facts, html, muted, paragraph, stacked, table
from mt54x_ref.site.page import Block, Heading, Page
from mt54x_ref.site.rule_table import content_cell, rule_entry

Place = tuple[str, str, str]
"""A sequence, a tag number and a qualifier."""


def comparison_page(catalog: Catalog) -> Page:
    choice = catalog.choices["comparison"]
    old, new = catalog.profiles[choice["old"]], catalog.profiles[choice["new"]]
    before, after = _by_place(old), _by_place(new)
    places = sorted({*before, *after}, key=lambda place: (position(*place[:2]), place))
    kinds = grouped(places, lambda place: _change(before[place], after[place]))
    blocks: list[Block] = [
        paragraph(
            "Generated from the two profiles. A field has changed if its status, conditions, allowed content or ",
            "consequence has. A field that an edition does not mention is allowed by it.",
        ),
        bulk(
            facts(
                (name, (profile_link(each), ": ", citation(each.source)))
                for name, each in (("Earlier", old), ("Later", new))
            )
        ),
    ]
    for kind in ("Changed", "Only in the later edition", "Only in the earlier edition", "Unchanged"):
        # Qualifiers that share their rules share a row.
        alike = grouped(
            kinds.get(kind, ()), lambda place: (_cell(old, before[place]), _cell(new, after[place]))
        )
        rows = [(stacked(map(_name, group)), *cells) for cells, group in alike.items()]
        headers = ("Field", old.source.edition, new.source.edition)
        blocks += (
            [Heading(kind, searchable=False), bulk(table(headers, rows, css="comparison"))] if rows else []
        )
    return Page(addresses.COMPARISON, choice["title"], blocks, hide=())


def _by_place(profile: Profile) -> dict[Place, list[MarketRule]]:
    found = defaultdict(list)
    for rule in profile.rules:
        named = (
            (each.sequence, each.number, word) for each in selectors(rule) for word in each.qualifiers or [""]
        )
        for place in dict.fromkeys(named) or [("", "", "")]:
            found[place].append(rule)
    return found


def _change(before: list[MarketRule], after: list[MarketRule]) -> str:
    def effects(rules: list[MarketRule]) -> set[tuple[object, ...]]:
        return {
            (rule.status, rule.types, consequence(rule), rule.checkable and content_cell(rule))
            for rule in rules
        }

    if not before or not after:
        return f"Only in the {'earlier' if before else 'later'} edition"
    return "Unchanged" if effects(before) == effects(after) else "Changed"


def _name(place: Place) -> Markup:
    sequence, number, qualifier = place
    name = sequence + (f"/{number}a" if number else "") + (f"::{qualifier}" if qualifier else "")
    return code(name) if name else muted("No single field")


def _cell(profile: Profile, rules: list[MarketRule]) -> Markup:
    return html(rule_entry(profile, rule) for rule in rules) or muted("Not mentioned")
