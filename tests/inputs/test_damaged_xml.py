"""A file that an XML parser refuses does not pass for the way in which we read files."""

from mt54x_ref import template, validate_all
from tests.cli.running import run

MESSAGE = template("smpg", 541, syntax="sese")


def test_a_byte_outside_the_declared_encoding_is_not_replaced_in_silence():
    good = MESSAGE.replace("UTF-8", "US-ASCII").encode()
    assert b"US-ASCII" in good
    bad = good.replace(b"<TxId>", "<TxId>Ö".encode())
    assert [result.verdict for result in validate_all(good + good + bad)] == ["valid", "valid", "invalid"]


def test_an_end_tag_too_many_fails_the_run():
    result = run("validate", "-", input=MESSAGE + "</Document>\n")
    assert result.exit_code == 2
    assert "this end tag closes nothing" in result.stderr
