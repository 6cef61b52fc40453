"""The trade's words, the data source schemes and the owners of BICs, from their table."""

import re
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

from mt54x_ref.base.resources import load_table
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog
from mt54x_ref.site.publisher import has_page, layout

_TABLE = load_table("site/data/terms.toml")
SCHEMES: dict[str, str] = _TABLE["scheme"]
OWN_WORDS: dict[str, str] = _TABLE["own_word"]
BIC_OWNERS: dict[str, str] = _TABLE["bic"]


@dataclass(frozen=True, slots=True)
class Term:
    anchor: str
    name: str
    means: str
    also: str = ""
    fields: str = ""
    pages: dict[str, str] = field(default_factory=dict)

    @property
    def links(self) -> dict[str, str]:
        """Addresses by their labels."""
        return {name: _field_address(name) for name in self.fields.split()} | self.pages


def _field_address(name: str) -> str:
    tag, _, qualifier = name.partition("::")
    return addresses.field(tag, qualifier or tag)


@cache
def terms() -> list[Term]:
    found = (Term(anchor, **entry) for anchor, entry in _TABLE["term"].items())
    return sorted(found, key=lambda term: term.name.casefold())


def own_word_anchor(word: str) -> str:
    return f"word-{word}"


class Glossary(NamedTuple):
    terms: list[Term]
    schemes: dict[str, str]
    own_words: dict[str, str]


def glossary_of(catalog: Catalog) -> Glossary:
    """A publisher's has the schemes that its rules use, and no words of other publishers' guides."""
    if not catalog.publisher:
        return Glossary(terms(), SCHEMES, OWN_WORDS)
    kept = [
        replace(term, pages={label: page for label, page in term.pages.items() if has_page(catalog, page)})
        for term in terms()
        if term.anchor not in layout()["terms_left_out"]
    ]
    rules = (rule for profile in catalog.own for rule in profile.rules)
    used = {
        word for rule in rules for word in re.findall(r"\w+", " ".join((*rule.allow, *(rule.require or ()))))
    }
    return Glossary(kept, {name: means for name, means in SCHEMES.items() if name in used}, {})


def scheme_anchor(scheme: str) -> str:
    return f"scheme-{scheme}"
