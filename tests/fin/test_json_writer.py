"""The writer of many messages gives the same bytes as the plain way, whatever it has written before."""

import json

import pytest

from mt54x_ref.fin.json_form import to_json
from mt54x_ref.fin.json_writer import JsonWriter
from mt54x_ref.pack.cases import load_cases
from mt54x_ref.standard.reading import read_message
from mt54x_ref.standard.tables import nesting
from tests.lifecycle.messages import message

USUAL = message("541")
LOOKALIKES = '"line": 3, "gap": 4, "text": []'
ODD = [
    "",
    "no field",
    USUAL,
    USUAL.replace("CH0038863350", "CH0038863350\nTWO\nMORE"),
    USUAL.replace("REF-0001", LOOKALIKES),
    USUAL.replace("GENL", LOOKALIKES),
    USUAL.replace("{4:", f"{{3:{LOOKALIKES}}}{{4:"),
    USUAL.replace(":16S:GENL", ":16S:genl"),
    USUAL.replace(":16S:GENL", ":16S:GENL\nZürich \\n"),
    USUAL.replace(":20C::SEME", ":20c::SEME"),
    USUAL.replace(":20C::SEME", ":20C::PREV"),
]


def require_the_same(texts, indent):
    writer = JsonWriter(nesting(), indent)
    for line, text in enumerate(texts, 1):
        more = {"type": "541", "source": LOOKALIKES, "index": line}
        plain = json.dumps(to_json(read_message(text, line)) | more, indent=indent)
        assert writer.write(text, line, more) == plain


@pytest.mark.parametrize("indent", [None, 2])
def test_odd_messages(indent):
    require_the_same(ODD * 2, indent)


@pytest.mark.slow
@pytest.mark.parametrize("indent", [None, 2])
def test_the_messages_of_the_pack(indent):
    cases = [case for case in load_cases() if case.syntax == "mt" and not case.profile]
    require_the_same([case.message for case in cases[::4]], indent)


@pytest.mark.parametrize(
    ("ends", "is_mixed"),
    [
        (["\r\n"] * 2, False),
        (["\r"] * 2, False),
        (["\n", "\r"], True),
        (["\r\n", "\n"], True),
        (["\r\n", "\r"], True),
    ],
)
def test_line_ends_are_listed_only_if_they_differ(ends, is_mixed):
    data = to_json(read_message(f":16R:GENL{ends[0]}:16S:GENL{ends[1]}"))
    assert data.get("layout") == ({"line_ends": ends} if is_mixed else None)
