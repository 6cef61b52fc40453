"""Between the text of a message, in either syntax, and the model."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from typing import TypeVar

from mt54x_ref.base.english import quoted
from mt54x_ref.base.errors import ConversionError
from mt54x_ref.base.findings import Finding, Severity, Verdict
from mt54x_ref.base.type_checks import checked_arguments
from mt54x_ref.inputs.decoding import as_text
from mt54x_ref.inputs.framing import is_xml
from mt54x_ref.inputs.given import Given, whole
from mt54x_ref.judging.judge import Judge, shared_judge
from mt54x_ref.sese.schema import DEFINITIONS, body_kind
from mt54x_ref.sese.tree import Element
from mt54x_ref.settlement.follow_ups import FollowUp
from mt54x_ref.settlement.losses import Ledger, Loss, MisfitError
from mt54x_ref.settlement.mapping import mapping
from mt54x_ref.settlement.model import Settlement
from mt54x_ref.settlement.model_checks import checked_settlement
from mt54x_ref.settlement.mt_reader import reading_of_settlement
from mt54x_ref.settlement.mt_readings import Readings
from mt54x_ref.settlement.mt_writer import write_mt
from mt54x_ref.settlement.sese_reader import read_sese
from mt54x_ref.settlement.sese_writer import write_sese
from mt54x_ref.standard.checker import Checked
from mt54x_ref.standard.kinds import SESE_TYPES, TYPES, Syntax

_Message = TypeVar("_Message", bound=Settlement | FollowUp)


class InvalidMessageError(ConversionError):
    """A message that is invalid, or of a type that is not read."""

    def __init__(self, summary: str, findings: Iterable[Finding]) -> None:
        self.findings = tuple(findings)
        lines = (f"line {found.line}: {found.message} [{found.rule}]" for found in self.findings[:200])
        super().__init__("\n  ".join([summary, *lines]))


@checked_arguments()
def read_settlement(
    message: Given, *, type: str | int | None = None, release: int | None = None, first_line: int = 1
) -> Settlement:
    """The `Instruction` or `Confirmation` in an MT540-547, sese.023 or sese.025.

    `type` and `release` are as for `validate`. The result's `omitted` lists what the model has no place for.
    Raises `ConversionError`, with the findings, for a message that is invalid or of another type.

    Examples:
        >>> from mt54x_ref import template
        >>> instruction = read_settlement(template("smpg", 541))
        >>> instruction.movement, instruction.payment
        ('RECE', 'APMT')
    """
    return read_with(shared_judge(type, release=release), Ledger(), as_text(whole(message)), first_line)


@checked_arguments(ConversionError)
def write_settlement(
    settlement: Settlement, to: Syntax, *, version: int = 11, release: int | None = None
) -> str:
    """The valid MT or sese message that says all of this.

    Raises `ConversionError` for a value that is of a wrong type or does not fit, and names the attribute.
    Nothing is cut, dropped or invented.

    Examples:
        >>> from mt54x_ref import template
        >>> instruction = replace(read_settlement(template("smpg", 541)), reference="TRADE42")
        >>> "<TxId>TRADE42</TxId>" in write_settlement(instruction, "sese")
        True
    """
    ledger = Ledger()
    text = write_with(shared_judge(release=release), ledger, checked_settlement(settlement), to, version)
    refuse_losses(ledger.losses, "the message cannot be written as it is:")
    return text


def refuse_losses(losses: Iterable[Loss], summary: str) -> None:
    lines = [
        f"{f'line {loss.line}: ' if loss.line else ''}{loss.field} would be {loss.kind}: {loss.reason}"
        for loss in losses
    ]
    if lines:
        raise ConversionError("\n  ".join([summary, *lines]))


def read_with(judge: Judge, ledger: Ledger, text: str, first_line: int) -> Settlement:
    """Refuses a message in which the judge finds an error."""
    wanted = "an instruction or confirmation"
    if is_xml(text):
        _, body, header = valid_xml(judge, text, first_line, SESE_TYPES, wanted)
        return read_sese(body, header, ledger)
    checked = valid_mt(judge, text, first_line, TYPES, wanted)
    settlement: Settlement = judge.memory(Readings).read(text, checked, ledger, reading_of_settlement)
    return settlement


def valid_xml(
    judge: Judge, text: str, first_line: int, types: tuple[str, ...], wanted: str
) -> tuple[str, Element, Element | None]:
    """The type, body and header of a valid message of these types, which `wanted` names in words."""
    xml = judge.check_xml(text, first_line)
    if xml.checked and xml.type and xml.type not in types:
        raise InvalidMessageError(f"the message cannot be read: it is a {xml.type}, not {wanted}", ())
    _require_valid(judge, text, first_line, xml.findings, judged=xml.checked)
    assert xml.body and xml.type
    _require_known_choices(xml.type, xml.findings)
    return xml.type, xml.body, xml.header


def valid_mt(judge: Judge, text: str, first_line: int, types: tuple[str, ...], wanted: str) -> Checked:
    """A valid message of these types."""
    fin = judge.check_mt(text, first_line)
    if fin.judged and fin.type and fin.type not in types:
        raise InvalidMessageError(f"the message cannot be read: it is an MT{fin.type}, not {wanted}", ())
    _require_valid(judge, text, first_line, fin.findings, judged=fin.judged)
    return fin


def _errors(findings: list[Finding]) -> list[Finding]:
    errors = (found for found in findings if found.severity is Severity.ERROR)
    return sorted(errors, key=lambda found: (found.line, found.column))


def _require_valid(
    judge: Judge, text: str, first_line: int, findings: list[Finding], *, judged: bool
) -> None:
    if judged and not (findings and _errors(findings)):
        return
    result = judge(text, first_line)  # The whole judgement names a changed layout, in place of its effects.
    if result.verdict is Verdict.UNCHECKED:
        raise InvalidMessageError("the message cannot be read:", result.findings)
    raise InvalidMessageError("the message is invalid:", _errors(list(result.findings)))


def _require_known_choices(type: str, findings: list[Finding]) -> None:
    """An element that a newer version adds can be dropped, but not one that stands in for a value."""
    for found in findings:
        if found.rule == "xml.newer-content":
            kind = body_kind(type, max(DEFINITIONS[type].versions))
            parent = kind.at(found.path.rpartition("/")[0])
            if parent and parent.kind.choice and not kind.at(found.path):
                raise InvalidMessageError("the message cannot be read:", [found])


def write_with(judge: Judge, ledger: Ledger, settlement: Settlement, to: str, version: int) -> str:
    """Write what fits, with the rest in the ledger. The result is valid, or there is none."""
    _require_placeable(settlement, ledger)
    require_syntax(to)
    try:
        if to == "mt":
            text = write_mt(settlement, ledger, judge.release)
            findings = judge.under(settlement.mt_type, None).check_mt(text).findings
        else:
            text = write_sese(settlement, version, ledger)
            findings = judge.check_xml(text).findings
    except MisfitError as misfit:
        raise ledger.refusal(misfit.key, misfit) from None
    require_valid_result(findings)
    return text


def require_syntax(to: str) -> None:
    if to not in ("mt", "sese"):
        raise ConversionError(f"{quoted(str(to))} is no syntax; use 'mt' or 'sese'")


def addressed(message: _Message, sender: str | None, receiver: str | None) -> _Message:
    """With the sender and the receiver that a user gave, in place of its own."""
    if not (sender or receiver):
        return message
    message = replace(message, sender=sender or message.sender, receiver=receiver or message.receiver)
    if not (message.sender and message.receiver):
        raise ConversionError("an envelope needs both a sender and a receiver")
    return message


def require_valid_result(findings: list[Finding]) -> None:
    if errors := _errors(findings):
        lines = (f"{found.path}: {found.message} [{found.rule}]" for found in errors)
        raise ConversionError("\n  ".join(["the result would be invalid:", *lines]))


@cache
def _roles(attribute: str) -> list[str]:
    return [row.role or "" for row in mapping()["message"] if row.model == attribute]


def _require_placeable(settlement: Settlement, ledger: Ledger) -> None:
    """What picks a type, a row or a position must be right before any row is written."""
    given = [
        ("movement", settlement.movement, ["RECE", "DELI"]),
        ("payment", settlement.payment, ["FREE", "APMT"]),
    ]
    for name in ("other_parties", "other_amounts"):
        for index, item in enumerate(getattr(settlement, name)):
            given.append((f"{name}[{index}].role", item.role, _roles(name)))
    for name in ("delivering", "receiving"):
        if len(getattr(settlement, name).clients) > 4:
            raise ledger.refusal((name,), "a chain has at most 4 parties beyond the agent")
    for name, word, known in given:
        if word not in known:
            raise ConversionError(f"{name} is {word!r}; it takes one of {' '.join(known)}")
