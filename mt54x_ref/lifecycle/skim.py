"""Takes from a valid MT540-547 only the facts that reconciliation compares.

The model is several times slower to read, and has no place for some of the fields that are compared. Here the
positions of the fields are found once for each structure, and a text that recurs is read once. A test holds
the result to that of the model.
"""

from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from operator import itemgetter
from sys import intern
from typing import Any

from mt54x_ref.fin.addresses import sender_and_receiver
from mt54x_ref.fin.field import to_decimal, typed_parts
from mt54x_ref.lifecycle.addressing import ends_of
from mt54x_ref.lifecycle.details import Detail, compared_among, detail_of
from mt54x_ref.lifecycle.entries import Facts, Who
from mt54x_ref.lifecycle.summary import SECOND_LEG, day_text, in_capitals, second_leg_of, targets_of, who_of
from mt54x_ref.lifecycle.timing import Span, span_of
from mt54x_ref.settlement.model import IssuedCode, Link, Party
from mt54x_ref.settlement.mt_reader import code_of, moment_of
from mt54x_ref.settlement.narrative import join_lines
from mt54x_ref.standard.checker import Checked
from mt54x_ref.standard.kinds import CONFIRMATIONS, RECEIPTS, counterparty_chain, in_role, settled_qualifier
from mt54x_ref.standard.plan import Plan
from mt54x_ref.standard.shapes import Shape

_ABSENT = -1
"""The position of a field that the message lacks. An empty text is put there."""
_VALUE = len(":20C::SEME//")
_remembered = lru_cache(maxsize=16384)


class _Layout:
    """Where the facts stand in every message of one structure, and those that the structure itself tells."""

    def __init__(self, plan: Plan) -> None:
        type, shapes = plan.key[0], plan.key[3:]
        found = _positions(shapes)

        def first(*keys: str) -> int:
            return next((found[key][0] for key in keys if key in found), _ABSENT)

        def codes(key: str) -> list[str]:
            return [shapes[at].code for at in found.get(key, ()) if not shapes[at].has_scheme]

        def quantities(qualifier: str) -> list[int]:
            return sorted(found.get(f"FIAC/36/{qualifier}", ()), key=lambda at: shapes[at].code == "AMOR")

        def balance(qualifier: str) -> int:
            return next((at for at in quantities(qualifier)[:1] if shapes[at].code == self.unit), _ABSENT)

        heading, settled = shapes[first("GENL/23/")], settled_qualifier(type)
        quantity, *beside = quantities(settled)
        amortised = beside[0] if beside and shapes[quantity].code == "FAMT" else _ABSENT
        self.type, self.confirms = in_role(type, "instruction"), type in CONFIRMATIONS
        self.function, self.unit = heading.code, shapes[quantity].code
        self.copy = heading.subfunction.replace("RECO", "") or None
        self.terms = itemgetter(
            *map(
                first, ("GENL/20/SEME", "GENL/98/PREP", "TRADDET/98/TRAD", "TRADDET/98/SETT", "TRADDET/35/")
            ),
            *(first("FIAC/97/SAFE", "FIAC/97/BCAW"), first("PSET/95/PSET"), first(f"AMT/19/{settled}")),
            *(quantity, amortised),
        )
        self.agent, *clients = (
            (first(f"{role}/95/{role}"), first(f"{role}/97/SAFE", f"{role}/97/BCAW"))
            for role in counterparty_chain(type)
        )
        self.clients = [client for client in clients if client[0] != _ABSENT]
        self.details = [(key, itemgetter(*found[key])) for key in compared_among(found, type in RECEIPTS)]
        if self.confirms:
            self.part, self.preconfirmed = (
                "".join(codes(f"GENL/22/{name}")[:1]) for name in ("PARS", "PREC")
            )
            self.progress = itemgetter(
                *map(first, ("LINK/20/RELA", "LINK/20/PREV", "TRADDET/98/ESET", "FIAC/19/PSTT")),
                *map(balance, ("PSTT", "RSTT")),
            )
        else:
            self.whole_only = "NPAR" in codes("SETDET/22/STCO")
            self.second_leg = {key: found[key][0] for key in SECOND_LEG if key in found}
            self.links = [
                (at, kind, _position_of_link(shapes, at))
                for kind in ("PREA", "PREV")
                for at in found.get(f"LINK/20/{kind}", ())
            ]


_layout_of = lru_cache(maxsize=4096)(_Layout)


def _positions(shapes: tuple[Shape, ...]) -> dict[str, list[int]]:
    """By keys such as `TRADDET/98/TRAD`. A party's account is under its party: `DEAG/97/SAFE`."""
    found: dict[str, list[int]] = {}
    opened: list[str] = []
    for at, shape in enumerate(shapes):
        if shape.tag == "16R":
            opened.append(shape.qualifier)
        elif shape.tag == "16S":
            opened.pop()
        else:
            if opened[-1].endswith("PRTY") and shape.qualifier != "ALTE":
                opened[-1] = shape.qualifier
            found.setdefault(intern(f"{opened[-1]}/{shape.tag[:2]}/{shape.qualifier}"), []).append(at)
    return found


def _position_of_link(shapes: tuple[Shape, ...], at: int) -> str | None:
    """Such as `AFTE`. It is the first field of its sequence."""
    while shapes[at - 1].tag != "16R":
        at -= 1
    return shapes[at].code if shapes[at].tag == "22F" and not shapes[at].has_scheme else None


def skim(checked: Checked) -> tuple[str, Facts, bool]:
    """Its reference, its facts, and whether it is marked as a copy."""
    layout, texts = _layout_of(checked.plan), [*checked.texts, ""]
    own, prepared, traded, due, instrument, account, place, cash, quantity, amortised = layout.terms(texts)
    currency, amount = _cash(cash)
    agent, agents_account = layout.agent
    sender, receiver = sender_and_receiver(checked.head) or (None, None)
    isin, description = _instrument(instrument)
    facts = Facts(
        layout.type,
        isin,
        description,
        _account(account),
        _day(traded),
        _day(due),
        _party(texts[agent], texts[agents_account]) if agent != _ABSENT else None,
        tuple([_party(texts[client], texts[its_account]) for client, its_account in layout.clients]),
        _identifier(place) if place else "",
        layout.unit,
        _quantity(quantity) or Decimal(),
        _quantity(amortised),
        currency,
        amount,
        layout.function,
        prepared=_time(prepared) if prepared else None,
        details=tuple([_detail(key, fields(texts)) for key, fields in layout.details]),
        ends=ends_of(sender, receiver, layout.copy, from_owner=not layout.confirms),
        **(_of_confirmation(layout, texts, currency) if layout.confirms else _of_instruction(layout, texts)),
    )
    return own[_VALUE:], facts, bool(layout.copy)


def _of_instruction(layout: _Layout, texts: list[str]) -> dict[str, Any]:
    facts: dict[str, Any] = {"targets": (), "whole_only": layout.whole_only}
    if layout.links:
        links = [
            Link(reference=texts[at][_VALUE:], kind=kind, position=how) for at, kind, how in layout.links
        ]
        facts["targets"] = targets_of(layout.function, links)
    if layout.second_leg:
        facts["second_leg"] = second_leg_of(
            {key: [_parts(texts[at])] for key, at in layout.second_leg.items()}
        )
    return facts


def _of_confirmation(layout: _Layout, texts: list[str], currency: str) -> dict[str, Any]:
    related, previous, effective, earlier_cash, earlier, remaining = layout.progress(texts)
    paid_in, paid = _cash(earlier_cash)
    return {
        "targets": (previous[_VALUE:],) if previous and layout.function != "NEWM" else (),
        "instruction": related[_VALUE:],
        "effective_date": _day(effective),
        "part": layout.part,
        "earlier": _quantity(earlier),
        "remaining": _quantity(remaining),
        "earlier_amount": paid if paid_in == currency else None,
        "preconfirmed": layout.preconfirmed,
    }


def _parts(text: str) -> dict[str, Any]:
    return typed_parts(text[1:4], text[5:]) or {}


def _quantity(text: str) -> Decimal | None:
    return to_decimal(text.rpartition("/")[2]) if text else None


def _cash(text: str) -> tuple[str, Decimal | None]:
    """A currency may start with N too, so only a fourth letter shows the sign."""
    if not text:
        return "", None
    sign = text[_VALUE] if text[_VALUE + 3].isalpha() else ""
    start = _VALUE + len(sign)
    return intern(text[start : start + 3]), to_decimal(text[start + 3 :], sign)


def _time(text: str) -> Span | None:
    if text[3] == "C":  # The usual option, which seldom recurs.
        return span_of(datetime.fromisoformat(f"{text[_VALUE:-6]}T{text[-6:]}"))
    return span_of(moment_of(_parts(text)))


@_remembered
def _day(text: str) -> str:
    parts = _parts(text)
    return day_text(parts.get("date") or code_of(parts))


@_remembered
def _instrument(text: str) -> tuple[str, str]:
    parts = _parts(text)
    return parts.get("isin", ""), in_capitals(join_lines(parts.get("description", ())))


@_remembered
def _account(text: str) -> str:
    return str(_parts(text).get("account", ""))


@_remembered
def _party(text: str, account: str) -> Who:
    return Who(_identifier(text), _account(account))


@_remembered
def _identifier(text: str) -> str:
    parts = _parts(text)
    party = Party(
        bic=parts.get("bic"),
        code=IssuedCode(parts["scheme"], parts["identifier"]) if "scheme" in parts else None,
        name="\n".join(parts.get("lines", ())),
        country=parts.get("country"),
        ledger=parts.get("ledger"),
    )
    return who_of(party).identifier


@_remembered
def _detail(key: str, texts: str | tuple[str, ...]) -> Detail:
    return detail_of(key, [_parts(text) for text in ((texts,) if isinstance(texts, str) else texts)])
