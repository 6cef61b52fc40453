"""A message that passes under an earlier one's plan would have passed by itself."""

import re
from random import Random

import pytest

from mt54x_ref.pack.cases import load_cases
from mt54x_ref.sese.plans import Plans
from mt54x_ref.sese.validation import check_xml
from tests.lifecycle.messages import message
from tests.sese.documents import EDITIONS, valid_document
from tests.settlement.follow_up_messages import HEADER, cancellation

USUAL = message("541", base="sese")
WITH_HEADER = f"<Message>{HEADER.format(type='sese.020.001.07')}{cancellation()}</Message>"


def after(first, release=None):
    plans = Plans(release)
    assert check_xml(first, 1, release, plans).findings == []
    return plans


def outcome(text, plans=None, release=None):
    checked = check_xml(text, 5, release, plans)
    roots = filter(None, (checked.header, checked.body))
    elements = [(each.path, each.line, each.text) for root in roots for each in root.walk()]
    return checked.type, checked.version, checked.checked, checked.findings, elements


@pytest.mark.parametrize(
    ("first", "old", "new"),
    [
        (USUAL, "REF-0001", "TWO\nLINES"),
        (USUAL, "CHF", "EUR"),
        (USUAL, "03-09", "03-10"),
        (WITH_HEADER, "MSG-1", "2"),
    ],
)
def test_other_values_pass_under_the_plan_and_have_their_own_elements(first, old, new):
    plans, text = after(first), first.replace(old, new)
    assert text != first and plans.passed_by(text)
    assert outcome(text, plans) == outcome(text)


@pytest.mark.parametrize(
    ("first", "old", "new", "rule"),
    [
        (USUAL, "REF-0001", "R" * 36, "xml.format"),
        (USUAL, "REF-0001", "A&B", "xml.well-formed"),
        (USUAL, "REF-0001", "A\x00", "xml.well-formed"),
        (USUAL, "REF-0001", "A\uffff", "xml.well-formed"),
        (USUAL, "REF-0001", "A]]>", "xml.well-formed"),
        (USUAL, "CHF", "XXY", "xml.currency"),
        (USUAL, ">9850<", ">9850.123<", "xml.currency-decimals"),
        (USUAL, "CH0038863350", "CH0038863351", "usage.isin-check-digit"),
        (USUAL, "03-09", "03-04", "xml.date-order"),
        (USUAL, "RECE", "DELI", "xml.counterparty-required"),
        (message("540", base="sese"), "FREE", "APMT", "xml.amount-required"),
        (WITH_HEADER, ">sese.020.001.07", ">sese.020.001.08", "xml.header-message"),
        (WITH_HEADER, "REF-1", "NONREF", "xml.reference-required"),
        (USUAL.replace("<TxId>", "<!-- >A</ --><TxId>"), ">A<", ">--A<", "xml.well-formed"),
        (USUAL.replace("REF-0001", "x>1").replace(">100<", ">&#49;<"), "x>1", "x>" + "1" * 40, "xml.format"),
    ],
)
def test_a_fault_in_a_value_is_found_after_a_faultless_twin(first, old, new, rule):
    checked = check_xml(first.replace(old, new), 1, None, after(first))
    assert rule in [finding.rule for finding in checked.findings]


def test_a_plan_holds_a_currency_to_its_release():
    text = USUAL.replace("CHF", "HRK")
    assert after(USUAL, 2022).passed_by(text)
    assert not after(USUAL, 2024).passed_by(text)


@pytest.mark.slow
def test_the_cases_of_the_pack_get_the_same_findings_after_one_another():
    plans, passed = Plans(None), 0
    texts = dict.fromkeys(case.message for case in load_cases() if case.syntax == "xml")
    for text in [*texts] * 2:
        passed += bool(plans.passed_by(text))
        assert check_xml(text, 1, None, plans).findings == check_xml(text).findings
    assert passed > 1000


@pytest.mark.slow
@pytest.mark.parametrize(("type", "version"), EDITIONS)
def test_no_value_that_a_rule_reads_is_free(type, version):
    """In messages with any elements, each code, flag and date is replaced by those that rules name."""
    words = ["RECE", "DELI", "FREE", "APMT", "EXCH", "OTCO", "VEND", "BUTC", "TRAD", "true", "2020-01-01"]
    random, passed = Random(version), 0
    for text in (valid_document(type, version, random) for _ in range(25)):
        plans = Plans(None)
        check_xml(text, 1, None, plans)
        for value in re.finditer(r"(?<=>)([A-Z]{4}|false|[0-9-]{10})(?=</)", text):
            for other in (text[: value.start()] + word + text[value.end() :] for word in words):
                if other != text and plans.passed_by(other):
                    passed += 1
                    assert check_xml(other).findings == []
    assert passed > 50
