"""`mt54x site --profile FILE`: the user's rules get their pages, and the user's text stays text."""

import csv
import json
import subprocess
import sys

import pytest

from mt54x_ref.pack.cases import load_cases, pack_digest
from tests.cli.running import run

pytestmark = pytest.mark.slow

MARKUP = "=1+1 </title></textarea><u id=planted>\"' *a* [b](c) `d` {#e} &amp; <!--/bulk-->"
PROFILE = """
format = 1
id = "example-bank/dtc"
title = TEXT
description = LINES
custodian = TEXT
market = TEXT
channel = TEXT
section = TEXT
rulings = [LINES]
covers = [TEXT]
guide = { publisher = TEXT, title = TEXT, edition = TEXT, note = LINES }

[[rule]]
id = "agent"
title = TEXT
note = LINES
ruling = TEXT
errata = [TEXT]
field = "SETPRTY/95a::{agent}"
require = true
allow = [":95R::{agent}/DTCYID/<5!n>"]

[[rule]]
id = "unseen"
title = TEXT
field = "=<u id=planted>"
not_checkable = LINES
"""
PAGES = [
    *("", "profiles/", "profiles/example-bank/dtc/", "rules/example-bank/dtc.agent/", "market-rules/"),
    *("rules/example-bank/dtc.unseen/", "coverage/", "coverage/own/example-bank/dtc/", "fields/95a/"),
    *("audit/example-bank/dtc/", "compare/?a=example-bank/dtc"),
]


@pytest.fixture(scope="module")
def own_site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    lines = f"{MARKUP}\n\n```\n# heading\n```\n\n::: os\n"
    (folder / "mine.toml").write_text(
        PROFILE.replace("TEXT", json.dumps(MARKUP)).replace("LINES", json.dumps(lines))
    )
    command = ["site", "-o", "public", "--profile", "mine.toml", "--no-report"]
    subprocess.run([sys.executable, "-m", "mt54x_ref", *command], cwd=folder, check=True)
    return folder / "public"


def test_the_profile_gets_tables_and_templates(own_site):
    page = (own_site / "profiles/example-bank/dtc/index.html").read_text()
    assert "must be 5 digits under the data source scheme DTCYID" in page
    assert (
        ":95R::REAG/DTCYID/12345" in (own_site / "messages/templates/example-bank/dtc/mt.542.txt").read_text()
    )
    assert "profile=example-bank/dtc" in page


def test_its_rules_show_derived_cases_and_the_pack_stays_as_it_is(own_site):
    page = (own_site / "rules/example-bank/dtc.agent/index.html").read_text()
    assert "Derived from the rule" in page and "no pair of cases" not in page
    assert (
        "no case"
        not in (own_site / "coverage/own/example-bank/dtc/index.html").read_text().split("<article")[1]
    )
    assert json.loads((own_site / "downloads/rules.json").read_text())["pack"]["digest"] == pack_digest(
        load_cases()
    )


def test_its_text_is_never_markup_or_a_formula(own_site):
    for path in [*own_site.rglob("*.html"), own_site / "search/search_index.json"]:
        assert "<u id" not in path.read_text(), path
    with (own_site / "downloads/profiles/example-bank/dtc.csv").open(
        encoding="utf-8-sig", newline=""
    ) as file:
        rows = list(csv.DictReader(file))
    assert rows[0]["title"] == f"'{MARKUP}"
    assert not [cell for row in rows for cell in row.values() if cell.startswith("=")]


def test_a_browser_shows_its_text_as_typed(page, own_site, serve):
    url = serve(own_site)
    for address in PAGES:
        page.goto(url + address)
        assert MARKUP in page.locator("article").text_content(), address
        assert page.locator("#planted").count() == 0
    page.goto(url + "profiles/example-bank/dtc/")
    assert page.locator("h1").text_content().startswith(f"{MARKUP}, {MARKUP}")
    assert page.title().startswith(MARKUP)
    page.get_by_role("textbox", name="Search").press_sequentially("planted")
    page.locator(".md-search-result__link").first.wait_for(timeout=60_000)
    assert page.locator("#planted").count() == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('format = 1\nid = "mine"\nextends = "smpg"\ntitel = "x"', "mine.toml:4: unknown key 'titel'"),
        ('format = 1\nid = "ubs-us/drs"\nextends = "smpg"', "has a profile with the id ubs-us/drs already"),
    ],
)
def test_a_bad_profile_is_named_and_nothing_is_written(tmp_path, text, cause):
    (tmp_path / "mine.toml").write_text(text)
    result = run("site", "-o", f"{tmp_path}/public", "--profile", f"{tmp_path}/mine.toml")
    assert result.exit_code == 2
    assert cause in result.stderr
    assert not (tmp_path / "public").exists()
