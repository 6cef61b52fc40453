"""The least change to a template's value that meets a limit, a comparison or a BIC's length."""

import re
from collections.abc import Callable
from datetime import date, timedelta

from mt54x_ref.fin.formats import BIC
from mt54x_ref.markets.comparisons import Relation, moment_of
from mt54x_ref.markets.demands import NUMBER, Demand

_OTHER_BICS = ("BANKGB2LXXX", "BANKDEFFXXX")
_SATURDAY = 5


def adjusted(demand: Demand, text: str, text_of: Callable[[str], str]) -> str:
    """Empty if no such change helps. `text_of` gives the template's text for another field."""
    rule = demand.rule
    if demand.objection[text] or (rule.require and not demand.is_required(text)):
        limits = (limit for limit in (rule.at_least, rule.at_most) if limit is not None)
        tries = [_with_number(text, f"{limit:f}") for limit in limits]
        tries += [f"{text}XXX"] if re.search(rf"(?:^|/){BIC}$", text) else []
        fitting = (each for each in tries if not rule.require or demand.is_required(each))
        return next((each for each in fitting if not demand.objection[each]), "")
    for twin in demand.twins:
        if (other := text_of(twin.field)) and twin.relation.holds(text, other) is False:
            if twin.key == "same_as":
                return other if rule.syntax == "sese" else ""
            return _related(text, twin.relation, other)
    return ""


def _with_number(text: str, number: str) -> str:
    if text.startswith(":99"):
        number = number.zfill(3)
    elif text.startswith(":"):
        number = number.replace(".", ",") if "." in number else f"{number},"
    return NUMBER.sub(number, text)


def _related(text: str, relation: Relation, other: str) -> str:
    own, theirs = moment_of(text), moment_of(other)
    if own and theirs:
        day = _business_day(theirs.day, 1 if relation.days is None else relation.days)
        form = "%Y%m%d" if text.startswith(":") else "%Y-%m-%d"
        return text.replace(f"{own.day:{form}}", f"{day:{form}}", 1)
    if bic := re.search(rf"(?:^|(?<=/))(?![0-9]){BIC}$", text):
        return text[: bic.start()] + next(each for each in _OTHER_BICS if each[:8] != bic[0][:8])
    return re.sub("[0-9](?=[^0-9]*$)", lambda digit: str(int(digit[0]) % 9 + 1), text)


def _business_day(day: date, step: int) -> date:
    day += timedelta(step)
    while step and day.weekday() >= _SATURDAY:
        day += timedelta(step)
    return day
