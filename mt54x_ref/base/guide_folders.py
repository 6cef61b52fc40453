"""Finds the files of the guides. All of one guide is in one folder."""

from pathlib import Path
from typing import NamedTuple

from mt54x_ref.base.resources import PACKAGE

GUIDES = PACKAGE / "guides"


class GuideFolder(NamedTuple):
    id: str
    path: Path


Guides = Path | GuideFolder
"""A folder of guides, each in a folder named by its id; or one guide's folder, anywhere."""


def guide_folders(root: Path = GUIDES) -> list[Path]:
    return sorted(path for path in root.iterdir() if path.is_dir() and path.name[0] not in "._")


def folders_of(guides: Guides = GUIDES) -> list[GuideFolder]:
    if isinstance(guides, GuideFolder):
        return [guides]
    return [GuideFolder(path.name, path) for path in guide_folders(guides)]


def profile_paths(guides: Guides = GUIDES) -> dict[str, Path]:
    """By id: `ubs-us/profile.toml` is `ubs-us`, and `ubs-us/profiles/drs.toml` is `ubs-us/drs`."""
    return _paths(guides, "profile.toml", "profiles", "/")


def note_paths(guides: Guides = GUIDES) -> dict[str, Path]:
    """By id: `ceu/notes.toml` is `ceu`, and `ceu/notes/mx.toml` is `ceu-mx`."""
    return _paths(guides, "notes.toml", "notes", "-")


def guide_of(path: Path, guides: Guides = GUIDES) -> str:
    return guides.id if isinstance(guides, GuideFolder) else path.relative_to(guides).parts[0]


def folder_around(profile: Path) -> Path | None:
    """The guide's folder in which this file has the place of a profile, if any."""
    for path in (profile, profile.resolve()):
        homes = [parent.parent for parent in path.parents if parent.name == "profiles"]
        for home in [path.parent] * (path.name == "profile.toml") + homes:
            if (home / "source.toml").is_file():
                return home
    return None


def _paths(guides: Guides, own_file: str, subfolder: str, joiner: str) -> dict[str, Path]:
    paths = {}
    for id, folder in folders_of(guides):
        if (folder / own_file).is_file():
            paths[id] = folder / own_file
        for path in (folder / subfolder).rglob("*.toml"):
            steps = path.relative_to(folder / subfolder).with_suffix("").parts
            if not any(step.startswith(".") for step in steps):  # Such as an editor's lock file.
                paths[joiner.join((id, *steps))] = path
    return dict(sorted(paths.items()))
