"""The fields that cause no break, in one form for both syntaxes, so that a difference can be noted.

A field is named as in MT, by sequence, number and qualifier: `TRADDET/90/DEAL`. Inside a party's block, the
party's role takes the place of the sequence. Its value is the set of its words and numbers.
"""

from collections.abc import Iterable, Iterator
from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from mt54x_ref.lifecycle.portion import plain
from mt54x_ref.sese.tree import Element
from mt54x_ref.settlement.losses import Loss
from mt54x_ref.settlement.mapping import GROUPS, Row, mapping, rows_of, values_of
from mt54x_ref.settlement.model import Chain, Confirmation, Instruction, Settlement
from mt54x_ref.settlement.narrative import join_lines
from mt54x_ref.standard.identifiers import full_bic
from mt54x_ref.standard.kinds import RECEIPTS, TYPES, counterparty_chain

Detail = tuple[str, tuple[str, ...]]
Details = tuple[Detail, ...]

# Compared in their own right, or saying something of the message rather than of the trade.
_ELSEWHERE = """
    GENL/20/SEME GENL/23/ GENL/98/PREP GENL/22/PARS GENL/22/PREC GENL/99/SETT GENL/99/TOSE
    LINK/13/LINK LINK/22/LINK LINK/20/RELA LINK/20/PREV LINK/20/PREA
    TRADDET/98/TRAD TRADDET/98/SETT TRADDET/98/ESET TRADDET/35/ TRADDET/25/MTCH TRADDET/25/AFFM
    FIAC/36/SETT FIAC/36/ESTT FIAC/36/PSTT FIAC/36/RSTT FIAC/19/PSTT FIAC/19/RSTT FIAC/97/SAFE FIAC/97/BCAW
    AMT/19/SETT AMT/19/ESTT PSET/95/PSET
"""
_OF_THE_WHOLE = ("AMT/19/", "AMT/98/", "BREAK/", "REPO/19/", "OthrAmts/", "QtyAndAcctDtls/QtyBrkdwn")
"""What differs by nature in a confirmation of a part."""
_TEXTS = ("lines", "description")
_NO_VALUE = frozenset(("qualifier", "time", "utc_offset", "role", "position"))


@cache
def _left_out(receipt: bool) -> frozenset[str]:
    chain = counterparty_chain(next(type for type in TYPES if (type in RECEIPTS) == receipt))
    parties = (f"{role}/{field}" for role in chain for field in (f"95/{role}", "97/SAFE", "97/BCAW"))
    return frozenset((*_ELSEWHERE.split(), *parties))


def details_of(found: dict[str, list[Any]], receipt: bool) -> Details:
    """`found` has the values of each field: its parts from an MT, or what the model holds."""
    return tuple(detail_of(key, found[key]) for key in compared_among(found, receipt))


def compared_among(keys: Iterable[str], receipt: bool) -> list[str]:
    return sorted({*keys} - _left_out(receipt))


def detail_of(key: str, values: list[Any]) -> Detail:
    return key, tuple(sorted({*_words(values)}, key=_as_in_a_field))


def _as_in_a_field(word: str) -> tuple[bool, bool, str]:
    """Codes first, and numbers last."""
    return not word[:1].isalpha(), len(word) != len("CODE"), word


def _words(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield " ".join(value.split())
    elif isinstance(value, list | tuple):
        for each in value:
            yield from _words(each)
    elif isinstance(value, dict):
        for name, part in value.items():
            if part is not None and name not in _NO_VALUE:
                yield from _words(
                    full_bic(part) if name == "bic" else join_lines(part) if name in _TEXTS else part
                )
    elif isinstance(value, bool):
        yield "Y" if value else "N"
    elif isinstance(value, Decimal | int):
        yield plain(Decimal(value))
    elif isinstance(value, date):
        yield value.isoformat()[:10]
    elif is_dataclass(value):
        yield from _words({field.name: getattr(value, field.name) for field in fields(value)})


def fields_of(message: Settlement) -> dict[str, list[Any]]:
    """The model's values, under the names that they have in MT."""
    found: dict[str, list[Any]] = {}
    for row in _rows("message", isinstance(message, Instruction)):
        for _, value in values_of(row, message, ()):
            for key, each in _fields(row, value):
                found.setdefault(key, []).append(each)
    return found


def elements_of(body: Element, omitted: Iterable[Loss]) -> dict[str, list[Any]]:
    """The elements for which the model has no place, under their own paths."""
    dropped = {loss.field for loss in omitted}
    leaves = (
        leaf for each in body.walk() if each.path in dropped for leaf in each.walk() if not leaf.children
    )
    return {leaf.path: [leaf.text, *leaf.attributes.values()] for leaf in leaves}


@cache
def _rows(group: str, instruction: bool = False) -> list[Row]:
    model: Any = GROUPS.get(group) or (Instruction if instruction else Confirmation)
    return [row for row in rows_of(group, model) if not row.in_mt_heading]


def _key(row: Row, sequence: str = "", qualifier: str = "") -> str:
    return f"{row.sequence or sequence}/{row.tag[:2]}/{next(iter(row.qualifiers), qualifier)}"


def _fields(row: Row, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, Chain):
        agent, *beyond = row.qualifiers
        roles = ("PSET", agent, *beyond[len(beyond) - len(value.clients) :])
        for role, party in zip(roles, (value.depository, value.agent, *value.clients), strict=True):
            yield from _group("party", party, role, role) if party else ()
    elif row.shape == "party":
        role = row.qualifiers[0]
        yield from _group("party", value, role if row.role else row.sequence, role)
    elif row.shape == "amount":
        yield from _group("amount", value, row.sequence, row.qualifiers[0])
    elif row.shape == "lot":
        yield from _group("lot", value, row.sequence, "")
    elif row.shape == "link":
        yield f"LINK/20/{value.kind}", value.reference
    elif row.shape == "partial" and value not in ("PART", "NPAR"):
        yield _key(row), ("COEX", value)
    else:
        yield _key(row), value


def _group(group: str, record: Any, sequence: str, qualifier: str) -> Iterator[tuple[str, Any]]:
    for row in _rows(group):
        for _, value in values_of(row, record, ()):
            if row.shape == "exchange":
                value, resulting = value
                yield f"{sequence}/19/RESU", resulting
            yield _key(row, sequence, qualifier), {row.attributes[0]: value}


def differences(one: Details, other: Details, *, of_a_part: bool = False) -> Iterator[tuple[str, str, str]]:
    """Each field in which they contradict each other, with both values. One may say more than the other."""
    if one == other:
        return
    others = dict(other)
    for key, words in one:
        theirs = others.get(key, words)
        if theirs != words and not (of_a_part and key.startswith(_OF_THE_WHOLE)):
            mine, yours = _unspaced(words), _unspaced(theirs)
            if not (mine <= yours or yours <= mine):
                yield key, " ".join(words), " ".join(theirs)


def _unspaced(words: Iterable[str]) -> set[str]:
    """MT breaks a long text into lines, where XML has none."""
    return {word.replace(" ", "") for word in words}


def in_both_syntaxes(details: Details) -> set[str]:
    """The names of its fields that the model has."""
    return {key for key, _ in details} & _names().keys()


def field_name(key: str) -> str:
    """For people.

    >>> field_name("SETDET/22/SETR")
    'type of transaction (22a::SETR)'
    >>> field_name("BENM/97/CASH")
    '97a::CASH in BENM'
    """
    sequence, _, rest = key.partition("/")
    number, _, qualifier = rest.partition("/")
    if not number.isdigit():
        return key
    field = f"{number}a::{qualifier}" if qualifier else f"{number}a"
    what = _names().get(key)
    return f"{what[0].lower()}{what[1:]} ({field})" if what else f"{field} in {sequence}"


@cache
def _names() -> dict[str, str]:
    return {_key(row): row.what for row in mapping()["message"]}
