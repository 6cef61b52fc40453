"""What a form asks for, and how each answer becomes text of a message. Both syntaxes share this."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from typing import Any, Literal

from mt54x_ref.base.english import quoted
from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.resources import load_table
from mt54x_ref.markets.placeholders import for_type
from mt54x_ref.markets.profile import MarketRule

Need = Literal["required", "recommended", "optional"]
Values = Mapping[str, str]

DATE_FORMAT = "A date, as year-month-day"
NUMBER_FORMAT = "A number, with a point before any decimals and no separator for thousands"
BIC_FORMAT = "A BIC of 8 or 11 characters"
CODE_FORMAT = "A participant code of the scheme"
ISIN_FORMAT = "12 capital letters or digits, of which the last is a check digit"


@dataclass(slots=True)
class Input:
    """One value that a form asks for."""

    name: str
    label: str
    format: str
    example: str = ""
    default: str = ""
    """What holds if no value is given. It is a code word or the route's own value, and never invented."""
    locked: bool = False
    """The route takes nothing but the default."""
    prescribed: bool = False
    """A rule of any severity names the example as the one value, so it is no sample."""
    choices: dict[str, str] = field(default_factory=dict)
    """Each code that may be given, with its meaning. Empty if the value is free."""
    lines: int = 1
    need: Need = "optional"
    """Without a `recommended` value the message gets a warning."""
    extra: bool = False
    """Its field can be written without it."""
    instead_of: str = ""
    """The input that this one can take the place of."""


class UnfitValueError(Mt54xError):
    """A value that cannot be written as it was given."""

    def __init__(self, name: str, message: str) -> None:
        super().__init__(message)
        self.name = name


@dataclass(slots=True, eq=False)
class Entry:
    """A field of an MT, or the elements that stand for one, with the inputs that fill it."""

    key: str
    """Such as `SETPRTY[BUYR]/97::SAFE`, or an element's path."""
    inputs: list[Input]
    """The main one first."""
    write: Callable[[Values], dict[str, str]]
    """The texts by their keys, from a value for each input that is not extra. Raises `UnfitValueError`."""
    rules: list[MarketRule] = field(default_factory=list)
    owner: str = ""
    """The key of the party that it belongs to."""
    in_template: bool = False

    @property
    def main(self) -> Input:
        return self.inputs[0]


@cache
def names_table() -> dict[str, Any]:
    return load_table("building/data/names.toml")


@cache
def names_in(syntax: str, type: str) -> dict[str, str]:
    return {for_type(key, type): name for key, name in names_table()[syntax].items()}


def label_of(name: str, otherwise: str) -> str:
    label: str = names_table()["labels"].get(name, otherwise)
    return label


def as_date(name: str, value: str) -> date:
    """Only the year may come first, since 05/10/2026 is one day in London and another in New York."""
    if not re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{8}", value):
        raise UnfitValueError(name, f"{quoted(value)} is not year-month-day. Write it like 2026-10-05.")
    try:
        return date.fromisoformat(value)
    except ValueError:
        raise UnfitValueError(name, f"There is no day {value}.") from None


def as_number(name: str, value: str, *, signed: bool = False) -> str:
    """A comma is refused, since 1,000 is a thousand to one reader and one to another."""
    if not re.fullmatch(r"-?" * signed + r"[0-9]+(\.[0-9]+)?", value):
        wanted = "Write digits with a point before any decimals, like 1234.56."
        raise UnfitValueError(name, f"{quoted(value)} cannot be read as a number here. {wanted}")
    return value
