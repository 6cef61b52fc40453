"""Makes frozen records quickly."""

from copy import copy
from dataclasses import fields, make_dataclass
from functools import cache
from typing import Any


@cache
def draft_of(record: Any) -> Any:
    """A subclass of a frozen dataclass that is not frozen, and so is filled five times as fast.

    Setting a draft's `__class__` to the record's freezes it. No `__post_init__` is called.

    >>> from mt54x_ref.fin.field import Field
    >>> made = draft_of(Field)("23G", "NEWM")
    >>> made.__class__ = Field
    >>> made == Field("23G", "NEWM")
    True
    """
    attributes = [(each.name, each.type, copy(each)) for each in fields(record)]
    plain: Any = make_dataclass(record.__name__, attributes, eq=False, repr=False)
    thawed = {"__setattr__": object.__setattr__, "__delattr__": object.__delattr__}
    return type(record.__name__, (record,), {"__slots__": (), "__init__": plain.__init__, **thawed})
