"""What the look-up says of the code words that ISO 20022 has and an MT lacks, or spells otherwise."""

from collections.abc import Iterator

from mt54x_ref.base.resources import load_table
from mt54x_ref.sese.schema import DEFINITIONS, body_kind, usual_version
from mt54x_ref.settlement.mapping import mapping
from mt54x_ref.site.guide_words import code_words
from mt54x_ref.site.look_up.element_entries import element_address, walk
from mt54x_ref.site.look_up.entry import Entry, Rank
from mt54x_ref.standard.glossary import code_name, element_code_name
from mt54x_ref.standard.kinds import FOLLOW_UP_TYPES, SESE_TYPES
from mt54x_ref.standard.statuses import entries_of

_MEANINGS: dict[str, str] = load_table("standard/data/explanations.toml")["xml_codes"]
_ROWS_WITH_CODES = [row for row in mapping()["message"] if row.codes]


def xml_code_entries() -> Iterator[Entry]:
    """One for each word, at the first element that explains it, or else the first that takes it."""
    in_mt = {word.code for word in code_words()} | {each.code for each in entries_of("24B")}
    found: dict[str, tuple[bool, Entry]] = {}
    for type, path, code in _uses():
        name, text = _meaning(path, code)
        if (text or code not in in_mt) and (code not in found or (text and not found[code][0])):
            found[code] = bool(text), _entry(type, path, code, name, text)
    return (entry for _, entry in found.values())


def _uses() -> Iterator[tuple[str, str, str]]:
    for type in (*SESE_TYPES, *FOLLOW_UP_TYPES):
        versions = dict.fromkeys([usual_version(type), *DEFINITIONS[type].versions])
        kinds = (each for version in versions for each in walk(body_kind(type, version), ""))
        uses = dict.fromkeys((path, code) for path, kind in kinds for code in kind.codes)
        yield from ((type, *use) for use in uses)


def _meaning(path: str, code: str) -> tuple[str, str]:
    """A name and an explanation. Both are empty if an MT has the same word there, or none is known."""
    if means := _MEANINGS.get(f"{path}.{code}"):
        return element_code_name(path, code), means
    for row in _ROWS_WITH_CODES:
        if row.mt_word(code) != code and path.startswith(f"{row.xml}/"):
            word = row.mt_word(code)
            return code_name(
                row.tag, row.qualifiers[0], word
            ), f"In MT it is {row.tag}::{row.qualifiers[0]}//{word}."
    return "", ""


def _entry(type: str, path: str, code: str, name: str, text: str) -> Entry:
    return Entry(
        f"{code}: {name}" if name else code,
        f"Code word in {type}" + ", meaning recalled" * (f"{path}.{code}" in _MEANINGS),
        f"A code for {path}. {text or 'No guide here uses it, and this site does not know its meaning.'}",
        element_address(type, path),
        [code, f"{path.rpartition('/')[2]}>{code}"],
        rank=Rank.IN_STANDARD,
    )
