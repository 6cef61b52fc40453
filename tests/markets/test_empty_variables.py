"""An empty variable switches off what consists of it alone, and never turns a rule into another."""

import pytest

from mt54x_ref import ProfileError, load_profile, template, validate
from tests.checking.profiles import write_profile

PLACE, SIZE = 'field="SETPRTY/95a::PSET"', 'field="FIAC/36B::SETT"'
EMPTY = '[vars]\nx = ""\n'


@pytest.mark.parametrize(
    ("rule", "verdict"),
    [
        (f'{PLACE} & allow=[":95P::PSET//DTCYUS33", "{{x}}"]', "rejected"),
        (f'{PLACE} & allow=["{{x}}"]', "valid"),
        (f'{PLACE} & forbid=["{{x}}"]', "valid"),
        (f'{PLACE} & differs_from="{{x}}"', "valid"),
        (f'{SIZE} & at_most=1 & when=[{{field="{{x}}"}}]', "rejected"),
        (f'{SIZE} & at_most=1 & when=[{{{PLACE}, is_not=["{{x}}"]}}]', "rejected"),
    ],
)
def test_what_is_only_an_empty_variable_is_dropped(tmp_path, rule, verdict):
    profile = load_profile(write_profile(tmp_path, rule, more=EMPTY))
    assert validate(template("smpg", 541), profile=profile).verdict == verdict


def test_the_rest_of_a_longer_pattern_stays_and_the_error_names_the_route(tmp_path):
    write_profile(tmp_path, f'{PLACE} & allow=[":95P::PSET//{{x}}"]', more='[vars]\nx = "DTCYUS33"\n')
    route = tmp_path / "route.toml"
    route.write_text(f'format = 1\nid = "bank/route"\nextends = "bank.toml"\n{EMPTY}')
    with pytest.raises(ProfileError, match=r"':95P::PSET//' is no valid field.*\[vars\] of bank/route"):
        load_profile(route)
