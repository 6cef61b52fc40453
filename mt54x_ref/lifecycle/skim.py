"""Reads from an MT only what reconciliation compares, many times faster than the whole model is read."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from mt54x_ref.fin.addresses import sender_and_receiver
from mt54x_ref.fin.field import Field, split_tag
from mt54x_ref.settlement.model import (
    Amount,
    Chain,
    Confirmation,
    Instruction,
    IssuedCode,
    Link,
    Party,
    Quantity,
    Settlement,
)
from mt54x_ref.settlement.mt_reader import code_of, moment_of
from mt54x_ref.settlement.mt_readings import Parts
from mt54x_ref.settlement.narrative import join_lines
from mt54x_ref.standard.kinds import (
    AGAINST_PAYMENT,
    CONFIRMATIONS,
    RECEIPTS,
    counterparty_chain,
    settled_qualifier,
)

Found = dict[str, list[Parts]]
"""By keys such as `TRADDET/98/TRAD`. A party's account is under its party: `DEAG/97/SAFE`."""


@lru_cache(maxsize=8192)
def _parts(text: str) -> Parts:
    return Field(*split_tag(text)).parts or {}


def index(texts: list[str]) -> Found:
    """`texts` are the fields of a valid message."""
    found: Found = {}
    opened: list[str] = []
    position: Parts = {}
    for text in texts:
        number = text[1:3]
        if number == "16":
            opened, position = [*opened, text[5:]] if text[3] == "R" else opened[:-1], {}
            continue
        parts, sequence = _parts(text), opened[-1]
        qualifier = parts.get("qualifier", "")
        if sequence.endswith("PRTY") and qualifier != "ALTE":
            sequence = opened[-1] = qualifier
        elif sequence == "LINK" and number == "22":
            position = {"position": code_of(parts)}
        found.setdefault(f"{sequence}/{number}/{qualifier}", []).append(
            parts | position if position else parts
        )
    return found


def skim(found: Found, type: str, head: str) -> Settlement:
    """`head` is what stands before the fields."""

    def first(key: str) -> Parts:
        return found[key][0] if key in found else {}

    function, instrument, settled = first("GENL/23/"), first("TRADDET/35/"), settled_qualifier(type)
    subfunction = function.get("subfunction")
    agent, *clients = (_party(first, role) for role in counterparty_chain(type))
    chain = Chain(depository=_party(first, "PSET"), agent=agent, clients=tuple(filter(None, clients)))
    sender, receiver = sender_and_receiver(head) or (None, None)
    common: dict[str, Any] = {
        "sender": sender,
        "receiver": receiver,
        "movement": "RECE" if type in RECEIPTS else "DELI",
        "payment": "APMT" if type in AGAINST_PAYMENT else "FREE",
        "delivering" if type in RECEIPTS else "receiving": chain,
        "function": function["function"].replace("PREA", "NEWM"),
        "copy": None if subfunction == "RECO" else subfunction,
        "reference": first("GENL/20/SEME")["reference"],
        "prepared": moment_of(prepared) if (prepared := first("GENL/98/PREP")) else None,
        "trade_date": _day(first("TRADDET/98/TRAD")),
        "settlement_date": _day(first("TRADDET/98/SETT")),
        "isin": instrument.get("isin"),
        "description": join_lines(instrument.get("description", ())),
        "quantity": _quantity(found[f"FIAC/36/{settled}"]),
        "account": (first("FIAC/97/SAFE") or first("FIAC/97/BCAW")).get("account"),
        "amount": _amount(first(f"AMT/19/{settled}")),
    }
    if type in CONFIRMATIONS:
        return Confirmation(
            instruction_reference=first("LINK/20/RELA")["reference"],
            previous_reference=first("LINK/20/PREV").get("reference"),
            effective_date=_day(first("TRADDET/98/ESET")),
            part=code_of(first("GENL/22/PARS")),
            previous_quantity=_quantity(found.get("FIAC/36/PSTT", [])),
            remaining_quantity=_quantity(found.get("FIAC/36/RSTT", [])),
            previous_amount=_amount(first("FIAC/19/PSTT")),
            preconfirmation=code_of(first("GENL/22/PREC")),
            **common,
        )
    links = (
        Link(reference=parts["reference"], kind=kind, position=parts.get("position"))
        for kind in ("PREA", "PREV")
        for parts in found.get(f"LINK/20/{kind}", ())
    )
    conditions = tuple(map(code_of, found.get("SETDET/22/STCO", ())))
    return Instruction(
        hold=function["function"] == "PREA", links=tuple(links), conditions=conditions, **common
    )


def _day(parts: Parts) -> Any:
    return parts.get("date") or code_of(parts)


def _amount(parts: Parts) -> Amount | None:
    return Amount(parts["currency"], parts["amount"]) if parts else None


def _quantity(fields: list[Parts]) -> Quantity | None:
    if not fields:
        return None
    main, *beside = sorted(fields, key=lambda parts: parts["code"] == "AMOR")
    amortised = beside[0]["quantity"] if beside and main["code"] == "FAMT" else None
    return Quantity(main["quantity"], main["code"], amortised)


def _party(first: Callable[[str], Parts], role: str) -> Party | None:
    parts = first(f"{role}/95/{role}")
    if not parts:
        return None
    return Party(
        bic=parts.get("bic"),
        code=IssuedCode(parts["scheme"], parts["identifier"]) if "scheme" in parts else None,
        name="\n".join(parts.get("lines", ())),
        country=parts.get("country"),
        ledger=parts.get("ledger"),
        account=(first(f"{role}/97/SAFE") or first(f"{role}/97/BCAW")).get("account"),
    )
