"""Where a valid result could still say something else than its input."""

import re
from decimal import Decimal

import pytest

from mt54x_ref import ConversionError, convert, parse
from mt54x_ref.model import read_settlement
from mt54x_ref.sese.validation import check_xml
from tests.lifecycle.messages import message

NAME = "THE ACME GLOBAL EQUITY PENSION FUND"


def xml(type, *edits):
    return message(type, *edits, base="sese")


def amount(element, direction):
    inside = f'<Amt Ccy="CHF">50</Amt><CdtDbtInd>{direction}</CdtDbtInd>'
    return f"add SctiesSttlmTxInstr <OthrAmts><{element}>{inside}</{element}></OthrAmts>"


def client(name):
    return xml("541", f"after Pty1 <Pty2><Id><NmAndAdr><Nm>{name}</Nm></NmAndAdr></Id></Pty2>")


def reasons(result):
    return [loss.reason for loss in result.losses]


@pytest.mark.parametrize(
    ("type", "element", "direction", "field"),
    [
        ("543", "ExctgBrkrAmt", "DBIT", "EXEC//CHF50,"),
        ("543", "ExctgBrkrAmt", "CRDT", "EXEC//NCHF50,"),
        ("541", "ExctgBrkrAmt", "DBIT", "EXEC//CHF50,"),
        ("543", "StmpDty", "DBIT", "STAM//CHF50,"),
        ("543", "AcrdIntrstAmt", "CRDT", "ACRU//CHF50,"),
        ("541", "AcrdIntrstAmt", "CRDT", "ACRU//NCHF50,"),
    ],
)
def test_a_fee_is_a_debit_whichever_way_the_securities_go(type, element, direction, field):
    text = xml(type, amount(element, direction))
    assert f":19A::{field}" in convert(text, "mt", strict=True).text
    assert read_settlement(text).other_amounts[0].value == Decimal(-50 if "//N" in field else 50)


@pytest.mark.parametrize(
    ("edit", "path"),
    [
        (f"add +SETPRTY :95Q::SELL//{NAME}\n1 HIGH STREET", "DlvrgSttlmPties/Pty2/Id/NmAndAdr/Nm"),
        (f"after 95P::DEAG :70D::REGI//{NAME}\n1 HIGH STREET", "DlvrgSttlmPties/Pty1/AddtlInf/RegnDtls"),
        (f"set :35B:ISIN CH0038863350\n{NAME}\n1 HIGH STREET", "FinInstrmId/Desc"),
    ],
)
def test_a_full_line_keeps_its_break_both_ways(edit, path):
    there = convert(message("541", edit), "sese", strict=True).text
    assert check_xml(there).body.values(path) == [f"{NAME}\n1 HIGH STREET"]
    assert f"{NAME}\r\n1 HIGH STREET\r\n" in convert(there, "mt", strict=True).text


def test_four_full_lines_are_too_long_for_a_description_with_their_breaks():
    result = convert(message("541", "set :35B:ISIN CH0038863350" + f"\n{NAME}" * 4), "sese")
    assert check_xml(result.text).body.values("FinInstrmId/Desc") == [NAME * 4]
    assert "runs on" in reasons(result)[0]


@pytest.mark.parametrize(
    ("name", "lines", "loss"),
    [
        (
            "THE ACME GLOBAL EQUITY RETIREMENT SAVINGS FUND",
            ["THE ACME GLOBAL EQUITY RETIREMENT", "SAVINGS FUND"],
            "",
        ),
        (
            "ACME GLOBAL EQUITY EMPLOYEES RETIREMENT FUND",
            ["ACME GLOBAL EQUITY EMPLOYEES", "RETIREMENT FUND"],
            "",
        ),
        ("N" * 36, ["N" * 35, "N"], "was divided"),
        (
            " ".join(["N" * 20] * 5),
            [(" ".join(["N" * 20] * 5))[at : at + 35] for at in (0, 35, 70)],
            "divided",
        ),
        (" ".join(["N" * 30] * 5), ["N" * 30] * 4, "was cut off"),
    ],
)
def test_a_long_name_is_broken_between_words_or_the_loss_is_reported(name, lines, loss):
    result = convert(client(name), "mt")
    assert list(parse(result.text).find("SETPRTY/95Q::SELL").parts["lines"]) == lines
    assert [loss in reason for reason in reasons(result)] == ([True] if loss else [])


@pytest.mark.parametrize(
    ("price", "reason"),
    [
        ("<Tp><ValTp>PARV</ValTp></Tp><Val><Rate>101.5</Rate></Val>", "MT541 has no code PARV in 90A::DEAL"),
        (
            '<Tp><ValTp>PARV</ValTp></Tp><Val><Amt Ccy="CHF">1</Amt></Val>',
            "MT541 has no code PARV in 90B::DEAL",
        ),
    ],
)
def test_a_loss_names_the_cause_in_the_option_that_fits_the_value(price, reason):
    assert set(reasons(convert(xml("541", f"after SttlmDt <DealPric>{price}</DealPric>"), "mt"))) == {reason}


@pytest.mark.parametrize(
    ("edit", "lost"),
    [
        (f"after Pmt <CmonId>{'R' * 17}</CmonId>", "SttlmTpAndAddtlParams/CmonId"),
        (f"before TradDtls <Lnkgs><Ref><PoolId>{'R' * 17}</PoolId></Ref></Lnkgs>", "Lnkgs/Ref/PoolId"),
        ("add Pty1 <SfkpgAcct><Id>A_1</Id></SfkpgAcct>", "DlvrgSttlmPties/Pty1/SfkpgAcct/Id"),
    ],
)
def test_an_optional_reference_that_does_not_fit_is_dropped_only_on_request(edit, lost):
    with pytest.raises(ConversionError, match="--drop-optional"):
        convert(xml("541", edit), "mt")
    result = convert(xml("541", edit), "mt", drop_optional=True)
    assert [(loss.kind, loss.field) for loss in result.losses] == [("dropped", lost)]
    assert result.text == convert(xml("541"), "mt").text
    with pytest.raises(ConversionError, match="would be dropped"):
        convert(xml("541", edit), "mt", drop_optional=True, strict=True)


@pytest.mark.parametrize(
    ("type", "edit"),
    [
        ("541", f"set TxId {'R' * 17}"),
        ("545", f"set AcctOwnrTxId {'R' * 17}"),
        ("541", "set SfkpgAcct/Id A_1"),
    ],
)
def test_what_identifies_the_settlement_is_never_dropped(type, edit):
    with pytest.raises(ConversionError, match=re.escape(edit.split()[1])) as raised:
        convert(xml(type, edit), "mt", drop_optional=True)
    assert "optional" not in str(raised.value)


def other_id(scheme, number="037833100"):
    return f"<OthrId><Id>{number}</Id><Tp>{scheme}</Tp></OthrId>"


def place_of_trade(name, type):
    market = f"<MktTpAndId><Id>{name}</Id><Tp><Cd>{type}</Cd></Tp></MktTpAndId>"
    return f"before TradDt <PlcOfTrad>{market}</PlcOfTrad>"


COUPON = "<FinInstrmAttrbts><CpnAttchdNb><Lng><Id>012</Id></Lng></CpnAttchdNb></FinInstrmAttrbts>"
THRESHOLD = "<SttlmTxCond><Prtry><Id>PARQ</Id><Issr>COEX</Issr></Prtry></SttlmTxCond>"


@pytest.mark.parametrize(
    ("edit", "element", "comes_back_as"),
    [
        (f"after ISIN {other_id('<Prtry>OURS</Prtry>')}", "OthrId/Tp/Prtry", "Cd"),
        (f"after ISIN {other_id('<Cd>US</Cd>')}", "OthrId/Tp/Cd", "Prtry"),
        ("after ISIN <Desc>/US/037833100</Desc>", "FinInstrmId/Desc", "OthrId"),
        (place_of_trade("<Desc>BERN</Desc>", "EXCH"), "Id/Desc", "MktIdrCd"),
        (place_of_trade("<MktIdrCd>XSWX</MktIdrCd>", "SECM"), "Id/MktIdrCd", "Desc"),
        (f"after FinInstrmId {COUPON}", "CpnAttchdNb/Lng", "Shrt"),
        (f"add SttlmParams {THRESHOLD}", "SttlmTxCond", "PrtlSttlmInd"),
    ],
)
def test_an_element_that_would_come_back_as_another_is_reported(edit, element, comes_back_as):
    there = convert(xml("541", edit), "mt")
    (loss,) = there.losses
    assert loss.kind == "shortened" and loss.field.endswith(element)
    assert loss.reason.endswith(f"reads there as {comes_back_as}")
    assert f"<{comes_back_as}>" in convert(there.text, "sese", type="541").text


def test_each_other_identifier_of_an_instrument_is_a_line():
    identifiers = other_id("<Cd>CUSP</Cd>") + other_id("<Prtry>GB</Prtry>", "2046251")
    there = convert(xml("541", f"after ISIN {identifiers}<Desc>SHARES</Desc>"), "mt", strict=True).text
    assert "\r\n/CUSP/037833100\r\n/GB/2046251\r\nSHARES\r\n" in there
    assert identifiers in re.sub(r">\s+<", "><", convert(there, "sese", type="541", strict=True).text)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (xml("541", f"after ISIN {other_id('<Prtry>IN-HOUSE</Prtry>')}"), "field 35B takes it as one line"),
        (xml("541", f"after ISIN {other_id('<Prtry>US/A</Prtry>')}"), "field 35B takes it as one line"),
        (message("541", "add +LINK :20C::CORP//ONE", "add +LINK :20C::CORP//TWO"), "only one of these"),
        (
            message(
                "541", "add +LINK :13A::LINK//541\n:20C::PREV//A", "add +LINK :13A::LINK//515\n:20C::COMM//B"
            ),
            "belongs to a reference that is carried alone",
        ),
        (
            message("541", "add +AMT :17B::STAM//Y\n:19A::DEAL//CHF9850,"),
            "no place for it beside this amount",
        ),
    ],
)
def test_a_loss_gives_its_own_cause(text, reason):
    (given,) = reasons(convert(text, "mt" if text.startswith("<") else "sese"))
    assert reason in given
