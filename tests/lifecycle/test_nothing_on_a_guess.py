"""Reused references, advices on other trades, holds released in part, and broken messages."""

from dataclasses import replace
from datetime import date

import pytest

from mt54x_ref import confirm, match, reconcile
from tests.lifecycle import trades, wire
from tests.lifecycle.test_reconciliation import without_places
from tests.lifecycle.test_statuses import (
    CANCEL,
    ONE,
    PART,
    REPO,
    TRADE,
    advice,
    answer,
    at,
    instruction,
    notes,
    request,
    settled,
    told,
)
from tests.lifecycle.wire import Post


def local(text):
    """By its sender's clock."""
    return text.replace(":98E::PREP", ":98C::PREP").replace("0000/00\n", "0000\n")


def cancelled(**changes):
    return advice("IPRC CAND CANS", trade=replace(TRADE, **changes), described=True)


FIRST, AGAIN = instruction(time=at(8)), instruction(time=at(15))
CAND, REJT = advice("IPRC CAND CANS", hour=10), advice("IPRC REJT SAFE", hour=10)
COPY = advice("IPRC CAND CANS", hour=20, mark="DUPL")
ENDED = "cancelled cancelled CANS"
STORIES = {
    "cancelled, and sent again": ([FIRST, CAND, AGAIN], f"{ENDED}, open", "counts anew"),
    "rejected, and sent again": ([FIRST, REJT, AGAIN], "open, rejected rejected SAFE", "counts anew"),
    "sent again by another clock": (map(local, [FIRST, CAND, AGAIN]), f"{ENDED}, open ?", "no zone"),
    "sent again, and settled": ([FIRST, CAND, AGAIN, settled()], f"{ENDED}, settled", ""),
    "each keeps its advices": (
        [FIRST, advice("SETT PEND LACK", hour=9), CAND, AGAIN, advice("IPRC PACK", hour=16)],
        f"{ENDED}, open accepted",
        "",
    ),
    "accepted again, by a clock that is behind": (
        map(local, [FIRST, CAND, AGAIN, advice("IPRC PACK", hour=11)]),
        f"{ENDED}, open accepted ?",
        "",
    ),
    "each keeps its parts": (
        [FIRST, PART, advice("IPRC CAND CANS", hour=9, day=8), instruction(time=at(9, 9))],
        f"{ENDED}, open",
        "a part settled",
    ),
    "ended twice": (
        [FIRST, REJT, AGAIN, advice("IPRC CAND CANS", hour=16), instruction(time=at(17))],
        f"{ENDED}, open, rejected rejected SAFE",
        "",
    ),
    "sent again, and withdrawn": (
        [FIRST, REJT, AGAIN, request(time=at(16))],
        "cancelled requested, rejected rejected SAFE",
        "",
    ),
    "a hold is cancelled before its release": (
        [FIRST.replace(":NEWM", ":PREA"), CAND, AGAIN],
        f"{ENDED}, open",
        "",
    ),
    "a marked copy is no new one": ([FIRST, CAND, AGAIN.replace(":NEWM", ":NEWM/DUPL")], ENDED, "duplicate"),
    "sent twice, then cancelled": ([FIRST, instruction(time=at(9)), CAND], ENDED, "duplicate"),
    "sent twice, and cancelled who knows when": ([FIRST, AGAIN, cancelled()], f"{ENDED} ?", "do not tell"),
    "cancelled before it was sent": ([AGAIN, CAND], "open", "is older than the instruction"),
    "and that advice is copied": ([AGAIN, CAND, COPY], "open", "is older than the instruction"),
    "sent again, and the advice is copied": ([FIRST, CAND, AGAIN, COPY], f"{ENDED}, open", ""),
    "rejected before it was sent": ([AGAIN, REJT], "open", "is older than the instruction"),
    "matched before it was sent": ([AGAIN, advice("MTCH MACH", hour=10)], "open", "does not count"),
    "older only by another clock": (map(local, [AGAIN, CAND]), f"{ENDED} ?", "by its own clock"),
    "older than a copy": ([AGAIN.replace(":NEWM", ":NEWM/DUPL"), CAND], ENDED, ""),
    "a request, and the cash moves": ([ONE, request(time=at(8)), settled(half="PRCA")], "open pending", ""),
    "a request, and a part": ([ONE, CANCEL, PART], "partial pending", "both sides"),
    "a request with another agent": ([ONE, CANCEL.replace("AGNT", "ELSE")], "cancelled requested ?", ""),
    "another direction": ([ONE, cancelled(receipt=False)], "open ?", "another type"),
    "another quantity": ([ONE, cancelled(quantity=7)], "open ?", "another quantity"),
    "another unit": ([ONE, cancelled().replace("UNIT", "FAMT")], "open ?", "another quantity"),
    "another currency": ([ONE, cancelled().replace("EUR", "USD")], "open ?", "another currency"),
    "another day": ([ONE, cancelled(due=date(2026, 11, 20))], "open ?", "another settlement date"),
    "another agent": ([ONE, cancelled().replace("AGNT", "ELSE")], "open ?", "another agent"),
    "another's rejection": (
        [ONE, advice("IPRC REJT SAFE", trade=replace(TRADE, quantity=7), described=True, xml=True)],
        "open ?",
        "another quantity",
    ),
    "another's request is carried out": (
        [ONE, answer("CAND", "A1", trade=replace(TRADE, quantity=7), described=True)],
        "open ?",
        "another quantity",
    ),
    "the agent's branch": ([ONE, cancelled().replace("AGNTGB2L", "AGNTGB2L123")], ENDED, ""),
    "the agent's code": ([ONE, cancelled().replace("95P::DEAG//AGNTGB2L", "95R::DEAG/DAKV/1234")], ENDED, ""),
    "the quantity that is left": ([ONE, PART, cancelled(quantity=60)], ENDED, "the rest is cancelled"),
    "a part is pending": (
        [ONE, advice("SETT PEND LACK", trade=replace(TRADE, quantity=7), described=True)],
        "open pending LACK",
        "",
    ),
}
STORIES = {name: (list(texts), *rest) for name, (texts, *rest) in STORIES.items()}


@pytest.mark.parametrize(("texts", "expected", "noted"), STORIES.values(), ids=STORIES)
def test_story(texts, expected, noted):
    assert told(*texts) == expected
    assert noted in notes(*texts)
    outcomes = reconcile(texts).outcomes
    listed = [source.source for each in outcomes for source in each.messages]
    assert sorted(listed) == [f"text {number + 1}" for number in range(len(texts))]
    assert any(each.disputed for each in outcomes) == (expected == "open ?")


def test_what_is_sent_again_is_overdue():
    outcomes = reconcile([FIRST, CAND, AGAIN], as_of="2026-10-20").outcomes
    found = {each.messages[0].source: (each.status, each.overdue) for each in outcomes}
    assert found == {"text 1": ("cancelled", False), "text 3": ("open", True)}


def test_a_repo_that_is_sent_again_closes_once():
    texts = instruction(REPO, at(8)), REJT, instruction(REPO, at(15)), settled(trade=REPO)
    assert told(*texts) == "open, rejected rejected SAFE, settled"


def test_what_is_sent_again_can_match():
    bought = replace(TRADE, owner=trades.BUYER, reference="BUY")
    ending = advice("IPRC CAND CANS", hour=10, trade=bought).replace("CUSTDEFF", trades.BUYERS_AGENT[:8])
    first, again = (trades.purchase(prepared=time) for time in ("20261005090000", "20261007150000"))
    assert [each.status for each in match([first, ending, trades.sale()]).matches] == ["unmatched"]
    assert [each.status for each in match([first, ending, again, trades.sale()]).matches] == ["matched"]


HOLD = ONE.replace(":NEWM", ":PREA")


def release(quantity, reference="A1"):
    text = wire.instruction(replace(TRADE, quantity=quantity), Post(reference))
    return text.replace(":16S:GENL", wire.link("PREA", "A1") + "\n:16S:GENL")


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        ([release(40), settled(40)], ["open 0 of 60 ?", "settled 40 of 40"]),
        ([release(40, "R1"), settled(40)], ["open 0 of 60 ?", "settled 40 of 40"]),
        ([release(40, "R1"), release(50, "R2")], ["open 0 of 10 ?", "open 0 of 40", "open 0 of 50"]),
        ([release(40, "R1"), release(60, "R2")], ["open 0 of 40", "open 0 of 60"]),
        ([release(40, "R1"), request(quantity=60)], ["cancelled 0 of 60", "open 0 of 40"]),
        ([release(40, "R1"), CANCEL], ["cancelled 0 of 60", "open 0 of 40"]),
        ([release(40), settled(40), cancelled()], ["cancelled 0 of 60", "settled 40 of 40"]),
        ([release(40), settled(40, part="PAIN", rest=60)], ["partial 40 of 100"]),
        ([release(40, "R1"), release(60, "R2"), settled(40, part="PAIN", rest=60)], ["partial 40 of 100"]),
        ([release(120)], ["open 0 of 120"]),
    ],
)
def test_what_is_not_released_stays_on_hold(texts, expected):
    result = reconcile([HOLD, *texts])
    found = (
        f"{each.status} {each.settled} of {each.quantity}{' ?' * each.in_doubt}" for each in result.outcomes
    )
    assert sorted(found) == expected
    assert sum(len(each.messages) for each in result.outcomes) == 1 + len(texts)
    assert without_places(reconcile([*reversed(texts), HOLD])) == without_places(result)


def test_a_hold_that_is_released_in_part_is_not_matched_beside_its_release():
    result = match([HOLD, release(40, "R1")])
    assert [each.references for each in result.matches] == [("R1",)]
    assert "for a part" in result.left_out[0].reason


TRADED = ":98A::TRAD//20261001\n"


@pytest.mark.parametrize(("day", "expected"), [("20260930", ["trade date"]), ("20261001", [])])
def test_nothing_settles_before_it_is_traded(day, expected):
    early = settled().replace("ESET//20261007", f"ESET//{day}")
    for texts in ([ONE, early], [ONE, early.replace(TRADED, "")], [ONE.replace(TRADED, ""), early]):
        assert [each.field for each in reconcile(texts).outcomes[0].breaks] == expected


def test_what_settled_before_it_was_sent_is_in_doubt():
    early = settled().replace("ESET//20261007", "ESET//20261002")
    assert (told(FIRST, early), told(instruction(time=at(8, 2)), early)) == ("settled ?", "settled")


REVERSAL = wire.confirmation(TRADE, Post("V1"), 100, TRADE.cash(100), reverses="C1")


@pytest.mark.parametrize(
    ("broken", "in_doubt"),
    [
        (REVERSAL.replace("UNIT/100,", "UNIT/100"), True),
        (REVERSAL.replace("RELA//A1", "RELA//"), True),
        (CANCEL.replace("UNIT/100,", "UNIT/100"), True),
        (ONE.replace("UNIT/100,", "UNIT/100"), True),
        (cancelled().replace(":16S:GENL", ""), True),
        (advice("IPRC CAND CANS", xml=True)[:-30], True),
        (REVERSAL.replace("UNIT/100,", "UNIT/100").replace("//A1", "//A11").replace("//C1", "//C11"), False),
        (settled().replace("UNIT/100,", "UNIT/100").replace("//A1", "//A2").replace("//C1", "//A1"), False),
    ],
)
def test_a_broken_message_puts_what_it_quotes_in_doubt(broken, in_doubt):
    result = reconcile([ONE, settled(), broken])
    assert [each.foreign for each in result.unused] == [False]
    assert [(each.status, each.in_doubt) for each in result.outcomes] == [("settled", in_doubt)]


@pytest.mark.parametrize("quantity", [None, 0])
def test_an_instruction_for_cash_alone_is_confirmed_and_settles(quantity):
    text = ONE.replace("UNIT/100,", "UNIT/0,")
    made = confirm(text, date=TRADE.due, quantity=quantity)
    assert ":36B::ESTT//UNIT/0," in made.text and "only cash moves" in made.notes[0]
    assert (told(text), told(text, made.text)) == ("open", "settled")
