"""Software that ignores one demand fails a derived case, or the result says that it need not."""

import re
from dataclasses import replace
from decimal import Decimal
from itertools import product

import pytest

from mt54x_ref import validate
from mt54x_ref.markets.own_guides import open_guide
from mt54x_ref.markets.proofs.needs import RuleNeeds, without_demands
from mt54x_ref.markets.proofs.numbers import ending_in_number
from mt54x_ref.pack.derive.from_rules.cases import Gap
from mt54x_ref.pack.guide_cases import gaps_in_words, guide_cases, profile_cases
from tests.checking.profiles import syntax_of, write_profile
from tests.cli.running import run

SIZE = 'field="FIAC/36B::SETT"'
LOTS = 'allow=[":36B::SETT//UNIT/<*>00,"]'


def untested(made):
    """Each rule and demand without which the profile still gets every case right."""
    (profile,) = made.profiles
    found = set()
    for rule in (rule for rule in profile.rules if rule.checkable):
        for key in RuleNeeds(rule, rule.types[0]).demands:
            rules = (without_demands(rule, [key]) if each is rule else each for each in profile.rules)
            lax = replace(profile, rules=tuple(rules))
            if all(
                validate(case.message, profile=lax).verdict == case.expect["market"] for case in made.cases
            ):
                found.add((rule.id.rpartition(".")[2], key))
    return found


@pytest.mark.parametrize(
    ("rules", "hidden"),
    [
        ([f"{SIZE} & at_most=1_000_000 & at_least=500", f"{SIZE} & {LOTS}"], []),
        ([f"{SIZE} & at_most=1_000_000 & at_least=500 & {LOTS}"], []),
        ([f'field="SttlmAmt/Amt" & {demand}' for demand in ("at_most=5000", 'allow=["<*>50"]')], []),
        (['field="TRADDET/98a::SETT" & after="TRADDET/98a::TRAD" & allow=[":98A::SETT//2026<*>"]'], []),
        ([f"{SIZE} & at_most=100", f'{SIZE} & at_most=50 & severity="repair"'], []),
        ([f"{SIZE} & at_most=100", f"{SIZE} & at_most=200"], [("r2", "at_most")]),
        ([f"{SIZE} & at_most=100", f'{SIZE} & at_most=200 & severity="repair"'], [("r2", "at_most")]),
        ([f'{SIZE} & at_most=5000 & allow=[":36B::SETT//UNIT/<3n>,"]'], [("r1", "at_most")]),
    ],
)
def test_each_demand_decides_a_case_or_is_listed(tmp_path, rules, hidden):
    made = profile_cases([write_profile(tmp_path, *rules, syntax=syntax_of(rules[0]), types=[543])])
    assert untested(made) == {(gap.rule.rpartition(".")[2], gap.demand) for gap in made.gaps} == {*hidden}
    assert all(
        "has no case that fails by `at_most` alone in 543" in line for line in gaps_in_words(made.gaps)
    )


def test_a_recipe_closes_the_gap(tmp_path, monkeypatch):
    monkeypatch.setattr("mt54x_ref.pack.guide_cases.derive", only_gaps)
    run("guide", "new", tmp_path / "bank")
    (tmp_path / "bank/recipes").mkdir()
    (tmp_path / "bank/recipes/size.toml").write_text(
        'format = 1\n[[recipe]]\nrule = "bank/dtc.size"\nname = "large"\nfails = "Two million shares."\n'
        'edit = "set :36B::SETT//UNIT/2000000,"\nmarket = "rejected"\n'
    )
    assert [gap.demand for gap in guide_cases(open_guide(tmp_path / "bank")).gaps] == ["at_least"]


def only_gaps(profile, **_):
    """Stands for a search that isolates neither limit."""
    return [
        Gap("bank/dtc.size", profile.id, "543", "fails", "", False, key) for key in ("at_most", "at_least")
    ]


@pytest.mark.parametrize("limit", ["0", "0.01", "1", "9.9", "10", "20.05", "109"])
def test_the_expression_of_a_limit_agrees_with_arithmetic(limit):
    wholes, fractions = (
        ("0", "1", "009", "10", "19", "20", "108", "109", "1000"),
        ("", "0", "009", "01", "05", "9", "91"),
    )
    for side, whole, fraction in product((-1, 0, 1), wholes, fractions):
        found = re.fullmatch(
            ending_in_number(Decimal(limit), (side,)), f":36B::SETT//UNIT/{whole},{fraction}"
        )
        assert bool(found) == (Decimal(f"{whole}.{fraction}").compare(Decimal(limit)) == side)
