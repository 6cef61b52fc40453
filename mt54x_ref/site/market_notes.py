"""What the guides say about a market beyond the rules of a message, as plain text for the site."""

from dataclasses import dataclass
from typing import Any

from mt54x_ref.base.guide_folders import GUIDES, Guides, guide_of, note_paths
from mt54x_ref.base.stored_tables import check_keys, read_toml, reading

FORMAT = 1


@dataclass(frozen=True, slots=True)
class Table:
    caption: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


@dataclass(frozen=True, slots=True)
class Section:
    title: str
    source: str
    """The section of the guide."""
    paragraphs: tuple[str, ...]
    tables: tuple[Table, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Notes:
    """One page of notes."""

    id: str
    title: str
    guide: str
    parent: str | None
    """The id of the page that holds what this market has in common with others."""
    profiles: tuple[str, ...]
    """The ids of the profiles that the page is about."""
    sections: tuple[Section, ...]


def load_notes(root: Guides = GUIDES) -> dict[str, Notes]:
    """The pages by id."""
    pages = {}
    for id, path in note_paths(root).items():
        with reading(path):
            table = read_toml(path, FORMAT)
            check_keys(table, format=int, title=str, parent=str, profiles=list, section=list)
            pages[id] = Notes(
                id=id,
                title=table["title"],
                guide=guide_of(path, root),
                parent=table.get("parent"),
                profiles=_texts(table.get("profiles", []), "profiles"),
                sections=tuple(map(_section, table["section"])),
            )
    return pages


def _texts(value: object, name: str) -> tuple[str, ...]:
    if not isinstance(value, list) or not all(isinstance(each, str) for each in value):
        raise ValueError(f"{name} must be a list of texts in quotes")
    return tuple(value)


def _section(entry: dict[str, Any]) -> Section:
    check_keys(entry, "a section", title=str, source=str, paragraphs=list, table=list)
    return Section(
        title=entry["title"],
        source=entry["source"],
        paragraphs=_texts(entry.get("paragraphs", []), "paragraphs"),
        tables=tuple(map(_table, entry.get("table", ()))),
    )


def _table(entry: dict[str, Any]) -> Table:
    check_keys(entry, "a table", caption=str, columns=list, rows=list)
    rows = tuple(_texts(row, "each row") for row in entry["rows"])
    table = Table(entry["caption"], _texts(entry["columns"], "columns"), rows)
    for number, row in enumerate(table.rows, 1):
        if len(row) != len(table.columns):
            raise ValueError(f"row {number} of {table.caption!r} needs {len(table.columns)} cells")
    return table
