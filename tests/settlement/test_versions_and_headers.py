"""ISO 20022 to ISO 20022, and the business application header."""

from random import Random

import pytest
from click.testing import CliRunner
from lxml import etree

from mt54x_ref import ConversionError, convert, validate
from mt54x_ref.cli.main import mt54x
from mt54x_ref.sese.validation import check_xml
from tests.lifecycle.messages import message
from tests.sese.documents import EDITIONS, valid_document
from tests.settlement.follow_up_messages import advice, answer, cancellation, link, mt548, stat
from tests.settlement.test_meaning_kept import amount, reasons, xml

UTI = "529900T8BM49AURSDO55DEAL100000000000000001"
PREPARED = "add GENL :98C::PREP//20260305101945"
ENDS = {"sender": "EXMPGB2L", "receiver": "CUSTCHZZ"}


def leaves(text):
    body = check_xml(text).body
    return {leaf.path: (leaf.text, leaf.attributes) for leaf in body.walk() if not leaf.children}


def of_version(version, *edits):
    return xml("543", *edits).replace(".001.11", f".001.{version:02}")


def header_of(text):
    return {leaf.name: leaf.text for leaf in check_xml(text).header.children if not leaf.children}


@pytest.mark.parametrize(("type", "version"), EDITIONS)
def test_every_element_is_kept_in_its_own_version_and_kept_or_reported_in_another(type, version):
    random, compared = Random(version), 0
    for _ in range(15):
        text = valid_document(type, version, random)
        assert leaves(convert(text, "sese", version=version, strict=True).text) == leaves(text)
        try:
            other = convert(text, "sese", version=23 - version)
        except ConversionError as error:
            assert "has no element" in str(error) or "does not fit" in str(error)
            continue
        reported = tuple(f"{loss.field}/" for loss in other.losses)
        kept = [value for path, value in leaves(text).items() if not f"{path}/".startswith(reported)]
        assert sorted(map(str, kept)) == sorted(map(str, leaves(other.text).values()))
        compared += 1
    assert compared >= 5


def test_what_the_model_lacks_survives_a_change_of_version():
    extra = '<SplmtryData><Envlp><Note xmlns="urn:example">A &amp; B</Note></Envlp></SplmtryData>'
    text = xml("543", amount("AcrdIntrstAmt", "CRDT"), f"add SctiesSttlmTxInstr {extra}")
    result = convert(text, "sese", version=12, strict=True).text
    assert leaves(result) == leaves(text)
    assert "sese.023.001.12" in result and '<Note xmlns="urn:example">' in result


@pytest.mark.parametrize(
    ("source", "edit", "target", "written"),
    [
        (11, f"before TradDt <TradId>{UTI}</TradId>", 12, f"<UnqTxIdr>{UTI}<"),
        (12, f"before TradDt <UnqTxIdr>{UTI}</UnqTxIdr>", 11, f"<TradId>{UTI}<"),
        (10, "after Pmt <ClntCollTxId>C1</ClntCollTxId>", 11, "<ClntTrptyCollTxId>C1<"),
        (11, "before TradDtls <NbCounts><CurInstrNb>7</CurInstrNb></NbCounts>", 10, "<CurInstrNb>007<"),
    ],
)
def test_an_element_follows_its_value_into_another_version(source, edit, target, written):
    assert written in convert(of_version(source, edit), "sese", version=target, strict=True).text


def test_a_code_that_the_version_lacks_takes_only_its_own_element():
    result = convert(of_version(13, "add SttlmParams <SttlmTxCond><Cd>GATE</Cd></SttlmTxCond>"), "sese")
    assert [str(loss).partition(": ")[2] for loss in result.losses] == [
        "dropped SttlmParams/SttlmTxCond: 'GATE' does not fit sese.023.001.11: it has no such code"
    ]


@pytest.mark.parametrize(
    ("source", "edit", "target"),
    [
        (12, "set Dpstry/Id <DgtlLdgrId>4H95J0R2X</DgtlLdgrId>", 11),
        (11, "set Qty <DgtlTknUnit>1</DgtlTknUnit>", 10),
        (11, f"before TradDt <TradId>{'r' * 40}</TradId>", 12),
    ],
)
def test_a_party_a_quantity_or_a_reference_does_not_vanish_between_versions(source, edit, target):
    with pytest.raises(ConversionError, match=f"line .*sese.023.001.{target}"):
        convert(of_version(source, edit), "sese", version=target)


def test_a_header_carries_what_the_document_cannot_and_gives_it_back():
    text = message("541", PREPARED, "sub NEWM => NEWM/DUPL")
    result = convert(text.rstrip() + "{5:{PDE:}}", "sese", header=True, strict=True).text
    assert header_of(result) == {
        "BizMsgIdr": "REF-0001",
        "MsgDefIdr": "sese.023.001.11",
        "CreDt": "2026-03-05T10:19:45",
        "CpyDplct": "DUPL",
        "PssblDplct": "true",
    }
    assert validate(result).verdict == "valid"
    assert convert(result, "mt").text.splitlines() == text.splitlines()


@pytest.mark.parametrize("edits", [[], ["add GENL :98A::PREP//20260305"]])
def test_a_time_of_creation_that_the_message_lacks_is_reported_as_invented(edits):
    result = convert(message("541", *edits), "sese", header=True)
    assert [(loss.kind, loss.field) for loss in result.losses] == [("invented", "AppHdr/CreDt")]


def in_envelope(advice):
    fields = advice.replace(":16R:LINK", ":98C::PREP//20260305101945\r\n:16R:LINK", 1)
    return f"{{1:F01CUSTCHZZAXXX0000000000}}{{2:I548EXMPGB2LXXXXN}}{{4:\r\n{fields}-}}"


FOLLOW_UPS = {
    "sese.024.001.12": in_envelope(mt548(stat("IPRC//PACK"), function="INST/DUPL")),
    "sese.027.001.07": in_envelope(mt548(link("PREV//REF-0"), stat("CPRC//CAND"), function="CAST/DUPL")),
    "sese.020.001.07": message("541", PREPARED, "sub NEWM => CANC/DUPL", "add +LINK :20C::PREV//OLD"),
}


@pytest.mark.parametrize("name", FOLLOW_UPS)
def test_an_advice_or_a_cancellation_gets_a_header_and_gives_it_back(name):
    text = FOLLOW_UPS[name]
    there = convert(text, "sese", header=True)
    assert header_of(there.text) == {
        "BizMsgIdr": "REF-0001" if "020" in name else "STA-1",
        "MsgDefIdr": name,
        "CreDt": "2026-03-05T10:19:45",
        "CpyDplct": "DUPL",
    }
    assert [loss.field for loss in there.losses] == (["SETDET/22F::SETR"] if "020" in name else [])
    back = convert(there.text, "mt")
    assert back.text.splitlines()[:5] == text.splitlines()[:5]  # The envelope, SEME, 23G and PREP.
    assert [loss.kind for loss in back.losses] == (["invented"] if "020" in name else [])
    other = convert(there.text, "sese", version=int(name[-2:]) + 1, header=True, strict=True).text
    assert header_of(other) == header_of(there.text) | {"MsgDefIdr": f"{name[:-2]}{int(name[-2:]) + 1:02}"}


@pytest.mark.parametrize(
    ("text", "reference"),
    [
        (advice("<MtchgSts><Mtchd/></MtchgSts>"), "STA-1"),
        (answer("<Canc><NoSpcfdRsn>NORE</NoSpcfdRsn></Canc>"), "STA-1"),
        (cancellation(), "NONREF"),
    ],
)
def test_a_new_header_has_the_own_reference_of_an_advice(text, reference):
    result = convert(text, "sese", header=True, **ENDS)
    assert header_of(result.text)["BizMsgIdr"] == reference
    assert ("AppHdr/BizMsgIdr" in [loss.field for loss in result.losses]) == (reference == "NONREF")


def test_a_header_needs_both_ends():
    with pytest.raises(ConversionError, match="needs a sender and a receiver"):
        convert(xml("541"), "sese", header=True)


def test_a_header_is_kept_between_versions_or_reported():
    given = convert(message("541", PREPARED), "sese", header=True).text
    given = given.replace("</MsgDefIdr>", "</MsgDefIdr><BizSvc>OURS</BizSvc>")
    kept = convert(given, "sese", version=12, header=True, strict=True).text
    assert header_of(kept) == header_of(given) | {"MsgDefIdr": "sese.023.001.12"}
    assert reasons(convert(given, "sese", version=12)) == ["no header is asked for"]


@pytest.mark.parametrize(
    "text",
    [
        message("541", "add GENL :98E::PREP//20260305101945,12/N0500", "sub NEWM => NEWM/COPY"),
        message("545"),
        message("541", "sub NEWM => CANC", "add +LINK :20C::PREV//OLD"),
        xml("545"),
        *FOLLOW_UPS.values(),
    ],
)
def test_the_header_and_its_document_pass_the_published_schemas(shared, text):
    for part in etree.fromstring(convert(text, "sese", header=True, **ENDS).text.encode()):
        name = etree.QName(part).namespace.rpartition(":")[2]
        etree.XMLSchema(etree.parse(shared / "standard" / "xsd" / f"{name}.xsd")).assertValid(part)


@pytest.mark.parametrize(
    ("options", "status", "printed"),
    [
        ("--to sese --header --sender EXMPGB2L --receiver CUSTCHZZ", 0, "<BICFI>CUSTCHZZ</BICFI>"),
        ("--to mt --header", 2, "--header goes with --to sese"),
        ("--to mt", 1, "--drop-optional leaves it out"),
        ("--to mt --drop-optional", 0, "dropped SttlmTpAndAddtlParams/CmonId"),
    ],
)
def test_the_command(options, status, printed):
    text = xml("541", f"after Pmt <CmonId>{'R' * 17}</CmonId>")
    result = CliRunner().invoke(mt54x, ["convert", "-", *options.split()], input=text)
    assert (result.exit_code, printed in result.output) == (status, True), result.output
