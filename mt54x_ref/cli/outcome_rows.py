"""The rows of `mt54x reconcile --format csv`."""

from mt54x_ref.lifecycle.outcomes import Outcome
from mt54x_ref.lifecycle.reconciliation import Unused
from mt54x_ref.lifecycle.trades import Trade

COLUMNS = (
    *("status", "type", "reference", "leg"),
    *Trade._fields[:-2],
    *("settled", *Trade._fields[-2:]),
    *("reported", "reasons", "reason_details", "cancellation", "overdue", "in_doubt", "disputed"),
    *("breaks", "notes", "owner", "servicer", "source", "line"),
)
_AS_THEY_ARE = (
    "status",
    "type",
    "reference",
    "leg",
    "settled",
    "reported",
    "cancellation",
    "owner",
    "servicer",
)
_FLAGS = ("overdue", "in_doubt", "disputed")
_FLAG_WORDS = {True: "true", False: "false", None: None}
_BETWEEN = " | "
"""Notes have commas and semicolons of their own."""


def row_of(outcome: Outcome) -> dict[str, object]:
    return {
        **{name: getattr(outcome, name) for name in _AS_THEY_ARE},
        **{name: _FLAG_WORDS[getattr(outcome, name)] for name in _FLAGS},
        **(outcome.trade._asdict() if outcome.trade else {}),
        "reasons": " ".join(each.code for each in outcome.reasons),
        "reason_details": _BETWEEN.join(map(str, outcome.reasons)),
        "breaks": _BETWEEN.join(map(str, outcome.breaks)),
        "notes": _BETWEEN.join(outcome.notes),
        **{name: getattr(first, name) for first in outcome.messages[:1] for name in ("source", "line")},
    }


def row_of_unused(message: Unused) -> dict[str, object]:
    summary, *findings = map(str.strip, message.reason.split("\n"))
    return {
        "status": "other" if message.foreign else "broken",
        "notes": f"{summary} {_BETWEEN.join(findings)}".rstrip(),
        "source": message.source,
        "line": message.line,
    }
