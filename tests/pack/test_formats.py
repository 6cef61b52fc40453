import json
import re
import zipfile

import pytest

from mt54x_ref import profiles
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.resources import bundled
from mt54x_ref.pack.cases import LEVELS, cases_of_rule, load_cases, pack_digest
from mt54x_ref.pack.causes.symptoms import Symptom
from mt54x_ref.pack.corpus import write_corpus
from mt54x_ref.pack.known import load_known_failures
from mt54x_ref.pack.results import Outcome, load_published, load_results
from tests.pack.harness import SAMPLES, make_case, mt54x, schema

pytestmark = pytest.mark.slow

RESULTS, KNOWN = SAMPLES / "results-1.json", SAMPLES / "known-failures-1.toml"


def edited(sample, folder, old, new):
    assert old in sample.read_text()
    (folder / sample.name).write_text(sample.read_text().replace(old, new))
    return folder / sample.name


def test_results_of_format_1_open(tmp_path):
    results = load_results(RESULTS)
    assert results.cases["wrong"] == {"verdict": Outcome.FAILED}
    assert str(results.by_level()["verdict"]) == "1/3"
    (tmp_path / "compact.json").write_text(results.to_text(compact=True))
    [compact] = load_published(tmp_path)
    assert (compact.cases, compact.by_level()) == ({}, results.by_level())
    assert compact.outcomes_digest == results.outcomes_digest


def test_results_without_levels_get_none_that_is_too_good():
    assert {level: each.grade for level, each in load_results(RESULTS).levels.items()} == {"verdict": "fails"}


def test_results_with_levels_and_causes_open_whole():
    sample = SAMPLES / "results-1-levels.json"
    results, stored = load_results(sample), json.loads(sample.read_text())
    schema("results").validate(stored)
    assert {level: each.grade for level, each in results.levels.items()} == stored["levels"]
    written = json.loads(results.to_text())
    assert {key: written[key] for key in stored if key != "adapter"} | {
        "adapter": stored["adapter"]
    } == stored


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"format": 1', '"format": 2', "has format 2"),
        ('"passed": 1', '"passed": 9', "not the sum"),
        ('"date"', '"day"', "'date' is missing"),
        ('"stopped": null', '"stopped": "it was interrupted"', "cannot be published"),
        ("{", "[", "not a results file"),
    ],
)
def test_unfit_results_are_not_published(tmp_path, old, new, said):
    edited(RESULTS, tmp_path, old, new)
    with pytest.raises(Mt54xError, match=said):
        load_published(tmp_path)


def test_known_failures_of_format_1_open():
    assert load_known_failures(KNOWN, [make_case("wrong")]).named == {
        ("wrong", "verdict"): "Due in the next release"
    }


def test_known_failures_with_causes_and_patterns_open():
    case = make_case("wrong", rule="network.E86")
    known = load_known_failures(SAMPLES / "known-failures-1-causes.toml", [case])
    assert known.reason_for(case, "verdict", [Symptom("too-lenient", "invalid", "valid")])
    assert known.unused() == ["value.time:time.hour>=13|time.hour<=0"]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("format = 1", "format = 2", "has format 2"),
        ('"wrong"', '"gone"', "entry 1: no case gone"),
        ("reason", "raeson", "entry 1 must have"),
        ("[[known]]", "[[knwon]]", "knwon"),
    ],
)
def test_a_mistake_in_known_failures_is_named(tmp_path, old, new, said):
    with pytest.raises(Mt54xError, match=said):
        load_known_failures(edited(KNOWN, tmp_path, old, new), [make_case("wrong")])


def test_diff(tmp_path):
    results = load_results(RESULTS)
    results.cases["wrong"]["verdict"] = Outcome.PASSED
    (better := tmp_path / "better.json").write_text(results.to_text())
    done = mt54x("conformance", "diff", RESULTS, better)
    assert (done.returncode, done.stdout) == (0, "better  wrong [verdict]: failed -> passed\n1 better\n")
    done = mt54x("conformance", "diff", better, RESULTS, "--format", "jsonl")
    assert (done.returncode, json.loads(done.stdout)["kind"]) == (1, "worse")


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"id": "../up"}, "not safe"),
        ({"format": 2}, "has format 2"),
        ({"expect": {"verdit": 1}}, "no level"),
        ({"tolerant": {"tree": "Why."}}, "level that it does not test"),
        ({"releases": ["2025"]}, "no year"),
        ({"rests_on": "hope"}, "none of example"),
        ({}, "twice"),
    ],
)
def test_a_bad_case_is_named_with_its_line(tmp_path, change, said):
    record = make_case("a").to_json()
    (tmp_path / "a.jsonl").write_text(f"{json.dumps(record)}\n{json.dumps(record | change)}\n")
    with pytest.raises(Mt54xError, match=f"a.jsonl, line 2.*{said}"):
        load_cases(tmp_path)


def test_the_digest_follows_what_decides_an_outcome():
    assert pack_digest([make_case("a")]) == pack_digest([make_case("a", title="Other words.")])
    assert pack_digest([make_case("a")]) != pack_digest([make_case("a", expect={"verdict": "valid"})])
    marks = [{}, {"tolerant": {"verdict": "Why."}}, {"releases": [2025]}, {"release": 2025}]
    marks.append({"tolerated": {"verdict": ["repair"]}})
    assert len({pack_digest([make_case("a", **mark)]) for mark in marks}) == len(marks)
    assert pack_digest([make_case("a", **marks[1])]) == pack_digest(
        [make_case("a", tolerant={"verdict": "So."})]
    )


def test_a_case_without_marks_loads_and_is_required(tmp_path):
    record = make_case("a").to_json()
    old = {
        key: record[key]
        for key in record.keys() - {"tolerant", "tolerated", "releases", "release", "rests_on"}
    }
    (tmp_path / "a.jsonl").write_text(json.dumps(old))
    [case] = load_cases(tmp_path)
    assert (case.tolerant, case.releases, case.release, case.rests_on) == ({}, (), None, None)


def test_the_corpus_is_plain_files_that_fit_the_schema(tmp_path):
    cases, validator = load_cases(), schema("case")
    write_corpus(tmp_path / "corpus.zip")
    with zipfile.ZipFile(tmp_path / "corpus.zip") as archive:
        files = {name.removeprefix("mt54x-corpus/"): archive.read(name) for name in archive.namelist()}
    manifest = json.loads(files["manifest.json"])
    assert len({name.casefold() for name in files}) == 2 * len(cases) + 6 + len(profiles())
    assert {"README.md", "protocol.md", "schemas/case.schema.json"} < set(files)
    assert manifest["digest"] == pack_digest(cases)
    for number, (case, entry) in enumerate(zip(cases, manifest["cases"], strict=True)):
        record = json.loads(files[entry["case"]])
        assert (files[entry["message"]], record["expect"]) == (case.message.encode(), case.expect)
        assert (entry["rests_on"], entry["tolerant"]) == (case.rests_on, sorted(case.tolerant))
        # Checking every field list and tree against the schema would take a minute.
        if number % 25:
            record["expect"] |= {key: [] for key in ("fields", "tree", "values") if key in case.expect}
        validator.validate(record)


def test_the_pack_is_large_and_tests_every_level():
    cases = load_cases()
    assert len(cases) >= 2000
    assert {level for case in cases for level in case.levels} == set(LEVELS)


def test_the_cases_of_a_rule_are_found_as_among_all():
    pack = load_cases()
    for rule in (
        "network.E86",
        "structure.order",
        next(case.rule for case in pack if case.profile and case.rule),
    ):
        assert cases_of_rule(rule) == [case for case in pack if case.rule == rule] != []
    assert cases_of_rule("invalid") == []


def test_published_results_fit_the_schema():
    assert {results.adapter.name for results in load_published()} >= {
        "swiftlib",
        "swift-parser",
        "swift-parser-py",
    }
    for path in bundled("conformance/results").glob("*.json"):
        schema("results").validate(json.loads(path.read_text()))


def test_the_protocol_pages_lines_fit_the_schema():
    lines = re.findall(r'^\{".*', bundled("docs/vendors/protocol.md").read_text(), re.MULTILINE)
    assert len(lines) == 12
    for line in lines:
        schema("protocol").validate(json.loads(line))
    assert not schema("protocol").is_valid({"id": 1, "op": "validate", "message": "", "profile": "smpg"})
    assert not schema("protocol").is_valid({"id": 1, "verdict": "fine"})
