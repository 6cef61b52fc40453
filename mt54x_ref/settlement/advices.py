"""A status advice or a cancellation, in either syntax, into its record."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from mt54x_ref.fin.field import Field
from mt54x_ref.fin.message import Message, Sequence
from mt54x_ref.inputs.framing import is_xml
from mt54x_ref.judging.judge import Judge
from mt54x_ref.sese.tree import Element
from mt54x_ref.sese.values import VALUES
from mt54x_ref.settlement.follow_ups import Advice, Cancellation, FollowUp, StatedReason, StatedStatus
from mt54x_ref.settlement.losses import Key, Ledger
from mt54x_ref.settlement.mapping import Row
from mt54x_ref.settlement.messages import InvalidMessageError, valid_mt, valid_xml
from mt54x_ref.settlement.model import IssuedCode
from mt54x_ref.settlement.mt_reader import MtReader, code_of, narrative_of, part
from mt54x_ref.settlement.mt_readings import Later, Reading, Readings, later, later_all
from mt54x_ref.settlement.sese_reader import SeseReader, Source, header_values
from mt54x_ref.settlement.status_twins import reason_in_mt, status_elements, status_in_mt
from mt54x_ref.standard.kinds import (
    ADVICE_ON_REQUEST,
    CANCELLATION,
    FOLLOW_UP_TYPES,
    INSTRUCTIONS,
    KINDS,
    STATUS_ADVICE,
    sese_type,
)

_WANTED = "a status advice or a cancellation"
_MOMENT = Row("", "", "", "", "moment")


def read_follow_up(judge: Judge, ledger: Ledger, text: str, first_line: int = 1) -> FollowUp:
    """The `Advice` in an MT548, sese.024 or sese.027, or the `Cancellation` in a sese.020 or an MT with CANC.

    Raises `InvalidMessageError` for a message of another type, or one in which the judge finds an error.

    >>> from mt54x_ref import template
    >>> advice = read_follow_up(Judge(), Ledger(), template("smpg", 548))
    >>> advice.instruction_reference, [status.code for status in advice.statuses]
    ('INSTRUCTION1', ['PACK', 'NMAT'])
    """
    if is_xml(text):
        return _from_sese(*valid_xml(judge, text, first_line, FOLLOW_UP_TYPES, _WANTED), ledger)
    checked = valid_mt(judge, text, first_line, (*INSTRUCTIONS, STATUS_ADVICE), _WANTED)
    record: FollowUp = judge.memory(Readings).read(text, checked, ledger, _reading_of_mt)
    return record


def _reading_of_mt(message: Message, type: str) -> Reading:
    reader = MtReader(message, type)
    function, _, subfunction = reader.function.value.partition("/")
    if type != STATUS_ADVICE and function != "CANC":
        raise InvalidMessageError(f"the message cannot be read: it is a new MT{type}, not {_WANTED}", ())
    for name in ("function", "copy"):
        reader.use(reader.function, (name,))
    values: dict[str, Any] = {"copy": subfunction or None}
    if subfunction == "RECO":
        values["copy"] = None
        why = f"{CANCELLATION} cannot say that it is for reconciliation only"
        reader.lose(reader.function, "shortened", why)
    if type == STATUS_ADVICE:
        names = {"RELA": "request_reference", "PREV": "instruction_reference"}
        values |= _links(reader, names if function == "CAST" else {"RELA": "instruction_reference"})
        values |= {"function": function, "statuses": later_all(_statuses_in_mt(reader))}
        _drop_unattached_leis(reader)
        return reader.close(Advice, values | reader.group(sese_type(type), Advice, message.root, (), ()))
    values |= _links(reader, {"PREV": "instruction_reference"}) | {"two_legs": "REPO" in reader.by_name}
    return reader.close(Cancellation, values | reader.group(CANCELLATION, Cancellation, message.root, (), ()))


def _links(reader: MtReader, names: dict[str, str]) -> dict[str, Any]:
    """The references that name the instruction and the request, and the direction."""
    values = _direction(reader)
    for link in reader.by_name.get("LINK", ()):
        *numbers, reference = (field for field in link.fields if field.tag[:2] in ("13", "20"))
        name = names.get(reference.qualifier or "")
        linked = numbers[0].value.rpartition("/")[2] if numbers and numbers[0].tag == "13A" else ""
        # In an advice, PREV may also be the sender's own advice before this one.
        is_other = reader.type == STATUS_ADVICE and linked not in ("", *INSTRUCTIONS)
        if not name or name in values or (is_other and reference.qualifier == "PREV"):
            continue
        values[name] = reader.take(reference, (name,), part("reference"))
        if linked in INSTRUCTIONS:
            told = {"movement": KINDS[linked].movement, "payment": KINDS[linked].payment}
            if all(values.setdefault(key, word) == word for key, word in told.items()):
                reader.use(numbers[0], ("movement",))
    reader.receipt = values.get("movement") == "RECE"
    return values


def _direction(reader: MtReader) -> dict[str, Any]:
    if reader.type in INSTRUCTIONS:
        return {"movement": KINDS[reader.type].movement, "payment": KINDS[reader.type].payment}
    names = {"REDE": "movement", "PAYM": "payment"}
    fields = reader.unused.get("SETTRAN", ())
    return {names[qualifier]: field.value[-4:] for field, qualifier in fields if qualifier in names}


def _drop_unattached_leis(reader: MtReader) -> None:
    for block in reader.by_name.get("ADDINFO", ()):
        parties = [field for field in block.fields if field.tag[:2] == "95"]
        for lei in (field for field in parties if field.tag == "95L" and len(parties) > 2):
            reader.lose(lei, "dropped", "its sequence names several parties, so whose it is cannot be told")


def _statuses_in_mt(reader: MtReader) -> Iterator[Later]:
    def coded(field: Field, key: Key) -> dict[str, Any]:
        return {"qualifier": field.qualifier, "code": reader.take(field, (*key, "code"), code_of)}

    def reason(block: Sequence, key: Key) -> Later:
        code, *narratives = block.fields
        values = coded(code, key)
        for field in narratives[:1]:
            values["narrative"] = reader.take(field, (*key, "narrative"), narrative_of)
        return later(StatedReason, values)

    blocks = (block for block in reader.by_name["GENL"][0].sequences if block.name == "STAT")
    for index, block in enumerate(blocks):
        key = ("statuses", index)
        values = coded(next(field for field in block.fields if field.tag == "25D"), key)
        reasons = (reason(each, (*key, "reasons", number)) for number, each in enumerate(block.sequences))
        yield later(StatedStatus, values | {"reasons": later_all(reasons)})


def _from_sese(type: str, body: Element, header: Element | None, ledger: Ledger) -> FollowUp:
    reader = SeseReader(body, ledger)
    values = _named_transaction(reader, "AcctOwnrTxId" if type == CANCELLATION else "TxId/AcctOwnrTxId")
    reader.movement = values.get("movement") or "".join(body.values("TxDtls/SctiesMvmntTp"))
    model: Any = Cancellation if type == CANCELLATION else Advice
    values |= reader.group(type, model, body, ())
    if model is Advice:
        values["function"] = "CAST" if type == ADVICE_ON_REQUEST else "INST"
        values["statuses"] = tuple(_statuses_in_sese(reader, type))
    if not reader.movement and (direction := body.find("TxDtls/SttlmAmt/CdtDbtInd")):
        # The sign of an amount is relative to the direction of the securities.
        reader.used.remove(direction)
        values["amount"] = replace(values["amount"], value=values["amount"].value.copy_abs())
    reader.close()
    values |= _of_header(reader, header) if header else {}
    record: FollowUp = model(**values, omitted=tuple(ledger.losses))
    return record


def _named_transaction(reader: SeseReader, path: str) -> dict[str, Any]:
    """sese.020 and sese.027 also serve for what is no settlement instruction."""
    choice = reader.body.find(path)
    if not choice or not choice.children:
        return {}
    named = choice.children[0]
    if named.name == "SctiesSttlmTxId":
        return {"movement": named.values("SctiesMvmntTp")[0]}
    if named.name == "IntraPosMvmntId":
        what = "a movement within one account, not a settlement instruction"
        raise InvalidMessageError(f"the message cannot be read: {named.path} names {what}", ())
    leaves = {"instruction_reference": ("TxId", "Id"), "movement": ("SctiesMvmntTp",), "payment": ("Pmt",)}
    reader.ledger.read(("two_legs",), named.path, named.line)
    return {"two_legs": named.name == "SctiesFincgTxId"} | {
        name: _text(reader, leaf, (name,))
        for name, steps in leaves.items()
        for leaf in named.children
        if leaf.name in steps
    }


def _text(reader: SeseReader, leaf: Element, key: Key) -> str:
    reader.use(leaf, key)
    return leaf.text


def _issued(reader: SeseReader, code: Element, key: Key) -> IssuedCode:
    word, issuer = (_text(reader, code.find_all(name)[0], key) for name in ("Id", "Issr"))
    return IssuedCode(issuer, word)


def _statuses_in_sese(reader: SeseReader, type: str) -> Iterator[StatedStatus]:
    qualifiers = status_elements(type)
    for index, element in enumerate(child for child in reader.body.children if child.name in qualifiers):
        key, chosen = ("statuses", index), element.children[0]
        if chosen.name == "Prtry":
            code: Any = _issued(reader, chosen.find_all("PrtrySts")[0], (*key, "code"))
            taken, stated = None, chosen.find_all("PrtryRsn")
        else:
            reader.use(chosen, (*key, "code"))
            reader.used.update(chosen.find_all("NoSpcfdRsn"))
            code, taken = status_in_mt(type, f"{element.name}/{chosen.name}")
            stated = chosen.find_all("Rsn") if taken else [chosen]
        stated = [each for each in stated if any(map(each.find, ("Cd", "Rsn", "AddtlRsnInf")))]
        reasons = (_reason(reader, each, taken, (*key, "reasons", n)) for n, each in enumerate(stated))
        yield StatedStatus(qualifiers[element.name], code, tuple(reasons))


def _reason(reader: SeseReader, reason: Element, qualifier: str | None, key: Key) -> StatedReason:
    code: Any = None
    if word := reason.find("Cd/Cd"):
        code = reason_in_mt(qualifier, _text(reader, word, (*key, "code")))
    elif issued := reason.find("Cd/Prtry") or reason.find("Rsn"):
        code = _issued(reader, issued, (*key, "code"))
    narrative = reason.find("AddtlRsnInf")
    return StatedReason(qualifier, code, _text(reader, narrative, (*key, "narrative")) if narrative else None)


def _of_header(reader: SeseReader, header: Element) -> dict[str, Any]:
    values = header_values(header, reader.ledger)
    for name in header.find_all("BizMsgIdr"):
        values["message_id"] = _text(reader, name, ("message_id",))
    # A header of an unknown version was not checked.
    for created in header.find_all("CreDt"):
        if VALUES["date-time"].fits(created.text):
            values["prepared"] = reader.value("moment", Source(reader, created, _MOMENT, ("prepared",)))
    return values
