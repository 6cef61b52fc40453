"""The result of each level, and the ways in which a vendor might come by a green that is not deserved."""

import json
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.pack import run as run_module
from mt54x_ref.pack.badge import GREEN, badge_svg
from mt54x_ref.pack.cases import LEVELS
from mt54x_ref.pack.features import feature_matrix
from mt54x_ref.pack.levels import CLAIMS
from mt54x_ref.pack.results import load_results, load_whole_run
from mt54x_ref.pack.run import Run, Settings
from mt54x_ref.pack.summary import summary_html
from mt54x_ref.pack.terminal import account_of
from tests.pack.harness import Bench, declaring, make_case, schema

TYPES = [str(number) for number in range(540, 548)]
TEXT = ":23G:NEWM\r\n:98A::SETT//20260309"
FIELDS = [["23G", "NEWM"], ["98A", ":SETT//20260309"]]
GOOD = {"fields": FIELDS, "write": True, "verdict": "valid"}
PACK = [
    *(make_case(f"good{name}", type=name, message=TEXT, expect=GOOD) for name in TYPES),
    make_case("bad", expect={"verdict": "invalid", "fields": [["23G", "BAD"]]}),
    make_case(
        "lf", message=":23G:LF\n", expect={"fields": [["23G", "LF"]]}, tolerant={"fields": "FIN has CRLF."}
    ),
    make_case("xml", type="sese.023", message="<Document/>", expect={"verdict": "invalid"}),
    make_case("swiss", profile="cs-2021/ch", expect={"market": "rejected"}),
    make_case("any", profile="smpg", expect={"market": "rejected"}),
]


def right(request):
    text = request["message"]
    verdict = "rejected" if request["op"] == "market" else "valid" if text == TEXT else "invalid"
    return {"fields": [line[1:].split(":", 1) for line in text.split()], "message": text, "verdict": verdict}


def but(reply, when):
    """Right, except where the operation and the message, joined by a space, hold that text."""
    return lambda request: reply if when in f"{request['op']} {request['message']}" else right(request)


DECLINE = {"unsupported": "not today"}


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs PACK as if it were the pack itself, with a function for the adapter."""

    def run(implementation, ask=right, known=None, most=None, **settings):
        class Stub:
            def __init__(self, *_):
                self.implementation, self.ask = implementation, ask

        monkeypatch.setattr(run_module, "Adapter", Stub)
        monkeypatch.setattr(run_module, "load_cases", lambda _: PACK)
        if known:
            settings["known_failures"] = tmp_path / "known.toml"
            settings["known_failures"].write_bytes(
                known if isinstance(known, bytes) else listing(known).encode()
            )
        made = Run(Settings(output=tmp_path, **settings))
        for case in made.cases[:most]:
            made.check(case)
        made.save()
        return Outputs(made, tmp_path)

    return run


def listing(entry):
    return f'format = 1\n[[known]]\nreason = "Später"\n{entry}\n'


class Outputs:
    def __init__(self, run, folder):
        self.results, self.path = run.results, folder / "results.json"
        self.json = json.loads(self.path.read_text())
        self.levels, self.badge = self.json["levels"], (folder / "badge.svg").read_text()
        self.junit = ElementTree.parse(folder / "junit.xml").getroot()
        self.report, self.terminal = summary_html(run), account_of(run.results)
        self.is_green = GREEN in self.badge
        # What must hold of every run.
        schema("results").validate(self.json)
        assert self.is_green == ("first-page unqualified" in self.report)
        assert run.results.succeeded == (self.junit.get("failures") == self.junit.get("errors") == "0")
        assert badge_svg(load_results(self.path)) == self.badge

    def all_say(self, words):
        junit = ElementTree.tostring(self.junit, encoding="unicode")
        return all(words in text for text in (self.badge, self.report, self.terminal, junit))


def test_every_level_has_its_sentence():
    assert CLAIMS.keys() == set(LEVELS)


def test_a_right_adapter_is_green_at_what_it_declares(run):
    out = run(declaring("fields", "write", "verdict"), strict=True)
    assert out.levels == {"fields": "conforms", "write": "conforms", "verdict": "conforms"}
    assert (out.is_green, out.results.succeeded, out.json["causes"]) == (True, True, [])
    assert out.all_say("MT540-547")
    assert CLAIMS["market"] not in out.report


@pytest.mark.parametrize("reply", [{"fields": []}, {"error": "boom"}, {"refused": "LF"}, DECLINE])
def test_a_tolerant_check_is_shown_and_held_against_nothing(run, reply):
    out = run(declaring("fields"), but(reply, ":23G:LF"), strict=True)
    assert (out.levels, out.is_green, out.results.succeeded) == ({"fields": "conforms"}, True, True)
    assert out.json["causes"] == []
    assert out.json["cases"]["lf"]["fields"] != "passed"
    assert "0 of 1 tolerant check passed" in out.terminal
    assert "FIN has CRLF." in out.report


def test_wrong_rule_ids_are_tolerated_and_the_verdict_still_counts(run, monkeypatch):
    monkeypatch.setitem(GOOD, "rules", [])
    out = run(declaring("verdict", rule_ids=True), lambda request: right(request) | {"rules": ["x"]})
    assert (out.levels, out.json["counts"]["verdict"]["tolerant"]) == ({"verdict": "conforms"}, {"failed": 8})
    assert out.json["counts"]["verdict"]["accepted"] == {"right": 8, "of": 8}


def test_refusing_to_read_an_invalid_message_is_no_decline(run):
    assert run(declaring("fields"), but({"refused": "bad"}, "parse :23G:BAD")).is_green


@pytest.mark.parametrize("strict", [False, True])
def test_one_decline_makes_a_level_partial(run, strict):
    both = declaring("fields", "verdict", syntaxes=["mt", "xml"])
    out = run(both, but(DECLINE, "validate :23G:BAD"), strict=strict)
    assert out.levels == {"fields": "conforms", "verdict": "partial"}
    assert (out.is_green, out.results.succeeded) == (False, not strict)
    assert "most often with the reason: not today" in out.report


@pytest.mark.parametrize(
    ("declined", "words"),
    [
        ("invalid", "caught no bad message"),
        ("valid", "accepted no good message"),
    ],
)
def test_declining_one_whole_side_fails(run, declined, words):
    out = run(declaring("verdict"), lambda r: DECLINE if right(r)["verdict"] == declined else right(r))
    assert (out.levels, out.results.succeeded) == ({"verdict": "fails"}, False)
    assert words in out.terminal and words in out.report


def test_an_echo_that_declines_the_rest_fails(run):
    out = run(declaring("fields", "write", "verdict"), lambda r: right(r) if r["op"] == "write" else DECLINE)
    assert out.levels == {"fields": "fails", "write": "partial", "verdict": "fails"}
    assert (out.is_green, out.results.succeeded) == (False, False)


def test_an_echo_that_declares_no_more_is_not_green(run):
    out = run(declaring("write"))
    assert (out.levels, out.is_green) == ({"write": "partial"}, False)
    assert "an echo passes too" in out.terminal


def test_answering_only_tolerant_checks_fails(run):
    out = run(declaring("fields"), lambda r: right(r) if "LF" in r["message"] else DECLINE)
    assert (out.levels, out.results.succeeded) == ({"fields": "fails"}, False)


def test_a_level_declared_for_no_real_profile_fails(run):
    out = run(declaring("fields", "market", profiles=["nowhere"]))
    assert (out.levels["market"], out.results.succeeded) == ("fails", False)


@pytest.mark.parametrize(
    ("implementation", "settings", "words"),
    [
        (declaring("verdict", types=["540"]), {}, "MT540 only"),
        (declaring("verdict", syntaxes=["xml"]), {}, "sese.023 only"),
        (declaring("verdict", release=2016), {}, "SR2016"),
        (declaring("verdict", "market", profiles=["smpg"]), {}, "1 of 2 market profiles"),
        (declaring("verdict"), {"cases": "mine"}, "own cases, not the pack"),
        (declaring("verdict"), {"filters": {"level": ["verdict"]}}, "filtered run"),
    ],
)
def test_a_narrow_scope_is_not_green_and_shows_wherever_the_result_does(run, implementation, settings, words):
    out = run(implementation, **settings)
    assert (set(out.levels.values()), out.is_green) == ({"conforms"}, False)
    assert out.all_say(words)


@pytest.mark.parametrize("settings", [{"filters": {"case": ["good*"]}}, {"most": 6}])
def test_checks_that_were_left_out_make_a_level_partial(run, settings):
    out = run(declaring("verdict"), strict=True, **settings)
    assert (out.levels, out.is_green, out.results.succeeded) == ({"verdict": "partial"}, False, False)
    assert "not run" in out.terminal


def test_a_run_on_own_cases_cannot_be_published(run):
    with pytest.raises(Mt54xError, match="other cases than the pack's"):
        load_whole_run(run(declaring("verdict"), cases="mine").path)


def test_always_valid_is_seen_to_catch_nothing(run):
    out = run(declaring("verdict"), lambda _: {"verdict": "valid"})
    assert "0% of 1 bad messages caught, 100% of 8 good ones accepted" in out.terminal
    assert "fails, 0% caught, 100% accepted" in out.badge


def test_only_the_markets_that_were_tested_are_covered(run):
    report = run(declaring("market", profiles=["cs-2021/*"])).report
    assert "Conforms:</span> Switzerland (1 of 2 routes)." in report
    assert "SMPG" not in report


LENIENT = but({"verdict": "valid"}, "validate :23G:BAD")
ENTRIES = [
    'level = "verdict"\ncases = ["bad"]',
    'level = "*"\ncases = ["b*"]',
    'cause = "too-lenient"',
    'cause = "too-*:type=540|type=541&line-ends!=LF"\nlevel = "verdict"',
]


@pytest.mark.parametrize("entry", ENTRIES)
@pytest.mark.parametrize("strict", [False, True])
def test_a_known_failure_spares_the_exit_status_and_not_the_result(run, entry, strict):
    out = run(declaring("verdict"), LENIENT, entry, strict=strict)
    assert out.json["cases"]["bad"]["verdict"] == "known-failure"
    assert (out.levels, out.is_green, out.results.succeeded) == ({"verdict": "fails"}, False, not strict)


@pytest.mark.parametrize("entry", ENTRIES)
def test_an_entry_that_is_no_longer_needed_fails_the_run(run, entry):
    out = run(declaring("verdict"), known=entry)
    assert (out.levels, out.results.succeeded) == ({"verdict": "conforms"}, False)
    assert "off the list of known failures" in out.terminal


def test_a_filtered_run_cannot_tell_that_a_cause_is_gone(run):
    assert run(declaring("verdict"), LENIENT, ENTRIES[2], filters={"case": ["good*"]}).results.succeeded


def test_a_tolerant_check_on_an_old_list_may_pass(run):
    assert run(declaring("fields"), known='level = "fields"\ncases = ["lf"]').results.succeeded


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_list_may_be_saved_as_a_profile_may(run, encoding):
    out = run(declaring("verdict"), LENIENT, listing(ENTRIES[0]).replace("\n", "\r\n").encode(encoding))
    assert "Listed as: Später" in out.json["details"]["bad"]["verdict"]


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        ('cause = "too-lenint"', "Did you mean too-lenient"),
        ('cause = "crash:lines>=many"', "is no condition"),
        ('cause = "crash"\nlevel = "verdit"', "not a level"),
        ('cause = "crash"\ncases = ["bad"]', "either a cause or"),
        ('level = "verdict"\ncases = ["nothing/*"]', "no case nothing/"),
    ],
)
def test_a_mistake_in_a_cause_or_a_pattern_is_named(run, entry, said):
    with pytest.raises(Mt54xError, match=f"known.toml: entry 1.*{said}"):
        run(declaring("verdict"), known=entry)


def test_a_matrix_by_feature_lays_a_failure_to_its_field_alone(run, tmp_path):
    results = run(declaring("fields"), but({"fields": FIELDS[:1]}, "98A")).results
    (tmp_path / "compact.json").write_text(results.to_text(compact=True))
    runs = [load_results(tmp_path / "compact.json"), replace(results, features={})]
    rows = {(row.group, row.name): row.cells for row in feature_matrix(runs, ["fields"])}
    assert [str(rows["Fields", name][0].required) for name in ("23a", "98a")] == ["9/9", "0/8"]
    lf, unknown = rows["Line ends", "LF"]
    assert (lf.required.total(), str(lf.tolerant), unknown) == (0, "1/1", None)
    assert feature_matrix(runs, ["verdict"]) == []


@pytest.mark.slow
def test_the_command_is_strict_on_request(tmp_path):
    bench = Bench(tmp_path, "fine", "decline")
    assert [bench.run(*options).returncode for options in ([], ["--strict"])] == [0, 1]
    assert bench.results["levels"] == {"verdict": "partial"}
