"""The tables of each route and type as plain text: for the browser to compare, and for the workbook."""

import json
from typing import TypedDict

from mt54x_ref.markets.profile import Profile
from mt54x_ref.markets.rule_sentences import consequence, sentence
from mt54x_ref.site.counterparts import common_place
from mt54x_ref.site.labels import message_title, route_name
from mt54x_ref.site.message_table import MessageTable, Row, label, layouts, message_tables, sequence_of
from mt54x_ref.site.places import Place, rank

FORMAT = 1


class PlainRow(TypedDict):
    order: list[int]
    """Sorts the rows of one syntax as a message has them."""
    key: str
    """Rows with the same key are about the same thing, in either syntax. Several of a table can share one.

    Empty for what an MT says by its type.
    """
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
            "rows": [_plain_row(profile, table, row) for row in table.rows],
        }
        for table in message_tables(profile)
    ]
    whole = {"format": FORMAT, "profile": profile.id, "title": route_name(profile), "tables": tables}
    return json.dumps(whole | {"digest": profile.digest}, separators=(",", ":")) + "\n"


def _plain_row(profile: Profile, table: MessageTable, row: Row) -> PlainRow:
    common = common_place(profile, table.type, row.place)
    return {
        "order": list(rank(row.place, table.type)),
        "key": _key(common, table.type) if common else "",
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
