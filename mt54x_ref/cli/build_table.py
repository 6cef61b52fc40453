"""`mt54x build` for a table: the messages, and what is said about the rows."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from tempfile import TemporaryFile
from typing import Any, TextIO

from mt54x_ref.base.english import counted, either
from mt54x_ref.base.errors import Mt54xError, ProfileError
from mt54x_ref.base.findings import Severity, Verdict
from mt54x_ref.base.printable import printable
from mt54x_ref.building.forms import standard_profile
from mt54x_ref.cli.output import note, write_message
from mt54x_ref.cli.progress import with_progress
from mt54x_ref.markets.profile_files import load_profile
from mt54x_ref.tables.built_rows import BuiltRow, RowFault
from mt54x_ref.tables.rows_in import Settings, built_from_file
from mt54x_ref.tables.values import Spelling

_MOST_KINDS = 1_000
_ROWS_NAMED = 5


@dataclass(slots=True)
class _Rows:
    first: list[str] = field(default_factory=list)
    count: int = 0

    def __str__(self) -> str:
        more = [f"{self.count - _ROWS_NAMED:,} more"] * (self.count > _ROWS_NAMED)
        return f"row{'s' * (self.count > 1)} {either([*self.first, *more], 'and')}"


class _Log:
    """Says each error at once. A remark that many rows share is said once, at the end."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._remarks: dict[RowFault, _Rows] = {}
        self.good = self.bad = self.to_repair = 0

    def add(self, row: BuiltRow) -> None:
        self.good += row.ok
        self.bad += not row.ok
        self.to_repair += row.verdict is Verdict.REPAIR
        for fault in row.faults:
            rows = self._remarks.get(fault)
            if rows is None and fault.severity is not Severity.ERROR and len(self._remarks) < _MOST_KINDS:
                rows = self._remarks[fault] = _Rows()
            if rows is None:
                self._say(fault, f"row {row.row}")
                continue
            rows.count += 1
            if rows.count <= _ROWS_NAMED:
                rows.first.append(str(row.row))

    def close(self) -> None:
        for fault, rows in self._remarks.items():
            self._say(fault, str(rows))

    def _say(self, fault: RowFault, rows: str) -> None:
        note(f"{fault.severity}: {self._name}: {printable(fault.at(rows))}")


def write_table(
    file: str, chunks: Iterator[bytes], out: TextIO, *, profile: str | None, keep_going: bool, **options: Any
) -> bool:
    """Whether a row was bad. The messages wait in a temporary file until every row has been checked.

    Half a batch is worse than none: whoever mends the table and builds it again would send that half twice.
    """
    name = "<stdin>" if file == "-" else printable(file)
    route = standard_profile() if profile is None else load_profile(profile)
    spelling = Spelling(options.pop("date_order"), options.pop("decimal_mark"))
    settings, log = Settings(route, spelling=spelling, **options), _Log(name)
    with TemporaryFile("w+", encoding="utf-8", newline="") as waiting:
        try:
            rows = built_from_file(chunks, settings, lambda words: note(f"{name}: {printable(words)}"))
            for row in with_progress(rows, "rows", prints=False):
                log.add(row)
                if row.ok and (keep_going or not log.bad):
                    waiting.write(row.text)
        except ProfileError:
            raise
        except Mt54xError as error:
            raise Mt54xError(f"{name}: {str(error).removeprefix(f'{file}: ')}") from None
        log.close()
        bad = f"{log.bad:,} of {counted(log.bad + log.good, 'row')} cannot be built"
        if log.bad and not (keep_going and log.good):
            note(f"{bad}, so nothing is written." + " --keep-going writes the others." * bool(log.good))
            sys.exit(1)
        waiting.seek(0)
        while lines := waiting.readlines(1 << 16):
            write_message("".join(lines), out)
    checked = f"under {route.id}" if profile else "against the standard alone"
    repairs = f"; {log.to_repair:,} would be handled by hand" * bool(log.to_repair)
    note(f"{counted(log.good, 'message')} written, checked {checked}{repairs}." + f" {bad}." * bool(log.bad))
    return bool(log.bad)
