"""The cases of a user's own guide or profile files: derived from the rules, with any recipes and examples."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from mt54x_ref import validate
from mt54x_ref.base.english import either
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.guide_folders import GuideFolder, profile_paths
from mt54x_ref.markets.own_guides import OwnGuide
from mt54x_ref.markets.profile import Profile
from mt54x_ref.markets.profile_files import load_profile
from mt54x_ref.markets.proofs.needs import without_demands
from mt54x_ref.pack.cases import Case, case_of
from mt54x_ref.pack.derive.from_examples import example_cases
from mt54x_ref.pack.derive.from_rules.cases import Gap, derive, scope_cases
from mt54x_ref.pack.derive.groups import folder_recipes
from mt54x_ref.pack.derive.marks import marked
from mt54x_ref.pack.derive.recipes import Table


@dataclass(frozen=True, slots=True)
class GuideCases:
    profiles: tuple[Profile, ...]
    cases: tuple[Case, ...]
    """In the order of their ids."""
    gaps: tuple[Gap, ...]
    """Each rule, type and role that has no case, and each demand that no case isolates, with the reason."""
    files: dict[str, Path] = field(default_factory=dict)
    """The file of each profile, by id, where it is known."""
    folder: GuideFolder | None = None

    @property
    def whose(self) -> str:
        return either(dict.fromkeys(profile.source.cite() for profile in self.profiles), "and")


def guide_cases(guide: OwnGuide) -> GuideCases:
    """The cases of a guide's folder, and the rules without one."""
    stated = folder_recipes(guide.folder, guide.profiles)
    stated += [marked(case, guide.profiles) for case in example_cases(guide.folder)]
    return _cases(guide.profiles, stated, profile_paths(guide.folder), guide.folder)


def profile_cases(profiles: Sequence[Profile | Path]) -> GuideCases:
    """The same for profiles that stand alone, or their files."""
    loaded = {each: load_profile(each) for each in profiles}
    if twice := [id for id, count in Counter(each.id for each in loaded.values()).items() if count > 1]:
        raise Mt54xError(f"two of the profiles have the id {twice[0]}")
    files = {profile.id: name for name, profile in loaded.items() if isinstance(name, Path)}
    return _cases(tuple(loaded.values()), [], files, None)


def gaps_in_words(gaps: Iterable[Gap]) -> list[str]:
    """A line for each rule, role and reason, with its profiles and types."""
    groups: dict[tuple[str, str, str], list[Gap]] = {}
    for gap in gaps:
        lacks = "passing case" if gap.role == "passes" else "failing case"
        lacks = f"case that fails by `{gap.demand}` alone" if gap.demand else lacks
        groups.setdefault((gap.rule, lacks, gap.reason), []).append(gap)
    return [
        f"{rule} has no {lacks} "
        f"in {either(sorted({gap.type for gap in group}))} "
        f"under {either(dict.fromkeys(gap.profile for gap in group))}: {reason}"
        for (rule, lacks, reason), group in groups.items()
    ]


def _cases(
    profiles: tuple[Profile, ...], stated: list[Table], files: dict[str, Path], folder: GuideFolder | None
) -> GuideCases:
    records, gaps = list(stated), []
    for profile in profiles:
        for made in (*derive(profile, in_detail=True), *scope_cases(profile)):
            if isinstance(made, Gap):
                gaps.append(made)
            else:
                records.append(marked(made, profiles))
    cases = _by_id(map(case_of, records))
    covered = {role for case in cases for role in case.roles}
    left = tuple(
        gap for gap in gaps if not (_is_isolated(gap, profiles, cases) if gap.demand else gap[:4] in covered)
    )
    return GuideCases(
        profiles, cases, left, {each.id: files[each.id] for each in profiles if each.id in files}, folder
    )


def _is_isolated(gap: Gap, profiles: Sequence[Profile], cases: Sequence[Case]) -> bool:
    """Whether the profile without the demand fails some case after all, such as a recipe's."""
    profile = next(each for each in profiles if each.id == gap.profile)
    rules = (without_demands(rule, [gap.demand]) if rule.id == gap.rule else rule for rule in profile.rules)
    lax = replace(profile, rules=tuple(rules))
    return any(
        validate(case.message, profile=lax, type=case.type if case.type_given else None).verdict
        not in (case.expect["market"], *case.tolerated.get("market", ()))
        for case in cases
        if gap[:4] in case.roles and "market" in case.expect
    )


def _by_id(cases: Iterable[Case]) -> tuple[Case, ...]:
    found: dict[str, Case] = {}
    for case in cases:
        if found.setdefault(case.id, case) is not case:
            raise Mt54xError(f"two cases have the id {case.id}; give the recipe another `name`")
    return tuple(found[id] for id in sorted(found))
