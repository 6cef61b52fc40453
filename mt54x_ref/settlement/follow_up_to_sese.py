"""An MT548 as a sese.024 or sese.027, and an MT cancellation as a sese.020."""

from dataclasses import replace
from typing import Any

from mt54x_ref.sese.compose import compose
from mt54x_ref.sese.schema import Kind, Slot, body_kind
from mt54x_ref.settlement.follow_ups import NO_REFERENCE, Advice, FollowUp, StatedReason, StatedStatus
from mt54x_ref.settlement.losses import Key, Ledger, Loss, NoPlaceError
from mt54x_ref.settlement.mapping import Row
from mt54x_ref.settlement.model import IssuedCode, Settlement
from mt54x_ref.settlement.sese_values import Leaves, under
from mt54x_ref.settlement.sese_writer import SeseWriter
from mt54x_ref.settlement.status_twins import status_elements
from mt54x_ref.standard.statuses import reason, status

_Placed = list[tuple[Key, StatedStatus]]


def follow_up_to_sese(record: FollowUp, version: int, ledger: Ledger) -> str:
    if record.function == "PENA":
        why = "an advice of penalties is a semt.044 in ISO 20022, and is not converted"
        raise ledger.refusal(("function",), why)
    kind = body_kind(record.sese_type, version)
    writer = _Writer(record, version, ledger)
    leaves = _statuses(record, kind, writer) if isinstance(record, Advice) else {}
    leaves |= writer.group(record.sese_type, _with_references_that_fit(record, ledger), kind, ())
    # The rows have the usual one of the ways to name an instruction.
    named = "OthrTxId/Id" if not record.movement else "SctiesFincgTxId/TxId" if record.two_legs else ""
    if named:
        leaves = {_renamed(path, named): text for path, text in leaves.items()}
    return compose(record.sese_type, leaves, version)


def _renamed(path: str, named: str) -> str:
    return path.replace("SctiesSttlmTxId/TxId", named).replace("SctiesSttlmTxId", named.partition("/")[0])


def _with_references_that_fit(record: FollowUp, ledger: Ledger) -> FollowUp:
    if record.function == "CANC":
        why = f"a {record.sese_type} has its own reference only in a header, and none is written"
        ledger.lose(("reference",), "dropped", why)
        return replace(record, reference=None)
    if record.function == "CAST" and not record.instruction_reference:
        why = f"TxId needs the instruction's reference, and no link PREV gives it, so it is {NO_REFERENCE}"
        ledger.losses.append(Loss("invented", "TxId/AcctOwnrTxId", None, why))
        return replace(record, instruction_reference=NO_REFERENCE)
    if record.function == "INST" and record.movement and not record.quantity:
        ledger.lose(("movement",), "dropped", _only_in_details(record))
        return replace(record, movement=None, payment=None)
    return record


def _only_in_details(record: FollowUp | Settlement) -> str:
    return f"a {record.sese_type} has it only in TxDtls, which needs sequence B"


class _Writer(SeseWriter):
    def free_slot(self, row: Row, value: Any, kind: Kind, filled: dict[str, int]) -> tuple[str, Slot]:
        if row.xml.startswith("TxDtls/") and not self.settlement.quantity:
            raise NoPlaceError(_only_in_details(self.settlement))
        return super().free_slot(row, value, kind, filled)


def _statuses(advice: Advice, body: Kind, writer: SeseWriter) -> Leaves:
    ledger, type = writer.ledger, advice.sese_type
    elements = {qualifier: element for element, qualifier in status_elements(type).items()}
    by_element: dict[str, _Placed] = {}
    for index, stated in enumerate(advice.statuses):
        key = ("statuses", index)
        known = status(stated.qualifier, stated.code) if isinstance(stated.code, str) else None
        home = known.twin.message if known and known.twin else None
        if stated.qualifier in elements and (home == type or isinstance(stated.code, IssuedCode)):
            by_element.setdefault(elements[stated.qualifier], []).append((key, stated))
            continue
        why = f"this status belongs in a {home}, not in a {type}" if home else f"a {type} has no such status"
        # With the status of a command or a request, RELA is not the instruction's reference.
        names_another = advice.function == "INST" and stated.qualifier not in elements
        if names_another or (not by_element and index == len(advice.statuses) - 1):
            raise ledger.refusal(key, why)
        ledger.lose(key, "dropped", why)
    leaves: Leaves = {}
    for element, placed in by_element.items():
        leaves |= _status(element, _of_one_code(element, placed, writer), body, writer)
    return leaves


def _of_one_code(element: str, placed: _Placed, writer: SeseWriter) -> _Placed:
    """A status may be repeated with further reasons, or be told again in someone's own code."""
    kept = next((each.code for _, each in placed if isinstance(each.code, str)), placed[0][1].code)
    for key, stated in placed:
        if stated.code != kept:
            why = f"{writer.name} takes one status in {element}, and the message has another"
            if isinstance(stated.code, str):
                raise writer.ledger.refusal(key, why)
            writer.ledger.lose(key, "dropped", why)
    return [(key, stated) for key, stated in placed if stated.code == kept]


def _status(element: str, placed: _Placed, body: Kind, writer: SeseWriter) -> Leaves:
    first = placed[0][1]
    if isinstance(first.code, IssuedCode):
        path, qualifier, leaves = f"{element}/Prtry", None, _issued("PrtrySts", first.code)
    else:
        known = status(first.qualifier, first.code)
        assert known and known.twin
        path, qualifier, leaves = known.twin.path, known.reason_qualifier, {}
    slot = body.at(path)
    assert slot
    holder = "Rsn" if qualifier else "PrtryRsn" if leaves else ""
    codes = slot.kind.at("Rsn/Cd/Cd")
    written = 0
    for key, stated in placed:
        for index, each in enumerate(stated.reasons):
            place = (*key, "reasons", index)
            with writer.ledger.writing(place, vital=False, exact=False):
                if written and not holder:
                    raise NoPlaceError(f"{writer.name} takes one reason in {path}")
                below = _reason(
                    each, qualifier, codes.kind.codes if codes else (), f"{writer.name} in {path}"
                )
                if each.qualifier != qualifier:
                    why = f"a reason in {path} has no qualifier, so {each.qualifier} was left out"
                    writer.ledger.lose(place, "shortened", why)
                written += 1
                leaves |= under(holder and f"{holder}[{written}]", below)
    if qualifier and not written:
        leaves = {"NoSpcfdRsn": "NORE"}
        if any(stated.reasons for _, stated in placed):
            why = "no reason could be carried, so the status says that it has none"
            writer.ledger.losses.append(Loss("invented", f"{path}/NoSpcfdRsn", None, why))
    return under(path, leaves or {"": ""})


def _reason(stated: StatedReason, qualifier: str | None, codes: tuple[str, ...], where: str) -> Leaves:
    """`qualifier` is that of the reasons which the status takes, and `codes` are their twins."""
    narrative = {"AddtlRsnInf": stated.narrative} if stated.narrative else {}
    if isinstance(stated.code, IssuedCode):
        return _issued("Cd/Prtry" if qualifier else "Rsn", stated.code) | narrative
    known = reason(qualifier, stated.code or "") if qualifier and qualifier == stated.qualifier else None
    if not known or known.twin not in codes:
        raise NoPlaceError(f"{where} has no reason that means {stated.qualifier}//{stated.code}")
    return {"Cd/Cd": known.twin} | narrative


def _issued(path: str, code: IssuedCode) -> Leaves:
    return under(path, {"Id": code.code, "Issr": code.issuer})
