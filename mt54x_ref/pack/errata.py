"""The faults in the guides' tables and text, from each guide's `errata.toml`. An example holds its own."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.guide_folders import GUIDES, Guides, folders_of
from mt54x_ref.base.stored_tables import check_keys, read_toml, reading
from mt54x_ref.markets.profile import Profile
from mt54x_ref.pack.examples import Example, Kind

FORMAT = 1


@dataclass(frozen=True, slots=True, kw_only=True)
class GuideErratum:
    """One fault of a guide, or of our copy of it, and how we read the place."""

    id: str
    guide: str
    section: str
    kind: Kind
    printed: str
    """What our copy has: one quotation a line."""
    reading: str
    profiles: tuple[str, ...]
    """The ids of the profiles that it touches."""


def load_errata(root: Guides = GUIDES) -> tuple[GuideErratum, ...]:
    """The errata, guide by guide."""
    paths = {id: folder / "errata.toml" for id, folder in folders_of(root)}
    return tuple(erratum for id, path in paths.items() if path.exists() for erratum in _errata_in(id, path))


def check_links(
    profiles: Sequence[Profile], errata: Sequence[GuideErratum], examples: Iterable[Example]
) -> None:
    """Refuses a rule that names an unknown erratum, and an erratum that names an unknown profile."""
    known = {each.id for each in errata} | {each.id for example in examples for each in example.errata}
    for rule in (rule for profile in profiles for rule in profile.rules):
        if unknown := sorted(set(rule.errata) - known):
            raise Mt54xError(f"the rule {rule.id} names the erratum {unknown[0]}, which does not exist")
    ids = {profile.id for profile in profiles}
    for erratum in errata:
        if unknown := sorted(set(erratum.profiles) - ids):
            raise Mt54xError(f"the erratum {erratum.id} names the profile {unknown[0]}, which does not exist")


def _errata_in(guide: str, path: Path) -> list[GuideErratum]:
    errata = []
    with reading(path):
        table = read_toml(path, FORMAT)
        check_keys(table, format=int, erratum=dict)
        for name, entry in table.get("erratum", {}).items():
            check_keys(entry, name, section=str, kind=str, printed=list, reading=str, profiles=str)
            errata.append(
                GuideErratum(
                    id=f"{guide}/{name}",
                    guide=guide,
                    section=entry["section"],
                    kind=Kind(entry["kind"]),
                    printed="\n".join(entry["printed"]),
                    reading=entry["reading"],
                    profiles=tuple(entry["profiles"].split()),
                )
            )
    return errata
