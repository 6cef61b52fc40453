"""Compares an instruction with the confirmations that stand for it."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import Literal

from mt54x_ref.lifecycle.bookings import Booking, Earlier
from mt54x_ref.lifecycle.details import differences, field_name
from mt54x_ref.lifecycle.entries import Facts, Who, is_day
from mt54x_ref.lifecycle.history import History
from mt54x_ref.lifecycle.portion import decimals_of, plain, pro_rata

BreakField = Literal["type", "instrument", "trade date", "account", "quantity", "amount", "party"]


@dataclass(frozen=True, slots=True)
class Break:
    """An element on which an instruction and its confirmations disagree."""

    field: BreakField
    instructed: str
    confirmed: str

    def __str__(self) -> str:
        return f"{self.field}: instructed {self.instructed}, confirmed {self.confirmed}"


def breaks(history: History, tolerance: Decimal) -> Iterator[Break]:
    wanted, confirmations = history.facts, history.confirmations
    standing = [each for each in confirmations if each.vacant]
    # A pre-confirmation is overtaken by the confirmation proper.
    complete = history.settled >= wanted.quantity
    compared = standing if complete else [each for each in history.bookings if each.vacant]
    for booking in compared:
        yield from _in_terms(wanted, booking.facts)
    # An amount follows its quantity, so a wrong quantity is not reported a second time as cash.
    in_quantity = list(_in_quantity(wanted, standing, history.settled)) if standing else []
    in_quantity = in_quantity or list(_in_balances(history, standing))
    yield from in_quantity or _in_amount(wanted, confirmations, history.earlier, tolerance)
    for booking in compared:
        yield from _in_parties(wanted, booking.facts)
    addressed = [each.facts.ends for each in compared if all(each.facts.ends)]
    if other := next((ends for ends in addressed if not ends.agrees_with(addressed[0])), None):
        yield Break("party", "between one owner and one servicer", f"between {addressed[0]}, and {other}")


def remarks(wanted: Facts, got: Facts) -> Iterator[str]:
    if _differ(wanted.place, got.place):
        yield f"it settled at {got.place}, not at the instructed {wanted.place}"
    if _differ(wanted.settlement_date, got.settlement_date):
        yield f"the settlement date {wanted.settlement_date} is repeated as {got.settlement_date}"
    if (
        is_day(wanted.settlement_date)
        and is_day(got.effective_date)
        and got.effective_date < wanted.settlement_date
    ):
        yield f"it settled on {got.effective_date}, before the instructed {wanted.settlement_date}"
    if wanted.ends != got.ends and any(map(_differ, wanted.ends, got.ends)):
        yield f"it was instructed between {wanted.ends}, but confirmed between {got.ends}"
    descriptions = (wanted.description, got.description)
    if wanted.isin and wanted.isin == got.isin and all(descriptions) and not _same_words(*descriptions):
        yield f"description of the instrument: instructed {wanted.description}, confirmed {got.description}"
    of_a_part = got.quantity != wanted.quantity
    for key, instructed, confirmed in differences(wanted.details, got.details, of_a_part=of_a_part):
        yield f"{field_name(key)}: instructed {instructed}, confirmed {confirmed}"


def _differ(one: str, other: str) -> bool:
    """What only one side states cannot disagree."""
    return bool(one and other) and one != other


def _in_terms(wanted: Facts, got: Facts) -> Iterator[Break]:
    if wanted.type != got.type:
        yield Break(
            "type",
            f"MT{wanted.type} (to be confirmed by MT{wanted.confirming_type})",
            f"MT{got.confirming_type}",
        )
    by_isin = wanted.isin and got.isin
    if wanted.isin != got.isin if by_isin else not _same_words(wanted.description, got.description):
        yield Break("instrument", wanted.instrument, got.instrument)
    traded = wanted.trade_date or got.trade_date
    if _differ(traded, got.trade_date):
        yield Break("trade date", traded, got.trade_date)
    elif got.effective_date < traded and is_day(traded) and is_day(got.effective_date):
        yield Break("trade date", traded, f"as settled before that, on {got.effective_date}")
    if _differ(wanted.account, got.account):
        yield Break("account", wanted.account, got.account)


def _same_words(one: str, other: str) -> bool:
    """MT breaks a long text into lines, where XML has none."""
    return bool(one) and one.replace(" ", "") == other.replace(" ", "")


def _in_quantity(wanted: Facts, bookings: list[Booking], settled: Decimal) -> Iterator[Break]:
    instructed = f"{wanted.unit} {plain(wanted.quantity)}"
    confirmed = f"{wanted.unit} {plain(settled)}"
    if foreign := next((each.facts for each in bookings if each.facts.unit != wanted.unit), None):
        yield Break("quantity", instructed, f"{foreign.unit} {plain(foreign.quantity)}")
    elif doubt := next((each.disputed_by for each in bookings if each.disputed_by), None):
        yield Break("quantity", instructed, f"{confirmed}, with the reversal {doubt.name} that does not fit")
    elif settled > wanted.quantity:
        yield Break(
            "quantity", instructed, confirmed + (f" in {len(bookings)} confirmations" if bookings[1:] else "")
        )
    elif odd := next((each.facts for each in bookings if not _balances(each.facts, wanted.quantity)), None):
        yield Break(
            "quantity", instructed, f"{wanted.unit} {plain(odd.whole)} as settled, earlier and remaining"
        )
    elif settled < wanted.quantity:
        if wanted.whole_only:
            yield Break("quantity", f"{instructed} with no partial settlement (NPAR)", confirmed)
        elif not all(_is_part(each.facts) or each.facts.quantity == wanted.quantity for each in bookings):
            yield Break("quantity", instructed, f"{confirmed} with no mark of a partial settlement")
    elif bookings[0].quantity == settled and wanted.amortised is not None:
        amortised = bookings[0].facts.amortised
        if amortised is not None and amortised != wanted.amortised:
            yield Break("quantity", f"AMOR {plain(wanted.amortised)}", f"AMOR {plain(amortised)}")


def _in_balances(history: History, standing: list[Booking]) -> Iterator[Break]:
    """A part that is sent again under a new reference adds to the sum, but not to the balances."""
    wanted = history.facts
    instructed, confirmed = (f"{wanted.unit} {plain(each)}" for each in (wanted.quantity, history.settled))
    # A reversal winds the balances back, so that they may come again.
    undone = history.unapplied or any(each.reversals for each in history.bookings)
    if standing[1:] and not undone and (names := _overlapping(standing, wanted.quantity)):
        yield Break("quantity", instructed, f"{confirmed}, but the balances of {names} cover the same part")
    elif (
        standing
        and history.settled == wanted.quantity
        and all(_leaves_a_rest(each.facts) for each in standing)
    ):
        yield Break("quantity", instructed, f"{confirmed}, but each confirmation says that a part remains")


def _overlapping(bookings: list[Booking], instructed: Decimal) -> str:
    """The names of two parts, of which one starts before the other ends."""
    parts = []
    for each in bookings:
        got = each.facts
        start = got.earlier if got.remaining is None else instructed - got.remaining - got.quantity
        if start is not None and got.quantity:
            parts.append((start, start + got.quantity, each.entry.name))
    clashes = (f"{one[2]} and {other[2]}" for one, other in pairwise(sorted(parts)) if other[0] < one[1])
    return next(clashes, "")


def _leaves_a_rest(got: Facts) -> bool:
    return got.part == "PAIN" if got.remaining is None else got.remaining > 0


def _is_part(got: Facts) -> bool:
    return bool(got.part or got.earlier or got.remaining)


def _balances(got: Facts, instructed: Decimal) -> bool:
    """The quantities settled earlier and still open are each optional."""
    complete = got.earlier is not None and (got.remaining is not None or got.part == "PARC")
    return got.whole == instructed if complete else got.whole <= instructed


def _in_amount(
    wanted: Facts, bookings: list[Booking], earlier: Earlier | None, tolerance: Decimal
) -> Iterator[Break]:
    """`bookings` include those reversed in full, since a reversal may leave cash behind."""
    standing = [each for each in bookings if each.vacant]
    if wanted.amount is None or any(each.facts.amount is None for each in standing):
        # There is nothing to compare with, but what was reversed must still have come back.
        bookings, standing, earlier = [each for each in bookings if not each.vacant], [], None
    if not bookings:
        return
    paid: dict[str, Decimal] = {}
    for currency, amount in (movement for each in bookings for movement in each.cash()):
        paid[currency] = paid.get(currency, 0) + amount
    ours = wanted.currency or next(iter(paid), "")
    total, settled = paid.pop(ours, Decimal()), sum((each.quantity for each in standing), Decimal())
    if earlier and earlier.amount is not None and earlier.witness.facts.currency == ours:
        total, settled = total + earlier.amount, settled + earlier.quantity
    whole = wanted.amount if wanted.amount is not None and standing else Decimal()
    due = pro_rata(whole, settled, wanted.quantity, ours)
    instructed = f"{ours} {plain(due)}"
    if settled < wanted.quantity:
        instructed += " pro rata" if standing else " for what was reversed"
        # Each part may have been rounded by itself.
        tolerance += Decimal(len(standing) + bool(earlier)).scaleb(-decimals_of(ours, whole))
    in_use = {each.facts.currency for each in standing}
    foreign = [
        f"{currency} {plain(amount)}" for currency, amount in paid.items() if amount or currency in in_use
    ]
    if foreign or abs(total - due) > tolerance:
        confirmed = " and ".join([f"{ours} {plain(total)}"] * (bool(total) or not foreign) + foreign)
        net = " net of reversals" if any(each.reversals for each in bookings) else ""
        yield Break("amount", instructed, confirmed + net)


def _in_parties(wanted: Facts, got: Facts) -> Iterator[Break]:
    if wanted.agent and got.agent and not _same_party(wanted.agent, got.agent):
        yield Break("party", f"agent {wanted.agent}", f"agent {got.agent}")
    if wanted.clients == got.clients:
        return
    # A confirmation may leave levels out, down to the agent alone, or add those of standing instructions.
    shorter, longer = sorted((wanted.clients, got.clients), key=len)
    rest = iter(longer)
    if not all(any(_same_party(party, other) for other in rest) for party in shorter):
        yield Break("party", *("client " + " > ".join(map(str, side.clients)) for side in (wanted, got)))


def _same_party(one: Who, other: Who) -> bool:
    if _same_words(one.identifier, other.identifier):
        return not _differ(one.account, other.account)
    # SMPG's annex names one agent either by its local code, or by its BIC with that code as the account.
    return any(
        "/" in coded.identifier
        and "/" not in named.identifier
        and named.account == coded.identifier.partition("/")[2]
        for coded, named in ((one, other), (other, one))
    )
