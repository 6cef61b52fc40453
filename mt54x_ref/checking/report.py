"""What a check has to say."""

from dataclasses import dataclass, field
from enum import StrEnum


class Kind(StrEnum):
    MISTAKE = "mistake"
    """A file cannot be read, or disagrees with another."""
    CANNOT = "cannot"
    """It is proved that no valid message does what the rule is there for."""
    NOT_PROVED = "not proved"
    """No message was found, though one may exist."""
    NOTE = "note"


@dataclass(slots=True)
class Report:
    remarks: dict[str, Kind] = field(default_factory=dict)
    """Each text starts with its file and line."""
    profiles: int = 0
    rules: set[str] = field(default_factory=set)
    """The ids of those that are run."""
    shown_only: set[str] = field(default_factory=set)
    marks: int = 0
    stated_cases: int = 0

    def add(self, kind: Kind, text: str) -> None:
        self.remarks.setdefault(text, kind)

    @property
    def is_proved(self) -> bool:
        return all(kind is Kind.NOTE for kind in self.remarks.values())
