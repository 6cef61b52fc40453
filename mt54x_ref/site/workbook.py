"""All tables as one workbook. Every cell is text, and the same rules give the same bytes."""

import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime

from xlsxwriter import Workbook

from mt54x_ref.markets.profile import Profile
from mt54x_ref.markets.rule_sentences import consequence, in_words, sentence
from mt54x_ref.pack.cases import PACK_VERSION
from mt54x_ref.site.catalog import Catalog, market_of
from mt54x_ref.site.exports import COLUMNS, rule_records
from mt54x_ref.site.guide_pages import pages_cited, pages_in
from mt54x_ref.site.labels import message_title, route_name
from mt54x_ref.site.message_table import message_tables, sequence_of
from mt54x_ref.site.rule_changes import earlier_releases, field_changes, profile_changes, standard_changes
from mt54x_ref.site.table_exports import field_lines, row_name

Cells = Sequence[str]

# Each column with its width in characters.
_ROUTES = {"Sheet": 28, "Profile": 28, "Route": 45, "Market": 16, "Digest": 19, "Source": 70, "Version": 9}
_TABLE = {
    "Message": 22,
    "Sequence": 13,
    "Name": 26,
    "Field": 36,
    "Status": 14,
    "What the route wants": 64,
    "If broken": 14,
    "Basis of rule": 10,
    "Basis of consequence": 13,
    "Guide's words": 36,
    "Section": 18,
    "Page": 12,
    "Rule": 36,
}
_CHANGES = {
    "Since": 8,
    "Profile": 26,
    "Rule": 36,
    "Title": 30,
    "Change": 22,
    "Wanted then": 60,
    "Consequence then": 14,
    "Wanted now": 60,
    "Consequence now": 14,
}
_WIDE = ("when", "allowed_content", "note", "ruling", "unconfirmed", "sentence", "guide")
_LONGEST_NAME = 31
_LONGEST_CELL = 32_767
_CREATED = datetime(2000, 1, 1)


def workbook(catalog: Catalog) -> bytes:
    data = io.BytesIO()
    names = _sheet_names(catalog.profiles)
    with Workbook(data, {"in_memory": True}) as book:
        book.set_properties({"title": f"Rules of mt54x-ref {PACK_VERSION}", "created": _CREATED})
        routes = (
            (names[id], id, route_name(each), market_of(each), each.digest, each.source.cite(), PACK_VERSION)
            for id, each in catalog.profiles.items()
        )
        _add_sheet(book, "Routes", _ROUTES, routes)
        rules = ([_text(record[column]) for column in COLUMNS] for record in rule_records(catalog))
        _add_sheet(book, "All rules", {column: 60 if column in _WIDE else 24 for column in COLUMNS}, rules)
        if not catalog.publisher:
            _add_sheet(book, "Changes", _CHANGES, _changes(catalog))
        for id, profile in catalog.profiles.items():
            _add_sheet(book, names[id], _TABLE, _route_rows(catalog, profile))
    return data.getvalue()


def _sheet_names(ids: Iterable[str]) -> dict[str, str]:
    """A sheet's name has no slash, is short, and differs from every other in more than case."""
    names: dict[str, str] = {}
    for number, id in enumerate(ids, 1):
        name = id.replace("/", " ")
        is_free = len(name) <= _LONGEST_NAME and name not in ("routes", "all rules", "changes", "history")
        names[id] = name if is_free else f"{name[: _LONGEST_NAME - 7]} ({number})"
    return names


def _text(value: str | Sequence[str]) -> str:
    return value if isinstance(value, str) else "\n".join(value)


def _add_sheet(book: Workbook, name: str, columns: Mapping[str, int], rows: Iterable[Cells]) -> None:
    sheet = book.add_worksheet(name)
    # The format "@" keeps a cell text when someone edits it, too.
    plain = {"num_format": "@", "text_wrap": True, "valign": "top"}
    body, head = book.add_format(plain), book.add_format(plain | {"bold": True, "bottom": 1})
    for at, width in enumerate(columns.values()):
        sheet.set_column(at, at, width)
    for line, cells in enumerate((list(columns), *rows)):
        for at, cell in enumerate(cells):
            if cell:
                sheet.write_string(line, at, _storable(cell), body if line else head)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, line, len(columns) - 1)


def _storable(text: str) -> str:
    if len(text) > _LONGEST_CELL - 1:
        return text[: _LONGEST_CELL - 30] + " [cut: too long for a cell]"
    # XlsxWriter takes text between these tags for its own markup, and would not escape it.
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text


def _route_rows(catalog: Catalog, profile: Profile) -> Iterator[Cells]:
    """One line for each rule of each row, so that a filter finds it."""
    for table in message_tables(profile):
        type, title = table.type, message_title(table.type, table.syntax)
        for row in table.rows:
            field = (
                title,
                sequence_of(row.place, type),
                row_name(row.place),
                _text(field_lines(row, type)),
                row.status,
            )
            if not row.rules:
                yield *field, "The standard demands it." if row in table.of_standard else row.reason
            for rule in row.rules:
                yield (
                    *field,
                    *(
                        sentence(rule, type, of_a_row=True),
                        consequence(rule),
                        rule.basis,
                        rule.consequence_basis,
                    ),
                    *(
                        in_words(rule.words, rule),
                        rule.section,
                        pages_cited(rule.section, pages_in(catalog.folder_of(rule.source))),
                    ),
                    rule.id,
                )


def _changes(catalog: Catalog) -> Iterator[Cells]:
    for snapshot in earlier_releases():
        groups = {"standard": standard_changes(snapshot) + field_changes(snapshot)}
        groups |= {profile.id: profile_changes(snapshot, profile) for profile in catalog.built_in}
        for owner, changes in groups.items():
            for each in changes:
                readings = map(_text, (*each.before, *each.after))
                yield snapshot.version, owner, each.id, each.title, each.kind, *readings
