"""Finds a valid text that fulfils a wish, or proves that there is none."""

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise, product

from stdnum import isin
from stdnum.iso7064 import mod_97_10

from mt54x_ref.markets.patterns import Pattern
from mt54x_ref.markets.proofs.automata import States, TooManyStatesError, automaton, nearest_text
from mt54x_ref.markets.proofs.contents import Content
from mt54x_ref.markets.proofs.wishes import Clause, Limit, Matches, Wish, fulfils
from mt54x_ref.standard.problems import standard_rules
from mt54x_ref.standard.shapes import faults_of, parts_of

_CHECKED_DIGITS: dict[str, Callable[[str], str]] = {
    "isin": lambda text: text[:-1] + isin.calc_check_digit(text[:-1]),
    "lei": lambda text: text[:-2] + mod_97_10.calc_check_digits(text[:-2]),
    "iban": lambda text: text[:2] + mod_97_10.calc_check_digits(text[4:] + text[:2]) + text[4:],
}
_MOST_HINTS = 6
_LINE = 35
_LONG_COUNT = re.compile(r"\{1,[0-9]{2,}\}")


@lru_cache(maxsize=20_000)
def is_possible(content: Content, wish: Wish) -> bool:
    """False only if it is proved that no valid text fulfils the wish."""
    if () in wish:
        return False
    if any(fulfils(text, wish) and _is_valid(text, content) for text in _guesses(content, wish, ())):
        return True
    try:
        return _nearest(content, content.valid, wish, "") is not None
    except TooManyStatesError:
        return True


@lru_cache(maxsize=20_000)
def text_for(content: Content, wish: Wish, hints: tuple[str, ...] = ()) -> str | None:
    """A text that the standard takes, if possible without a warning, and that is near the hints."""
    if not is_possible(content, wish):
        return None
    second_best = None
    for found in _candidates(content, wish, hints):
        for text in (_with_check_digits(found, content), found):
            if fulfils(text, wish) and _is_valid(text, content):
                if re.fullmatch(content.tidy, text, re.DOTALL) and not (
                    content.kind == "mt" and faults_of(text)
                ):
                    return text
                second_best = second_best or text
    return second_best


def _guesses(content: Content, wish: Wish, hints: tuple[str, ...]) -> list[str]:
    starts = (*hints, *content.samples)
    suggested = (text for clause in wish for test in clause for at in starts for text in test.suggestions(at))
    return list(dict.fromkeys((*hints, *suggested, *content.samples)))


def _candidates(content: Content, wish: Wish, hints: tuple[str, ...]) -> Iterator[str]:
    guesses = _guesses(content, wish, hints)
    yield from guesses
    # The automata know patterns alone, so the hint has to bring the number or the date.
    rest = tuple(clause for clause in wish if not all(isinstance(test, Matches) for test in clause))
    starts = sorted(
        (text for text in guesses if _is_valid(text, content)), key=lambda text: not fulfils(text, rest)
    )
    # Where no hint suits the patterns too, the limits become patterns, which is dearer.
    spelt = tuple(tuple(t.as_pattern() if isinstance(t, Limit) else t for t in clause) for clause in wish)
    for wanted, regex in dict.fromkeys(product((wish, spelt), (content.tidy, content.valid))):
        for hint in starts[:_MOST_HINTS]:
            try:
                found = _nearest(content, regex, wanted, hint, with_samples=True)
            except TooManyStatesError:
                return
            if found is None:
                break
            yield found


def _is_valid(text: str, content: Content) -> bool:
    if not re.fullmatch(content.valid, text, re.DOTALL):
        return False
    if content.kind == "mt":
        return all(standard_rules()[fault.rule].severity != "error" for fault in faults_of(text))
    if content.kind in ("group", "code"):
        return True
    from mt54x_ref.sese.values import VALUES  # Not needed for MT profiles.

    return bool(VALUES[content.kind].fits(text))


def _with_check_digits(text: str, content: Content) -> str:
    spans = {content.kind: (0, len(text))}
    if content.kind == "mt" and (parts := parts_of(text)):
        spans = {name: parts.span(name) for name, value in parts.groupdict().items() if value}
    for name in spans.keys() & _CHECKED_DIGITS:
        start, end = spans[name]
        with suppress(ValueError):
            return text[:start] + _CHECKED_DIGITS[name](text[start:end]) + text[end:]
    return text


def _nearest(
    content: Content, regex: str, wish: Wish, hint: str, *, with_samples: bool = False
) -> str | None:
    """Counting the characters of a long text is most of the work, and seldom what decides."""
    uncounted = _LONG_COUNT.sub("+", regex).replace("){0,9}", ")*")
    text = _searched(content, uncounted, wish, hint, with_samples)
    if text is None or uncounted == regex or re.fullmatch(regex, text, re.DOTALL):
        return text
    head, slashes, lines = text.partition("//")
    wrapped = head + slashes + "\n".join(textwrap.wrap(lines, _LINE))
    if re.fullmatch(regex, wrapped, re.DOTALL) and fulfils(wrapped, wish):
        return wrapped
    return _searched(content, regex, wish, hint, with_samples)


def _searched(content: Content, regex: str, wish: Wish, hint: str, with_samples: bool) -> str | None:
    """A test that the automata cannot decide counts as met, so None is a proof unless `with_samples`."""
    tests = list(dict.fromkeys(test for clause in wish for test in clause if isinstance(test, Matches)))
    automata = [automaton(regex), automaton(content.refused or "[^\0-\x7f]x")]
    automata += [automaton(_regex(test, with_samples)) for test in tests]
    position = {test: at for at, test in enumerate(tests, 2)}
    undecided = {
        test
        for test, at in position.items()
        if test.negated and not with_samples and (test.checks_digits or not automata[at].is_exact)
    }
    clauses = [
        ([(position[test], test.negated) for test in clause if isinstance(test, Matches)], _limits(clause))
        for clause in wish
        if all(isinstance(test, Limit | Matches) and test not in undecided for test in clause)
    ]
    vital = [[at for at, _ in own] for own, limits in clauses if not limits and not any(no for _, no in own)]

    barred = [own[0][0] for own, limits in clauses if not limits and len(own) == 1 and own[0][1]]

    def suits(states: States) -> bool:
        if content.refused and automata[1].accepts(states[1]):
            return False
        left = [
            limits
            for own, limits in clauses
            if not any(automata[at].accepts(states[at]) != negated for at, negated in own)
        ]
        return not left or (all(left) and _has_number(left, content.largest))

    return nearest_text(automata, suits, hint, vital, barred)


def _limits(clause: Clause) -> list[Limit]:
    return [test for test in clause if isinstance(test, Limit)]


def _has_number(clauses: list[list[Limit]], largest: Decimal | None) -> bool:
    """Whether some number from 0 to the largest meets a limit of each clause."""
    edges = {Decimal(), *(limit.number for limits in clauses for limit in limits)}
    edges = sorted({*edges, max(edges) + 1 if largest is None else largest})  # type: ignore[assignment]
    numbers: Iterable[Decimal] = (*edges, *((low + high) / 2 for low, high in pairwise(edges)))
    return any(
        all(any(limit.takes(number) for limit in limits) for limits in clauses)
        for number in numbers
        if number >= 0 and (largest is None or number <= largest)
    )


def _regex(test: Matches, with_samples: bool) -> str:
    """With samples, an IBAN or a routing number stands for the one that is known to pass."""
    if not with_samples or not test.checks_digits or test.negated:
        return test.regex
    regex = test.regex
    for name in ("<IBAN>", "<ABA>"):
        piece = Pattern(name)
        group = re.search(r"\((?!\?)[^()]*\)", piece.regex)
        assert group
        regex = regex.replace(group[0], piece.sample)
    return regex
