"""Runs regular expressions side by side, to find a text that suits them all or to prove that none does."""

import heapq
import string
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache
from math import inf
from re import _parser  # type: ignore[attr-defined]  # Python's own reading of an expression.
from typing import Any, NamedTuple

DEAD = 0
# In the order in which a text prefers them. The last stands for all that no expression names.
_ALPHABET = (
    string.ascii_uppercase + "1234567890 " + string.ascii_lowercase + string.punctuation + "\n\t\ue000"
)
_MOST_STATES = 5_000

States = tuple[int, ...]


class TooManyStatesError(Exception):
    """The search gave up, and so proves nothing."""


class _Characters(NamedTuple):
    listed: frozenset[str]
    negated: bool = False

    def take(self, character: str) -> bool:
        return (character in self.listed) != self.negated


_ANY = _Characters(frozenset(), True)


class Automaton:
    """Takes every text that the expression matches with DOTALL and, unless `is_exact`, some more."""

    def __init__(self, regex: str) -> None:
        self.is_exact = True
        self._moves: dict[int, tuple[_Characters, int]] = {}
        self._skips: list[list[int]] = [[]]
        self._skips_after_newline: dict[int, int] = {}
        self._end = self._series(_parser.parse(regex), 0)
        self.classes = {characters for characters, _ in self._moves.values()}
        self._sets: list[frozenset[int]] = [frozenset()]
        self._numbers = {self._sets[DEAD]: DEAD}
        self._steps: dict[tuple[int, str], int] = {}
        self._ways: dict[int, float] = {}
        self._sinks: set[int] = set()
        self.settled = -1
        """The state from which it takes whatever follows, if it has one."""
        for node, (characters, target) in self._moves.items():
            if characters == _ANY and {node, self._end} <= self._sets[state := self._closed([target], "")]:
                self._sinks.add(node)
                self.settled = state if self.settled < 0 else self.settled
        self.start = self._closed([0], "")

    def accepts(self, state: int) -> bool:
        return self._end in self._sets[state]

    def distance(self, state: int) -> float:
        """How many more characters it needs at the least."""
        if state not in self._ways:
            self._ways[state] = min(
                (self._distances.get(node, inf) for node in self._sets[state]), default=inf
            )
        return self._ways[state]

    @cached_property
    def _distances(self) -> dict[int, int]:
        before = defaultdict(list)
        for node, targets in enumerate(self._skips):
            for target in targets:
                before[target].append((node, 0))
        for node, target in self._skips_after_newline.items():
            before[target].append((node, 1))
        for node, (_, target) in self._moves.items():
            before[target].append((node, 1))
        distances, queue = {}, deque([(self._end, 0)])
        while queue:
            node, distance = queue.popleft()
            if node not in distances:
                distances[node] = distance
                for earlier, length in before[node]:
                    (queue.append if length else queue.appendleft)((earlier, distance + length))
        return distances

    def step(self, state: int, character: str) -> int:
        if (state, character) not in self._steps:
            moves = filter(None, map(self._moves.get, self._sets[state]))
            reached = [node for characters, node in moves if characters.take(character)]
            self._steps[state, character] = self._closed(reached, character)
        return self._steps[state, character]

    def _closed(self, nodes: list[int], character: str) -> int:
        seen = set()
        while nodes:
            if (node := nodes.pop()) not in seen:
                seen.add(node)
                nodes += self._skips[node]
                if character == "\n" and node in self._skips_after_newline:
                    nodes.append(self._skips_after_newline[node])
        kept = frozenset(node for node in seen if node in self._moves or node == self._end)
        if not self._sinks.isdisjoint(kept):  # What else it has begun to match no longer matters.
            return self.settled
        if kept not in self._numbers:
            self._numbers[kept] = len(self._sets)
            self._sets.append(kept)
        return self._numbers[kept]

    def _node(self, *after: int) -> int:
        self._skips.append([])
        for earlier in after:
            self._skips[earlier].append(len(self._skips) - 1)
        return len(self._skips) - 1

    def _series(self, items: Iterable[tuple[Any, Any]], at: int) -> int:
        for operation, argument in items:
            at = self._item(str(operation), argument, self._node(at))
        return at

    def _item(self, operation: str, argument: Any, at: int) -> int:
        if operation == "SUBPATTERN":
            return self._series(argument[-1], at)
        if operation == "BRANCH":
            return self._node(*[self._series(branch, at) for branch in argument[1]])
        if operation.endswith("_REPEAT"):
            self.is_exact &= operation != "POSSESSIVE_REPEAT" or argument[1] == 1
            return self._repeat(at, *argument)
        end = self._node()
        if operation in ("LITERAL", "NOT_LITERAL", "ANY", "IN"):
            self._moves[at] = _characters(operation, argument), end
        elif operation == "ASSERT" and (argument[0], list(argument[1])) == (-1, list(_parser.parse("\n"))):
            self._skips_after_newline[at] = end
        elif operation != "FAILURE":
            assert operation in ("ASSERT", "ASSERT_NOT", "AT"), operation
            self.is_exact = False
            self._skips[at].append(end)
        return end

    def _repeat(self, at: int, least: int, most: int, items: Any) -> int:
        for _ in range(least):
            at = self._series(items, at)
        if most == _parser.MAXREPEAT:
            loop = self._node(at)
            self._skips[self._series(items, loop)].append(loop)
            return self._node(loop)
        ends = [at]
        for _ in range(most - least):
            ends.append(self._series(items, ends[-1]))
        return self._node(*ends)


def _characters(operation: str, argument: Any) -> _Characters:
    if operation == "ANY":
        return _ANY
    if operation != "IN":
        return _Characters(frozenset(chr(argument)), operation == "NOT_LITERAL")
    negated = str(argument[0][0]) == "NEGATE"
    spans = (value if str(kind) == "RANGE" else (value, value) for kind, value in argument[negated:])
    return _Characters(frozenset(chr(code) for low, high in spans for code in range(low, high + 1)), negated)


automaton = lru_cache(maxsize=1_000)(Automaton)


def nearest_text(
    automata: Sequence[Automaton],
    suits: Callable[[States], bool],
    hint: str = "",
    vital: Sequence[Sequence[int]] = (),
    barred: Sequence[int] = (),
) -> str | None:
    """A text near the hint that the first automaton takes and that suits. None proves that there is none.

    Of each group of positions in `vital`, one automaton must take the text. They give the search its aim.
    Those in `barred` must not take it.

    >>> digits, odd = automaton("[0-9]{3}"), automaton(".*[13579]")
    >>> nearest_text([digits, odd], lambda states: odd.accepts(states[1]), "248")
    '241'
    """
    alphabet, first = _one_of_each_class(automata), automata[0]
    queue: list[tuple[float, int, int, int, str, States]]
    queue = [(0, 0, 0, 0, "", tuple(each.start for each in automata))]
    seen = set()
    while queue:
        estimate, _, _, cost, text, states = heapq.heappop(queue)
        if not states:
            return text
        if states in seen:
            continue
        seen.add(states)
        if len(seen) > _MOST_STATES:
            raise TooManyStatesError
        if first.accepts(states[0]) and suits(states):
            heapq.heappush(queue, (estimate + (len(text) < len(hint)), -len(text), 0, cost, text, ()))
        hinted = hint[len(text) : len(text) + 1]
        for rank, character in enumerate(hinted + alphabet):
            if first.step(states[0], character) == DEAD:
                continue
            after = tuple([each.step(at, character) for each, at in zip(automata, states, strict=True)])
            if after not in seen and not any(after[at] == automata[at].settled for at in barred):
                way = sum(min(automata[at].distance(after[at]) for at in group) for group in vital)
                price = cost if character == hinted else cost + 2 + (character == "\n")
                if way < inf:
                    heapq.heappush(
                        queue, (price + 3 * way, -len(text) - 1, rank, price, text + character, after)
                    )
    return None


def _one_of_each_class(automata: Sequence[Automaton]) -> str:
    """One of each group of characters that no automaton tells apart."""
    classes = list({characters for each in automata for characters in each.classes})
    named = sorted({character for characters in classes for character in characters.listed})
    groups: dict[tuple[bool, ...], str] = {}
    for character in dict.fromkeys((*_ALPHABET, *named)):
        groups.setdefault(tuple(character in characters.listed for characters in classes), character)
    return "".join(groups.values())
