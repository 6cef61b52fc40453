"""A bounded cache for the validator's hot paths."""

from collections.abc import Callable, Sized
from typing import Generic, TypeVar

K = TypeVar("K", bound=Sized)
V = TypeVar("V")


class Memo(dict[K, V], Generic[K, V]):
    """`memo[key]` is `compute(key)`, remembered.

    Unlike `functools.lru_cache` it refuses long keys, so its memory is bounded whatever the input.
    When full it starts afresh: what is in common use is back within a few messages.
    """

    __slots__ = ("_compute", "_entries", "_longest_key")

    def __init__(self, compute: Callable[[K], V], *, entries: int, longest_key: int = 400) -> None:
        self._compute = compute
        self._entries = entries
        self._longest_key = longest_key

    def __missing__(self, key: K) -> V:
        value = self._compute(key)
        if len(key) <= self._longest_key:
            if len(self) >= self._entries:
                self.clear()
            self[key] = value
        return value
