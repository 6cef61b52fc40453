"""CSV as people save it."""

import csv
import gzip
import io
import re

import pytest

from mt54x_ref import Mt54xError
from mt54x_ref.tables.csv_files import csv_rows
from tests.tables.trades import FIELDS, TRADE, built, fields, said, table

PLAIN = table()
HEADER, ROW = PLAIN.splitlines()
SAVED = {
    "semicolons": table({"amount": "104.250,75", "trade_date": "02.11.2026"}, separator=";"),
    "tabs": table(separator="\t"),
    "bars": table(separator="|"),
    "sep": "sep=;\r\n" + table(separator=";"),
    "title": 'Trades, "Monday\nAccount,1,Currency,USD\n\n' + PLAIN,
    "headings": HEADER.title().replace("_", " ").replace("Isin", '"ISIN\n"') + "\n" + ROW,
    "blank rows": f"\n{HEADER}\n\n,,,\n{ROW}\n \n\x1a",
    "carriage returns": PLAIN.replace("\n", ""),
    "padded": "\n".join(" , ".join(f'"{cell}"' for cell in line.split(",")) for line in (HEADER, ROW)),
    "separator at the end": f"{HEADER}\n{ROW},\n",
    "empty first column": f",{HEADER}\n,{ROW}\n",
    "joined files": f"{PLAIN}\ufeff{HEADER}\n",
    **{each: PLAIN.encode(each) for each in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "windows": f"Aufträge\n{PLAIN}".encode("cp1252"),
    "gzip": gzip.compress(PLAIN.encode()),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_the_same_trade_however_it_is_saved(content):
    assert [fields(row) for row in built(content)] == [FIELDS]


def test_rows_do_not_depend_on_how_the_text_arrives():
    text = table({}, {"narrative": "A\r\nB"}, {})
    assert list(csv_rows(text)[1]) == list(csv_rows([text])[1])
    assert [row.number for row in csv_rows(text)[1]] == [1, 2, 3, 5]


def test_a_title_is_named_and_counts_as_a_row():
    (row,) = built("Trades\n\n" + PLAIN)
    assert row.row == 4
    assert ": Row 1 stands above the header, and is not read: 'Trades'." in said(row, "info")


def test_an_encoding_may_be_stated():
    data = table({"client": "", "client_name": "Łódź SA", "agent": "BANKPLPW"}).encode("cp1250")
    assert "<Nm>Łódź SA</Nm>" in built(data, profile=None, syntax="sese", encoding="cp1250")[0].text
    assert "could not be decoded" in said(built(data, profile=None, syntax="sese", encoding="utf-8")[0])[0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            table({"isni": "", "Desk": ""}),
            "'isni', column M, is unknown. Did you mean isin?\n  'Desk', column N",
        ),
        (table({"ISIN": ""}), "isin is there more than once, in columns E and M"),
        (table({"Status": "cancelled"}), "'Status', column M, is unknown"),
        (HEADER, "no row below the header"),
        (ROW + "\n", "no header was found"),
        (b"", "it is empty"),
        (b"\xd0\xcf\x11\xe0", "save the table as xlsx or CSV"),
        (PLAIN + "x" * 100_001, "line 3 has more than 100,000 characters"),
    ],
    ids=range(8),
)
def test_a_table_that_cannot_be_used(content, words):
    with pytest.raises(Mt54xError, match=re.escape(words)):
        built(content)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"values": {"acount": "1"}}, "'acount' is unknown. Did you mean account?"),
        ({"date_order": "DMY"}, "date_order is 'DMY'; here it can be dmy, mdy or ymd"),
        ({"syntax": "sese"}, "syntax is 'sese'; here it can be mt"),
        ({"encoding": "zip"}, "the encoding 'zip'"),
        ({"sheet": "A"}, "no workbook"),
        ({"ignore": "desk"}, "ignore is the str 'desk'"),
    ],
)
def test_an_option_that_cannot_be_used(options, words):
    with pytest.raises(Mt54xError, match=re.escape(words)):
        built(PLAIN.encode(), **options)


def test_a_column_is_left_out_only_on_request():
    content = f",{HEADER},Desk,ISIN\n0,{ROW},7,X\n"
    assert fields(built(content, ignore=["desk", "A", "O"])[0]) == FIELDS
    assert "Column A has no heading, but holds '0'" in said(built(content, ignore=["desk", "O"])[0])[0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (f"{HEADER}\n{ROW},X\n", "Column M has no heading"),
        (f"{HEADER},narrative\n{ROW.replace(',250,', ',1,250,')},\n", "its quantity may be '1,250'"),
        (f'{HEADER}\n"{ROW}\n{ROW}\n', "Nothing up to line 3 is read"),
        (f"{ROW}\n{HEADER}\n", "looks like a trade, but stands above the header"),
        (f"{HEADER}\nTotal,,,,,250\n", "'total' is no type"),
    ],
    ids=range(5),
)
def test_a_row_that_does_not_line_up_is_bad(content, words):
    (row,) = built(content)
    assert words in said(row)[0]


def test_a_short_row_is_a_warning():
    assert "12 cells, fewer than the header" in said(built(f"{HEADER},narrative\n{ROW}")[0], "warning")[0]


def test_the_rows_of_a_dict_reader():
    text = f"{HEADER}\n{ROW}\n{ROW.replace('T-42', 'B')},extra\n"
    good, bad = built(csv.DictReader(io.StringIO(text)))
    assert (fields(good), bad.row, bad.ok) == (FIELDS, 2, False)
    for wrong, words in (
        (TRADE, "a dict for each row"),
        ([ROW], r"table\[0\] is"),
        ("a.csv", "pathlib.Path"),
    ):
        with pytest.raises(Mt54xError, match=words):
            built(wrong)
