from datetime import date

import mt54x_ref
from mt54x_ref.model import read_settlement

INSTRUCTION = mt54x_ref.template("smpg", 543)


def test_every_function_takes_bytes_as_it_takes_text():
    data, day = INSTRUCTION.encode("utf-16"), date(2026, 10, 7)
    assert mt54x_ref.validate(data).verdict == "valid"
    assert str(mt54x_ref.parse(data)) == INSTRUCTION
    assert read_settlement(data).reference == "INSTRUCTION1"
    assert "<TxId>INSTRUCTION1</TxId>" in mt54x_ref.convert(data, "sese").text
    confirmation = mt54x_ref.confirm(data, date=day).text.encode()
    assert [outcome.status for outcome in mt54x_ref.reconcile([data, confirmation]).outcomes] == ["settled"]
    assert [outcome.status for outcome in mt54x_ref.reconcile(data).outcomes] == ["open"]


def test_a_template_may_be_asked_for_by_its_iso_20022_name():
    text = mt54x_ref.template("smpg", "sese.025")
    assert mt54x_ref.validate(text).type == "sese.025"
    assert "<SctiesMvmntTp>DELI</SctiesMvmntTp>" in text
    assert "<Pmt>APMT</Pmt>" in text
