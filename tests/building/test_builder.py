import pytest

import mt54x_ref
from mt54x_ref.building.forms import form_of
from mt54x_ref.building.messages import build
from mt54x_ref.standard.kinds import AGAINST_PAYMENT, INSTRUCTIONS
from tests.cli.running import run

TRADE = {
    "type": "541",
    "reference": "T-42",
    "trade_date": "2026-11-02",
    "settlement_date": "2026-11-03",
    "isin": "US5949181045",
    "quantity": "250",
    "account": "02300000999999S1",
    "currency": "USD",
    "amount": "104250.75",
    "place": "DTCYUS33",
    "agent": "00352",
    "client": "BANKUS33",
}


def fields(built):
    return [line for line in built.text.splitlines() if not line.startswith(":16")]


def faults(built):
    return [
        (fault.name, fault.finding and fault.finding.rule)
        for fault in built.faults
        if fault.severity == "error"
    ]


def dtc(**changes):
    return build(form_of("ubs-us/dtc", 541), TRADE | changes)


@pytest.mark.slow
@pytest.mark.parametrize("profile", mt54x_ref.profiles(), ids=lambda profile: profile.id)
def test_every_route_and_type_builds_a_passing_message_from_its_form(profile):
    for form in (form_of(profile, type, syntax) for syntax in profile.syntaxes for type in profile.types):
        inputs = form.inputs
        assert len(inputs) == sum(len(entry.inputs) for entry in form.entries), "a name is used twice"
        usual = {"isin", "quantity", "account", "settlement_date", "trade_date", "place", "agent"}
        usual |= {"reference", "client"} if form.type in INSTRUCTIONS else {"related_reference"}
        assert usual | ({"amount", "currency"} if form.type in AGAINST_PAYMENT else set()) <= {*inputs}

        values = {name: each.example for name, each in inputs.items() if each.need != "optional"}
        built = build(form, values)
        result = mt54x_ref.validate(built.text, profile=profile)
        doubts = [found for found in result.findings if found.layer == "market" and found.severity != "info"]
        assert (result.verdict, doubts, built.samples) == ("valid", [], {}), (form.type, built.faults)
        untouched = build(form, {}, with_samples=True)
        assert (untouched.verdict, [f for f in untouched.faults if f.severity != "info"]) == ("valid", [])


def test_what_is_recommended_is_a_sample_in_a_draft_and_a_warning_once_the_rest_is_given():
    form = form_of("cs-2007/ch", 545)
    draft = build(form, {}, with_samples=True)
    assert (draft.faults, draft.samples["place_of_safekeeping"]) == ((), "INSECHZZXXX")
    values = {name: value for name, value in draft.samples.items() if "safekeeping" not in name}
    filled = build(form, values, with_samples=True)
    assert ":94F:" not in filled.text
    assert [(fault.name, fault.severity) for fault in filled.faults] == [("place_of_safekeeping", "warning")]


def test_a_trade_becomes_the_fields_of_the_guide():
    built = dtc()
    assert (built.verdict, built.samples) == ("valid", {})
    assert fields(built) == [
        ":20C::SEME//T-42",
        ":23G:NEWM",
        ":98A::TRAD//20261102",
        ":98A::SETT//20261103",
        ":35B:ISIN US5949181045",
        ":36B::SETT//UNIT/250,",
        ":97A::SAFE//02300000999999S1",
        ":22F::SETR//TRAD",
        ":95R::DEAG/DTCYID/00352",
        ":95P::SELL//BANKUS33",
        ":95P::PSET//DTCYUS33",
        ":19A::SETT//USD104250,75",
    ]
    assert built.defaults == {"function": "NEWM", "quantity_type": "UNIT", "transaction_type": "TRAD"}


def test_the_same_names_build_xml():
    values = TRADE | {"agent": "DTCYID/00352", "amount": "-5.50", "quantity_type": "FAMT"}
    text = "".join(build(form_of("smpg", 541, "sese"), values).text.split())
    assert "<PrtryId><Id>00352</Id><Issr>DTCYID</Issr></PrtryId>" in text
    assert '<AmtCcy="USD">5.50</Amt><CdtDbtInd>CRDT</CdtDbtInd>' in text
    assert "<FaceAmt>250</FaceAmt>" in text


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("trade_date", "02/11/2026"),
        ("trade_date", "2026-02-30"),
        ("amount", "1,000"),
        ("amount", "1e3"),
        ("amount", "1234567890123456"),
        ("quantity", "-5"),
        ("currency", "NUSD"),
        ("reference", "A\n:23G:CANC"),
        ("reference", "X" * 17),
        ("narrative", "A\n:70E::FXIN//B"),
        ("description", ":70E::SPRO//A"),
        ("description", "-"),
        ("account", "Zürich"),
        ("isin", "us5949181045"),
        ("client", "BANKUS3"),
        ("client_name", "BESIDE A BIC"),
        ("place", "INSECHZZ"),
        ("type", "543"),
        ("isni", "US5949181045"),
        ("isin", ""),
    ],
)
def test_a_value_that_cannot_be_written_is_one_fault_and_gives_no_message(name, value):
    built = dtc(**{name: value})
    assert (faults(built), built.text, built.verdict) == ([(name, None)], "", None)


def test_a_fixed_participant_may_be_given_with_its_scheme():
    def built(agent):
        return build(form_of("ubs-us/drs", 542), {"agent": agent}, with_samples=True)

    assert built("DTCYID/03199").verdict == "valid"
    assert built("OTHER/03199").verdict == "rejected"
    assert faults(built("DTCYID/00001")) == [("agent", None)]


def test_a_finding_is_tied_to_its_input():
    assert [name for name, _ in faults(dtc(agent="352"))] == ["agent"]
    assert faults(build(form_of("smpg", 541), TRADE | {"agent": "AGNTUS33", "currency": "XYZ"})) == [
        ("currency", "value.currency")
    ]
    warned = dtc(isin="US5949181046").faults
    assert ("isin", "usage.isin-check-digit") in [(fault.name, fault.finding.rule) for fault in warned]


def test_a_party_by_name_and_its_account_share_a_block():
    lines = dtc(client="", client_name="A BANK\nBOSTON", client_account="77").text.splitlines()
    at = lines.index(":95Q::SELL//A BANK")
    assert lines[at + 1 : at + 4] == ["BOSTON", ":97A::SAFE//77", ":16S:SETPRTY"]


def test_an_account_needs_its_party():
    values = TRADE | {"agent": "AGNTUS33", "client": "", "client_account": "77"}
    assert faults(build(form_of("smpg", 541), values)) == [("client", None)]


def test_a_value_that_a_warning_prescribes_is_no_sample():
    built = build(form_of("ceu/xact/nz", 543), {"client_account": "77"}, with_samples=True)
    assert ":95Q::BUYR//UNKNOWN" in built.text
    assert ("client_name" in built.samples, built.defaults["client_name"]) == (False, "UNKNOWN")


@pytest.mark.parametrize(
    ("route", "type", "values", "doubted"),
    [
        ("ubs-us/dtc", 541, {"quantity": "0"}, ["quantity"]),
        ("ubs-us/dtc", 541, {"quantity": "00.00"}, ["quantity"]),
        ("ubs-us/dtc", 541, {"quantity": "0.01", "receiver": "UBSWCHZH80A"}, []),
        ("ubs-us/dtc", 541, {"receiver": "BANKGB2L"}, ["receiver"]),
        ("cs-2007/ch", 545, {"receiver": "BANKGB2L"}, []),
        ("cs-2007/ch", 545, {"sender": "BANKGB2L"}, ["sender"]),
    ],
)
def test_no_quantity_or_another_custodian_is_a_warning_at_its_input(route, type, values, doubted):
    built = build(form_of(route, type), values, with_samples=True)
    own = [(fault.name, fault.severity) for fault in built.faults if not fault.finding]
    assert own == [(name, "warning") for name in doubted]
    assert built.verdict == "valid"


def test_the_command_sets_values_and_names_the_samples_that_are_left():
    done = run("template", "--profile", "ubs-us/dtc", "--type", "541", "--set", "amount=12.5")
    assert ":19A::SETT//USD12,5" in done.stdout
    left = done.stderr.partition("Still samples")[2]
    assert "isin='US0378331005'" in left
    assert "amount=" not in left


def test_the_command_prints_no_message_that_would_be_rejected():
    done = run("template", "--profile", "ubs-us/dtc", "--type", "541", "--set", "agent=352")
    assert (done.exit_code, done.stdout) == (1, "")
    assert "error: agent: " in done.stderr


def test_the_command_lists_the_names():
    lines = run("template", "--profile", "ubs-us/dtc", "--type", "541", "--names").stdout.splitlines()
    needs = dict(line.split()[:2] for line in lines)
    assert (needs["place"], needs["agent"], needs["narrative"]) == ("fixed", "required", "optional")
