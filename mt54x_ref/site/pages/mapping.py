"""MT beside ISO 20022: the converter's own mapping, and the guides' examples in both syntaxes."""

from collections.abc import Iterator
from dataclasses import replace

from markupsafe import Markup

from mt54x_ref.pack.examples import Example
from mt54x_ref.sese.schema import body_kind, usual_version
from mt54x_ref.settlement.mapping import GROUPS, Row, follow_up_mapping, mapping
from mt54x_ref.settlement.status_twins import twinned
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog
from mt54x_ref.site.labels import type_heading, type_link
from mt54x_ref.site.listing import explained
from mt54x_ref.site.markup import (
    Content,
    badge,
    bulk,
    code,
    columns,
    joined,
    link,
    muted,
    paragraph,
    stacked,
    table,
    tag,
)
from mt54x_ref.site.page import Block, Heading, Page
from mt54x_ref.site.samples import example_sample, fragment_sample
from mt54x_ref.standard.kinds import FOLLOW_UP_TYPES, TYPES, type_name
from mt54x_ref.standard.statuses import Status, reasons

_GROUP_TITLES = {
    "message": "The message",
    "party": "A party",
    "amount": "An amount",
    "link": "A link",
    "lot": "A lot",
}
_HEADERS = ("What", "MT", "ISO 20022", "Remarks")


def mapping_pages(catalog: Catalog) -> Iterator[Page]:
    yield _mapping(catalog)
    yield _side_by_side(catalog)


def _mapping(catalog: Catalog) -> Page:
    blocks: list[Block] = [
        paragraph(
            "The table that ",
            link("convert/", "the converter"),
            " itself follows, both ways. Of several paths, the ",
            "first that the message has applies. Where a row is marked ",
            badge("inferred"),
            ", the pairing follows from the names and definitions: no published equivalence was seen. ",
            None
            if addresses.SIDE_BY_SIDE in catalog.empty_pages
            else ("See also ", link(addresses.SIDE_BY_SIDE, "whole messages side by side"), "."),
        )
    ]
    for group, rows in mapping().items():
        below = paragraph("The paths start below the element that holds it.") if group in GROUPS else Markup()
        blocks += [
            Heading(_GROUP_TITLES[group], group),
            below,
            table(_HEADERS, map(_row, rows), css="mapping"),
        ]
    for type in FOLLOW_UP_TYPES:
        blocks += _follow_up(type)
    return Page(addresses.MAPPING, "MT to ISO 20022 mapping", blocks, leaf=True)


def _follow_up(type: str) -> Iterator[Block]:
    rows = [row for row in follow_up_mapping(type) if row.paths]
    yield Heading(type_heading(type), type.replace(".", "-"))
    yield paragraph(
        "The pairs for a ",
        type_link(type),
        ", all of them ",
        badge("inferred"),
        ". From a header, an MT gets the time of preparation (CreDt) and the mark of a copy (CpyDplct). ",
        "A reason keeps its code, except that NARR is OTHR, and its narrative is AddtlRsnInf. A code with "
        "a scheme is Prtry. A reason that only MT or only ISO 20022 has is dropped, and never replaced."
        if twinned(type)
        else "Without a header's BizMsgIdr, the MT's own reference is NONREF. Its type of transaction is "
        "TRAD, which is reported as invented.",
    )
    statuses = (_status_row(type, path, status) for path, status in twinned(type).items())
    yield table(_HEADERS, [*statuses, *(_row(replace(row, inferred=False)) for row in rows)], css="mapping")


def _status_row(type: str, path: str, status: Status) -> tuple[Content, ...]:
    slot = body_kind(type, usual_version(type)).at(f"{path}/Rsn/Cd/Cd")
    of_status = [each for each in reasons().values() if each.qualifier == status.reason_qualifier]
    lacking = " ".join(each.code for each in of_status if slot and each.twin not in slot.kind.codes)
    remark = f"These reasons have no twin here: {lacking}." if lacking else ""
    return link(addresses.status(status), "Status"), code(f"STAT/25D::{status.name}"), code(path), remark


def _row(row: Row) -> tuple[Content, ...]:
    codes = joined((code(mt), " is ", code(xml)) for mt, xml in row.codes.items())
    inside = (
        ("See ", tag("a", _GROUP_TITLES[row.shape].lower(), href=f"#{row.shape}"), ".")
        if row.shape in GROUPS
        else None
    )
    return (
        (row.what, (" ", badge("inferred")) if row.inferred else None),
        code(row.mt),
        stacked(code(path) if path else muted("the element itself") for path in row.paths) or muted("none"),
        stacked([row.note, codes, inside]),
    )


def _side_by_side(catalog: Catalog) -> Page:
    blocks: list[Block] = [
        paragraph(
            "The settlements that a guide prints in both syntaxes, corrected. The two differ in their ",
            "references and dates, and as their errata say. ",
            link(addresses.MAPPING, "The mapping"),
            " pairs each field with its element.",
        )
    ]
    for example in catalog.examples.values():
        if example.counterpart and example.type in TYPES:
            other = catalog.examples[example.counterpart]
            blocks += [
                Heading(example.title, searchable=False),
                bulk(columns(*map(_listing, (example, other)), css="pair")),
            ]
    return Page(addresses.SIDE_BY_SIDE, "MT and XML side by side", blocks, hide=("toc", "navigation"))


def _listing(example: Example) -> Markup:
    corrected = next(message for message in example.messages if message.origin == "corrected")
    sample = fragment_sample(example) if example.fragment else example_sample(example, corrected)
    return explained(
        sample, link(addresses.example(example.id), f"{type_name(example.type)}, section {example.section}")
    )
