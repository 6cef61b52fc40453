"""The guides' example messages, as printed and corrected, from each guide's `examples/`."""

from collections import Counter
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any, Literal

from mt54x_ref.base.encodings import edited_text
from mt54x_ref.base.guide_folders import GUIDES, Guides, folders_of
from mt54x_ref.base.stored_tables import check_keys, read_toml, reading

FORMAT = 1


class Kind(StrEnum):
    """Whose fault an erratum is."""

    GUIDE = "guide"
    """The publisher's."""
    DAMAGE = "damage"
    """Our copy's: the text was damaged when it was extracted from the publisher's document."""
    UNKNOWN = "unknown"
    """Either."""
    WITHDRAWN = "withdrawn"
    """Nobody's: a placeholder, prose, or what was right under the standard of its day."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Erratum:
    """One fault of an example. Its texts may span lines, which are joined by `\\n`."""

    id: str
    kind: Kind
    printed: str
    """The text of the as-printed file. For damage, which both files have mended, the text of our copy."""
    corrected: str | None
    """What replaces it, or `None` if it is left as it is."""
    reason: str
    rules: tuple[str, ...]
    """The findings that this fault causes, a rule id for each."""
    hides: tuple[str, ...]
    """The findings of the corrected example that cannot be made while this fault stands."""
    stops_reading: bool
    """True if the text cannot be read past this fault, so that no other is reported."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ExampleMessage:
    """A whole message that can be validated, with the findings that the sources predict for it."""

    id: str
    origin: Literal["as-printed", "corrected"]
    derived: str | None
    """For a message that we built around a fragment, how it was built. `None` for the publisher's own."""
    path: Path
    text: str
    rules: tuple[str, ...]
    """A rule id for each finding against the standard, sorted. An MT is judged with its type given."""
    valid: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class Example:
    """An example of a guide. An MT example is block 4 alone, with CRLF."""

    id: str
    guide: str
    section: str
    position: int
    """Its place among the examples of its guide, from 1."""
    title: str
    type: str
    profile: str
    fragment: bool
    """True if the guide prints only a part of a message."""
    confirms: str | None
    """For a confirmation, the id of its instruction."""
    counterpart: str | None
    """The id of the guide's example of the same settlement in the other syntax."""
    notes: tuple[str, ...]
    errata: tuple[Erratum, ...]
    as_printed: str
    corrected: str
    messages: tuple[ExampleMessage, ...]
    """The two texts or, for a fragment, the whole messages derived from them."""


def load_examples(root: Guides = GUIDES) -> dict[str, Example]:
    """The examples by id, each guide's in the order in which it prints them."""
    examples = []
    for guide, folder in folders_of(root):
        for path in folder.glob("examples/*/example.toml"):
            with reading(path):
                examples.append(_example(guide, path.parent, read_toml(path, FORMAT)))
    examples.sort(key=lambda example: (example.guide, example.position))
    return {example.id: example for example in examples}


def _example(guide: str, folder: Path, table: dict[str, Any]) -> Example:
    texts = dict.fromkeys(("section", "title", "type", "profile", "confirms", "counterpart"), str)
    check_keys(
        table, format=int, position=int, remaining=list, notes=list, errata=list, derived=dict, **texts
    )
    name = f"{guide}/{folder.name}"
    suffix = "xml" if table["type"].startswith("sese") else "fin"
    errata = tuple(_erratum(name, entry) for entry in table.get("errata", ()))
    remaining = table["remaining"]
    derived = table.get("derived", {})
    stems = {f"derived-{key}-": how for key, how in derived.items()} or {"": None}
    outcomes: dict[Literal["as-printed", "corrected"], tuple[list[str], bool]] = {
        "as-printed": (_findings_as_printed(errata, remaining), not any(each.rules for each in errata)),
        "corrected": (remaining, True),
    }
    return Example(
        id=name,
        guide=guide,
        section=table["section"],
        position=table["position"],
        title=table["title"],
        type=table["type"],
        profile=table["profile"],
        fragment=bool(derived),
        confirms=table.get("confirms"),
        counterpart=table.get("counterpart"),
        notes=tuple(table.get("notes", ())),
        errata=errata,
        as_printed=_text(folder / f"as-printed.{suffix}"),
        corrected=_text(folder / f"corrected.{suffix}"),
        messages=tuple(
            ExampleMessage(
                id=f"{name}/{stem}{origin}",
                origin=origin,
                derived=how,
                path=(path := folder / f"{stem}{origin}.{suffix}"),
                text=_text(path),
                rules=tuple(sorted(rules)),
                valid=valid,
            )
            for stem, how in stems.items()
            for origin, (rules, valid) in outcomes.items()
        ),
    )


def _erratum(example: str, entry: dict[str, Any]) -> Erratum:
    texts = dict.fromkeys(("name", "kind", "printed", "corrected", "reason"), str)
    check_keys(entry, "errata", rules=list, hides=list, stops_reading=bool, **texts)
    return Erratum(
        id=f"{example}/{entry['name']}",
        kind=Kind(entry["kind"]),
        printed=entry["printed"],
        corrected=entry.get("corrected"),
        reason=entry["reason"],
        rules=tuple(entry.get("rules", ())),
        hides=tuple(entry.get("hides", ())),
        stops_reading=entry.get("stops_reading", False),
    )


def _findings_as_printed(errata: tuple[Erratum, ...], remaining: list[str]) -> list[str]:
    findings = Counter(remaining)
    for erratum in errata:
        if erratum.stops_reading:
            return list(erratum.rules)
        findings.update(erratum.rules)
        findings.subtract(erratum.hides)
    return list(findings.elements())


def _text(path: Path) -> str:
    # Not read_edited, which would turn CRLF into LF.
    return edited_text(path.read_bytes())
