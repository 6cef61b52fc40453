"""What an outcome tells of its trade, for a table of the day."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from mt54x_ref.lifecycle.bookings import Booking, Earlier
from mt54x_ref.lifecycle.entries import Facts
from mt54x_ref.standard.kinds import KINDS


class Trade(NamedTuple):
    """The terms of an instruction, or of the message that stands in for it. What it leaves out is None."""

    movement: str | None
    """`RECE` or `DELI`."""
    payment: str | None
    """`APMT` or `FREE`."""
    trade_date: str | None
    """Such as `2026-10-05`, or the code that takes the place of a date."""
    settlement_date: str | None
    isin: str | None
    description: str | None
    quantity: Decimal | None
    quantity_type: str | None
    """`UNIT`, `FAMT`, `AMOR` or `DITU`."""
    account: str | None
    currency: str | None
    amount: Decimal | None
    place: str | None
    """A party is a BIC of 11 characters, `SCHEME/CODE`, or a name in capitals."""
    agent: str | None
    """The counterparty's agent."""
    client: str | None
    """The last party of the counterparty's chain: the buyer or the seller."""
    settled_amount: Decimal | None
    """In `currency`, net of reversals. None unless all the cash that moved is stated in that currency."""
    effective_date: str | None
    """The day on which the last part settled."""


def trade_of(facts: Facts, confirmations: Sequence[Booking], earlier: Earlier | None = None) -> Trade:
    kind = KINDS.get(facts.type)
    return Trade(
        kind.movement if kind else None,
        kind.payment if kind else None,
        facts.trade_date or None,
        facts.settlement_date or None,
        facts.isin or None,
        facts.description or None,
        facts.quantity if facts.unit else None,
        facts.unit or None,
        facts.account or None,
        facts.currency or None,
        facts.amount,
        facts.place or None,
        facts.agent.identifier if facts.agent else None,
        facts.clients[-1].identifier if facts.clients else None,
        _cash(facts.currency, confirmations, earlier) if facts.currency else None,
        max([each.facts.effective_date for each in confirmations if each.vacant], default=None),
    )


def _cash(currency: str, confirmations: Sequence[Booking], earlier: Earlier | None) -> Decimal | None:
    total = earlier.amount if earlier else Decimal()
    if total is None:
        return None
    for booking in confirmations:
        if booking.vacant and booking.facts.amount is None:
            return None
        for paid_in, amount in booking.cash():
            if paid_in != currency:
                return None
            total += amount
    return total
