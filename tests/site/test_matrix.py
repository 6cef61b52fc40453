"""The matrix and the reports say what the stored results say."""

import re
from dataclasses import replace
from types import SimpleNamespace

import pytest

from mt54x_ref.pack.freshness import asked_digest
from mt54x_ref.pack.outcomes import Counts, Outcome, Tally
from mt54x_ref.pack.results import load_published
from mt54x_ref.site.pages.matrix import feature_tables, matrix_pages, matrix_table
from mt54x_ref.site.pages.run_reports import run_report_page
from tests.pack.harness import make_case

CATALOG = SimpleNamespace(pack=[make_case("a", expect={"fields": []})])


@pytest.fixture
def run():
    stored = next(each for each in load_published() if each.adapter.name == "swiftlib")
    return replace(stored, asked_digest=asked_digest(stored.adapter, CATALOG.pack))


def shown(run):
    return matrix_table(CATALOG, None, [run]), run_report_page(CATALOG, run).markdown()


def test_a_vendors_text_stays_text(run):
    adapter = replace(run.adapter, name="<i>mine</i>", version="<i>1", url="javascript:void(0)")
    example = replace(run.causes[0].example, text="<i>", expected="<i>", actual="<i>", reason="<i>")
    causes = [replace(run.causes[0], sentence="<i>", example=example)]
    for text in shown(replace(run, adapter=adapter, causes=causes)):
        assert "&lt;i&gt;mine" in text
        assert "<i>" not in text and "javascript" not in text


def test_only_a_result_whose_own_checks_changed_is_from_an_earlier_pack(run):
    assert not any("earlier pack" in text for text in shown(run))
    assert all("earlier pack" in text for text in shown(replace(run, asked_digest="0")))


def test_a_level_counts_its_required_checks_and_the_report_has_each_cause(run):
    matrix, report = shown(run)
    required = run.counts["fields"].required
    assert f"{required.passed:,}/{required.total():,}" in matrix
    assert run.causes and all(cause.example.case in report.replace("<wbr>", "") for cause in run.causes)


def test_each_name_leads_to_a_report():
    *reports, _ = matrix_pages(CATALOG)
    links = re.findall(r'href="\.\./\.\./([^"]+)"', matrix_table(CATALOG, None, load_published()))
    assert set(links) == {page.address for page in reports} and len(reports) == len(load_published())


@pytest.mark.parametrize(
    ("required", "tolerant", "words"),
    [
        ({Outcome.PASSED: 3}, {Outcome.FAILED: 1}, "conforms"),
        ({Outcome.PASSED: 3, Outcome.UNSUPPORTED: 1}, {}, "partial values 3/4"),
        ({Outcome.PASSED: 3, Outcome.UNSUPPORTED: 1, Outcome.CRASHED: 1}, {}, "fails values 3/5"),
        ({}, {Outcome.PASSED: 1, Outcome.FAILED: 1}, "tolerance 1/2"),
    ],
)
def test_a_feature_is_graded_by_its_required_checks(run, required, tolerant, words):
    features = {"field/36a": {"values": Counts(Tally(required), Tally(tolerant))}}
    [table] = feature_tables([replace(run, features=features)])
    assert " ".join(re.sub("<[^>]*>", " ", table).split()).endswith(f"36a {words}")
