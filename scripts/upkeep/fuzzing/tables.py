"""The readers of tables of trades."""

import csv
import io
import re
import zipfile

from xlsxwriter import Workbook

from mt54x_ref import (
    Mt54xError,
    build,
    to_rows,
)
from scripts.upkeep.fuzzing.target import Target, files_in, on_text

TRADES = [
    line.split("|")
    for line in (
        "type|Reference|Trade Date|settlement_date|isin|quantity|account|currency|amount|place|agent|"
        "client|hold",
        "541|A-1|2026-11-02|4 Nov 2026|CH0038863350|1,250.5|00123|CHF|9.850,50|INSECHZZ|BANKCHZZ|BANKFRPP|N",
        "MT542|A-2|02.11.2026|11/24/2026|US5949181045|7|A/1|||DTCYUS33|bankus33|BANKFRPP|",
    )
]


def check_table(content: bytes) -> None:
    """A fault is our error or a named row. What is built is valid, and no sample is in it."""
    try:
        rows = list(build(content, profile="smpg"))
    except Mt54xError:
        return
    assert rows
    for row in rows:
        assert row.ok != any(fault.severity == "error" for fault in row.faults), row
        if row.ok:
            (read,) = to_rows(row.text)
            assert read["verdict"] == "valid" and not read["problem"], read
            assert not re.search("DE0007164600|AGNTGB2L|CLNTGB2L|OWNRGB2L|INSTRUCTION1", row.text), row.text


def check_xlsx(text: str) -> None:
    """The text is the parts of a workbook, each after its name. An edit to a zip file only fails its CRC."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, part in files_in(text).items():
            if re.fullmatch(r"[\w./]{1,80}", name):
                archive.writestr(name, part.encode(errors="replace"))
    check_table(file.getvalue())


def csv_seeds() -> list[str]:
    texts = []
    for above, separator in (("", ","), ("Trades\n\n", ";"), ("sep=\t\r\n", "\t")):
        text = io.StringIO()
        csv.writer(text, delimiter=separator).writerows(TRADES)
        texts.append(above + text.getvalue())
    return texts


def xlsx_seed() -> str:
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.merge_range("A1:C1", "Trades")
        for number, row in enumerate(TRADES, 1):
            sheet.write_row(number, 0, row)
        sheet.write_number("C3", 46328, book.add_format({"num_format": "dd/mm/yyyy"}))
        sheet.write_number("G3", 123, book.add_format({"num_format": "00\\-000"}))
        sheet.write_formula("F3", "=2*5", None, 10)
    with zipfile.ZipFile(file) as archive:
        names = [name for name in archive.namelist() if not re.search("theme|docProps|Content_Types", name)]
        return "\f".join(f"{name}\n{archive.read(name).decode()}" for name in names)


TARGETS = {
    "csv": Target(check_table, csv_seeds),
    "xlsx": Target(on_text(check_xlsx), lambda: [xlsx_seed()], longest=9000),
}
