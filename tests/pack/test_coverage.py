"""Every rule has a source, and a passing and a failing case wherever it applies."""

from collections import defaultdict

import pytest

from mt54x_ref.base.rules import fixed_rules
from mt54x_ref.base.sources import guides
from mt54x_ref.markets.profile_files import profiles
from mt54x_ref.pack.cases import load_cases
from mt54x_ref.pack.derive.from_rules.cases import Gap, derive

# This rule reports what the user's own schema says, and a case carries no schema.
NEEDS_A_SCHEMA = "xml.schema"


@pytest.fixture(scope="module")
def cases():
    return load_cases()


@pytest.fixture(scope="module")
def roles(cases):
    """The roles that have a case, by rule, profile and type. A profile's types are MT numbers in XML too."""
    found = defaultdict(set)
    for case in cases:
        form = case.id.split("/")[-2][-3:] if case.profile else case.type
        for rule, role in [(case.rule, case.role), *((rule, "passes") for rule in case.passes)]:
            # The rules that all profiles share need their cases under one of them only.
            found[rule, None if rule in fixed_rules() else case.profile, form].add(role)
    return found


@pytest.fixture(scope="module")
def covered(cases):
    return {role for case in cases for role in case.roles}


def gaps(roles, rule, profile, types):
    return [
        f"{rule} on {form}: no case that {role}"
        for form in types
        for role in ("passes", "fails")
        if role not in roles[rule, profile, form]
    ]


def test_every_rule_has_a_source():
    rules = [*fixed_rules().values(), *(rule for profile in profiles() for rule in profile.rules)]
    assert [rule.id for rule in rules if rule.guide not in guides() or not rule.section.strip()] == []


@pytest.mark.parametrize(
    "rule", [id for id, rule in fixed_rules().items() if not rule.no_case and id != NEEDS_A_SCHEMA]
)
def test_a_standard_rule_has_both_cases_on_each_type(roles, rule):
    assert gaps(roles, rule, None, fixed_rules()[rule].types) == []


@pytest.mark.parametrize("profile", profiles(), ids=lambda profile: profile.id)
def test_each_checkable_rule_of_a_profile_has_both_cases_on_each_type(covered, profile):
    left = list(derive(profile, covered))
    assert [case["id"] for case in left if not isinstance(case, Gap)] == [], "run scripts/regenerate-cases"
    # A rule may have nothing to do in one of its types, and an inherited one has cases under its own guide.
    own = {rule.id for rule in profile.rules if rule.guide == profile.guide}
    assert [gap for gap in left if not gap.is_proved and gap.rule in own] == []


def test_every_case_cites_a_known_guide(cases):
    assert [
        case.id for case in cases if case.source["guide"] not in guides() or not case.source["section"]
    ] == []


def test_a_rule_fires_in_its_failing_cases_and_not_in_its_passing_ones(cases):
    for case in cases:
        if case.role == "fails":
            assert case.rule in case.expect["rules"], case.id
        passed = {*case.passes, case.rule} if case.role == "passes" else set(case.passes)
        assert passed.isdisjoint(case.expect.get("rules", ())), case.id


def test_the_standard_alone_has_two_thousand_distinct_messages(cases):
    assert len({case.message for case in cases if not case.profile and case.origin == "derived"}) >= 2000
