"""`mt54x site --guide DIR`: one publisher's site, with the standard and nobody else's guide."""

import json
import pickle
import re
import subprocess
import sys
import zipfile
from urllib.parse import urlencode

import pytest

import mt54x_ref
from mt54x_ref.authoring.new_guide import write_guide
from mt54x_ref.markets.own_guides import open_guide
from mt54x_ref.site.contents import all_pages
from mt54x_ref.site.navigation import with_generated_pages
from mt54x_ref.site.publisher import layout
from mt54x_ref.site.publisher_catalog import publisher_catalog
from tests.cli.running import run
from tests.site.links import dead_links

pytestmark = pytest.mark.slow

NAME = "Bank </title><u id=planted>\"' *a* [b](c.md) {{ d }} &amp; <!-- generated:guides -->"
XML_ROUTE = f"""
format = 1
id = "bank/xml"
guide = "bank"
extends = "smpg"
title = {json.dumps(NAME)}
market = "Switzerland"
section = "6"
types = [541]
syntaxes = ["sese"]
vars = {{ place = "INSECHZZXXX" }}

[[rule]]
id = "size"
title = {json.dumps(NAME)}
field = "QtyAndAcctDtls/SttlmQty/Qty/Unit"
at_least = 10

[[rule]]
id = "receiver"
title = "Receiver"
field = "header/receiver"
allow = ["EXMPUS33"]
"""
OTHERS = [each for each in mt54x_ref.profiles() if each.guide != "smpg"]
# The glossary and the mapping name a depository or a scheme's issuer, which is no guide.
OF_OTHERS = re.compile(
    "|".join(
        {
            *(rf"\b{each.guide}[/.\"]" for each in OTHERS),
            *(bic for each in OTHERS for bic in each.custodian_bics),
            *(rf"\b{each.custodian}\b(?! Banking in Luxembourg|(?:'|&#39;)s scheme)" for each in OTHERS),
        }
    )
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("publisher") / "bank"
    write_guide(folder)
    for name, text in (
        ("source", "Example Bank"),
        ("notes", "Deadlines"),
        ("examples/delivery/example", "Free delivery at DTC"),
    ):
        path = folder / f"{name}.toml"
        path.write_text(path.read_text().replace(f'"{text}"', json.dumps(NAME)))
    (folder / "profiles/xml.toml").write_text(XML_ROUTE)
    (folder / "pages.toml").write_text('format = 1\n[pages]\n"3.1" = 17\n')
    (folder / "choosing.toml").write_text('format = 1\n[[step]]\ntext = "Ask your desk."\n')
    (folder / "private.toml").write_text("")
    return folder


@pytest.fixture(scope="module")
def public(folder):
    subprocess.run(
        [sys.executable, "-m", "mt54x_ref", "site", "--guide", ".", "-o", "public"], cwd=folder, check=True
    )
    return folder / "public"


@pytest.fixture(scope="module")
def url(browser, public, serve, give_up):
    if not json.loads((public / "playground/runtime/manifest.json").read_text())["sizes"]:
        give_up("the playground's tests need npm, for Pyodide")
    return serve(public)


def read(public, address):
    return (public / address / "index.html").read_text()


def test_no_link_is_dead(public):
    assert dead_links(public, 2_000) == []


def test_no_other_guide_appears_in_any_file(public):
    texts = {}
    for path in public.rglob("*.*"):
        if path.suffix in (".html", ".json", ".txt", ".csv", ".xml"):
            texts[path] = path.read_text()
        elif path.suffix == ".xlsx" or path.name == "corpus.zip":
            with zipfile.ZipFile(path) as archive:
                texts |= {f"{path}!{name}": archive.read(name).decode() for name in archive.namelist()}
    assert len(texts) > 500 and OF_OTHERS.search(mt54x_ref.template("ubs-us/dtc", 541))
    assert {name: found[0] for name, text in texts.items() if (found := OF_OTHERS.search(text))} == {}
    assert not (public / "profiles/smpg").exists()


def test_each_rule_has_its_cases_and_the_report_ran_them(public, folder):
    profiles = open_guide(folder).profiles
    records = json.loads((public / "downloads/rules.json").read_text())
    checkable = {(each.id, rule.id) for each in profiles for rule in each.rules if rule.checkable}
    cases = {
        (each["profile"], each["rule"]): (each["passing_case"], each["failing_case"])
        for each in records["rules"]
    }
    results = json.loads((public / "conformance/results.json").read_text())
    assert [rule for rule in checkable if not {*cases[rule]} <= results["cases"].keys()] == []
    assert results["profiles"] == {each.id: each.digest for each in profiles}
    assert results["pack"]["digest"] == records["pack"]["digest"]
    assert results["pack"]["digest"] in read(public, "audit/bank/dtc")
    assert "Open in the playground" in read(public, "rules/network.E86")


def test_an_inherited_rule_shows_its_own_source(public, folder):
    inherited = next(rule for rule in open_guide(folder).profiles[1].rules if rule.guide == "smpg")
    assert inherited.source.publisher in read(public, f"rules/{inherited.id}")
    assert f"rule</a> of {inherited.source.publisher}" in read(public, "profiles/bank/xml")
    assert "transcribed the inherited rules" in read(public, "audit/bank/xml")
    assert "transcribed" not in read(public, "audit/bank/dtc")


def test_the_guides_other_files_are_shown(public):
    assert "page 17" in read(public, "audit/bank/dtc")
    assert "Ask your desk." in read(public, "markets/united-states")
    assert "with leading zeros" in read(public, "errata")


def test_a_client_can_download_the_guide_and_nothing_else_of_its_folder(public, folder, tmp_path):
    with zipfile.ZipFile(public / "downloads/bank.zip") as archive:
        assert not [name for name in archive.namelist() if "private" in name or "public" in name]
        archive.extractall(tmp_path)
    assert "--profile bank/profiles/dtc.toml" in read(public, "testing")
    digests = [[each.digest for each in open_guide(path).profiles] for path in (tmp_path / "bank", folder)]
    assert digests[0] == digests[1]


def test_the_publishers_text_stays_text(page, public, url):
    assert [path for path in public.rglob("*.html") if "<u id" in path.read_text()] == []
    for address in ("notes/bank/", "examples/bank/delivery/", "rules/bank/xml.size/", ""):
        page.goto(url + address)
        assert NAME in page.locator("h1").text_content(), address
        assert page.locator(".md-header__topic").first.text_content().strip() == NAME
    page.get_by_role("textbox", name="Search").press_sequentially("planted")
    page.locator(".md-search-result__link").first.wait_for(timeout=60_000)
    assert page.locator("#planted").count() == 0


def test_the_playground_knows_only_the_publishers_routes(page, public, url):
    page.goto(
        url
        + "playground/#"
        + urlencode({"message": mt54x_ref.template("ubs-us/dtc", 541), "profile": "auto"})
    )
    page.wait_for_selector(".summary", timeout=120_000)
    assert "which has no profile here" in page.text_content("#results")
    offered = page.eval_on_selector_all("#profile option", "all => all.map(each => each.value)")
    assert sorted(offered) == ["", "auto", "bank/dtc", "bank/xml"]
    page.click("#sample")
    page.wait_for_selector(".verdict .badge.rejected")
    assert "bank/dtc" in page.text_content("#results")
    page.goto(url + "playground/#load=messages/templates/bank/xml/sese.541.txt&profile=bank/xml")
    page.get_by_text("not every rule of this route could be checked").wait_for()
    with zipfile.ZipFile(public / "playground/runtime/packages.zip") as archive:
        assert len(pickle.loads(archive.read("mt54x_ref/_prepared/profiles.pickle"))) == 2
        assert not [name for name in archive.namelist() if "/guides/" in name and "source" in name]


def test_the_builder_starts_on_one_of_them(page, url):
    page.goto(url + "builder/")
    page.wait_for_selector("#results .listing", timeout=120_000)
    assert page.input_value("#profile").startswith("bank/")
    assert re.search("EXMPUS33|INSECHZZ", page.text_content("#results"))


def test_a_page_with_nothing_to_show_is_left_out(tmp_path):
    (tmp_path / "source.toml").write_text('format = 1\nid = "a"\npublisher = "P"\ntitle = "T"\nedition = "1"')
    (tmp_path / "profile.toml").write_text('format = 1\nid = "a"\nguide = "a"')
    catalog = publisher_catalog(open_guide(tmp_path))
    shown = json.dumps(with_generated_pages(layout()["nav"], catalog))
    shown += "".join(page.address + page.markdown() for page in all_pages(catalog))
    assert re.findall(r"examples/|errata/|compare/|side-by-side/|Beyond the message", shown) == []


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        (
            "notes.toml",
            '["bank/dtc"]',
            '["bank/dtx"]',
            "notes.toml:5: the guide has no profile to use named 'bank/dtx'",
        ),
        ("notes.toml", '"14:00"', "14", "each row must be a list of texts"),
        ("examples/delivery/example.toml", '"bank/dtc"', '"smpg"', "no profile to use named 'smpg'"),
        ("errata.toml", "erratum.agent-digits", "erratum.other", "there is no erratum 'bank/agent-digits'"),
    ],
)
def test_a_mistake_in_the_guide_is_named_and_nothing_is_written(tmp_path, file, old, new, cause):
    write_guide(tmp_path / "bank")
    path = tmp_path / "bank" / file
    path.write_text(path.read_text().replace(old, new))
    result = run("site", "--guide", tmp_path / "bank", "-o", tmp_path / "public")
    assert result.exit_code == 2 and cause in result.stderr
    assert not (tmp_path / "public").exists()
