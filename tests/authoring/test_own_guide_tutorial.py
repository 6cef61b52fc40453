"""The custodian's tutorial, followed from top to bottom."""

import re

import pytest

from mt54x_ref.base.resources import bundled
from tests.pack.test_tutorial import follow

PAGE = bundled("docs/own-guide.md").read_text()
BLOCKS = re.findall(r'```(\w+)(?: title="(.*?)")?\n(.*?)\n```', PAGE, re.DOTALL)


@pytest.mark.slow
def test_the_tutorial_leads_to_a_site_and_a_pack(tmp_path):
    printed = ""
    for kind, name, text in BLOCKS:
        if kind == "toml":
            (tmp_path / name).write_text(text + "\n")
        elif kind == "diff":
            old, new = (line[1:] for line in text.splitlines())
            (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new))
        elif kind == "sh":
            printed = follow([text], tmp_path)
        else:
            assert text in printed
    handed_over = re.findall(r"(?m)^\| `((?:public|report)/.*?)`", PAGE)
    assert handed_over and [name for name in handed_over if not (tmp_path / name).is_file()] == []
    assert "Example Bank" in (tmp_path / "public/index.html").read_text()
    assert "/VPSN/98765" in (tmp_path / "public/profiles/my-bank/no/index.html").read_text()
