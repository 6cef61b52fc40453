"""Opens a user's profile files, alone or as a guide's folder. Nothing of them outlives the result."""

import os
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from mt54x_ref.base.encodings import edited_text
from mt54x_ref.base.english import quoted, suggestion
from mt54x_ref.base.errors import Mt54xError, ProfileError, ProfileWarning
from mt54x_ref.base.guide_folders import GuideFolder, folder_around, profile_paths
from mt54x_ref.base.sources import Guide, source_in
from mt54x_ref.fin.envelope import with_newlines
from mt54x_ref.markets.file_format import LONGEST_FILE, ProfileFile, read_profile_file
from mt54x_ref.markets.loader import built_in_file, in_its_place, lineage_of, resolve
from mt54x_ref.markets.profile import Profile

if TYPE_CHECKING:
    from mt54x_ref.markets.proofs.located import Sources


@dataclass(frozen=True, eq=False)
class OwnGuide:
    """A guide's folder, opened. `load_examples`, `load_errata` and `load_notes` take its `folder`."""

    folder: GuideFolder
    source: Guide
    profiles: tuple[Profile, ...]
    """Those that are not abstract, in the order of their ids."""

    @property
    def id(self) -> str:
        return self.source.id


def open_guide(path: str | os.PathLike[str]) -> OwnGuide:
    """The guide in a folder anywhere. If a built-in guide has the same id, the folder stands in its place."""
    shelf = Shelf(Path(path))
    assert shelf.folder and shelf.source
    files = [shelf.own_file(id) for id in shelf.paths]
    profiles = tuple(shelf.profile(file) for file in files if not file.table.get("abstract"))
    if not profiles:
        raise ProfileError(f"{path}: the guide has no profile to use, in profile.toml or in profiles/")
    return OwnGuide(shelf.folder, shelf.source, profiles)


class Shelf:
    """Where the names in a profile file lead: to files beside it, to its guide's folder, or to built-ins."""

    def __init__(self, folder: Path | None = None) -> None:
        self.source = source_in(folder) if folder else None
        self.folder = GuideFolder(self.source.id, folder) if folder and self.source else None
        self.paths = profile_paths(self.folder) if self.folder else {}
        self._files: dict[str, ProfileFile] = {}
        self._built_in: set[ProfileFile] = set()
        self._warned: set[str] = set()

    @classmethod
    def around(cls, profile: Path) -> "Shelf":
        try:
            return cls(folder_around(profile))
        except Mt54xError as error:
            raise ProfileError(str(error)) from None
        except (OSError, ValueError):  # Reading the file will name the cause.
            return cls()

    def own_file(self, id: str) -> ProfileFile:
        if id not in self._files:
            self._files[id] = in_its_place(read_file(self.paths[id]), id)
        return self._files[id]

    def profile(self, file: ProfileFile) -> Profile:
        """With a `ProfileWarning` for each fault that can be proved without a message."""
        sources = self.sources(file)
        for warning in sources.warnings():
            if warning not in self._warned:
                self._warned.add(warning)
                warnings.warn(warning, ProfileWarning, stacklevel=3)
        return sources.profile

    def sources(self, file: ProfileFile) -> "Sources":
        from mt54x_ref.markets.proofs.located import Sources  # Built-in profiles start without it.

        return Sources(resolve(file, self._parent, own=self.source), self.lineage(file), self.is_built_in)

    def lineage(self, file: ProfileFile) -> list[ProfileFile]:
        return lineage_of(file, self._parent)

    def is_built_in(self, file: ProfileFile) -> bool:
        return file in self._built_in

    def _parent(self, name: str, child: ProfileFile) -> ProfileFile:
        if name.endswith(".toml"):
            return read_file(Path(os.path.normpath(Path(child.name).parent / name)))
        if self.folder and name.partition("/")[0] == self.folder.id and not self.is_built_in(child):
            if name not in self.paths:
                raise ProfileError(f"the guide has no profile {quoted(name)}.{suggestion(name, self.paths)}")
            return self.own_file(name)
        self._built_in.add(file := built_in_file(name))
        return file


def read_file(path: Path) -> ProfileFile:
    try:
        with path.open("rb") as file:
            data = file.read(4 * LONGEST_FILE + 8)
        text = edited_text(data)
    except (OSError, ValueError) as error:
        raise ProfileError(f"{path}: cannot read the profile: {getattr(error, 'strerror', error)}") from None
    return read_profile_file(str(path), with_newlines(text))
