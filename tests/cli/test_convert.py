import re

import pytest

from mt54x_ref.pack.examples import load_examples
from tests.cli.running import judged, run

MT = load_examples()["smpg/mt543"].corrected
XML = load_examples()["smpg/sese023"].corrected


def convert(text, *arguments):
    return run("convert", "-", *arguments, input=text)


@pytest.mark.parametrize(("arguments", "version"), [([], 11), (["--sese-version", "12"], 12)])
def test_xml_alone_goes_to_standard_output_and_losses_to_standard_error(arguments, version):
    result = convert("\n\n" + MT, "--to", "sese", *arguments)
    assert result.exit_code == 0
    assert result.stdout.startswith("<?xml") and result.stdout.endswith("</Document>\n")
    assert f"sese.023.001.{version}" in result.stdout
    assert result.stderr.startswith("mt54x: <stdin>: line 6: dropped GENL/98A::PREP: ")


def test_an_envelope_is_never_invented():
    bare = convert(XML, "--to", "mt", "--strict")
    assert (bare.exit_code, bare.stdout_bytes[:11]) == (0, b":16R:GENL\r\n")
    assert "block 4 of an MT543" in bare.stderr
    whole = convert(XML, "--to", "mt", "--sender", "EXMPGB2L", "--receiver", "CUSTCHZZ80A")
    assert whole.stdout.startswith("{1:F01EXMPGB2LAXXX0000000000}{2:I543CUSTCHZZX80AN}{4:")
    assert whole.stderr == ""


@pytest.mark.parametrize(
    ("text", "arguments", "status", "cause"),
    [
        (MT, ["--to", "sese", "--strict"], 1, "line 4: GENL/98A::PREP would be dropped"),
        (MT.replace("5000,", "5000"), ["--to", "sese"], 1, "[format.decimal]"),
        (MT, ["--to", "mt"], 1, "an MT543 already"),
        (XML.replace("SELLINSTR123", "R" * 17), ["--to", "mt"], 1, "TxId"),
        (XML, ["--to", "mt", "--sender", "EXMPGB2L"], 1, "both a sender and a receiver"),
        (XML, ["--to", "mt", "--sender", "nobody"], 2, "no BIC"),
        (MT, ["--to", "sese", "--sender", "EXMPGB2L"], 2, "--to mt"),
        (MT, ["--to", "sese", "--type", "549"], 2, "540 to 548"),
    ],
)
def test_a_refusal_writes_nothing(text, arguments, status, cause):
    result = convert(text, *arguments)
    assert (result.exit_code, result.stdout) == (status, "")
    assert cause in result.stderr


def numbered(text, count):
    return [re.sub("(SEME//|<TxId>)\\w+", rf"\1REF{number}", text) for number in range(1, count + 1)]


@pytest.mark.parametrize(
    ("text", "options", "type"),
    [
        (MT, "--to sese", "sese.023"),
        (MT, "--to sese --header --sender EXMPGB2L --receiver CUSTCHZZ", "sese.023"),
        (XML, "--to mt", "543"),
        (XML, "--to mt --sender EXMPGB2L --receiver CUSTCHZZ", "543"),
    ],
)
def test_a_batch_is_its_messages_in_turn_and_is_read_back(text, options, type):
    texts = numbered(text, 3)
    batch = convert("".join(texts), *options.split())
    assert batch.exit_code == 0
    assert batch.stdout.split() == " ".join(convert(each, *options.split()).stdout for each in texts).split()
    results, notes = judged(batch.stdout_bytes)
    assert [(result["type"], result["verdict"]) for result in results] == [(type, "valid")] * 3
    assert "skipped" not in notes


def test_a_bad_message_and_each_loss_are_named_by_their_message():
    one, two, three = numbered(MT, 3)
    result = convert(one + two.replace("5000,", "5000") + three, "--to", "sese")
    height = MT.count("\n")
    assert result.exit_code == 1
    assert re.findall("<TxId>(.*)<", result.stdout) == ["REF1", "REF3"]
    assert f"error: <stdin>:{height + 1}: message 2: the message is invalid" in result.stderr
    assert (
        f"<stdin>:{2 * height + 1}: message 3: line {2 * height + 4}: dropped GENL/98A::PREP" in result.stderr
    )
    assert result.stderr.endswith("3 messages: 2 converted (2 with losses), 1 refused\n")


def test_a_version_that_a_type_lacks_refuses_its_messages_and_ends_no_batch():
    result = convert(MT + MT, "--to", "sese", "--sese-version", "8")
    assert (result.exit_code, result.stderr.count("version 8 of sese.023 cannot be written")) == (1, 2)


def test_a_file_that_cannot_be_read_does_not_stop_the_others(tmp_path):
    (tmp_path / "a.fin").write_text(MT)
    result = run("convert", tmp_path / "missing.fin", tmp_path / "a.fin", "--to", "sese")
    assert (result.exit_code, result.stdout.count("<?xml")) == (2, 1)
    assert "missing.fin" in result.stderr


def test_a_folder_gets_a_file_for_each_message_and_is_never_overwritten(tmp_path):
    one, two, three = numbered(MT, 3)
    for folder, text in (("a", one + two.replace("5000,", "5000")), ("b", three)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "day.fin").write_text(text)
    arguments = ("convert", tmp_path / "a", tmp_path / "b", "--to", "sese", "-o", tmp_path / "out")
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (1, "")
    assert {file.name: file.read_text() for file in (tmp_path / "out").iterdir()} == {
        "000001-day-1.sese.023.xml": convert(one, "--to", "sese").stdout,
        "000003-day-1.sese.023.xml": convert(three, "--to", "sese").stdout,
    }
    again = run(*arguments)
    assert (again.exit_code, "not empty" in again.stderr) == (2, True)
