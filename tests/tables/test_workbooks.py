"""Workbooks, written by two libraries that share nothing with our reader."""

import io
import zipfile
from datetime import date, datetime

import openpyxl
import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from mt54x_ref import Mt54xError
from tests.tables.trades import FIELDS, TRADE, built, fields, said

TYPED = TRADE | {"type": 541, "trade_date": date(2026, 11, 2), "settlement_date": datetime(2026, 11, 3)}
TYPED |= {"quantity": 250, "amount": 104250.75}


def workbook(*changes, formats=None, **options):
    book = openpyxl.Workbook(**options)
    book.active.append(list(TYPED))
    for each in changes or [{}]:
        book.active.append(list((TYPED | each).values()))
    for name, format in (formats or {}).items():
        book.active.cell(2, list(TYPED).index(name) + 1).number_format = format
    return book


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def repacked(data, part, old, new):
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        assert old in source.read(part)
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old, new, name == part))
    return file.getvalue()


def test_real_dates_and_numbers():
    early = workbook()
    early.epoch = CALENDAR_MAC_1904
    for book in (workbook(), early, workbook(iso_dates=True), workbook(formats={"amount": '#,##0.00 "USD"'})):
        assert [fields(row) for row in built(saved(book))] == [FIELDS]


def test_float_noise_is_no_part_of_a_number():
    data = repacked(saved(workbook()), "xl/worksheets/sheet1.xml", b">104250.75<", b">104250.75000000001<")
    assert fields(built(data)[0]) == FIELDS


@pytest.mark.parametrize(
    ("format", "account"),
    [
        ("General", "1234"),
        ("00000000", "00001234"),
        ("000\\-000", "001-234"),
        ('"A"0', "A1234"),
        ("#,##0", "1234"),
    ],
)
def test_an_account_has_the_zeros_of_its_format(format, account):
    book = workbook({"account": 1234, "agent": "BANKUS33"}, formats={"account": format})
    assert f":97A::SAFE//{account}" in fields(built(saved(book), profile=None)[0])


@pytest.mark.parametrize(
    ("column", "value", "format", "words"),
    [
        ("account", 1234567890123456, "0", "more than 15 digits"),
        ("amount", 12345678901234.56, "0.00", "more than 15 digits"),
        ("account", 1234.5, "0.00", "stored as the number 1234.5"),
        ("reference", date(2026, 1, 2), "d-mmm", "stored as the date"),
        ("quantity", 0.5, "0%", "percentage"),
        ("quantity", "=2*125", "0", "formula without a stored value"),
        ("quantity", "#REF!", "0", "the error #REF!"),
        ("trade_date", 46328, "General", "count of days"),
        ("trade_date", datetime(2026, 11, 2, 9, 30), "yyyy-mm-dd", "time of day"),
        ("trade_date", "03/04/2026", "@", "ambiguous"),
    ],
)
def test_a_cell_that_cannot_be_trusted(column, value, format, words):
    (error,) = said(built(saved(workbook({column: value}, formats={column: format})))[0])
    assert error.startswith(f"{column}: ") and words in error


@pytest.mark.parametrize("options", [{}, {"constant_memory": True}], ids=["shared texts", "inline texts"])
def test_a_formula_counts_by_its_stored_value(options):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, options) as book:
        sheet = book.add_worksheet()
        sheet.merge_range("B1:E1", "Trades")
        sheet.write_row("B3", TRADE)
        for number, stored in ((4, [None, 250]), (5, [])):
            sheet.write_row(f"B{number}", TRADE.values())
            sheet.write_rich_string(f"C{number}", "T-", book.add_format({"bold": True}), str(38 + number))
            sheet.write_formula(f"G{number}", "=2*125", *stored)
    good, bad = built(file.getvalue())
    assert (good.row, fields(good)) == (4, FIELDS)
    assert "without a stored value" in said(bad)[0]


def test_hidden_rows_and_merged_cells_are_bad_and_a_hidden_column_is_named():
    book = workbook({}, {"reference": "B"}, {"reference": "C"})
    book.active.row_dimensions[4].hidden = book.active.column_dimensions["F"].hidden = True
    book.active.merge_cells("C2:C3")
    first, merged, hidden = built(saved(book))
    assert fields(first) == FIELDS and ": Hidden columns are read like the others: F." in said(first, "info")
    assert said(merged)[0].startswith("trade_date: The cell is merged")
    assert "hidden" in said(hidden)[0]


def test_the_one_sheet_with_a_table_is_read_and_two_need_a_choice():
    book = workbook()
    book.create_sheet("Notes", 0).append(["Account", "see the next sheet"])
    assert ": The sheet 'Sheet' is read, and not 'Notes'." in said(built(saved(book))[0], "info")
    book.copy_worksheet(book["Sheet"])["B2"] = "OTHER"
    with pytest.raises(
        Mt54xError, match="'Sheet' and 'Sheet Copy' each hold a table; choose one with --sheet"
    ):
        built(saved(book))
    assert built(saved(book), sheet="sheet copy")[0].reference == "OTHER"
    with pytest.raises(Mt54xError, match="no sheet 'X'; the workbook has 'Notes', 'Sheet' and"):
        built(saved(book), sheet="X")
    book["Sheet"].sheet_state = "hidden"
    assert built(saved(book))[0].reference == "OTHER"


@pytest.mark.parametrize(
    ("part", "old", "new", "words"),
    [
        ("xl/worksheets/sheet1.xml", b"</sheetData>", b"", "damaged"),
        ("xl/worksheets/sheet1.xml", b'r="B2"', b'r="A2"', "out of order"),
        ("xl/worksheets/sheet1.xml", b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet', "has a DTD"),
        (
            "xl/worksheets/sheet1.xml",
            b"<sheetData>",
            b"<sheetData>" + b"<a/>" * 3_000_000,
            "500 times its size",
        ),
        ("_rels/.rels", b'/officeDocument"', b'/other"', "no xlsx workbook"),
    ],
    ids=range(5),
)
def test_a_damaged_workbook_is_our_error(part, old, new, words):
    with pytest.raises(Mt54xError, match=words):
        built(repacked(saved(workbook()), part, old, new))


def test_a_workbook_that_is_cut_off():
    with pytest.raises(Mt54xError, match="damaged or cut off"):
        built(saved(workbook())[:-200])
