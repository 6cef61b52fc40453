"""Exact look-up: its hits in Python and in the browser, and the search box of the built site."""

import json
import re
import shutil
from functools import cache

import pytest
from axe_playwright_python.sync_playwright import Axe

from mt54x_ref.base.resources import bundled
from mt54x_ref.sese.schema import BODIES, DEFINITIONS, body_kind
from mt54x_ref.site.look_up.element_entries import walk
from mt54x_ref.site.look_up.index import Index
from mt54x_ref.site.terms import terms
from mt54x_ref.standard.statuses import entries_of
from tests.site.look_up_queries import FIRST_HITS

NO_HIT = [
    "",
    "   ",
    "how do I host the site",
    "constructor",
    "__proto__",
    "<",
    "$1",
    "NMAT//DMOM",
    "x" * 5000,
]
FULL_TEXT = ".md-search-result__link"


@pytest.fixture(scope="module")
def index(catalog):
    return Index(catalog)


def addresses(index, query):
    return [hit.address for hit in index.find(query)]


def test_the_right_hit_comes_first(index):
    assert len(FIRST_HITS) >= 100
    assert {query: next(iter(addresses(index, query)), None) for query in FIRST_HITS} == FIRST_HITS


def test_every_rule_error_code_status_and_term_is_found(index, catalog):
    for id in (*catalog.standard_rules, *catalog.market_rules):
        assert f"rules/{id}/" in addresses(index, id)[:2], id
    rules = catalog.standard_rules.values()
    for code in {"T13", "T26", "K22", *(code for rule in rules for code in rule.codes)}:
        giving = {f"rules/{rule.id}/" for rule in rules if code in rule.codes}
        assert {*addresses(index, code)} == giving, code
    for tag in ("24B", "25D"):
        for each in entries_of(tag):
            assert addresses(index, f":{tag}::{each.name}")[0] == f"statuses/#{each.anchor}"
    for term in terms():
        assert addresses(index, term.name)[0] == f"glossary/#{term.anchor}"


def test_a_line_is_taken_apart(index):
    assert addresses(index, ":95R::DEAG/DTCYID/00908") == [
        "fields/95a/#DEAG",
        "glossary/#scheme-DTCYID",
        "fields/95a/#95R",
    ]
    assert "markets/united-states/#dtcyus33xxx" in addresses(index, ":95P::PSET//DTCYUS33")


def test_a_word_lists_all_its_meanings(index):
    wanted = {f"fields/{number}a/#SETT" for number in (19, 25, 36, 98, 99)}
    assert wanted <= {*addresses(index, "SETT")}


def test_every_code_word_of_iso_20022_is_found_as_a_code(index):
    kinds = (
        kind
        for type in BODIES
        for version in DEFINITIONS[type].versions
        for _, kind in walk(body_kind(type, version), "")
    )
    codes = {code for kind in kinds for code in kind.codes}
    is_code = re.compile("Code word|Status|Reason").match
    assert len(codes) > 300
    assert [code for code in codes if not any(is_code(hit.kind) for hit in index.find(code))] == []


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("<CdtDbtInd>DBIT</CdtDbtInd>", "The account owner pays"),
        ("<PrtlSttlmInd>PARC</PrtlSttlmInd>", "amount of cash"),
        ("<Rptg><Cd>STEX</Cd></Rptg>", "In MT it is 22F::RPOR//EXCH."),
        ("YEAR", "In MT it is 22F::PFRE//ANNU."),
        ("PBOX", "does not know its meaning"),
        ("IREL", "immediate release"),
        ("CITIHKHX", "Named in"),
    ],
)
def test_a_word_outside_the_mt_standard_is_explained_or_said_to_be_unknown(index, query, said):
    assert said in index.find(query)[0].text


def test_the_owner_of_a_bic_is_marked_model_labelled(index):
    hit = index.find("DTCYUS33")[0]
    assert "Depository Trust" in hit.title
    assert "model-labelled" in hit.kind


@pytest.mark.parametrize("query", NO_HIT, ids=lambda query: query[:20])
def test_nothing_is_made_up(index, query):
    assert index.find(query) == []


def test_the_browser_finds_what_python_finds(index, page, serve, tmp_path):
    shutil.copy(bundled("docs/assets/look-up.js"), tmp_path)
    (tmp_path / "index.json").write_text(index.as_json())
    (tmp_path / "index.html").write_text('<link rel="icon" href="data:,">')
    page.goto(serve(tmp_path))
    queries = [*FIRST_HITS, *NO_HIT, *index.keys]
    found = page.evaluate(
        """async (queries) => {
            const { find } = await import("./look-up.js");
            const index = await (await fetch("index.json")).json();
            return JSON.stringify(queries.map((query) => find(index, query).map((hit) => hit.address)));
        }""",
        queries,
    )
    assert json.loads(found) == [addresses(index, query) for query in queries]


def test_every_hit_links_to_an_anchor_that_exists(site):
    @cache
    def anchors(address):
        return {"", *re.findall(r'\sid="([^"]+)"', (site / address / "index.html").read_text())}

    entries = json.loads((site / "search/look-up.json").read_text())["entries"]
    targets = [address.partition("#") for *_, address in entries]
    assert len(targets) > 2000
    assert [(page, anchor) for page, _, anchor in targets if anchor not in anchors(page)] == []


def search(page, query):
    if not page.locator(".md-search__input:focus").count():
        page.keyboard.press("/")
    page.get_by_role("textbox", name="Search").fill(query)
    return page.locator(".look-up__hit")


def test_the_index_is_loaded_only_by_a_search(page, site_url):
    asked = []
    page.on("request", lambda request: re.search(r"look-up\.js", request.url) and asked.append(request.url))
    page.goto(site_url + "fields/95a/", wait_until="networkidle")
    assert asked == []
    assert "whose account at the place of settlement" in search(page, "DEAG").first.inner_text()
    assert asked == [site_url + "assets/look-up.js", site_url + "search/look-up.json"]


def test_the_keyboard_reaches_each_hit_and_enter_takes_the_first(page, site_url):
    page.goto(site_url)
    search(page, "SETT").first.wait_for()
    page.locator(FULL_TEXT).first.wait_for(timeout=60_000)
    for key in (*["ArrowDown"] * 5, "Enter", "ArrowDown"):
        page.keyboard.press(key)
    assert page.locator(".look-up details .look-up__hit:focus").count() == 1
    search(page, ":22F::STCO//NPAR")
    page.keyboard.press("Enter")
    page.wait_for_url(site_url + "fields/22a/#STCO-NPAR")
    assert "The whole quantity settles at once" in page.locator("tr:has(:target)").inner_text()


def test_typed_text_stays_text(page, site_url):
    page.goto(site_url)
    hits = search(page, '<SttlmDt><img src="x" onerror="document.title=1">')
    assert "Settlement date" in hits.first.inner_text()
    assert page.locator(".md-search img").count() == 0


@pytest.mark.parametrize(("width", "scheme"), [(1440, "light"), (360, "dark")])
def test_the_open_search_and_the_glossary_pass_axe(page, site_url, width, scheme):
    def violations(selector):
        page.evaluate("document.getAnimations().forEach((animation) => animation.finish())")
        found = Axe().run(page, context=selector).response["violations"]
        return [(each["id"], each["nodes"][0]["html"]) for each in found]

    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size({"width": width, "height": 800})
    page.goto(site_url + "glossary/")
    assert violations(".md-content") == []
    page.locator(".md-header__button[for=__search]" if width < 900 else ".md-search__input").click()
    search(page, "SETT").first.wait_for()
    page.locator(FULL_TEXT).first.wait_for(timeout=60_000)
    assert violations(".md-search") == []
