"""The documents that rules, examples and cases cite."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from mt54x_ref.base.english import quoted
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.guide_folders import guide_folders
from mt54x_ref.base.resources import PACKAGE
from mt54x_ref.base.stored_tables import check_keys, read_toml, reading

FORMAT = 1
ID = "[a-z0-9][a-z0-9-]*"
WEB_ADDRESS = re.compile(r"https?://[!-~]+")
_STANDARDS = {"iso15022": PACKAGE / "standard/data", "iso20022": PACKAGE / "sese/data"}


@dataclass(frozen=True, slots=True)
class Guide:
    """A published document."""

    id: str
    publisher: str
    title: str
    edition: str
    note: str = ""
    url: str = ""
    """Where the publisher offers it, if we know."""

    def cite(self, section: str = "") -> str:
        citation = f"{self.publisher}, {self.title}, {self.edition}"
        return f"{citation}, {section}" if section else citation


@cache
def guides() -> dict[str, Guide]:
    """The two standards, then the built-in guides, by id."""
    folders = _STANDARDS | {folder.name: folder for folder in guide_folders()}
    return {id: read_source(id, folder / "source.toml") for id, folder in folders.items()}


def source_in(folder: Path) -> Guide:
    """The guide in a folder anywhere. Its id is the folder's name, unless `source.toml` gives one."""
    path = folder / "source.toml"
    if not path.is_file():
        raise Mt54xError(f"{folder}: not a guide's folder, since it has no source.toml")
    with reading(path):
        id = read_toml(path, FORMAT).get("id", folder.resolve().name)
        if not isinstance(id, str) or not re.fullmatch(ID, id):
            raise ValueError(
                f"the guide's id must be small letters, digits and hyphens, not {quoted(str(id))}. "
                'It is the folder\'s name, unless this file has id = "..."'
            )
        if id in _STANDARDS:
            raise ValueError(f"{id} is the id of a standard, so a guide cannot have it")
    return read_source(id, path)


def read_source(id: str, path: Path) -> Guide:
    with reading(path):
        table = read_toml(path, FORMAT)
        check_keys(table, format=int, id=str, publisher=str, title=str, edition=str, note=str, url=str)
        if table.get("id", id) != id:
            raise ValueError(f"the id of a built-in guide is its folder's name, {id}")
        url = table.get("url", "")
        if url and not WEB_ADDRESS.fullmatch(url):
            raise ValueError("url must start with https:// or http://, and have no spaces")
        return Guide(id, table["publisher"], table["title"], table["edition"], table.get("note", ""), url)
