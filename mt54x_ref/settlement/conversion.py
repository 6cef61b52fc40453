"""A message of either syntax in the other."""

from dataclasses import dataclass, replace

from mt54x_ref.base.errors import ConversionError
from mt54x_ref.base.type_checks import checked_arguments
from mt54x_ref.inputs.decoding import as_text
from mt54x_ref.inputs.framing import is_xml
from mt54x_ref.inputs.given import Given, whole
from mt54x_ref.judging.judge import Judge, shared_judge
from mt54x_ref.settlement.follow_up_conversion import convert_follow_up, is_follow_up, version_of
from mt54x_ref.settlement.headers import header_of_mt, header_of_xml, with_header
from mt54x_ref.settlement.losses import Ledger, Loss
from mt54x_ref.settlement.messages import (
    addressed,
    read_with,
    refuse_losses,
    require_valid_result,
    valid_xml,
    write_with,
)
from mt54x_ref.settlement.model import Instruction, Settlement
from mt54x_ref.settlement.versions import in_version
from mt54x_ref.standard.kinds import FOLLOW_UP_TYPES, SESE_TYPES, Syntax
from mt54x_ref.standard.reading import read_message


@dataclass(frozen=True, slots=True)
class Conversion:
    """A converted message."""

    text: str
    """A valid message: XML, or an MT with CR LF line ends."""
    type: str
    """Its type, such as `"541"` or `"sese.023"`."""
    losses: tuple[Loss, ...]
    """Every field that was dropped, shortened or invented, in the order of the input."""


@checked_arguments(ConversionError)
def convert(
    message: Given,
    to: Syntax,
    *,
    type: str | int | None = None,
    release: int | None = None,
    version: int | None = None,
    strict: bool = False,
    sender: str | None = None,
    receiver: str | None = None,
    header: bool = False,
    drop_optional: bool = False,
    first_line: int = 1,
) -> Conversion:
    """Converts one MT to ISO 20022 or back, or a sese message to another version.

    MT540-543 is a sese.023, or with function CANC a sese.020. MT544-547 is a sese.025. MT548 is a sese.024,
    or with function CAST a sese.027. `version` is that of the sese message: by default 11 of sese.023 and
    sese.025, 12 of sese.024, and 7 of sese.020 and sese.027.

    `type` is for an MT that has no header. `release` is the standards release of the MT that is read or
    written. An MT gets an envelope if `sender` and `receiver` are given, or are in the XML's header.

    With `header`, XML gets a business application header, head.001. With `drop_optional`, an optional
    reference or account that does not fit is dropped and reported.

    Raises `ConversionError` for an invalid message, for one that belongs to another ISO 20022 message, for a
    reference, account, quantity or party that does not fit, and with `strict` for any loss.

    Examples:
        >>> from mt54x_ref import template
        >>> converted = convert(template("smpg", 543), "sese")
        >>> converted.type, converted.losses
        ('sese.023', ())
        >>> convert(converted.text, "mt").type
        '543'
    """
    if header and to == "mt":
        raise ConversionError("only ISO 20022 has a business application header")
    text, judge = as_text(whole(message)), shared_judge(type, release=release)
    ledger, ends = Ledger(drops_optional=drop_optional), (sender, receiver)
    if to == "sese" and is_xml(text):
        types = (*SESE_TYPES, *FOLLOW_UP_TYPES)
        written, body, given = valid_xml(judge, text, first_line, types, "a settlement message")
        converted = in_version(written, body, version_of(written, version), ledger)
        if header:
            converted = with_header(header_of_xml(given, body, ends, ledger), converted)
        elif given:
            ledger.losses.append(Loss("dropped", "AppHdr", given.line, "no header is asked for"))
    else:
        carry = convert_follow_up if is_follow_up(judge, text) else _convert_settlement
        converted, written = carry(judge, ledger, text, first_line, to, version, ends)
        if header:
            converted = with_header(header_of_mt(read_message(text, first_line), ends, ledger), converted)
    if header or (to == "sese" and is_xml(text)):
        require_valid_result(judge.check_xml(converted).findings)
    losses = tuple(sorted(ledger.losses, key=lambda loss: loss.line or 0))
    if strict:
        refuse_losses(losses, "the conversion is not exact:")
    return Conversion(converted, written, losses)


def _convert_settlement(
    judge: Judge,
    ledger: Ledger,
    text: str,
    first_line: int,
    to: str,
    version: int | None,
    ends: tuple[str | None, str | None],
) -> tuple[str, str]:
    settlement = read_with(judge, ledger, text, first_line)
    if to == "mt" and not is_xml(text):
        raise ConversionError(f"the message is an MT{settlement.mt_type} already")
    _refuse_two_legs(settlement)
    if settlement.created and not settlement.prepared:
        settlement = replace(settlement, prepared=settlement.created)
    version = version_of(settlement.sese_type, version)
    converted = write_with(judge, ledger, addressed(settlement, *ends), to, version)
    return converted, settlement.mt_type if to == "mt" else settlement.sese_type


def _refuse_two_legs(settlement: Settlement) -> None:
    field = next((loss for loss in settlement.omitted if loss.field.startswith("REPO/")), None)
    if field and settlement.function == "NEWM":
        other = "sese.033" if isinstance(settlement, Instruction) else "sese.035"
        raise ConversionError(
            f"line {field.line}: {field.field}: with sequence D, a two-leg deal, the message is a {other} "
            f"in ISO 20022, not a {settlement.sese_type}, and is not converted"
        )
