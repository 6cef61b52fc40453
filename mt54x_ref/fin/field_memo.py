"""A cache by the text of a field, for those fields that recur."""

from typing import TypeVar

from mt54x_ref.base.memo import Memo

V = TypeVar("V")

# References, amounts, quantities, prices and time stamps would only crowd the rest out.
_SELDOM_RECURRING = frozenset(("19A", "20C", "36B", "90A", "90B", "98C", "98E"))


class FieldMemo(Memo[str, V]):
    def __missing__(self, text: str) -> V:
        value = self._compute(text)
        return value if text[1:4] in _SELDOM_RECURRING else self.remember(text, value)
