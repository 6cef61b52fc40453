"""A value of a wrong type gets our error, which names it. What is right beyond doubt keeps working."""

import gzip
import inspect
import io
import re
from dataclasses import fields, replace
from datetime import date, datetime
from decimal import Decimal

import pytest

import mt54x_ref
from mt54x_ref import ConversionError, Mt54xError, model
from mt54x_ref.model import Amount, Chain, Link, Party, Quantity, read_settlement, write_settlement
from mt54x_ref.pack.cases import load_cases
from mt54x_ref.settlement.model_checks import checked_settlement

TEXT = mt54x_ref.template("smpg", 541)
TRADE = read_settlement(TEXT)
DAY = date(2026, 10, 7)


@pytest.mark.parametrize("syntax", ["mt", "sese"])
@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"hold": "N"}, "hold is the str 'N'; give True or False"),
        ({"hold": 2}, "hold is the int 2; give True or False"),
        ({"trade_references": "AB12"}, "trade_references is the str 'AB12'; give a tuple, each item a str"),
        ({"trade_references": ["A", 1]}, "trade_references[1] is the int 1; give a str"),
        ({"quantity": 100}, "quantity is the int 100; give a Quantity"),
        ({"quantity": None}, "quantity is None; give a Quantity"),
        ({"quantity": Quantity(0.5)}, "quantity.value is the float 0.5; give a finite Decimal"),
        ({"quantity": Quantity(True)}, "quantity.value is the bool True; give a finite Decimal"),
        ({"quantity": Quantity("1,000")}, "quantity.value is the str '1,000'; give a finite Decimal"),
        ({"quantity": Quantity(Decimal("NaN"))}, "quantity.value is Decimal('NaN'); give a finite Decimal"),
        ({"amount": Amount(Decimal(5), "EUR")}, "amount.currency is Decimal('5'); give a str"),
        ({"account": 12345}, "account is the int 12345; give a str or None"),
        ({"isin": float("nan")}, "isin is the float nan; give a str or None"),
        ({"days_accrued": True}, "days_accrued is the bool True; give an int or None"),
        ({"days_accrued": Decimal("1.5")}, "days_accrued is Decimal('1.5'); give an int or None"),
        (
            {"maturity_date": datetime(2030, 1, 1)},
            "maturity_date is datetime.datetime(2030, 1, 1, 0, 0); give",
        ),
        ({"settlement_date": "2026-10-07"}, "settlement_date is the str '2026-10-07'; give a datetime.date"),
        ({"settlement_date": 20261007}, "settlement_date is the int 20261007; give a datetime.date"),
        ({"delivering": Chain(agent="AGNTGB2L")}, "delivering.agent is the str 'AGNTGB2L'; give a Party or"),
        ({"delivering": Chain(clients=(Party(code="1"),))}, "delivering.clients[0].code is the str '1'"),
        ({"links": Link(reference="A")}, "links is Link("),
        ({"underlying": (("A",),)}, "underlying[0] is the tuple ('A',); give a tuple of ("),
    ],
)
def test_a_wrong_type_in_the_model_is_named(change, words, syntax):
    with pytest.raises(ConversionError, match=re.escape(words)):
        write_settlement(replace(TRADE, **change), syntax)


def test_every_attribute_of_every_public_class_is_checked():
    party, quantity = Party(bic="BANKGB2L"), Quantity(Decimal(1))
    confirmation = read_settlement(mt54x_ref.template("smpg", 545))
    homes = [
        (TRADE, lambda it: it),
        (confirmation, lambda it: it),
        (TRADE.amount, lambda it: replace(TRADE, amount=it)),
        (quantity, lambda it: replace(TRADE, quantity=it)),
        (Chain(), lambda it: replace(TRADE, receiving=it)),
        (party, lambda it: replace(TRADE, account_owner=it)),
        (model.IssuedCode("A", "B"), lambda it: replace(TRADE, stamp_duty=it)),
        (Link(reference="A"), lambda it: replace(TRADE, links=(it,))),
        (model.Lot(), lambda it: replace(TRADE, lots=(it,))),
        (model.Place(), lambda it: replace(TRADE, place_of_trade=it)),
        (model.Price(Decimal(1), "PRCT"), lambda it: replace(TRADE, price=it)),
    ]
    assert {type(record).__name__ for record, _ in homes} == {n for n in model.__all__ if n[0].isupper()}
    for record, placed in homes:
        for name in {field.name for field in fields(record)} - {"omitted"}:
            with pytest.raises(ConversionError, match=rf"\b{name} is the float 1\.5; give"):
                write_settlement(placed(replace(record, **{name: 1.5})), "mt")


@pytest.mark.parametrize(
    ("change", "line"),
    [
        ({"quantity": Quantity(7)}, ":36B::SETT//UNIT/7,"),
        ({"quantity": Quantity("7.50")}, ":36B::SETT//UNIT/7,50"),
        ({"trade_references": ["AB12"]}, ":20C::TRRF//AB12"),
        ({"conditions": {"PHYS"}}, ":22F::STCO//PHYS"),
        ({"hold": 1}, ":23G:PREA"),
        ({"hold": None}, ":23G:NEWM"),
        ({"days_accrued": "030"}, ":99A::DAAC//030"),
        ({"trade_date": datetime(2026, 10, 5, 9, 30)}, ":98C::TRAD//20261005093000"),
        ({"prepared": datetime(2026, 10, 5, 9, 30)}, ":98C::PREP//20261005093000"),
        ({"trade_date": "VARI"}, ":98B::TRAD//VARI"),
    ],
)
def test_what_has_one_meaning_is_written(change, line):
    assert line in write_settlement(replace(TRADE, **change), "mt").splitlines()


@pytest.mark.slow
def test_whatever_is_read_passes_the_checks():
    count = 0
    for case in list(load_cases())[::3]:
        try:
            settlement = read_settlement(case.message)
        except Mt54xError:
            continue
        count += 1
        assert checked_settlement(settlement) == settlement, case.id
    assert count > 100


CALLS = {
    mt54x_ref.validate: {"message": TEXT},
    mt54x_ref.validate_all: {"data": TEXT},
    mt54x_ref.read_messages: {"data": TEXT},
    mt54x_ref.to_rows: {"data": TEXT},
    mt54x_ref.build: {"table": []},
    mt54x_ref.parse: {"message": TEXT},
    mt54x_ref.load_profile: {"name": "smpg"},
    mt54x_ref.template: {"profile": "smpg", "type": 541},
    mt54x_ref.convert: {"message": TEXT, "to": "sese"},
    mt54x_ref.confirm: {"message": TEXT, "date": DAY},
    mt54x_ref.reconcile: {"messages": TEXT},
    mt54x_ref.match: {"messages": TEXT},
    read_settlement: {"message": TEXT},
    write_settlement: {"settlement": TRADE, "to": "mt"},
}


def test_every_argument_of_every_public_function_is_checked():
    public = [getattr(module, name) for module in (mt54x_ref, model) for name in module.__all__]
    for function in filter(inspect.isfunction, public):
        for name in inspect.signature(function).parameters:
            with pytest.raises(Mt54xError, match=f"^{name} is the complex 1j; give "):
                function(**CALLS[function] | {name: 1j})


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: mt54x_ref.validate_all("day.fin"), "'day.fin', which looks like the name of a file"),
        (lambda: mt54x_ref.read_messages(r"C:\in box\day"), "give a pathlib.Path"),
        (lambda: mt54x_ref.reconcile([TEXT, "in/day.fin"]), "messages[1] is 'in/day.fin'"),
        (lambda: mt54x_ref.match("day.fin"), "give a pathlib.Path"),
        (lambda: mt54x_ref.validate_all([TEXT]), "data[0] is the str "),
        (lambda: mt54x_ref.reconcile([TEXT, None]), "messages[1] is None; give a str"),
        (lambda: mt54x_ref.convert(TEXT, "sese", strict="N"), "strict is the str 'N'; give True or False"),
        (lambda: mt54x_ref.convert(TEXT, "sese", version=True), "version is the bool True"),
        (lambda: mt54x_ref.confirm(TEXT, date="2026-10-07"), "date is the str '2026-10-07'; give a datetime"),
        (lambda: mt54x_ref.confirm(TEXT, date=DAY, quantity=0.1 + 0.2), "0.30000000000000004, which is not"),
        (lambda: mt54x_ref.confirm(TEXT, date=DAY, quantity=float("nan")), "the quantity is 'nan'"),
        (lambda: mt54x_ref.reconcile(TEXT, tolerance=True), "tolerance is the bool True"),
        (lambda: mt54x_ref.parse(TEXT).find(20), "selector is the int 20; give a str"),
    ],
)
def test_a_wrong_argument_is_named_at_the_call(call, words):
    with pytest.raises(Mt54xError, match=re.escape(words)):
        call()


def test_a_short_float_and_a_datetime_still_serve_as_arguments():
    text = mt54x_ref.confirm(TEXT, date=datetime(2026, 10, 7, 12), quantity=40.5).text
    assert {":98A::ESET//20261007", ":36B::ESTT//UNIT/40,5"} <= set(text.splitlines())


def test_every_function_takes_a_path_or_an_open_file(tmp_path):
    path = tmp_path / "day.fin"
    path.write_bytes(TEXT.encode("utf-16"))
    for given in (lambda: path, lambda: io.BytesIO(TEXT.encode()), lambda: io.StringIO(TEXT, newline="")):
        assert mt54x_ref.validate(given()).verdict == "valid"
        assert [result.type for result in mt54x_ref.validate_all(given())] == ["541"]
        assert str(mt54x_ref.parse(given())) == TEXT
        assert read_settlement(given()) == TRADE
        assert mt54x_ref.convert(given(), "sese").type == "sese.023"
        assert mt54x_ref.confirm(given(), date=DAY).type == "545"
        assert [outcome.status for outcome in mt54x_ref.reconcile(given()).outcomes] == ["open"]
        assert len(mt54x_ref.match([given()]).matches) == 1
    assert mt54x_ref.reconcile([path]).outcomes[0].messages[0].source == str(path)


@pytest.mark.parametrize("function", [mt54x_ref.validate, mt54x_ref.validate_all, mt54x_ref.reconcile])
def test_a_file_that_is_not_there_is_our_error(function, tmp_path):
    with pytest.raises(Mt54xError, match=r"gone\.fin: No such file"):
        function(tmp_path / "gone.fin")


def test_text_without_a_message_is_not_taken_for_a_clean_day():
    (result,) = mt54x_ref.validate_all("Dear all,\nnothing today\n")
    assert (result.verdict, result.findings[0].rule) == ("unchecked", "input.unreadable")
    assert list(mt54x_ref.validate_all(" \r\n")) == []


def test_each_message_of_a_file_comes_with_its_text_place_and_result(tmp_path):
    path, first = tmp_path / "day.gz", TEXT.rstrip()
    second = first.replace("NEWM", "NEWS")
    path.write_bytes(gzip.compress(f"Monday\r\n{first}\r\n{second}\r\n".encode()))
    assert [(m.index, m.line, m.column, m.text, m.result.verdict) for m in mt54x_ref.read_messages(path)] == [
        (1, 2, 1, first, "valid"),
        (2, 3 + first.count("\n"), 1, second, "invalid"),
    ]
    (unread,) = mt54x_ref.read_messages(b"%PDF-1.7")
    assert (unread.text, unread.index, unread.result.verdict) == ("", 0, "unchecked")
