"""Cases derived from a user's rules, and runs of them."""

import json
import shlex
import sys
import zipfile
from dataclasses import replace

import pytest

from mt54x_ref import load_profile, validate
from mt54x_ref.pack.derive import groups
from mt54x_ref.pack.guide_cases import profile_cases
from tests.checking.profiles import write_profile
from tests.checking.test_folders import RECIPE
from tests.markets.test_guide_folders import write_guide
from tests.pack.harness import mt54x, schema

REPO = (
    'field="REPO/98a::TERM" & require=true & severity="repair" & '
    'when=[{field="SETDET/22F::SETR", is=[":22F::SETR//REPU"]}]'
)
SIZE = 'field="FIAC/36B::SETT" & only=[":36B::SETT//FAMT/<*>"] & at_most=1000'
ADAPTER = """
import json, sys
hello, reply = map(json.loads, sys.argv[1:])
for line in sys.stdin:
    request = json.loads(line)
    start = {"protocol": 1, "name": "a", "version": "1", "levels": ["market"], "profiles": ["*"]} | hello
    print(json.dumps(start if request["op"] == "start" else {"id": request["id"]} | reply), flush=True)
"""


def adapter(reply, **hello):
    return shlex.join([sys.executable, "-c", ADAPTER, json.dumps(hello), json.dumps(reply)])


def test_each_case_shows_what_its_name_says(tmp_path):
    made = profile_cases([write_profile(tmp_path, REPO, SIZE, types=[541])])
    cases = {case.id.replace("/bank/x/", " ").replace("/derived-", " "): case for case in made.cases}
    wanted = {
        "bank/x.r1 541 ok": ("valid", ":22F::SETR//REPU", ":98A::TERM//"),
        "bank/x.r1 541 missing": ("repair", ":22F::SETR//REPU"),
        "bank/x.r1 541 exempt-52976b": ("valid", ":22F::SETR//TRAD"),
        "bank/x.r2 541 ok": ("valid", "SETT//FAMT/"),
        "bank/x.r2 541 upper-limit-ok": ("valid", "SETT//FAMT/1000,"),
        "bank/x.r2 541 above-limit": ("rejected", "SETT//FAMT/1001,"),
        "bank/x.r2 541 outside": ("valid", "SETT//UNIT/1001,"),
        **{
            f"profile.type-not-offered {type} other-type": ("rejected", f"I{type}")
            for type in (540, 542, 543)
        },
    }
    assert cases.keys() == wanted.keys() and not made.gaps
    for name, (verdict, *texts) in wanted.items():
        case = cases[name]
        assert case.expect["market"] == verdict and all(text in case.message for text in texts), name
        assert case.rests_on == "record" and case.title.startswith("Derived from the")
        assert validate(case.message).verdict == "valid"
        schema("case").validate(json.loads(json.dumps(case.to_json())))


def test_confirmations_and_the_header_in_xml(tmp_path):
    rule = 'field="header/sender" & allow=["EXMPUS33"] & when=[{field="{parties}/Pty2"}]'
    made = profile_cases([write_profile(tmp_path, rule, syntax="sese", types=[540, 541, 542, 543, 547])])
    passing, failing = (
        next(case for case in made.cases if case.id.endswith(f"sese.025-547/derived-{name}"))
        for name in ("ok", "not-allowed")
    )
    assert "<Fr><FIId><FinInstnId><BICFI>EXMPUS33" in passing.message and "<Pty2>" in passing.message
    assert validate(failing.message, profile=made.profiles[0]).verdict == "rejected"


def test_a_rule_without_a_case_says_why(tmp_path):
    rules = ('field="AMT/19A::BOOK" & forbid=true', 'field="SETPRTY[PSET]/97a::SAFE" & forbid=true')
    made = profile_cases([write_profile(tmp_path, *rules, types=[540, 541])])
    gaps = {(gap.rule, gap.type, gap.role): gap for gap in made.gaps}
    assert gaps.keys() == {
        ("bank/x.r1", "541", "fails"),
        *(("bank/x.r2", t, "fails") for t in ("540", "541")),
    }
    assert gaps["bank/x.r1", "541", "fails"].is_proved
    unfound = gaps["bank/x.r2", "540", "fails"]
    assert not unfound.is_proved and "network.E52" in unfound.reason


def test_a_built_in_rule_that_no_recipe_covers_gets_cases(tmp_path, monkeypatch):
    known = load_profile("ubs-us/drs")
    added = replace(load_profile(write_profile(tmp_path, SIZE)).rules[0], types=("542",))
    monkeypatch.setattr(groups, "profiles", lambda: (replace(known, rules=(*known.rules, added)),))
    monkeypatch.setattr(groups, "folders_of", list)
    cases = [json.loads(line) for line in groups.render(groups.LAST).splitlines()]
    assert {(case["rule"], case["role"]) for case in cases} == {(added.id, "passes"), (added.id, "fails")}


@pytest.mark.slow
def test_a_guide_runs_and_its_corpus_carries_it(tmp_path):
    folder = write_guide(tmp_path)
    (folder / "recipes").mkdir()
    (folder / "recipes/place.toml").write_text(RECIPE)
    done = mt54x("conformance", "--guide", "example", "--strict", "-o", "out", cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    results = json.loads((tmp_path / "out/results.json").read_text())
    schema("results").validate(results)
    assert results["scope"]["rules_of"] == "Example Bank, Guide, 2026"
    assert results["profiles"] == {"example/ch": load_profile(folder / "profiles/ch.toml").digest}
    assert {f"example/ch.place/example/ch/541/{name}" for name in ("dtc", "derived-ok")} <= results[
        "cases"
    ].keys()
    for text in (
        done.stdout,
        *((tmp_path / "out" / name).read_text() for name in ("report.html", "badge.svg")),
    ):
        assert "the rules of Example Bank, Guide, 2026, not the pack" in text

    zipfile.ZipFile(tmp_path / "out/corpus.zip").extractall(tmp_path)
    corpus = tmp_path / "mt54x-corpus"
    carried = json.loads((corpus / "manifest.json").read_text())["profiles"]["example/ch"]
    assert load_profile(corpus / carried["file"]).digest == carried["digest"]
    (rule,) = json.loads((corpus / carried["rules"]).read_text())["types"]["541"]
    assert (rule["field"], rule["allow"]) == ("SETPRTY/95a::PSET", [":95P::PSET//INSECHZZ"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rule", "command"),
    [
        (SIZE, adapter({"verdict": "valid"})),
        (SIZE, adapter({"verdict": "rejected"})),
        (SIZE, adapter({"unsupported": "no"})),
        (SIZE, adapter({"verdict": "valid"}, profiles=["ubs-us/*"])),
        (SIZE, adapter({"verdict": "valid"}, levels=["verdict"])),
        (f'{SIZE} & severity="warning"', adapter({"verdict": "valid"})),
        (f'{SIZE} & basis="inferred"', adapter({"verdict": "valid", "rules": []}, rule_ids=True)),
    ],
    ids=["accepts", "rejects", "skips", "other-profiles", "other-level", "only-warnings", "only-inferred"],
)
def test_an_adapter_that_knows_nothing_does_not_pass(tmp_path, rule, command):
    path = write_profile(tmp_path, rule)
    done = mt54x("conformance", "--profile", path, "--adapter", command, "-o", tmp_path / "out")
    assert done.returncode in (1, 2) and "Traceback" not in done.stderr
    assert json.loads((tmp_path / "out/results.json").read_text())["levels"]["market"] != "conforms"
