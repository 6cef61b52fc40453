"""The confirmation that an instruction should get, as the SMPG's common elements describe it."""

import datetime
import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal, localcontext

from mt54x_ref.base.errors import ConversionError
from mt54x_ref.base.findings import Finding, Result, Severity, Verdict
from mt54x_ref.base.type_checks import checked_arguments
from mt54x_ref.inputs.decoding import as_text
from mt54x_ref.inputs.framing import is_xml
from mt54x_ref.inputs.given import Given, whole
from mt54x_ref.judging.judge import Judge, shared_judge
from mt54x_ref.lifecycle.confirmation_terms import Terms, day_of, forbids_parts
from mt54x_ref.lifecycle.mt_confirmation import MtDraft
from mt54x_ref.lifecycle.portion import EXACT, Portion, number_from, plain
from mt54x_ref.lifecycle.sese_confirmation import write_sese_confirmation
from mt54x_ref.markets.profile_files import ProfileName
from mt54x_ref.settlement.losses import Loss
from mt54x_ref.settlement.messages import read_settlement
from mt54x_ref.settlement.model import Instruction, Settlement
from mt54x_ref.standard.reading import read_message

Place = tuple[int, int]
Writer = Callable[[set[Place]], tuple[str, list[Loss]]]
"""Writes the confirmation without the fields at these lines and columns."""

_NOT_APPORTIONED = ("REPO/", "SETDET/DIGPAYSETT", "SETDET/NTWKFEE", "DgtlNtwkFee", "DgtlPmtSttlm")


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
    reference: str | None = None
    """Its own reference. A sese.025 may have none."""


@checked_arguments()
def confirm(
    message: Given,
    *,
    date: datetime.date,
    quantity: Decimal | int | str | None = None,
    settled_before: Decimal | int | str = 0,
    reference: str | None = None,
    profile: ProfileName | None = None,
    type: str | int | None = None,
    release: int | None = None,
    first_line: int = 1,
) -> Confirmed:
    """The MT544-547 for an MT540-543, or the sese.025 for a sese.023.

    Args:
        message: The instruction.
        date: The day on which it settled.
        quantity: How much settled. By default all that is left.
        settled_before: How much earlier confirmations covered.
        reference: The confirmation's own reference. By default it is derived from the content.
        profile: The custodian's profile, for what its confirmations add and leave out; or `"auto"`.
        type: The type of an MT that has no header.
        release: The MT standards release of the instruction and the confirmation.
        first_line: The line of its file at which the text starts.

    Raises:
        ConversionError: The message is invalid or no new instruction, or that quantity cannot settle.

    Examples:
        >>> from mt54x_ref import template
        >>> confirmed = confirm(template("smpg", 541), date=datetime.date(2026, 10, 7), quantity=40)
        >>> confirmed.type, ":22F::PARS//PAIN" in confirmed.text
        ('545', True)
    """
    date = datetime.date(date.year, date.month, date.day)
    text = as_text(whole(message))
    judge = shared_judge(type, profile, release).for_route_of(text)
    instruction = _new_instruction(read_settlement(text, type=type, release=release, first_line=first_line))
    with localcontext(EXACT):
        portion = _portion(instruction, quantity, settled_before)
        custodian = judge.profile
        terms = Terms(
            instruction,
            date,
            portion,
            reference,
            names_linked_type=bool(custodian and custodian.confirmation_names_linked_type),
            repeats_settlement_date=bool(custodian and custodian.confirmation_repeats_settlement_date),
        )
        # SMPG's sese.025 has no reference of its own, but one part must be told from another.
        if reference is None and (portion.code or not is_xml(text)):
            terms = replace(terms, reference=_derived_reference(terms))
        writer = _sese_writer if is_xml(text) else _mt_writer
        write, findings = writer(judge.under(instruction.mt_type, judge.profile), text, first_line, terms)
        judge = judge.under(terms.type, judge.profile)
        confirmation, losses, kept = _without_ignored(judge, write, findings)
    result = judge(confirmation)
    if result.verdict in (Verdict.INVALID, Verdict.UNCHECKED):
        faults = (f"{f.message} [{f.rule}]" for f in result.findings if _is_error(f, "standard"))
        raise ConversionError("\n  ".join(["the confirmation would be invalid:", *faults]))
    notes = (*_notes(terms), *kept, *_market_notes(findings, result))
    losses.sort(key=lambda loss: loss.line or 0)
    return Confirmed(confirmation, result.type or "", tuple(losses), notes, terms.reference)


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
    if whole and not now:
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


def _derived_reference(terms: Terms) -> str:
    instruction, portion = terms.instruction, terms.portion
    facts = (instruction.mt_type, instruction.reference, instruction.account, instruction.isin, terms.date)
    return reference_from(f"{facts} {plain(portion.earlier)} {plain(portion.now)}")


def reference_from(content: str) -> str:
    return "CONF" + hashlib.sha256(content.encode()).hexdigest()[:12].upper()


def _mt_writer(judge: Judge, text: str, line: int, terms: Terms) -> tuple[Writer, list[Finding]]:
    checked = judge.check_mt(text, line)
    safekeeping = judge.profile.confirmed_safekeeping if judge.profile else ""
    draft = MtDraft(read_message(text, line), terms, safekeeping, judge.release)
    return lambda places: draft.write({line for line, _ in places}), checked.findings


def _sese_writer(judge: Judge, text: str, line: int, terms: Terms) -> tuple[Writer, list[Finding]]:
    checked = judge.check_xml(text, line)
    body, version = checked.body, checked.version
    assert body and version
    findings = [found for found in checked.findings if found.layer == "market"]
    header = checked.header
    header_losses = [Loss("dropped", "AppHdr", header.line, "no header is written")] if header else []

    def write(places: set[Place]) -> tuple[str, list[Loss]]:
        confirmation, losses = write_sese_confirmation(body, terms, version, places)
        return confirmation, header_losses + losses

    return write, findings


def _without_ignored(
    judge: Judge, write: Writer, findings: list[Finding]
) -> tuple[str, list[Loss], list[str]]:
    """Leaves out what the custodian ignores, except a field that the confirmation cannot do without."""
    profile = judge.profile
    rules = profile.rules if profile and profile.confirmation_drops_ignored else ()
    ignoring = {rule.id for rule in rules if rule.ignored}
    ignored = {(found.line, found.column): found for found in findings if found.rule in ignoring}

    def errors(places: set[Place]) -> set[str]:
        result = judge(write(places)[0])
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


def _notes(terms: Terms) -> Iterator[str]:
    instruction = terms.instruction
    if instruction.hold:
        yield "the instruction is on hold and cannot settle until it is released; this assumes that it was"
    if not instruction.quantity.value:
        moving = "only cash" if instruction.amount else "nothing"
        yield f"the instructed quantity is zero, so {moving} moves"
    if instruction.copy or instruction.reconciliation_only:
        mark = instruction.copy or "RECO"
        yield f"the instruction is marked {mark}; the confirmation is an original, without that mark"
    for name, moment in (("trade", instruction.trade_date), ("settlement", instruction.settlement_date)):
        if isinstance(day := day_of(moment), datetime.date) and terms.date < day:
            yield f"{terms.date} is before the instruction's {name} date, {day}"
            break
    if terms.portion.code and any(loss.field.startswith(_NOT_APPORTIONED) for loss in instruction.omitted):
        yield "the amounts of a second leg or a digital payment are repeated whole, not pro rata"


def _market_notes(of_instruction: list[Finding], confirmation: Result) -> Iterator[str]:
    faults = [found for found in of_instruction if _is_error(found, "market")]
    for found in faults:
        yield f"{confirmation.profile} would reject the instruction: {found.message} [{found.rule}]"
    for found in () if faults else confirmation.findings:
        if _is_error(found, "market"):
            yield f"{confirmation.profile} would not send this confirmation: {found.message} [{found.rule}]"
