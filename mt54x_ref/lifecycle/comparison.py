"""Compares an instruction with the confirmations that stand for it."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from mt54x_ref.lifecycle.entries import Facts, Who
from mt54x_ref.lifecycle.histories import Booking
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


def breaks(wanted: Facts, bookings: list[Booking], tolerance: Decimal) -> Iterator[Break]:
    for booking in bookings:
        yield from _in_terms(wanted, booking.facts)
    # An amount follows its quantity, so a wrong quantity is not reported a second time as cash.
    yield from list(_in_quantity(wanted, bookings)) or _in_amount(wanted, bookings, tolerance)
    for booking in bookings:
        yield from _in_parties(wanted, booking.facts)


def remarks(wanted: Facts, got: Facts) -> Iterator[str]:
    if _differ(wanted.place, got.place):
        yield f"it settled at {got.place}, not at the instructed {wanted.place}"
    if _differ(wanted.settlement_date, got.settlement_date):
        yield f"the settlement date {wanted.settlement_date} is repeated as {got.settlement_date}"
    dates = (wanted.settlement_date, got.effective_date)
    if all(day[4:5] == "-" for day in dates) and got.effective_date < wanted.settlement_date:
        yield f"it settled on {got.effective_date}, before the instructed {wanted.settlement_date}"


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
    if _differ(wanted.trade_date, got.trade_date):
        yield Break("trade date", wanted.trade_date, got.trade_date)
    if _differ(wanted.account, got.account):
        yield Break("account", wanted.account, got.account)


def _same_words(one: str, other: str) -> bool:
    """MT breaks a long text into lines, where XML has none."""
    return bool(one) and one.replace(" ", "") == other.replace(" ", "")


def _in_quantity(wanted: Facts, bookings: list[Booking]) -> Iterator[Break]:
    instructed = f"{wanted.unit} {plain(wanted.quantity)}"
    settled = sum((booking.quantity for booking in bookings), Decimal())
    confirmed = f"{wanted.unit} {plain(settled)}"
    if foreign := next((each.facts for each in bookings if each.facts.unit != wanted.unit), None):
        yield Break("quantity", instructed, f"{foreign.unit} {plain(foreign.quantity)}")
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
    elif len(bookings) == 1 and wanted.amortised is not None:
        amortised = bookings[0].facts.amortised
        if amortised is not None and amortised != wanted.amortised:
            yield Break("quantity", f"AMOR {plain(wanted.amortised)}", f"AMOR {plain(amortised)}")


def _is_part(got: Facts) -> bool:
    return bool(got.part or got.earlier or got.remaining)


def _balances(got: Facts, instructed: Decimal) -> bool:
    """The quantities settled earlier and still open are each optional."""
    complete = got.earlier is not None and (got.remaining is not None or got.part == "PARC")
    return got.whole == instructed if complete else got.whole <= instructed


def _in_amount(wanted: Facts, bookings: list[Booking], tolerance: Decimal) -> Iterator[Break]:
    paid = [(each.facts.currency, each.amount) for each in bookings if each.amount is not None]
    if wanted.amount is None or len(paid) < len(bookings):
        return
    settled = sum((booking.quantity for booking in bookings), Decimal())
    due = pro_rata(wanted.amount, settled, wanted.quantity, wanted.currency)
    instructed = f"{wanted.currency} {plain(due)}"
    if settled < wanted.quantity:
        instructed += " pro rata"
        # Each part may have been rounded by itself.
        tolerance += Decimal(len(paid)).scaleb(-decimals_of(wanted.currency, wanted.amount))
    total = sum((amount for _, amount in paid), Decimal())
    if foreign := next((each for each in paid if each[0] != wanted.currency), None):
        yield Break("amount", instructed, f"{foreign[0]} {plain(foreign[1])}")
    elif abs(total - due) > tolerance:
        yield Break("amount", instructed, f"{wanted.currency} {plain(total)}")


def _in_parties(wanted: Facts, got: Facts) -> Iterator[Break]:
    if wanted.agent and got.agent and not _same_party(wanted.agent, got.agent):
        yield Break("party", f"agent {wanted.agent}", f"agent {got.agent}")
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
