"""What a conversion could not carry as it was, and where in the input it stood."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from typing import Literal

from mt54x_ref.base.errors import ConversionError

MAY_BE_DROPPED = "; it is optional, and --drop-optional leaves it out"
NO_ROW = "the mapping has no row that takes it"
REPEAT = "only one of these is carried"
LossKind = Literal["dropped", "shortened", "invented"]
Exactness = Literal["needed", "optional", False]
"""Of a reference or an account, whether the message needs it."""
Key = tuple[str | int, ...]
"""A place in the model, such as `("delivering", "clients", 0, "account")`."""


@dataclass(frozen=True, slots=True)
class Loss:
    """A field or element that was dropped, shortened or invented."""

    kind: LossKind
    field: str
    """Its path in the input or, if it was invented, in the output."""
    line: int | None
    """Its line in the input, if it has one."""
    reason: str

    def __str__(self) -> str:
        place = f"line {self.line}: " if self.line else ""
        return f"{place}{self.kind} {self.field}: {self.reason}"


class MisfitError(Exception):
    """A value that the target cannot hold. It is dropped, unless the message cannot do without it."""

    key: Key = ()


class NoPlaceError(MisfitError):
    """The target has no field or element for a value."""


Origins = dict[Key, list[tuple[str, int]]]
"""The path and line of each field that went to a place in the model, or to one within it."""


class Ledger:
    """Kept by the reader and then by the writer, so that the writer's losses name the input."""

    __slots__ = ("_origins", "_unsorted", "drops_optional", "losses")

    def __init__(
        self, losses: Iterable[Loss] = (), origins: Origins | None = None, *, drops_optional: bool = False
    ) -> None:
        self.losses = list(losses)
        self.drops_optional = drops_optional
        """An optional reference or account that does not fit is dropped, and ends no conversion."""
        self._origins = {} if origins is None else origins
        self._unsorted: list[Iterable[tuple[Key, str, int]]] = []

    def read(self, key: Key, name: str, line: int) -> None:
        """Note that a field of the input went to this place in the model."""
        self._unsorted.append([(key, name, line)])

    def read_all(self, fields: Iterable[tuple[Key, str, int]]) -> None:
        """As `read`, but they are gone through only if a loss has to be placed."""
        self._unsorted.append(fields)

    @property
    def origins(self) -> Origins:
        for key, name, line in chain.from_iterable(self._unsorted):
            for length in range(1, len(key) + 1):
                self._origins.setdefault(key[:length], []).append((name, line))
        self._unsorted.clear()
        return self._origins

    def places(self, key: Key) -> list[tuple[str, int | None]]:
        name = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in key)
        return list(dict.fromkeys(self.origins.get(key, ()))) or [(name.lstrip("."), None)]

    def lose(self, key: Key, kind: LossKind, reason: str) -> None:
        """Report a change to one value, or the dropping of all that is at this place."""
        places = self.places(key)
        self.losses += [Loss(kind, *place, reason) for place in (places if kind == "dropped" else places[:1])]

    def refusal(self, key: Key, reason: object) -> ConversionError:
        name, line = self.places(key)[0]
        return ConversionError(f"line {line}: {name}: {reason}" if line else f"{name}: {reason}")

    @contextmanager
    def writing(self, key: Key, *, vital: bool, exact: Exactness) -> Iterator[None]:
        before = len(self.losses)
        try:
            yield
        except MisfitError as misfit:
            self.settle(misfit, key, before, vital=vital, exact=exact)

    def settle(self, misfit: MisfitError, key: Key, before: int, *, vital: bool, exact: Exactness) -> None:
        """Decide what becomes of a value that does not fit. There were `before` losses when it was begun.

        An `exact` one, such as a reference, ends the conversion. A `vital` one takes what it is part of
        with it. Any other is dropped.
        """
        misfit.key = misfit.key or key
        if exact and not isinstance(misfit, NoPlaceError):
            if exact == "needed":
                raise self.refusal(key, misfit) from None
            if not self.drops_optional:
                raise self.refusal(key, f"{misfit}{MAY_BE_DROPPED}") from None
        if vital:
            raise misfit
        del self.losses[before:]
        self.lose(key, "dropped", str(misfit))
