"""What to send on one route in one message type: the rules, merged into one row for each field."""

from dataclasses import dataclass
from functools import lru_cache

from mt54x_ref.base.english import either
from mt54x_ref.base.findings import Severity
from mt54x_ref.markets.content_words import in_a_sentence, layout, selector_of
from mt54x_ref.markets.placeholders import for_type
from mt54x_ref.markets.profile import MarketRule, Profile
from mt54x_ref.markets.rule_sentences import consequence
from mt54x_ref.site.catalog import grouped
from mt54x_ref.site.places import (
    HeaderPlace,
    MtPlace,
    Place,
    XmlPlace,
    demanded,
    includes_demanded,
    needed_with,
    place_of,
    rank,
)
from mt54x_ref.standard.kinds import Syntax
from mt54x_ref.standard.tables import structure

MANDATORY, CONDITIONAL, EXPECTED, OPTIONAL = "Mandatory", "Conditional", "Expected", "Optional"
_STRONGEST_FIRST = (MANDATORY, EXPECTED, CONDITIONAL, OPTIONAL)
_SEVERITIES = (Severity.ERROR, Severity.REPAIR, Severity.WARNING, Severity.INFO)

Layout = tuple[tuple[str, bool], ...]


@dataclass(frozen=True, slots=True)
class Row:
    place: Place
    rules: tuple[MarketRule, ...]
    """The gravest first."""
    status: str = ""
    """Empty for a field that is not to be sent."""
    reason: str = ""
    """Why it has that status, where its rules do not say."""

    @property
    def telling_rules(self) -> list[MarketRule]:
        """Without the guide's rows that only repeat the status. What to send comes before what passes."""
        telling = (rule for rule in self.rules if consequence(rule) != "accepted")
        return sorted(telling, key=lambda rule: rule not in self.narrower_rules)

    @property
    def narrower_rules(self) -> list[MarketRule]:
        """Those that fix a part of an MT field which the gravest rule leaves open."""
        if not isinstance(self.place, MtPlace) or not self.rules:
            return []
        gravest, *others = self.rules
        return [rule for rule in others if _narrows(rule, gravest)]


@dataclass(frozen=True, slots=True)
class MessageTable:
    type: str
    syntax: Syntax
    to_send: tuple[Row, ...]
    of_standard: tuple[Row, ...]
    """What the standard demands and the route says nothing more about."""
    to_avoid: tuple[Row, ...]
    """Fields whose rules only name what is refused, repaired or ignored."""

    @property
    def rows(self) -> list[Row]:
        return sorted(
            (*self.to_send, *self.of_standard, *self.to_avoid), key=lambda row: rank(row.place, self.type)
        )


def message_tables(profile: Profile) -> list[MessageTable]:
    return [message_table(profile, type, syntax) for syntax in profile.syntaxes for type in profile.types]


@lru_cache(maxsize=1024)
def message_table(profile: Profile, type: str, syntax: Syntax) -> MessageTable:
    rules = (rule for rule in profile.rules if rule.syntax == syntax and type in rule.types)
    live = (rule for rule in rules if not (rule.obsolete or rule.not_checkable))
    by_place = grouped(live, lambda rule: place_of(for_type(rule.field, type), type, syntax))
    rules_at = {
        place: tuple(sorted(group, key=lambda rule: (not rule.checkable, _SEVERITIES.index(rule.severity))))
        for place, group in by_place.items()
        if place
    }
    wanted = [place for place, group in rules_at.items() if any(map(_asks_for_something, group))]
    wanted += [place.owner for place in wanted if place.owner]
    statuses = _statuses({place: rules_at.get(place, ()) for place in wanted}, type, syntax)
    standard = demanded(type, syntax)
    statuses |= {place: (MANDATORY, "") for place in standard if place in rules_at and place not in statuses}

    def rows(places: list[Place]) -> tuple[Row, ...]:
        in_order = sorted(places, key=lambda place: rank(place, type))
        return tuple(Row(each, rules_at.get(each, ()), *statuses.get(each, ())) for each in in_order)

    return MessageTable(
        type,
        syntax,
        to_send=rows(list(statuses)),
        of_standard=tuple(Row(place, (), MANDATORY) for place in standard if place not in statuses),
        to_avoid=rows([place for place in rules_at if place not in statuses]),
    )


def status_in(profile: Profile, rule: MarketRule, type: str) -> str:
    """The status of the rule's field in one type."""
    place = place_of(for_type(rule.field, type), type, rule.syntax)
    message = message_table(profile, type, rule.syntax)
    found = (row.status for row in (*message.to_send, *message.of_standard) if row.place == place)
    return next(found, CONDITIONAL if place and includes_demanded(place, type) else OPTIONAL)


def _asks_for_something(rule: MarketRule) -> bool:
    if not rule.checkable:
        return consequence(rule) == "accepted"
    return rule.require is not None or bool(rule.allow or rule.twins) or rule.has_limit


def _statuses(
    rules_at: dict[Place, tuple[MarketRule, ...]], type: str, syntax: Syntax
) -> dict[Place, tuple[str, str]]:
    """Each with its reason. It adds the parties that the standard wants beside those of the route."""
    found = {
        place: (min(map(_status, rules), key=_STRONGEST_FIRST.index, default=OPTIONAL), "")
        for place, rules in rules_at.items()
    }
    for place, (status, _) in found.items():
        in_any_mt = syntax == "mt" and isinstance(place, HeaderPlace)
        if status != MANDATORY and (in_any_mt or place in demanded(type, syntax)):
            found[place] = MANDATORY, "by the standard"
        elif status != MANDATORY and includes_demanded(place, type):
            found[place] = CONDITIONAL, "the standard demands some of these"
    _close_gaps(found, type, syntax)
    for place, (status, _) in found.items():
        if place.owner and status == MANDATORY and found[place.owner][0] != MANDATORY:
            found[place] = CONDITIONAL, f"if there is a {in_a_sentence(place.owner.name)}"
    return found


def _close_gaps(found: dict[Place, tuple[str, str]], type: str, syntax: Syntax) -> None:
    """In MT a party needs the one after it, and in ISO 20022 the one before it."""
    for start in sorted(found, key=lambda place: rank(place, type), reverse=syntax != "mt"):
        place = start
        while needed := needed_with(place):
            if found[place][0] == MANDATORY:
                status, reason = MANDATORY, "by the standard, to close the chain"
            else:
                status, reason = CONDITIONAL, f"by the standard, if there is a {in_a_sentence(place.name)}"
            now = found.get(needed, (OPTIONAL, ""))[0]
            if _STRONGEST_FIRST.index(status) < _STRONGEST_FIRST.index(now):
                found[needed] = status, reason
            elif (now, status) == (EXPECTED, CONDITIONAL):
                found[needed] = EXPECTED, f"and mandatory {reason}"
            place = needed


def _status(rule: MarketRule) -> str:
    if rule.require is None or rule.stated_status in ("M", "C"):
        return {"M": MANDATORY, "C": CONDITIONAL}.get(rule.stated_status, OPTIONAL)
    if _is_about_content_alone(rule):
        return OPTIONAL
    if rule.when:
        return CONDITIONAL
    return MANDATORY if rule.severity in (Severity.ERROR, Severity.REPAIR) else EXPECTED


def _is_about_content_alone(rule: MarketRule) -> bool:
    """`[Pty2]/Id/AnyBIC` wants a BIC of a party that is there, and not the party."""
    return rule.syntax != "mt" and "]/Id" in rule.field


def label(place: Place, type: str) -> str:
    """`95a::REAG`, or an element's path."""
    if isinstance(place, XmlPlace):
        return place.path
    if not place.number:
        return place.sequence
    row = structure(type).by_id[place.sequence].rows[place.number]
    tag = row.tag(place.qualifiers[0] if len(place.qualifiers) == 1 else None)
    return f"{tag}::{', '.join(place.qualifiers)}" if place.qualifiers else tag


def layouts(row: Row, type: str) -> list[Layout]:
    """The ways to write an MT field, as a guide prints them. Empty if the route does not say."""
    if not isinstance(row.place, MtPlace) or len(row.place.qualifiers) > 1:
        return []
    rules = [
        rule for rule in row.rules if (rule.allow or rule.require) and rule.severity is not Severity.INFO
    ]
    rules = [rule for rule in rules if not rule.when] or [rule for rule in rules if not rule.only][:1]
    offers = [_layouts_by_tag(rule, type) for rule in sorted(rules, key=lambda rule: bool(rule.only))]
    refused = {
        selector.number + selector.option
        for rule in row.rules
        if rule.forbid == () and not rule.when and (selector := selector_of(for_type(rule.field, type)))
    }
    if not offers or "" in offers[0]:
        return []
    # Where several rules lay out one option, the one that fixes most of it says what meets them all.
    return [
        form
        for tag in offers[0]
        if tag not in refused
        for form in min((offer[tag] for offer in offers if tag in offer), key=_names_in)
    ]


def _layouts_by_tag(rule: MarketRule, type: str) -> dict[str, list[Layout]]:
    forms = dict.fromkeys(layout(for_type(each, type)) for each in rule.allow or rule.require or ())
    return grouped(forms, lambda form: form[0][0][1:4] if form else "")


def _narrows(rule: MarketRule, other: MarketRule) -> bool:
    if rule.when or other.when or rule.severity is Severity.INFO:
        return False
    own, wide = (_layouts_by_tag(each, each.types[0]) for each in (rule, other))
    return any(tag and _names_in(own[tag]) < _names_in(wide[tag]) for tag in own.keys() & wide.keys())


def _names_in(forms: list[Layout]) -> int:
    return max(sum(named for _, named in form) for form in forms)


def sequence_of(place: Place, type: str) -> str:
    """`E1 SETPRTY`. An element's path says where it is."""
    if isinstance(place, XmlPlace):
        return ""
    owners = f" of {either(place.holders)}" if place.holders else ""
    return f"{structure(type).by_id[place.sequence].letter} {place.sequence}{owners}"
