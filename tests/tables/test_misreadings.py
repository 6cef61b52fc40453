"""Tables that could give a valid message which is not the one meant, each beside a right table like it."""

import io

import pytest
import xlsxwriter
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font

import mt54x_ref
from mt54x_ref import Mt54xError
from tests.tables.test_workbooks import saved, workbook
from tests.tables.trades import FIELDS, TRADE, built, fields, said, table

HEADER, ROW = table().splitlines()
SWISS = {"isin": "CH0038863350", "account": "0835-0123456-05-000", "currency": "CHF", "place": ""}
BRITISH = SWISS | {"isin": "GB0007980591", "currency": "GBP", "stamp_duty": "GBPX", "client_account": "1"}


def plain(changes, **options):
    (row,) = built(table({"agent": "BANKUS33"} | changes), **{"profile": None} | options)
    return row


def ending_in(columns, cells, **options):
    """The trade, with these columns last."""
    rest = {name: cell for name, cell in TRADE.items() if name not in columns.split(",")} | {
        "agent": "BANKUS33"
    }
    (row,) = built(
        f"{','.join(rest)},{columns}\n{','.join(rest.values())},{cells}\n", profile=None, **options
    )
    return row


@pytest.mark.parametrize(
    ("profile", "trade", "agent", "field"),
    [
        ("cs-2021/gb", BRITISH, "citigb2l", ":95P::DEAG//CITIGB2L"),
        ("cs-2021/gb", BRITISH, "abcd", ":95R::DEAG/CRST/ABCD"),
        ("cs-2021/gb", BRITISH, "crst/abcd", ":95R::DEAG/CRST/ABCD"),
        ("cs-2021/ch", SWISS, "ubswchzh80a", ":95P::DEAG//UBSWCHZH80A"),
        ("cs-2021/ch", SWISS, "ch100025", ":95R::DEAG/SCOM/CH100025"),
    ],
)
def test_a_party_in_small_letters(profile, trade, agent, field):
    assert field in fields(plain(trade | {"agent": agent}, profile=profile))


def test_a_code_after_its_scheme_stays_as_it_is():
    row = plain({"agent": "CRST/abcd"})
    assert ":95R::DEAG/CRST/abcd" in fields(row) and "small letters" in said(row, "warning")[0]


@pytest.mark.parametrize("name", ["Citibank", "Barclays", "Clearstream", "Vanguard", "STATE STREET"])
@pytest.mark.parametrize("column", ["agent", "client"])
def test_a_name_is_no_bic_and_no_code(column, name):
    for row in (plain({column: name}), plain(BRITISH | {column: name}, profile="cs-2021/gb")):
        (error,) = said(row)
        assert error.startswith(f"{column}: ") and f"goes in the column {column}_name" in error


def test_a_place_of_safekeeping_is_a_party_too():
    kind = {"place_of_safekeeping_type": "CUST"}
    assert "mixes" in said(plain(kind | {"place_of_safekeeping": "Citibank"}))[0]
    assert "CITIUS33" in plain(kind | {"place_of_safekeeping": "citius33"}).text


@pytest.mark.parametrize("name", ["CITIBANK", "barclays", "CLEARSTREAM", "VANGUARD"])
def test_a_name_that_may_be_a_bic_is_a_warning(name):
    row = plain({"client": name})
    assert row.ok and "may be a name. A name goes in the column client_name" in said(row, "warning")[0]


@pytest.mark.parametrize("bic", ["DEUTDEFF", "MGTCBEBE", "CITIGB2L", "BOTKJPJTXXX", "BANKUSNY"])
def test_a_usual_bic_is_not_doubted(bic):
    row = plain({"client": bic})
    assert f":95P::SELL//{bic}" in fields(row) and not said(row, "warning")


@pytest.mark.parametrize(
    ("columns", "cells", "whole"),
    [
        ("amount,narrative", "104,250.75", "104,250.75"),
        ("amount,narrative", "104,250", "104,250"),
        ("amount,narrative,common_reference", "1,104,250.75", "1,104"),
        ("amount,narrative,common_reference", "1042,75", "1042,75"),
        ("amount,account,narrative", "1042,75,02300000999999S1", "1042,75"),
        ("amount,narrative", "1042,7500", "1042,7500"),
        ("amount,desk", "104,250.75", "104,250.75"),
        ("quantity,narrative", "1,000", "1,000"),
    ],
)
def test_a_number_that_is_cut_at_its_comma(columns, cells, whole):
    (error,) = said(ending_in(columns, cells, ignore=["desk"]))
    assert error.startswith(f"{columns.partition(',')[0]}: ") and f"may be '{whole}'" in error


@pytest.mark.parametrize(
    ("columns", "cells", "options", "amount"),
    [
        ("amount,narrative", '"104,250.75"', {}, "104250,75"),
        ("amount,narrative", "104.00,250.75", {}, "104,00"),
        ("amount,narrative", "1042,75", {"decimal_mark": "point"}, "1042,"),
        ("amount,narrative", "25000,12345", {}, "25000,"),
        ("amount,account", "104,250", {}, "104,"),
        ("quantity,amount,narrative", "10,250.75,", {}, "250,75"),
    ],
)
def test_numbers_side_by_side(columns, cells, options, amount):
    assert f":19A::SETT//USD{amount}" in fields(ending_in(columns, cells, **options))


@pytest.mark.parametrize(
    "sign",
    [
        *(
            "#VALEUR!",
            "#NOM?",
            "#NOMBRE!",
            "#WERT!",
            "#¡DIV/0!",
            "#¿NOMBRE?",
            "#ЗНАЧ!",
            "#N/D",
            "#NV",
            "####",
        ),
        *("#N/A Invalid Security", "#CALC!", "#Error", "Err:502", "Fehler:502"),
    ],
)
def test_an_error_of_a_spreadsheet_in_any_language(sign):
    assert "sign of an error" in said(plain({"account": sign}, syntax="sese"))[0]


@pytest.mark.parametrize("text", ["#123", "#A-7", "ERR502", "#1 is urgent!"])
def test_text_that_is_no_such_error(text):
    assert f">{text}<" in plain({"account": text}, syntax="sese").text


@pytest.mark.parametrize(
    ("format", "sign"),
    [
        *(("[$£-809]#,##0.00", "£"), ("#,##0.00\\ €", "€"), ('0.00 "CHF"', "CHF"), ("[$EUR]\\ 0.00", "EUR")),
        *(("[$HK$-C04]0.00", "HK$"), ("0.00\\ \\k\\r", "kr")),
        *(("[$$-409]0.00", ""), ('"$"0.00', ""), ("0.00\\ _€", ""), ("[$-809]0.00", ""), ('0.00" net"', "")),
    ],
)
def test_a_format_must_fit_the_currency(format, sign):
    (row,) = built(saved(workbook(formats={"amount": format})))
    words = f"amount: The cell's format shows {sign}, but the currency is USD. Correct the one that is wrong."
    assert said(row) == [words] * bool(sign)


def test_a_heading_must_fit_its_values():
    assert "heading shows £, but" in said(built(table().replace("amount", "Amount (£)"))[0])[0]
    assert fields(built(table().replace("amount", "Amount ($)"))[0]) == FIELDS
    with pytest.raises(Mt54xError, match="'Quantity %' names a percentage"):
        built(table().replace("quantity", "Quantity %"))


def test_what_is_struck_through_is_refused():
    book = workbook({}, *({"reference": each} for each in "BCD"))
    sheet = book.active
    for cell in (*sheet[3], sheet["F4"], sheet["M2"]):
        cell.font = Font(strike=True)
    sheet["F2"].font = Font(strike=False)
    sheet["G5"] = CellRichText(TextBlock(InlineFont(strike=True), "111"), "222")
    good, *bad = built(saved(book))
    assert fields(good) == FIELDS
    assert [error.partition(" struck")[0] for row in bad for error in said(row)] == [
        ": The row is",
        "quantity: Text in the cell is",
        "account: Text in the cell is",
    ]
    sheet["L1"].font = Font(strike=True)
    with pytest.raises(Mt54xError, match=r"Column L has no usable heading\. Text in the cell is struck"):
        built(saved(book))


def test_a_struck_run_of_a_shared_text_counts_unless_its_column_is_left_out():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", [*TRADE, "narrative"])
        sheet.write_row("A2", TRADE.values())
        sheet.write_rich_string("M2", book.add_format({"font_strikeout": True}), "111", "222")
    assert said(built(file.getvalue())[0])[0].startswith("narrative: Text in the cell is struck")
    assert fields(built(file.getvalue(), ignore=["narrative"])[0]) == FIELDS


def test_a_rule_that_strikes_through_is_named():
    book = workbook()
    book.active.conditional_formatting.add("A2:L9", FormulaRule(["$F2=0"], font=Font(strike=True)))
    assert "may strike cells through" in said(built(saved(book))[0], "info")[0]


@pytest.mark.parametrize("ignore", [[], ["narrative"]])
@pytest.mark.parametrize("separator", [",", ";", ", "])
def test_stray_quotes_do_not_swallow_a_trade(separator, ignore):
    content = f'{HEADER},narrative\n{ROW},"abc\n{ROW},def"\n'.replace(",", separator)
    (row,) = built(content, ignore=ignore)
    assert "Column M seems to hold another row" in said(row)[0]


def test_a_narrative_may_have_lines_commas_and_an_isin():
    assert "US5949181045, C, D" in fields(plain({"narrative": "A, B,\nUS5949181045, C, D"}))


def test_a_name_to_ignore_is_no_letter_as_well():
    (row,) = built(table({"hold": "Y", "M": "x"}), ignore=["M"])
    assert ":23G:PREA" in fields(row)


@pytest.mark.parametrize("text", ["11.16.2026", "11.16.26", "11. 16. 2026"])
def test_points_put_the_month_first_only_on_request(text):
    assert "--date-order mdy" in said(plain({"settlement_date": text}))[0]
    assert ":98A::SETT//20261116" in fields(plain({"settlement_date": text}, date_order="mdy"))


@pytest.mark.parametrize(
    "deleted", ["verdict", "source index line verdict", "verdict omitted source", "verdict omitted status"]
)
def test_a_table_of_parse_may_lose_columns(deleted):
    (row,) = mt54x_ref.to_rows(built(table())[0].text)
    kept = {name: cell for name, cell in row.items() if name not in deleted.split()}
    assert fields(built([kept])[0]) == FIELDS
    assert "trade is off" in said(built([kept | {"status": "cancelled"}])[0])[0]
