"""A cell gives its one value, or is refused with its column."""

from datetime import date, datetime
from decimal import Decimal

import pytest

from mt54x_ref import ConversionError
from tests.tables.trades import FIELDS, TRADE, built, fields, said, table


def one(options=None, **changes):
    (row,) = built(table(changes), **options or {})
    return row


@pytest.mark.parametrize(
    "text",
    [
        *("2026-11-24", "20261124", "2026/11/24", "2026.11.24", "24.11.2026", "24/11/2026", "11/24/2026"),
        *("24-11-2026", "24 Nov 2026", "24-Nov-26", "24NOV2026", "November 24th, 2026", "24. November 2026"),
        *("Tuesday, 24 November 2026", "2026-11-24 00:00:00", "2026-11-24T00:00:00.000Z", "24112026"),
        *("11/24/2026 12:00:00 AM", "24.11.2026 0:00", "2026-Nov-24", "24. 11. 2026"),
    ],
)
def test_a_day_in_any_spelling(text):
    assert ":98A::SETT//20261124" in fields(one(settlement_date=text))


@pytest.mark.parametrize(
    ("text", "order", "day"),
    [
        ("03/12/2026", "dmy", "20261203"),
        ("12/03/2026", "mdy", "20261203"),
        ("12.03.2026", "mdy", "20261203"),
        ("03.12.2026", None, "20261203"),
        ("3 déc. 2026", None, "20261203"),
        ("12/12/2026", None, "20261212"),
        ("03/12/26", "dmy", "20261203"),
        ("26/12/03", "ymd", "20261203"),
        ("2026-12-03", "dmy", "20261203"),
        ("3 Dec 2026", "mdy", "20261203"),
    ],
)
def test_the_order_of_a_date(text, order, day):
    assert f":98A::SETT//{day}" in fields(one({"date_order": order}, settlement_date=text))


@pytest.mark.parametrize(
    ("text", "mark", "written"),
    [
        *(
            (text, None, "1250,5")
            for text in ("1250.5", "1250,5", "1,250.5", "1.250,5", "1'250.5", "1 250,5")
        ),
        ("1\xa0250", None, "1250,"),
        ("1,000,000", None, "1000000,"),
        ("1.000.000", None, "1000000,"),
        ("10,00,000", None, "1000000,"),
        ("0,125", None, "0,125"),
        ("1234.567", None, "1234,567"),
        ("1,000", "point", "1000,"),
        ("1,000", "comma", "1,000"),
        ("1.000", "comma", "1000,"),
    ],
)
def test_a_number_in_any_spelling(text, mark, written):
    assert f":36B::SETT//UNIT/{written}" in fields(one({"decimal_mark": mark}, quantity=text, amount="5"))


@pytest.mark.parametrize(
    ("column", "text", "words"),
    [
        ("trade_date", "03/04/2026", "3 April 2026 or 4 March 2026. Write it as year-month-day, or state"),
        ("trade_date", "03-04-2026", "--date-order dmy or mdy"),
        ("trade_date", "25/10/26", "--date-order dmy or ymd"),
        ("trade_date", "03042026", "is ambiguous"),
        ("trade_date", "2026-02-30", "is no day"),
        ("trade_date", "2026-13-01", "is no day"),
        ("trade_date", "1 jui 2026", "is no day"),
        ("trade_date", "46328", "count of days"),
        ("trade_date", "2026-11-01T23:00:00Z", "has a time of day"),
        ("trade_date", "11/24/2026 12:00 PM", "has a time of day"),
        ("quantity", "1,000", "1000 with a decimal point, and 1.000 with a decimal comma"),
        ("quantity", "1.000", "--decimal-mark"),
        ("quantity", "1,00,0", "cannot be read as a number"),
        ("quantity", "٢٥٠", "cannot be read as a number"),
        ("quantity", "-250", "cannot be read as a number"),
        ("amount", "1.23E+11", "scientific notation"),
        ("amount", "(100)", "cannot be read as a number"),
        ("amount", "$100", "cannot be read as a number"),
        ("amount", "10.1234", "decimal"),
        ("account", "1,23E+11", "scientific notation"),
        ("account", "'00123", "apostrophe"),
        ("account", "NULL", "stands for no value"),
        ("account", "#N/A", "sign of an error"),
        ("agent", "N/A", "stands for no value"),
        ("agent", "352", "5 digits"),
        ("reference", "=A1", "is a formula"),
        ("reference", "A\n:23G:CANC", "cannot hold"),
        ("place", "INSECHZZ", "takes only DTCYUS33XXX"),
        ("type", "548", "no type that can be built"),
        ("type", "545", "does not offer type 545"),
        ("movement", "DELI", "Type 541 takes RECE"),
        ("hold", "maybe", "neither Y nor N"),
    ],
)
def test_a_bad_cell_is_one_error_in_its_column(column, text, words):
    row = one(**{column: text})
    (error,) = said(row)
    assert error.startswith(f"{column}: ") and words in error
    with pytest.raises(ConversionError, match=f"^row 2, column {column}: "):
        _ = row.text


def test_what_is_stated_binds_every_cell():
    row = one({"date_order": "dmy", "decimal_mark": "comma"}, trade_date="10/25/2026")
    assert [error.partition(":")[0] for error in said(row)] == ["trade_date", "amount"]


def test_codes_may_be_in_small_letters_and_zeros_are_kept():
    changes = {"type": "mt541", "isin": "us5949181045", "currency": "usd", "place": "dtcyus33"}
    assert fields(one(**changes, agent='="00352"', client=" bankus33\xa0", amount="104250.7500")) == FIELDS
    assert ":20C::SEME//t-0042" in fields(one(reference="t-0042"))


@pytest.mark.parametrize(("hold", "function"), [("N", "NEWM"), ("false", "NEWM"), ("Y", "PREA")])
def test_hold_means_what_it_says(hold, function):
    assert f":23G:{function}" in fields(one(hold=hold))
    xml = one({"profile": None, "syntax": "sese"}, hold=hold, agent="DTCYID/00352").text
    assert ("<HldInd><Ind>true" in "".join(xml.split())) == (function == "PREA")


def test_a_long_narrative_is_broken_at_blanks_and_never_cut():
    assert fields(one(narrative="WORD " * 9))[5:7] == [":70E::SPRO//" + "WORD " * 6 + "WORD", "WORD WORD"]
    assert said(one(narrative="WORD " * 80))[0].startswith("narrative: ")


@pytest.mark.parametrize(("column", "text"), [("amount", "-104250.75"), ("client_account", "123.0")])
def test_what_is_seldom_meant_is_a_warning(column, text):
    assert [each.partition(":")[0] for each in said(one(**{column: text}), "warning")] == [column]


def test_a_dictionary_may_have_typed_values():
    typed = {"type": 541, "trade_date": date(2026, 11, 2), "settlement_date": datetime(2026, 11, 3)}
    typed |= {"quantity": 250, "amount": Decimal("104250.75"), "narrative": None, "hold": False}
    assert fields(built([TRADE | typed])[0]) == FIELDS


@pytest.mark.parametrize("value", [0.5, float("nan"), True, Decimal("NaN"), ["1"], b"1", date(2026, 1, 1)])
@pytest.mark.parametrize("column", ["quantity", "account"])
def test_a_value_of_a_wrong_type_is_an_error_in_its_column(column, value):
    assert [error.partition(":")[0] for error in said(built([TRADE | {column: value}])[0])] == [column]
