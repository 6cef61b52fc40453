"""What is required and what is tolerance, in which releases a case holds, and who is asked what."""

from dataclasses import replace
from functools import cache

import pytest

from mt54x_ref import load_profile
from mt54x_ref.pack import reference_adapter
from mt54x_ref.pack.cases import LEVELS, RESTS_ON, load_cases
from mt54x_ref.pack.compare import difference, rules_difference
from mt54x_ref.pack.derive import marks
from mt54x_ref.pack.derive.outline import RecipeError
from mt54x_ref.pack.grading import Grader
from mt54x_ref.pack.protocol import CURRENT_RELEASES, QUESTIONS, Implementation
from mt54x_ref.standard.releases import IN_FORCE, RELEASES
from tests.pack.harness import make_case
from tests.pack.test_derive_cases import RECIPE, derive

pytestmark = pytest.mark.slow

PLAIN = Implementation.from_json({"name": "a", "version": "1", "levels": ["verdict"]})


@cache
def cases():
    return {case.id: case for case in load_cases()}


@pytest.mark.parametrize(
    ("name", "levels", "word"),
    [
        ("reading.envelopes/542/line-feeds", "verdict fields tree write", "CRLF"),
        ("reading.envelopes/540/after-acknowledgement", "verdict fields tree", "ACK"),
        ("input.type-inferred/540/no-type", "verdict", "guess"),
        ("input.other-type/540/mt539", "verdict", "scope"),
        ("value.code-unsettled/540/STCO-SHOR", "verdict", "settles"),
        ("value.code/542/condition-HOLD", "verdict codes", "list"),
        ("format.too-many-lines/542/70E", "fields tree write", "would not deliver"),
        ("batch/rje-acknowledged/three", "batch", "ACK"),
        ("batch/rje-returns/three", "batch", "CRLF"),
        ("header/541/old-trailers", "header", "obsolete"),
        ("input.type-inferred/540/type-given-ok", "fields tree write", "envelope"),
        ("batch/concatenated/three", "batch", "separator"),
        ("reading.faults/540/colon-text", "", ""),
        ("network.E92/541/no-AMT", "", ""),
        ("batch/dos-pcc/three", "", ""),
    ],
)
def test_tolerant_levels(name, levels, word):
    assert set(cases()[name].tolerant) == set(levels.split())
    assert all(word in reason for reason in cases()[name].tolerant.values())


def test_most_of_each_level_is_required():
    for level in LEVELS:
        testing = [case for case in cases().values() if level in case.levels]
        # No source states most of the pairs of MT and XML, so most conversions cannot be demanded.
        least = 400 if level == "convert" else len(testing) / 2
        assert sum(not PLAIN.tolerance(case, level) for case in testing) > least, level


def test_every_case_says_what_it_rests_on():
    assert {case.rests_on for case in cases().values()} == RESTS_ON.keys()
    for case in cases().values():
        if case.id.startswith("template/") or case.id.endswith("/template"):
            assert case.rests_on == "record", case.id
        assert case.origin == "derived" or case.rests_on == "example", case.id


def test_a_recipe_states_its_exceptions(tmp_path):
    stated = 'tolerant = { codes = "Why." }\nreleases = "2016-2018 2026"\nrests_on = "record"'
    made = derive(tmp_path, RECIPE + stated)
    case = made["network.E92/541/charges"]
    assert (case["tolerant"], case["rests_on"]) == ({"codes": "Why."}, "record")
    assert case["releases"] == [2016, 2017, 2018, 2026]
    assert "tolerant" not in made["network.E92/541/charges-ok"]
    made = derive(tmp_path, RECIPE + 'line_ends = "cr"\nrequired = "codes"')
    assert made["network.E92/541/charges"]["tolerant"].keys() == {"verdict"}


@pytest.mark.parametrize(
    ("line", "said"),
    [('required = "feilds"', "not a level"), ("release = 1999", "no release"), ('rests_on = "x"', "one of")],
)
def test_a_mistake_in_a_mark_is_named(tmp_path, line, said):
    with pytest.raises(RecipeError, match=f"network.E92/541/charges.*{said}"):
        derive(tmp_path, RECIPE + line)


@pytest.mark.parametrize(
    ("basis", "consequence", "tolerant", "tolerated"),
    [
        ("stated", "stated", False, None),
        ("stated", "inferred", False, {"market": ["repair"]}),
        ("inferred", "stated", True, None),
    ],
)
def test_what_a_guide_leaves_open_is_tolerance(basis, consequence, tolerant, tolerated):
    case = cases()["ubs-us/ubs-inhouse.buyer/ubs-us/ubs-inhouse/543/missing"]
    profile = load_profile(case.profile)
    rules = tuple(replace(rule, basis=basis, consequence_basis=consequence) for rule in profile.rules)
    unmarked = case.to_json().keys() - {*marks.MARK_KEYS, "tolerated"}
    made = marks.marked({key: getattr(case, key) for key in unmarked}, [replace(profile, rules=rules)])
    assert ("tolerant" in made, made.get("tolerated")) == (tolerant, tolerated)


def test_a_tolerated_verdict_is_shown_and_any_other_is_held_against_the_adapter():
    case = make_case("a", expect={"market": "rejected"}, tolerated={"market": ["repair"]})
    assert difference(case, "market", {"verdict": "repair"}).tolerance
    assert difference(case, "market", {"verdict": "valid"}).tolerance is None


def test_accepting_everything_fails_a_required_check_under_every_profile():
    asked = [case for case in cases().values() if "market" in case.levels]
    stopping = [c for c in asked if c.expect["market"] != "valid" and not PLAIN.tolerance(c, "market")]
    assert {case.profile for case in stopping} == {case.profile for case in asked}


def test_a_fault_beside_a_newer_sequence_is_invalid_in_every_release(tmp_path):
    newer = RECIPE.replace("+AMT :19A::CHAR//CHF1,", "+DIGPAYSETT :35B:/XX/A\\n:36D::QEMT//DITU/1,")
    made = derive(tmp_path, newer)
    assert made["network.E92/541/charges-ok"]["releases"] == [2026]
    assert "releases" not in made["network.E92/541/charges"]
    assert made["network.E92/541/charges"]["tolerant"].keys() == {"codes"}


def test_our_rule_ids_are_never_demanded():
    case = make_case("a", expect={"verdict": "invalid", "rules": ["network.E92"]})
    assert rules_difference(case, "verdict", {"rules": []}).tolerance


@pytest.mark.parametrize(
    ("declared", "marked", "standing"),
    [
        ({}, {}, "required"),
        ({}, {"releases": [2025, 2026]}, "required"),
        ({}, {"releases": [2026]}, "tolerant"),
        ({}, {"releases": [2024, 2025], "release": 2025}, "tolerant"),
        ({}, {"releases": [2016], "release": 2016}, "not asked"),
        ({"release": 2026}, {"releases": [2026]}, "required"),
        ({"release": 2025}, {"releases": [2026]}, "not asked"),
        ({"release": 2016}, {}, "required"),
        ({"takes_release": True}, {"releases": [2026]}, "tolerant"),
        ({"takes_release": True}, {"releases": [2016], "release": 2016}, "required"),
    ],
)
def test_the_release_decides_what_is_asked_and_required(declared, marked, standing):
    adapter, case = replace(PLAIN, **declared), make_case("a", **marked)
    found = "tolerant" if adapter.tolerance(case, "verdict") else "required"
    assert ("not asked" if adapter.lacks(case, "verdict") else found) == standing
    assert ("release" in adapter.request(case, "validate")) is (adapter.takes_release and "release" in marked)


def test_an_adapter_that_names_no_release_may_follow_the_one_in_force_or_the_next():
    assert list(CURRENT_RELEASES) == [year for year in RELEASES if year >= IN_FORCE]


@pytest.mark.parametrize("release", RELEASES)
def test_the_reference_under_a_release_passes_what_holds_in_it(release):
    """The marks are stated apart from the validator's tables, so each checks the other."""
    hello = reference_adapter.answer({"op": "start", "release": release})
    adapter, wrong = Implementation.from_json(hello), []
    for case in cases().values():
        # A case without a mark claims every release, of which the first and the last two are tried.
        if case.releases or release in (RELEASES[0], *CURRENT_RELEASES):
            for level in {"verdict", "codes", "market", "convert", "confirm"}.intersection(case.levels):
                if not adapter.lacks(case, level) and not case.tolerant.get(level):
                    request = adapter.request(case, QUESTIONS[level].op) | {"release": release}
                    if difference(case, level, reference_adapter.answer(request)):
                        wrong.append(f"{case.id} {level}")
    assert wrong == []


def test_an_adapter_of_protocol_1_is_sent_only_what_it_was_written_for():
    levels = ["fields", "tree", "values", "write", "verdict", "codes", "market", "convert", "confirm"]
    old = Implementation.from_json(
        {"name": "a", "version": "1", "levels": levels, "syntaxes": ["mt", "xml"], "profiles": ["*"]}
    )
    requests = []
    grader = Grader(old, lambda request: requests.append(request) or {"unsupported": "no"})
    for case in [*cases().values(), make_case("later", type="548", message="of a later type")]:
        grader.grade(case, case.levels)
    assert {request["op"] for request in requests} == {QUESTIONS[level].op for level in levels}
    assert set().union(*requests) == {"op", "message", "type", "profile", "to", "date", "quantity"}
    hidden = {case.message for case in cases().values() if {"batch", "compose"} & set(case.levels)}
    assert {request["message"] for request in requests}.isdisjoint({*hidden, "of a later type"})
