"""The patterns of the profile language: text as a guide prints it, with `<placeholders>`.

They are not regular expressions, so that an auditor can read them, a sample can be made of them, and none can
take long to match.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import prod

from mt54x_ref.base.english import either, quoted
from mt54x_ref.base.errors import ProfileError
from mt54x_ref.fin.formats import BIC, CHARACTERS, describe_length
from mt54x_ref.standard.identifiers import is_iban

Matcher = Callable[[str], object]
Escape = Callable[[str], str]

_PLACEHOLDER = re.compile(r"<([^<>]*)>")
_NOTATION = re.compile(r"([1-9][0-9]{0,2})(!?)([nacx])")
_FIXED_BIC = re.compile(f"(?:^|(?<=/)){BIC}$")
_LONGEST_TEXT = 400
_MOST_WAYS = 1_000_000
_SAMPLES = {"n": "1234567890", "a": "ABCDEFGHIJ", "c": "ABCD123456", "x": "SAMPLE1234"}


def _is_routing_number(text: str) -> bool:
    from stdnum.us import rtn

    return rtn.is_valid(text)


@dataclass(frozen=True, slots=True)
class _Piece:
    regex: str
    words: str
    sample: str
    ways: int = 1
    """How many different lengths it can match, which bounds the time that a match can take."""
    test: Callable[[str], bool] | None = None


_NAMED = {
    "*": _Piece(".*", "<any text>", "", _LONGEST_TEXT),
    "BIC": _Piece(BIC, "<BIC>", "BANKGB2LXXX", 2),
    "BIC11": _Piece(f"(?=[A-Z0-9]{{11}}){BIC}(?<=[A-Z0-9]{{11}})", "<BIC of 11 characters>", "BANKGB2LXXX"),
    "IBAN": _Piece("[A-Z0-9]{15,34}", "<IBAN>", "GB33BUKB20201555555555", 20, is_iban),
    "ABA": _Piece("[0-9]{9}", "<ABA routing number>", "123456780", 1, _is_routing_number),
    "PHONE": _Piece(r"\+?\(?[0-9](?:[ ()./\n-]{0,3}+[0-9]){6,14}+", "<telephone number>", "212 555 0100"),
}


class Pattern:
    """Matches the whole text of a field, with its tag, or of an XML element."""

    def __init__(self, text: str, *, ends_in_bic: bool = False, wraps: bool = False) -> None:
        """With `ends_in_bic`, a BIC of 8 characters at the end equals the same BIC with XXX.

        With `wraps`, the text that it matches may break into lines anywhere.
        """
        pieces = _pieces(text, ends_in_bic, _wrappable if wraps else re.escape)
        if prod(piece.ways for piece in pieces) > _MOST_WAYS:
            raise ProfileError(f"{quoted(text)} has too many parts of open length; use at most two <*>")
        self.regex = "".join(f"({piece.regex})" if piece.test else f"(?:{piece.regex})" for piece in pieces)
        self.tests = [piece.test for piece in pieces if piece.test]
        """What each group of `regex` must pass too."""
        self.words = "".join(piece.words for piece in pieces)
        self.sample = "".join(piece.sample for piece in pieces)


def matcher(patterns: Sequence[Pattern]) -> Matcher:
    """Tells whether a text matches any of the patterns."""
    regex = re.compile(_any_of(patterns), re.DOTALL)
    if not any(pattern.tests for pattern in patterns):
        return regex.fullmatch
    singles = [(re.compile(pattern.regex, re.DOTALL), pattern.tests) for pattern in patterns]

    def matches(text: str) -> bool:
        return regex.fullmatch(text) is not None and any(
            (found := single.fullmatch(text))
            and all(test(value) for test, value in zip(tests, found.groups(), strict=True))
            for single, tests in singles
        )

    return matches


def sure_acceptor(only: Sequence[Pattern], allow: Sequence[Pattern], forbid: Sequence[Pattern]) -> Matcher:
    """One quick test that a text is outside `only`, or allowed and not forbidden. It may miss some."""
    allowed = _any_of([pattern for pattern in allow if not pattern.tests]) if allow else ".*"
    outside = rf"(?!(?:{_any_of(only)})\Z).*|" if only else ""
    not_forbidden = rf"(?!(?:{_any_of(forbid)})\Z)" if forbid else ""
    return re.compile(f"{outside}{not_forbidden}(?:{allowed})", re.DOTALL).fullmatch


def _any_of(patterns: Sequence[Pattern]) -> str:
    return "|".join(pattern.regex for pattern in patterns) or "(?!)"


def _pieces(text: str, ends_in_bic: bool, escape: Escape) -> list[_Piece]:
    last = []
    if ends_in_bic and (bic := _FIXED_BIC.search(text)):
        regex = bic[0][:8] + "(?:XXX)?" if bic[0][8:] in ("", "XXX") else bic[0]
        text, last = text[: bic.start()], [_Piece(regex, bic[0], bic[0])]
    parts = _PLACEHOLDER.split(text)
    return [
        (_placeholder if number % 2 else _literal)(part, escape) for number, part in enumerate(parts)
    ] + last


def _literal(text: str, escape: Escape) -> _Piece:
    if "<" in text or ">" in text:
        raise ProfileError(f"{quoted(text)} has a < or > without its partner")
    return _Piece(escape(text), text, text)


def _wrappable(text: str) -> str:
    # A narrative breaks into lines of 35 wherever it must, at a space or inside a word.
    # Each break can be matched in one way only, or a failing match would try all their combinations.
    pieces = (
        "\n?+(?: |(?<=\n))" if character == " " else "\n?+" + re.escape(character) for character in text
    )
    return "".join(pieces).removeprefix("\n?+" if text[:1] != " " else "") + "\n?+" * bool(text)


def _placeholder(name: str, escape: Escape) -> _Piece:
    if name in _NAMED:
        return _NAMED[name]
    if found := _NOTATION.fullmatch(name):
        size, fixed, kind = int(found[1]), bool(found[2]), found[3]
        regex = CHARACTERS[kind] + (f"{{{size}}}" if fixed else f"{{1,{size}}}")
        sample = (_SAMPLES[kind] * 100)[: size if fixed else min(size, 8)]
        words = describe_length(kind, size, fixed).removeprefix("exactly ")
        return _Piece(regex, f"<{words}>", sample, 1 if fixed else size)
    if "|" in name:
        choices = list(dict.fromkeys(name.split("|")))
        words = either(choice or "nothing" for choice in choices)
        ways = max(sum(choice.startswith(other) for other in choices) for choice in choices)
        return _Piece("|".join(map(escape, choices)), f"<{words}>", choices[0], ways)
    known = "a length like <5!n> or <35x>, a choice like <A|B>, <BIC>, <BIC11>, <IBAN>, <ABA>, <PHONE> or <*>"
    raise ProfileError(f"<{name}> is no placeholder; use {known}")
