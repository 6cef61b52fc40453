"""The catalog of one publisher's site: its guide and the standard, and nobody else's guide."""

import re
from collections.abc import Iterable, Iterator, Sequence

from mt54x_ref.base.english import quoted, suggestion
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.rules import fixed_rules
from mt54x_ref.markets.own_guides import OwnGuide
from mt54x_ref.pack.cases import Case, load_cases
from mt54x_ref.pack.errata import check_links, load_errata
from mt54x_ref.pack.examples import load_examples
from mt54x_ref.site.catalog import Catalog
from mt54x_ref.site.market_notes import load_notes
from mt54x_ref.site.pages.rule_cases import best_pair

_ADDRESSABLE = re.compile(r"\w[\w.+-]*(?:/\w[\w.+-]*)*", re.ASCII)


def publisher_catalog(guide: OwnGuide, cases: Sequence[Case]) -> Catalog:
    examples, errata = load_examples(guide.folder), load_errata(guide.folder)
    inherited = {
        id
        for profile in guide.profiles
        for rule in profile.rules
        if rule.source != guide.source
        for id in rule.errata
    }
    cited = tuple(each for each in load_errata() if each.id in inherited)
    own_rules = [rule for profile in guide.profiles for rule in profile.rules if rule.source == guide.source]
    check_links(guide.profiles, errata, examples.values(), own_rules)
    shown = {case.id: case for case in (*_pairs_of_the_standard(), *cases)}
    catalog = Catalog(
        (),
        guide.profiles,
        tuple(shown.values()),
        examples,
        errata + cited,
        load_notes(guide.folder),
        guide,
        tuple(cases),
    )
    _check_names(catalog, guide)
    return catalog


def _pairs_of_the_standard() -> Iterator[Case]:
    """One for each rule's page. The thousands of others would dwarf the publisher's own."""
    whole = Catalog((), (), tuple(case for case in load_cases() if not case.profile), {}, (), {})
    for rule in fixed_rules():
        passing, failing = whole.cases_of(rule, "passes"), whole.cases_of(rule, "fails")
        if passing and failing:
            yield from best_pair(passing, failing)


def _check_names(catalog: Catalog, guide: OwnGuide) -> None:
    def check(owner: str, kind: str, names: Iterable[str | None], known: Iterable[str]) -> None:
        if unknown := sorted({*filter(None, names)} - {*known}):
            cause = f"names the {kind} {quoted(unknown[0])}, which the guide does not have."
            raise Mt54xError(f"{guide.folder.path}: {owner} {cause}{suggestion(unknown[0], known)}")

    for id in (*catalog.examples, *catalog.notes):
        if not _ADDRESSABLE.fullmatch(id):
            cause = "becomes an address, so name its file or folder with letters, digits and hyphens"
            raise Mt54xError(f"{guide.folder.path}: {quoted(id)} {cause}")
    for id, example in catalog.examples.items():
        check(f"the example {id}", "route", [example.profile], catalog.profiles)
        check(f"the example {id}", "example", [example.confirms, example.counterpart], catalog.examples)
    for id, notes in catalog.notes.items():
        check(f"the page of notes {id}", "route", notes.profiles, catalog.profiles)
        check(f"the page of notes {id}", "parent", [notes.parent], catalog.notes)
