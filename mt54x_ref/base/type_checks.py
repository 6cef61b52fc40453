"""Holds a caller's values to their annotations, so that a wrong type is an error that names its place."""

import os
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from functools import cache, wraps
from io import IOBase
from numbers import Integral
from types import NoneType, UnionType
from typing import Any, Literal, ParamSpec, TypeVar, Union, get_args, get_origin

from mt54x_ref.base.english import either
from mt54x_ref.base.errors import Mt54xError

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")
Attributes = Callable[[type], Mapping[str, Any]]
"""The annotations that the attributes of a record are held to. Empty for a class that is taken as it is."""

_UNFIT: Any = object()
_NUMBER = re.compile(r"\s*[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)\s*")
_WORDS: dict[Any, str] = {
    NoneType: "None",
    bool: "True or False",
    Decimal: "a finite Decimal",
    bytes: "bytes",
    date: "a datetime.date",
    datetime: "a datetime.datetime",
    os.PathLike: "a Path",
    IOBase: "an open file",
    Iterable: "an iterable",
    Mapping: "a dict",
}


class WrongTypeError(Exception):
    """The caller of `conformed` turns it into the error that its own users expect."""


def checked_arguments(
    error: type[Mt54xError] = Mt54xError,
) -> Callable[[Callable[_Arguments, _Returned]], Callable[_Arguments, _Returned]]:
    """For a public function: an argument of a wrong type raises this error."""

    def decorate(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
        wanted = function.__annotations__
        positional = function.__code__.co_varnames[: function.__code__.co_argcount]
        usual = {name: _plain_classes(annotation) for name, annotation in wanted.items()}

        def fitting(name: str, value: Any) -> Any:
            if name not in usual or type(value) in usual[name]:
                return value
            # A number and a day are left to the function, which takes some floats, and a datetime's day.
            left_to_it = (
                Decimal if isinstance(value, float | Decimal) else date if isinstance(value, date) else None
            )
            if left_to_it in _choices(wanted[name]):
                return value
            try:
                return conformed(value, wanted[name], name)
            except WrongTypeError as wrong:
                raise error(str(wrong)) from None

        @wraps(function)
        def checked(*arguments: Any, **named: Any) -> Any:
            for name, value in named.items():
                named[name] = fitting(name, value)
            return function(*map(fitting, positional, arguments), *arguments[len(positional) :], **named)

        return checked

    return decorate


def conformed(value: Any, annotation: Any, name: str, attributes: Attributes = lambda _: {}) -> Any:
    """The value, or what it stands for beyond doubt: a tuple for a list, a `Decimal` for its digits.

    >>> conformed(["1.5"], tuple[Decimal, ...], "prices")
    (Decimal('1.5'),)
    >>> conformed("N", bool, "hold")
    Traceback (most recent call last):
    mt54x_ref.base.type_checks.WrongTypeError: hold is the str 'N'; give True or False
    """
    choices = _choices(annotation)
    for fitted in (_as_it_is, _as_meant):
        for choice in choices:
            kind = get_origin(choice) or choice
            if (found := fitted(value, str if kind is Literal else kind)) is not _UNFIT:
                return _with_parts(found, choice, name, attributes)
    raise wrong_type(name, value, either(dict.fromkeys(map(_in_words, choices))))


def wrong_type(name: str, value: object, wanted: str) -> WrongTypeError:
    try:
        shown = repr(value)
    except ValueError:  # An int of thousands of digits.
        shown = "..."
    shown = shown if len(shown) <= 50 else shown[:50] + "..."
    kind = type(value).__name__
    given = (
        shown if value is None or shown.removeprefix("datetime.").startswith(kind) else f"the {kind} {shown}"
    )
    return WrongTypeError(f"{name} is {given}; give {wanted}")


@cache
def _choices(annotation: Any) -> tuple[Any, ...]:
    return get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)


@cache
def _plain_classes(annotation: Any) -> frozenset[Any]:
    """A value of exactly one of these needs no closer look."""
    return frozenset(_choices(annotation)) - {Decimal}


def _as_it_is(value: Any, kind: Any) -> Any:
    if not isinstance(value, kind):
        return _UNFIT
    if kind is Decimal:
        return value if value.is_finite() else _UNFIT
    if kind in (date, datetime):  # The NaT of pandas is a datetime that differs from itself.
        return value if isinstance(value, datetime) == (kind is datetime) and value == value else _UNFIT
    return _UNFIT if kind is int and isinstance(value, bool) else value


def _as_meant(value: Any, kind: type) -> Any:
    is_empty = isinstance(value, str) and not value
    if kind is bool:
        is_flag = isinstance(value, Integral) or type(value).__module__ == "numpy"
        return bool(value) if value is None or is_empty or (is_flag and value in (0, 1)) else _UNFIT
    if kind in (Decimal, int):
        return _as_number(value, kind)
    if kind is bytes:
        return bytes(value) if isinstance(value, bytearray | memoryview) else _UNFIT
    if kind is tuple and isinstance(value, Collection) and not isinstance(value, bytes | Mapping):
        return tuple(value) if is_empty or not isinstance(value, str) else _UNFIT
    return _UNFIT


def _as_number(value: Any, kind: type) -> Any:
    if isinstance(value, Integral) and not isinstance(value, bool):
        return kind(int(value))
    if isinstance(value, Decimal | str) and _NUMBER.fullmatch(str(value)):
        number = Decimal(value)
        return kind(number) if kind(number) == number else _UNFIT
    return _UNFIT


def _with_parts(value: Any, annotation: Any, name: str, attributes: Attributes) -> Any:
    if get_origin(annotation) is tuple:
        parts = get_args(annotation)
        parts = parts[:1] * len(value) if parts[-1] is ... else parts
        if len(parts) != len(value):
            raise wrong_type(name, value, _in_words(annotation))
        return tuple(conformed(value[at], part, f"{name}[{at}]", attributes) for at, part in enumerate(parts))
    changes: dict[str, Any] = {}
    for key, wanted in attributes(type(value)).items():
        given = getattr(value, key)
        if type(given) not in _plain_classes(wanted) or attributes(type(given)):
            found = conformed(given, wanted, f"{name}.{key}".lstrip("."), attributes)
            changes |= {} if found is given else {key: found}
    return replace(value, **changes) if changes else value


def _in_words(annotation: Any) -> str:
    kind, parts = get_origin(annotation) or annotation, get_args(annotation)
    if kind is Literal:
        return ", ".join(map(repr, parts))
    if kind is tuple:
        items = [either(map(_in_words, _choices(part))) for part in parts if part is not ...]
        return f"a tuple, each item {items[0]}" if parts[-1] is ... else f"a tuple of ({'; '.join(items)})"
    name: str = kind.__name__
    return _WORDS.get(kind) or f"{'an' if name[0] in 'AEIOaeio' else 'a'} {name}"
