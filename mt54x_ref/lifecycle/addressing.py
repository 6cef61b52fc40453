"""Between whom a message passes. A reference is unique only between one owner and one servicer."""

from functools import lru_cache
from itertools import product
from typing import NamedTuple

from mt54x_ref.standard.identifiers import full_bic

_ANY = "*"
_INSTITUTION = slice(8)
_FOR_A_THIRD_PARTY = ("COPY", "CODU")

Scope = tuple[str, ...]


class Ends(NamedTuple):
    """The BICs of the account's owner and of its servicer. One that no header gives is empty."""

    owner: str = ""
    servicer: str = ""

    def __str__(self) -> str:
        return f"{self.owner or 'an unnamed owner'} and {self.servicer or 'an unnamed servicer'}"

    def agrees_with(self, other: "Ends") -> bool:
        """Whether they can be the same two institutions. One often answers from another branch."""
        return self == other or all(
            not one or not two or one[_INSTITUTION] == two[_INSTITUTION]
            for one, two in zip(self, other, strict=True)
        )

    def filed_under(self) -> list[Scope]:
        """Every scope in which another message may look for this one."""
        return list(product(*((bic, bic[_INSTITUTION], _ANY) if bic else ("", _ANY) for bic in self)))

    def looks_in(self) -> list[Scope]:
        """The scopes of the messages that agree with this one, the closest first."""
        scopes = product(*((bic, bic[_INSTITUTION], "") if bic else (_ANY,) for bic in self))
        return sorted(scopes, key=lambda scope: scope.count(""))


@lru_cache(maxsize=16384)
def ends_of(sender: str | None, receiver: str | None, copy: str | None, *, from_owner: bool) -> Ends:
    """The receiver of a copy is not that of the original.

    >>> ends_of("CUSTCHZZ", "OWNRGB2LXXX", None, from_owner=False)
    Ends(owner='OWNRGB2LXXX', servicer='CUSTCHZZXXX')
    >>> ends_of("CUSTCHZZ", "AUDTGB2LXXX", "COPY", from_owner=False)
    Ends(owner='', servicer='CUSTCHZZXXX')
    """
    source = full_bic(sender) if sender else ""
    target = full_bic(receiver) if receiver and copy not in _FOR_A_THIRD_PARTY else ""
    return Ends(source, target) if from_owner else Ends(target, source)
