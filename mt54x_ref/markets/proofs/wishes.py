"""What is wished of one text, as clauses that must all hold. A clause holds if one of its tests does."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import timedelta
from decimal import Decimal
from functools import lru_cache
from math import floor

from mt54x_ref.markets.comparisons import RELATIONS, content_of, moment_of
from mt54x_ref.markets.demands import NUMBER
from mt54x_ref.markets.patterns import Matcher, Pattern, matcher
from mt54x_ref.markets.placeholders import for_type
from mt54x_ref.markets.profile import Patterns
from mt54x_ref.markets.proofs.numbers import ending_in_number
from mt54x_ref.markets.targets import Target, pattern_for

_MOST_DIGITS = 32


@dataclass(frozen=True, slots=True)
class Matches:
    regex: str
    negated: bool
    patterns: tuple[Pattern, ...] = field(compare=False)
    matcher: Matcher = field(compare=False)
    checks_digits: bool
    """The expression alone takes more than the patterns do."""

    def holds(self, text: str) -> bool:
        return bool(self.matcher(text)) != self.negated

    def suggestions(self, text: str) -> Iterator[str]:
        return iter(() if self.negated else [pattern.sample for pattern in self.patterns])


@lru_cache(maxsize=4_000)
def matches(target: Target, texts: Patterns, type: str, *, negated: bool = False) -> Matches:
    return _matches(tuple(pattern_for(target, for_type(text, type)) for text in texts), negated)


def _matches(patterns: tuple[Pattern, ...], negated: bool) -> Matches:
    regex = "|".join(pattern.regex for pattern in patterns)
    return Matches(regex, negated, patterns, matcher(patterns), any(each.tests for each in patterns))


@dataclass(frozen=True, slots=True)
class Limit:
    number: Decimal
    sides: tuple[int, ...]
    """Where the text's number may lie: -1 for below this one, 0 for on it, 1 for above."""

    def holds(self, text: str) -> bool:
        found = NUMBER.search(text.strip())
        return bool(found and self.takes(Decimal(found[0].replace(",", "."))))

    def takes(self, number: Decimal) -> bool:
        return (number > self.number) - (number < self.number) in self.sides

    def suggestions(self, text: str) -> Iterator[str]:
        finest = Decimal(1).scaleb(min(0, int(self.number.normalize().as_tuple().exponent)))
        steps = (sign * Decimal(size) for size in (0, finest, "0.01", "0.00001") for sign in (1, -1))
        near = [self.number + step for step in steps]
        # A currency may have fewer decimals than the limit.
        near += [Decimal(floor(self.number * parts) + up) / parts for parts in (100, 1) for up in (0, 1)]
        # A zero may be refused for reasons of its own, so it comes last.
        for number in sorted(dict.fromkeys(near), key=lambda each: not each):
            if number >= 0 and self.takes(number):
                written = f"{number.normalize():f}"
                if text.startswith(":99"):
                    written = written.zfill(len(text.rpartition("/")[2].lstrip("N")))
                elif text.startswith(":"):
                    written = written.replace(".", ",") if "." in written else f"{written},"
                yield NUMBER.sub(written, text)

    def as_pattern(self) -> "Matches | Limit":
        """For a search, and not for a proof. A limit that no field's number is near stays as it is."""
        if self.number < 0 or len(f"{self.number:f}") > _MOST_DIGITS:
            return self
        regex = ending_in_number(self.number, self.sides)
        return Matches(regex, False, (), re.compile(regex, re.DOTALL).fullmatch, False)


@dataclass(frozen=True, slots=True)
class Related:
    key: str
    """Such as `same_as` or `before`."""
    other: str
    wanted: bool
    is_reversed: bool = False
    """The other text is the rule's own field."""

    def holds(self, text: str) -> bool:
        pair = (self.other, text) if self.is_reversed else (text, self.other)
        return RELATIONS[self.key].holds(*pair) is self.wanted

    def suggestions(self, text: str) -> Iterator[str]:
        own, theirs = moment_of(text), moment_of(self.other)
        if own and theirs:
            form = "%Y%m%d" if text.startswith(":") else "%Y-%m-%d"
            for days in (0, 1, -1):
                with suppress(OverflowError):  # 99991231 stands for an open date.
                    yield text.replace(f"{own.day:{form}}", f"{theirs.day + timedelta(days):{form}}", 1)
        head = re.match(r"(?::[0-9]{2}[A-Z]:(?::[A-Z0-9]{4})?)?", text)
        assert head
        yield from (head[0] + slashes + content_of(self.other) for slashes in ("", "/", "//"))
        yield re.sub("[0-9](?=[^0-9]*$)", lambda digit: str(int(digit[0]) % 9 + 1), text)


Test = Matches | Limit | Related
Clause = tuple[Test, ...]
Wish = tuple[Clause, ...]
NEVER: Wish = ((),)
HAS_ISIN = _matches((Pattern(":35B:ISIN <*>"),), False)


def fulfils(text: str, wish: Wish) -> bool:
    return all(any(test.holds(text) for test in clause) for clause in wish)
