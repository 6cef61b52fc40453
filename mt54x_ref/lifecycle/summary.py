"""From the model to the facts that reconciliation keeps."""

from collections.abc import Hashable, Iterable
from decimal import Decimal
from functools import lru_cache
from sys import intern
from typing import Any, TypeVar

from mt54x_ref.lifecycle.addressing import ends_of
from mt54x_ref.lifecycle.confirmation_terms import day_of, forbids_parts
from mt54x_ref.lifecycle.details import Details, detail_of, details_of
from mt54x_ref.lifecycle.entries import NO_REFERENCE, Facts, Reported, SecondLeg, Who
from mt54x_ref.lifecycle.timing import Span, span_of
from mt54x_ref.settlement.follow_ups import Advice, FollowUp, StatedStatus
from mt54x_ref.settlement.model import (
    Chain,
    Code,
    Confirmation,
    Instruction,
    IssuedCode,
    Link,
    Party,
    Quantity,
    Settlement,
)
from mt54x_ref.standard.identifiers import full_bic
from mt54x_ref.standard.kinds import partner_type

_Shared = TypeVar("_Shared", bound=Hashable)
SECOND_LEG = ("REPO/20/SECO", "REPO/98/TERM", "REPO/19/TRTE")
_UNSTATED, _NO_CHAIN = Quantity(Decimal(), ""), Chain()
_OF_OTHER_MESSAGES = ("TPRC", "SPRC", "CALL")
"""The statuses of an MT530 command, an MT549 request and a repo call."""


class Summariser:
    """Keeps one copy of each account, date, ISIN and party, since traffic repeats them."""

    def __init__(self) -> None:
        self._seen: dict[Any, Any] = {}

    def _shared(self, value: _Shared) -> _Shared:
        kept: _Shared = self._seen.setdefault(value, value)
        return kept

    def _facts(self, message: Settlement | FollowUp, type: str, details: Details, **own: Any) -> Facts:
        """`own` has the facts that only one kind of message has."""
        # Without a direction, there is no telling which side is the counterparty's.
        chain = message.counterparty if type else _NO_CHAIN
        cash, quantity, share = message.amount, message.quantity or _UNSTATED, self._shared
        from_owner = not isinstance(message, (Confirmation, Advice))
        return Facts(
            type,
            intern(message.isin or ""),
            intern(in_capitals(message.description)) if message.description else "",
            intern(message.account or message.wallet or ""),
            day_text(message.trade_date),
            day_text(message.settlement_date),
            share(who_of(chain.agent)) if chain.agent else None,
            share(tuple(map(who_of, chain.clients))) if chain.clients else (),
            intern(who_of(chain.depository).identifier) if chain.depository else "",
            intern(quantity.kind),
            quantity.value,
            quantity.amortised,
            intern(cash.currency) if cash else "",
            cash.value if cash else None,
            details=share(details),
            ends=ends_of(message.sender, message.receiver, message.copy, from_owner=from_owner),
            **own,
        )

    def facts(self, message: Settlement, found: dict[str, list[Any]]) -> Facts:
        """`found` has all the message's fields, as `details_of` takes them."""
        details, prepared = details_of(found, message.movement == "RECE"), span_of(message.prepared)
        if isinstance(message, Instruction):
            return self._facts(
                message,
                message.mt_type,
                details,
                function="PREA" if message.hold else message.function,
                targets=targets_of(message.function, message.links),
                whole_only=forbids_parts(message),
                second_leg=second_leg_of(found),
                prepared=prepared,
            )
        paid, cash, unit = message.previous_amount, message.amount, message.quantity.kind
        undoes = message.previous_reference if message.function != "NEWM" else None
        return self._facts(
            message,
            partner_type(message.mt_type),
            details,
            function=message.function,
            targets=(undoes,) if undoes else (),
            instruction=message.instruction_reference,
            effective_date=day_text(message.effective_date),
            part=message.part if isinstance(message.part, str) else "",
            earlier=_in_unit(message.previous_quantity, unit),
            remaining=_in_unit(message.remaining_quantity, unit),
            earlier_amount=paid.value if paid and cash and paid.currency == cash.currency else None,
            preconfirmed=message.preconfirmation or "",
            prepared=prepared,
        )

    def facts_of_follow_up(self, message: FollowUp, sent: Span | None) -> Facts:
        type, details = message.instruction_type or "", _transaction_type(message.transaction_type)
        own = {"function": message.function, "prepared": span_of(message.prepared), "sent": sent}
        instruction = message.instruction_reference
        if not isinstance(message, Advice):
            return self._facts(message, type, details, targets=(instruction or NO_REFERENCE,), **own)
        request = message.request_reference
        statuses = [_reported(each) for each in message.statuses if each.qualifier not in _OF_OTHER_MESSAGES]
        # Where it quotes only one reference, that may be of either.
        return self._facts(
            message,
            type,
            details,
            targets=(request or instruction or NO_REFERENCE,),
            instruction=instruction or request or NO_REFERENCE,
            statuses=self._shared(tuple(statuses)),
            **own,
        )


@lru_cache(maxsize=256)
def _transaction_type(code: Code | None) -> Details:
    return (detail_of("SETDET/22/SETR", [code]),) if code else ()


def _reported(status: StatedStatus) -> Reported:
    reasons = (
        (each.qualifier or "", _code(each.code or "NARR"), each.narrative or "") for each in status.reasons
    )
    return Reported(status.qualifier, _code(status.code), tuple(reasons))


def _code(code: Code) -> str:
    return f"{code.issuer}/{code.code}" if isinstance(code, IssuedCode) else code


def second_leg_of(found: dict[str, list[Any]]) -> SecondLeg | None:
    """The model has no place for it, since ISO 20022 has other messages for a deal with two legs."""
    if found.keys().isdisjoint(SECOND_LEG):
        return None
    name, term, cash = (found.get(key, [{}])[0] for key in SECOND_LEG)
    day = str(term.get("date", ""))
    return SecondLeg(name.get("reference", ""), day, cash.get("currency", ""), cash.get("amount"))


def targets_of(function: str, links: Iterable[Link]) -> tuple[str, ...]:
    if function == "CANC":
        return tuple(link.reference for link in links if link.kind == "PREV")
    # ISO 20022 has no link of the kind PREA. A link that orders two settlements releases nothing.
    references = {
        link.reference
        for link in links
        if link.kind == "PREA" or (link.kind == "PREV" and link.position not in ("AFTE", "BEFO", "WITH"))
    }
    return tuple(sorted(references))


def _in_unit(quantity: Quantity | None, unit: str) -> Decimal | None:
    return quantity.value if quantity and quantity.kind == unit else None


def in_capitals(text: str) -> str:
    return " ".join(text.upper().split())


def day_text(moment: Any) -> str:
    if moment is None:
        return ""
    return _code(moment) if isinstance(moment, IssuedCode) else intern(str(day_of(moment)))


def who_of(party: Party) -> Who:
    if party.bic:
        identifier = full_bic(party.bic)
    elif party.code:
        identifier = _code(party.code)
    else:
        identifier = in_capitals(party.name or party.country or party.ledger or "")
    return Who(identifier, party.account or party.wallet or "")
