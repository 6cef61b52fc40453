"""The model as a Python user builds it."""

from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

import pytest

from mt54x_ref.base.errors import ConversionError
from mt54x_ref.pack.examples import load_examples
from mt54x_ref.settlement.messages import read_settlement, write_settlement
from mt54x_ref.settlement.model import Amount, Chain, Instruction, Party, Quantity

CHAIN = Chain(depository=Party(bic="NCSDXX21"), agent=Party(bic="SUBCYY34"), clients=(Party(bic="BUYRGB22"),))
SALE = Instruction(
    reference="123456789",
    movement="DELI",
    payment="APMT",
    trade_date=date(2007, 3, 5),
    settlement_date=date(2007, 3, 8),
    isin="XX0000294034",
    quantity=Quantity(Decimal(5000)),
    account="111111111",
    receiving=CHAIN,
    amount=Amount("EUR", Decimal("1E+5")),
)


def test_the_model_gives_smpgs_example():
    printed = load_examples()["smpg/mt543"].corrected
    prepared = replace(SALE, prepared=date(2007, 3, 5))
    assert write_settlement(prepared, "mt").splitlines() == [line.rstrip() for line in printed.splitlines()]
    assert read_settlement(printed) == prepared
    assert (SALE.mt_type, SALE.sese_type, SALE.counterparty) == ("543", "sese.023", CHAIN)


def test_the_reader_lists_what_the_model_cannot_hold():
    text = write_settlement(SALE, "mt").replace(":97A::SAFE", ":13B::CERT//A-1\r\n:97A::SAFE")
    (loss,) = read_settlement(text).omitted
    assert (loss.kind, loss.field, loss.line) == ("dropped", "FIAC/13B::CERT", 12)


@pytest.mark.parametrize("to", ["mt", "sese"])
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"reference": "R" * 36}, "^reference: "),
        ({"processing_narrative": "N" * 351}, "processing_narrative would be"),
        ({"amount": Amount("EUR", Decimal("1.005"))}, "decimals"),
        ({"amount": None}, "E92|amount-required"),
        ({"quantity": Quantity(Decimal("NaN"))}, r"^quantity\.value is "),
        ({"quantity": Quantity(0.1)}, r"^quantity\.value is "),
        ({"receiving": replace(CHAIN, clients=CHAIN.clients * 5)}, "at most 4"),
        (
            {"receiving": replace(CHAIN, agent=Party(bic="SUBCYY34", name="A BANK"))},
            "^receiving.agent: .*exactly one",
        ),
        ({"other_amounts": (Amount("EUR", Decimal(1)),)}, r"other_amounts\[0\].role"),
        ({"conditions": ("ZZZZ",)}, r"conditions\[0\] would be dropped"),
        ({"movement": "receive"}, "RECE DELI"),
        ({"maturity_date": datetime(2030, 1, 1, 12)}, "^maturity_date is datetime"),
    ],
)
def test_a_value_that_does_not_fit_is_refused(to, change, cause):
    with pytest.raises(ConversionError, match=cause):
        write_settlement(replace(SALE, **change), to)
