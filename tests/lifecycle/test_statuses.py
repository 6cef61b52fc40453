"""Status advices and cancellations, in both syntaxes, and what is overdue."""

import json
import re
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import permutations
from pathlib import Path
from random import Random

import pytest

from mt54x_ref import Mt54xError, reconcile
from mt54x_ref.lifecycle.addressing import Ends
from mt54x_ref.lifecycle.timing import span_of
from tests.cli.running import run
from tests.lifecycle import test_true_outcomes, wire
from tests.lifecycle.test_reconciliation import another_quantity, steps_for, without_places
from tests.lifecycle.wire import Post

TRADE = wire.Trade("OWNRGB2LXXX", "A1", "100", True, "DE0007164600", 100, Decimal(250), date(2026, 10, 7))
LARGER = replace(TRADE, quantity=120)
REPO = replace(TRADE, kind="RVPO", closes=date(2026, 11, 9), closing_price=Decimal(251))
SAMPLES = Path(__file__).parent / "samples"


def at(hour, day=6):
    return None if hour is None else datetime(2026, 10, day, hour)


def instruction(trade=TRADE, time=None):
    return wire.instruction(trade, Post("A1", time))


def request(reference="X1", time=None, **changes):
    return wire.instruction(replace(TRADE, **changes), Post(reference, time), cancel=True)


def advice(*statuses, hour=None, day=6, trade=TRADE, mark="", xml=False, **more):
    post = Post("S-" + statuses[0][5:9], at(hour, day), xml, header=hour is not None, mark=mark)
    return wire.advice(trade, post, *statuses, **more)


def answer(status, reference="X1", **more):
    return advice(f"CPRC {status}", request=reference, **more)


def settled(quantity=100, trade=TRADE, **marks):
    return wire.confirmation(trade, Post("C1"), quantity, trade.cash(quantity), **marks)


def told(*texts):
    """Each outcome as its status, reported state, cancellation and reasons; `?` if it is in doubt."""
    result = reconcile(texts)
    assert result.unused == ()
    for order in list(permutations(texts))[1::5]:
        assert without_places(reconcile(order)) == without_places(result)
    words = (
        (
            each.status,
            each.reported,
            each.cancellation,
            *(why.code for why in each.reasons),
            "?" * each.in_doubt,
        )
        for each in result.outcomes
    )
    return ", ".join(sorted(" ".join(filter(None, each)) for each in words))


def notes(*texts):
    return " ".join(note for each in reconcile(texts).outcomes for note in each.notes)


ONE, CANCEL = instruction(), request()
in_both_syntaxes = pytest.mark.parametrize("xml", [False, True], ids=["mt", "sese"])


@in_both_syntaxes
@pytest.mark.parametrize(
    ("statuses", "expected"),
    [
        (["IPRC PACK"], "open accepted"),
        (["IPRC REJT SAFE DSEC"], "rejected rejected SAFE DSEC"),
        (["IPRC CAND CANS"], "cancelled cancelled CANS"),
        (["IPRC CAND CXLR"], "rejected rejected CXLR"),
        (["IPRC CANP CONF"], "open pending CONF"),
        (["MTCH NMAT DMON"], "open unmatched DMON"),
        (["MTCH MACH"], "open matched"),
        (["MTCH MACH", "SETT PEND LACK"], "open pending LACK"),
        (["MTCH NMAT CMIS", "SETT PEND FUTU"], "open unmatched FUTU CMIS"),
        (["SETT PENF CLAC"], "open failing CLAC"),
    ],
)
def test_one_advice(statuses, expected, xml):
    assert told(ONE, advice(*statuses, xml=xml)) == expected
    assert told(ONE, advice(*statuses, xml=xml, described=True)) == expected
    assert told(advice(*statuses, xml=xml)) == expected


@in_both_syntaxes
@pytest.mark.parametrize(
    ("first", "then", "expected"),
    [
        ("MTCH NMAT DMON", "MTCH NMAT DDAT", "open unmatched DDAT"),
        ("MTCH NMAT DMON", "MTCH MACH", "open matched"),
        ("MTCH MACH", "MTCH NMAT CPCA", "open unmatched CPCA"),
        ("MTCH NMAT DMON", "SETT PEND LACK", "open pending LACK"),
        ("SETT PENF LACK", "SETT PEND FUTU", "open pending FUTU"),
        ("SETT PEND LACK", "MTCH MACH", "open pending LACK"),
        ("MTCH NMAT DMON", "IPRC PACK", "open unmatched DMON"),
        ("SETT PENF LACK", "IPRC CAND CANS", "cancelled cancelled CANS"),
        ("IPRC REJT SAFE", "IPRC PACK", "open accepted"),
        ("IPRC PACK", "IPRC REJT SAFE", "rejected rejected SAFE"),
    ],
)
def test_the_later_advice_counts(first, then, expected, xml):
    assert told(ONE, advice(first, hour=9, xml=xml), advice(then, hour=10)) == expected


def received(text, minute):
    """With the header that the network gives its receiver."""
    head = f"{{1:F01OWNRGB2LAXXX0000000000}}{{2:O548{minute}261006CUSTDEFFAXXX00010000012610061200N}}"
    return head + text[text.index("{4:") :]


def prepared(text, field):
    return text.replace(":23G:INST", f":23G:INST\n:{field}")


LACK, MONY = advice("SETT PEND LACK"), advice("SETT PEND MONY")
ONLY_MONY, EITHER = "open pending MONY", ("open pending LACK MONY ?", "open pending MONY LACK ?")


@pytest.mark.parametrize(
    ("lack", "mony", "known"),
    [
        ("98A::PREP//20261005", "98A::PREP//20261006", True),
        ("98A::PREP//20261006", "98C::PREP//20261006230000", False),
        ("98C::PREP//20261006090000", "98C::PREP//20261006090001", True),
        ("98C::PREP//20261006090000", "98C::PREP//20261006090000", False),
        ("98E::PREP//20261006100000/02", "98E::PREP//20261006090000/00", True),
        ("98E::PREP//20261006100000/00", "98E::PREP//20261006060000/N05", True),
        ("98C::PREP//20261006090000", "98E::PREP//20261006120000/00", False),
        ("98C::PREP//20261005090000", "98E::PREP//20261006120000/00", True),
    ],
)
def test_only_a_time_that_is_surely_later_counts(lack, mony, known):
    assert told(ONE, prepared(LACK, lack), prepared(MONY, mony)) in ((ONLY_MONY,) if known else EITHER)


def test_the_time_of_sending_serves_where_that_of_preparation_does_not():
    assert told(ONE, received(LACK, "0900"), received(MONY, "0901")) == ONLY_MONY
    assert told(ONE, received(LACK, "0900"), received(MONY, "0900")) in EITHER
    early, late = prepared(LACK, "98A::PREP//20261005"), prepared(MONY, "98A::PREP//20261006")
    assert told(ONE, received(early, "0901"), received(late, "0900")) == ONLY_MONY
    assert (
        told(ONE, received(LACK, "0902") + "{5:{CHK:123456789ABC}{PDE:}}", received(MONY, "0901")) in EITHER
    )


def test_a_copy_does_not_make_old_news_new():
    old, new = advice("SETT PEND LACK", hour=9), advice("SETT PEND MONY", hour=10)
    copy = advice("SETT PEND LACK", hour=11, mark="DUPL")
    assert told(ONE, old, new, copy) == ONLY_MONY
    assert told(ONE, new, copy) in EITHER


def test_without_times_the_furthest_is_shown_and_the_doubt_is_named():
    texts = ONE, advice("MTCH NMAT DMON"), advice("MTCH MACH")
    assert told(*texts) == "open matched ?"
    assert "S-MACH (MTCH//MACH) is later than S-NMAT (MTCH//NMAT DMON)" in notes(*texts)
    assert told(ONE, advice("IPRC PACK"), advice("MTCH MACH"), LACK) == "open pending LACK"
    assert told(ONE, LACK, advice("IPRC CAND CANS")) == "cancelled cancelled CANS"
    assert told(ONE, advice("IPRC PACK"), advice("IPRC REJT SAFE")) == "rejected rejected SAFE ?"


XML_CANCELS = [wire.xml_cancellation(TRADE, Post("X1", at(8), True, header)) for header in (True, False)]


@pytest.mark.parametrize(
    ("status", "expected"),
    [
        ("PACK", "open pending"),
        ("CANP CONF", "open pending CONF"),
        ("DEND LATE", "open denied LATE"),
        ("REJT NRGN", "open rejected NRGN"),
        ("CAND CANI", "cancelled cancelled done CANI"),
        ("DEND DCAN", "cancelled cancelled done DCAN"),
    ],
)
def test_the_answer_to_a_cancellation(status, expected):
    for cancellation in (CANCEL, *XML_CANCELS):
        assert told(ONE, cancellation, answer(status, xml=True)) == expected
        assert told(cancellation, answer(status, xml=True)) == expected
    for cancellation in (CANCEL, XML_CANCELS[0]):
        assert told(ONE, cancellation, answer(status)) == expected
    assert told(ONE, answer(status, xml=True)) == expected
    assert told(ONE, CANCEL, answer(status, reference="A1")) == expected


OTHERS = replace(TRADE, owner="OTHRFRPPXXX")
ELSEWHERE = replace(OTHERS, account="999")
APPLE, PART = "US0378331005", settled(40, part="PAIN")
MISDIRECTED = advice("IPRC REJT SAFE", trade=replace(TRADE, account="9"), described=True, hour=9)
STORIES = {
    "no answer": ([ONE, CANCEL], "cancelled requested", "no advice in the input says"),
    "no answer to a sese.020": ([ONE, XML_CANCELS[1]], "cancelled requested", ""),
    "a sese.020 alone": ([XML_CANCELS[1]], "cancelled requested", "stands in"),
    "a bare sese.020 and a confirmation": (
        [XML_CANCELS[1], settled()],
        "cancelled requested, unmatched",
        "describes no trade",
    ),
    "a second request, among two that are cancelled": (
        [
            ONE,
            CANCEL,
            XML_CANCELS[1],
            instruction(ELSEWHERE),
            wire.instruction(ELSEWHERE, Post("X9"), cancel=True),
        ],
        "cancelled requested, cancelled requested",
        "",
    ),
    "no answer, but still failing": (
        [ONE, request(time=at(8)), advice("SETT PENF LACK", hour=9)],
        "open failing pending LACK",
        "shows the instruction as live",
    ),
    "answered as an instruction": (
        [ONE, CANCEL, advice("IPRC REJT NRGN", trade=replace(TRADE, reference="X1"))],
        "open rejected NRGN",
        "",
    ),
    "pending, then cancelled": (
        [ONE, CANCEL, answer("CANP CONF"), advice("IPRC CAND CANI")],
        "cancelled cancelled done CANI",
        "",
    ),
    "denied, and asked twice": ([ONE, CANCEL, answer("DEND LATE"), request("X2")], "open denied LATE", ""),
    "the second request is denied": (
        [ONE, request("X0", at(8)), request(time=at(9)), answer("DEND")],
        "open denied",
        "",
    ),
    "denied, and a copy of the request": (
        [ONE, request(time=at(8)), answer("DEND"), request("X2", at(9)).replace(":CANC", ":CANC/DUPL")],
        "open denied",
        "",
    ),
    "denied, and asked again": (
        [ONE, request(time=at(8)), answer("DEND"), request("X2", at(9))],
        "open pending ?",
        "the later one, X2",
    ),
    "no answer, and matched": (
        [ONE, advice("MTCH MACH", hour=7), request(time=at(8))],
        "open matched pending",
        "both sides",
    ),
    "no answer, and failing": (
        [ONE, CANCEL, advice("SETT PENF LACK")],
        "open failing pending LACK",
        "both sides",
    ),
    "no answer, and unmatched": ([ONE, CANCEL, advice("MTCH NMAT")], "cancelled unmatched requested", ""),
    "no answer, and a part the day after": (
        [ONE, request(time=at(8)), settled(40, part="PAIN")],
        "partial pending",
        "a later day",
    ),
    "no answer, and a part the day before": (
        [ONE, request(time=at(8, 8)), settled(40, part="PAIN")],
        "partial pending",
        "both sides",
    ),
    "no answer, and the opening leg settled": (
        [instruction(REPO), settled(trade=REPO), wire.instruction(REPO, Post("X1"), cancel=True)],
        "open pending, settled requested",
        "the opening leg has settled",
    ),
    "another instrument is cancelled": (
        [ONE, advice("IPRC CAND CANS", trade=replace(TRADE, isin="US0378331005"), described=True)],
        "open ?",
        "S-CAND (IPRC//CAND CANS) has another instrument,",
    ),
    "another account is rejected": (
        [ONE, MISDIRECTED],
        "open ?",
        "(IPRC//REJT SAFE) has another account, and does not count",
    ),
    "another account was rejected, and this one is accepted": (
        [ONE, MISDIRECTED, advice("IPRC PACK", hour=10)],
        "open accepted",
        "does not count",
    ),
    "another account was rejected before this one was sent": (
        [instruction(time=at(10)), MISDIRECTED],
        "open",
        "does not count",
    ),
    "no answer, and another instrument": ([ONE, request(isin=APPLE)], "open pending ?", "another instrument"),
    "no answer, and another account": ([ONE, request(account="9")], "open pending ?", "another account"),
    "no answer, and another direction": ([ONE, request(receipt=False)], "open pending ?", "another type"),
    "no answer, and another quantity": ([ONE, request(quantity=60)], "open pending ?", "another quantity"),
    "no answer, and the quantity that is left": (
        [ONE, request(quantity=60), settled(40, part="PAIN")],
        "partial pending",
        "",
    ),
    "no answer, and another place": (
        [ONE, request(place="CEDELULLXXX")],
        "cancelled requested ?",
        "an earlier version",
    ),
    "a wrong request, and a right one": ([ONE, request("X0", isin=APPLE), CANCEL], "cancelled requested", ""),
    "a wrong request is carried out": (
        [ONE, request(isin=APPLE), answer("CAND")],
        "cancelled cancelled done",
        "another instrument",
    ),
    "a wrong request is rejected": (
        [ONE, request(isin=APPLE), answer("REJT DSEC")],
        "open rejected DSEC",
        "",
    ),
    "a wrong request, and all settles": ([ONE, request(isin=APPLE), settled()], "settled requested", ""),
    "unmatched, and a part": ([ONE, advice("MTCH NMAT DMON"), PART], "partial", "is overtaken"),
    "unmatched that morning, and a part": (
        [ONE, advice("MTCH NMAT CMIS", "SETT PEND FUTU", hour=9, day=7, xml=True), PART],
        "partial",
        "S-NMAT (MTCH//NMAT) is overtaken",
    ),
    "in repair, and a part": ([ONE, advice("IPRC REPR", hour=9), PART], "partial", "is overtaken"),
    "unmatched, matched, and a part": (
        [ONE, advice("MTCH NMAT DMON"), advice("MTCH MACH"), PART],
        "partial matched",
        "",
    ),
    "pending, unmatched, and a part": (
        [ONE, advice("SETT PEND LACK", hour=8), advice("MTCH NMAT DMON", hour=9), PART],
        "partial",
        "is overtaken",
    ),
    "a part, and unmatched on a later day": (
        [ONE, PART, advice("MTCH NMAT CPCA", hour=15, day=8)],
        "partial unmatched CPCA",
        "",
    ),
    "a part, and the rest is unmatched and cancelled": (
        [ONE, PART, advice("IPRC CAND CANS", "MTCH NMAT")],
        "cancelled cancelled CANS",
        "",
    ),
    "denied, then done": (
        [ONE, CANCEL, answer("DEND LATE"), request("X2"), answer("CAND", "X2")],
        "cancelled cancelled done",
        "",
    ),
    "denied, and settled": ([ONE, CANCEL, answer("DEND DSET"), settled()], "settled denied", ""),
    "an answer to a request not in the input": (
        [ONE, answer("CAND")],
        "cancelled cancelled done, open",
        "that of a",
    ),
    "failing, then settled": ([ONE, advice("SETT PENF LACK"), settled()], "settled", ""),
    "settled, then failing": (
        [ONE, settled(), advice("SETT PENF LACK", hour=15, day=8)],
        "settled",
        "a reversal may be missing",
    ),
    "the rest is failing": (
        [ONE, advice("SETT PENF LACK"), settled(40, part="PAIN")],
        "partial failing LACK",
        "",
    ),
    "rejected, yet settled": (
        [ONE, advice("IPRC REJT SAFE"), settled()],
        "settled",
        "in spite of its rejection",
    ),
    "rejected and cancelled": (
        [ONE, CANCEL, advice("IPRC REJT SAFE")],
        "rejected rejected requested SAFE",
        "",
    ),
    "its duplicate is rejected": ([ONE, ONE, advice("IPRC REJT REFE")], "open", "rejects the duplicate"),
    "rejected for its reference": ([ONE, advice("IPRC REJT REFE")], "rejected rejected REFE", ""),
    "another's rejection": (
        [ONE, advice("IPRC REJT SAFE", trade=OTHERS)],
        "open, rejected rejected SAFE",
        "stands in",
    ),
    "another's denial": ([ONE, CANCEL, answer("DEND", trade=OTHERS)], "cancelled requested, open denied", ""),
    "rejected and corrected": (
        [ONE, instruction(LARGER), advice("IPRC REJT DQUA", described=True)],
        "open, rejected rejected DQUA",
        "",
    ),
    "rejected, corrected and settled": (
        [ONE, instruction(LARGER), advice("IPRC REJT DQUA"), advice("MTCH MACH"), settled(120, LARGER)],
        "rejected rejected DQUA, settled",
        "describes no trade",
    ),
    "one of two is rejected": (
        [ONE, instruction(LARGER), advice("IPRC REJT DQUA")],
        "open, open, rejected rejected DQUA",
        "does not single",
    ),
    "one of two is pending": ([ONE, instruction(LARGER), LACK], "open, open", "does not single"),
    "the time tells which": (
        [instruction(time=at(8)), advice("IPRC REJT DQUA", hour=9), instruction(LARGER, at(10))],
        "open, rejected rejected DQUA",
        "",
    ),
    "replaced": (
        [ONE, CANCEL, instruction(LARGER), advice("IPRC CAND CANI"), LACK],
        "cancelled cancelled done CANI, open pending LACK",
        "",
    ),
    "replaced by its like": (
        [instruction(time=at(8)), request(time=at(9)), instruction(time=at(10))],
        "cancelled requested, open",
        "",
    ),
    "or only sent twice": ([ONE, ONE, CANCEL], "cancelled requested", "that one is still open"),
    "yesterday's is replaced": (
        [request(time=at(9)), instruction(time=at(10))],
        "cancelled requested, open",
        "",
    ),
    "pending, and a stray confirms it": ([LACK, settled()], "unmatched", ""),
    "the counterparty asks to cancel": (
        [ONE, LACK, advice("IPRC CPRC")],
        "open pending LACK",
        "counterparty asks",
    ),
    "a status of the servicer's own": (
        [ONE, advice("IPRC REJT").replace("IPRC//", "IPRC/CEDE/")],
        "open",
        "from the list of CEDE",
    ),
    "the opening leg was pending": (
        [instruction(REPO), advice("SETT PEND LACK", hour=9), settled(trade=REPO)],
        "open, settled",
        "",
    ),
    "the closing leg is failing": (
        [instruction(REPO), advice("SETT PENF LACK", hour=9, day=30), settled(trade=REPO)],
        "open failing LACK, settled",
        "",
    ),
}


@pytest.mark.parametrize(("texts", "expected", "noted"), STORIES.values(), ids=STORIES)
def test_story(texts, expected, noted):
    assert told(*texts) == expected
    assert noted in notes(*texts)
    listed = [source.source for each in reconcile(texts).outcomes for source in each.messages]
    assert sorted(listed) == [f"text {number + 1}" for number in range(len(texts))]


def test_an_advice_of_the_day_of_settlement_casts_no_doubt():
    assert notes(ONE, settled(), advice("SETT PENF LACK", hour=15, day=7)) == ""


def mix(seed):
    """Messages of all the stories, under one reference."""
    stories = (*STORIES.values(), *test_true_outcomes.STORIES.values())
    theirs = {"REF-0001": "A1", "EXMPGB2L": "OWNRGB2L", "CUSTCHZZ": "CUSTDEFF", "123456789": "100"}
    pool = sorted(
        {
            re.sub("|".join(theirs), lambda old: theirs[old[0]], text)
            for texts, _, _ in stories
            for text in texts
        }
    )
    random = Random(seed)
    texts = random.choices(pool, k=random.randint(3, 9))
    result = reconcile(texts)
    listed = [source.source for each in result.outcomes for source in each.messages]
    assert sorted(listed) == [f"text {number + 1}" for number in range(len(texts))]
    assert without_places(reconcile(random.sample(texts, len(texts)))) == without_places(result)


@pytest.mark.slow
def test_any_mixture_accounts_for_each_message_once_in_any_order():
    for seed in range(150):
        mix(seed)


def test_what_opened_must_close_though_the_rest_is_cancelled():
    texts = [instruction(REPO), settled(40, REPO, part="PAIN"), advice("IPRC CAND CANS")]
    outcomes = reconcile(texts).outcomes
    assert [(each.status, each.quantity) for each in outcomes] == [("cancelled", 100), ("open", 40)]


def test_a_reason_has_its_meaning_and_the_servicers_words():
    text = advice("MTCH NMAT DMON NARR").replace("//NARR", "/CEDE/X123\n:70D::REAS//CALL US")
    known, own = reconcile([ONE, text]).outcomes[0].reasons
    assert (known.code, known.status, known.text) == ("DMON", "MTCH//NMAT", None)
    assert "amount differs" in known.meaning
    assert (own.code, own.text) == ("CEDE/X123", "CALL US")


@pytest.mark.parametrize(
    ("texts", "day", "expected"),
    [
        ([ONE], None, [None]),
        ([ONE], date(2026, 10, 7), [False]),
        ([ONE], datetime(2026, 10, 8, 9), [True]),
        ([ONE, settled(40, part="PAIN")], "2026-10-08", [True]),
        ([ONE, settled(half="PRCA")], "2026-10-08", [True]),
        ([ONE, CANCEL, answer("DEND")], "2026-10-08", [True]),
        ([advice("SETT PENF LACK", described=True)], "2026-10-08", [True]),
        ([ONE, settled()], "2026-10-08", [False]),
        ([ONE, CANCEL], "2026-10-08", [False]),
        ([ONE, advice("IPRC REJT")], "2026-10-08", [False]),
        ([ONE.replace(":98A::SETT//20261007", ":98B::SETT//WISS")], "2026-10-08", [False]),
        ([instruction(REPO), settled(trade=REPO)], "2026-11-09", [False, False]),
        ([instruction(REPO), settled(trade=REPO)], "2026-11-10", [False, True]),
    ],
)
def test_overdue(texts, day, expected):
    assert [each.overdue for each in reconcile(texts, as_of=day).outcomes] == expected


def test_a_day_that_is_none_is_refused():
    with pytest.raises(Mt54xError, match="give a day such as"):
        reconcile([ONE], as_of="8.10.2026")


def another_owner(facts, number):
    return facts._replace(
        ends=Ends(f"OWNR{number:04}XXX", wire.CUSTODIAN) if number % 2 else Ends(), place=str(number)
    )


def another_detail(facts, number):
    return facts._replace(details=(("TRADDET/70/SPRO", (str(number),)),))


def another_time(facts, number):
    """Of all but the instruction, which is then one with many duplicates."""
    time = span_of(at(9) + timedelta(seconds=number))
    return facts._replace(
        prepared=time, description=str(number) * (facts.function != "NEWM" or facts.from_servicer)
    )


@pytest.mark.slow
@pytest.mark.parametrize("varied", [another_quantity, another_owner, another_detail, another_time])
def test_work_grows_linearly(varied):
    described = advice("SETT PENF LACK", described=True)
    texts = [instruction(REPO), CANCEL, answer("DEND"), LACK, described, settled(1, REPO, part="PAIN")]
    assert steps_for(240, texts, varied) < 4.4 * steps_for(60, texts, varied)


UNREAD_REVERSAL = wire.iso("sese.026.001.10", (), Post("", header=False), "<SctiesSttlmTxRvslAdvc/>")


@pytest.mark.parametrize(
    ("type", "body", "doubted"),
    [
        (
            "sese.026.001.10",
            "<SctiesSttlmTxRvslAdvc><AcctOwnrTxId>A1</AcctOwnrTxId></SctiesSttlmTxRvslAdvc>",
            True,
        ),
        (
            "sese.026.001.10",
            "<SctiesSttlmTxRvslAdvc><AcctOwnrTxId>A2</AcctOwnrTxId></SctiesSttlmTxRvslAdvc>",
            False,
        ),
        ("semt.020.001.07", "<SctiesMsgCxlAdvc><TxId>C1</TxId></SctiesMsgCxlAdvc>", True),
    ],
)
def test_an_unread_reversal_puts_what_it_quotes_in_doubt(type, body, doubted):
    texts = [wire.iso(type, (), Post("", header=False), body), ONE, settled()]
    assert reconcile(texts).outcomes[0].in_doubt == ("is not read" in notes(*texts[::-1])) == doubted
    assert ("100 of 100  (in doubt)" in run("reconcile", "-", input="\n".join(texts)).stdout) == doubted


@pytest.mark.parametrize(
    ("texts", "options", "status", "said"),
    [
        ([ONE, advice("IPRC REJT SAFE")], [], 1, "2 messages: 1 rejected"),
        ([advice("IPRC REJT SAFE", xml=True)], [], 1, "1 rejected"),
        ([ONE, MISDIRECTED], [], 1, "1 open; 1 disputed"),
        ([ONE, MISDIRECTED, settled()], [], 0, "1 settled"),
        ([ONE, request(isin=APPLE)], [], 1, "1 open; 1 disputed"),
        (
            [wire.instruction(TRADE, Post("A1", xml=True, header=False)), request(account="9")],
            [],
            1,
            "1 disputed",
        ),
        ([ONE, advice("MTCH NMAT DMON")], [], 0, "1 open"),
        ([ONE, advice("IPRC CAND CANS")], [], 0, "1 cancelled"),
        ([ONE, advice("IPRC REJT").replace(":16S:STAT\n", "")], [], 1, "1 open, 1 broken"),
        ([ONE, advice("TPRC REJT")], [], 0, "1 open, 1 of another type"),
        ([ONE, settled(), UNREAD_REVERSAL], [], 1, "may undo a confirmation"),
        ([ONE], ["--as-of", "2026-10-07"], 0, "1 open; 0 overdue"),
        ([ONE], ["--as-of", "2026-10-08"], 1, "1 open; 1 overdue"),
        ([ONE], ["--as-of", "tomorrow"], 2, "--as-of"),
    ],
)
def test_exit_status(texts, options, status, said):
    result = run("reconcile", "-", *options, input="\n".join(texts))
    assert (result.exit_code, said in result.stderr) == (status, True)


def test_an_advice_that_is_block_4_alone_is_read_beside_a_given_type():
    texts = [text[text.index(":16R:") : -3] for text in (ONE, advice("IPRC REJT SAFE"))]
    assert [each.status for each in reconcile(texts, type=541).outcomes] == ["rejected"]


@pytest.mark.parametrize("format", ["text", "jsonl"])
def test_the_stored_output(format):
    """Never change the JSON sample: what it holds must stay, and keys may be added."""
    day = (SAMPLES / "day.fin").read_text()
    printed = run("reconcile", "-", "--as-of", "2026-10-09", "--format", format, input=day).stdout
    if format == "text":
        assert printed == (SAMPLES / "day.txt").read_text()
        return
    for line, stored in zip(
        printed.splitlines(), (SAMPLES / "day-1.jsonl").read_text().splitlines(), strict=True
    ):
        assert json.loads(stored).items() <= json.loads(line).items()
