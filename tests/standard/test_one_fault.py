"""One slip gives one finding, in its place and in plain words."""

import pytest

from mt54x_ref import validate
from tests.texts import adding, mt, rules

LINES = mt("545").splitlines()
# Every line between {4: and -}.
FIELDS = range(1, len(LINES) - 1)


def errors_with(index, *replacement):
    text = "\r\n".join([*LINES[:index], *replacement, *LINES[index + 1 :]])
    return [finding for finding in validate(text).findings if finding.severity == "error"]


@pytest.mark.parametrize("index", FIELDS)
def test_a_line_dropped_doubled_or_indented(index):
    line = LINES[index]
    assert len(errors_with(index)) == (0 if ":TRAD//2026" in line else 1)
    assert len(errors_with(index, line, line)) == 1
    assert len(errors_with(index, " " + line)) == 1


@pytest.mark.parametrize("index", FIELDS)
def test_any_character_damaged(index):
    line = LINES[index]
    for at in range(len(line)):
        [finding] = errors_with(index, line[:at] + "é" + line[at + 1 :])
        assert finding.line == index + 1
        assert len(errors_with(index, line[:at] + line[at + 1 :])) <= 1


def test_two_faults_are_both_reported():
    text = mt().replace(":20C:", ":2C:").replace(":97A::SAFE//123456789\r\n", "")
    assert rules(text) == ["structure.tag", "structure.missing-field"]


@pytest.mark.parametrize(
    ("old", "new", "underlined", "said"),
    [
        ("9850,", "98.5", "98.5", "Write '98,5'"),
        ("9850,", "9.850", "9.850", "without grouping"),
        ("9850,", ",5", ",5", "Write '0,5'"),
        ("9850,", "9850", "9850", "Write '9850,'"),
        ("20260305", "20260230", "20260230", "no day of the calendar"),
        ("\r\n:23G:", "\r\n  :23G:", "  :23G:", "first column"),
        ("\r\n:23G:", " :23G:", ":23G:", "a line of its own"),
        (":16R:FIAC", ":16X:FIAC", ":16X:", "opens with :16R:"),
        ("REF-0001", "REF\ufffd", "\ufffd", "file's encoding"),
        ("{1:F01", "1:F01", "1:F01EXMPGB2LAXXX0000000000}", "in no block"),
    ],
)
def test_wording_and_position(old, new, underlined, said):
    text = mt().replace(old, new)
    [finding] = validate(text).findings
    assert text.splitlines()[finding.line - 1][finding.column - 1 :][: finding.length] == underlined
    assert said in finding.message


def test_only_the_gravest_findings_are_listed():
    found = rules(adding(mt(), ":16S:GENL", *[":32A:X"] * 500))
    assert len(found) == 201 and found.count("input.too-many-findings") == 1
