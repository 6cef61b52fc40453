"""What a request or an advice states otherwise than the instruction that it quotes."""

import re

from mt54x_ref.fin.formats import BIC
from mt54x_ref.lifecycle.entries import Facts, Who, is_day


def in_deal(ours: Facts, its: Facts) -> list[str]:
    # MT breaks a long text into lines, where XML has none.
    descriptions = ours.description.replace(" ", ""), its.description.replace(" ", "")
    return _differing(
        ("type", ours.type, its.type),
        ("instrument", *((ours.isin, its.isin) if ours.isin or its.isin else descriptions)),
        ("account", ours.account, its.account),
    )


def in_terms(ours: Facts, its: Facts) -> list[str]:
    """Not the amount, since a servicer may give that of a part, or the counterparty's within a tolerance."""
    # A deal with two legs has two settlement dates.
    due = "" if ours.second_leg else ours.settlement_date
    found = _differing(
        ("currency", ours.currency, its.currency),
        ("trade date", *_days(ours.trade_date, its.trade_date)),
        ("settlement date", *_days(due, its.settlement_date)),
    )
    return [*found, "agent"] if ours.agent and its.agent and _surely_others(ours.agent, its.agent) else found


def _differing(*stated: tuple[str, str, str]) -> list[str]:
    return [name for name, one, other in stated if one and other and one != other]


def _days(one: str, other: str) -> tuple[str, str]:
    return (one, other) if is_day(one) and is_day(other) else ("", "")


def _surely_others(one: Who, other: Who) -> bool:
    """A servicer may name the same agent by another branch, another kind of code, or its name."""
    (scheme, slash, code), (its_scheme, _, its_code) = (
        each.identifier.partition("/") for each in (one, other)
    )
    if slash:
        return scheme == its_scheme and code != its_code
    bics = [each.identifier[:8] for each in (one, other) if re.fullmatch(BIC, each.identifier)]
    return len(set(bics)) > 1
