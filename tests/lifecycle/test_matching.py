"""T2S's rules, one at a time. The expected results are from its specification, 1.6.1.2."""

import json
from datetime import date
from itertools import permutations

import pytest
from click.testing import CliRunner

from mt54x_ref import Mt54xError, confirm, match
from mt54x_ref.cli.main import mt54x
from mt54x_ref.lifecycle.matching.rules import rules
from mt54x_ref.standard.statuses import reason
from tests.lifecycle.trades import (
    BUYER,
    BUYERS_AGENT,
    FROM_SELLER,
    PLACE,
    SELLER,
    SELLERS_AGENT,
    TO_BUYER,
    purchase,
    sale,
    sequence,
    xml_purchase,
)

AGENT, STRANGER, PARIS = FROM_SELLER[0], "OTHRDEFFXXX", "SICVFRPPXXX"
UNRELATED = sale("OTHER", isin="ISIN CH0012032048", quantity="UNIT/7,", cash="EUR1,")


def only(*messages, **options):
    result = match(messages, **options)
    assert not result.left_out
    (found,) = result.matches
    return found


def said(found):
    return found.status + "?" * (not found.certain), *(each.reason for each in found.differences)


def told(*messages):
    return {each.references: " ".join(said(each)) for each in match(messages).matches}


def test_every_reason_is_one_of_mt548():
    codes = {code for rule in rules().values() for code in (rule.reason, rule.reason_if_custodian) if code}
    assert len(codes) == 16 and all(reason("NMAT", code) for code in codes)


@pytest.mark.parametrize("receipt", [purchase(), xml_purchase()])
def test_the_two_sides_of_a_trade_match_in_either_syntax(receipt):
    found = only(receipt, sale())
    assert (said(found), found.references) == (("matched",), ("SALE", "BUY"))


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"type": 540, "cash": None}, "unmatched FRAP"),
        ({"isin": "ISIN CH0012032048"}, "unmatched DSEC"),
        ({"isin": "SOME SHARE"}, "unmatched DSEC"),
        ({"traded": "20261002"}, "unmatched DTRD"),
        ({"traded": None}, "unmatched DTRD"),
        ({"settles": "20261008"}, "unmatched DDAT"),
        ({"quantity": "UNIT/101,"}, "unmatched DQUA"),
        ({"quantity": "FAMT/100,"}, "unmatched DQUA"),
        ({"quantity": "UNIT/100,00"}, "matched"),
        ({"cash": "USD26000,"}, "unmatched NCRR"),
        ({"cash": "NEUR25000,"}, "unmatched DMON"),
        ({"condition": "NOMC"}, "unmatched DMCT"),
        ({"condition": "NPAR"}, "matched"),
        ({"trade": "XCPN"}, "unmatched DCMX"),
        ({"trade": "SPCU"}, "matched"),
        ({"links": ["COMM//ABC"]}, "matched"),
        ({"place": PARIS}, "unmatched? DEPT"),
        ({"parties": [f"95P::DEAG//{STRANGER}"]}, "unmatched? ICAG"),
        ({"parties": ["95R::DEAG/DAKV/7201"]}, "unmatched? ICAG"),
        ({"parties": [AGENT]}, "matched"),
        ({"parties": [AGENT, f"95P::SELL//{STRANGER}"]}, "unmatched? IEXE"),
        ({"parties": [AGENT, f"95P::DECU//{STRANGER}", FROM_SELLER[1]]}, "unmatched? ICUS"),
        ({"parties": [AGENT, f"95P::DECU//{SELLER}", f"95P::SELL//{STRANGER}"]}, "matched"),
        ({"parties": [AGENT, "95Q::SELL//FUND"]}, "matched"),
        ({"parties": [f"95P::DEAG//{SELLER}"]}, "matched?"),
        ({"ends": None}, "matched?"),
        ({"traded": "20261002", "settles": "20261008", "cash": "EUR1,"}, "unmatched DTRD DDAT DMON"),
    ],
)
def test_one_change_gives_its_reason_even_among_other_trades(change, expected):
    assert told(sale(), purchase(**change), UNRELATED) == {
        ("SALE", "BUY"): expected,
        ("OTHER",): "unmatched CMIS",
    }


@pytest.mark.parametrize(
    ("ours", "theirs", "expected"),
    [
        ({"condition": "NOMC"}, {"condition": "NOMC"}, ["matched"]),
        ({"trade": "CCPN"}, {"trade": "CCPN"}, ["matched"]),
        ({"trade": "CCPN"}, {"trade": "XCPN"}, ["unmatched", "DCMX"]),
        ({"links": ["COMM//ABC"]}, {"links": ["COMM//ABC"]}, ["matched"]),
        ({"links": ["COMM//ABC"]}, {"links": ["COMM//abc"]}, ["unmatched", "IIND"]),
        ({"traded": None}, {"traded": None}, ["unmatched", "DTRD"]),
        ({"type": 542, "cash": None}, {"type": 540, "cash": None}, ["matched"]),
        ({"type": 542}, {"type": 540}, ["matched"]),
        ({"type": 542}, {"type": 540, "cash": None}, ["unmatched", "DMON"]),
        ({"type": 542}, {"type": 540, "cash": "EUR25001,"}, ["unmatched", "DMON"]),
        ({"cash": "NEUR5,"}, {"cash": "NEUR5,"}, ["matched"]),
        ({"parties": [*TO_BUYER, f"95P::DEAG//{STRANGER}"]}, {}, ["unmatched", "ICAG"]),
    ],
)
def test_what_both_sides_give(ours, theirs, expected):
    assert list(said(only(sale(**ours), purchase(**theirs)))) == expected


@pytest.mark.parametrize(
    ("ours", "theirs", "rates", "expected"),
    [
        ("EUR25000,", "EUR25002,", {}, "matched"),
        ("EUR25000,", "EUR24997,99", {}, "unmatched"),
        ("EUR100000,", "EUR99997,99", {}, "unmatched"),
        ("EUR100000,01", "EUR100025,01", {}, "matched"),
        ("EUR100000,01", "EUR100025,02", {}, "unmatched"),
        ("EUR100010,", "EUR99995,", {}, "unmatched?"),
        ("DKK25000,", "DKK25000,", {}, "matched"),
        ("DKK25000,", "DKK25001,", {}, "unmatched?"),
        ("DKK200000,", "DKK200015,", {"DKK": "7.5"}, "matched"),
        ("DKK200000,", "DKK200015,01", {"DKK": "7.5"}, "unmatched"),
    ],
)
def test_the_cash_tolerance(ours, theirs, rates, expected):
    assert said(only(sale(cash=ours), purchase(cash=theirs), rates=rates))[0] == expected


def test_the_deliverers_amount_settles():
    assert "the deliverer's EUR 25000 settles" in only(sale(), purchase(cash="EUR25001,")).notes[0]


@pytest.mark.parametrize("rates", [{"EUR": 2}, {"dkk": 7}, {"DKK": 0}, {"DKK": "7,5"}])
def test_a_bad_rate_is_refused(rates):
    with pytest.raises(Mt54xError, match="rate"):
        match([], rates=rates)


def test_a_credit_does_not_match_a_credit():
    assert said(only(sale(), xml_purchase(direction="CRDT"))) == ("unmatched", "DMON")


def test_two_deliveries_to_each_other_differ_in_direction_alone():
    back = sale("BACK", ends=(BUYER, BUYERS_AGENT), parties=[f"95P::REAG//{SELLERS_AGENT}"])
    assert told(sale(), back, UNRELATED)["BACK", "SALE"] == "unmatched DELN"
    assert set(told(sale("ONE"), sale("TWO"))) == {("ONE",), ("TWO",)}


@pytest.mark.parametrize(("account", "expected"), [("111", ("matched",)), ("999", ("unmatched", "SAFE"))])
def test_a_participant_that_writes_to_the_depository_is_the_party_with_its_account(account, expected):
    direct = sale(ends=(SELLERS_AGENT, "DAKVDEFFDOM"))
    assert said(only(direct, purchase(parties=[f"{AGENT} 97A::SAFE//{account}"]))) == expected


def test_an_account_at_a_custodian_is_not_the_custodians_account():
    found = only(sale(), purchase(parties=[f"{AGENT} 97A::SAFE//999"]))
    assert said(found) == ("matched",)
    assert ("delivering party's account", "optional") in [
        (each.field, each.kind) for each in found.not_compared
    ]


def test_across_depositories_each_names_the_others():
    delivery = sale(ends=(SELLERS_AGENT, PLACE), place=PARIS)
    assert said(only(delivery, purchase(ends=(BUYERS_AGENT, PARIS)))) == ("matched",)
    assert said(only(delivery, xml_purchase(own_depository=PARIS))) == ("matched",)
    assert said(only(delivery, xml_purchase())) == ("unmatched", "DEPT")


@pytest.mark.parametrize("type", [None, 541, "543"])
def test_without_headers_the_parties_are_named_as_not_compared(type):
    found = only(sale(ends=None), purchase(ends=None), type=type)
    gaps = [each.field for each in found.not_compared if each.kind == "mandatory"]
    assert (said(found), gaps) == (("matched?",), ["delivering party", "receiving party"])


def test_the_smallest_cash_difference_wins_and_then_the_closest_entry():
    messages = [
        sale(prepared="20261005120000"),
        purchase("A", cash="EUR25002,", prepared="20261005120000"),
        purchase("B", cash="EUR24999,", prepared="20261005090000"),
        purchase("C", cash="EUR25001,", prepared="20261005130000"),
    ]
    for order in permutations(messages):
        assert told(*order) == {("A",): "unmatched CMIS", ("B",): "unmatched CMIS", ("SALE", "C"): "matched"}
    assert match(messages).matches[0].notes == ("A agrees with SALE, but that goes to C",)


def test_a_cancelled_instruction_matches_nothing_and_is_named():
    result = match([sale(), purchase(), purchase("STOP", function="CANC", links=["PREV//BUY"])])
    assert [said(each) for each in result.matches] == [("unmatched?", "CPCA")]
    assert [each.reason for each in result.left_out] == [
        "BUY is taken to be cancelled, though no advice answers the request",
        "STOP is a cancellation of BUY, not an instruction",
    ]


def test_every_other_message_is_named():
    others = [
        purchase(function="NEWM/DUPL"),
        confirm(purchase(), date=date(2026, 10, 7), reference="DONE").text,
        sale("RECO", function="NEWM/RECO"),
        sale("BAD", settles="20261399"),
        "{1:F01AAAAGB2LAXXX0000000000}{2:I103BBBBGB2LXXXXN}{4:\r\n:20:A\r\n-}",
        "nothing",
    ]
    result = match([sale(), purchase(), *others])
    assert [(each.references, each.status) for each in result.matches] == [(("SALE", "BUY"), "matched")]
    words = ["repeats", "is a confirmation", "reconciliation only", "invalid", "MT103", "no message"]
    assert all(word in each.reason for word, each in zip(words, result.left_out, strict=True))
    assert [each.broken for each in result.left_out] == [False, False, False, True, False, True]


def test_a_hold_and_its_release_are_one_instruction():
    held = purchase("HELD", function="PREA")
    assert "on hold" in only(sale(), held).notes[0]
    assert told(sale(), held, purchase(links=["PREA//HELD"])) == {("SALE", "BUY"): "matched"}


@pytest.mark.parametrize(
    ("receipt", "options", "status", "printed"),
    [
        (purchase(), [], 0, "matched     SALE and BUY"),
        (purchase(ends=None), [], 0, "matched?    SALE and BUY"),
        (purchase(ends=None), ["--strict"], 1, "not compared: receiving party (mandatory)"),
        (
            purchase(settles="20261008"),
            [],
            1,
            "DDAT settlement date: SALE has 2026-10-07, BUY has 2026-10-08",
        ),
        (purchase(settles="2026"), [], 1, "left out: the message is invalid"),
        (purchase(), ["--rate", "DKK"], 2, "write it as DKK=7.46"),
    ],
)
def test_the_command(receipt, options, status, printed):
    result = CliRunner().invoke(mt54x, ["match", "-", *options], input=f"{sale()}\r\n{receipt}")
    assert (result.exit_code, printed in result.output) == (status, True), result.output


def test_json_lines():
    text = sale() + purchase(quantity="UNIT/5,")
    line = json.loads(CliRunner().invoke(mt54x, ["match", "--format", "jsonl", "-"], input=text).stdout)
    assert (line["format"], line["status"], line["references"]) == (1, "unmatched", ["SALE", "BUY"])
    assert [(each["reason"], each["values"]) for each in line["differences"]] == [
        ("DQUA", ["UNIT 100", "UNIT 5"])
    ]


def advice(function, links, status):
    linked = [line for link in links for line in sequence("LINK", f":20C::{link}")]
    general = sequence(
        "GENL", ":20C::SEME//S1", f":23G:{function}", *linked, *sequence("STAT", f":25D::{status}")
    )
    return "\r\n".join(general)


def test_the_custodians_answers_say_which_instructions_live():
    result = match([sale(), purchase(), advice("INST", ["RELA//BUY"], "IPRC//REJT")])
    assert [each.references for each in result.matches] == [("SALE",)]
    assert result.left_out[0].reason == "BUY is rejected"
    stop = purchase("STOP", function="CANC", links=["PREV//BUY"])
    (found,) = match([sale(), purchase(), stop, advice("CAST", ["RELA//STOP"], "CPRC//DEND")]).matches
    assert (found.status, "request to cancel BUY" in found.notes[0]) == ("matched", True)


def test_only_an_answer_makes_a_cancellation_certain():
    texts = sale(), purchase(), purchase("STOP", function="CANC", links=["PREV//BUY"])
    assert told(*texts, advice("CAST", ["RELA//STOP"], "CPRC//CAND")) == {("SALE",): "unmatched CPCA"}
    (found,) = match([*texts, advice("INST", ["RELA//BUY"], "MTCH//MACH")]).matches
    assert (found.status, "not known to have taken effect" in found.notes[0]) == ("matched", True)


def test_a_live_instruction_pairs_before_a_settled_one():
    done = purchase("A"), confirm(purchase("A"), date=date(2026, 10, 7), reference="DONE").text
    assert told(sale(), *done) == {("SALE", "A"): "matched"}
    for texts in permutations([sale(), purchase("B"), *done]):
        assert told(*texts) == {("SALE", "B"): "matched", ("A",): "unmatched CMIS"}


@pytest.mark.parametrize(
    ("value", "listed", "certain"), [(80, True, False), (90, False, True), (0, True, True)]
)
def test_amortised_values_that_differ_leave_the_match_uncertain(value, listed, certain):
    both = "FAMT/100,\r\n:36B::SETT//AMOR/%d,"
    found = only(sale(quantity=both % 90), purchase(quantity=both % value if value else "FAMT/100,"))
    assert (found.status, found.certain) == ("matched", certain)
    assert any("SALE has 90, BUY has" in each.why for each in found.not_compared) == listed
