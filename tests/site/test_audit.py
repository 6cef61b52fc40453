"""What an auditor signs: the sheets, the changes since a release, and the workbook."""

import io
import re
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from mt54x_ref import Mt54xError, load_profile, profiles
from mt54x_ref.base.findings import Severity
from mt54x_ref.base.guide_folders import GUIDES
from mt54x_ref.site.guide_pages import pages_cited, pages_in, read_pages
from mt54x_ref.site.pages.audit_sheets import audit_sheets
from mt54x_ref.site.pages.markets import market_pages
from mt54x_ref.site.rule_changes import field_changes, profile_changes, standard_changes
from mt54x_ref.site.snapshots import add_snapshot, read_snapshot, snapshot_text, snapshots
from mt54x_ref.site.workbook import workbook

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def sheets(catalog):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SOURCE_DATE_EPOCH", "1800000000")
        return {page.address[6:-1]: page.markdown() for page in audit_sheets(catalog)}


def test_a_sheet_has_every_rule_of_its_profile_and_no_other(catalog, sheets):
    for id, profile in catalog.profiles.items():
        rules = sheets[id].partition("## Changes")[0]
        named = {*re.findall("<small>([^<]*)</small>", rules)} & catalog.market_rules.keys()
        assert named == {rule.id for rule in profile.rules}
        assert rules.count("<small>fails (") == sum(rule.checkable for rule in profile.rules)
        assert all(each in sheets[id] for each in (profile.digest, "2027-01-15", "Signature"))
        assert 'class="listing' not in sheets[id]


def test_a_sheet_gives_the_guides_pages_or_says_that_there_are_none(sheets):
    assert "Section 9.1-9.4; pages 35-38" in sheets["ubs-us/fedwire-bills"]
    assert "Appendix A.c, A.d; pages 60, 63" in sheets["ceu/xact/mx"]
    assert "Section 3, sequence E1; page 10" in sheets["cs-2021"]
    assert "Our copy of the guide shows none." in sheets["smpg"]


def test_every_numbered_section_of_a_guide_with_pages_has_its_page():
    cited = {(rule.source, rule.section) for profile in profiles() for rule in profile.rules}
    paged = ((pages_in(GUIDES / guide.id), text) for guide, text in cited)
    lacking = {text for pages, text in paged if pages and not pages_cited(text, pages)}
    assert lacking <= {"Change log, May 2026", "Disclaimer"}


def test_ubs_pages_are_those_of_its_table_of_contents(shared):
    text = re.sub("</?b>", "", (shared / "guides/ubs-usa-2017.txt").read_text().partition("# 1. General")[0])
    listed = {name: int(page) for name, page in re.findall(r"(?m)^([0-9.]+?)\.?\t.*\t([0-9]+)$", text)}
    assert pages_in(GUIDES / "ubs-us") == listed


def test_a_page_that_is_no_number_is_named(tmp_path):
    (tmp_path / "pages.toml").write_text('format = 1\n[pages]\n"2.1" = "seven"\n')
    with pytest.raises(Mt54xError, match=r"pages\.toml.*section '2\.1'"):
        read_pages(tmp_path / "pages.toml")


def test_a_snapshot_of_today_shows_no_change():
    today = read_snapshot(snapshot_text("9.0.0", profiles()))
    assert standard_changes(today) + field_changes(today) == []
    assert [change for profile in profiles() for change in profile_changes(today, profile)] == []


def test_each_kind_of_change_is_told_and_a_new_wording_is_none():
    route = load_profile("ubs-us/fedwire-bills")
    rules = {rule.id.rpartition(".")[2]: rule for rule in route.rules}
    old = rules | {
        "agent": replace(rules["agent"], allow=(":95R::{agent}/USFW/<8!n>",)),
        "place": replace(rules["place"], severity=Severity.WARNING),
        "client": replace(rules["client"], title="Other", section="1", allow=rules["client"].allow[::-1]),
        "buyer-account": replace(rules["buyer-account"], id="old.account"),
    }
    earlier = read_snapshot(snapshot_text("0.1.0", [replace(route, rules=tuple(old.values()))]))
    changes = {change.id: change for change in profile_changes(earlier, route)}
    assert {id: change.kind for id, change in changes.items()} == {
        "ubs-us/fedwire.agent": "Demand changed",
        "ubs-us.place": "Consequence changed",
        "old.account": "Removed",
        "ubs-us/fedwire.buyer-account": "Added",
    }
    agent = changes["ubs-us/fedwire.agent"]
    assert ("8 digits" in agent.before.wants[0], "9 digits" in agent.after.wants[0]) == (True, True)


def test_a_change_in_the_standard_is_told():
    earlier = read_snapshot(snapshot_text("0.1.0", []))
    earlier.standard["network.E86"]["severity"] = "warning"
    del earlier.standard["network.E52"]
    earlier.fields["GENL/20a::SEME"] = {"optional, option C": "540"}
    kinds = {
        change.id or change.title: change.kind
        for change in standard_changes(earlier) + field_changes(earlier)
    }
    assert kinds == {
        "network.E86": "Consequence changed",
        "network.E52": "Added",
        "GENL/20a::SEME": "Demand changed",
    }


def test_the_snapshot_of_the_first_release_is_whole():
    first = snapshots()[-1]
    assert (first.version, len(first.profiles)) == ("1.0.0", 53)
    assert "ubs-us/drs.quantity-limit" in [rule.id for rule in first.profiles["ubs-us/drs"].rules]


def test_a_snapshot_is_never_overwritten(tmp_path):
    path = add_snapshot(tmp_path, "2.0.0")
    assert add_snapshot(tmp_path, "2.0.0") == path
    path.write_text("{}")
    with pytest.raises(Mt54xError, match="raise the version"):
        add_snapshot(tmp_path, "2.0.0")


def test_the_workbook_has_text_alone_and_the_same_bytes_each_time(catalog):
    route = load_profile("ubs-us/fedwire-bills")
    texts = ("=1+1", "<r><t>x</t></r>", "0012", "https://example.com", "+SUM(A1)")
    rules = tuple(replace(route.rules[0], id=f"mine.r{at}", words=text) for at, text in enumerate(texts))
    own = [replace(route, id=id, rules=rules) for id in ("routes", "a" * 40 + "/b", "a" * 40 + "/c")]
    few = replace(catalog, built_in=(route,), own=tuple(own))
    data = workbook(few)
    assert data == workbook(few)
    assert {each.date_time[0] for each in zipfile.ZipFile(io.BytesIO(data)).infolist()} == {1980}
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert book.properties.created.year == 2000
    assert len(book.sheetnames) == 7
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value is not None]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}
    assert {*texts} <= {cell.value.rstrip() for cell in cells}
    rows = [row[3] for row in book["ubs-us fedwire-bills"].values if row[0] == "MT542 Deliver free"]
    assert ":95P::PSET//FRNYUS33XXX" in rows


def test_a_market_page_says_how_to_choose_and_what_the_channels_are(catalog):
    pages = {page.address: page.markdown() for page in market_pages(catalog)}
    poland = pages["markets/poland/"]
    assert all(f"<dt>{name}</dt>" in poland for name in ("CASCADE", "Xact", "T2S DCP"))
    assert ("National Bank of Poland (NBP)" in poland, "Moneymarkets" in poland) == (True, False)
    assert "CASCADE" not in pages["markets/united-states/"]
