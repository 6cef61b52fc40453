"""`mt54x guide new`."""

import json
import shlex
import subprocess
import sys
import tomllib

import pytest
from jsonschema import validate as meets

from mt54x_ref import template, validate
from mt54x_ref.markets.own_guides import open_guide
from mt54x_ref.pack.errata import check_links, load_errata
from mt54x_ref.pack.examples import load_examples
from mt54x_ref.site.market_notes import load_notes
from tests.cli.running import run


@pytest.fixture
def folder(tmp_path):
    assert run("guide", "new", tmp_path / "bank").exit_code == 0
    return tmp_path / "bank"


def test_it_has_every_part_of_a_guide_and_they_agree(folder):
    guide = open_guide(folder)
    [profile], [example] = guide.profiles, load_examples(guide.folder).values()
    check_links(guide.profiles, load_errata(guide.folder), [example])
    assert load_notes(guide.folder)["bank"].profiles == (profile.id,) == ("bank/dtc",)
    assert [validate(template(profile, type), profile=profile).findings for type in profile.types] == [()] * 4
    for message in example.messages:
        result = validate(message.text, type=example.type, profile=profile)
        assert tuple(finding.rule for finding in result.findings) == message.rules


def test_each_rule_shows_its_evidence(folder):
    rules = [rule for rule in open_guide(folder).profiles[0].rules if rule.checkable]
    assert rules and all(rule.basis == rule.consequence_basis == "stated" and rule.words for rule in rules)


def test_a_route_in_xml_can_be_added_and_the_error_without_syntaxes_names_the_cure(folder):
    route = 'format = 1\nid = "bank/xml"\nextends = "bank"\nsyntaxes = ["sese"]\n'
    (folder / "profiles/xml.toml").write_text(route)
    assert [profile.id for profile in open_guide(folder).profiles] == ["bank/dtc", "bank/xml"]
    shared = folder / "profile.toml"
    shared.write_text(shared.read_text().replace('syntaxes = ["mt"]\n', ""))
    told = run("guide", "check", folder).stdout
    assert "the first syntax of bank/xml" in told and 'put syntaxes = ["mt"] at the top' in told


@pytest.mark.slow
def test_its_rules_are_proved_and_its_cases_pass(folder, tmp_path):
    checked = run("guide", "check", folder)
    assert checked.exit_code == 0 and "[note]" not in checked.stdout
    command = [sys.executable, "-m", "mt54x_ref", "conformance", "--guide", folder, "-o", tmp_path / "out"]
    subprocess.run(command, check=True)


def test_each_file_names_a_schema_that_it_meets(folder):
    files = list(folder.rglob("*.toml"))
    assert len(files) == 6
    for path in files:
        text = path.read_text()
        schema = path.parent / text.partition("\n")[0].removeprefix("#:schema ")
        meets(tomllib.loads(text), json.loads(schema.read_text()))


def test_nothing_is_overwritten(folder, tmp_path):
    (folder / "source.toml").write_text("mine")
    for target, cause in (
        (folder, "not empty"),
        (folder / "source.toml", "is a file"),
        (folder / "source.toml/a", "cannot be written"),
    ):
        result = run("guide", "new", target)
        assert result.exit_code == 2 and cause in result.stderr
    assert (folder / "source.toml").read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "id"),
    [
        ('My Bank\'s "guide" {0}', "my-bank-s-guide-0"),
        ("-x", "x"),
        ("銀行", "my-guide"),
        ("smpg", "my-smpg"),
        ("a/B.toml", "b-toml"),
    ],
)
def test_an_odd_name_gives_an_id_and_commands_that_work(tmp_path, monkeypatch, name, id):
    monkeypatch.chdir(tmp_path)
    said = run("guide", "new", "--", name).stdout
    assert open_guide(name).id == id
    [command] = (shlex.split(line) for line in said.splitlines() if "mt54x template" in line)
    assert ":95P::PSET//DTCYUS33XXX" in run(*command[1:]).stdout


def test_a_fresh_repository_can_hold_it(tmp_path, monkeypatch):
    (tmp_path / "bank/.git").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "bank")
    assert run("guide", "new", ".").exit_code == 0
    assert open_guide(".").id == "bank"
