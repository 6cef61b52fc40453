"""A message that is being changed, as the search sees it in either syntax. Each change makes a new one."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, NamedTuple, Self

from mt54x_ref.base.findings import Finding
from mt54x_ref.markets.proofs.places import Place
from mt54x_ref.markets.targets import Target
from mt54x_ref.standard.kinds import Syntax


class Spot(NamedTuple):
    """One occurrence of a field, sequence or element in a draft."""

    address: Any
    text: str


class Draft(ABC):
    type: str
    syntax: Syntax

    @abstractmethod
    def text(self) -> str: ...

    @abstractmethod
    def facts(self) -> list[str]:
        """A line for each value, by which two drafts are compared."""

    @abstractmethod
    def select(self, target: Target) -> list[Spot]: ...

    @abstractmethod
    def openings(self, target: Target, place: Place) -> Iterator[tuple[Self, Spot]]:
        """Each way to have the target in this place: as it is there already, or with a sample text."""

    @abstractmethod
    def changed(self, spot: Spot, text: str) -> Self: ...

    @abstractmethod
    def without(self, spot: Spot) -> Iterator[Self]:
        """Each way to be rid of it."""

    @abstractmethod
    def spot_of(self, finding: Finding) -> Spot | None: ...
