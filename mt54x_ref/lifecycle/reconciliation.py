"""Takes in the messages to be reconciled, and sets aside those that cannot take part."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from mt54x_ref.base.english import quoted
from mt54x_ref.base.errors import ConversionError, Mt54xError
from mt54x_ref.base.type_checks import checked_arguments
from mt54x_ref.inputs.frame import Frame, by_its_lines
from mt54x_ref.inputs.given import Given, named_parts
from mt54x_ref.lifecycle.entries import Entry
from mt54x_ref.lifecycle.intake import Intake, OtherKindError, UnreadReversalError, references_in
from mt54x_ref.lifecycle.outcomes import Outcome, outcomes_of
from mt54x_ref.lifecycle.portion import number_from


@dataclass(frozen=True, slots=True)
class Unused:
    """A message that could not take part."""

    source: str
    line: int
    foreign: bool
    """It is of another type, such as an MT535. Otherwise it is broken, or a reversal that is not read."""
    reason: str


@dataclass(frozen=True, slots=True)
class Reconciliation:
    """Every message of the input is in one outcome, or is unused."""

    outcomes: tuple[Outcome, ...]
    """In the order of their references."""
    unused: tuple[Unused, ...]


@checked_arguments()
def reconcile(
    messages: Given | Iterable[Given],
    *,
    tolerance: Decimal | int | str = 0,
    type: str | int | None = None,
    release: int | None = None,
    as_of: date | str | None = None,
) -> Reconciliation:
    """Pairs instructions with their status advices and confirmations, given in any order and either syntax.

    Args:
        messages: Texts or files, each with one message or several. As a source, a first text is `text 1`.
        tolerance: By how much the settled amount may differ, in the instruction's currency.
        type: The type of MT messages that have no header. `541` also covers its confirmation, `545`.
        release: The MT standards release that the messages must meet.
        as_of: A day, or its text as `2026-10-09`. What was due before it, and is still open, is `overdue`.

    Examples:
        >>> from datetime import date
        >>> from mt54x_ref import confirm, template
        >>> instruction = template("smpg", 541)
        >>> part = confirm(instruction, date=date(2026, 10, 7), quantity=40).text
        >>> [(each.reference, each.status) for each in reconcile([part, instruction]).outcomes]
        [('INSTRUCTION1', 'partial')]
    """
    reconciler = Reconciler(tolerance, type, release, as_of)
    for name, parts in named_parts(messages):
        _take(reconciler, list(parts), name)
    return Reconciliation(tuple(reconciler.outcomes()), tuple(reconciler.unused))


def _take(reconciler: "Reconciler", parts: list[Frame], name: str) -> None:
    if all(part.kind == "skipped" for part in parts):
        reconciler.unused.append(Unused(name, 1, False, "the text holds no message"))
        return
    for part in parts:
        source = name + part.member
        if part.is_message:
            reconciler.add(part.text, *by_its_lines(source, part.text, part.origin, part.line, part.column))
        elif part.kind == "skipped":
            reconciler.unused.append(Unused(source, part.line, True, "it is text between messages"))
        else:
            reconciler.unused.append(Unused(source, part.line or 1, False, part.text))


class Reconciler:
    """Takes messages one at a time, and keeps only a summary of each."""

    def __init__(
        self,
        tolerance: Decimal | int | str = 0,
        type: str | int | None = None,
        release: int | None = None,
        as_of: date | str | None = None,
    ) -> None:
        self.tolerance = number_from(tolerance, "the tolerance")
        self.as_of = None if as_of is None else _day_from(as_of)
        self._intake = Intake(type, release)
        self.entries: list[Entry] = []
        self.unused: list[Unused] = []
        self._questioned: dict[str, str] = {}

    def add(self, text: str, source: str, line: int) -> Unused | None:
        """Gives the reason if the message cannot take part."""
        try:
            self.entries.append(self._intake.entry(text, source, line))
        except ConversionError as error:
            if isinstance(error, UnreadReversalError):
                self.question(text, "a sese.026 or semt.020", "may undo a confirmation, but is not read")
            elif not isinstance(error, OtherKindError):
                self.question(text)
            self.unused.append(Unused(source, line, isinstance(error, OtherKindError), str(error)))
            return self.unused[-1]
        return None

    def question(
        self, text: str, what: str = "a broken message", effect: str = "may change where it stands"
    ) -> None:
        """Puts in doubt each outcome that an unread message quotes."""
        for reference in references_in(text):
            note = f"{what} quotes {reference} and {effect}"
            self._questioned[reference] = max(note, self._questioned.get(reference, ""))

    def outcomes(self) -> Iterator[Outcome]:
        return outcomes_of(self.entries, self.tolerance, self.as_of, self._questioned)


def _day_from(given: object) -> date:
    if isinstance(given, date):
        return date(given.year, given.month, given.day)
    try:
        return date.fromisoformat(str(given))
    except ValueError:
        raise Mt54xError(f"as_of is {quoted(str(given))}; give a day such as 2026-10-09") from None
