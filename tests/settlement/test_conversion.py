import re
from dataclasses import replace

import pytest

from mt54x_ref.base.errors import ConversionError
from mt54x_ref.pack.cases import load_cases
from mt54x_ref.pack.examples import load_examples
from mt54x_ref.sese.tree import read_xml
from mt54x_ref.sese.validation import check_xml
from mt54x_ref.settlement.conversion import convert
from mt54x_ref.settlement.messages import InvalidMessageError, read_settlement
from mt54x_ref.standard.reading import read_message

CASES = {case.id: case for case in load_cases() if "convert" in case.expect}
MT = CASES["convert/541/minimal-to-sese"].message.replace("\r\n", "\n")
XML = CASES["convert/sese.023-541/minimal-to-mt"].message
CONFIRMATION = CASES["convert/sese.025-545/minimal-to-mt"].message


def after(text, mark, new):
    assert mark in text
    return text.replace(mark, mark + new, 1)


def losses(result):
    return [(loss.kind, loss.field) for loss in result.losses]


def leaves(element):
    return [(leaf.path, leaf.text, leaf.attributes) for leaf in element.walk() if not leaf.children]


@pytest.mark.parametrize(("mt", "xml"), [("smpg/mt543", "smpg/sese023"), ("smpg/mt547", "smpg/sese025")])
def test_smpg_messages_convert_to_its_xml_but_for_references_and_dates(mt, xml):
    def comparable(text):
        kept = (leaf for leaf in leaves(check_xml(text).body) if not leaf[0].endswith("AcctSvcrTxId"))
        return [path if path.endswith(("TxId", "/Dt")) else (path, *rest) for path, *rest in kept]

    examples = load_examples()
    result = convert(examples[mt].corrected, "sese")
    assert comparable(result.text) == comparable(examples[xml].corrected)
    assert losses(result) == [("dropped", "GENL/98A::PREP")]


@pytest.mark.parametrize("scene", ["same-csd", "linked-csd"])
@pytest.mark.parametrize(("mt", "xml"), [("mt541", "sese023-receive"), ("mt543", "sese023-deliver")])
def test_smpg_chains_convert_to_its_xml_chains(scene, mt, xml):
    examples = load_examples()
    whole = [
        m
        for m in examples[f"smpg/{scene}-{mt}"].messages
        if m.origin == "corrected" and ":95R:" not in m.text
    ]
    printed = read_xml(examples[f"smpg/{scene}-{xml}"].corrected)
    chain = check_xml(convert(whole[0].text, "sese", strict=True).text).body.find(printed.name)
    # The guide's XML chains leave out the accounts.
    bics = [(party.name, party.values("Id/AnyBIC")) for party in chain.children]
    assert bics == [(party.name, party.values("Id/AnyBIC")) for party in printed.children]


@pytest.mark.parametrize(
    ("case", "other"),
    [
        ("545/cancellation", "semt.020"),
        ("545/reversal", "sese.026"),
        ("541/two-legs", "sese.033"),
        ("545/two-legs", "sese.035"),
    ],
)
def test_a_refusal_names_the_message_that_it_belongs_to(case, other):
    with pytest.raises(ConversionError, match=rf"line \d+: .* is a {other} "):
        convert(CASES[f"convert/{case}-refused"].message, "sese")


def test_a_cancellation_can_still_be_read():
    cancellation = read_settlement(CASES["convert/541/cancellation-refused"].message)
    assert (cancellation.function, cancellation.links[0].reference) == ("CANC", "NONREF")


def test_invalid_input_is_refused_with_its_findings():
    with pytest.raises(InvalidMessageError, match="line 18") as raised:
        convert(MT.replace("AGNTCHZZ", "AGNT"), "sese")
    assert [finding.rule for finding in raised.value.findings] == ["format.bic"]


@pytest.mark.parametrize(
    ("text", "to", "cause"),
    [
        (XML.replace("REF-0001", "A//B"), "mt", "line 4: TxId: .*slash"),
        (XML.replace("REF-0001", "A_B"), "mt", "line 4: TxId: .*MT has no character '_'"),
        (XML.replace("123456789", "1\n:97A::CASH//2"), "mt", "SfkpgAcct/Id"),
        (XML.replace("AGNTCHZZ", "1234CHZZ"), "mt", "Pty1/Id/AnyBIC"),
        (XML.replace("<Cd>TRAD", "<Cd>AUTO"), "mt", "MT541 has no code AUTO"),
        (XML.replace(">100<", ">-100<"), "mt", "Unit"),
        (
            after(
                XML, "</Pty1>", f"<Pty2><Id><AnyBIC>CLNTGB2L</AnyBIC></Id><PrcgId>{'R' * 17}</PrcgId></Pty2>"
            ),
            "mt",
            "PrcgId",
        ),
        (MT.replace("SETR//TRAD", "SETR//INTT"), "sese", "line 16: SETDET/22F::SETR: 'INTT'"),
        (MT.replace("UNIT/100,", "FAMT/0,123456"), "sese", "36B::SETT"),
        (MT.replace("95P::PSET//INSECHZZ", "95D::PSET//4H95J0R2X"), "sese", "95D::PSET"),
        (re.sub("<ISIN>.*</ISIN>", "<Desc>ISIN US0378331005</Desc>", XML), "mt", "as the ISIN itself"),
    ],
)
def test_what_the_message_cannot_do_without_is_never_cut(text, to, cause):
    with pytest.raises(ConversionError, match=cause):
        convert(text, to)


def party(field):
    return after(MT, ":16S:SETPRTY\n", f":16R:SETPRTY\n{field}\n:16S:SETPRTY\n")


def narrative(text):
    return after(XML, "</SttlmDt>", f"<SttlmInstrPrcgAddtlDtls>{text}</SttlmInstrPrcgAddtlDtls>")


NARRATIVE = "TradDtls/SttlmInstrPrcgAddtlDtls"


@pytest.mark.parametrize(
    ("text", "loss", "written"),
    [
        (
            after(MT, "SETR//TRAD\n", ":22F::STCO//GATE\n"),
            ("dropped", "SETDET/22F::STCO"),
            "</SctiesTxTp>\n    </",
        ),
        (party(":95P::BUYR//OWNRGB2L"), ("shortened", "SETDET/SETPRTY[2]/95P::BUYR"), "OWNRGB2L"),
        (MT.replace("NEWM", "NEWM/DUPL"), ("dropped", "GENL/23G"), "<TxId>"),
        (MT.replace("{4:", "{3:{108:OURREF}}{4:"), ("dropped", "block 3"), "<TxId>"),
        (MT + "{5:{PDE:}}", ("dropped", "block 5"), "<TxId>"),
        (narrative("Zürich @ noon"), ("shortened", NARRATIVE), "SPRO//Zurich . noon\r\n"),
        (narrative("A\n:97A::SAFE//1"), ("shortened", NARRATIVE), "SPRO//A\r\n :97A::SAFE//1\r\n"),
        (narrative("L\n" * 11), ("shortened", NARRATIVE), "SPRO//" + "L\r\n" * 10 + ":16S"),
        (
            XML.replace("<Dt>2026-03-09</Dt>", "<DtTm>2026-03-09T24:00:00</DtTm>"),
            ("shortened", "TradDtls/SttlmDt/Dt/DtTm"),
            ":98C::SETT//20260310000000",
        ),
        (
            XML.replace("<Dt>2026-03-09</Dt>", "<DtTm>2026-03-09T10:00:00Z</DtTm>"),
            ("shortened", "TradDtls/SttlmDt/Dt/DtTm"),
            ":98C::SETT//20260309100000",
        ),
        (XML.replace(">9850<", ">0<").replace("DBIT", "CRDT"), ("shortened", "SttlmAmt/Amt"), "//CHF0,"),
        (
            after(XML, "</CdtDbtInd>", "<ValDt><Dt>2026-03-09</Dt></ValDt>"),
            ("dropped", "SttlmAmt/ValDt/Dt"),
            "9850,\r\n:16S",
        ),
        (re.sub("<AcctSvcrTxId>.*", "", CONFIRMATION), ("invented", "GENL/20C::SEME"), "SEME//NONREF"),
    ],
)
def test_each_loss_is_reported_and_strict_refuses_it(text, loss, written):
    to = "mt" if text.startswith("<") else "sese"
    result = convert(text, to)
    assert losses(result) == [loss]
    assert written in result.text
    with pytest.raises(ConversionError, match=re.escape(f"{loss[1]} would be {loss[0]}")):
        convert(text, to, strict=True)


@pytest.mark.parametrize(
    ("mark", "is_part"), [("13A::LINK//545", True), ("13A::LINK//543", False), ("22F::LINK//WITH", False)]
)
def test_a_link_to_another_instruction_is_no_earlier_part(mark, is_part):
    link = f":16R:LINK\r\n:{mark}\r\n:20C::PREV//OTHER\r\n:16S:LINK\r\n"
    result = convert(after(convert(CONFIRMATION, "mt").text, ":16S:LINK\r\n", link), "sese", type="545")
    assert ("<PrvsPrtlConfId>OTHER<" in result.text) == is_part
    assert (("dropped", "GENL/LINK[2]/20C::PREV") in losses(result)) != is_part


def test_zeros_that_break_a_limit_are_no_loss():
    result = convert(
        XML.replace('"CHF">9850', '"JPY">9850.00').replace(">100<", f">100.{'0' * 17}<"), "mt", strict=True
    )
    assert ":19A::SETT//JPY9850,\r\n" in result.text
    assert read_message(result.text).find("FIAC/36B").parts["quantity"] == 100


def test_a_uti_has_its_own_element_in_version_12():
    text = CASES["convert/540/long-trade-reference-to-sese"].message
    assert "<UnqTxIdr>529900T8BM49AURSDO55DEAL1<" in convert(text, "sese", version=12, strict=True).text


def test_a_newer_version_loses_an_added_element_but_never_a_value():
    newer = XML.replace(".001.11", ".001.14")
    assert losses(convert(after(newer, "</SctiesTxTp>", "<New>1</New>"), "mt")) == [
        ("dropped", "SttlmParams/New")
    ]
    for text in (newer.replace("Unit>", "Shares>"), newer.replace("DBIT", "OWED")):
        with pytest.raises(InvalidMessageError):
            convert(text, "mt")


def test_an_output_header_names_the_sender():
    header = "{2:O5411019260305CUSTCHZZAXXX00000000002603051020N}"
    settlement = read_settlement(re.sub(r"\{2:.*?\}", header, MT))
    assert settlement == replace(read_settlement(MT), sender="CUSTCHZZXXX", receiver="EXMPGB2LXXX")


def test_a_confirmation_from_t2s_becomes_an_mt545(shared):
    result = convert((shared / "outside" / "047_sese025.xml").read_text(), "mt")
    message = read_message(result.text)
    assert (message.type, message.find("GENL/23G").value) == ("545", "NEWM/COPY")
    assert message.find("SETPRTY/95a::PSET").parts["bic"] == "ABCDEFGHXXX"
    assert {("dropped", "SplmtryData"), ("dropped", "RcvgSttlmPties/Dpstry/Id/AnyBIC")} < set(losses(result))
