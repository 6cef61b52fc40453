"""An instruction as the values of its matching fields.

An instruction names its counterparty, but often leaves its own side to the header. A header can be read in
several ways, as it does not say who is the depository's participant. So an instruction has several readings.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Literal, NamedTuple

from mt54x_ref.lifecycle.addressing import ends_of
from mt54x_ref.lifecycle.confirmation_terms import day_of
from mt54x_ref.lifecycle.matching.rules import SIDES, rules
from mt54x_ref.lifecycle.outcomes import Source
from mt54x_ref.lifecycle.portion import plain
from mt54x_ref.settlement.model import Chain, Instruction, Party
from mt54x_ref.standard.identifiers import full_bic

Origin = Literal["stated", "header", "place of settlement", "sender"]
_BIC = "BIC"


class Value(NamedTuple):
    text: str
    form: str = ""
    """For a party, how it is identified. Two forms never match."""
    origin: Origin = "stated"
    """`sender` is a guess: that the sender is the participant, though it writes to no known depository."""
    is_custodian: bool = False

    @property
    def keys(self) -> tuple[Hashable, Hashable]:
        """Two values agree unless a key that both have differs. The second key is for parties alone."""
        # Where a name breaks into lines depends on the syntax, and may be inside a word.
        text = self.text.replace(" ", "") if self.form == "name" else self.text
        return (self.form, text), self.text if self.form == _BIC else None


Reading = dict[str, Value]
"""By the id of the field. One that the instruction does not give is absent."""


def keys_of(id: str, value: Value | None) -> tuple[Hashable, Hashable]:
    """As `Value.keys`. A custodian may pass its client on by a code or a name, which no header shows."""
    if value is None:
        return None, None
    return (None, value.text) if value.origin == "header" and id.endswith("client") else value.keys


@dataclass(slots=True, eq=False)
class Offer:
    """An instruction that looks for its counterpart."""

    place: Source
    readings: tuple[Reading, ...]
    """The likeliest first. They differ only in the instruction's own side."""
    amount: Decimal
    """Without its sign; zero if there is none."""
    entered: datetime | None
    amortised: Decimal | None = None
    settled: bool = False
    """In full."""
    unanswered: bool = False
    """No advice answers the request to cancel it."""
    in_doubt: bool = False
    """The messages leave open where it stands."""
    notes: list[str] = field(default_factory=list)
    rank: int = 0
    """Its place in an order that does not depend on the input's, the earliest entry first."""

    def text(self, id: str) -> str:
        value = self.readings[0].get(id)
        return value.text if value else ""

    @property
    def delivers(self) -> bool:
        return self.text("movement") == "DELI"


def offer_of(instruction: Instruction, place: Source) -> Offer:
    own, other = SIDES if instruction.movement == "DELI" else SIDES[::-1]
    common = _terms(instruction) | _of_side(other, _stated(instruction.counterparty))
    readings = tuple(common | _of_side(own, side) for side in _own_sides(instruction, own))
    amount = instruction.amount.value.copy_abs() if instruction.amount else Decimal()
    return Offer(
        place,
        readings,
        amount,
        _instant(instruction.prepared or instruction.created),
        instruction.quantity.amortised,
    )


def in_order(offers: list[Offer]) -> list[Offer]:
    """Sorts them, and gives each its rank."""
    last = datetime.max.replace(tzinfo=UTC)
    offers = sorted(
        offers, key=lambda each: (each.entered or last, each.place.reference, repr(each.readings), each.place)
    )
    for rank, offer in enumerate(offers):
        offer.rank = rank
    return offers


def _instant(moment: date | None) -> datetime | None:
    if isinstance(moment, datetime):
        return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
    return datetime(moment.year, moment.month, moment.day, tzinfo=UTC) if moment else None


def _terms(instruction: Instruction) -> Reading:
    cash, quantity = instruction.amount, instruction.quantity
    texts = {
        "movement": instruction.movement,
        "payment": instruction.payment,
        "isin": instruction.isin,
        "quantity": f"{quantity.kind} {plain(quantity.value)}",
        "common_reference": instruction.common_reference,
    }
    for id in ("trade_date", "settlement_date"):
        day = day_of(getattr(instruction, id))
        texts[id] = day.isoformat() if isinstance(day, date) else None
    for id, given in (("opt_out", instruction.conditions), ("cum_ex", instruction.trade_conditions)):
        texts[id] = " ".join(code for code in rules()[id].codes if code in given)
    if cash:
        payer = "the deliverer pays" if cash.value < 0 else "the receiver pays"
        texts |= {"currency": cash.currency, "amount": plain(cash.value.copy_abs()), "payer": payer}
    return {id: Value(text) for id, text in texts.items() if text}


def _of_side(side: str, values: Reading) -> Reading:
    return {f"{side} {id}": value for id, value in values.items()}


def _identity(party: Party) -> Value:
    if party.bic:
        return Value(full_bic(party.bic), _BIC)
    if party.code:
        return Value(f"{party.code.issuer}/{party.code.code}", "code")
    return Value(" ".join((party.name or party.country or party.ledger or "").split()), "name")


def _stated(chain: Chain) -> Reading:
    values = {}
    if chain.depository:
        values["depository"] = _identity(chain.depository)
    if chain.agent:
        values["party"] = _identity(chain.agent)
        if account := chain.agent.account or chain.agent.wallet:
            values["account"] = Value(account)
    if chain.clients:
        values["client"] = _identity(chain.clients[0])._replace(is_custodian=len(chain.clients) > 1)
    return values


def _own_sides(instruction: Instruction, own: str) -> Iterator[Reading]:
    stated = _stated(getattr(instruction, own))
    sender, receiver = ends_of(instruction.sender, instruction.receiver, instruction.copy, from_owner=True)
    side = dict(stated)
    if place := instruction.counterparty.depository:
        side.setdefault("depository", _identity(place)._replace(origin="place of settlement"))
    # The safekeeping account is the one at the depository only if the participant itself instructs.
    account = instruction.account or instruction.wallet
    as_participant = {"account": Value(account)} if account else {}
    as_client = {"client": Value(sender, _BIC, "header", "client" in stated)} if sender else {}
    # A depository takes instructions at other branch codes than the one by which it is named.
    at_receiver = {"depository": Value(f"{receiver[:8]}XXX", _BIC, "header")} if receiver else {}
    if party := stated.get("party"):
        if _same_bank(party, sender):
            yield as_participant | side
            if receiver and "depository" not in stated:
                yield as_participant | side | at_receiver
        else:
            yield (as_client if _same_bank(party, receiver) else {}) | side
    elif sender and _same_bank(side.get("depository"), receiver):
        yield as_participant | side | {"party": Value(sender, _BIC, "header")}
    elif sender and receiver:
        through_receiver = side | {"party": Value(receiver, _BIC, "header")}
        yield through_receiver | as_client
        if "client" in stated:
            yield through_receiver
        if "depository" not in stated:
            yield as_participant | side | at_receiver | {"party": Value(sender, _BIC, "header")}
        yield side | {"party": Value(sender, _BIC, "sender")}
    else:
        yield side


def _same_bank(party: Value | None, bic: str) -> bool:
    return bool(party and bic and party.form == _BIC and party.text[:8] == bic[:8])
