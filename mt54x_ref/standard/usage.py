"""Usage rules between fields. The network does not enforce them, so they give warnings."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal, localcontext
from functools import partial
from re import Match

from mt54x_ref.fin.field import to_decimal
from mt54x_ref.standard.kinds import counterparty_chain, settled_qualifier
from mt54x_ref.standard.layout import Layout, Placed
from mt54x_ref.standard.network import Breach, repeats, rule, splits_settlement
from mt54x_ref.standard.problems import Problem
from mt54x_ref.standard.shapes import parts_of

SumCheck = Callable[[Sequence[str]], Problem | None]
"""A check that depends on numbers, which a shape does not have. It runs on the fields of each message."""

# Amounts that restate another one, or are no part of what is paid.
_NOT_ADDED = ("RESU", "OCMT", "ANTO", "BOOK", "MARG")
_MOST_ADDENDS = 12


@rule("usage.token-quantity-once")
def token_quantity_once(layout: Layout) -> Iterator[Breach]:
    found = layout.find("FIAC", "36", settled_qualifier(layout.type))
    if len(found) > 1 and any(placed.shape.tag == "36D" for placed in found):
        yield found[1].at, "A settlement quantity in tokens (36D) should be the only one."


@rule("usage.link-once")
def pool_and_common_reference_once(layout: Layout) -> Iterator[Breach]:
    for at, shape in repeats(layout.find("LINK", "20", "POOL", "COMM")):
        yield at, f"20C::{shape.qualifier} should occur only once in a message."


@rule("usage.flag-block")
def flags_with_settlement_amount(layout: Layout) -> Iterator[Breach]:
    qualifier = settled_qualifier(layout.type)
    for block in layout.each("AMT", having="17"):
        if not block.find("19", qualifier) and not layout.in_doubt("AMT", "19"):
            for at, shape in block.find("17", "ACRU", "STAM"):
                yield (
                    at,
                    f"The flag {shape.qualifier} belongs in the AMT block of the amount 19A::{qualifier}.",
                )


@rule("usage.transfer-account")
def transfer_names_other_account(layout: Layout) -> Iterator[Breach]:
    agent = counterparty_chain(layout.type)[0]
    for _, transfer in layout.coded("SETDET", "SETR", "OWNI", "OWNE", "PORT", "INSP"):
        for block in layout.each("SETPRTY"):
            if (found := block.find("95", agent)) and not block.find("97"):
                yield (
                    found[0].at,
                    f"A transfer ({transfer.code}) should name the account at {agent}, in field 97a.",
                )


@rule("usage.split-settlement")
def confirmed_value_date_is_split(layout: Layout) -> Iterator[Breach]:
    for block in layout.each("AMT", having="98"):
        if block.find("19", "ESTT") and not splits_settlement(layout):
            for at, _ in block.find("98", "VALU"):
                yield at, "A value date probably needs split settlement, 22F::STCO//SPST, here too."


def sum_checks(layout: Layout) -> Iterator[SumCheck]:
    qualifier = settled_qualifier(layout.type)
    lots = layout.find("BREAK", "36")
    if lots and len(lots) == len(layout.each("BREAK")) and _sound(lots):
        for whole in layout.find("FIAC", "36", qualifier):
            if whole.shape.well_formed and all(lot.shape.code == whole.shape.code for lot in lots):
                yield partial(_lots_add_up, whole.at, [lot.at for lot in lots])
                break
    amounts = [placed for placed in layout.find("AMT", "19") if placed.shape.qualifier not in _NOT_ADDED]
    by_qualifier = {placed.shape.qualifier: placed.at for placed in amounts}
    complete = _sound(amounts) and len(by_qualifier) == len(amounts) and not layout.in_doubt("AMT", "19")
    if complete and qualifier in by_qualifier and "DEAL" in by_qualifier and len(amounts) <= _MOST_ADDENDS:
        flags = layout.find("AMT", "17")
        excluded = {qualifier, "DEAL"} | {flag.shape.qualifier for flag in flags if flag.shape.code == "N"}
        others = [at for name, at in by_qualifier.items() if name not in excluded]
        yield partial(_amounts_add_up, by_qualifier[qualifier], by_qualifier["DEAL"], others)


def dates_to_compare(layout: Layout) -> tuple[int, int] | None:
    days = {
        shape.qualifier: at
        for at, shape in layout.fields.get(("TRADDET", "98"), ())
        if not shape.faulty and shape.tag in ("98A", "98C", "98E")
    }
    settled = days.get("ESET") or days.get("SETT")
    return (days["TRAD"], settled) if "TRAD" in days and settled else None


def dates_out_of_order(trade: int, settlement: int, texts: Sequence[str]) -> Problem:
    first, second = (_parts(texts[at])["date"] for at in (trade, settlement))
    message = f"The settlement date {second} is before the trade date, {first}."
    return Problem("usage.date-order", message, settlement, "date")


def _sound(fields: Sequence[Placed]) -> bool:
    return not any(placed.shape.faulty for placed in fields)


def _parts(text: str) -> Match[str]:
    parts = parts_of(text)
    assert parts
    return parts


def _lots_add_up(whole: int, lots: list[int], texts: Sequence[str]) -> Problem | None:
    with localcontext(prec=64):  # A token quantity has up to 29 digits.
        total = sum((to_decimal(_parts(texts[lot])["quantity"]) for lot in lots), Decimal())
    quantity = to_decimal(_parts(texts[whole])["quantity"])
    if total == quantity:
        return None
    message = f"The lots add up to {total:f}, but the quantity is {quantity:f}."
    return Problem("usage.lots-total", message, whole, "quantity")


def _amounts_add_up(whole: int, deal: int, others: list[int], texts: Sequence[str]) -> Problem | None:
    currency = _parts(texts[whole])["currency"]
    numbers = []
    for at in (whole, deal, *others):
        _, same_currency, amount = texts[at].rpartition(currency)
        if not (same_currency and amount[0].isdigit()):  # Its letters may be in the qualifier too.
            return None
        numbers.append(to_decimal(amount))
    # Whether an item is added or taken off depends on the side and the market, so both are tried.
    sums = {numbers[1]}
    for number in numbers[2:]:
        sums = {total + number for total in sums} | {total - number for total in sums}
    if numbers[0] in sums or -numbers[0] in sums:
        return None
    nearest = min(sums, key=lambda total: abs(total - numbers[0]))
    found = (
        "The deal amount and the other amounts come to" if others else "The deal amount, the only other, is"
    )
    message = f"{found} {currency} {nearest:f}, but the settlement amount is {numbers[0]:f}."
    return Problem("usage.amounts-total", message, whole, "amount")
