"""The faults in the guides' tables and text, from `fixtures/errata.toml`. An example holds its own."""

from dataclasses import dataclass
from pathlib import Path

from mt54x_ref.pack.examples import Kind
from mt54x_ref.pack.stored import read_toml, reading
from mt54x_ref.resources import bundled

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


def load_errata(path: Path | None = None) -> tuple[GuideErratum, ...]:
    """The errata, guide by guide."""
    path = path or bundled("fixtures/errata.toml")
    with reading(path):
        return tuple(
            GuideErratum(
                id=name,
                guide=name.partition("/")[0],
                section=entry["section"],
                kind=Kind(entry["kind"]),
                printed="\n".join(entry["printed"]),
                reading=entry["reading"],
                profiles=tuple(entry["profiles"].split()),
            )
            for name, entry in read_toml(path, FORMAT)["erratum"].items()
        )
