import gzip
import re
from itertools import product

import pytest

from tests.cli.running import judged, run
from tests.texts import bare, mt, sese

GOOD = mt().rstrip()
BAD = GOOD.replace("CHF9850,", "CHF98.50")
BARE, BAD_BARE = bare(GOOD), bare(BAD)
XML = sese().rstrip()
UNDECLARED = XML[XML.index("<Document") :]
ACK = "{1:F21EXMPGB2LAXXX0001000001}{4:{177:2603051200}{451:0}}"

BATCHES = {
    "run together": "".join,
    "lines": "\r\n".join,
    "blank lines": "\r\n\r\n  \r\n".join,
    "RJE": "$".join,
    "RJE on lines": "\r\n$\r\n".join,
    "DOS-PCC": lambda texts: "".join(f"\x01{text}\x03".ljust(1024) for text in texts),
    "titles": lambda texts: "".join(
        f"------ Zürich {n} ------\r\n{text}\r\n" for n, text in enumerate(texts)
    ),
    "end of file": lambda texts: "\r\n".join(texts) + "\x1a",
}
DRESSINGS = {
    "plain": lambda text: text,
    "ACK": lambda text: ACK + text,
    "NAK": lambda text: ACK.replace("{451:0}", "{451:1}{405:T43}") + "\r\n" + text,
    "breaks": lambda text: text.replace("}{", "}\r\n{") + "\r\n{5:{CHK:0123456789AB}}",
    "trailers": lambda text: (
        text + "{5:{MAC:00000000}{PAC:1}{CHK:0123456789AB}{TNG:}{XYZ:1}}{S:{SAC:}{COP:P}}"
    ),
    "bare": bare,
    "bare with hyphen": lambda text: text[text.index(":16R:") : -1] + "\r\n",
    "block 4": lambda text: text[text.index("{4:") :],
}
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp037", "cp273", "cp500"]


def assert_same_findings(text, data):
    entries, _ = judged(data)
    assert [entry["verdict"] for entry in entries] == ["valid", "invalid", "valid"]
    errors = [f for entry in entries for f in entry["findings"] if f["severity"] != "info"]
    assert [finding["rule"] for finding in errors] == ["format.decimal"]
    line = re.split(r"\r\n|\r|\n", text)[errors[0]["line"] - 1]
    assert line[errors[0]["column"] - 1 :] == "98.50"


@pytest.mark.parametrize("batch", BATCHES)
@pytest.mark.parametrize("dressing", DRESSINGS)
def test_each_batch_form_with_each_envelope_and_line_end(batch, dressing):
    for line_end in ("\r\n", "\n", "\r"):
        text = BATCHES[batch]([DRESSINGS[dressing](each) for each in (GOOD, BAD, GOOD)])
        text = text.replace("\r\n", line_end)
        assert_same_findings(text, text.encode())


@pytest.mark.parametrize("batch", BATCHES)
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_each_encoding_plain_and_compressed(encoding, batch):
    for texts in ([GOOD, BAD, GOOD], [BARE, BAD_BARE, BARE]):
        text = BATCHES[batch](texts)
        assert_same_findings(text, text.encode(encoding))
        assert_same_findings(text, gzip.compress(text.encode(encoding)))


def test_mainframe_line_ends():
    text = "\r\n".join([GOOD, BAD, GOOD])
    assert_same_findings(text, text.replace("\r\n", "\x85").encode("cp037"))


def test_files_with_byte_order_marks_joined_by_cat():
    text = "\ufeff".join([GOOD + "{5:{TNG:}}", BAD, BARE])
    assert_same_findings(text, text.encode("utf-8-sig"))


KINDS = {
    "MT": (GOOD + "{5:{CHK:0123456789AB}}", "541", "valid"),
    "bare": (BARE, "541", "valid"),
    "XML": (XML, "sese.023", "valid"),
    "undeclared XML": (UNDECLARED, "sese.023", "valid"),
    "cut-off MT": (GOOD[:200], "541", "invalid"),
    "cut-off header": (GOOD[:20], None, "unchecked"),
    "cut-off bare": (BARE[:-30], "541", "invalid"),
    "cut-off XML": (XML[: XML.index("<FinInstrmId>")], "sese.023", "invalid"),
    "MT103": (GOOD[:29] + "{2:I103CUSTCHZZXXXXN}{4:\r\n:20:1\r\n:23B:CRED\r\n-}", "103", "unchecked"),
    "system message": (GOOD[:29] + "{2:I094CUSTCHZZXXXXN}{4:{135:N}{136:S1}}", "094", "unchecked"),
}


# A header and the block 4 that follows it are one message.
NEIGHBOURS = [pair for pair in product(KINDS, list(KINDS)[:4]) if pair != ("cut-off header", "bare")]


@pytest.mark.parametrize(("middle", "around"), NEIGHBOURS)
def test_any_message_between_any_others(middle, around):
    kinds = [KINDS[name] for name in (around, middle, around)]
    for separator in ("\r\n", "\r", "\r\n$"):
        entries, notes = judged(separator.join(text for text, *_ in kinds).encode())
        assert [entry["verdict"] for entry in entries] == [verdict for *_, verdict in kinds]
        assert (entries[0]["type"], entries[2]["type"]) == (kinds[0][1], kinds[2][1])
        assert "skipped" not in notes


def test_mt_and_xml_run_together():
    texts = [KINDS["MT"][0], XML, GOOD, UNDECLARED, UNDECLARED]
    assert [entry["verdict"] for entry in judged("".join(texts))[0]] == ["valid"] * 5


def test_each_document_of_a_wrapper_is_a_message():
    documents = (UNDECLARED, UNDECLARED.replace(">RECE<", ">XXXX<"), UNDECLARED)
    entries = "".join(f"<Item><AppHdr><Id>1</Id></AppHdr>{document}</Item>\n" for document in documents)
    found, _ = judged(f'<?xml version="1.0"?>\n<Batch>\n{entries}</Batch>\n{GOOD}\n{XML}')
    assert [entry["verdict"] for entry in found] == ["valid", "invalid", "valid", "valid", "valid"]
    assert found[0]["line"] == 3


def test_skipped_text_a_nak_and_a_guessed_encoding_are_noted():
    _, notes = judged(f"\nZürich\n{DRESSINGS['NAK'](GOOD)}".encode("cp1252"))
    assert "<stdin>:2: skipped text that is no message: 'Zürich'" in notes
    assert "NAK" in notes and "Windows-1252" in notes


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252", "cp037"])
@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (":20C:", ":20c:", "capital letter"),
        ("CHF9850,", "CHF9850.5", "decimal point. Write '9850,5'"),
        ("REF-0001", "RÉF-0001", "e with acute"),
        ("ISIN CH", "ISIN\xa0CH", "no-break space"),
        ("20260305", "20260305 ", "A blank follows the date"),
    ],
)
def test_what_the_network_refuses_stays_an_error(old, new, cause, encoding):
    [entry], _ = judged(GOOD.replace(old, new).encode(encoding))
    [finding] = entry["findings"]
    assert entry["verdict"] == "invalid" and cause in finding["message"]


def test_a_folder_is_read_in_order_without_hidden_files(tmp_path):
    (tmp_path / "sub").mkdir()
    for name in ("b.fin", "a.txt", ".hidden", "sub/c"):
        (tmp_path / name).write_text(GOOD)
    result = run("validate", tmp_path)
    assert re.findall(r"(\w[\w.]*):1: message", result.stdout) == ["a.txt", "b.fin", "c"]
    assert result.exit_code == 0
