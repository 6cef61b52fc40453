"""MT548 to sese.024 or sese.027 and back, and an MT cancellation to sese.020 and back."""

import re

from mt54x_ref.base.errors import ConversionError, Mt54xError
from mt54x_ref.fin.envelope import header_type
from mt54x_ref.inputs.framing import is_xml
from mt54x_ref.judging.judge import Judge
from mt54x_ref.sese.schema import BODIES, body_kind, usual_version
from mt54x_ref.settlement.advices import read_follow_up
from mt54x_ref.settlement.follow_up_to_mt import follow_up_to_mt
from mt54x_ref.settlement.follow_up_to_sese import follow_up_to_sese
from mt54x_ref.settlement.losses import Ledger, MisfitError
from mt54x_ref.settlement.messages import addressed, require_syntax, require_valid_result
from mt54x_ref.standard.kinds import FOLLOW_UP_TYPES, INSTRUCTIONS, STATUS_ADVICE

_HEADERS = 60
"""Blocks 1 and 2 name the type within so many characters, unless something stands before them."""
_CANCELS = re.compile(r"[\r\n]:23G:CANC")


def is_follow_up(judge: Judge, text: str) -> bool:
    """Whether this is a status advice or the cancellation of an instruction, valid or not."""
    if is_xml(text):
        may_be = any(BODIES[type] in text for type in FOLLOW_UP_TYPES)  # Spares the others a second check.
        return may_be and judge.check_xml(text).type in FOLLOW_UP_TYPES
    type = header_type(text[:_HEADERS]) or judge.check_mt(text).type
    return type == STATUS_ADVICE or (type in INSTRUCTIONS and bool(_CANCELS.search(text)))


def convert_follow_up(
    judge: Judge,
    ledger: Ledger,
    text: str,
    first_line: int,
    to: str,
    version: int | None,
    ends: tuple[str | None, str | None],
) -> tuple[str, str]:
    """The valid result and its type. `ends` are the sender and the receiver that the user gave."""
    require_syntax(to)
    record = addressed(read_follow_up(judge, ledger, text, first_line), *ends)
    type = record.mt_type if to == "mt" else record.sese_type
    if to == "mt" and not is_xml(text):
        raise ConversionError(f"the message is an MT{type} already")
    try:
        if to == "mt":
            result = follow_up_to_mt(record, ledger, judge.release)
        else:
            result = follow_up_to_sese(record, version_of(type, version), ledger)
    except MisfitError as misfit:
        raise ledger.refusal(misfit.key, misfit) from None
    require_valid_result(judge.under(type, None).check(result).findings)
    return result, type


def version_of(type: str, asked: int | None) -> int:
    """A caller that asks one version of every message learns of a follow-up as of any other refusal."""
    version = usual_version(type) if asked is None else asked
    try:
        body_kind(type, version)
    except Mt54xError as error:
        raise (ConversionError(str(error)) if type in FOLLOW_UP_TYPES else error) from None
    return version
