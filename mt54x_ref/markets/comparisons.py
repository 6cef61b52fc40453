"""How a rule compares its field with another: that the two differ, or the order of two dates."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from typing import NamedTuple

from mt54x_ref.fin.formats import BIC
from mt54x_ref.standard.identifiers import full_bic

_MT_DATE = re.compile(
    r":98[ACE]::\w{4}//(?P<day>[0-9]{8})"
    r"(?:(?P<h>[0-9]{2})(?P<m>[0-9]{2})(?P<s>[0-9]{2}(?:,[0-9]+)?)"
    r"(?P<zone>/(?P<west>N)?(?P<zone_h>[0-9]{2})(?P<zone_m>[0-9]{2})?)?)?"
)
_XML_DATE = re.compile(
    r"(?P<day>[0-9]{4}-[0-9]{2}-[0-9]{2})(?:T(?P<h>[0-9]{2}):(?P<m>[0-9]{2}):(?P<s>[0-9]{2}(?:\.[0-9]+)?))?"
    r"(?P<zone>Z|(?:\+|(?P<west>-))(?P<zone_h>[0-9]{2}):(?P<zone_m>[0-9]{2}))?"
)
_BIC_FIELD = re.compile(rf"(?::95P::\w{{4}}//|:94[FH]::\w{{4}}//(?:\w{{4}}/)?)?{BIC}")
# Digits alone may be an identifier, whose leading zeros count.
_DECIMAL = re.compile(r"(?::(?:19|36|9[02])[A-Z]:[^,]*,|[0-9]+\.)[0-9]*")


class Moment(NamedTuple):
    day: date
    since_midnight: timedelta | None
    """None for a date without a time."""
    offset: timedelta | None
    """None if the time names no zone."""

    @property
    def instant(self) -> timedelta:
        """Since the calendar's start, which unlike a `datetime` cannot overflow."""
        return self.day - date.min + (self.since_midnight or timedelta()) - (self.offset or timedelta())


def content_of(text: str) -> str:
    """A field's text after its tag and qualifier. An element's text as it is."""
    return re.sub(r"^:[0-9]{2}[A-Z]:(?::[A-Z0-9]{4}/+)?", "", text)


def moment_of(text: str) -> Moment | None:
    """None for a code in place of a date."""
    found = _MT_DATE.fullmatch(text) or _XML_DATE.fullmatch(text.strip())
    try:
        day = date.fromisoformat(found["day"] if found else "")
    except ValueError:
        return None
    assert found
    if not found["h"]:
        return Moment(day, None, None)
    clock = timedelta(
        hours=int(found["h"]), minutes=int(found["m"]), seconds=float(found["s"].replace(",", "."))
    )
    offset = timedelta(hours=int(found["zone_h"] or 0), minutes=int(found["zone_m"] or 0))
    return Moment(day, clock, (-offset if found["west"] else offset) if found["zone"] else None)


def order_of(text: str, other: str) -> int | None:
    """-1 if the first date is the earlier, 1 if the later, else 0. None if the texts do not tell.

    >>> order_of(":98C::TRAD//20261005235959", ":98A::SETT//20261005"), order_of("2026-10-05", "2026-10-06")
    (0, -1)
    """
    first, second = moment_of(text), moment_of(other)
    if not first or not second:
        return None
    if first.since_midnight is not None and second.since_midnight is not None:
        if (first.offset is None) == (second.offset is None):
            return (first.instant > second.instant) - (first.instant < second.instant)
        if first.day == second.day:
            return None
    return (first.day > second.day) - (first.day < second.day)


def _plain(text: str) -> str:
    """One spelling for each BIC and number."""
    if _BIC_FIELD.fullmatch(text):
        kind, slash, bic = content_of(text).rpartition("/")
        return kind + slash + full_bic(bic)
    if _DECIMAL.fullmatch(text):
        text = re.sub("(?<![0-9,.])0+(?=[0-9]+,)", "", text).rstrip("0").rstrip(",.")
    return content_of(text)


def _same(text: str, other: str) -> bool:
    if _BIC_FIELD.fullmatch(text) and _BIC_FIELD.fullmatch(other):
        return _plain(text) == _plain(other)
    return content_of(text) == content_of(other)


def _differ(text: str, other: str) -> bool:
    order = order_of(text, other)
    return _plain(text) != _plain(other) if order is None else order != 0


def _ordered(*orders: int) -> Callable[[str, str], bool | None]:
    return lambda text, other: None if (order := order_of(text, other)) is None else order in orders


class Relation(NamedTuple):
    holds: Callable[[str, str], bool | None]
    """None if the texts do not tell."""
    states: str
    """What is true of a field that meets it: `it differs from` the other."""
    demands: str
    days: int | None = None
    """For dates: a step from the other date that meets it."""


RELATIONS = {
    "same_as": Relation(_same, "has the same identifier as", "must repeat the identifier of"),
    "differs_from": Relation(_differ, "differs from", "must differ from"),
    "before": Relation(_ordered(-1), "is before", "must be before", -1),
    "not_after": Relation(_ordered(-1, 0), "is not after", "must not be after", 0),
    "after": Relation(_ordered(1), "is after", "must be after", 1),
    "not_before": Relation(_ordered(0, 1), "is not before", "must not be before", 0),
}
"""By the key of a rule."""
