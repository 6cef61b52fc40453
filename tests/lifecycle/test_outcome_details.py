"""What a status alone does not show: the edges of each comparison, each note, and what is left out."""

from datetime import date

import pytest

from mt54x_ref import confirm, reconcile
from mt54x_ref.sese.validation import check_xml
from tests.lifecycle.messages import message
from tests.lifecycle.test_reconciliation import (
    CANCEL,
    CLIENT,
    CONFIRMED,
    HOLD,
    ONE,
    OTHER_ISIN,
    RELEASE,
    confirmation,
    instruction,
    named,
    part,
    sized,
    told,
    undoing,
)


@pytest.mark.parametrize(
    ("whole", "paid", "expected"),
    [
        # Of 100 units, each part is 40. Each may be off by one minor unit.
        ("CHF9850,", ["CHF3940,01"], "partial"),
        ("CHF9850,", ["CHF3939,99"], "partial"),
        ("CHF9850,", ["CHF3940,02"], "mismatch amount"),
        ("CHF9850,", ["CHF3939,98"], "mismatch amount"),
        ("CHF9850,", ["CHF3940,01", "CHF3940,01"], "partial"),
        ("CHF9850,", ["CHF3940,01", "CHF3940,02"], "mismatch amount"),
        ("JPY1000,", ["JPY401,"], "partial"),
        ("JPY1000,", ["JPY402,"], "mismatch amount"),
        ("KWD10,", ["KWD4,001"], "partial"),
        ("KWD10,", ["KWD4,002"], "mismatch amount"),
    ],
)
def test_the_cash_of_open_parts(whole, paid, expected):
    parts = [part(f"C{number}", 40, "PAIN", f"set :19A::ESTT//{cash}") for number, cash in enumerate(paid)]
    assert told(reconcile([instruction(f"put AMT :19A::SETT//{whole}"), *parts])) == expected


def test_the_cash_of_all_the_parts_is_exact():
    last = part("C2", 60, "PARC", "set :19A::ESTT//CHF5910,01")
    assert told(reconcile([ONE, part("C1", 40), last])) == "mismatch amount"


@pytest.mark.parametrize(
    "mark", ["GENL :22F::PARS//PAIN", "FIAC :36B::PSTT//UNIT/10,", "FIAC :36B::RSTT//UNIT/60,"]
)
def test_any_one_mark_makes_a_short_confirmation_a_part(mark):
    assert told(reconcile([ONE, confirmation(*sized(40), f"add {mark}")])) == "partial"


def face(type, amount, amortised=None, *changes):
    qualifier = "SETT" if type == "540" else "ESTT"
    beside = f"\n:36B::{qualifier}//AMOR/{amortised}," if amortised else ""
    return message(type, f"replace 36B :36B::{qualifier}//FAMT/{amount},{beside}", *changes)


@pytest.mark.parametrize(
    ("instructed", "confirmed", "expected"),
    [
        (800, 800, "settled"),
        (800, 799, "mismatch quantity"),
        (800, 801, "mismatch quantity"),
        (None, 800, "settled"),
        (800, None, "settled"),
    ],
)
def test_an_amortised_value_is_compared_where_both_state_it(instructed, confirmed, expected):
    assert told(reconcile([face("540", 1000, instructed), face("544", 1000, confirmed)])) == expected


def test_a_part_is_not_held_to_the_whole_amortised_value():
    parts = [face("544", 500, 400, named(code), f"add GENL :22F::PARS//{code}") for code in ("PAIN", "PARC")]
    assert told(reconcile([face("540", 1000, 800), *parts])) == "settled"


def with_wallet(type, base, place, address):
    element = f"<BlckChainAdrOrWllt><Id>{address}</Id></BlckChainAdrOrWllt>"
    edits = {
        ("standard", "account"): f"replace 97A::SAFE :97D::BCAW//{address}",
        ("standard", "party"): f"after 95P::DEAG :97D::BCAW//{address}",
        ("sese", "account"): f"replace SfkpgAcct {element}",
        ("sese", "party"): f"add Pty1 {element}",
    }
    return message(type, edits[base, place], base=base)


@pytest.mark.parametrize("place", ["account", "party"])
@pytest.mark.parametrize("base", ["standard", "sese"])
def test_a_wallet_is_compared_as_an_account_is(base, place):
    instructed = with_wallet("541", base, place, "W1")
    assert told(reconcile([instructed, with_wallet("545", base, place, "W1")])) == "settled"
    assert told(reconcile([instructed, with_wallet("545", base, place, "W2")])) == f"mismatch {place}"


NPAR = "add SETDET :22F::STCO//NPAR"
PARTS = [part("C1", 40), part("C2", 60, "PARC")]
# Words of a note, messages that call for it, and the nearest messages that do not.
NOTES = [
    (
        "X1 has another instrument",
        [ONE, instruction(OTHER_ISIN, *undoing("CANC", "REF-0001", "X1"))],
        [ONE, CANCEL],
    ),
    ("on hold was 50", [instruction(HOLD, *sized(50, "SETT")), RELEASE], [instruction(HOLD), RELEASE]),
    ("on hold was 150", [instruction(HOLD, *sized(150, "SETT")), RELEASE], [instruction(HOLD), RELEASE]),
    ("different instructions", [ONE, instruction(CLIENT)], [ONE, ONE]),
    ("although it forbids", [instruction(NPAR), *PARTS], [instruction(NPAR), CONFIRMED]),
    ("an earlier one", [ONE, part("C2", 60, "PARC")], [ONE, *PARTS]),
    ("in spite of", [ONE, CANCEL, CONFIRMED], [ONE, CONFIRMED]),
    ("before the instructed", [ONE, confirmation("set :98A::ESET//20260308")], [ONE, CONFIRMED]),
    (
        "is repeated as 2026-03-10",
        [ONE, confirmation("add TRADDET :98A::SETT//20260310")],
        [ONE, confirmation("add TRADDET :98A::SETT//20260309")],
    ),
]


@pytest.mark.parametrize(("words", "calling", "near"), NOTES, ids=[note[0] for note in NOTES])
def test_a_note_is_given_where_it_applies_and_only_there(words, calling, near):
    def noted(texts):
        return any(words in note for outcome in reconcile(texts).outcomes for note in outcome.notes)

    assert (noted(calling), noted(near)) == (True, False)


def test_what_a_confirmation_leaves_out_is_listed_in_the_order_of_the_instruction():
    text = message("541", base="full")
    lines = [
        loss.line for loss in confirm(text, date=date(2026, 3, 10), quantity=50, profile="cs-2021").losses
    ]
    assert len(set(lines)) > 5 and lines == sorted(lines)


@pytest.mark.parametrize(
    ("inside", "position", "lost"),
    [
        # The only position that sese.025 has is INFO, and its link has no message number.
        ("<PrcgPos><Cd>INFO</Cd></PrcgPos>", ["INFO"], []),
        ("<PrcgPos><Cd>AFTE</Cd></PrcgPos>", [], ["Lnkgs/PrcgPos"]),
        ("<MsgNb><ShrtNb>542</ShrtNb></MsgNb>", [], ["Lnkgs/MsgNb"]),
    ],
)
def test_each_part_of_a_link_in_xml_is_carried_or_reported(inside, position, lost):
    link = f"before TradDtls <Lnkgs>{inside}<Ref><SctiesSttlmTxId>REF-0</SctiesSttlmTxId></Ref></Lnkgs>"
    made = confirm(message("541", link, base="sese"), date=date(2026, 3, 9))
    body = check_xml(made.text).body
    assert (body.values("Lnkgs/SctiesSttlmTxId"), body.values("Lnkgs/PrcgPos/Cd")) == (["REF-0"], position)
    assert [loss.field for loss in made.losses] == lost
