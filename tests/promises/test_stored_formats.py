"""Files that this release wrote or read. Never change a sample: add one for a new format."""

from pathlib import Path

import pytest

from mt54x_ref import load_profile, template, validate
from tests.cli.running import run

SAMPLES = Path(__file__).parent / "samples"


def test_profile_format_1():
    profile = load_profile(SAMPLES / "profile-1.toml")
    assert (profile.id, profile.title) == ("sample-bank/dtc", "DTC for Sample Bank")
    assert (profile.types, profile.syntaxes) == (("540", "542", "544"), ("mt", "sese"))
    assert "smpg.trade-date" not in [rule.id for rule in profile.rules]
    closed = template(profile, 540).replace("00901", "00666")
    assert [f.message for f in validate(closed, profile=profile).findings] == ["The agent 00666 is closed."]
    assert "<AnyBIC>DTCYUS33" in template(profile, 540, syntax="sese")


@pytest.mark.parametrize("name", ["message-1", "message-1-irregular"])
def test_message_json_format_1(name):
    assert run("build", SAMPLES / f"{name}.json").stdout_bytes == (SAMPLES / f"{name}.fin").read_bytes()


def test_profile_format_1_with_a_page_of_its_own():
    profile = load_profile(SAMPLES / "profile-1-page.toml")
    assert (profile.url, profile.is_last_resort) == ("https://example.com/guide/norway", True)


def test_profile_format_1_with_its_later_keys():
    profile = load_profile(SAMPLES / "profile-1-evidence.toml")
    (rule,) = profile.rules
    assert (rule.basis, rule.consequence_basis, rule.words) == ("stated", "inferred", "is mandatory")
    assert rule.sentence == "Always give the day of the trade."
    assert profile.source.url == "https://example.com/guide"
    assert (profile.custodian_bics, [mark.weight for mark in profile.marks]) == (("SAMPCHZZ",), [2])
