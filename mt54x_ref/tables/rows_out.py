"""A row for each message, in the columns that `build` takes."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields
from datetime import date, datetime
from functools import cache
from html import unescape
from operator import attrgetter
from typing import Any

from mt54x_ref.base.errors import ConversionError
from mt54x_ref.base.findings import Result, Severity, Verdict
from mt54x_ref.base.printable import printable
from mt54x_ref.base.type_checks import checked_arguments
from mt54x_ref.inputs.given import Given
from mt54x_ref.judging.api import FileMessage, read_messages
from mt54x_ref.judging.judge import Judge, shared_judge
from mt54x_ref.settlement.advices import read_follow_up
from mt54x_ref.settlement.follow_ups import Advice, FollowUp, StatedStatus
from mt54x_ref.settlement.losses import Ledger
from mt54x_ref.settlement.messages import read_with
from mt54x_ref.settlement.model import Chain, Confirmation, IssuedCode, Link, Party, Settlement
from mt54x_ref.standard.kinds import FOLLOW_UP_TYPES, STATUS_ADVICE
from mt54x_ref.tables.cells import safe_cell
from mt54x_ref.tables.columns import OF_A_MESSAGE

_EMPTY = dict.fromkeys(OF_A_MESSAGE, "")
_SAME_NAMES = (
    *("movement", "payment", "reference", "trade_date", "isin", "description", "account"),
    *("transaction_type", "common_reference", "previous_reference", "sender", "receiver"),
)
_AS_THEY_ARE = {name: name for name in _SAME_NAMES} | {
    "instruction_reference": "related_reference",
    "processing_narrative": "narrative",
}
_LINKS = {"PREV": "previous_reference", "RELA": "related_reference"}
_BEYOND_THE_AGENT = ("client", "custodian", "intermediary1")
# Enough to find a message again that cannot be read.
_LABELS = {
    "reference": re.compile(r":20C::SEME//([^\r\n]{1,35})|[<:]TxId>([^<]{1,35})</"),
    "isin": re.compile(r":35B:ISIN (\w{12})|[<:]ISIN>(\w{12})</"),
}


@checked_arguments()
def to_rows(
    data: Given | Iterable[bytes], *, type: str | int | None = None, release: int | None = None
) -> Iterator[dict[str, str]]:
    """A row for each message of a file, as `mt54x parse --format csv` prints them, in flat memory.

    Every row has every column, as text that is safe to write with `csv.DictWriter`. `build` takes the rows
    back. The arguments are those of `validate_all`.

    Examples:
        >>> from mt54x_ref import template
        >>> (row,) = to_rows(template("smpg", 541))
        >>> row["verdict"], row["settlement_date"], row["amount"]
        ('valid', '2026-10-07', '25000')
    """
    judge, name = (
        shared_judge(type, release=release),
        os.fspath(data) if isinstance(data, os.PathLike) else "",
    )

    def row(found: FileMessage) -> dict[str, str]:
        source = "!".join(filter(None, (name, found.result.member)))
        return row_of(judge, found.text, found.result, source, found.index, found.line)

    return map(row, read_messages(data, type=type, release=release))


def row_of(judge: Judge, text: str, result: Result, source: str, index: int, line: int) -> dict[str, str]:
    """`result` is what this judge says of the text."""
    try:
        cells = _Cells(_read(judge, text, result)).cells
    except ConversionError as error:
        labels = {name: pattern.search(text) for name, pattern in _LABELS.items()}
        cells = {name: found[1] or unescape(found[2]) for name, found in labels.items() if found}
        cells["problem"] = " ".join(str(error).split())
    cells |= {"source": printable(source), "verdict": result.verdict.value, "type": result.type or ""}
    safe = {name: safe_cell(name, cell) for name, cell in cells.items()}
    return _EMPTY | safe | {"index": str(index), "line": str(line)}


def _read(judge: Judge, text: str, result: Result) -> Settlement | FollowUp:
    if result.verdict in (Verdict.INVALID, Verdict.UNCHECKED):
        causes = [found for found in result.findings if found.severity is Severity.ERROR] or result.findings
        more = f" And {len(causes) - 1} more." if len(causes) > 1 else ""
        raise ConversionError(f"Line {causes[0].line}: {causes[0].message} [{causes[0].rule}]{more}")
    read = read_follow_up if result.type in (STATUS_ADVICE, *FOLLOW_UP_TYPES) else read_with
    return read(judge, Ledger(), text, 1)


@cache
def _attributes(kind: Any) -> tuple[list[str], list[object], Callable[[object], tuple[Any, ...]]]:
    """Their names, what each is when the message does not state it, and a quick way to their values."""
    names = [field.name for field in fields(kind)]
    unstated: list[object] = [each.default if each.default in (False, ()) else None for each in fields(kind)]
    return names, unstated, attrgetter(*names)


def _filled(record: Any) -> dict[str, Any]:
    names, unstated, values_of = _attributes(record.__class__)
    return {
        name: value
        for name, absent, value in zip(names, unstated, values_of(record), strict=True)
        if value is not absent and value != ()
    }


def _code(code: str | IssuedCode) -> str:
    return code if isinstance(code, str) else f"{code.issuer}/{code.code}"


class _Cells:
    """Moves what a message says into cells. What is left over is named in the cell `omitted`."""

    def __init__(self, message: Settlement | FollowUp) -> None:
        self.cells: dict[str, str] = {}
        self._left = left = _filled(message)
        self._omitted = [loss.field for loss in left.pop("omitted", ())]
        left.pop("created", None)  # It is of the header, like the time at which an MT was sent.
        self._put("function", "PREA" if left.pop("hold", False) else message.function)
        left.pop("function", None)
        settled = "effective_date" if isinstance(message, Confirmation) else "settlement_date"
        self._put("settlement_date", left.pop(settled, None))
        for name in _AS_THEY_ARE.keys() & left.keys():
            self._put(_AS_THEY_ARE[name], left.pop(name))
        if "reference" not in self.cells:
            self._put("reference", left.pop("message_id", None))
        self._record("quantity", {"value": "quantity", "kind": "quantity_type"})
        self._record("amount", {"value": "amount", "currency": "currency"})
        self._record("place_of_trade", {"text": "place_of_trade", "kind": "place_of_trade_type"})
        self._record(
            "place_of_safekeeping", {"bic": "place_of_safekeeping", "kind": "place_of_safekeeping_type"}
        )
        self._record("stamp_duty", {"code": "stamp_duty", "issuer": "stamp_duty_scheme"})
        self._conditions()
        self._links(left.pop("links", ()))
        for side, movement in (("delivering", "RECE"), ("receiving", "DELI")):
            chain = left.pop(side)
            if message.movement == movement:
                self._chain(chain)
            elif message.movement:
                self._parties({"own_place": chain.depository, "own_agent": chain.agent})
                self._omitted += ["own clients"] * bool(chain.clients)
            elif chain.depository or chain.parties:
                self._omitted.append(f"{side} parties")
        if isinstance(message, Advice):
            self._statuses(left.pop("statuses", ()))
        self.cells["omitted"] = "; ".join(dict.fromkeys([*sorted(self._omitted), *left]))

    def _put(self, column: str, value: Any) -> None:
        if isinstance(value, datetime):
            self._omitted.append(f"time of {column}")
            value = value.date()
        if isinstance(value, str | IssuedCode):
            self.cells[column] = text = _code(value)
            if text != text.strip() or not text.replace("\n", "").isprintable():
                self._omitted.append(f"blanks or unprintable characters of {column}")
        elif value is not None:
            self.cells[column] = str(value) if isinstance(value, date) else f"{value:f}"

    def _record(self, name: str, columns: dict[str, str], record: object = None) -> None:
        record = record or self._left.pop(name, None)
        if isinstance(record, str):  # A code without its issuer.
            self._put(name, record)
        elif record:
            for attribute, value in _filled(record).items():
                if attribute in columns:
                    self._put(columns[attribute], value)
                else:
                    self._omitted.append(f"{attribute} of {name}")

    def _conditions(self) -> None:
        conditions = [
            *self._left.pop("conditions", ()),
            *filter(None, [self._left.pop("partial_settlement", "")]),
        ]
        self._put("settlement_condition", next(iter(conditions), None))
        self._omitted += [f"settlement_condition {_code(each)}" for each in conditions[1:]]

    def _links(self, links: tuple[Link, ...]) -> None:
        for link in links:
            column = _LINKS.get(link.kind)
            if column and column not in self.cells and not link.position:
                self._put(column, link.reference)
                self._omitted += [f"message_type of {column}"] * bool(link.message_type)
            else:
                self._omitted.append(f"link to {link.reference}")

    def _chain(self, chain: Chain) -> None:
        parties: dict[str, Party | None] = {"place": chain.depository, "agent": chain.agent}
        parties |= zip(_BEYOND_THE_AGENT, reversed(chain.clients), strict=False)
        self._omitted += ["intermediary2"] * (len(chain.clients) > len(_BEYOND_THE_AGENT))
        self._parties(parties)

    def _parties(self, parties: dict[str, Party | None]) -> None:
        for name, party in parties.items():
            columns = {"bic": name, "code": name}
            if not name.endswith("place"):
                columns |= {"name": f"{name}_name", "account": f"{name}_account"}
            self._record(name, columns, party)

    def _statuses(self, statuses: tuple[StatedStatus, ...]) -> None:
        self.cells["status"] = " ".join(f"{each.qualifier}/{_code(each.code)}" for each in statuses)
        reasons = [reason for status in statuses for reason in status.reasons]
        self.cells["reasons"] = " ".join(_code(reason.code) for reason in reasons if reason.code)
        self._omitted += ["narrative of a reason" for reason in reasons if reason.narrative]
