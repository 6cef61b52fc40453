"""The catalog of one publisher's site: its guide and the standard, and nobody else's guide."""

import re
from collections.abc import Iterator

from mt54x_ref.base.english import quoted
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.rules import fixed_rules
from mt54x_ref.markets.own_guides import OwnGuide
from mt54x_ref.pack.cases import Case, load_cases
from mt54x_ref.pack.errata import load_errata
from mt54x_ref.pack.examples import load_examples
from mt54x_ref.pack.guide_cases import guide_cases
from mt54x_ref.site.catalog import Catalog
from mt54x_ref.site.market_notes import load_notes
from mt54x_ref.site.pages.rule_cases import best_pair

_ADDRESSABLE = re.compile(r"\w[\w.+-]*(?:/\w[\w.+-]*)*", re.ASCII)


def publisher_catalog(guide: OwnGuide) -> Catalog:
    """For a guide whose files name nothing that it lacks; see `checking.check.refuse_mistakes`."""
    examples, notes = load_examples(guide.folder), load_notes(guide.folder)
    for id in (id for id in (*examples, *notes) if not _ADDRESSABLE.fullmatch(id)):
        cause = "becomes an address, so name its file or folder with letters, digits and hyphens"
        raise Mt54xError(f"{guide.folder.path}: {quoted(id)} {cause}")
    errata = load_errata(guide.folder)
    of_others = [each for each in load_errata() if each.guide != guide.id]
    cited = {id for profile in guide.profiles for rule in profile.rules for id in rule.errata}
    errata += tuple(each for each in of_others if each.id in cited)
    own = guide_cases(guide)
    cases = {case.id: case for case in (*_pairs_of_the_standard(), *own.cases)}
    return Catalog((), guide.profiles, tuple(cases.values()), examples, errata, notes, guide, own)


def _pairs_of_the_standard() -> Iterator[Case]:
    """One for each rule's page. The thousands of others would dwarf the publisher's own."""
    whole = Catalog((), (), tuple(case for case in load_cases() if not case.profile), {}, (), {})
    for rule in fixed_rules():
        passing, failing = whole.cases_of(rule, "passes"), whole.cases_of(rule, "fails")
        if passing and failing:
            yield from best_pair(passing, failing)
