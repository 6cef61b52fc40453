"""Shows how far long work has come: on standard error, and only if that is a terminal."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from mt54x_ref.cli.output import CLEAR_LINE

_SECONDS_BEFORE_PROGRESS = 0.5
_SECONDS_BETWEEN_UPDATES = 0.1
_Item = TypeVar("_Item")


def with_progress(
    items: Iterable[_Item],
    noun: str = "messages",
    *,
    size: Callable[[_Item], int] | None = None,
    prints: bool = True,
) -> Iterator[_Item]:
    """The items, counted as they pass: "12,000 messages, 8,000 a second".

    Args:
        items: The work.
        noun: What is counted, in the plural.
        size: How many an item counts for, if it is a batch.
        prints: Whether the caller prints results between items, for which the line must make way.
    """
    if not sys.stderr.isatty():
        return iter(items)
    return _counted(items, noun, size, makes_way=prints and sys.stdout.isatty())


def _counted(
    items: Iterable[_Item], noun: str, size: Callable[[_Item], int] | None, *, makes_way: bool
) -> Iterator[_Item]:
    started, count = time.monotonic(), 0
    shown_at: float | None = None
    try:
        for item in items:
            if makes_way and shown_at is not None:
                shown_at = None
                _show("")
            yield item
            if makes_way:
                sys.stdout.flush()
            count += size(item) if size else 1
            seconds = time.monotonic() - started
            if seconds > (
                _SECONDS_BEFORE_PROGRESS if shown_at is None else shown_at + _SECONDS_BETWEEN_UPDATES
            ):
                shown_at = seconds
                _show(f"{count:,} {noun}, {count / seconds:,.0f} a second")
    finally:
        if shown_at is not None:
            _show("")


def _show(line: str) -> None:
    print(end=CLEAR_LINE + line, file=sys.stderr, flush=True)
