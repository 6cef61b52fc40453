"""The mapping between the model, MT and ISO 20022, which drives the converter and the site's table."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from decimal import Decimal
from functools import cache, cached_property
from operator import attrgetter
from sys import intern
from typing import Any

from mt54x_ref.base.resources import load_table
from mt54x_ref.settlement.losses import Exactness, Key, MisfitError
from mt54x_ref.settlement.model import Amount, Link, Lot, Party
from mt54x_ref.standard.kinds import CANCELLATION

GROUPS: dict[str, type[Any]] = {"party": Party, "amount": Amount, "link": Link, "lot": Lot}
"""The shapes that are made of rows of their own."""
_EMPTY: tuple[()] = ()
_EXACT_SHAPES = ("identifier", "trade-reference", "link-reference", "account")
"""References and accounts: one that does not fit is an error, where another value would be dropped."""


@dataclass(frozen=True, eq=False)
class Row:
    """One value. The keys are described in data/mapping.toml."""

    what: str
    model: str
    mt: str
    xml: str
    shape: str = "code"
    codes: dict[str, str] = field(default_factory=dict)
    role: str | None = None
    many: bool = False
    debits: str = ""
    vital: bool = False
    needed: bool = False
    inferred: bool = False
    by_hand: bool = False
    note: str = ""

    @cached_property
    def attributes(self) -> list[str]:
        return list(map(intern, self.model.split()))  # As keywords they are then matched by identity.

    @cached_property
    def paths(self) -> list[str]:
        return ["" if path == "." else path for path in self.xml.split()]

    @cached_property
    def sequence(self) -> str:
        return self.mt.rpartition("/")[0]

    @cached_property
    def tag(self) -> str:
        return self.mt.rpartition("/")[2].partition("::")[0]

    @cached_property
    def qualifiers(self) -> tuple[str, ...]:
        return tuple(filter(None, self.mt.partition("::")[2].split(",")))

    @cached_property
    def in_mt_heading(self) -> bool:
        """Whether MT has it in the message type, in field 23G, or elsewhere where no row can find it."""
        return self.by_hand or self.mt in ("message type", "GENL/23G")

    def is_counterparty(self, movement: str | None) -> bool:
        """Of a chain."""
        return self.model == ("delivering" if movement == "RECE" else "receiving")

    def usual_direction(self, movement: str | None) -> str | None:
        """Of an amount without sign N. None if the direction of the securities is not known."""
        if self.role and self.role in self.debits.split():
            return "DBIT"
        return {"RECE": "DBIT", "DELI": "CRDT"}.get(movement or "")

    @cached_property
    def of_a_party(self) -> "Row":
        """Of a chain, the row for each of its members."""
        return replace(self, shape="party")

    @cached_property
    def exactness(self) -> Exactness:
        return False if self.shape not in _EXACT_SHAPES else "needed" if self.needed else "optional"

    def mt_word(self, xml_word: str) -> str:
        return next((mt for mt, xml in self.codes.items() if xml == xml_word), xml_word)


@cache
def mapping() -> dict[str, tuple[Row, ...]]:
    """The rows of the `message`, and of each `party`, `amount`, `link` and `lot` in it."""
    table = load_table("settlement/data/mapping.toml")
    return {
        group: tuple(row for entry in entries for row in _rows(**entry)) for group, entries in table.items()
    }


def _rows(roles: dict[str, str] | None = None, **entry: Any) -> list[Row]:
    row = Row(**entry)
    by_role = [
        replace(row, role=role, many=True, mt=f"{row.mt}::{role}", xml=f"{row.xml}/{element}")
        for role, element in (roles or {}).items()
    ]
    return by_role or [row]


@cache
def follow_up_mapping(type: str) -> tuple[Row, ...]:
    """The rows of a sese.020, sese.024 or sese.027. One without a path is for what only its MT has."""
    rows = []
    for entry in load_table("settlement/data/follow_ups.toml")["row"]:
        own = {key: value for key, value in entry.items() if not key.isdigit()}
        own |= {"xml": entry.get(type.partition(".")[2], ""), "inferred": True}
        if "what" in own:
            rows.append(Row(**own))
            continue
        like = next(r for r in mapping()["message"] if (r.model, r.role) == (own["model"], own.get("role")))
        own |= {"mt": like.mt} if type == CANCELLATION else {}
        rows.append(replace(like, **own, vital=like.vital and bool(own["xml"])))
    return tuple(rows)


@cache
def rows_of(group: str, model: type) -> tuple[Row, ...]:
    """The rows that this class has: of a group, or of a type that has a `follow_up_mapping`."""
    rows = mapping().get(group) or follow_up_mapping(group)
    names = {each.name for each in fields(model)}
    return tuple(row for row in rows if row.attributes[0] in names)


def filled_rows(group: str, owner: Any) -> list[Row]:
    """Of `rows_of`, those that have something to write. Most have nothing."""
    rows, values = _rows_and_getter(group, owner.__class__)
    filled = (
        row
        for row, value in zip(rows, values(owner), strict=True)
        if value is not None and value is not _EMPTY
    )
    return list(dict.fromkeys(filled))


@cache
def _rows_and_getter(group: str, model: Any) -> tuple[tuple[Row, ...], Callable[[Any], tuple[Any, ...]]]:
    """A row stands once for each of its attributes."""
    rows = rows_of(group, model)
    names = (name for row in rows for name in row.attributes)
    return tuple(row for row in rows for _ in row.attributes), attrgetter(*names)


def values_of(row: Row, owner: Any, key: Key) -> list[tuple[Key, Any]]:
    """What a row has to write. Several attributes come as a tuple."""
    names = row.attributes
    key, value = (*key, names[0]), getattr(owner, names[0])
    if row.many:
        return [
            ((*key, index), item) for index, item in enumerate(value) if not row.role or item.role == row.role
        ]
    if len(names) == 1:
        return [] if value is None else [(key, value)]
    values = tuple([getattr(owner, name) for name in names])
    return [] if values.count(None) == len(values) else [(key, values)]


def next_key(row: Row, read: dict[str, Any], key: Key) -> Key:
    """Where the next value that a row reads will stand."""
    name = row.attributes[0]
    return (*key, name, len(read.get(name, ()))) if row.many else (*key, name)


def store(row: Row, read: dict[str, Any], value: Any) -> None:
    names = row.attributes
    if row.many:
        read[names[0]] = (*read.get(names[0], ()), replace(value, role=row.role) if row.role else value)
    else:
        read.update(zip(names, value if len(names) > 1 else [value], strict=True))


def require_identity(group: str, record: Any) -> None:
    """A party, amount or link is written only if exactly one of its group's vital rows has a value."""
    vital = _identities(group)
    if vital and sum(getattr(record, name) is not None for name in vital) != 1:
        raise MisfitError(f"a {group} needs exactly one of {', '.join(vital)}")


@cache
def _identities(group: str) -> list[str]:
    return [row.attributes[0] for row in mapping()[group] if row.vital]


def digits(number: Decimal | int) -> str:
    """A number with a decimal point and no exponent."""
    number = Decimal(number)
    if not number.is_finite() or abs(number.adjusted()) > 1000:
        raise MisfitError(f"no message can hold the number {number:.3e}")
    return format(number, "f")
