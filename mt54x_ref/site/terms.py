"""The trade's words, the data source schemes and the owners of BICs, from their table."""

from dataclasses import dataclass, field
from functools import cache

from mt54x_ref.base.resources import load_table
from mt54x_ref.site import addresses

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


def scheme_anchor(scheme: str) -> str:
    return f"scheme-{scheme}"
