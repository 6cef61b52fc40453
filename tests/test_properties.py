"""What scripts/fuzz checks, on seeded inputs: samples with a few random edits, and arbitrary text."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mt54x_ref.fin.formats import NOTATIONS
from mt54x_ref.standard.shapes import faults_of, parts_of
from scripts.upkeep.fuzz import TARGETS
from scripts.upkeep.wrapping import as_bytes

TOKENS = [
    *'{}:/-,$<>"[]= \r\nN0é',
    "\r\n",
    "{1:",
    "{4:",
    "-}",
    ":16R:",
    ":16S:",
    "GENL",
    "null",
    "true",
    "<*>",
    "{agent}",
]
# A run of these takes longest.
EXAMPLES = {"guide": 25, "status": 100, "follow-up": 100}
INSERTS = st.lists(st.sampled_from(TOKENS), max_size=3).map("".join) | st.text(max_size=3)


@st.composite
def edited(draw, samples):
    text = samples[draw(st.integers(0, len(samples) - 1))]
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.randoms(use_true_random=True)).randint(0, len(text))
        text = text[:start] + draw(INSERTS) + text[start + draw(st.sampled_from([0, 1, 4, 30])) :]
    return text


@pytest.mark.slow
@pytest.mark.parametrize("reader", TARGETS)
def test_no_text_breaks_a_reader(reader):
    check, seeds, _ = TARGETS[reader]
    # Latin-1 keeps the bytes of a binary seed while it is edited as text.
    samples = [as_bytes(seed).decode("latin-1") for seed in seeds()]

    @settings(max_examples=EXAMPLES.get(reader, 250))
    @given(edited(samples) | st.lists(INSERTS).map("".join))
    def holds(text):
        check(text.encode("latin-1") if max(text, default="") <= "\xff" else text.encode(errors="replace"))

    holds()


PARTS = [
    ":SETT",
    "/",
    "//",
    "N",
    "EUR",
    "1",
    "1,",
    "20260305",
    "101945",
    "BANKGB2L",
    "ISIN",
    "CH0038863350",
    " ",
    "\n",
    "A" * 35,
    "UNIT",
    ",",
]


@settings(max_examples=300)
@given(st.sampled_from(["", ":SETT//", ":SETT/AB/", "ISIN "]), st.lists(st.sampled_from(PARTS), max_size=6))
def test_a_malformed_field_gets_one_fault_that_lies_within_it(start, pieces):
    for tag in NOTATIONS:
        text = f":{tag}:{start}{''.join(pieces)}"
        if not parts_of(text):
            [fault] = faults_of(text)
            assert 0 <= fault.start <= len(text) and fault.start <= fault.end
            assert not fault.message.startswith("Nothing may follow") or fault.start < len(text)
