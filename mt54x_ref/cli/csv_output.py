"""Writes CSV whose cells neither a spreadsheet nor a terminal would act on."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import TextIO

from mt54x_ref.base.printable import printable
from mt54x_ref.base.spreadsheet_cells import spreadsheet_text


class CsvWriter:
    """Writes the header at once, and each row as it comes.

    Examples:
        >>> out = io.StringIO()
        >>> table = CsvWriter(out, ["reference", "amount", "account"])
        >>> table.write({"reference": "=1+1", "amount": Decimal("-1E+3")})
        >>> out.getvalue().split()
        ['reference,amount,account', "'=1+1,-1000,"]
    """

    def __init__(self, out: TextIO, columns: Sequence[str]) -> None:
        self._writer = csv.DictWriter(out, columns)
        self.write(dict(zip(columns, columns, strict=True)))

    def write(self, row: Mapping[str, object]) -> None:
        """A column that the row lacks stays empty, as does `None`."""
        self._writer.writerow({column: _cell(value) for column, value in row.items()})


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """The lines for some rows, for a caller that puts the table together itself."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, Decimal):  # Its minus sign starts no formula.
        return f"{value:f}"
    return spreadsheet_text(printable(str(value)))
