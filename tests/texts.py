"""Messages for the tests of the core, from a stored base."""

from mt54x_ref import validate
from mt54x_ref.pack.derive import bases


def mt(type="541"):
    """A small valid message with CR LF, the last line included."""
    return bases.stored("standard", type, {}).rstrip().replace("\n", "\r\n") + "\r\n"


def sese(type="541"):
    return bases.stored("sese", type, {})


def bare(text):
    return text[text.index(":16R:") : text.index("\r\n-}")]


def adding(text, line, *fields):
    """The text with the fields in front of the first line that starts so."""
    assert f"\n{line}" in text
    return text.replace(f"\n{line}", "\n" + "\r\n".join((*fields, line)), 1)


def rules(text, **options):
    return [finding.rule for finding in validate(text, **options).findings]
