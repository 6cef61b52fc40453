"""What becomes of a row."""

from dataclasses import dataclass, field

from mt54x_ref.base.errors import ConversionError
from mt54x_ref.base.findings import Severity, Verdict


@dataclass(frozen=True, slots=True)
class RowFault:
    """A fault of a row, or a remark on it."""

    column: str
    """The column to look at. Empty if it is about the row or the table as a whole."""
    severity: Severity
    """With `error`, the row has no message."""
    message: str
    """What was found, and what to do."""
    rule: str | None = None
    """The id of the rule that the message breaks, if it came that far."""

    def at(self, rows: str) -> str:
        """In a line, after words such as `row 7`."""
        column, rule = self.column and f", column {self.column}", self.rule and f" [{self.rule}]"
        return f"{rows}{column}: {self.message}{rule or ''}"


@dataclass(frozen=True, slots=True)
class BuiltRow:
    """The checked message of one row, or why it has none."""

    row: int
    """Its row in a workbook, its first line in CSV, or its position among dictionaries. From 1."""
    reference: str
    """The row's reference, if it could be read."""
    verdict: Verdict | None
    """`None` if a value is missing or cannot be used."""
    faults: tuple[RowFault, ...]
    """Every fault and remark, including each default that was used."""
    _text: str = field(default="", repr=False)

    @property
    def ok(self) -> bool:
        """Whether it has a message. Its verdict is then `valid` or `repair`."""
        return self.verdict in (Verdict.VALID, Verdict.REPAIR)

    @property
    def text(self) -> str:
        """The message, with a line end. A bad row raises `ConversionError`, so that none is lost unseen."""
        if not self.ok:
            errors = (each.at(f"row {self.row}") for each in self.faults if each.severity is Severity.ERROR)
            raise ConversionError("\n".join(errors))
        return self._text
