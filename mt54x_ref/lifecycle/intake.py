"""From the text of a message of any kind to its entry, through the judge."""

import re
from html import unescape

from mt54x_ref.base.errors import ConversionError
from mt54x_ref.base.findings import Verdict, verdict_of
from mt54x_ref.fin.envelope import ACKNOWLEDGEMENT, header_type
from mt54x_ref.inputs.framing import is_xml
from mt54x_ref.judging.judge import shared_judge
from mt54x_ref.lifecycle.details import elements_of, fields_of
from mt54x_ref.lifecycle.entries import NO_REFERENCE, Entry
from mt54x_ref.lifecycle.skim import skim
from mt54x_ref.lifecycle.summary import Summariser
from mt54x_ref.lifecycle.timing import creation_time, input_time
from mt54x_ref.settlement.advices import read_follow_up
from mt54x_ref.settlement.follow_ups import Advice
from mt54x_ref.settlement.losses import Ledger
from mt54x_ref.settlement.messages import read_with
from mt54x_ref.standard.kinds import (
    CONFIRMATIONS,
    FOLLOW_UP_TYPES,
    KINDS,
    SESE_TYPES,
    STATUS_ADVICE,
    TYPES,
    in_role,
    known_type,
)

_REVERSALS = ("sese.026", "semt.020")
_QUOTED_IN_XML = re.compile(
    r"[<:](?:AcctOwnrTxId|AcctSvcrTxId|TxId|ConfRef|CxlReqRef|SctiesSttlmTxId)(?:\s[^<>]*)?>([^<]+)<"
)
# Loose, since the fault may be in this very field.
_QUOTED_IN_MT = re.compile(r"(RELA|PREV|PREA|SEME)/+([^\r\n]+)")
_SETTLEMENT_BODY = re.compile(r"SctiesSttlmTx(?:Instr|Conf)\b")
_FOLLOW_UP_BODY = re.compile(r"SctiesSttlmTxStsAdvc|SctiesTxCxlReq")
# Apart, since a pattern that starts with fixed text is found many times faster.
_POSSIBLE_DUPLICATE_MT = re.compile(r"\{PD[EM]:")
_POSSIBLE_DUPLICATE_XML = re.compile(r"PssblDplct>\s*(?:true|1)")


class OtherKindError(ConversionError):
    """A message that has no part in reconciliation."""

    def __init__(self, kind: str) -> None:
        super().__init__(f"it is {kind}, which is not reconciled")


class UnreadReversalError(ConversionError):
    """An ISO 20022 message that may undo a confirmation."""

    def __init__(self, type: str) -> None:
        super().__init__(f"it is a {type}, which may undo a confirmation, but is not read")


def references_in(text: str) -> set[str]:
    """Those that a message quotes, or has as an instruction, taken from a text that cannot be read."""
    if is_xml(text):
        found = [unescape(each) for each in _QUOTED_IN_XML.findall(text)]
    else:
        fields = _QUOTED_IN_MT.findall(text)
        # A servicer's own reference is of another series than the owner's.
        from_servicer = header_type(text) in (*CONFIRMATIONS, STATUS_ADVICE)
        found = [reference for kind, reference in fields if kind != "SEME" or not from_servicer]
    return {each.strip() for each in found} - {NO_REFERENCE, ""}


class Intake:
    def __init__(self, type: str | int | None, release: int | None) -> None:
        """`type` is either type of a pair."""
        pair = None if type is None or known_type(type) == STATUS_ADVICE else known_type(type)
        self._instructions, self._confirmations = (
            shared_judge(pair and in_role(pair, role), release=release)
            for role in ("instruction", "confirmation")
        )
        self._untyped = shared_judge(release=release)
        self._summariser = Summariser()

    def entry(self, text: str, source: str, line: int) -> Entry:
        """Raises `OtherKindError`, or for a broken message another `ConversionError`."""
        xml = is_xml(text)
        try:
            read = self._follow_up if self._is_follow_up(text, xml) else self._settlement
            return read(text, xml, source, line)
        except OtherKindError:
            raise
        except ConversionError:
            self._refuse_another_kind(text, xml)
            raise

    def _is_follow_up(self, text: str, xml: bool) -> bool:
        if not xml:
            return "\n:16R:STAT" in text or header_type(text) == STATUS_ADVICE
        # Parsing twice is left to a text that has both names, as one with a comment may.
        return bool(_FOLLOW_UP_BODY.search(text)) and (
            not _SETTLEMENT_BODY.search(text) or self._untyped.check_xml(text).type in FOLLOW_UP_TYPES
        )

    def _settlement(self, text: str, xml: bool, source: str, line: int) -> Entry:
        judge = self._confirmations if "::ESET/" in text or "::ESTT/" in text else self._instructions
        if not xml:
            checked = judge.check_mt(text, line)
            valid = not checked.findings or verdict_of(checked.findings) is Verdict.VALID
            if valid and checked.judged and checked.type in TYPES:
                reference, facts, copy = skim(checked)
                return Entry(reference, facts, checked.type, copy, source, line)
        message = read_with(judge, Ledger(), text, line)
        body = judge.check_xml(text, line).body if message.omitted and xml else None
        found = fields_of(message) | (elements_of(body, message.omitted) if body else {})
        facts = self._summariser.facts(message, found)
        if xml:
            facts = facts._replace(prepared=creation_time(text))
        type = message.sese_type if xml else message.mt_type
        return Entry(message.reference or NO_REFERENCE, facts, type, bool(message.copy), source, line)

    def _follow_up(self, text: str, xml: bool, source: str, line: int) -> Entry:
        message = read_follow_up(self._untyped, Ledger(), text, line)
        facts = self._summariser.facts_of_follow_up(message, None if xml else input_time(text))
        if isinstance(message, Advice) and (message.function == "PENA" or not facts.statuses):
            raise OtherKindError("an advice with no status of an instruction or of its cancellation")
        reference = message.message_id or message.reference or NO_REFERENCE
        repeated = bool(
            message.copy or (_POSSIBLE_DUPLICATE_XML if xml else _POSSIBLE_DUPLICATE_MT).search(text)
        )
        return Entry(reference, facts, message.sese_type if xml else message.mt_type, repeated, source, line)

    def _refuse_another_kind(self, text: str, xml: bool) -> None:
        """Goes by what the message says it is. One that does not say may have been ours."""
        if xml:
            type = self._untyped.check_xml(text).type
            if type in _REVERSALS:
                raise UnreadReversalError(type)
            if type and type not in (*SESE_TYPES, *FOLLOW_UP_TYPES):
                raise OtherKindError(f"a {type}")
        elif type := header_type(text) or self._untyped.check_mt(text).type:
            if type not in KINDS:
                raise OtherKindError(f"an MT{type}")
        elif ACKNOWLEDGEMENT.fullmatch(text.strip()):
            raise OtherKindError("an ACK or NAK")
