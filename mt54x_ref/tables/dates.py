"""A day, however it is spelt, unless the spelling could mean two days."""

import re
from contextlib import suppress
from datetime import date, datetime, time
from functools import lru_cache
from typing import Literal

from mt54x_ref.base.english import either, quoted
from mt54x_ref.tables.cells import CellError

DateOrder = Literal["dmy", "mdy", "ymd"]

_MONTH_NAMES = (
    "january januar janvier jänner",
    "february februar février",
    "march märz mrz mars",
    "april avril",
    "may mai",
    "june juni juin",
    "july juli juillet",
    "august août",
    "september septembre",
    "october oktober octobre",
    "november novembre",
    "december dezember décembre",
)
_WEEKDAY = re.compile(r"\A(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +")
_TIME = re.compile(
    r"(?:t|,? +)([0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?) ?([ap]m)? ?(?:z|utc|[+-][0-9:]{2,5})?\Z"
)
_PIECE = r"([0-9]{1,4}|[^\W\d_]{3,9})(?:st|nd|rd|th)?"
_BETWEEN = r"([-/., ]{1,3}|(?<=[0-9])(?![0-9])|(?<![0-9])(?=[0-9]))"
_DAY = re.compile(rf"{_PIECE}{_BETWEEN}{_PIECE}{_BETWEEN}{_PIECE}\.?")
_FIRST_YEAR = 1900
_WANTED = "Write it like 2026-10-05."


def day_of(moment: date) -> date:
    if not isinstance(moment, datetime):
        return moment
    if moment != moment:  # The NaT of pandas.
        raise CellError(f"The cell holds no day. {_WANTED}")
    if moment.time() != time():
        raise CellError(_has_a_time(str(moment)))
    return moment.date()


def _has_a_time(text: str) -> str:
    return f"{quoted(text)} has a time of day, which would be lost. Give the day alone."


@lru_cache(maxsize=1024)
def day_in(text: str, order: DateOrder | None = None) -> date:
    """Raises `CellError` unless the text is one day.

    >>> [str(day_in(text)) for text in ("20261005", "5.10.2026", "Oct 5, 2026", "05-Oct-26", "10/25/2026")]
    ['2026-10-05', '2026-10-05', '2026-10-05', '2026-10-05', '2026-10-25']
    """
    plain = _WEEKDAY.sub("", " ".join(text[:100].lower().split()))
    if clock := _TIME.search(plain):
        if not re.fullmatch(r"(0?0:[0:.,]+)(am)?|12:[0:.,]+am", clock[1] + (clock[2] or "")):
            raise CellError(_has_a_time(text))
        plain = plain[: clock.start()]
    if re.fullmatch("[0-9]{8}", plain):
        year_first = _day(plain[:4], plain[4:6], plain[6:])
        plain = str(year_first) if year_first else f"{plain[:2]}/{plain[2:4]}/{plain[4:]}"
    if not (found := _DAY.fullmatch(plain)):
        is_count = re.fullmatch(r"[3-6][0-9]{4}(\.0+)?", plain)
        hint = " It may be a spreadsheet's count of days: format the cell as a date." if is_count else ""
        raise CellError(f"{quoted(text)} cannot be read as a date.{hint} {_WANTED}")
    days = _readings(found[1], found[3], found[5], found[2], order)
    if not days:
        stated = f" in the order {order}" if order else ""
        raise CellError(f"{quoted(text)} is no day{stated}. {_WANTED}")
    if (
        not order
        and found[2].strip() == "."
        and (found[1] + found[3]).isdigit()
        and next(iter(days)) == "mdy"
    ):
        raise CellError(
            f"{quoted(text)} is no day, since with points the day comes first. "
            "Write it as year-month-day, or state the order with --date-order mdy."
        )
    if len(set(days.values())) > 1:
        meanings = either(dict.fromkeys(f"{day.day} {day:%B %Y}" for day in days.values()))
        raise CellError(
            f"{quoted(text)} is ambiguous: {meanings}. "
            f"Write it as year-month-day, or state the order with --date-order {either(days)}."
        )
    return next(iter(days.values()))


def _readings(first: str, second: str, third: str, mark: str, order: str | None) -> dict[str, date]:
    every = {"dmy": _day(third, second, first), "mdy": _day(third, first, second)}
    every["ymd"] = _day(first, second, third)
    days = {each: day for each, day in every.items() if day}
    is_named, has_year = not (first + second).isdigit(), 4 in (len(first), len(third))
    if (len(first) == 4 and first.isdigit()) or (is_named and (has_year or order not in days)):
        # With a month's name, the day comes before a year of two digits, as in Excel's 05-Oct-26.
        return dict(list(days.items())[:1])
    if order:
        return {each: day for each, day in days.items() if each == order}
    if mark.strip() == "." and has_year and "dmy" in days:  # Those who write points put the day first.
        return {"dmy": days["dmy"]}
    return days


def _day(year: str, month: str, day: str) -> date | None:
    if not month.isdigit():
        months = [n for n, names in enumerate(_MONTH_NAMES, 1) if f" {month}" in f" {names}"]
        month = str(months[0]) if len(months) == 1 else ""
    if len(year) in (2, 4) and len(month) <= 2 and len(day) <= 2:
        with suppress(ValueError):
            found = date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
            return found if found.year >= _FIRST_YEAR else None
    return None
