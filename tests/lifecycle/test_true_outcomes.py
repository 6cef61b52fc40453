"""Where a reference and a quantity alone would give the wrong outcome."""

import re

import pytest

from mt54x_ref import reconcile
from tests.lifecycle.messages import message
from tests.lifecycle.test_reconciliation import (
    CANCEL,
    CLIENT,
    CONFIRMED,
    ONE,
    OTHER_ISIN,
    REVERSAL,
    XML,
    XML_CONFIRMED,
    confirmation,
    instruction,
    named,
    part,
    sized,
    told,
    undoing,
    without_places,
)

OWNER, OTHER, CUSTODIAN = "EXMPGB2LXXX", "OTHRFRPPXXX", "CUSTCHZZXXX"


def sent(text, sender, receiver):
    if text.startswith("{"):
        one, two = (f"{bic[:8]}X{bic[8:]}" for bic in (sender, receiver))
        return re.sub(r"F01\w{12}(.*?I5..)\w{12}", rf"F01{one[:8]}A{one[9:]}\g<1>{two}", text)
    ends = "".join(
        f"<{side}><FIId><FinInstnId><BICFI>{bic}</BICFI></FinInstnId></FIId></{side}>"
        for side, bic in (("Fr", sender), ("To", receiver))
    )
    kind = re.search(r"sese\.[0-9.]+", text)[0]
    return (
        f'<Envelope><AppHdr xmlns="urn:iso:std:iso:20022:tech:xsd:head.001.001.02">{ends}'
        f"<BizMsgIdr>M1</BizMsgIdr><MsgDefIdr>{kind}</MsgDefIdr><CreDt>2026-03-05T10:00:00Z</CreDt></AppHdr>"
        f"{text.partition('?>')[2]}</Envelope>"
    )


def by(owner, text):
    return sent(text, owner, CUSTODIAN)


def to(owner, text):
    return sent(text, CUSTODIAN, owner)


def xml_instruction(*changes):
    return message("541", *changes, base="sese")


def xml_confirmation(*changes):
    return message("545", *changes, base="sese")


def early(code, *changes):
    return confirmation(named(f"P-{code}"), f"add GENL :22H::PREC//{code}", *changes)


def reversal(*changes):
    return confirmation(*undoing("RVSL", "C1", "R1"), *changes)


def cancellation(*changes):
    return instruction(*undoing("CANC", "REF-0001", "X1"), *changes)


def after(earlier, reference, quantity, code, *changes):
    return part(reference, quantity, code, f"add FIAC :36B::PSTT//UNIT/{earlier},", *changes)


def closing(*changes):
    return message("547", named("C9"), "set :19A::ESTT//CHF9900,", *changes)


ANEW = confirmation(named("C2"))
XML_EARLY = xml_confirmation("after TxIdDtls <AddtlParams><PreConf>PRCA</PreConf></AddtlParams>")
XML_LAST_PART = xml_confirmation(
    "after TxIdDtls <AddtlParams><PrtlSttlm>PARC</PrtlSttlm></AddtlParams>",
    "set Unit 60",
    "set Amt 5910",
    "after SttldQty <PrevslySttldQty><Unit>40</Unit></PrevslySttldQty>",
)
ELSEWHERE, OWN_ACCOUNT = "set :95P::PSET//CEDELULL", "set :22F::SETR//OWNE"
SUB_BALANCE = "<DlvrgSctiesSubBalTp><Id>{}</Id><Issr>X</Issr></DlvrgSctiesSubBalTp>"
SEQUENCE_D = ":16R:REPO\n:98A::TERM//20260409\n:20C::SECO//BACK\n:19A::TRTE//CHF9900,\n:16S:REPO"
REPO = instruction(f"sub :16R:SETDET => {SEQUENCE_D}\n:16R:SETDET")
CLOSING_INSTRUCTION = message("543", named("BACK"), "set :19A::SETT//CHF9900,")
REST = "add FIAC :36B::RSTT//UNIT/%d,"
PRICE = "add TRADDET :90B::DEAL//ACTU/CHF98,5"

# As in `test_reconciliation.STORIES`.
STORIES = {
    "cash first": ([ONE, early("PRCA")], "open", "only the cash has moved (CHF 9850)"),
    "securities first": ([ONE, early("PRSE")], "open", "only the securities have moved"),
    "cash first in xml": ([XML, XML_EARLY], "open", "only the cash"),
    "both halves pre-confirmed": ([ONE, early("PRCA"), early("PRSE")], "open", "pre-confirmation"),
    "pre-confirmed and confirmed": ([ONE, early("PRCA"), CONFIRMED], "settled", "is not counted"),
    "the same under one reference": ([XML, XML_EARLY, XML_CONFIRMED], "settled", "is not counted"),
    "pre-confirmed, and a part": ([ONE, early("PRCA"), part("C1", 40)], "partial", ""),
    "pre-confirmed wrongly": ([ONE, early("PRCA", OTHER_ISIN)], "mismatch instrument", ""),
    "pre-confirmed and cancelled": ([ONE, early("PRCA"), CANCEL], "open", "both sides"),
    "reversal short of cash": ([ONE, CONFIRMED, reversal("set :19A::ESTT//CHF985,")], "mismatch amount", ""),
    "short, and confirmed anew": (
        [ONE, CONFIRMED, reversal("set :19A::ESTT//CHF985,"), ANEW],
        "mismatch amount",
        "",
    ),
    "reversal with too much": (
        [XML, XML_CONFIRMED, reversal("set :19A::ESTT//CHF9851,")],
        "mismatch amount",
        "",
    ),
    "reversal in another currency": (
        [ONE, CONFIRMED, reversal("set :19A::ESTT//EUR9850,"), ANEW],
        "mismatch amount",
        "",
    ),
    "part reversed in another currency": (
        [ONE, CONFIRMED, reversal(*sized(30), "set :19A::ESTT//EUR2955,")],
        "mismatch amount",
        "",
    ),
    "reversal with a sign": ([ONE, CONFIRMED, reversal("set :19A::ESTT//NCHF9850,"), ANEW], "settled", ""),
    "wrong currency put right": (
        [ONE, confirmation("set :19A::ESTT//EUR1,"), reversal("set :19A::ESTT//EUR1,"), ANEW],
        "settled",
        "",
    ),
    "reversal of more than stands": (
        [ONE, CONFIRMED, reversal(*sized(101))],
        "mismatch quantity, unmatched",
        "could not be applied",
    ),
    "reversal of a confirmation with no reference": (
        [XML, xml_confirmation("remove AcctSvcrTxId"), REVERSAL],
        "mismatch quantity, unmatched",
        "",
    ),
    "reversal of another day's confirmation": ([ONE, REVERSAL, ANEW], "settled, unmatched", "R1 quotes it"),
    "two owners": ([ONE, by(OTHER, ONE), to(OWNER, CONFIRMED)], "open, settled", "others use the same"),
    "two owners in xml": (
        [by(OWNER, XML), by(OTHER, XML), to(OWNER, XML_CONFIRMED), to(OTHER, XML_CONFIRMED)],
        "settled, settled",
        "",
    ),
    "two branches": (
        [ONE, by("EXMPGB2L123", ONE), to(OWNER, CONFIRMED), to(OWNER, ANEW)],
        "mismatch quantity, open",
        "",
    ),
    "two servicers": ([ONE, sent(ONE, OWNER, OTHER), to(OWNER, CONFIRMED)], "open, settled", ""),
    "another's cancellation": ([ONE, by(OTHER, CANCEL)], "cancelled, open", "stands in"),
    "another's by its account": ([XML, cancellation("set :97A::SAFE//9")], "cancelled, open", "stands in"),
    "another's confirmation": ([ONE, to(OTHER, CONFIRMED)], "open, unmatched", "one between others has"),
    "another's reversal": ([ONE, to(OWNER, CONFIRMED), to(OTHER, REVERSAL)], "settled, unmatched", ""),
    "another branch confirms": ([ONE, sent(CONFIRMED, "CUSTCHZZ80A", OWNER)], "settled", "CUSTCHZZ80A"),
    "a header the wrong way round": ([ONE, CONFIRMED], "settled", "but confirmed between"),
    "a copy for a third party": (
        [ONE, to(OWNER, CONFIRMED), to(OTHER, confirmation("sub NEWM => NEWM/COPY"))],
        "settled",
        "1 duplicate",
    ),
    "no header, and two owners": (
        [ONE, by(OTHER, ONE), XML_CONFIRMED],
        "open, open, unmatched",
        "not single",
    ),
    "no header, but the content tells": (
        [ONE, by(OTHER, instruction("set :97A::SAFE//9")), XML_CONFIRMED],
        "open, settled",
        "",
    ),
    "no header, and parts from two": (
        [XML, to(OWNER, part("C1", 40)), to(OTHER, part("C2", 60, "PARC"))],
        "mismatch party",
        "",
    ),
    "last part": ([ONE, after(40, "C2", 60, "PARC")], "settled", "40 settled earlier"),
    "last part in xml": ([XML, XML_LAST_PART], "settled", "their cash was not checked"),
    "middle part": ([ONE, after(40, "C2", 30, "PAIN")], "partial", "40 settled earlier"),
    "middle and last part": ([ONE, after(40, "C2", 30, "PAIN"), part("C3", 30, "PARC")], "settled", ""),
    "first and last part": (
        [ONE, part("C1", 40), after(70, "C3", 30, "PARC")],
        "settled",
        "30 settled earlier",
    ),
    "last part that falls short": ([ONE, after(30, "C2", 60, "PARC")], "mismatch quantity", ""),
    "last part with wrong cash": (
        [ONE, after(40, "C2", 60, "PARC", "set :19A::ESTT//CHF9850,")],
        "mismatch amount",
        "",
    ),
    "earlier cash": (
        [ONE, after(40, "C2", 60, "PARC", "after 36B::PSTT :19A::PSTT//CHF3940,")],
        "settled",
        "",
    ),
    "wrong earlier cash": (
        [ONE, after(40, "C2", 60, "PARC", "after 36B::PSTT :19A::PSTT//CHF3000,")],
        "mismatch amount",
        "",
    ),
    "earlier part reversed": (
        [ONE, part("C1", 40), reversal(*sized(40)), after(40, "C2", 60, "PARC")],
        "partial",
        "",
    ),
    "another day's part reversed": (
        [ONE, reversal(*sized(40)), after(40, "C2", 60, "PARC")],
        "partial, unmatched",
        "",
    ),
    "one half twice": (
        [ONE, *(part(name, 50, "PAIN", REST % 50) for name in ("C1", "C2"))],
        "mismatch quantity",
        "",
    ),
    "two halves, and neither the last": ([ONE, part("C1", 50), part("C2", 50)], "mismatch quantity", ""),
    "one part twice, short of the whole": (
        [ONE, *(part(name, 30, "PAIN", REST % 70) for name in ("C1", "C2"))],
        "mismatch quantity",
        "",
    ),
    "two halves with their balances": (
        [ONE, part("C1", 50, "PAIN", REST % 50), part("C2", 50, "PARC", REST % 0)],
        "settled",
        "",
    ),
    "a half reversed, and confirmed anew": (
        [ONE, *(part(name, 50, "PAIN", REST % 50) for name in ("C1", "C2")), reversal(*sized(50))],
        "partial",
        "",
    ),
    "reversed by its duplicate's reference": (
        [
            ONE,
            CONFIRMED,
            confirmation("sub NEWM => NEWM/DUPL", named("C9")),
            confirmation(*undoing("RVSL", "C9", "R1")),
        ],
        "open",
        "R1 reverses 100",
    ),
    "repo not opened": ([REPO], "open", "closing leg"),
    "repo opened": ([REPO, CONFIRMED], "open, settled", "due on 2026-04-09"),
    "repo closed": ([REPO, CONFIRMED, closing()], "settled, settled", ""),
    "repo closed under its second reference": (
        [REPO, CONFIRMED, closing("set :20C::RELA//BACK")],
        "settled, settled",
        "",
    ),
    "repo closed with the opening cash": (
        [REPO, CONFIRMED, closing("set :19A::ESTT//CHF9850,")],
        "mismatch amount, settled",
        "",
    ),
    "repo only closed": ([REPO, closing()], "open, settled", "than of the opening leg"),
    "repo opened twice": ([REPO, CONFIRMED, ANEW], "mismatch quantity, open", ""),
    "repo in two instructions": (
        [REPO, CONFIRMED, CLOSING_INSTRUCTION, closing("set :20C::RELA//BACK")],
        "settled, settled",
        "",
    ),
    "no repo": ([ONE, CONFIRMED, closing()], "mismatch type quantity", ""),
    "another transaction type": (
        [ONE, confirmation(OWN_ACCOUNT)],
        "settled",
        "instructed TRAD, confirmed OWNE",
    ),
    "the same across syntaxes": (
        [XML, confirmation(OWN_ACCOUNT)],
        "settled",
        "instructed TRAD, confirmed OWNE",
    ),
    "another price": (
        [instruction(PRICE), confirmation(PRICE.replace("98,5", "99,"))],
        "settled",
        "instructed ACTU CHF 98.5, confirmed ACTU CHF 99",
    ),
    "another cash party": (
        [instruction("add +CSHPRTY :95P::BENM//CLNTGB2L"), confirmation("add +CSHPRTY :95P::BENM//ELSEGB2L")],
        "settled",
        "confirmed ELSEGB2LXXX",
    ),
    "an element that the model lacks": (
        [xml_instruction(f"after SctiesTxTp {SUB_BALANCE.format(code)}") for code in ("AAAA", "BBBB")],
        "open, open",
        "2 different",
    ),
}


@pytest.mark.parametrize(("texts", "expected", "noted"), STORIES.values(), ids=STORIES)
def test_story(texts, expected, noted):
    result = reconcile(texts)
    assert (told(result), result.unused) == (expected, ())
    assert noted in " ".join(note for each in result.outcomes for note in each.notes)
    assert without_places(reconcile(reversed(texts))) == without_places(result)


def statuses(*texts):
    """Of the texts that are instructions, in their order."""
    found = {each.messages[0].source: each.status for each in reconcile(texts).outcomes}
    return [found[source] for source in sorted(found)]


@pytest.mark.parametrize(
    "change",
    [ELSEWHERE, OWN_ACCOUNT, PRICE, CLIENT, "add SETDET :22F::STCO//PHYS", "add TRADDET :70E::SPRO//BY HAND"],
)
def test_of_two_with_one_reference_the_one_that_the_request_repeats_is_cancelled(change):
    assert statuses(instruction(change), ONE, cancellation(change)) == ["cancelled", "open"]
    assert statuses(ONE, instruction(change), CANCEL) == ["cancelled", "open"]
    assert statuses(ONE, instruction(change), CANCEL, confirmation(change)) == ["cancelled", "settled"]
    assert statuses(instruction(change), XML, cancellation(change), XML_CONFIRMED) == ["cancelled", "settled"]


@pytest.mark.parametrize("change", [ELSEWHERE, OWN_ACCOUNT])
def test_a_confirmation_of_the_cancelled_one_does_not_settle_its_replacement(change):
    assert statuses(instruction(change), ONE, cancellation(change), confirmation(change)) == [
        "settled",
        "open",
    ]


def test_what_a_confirmation_repeats_or_leaves_out_gets_no_note():
    charge = "add +AMT :19A::CHAR//CHF%d,"
    texts = [instruction(PRICE, CLIENT, charge % 10), to(OWNER, part("C1", 40, "PAIN", charge % 4))]
    assert [(each.status, each.notes) for each in reconcile(texts).outcomes] == [("partial", ())]


def test_an_outcome_names_its_ends_and_its_leg():
    outcomes = [each.to_json() for each in reconcile([REPO, CONFIRMED]).outcomes]
    assert [(each["owner"], each["servicer"], each["leg"], each["status"]) for each in outcomes] == [
        (OWNER, CUSTODIAN, "opening", "settled"),
        (OWNER, CUSTODIAN, "closing", "open"),
    ]
