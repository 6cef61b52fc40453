"""A bounded cache for the validator's hot paths."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

K = TypeVar("K")
V = TypeVar("V")

_ENTRY_COST = 100
_SHORT_KEY = 60


def _unknown(key: object) -> Any:
    raise KeyError(key)


class Memo(dict[K, V], Generic[K, V]):
    """`memo[key]` is `compute(key)`, remembered.

    Unlike `functools.lru_cache` it counts the bytes of its keys, so its memory is bounded whatever the input.
    When full it starts afresh: what is in common use is back within a few messages.
    """

    __slots__ = ("_capacity", "_compute", "_dependants", "_used", "_weigh")

    def __init__(
        self,
        compute: Callable[[K], V] = _unknown,
        *,
        entries: int,
        weigh: Callable[[V], int] | None = None,
        dependants: "Sequence[Memo[Any, Any]]" = (),
    ) -> None:
        """`entries` is about how many short keys it holds.

        Without `compute`, it holds only what it is told to `remember`.
        `weigh` adds to the cost of a value that can be large. The `dependants` start afresh with it.
        """
        self._weigh = weigh
        self._compute = compute
        self._dependants = dependants
        self._capacity = entries * (_ENTRY_COST + _SHORT_KEY)
        self._used = 0

    def __missing__(self, key: K) -> V:
        return self.remember(key, self._compute(key))

    def remember(self, key: K, value: V) -> V:
        if self._used > self._capacity:
            for memo in (self, *self._dependants):
                memo.clear()
                memo._used = 0
        self._used += _ENTRY_COST + key.__sizeof__() + (self._weigh(value) if self._weigh else 0)
        self[key] = value
        return value
