"""Files that this release wrote or read. Never change a sample: add one for a new format."""

import json
from pathlib import Path

import pytest

from mt54x_ref import build, load_profile, template, validate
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


def test_guide_folder_format_1():
    checked = run("guide", "check", SAMPLES / "guide-1")
    assert checked.exit_code == 0, checked.output
    assert "7 rules in 1 profile" in checked.output


def test_match_json_format_1():
    printed = run("match", "-", "--format", "jsonl", input=(SAMPLES / "match-1.fin").read_bytes()).stdout
    stored, now = json.loads((SAMPLES / "match-1.jsonl").read_text()), json.loads(printed)
    assert stored.keys() <= now.keys()
    assert stored["differences"][0].keys() <= now["differences"][0].keys()
    assert (now["status"], now["differences"][0]["reason"]) == ("unmatched", "DDAT")


@pytest.mark.parametrize("name", ["trades-1.csv", "messages-1.csv"])
def test_a_stored_table_still_builds(name):
    (row,) = build(SAMPLES / name)
    assert {
        ":20C::SEME//T-42",
        ":98A::TRAD//20261102",
        ":98A::SETT//20261104",
        ":35B:ISIN CH0038863350",
        ":36B::SETT//UNIT/250,",
        ":97A::SAFE//00123",
        ":95P::DEAG//BANKCHZZXXX",
        ":95P::SELL//BANKFRPPXXX",
        ":95P::PSET//INSECHZZXXX",
    } <= set(row.text.splitlines())
    assert ":19A::SETT//CHF24750,5" in row.text


@pytest.mark.parametrize(("command", "name"), [("parse", "messages-1.csv"), ("reconcile", "outcomes-1.csv")])
def test_a_printed_table_keeps_its_columns(command, name):
    printed = run(command, "--format", "csv", SAMPLES / "match-1.fin").stdout
    stored, now = (text.splitlines()[0].split(",") for text in ((SAMPLES / name).read_text(), printed))
    assert now[: len(stored)] == stored
