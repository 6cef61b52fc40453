"""A day at a time: the table of `reconcile`, the batches of `confirm`, and progress."""

import csv
import io
import re
from dataclasses import replace
from datetime import date, datetime

import pytest

from mt54x_ref import confirm, reconcile
from mt54x_ref.cli import progress
from mt54x_ref.cli.outcome_rows import COLUMNS
from tests.cli.running import run
from tests.lifecycle import wire
from tests.lifecycle.test_statuses import (
    CANCEL,
    ONE,
    PART,
    REPO,
    SAMPLES,
    TRADE,
    advice,
    instruction,
    settled,
)
from tests.lifecycle.wire import Post

DAY = ("--date", "2026-10-07")
STATEMENT = ONE.replace("{2:I541", "{2:I535")


def rows(*texts, status=0):
    result = run("reconcile", "-", "--format", "csv", input="\n".join(texts))
    assert result.exit_code == status
    return list(csv.DictReader(io.StringIO(result.stdout)))


def cells(row, names):
    return [row[name] for name in names.split()]


@pytest.mark.parametrize("xml", [False, True], ids=["mt", "sese"])
def test_a_row_has_the_trade_and_where_it_stands(xml):
    trade = replace(TRADE, account="007")
    text = wire.instruction(trade, Post("A1", datetime(2026, 10, 1), xml))
    (row,) = rows(text, settled(40, trade, part="PAIN"), advice("SETT PENF CLAC MONY", trade=trade))
    assert row.pop("reason_details").startswith("CLAC: The counterparty")
    assert [float(row.pop(name)) for name in ("amount", "settled_amount")] == [25000, 10000]
    assert {name: cell for name, cell in row.items() if cell} == {
        "status": "partial",
        "type": "sese.023" if xml else "541",
        "reference": "A1",
        "movement": "RECE",
        "payment": "APMT",
        "trade_date": "2026-10-01",
        "settlement_date": "2026-10-07",
        "isin": "DE0007164600",
        "quantity": "100",
        "quantity_type": "UNIT",
        "account": "007",
        "currency": "EUR",
        "place": "DAKVDEFFXXX",
        "agent": "AGNTGB2LXXX",
        "settled": "40",
        "effective_date": "2026-10-07",
        "reported": "failing",
        "reasons": "CLAC MONY",
        "in_doubt": "false",
        "disputed": "false",
        "owner": "OWNRGB2LXXX",
        "servicer": "CUSTDEFFXXX",
        "source": "<stdin>",
        "line": "1",
    }


def test_the_client_is_the_last_of_the_chain():
    chain = (wire.block("SETPRTY", field) for field in (":95P::DECU//DECUGB2L", ":95R::SELL/CRST/042"))
    (row,) = rows(ONE.replace(":16R:SETPRTY", "\n".join([*chain, ":16R:SETPRTY"]), 1))
    assert cells(row, "agent client") == ["AGNTGB2LXXX", "CRST/042"]


def test_a_closing_leg_has_its_own_terms():
    _, closing = rows(instruction(REPO), settled(trade=REPO))
    expected = ["closing", "DELI", "2026-11-09", "25100.00", "0"]
    assert cells(closing, "leg movement settlement_date amount settled_amount") == expected


@pytest.mark.parametrize(
    ("confirmations", "cash"),
    [
        ([], 0),
        ([settled(half="PRCA")], 0),
        ([settled(), wire.confirmation(TRADE, Post("R1"), 100, 24000, reverses="C1")], 1000),
        ([settled().replace("EUR", "USD")], None),
        ([settled(60, part="PARC", earlier=40)], None),
    ],
)
def test_the_settled_amount_is_given_only_if_it_is_known(confirmations, cash):
    assert reconcile([ONE, *confirmations]).outcomes[0].trade.settled_amount == cash


def test_no_message_is_without_a_row():
    stray, broken, other = rows(ONE.replace("UNIT/100,", "UNIT/100"), PART, STATEMENT, status=1)
    assert cells(stray, "status type isin quantity settled") == ["unmatched", "545", TRADE.isin, "40", "40"]
    assert (broken["status"], broken["line"], "invalid: line 12: " in broken["notes"]) == (
        "broken",
        "1",
        True,
    )
    assert (other["status"], "MT535" in other["notes"]) == ("other", True)


def test_text_is_no_formula_but_a_negative_amount_is_a_number():
    (row,) = rows(instruction(replace(TRADE, account="+1-2")).replace("//A1", "//-A1").replace("EUR", "NEUR"))
    assert cells(row, "reference account amount") == ["'-A1", "'+1-2", "-25000.00"]


def test_each_column_is_documented():
    page = (SAMPLES.parents[2] / "docs" / "reconcile.md").read_text().partition("## CSV")[2]
    documented = re.findall(r"`(\w+)`", " ".join(re.findall(r"^\| (`.*?) \|", page, re.MULTILINE)))
    assert sorted(documented) == sorted(COLUMNS)


def test_a_batch_settles_each_instruction_as_it_would_alone(tmp_path):
    texts = [ONE, wire.instruction(replace(TRADE, reference="A2"), Post("A2", xml=True, header=False))]
    texts.append(ONE.replace("//A1", "//A3"))
    (tmp_path / "one.fin").write_text(texts[0])
    result = run("confirm", tmp_path / "one.fin", "-", *DAY, input="\n".join(texts[1:]))
    assert (result.exit_code, result.stderr.splitlines()[-1]) == (
        0,
        "mt54x: 3 messages: 3 confirmed, 0 refused",
    )
    assert all(confirm(text, date=date(2026, 10, 7)).text.encode() in result.stdout_bytes for text in texts)
    assert [each.status for each in reconcile([*texts, result.stdout]).outcomes] == ["settled"] * 3


def test_a_bad_message_is_named_and_the_rest_go_on():
    texts = [CANCEL, ONE.replace("UNIT/100,", "UNIT/100"), STATEMENT, PART, ONE]
    result = run("confirm", "-", *DAY, input="\n".join(texts))
    starts = [1 + sum(text.count("\n") + 1 for text in texts[:number]) for number in range(4)]
    assert list(map(int, re.findall(r"error: <stdin>:(\d+): ", result.stderr))) == starts
    assert (result.exit_code, result.stdout.count("{2:I545")) == (1, 1)


def test_a_file_that_is_missing_does_not_stop_the_others(tmp_path):
    result = run("confirm", tmp_path / "none.fin", "-", *DAY, input=ONE)
    assert (result.exit_code, "none.fin" in result.stderr, result.stdout.count("{2:I545")) == (2, True, 1)


def test_only_equal_confirmations_share_a_reference():
    others = instruction(replace(TRADE, owner="OTHRFRPPXXX")), ONE.replace("DAKVDEFF", "CEDELULL")
    texts = [ONE, *others, ONE, others[0]]
    made = run("confirm", "-", *DAY, input="\n".join(texts)).stdout
    references = re.findall(r"SEME//(\w+)", made)
    assert list(map(references.index, references)) == [0, 1, 2, 0, 1]
    assert [each.status for each in reconcile([*texts, made]).outcomes] == ["settled"] * 3


@pytest.mark.parametrize("option", ["--quantity", "--settled-before", "--reference"])
def test_an_option_for_one_message_is_refused_before_anything_is_written(option):
    result = run("confirm", "-", *DAY, option, "40", input=f"{ONE}\n{ONE}")
    assert (result.exit_code, result.stdout) == (2, "")
    assert f"{option} can be given for one message only, but a second starts at <stdin>:28" in result.stderr


@pytest.mark.parametrize("command", [("confirm", *DAY), ("reconcile",), ("match",)], ids=lambda each: each[0])
def test_progress_is_shown_on_a_terminal_only(command, monkeypatch):
    monkeypatch.setattr(progress, "_SECONDS_BEFORE_PROGRESS", 0)
    assert "a second" not in run(*command, "-", input=f"{ONE}\n{ONE}").stderr
    monkeypatch.setattr("click.testing._NamedTextIOWrapper.isatty", lambda self: True, raising=False)
    assert re.search(r"\d messages?, [\d,]+ a second", run(*command, "-", input=f"{ONE}\n{ONE}").stderr)
