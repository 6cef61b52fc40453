import json

import pytest

from tests.cli.running import run
from tests.texts import mt

GOOD = mt().rstrip()
BARE = GOOD[GOOD.index(":16R:") : -2]


def parsed():
    return json.loads(run("parse", "-", input=GOOD).stdout)


def amount(data):
    return data["text"][-1]["children"][-1]["children"][0]


@pytest.mark.parametrize("format", ["json", "jsonl"])
@pytest.mark.parametrize(
    "text",
    [GOOD, GOOD + "\r\n", BARE, BARE.rstrip(), (GOOD.replace("\r", "") + "\n") * 3, BARE * 2, GOOD[:200]],
    ids=["message", "with a line end", "bare", "bare without", "batch", "bare batch", "cut off"],
)
def test_build_gives_back_the_file(text, format):
    data = run("parse", "-", "--format", format, input=text.encode()).stdout
    assert run("build", "-", input=data).stdout_bytes == text.encode()
    assert ('"layout"' in data) == (text == GOOD[:200])


def test_parse_prints_a_broken_message_and_says_what_is_wrong():
    result = run("parse", "-", input=GOOD.replace("9850,", "98.50"))
    assert result.exit_code == 1 and "<stdin>:24:16: " in result.stderr
    assert amount(json.loads(result.stdout))["parts"] is None


def test_parts_can_be_edited():
    data = parsed()
    del amount(data)["value"]
    amount(data)["parts"]["amount"] = "-12.50"
    assert ":19A::SETT//NCHF12,50\n" in run("build", "-", input=json.dumps(data)).stdout


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"value": ":SETT//CHF1,"}, "the value and the parts of field 19A differ"),
        ({"value": ":SETT//CHF1.5"}, "does not fit the format"),
        ({"parts": {"qualifier": "SETT", "currency": "CHF", "amount": "1" * 15}}, "at most 15 characters"),
        ({"parts": {"qualifier": "SETT", "currency": "CHF", "amount": "1,5"}}, "a number like 1234.56"),
        ({"parts": {"qualifier": "SETT", "currency": "CHF", "amount": 1.5}}, "quote numbers too"),
        ({"parts": {"qualifier": "SETT", "amount": "1"}}, "needs the part 'currency'"),
        ({"parts": {"qualifier": "SETT", "ccy": "CHF"}}, "has no part 'ccy'"),
        ({"valeu": ""}, "Did you mean value?"),
    ],
)
def test_what_does_not_fit_is_refused_with_its_place(change, cause):
    data = parsed()
    amount(data).update(change)
    result = run("build", "-", input=json.dumps([parsed(), data]))
    assert (result.exit_code, result.stdout) == (1, "")
    assert "message 2: text[3].children[3].children[0]: " in result.stderr and cause in result.stderr


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"format": 2, "text": []}', "reads message format 1"),
        ('{"format": 1,\n "text": [}', "-:2:11: not valid JSON"),
        ('{"format": 1, "text": [], "text": []}', "has the key 'text' twice"),
        ('{"format": 1, "text": [{"sequence": "a b", "children": []}]}', "no name of a sequence"),
        ('{"format": 1, "text": [{"tag": "20C", "value": "A\\n:23G:B", "parts": null}]}', "as one field"),
        (
            '{"format": 1, "text": [{"tag": "99B", "parts": {"qualifier": "SETT", "count": ""}}]}',
            "does not fit",
        ),
        ('{"format": 1, "text": [], "blocks": {"9": "x"}}', "blocks: "),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
        ("", "no JSON"),
    ],
)
def test_bad_json_is_refused(text, cause):
    result = run("build", "-", input=text)
    assert result.exit_code and not result.stdout and cause in result.stderr
