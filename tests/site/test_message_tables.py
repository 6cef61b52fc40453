"""The table of one route and type reads like the guide's, and agrees with the standard."""

import json
import re

import pytest

from mt54x_ref import load_profile, profiles, template, validate
from mt54x_ref.markets.placeholders import for_type
from mt54x_ref.markets.rule_sentences import consequence, sentence
from mt54x_ref.site.markup import tag
from mt54x_ref.site.message_table import label, layouts, message_table, message_tables
from mt54x_ref.site.pages.what_to_send import what_to_send
from mt54x_ref.site.places import MtPlace, place_of
from mt54x_ref.site.rule_table import status_of
from mt54x_ref.site.table_exports import tables_json


def lines(id, type, syntax="mt"):
    rows = message_table(load_profile(id), type, syntax).to_send
    return [
        (
            " or ".join("".join(text for text, _ in form) for form in layouts(row, type))
            or label(row.place, type),
            row.status,
        )
        for row in rows
    ]


def test_ubs_9_3_has_its_six_rows():
    assert lines("ubs-us/fedwire-bills", "542") == [
        (":94F::SAFE//CUST/CHASUS33XXX or :94B::SAFE//SHHE/6500", "Optional"),
        (":95R::REAG/USFW/identifier", "Mandatory"),
        (":97A::SAFE//account", "Mandatory"),
        (":95P::BUYR//BIC or :95Q::BUYR//text", "Mandatory"),
        (":97A::SAFE//account", "Mandatory"),
        (":95P::PSET//FRNYUS33XXX", "Mandatory"),
    ]


def test_an_xml_table_has_each_account_under_its_party():
    paths = [path for path, _ in lines("ceu/dcp/mx", "541", "sese") if "Pties" in path]
    members = ["Dpstry", "Pty1", "Pty1/SfkpgAcct", "Pty2", "Pty2/SfkpgAcct"]
    assert paths == [f"DlvrgSttlmPties/{each}" for each in members]


def test_a_party_that_closes_a_gap_in_the_chain_is_mandatory():
    assert dict(lines("ceu/cascade/nz", "543"))[":95P::RECU//BIC or :95Q::RECU//text"] == "Mandatory"


def test_every_rule_that_runs_is_in_one_row_of_each_type_that_has_its_field():
    for profile in profiles():
        shown = [
            (rule, each.type) for each in message_tables(profile) for row in each.rows for rule in row.rules
        ]
        assert len(shown) == len(set(shown))
        for rule in (rule for rule in profile.rules if rule.checkable):
            assert any((rule, type) in shown for type in rule.types), rule.id
            assert rule.require is None or all((rule, type) in shown for type in rule.types), rule.id


@pytest.mark.slow
def test_every_rule_of_every_route_and_type_is_in_the_comparisons_data():
    for profile in profiles():
        for table in json.loads(tables_json(profile))["tables"]:
            type, by_place = table["type"], {row["place"]: row for row in table["rows"]}
            assert len(by_place) == len(table["rows"]), (profile.id, type)
            said = [want for row in by_place.values() for want in row["wants"]]
            for rule in profile.rules:
                if rule.checkable and rule.syntax == table["syntax"] and type in rule.types:
                    assert [sentence(rule, type, of_a_row=True), consequence(rule)] in said, (rule.id, type)


def test_a_field_whose_absence_is_always_a_warning_is_at_least_expected():
    assert dict(lines("ceu/xact/nz", "543"))[":95Q::BUYR//UNKNOWN"] == "Expected"
    assert dict(lines("ceu/xact/nz", "540"))[":95Q::SELL//UNKNOWN"] == "Expected"


def test_a_row_leads_with_what_the_guide_wants_and_not_with_the_widest_rule():
    profile = load_profile("ubs-us/fedwire-bills")
    page = tag("div", what_to_send(profile, message_table(profile, "542", "mt"))).striptags()
    wants = page.partition("Place of safekeeping")[2].partition("Optional")[2]
    assert wants.startswith("The place of safekeeping should be written in one of two ways")
    assert "A BIC as the place of safekeeping must be CHASUS33XXX" in wants


def without(text, place):
    """The message without the field or element, and without a block that is then of no use."""
    if not isinstance(place, MtPlace):
        *above, name = place.path.split("/")
        start = 0
        for step in above:
            start = text.find(f"<{step}>", start) % (len(text) + 1)
        end = text.find(f"</{above[-1]}>", start) if above else len(text)
        return text[:start] + re.sub(rf"(?s)<{name}>.*?</{name}>", "", text[start:end], count=1) + text[end:]
    if place.holders or not place.number:
        return text
    qualifiers = f":(?:{'|'.join(place.qualifiers)})" if place.qualifiers else ""
    field, block = rf":{place.number}[A-Z]:{qualifiers}.*\n(?:[^:].*\n)*", place.sequence
    if block in ("SETPRTY", "AMT", "LINK"):
        return re.sub(rf":16R:{block}\r\n(?::[^1].*\n|:13.*\n)*?{field}(?:.*\n)*?:16S:{block}\r\n", "", text)
    return re.sub(rf"(:16R:{block}\r\n(?:(?!:16).*\n)*?){field}", r"\1", text)


@pytest.mark.slow
def test_a_field_that_the_standard_demands_never_shows_as_optional():
    """The validator is the witness: without the field, the route's template is invalid."""
    missed = 0
    for profile in profiles():
        for table in message_tables(profile):
            text = template(profile, table.type, syntax=table.syntax)
            for row in table.rows:
                shorter = without(text, row.place)
                if shorter == text or validate(shorter).verdict != "invalid":
                    assert row not in table.of_standard, (profile.id, table.type, row.place)
                    continue
                missed += 1
                is_said = row.status not in ("Optional", "Expected") or "mandatory" in row.reason
                assert is_said, (profile.id, table.type, row.place)
                for rule in row.rules:
                    assert place_of(for_type(rule.field, table.type), table.type, table.syntax) == row.place
                    assert status_of(rule, profile) != "O", (profile.id, rule.id)
    assert missed > 2_000


def paired_with_xml(mt_route, xml_route, type):
    def rows(id, syntax):
        tables = json.loads(tables_json(load_profile(id)))["tables"]
        return next(each["rows"] for each in tables if (each["type"], each["syntax"]) == (type, syntax))

    elements = {row["key"]: row["place"] for row in rows(xml_route, "sese")}
    return {row["place"].split(" ", 1)[1]: elements.get(row["key"]) for row in rows(mt_route, "mt")}


@pytest.mark.parametrize(
    ("mt_route", "xml_route", "parties"),
    [
        # Clearstream's appendix: tables A.a, A.c and A.e show one delivery on three channels.
        ("ceu/cascade/mx", "ceu/dcp/mx", {"REAG": "Dpstry", "REI1": "Pty1", "RECU": "Pty2", "REI2": "Pty3"}),
        ("ceu/xact/mx", "ceu/dcp/mx", {"PSET": "Dpstry", "REAG": "Pty1", "RECU": "Pty2", "BUYR": "Pty2"}),
        ("ceu/xact/hk-cmu", "ceu/dcp/hk-cmu", {"REAG": "Pty1", "RECU": "Pty2", "BUYR": "Pty2"}),
        ("ubs-us/dtc", "smpg", {"PSET": "Dpstry", "REAG": "Pty1", "BUYR": "Pty2"}),
    ],
)
def test_parties_are_paired_by_their_place_in_the_routes_chain(mt_route, xml_route, parties):
    pairs = paired_with_xml(mt_route, xml_route, "542")
    assert {party: pairs[f"SETPRTY 95a::{party}"] for party in parties} == {
        party: f"RcvgSttlmPties/{element}" for party, element in parties.items()
    }


def test_a_hold_a_link_and_the_clients_account_are_paired():
    pairs = paired_with_xml("ceu/cascade/nz", "ceu/dcp/nz", "541")
    assert pairs["GENL 23G"] == "SttlmParams/HldInd/Ind"
    assert pairs["LINK 22F::LINK"] == "Lnkgs/PrcgPos"
    assert pairs["SETPRTY of SELL 97a::SAFE"] == "DlvrgSttlmPties/Pty2/SfkpgAcct"
