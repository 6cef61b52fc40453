"""Everything that the site shows, loaded once and indexed."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from mt54x_ref.base.errors import ProfileError
from mt54x_ref.base.guide_folders import GUIDES
from mt54x_ref.base.resources import load_table
from mt54x_ref.base.rules import Rule, fixed_rules
from mt54x_ref.base.sources import Guide, guides
from mt54x_ref.channels.catalogue import routes
from mt54x_ref.channels.renditions import RouteView, sample_view
from mt54x_ref.markets.loader import load_template_table
from mt54x_ref.markets.own_guides import OwnGuide
from mt54x_ref.markets.profile import MarketRule, Profile
from mt54x_ref.markets.profile_files import profiles
from mt54x_ref.pack.cases import Case, load_cases
from mt54x_ref.pack.errata import GuideErratum, check_links, load_errata
from mt54x_ref.pack.examples import Example, load_examples
from mt54x_ref.pack.guide_cases import GuideCases, gaps_in_words, profile_cases
from mt54x_ref.site import addresses
from mt54x_ref.site.market_notes import Notes, load_notes
from mt54x_ref.site.page import slug
from mt54x_ref.standard.kinds import RECEIPTS, TYPES

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)
RuleInProfile = tuple[Profile, MarketRule]

ANY_MARKET = "Any market"
STANDARD = "iso15022"
"""The id of the profile without rules, which no guide can have."""


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """In the order in which the keys first occur."""
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def market_of(profile: Profile) -> str:
    return profile.market or ANY_MARKET


def _template_defaults() -> dict[str, Any]:
    table = load_template_table()
    return {"variables": table["vars"], "real_samples": table["samples"]}


@dataclass(frozen=True)
class Catalog:
    built_in: tuple[Profile, ...]
    own: tuple[Profile, ...]
    """The user's profiles."""
    cases: tuple[Case, ...]
    """All that the pages show."""
    examples: dict[str, Example]
    errata: tuple[GuideErratum, ...]
    notes: dict[str, Notes]
    publisher: OwnGuide | None = None
    """The guide whose own site this is."""
    own_cases: GuideCases | None = None
    """Those of the user's profiles. They end `cases` too."""

    @cached_property
    def pack(self) -> tuple[Case, ...]:
        """The cases of the report and the corpus."""
        own = self.own_cases.cases if self.own_cases else ()
        return own if self.publisher else self.cases[: len(self.cases) - len(own)]

    def is_reported(self, case: Case) -> bool:
        return case.id in self._reported_ids

    @cached_property
    def _reported_ids(self) -> set[str]:
        return {case.id for case in self.pack}

    def gaps_of(self, rule: str) -> list[str]:
        """Why a user's rule lacks a case in some type."""
        return gaps_in_words(gap for gap in self.own_cases.gaps if gap.rule == rule) if self.own_cases else []

    @cached_property
    def empty_pages(self) -> set[str]:
        """The addresses of the pages that a publisher's guide gives nothing to show."""
        contents = {
            addresses.COMPARE: len(self.profiles) > 1,
            addresses.EXAMPLES: bool(self.examples),
            addresses.ERRATA: bool(self.erratum_ids),
            addresses.SIDE_BY_SIDE: any(each.counterpart for each in self.examples.values()),
        }
        return {address for address, has_some in contents.items() if self.publisher and not has_some}

    @cached_property
    def profiles(self) -> dict[str, Profile]:
        return {profile.id: profile for profile in (*self.built_in, *self.own)}

    @cached_property
    def choices(self) -> dict[str, Any]:
        return load_table("site/data/choices.toml")

    @cached_property
    def common_profile(self) -> Profile:
        """Its templates stand for a plain message of a type."""
        if not self.publisher:
            return self.profiles[self.choices["common_profile"]]
        return Profile(
            STANDARD, "", "", "", TYPES, ("mt", "sese"), guides()[STANDARD], "", (), **_template_defaults()
        )

    def profile_named(self, id: str | None) -> Profile | None:
        return self.profiles[id] if id else None

    @cached_property
    def markets(self) -> dict[str, list[Profile]]:
        """By name. Names that would share an address are one market."""
        by_address = grouped(self.profiles.values(), lambda profile: slug(market_of(profile)))
        return {market_of(group[0]): group for _, group in sorted(by_address.items())}

    @cached_property
    def guides(self) -> list[Guide]:
        of_profiles = (profile.source for profile in self.own)
        of_rules = (rule.source for profile in self.own for rule in profile.rules)
        if self.publisher:
            standards = (guides()[rule.guide] for rule in self.standard_rules.values())
            return list(dict.fromkeys([self.publisher.source, *of_profiles, *of_rules, *standards]))
        return list(dict.fromkeys([*guides().values(), *of_profiles, *of_rules]))

    @cached_property
    def guide_by_id(self) -> dict[str, Guide]:
        """The guides that can have examples, errata and notes."""
        own = {self.publisher.id: self.publisher.source} if self.publisher else {}
        return own | {id: guide for id, guide in guides().items() if id not in own}

    def folder_of(self, guide: Guide) -> Path | None:
        if self.publisher and guide == self.publisher.source:
            return self.publisher.folder.path
        return GUIDES / guide.id if guides().get(guide.id) == guide else None

    @property
    def standard_rules(self) -> dict[str, Rule]:
        return fixed_rules()

    @cached_property
    def market_rules(self) -> dict[str, list[RuleInProfile]]:
        """By id. Variables can give a rule other content in each profile that inherits it."""
        pairs = ((profile, rule) for profile in self.profiles.values() for rule in profile.rules)
        return grouped(pairs, lambda pair: pair[1].id)

    @cached_property
    def channel_views(self) -> dict[str, list[RouteView]]:
        """By profile id: a delivery and a receipt on every channel, for the routes that have several."""
        views: dict[str, list[RouteView]] = {}
        for route in routes().values() if self.built_in else ():
            members = [route.profile(channel) for channel in route.message_channels]
            common = sorted(set.intersection(*({*member.types} for member in members)))
            last = {type in RECEIPTS: type for type in common}
            both = [sample_view(route.id, type) for _, type in sorted(last.items())]
            views |= {member.id: both for member in members}
        return views

    @cached_property
    def erratum_ids(self) -> set[str]:
        of_examples = (erratum.id for example in self.examples.values() for erratum in example.errata)
        return {*of_examples, *(erratum.id for erratum in self.errata)}

    @cached_property
    def _cases(self) -> dict[tuple[str, str], list[Case]]:
        index = defaultdict(list)
        for case in self.cases:
            if case.rule and case.role:
                index[case.rule, case.role].append(case)
            for rule in case.passes:
                index[rule, "passes"].append(case)
        return dict(index)

    def cases_of(self, rule: str, role: str, profile: Profile | None = None) -> list[Case]:
        """The cases that pass or fail a rule, under one profile or under any."""
        cases = self._cases.get((rule, role), [])
        return [case for case in cases if case.profile == profile.id] if profile else cases


def load_catalog(own: Sequence[Profile] = ()) -> Catalog:
    taken = {profile.id for profile in profiles()}
    for profile in own:
        if profile.id in taken:
            raise ProfileError(f"the site has a profile with the id {profile.id} already; choose another id")
        taken.add(profile.id)
    examples, errata = load_examples(), load_errata()
    check_links(profiles(), errata, examples.values())
    derived = profile_cases(own)
    cases = (*load_cases(), *derived.cases)
    return Catalog(profiles(), tuple(own), cases, examples, errata, load_notes(), own_cases=derived)
