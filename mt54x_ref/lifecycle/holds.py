"""Joins each instruction on hold with what releases it, in whole or in part."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from mt54x_ref.lifecycle.entries import Entry, Facts
from mt54x_ref.lifecycle.history import History
from mt54x_ref.lifecycle.pairing import SAME_DEAL, Pairing
from mt54x_ref.lifecycle.portion import pro_rata


@dataclass(slots=True, eq=False)
class _Hold:
    entry: Entry
    left: Decimal
    releases: list[History] = field(default_factory=list)

    @property
    def facts(self) -> Facts:
        return self.entry.facts

    @property
    def references(self) -> tuple[str]:
        return (self.entry.reference,)

    @property
    def vacant(self) -> bool:
        return not self.releases or self.left > 0

    def release(self, history: History) -> None:
        history.held = self.entry
        self.releases.append(history)
        self.left -= history.facts.quantity if history.facts.unit == self.facts.unit else self.left


def with_releases(new: list[Entry], held: list[Entry], confirmations: list[Entry]) -> list[History]:
    histories = {entry: History(entry, entry.reference, entry.facts) for entry in new}
    if not held:
        return list(histories.values())
    holds = [_Hold(entry, entry.facts.quantity) for entry in held]
    pairing = Pairing(holds, SAME_DEAL)
    linked = ((reference, entry) for entry in new for reference in entry.facts.targets)
    # A link says more than a repeated reference, so it goes first.
    for seekers in (linked, ((entry.reference, entry) for entry in new)):
        for entry, hold in pairing.pairs(pair for pair in seekers if not histories[pair[1]].held):
            if hold and hold.vacant and not histories[entry].held:
                hold.release(histories[entry])
    parts = (entry.facts for entry in confirmations if entry.facts.earlier or entry.facts.remaining)
    wholes = {(part.instruction, part.instrument, part.whole) for part in parts}
    unreleased = [history for history in histories.values() if not history.held]
    return [*unreleased, *(history for hold in holds for history in _histories_of(hold, wholes))]


def _histories_of(hold: _Hold, wholes: set[tuple[str, str, Decimal]]) -> Iterator[History]:
    """`wholes` has what the parts of each instruction add up to, by their balances."""
    facts, releases = hold.facts, hold.releases
    names = (name for each in releases for name in each.references)
    in_parts = releases and releases[0].facts.quantity < facts.quantity
    if in_parts and any((name, facts.instrument, facts.quantity) in wholes for name in names):
        # The servicer keeps it as one instruction, of which each release frees a part.
        first = releases[0]
        first.facts = facts._replace(function="NEWM")
        first.further_releases = [each.entry for each in releases[1:]]
        yield first
        return
    for release in releases[0 if hold.vacant else 1 :]:
        release.lists_hold = False
    yield from releases
    if hold.vacant:
        yield History(hold.entry, hold.entry.reference, _share_of(facts, hold.left) if releases else facts)


def _share_of(facts: Facts, quantity: Decimal) -> Facts:
    def share(amount: Decimal | None, currency: str) -> Decimal | None:
        return amount and pro_rata(amount, quantity, facts.quantity, currency)

    leg = facts.second_leg
    return facts._replace(
        quantity=quantity,
        amortised=None,
        amount=share(facts.amount, facts.currency),
        second_leg=leg and leg._replace(amount=share(leg.amount, leg.currency)),
    )
