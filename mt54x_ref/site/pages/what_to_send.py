"""The table of one route and message type, as its page shows it."""

from collections.abc import Iterable, Sequence

from markupsafe import Markup

from mt54x_ref.base.english import counted
from mt54x_ref.base.findings import Severity
from mt54x_ref.markets.content_words import in_a_sentence
from mt54x_ref.markets.placeholders import for_type, mirrored
from mt54x_ref.markets.profile import MarketRule, Profile
from mt54x_ref.markets.rule_sentences import consequence, sentence
from mt54x_ref.site import addresses
from mt54x_ref.site.labels import message_title
from mt54x_ref.site.markup import (
    Content,
    badge,
    code,
    folded,
    link,
    muted,
    paragraph,
    stacked,
    table,
    tag,
)
from mt54x_ref.site.message_table import MessageTable, Row, label, layouts, sequence_of
from mt54x_ref.site.page import slug
from mt54x_ref.site.places import HeaderPlace, MtPlace, Place, XmlPlace
from mt54x_ref.standard.kinds import sese_type

_KEY = (
    "Below each sentence are its source, and what happens to a message that breaks it. ",
    tag("em", "Stated"),
    " means that the guide says so, and ",
    tag("em", "inferred"),
    " that it is our reading. An expected field is one whose absence is only a warning. ",
    "Words in italics stand for your own values. A field that no row mentions is allowed.",
)


def what_to_send(profile: Profile, message: MessageTable) -> Content:
    type = message.type
    own = [name.split()[0] for name in profile.covers if name[:1].isdigit() and name.endswith(f" MT{type}")]
    caption = (
        link(addresses.message_table(profile.id, type, message.syntax), message_title(type, message.syntax)),
        muted(f" Section {own[0]} of the guide") if own else None,
    )
    more = f"{counted(len(message.of_standard), 'more field')} that the standard demands"
    avoid = f"{counted(len(message.to_avoid), 'field')} not to send, or to send with care"
    return (
        _table(profile, message, message.to_send, caption)
        or paragraph(caption, ". The guide adds nothing to the standard here."),
        folded(more, _standard_table(message)) if message.of_standard else None,
        folded(avoid, _table(profile, message, message.to_avoid)) if message.to_avoid else None,
        folded("How to read this table", paragraph(_KEY)),
    )


def _table(profile: Profile, message: MessageTable, rows: Sequence[Row], caption: Content = None) -> Markup:
    type = message.type
    if rows is message.to_avoid:
        short = ((_name(row.place, type), _field(row, type), _wants(profile, row, type)) for row in rows)
        return table(("Name", "Field", "What happens"), short, css="to-avoid")
    cells = (
        (
            _name(row.place, type),
            _field(row, type),
            stacked([row.status, muted(row.reason)]),
            _wants(profile, row, type),
        )
        for row in rows
    )
    return table(("Name", "Field", "Status", "What the route wants"), cells, css="to-send", caption=caption)


def _standard_table(message: MessageTable) -> Markup:
    rows = ((_name(row.place, message.type), _field(row, message.type)) for row in message.of_standard)
    whole = message.type if message.syntax == "mt" else sese_type(message.type)
    return table(("Name", "Field"), rows, css="of-standard") + paragraph(
        link(addresses.message_type(whole), "All fields of this message type")
    )


def _name(place: Place, type: str) -> Markup:
    if isinstance(place, HeaderPlace):
        return stacked([place.name])
    if isinstance(place, XmlPlace):
        address = f"{addresses.message_type(sese_type(type))}#{slug(place.path.partition('/')[0])}"
    elif place.number:
        address = addresses.field(place.number, place.qualifiers[0] if len(place.qualifiers) == 1 else "")
    else:
        address = addresses.message_type(type)
    if place.owner:
        owner = "the " * isinstance(place, MtPlace) + in_a_sentence(place.owner.name)
        return tag("div", link(address, place.name), tag("small", f"of {owner}"), css="owned")
    return stacked(
        [link(address, place.name), tag("small", where) if (where := sequence_of(place, type)) else None]
    )


def _field(row: Row, type: str) -> Markup:
    forms = [
        tag("code", (tag("var", text) if named else text for text, named in layout))
        for layout in layouts(row, type)
    ]
    return stacked((muted("or ") if at else None, form) for at, form in enumerate(forms)) or code(
        label(row.place, type)
    )


def _wants(profile: Profile, row: Row, type: str) -> Content:
    """The lesser checks of a field are folded away, so that they do not hide what it should hold."""
    rules = row.telling_rules or row.rules
    lesser = [rule for rule in rules[1:] if _is_lesser(rule)] if row.status else []
    notes = dict.fromkeys(for_type(rule.note, type) for rule in row.rules if rule not in lesser)
    needs_layout = any(not rule.sentence for rule in row.narrower_rules)
    return (
        tag("div", "Write it as", _field(row, type), css="entry") if needs_layout else None,
        _entries(profile, (rule for rule in rules if rule not in lesser), type),
        tag("div", stacked(notes), css="remarks") if any(notes) else None,
        folded(counted(len(lesser), "more check"), _entries(profile, lesser, type)) if lesser else None,
    )


def _is_lesser(rule: MarketRule) -> bool:
    is_mild = rule.severity in (Severity.WARNING, Severity.INFO)
    return is_mild and rule.require is None and (rule.basis == "inferred" or rule.forbid is not None)


def _entries(profile: Profile, rules: Iterable[MarketRule], type: str) -> Content:
    return [
        tag("div", sentence(rule, type, of_a_row=True), _evidence(profile, rule, type), css="entry")
        for rule in rules
    ]


def _evidence(profile: Profile, rule: MarketRule, type: str) -> Markup:
    source = link(addresses.rule(rule.id), f"{rule.basis} rule".strip().capitalize(), title=rule.id)
    quote = f": “{for_type(rule.words, type)}”" if rule.words and not _quotes_other_side(rule, type) else ""
    has_penalty = rule.checkable and rule.severity is not Severity.INFO
    basis = f" ({rule.consequence_basis})" if rule.consequence_basis else ""
    whose = "" if rule.source == profile.source else f" of {rule.source.publisher}"
    return tag(
        "small", source, whose, quote, " · ", "If broken: " * has_penalty, badge(consequence(rule)), basis
    )


def _quotes_other_side(rule: MarketRule, type: str) -> bool:
    """A rule for both directions quotes one of them, which would mislead in the other's table."""
    own = {*mirrored(type).values()}
    others = {word for each in rule.types for word in mirrored(each).values()} - own
    return any(word in rule.words for word in others)
