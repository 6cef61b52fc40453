"""When a message was written, and whether that proves it later than another."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

# Clocks run from 12 hours behind UTC to 14 hours ahead of it.
_FROM_UTC, _BETWEEN_CLOCKS = timedelta(hours=14), timedelta(hours=26)
_INSTANT = timedelta(microseconds=1)
_CREATION_TIME = re.compile(r"[<:]CreDt>([^<]+)<")
_INPUT_TIME = re.compile(r"\{2:O[0-9]{3}([0-9]{4})([0-9]{6})")


class Span(NamedTuple):
    """The first and last moment that a stated time can mean, since the calendar began."""

    first: timedelta
    last: timedelta
    zoned: bool
    """In UTC. Otherwise by the sender's clock."""

    def before(self, other: "Span", *, one_sender: bool = True) -> bool:
        """Whether that is certain."""
        if self.zoned != other.zoned:
            return self.last + _FROM_UTC < other.first
        return (self.last if self.zoned or one_sender else self.last + _BETWEEN_CLOCKS) < other.first


def span_of(moment: date | None) -> Span | None:
    """A day without a time is the whole of that day.

    >>> span_of(date(2026, 10, 7)).before(span_of(datetime(2026, 10, 7, 23, 0)))
    False
    >>> span_of(date(2026, 10, 7)).before(span_of(datetime(2026, 10, 8, 0, 0)))
    True
    """
    if moment is None:
        return None
    if not isinstance(moment, datetime):
        return _lasting(datetime.combine(moment, time()), timedelta(days=1))
    return _lasting(moment, _INSTANT)


def day_span(day: str) -> Span | None:
    """None for a code in place of a date."""
    return span_of(date.fromisoformat(day)) if day[4:5] == "-" else None


def input_time(head: str) -> Span | None:
    """The minute in which the sender gave an MT to the network. Only an output header has it."""
    if found := _INPUT_TIME.search(head):
        with suppress(ValueError):
            return _lasting(datetime.fromisoformat(f"20{found[2]}T{found[1]}"), timedelta(minutes=1))
    return None


def creation_time(xml: str) -> Span | None:
    """From the header of a sese message. The model of an instruction does not keep it."""
    if found := _CREATION_TIME.search(xml):
        with suppress(ValueError):
            return span_of(datetime.fromisoformat(found[1].strip()))
    return None


def _lasting(start: datetime, length: timedelta) -> Span:
    offset = start.utcoffset()
    first = start - datetime.min if offset is None else start.replace(tzinfo=None) - datetime.min - offset
    return Span(first, first + length - _INSTANT, offset is not None)
