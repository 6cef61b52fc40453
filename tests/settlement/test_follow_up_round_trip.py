"""Seeded advices and cancellations that use any element: each comes back from MT, or is reported."""

import re
from collections import Counter
from random import Random

import pytest

from mt54x_ref import ConversionError, convert
from mt54x_ref.pack.meaning import message_meaning
from mt54x_ref.sese.compose import compose
from mt54x_ref.sese.schema import body_kind
from mt54x_ref.settlement.messages import InvalidMessageError
from tests.sese.documents import leaves, schema_errors


def document(type, version, random):
    kind = body_kind(type, version)
    values = leaves(kind, random, chance=0.7)
    # Some of these would make it invalid.
    barred = r"BlckChain|Pty[45]|IntraPos" + (r"|^AcctOwnrTxId" if type == "sese.020" else "")
    values = {path: text for path, text in values.items() if not re.search(barred, path)}
    needed = ["TxDtls", "TxDtls/FinInstrmId/ISIN", "SfkpgAcct" if type == "sese.020" else "TxDtls/SfkpgAcct"]
    needed += [
        f"TxDtls/{side}SttlmPties/{who}" for side in ("Dlvrg", "Rcvg") for who in ("Dpstry", "Pty1", "Pty2")
    ]
    needed += {"sese.020": ["AcctOwnrTxId/SctiesSttlmTxId", "TxDtls/SttlmAmt"], "sese.024": ["MtchgSts"]}.get(
        type, []
    )
    for path in needed:
        if not any(known.startswith(path) for known in values):
            values |= leaves(kind.at(path).kind, random, path, chance=0)
    # MT gives an amount of zero no direction.
    return compose(type, {path: "1" if text == "0" else text for path, text in values.items()}, version)


def facts(text):
    # Of a released face amount with its amortised value, the face amount alone comes back.
    return Counter(
        line.replace("OrgnlAndCurFace/FaceAmt", "Qty/FaceAmt")
        for line in message_meaning(text, ())[1]
        if " = " in line
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("type", "version"), [("sese.020", 8), ("sese.024", 12), ("sese.024", 14), ("sese.027", 9)]
)
def test_every_value_comes_back_or_is_reported(shared, type, version):
    random, done = Random(version), 0
    for _ in range(30):
        text = document(type, version, random)
        try:
            there = convert(text, "mt")
        except InvalidMessageError:
            continue
        except ConversionError as error:
            assert "the result would be invalid" not in str(error)
            continue
        back = convert(there.text, "sese", type=there.type, version=version)
        assert schema_errors(shared, type, f"{version:02}", back.text) == []
        if there.type == "548" and "SETTRAN" not in there.text:
            continue  # What is left of the details is lost on the way back.
        reported = tuple(re.sub(r"\[\d+\]", "", loss.field) for loss in there.losses)
        missing = [line for line in facts(text) - facts(back.text) if not line.startswith(reported)]
        assert missing == [], there.losses
        done += 1
    assert done >= 5
