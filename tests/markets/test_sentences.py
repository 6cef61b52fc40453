"""Every rule reads as a sentence, whoever wrote it."""

import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mt54x_ref import load_profile, profiles, template, validate
from mt54x_ref.fin.formats import NOTATIONS
from mt54x_ref.markets.content_words import content_words, layout
from mt54x_ref.markets.demands import Demand
from mt54x_ref.markets.rule_sentences import sentence
from tests.cli.running import run

SYNTAX = re.compile(
    r"[<>{}\[\]|*]|[0-9]![nacx]|:[0-9]{2}[A-Z]:|any text|the content |\b(absent|present) or\b|  "
)


def test_no_sentence_shows_pattern_syntax_or_a_placeholder():
    texts = {
        sentence(rule, type, of_a_row=short)
        for profile in profiles()
        for rule in profile.rules
        for type in rule.types
        for short in (False, True)
    }
    assert len(texts) > 500
    assert [text for text in texts if SYNTAX.search(text) or not re.fullmatch(r"[A-Z0-9].*\.", text)] == []


def test_every_fixed_value_of_a_pattern_is_in_its_sentence():
    for rule in (rule for profile in profiles() for rule in profile.rules if rule.checkable):
        patterns = [*rule.only, *rule.allow, *(rule.require or ()), *(rule.forbid or ())]
        patterns += [pattern for condition in rule.when for pattern in condition.patterns]
        text = sentence(replace(rule, sentence=""), rule.types[0])
        for pattern in patterns:
            content = re.sub(r"^:[^:]*:(:[^/]*)?|<(BIC|IBAN|ABA|PHONE|[0-9]+!?[nacx])>", " ", pattern)
            words = re.findall("[A-Z0-9]{3,}", content)
            assert all(word in text or word.removeprefix("N") in text for word in words), (rule.id, pattern)


@pytest.mark.parametrize(
    ("field", "patterns", "words"),
    [
        ("AMT/19A::SETT", [":19A::SETT//NZD<*>", ":19A::SETT//NNZD<*>"], "the currency is NZD"),
        ("AMT/19A::SETT", [":19A::SETT//NOK<*>"], "there is no minus sign and the currency is NOK"),
        ("AMT/19A::SETT", [":19A::SETT//NUSD<*>"], "there is a minus sign and the currency is USD"),
        ("AMT/19A::SETT", [":19A::SETT//<*>"], ""),
        ("GENL/23G", [":23G:<4!c>/<4!c>"], "there is a subfunction"),
        ("TRADDET/35B", [":35B:ISIN CH<*>"], "the ISIN starts with CH"),
        ("TRADDET/98a::TRAD", [":98A::TRAD//2026<4!n>"], "the date is 2026 followed by 4 digits (option A)"),
        ("TRADDET/70E::SPRO", [":70E::SPRO//<*>END"], "the text ends with END"),
        (
            "SETPRTY/95a::PSET",
            [":95<P|C>::<*>"],
            "it is given as a BIC (option P) or as a country (option C)",
        ),
        ("SETDET/22F::STAM", [":22F::STAM//<4!c>"], "there is no data source scheme"),
        ("FIAC/97A::SAFE", [":97A:<*>9"], "the content ends with 9"),
        ("RcvgSttlmPties/Pty1/SfkpgAcct/Id", ["<4!n>"], "the identifier is 4 digits"),
    ],
)
def test_a_pattern_is_split_into_the_parts_of_its_field(field, patterns, words):
    assert content_words(field, patterns) == words


def test_a_layout_keeps_what_is_fixed():
    assert layout(":19A::SETT//NZD<*>") == ((":19A::SETT//NZD", False), ("amount", True))
    assert layout(":94B::SAFE//SHHE/6500") == ((":94B::SAFE//SHHE/6500", False),)


def test_explain_and_findings_use_the_same_words():
    route = load_profile("ceu/xact/hk-ccass")
    message = template(route, "541").replace("SETT//HKD", "SETT//USD")
    (finding,) = validate(message, profile=route).findings
    assert "The guide wants it to have the currency HKD or CNY." in finding.message
    assert "must have the currency HKD or CNY." in run("explain", finding.rule).stdout


def test_a_written_sentence_keeps_to_the_values_of_its_rule():
    written = [rule for profile in profiles() for rule in profile.rules if rule.sentence]
    assert written
    for rule in written:
        made = sentence(replace(rule, sentence=""), rule.types[0])
        said = sentence(rule, rule.types[0])
        assert {*re.findall(r"\b(?:[A-Z]{6}[A-Z0-9]{5}|[0-9]{3,})\b", said)} <= {*re.findall(r"\w+", made)}, (
            rule.id
        )
        wanted = re.findall(r"\b(?:[A-Z]{6}[A-Z0-9]{5}|[0-9]{4,})\b", " ".join(rule.allow))
        assert [value for value in wanted if value not in said] == [], rule.id


@pytest.mark.parametrize(
    ("route", "rule", "said"),
    [
        (
            "ubs-us/dtc",
            "ubs-us/dtc.agent",
            "It must be 5 digits under the data source scheme DTCYID (option R).",
        ),
        ("ceu/xact/nz", "ceu/swift.physical", "(STCO) must not be PHYS (physical settlement)."),
        ("ceu/xact/nz", "ceu/swift.hold", "(23G) should not be PREA"),
        (
            "ceu/xact/se-seb",
            "ceu/se.nominal-limit",
            "does not apply if the currency of the instrument (DENO) is EUR.",
        ),
        (
            "ceu/dcp/cz-cdcp",
            "ceu/dcp/cz.auction",
            "transaction (SttlmParams/SctiesTxTp/Cd) must not be PLAC (placement",
        ),
        (
            "ceu/dcp/nz",
            "ceu/dcp.counterparty",
            "The BIC of receiving party 1 (RcvgSttlmPties/Pty1/Id/AnyBIC)",
        ),
        ("ubs-us/acat", "ubs-us/acat.telephone", "must give the contact's telephone number."),
    ],
)
def test_a_sentence_tells_a_demand_from_a_ban_and_from_a_condition(route, rule, said):
    (found,) = (each for each in load_profile(route).rules if each.id == rule)
    assert said in sentence(found, "542")


def test_no_finding_shows_a_pattern_and_each_example_meets_its_rule():
    rules = (rule for profile in profiles() for rule in profile.rules if rule.allow or rule.require)
    examples = 0
    for demand in (Demand(rule, rule.types[0]) for rule in rules):
        assert not re.search(r"[<>|{}]|any text|\.\.", demand.when_missing), demand.rule.id
        if example := re.search("For example: '(.*)'", demand.when_missing):
            examples += 1
            assert demand.objection[example[1].replace("\\n", "\n")] == "", demand.rule.id
    assert examples > 20


def test_a_finding_says_what_is_wanted_with_an_example():
    message = re.sub("REAG/DTCYID/[0-9]+", "REAG/DTCYID/908", template("ubs-us/dtc", "542"))
    (finding,) = validate(message, profile="ubs-us/dtc").findings
    assert "wants it to be 5 digits under the data source scheme DTCYID (option R)." in finding.message
    assert re.search(r"For example: ':95R::REAG/DTCYID/[0-9]{5}'\.$", finding.message)


PIECES = [
    "/",
    "//",
    "N",
    "A",
    "12",
    " ",
    ":",
    "<*>",
    "<BIC>",
    "<PHONE>",
    "<3!a>",
    "<35x>",
    "<AB|C|>",
    "ISIN ",
]


@given(st.sampled_from(sorted(NOTATIONS)), st.booleans(), st.lists(st.sampled_from(PIECES), max_size=7))
def test_any_pattern_that_a_user_can_write_gets_words(tag, qualified, pieces):
    pattern = f":{tag}:{':SAFE/' * qualified}{''.join(pieces)}"
    for name in ("", "it"):
        assert not re.search("[<>|*!]", content_words(f"FIAC/{tag[:2]}a::SAFE", [pattern], name))
    assert not re.search("[<>|*!]", "".join(text for text, _ in layout(pattern)))
