"""The tables of each route and type as plain text: for the browser to compare, and for the workbook."""

import json
from functools import cache
from typing import TypedDict

from mt54x_ref.explaining.meanings import CHAINS
from mt54x_ref.markets.profile import Profile
from mt54x_ref.markets.rule_sentences import consequence, sentence
from mt54x_ref.settlement.mapping import mapping
from mt54x_ref.site.labels import message_title, route_name
from mt54x_ref.site.message_table import MessageTable, Row, label, layouts, message_tables, sequence_of
from mt54x_ref.site.places import HeaderPlace, MtPlace, Place, place_of, rank
from mt54x_ref.standard.kinds import DELIVERING_CHAIN, RECEIVING_CHAIN

FORMAT = 1
_AGENTS = dict(zip(CHAINS, (DELIVERING_CHAIN[0], RECEIVING_CHAIN[0]), strict=True))
_AFTER_ALL = 999


class PlainRow(TypedDict):
    order: list[int]
    """Rows of one message type with the same order and key are about the same thing, in either syntax."""
    key: str
    """Several elements can share the key of one MT field."""
    place: str
    """The field or element in the table's own syntax. No two rows of a table share it."""
    name: str
    field: list[str]
    status: str
    wants: list[tuple[str, str]]
    """Each sentence, with the consequence of breaking it."""


def row_name(place: Place) -> str:
    return f"{place.owner.name}: {place.name}" if place.owner else place.name


def field_lines(row: Row, type: str) -> list[str]:
    forms = ("".join(f"<{text}>" if named else text for text, named in form) for form in layouts(row, type))
    return list(forms) or [label(row.place, type)]


def tables_json(profile: Profile) -> str:
    tables = [
        {
            "type": table.type,
            "syntax": table.syntax,
            "title": message_title(table.type, table.syntax),
            "rows": [_plain_row(table, row) for row in table.rows],
        }
        for table in message_tables(profile)
    ]
    whole = {"format": FORMAT, "profile": profile.id, "title": route_name(profile), "tables": tables}
    return json.dumps(whole | {"digest": profile.digest}, separators=(",", ":")) + "\n"


def _plain_row(table: MessageTable, row: Row) -> PlainRow:
    twin, order = _in_mt(row.place, table.type)
    return {
        "order": list(order),
        "key": _key(twin, table.type),
        "place": _key(row.place, table.type),
        "name": row_name(row.place),
        "field": field_lines(row, table.type),
        "status": row.status,
        "wants": [
            (sentence(rule, table.type, of_a_row=True), consequence(rule)) for rule in row.telling_rules
        ],
    }


def _key(place: Place, type: str) -> str:
    return f"{sequence_of(place, type)} {label(place, type)}".strip()


@cache
def _in_mt(place: Place, type: str) -> tuple[Place, tuple[int, ...]]:
    """The MT field that says the same, if there is one for certain, and where it sorts in an MT."""
    if isinstance(place, MtPlace | HeaderPlace):
        return place, rank(place, type)
    chain, member, rest = (*place.path.split("/"), "", "")[:3]
    if chain in CHAINS and member:
        party = "PSET" if member == "Dpstry" else _AGENTS[chain]
        twin = MtPlace("SETPRTY", "97", ("SAFE",), (party,)) if rest else MtPlace("SETPRTY", "95", (party,))
        if member in ("Dpstry", "Pty1") and rest in ("", "SfkpgAcct"):
            return twin, rank(twin, type)
        # Which MT party a later one is depends on how many there are.
        return place, (*rank(twin, type)[:-2], _AFTER_ALL, *rank(place, type))
    fields = (row.mt for row in mapping()["message"] if place.path in row.paths)
    found = next(filter(None, (place_of(field, type, "mt") for field in fields)), None)
    if isinstance(found, MtPlace) and found.number != "23":
        return found, rank(found, type)
    return place, (_AFTER_ALL, *rank(place, type))
