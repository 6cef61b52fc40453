import json
import sys
from dataclasses import replace
from decimal import Decimal
from random import Random

import pytest

from mt54x_ref.lifecycle.reconciliation import Reconciler, reconcile
from mt54x_ref.pack.examples import load_examples
from tests.cli.running import run
from tests.lifecycle.messages import message

EXAMPLES = load_examples()
HOLD = "sub :23G:NEWM => :23G:PREA"
OTHER_ISIN = "set :35B:ISIN US0378331005"
CLIENT = "add +SETPRTY :95P::SELL//CLNTGB2L"


def instruction(*changes):
    return message("541", *changes)


def confirmation(*changes):
    return message("545", *changes)


def named(reference):
    return f"put GENL :20C::SEME//{reference}"


def sized(quantity, qualifier="ESTT"):
    cash = f"{Decimal('98.5') * quantity:.2f}".replace(".", ",")
    return f"set :36B::{qualifier}//UNIT/{quantity},", f"set :19A::{qualifier}//CHF{cash}"


def part(reference, quantity, code="PAIN", *changes):
    return confirmation(named(reference), *sized(quantity), f"add GENL :22F::PARS//{code}", *changes)


def undoing(function, target, reference):
    return f"sub :23G:NEWM => :23G:{function}", f"add +LINK :20C::PREV//{target}", named(reference)


ONE, CONFIRMED = instruction(), confirmation()
CANCEL = instruction(*undoing("CANC", "REF-0001", "X1"))
REVERSAL = confirmation(*undoing("RVSL", "C1", "R1"))
RELEASE = instruction(named("REF-0002"), "add +LINK :20C::PREA//REF-0001")
XML, XML_CONFIRMED = message("541", base="sese"), message("545", base="sese")
XML_HOLD = message("541", "before SctiesTxTp <HldInd><Ind>true</Ind></HldInd>", base="sese")

# The messages, then each outcome as its status and the fields of its breaks, then words from a note.
STORIES = {
    "settled": ([ONE, CONFIRMED], "settled", ""),
    "open": ([ONE], "open", ""),
    "stray": ([CONFIRMED], "unmatched", "no instruction has"),
    "xml": ([XML, XML_CONFIRMED], "settled", ""),
    "mt and xml": ([ONE, XML_CONFIRMED], "settled", ""),
    "xml and mt": ([XML, confirmation("set :95P::DEAG//AGNTCHZZXXX")], "settled", ""),
    "late": ([ONE, confirmation("set :98A::ESET//20260320")], "settled", ""),
    "early": ([ONE, confirmation("set :98A::ESET//20260306")], "settled", "before the instructed"),
    "time of trade": ([ONE, confirmation("set :98C::TRAD//20260305101945")], "settled", ""),
    "other place": ([ONE, confirmation("set :95P::PSET//CRSTGB22")], "settled", "CRSTGB22XXX"),
    "type": ([ONE, message("544")], "mismatch type", ""),
    "instrument": ([ONE, confirmation(OTHER_ISIN)], "mismatch instrument", ""),
    "trade date": ([ONE, confirmation("set :98A::TRAD//20260304")], "mismatch trade date", ""),
    "account": ([ONE, confirmation("set :97A::SAFE//9")], "mismatch account", ""),
    "too much": ([ONE, confirmation(*sized(101))], "mismatch quantity", ""),
    "short and unmarked": ([ONE, confirmation(*sized(99))], "mismatch quantity", ""),
    "kind of quantity": ([ONE, confirmation("set :36B::ESTT//FAMT/100,")], "mismatch quantity", ""),
    "amount": ([ONE, confirmation("set :19A::ESTT//CHF9850,01")], "mismatch amount", ""),
    "currency": ([ONE, confirmation("set :19A::ESTT//EUR9850,")], "mismatch amount", ""),
    "sign": ([ONE, confirmation("set :19A::ESTT//NCHF9850,")], "mismatch amount", ""),
    "agent": ([ONE, confirmation("set :95P::DEAG//AGNTCHZZ80A")], "mismatch party", ""),
    "client": ([instruction(CLIENT), confirmation(CLIENT.replace("CLNT", "ELSE"))], "mismatch party", ""),
    "client's account": (
        [instruction(CLIENT + "\n:97A::SAFE//1"), confirmation(CLIENT + "\n:97A::SAFE//2")],
        "mismatch party",
        "",
    ),
    "one level": ([instruction(CLIENT), CONFIRMED], "settled", ""),
    "client across syntaxes": (
        [
            instruction(CLIENT),
            message("545", "after Pty1 <Pty2><Id><AnyBIC>CLNTGB2LXXX</AnyBIC></Id></Pty2>", base="sese"),
        ],
        "settled",
        "",
    ),
    "agent by code or by BIC and account": (
        [instruction("set :95R::DEAG/CEDE/50122"), confirmation("add SETPRTY[DEAG] :97A::SAFE//50122")],
        "settled",
        "",
    ),
    "first part": ([ONE, part("C1", 40)], "partial", ""),
    "all parts": ([ONE, part("C1", 40), part("C2", 60, "PARC")], "settled", ""),
    "equal parts": ([ONE, part("C1", 40), part("C2", 40)], "partial", ""),
    "last part alone": ([ONE, part("C2", 60, "PARC")], "partial", "an earlier one"),
    "parts above the whole": ([ONE, part("C1", 50), part("C2", 60, "PARC")], "mismatch quantity", ""),
    "part with a wrong rest": (
        [ONE, part("C1", 40, "PAIN", "add FIAC :36B::RSTT//UNIT/70,")],
        "mismatch quantity",
        "",
    ),
    "part with all the cash": (
        [ONE, part("C1", 40, "PAIN", "set :19A::ESTT//CHF9850,")],
        "mismatch amount",
        "",
    ),
    "part under NPAR": (
        [instruction("add SETDET :22F::STCO//NPAR"), part("C1", 40)],
        "mismatch quantity",
        "",
    ),
    "zero balances": (
        [ONE, confirmation("add FIAC :36B::PSTT//UNIT/0,\n:36B::RSTT//UNIT/0,")],
        "settled",
        "",
    ),
    "on hold": ([instruction(HOLD)], "open", "on hold"),
    "released": ([instruction(HOLD), RELEASE], "open", "releases"),
    "confirmed by the held reference": ([instruction(HOLD), RELEASE, CONFIRMED], "settled", ""),
    "confirmed by the new reference": (
        [instruction(HOLD), RELEASE, confirmation("set :20C::RELA//REF-0002")],
        "settled",
        "",
    ),
    "released with the same reference": ([instruction(HOLD), ONE, CONFIRMED], "settled", "releases"),
    "released with the same reference and a link": (
        [instruction(HOLD), instruction("add +LINK :20C::PREA//REF-0001"), CONFIRMED],
        "settled",
        "releases",
    ),
    "held in xml": ([XML_HOLD, RELEASE], "open", "releases"),
    "a link that orders is no release": (
        [
            instruction(HOLD),
            instruction(named("REF-0002"), "add +LINK :22F::LINK//AFTE\n:20C::PREV//REF-0001"),
        ],
        "open, open",
        "",
    ),
    "cancelled": ([ONE, CANCEL], "cancelled", ""),
    "cancelled after release": ([instruction(HOLD), RELEASE, CANCEL], "cancelled", ""),
    "cancellation alone": ([CANCEL], "cancelled", "stands in"),
    "cancelled too late": ([ONE, CANCEL, CONFIRMED], "settled", "in spite of"),
    "rest asked to be cancelled": ([ONE, CANCEL, part("C1", 40)], "partial", "both sides"),
    "cancelled and sent anew": (
        [ONE, CANCEL, instruction(*sized(50, "SETT")), confirmation(*sized(50))],
        "cancelled, settled",
        "",
    ),
    "reversed": ([ONE, CONFIRMED, REVERSAL], "open", "R1 reverses 100"),
    "reversed in xml": ([XML, XML_CONFIRMED, REVERSAL], "open", ""),
    "reversed in part": (
        [ONE, CONFIRMED, confirmation(*undoing("RVSL", "C1", "R1"), *sized(30))],
        "partial",
        "",
    ),
    "reversed and confirmed anew": ([ONE, CONFIRMED, REVERSAL, confirmation(named("C2"))], "settled", ""),
    "wrong confirmation cancelled": (
        [ONE, confirmation(OTHER_ISIN), confirmation(OTHER_ISIN, *undoing("CANC", "C1", "X1"))],
        "open",
        "X1 cancels",
    ),
    "reversal cancelled": (
        [ONE, CONFIRMED, REVERSAL, confirmation(*undoing("CANC", "R1", "X1"))],
        "settled",
        "",
    ),
    "reversal of nothing": ([ONE, REVERSAL], "open, unmatched", "not in the input"),
    "reversed twice": (
        [ONE, CONFIRMED, REVERSAL, confirmation(*undoing("RVSL", "C1", "R2"))],
        "open, unmatched",
        "already",
    ),
    "twice each": ([ONE, ONE, CONFIRMED, CONFIRMED], "settled", "1 duplicate"),
    "in both syntaxes": ([ONE, XML, CONFIRMED, XML_CONFIRMED], "settled", "1 duplicate"),
    "marked duplicate": ([ONE, CONFIRMED, confirmation("sub NEWM => NEWM/DUPL")], "settled", "duplicate"),
    "marked with a new reference": (
        [ONE, CONFIRMED, confirmation("sub NEWM => NEWM/DUPL", named("C0"))],
        "settled",
        "duplicate",
    ),
    "only a copy": ([ONE, confirmation("sub NEWM => NEWM/COPY")], "settled", ""),
    "confirmed twice": ([ONE, CONFIRMED, confirmation(named("C2"))], "mismatch quantity", ""),
    "shared reference": ([ONE, instruction(OTHER_ISIN), CONFIRMED], "open, settled", "2 different"),
    "shared, and one confirmed twice": (
        [ONE, instruction(OTHER_ISIN), CONFIRMED, confirmation(named("C2"))],
        "mismatch quantity, open",
        "",
    ),
    "shared, and no telling": (
        [ONE, instruction(*sized(50, "SETT")), part("C1", 40)],
        "open, open, unmatched",
        "does not single",
    ),
    "shared, and told by the rest": (
        [ONE, instruction(*sized(50, "SETT")), part("C1", 40, "PAIN", "add FIAC :36B::RSTT//UNIT/10,")],
        "open, partial",
        "",
    ),
    "NONREF": (
        [ONE, confirmation("set :20C::RELA//NONREF")],
        "open, unmatched",
        "could be for the open REF-0001",
    ),
    "NONREF on both": (
        [instruction(named("NONREF")), confirmation("set :20C::RELA//NONREF")],
        "open, unmatched",
        "",
    ),
}


def told(result):
    return ", ".join(
        sorted(" ".join([each.status, *(found.field for found in each.breaks)]) for each in result.outcomes)
    )


def without_places(result):
    return [replace(each, messages=[source[:2] for source in each.messages]) for each in result.outcomes]


@pytest.mark.parametrize(("texts", "expected", "noted"), STORIES.values(), ids=STORIES)
def test_story(texts, expected, noted):
    result = reconcile(texts)
    assert (told(result), result.unused) == (expected, ())
    assert noted in " ".join(note for each in result.outcomes for note in each.notes)
    assert without_places(reconcile(reversed(texts))) == without_places(result)


def test_any_mixture_accounts_for_each_message_once_in_any_order():
    pool = sorted({text for texts, _, _ in STORIES.values() for text in texts})
    for seed in range(40):
        random = Random(seed)
        texts = random.choices(pool, k=12)
        result = reconcile(texts)
        sources = [source.source for each in result.outcomes for source in each.messages]
        assert sorted(sources) == sorted(f"text {number + 1}" for number in range(12))
        assert without_places(reconcile(random.sample(texts, 12))) == without_places(result)


@pytest.mark.parametrize(("tolerance", "expected"), [("2.49", "mismatch amount"), ("2.50", "settled")])
def test_cash_tolerance(tolerance, expected):
    assert told(reconcile([ONE, confirmation("set :19A::ESTT//CHF9847,5")], tolerance=tolerance)) == expected


GUIDE_BREAKS = {
    "cs-2007/mt544": "mismatch trade date",
    "cs-2007/mt545": "mismatch instrument trade date",
    "cs-2007/mt546": "mismatch instrument trade date",
    "cs-2007/mt547": "mismatch instrument trade date",
    "smpg/sese025": "mismatch trade date",
}


@pytest.mark.parametrize(
    "example", [each for each in EXAMPLES.values() if each.confirms], ids=lambda each: each.id
)
def test_the_guides_own_pairs(example):
    result = reconcile([example.corrected, EXAMPLES[example.confirms].corrected])
    assert told(result) == GUIDE_BREAKS.get(example.id, "settled")


def test_one_type_serves_both_halves_of_a_pair():
    both_sides = [message(type, "unwrap", base="chains").replace("INS-", "REF-") for type in ("541", "545")]
    assert len(reconcile(both_sides).unused) == 2
    assert told(reconcile(both_sides, type="541")) == "settled"


def test_what_cannot_take_part_is_listed():
    result = reconcile(["", f"Today's traffic\n{ONE}", confirmation("remove AMT")])
    assert told(result) == "open"
    assert [(each.source, each.foreign) for each in result.unused] == [
        ("text 1", False),
        ("text 2", True),
        ("text 3", False),
    ]


def steps_for(count, texts, varied):
    """Lines of Python run to reconcile this many variants of each message, all with one reference."""
    reconciler = Reconciler()
    for text in texts:
        assert not reconciler.add(text, "", 1)
    reconciler.entries = [
        replace(entry, facts=varied(entry.facts, number))
        for entry in reconciler.entries
        for number in range(count)
    ]
    steps = 0

    def count_step(*_):
        nonlocal steps
        steps += 1
        return count_step

    before = sys.gettrace()
    sys.settrace(count_step)
    try:
        outcomes = list(reconciler.outcomes())
    finally:
        sys.settrace(before)
    assert sum(len(each.messages) for each in outcomes) == len(texts) * count
    return steps


def another_quantity(facts, number):
    return facts._replace(quantity=facts.quantity + Decimal(number) / 1000)


@pytest.mark.slow
def test_work_grows_linearly_when_all_share_a_reference():
    stray = confirmation("set :20C::RELA//NONREF")
    texts = [instruction(HOLD), ONE, CANCEL, part("C1", 40), REVERSAL, stray]
    assert steps_for(400, texts, another_quantity) < 4.2 * steps_for(100, texts, another_quantity)


def reconciled(*texts, options=()):
    return run("reconcile", "-", *options, input="\n".join(texts))


STATEMENT = ONE.replace("{2:I541", "{2:I535")


@pytest.mark.parametrize(
    ("texts", "status", "said"),
    [
        ([ONE, XML_CONFIRMED], 0, "2 messages: 1 settled"),
        ([ONE, CANCEL], 0, "1 cancelled"),
        ([ONE, STATEMENT], 0, "it is an MT535"),
        ([ONE, confirmation(OTHER_ISIN)], 1, "1 mismatch"),
        ([CONFIRMED], 1, "1 unmatched"),
        ([ONE, confirmation("remove AMT")], 1, "[network.E92]"),
        ([ONE, ":16R:GENL\n:20C::SEME//CUT"], 1, "1 open, 1 broken"),
        ([STATEMENT], 2, "1 of another type"),
        (["no message"], 2, "no message found"),
    ],
)
def test_exit_status(texts, status, said):
    result = reconciled(*texts)
    assert (result.exit_code, said in result.stderr) == (status, True)


def test_json_lines():
    result = reconciled(confirmation("set :19A::ESTT//CHF9000,"), ONE, options=["--format", "jsonl"])
    line = json.loads(result.stdout)
    assert (line["reference"], line["status"], line["settled"]) == ("REF-0001", "mismatch", "100")
    assert line["breaks"] == [{"field": "amount", "instructed": "CHF 9850", "confirmed": "CHF 9000"}]
    assert line["messages"][1] == {"role": "confirmation", "reference": "C1", "source": "<stdin>", "line": 1}


def test_a_reference_cannot_drive_the_terminal():
    result = reconciled(message("541", "set TxId A&#155;2J&#10;B", base="sese"))
    assert "A\\x9b2J\\nB" in result.stdout
