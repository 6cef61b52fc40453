"""The whole site, as files."""

import json
import re
import zipfile

import mt54x_ref
from mt54x_ref.base.guide_folders import GUIDES
from mt54x_ref.base.resources import bundled
from tests.promises.site_addresses import addresses_of, pinned
from tests.site.links import dead_links, pages_of


def test_no_link_is_dead_or_leaves_the_sub_path(site):
    assert dead_links(site, 10_000) == []


def test_every_released_page_anchor_and_download_keeps_its_address(site):
    """A renamed heading belongs in mt54x_ref/site/data/moved_anchors.toml."""
    assert len(pinned()) > 10_000
    assert sorted(pinned() - addresses_of(site))[:40] == []


def test_no_page_loads_anything_from_another_host(site):
    loads = re.compile(r'\ssrc="(?:https?:)?//|<link (?!rel="canonical")[^>]*href="(?:https?:)?//')
    assert [page for page in pages_of(site) if loads.search((site / page).read_text())] == []


def test_no_page_repeats_an_anchor_or_shows_a_placeholder(site):
    for page in pages_of(site):
        text = (site / page).read_text()
        ids = re.findall(r'\sid="([^"_][^"]*)"', text)
        assert len(ids) == len(set(ids)), page
        assert not re.search(r"<!--/?bulk|generated:\w|<!--matrix|href=\"@", text), page
        if page.startswith(("profiles/", "audit/", "changes/", "rules/", "fields/", "markets/")):
            assert not re.search(r"\{(agent|client|custodian|parties|settled)\}", text), page


def test_the_report_is_of_the_rules_that_the_pages_show(site):
    report = (site / "conformance/report.html").read_text()
    assert all(profile.digest in report for profile in mt54x_ref.profiles())
    results = json.loads((site / "conformance/results.json").read_text())
    passed = results["counts"]["verdict"]["required"]["passed"]
    assert f"{passed:,}/{passed:,}" in (site / "conformance/matrix/index.html").read_text()
    with zipfile.ZipFile(site / "conformance/corpus.zip") as corpus:
        assert json.loads(corpus.read("mt54x-corpus/manifest.json"))["digest"] == results["pack"]["digest"]


def test_a_download_has_the_messages_own_bytes(site):
    stored = (GUIDES / "smpg/examples/mt543/as-printed.fin").read_bytes()
    assert (site / "messages/examples/smpg/mt543/as-printed.txt").read_bytes() == stored


def test_the_api_page_has_every_public_name(site):
    page = (site / "api/index.html").read_text()
    names = [*mt54x_ref.__all__, *(f"model.{name}" for name in mt54x_ref.model.__all__)]
    assert [name for name in names if f'id="mt54x_ref.{name}"' not in page] == []


def test_the_api_pages_example_runs(capsys):
    exec(re.search("```python\n(.*?)```", bundled("docs/api.md").read_text(), re.DOTALL)[1], {})
    verdict, finding, bic = capsys.readouterr().out.splitlines()
    assert (verdict, finding.split()[1], bic) == ("invalid", "format.bic", "DTCYUS33XXX")
