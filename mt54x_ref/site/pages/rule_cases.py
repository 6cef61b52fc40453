"""The part of a rule's page that shows its cases."""

from collections.abc import Iterator

from markupsafe import Markup

from mt54x_ref.base.english import counted
from mt54x_ref.judging.api import validate
from mt54x_ref.pack.cases import Case
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog
from mt54x_ref.site.listing import changed_lines, excerpt
from mt54x_ref.site.markup import badge, bulk, bullets, columns, folded, link, muted, paragraph, table
from mt54x_ref.site.page import Block, Heading
from mt54x_ref.site.samples import case_sample
from mt54x_ref.standard.kinds import type_name

_LONGEST_SHOWN = 5_000


def case_blocks(catalog: Catalog, rule: str) -> Iterator[Block]:
    passing, failing = catalog.cases_of(rule, "passes"), catalog.cases_of(rule, "fails")
    yield Heading("Cases", searchable=False)
    gaps = bullets(catalog.gaps_of(rule))
    if not passing or not failing:
        yield bulk(paragraph("The conformance pack has no pair of cases for this rule."), gaps)
        return
    yield bulk(_pair(catalog, rule, *best_pair(passing, failing)), gaps)
    if catalog.publisher and not catalog.is_reported(failing[0]):
        return  # Of the standard's cases, a publisher's site has only this pair.
    rows = (
        (link(addresses.case_viewer(case, rule), case.id), role, case.title)
        for role, cases in (("fails", failing), ("passes", passing))
        for case in cases
    )
    summary = f"All {counted(len(passing) + len(failing), 'case')}"
    in_report = link(f"{addresses.REPORT}?about={rule}#cases", "Their outcomes in the report")
    outcomes = paragraph(in_report) if any(map(catalog.is_reported, failing)) else None
    yield bulk(folded(summary, table(("Case", "Role", "Why it exists"), rows, css="cases"), outcomes))


def best_pair(passing: list[Case], failing: list[Case]) -> tuple[Case, Case]:
    """Two short cases that differ as little as possible."""
    twins = {case.id.removesuffix("-ok"): case for case in passing}
    fails = min(
        failing,
        key=lambda case: (len(case.message) > _LONGEST_SHOWN, case.id not in twins, len(case.message)),
    )
    lines = set(fails.message.splitlines())
    passes = twins.get(fails.id) or min(
        passing, key=lambda case: (case.profile != fails.profile, len(lines ^ set(case.message.splitlines())))
    )
    return passes, fails


def _pair(catalog: Catalog, rule: str, passes: Case, fails: Case) -> Markup:
    bad, good = case_sample(fails), case_sample(passes)
    result = validate(
        bad.text, type=bad.type, profile=catalog.profile_named(bad.profile), release=bad.release
    )
    findings = [finding for finding in result.findings if finding.rule == rule]
    near = {finding.line for finding in findings}
    failing = excerpt(bad, _caption(fails), findings, changed_lines(bad.text, good.text), near)
    passing = excerpt(good, _caption(passes), (), changed_lines(good.text, bad.text), near)
    return columns(
        (paragraph(badge("fails"), " ", fails.title), failing),
        (paragraph(badge("passes"), " ", passes.title), passing),
    )


def _caption(case: Case) -> tuple[Markup, ...]:
    return badge(case.origin), muted(" ", type_name(case.type or ""), " ", case.profile)
