"""Rows into messages and back, under each route."""

import csv
import io
from dataclasses import replace
from decimal import Decimal

import pytest

import mt54x_ref
from mt54x_ref.base.resources import bundled
from mt54x_ref.model import (
    Chain,
    IssuedCode,
    Party,
    Place,
    Price,
    Quantity,
    read_settlement,
    write_settlement,
)
from tests.cli.running import run
from tests.tables.trades import FIELDS, ROUTE, TRADE, built, fields, said, table

SAMPLE = read_settlement(mt54x_ref.template("smpg", 541))


def rows(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


@pytest.mark.parametrize("column", [name for name in TRADE if name not in ("place", "trade_date")])
def test_no_sample_fills_a_missing_cell_or_column(column):
    for content in (table({column: ""}), [{name: cell for name, cell in TRADE.items() if name != column}]):
        (error,) = said(built(content)[0])
        assert error.startswith(f"{column}: A value is needed")


def test_the_route_supplies_its_fixed_values_and_each_default_is_said():
    (row,) = built(table({"place": "", "trade_date": "", "sender": "OWNRUS33"}))
    assert row.text.startswith("{1:F01OWNRUS33AXXX0000000000}{2:I541UBSWCHZHX80AN}")
    assert ":95P::PSET//DTCYUS33XXX" in fields(row) and "TRAD//2" not in row.text
    assert "quantity_type: No value is given, so it is UNIT." in said(row, "info")


def test_a_code_of_the_template_is_no_default():
    (row,) = built(table({"agent": "BANKUS33", "place_of_safekeeping": "BANKUS33"}), profile=None)
    assert said(row)[0].startswith("place_of_safekeeping_type: A value is needed")


def test_values_for_all_rows_fill_only_empty_cells():
    first, second = built(table({"reference": ""}, {}), values={"Reference": "ALL"})
    assert (first.reference, second.reference) == ("ALL", "T-42")


def test_a_free_delivery_takes_no_amount():
    free = {"type": "542", "client_account": "77"}
    with_amount, without = built(table(free, free | {"amount": "", "reference": "B"}))
    assert said(with_amount)[0].startswith("amount: Type 542 is free of payment")
    assert ":95R::REAG/DTCYID/00352" in fields(without) and "USD" not in without.text
    assert said(without, "warning")[0].startswith("currency: ")


def test_a_reference_is_used_once_by_each_sender():
    found = built(table({"isin": ""}, {}, {"sender": "OWNRUS33"}, {"sender": "OWNRUS33XXX"}))
    assert [said(row) for row in found[1:]] == [
        ["reference: 'T-42' is the reference of row 2 too. Each message needs its own."],
        [],
        ["reference: 'T-42' is the reference of row 4 too. Each message needs its own."],
    ]


@pytest.mark.slow
@pytest.mark.parametrize("profile", mt54x_ref.profiles(), ids=lambda profile: profile.id)
def test_every_template_goes_through_a_row_and_back(profile):
    for syntax in profile.syntaxes:
        for type in profile.types:
            text = mt54x_ref.template(profile, type, syntax=syntax)
            (row,) = mt54x_ref.to_rows(text)
            for route in (profile, None):
                (again,) = built([row], profile=route)
                assert again.ok, (type, route, again.faults)
                assert read_settlement(again.text) == read_settlement(text), (type, route)
        printed = run("template", "--format=csv", "--profile", profile.id, "--syntax", syntax).stdout
        (sample,) = built(printed, profile=profile)
        assert (sample.verdict, sample.text.startswith("<")) == ("valid", syntax == "sese")


@pytest.mark.parametrize("syntax", ["mt", "sese"])
@pytest.mark.parametrize(
    "change",
    [
        {"reference": "-A"},
        {"reference": "'+A"},
        {"hold": True},
        {"partial_settlement": "NPAR"},
        {"receiving": Chain(agent=Party(bic="OWNRDEFF", account="01"))},
        {"conditions": ("PHYS",)},
        {"quantity": Quantity(Decimal("1.125"), "FAMT")},
        {"amount": replace(SAMPLE.amount, value=Decimal("-5.50"))},
        {"processing_narrative": "ONE\nTWO", "description": "SAP SE"},
        {"place_of_trade": Place(kind="EXCH", text="XETR")},
        {
            "delivering": replace(
                SAMPLE.delivering,
                agent=Party(code=IssuedCode("DAKV", "0123")),
                clients=(Party(bic="BANKFRPP"), Party(name="A CLIENT", account="007")),
            )
        },
    ],
    ids=lambda change: next(iter(change)),
)
def test_an_instruction_comes_back_from_its_row(change, syntax):
    text = write_settlement(replace(SAMPLE, **change), syntax)
    again = run("build", "-", input=run("parse", "--format=csv", "-", input=text).stdout_bytes)
    assert read_settlement(again.stdout) == read_settlement(text)
    assert "lacks" not in again.stderr


def test_what_no_column_holds_is_named_in_the_row_and_when_it_is_built():
    text = write_settlement(
        replace(SAMPLE, price=Price(Decimal(250), "ACTU", "EUR"), is_callable=False), "mt"
    )
    (row,) = mt54x_ref.to_rows(text)
    assert row["omitted"] == "price; is_callable"
    assert "'price; is_callable'" in said(built([row], profile=None)[0], "warning")[0]


def test_parse_gives_a_row_for_every_kind_of_message():
    good = built(table())[0].text
    kinds = (545, 548, "sese.023", "sese.025", "sese.024", "sese.020", "sese.027")
    texts = [good, *(mt54x_ref.template("smpg", kind).rstrip() + "\r\n" for kind in kinds)]
    texts += [texts[1].replace("ESTT//UNIT/100,", "ESTT//UNIT/1.0"), texts[1].replace("I545", "I535")]
    done = run("parse", "--format=csv", "-", input="".join(texts))
    found = rows(done.stdout)
    assert done.exit_code == 1
    assert [row["type"] for row in found] == ["541", *map(str, kinds), "545", "535"]
    assert [row["verdict"] for row in found] == ["valid"] * 8 + ["invalid", "unchecked"]
    assert [row["line"] for row in found] == [str("".join(texts[:at]).count("\n") + 1) for at in range(10)]
    assert found[0].items() >= (TRADE | {"agent": "DTCYID/00352", "source": "<stdin>"}).items()
    assert {row["related_reference"] for row in (*found[1:3], *found[4:7])} == {"INSTRUCTION1"}
    assert found[2]["status"] == "IPRC/PACK MTCH/NMAT"
    assert (found[8]["reference"], found[8]["quantity"]) == ("CONFIRMATION1", "")
    assert [bool(row["problem"]) for row in found] == [False] * 8 + [True] * 2


def test_a_cell_of_parse_stays_text():
    text = mt54x_ref.template("smpg", "sese.023").replace("INSTRUCTION1", "=1+1\u202e")
    assert rows(run("parse", "--format=csv", "-", input=text).stdout)[0]["reference"] == "'=1+1\\u202e"


def test_the_command_writes_valid_messages(tmp_path):
    (tmp_path / "trades.csv").write_text("[Monday]\n" + table({}, {"reference": "B"}))
    done = run("build", tmp_path / "trades.csv", "--profile", ROUTE, "-o", tmp_path / "out.fin")
    assert done.exit_code == 0 and "2 messages written, checked under ubs-us/dtc." in done.stderr
    assert "rows 3 and 4, column sender: No value is given" in done.stderr
    found = list(mt54x_ref.read_messages(tmp_path / "out.fin", profile=ROUTE))
    assert [(each.result.type, each.result.verdict) for each in found] == [("541", "valid")] * 2
    assert fields(found[0]) == FIELDS


def test_every_bad_row_is_named_and_nothing_is_written_unless_asked(tmp_path):
    content = table({"quantity": "1,000", "isin": ""}, {"reference": "B"}, {"reference": "C", "agent": "1"})
    (tmp_path / "out.fin").write_text("as it was")
    done = run("build", "-", "--profile", ROUTE, "-o", tmp_path / "out.fin", input=content)
    assert (done.exit_code, (tmp_path / "out.fin").read_text()) == (1, "as it was")
    errors = [line.split(": ")[3] for line in done.stderr.splitlines() if "error: " in line]
    assert errors == ["row 2, column quantity", "row 2, column isin", "row 4, column agent"]
    assert run("build", "-", "--profile", ROUTE, input=content).stdout == ""
    done = run("build", "-", "--profile", ROUTE, "--keep-going", input=content)
    assert (done.exit_code, done.stdout.count("SEME"), "SEME//B" in done.stdout) == (1, 1, True)


def test_a_fault_of_the_whole_table_or_of_usage_is_status_2():
    done = run("build", "-", input=table({"desk": "7"}))
    assert (done.exit_code, done.stdout) == (2, "") and "<stdin>: the header cannot be used" in done.stderr
    done = run("build", "-", "--profile", ROUTE, input='{"format": 1}')
    assert done.exit_code == 2 and "--profile is for a table" in done.stderr


def test_the_example_of_the_manual(tmp_path, monkeypatch):
    page = bundled("docs/tables.md").read_text()
    monkeypatch.chdir(tmp_path)
    (tmp_path / "trades.csv").write_text(page.partition('title="trades.csv"\n')[2].partition("```")[0])
    names = {}
    exec(page.partition("```python\n")[2].partition("```")[0], names)
    assert [(row["reference"], row["place"]) for row in names["rows"]] == [("T-42", "DTCYUS33XXX")]
