"""From each section of a guide to its rules and their cases, gaps included."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from markupsafe import Markup

from mt54x_ref.base.sources import Guide, guides
from mt54x_ref.markets.rule_sentences import consequence
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog, grouped
from mt54x_ref.site.labels import case_link, guide_label, profile_link
from mt54x_ref.site.markup import Content, badge, bulk, joined, link, muted, paragraph, stacked, table, tag
from mt54x_ref.site.page import Block, Heading, Page
from mt54x_ref.site.pages.channels import channel_anchor
from mt54x_ref.site.rule_table import title_of


class Entry(NamedTuple):
    section: str
    rule: str
    title: str
    gap: str = ""
    """Why no pair of cases proves the rule, in a word or two."""
    reason: str = ""
    is_run: bool = True
    profiles: tuple[str, ...] = ()
    """Those in which a market rule cites this section."""


def coverage_pages(catalog: Catalog) -> Iterator[Page]:
    blocks = [
        paragraph(
            "Each guide's page leads from its sections to their rules, and on to the rules' cases. ",
            "A gap is a rule that no pair of cases proves: a message cannot show it, it is obsolete, ",
            "or it has no case. A row that only repeats the standard needs none. ",
            None if catalog.publisher else "Some guides are old, and a custodian's rules today may differ.",
        ),
        guides_table(catalog),
    ]
    yield Page(addresses.COVERAGE, "Coverage", blocks)
    yield from (_page(catalog, guide) for guide in catalog.guides)


def guides_table(catalog: Catalog) -> Markup:
    rows = []
    for guide in catalog.guides:
        rules = {entry.rule: entry for entry in _entries(catalog, guide)}.values()
        gaps = sum(bool(entry.gap) for entry in rules)
        document = stacked(
            [(f"{guide.publisher}: ", link(addresses.coverage(guide), guide.title)), muted(guide.note)]
        )
        tested = sum(entry.is_run and not entry.gap for entry in rules)
        rows.append((document, tag("strong", guide.edition), str(len(rules)), str(tested), str(gaps)))
    return bulk(table(("Document", "Edition", "Rules and rows", "With both cases", "Gaps"), rows))


def _entries(catalog: Catalog, guide: Guide) -> Iterator[Entry]:
    def lacks_cases(rule: str) -> str:
        return "" if catalog.cases_of(rule, "passes") and catalog.cases_of(rule, "fails") else "no case"

    for rule in catalog.standard_rules.values():
        if guides()[rule.guide] == guide:
            yield Entry(rule.section, rule.id, rule.title, lacks_cases(rule.id), rule.no_case)
    for id, pairs in catalog.market_rules.items():
        cited = (pair for pair in pairs if pair[1].source == guide)
        for section, group in grouped(cited, lambda pair: pair[1].section).items():
            each, ids = group[0][1], tuple(profile.id for profile, _ in group)
            reason = each.not_checkable or each.obsolete
            gap = lacks_cases(id) if each.checkable else consequence(each) if reason else ""
            reason = reason or " ".join(catalog.gaps_of(id))
            yield Entry(section, id, title_of(each), gap, reason, each.checkable, ids)


def _section_order(section: str) -> list[tuple[int, str]]:
    return [
        (int(part), "") if part.isdigit() else (10**9, part)
        for part in re.findall("[0-9]{1,9}|[^0-9]+", section)
    ]


def _page(catalog: Catalog, guide: Guide) -> Page:
    entries = sorted(_entries(catalog, guide), key=lambda entry: _section_order(entry.section))
    gaps = [first for first, *_ in grouped(entries, lambda entry: entry.rule).values() if first.gap]
    gap_rows = [(each.section, _rule(each), badge(each.gap), each.reason) for each in gaps]
    by_section = [
        (
            section,
            stacked((_rule(entry), tag("span", _cases(catalog, entry), css="aside")) for entry in group),
        )
        for section, group in grouped(entries, lambda entry: entry.section).items()
    ]
    covered = [
        (table_name, profile)
        for profile in catalog.profiles.values()
        if profile.source == guide
        for table_name in profile.covers
    ]
    by_table = sorted(
        grouped(covered, lambda pair: pair[0]).items(), key=lambda item: _section_order(item[0])
    )
    sections = {
        "Gaps": table(("Section", "Rule", "Gap", "Why"), gap_rows, css="gaps")
        or paragraph("Every rule has both cases."),
        "Rules by section": table(("Section", "Rules and their cases"), by_section, css="coverage"),
        "Tables and their profiles": table(
            ("Table or section", "Profiles"),
            ((name, joined(profile_link(each) for _, each in group)) for name, group in by_table),
        ),
        "Sections that are shown and give no rule": table(
            ("Section", "Page"), _shown(catalog, guide), css="coverage"
        ),
    }
    blocks: list[Block] = [
        paragraph(
            tag("em", guide.title),
            ". Edition: ",
            tag("strong", guide.edition),
            ". ",
            guide.note,
            guide.url and (" The publisher's page: ", tag("a", guide.url, href=guide.url)),
        )
    ]
    for title, body in sections.items():
        blocks += [Heading(title, searchable=False), bulk(body)] if body else []
    return Page(addresses.coverage(guide), f"Coverage: {guide_label(guide)}", blocks, boost=0.5, hide=())


def _rule(entry: Entry) -> Markup:
    return link(addresses.rule(entry.rule), entry.title, title=entry.rule)


def _cases(catalog: Catalog, entry: Entry) -> Content:
    if entry.gap or not entry.is_run:
        return badge(entry.gap) if entry.gap else muted("needs no check of its own")
    cases = {
        word: [
            case
            for case in catalog.cases_of(entry.rule, role)
            if not entry.profiles or case.profile in entry.profiles
        ]
        for word, role in (("passing", "passes"), ("failing", "fails"))
    }
    return tag(
        "small", joined(case_link(group, f"{len(group)} {word}", entry.rule) for word, group in cases.items())
    )


def _shown(catalog: Catalog, guide: Guide) -> list[tuple[str, Markup]]:
    if not catalog.folder_of(guide):
        return []
    rows = [
        (each.section, link(addresses.example(each.id), f"Example: {each.title}"))
        for each in catalog.examples.values()
        if each.guide == guide.id
    ]
    rows += _screens(catalog, guide)
    rows += _notes(catalog, guide)
    return sorted(rows, key=lambda row: _section_order(row[0]))


def _screens(catalog: Catalog, guide: Guide) -> Iterator[tuple[str, Markup]]:
    by_route = {views[0].route: (id, views[0]) for id, views in catalog.channel_views.items()}
    for id, view in by_route.values():
        for channel in (each.channel for each in view.renditions if each.fields and view.guide == guide.id):
            address = f"{addresses.profile(id)}#{channel_anchor(view, channel)}"
            yield channel.section, link(address, f"{channel.title}: {catalog.profiles[id].title}")


def _notes(catalog: Catalog, guide: Guide) -> Iterator[tuple[str, Markup]]:
    for notes in (each for each in catalog.notes.values() if each.guide == guide.id):
        for section in notes.sections:
            address = f"{addresses.notes(notes.id)}#{Heading(section.title).id}"
            yield section.source, link(address, f"{notes.title}: {section.title}")
