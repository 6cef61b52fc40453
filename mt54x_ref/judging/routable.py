"""A message of either syntax, checked against the standard, as the search for its route sees it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from mt54x_ref.base.findings import Finding
from mt54x_ref.fin.addresses import sender_and_receiver
from mt54x_ref.markets.checker import ProfileChecker, mt_type_of, scope_finding
from mt54x_ref.markets.marks import MarkFinder
from mt54x_ref.markets.profile import Mark
from mt54x_ref.markets.subjects import XmlSubject
from mt54x_ref.standard.checker import Checked
from mt54x_ref.standard.kinds import CONFIRMATIONS, FOLLOW_UP_TYPES, TYPES, Syntax

if TYPE_CHECKING:
    from mt54x_ref.sese.tree import Element
    from mt54x_ref.sese.validation import XmlCheck


@dataclass(frozen=True, slots=True)
class RoutableMt:
    checked: Checked
    type: str
    syntax: Syntax = "mt"

    @property
    def servicer(self) -> str:
        """The BIC of the account's servicer, if the header names one."""
        parties = sender_and_receiver(self.checked.head)
        return parties[self.type not in CONFIRMATIONS] if parties else ""

    def marks(self, finder: MarkFinder) -> set[Mark]:
        assert self.checked.plan
        return finder.in_mt(self.type, self.checked.plan, self.checked.texts)

    def findings_under(self, checker: ProfileChecker) -> list[Finding]:
        return checker.check_mt(self.checked)

    def note(self, rule: str, message: str) -> Finding:
        return scope_finding(
            rule, message, *self.checked.place(-1 if self.checked.head.strip() else 0, 0, 200)
        )


@dataclass(frozen=True, slots=True)
class RoutableXml:
    checked: "XmlCheck"
    body: "Element"
    type: str
    """The MT number of the same direction and payment."""
    syntax: Syntax = "sese"

    @property
    def servicer(self) -> str:
        side, header = "Fr" if self.type in CONFIRMATIONS else "To", self.checked.header
        return next(iter(header.values(f"{side}/FIId/FinInstnId/BICFI")), "") if header else ""

    def marks(self, finder: MarkFinder) -> set[Mark]:
        return finder.in_sese(self.type, XmlSubject(self.body, self.checked.findings))

    def findings_under(self, checker: ProfileChecker) -> list[Finding]:
        return list(checker.check_sese(self.body, self.checked.findings, self.checked.header))

    def note(self, rule: str, message: str) -> Finding:
        return scope_finding(rule, message, self.body.line, self.body.column, self.body.length)


Routable = RoutableMt | RoutableXml


def routable(checked: "Checked | XmlCheck") -> Routable | None:
    """None if the message is too broken to have a route, or of a kind that no profile covers."""
    if isinstance(checked, Checked):
        return RoutableMt(checked, checked.type) if checked.plan and checked.type in TYPES else None
    type = mt_type_of(checked.body) if checked.body and checked.type not in FOLLOW_UP_TYPES else None
    return RoutableXml(checked, checked.body, type) if checked.body and type else None


def unroutable_notes(checked: "Checked | XmlCheck") -> list[Finding]:
    """Says why a message of a kind that no profile covers has no route."""
    if not isinstance(checked, Checked):
        return (
            [not_covered("No profile covers", checked)]
            if checked.body and checked.type in FOLLOW_UP_TYPES
            else []
        )
    if not checked.plan or not checked.type:
        return []
    message = f"No profile covers MT{checked.type}, so just the standard was checked."
    return [RoutableMt(checked, checked.type).note("profile.not-covered", message)]


def not_covered(who: str, checked: "XmlCheck") -> Finding:
    body, message = checked.body, f"{who} {checked.type}, so just the standard was checked."
    assert body
    return scope_finding("profile.not-covered", message, body.line, body.column, body.length)
