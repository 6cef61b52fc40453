"""axe-core on one small page of each kind: light, dark and at phone width. A grave finding fails."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.site.test_browser import EMPTY_INDEX, PHONE
from tests.site.test_playground import settled

PAGES = [
    *("", "introduction/", "vendors/tutorial/", "markets/mexico/", "profiles/ubs-us/drs/"),
    *("audit/ubs-us/drs/", "types/", "fields/35a/", "rules/network.E86/", "examples/cs-2021/ca-mt545/"),
    *("coverage/", "conformance/matrix/", "compare/"),
]
GRAVE = {"serious", "critical"}
OF_COLOUR = ["color-contrast", "link-in-text-block"]  # The dark scheme changes nothing else.
# A narrow screen makes boxes scroll, and shows other controls.
OF_LAYOUT = ["scrollable-region-focusable", "aria-hidden-focus", "button-name", "label", "link-name"]


def grave_findings(page, **options):
    page.evaluate("document.getAnimations().forEach((animation) => animation.finish())")
    found = Axe().run(page, options={"resultTypes": ["violations"], **options}).response["violations"]
    return [
        f"{rule['id']}: {node['target']}: {node['failureSummary']}"
        for rule in found
        if rule["impact"] in GRAVE
        for node in rule["nodes"]
    ]


def in_every_view(page):
    # A link fades to its new colour only after its parent has, so axe could catch it halfway.
    page.add_style_tag(content="*, *::before, *::after { transition: none !important; }")
    light = grave_findings(page)
    page.evaluate("document.body.dataset.mdColorScheme = 'slate'")
    page.emulate_media(color_scheme="dark")
    dark = grave_findings(page, runOnly=OF_COLOUR)
    page.set_viewport_size(PHONE)
    phone = grave_findings(page, runOnly=OF_LAYOUT)
    return light + [f"dark: {finding}" for finding in dark] + [f"phone: {finding}" for finding in phone]


def visit(page, url):
    # Indexing for search takes a core for seconds.
    page.route("**/search_index.json", lambda route: route.fulfill(json=EMPTY_INDEX))
    page.goto(url, wait_until="networkidle")


@pytest.mark.parametrize("address", PAGES)
def test_a_page_has_no_grave_finding(page, site_url, address):
    visit(page, site_url + address)
    assert in_every_view(page) == []


@pytest.mark.usefixtures("runtime")
@pytest.mark.parametrize("address", ["builder/", "playground/"])
def test_a_verdict_has_no_grave_finding(page, site_url, address):
    visit(page, site_url + address)
    settled(page)
    if address == "playground/":
        page.get_by_role("button", name="Try a message with faults").click()
        page.locator("#results .badge").first.wait_for()
    assert in_every_view(page) == []


@pytest.mark.parametrize(
    ("address", "drawn"),
    [
        ("case/#load=messages/cases/ubs-us/dtc.agent/ubs-us/dtc/540/four-digits.txt", ".finding"),
        # One page of failures has all that a report can show.
        ("conformance/sample/report.html?outcome=failed", ".failed .log"),
    ],
    ids=["case", "report"],
)
def test_a_page_that_a_script_draws_has_no_grave_finding(page, site_url, address, drawn):
    visit(page, site_url + address)
    page.locator(drawn).first.wait_for()
    assert in_every_view(page) == []


def test_the_anchors_of_the_api_page_are_no_nameless_links(page, site_url):
    visit(page, site_url + "api/")  # It is too long for all of axe's rules.
    assert grave_findings(page, runOnly=["link-name"]) == []


def test_a_fault_at_phone_width_alone_is_found(page):
    page.set_content('<html lang="en"><title>A</title><p style="overflow: auto">' + "wide" * 30)
    assert [finding.split(": ")[:2] for finding in in_every_view(page)] == [
        ["phone", "scrollable-region-focusable"]
    ]


def test_a_fault_is_found(page):
    page.set_content('<html lang="en"><title>A</title><p style="color: #eee">Too faint to read</p>')
    assert [finding.partition(":")[0] for finding in grave_findings(page)] == ["color-contrast"]
