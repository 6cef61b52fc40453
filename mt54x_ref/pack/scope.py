"""What a result is about. It goes wherever the result goes, since the adapter and the user choose it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from mt54x_ref.base.english import counted, either
from mt54x_ref.pack.cases import Case
from mt54x_ref.pack.protocol import CURRENT_RELEASES, Implementation
from mt54x_ref.standard.kinds import CONFIRMATIONS, INSTRUCTIONS

_PROFILE_LEVELS = ("market", "confirm")


@dataclass(frozen=True, slots=True, kw_only=True)
class Scope:
    types: Sequence[str]
    """The message types of the required checks that the adapter's declaration takes in."""
    profiles: Sequence[str] = ()
    """The profiles of those checks."""
    profiles_in_pack: int = 0
    """How many profiles the declared levels could have been tested under."""
    release: int | None = None
    """The one standards release that the adapter follows, if it names one."""
    own_cases: bool = False
    """The cases came from a folder of the user's, and not from the pack."""
    rules_of: str = ""
    """The guide whose own cases ran in place of the pack, if any."""
    without_case: Sequence[str] = ()
    """Each of that guide's rules, or demands of one, that lacks a case in some type, with the reason."""

    @property
    def is_narrow(self) -> bool:
        """Whether it is less than the pack's eight MT types and every profile, in a current release."""
        lacks_a_type = not {*INSTRUCTIONS, *CONFIRMATIONS} <= set(self.types)
        is_dated = self.release not in (None, *CURRENT_RELEASES)
        return self.own_cases or is_dated or lacks_a_type or len(self.profiles) < self.profiles_in_pack

    def __str__(self) -> str:
        words = [types_in_words(self.types)]
        if self.release:
            words.append(f"SR{self.release}")
        if self.profiles_in_pack:
            words.append(f"{len(self.profiles)} of {self.profiles_in_pack} market profiles")
        if self.rules_of:
            words.append(f"the rules of {self.rules_of}, not the pack")
            words += [f"{counted(len(self.without_case), 'gap')} in their cases"] * bool(self.without_case)
        elif self.own_cases:
            words.append("own cases, not the pack")
        return "; ".join(words)


def scope_of(adapter: Implementation, pack: Iterable[Case], *, own_cases: bool) -> Scope:
    types, taken, offered = set(), set(), set()
    for case in pack:
        for level in adapter.levels:
            if level not in case.expect or adapter.tolerance(case, level):
                continue
            profile = {case.profile} if case.profile and level in _PROFILE_LEVELS else set()
            offered |= profile
            if not adapter.lacks(case, level):
                types.add(case.type)
                taken |= profile
    return Scope(
        types=sorted(name for name in set(adapter.types) if name in types),
        profiles=sorted(taken),
        profiles_in_pack=len(offered),
        release=adapter.release,
        own_cases=own_cases,
    )


def declared_scope(adapter: Implementation) -> Scope:
    """For a results file that states no scope."""
    types = [name for name in adapter.types if ("mt" if name.isdigit() else "xml") in adapter.syntaxes]
    return Scope(types=sorted(types), release=adapter.release)


def types_in_words(types: Sequence[str]) -> str:
    """Sorted types, with runs of numbers drawn together.

    Examples:
        >>> types_in_words(["540", "541", "542", "545", "sese.023"])
        'MT540-542, MT545 and sese.023 only'
        >>> types_in_words(["541"])
        'MT541 only'
    """
    words = []
    numbers = [int(name) for name in types if name.isdigit()]
    for _, run in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _, number in run)
        words.append(f"MT{first}-{rest[-1]}" if rest else f"MT{first}")
    words += [name for name in types if not name.isdigit()]
    if not words:
        return "no message type"
    return either(words, "and") + ("" if {*INSTRUCTIONS, *CONFIRMATIONS} <= set(types) else " only")
