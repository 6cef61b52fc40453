"""A sheet for each profile, with all that an auditor signs off and nothing of any other profile."""

import os
from collections.abc import Iterator
from datetime import UTC, datetime

from markupsafe import Markup

from mt54x_ref.base.english import counted
from mt54x_ref.base.rules import fixed_rules
from mt54x_ref.base.sources import guides
from mt54x_ref.markets.profile import MarketRule, Profile
from mt54x_ref.markets.rule_sentences import consequence
from mt54x_ref.pack.cases import PACK_VERSION, pack_digest
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog, grouped, market_of
from mt54x_ref.site.guide_pages import pages_cited, pages_in
from mt54x_ref.site.labels import citation, offered_types, own_page, route_name
from mt54x_ref.site.markup import (
    Content,
    badge,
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
from mt54x_ref.site.pages.changes import changes_table, changes_title
from mt54x_ref.site.pages.errata import guide_errata_table
from mt54x_ref.site.rule_changes import (
    earlier_releases,
    field_changes,
    profile_changes,
    standard_changes,
    tally,
)
from mt54x_ref.site.rule_table import (
    LEGEND,
    basis_cell,
    cases_cell,
    content_cell,
    in_message_order,
    limited_to,
    name_cell,
    remarks,
    section_of,
    status_of,
)
from mt54x_ref.site.snapshots import Snapshot
from mt54x_ref.standard.kinds import sese_type

_NEVER_CHECKED = (
    "No rule knows whether an account, a BIC or an instrument exists, whether it is eligible, or what was "
    "agreed with the custodian. A valid message can still fail to match or settle."
)


def audit_sheets(catalog: Catalog) -> Iterator[Page]:
    pack = pack_digest(catalog.pack)
    yield from (_sheet(catalog, profile, pack) for profile in catalog.profiles.values())


def _sheet(catalog: Catalog, profile: Profile, pack: str) -> Page:
    rules = in_message_order(profile.rules)
    unchecked = [rule for rule in rules if rule.not_checkable]
    shown = [rule for rule in rules if not (rule.checkable or rule.not_checkable)]
    sections: dict[str, Content] = {
        "Rules that are checked": _checked(catalog, profile, [rule for rule in rules if rule.checkable]),
        "What cannot be checked": (paragraph(_NEVER_CHECKED), _not_run(catalog, profile, unchecked)),
        "Rows that need no check": _not_run(catalog, profile, shown),
        "Rulings": bullets(profile.rulings),
        "Errata": guide_errata_table(each for each in catalog.errata if profile.id in each.profiles),
        "Changes": [
            _changes(catalog, profile, each) for each in earlier_releases()[:1] if not catalog.publisher
        ],
        "Sign-off": _sign_off(profile),
    }
    blocks: list[Block] = [bulk(_running_foot(profile), _actions(profile), _facts(catalog, profile, pack))]
    for title, part in sections.items():
        if body := bulk(part):
            blocks += [Heading(title, searchable=False), body]
    title = f"Audit sheet: {route_name(profile)}"
    return Page(addresses.audit_sheet(profile.id), title, blocks, boost=0.1, hide=("toc", "navigation"))


def _running_foot(profile: Profile) -> Markup:
    """So that a loose page can be told from another sheet's. An id has no character that CSS minds."""
    foot = f"{profile.id}, digest {profile.digest}"
    return Markup('<style>@page {{ @bottom-left {{ content: "{}"; }} }}</style>').format(foot)


def _actions(profile: Profile) -> Markup:
    actions = (
        tag("button", "Print or save as PDF", type="button", css="md-button", onclick="print()"),
        link(addresses.profile(profile.id), "The route's page"),
        link(addresses.profile_csv(profile.id), "CSV", download=f"{profile.id.replace('/', '-')}.csv"),
        link(addresses.WORKBOOK, "Workbook of all routes"),
    )
    return tag("p", actions, css="sheet-actions screen-only")


def _build_date() -> str:
    """SOURCE_DATE_EPOCH makes a build reproducible, as it does for MkDocs."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    return (datetime.fromtimestamp(int(epoch), UTC) if epoch else datetime.now(UTC)).date().isoformat()


def _facts(catalog: Catalog, profile: Profile, pack: str) -> Markup:
    is_unreleased = any(each.version == PACK_VERSION for each in earlier_releases())
    run = [rule for rule in profile.rules if rule.checkable]
    inferred = sum(rule.basis == "inferred" for rule in run)
    guessed = sum(rule.consequence_basis == "inferred" for rule in run)
    basis = f" We inferred {inferred} of them, and the consequence of {guessed}." * any(r.basis for r in run)
    if pages_in(catalog.folder_of(profile.source)):
        pages = "Those on which the sections start, from the guide's table of contents."
    else:
        pages = "None is recorded." if profile in catalog.own else "Our copy of the guide shows none."
    return facts(
        [
            ("Profile", (code(profile.id), f" of {profile.custodian}. ", profile.description)),
            ("Market", market_of(profile)),
            ("Messages", offered_types(profile)),
            (
                "Version",
                f"mt54x-ref {PACK_VERSION}" + ", with changes that are not released yet" * is_unreleased,
            ),
            ("Date", f"{_build_date()}, when this sheet was made"),
            ("Digest", ("Rule set ", code(profile.digest), ", conformance pack ", code(pack))),
            ("Source", (citation(profile.source), ". ", profile.source.note)),
            ("Web page", own_page(profile)),
            ("Pages", pages),
            ("Rules", f"{counted(len(run), 'rule')} checked, on top of the standard's.{basis}"),
            (
                "Review",
                _review(profile),
            ),
        ]
    )


def _review(profile: Profile) -> str:
    ours = {rule.source in guides().values() for rule in profile.rules}
    which = "the rules" if all(ours) else "the inherited rules"
    return f"A language model transcribed {which}, and the publisher has not reviewed them." * any(ours)


def _checked(catalog: Catalog, profile: Profile, rules: list[MarketRule]) -> Content:
    rows = (
        (
            (name_cell(rule), muted(limited_to(rule, profile))),
            status_of(rule, profile),
            (content_cell(rule), remarks(catalog, rule)),
            badge(consequence(rule)),
            (basis_cell(rule) or muted("Basis not recorded"), _source(catalog, rule, profile)),
            _tests(catalog, rule, profile),
        )
        for rule in rules
    )
    report = link(addresses.REPORT, "The conformance report")
    return (
        paragraph(
            muted(LEGEND, " Each rule names one message that passes it and one that fails it. "),
            muted("The number counts its cases, and … stands for the ids of the rule and the profile. "),
            muted(report, " has their outcomes, and tested these rules if it shows the same digests.")
            if catalog.publisher or profile not in catalog.own
            else muted(
                "They are not in this site's report. ",
                code("mt54x conformance --profile FILE"),
                " runs them.",
            ),
        ),
        table(
            ("Rule", "M/O/C", "What it wants", "If broken", "Basis and source", "Tests"), rows, css="audit"
        ),
    )


def _source(catalog: Catalog, rule: MarketRule, profile: Profile) -> Markup:
    section = section_of(rule, profile)
    place = f"Section {section}" if section[:1].isdigit() else section
    return stacked(
        [joined([place, pages_cited(rule.section, pages_in(catalog.folder_of(rule.source)))], "; ")]
    )


def _tests(catalog: Catalog, rule: MarketRule, profile: Profile) -> Markup:
    """With the ids, which paper needs in place of the links."""
    groups = {role: catalog.cases_of(rule.id, role, profile) for role in ("passes", "fails")}
    ids = (
        tag("small", f"{role} ({len(cases)}): {cases[0].id.replace(f'{rule.id}/{profile.id}/', '…/')}")
        for role, cases in groups.items()
        if cases
    )
    links = cases_cell(catalog, rule, profile)
    return stacked([tag("span", links, css="screen-only"), *ids]) if links else muted("No cases in the pack")


def _not_run(catalog: Catalog, profile: Profile, rules: list[MarketRule]) -> Markup:
    rows = (
        (
            (name_cell(rule), muted(limited_to(rule, profile))),
            (content_cell(rule), remarks(catalog, rule)),
            badge(consequence(rule)),
            _source(catalog, rule, profile),
        )
        for rule in rules
    )
    return table(("Row", "What the guide says", "Treated as", "Source"), rows, css="audit-rows")


def _changes(catalog: Catalog, profile: Profile, snapshot: Snapshot) -> Content:
    whole = link(addresses.changes(snapshot.version), changes_title(snapshot))
    old = snapshot.profiles.get(profile.id)
    if not old:
        return paragraph(f"Release {snapshot.version} did not have this profile.")
    changes = profile_changes(snapshot, profile)
    counts = "{} added, {} removed and {} changed".format(*tally(changes))
    return (
        paragraph(f"Since release {snapshot.version}, whose digest was ", code(old.digest), f": {counts}."),
        changes_table(catalog, snapshot, changes) if changes else None,
        paragraph("In the standard, for this profile's messages. The details are in ", whole, "."),
        bullets(_standard_changes(profile, snapshot)) or paragraph("Nothing has changed."),
    )


def _standard_changes(profile: Profile, snapshot: Snapshot) -> Iterator[Content]:
    own = {*profile.types} if "mt" in profile.syntaxes else set()
    own |= {sese_type(type) for type in profile.types if "sese" in profile.syntaxes}

    def binds(id: str) -> bool:
        now = fixed_rules().get(id)
        return bool(
            own & {*(now.types if now else ()), *snapshot.standard.get(id, {}).get("types", "").split()}
        )

    changes = [change for change in standard_changes(snapshot) if binds(change.id)]
    changes += field_changes(snapshot) if "mt" in profile.syntaxes else []
    for kind, group in sorted(grouped(changes, lambda change: change.kind).items()):
        yield f"{kind}: ", tag("small", joined(change.id or change.title for change in group))


def _sign_off(profile: Profile) -> Markup:
    rows = ((role, "", "", "") for role in ("Prepared by", "Reviewed by", "Approved by"))
    return tag(
        "div",
        paragraph("This signs off the rule set ", code(profile.digest), " of ", code(profile.id), "."),
        table(("Role", "Name", "Date", "Signature"), rows, css="narrow"),
        tag("p", "Remarks and exceptions", css="remarks-box"),
        css="sign-off",
    )
