"""What can never work is named with its line and cause, and what was merely not found is not accused."""

import pytest

from mt54x_ref import load_profile
from mt54x_ref.checking.check import check
from mt54x_ref.checking.report import Kind
from tests.checking.profiles import syntax_of, write_profile
from tests.cli.running import run

AGENT, PLACE, COMMON = 'field="SETPRTY/95a::{agent}"', 'field="SETPRTY/95a::PSET"', 'field="LINK/20C::COMM"'
IS_TRADE = '{field="SETDET/22F::SETR", is=[":22F::SETR//TRAD"]}'
IS_REPO = IS_TRADE.replace("TRAD", "REPU")
SIZE, SETR = 'field="FIAC/36B::SETT"', 'field="SETDET/22F::SETR"'
UNITS = f'{SIZE} & only=[":36B::SETT//UNIT/<*>"]'


def only_remark(path):
    ((text, kind),) = ((text, kind) for text, kind in check(path).remarks.items() if kind is not Kind.NOTE)
    return text.removeprefix(f"{path}:"), kind


@pytest.mark.parametrize(
    ("field", "pattern", "cause"),
    [
        ("SETPRTY/95a::{agent}", ":95R::{agent}//VPSN/<5!n>", "needs a data source scheme"),
        ("SETPRTY/95a::{agent}", ":95R::{agent}/VPSN//<5!n>", "must not start or end with /"),
        ("SETPRTY/95a::{agent}", ":95P::{agent}/<BIC>", "'//' must stand before the BIC"),
        ("SETPRTY/95a::{agent}", ":95C::{agent}//<2!a>", "95P, 95Q or 95R, not 95C"),
        ("SETPRTY/95a::PSET", ":95C::PSET//UK", "no ISO 3166 country"),
        ("SETDET/22F::STCO", ":22F::STC0//NOMC", "qualifier STC0, but its field is STCO"),
        ("SETDET/22F", ":22F::STC0//NOMC", "Did you mean STCO?"),
        ("SETDET/22F::BENE", ":22F::BENE//NCBO", "Use NBEN or YBEN"),
        ("GENL/20C::SEME", ":20C::SEME//<20!x>", "may have 16"),
        ("GENL/23G", ":23G:CANX", "no function"),
        ("AMT/19A::SETT", ":19A::SETT//<EUR|EUO><*>", "the choice 'EUO'"),
        ("AMT/19A::SETT", ":19A::SETT//EUR<9n>", "no decimal comma"),
        ("TRADDET/35B", ":35B:ISIN US<9!c>", "12 capital letters or digits"),
        ("TRADDET/35B", ":35B:ISINUS<10!c>", "one space"),
        ("TRADDET/98a::TRAD", ":98A::TRAD//20260230", "no day of the calendar"),
        ("TRADDET/70E::SPRO", ":70E::SPRO//<*>A_B<*>", "no character '_'"),
        ("header/receiver", "EXMP<5!c>", "always of 11"),
        ("SttlmParams/SctiesTxTp/Cd", "<TRAD|TARD>", "Did you mean TRAD?"),
        ("SttlmParams/SctiesTxTp", "TRAD", "no text of its own"),
        ("TxId", "<40!x>", "1 to 35 characters"),
        ("SttlmAmt/Amt", "100,00", "decimal point"),
        ("SttlmAmt/Amt/@Ccy", "EURO", "ISO 4217"),
        ("SttlmParams/HldInd/Ind", "Y", "true or false"),
    ],
)
def test_a_pattern_that_matches_nothing(tmp_path, field, pattern, cause):
    rule = f'field="{field}" & forbid=[ & "{pattern}", & ]'
    text, kind = only_remark(write_profile(tmp_path, rule, syntax=syntax_of(rule)))
    assert kind is Kind.CANNOT and text.startswith("12: rule 'r1': forbid: ") and cause in text


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        (['field="FIAC/36B::ESTT" & forbid=true'], "the standard has no FIAC/36B::ESTT in MT540"),
        (['field="TRADDET/35B" & require=true'], "it cannot fail"),
        (['field="TRADDET/35B" & forbid=true'], "forbids what the standard demands"),
        (['field="AMT/19A::BOOK" & require=true'], "cannot be met in MT541 and MT543"),
        (['field="GENL/20C::SEME" & allow=[":20C::SEME//<35x>"]'], "it cannot fail"),
        (['field="OTHRPRTY[INVE]" & require=true'], "applies only if the block is there"),
        (['field="FIAC/36B::SETT" & at_most=999_999_999_999_999'], "no number beyond the limit"),
        (['field="FIAC/97a::SAFE" & same_as="FIAC/97a::SAFE"'], "it cannot fail"),
        ([f"{COMMON} & require=true & when=[{IS_TRADE}, {IS_REPO}]"], "contradict each other"),
        (
            [f'{COMMON} & require=true & when=[{{field="REPO", absent=true}}, {{field="REPO/98a"}}]'],
            "never all hold",
        ),
        ([f'{COMMON} & require=true & when=[{{field="GENL/23G", absent=true}}]'], "can never hold"),
        ([f"{COMMON} & require=true & when=[{{{COMMON}, absent=true}}]"], "contradicts its own condition"),
        ([f"{COMMON} & require=true", 'field="LINK" & forbid=true & types=[541]'], "bank/x.r1: in MT541,"),
        (
            [f'{PLACE} & allow=[":95P::PSET//{bic}"]' for bic in ("DTCYUS33", "INSECHZZ")],
            "contradicts bank/x.r1",
        ),
        ([f'field="FIAC/36B::SETT" & {limit}' for limit in ("at_most=10", "at_least=20")], "contradicts"),
        ([f'field="TradDtls/TradDt/Dt/{form}" & require=true' for form in ("Dt", "DtTm")], "contradicts"),
        (['field="TxId" & require=true'], "it cannot fail"),
        (['field="TxId" & same_as="TxId"'], "it cannot fail"),
        ([f"{SIZE} & at_least=1 & at_most=1e15"], "at_most: this demand cannot fail"),
        ([f'{COMMON} & require=true & allow=[":20C::COMM//<*>"]'], "allow: this demand cannot fail"),
        ([f'{UNITS} & forbid=[":36B::SETT//UNIT/0,", ":36B::SETT//FAMT/0,"]'], "FAMT/0,' is never used"),
        ([f'{UNITS} & allow=[":36B::SETT//UNIT/<3n>,", ":36B::SETT//FAMT/<*>"]'], "both it and `only`"),
        ([f'{UNITS} & allow=[":36B::SETT//<UNIT|FAMT>/<3n>,"]'], "the choice 'FAMT'"),
        ([f'{SETR} & when=[{IS_TRADE}] & forbid=[":22F::SETR//REPU"]'], "it cannot fail"),
        (
            [f'{SETR} & when=[{{{SETR}, is_not=[":22F::SETR//REPU"]}}] & forbid=[":22F::SETR//<OWNE|REPU>"]'],
            "where `when` holds",
        ),
    ],
)
def test_a_rule_that_cannot_work(tmp_path, rules, cause):
    text, kind = only_remark(write_profile(tmp_path, *rules, syntax=syntax_of(rules[0])))
    assert kind is Kind.CANNOT and f"rule 'r{len(rules)}'" in text and cause in text


@pytest.mark.parametrize(
    ("rules", "obstacle"),
    [
        (['field="SETPRTY[PSET]/97a::SAFE" & require=true'], "network.E52"),
        (
            ['field="SETPRTY/95P::{client}" & require=true & differs_from="SETPRTY/95R::{agent}"'],
            "differs_from",
        ),
        (
            [
                'field="SETDET/22F::SETR" & allow=[":22F::SETR//TRAD"]',
                f"{COMMON} & require=true & when=[{IS_REPO}]",
            ],
            "x.r1",
        ),
    ],
)
def test_what_is_only_not_found_is_neither_accused_nor_green(tmp_path, rules, obstacle):
    path = write_profile(tmp_path, *rules)
    text, kind = only_remark(path)
    assert kind is Kind.NOT_PROVED and "though one may exist" in text and obstacle in text
    assert run("guide", "check", path).exit_code == 1


@pytest.mark.parametrize(
    ("pattern", "kind", "start"),
    [
        (":95P::PSET/<BIC>", Kind.CANNOT, "14: mark 'it is here': any"),
        (":95P::PSET//INSECHZZ", Kind.NOT_PROVED, "12: mark"),
    ],
)
def test_a_mark(tmp_path, pattern, kind, start):
    mark = f'[[mark]]\nsays = "it is here"\nany = [{{{PLACE}, is=["{pattern}"]}}]\n'
    found = only_remark(write_profile(tmp_path, f'{PLACE} & allow=[":95P::PSET//DTCYUS33"]', more=mark))
    assert found[1] is kind and found[0].startswith(start)


def test_a_faulty_file_still_loads_with_a_warning(tmp_path):
    path = write_profile(
        tmp_path, f'{AGENT} & allow=[":95P::{{agent}}//<BIC>", ":95R::{{agent}}//VPSN/<5!n>"]'
    )
    with pytest.warns(UserWarning, match=r"bank.toml:11: rule 'r1': allow: .* can match no valid field"):
        assert len(load_profile(path).rules) == 1
    result = run("template", "--profile", path, "--type", "540")
    assert result.exit_code == 0 and result.stdout.startswith("{1:")
    assert result.stderr.count("mt54x: warning: ") == 1


def test_a_field_may_be_required_and_handled_by_hand(tmp_path):
    rules = (f"{COMMON} & require=true & when=[{IS_REPO}]", f'{COMMON} & forbid=true & severity="repair"')
    assert check(write_profile(tmp_path, *rules)).is_proved


@pytest.mark.parametrize("key", ["differs_from", "before", "not_after", "after", "not_before"])
def test_a_comparison_with_nothing_is_a_mistake(tmp_path, key):
    text, kind = only_remark(write_profile(tmp_path, f'field="TRADDET/98a::TRAD" & require=true & {key}=""'))
    assert kind is Kind.MISTAKE and text.startswith(f"12: rule 'r1': {key} must be the name of another field")


def test_an_empty_same_as_of_a_released_file_loads_but_is_not_proved(tmp_path):
    path = write_profile(tmp_path, f'{COMMON} & require=true & same_as=""')
    with pytest.warns(UserWarning, match="same_as: it names no field"):
        assert load_profile(path).rules[0].require == ()
    assert only_remark(path)[1] is Kind.CANNOT


def test_nothing_to_prove_is_not_proved(tmp_path):
    assert only_remark(write_profile(tmp_path, 'status="O"'))[1] is Kind.NOT_PROVED


def test_the_samples_of_faults(shared):
    paths = sorted((shared / "faults/profiles").glob("*.toml"))
    assert paths and all(only_remark(path)[0].startswith("14: ") for path in paths)
