"""The playground, the builder and the case viewer, in a browser. Python starts once for each page."""

import json
from urllib.parse import urlencode

import pytest

import mt54x_ref
from mt54x_ref.pack.examples import load_examples
from mt54x_ref.site import playground
from scripts.upkeep.wrapping import json_lines, zipped
from tests.cli.running import run
from tests.lifecycle import trades

STARTED = 120_000
FAULTY = mt54x_ref.template("smpg", 541).replace("UNIT/100,", "UNIT/100")


def settled(page):
    page.wait_for_selector("#results[aria-busy=false]", state="attached", timeout=STARTED)


@pytest.fixture(scope="module")
def started(lasting_page, site_url, runtime):
    lasting_page.goto(site_url + "playground/")
    settled(lasting_page)
    return lasting_page


@pytest.fixture
def tab(started):
    """The playground, emptied."""
    enter(started, "")
    return started


def follow(tab, fragment):
    tab.evaluate(
        """fragment => {
            document.getElementById("results").ariaBusy = "true";
            history.replaceState(null, "", fragment);
            dispatchEvent(new HashChangeEvent("hashchange"));
        }""",
        fragment,
    )
    settled(tab)


def enter(tab, text, **choices):
    follow(tab, "#" + urlencode({"message": text, **choices}))


def shown(tab):
    """The verdict, and each finding's line and rule."""
    findings = tab.eval_on_selector_all(
        ".findings li",
        "all => all.map(each => [Number(each.dataset.line), each.querySelector('a').textContent])",
    )
    return tab.text_content(".verdict .badge"), sorted(findings)


def test_a_message_that_its_route_rejects_is_shown_so_without_a_choice(started):
    tab = started
    assert tab.get_attribute("#profile option >> nth=0", "value") == "auto"
    if "#" in tab.url:  # Another test has changed the choices.
        enter(tab, "", profile="auto")
    tab.click("#sample")
    tab.wait_for_selector(".summary")
    findings = [[9, "usage.isin-check-digit"], [18, "ubs-us/dtc.agent"], [22, "ubs-us/dtc.client"]]
    assert shown(tab) == ("rejected", findings)
    assert "The route is ubs-us/dtc, since" in tab.inner_text(".route")
    assert "The owner pays USD 25,000." in tab.inner_text(".summary")
    assert tab.evaluate("document.querySelector('.findings').getBoundingClientRect().bottom") < 900
    assert "US0378331006" in tab.locator("#editor mark").first.inner_text()

    tab.press(".findings button >> nth=0", "Enter")
    assert "Delivering agent" in tab.inner_text("#explanation")
    tab.keyboard.type(":95R::DEAG/DTCYID/00902")
    settled(tab)
    assert shown(tab) == ("rejected", [findings[0], findings[2]])


def test_verdicts_equal_the_command_lines_on_every_guide_example(tab):
    verdicts = set()
    for example in load_examples().values():
        type = example.type if example.type.isdigit() else ""
        options = ["--profile", example.profile, *(["--type", type] if type else [])]
        printed = run("validate", "--format", "jsonl", *options, *(m.path for m in example.messages)).stdout
        for message, line in zip(example.messages, printed.splitlines(), strict=True):
            result = json.loads(line)
            enter(tab, message.text, profile=example.profile, type=type)
            findings = sorted([finding["line"], finding["rule"]] for finding in result["findings"])
            assert shown(tab) == (result["verdict"], findings), message.id
            verdicts.add(result["verdict"])
    assert {"valid", "invalid"} <= verdicts


def test_a_message_stays_text_and_stays_in_the_tab(tab):
    requests = []
    tab.context.on("request", lambda request: requests.append(request.url))
    markup = "<img src=x onerror=alert(1)><b id=injected>"
    escaped = markup.replace("<", "&lt;")
    xml = mt54x_ref.template("smpg", 541, syntax="sese").replace("</ISIN>", f"</ISIN><Desc>{escaped}</Desc>")
    for text in (FAULTY.replace("INSTRUCTION1", markup).replace("FIAC", markup), xml):
        enter(tab, text)
        assert markup in tab.text_content(".result .tree")
        assert tab.locator("#results img, #injected").count() == 0
    assert [url for url in requests if "icon.svg" not in url] == []
    assert "INSTRUCTION1" not in tab.evaluate(
        "JSON.stringify([localStorage, sessionStorage, document.cookie])"
    )


def test_a_shared_link_and_a_download_give_the_message_back(tab, site_url):
    text = mt54x_ref.template("smpg", 541).replace("INSTRUCTION1", "A+B C").replace("CHF", "EUR")
    enter(tab, text, profile="smpg", release="2021")
    tab.click("#share")
    address, _, fragment = tab.input_value("#link").partition("#")
    assert address == site_url + "playground/"
    enter(tab, "")
    follow(tab, "#" + fragment)
    assert "release 2021" in tab.inner_text(".route")
    assert "under smpg" in tab.inner_text(".verdict")
    with tab.expect_download() as download:
        tab.click("#download")
    assert download.value.path().read_bytes() == text.encode()


def drop(tab, content):
    tab.evaluate(
        """bytes => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([new Uint8Array(bytes)], "message.fin"));
            dispatchEvent(new DragEvent("drop", { dataTransfer }));
        }""",
        list(content),
    )


def test_a_dropped_zip_file_shows_its_members_and_what_is_not_read(tab):
    drop(tab, zipped({"in/a.jsonl": json_lines([FAULTY]), "b.pdf": "%PDF-1.7"}))
    assert tab.text_content(".result mark") == "100"
    assert "MT541 in in/a.jsonl" in tab.text_content(".verdict")
    assert "Not read: b.pdf: this is a PDF file" in tab.text_content("#status")


def test_from_a_dropped_file_to_a_suggested_profile_and_the_other_syntax(tab, site):
    drop(tab, FAULTY.encode("utf-16"))
    assert tab.text_content("#editor mark") == "100"
    assert tab.get_attribute(".finding a", "href") == "../rules/format.decimal/"
    assert (site / "rules/format.decimal/index.html").is_file()

    enter(tab, mt54x_ref.template("ubs-us/drs", 542))
    assert "No custodian's rules were applied" in tab.text_content(".verdict")
    tab.click(".fits button >> nth=0")
    settled(tab)
    assert "under ubs-us/drs" in tab.text_content(".verdict")
    tab.click("summary:text('in ISO 20022 XML')")
    assert "<SctiesMvmntTp>DELI</SctiesMvmntTp>" in tab.inner_text(".other pre")


def test_a_status_advice_is_checked_and_its_reason_is_linked(tab):
    text = mt54x_ref.template("smpg", 548)
    enter(tab, text[text.index(":16R:") : text.index("-}")], type="548")
    assert shown(tab) == ("valid", [])
    assert "counterparty" in tab.text_content('.tree a[href="../statuses/#NMAT-CMIS"]')
    assert "Reason NMAT//CMIS" in tab.text_content(".summary")
    enter(tab, text.replace("NMAT//CMIS", "PEND//LACK"), profile="ubs-us/dtc")
    assert shown(tab) == ("invalid", [[1, "profile.not-covered"], [15, "network.E37"]])


def test_a_case_opens_with_its_fault_marked_and_goes_to_the_playground(page, tab, site_url):
    page.goto(site_url + "profiles/ubs-us/dwac/")
    links = page.locator("a[href*='case/#'][href$='dwac.agent']:text('fails')")
    page.goto(links.first.evaluate("link => link.href"))
    assert "fails the rule ubs-us/dwac.agent" in page.inner_text(".verdict")
    assert page.locator(".listing .has-error mark").count() > 0
    follow(tab, page.locator("a:text('Open in the playground')").evaluate("link => link.hash"))
    assert "ubs-us/dwac.agent" in [rule for _, rule in shown(tab)[1]]
    page.click("a:text('A case that passes')")
    page.wait_for_selector(".badge.passes")
    assert page.locator(".listing .has-error").count() == 0


def test_a_link_loads_one_of_the_sites_own_messages_and_nothing_else(tab):
    follow(tab, "#load=messages/templates/ubs-us/dwac/mt.542.txt&profile=ubs-us/dwac")
    assert "DWAC" in tab.inner_text("#message")
    assert tab.input_value("#profile") == "ubs-us/dwac"
    requests = []
    tab.context.on("request", lambda request: requests.append(request.url))
    follow(tab, "#load=messages/../../outside.txt&profile=smpg")
    assert tab.input_value("#profile") == "smpg"
    assert [url for url in requests if url.endswith(".txt")] == []


def test_from_a_routes_page_to_a_message_of_ones_own(page, site_url, runtime):
    page.goto(site_url + "profiles/ubs-us/dtc/#mt541")
    page.click("a:visible:text('Build this message from a form')")
    settled(page)
    assert page.text_content(".verdict .badge") == "draft"
    assert "MT541 for ubs-us/dtc" in page.text_content(".verdict")
    assert page.input_value("#value-place[readonly]") == "DTCYUS33XXX"

    page.fill("#value-agent", "352")
    settled(page)
    assert page.text_content(".verdict .badge") == "rejected"
    assert "5 digits" in page.inner_text("#faults-agent")

    values = {
        "sender": "BANKGB2L",
        "reference": "T-1",
        "settlement_date": "2026-11-03",
        "isin": "US5949181045",
        "quantity": "5",
        "account": "1",
        "agent": "00352",
        "client": "BANKUS33",
        "currency": "USD",
        "amount": "9.5",
    }
    for name, value in values.items():
        page.fill(f"#value-{name}", value)
    settled(page)
    assert (page.text_content(".verdict .badge"), page.locator(".sample").count()) == ("valid", 0)
    with page.expect_download() as download:
        page.click("#results button:text('Download')")
    settings = (f"--set={name}={value}" for name, value in values.items())
    printed = run("template", "--profile", "ubs-us/dtc", "--type", "541", *settings).stdout
    assert download.value.path().read_text() == printed.strip()

    page.select_option("#syntax", "sese")
    settled(page)
    assert "<ISIN>US5949181045</ISIN>" in page.inner_text(".listing")
    assert "T-1" not in page.url


def test_no_other_page_loads_the_runtime(page, site_url):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(site_url, wait_until="networkidle")
    assert requests
    assert [url for url in requests if "playground" in url] == []


def test_without_npm_the_page_says_how_to_add_the_runtime(page, site_url, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    files = playground.playground_files()
    assert list(files) == ["playground/runtime/manifest.json"]
    assert "npm is not on PATH" in capsys.readouterr().err

    page.route(
        "**/manifest.json", lambda route: route.fulfill(body=files["playground/runtime/manifest.json"])
    )
    page.goto(site_url + "playground/")
    page.wait_for_selector("#no-runtime")
    assert "install Node.js" in page.inner_text("#no-runtime")
    assert page.is_hidden("#editor")


def test_two_instructions_are_matched_as_they_are_edited(tab):
    tab.click("#pair")
    tab.wait_for_selector("#matches")
    assert tab.text_content("#matches .badge") == "unmatched"
    assert tab.locator("#matches li").all_inner_texts() == [
        "DDAT settlement date: SALE has 2026-10-07, PURCHASE has 2026-10-08."
    ]
    enter(tab, f"{trades.sale()}\n{trades.xml_purchase()}")
    assert tab.text_content("#matches .badge.valid") == "matched"
    enter(tab, f"{trades.sale()}\n{trades.purchase(ends=None)}")
    assert tab.text_content("#matches .badge.warning") == "matched?"
    assert "Not compared: receiving party (mandatory)" in tab.inner_text("#matches")
    enter(tab, trades.sale())
    assert not tab.locator("#matches").count()


def test_the_builder_says_which_typed_values_another_route_leaves_out(page, site_url, runtime):
    first = "#profile=ubs-us/fedwire-bills&type=543"
    page.goto(f"{site_url}builder/{first}")
    settled(page)
    page.fill("#value-amount", "4900.5")
    page.fill("#value-currency", "USD")
    page.fill("#value-reference", "KEPT")
    page.fill("#value-quantity", "77")
    follow(page, "#profile=ceu/xact/nz&type=543")
    page.fill("#value-reference", "KEPT2")
    page.locator("#results", has_text="KEPT2").wait_for()
    assert "NZD4900" not in page.inner_text("#results")
    assert "SEME//KEPT" in page.inner_text("#results")
    assert "it was in USD, and the currency here is NZD" in page.inner_text("#faults-amount")
    assert '"USD" is left out: this route takes only NZD' in page.inner_text(".findings")
    follow(page, "#profile=ceu/xact/nz&type=542")
    assert "this route and type have no amount" in page.inner_text(".findings")
    follow(page, first)
    assert "USD4900,5" in page.inner_text("#results")
    assert "left out" not in page.inner_text("#results")
    assert "FAMT/77," in page.inner_text("#results")
    follow(page, "#profile=ubs-us/dtc&type=543")
    assert "UNIT/77," not in page.inner_text("#results")
    assert "it was in FAMT, and the kind of quantity here is UNIT" in page.inner_text("#faults-quantity")
