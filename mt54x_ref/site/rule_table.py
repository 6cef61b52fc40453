"""A market rule as the cells of an auditor's table."""

from collections.abc import Iterable

from markupsafe import Markup

from mt54x_ref.markets.profile import MarketRule, Profile
from mt54x_ref.markets.wording import allowed_content, conditions, consequence, field_names, in_words
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog
from mt54x_ref.site.field_uses import position, selectors
from mt54x_ref.site.labels import case_link, types_in_short
from mt54x_ref.site.markup import Content, badge, code, joined, link, muted, stacked, table, tag
from mt54x_ref.wording import either

LEGEND = "M is mandatory, C conditional and O optional. The consequence is that of breaking the rule."


def title_of(rule: MarketRule) -> str:
    return in_words(rule.title, rule)


def in_message_order(rules: Iterable[MarketRule]) -> list[MarketRule]:
    def place(rule: MarketRule) -> tuple[int, int]:
        return next((position(each.sequence, each.number) for each in selectors(rule)), (99, 0))

    return sorted(rules, key=place)


def fields_cell(rule: MarketRule) -> Markup:
    return stacked(code(path) for name in field_names(rule) for path in name.split("|"))


def content_cell(rule: MarketRule) -> Markup:
    when = conditions(rule)
    clauses: list[Content] = [tag("em", f"If {either(when, 'and')}:")] if when else []
    for words, texts in allowed_content(rule):
        clauses += [muted(words) if texts else words, *map(code, texts)]
    return stacked([*clauses, rule.not_checkable, rule.obsolete])


def remarks(catalog: Catalog, rule: MarketRule) -> Markup:
    ruling = (tag("strong", "Ruling: "), in_words(rule.ruling, rule)) if rule.ruling else None
    errata = [link(addresses.erratum(id), id) if id in catalog.erratum_ids else id for id in rule.errata]
    erratum = (tag("strong", "Erratum: "), joined(errata)) if errata else None
    found = stacked([in_words(rule.note, rule), ruling, erratum])
    return tag("div", found, css="remarks") if found else found


def limited_to(rule: MarketRule, profile: Profile) -> str:
    return "" if rule.types == profile.types else f"{types_in_short(rule.types, rule.syntax)} only"


def name_cell(rule: MarketRule) -> Markup:
    return stacked([link(addresses.rule(rule.id), title_of(rule)), tag("small", rule.id)])


def section_of(rule: MarketRule, profile: Profile) -> str:
    """The section alone, unless the rule comes from another guide than the profile."""
    return rule.section if rule.source == profile.source else rule.source.cite(rule.section)


def cases_cell(catalog: Catalog, rule: MarketRule, profile: Profile) -> Markup:
    return joined(
        (case_link(catalog.cases_of(rule.id, role, profile), role) for role in ("passes", "fails")), " · "
    )


def rule_entry(profile: Profile, rule: MarketRule) -> Markup:
    """The whole rule in one cell."""
    name = link(addresses.rule(rule.id), title_of(rule))
    heading = joined(
        [tag("strong", rule.status), name, badge(consequence(rule)), muted(limited_to(rule, profile))], " "
    )
    return tag("div", heading, content_cell(rule), css="entry")


def rule_table(
    catalog: Catalog, profile: Profile, rules: Iterable[MarketRule], caption: Content = None
) -> Markup:
    rows = (
        (
            name_cell(rule),
            (fields_cell(rule), muted(limited_to(rule, profile))),
            rule.status,
            (content_cell(rule), remarks(catalog, rule)),
            badge(consequence(rule)),
            stacked([section_of(rule, profile), cases_cell(catalog, rule, profile)]),
        )
        for rule in rules
    )
    headers = ("Rule", "Field", "M/O/C", "Allowed content", "Consequence", "Section, cases")
    return table(headers, rows, css="rules", caption=caption)
