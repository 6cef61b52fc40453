"""A market rule in plain words, for `mt54x explain` and the site. All of it is plain text."""

import re
from functools import lru_cache

from mt54x_ref.base.english import either
from mt54x_ref.base.findings import Severity
from mt54x_ref.markets.comparisons import RELATIONS
from mt54x_ref.markets.content_words import content_words, selector_of
from mt54x_ref.markets.field_words import in_any_option, is_one_option_of_several, subject_of
from mt54x_ref.markets.patterns import Pattern
from mt54x_ref.markets.placeholders import for_reader, for_type, for_types
from mt54x_ref.markets.profile import Condition, MarketRule, Patterns
from mt54x_ref.markets.targets import HEADER_FIELDS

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
_BANS = {Severity.ERROR: "must not", Severity.WARNING: "should not"}
_INVOLVED = re.compile(" if | unless |, n?or ")
_NUMBERS = {"19": "amount", "36": "quantity", "90": "price", "92": "rate"}


@lru_cache(maxsize=16_384)
def sentence(rule: MarketRule, type: str, *, of_a_row: bool = False) -> str:
    """What the rule wants of one message type.

    `of_a_row` is for a reader who has the field's name and status in sight, and leaves out what they say.
    """
    if written := rule.not_checkable or rule.obsolete or rule.sentence:
        return for_type(written, type)
    field = _field(rule, type)
    text = _sentences(_clauses(rule, type, "" if of_a_row and rule.syntax == "mt" else subject_of(field)))
    return text.replace(field.partition("/")[0] + "/", "") if of_a_row and rule.syntax != "mt" else text


def _field(rule: MarketRule, type: str) -> str:
    field = for_type(rule.field, type)
    patterns_say_which = (rule.only or (rule.forbid and not rule.allow)) and rule.require is None
    return in_any_option(field) if patterns_say_which else field


def _clauses(rule: MarketRule, type: str, name: str) -> list[str]:
    """`name` is empty where the reader knows which field is meant."""
    held, excepted = _limits(rule, type)
    if not rule.checkable:
        fate = _FATES.get(consequence(rule)) or _STATUSES[rule.status]
        return _limited([f"{name or _pronoun(rule, type)} {fate}"], held, excepted)
    is_limited = bool(held or excepted)
    if rule.require is None:
        clauses = _content_clauses(rule, type, name or ("it" if is_limited and rule.allow else ""))
        return _limited(clauses or [f"{name or 'it'} may have any content"], held, excepted)
    if not (name or is_limited) and rule.severity in _NEEDS and (clauses := _content_clauses(rule, type, "")):
        return clauses
    need = f"{name or _pronoun(rule, type)} {_NEEDS.get(rule.severity, 'is expected')}"
    if rule.only:
        return [need, *_limited(_content_clauses(rule, type, "it"), held, excepted)]
    first, *exceptions = _limited([need], held, excepted)
    return [first, *_content_clauses(rule, type, "it", then=is_limited), *exceptions]


def _limited(clauses: list[str], held: list[str], excepted: list[str]) -> list[str]:
    """Conditions share a sentence with what is wanted only while it stays easy to read."""
    has_room = len(clauses) == 1 and not _INVOLVED.search(clauses[0])
    if held:
        when = ", and if ".join(held) if any(" or " in each for each in held) else either(held, "and")
        clauses = [f"{clauses[0]} if {when}"] if has_room else [*clauses, f"this applies only if {when}"]
    if has_room and not held and len(excepted) == 1:
        return [f"{clauses[0]} unless {excepted[0]}"]
    return [*clauses, f"this does not apply if {', or if '.join(excepted)}"] if excepted else clauses


def _pronoun(rule: MarketRule, type: str) -> str:
    """A row is about a field in all its options, so a rule about one of them has to say which."""
    selector = selector_of(_field(rule, type))
    return f"option {selector.option}" if selector and is_one_option_of_several(selector) else "it"


def sentences(rule: MarketRule) -> dict[str, list[str]]:
    """Each different sentence of the rule, with the types that it is for."""
    found: dict[str, list[str]] = {}
    for type in rule.types:
        found.setdefault(sentence(rule, type), []).append(type)
    return found


def _sentences(clauses: list[str]) -> str:
    return " ".join(f"{clause[:1].upper()}{clause[1:]}." for clause in clauses if clause)


@lru_cache(maxsize=16_384)
def _words(
    field: str, patterns: Patterns, type: str, name: str = "", modal: str = "", *, brief: bool = False
) -> str:
    return content_words(field, [for_type(each, type) for each in patterns], name, modal, brief=brief)


def _content_clauses(rule: MarketRule, type: str, name: str, *, then: bool = False) -> list[str]:
    field, clauses = _field(rule, type), []
    selector, pronoun, fate = selector_of(field), _pronoun(rule, type), _FATES[consequence(rule)]
    subject = pronoun if name in ("", "it") else name
    modal = ("must" if rule.severity in _NEEDS else "should") + " then" * then
    if rule.require and rule.require != rule.allow:
        clauses.append(_words(field, rule.require, type, subject, modal))
    if rule.allow and (words := _words(field, rule.allow, type, "it")):
        if rule.severity is Severity.INFO:
            clauses.append(f"{subject} {fate} unless {words}")
        elif name or subject != "it" or (of_part := _words(field, rule.allow, type)).startswith("it "):
            clauses.append(_words(field, rule.allow, type, subject, modal))
        else:
            clauses.append(of_part)
    if rule.forbid is not None:
        words = _words(field, rule.forbid, type, "it") if rule.forbid else ""
        again = pronoun if any(clauses) else subject
        if words and rule.severity in _BANS:
            clauses.append(_words(field, rule.forbid, type, again, _BANS[rule.severity]))
        else:
            clauses.append(f"{again} {fate} if {words}" if words else f"{again} {fate}")
    if rule.has_limit:
        number = f"the {_NUMBERS.get(selector.number, 'number')}" if selector else ""
        clauses.append(f"{name or number or 'it'} {modal} be {_range(rule)}")
    for key, other in rule.twins:
        twin = subject_of(for_type(other, type))
        clauses.append(f"{name or 'it'} {RELATIONS[key].demands.replace('must', modal)} {twin}")
    return list(filter(None, clauses))


def _range(rule: MarketRule) -> str:
    limits = {"at least": rule.at_least, "at most": rule.at_most}
    return " and ".join(f"{words} {limit:,f}" for words, limit in limits.items() if limit is not None)


def _limits(rule: MarketRule, type: str) -> tuple[list[str], list[str]]:
    """What must hold for the rule to apply, and what must not."""
    field = _field(rule, type)
    held = [_words(field, rule.only, type, "it", brief=True)] if rule.only else []
    if rule.syntax != "mt" and rule.require is not None and (scope := re.match(r"[^|]*?\[\w+\]", field)):
        held.append(f"{subject_of(scope[0], brief=True)} is present")
    held += [_condition(each, type) for each in rule.when if not (each.negated and each.patterns)]
    excepted = [_condition(each, type) for each in rule.when if each.negated and each.patterns]
    return list(filter(None, held)), excepted


def _condition(condition: Condition, type: str) -> str:
    """Without the negation of a condition on content."""
    field = for_type(condition.field, type)
    if condition.patterns:
        subject = subject_of(field := in_any_option(field), brief=True)
        return _words(field, condition.patterns, type, subject, brief=True) or f"{subject} is present"
    return f"{subject_of(field, brief=True)} is {'absent' if condition.negated else 'present'}"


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
