"""A status advice as an MT548, and a cancellation as an MT540-543."""

from dataclasses import replace
from typing import Any, TypeVar

from mt54x_ref.base.errors import ConversionError
from mt54x_ref.settlement.follow_ups import (
    NO_REFERENCE,
    Advice,
    Cancellation,
    FollowUp,
    StatedReason,
    StatedStatus,
)
from mt54x_ref.settlement.losses import Key, Ledger, Loss, MisfitError, NoPlaceError
from mt54x_ref.settlement.mapping import Row, rows_of
from mt54x_ref.settlement.mt_writer import MtWriter
from mt54x_ref.standard.compose import Group
from mt54x_ref.standard.statuses import reason, status

_Record = TypeVar("_Record", Advice, Cancellation)
_CHAINS = ("delivering", "receiving")


def follow_up_to_mt(record: FollowUp, ledger: Ledger, release: int | None) -> str:
    if isinstance(record, Advice):
        record = _with_own_reference(record, MtWriter(record, ledger, release))
        writer = MtWriter(record, ledger, release)
        heading = [*_links(record, writer), *_statuses(record, writer)]
        record = _with_one_released_quantity(_with_details_that_fit(record, ledger), ledger)
    else:
        _require_an_instruction(record)
        writer = MtWriter(record, ledger, release)
        record = _with_own_reference(record, writer)
        heading = _links(record, writer)
    if record.quantity and not record.transaction_type:
        why = f"an MT needs a type of transaction, and a {record.sese_type} has none, so it is TRAD"
        sequence = "SETTRAN" if isinstance(record, Advice) else "SETDET"
        ledger.losses.append(Loss("invented", f"{sequence}/22F::SETR", None, why))
        record = replace(record, transaction_type="TRAD")
    return writer.message([*heading, *writer.group(record.sese_type, record, "", "", ())])


def _field(writer: MtWriter, selector: str, shape: str, value: Any, key: Key) -> list[str]:
    row = Row("", "", selector, "", shape)
    return writer.fields(row, value, row.sequence, "", key)


def _require_an_instruction(request: Cancellation) -> None:
    if request.two_legs:
        lacks = "names a deal with two legs (SctiesFincgTxId) without describing it"
    elif not request.movement:
        lacks = "gives no direction, which SctiesSttlmTxId would"
    elif not request.quantity:
        lacks = "has no TxDtls"
    else:
        return
    raise ConversionError(f"an MT cancellation repeats its instruction, and this {request.sese_type} {lacks}")


def _with_own_reference(record: _Record, writer: MtWriter) -> _Record:
    """The answer to a cancellation quotes its reference, so that one must fit."""
    ledger, key = writer.ledger, ("message_id",)
    if record.reference and record.message_id not in (None, record.reference):
        ledger.lose(key, "dropped", "an MT has one reference of its own, and that is AcctSvcrTxId")
    elif record.message_id and not record.reference:
        with ledger.writing(key, vital=False, exact="needed" if isinstance(record, Cancellation) else False):
            _field(writer, "GENL/20C::SEME", "identifier", record.message_id, key)
            return replace(record, reference=record.message_id)
    if record.reference:
        return record
    why = f"an MT needs its own reference, and the message has none that fits, so it is {NO_REFERENCE}"
    ledger.losses.append(Loss("invented", "GENL/20C::SEME", None, why))
    return replace(record, reference=NO_REFERENCE)


def _links(record: FollowUp, writer: MtWriter) -> list[Group]:
    names = {"RELA" if record.function == "INST" else "PREV": "instruction_reference"}
    if record.function == "CAST":
        names = {"RELA": "request_reference"} | names
    type = [f":13A::LINK//{record.instruction_type}"] if record.instruction_type else []
    groups: list[Group] = []
    for qualifier, name in names.items():
        if reference := getattr(record, name):
            with writer.ledger.writing((name,), vital=True, exact="needed"):
                fields = _field(writer, f"LINK/20C::{qualifier}", "identifier", reference, (name,))
                groups.append(("LINK", [*type, *fields]))
    return groups


def _statuses(advice: Advice, writer: MtWriter) -> list[Group]:
    groups: list[Group] = []
    for index, stated in enumerate(advice.statuses):
        key = ("statuses", index)
        # An advice without a status says nothing, so the last one is vital if no other was written.
        with writer.ledger.writing(key, vital=not groups and index == len(advice.statuses) - 1, exact=False):
            groups += _status(stated, writer, key)
    return groups


def _status(stated: StatedStatus, writer: MtWriter, key: Key) -> list[Group]:
    if isinstance(stated.code, str) and not status(stated.qualifier, stated.code):
        raise NoPlaceError("no status of MT548 is known to mean this")
    groups: list[Group] = [
        ("STAT", _field(writer, f"STAT/25D::{stated.qualifier}", "code", stated.code, key))
    ]
    for index, each in enumerate(stated.reasons):
        place = (*key, "reasons", index)
        with writer.ledger.writing(place, vital=False, exact=False):
            groups.append(("REAS", _reason(each, writer, place)))
    return groups


def _reason(stated: StatedReason, writer: MtWriter, key: Key) -> list[str]:
    if not stated.qualifier:
        raise NoPlaceError("field 24B needs a qualifier, and none belongs to this status")
    if isinstance(stated.code, str) and not reason(stated.qualifier, stated.code):
        raise MisfitError(f"MT548 is not known to have the reason {stated.code} under {stated.qualifier}")
    fields = _field(writer, f"REAS/24B::{stated.qualifier}", "code", stated.code, key)
    if stated.narrative:
        place = (*key, "narrative")
        with writer.ledger.writing(place, vital=False, exact=False):
            fields += _field(writer, "REAS/70D::REAS", "narrative", stated.narrative, place)
    return fields


def _with_one_released_quantity(advice: Advice, ledger: Ledger) -> Advice:
    released = advice.released_quantity
    if not released or released.amortised is None:
        return advice
    *_, amortised = ledger.places(("released_quantity",))
    ledger.losses.append(Loss("dropped", *amortised, "MT548 takes one released quantity, the face amount"))
    return replace(advice, released_quantity=replace(released, amortised=None))


def _with_details_that_fit(advice: Advice, ledger: Ledger) -> Advice:
    """Sequence B asks for more than TxDtls does. The status is worth having without it."""
    rows = [row for row in rows_of(advice.sese_type, Advice) if row.sequence in ("SETTRAN", "SETPRTY")]
    names = [name for row in rows for name in row.attributes]
    if advice.two_legs:
        ledger.lose(
            ("two_legs",), "shortened", "MT548 does not say that the reference is of a deal with two legs"
        )
    if not advice.quantity:
        why = ""
    elif not advice.movement:
        why = "sequence B needs the direction, and the message gives none"
    elif advice.two_legs:
        why = "sequence B needs the type of the deal, and the message gives none"
    elif advice.payment == "APMT" and not advice.amount:
        why = "against payment, sequence B needs the amount, and the message gives none"
    elif not advice.counterparty.agent:
        names, why = (
            list(_CHAINS),
            "MT548 names parties only with the counterparty's agent, which the message lacks",
        )
    else:
        return advice
    for name in names:
        # Field 13A carries the direction and the payment.
        if (name,) in ledger.origins and name not in ("movement", "payment"):
            ledger.lose((name,), "dropped", why)
    blank = Advice(function=advice.function)
    return replace(advice, **{name: getattr(blank, name) for name in names})
