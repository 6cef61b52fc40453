"""The quick reader gives the facts that the whole model gives."""

from collections import Counter

import pytest

from mt54x_ref import reconcile
from mt54x_ref.judging.judge import shared_judge
from mt54x_ref.lifecycle.details import differences, fields_of
from mt54x_ref.lifecycle.skim import skim
from mt54x_ref.lifecycle.summary import Summariser
from mt54x_ref.pack.cases import load_cases
from mt54x_ref.settlement.messages import read_settlement
from scripts.upkeep.settlement_day import SettlementDay
from tests.lifecycle.messages import message


def require_agreement(text, type=None):
    whole = read_settlement(text, type=type)
    reference, ours, copy = skim(shared_judge(type).check_mt(text))
    theirs = Summariser().facts(whole, fields_of(whole))
    assert (reference, copy) == (whole.reference, bool(whole.copy)), text
    if whole.omitted:
        # The quick reader also sees the fields for which the model has no place.
        assert not list(differences(ours.details, theirs.details)), text
        ours = ours._replace(details=theirs.details, second_leg=None)
    assert ours == theirs, text


@pytest.mark.slow
def test_on_the_valid_cases_of_the_pack():
    valid = [
        c for c in load_cases() if c.syntax == "mt" and c.expect.get("verdict") == "valid" and not c.profile
    ]
    valid = [case for case in valid if "::SETR/" in case.message and ":16R:FIAC" in case.message]
    assert len(valid) > 1000
    for case in valid:
        require_agreement(case.message, case.type)


@pytest.mark.parametrize("cash", ["NOK5,", "NNOK5,25", "NCHF1,", "CHF0005,50"])
def test_on_a_sign_and_a_currency_that_looks_like_one(cash):
    require_agreement(message("541", f"set :19A::SETT//{cash}"))
    require_agreement(message("545", f"set :19A::ESTT//{cash}", f"add FIAC :19A::PSTT//{cash}"))


@pytest.mark.slow
def test_on_the_day_of_the_benchmark_which_has_each_usual_outcome():
    texts = list(SettlementDay(50).messages(2000))
    result = reconcile(texts)
    counts = Counter(each.status for each in result.outcomes)
    assert counts.keys() >= {"settled", "open", "cancelled", "rejected", "partial"}
    assert len(result.unused) < 20 < counts["open"] < counts["settled"]
    for text in texts:
        if "{2:I548" not in text and ":23G:X" not in text:
            require_agreement(text)
