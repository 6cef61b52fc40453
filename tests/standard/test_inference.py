import pytest

from mt54x_ref import validate
from tests.texts import adding, bare, mt, rules


@pytest.mark.parametrize("type", [str(number) for number in range(540, 548)])
def test_the_type_of_block_4_alone_is_inferred_and_that_is_said(type):
    result = validate(bare(mt(type)))
    assert (result.type, result.verdict) == (type, "valid")
    assert rules(bare(mt(type))) == ["input.type-inferred"]
    assert rules(bare(mt(type)), type=int(type)) == []


def test_with_both_agents_it_cannot_be_told():
    text = bare(adding(mt(), ":16R:AMT", ":16R:SETPRTY", ":95P::REAG//BANKGB2L", ":16S:SETPRTY"))
    result = validate(text)
    assert (result.type, result.verdict) == (None, "unchecked")
    assert "both DEAG and REAG. Give the type: 541 or 543." in result.findings[0].message


def test_block_2_outranks_the_type_given():
    assert rules(mt("541"), type="542") == ["input.type-overruled"]


@pytest.mark.parametrize("text", [":20:A\n:25:B\n:28C:1", "", "Dear Sir"])
def test_other_text_is_unchecked(text):
    assert (validate(text).verdict, rules(text)) == ("unchecked", ["input.other-type"])
