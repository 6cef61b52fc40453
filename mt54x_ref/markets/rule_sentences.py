"""A market rule in plain words, for `mt54x explain` and the site. All of it is plain text."""

import re
from functools import cache, lru_cache

from mt54x_ref.base.english import either
from mt54x_ref.base.findings import Severity
from mt54x_ref.fin.selector import Selector
from mt54x_ref.markets.comparisons import RELATIONS
from mt54x_ref.markets.content_words import content_words, in_a_sentence, selector_of
from mt54x_ref.markets.patterns import Pattern
from mt54x_ref.markets.placeholders import for_reader, for_type, for_types
from mt54x_ref.markets.profile import Condition, MarketRule, Patterns
from mt54x_ref.markets.targets import HEADER_FIELDS
from mt54x_ref.standard.glossary import field_name, qualifier_name
from mt54x_ref.standard.kinds import TYPES
from mt54x_ref.standard.tables import structure

_CONSEQUENCES = {
    Severity.ERROR: "rejected",
    Severity.REPAIR: "repair (no STP)",
    Severity.WARNING: "warning",
    Severity.INFO: "note",
}
_BASES = {"stated": "stated by the guide", "inferred": "inferred by us"}
_FATES = {
    "rejected": "is not allowed",
    "repair (no STP)": "leads to repair by hand",
    "warning": "should not be used",
    "note": "gets a note",
    "ignored": "is ignored",
}
_NEEDS = {Severity.ERROR: "is required", Severity.REPAIR: "is required"}
_STATUSES = {"M": "is mandatory", "C": "is conditional", "O": "is accepted"}
_MOST_NAMED = 2
_SINGLE_FIELDS = {("GENL", "23"), ("TRADDET", "35")}
_NUMBERS = {"19": "amount", "36": "quantity", "90": "price", "92": "rate"}


@lru_cache(maxsize=16_384)
def sentence(rule: MarketRule, type: str, *, of_a_row: bool = False) -> str:
    """What the rule wants of one message type.

    `of_a_row` is for a reader who has the field's name and status in sight, and leaves out what they say.
    """
    if rule.not_checkable or rule.obsolete:
        return for_type(rule.not_checkable or rule.obsolete, type)
    field = for_type(rule.field, type)
    text = _sentences(_clauses(rule, type, "" if of_a_row and rule.syntax == "mt" else subject_of(field)))
    return text.replace(field.partition("/")[0] + "/", "") if of_a_row and rule.syntax != "mt" else text


def _clauses(rule: MarketRule, type: str, name: str) -> list[str]:
    """`name` is empty where the reader knows which field is meant."""
    limits = _limits(rule, type)
    if not rule.checkable:
        fate = _FATES.get(consequence(rule)) or _STATUSES[rule.status]
        return [f"{name or _pronoun(rule, type)} {fate} {limits}".rstrip()]
    clauses = _content_clauses(rule, type, "" if rule.require is not None else name)
    if rule.require is not None and (name or limits or not clauses or rule.severity not in _NEEDS):
        need = f"{name or _pronoun(rule, type)} {_NEEDS.get(rule.severity, 'is expected')}"
        if not rule.only:
            return [f"{need} {limits}".rstrip(), *clauses]
        clauses.insert(0, need)
    if len(clauses) == 1 and not re.search(" if | unless |, or ", clauses[0]):
        return [f"{clauses[0]} {limits}".rstrip()]
    clauses = clauses or [f"{name or 'it'} may have any content"]
    return [*clauses, f"this applies {limits}" if limits else ""]


def _pronoun(rule: MarketRule, type: str) -> str:
    """A row is about a field in all its options, so a rule about one of them has to say which."""
    selector = selector_of(for_type(rule.field, type))
    return f"option {selector.option}" if selector and _is_one_option_of_several(selector) else "it"


@cache
def _is_one_option_of_several(selector: Selector) -> bool:
    specs = (structure(type).by_id.get(selector.sequence) for type in TYPES)
    rows = [spec.rows[selector.number] for spec in specs if spec and selector.number in spec.rows]
    wanted = selector.qualifiers
    slots = (
        (each, slot) for row in rows for each, slot in row.slot_of.items() if not wanted or each in wanted
    )
    return selector.option != "a" and any(len(slot.options[each]) > 1 for each, slot in slots)


def sentences(rule: MarketRule) -> dict[str, list[str]]:
    """Each different sentence of the rule, with the types that it is for."""
    found: dict[str, list[str]] = {}
    for type in rule.types:
        found.setdefault(sentence(rule, type), []).append(type)
    return found


@lru_cache(maxsize=4_096)
def subject_of(field: str) -> str:
    """A field of one message type, as a sentence names it.

    >>> subject_of("SETPRTY[BUYR]/97a::SAFE")
    'the safekeeping account (SAFE) of the buyer'
    """
    if field in HEADER_FIELDS:
        return f"the header's {field.partition('/')[2]}"
    selector = selector_of(field)
    if not selector:
        paths = re.sub(r"[\[\]]", "", field).split("|")
        return (
            either(path for path in paths if not path.startswith(tuple(f"{each}/" for each in paths)))
            or "this"
        )
    sequence, number, qualifiers = selector.sequence, selector.number, selector.qualifiers
    names = [in_a_sentence(qualifier_name(number, each, sequence)) for each in qualifiers]
    if not number:
        name = f"the sequence {sequence}"
    elif (sequence, number) in _SINGLE_FIELDS:
        name = f"the {in_a_sentence(field_name(number))} ({number}{selector.option})"
    elif qualifiers and all(names) and len(names) <= _MOST_NAMED:
        name = either(map(_qualifier_words, names, qualifiers))
    else:
        what = either(qualifiers) if qualifiers else in_a_sentence(field_name(number))
        name = f"field {number}{selector.option} ({what}) of {sequence}"
    if name.startswith("the ") and _is_one_option_of_several(selector):
        name += f" in option {selector.option}"
    owners = [qualifier_name("95", each) for each in selector.holding]
    if len(owners) == 1 and owners[0]:
        return f"{name} of the {in_a_sentence(owners[0])}"
    return f"{name} of {either(selector.holding)}" if owners else name


def _qualifier_words(name: str, qualifier: str) -> str:
    # Some names are no nouns, and cannot follow "the" by themselves.
    is_noun = not re.search(
        r"\b(is|has|how|who|when|whether|more|eligible|opens|another|wanted)\b|[^su]s$", name
    )
    return f"the {name} ({qualifier})" if is_noun else f"the field {qualifier} ({name})"


def _sentences(clauses: list[str]) -> str:
    return " ".join(f"{clause[:1].upper()}{clause[1:]}." for clause in clauses if clause)


@lru_cache(maxsize=16_384)
def _words(field: str, patterns: Patterns, type: str, name: str = "") -> str:
    return content_words(for_type(field, type), [for_type(each, type) for each in patterns], name)


def _content_clauses(rule: MarketRule, type: str, name: str) -> list[str]:
    selector, clauses = selector_of(for_type(rule.field, type)), []
    subject, fate = name or _pronoun(rule, type), _FATES[consequence(rule)]
    if rule.require and rule.require != rule.allow:
        clauses.append(_words(rule.field, rule.require, type, "it"))
    if rule.allow and (words := _words(rule.field, rule.allow, type)):
        if rule.severity is Severity.INFO:
            clauses.append(f"{subject} {fate} unless {words}")
        else:
            clauses.append(_words(rule.field, rule.allow, type, name))
    if rule.forbid is not None:
        words = _words(rule.field, rule.forbid, type) if rule.forbid else ""
        clauses.append(f"{subject} {fate} if {words}" if words else f"{subject} {fate}")
    if rule.has_limit:
        number = f"the {_NUMBERS.get(selector.number, 'number')}" if selector else ""
        clauses.append(f"{name or number or 'it'} is {_range(rule)}")
    for key, other in rule.twins:
        clauses.append(f"{name or 'it'} {RELATIONS[key].states} {subject_of(for_type(other, type))}")
    return list(filter(None, clauses))


def _range(rule: MarketRule) -> str:
    limits = {"at least": rule.at_least, "at most": rule.at_most}
    return " and ".join(f"{words} {limit:,f}" for words, limit in limits.items() if limit is not None)


def _limits(rule: MarketRule, type: str) -> str:
    """When the rule applies, such as `if A and B, unless C`."""
    own = [_words(rule.field, rule.only, type, "it")] if rule.only else []
    scopes = re.findall(r"^[^|]*?\[(\w+)\]", for_type(rule.field, type)) if rule.syntax != "mt" else []
    held = [*own, *(f"there is a {scope}" for scope in scopes if rule.require is not None)]
    held += [_condition(each, type) for each in rule.when if not (each.negated and each.patterns)]
    excepted = [_condition(each, type) for each in rule.when if each.negated and each.patterns]
    pieces = (
        "if " + ", and if ".join(filter(None, held)) if any(held) else "",
        "unless " + ", or ".join(excepted) if excepted else "",
    )
    return ", ".join(filter(None, pieces))


def _condition(condition: Condition, type: str) -> str:
    """Without the negation of a condition on content."""
    subject = subject_of(for_type(condition.field, type))
    if condition.patterns:
        return _words(condition.field, condition.patterns, type, subject) or f"{subject} is present"
    return f"{subject} is {'absent' if condition.negated else 'present'}"


def field_names(rule: MarketRule) -> list[str]:
    """The rule's field, once for each way that its types spell it."""
    return for_types(rule.field, rule.types) if rule.field else []


def in_words(text: str, rule: MarketRule) -> str:
    """A title or note, with `DEAG/REAG` in place of `{agent}`."""
    return for_reader(text, rule.types)


def pattern_words(patterns: Patterns, rule: MarketRule) -> list[str]:
    return [Pattern(text).words for pattern in patterns for text in for_types(pattern, rule.types)]


def allowed_content(rule: MarketRule) -> list[tuple[str, list[str]]]:
    """What the rule wants, as clauses: some words, and the field texts that they introduce."""
    clauses = []
    if rule.only:
        clauses.append(("Where it is", pattern_words(rule.only, rule)))
    if rule.require:
        clauses.append(("Must include", pattern_words(rule.require, rule)))
    if rule.allow:
        words = "One of" if len(rule.allow) > 1 else "Must be"
        if rule.severity is Severity.INFO:
            words = "Processed only if it is" if rule.ignored else "Noted unless it is"
        clauses.append((words, pattern_words(rule.allow, rule)))
    if rule.forbid is not None:
        lead = ("Not" if rule.forbid else "Not present") if rule.severity is not Severity.INFO else None
        clauses.append(
            (lead or ("Noted if" if rule.forbid else "Noted if present"), pattern_words(rule.forbid, rule))
        )
    if rule.has_limit:
        clauses.append((_range(rule).capitalize(), []))
    for key, other in rule.twins:
        words = re.sub("^(?:is|has) ", "", RELATIONS[key].states)
        clauses.append((words.capitalize(), for_types(other, rule.types)))
    if rule.require == () and not clauses:
        clauses.append(("Present, with any content", []))
    return clauses


def conditions(rule: MarketRule) -> list[str]:
    """When the rule applies. All must hold."""
    sentences = []
    for condition in rule.when:
        if condition.patterns:
            has_tag = rule.syntax == "mt" and condition.field not in HEADER_FIELDS
            subject = "" if has_tag else either(for_types(condition.field, rule.types)) + " "
            verb = ("there is no", "there is") if has_tag else ("is not", "is")
            sentences.append(
                f"{subject}{verb[not condition.negated]} {either(pattern_words(condition.patterns, rule))}"
            )
        else:
            state = "absent" if condition.negated else "present"
            sentences.append(f"{either(for_types(condition.field, rule.types))} is {state}")
    return sentences


def consequence(rule: MarketRule) -> str:
    """What happens to a message that breaks the rule."""
    if rule.obsolete or rule.not_checkable:
        return "obsolete" if rule.obsolete else "not checkable"
    if not rule.checkable and rule.severity is Severity.ERROR:
        return "accepted"
    return "ignored" if rule.ignored else _CONSEQUENCES[rule.severity]


def basis(rule: MarketRule) -> str:
    """Which of the rule and its consequence the guide states, and in which words. Empty if not recorded."""
    parts = (("rule", rule.basis), ("consequence", rule.consequence_basis))
    sentences = [f"The {part} is {_BASES[how]}." for part, how in parts if how]
    return " ".join([*sentences, f'The guide says "{rule.words}".'] if rule.words else sentences)
