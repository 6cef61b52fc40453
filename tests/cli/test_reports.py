import csv
import io
import os
import re
from contextlib import suppress
from xml.etree import ElementTree

import lxml.html
import pytest

from mt54x_ref.cli import progress
from tests.cli.running import judged, run, spawn
from tests.texts import mt

GOOD = mt()
BAD = GOOD.replace("CHF9850,", "CHF218.40")
ATTACK = "\x1b[2J\x07\x9b\u202e\ufffe<script>]]>&\"'"
HOSTILE = GOOD.replace("REF-0001", ATTACK)
pytestmark = pytest.mark.skipif(
    os.name != "posix", reason="needs a terminal, and any character in a file's name"
)


@pytest.fixture
def name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = f"=1+1,{ATTACK}"
    (tmp_path / name).write_text(f"{ATTACK}\n{HOSTILE}{GOOD}{BAD}{GOOD.replace('I541', 'I549')}")
    return name


def test_text_shows_the_line_with_the_part_underlined():
    assert run("validate", "-", input=BAD).stdout == (
        "error[format.decimal] T43: The amount '218.40' has a decimal point. Write '218,40'.\n"
        "  --> <stdin>:24:16  SETDET/AMT/19A::SETT\n"
        "24 | :19A::SETT//CHF218.40\n"
        "   |                ^^^^^^\n\n"
        "<stdin>:1: message 1, MT541: invalid (1 error)\n\n"
        "1 message: 1 invalid\n"
    )


def test_quiet_keeps_the_messages_that_fail():
    assert [entry["index"] for entry in judged(GOOD + BAD + GOOD, "--quiet")[0]] == [2]


def test_csv_cells_stay_text(name):
    rows = list(csv.DictReader(io.StringIO(run("validate", name, "--format=csv").stdout)))
    assert [row["verdict"] for row in rows] == ["invalid", "valid", "invalid", "unchecked"]
    assert all(row["source"].startswith("'=1+1,\\x1b") for row in rows)


def test_junit_is_well_formed_and_its_counts_are_those_of_its_cases(name):
    suite = ElementTree.fromstring(run("validate", name, "missing", "--format=junit").stdout)[0]
    counts = {
        "tests": ("testcase", 5),
        "failures": ("failure", 2),
        "errors": ("error", 1),
        "skipped": ("skipped", 1),
    }
    for attribute, (element, count) in counts.items():
        assert int(suite.get(attribute)) == len(suite.findall(f".//{element}")) == count
    assert "<script>]]>&" in suite.find(".//failure").text


def test_html_has_the_rate_and_samples_as_text(name):
    page = lxml.html.fromstring(run("validate", name, "--format=html").stdout)
    assert page.xpath("//*[@class='rate']/text()") == ["33.3%"]
    assert page.xpath("//h3/text()") == ["format.character", "format.decimal", "input.other-type"]
    assert "218.40" in page.xpath("//mark/text()")
    assert "<script>]]>&" in page.text_content() and not page.xpath("//script | //*[@src]")


def on_a_terminal(*arguments):
    main, side = os.openpty()
    with spawn(*arguments, stdout=side, stderr=side) as process:
        os.close(side)
        shown = b""
        with suppress(OSError):  # Linux says so when the other side is closed.
            while chunk := os.read(main, 65536):
                shown += chunk
    os.close(main)
    assert process.returncode in (0, 1, 2)
    return shown.decode()


@pytest.mark.parametrize(
    "command",
    [
        "validate",
        "validate --format=csv",
        "validate --format=json",
        "validate --profile",
        "parse",
        "build",
        "build x",
    ],
)
def test_no_control_character_reaches_a_terminal(command, name):
    shown = on_a_terminal(*command.split(), name, *[ATTACK] * command.startswith("validate"))
    assert "\\x1b[2J" in shown and "Traceback" not in shown
    # Colours, clearing the progress line, and line ends are our own.
    assert re.sub(r"\x1b\[\d+m|\r\x1b\[K|\r*\n", "", shown).isprintable()


def test_progress_is_shown_on_a_terminal_only(monkeypatch):
    monkeypatch.setattr(progress, "_SECONDS_BEFORE_PROGRESS", 0)
    assert run("validate", "-", input=GOOD).stderr == ""
    monkeypatch.setattr("click.testing._NamedTextIOWrapper.isatty", lambda self: True, raising=False)
    assert "2 messages, " in run("validate", "-", input=GOOD * 2).stderr
