"""The tasks of a developer and an auditor on a route's pages, in a browser."""

import re

import pytest

from tests.site.test_browser import EMPTY_INDEX, PHONE


@pytest.fixture(autouse=True)
def no_search(page):
    page.route("**/search_index.json", lambda route: route.fulfill(json=EMPTY_INDEX))


def test_a_link_opens_the_table_of_one_type(page, site_url):
    page.goto(site_url + "profiles/ubs-us/fedwire-bills/#mt542")
    table = page.locator(".to-send:visible", has_text="MT542 Deliver free")
    table.wait_for()
    assert table.locator("tbody tr").count() == 6
    assert not re.search("DEAG|SELL", table.inner_text())
    table.get_by_role("link", name="Buyer").click()
    assert page.url.endswith("fields/95a/#BUYR")


def test_a_routes_printout_has_no_other_channel(page, site_url):
    for address in ("profiles/ceu/xact/mx/", "audit/ceu/xact/mx/"):
        page.goto(site_url + address)
        page.emulate_media(media="print")
        text = page.locator("article").inner_text()
        assert "INDEMXMM" in text
        assert not re.search("CASCADE via Swift|PSET//DAKVDEFF", text)


def test_two_routes_are_compared_at_an_address_that_can_be_linked(page, site_url):
    page.goto(site_url + "compare/?a=ubs-us/dtc&b=ubs-us/fedwire-bills&type=542")
    place = page.get_by_role("row", name="Place of settlement")
    assert re.search("(?s)DTCYUS33.*FRNYUS33", place.inner_text())
    page.get_by_label("Second route").select_option("ubs-us/drs")
    place.wait_for(state="detached")
    page.get_by_label("Show the rows that agree").check()
    page.reload()
    assert "The same" in place.inner_text()
    page.set_viewport_size(PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    page.get_by_label("Message").select_option("541")
    page.get_by_text("ubs-us/drs has no table for 541; it has 540, 542.").wait_for()


def test_mt_and_xml_are_paired_and_an_unknown_route_is_named(page, site_url):
    page.goto(site_url + "compare/?a=ceu/xact/nz&b=ceu/dcp/nz&type=543")
    assert "RcvgSttlmPties/Dpstry" in page.get_by_role("row", name="Place of settlement").first.inner_text()
    assert re.search("(?s)PREA.*HldInd", page.get_by_role("row", name="Function of the message").inner_text())
    page.goto(site_url + "compare/?a=<u>x</u>")
    page.get_by_text('This site has no "<u>x</u>"').wait_for()


@pytest.mark.parametrize("other", ["ceu/xact/nz", "ceu/dcp/mx"])
def test_elements_that_share_an_mt_field_are_all_compared(page, site_url, other):
    page.goto(f"{site_url}compare/?a={other}&b=ceu/dcp/nz&type=540&all=on")
    page.locator("#compare-table table").wait_for()
    second = " ".join(page.locator("#compare-table td:last-child").all_inner_texts())
    assert re.search("(?s)SttlmTxCond/Cd\\) must not be PHYS.*IREL", second)
    assert "PrtlSttlmInd) should not be PART" in second
    assert ("paired by their place" in page.inner_text("#compare-summary")) == ("xact" in other)
