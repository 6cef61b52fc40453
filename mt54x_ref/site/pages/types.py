"""A page for each message type, with its field tables."""

from collections.abc import Iterator
from itertools import pairwise

from markupsafe import Markup

from mt54x_ref.base.english import either
from mt54x_ref.explaining.meanings import sequence_label
from mt54x_ref.fin.formats import NOTATIONS
from mt54x_ref.sese.schema import BODIES, usual_version
from mt54x_ref.site import addresses
from mt54x_ref.site.catalog import Catalog, grouped
from mt54x_ref.site.field_uses import Use, releases_with, uses
from mt54x_ref.site.labels import rule_link, type_heading, type_link, types_in_short
from mt54x_ref.site.listing import explained
from mt54x_ref.site.markup import (
    Content,
    badge,
    bulk,
    code,
    joined,
    link,
    muted,
    paragraph,
    stacked,
    table,
    tag,
)
from mt54x_ref.site.page import Block, Heading, Page
from mt54x_ref.site.pages.elements import XML_DEPTH, element_tables, version_table
from mt54x_ref.site.samples import template_note, template_sample
from mt54x_ref.standard.kinds import (
    ADVICE_ON_REQUEST,
    AGAINST_PAYMENT,
    CANCELLATION,
    CONFIRMATIONS,
    FOLLOW_UP_TYPES,
    INSTRUCTIONS,
    KINDS,
    SESE_TYPES,
    STATUS_ADVICE,
    TYPES,
    partner_type,
    sese_type,
    type_title,
)
from mt54x_ref.standard.releases import IN_FORCE, NEWEST, OLDEST
from mt54x_ref.standard.tables import Row, SequenceSpec, structure

ALL_TYPES = (*KINDS, *sorted(BODIES))


def type_pages(catalog: Catalog) -> Iterator[Page]:
    yield _index()
    yield from (_mt_page(catalog, type) for type in KINDS)
    yield from (_xml_page(catalog, type) for type in sorted(BODIES))


def _index() -> Page:
    rows = [[type_title(type), type_link(type), type_link(partner_type(type))] for type in INSTRUCTIONS]
    rows.append(["Any of these, in ISO 20022", *map(type_link, SESE_TYPES)])
    blocks = [
        paragraph(
            "An account owner sends an instruction to its custodian, and gets a confirmation once it has ",
            "settled. The type says which way the securities move, and whether cash moves against them.",
        ),
        table(("The account owner wants to", "Instruction", "Confirmation"), rows, css="narrow"),
        paragraph(
            "Until then, the custodian says where the instruction stands in an ",
            type_link(STATUS_ADVICE),
            ", with ",
            link(addresses.STATUSES, "a status and its reasons"),
            ". In ISO 20022 that is a ",
            type_link(sese_type(STATUS_ADVICE)),
            ". A request to cancel is a ",
            type_link(CANCELLATION),
            " there, and the answer to it a ",
            type_link(ADVICE_ON_REQUEST),
            ".",
        ),
        paragraph(
            f"The tables show the {IN_FORCE} standards release, which is in force, and what the next adds. ",
            "They are the validator's own, rebuilt from public evidence: Swift's text was not seen. ",
            "See also ",
            link(addresses.FIELDS, "each field"),
            " and ",
            link(addresses.RULES, "each rule"),
            ".",
        ),
    ]
    return Page(addresses.TYPES, "Message types", blocks)


def _starting_message(catalog: Catalog, type: str, mt_type: str) -> Iterator[Block]:
    profile = catalog.common_profile
    sample = template_sample(profile, mt_type, "mt" if type in KINDS else "sese")
    yield Heading("A short valid message", searchable=False)
    title = type_title(mt_type) if mt_type in KINDS else type_heading(type)
    yield explained(sample, (badge("derived"), f" {title}, with sample values"))
    yield template_note(profile, mt_type, "mt" if type in KINDS else "sese")
    examples = [each for each in catalog.examples.values() if each.type == type and not each.fragment]
    links = (link(addresses.example(each.id), each.id) for each in examples)
    yield bulk(paragraph("Examples: ", joined(links), ".")) if examples else Markup()


def _purpose(type: str) -> Markup:
    if type == STATUS_ADVICE:
        return paragraph(
            "The custodian tells its client where an instruction, or a request to cancel one, stands. ",
            "See ",
            link(addresses.STATUSES, "what each status and reason means"),
            ". It also advises penalties for late settlement. It never says that a trade has settled: ",
            f"{types_in_short(CONFIRMATIONS)} do. No profile covers it, so the standard alone applies. ",
            "In ISO 20022 it is a ",
            type_link(sese_type(type)),
            ", or with function CAST a ",
            type_link(ADVICE_ON_REQUEST),
            ".",
        )
    return paragraph(
        "It confirms an " if type in CONFIRMATIONS else "It is confirmed by an ",
        type_link(partner_type(type)),
        ". In ISO 20022 it is a ",
        type_link(sese_type(type)),
        ". A custodian wants more than the standard does: see ",
        link(addresses.ROUTES, "your route"),
        ".",
    )


def _mt_page(catalog: Catalog, type: str) -> Page:
    blocks: list[Block] = [
        _purpose(type),
        *_starting_message(catalog, type, type),
        paragraph(
            "Below, M is mandatory within its sequence, and O optional. “One of” marks the qualifiers ",
            "that a mandatory field chooses from. A format follows its option letter, in ",
            link(f"{addresses.FIELDS}#notation", "Swift's notation"),
            ".",
        ),
    ]
    by_sequence = grouped(uses((type,)), lambda use: use.sequence)
    for spec in list(structure(type).walk())[1:]:
        fields = map(_field_row, by_sequence.get(spec.id, ()))
        blocks += [
            Heading(sequence_label(spec), spec.id, searchable=False),
            paragraph(_sequence_words(spec), _release_words(releases_with(type, spec.id)), _doubt(spec)),
            bulk(table(("Status", "Field", "Name", "Format", "Repeats"), fields, css="fields")),
        ]
    rules = [rule for rule in catalog.standard_rules.values() if rule.id.startswith("network.")]
    rows = [(rule_link(rule.id), rule.wants) for rule in rules if type in rule.types]
    blocks += [Heading("Network rules", searchable=False), bulk(table(("Rule", "What must hold"), rows))]
    return Page(addresses.message_type(type), type_heading(type), blocks, boost=3, keyword=type, hide=())


def _sequence_words(spec: SequenceSpec) -> Content:
    status = ("Mandatory" if spec.mandatory else "Optional") + (", and may repeat" if spec.repeatable else "")
    inner = [
        f" {member.name} comes after field {before.tag()}."
        for before, member in pairwise(spec.members)
        if isinstance(before, Row) and isinstance(member, SequenceSpec)
    ]
    return code(f":16R:{spec.name}"), " to ", code(f":16S:{spec.name}"), f". {status}.", inner


def _doubt(spec: SequenceSpec) -> Content:
    fields = [row.tag() for row in spec.rows.values() if row.open]
    if not fields:
        return None
    which = "its fields" if len(fields) == len(spec.rows) else f"field {either(fields, 'and')}"
    rule = rule_link("structure.qualifier-unlisted")
    return " ", badge("unconfirmed"), f" The qualifiers of {which} were not all seen (", rule, ")."


def _release_words(years: list[int]) -> str:
    if years[-1] < NEWEST:
        return f" It ends with the {years[-1]} release."
    if years[0] > IN_FORCE:
        return f" It comes with the {years[0]} release, which is not yet in force."
    return f" It came with the {years[0]} release." if years[0] > OLDEST else ""


def _field_row(use: Use) -> tuple[Content, ...]:
    formats = stacked(
        (muted(f"{letter} "), code(NOTATIONS[use.number + letter][0].replace("\n", " ")))
        for letter in use.options
    )
    status = tag("strong", "M") if use.status == "M" else use.status
    name = link(addresses.field(use.number, use.qualifier), code(use.label))
    return status, name, use.name, formats, "yes" if use.repeatable else ""


def _xml_purpose(type: str) -> Content:
    if type not in FOLLOW_UP_TYPES:
        return f"The ISO 20022 form of {types_in_short(each for each in TYPES if sese_type(each) == type)}. "
    uncovered = "No profile covers it, so the standard alone applies. "
    if type == CANCELLATION:
        return (
            "The account owner asks to cancel an instruction, as with function CANC in ",
            f"{types_in_short(INSTRUCTIONS)}. Its own reference is in the header, and the answer is a ",
            type_link(ADVICE_ON_REQUEST),
            f". {uncovered}",
        )
    subject, function = (
        ("a request to cancel", "CAST") if type == ADVICE_ON_REQUEST else ("an instruction", "INST")
    )
    return (
        f"The custodian says where {subject} stands, as with function {function} in ",
        type_link(STATUS_ADVICE),
        ". See ",
        link(addresses.STATUSES, "what each status and reason means"),
        f". {uncovered}",
    )


def _xml_page(catalog: Catalog, type: str) -> Page:
    sample_type = next((each for each in AGAINST_PAYMENT if sese_type(each) == type), type)
    version = usual_version(type)
    blocks: list[Block] = [
        paragraph(
            _xml_purpose(type),
            "Paths start below ",
            code(BODIES[type]),
            f". The tables show version {version:02}, to a depth of ",
            f"{XML_DEPTH} elements; all below that is checked too. See also the ",
            link(addresses.MAPPING, "mapping to MT"),
            ".",
        ),
        *_starting_message(catalog, type, sample_type),
        *element_tables(type, version),
        *version_table(type),
    ]
    return Page(addresses.message_type(type), type_heading(type), blocks, boost=3, hide=())
