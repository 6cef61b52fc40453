"""The generated pages say what the records say."""

import csv
import io
import json
import re
from dataclasses import replace
from html import unescape

import pytest

from mt54x_ref import validate
from mt54x_ref.explaining.meanings import meanings
from mt54x_ref.pack.derive import bases
from mt54x_ref.settlement.mapping import follow_up_mapping, mapping
from mt54x_ref.settlement.status_twins import twinned
from mt54x_ref.site.contents import all_pages
from mt54x_ref.site.diagram import stations
from mt54x_ref.site.exports import export_files
from mt54x_ref.site.listing import difference
from mt54x_ref.site.pages.coverage import coverage_pages
from mt54x_ref.site.rule_table import status_of
from mt54x_ref.site.samples import all_samples
from mt54x_ref.standard.kinds import FOLLOW_UP_TYPES
from mt54x_ref.standard.statuses import entries_of

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def pages(catalog):
    listed = list(all_pages(catalog))
    by_address = {page.address: page.markdown() for page in listed}
    assert len(by_address) == len(listed)
    return by_address


def words(text):
    return " ".join(unescape(re.sub("<[^>]*>", " ", text.replace("<wbr>", ""))).split())


def row_with(text, needle):
    return words(next(row for row in re.findall("<tr>.*?</tr>", text) if needle in row))


def test_each_rule_that_runs_shows_a_finding_and_a_passing_case(catalog, pages):
    run = [id for id, pairs in catalog.market_rules.items() if pairs[0][1].checkable]
    # The user's own schema is the one rule that no case can show.
    for id in {*(id for id, rule in catalog.standard_rules.items() if not rule.no_case), *run} - {
        "xml.schema"
    }:
        page = pages[f"rules/{id}/"]
        assert 'class="finding ' in page, id
        assert 'class="badge passes"' in page, id


def test_a_profile_page_has_every_rule_with_cases_of_that_profile(catalog, pages):
    for id, profile in catalog.profiles.items():
        page = pages[f"profiles/{id}/"]
        assert profile.digest in page
        assert page.count('class="chain"') == len(profile.types) * len(profile.syntaxes)
        for rule in profile.rules:
            assert f"<small>{rule.id}</small>" in page
            for role in ("passes", "fails") if rule.checkable else ():
                case = catalog.cases_of(rule.id, role, profile)[0]
                assert case.profile == id
                assert f"messages/cases/{case.id}.txt" in page


def test_a_row_reads_as_the_guide_does(pages):
    row = row_with(pages["profiles/ubs-us/drs/"], "<small>ubs-us/drs.quantity-limit")
    assert "FIAC/36B::SETT M " in row
    assert "must be at most 9,999,999 if it has the code UNIT (units)." in row
    assert re.search(" rejected Rule stated Consequence .* 12 passes · fails", row)


def test_a_rule_on_content_takes_its_status_from_the_field(catalog):
    profile = catalog.profiles["ubs-us/drs"]
    status = {rule.id.partition(".")[2]: status_of(rule, profile) for rule in profile.rules}
    assert (status["request"], status["quantity-limit"], status["safekeeping"]) == ("M", "M", "O")


def test_the_merged_table_gives_each_party_its_own_direction(pages):
    row = row_with(pages["profiles/ceu/xact/mx/"].partition("Grey rows")[2], "<code>95a::REAG</code>")
    assert "MT542, 543 only" in row
    assert "DEAG" not in row


def test_an_xml_profile_shows_paths(pages):
    assert "RcvgSttlmPties/Dpstry/Id/AnyBIC M" in words(pages["profiles/ceu/dcp/mx/"]).replace(
        " sese.023", ""
    )


def test_each_clearstream_route_shows_five_channels(catalog, pages):
    for id in (id for id in catalog.profiles if id.startswith("ceu/")):
        page = pages[f"profiles/{id}/"]
        for title in ("CASCADE via Swift", "Xact via Swift", "T2S DCP", "CASCADE Online", "Xact Web Portal"):
            assert f">{title}</label>" in page
        assert page.count('class="grid-table form"') == (0 if id.endswith("indirect") else 2)
    assert row_with(pages["profiles/ceu/xact/mx/"], "Gut-Kto").startswith("Gut-Kto INDEMXMM")


def test_templates_and_channel_messages_pass_the_profile_that_their_link_names(catalog):
    derived = [each for each in all_samples(catalog) if re.match("messages/(templ|chann)", each.address)]
    assert len(derived) > 250
    for sample in derived:
        assert validate(sample.text, profile=sample.profile).verdict == "valid", sample.address


def test_the_chain_follows_the_profile(catalog):
    chain = stations(catalog.profiles["ubs-us/drs"], "542", "mt")
    assert [station.name.split()[0] for station in chain] == ["Account", "UBS", "PSET", "REAG", "BUYR"]
    assert chain[3].details == [":95R::REAG/DTCYID/03199"]


def test_the_type_tables_differ_as_the_types_do(pages):
    assert row_with(pages["types/mt541/"], "19A::SETT").startswith("one of 19A::SETT")
    assert "98a::ESET" not in pages["types/mt541/"]
    assert row_with(pages["types/mt545/"], "98a::ESET").startswith("M ")


def test_a_field_page_has_format_codes_and_markets(pages):
    assert "Identifier: up to 34 characters" in pages["fields/95a/"]
    assert "ubs-us/dwac" in row_with(pages["fields/95a/"], "must be DTCYUS33XXX")
    assert row_with(pages["fields/22a/"], "<code>SECL</code>").startswith("SECL Securities")


def test_a_code_that_some_types_lack_says_so(pages):
    row = row_with(pages["fields/22a/"], "<code>REBL</code>")
    assert row.endswith("unconfirmed in MT542-547 (not in MT540, 541)")


def test_what_is_unconfirmed_is_marked(catalog, pages):
    for rule in catalog.standard_rules.values():
        page = pages[f"rules/{rule.id}/"]
        assert ("Not confirmed" in page) == bool(rule.unconfirmed)
        assert ("badge unconfirmed" in page) == (bool(rule.codes) and not rule.code_confirmed)


def test_every_erratum_is_on_the_errata_page(catalog, pages):
    assert set(re.findall('<small id="([^"]+)"', pages["errata/"])) == catalog.erratum_ids


def test_the_mapping_is_the_converters(pages):
    rows = [row for group in mapping().values() for row in group]
    pairs = [row for type in FOLLOW_UP_TYPES for row in (*follow_up_mapping(type), *twinned(type))]
    further = sum(isinstance(row, str) or bool(row.paths) for row in pairs)
    assert pages["reference/mapping/"].count("<tr><td>") == len(rows) + further
    assert pages["reference/mapping/"].count("badge inferred") == sum(row.inferred for row in rows) + 4


def test_the_comparison_sorts_rows_by_what_changed(pages):
    sections = dict(re.findall(r"\n## (.*?) \{.*?\n\n(.*)", pages["comparison/"]))
    assert "cs-2021.subfunction/" in sections["Changed"]
    assert "cs-2021.reference/" in sections["Unchanged"]


def test_a_rule_without_a_case_is_a_gap(catalog):
    def gaps(catalog):
        page = next(page for page in coverage_pages(catalog) if page.address == "coverage/ubs-us/")
        return page.markdown().partition("## Rules by section")[0]

    rule = "ubs-us/drs.quantity-limit"
    fewer = replace(catalog, cases=tuple(case for case in catalog.cases if case.rule != rule))
    assert rule not in gaps(catalog)
    assert "no case" in row_with(gaps(fewer), rule)


def test_lines_get_their_meaning():
    mt = meanings(":16R:SETDET\r\n:22F::SETR//TRAD\r\n:16S:SETDET\r\n")
    assert (mt[1].name, mt[2][:2]) == ("E Settlement details", ("Type of transaction", "Trade"))
    xml = meanings("<SctiesSttlmTxInstr>\n<TradDtls>\n<TradDt/>\n</TradDtls></SctiesSttlmTxInstr>")
    assert xml[3].name == "Trade date"
    assert meanings("<unclosed>") == {}


def test_a_difference_shows_both_lines():
    shown = difference("a\r\n<b>\r\n", "a\r\nc\r\n")
    assert "<del>&lt;b&gt;</del></div><div><ins>c</ins>" in shown


def test_csv_and_json_hold_the_same_rules(catalog):
    files = export_files(catalog)
    rows = list(csv.DictReader(io.StringIO(files["downloads/rules.csv"].removeprefix("\ufeff"))))
    wanted = [(id, "") for id in catalog.standard_rules]
    wanted += [(rule.id, id) for id, profile in catalog.profiles.items() for rule in profile.rules]
    assert [(row["rule"], row["profile"]) for row in rows] == wanted
    assert [
        (row["rule"], row["profile"]) for row in json.loads(files["downloads/rules.json"])["rules"]
    ] == wanted
    assert not [cell for row in rows for cell in row.values() if cell.startswith(("=", "+", "-", "@"))]


def test_each_status_and_reason_has_an_anchor_that_its_field_links_to(pages):
    for tag in ("25D", "24B"):
        for entry in entries_of(tag):
            assert pages["statuses/"].count(f'id="{entry.anchor}"') == 1
            assert f'statuses/#{entry.anchor}"' in pages[f"fields/{tag[:2]}a/"]
    assert "settlement amount differs" in row_with(pages["statuses/"], 'id="NMAT-DMON"')


def test_the_page_of_the_status_advice_links_its_lines_and_tells_its_two_stat_apart(pages):
    page = pages["types/mt548/"]
    assert 'statuses/#MTCH-NMAT"' in page and 'statuses/#NMAT-CMIS"' in page
    assert "#STAT " in page and "#TRAN_STAT " in page
    said = [meaning.name for meaning in meanings(bases.stored("penalties", "548", {})).values()]
    assert {"A2 Status", "C1a1B1a Status of the failed transaction"} <= {*said}
