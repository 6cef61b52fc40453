import io
import re
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mt54x_ref import Mt54xError, validate_all
from mt54x_ref.inputs import framing, limits
from mt54x_ref.inputs.decoding import decode
from mt54x_ref.inputs.framing import frames
from scripts.upkeep.fuzzing.messages import check_frames
from tests.texts import bare, mt

PIECES = [
    mt(),
    bare(mt()),
    mt()[:90],
    "<a><b/></a>",
    "<?xml ?>",
    "<a>",
    "Title",
    ":20C:",
    "{1:",
    "-}",
    "$",
    "\r",
    "\r\n",
    "\n",
    " ",
]
PIECES += ["<Document><b/></Document>", "<a><Document/>", "x" * 700, "\r\n" * 350, "y\r\n" * 400]
# Limits so low that a short text crosses many buffers.
SMALL = {
    "LONGEST_FIN": 900,
    "LONGEST_XML": 900,
    "LONGEST_GAP": 301,
    "LONGEST_HEADERS": 150,
    "LOOKAHEAD": 1501,
}


def in_chunks(data, size):
    return [data[start : start + size] for start in range(0, len(data), size)]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), min_size=2, max_size=20).map("".join))
def test_the_short_cut_for_usual_messages_changes_nothing(text):
    with patch.object(framing, "_USUAL", re.compile("(?!)")):
        careful = list(frames([text]))
    assert list(frames([text])) == careful


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), min_size=8, max_size=40).map("".join), st.integers(1, 900))
def test_nothing_is_lost_and_the_chunks_do_not_matter(text, size):
    with patch.multiple(limits, **SMALL):
        assert list(frames(in_chunks(text, size))) == list(frames([text]))
        check_frames(text)


def test_a_start_or_a_line_end_may_straddle_a_piece_of_padding():
    for blanks in range(49_990, 50_005):
        [frame] = frames([" " * blanks + "\r\n" + mt()])
        assert (frame.text, frame.line, frame.column) == (mt().rstrip(), 2, 1)


def test_a_header_and_its_document_are_one_message():
    text = "<AppHdr><Fr/></AppHdr>\n<Document><a><Envlp>\n<Document></Document></Envlp></a></Document>"
    assert [frame.text for frame in frames([text + "\n" + text])] == [text, text]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp273"]
)
@pytest.mark.parametrize("size", [1, 3, 4097])
def test_a_character_may_straddle_chunks(encoding, size):
    text = mt() * 9 + "Zürich é" * 99
    assert "".join(decode(in_chunks(text.encode(encoding), size))) == text


def test_a_file_without_line_feeds_is_not_read_whole():
    file = io.BytesIO(mt().replace("\n", "").encode() * 20_000)
    assert next(validate_all(file)).verdict == "valid"
    assert file.tell() < len(file.getvalue()) / 2


def test_xml_is_read_in_the_encoding_that_it_declares():
    text = '<?xml version="1.0" encoding="ISO-8859-2"?><a>Łódź</a>'
    assert "".join(decode([text.encode("iso8859-2")])) == text
    with pytest.raises(Mt54xError, match="unknown encoding 'KLINGON'"):
        list(decode([b'<?xml version="1.0" encoding="KLINGON"?>']))
