"""The documents that rules, examples and cases cite."""

from dataclasses import dataclass
from functools import cache

from mt54x_ref.resources import load_table


@dataclass(frozen=True, slots=True)
class Guide:
    """A published document."""

    id: str
    publisher: str
    title: str
    edition: str
    note: str = ""

    def cite(self, section: str = "") -> str:
        citation = f"{self.publisher}, {self.title}, {self.edition}"
        return f"{citation}, {section}" if section else citation


@cache
def guides() -> dict[str, Guide]:
    return {name: Guide(id=name, **entry) for name, entry in load_table("sources.toml").items()}
