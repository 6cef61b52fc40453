"""The confirmation that an instruction should get, as the SMPG's common elements describe it."""

import datetime
import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal, localcontext

from mt54x_ref.errors import ConversionError, Mt54xError
from mt54x_ref.fin.decoding import as_text
from mt54x_ref.fin.framing import is_xml
from mt54x_ref.fin.message import read_message
from mt54x_ref.findings import Finding, Result, Severity, Verdict
from mt54x_ref.lifecycle.mt_confirmation import MtDraft
from mt54x_ref.lifecycle.order import Order, day_of, forbids_parts
from mt54x_ref.lifecycle.portion import EXACT, Portion, number_from, plain
from mt54x_ref.lifecycle.sese_confirmation import write_sese_confirmation
from mt54x_ref.markets.checker import check_mt, check_sese
from mt54x_ref.markets.profile import Profile
from mt54x_ref.profile_files import ProfileName, load_profile
from mt54x_ref.sese.validation import check_xml
from mt54x_ref.settlement.losses import Loss
from mt54x_ref.settlement.messages import read_settlement
from mt54x_ref.settlement.model import Instruction, Settlement
from mt54x_ref.standard.checker import check_fin
from mt54x_ref.standard.types import NEWEST
from mt54x_ref.validation import Validator

Place = tuple[int, int]
Writer = Callable[[set[Place]], tuple[str, list[Loss]]]
"""Writes the confirmation without the fields at these lines and columns."""

_NOT_APPORTIONED = ("REPO/", "SETDET/DIGPAYSETT", "DgtlNtwkFee")


@dataclass(frozen=True, slots=True)
class Confirmed:
    """A confirmation, and how it differs from its instruction."""

    text: str
    """A valid message in the syntax of the instruction."""
    type: str
    """`"544"` to `"547"`, or `"sese.025"`."""
    losses: tuple[Loss, ...]
    """Each field of the instruction that it does not carry, and why."""
    notes: tuple[str, ...]
    """What was assumed, or is doubtful."""


def confirm(
    message: str | bytes,
    *,
    date: datetime.date,
    quantity: Decimal | int | str | None = None,
    settled_before: Decimal | int | str = 0,
    reference: str | None = None,
    profile: ProfileName | None = None,
    type: str | int | None = None,
    first_line: int = 1,
) -> Confirmed:
    """The MT544-547 for an MT540-543, or the sese.025 for a sese.023.

    Args:
        message: The instruction.
        date: The day on which it settled.
        quantity: How much settled. By default all that is left.
        settled_before: How much earlier confirmations covered.
        reference: The confirmation's own reference. By default it is derived from the content.
        profile: The custodian's profile, for what its confirmations add and leave out.
        type: The type of an MT that is block 4 alone.
        first_line: The line of its file at which the text starts.

    Raises:
        ConversionError: The message is invalid or no new instruction, or that quantity cannot settle.
    """
    if not isinstance(date, datetime.date):
        raise Mt54xError(f"the date must be a datetime.date, not {date!r}")
    date = datetime.date(date.year, date.month, date.day)
    rules = None if profile is None else load_profile(profile)
    text = as_text(message)
    instruction = _new_instruction(read_settlement(text, type=type, first_line=first_line))
    with localcontext(EXACT):
        portion = _portion(instruction, quantity, settled_before)
        order = Order(instruction, date, portion, reference)
        # SMPG's sese.025 has no reference of its own, but one part must be told from another.
        if reference is None and (portion.code or not is_xml(text)):
            order = replace(order, reference=_derived_reference(order))
        write, findings = (_sese_writer if is_xml(text) else _mt_writer)(text, first_line, order, rules)
        confirmation, losses, kept = _without_ignored(write, findings, rules, order.type)
    result = Validator(order.type, rules)(confirmation)
    if result.verdict in (Verdict.INVALID, Verdict.UNCHECKED):
        faults = (f"{f.message} [{f.rule}]" for f in result.findings if _is_error(f, "standard"))
        raise ConversionError("\n  ".join(["the confirmation would be invalid:", *faults]))
    notes = (*_notes(order), *kept, *_market_notes(findings, result))
    return Confirmed(
        confirmation, result.type or "", tuple(sorted(losses, key=lambda loss: loss.line or 0)), notes
    )


def _is_error(finding: Finding, layer: str) -> bool:
    return finding.severity is Severity.ERROR and finding.layer == layer


def _new_instruction(settlement: Settlement) -> Instruction:
    if not isinstance(settlement, Instruction):
        raise ConversionError("the message is a confirmation already; give an MT540-543 or a sese.023")
    if settlement.function == "CANC":
        raise ConversionError(
            "the message is a cancellation (23G CANC): nothing settles, so it gets a status advice (MT548) "
            "and no confirmation"
        )
    return settlement


def _portion(instruction: Instruction, quantity: object, settled_before: object) -> Portion:
    whole = instruction.quantity.value
    earlier = number_from(settled_before, "the quantity settled before")
    if earlier and earlier >= whole:
        raise ConversionError(f"with {plain(earlier)} settled before, nothing is left of {plain(whole)}")
    left = whole - earlier
    now = left if quantity is None else number_from(quantity, "the quantity")
    if quantity is not None and not now:
        raise ConversionError("the quantity is zero, so nothing settled; give one above zero")
    if now > left:
        limit = f"{plain(left)} that are left of the {plain(whole)}" if earlier else plain(whole)
        raise ConversionError(f"the quantity {plain(now)} is above the {limit} instructed")
    portion = Portion(whole, earlier, now)
    if portion.code and forbids_parts(instruction):
        raise ConversionError(
            f"the instruction forbids partial settlement (NPAR), so only all {plain(whole)} can be confirmed"
        )
    return portion


def _derived_reference(order: Order) -> str:
    instruction, portion = order.instruction, order.portion
    facts = (instruction.mt_type, instruction.reference, instruction.account, instruction.isin, order.date)
    digest = hashlib.sha256(f"{facts} {plain(portion.earlier)} {plain(portion.now)}".encode())
    return "CONF" + digest.hexdigest()[:12].upper()


def _mt_writer(text: str, line: int, order: Order, profile: Profile | None) -> tuple[Writer, list[Finding]]:
    checked = check_fin(text, order.instruction.mt_type, NEWEST, line)
    if profile:
        check_mt(checked, profile)
    draft = MtDraft(read_message(text, line), order, profile.confirmed_safekeeping if profile else "")
    return lambda places: draft.write({line for line, _ in places}), checked.findings


def _sese_writer(text: str, line: int, order: Order, profile: Profile | None) -> tuple[Writer, list[Finding]]:
    checked = check_xml(text, line)
    body = checked.body
    assert body
    findings = list(check_sese(body, checked.findings, profile)) if profile else []
    # Without a namespace, an element that only version 12 has tells the version.
    newer = body.namespace[-2:] >= "12" or any(f.message.endswith(".001.12") for f in checked.findings)
    header = checked.header
    header_losses = [Loss("dropped", "AppHdr", header.line, "no header is written")] if header else []

    def write(places: set[Place]) -> tuple[str, list[Loss]]:
        confirmation, losses = write_sese_confirmation(body, order, 12 if newer else 11, places)
        return confirmation, header_losses + losses

    return write, findings


def _without_ignored(
    write: Writer, findings: list[Finding], profile: Profile | None, type: str
) -> tuple[str, list[Loss], list[str]]:
    """Leaves out what the custodian ignores, except a field that the confirmation cannot do without."""
    rules = profile.rules if profile and profile.confirmation_drops_ignored else ()
    ignoring = {rule.id for rule in rules if rule.ignored}
    ignored = {(found.line, found.column): found for found in findings if found.rule in ignoring}

    def errors(places: set[Place]) -> set[str]:
        result = Validator(type, profile)(write(places)[0])
        return {found.rule for found in result.findings if found.severity is Severity.ERROR}

    dropped = set(ignored)
    if dropped and not errors(dropped) <= (standing := errors(set())):
        dropped = set()
        for place in sorted(ignored) * 2:  # A field may be needed only by another that is dropped later.
            if place not in dropped and errors(dropped | {place}) <= standing:
                dropped.add(place)
    kept = [
        f"{found.path} is ignored by the custodian, but kept, as the confirmation needs it"
        for place, found in ignored.items()
        if place not in dropped
    ]
    return *write(dropped), kept


def _notes(order: Order) -> Iterator[str]:
    instruction = order.instruction
    if instruction.hold:
        yield "the instruction is on hold and cannot settle until it is released; this assumes that it was"
    if instruction.copy or instruction.reconciliation_only:
        mark = instruction.copy or "RECO"
        yield f"the instruction is marked {mark}; the confirmation is an original, without that mark"
    for name, moment in (("trade", instruction.trade_date), ("settlement", instruction.settlement_date)):
        if isinstance(day := day_of(moment), datetime.date) and order.date < day:
            yield f"{order.date} is before the instruction's {name} date, {day}"
            break
    if order.portion.code and any(loss.field.startswith(_NOT_APPORTIONED) for loss in instruction.omitted):
        yield "the amounts of a second leg or a digital payment are repeated whole, not pro rata"


def _market_notes(of_instruction: list[Finding], confirmation: Result) -> Iterator[str]:
    faults = [found for found in of_instruction if _is_error(found, "market")]
    for found in faults:
        yield f"{confirmation.profile} would reject the instruction: {found.message} [{found.rule}]"
    for found in () if faults else confirmation.findings:
        if _is_error(found, "market"):
            yield f"{confirmation.profile} would not send this confirmation: {found.message} [{found.rule}]"
