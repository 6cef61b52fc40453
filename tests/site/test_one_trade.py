"""The page that follows one trade prints what the commands print."""

import re
import shlex
from pathlib import Path

from mt54x_ref import validate
from mt54x_ref.site.one_trade import LISTINGS, trade_samples
from tests.cli.running import run

PAGE = (Path(__file__).parents[2] / "docs" / "one-trade.md").read_text()
COMMAND = re.compile(r"^\$ mt54x (.*?)(?: > (\S+))?\n((?:(?!\$ |```).*\n)*)", re.MULTILINE)


def test_each_command_prints_what_the_page_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, sample in trade_samples().items():
        Path(f"{name}.fin").write_bytes(sample.text.encode())
    commands = COMMAND.findall(PAGE)
    assert len(commands) == PAGE.count("$ mt54x") > 10
    for arguments, target, shown in commands:
        result = run(*shlex.split(arguments))
        assert (result.stderr if target else result.output) == shown, arguments
        assert result.exit_code == bool(re.match("unmatched|.*overdue: ", shown, re.DOTALL)), arguments
        if target and Path(target).exists():
            assert result.stdout_bytes == Path(target).read_bytes(), arguments
        elif target:
            Path(target).write_bytes(result.stdout_bytes)


def test_each_message_is_shown_once_and_has_no_finding():
    assert re.findall(r"generated:trade_(\w+)", PAGE) == list(LISTINGS)
    assert {name: validate(each.text).findings for name, each in trade_samples().items()} == dict.fromkeys(
        LISTINGS, ()
    )
