"""Once a message has passed, only the values are checked in the next one that has the same markup.

A plan can only say that a message has no finding. Any other message is read and checked in full.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

from mt54x_ref.base.memo import Memo
from mt54x_ref.sese.document import Document
from mt54x_ref.sese.element_walk import is_faultless
from mt54x_ref.sese.finding_log import Report
from mt54x_ref.sese.schema import Kind
from mt54x_ref.sese.tree import Element

# A text that XML takes as it stands, and that no entity gives. Any other counts as markup.
_SPECIAL = r"""<>&"'\x00-\x09\x0b-\x1f\ud800-\udfff\ufffd-\uffff"""
_PLAIN = re.compile(rf"[^ \n{_SPECIAL}][^{_SPECIAL}]{{0,349}}+")
_VALUE = re.compile(f">({_PLAIN.pattern})</")
_GAP = ">?</"
_CURRENCY = re.compile(r' Ccy="([A-Z]{3})">\?</')
# A comment, CDATA, a processing instruction or a character's number can hide a value, or feign one.
_INDIRECT = re.compile(r"<!|(?!\A)<\?|&#")
_LONGEST = 20_000
_PLANS_A_MARKUP = 8


@dataclass(frozen=True, slots=True)
class Plan:
    """A value is known by its position among the message's plain values."""

    type: str
    version: int
    kinds: tuple[Kind | None, ...]
    """None for an amount, and for a value of the wrapping, which is not checked."""
    amounts: tuple[tuple[int, Kind | None], ...]
    fixed: tuple[tuple[int, str], ...]
    """The values that a rule has read, which must be the same."""
    comparisons: tuple[tuple[Callable[[str, str], bool], int, int], ...]


class Plans:
    def __init__(self, release: int | None) -> None:
        self._release = release
        self._plans: Memo[str, tuple[Plan, ...]] = Memo(entries=100_000, weigh=_weight)
        self._verdicts: Memo[tuple[Kind | None, str], bool] = Memo(
            lambda key: self._passes(*key), entries=20_000
        )

    def passed_by(self, text: str) -> Plan | None:
        """The plan under which this message has no finding, if there is one."""
        if len(text) > _LONGEST:
            return None
        markup, values, currencies = _split(text)
        for plan in self._plans.get(markup, ()):
            if all(values[at] == value for at, value in plan.fixed):
                return plan if self._all_pass(plan, values, currencies) else None
        return None

    def _all_pass(self, plan: Plan, values: list[str], currencies: list[str]) -> bool:
        amounts = zip(plan.amounts, currencies, strict=True)
        return (
            all(map(self._verdicts.__getitem__, zip(plan.kinds, values, strict=True)))
            and all(self._passes(kind, values[at], currency) for (at, kind), currency in amounts)
            and all(test(values[one], values[other]) for test, one, other in plan.comparisons)
        )

    def _passes(self, kind: Kind | None, text: str, currency: str | None = None) -> bool:
        return kind is None or is_faultless(text, kind, currency, self._release)

    def learn(self, text: str, root: Element, document: Document, version: int, report: Report) -> None:
        """From a message that has no finding, if its values are just those that the patterns find."""
        if len(text) > _LONGEST or _INDIRECT.search(text) or not document.type:
            return
        markup, values, currencies = _split(text)
        leaves = [each for each in root.walk() if not each.children and _PLAIN.fullmatch(each.text)]
        places = {leaf: at for at, leaf in enumerate(leaves)}
        amounts = [leaf for leaf in leaves if "Ccy" in leaf.attributes]
        if (
            [leaf.text for leaf in leaves] != values
            or [leaf.attributes["Ccy"] for leaf in amounts] != currencies
            or any(leaf not in places for _, *pair in report.comparisons for leaf in pair)
        ):
            return
        plan = Plan(
            document.type,
            version,
            tuple(None if leaf in amounts else report.kinds.get(leaf) for leaf in leaves),
            tuple((places[leaf], report.kinds.get(leaf)) for leaf in amounts),
            tuple((at, leaf.text) for leaf, at in places.items() if leaf in report.deciding),
            tuple((test, places[one], places[other]) for test, one, other in report.comparisons),
        )
        self._plans.remember(markup, (*self._plans.get(markup, ()), plan)[-_PLANS_A_MARKUP:])


def _split(text: str) -> tuple[str, list[str], list[str]]:
    """The markup, the values, and the currencies of those that are amounts."""
    pieces = _VALUE.split(text)
    rest = _CURRENCY.split(_GAP.join(pieces[::2]))
    return f' Ccy="XXX"{_GAP}'.join(rest[::2]), pieces[1::2], rest[1::2]


def _weight(plans: tuple[Plan, ...]) -> int:
    return 500 + 8 * len(plans[-1].kinds) + 120 * len(plans[-1].fixed)
