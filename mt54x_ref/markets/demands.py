"""A rule compiled for one message type: what it tests, and what it says when broken."""

import re
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from decimal import Decimal
from functools import cached_property, partial
from typing import NamedTuple

from mt54x_ref.base.english import either, quoted
from mt54x_ref.base.errors import ProfileError
from mt54x_ref.base.findings import Severity
from mt54x_ref.base.memo import Memo
from mt54x_ref.fin.selector import Selector
from mt54x_ref.markets.comparisons import RELATIONS, Relation, content_of
from mt54x_ref.markets.content_words import content_words
from mt54x_ref.markets.pattern_parts import ANYTHING
from mt54x_ref.markets.patterns import Matcher, Pattern, matcher, sure_acceptor
from mt54x_ref.markets.placeholders import for_type
from mt54x_ref.markets.profile import Condition, MarketRule, Patterns
from mt54x_ref.markets.stencils import covers
from mt54x_ref.markets.targets import (
    HeaderBic,
    Target,
    XmlPath,
    header_target,
    holds,
    pattern_for,
    proved_mt_target,
    xml_target,
)
from mt54x_ref.standard.kinds import Syntax

NUMBER = re.compile(r"(?<![0-9])(?:[0-9]++[,.]?[0-9]*+|\.[0-9]++)\Z")
_OUTCOMES = {Severity.ERROR: "is not accepted", Severity.WARNING: "should not be used"}


class Guard(NamedTuple):
    """A compiled condition."""

    target: Target
    matches: Matcher | None
    """None if any content will do."""
    negated: bool


class Twin(NamedTuple):
    """A compiled comparison."""

    key: str
    relation: Relation
    field: str
    """The other field."""
    own: Target
    other: Target


def target_of(field: str, type: str, syntax: Syntax, prove: bool) -> Target:
    text = for_type(field, type)
    if header := header_target(text):
        return header
    if syntax == "sese":
        return xml_target(text, type)
    return proved_mt_target(text) if prove else Selector.parse(text)


def guard_of(condition: Condition, type: str, syntax: Syntax, prove: bool = False) -> Guard:
    target = target_of(condition.field, type, syntax, prove)
    patterns = [pattern_for(target, for_type(text, type)) for text in condition.patterns]
    return Guard(target, matcher(patterns) if patterns else None, condition.negated)


class Demand:
    def __init__(
        self, rule: MarketRule, type: str, at: Callable[[str], AbstractContextManager[object]] | None = None
    ) -> None:
        """With `at`, which gives an error in a key its place, the rule is proved against the standard."""
        prove, at = bool(at), at or nullcontext
        self.rule, self.type = rule, type
        self.field = for_type(rule.field, type)
        self._title = for_type(rule.title, type)
        with at("field"):
            self.target = target_of(rule.field, type, rule.syntax, prove)
        with at("when"):
            self.guards = [guard_of(condition, type, rule.syntax, prove) for condition in rule.when]
        self.twins = []
        for key, other in rule.twins:
            with at(key):
                self.twins.append(self._twin(key, other, prove))
        # Files of format 1 may have at_most on any XML element.
        if prove and (rule.at_least is not None or (rule.has_limit and not isinstance(self.target, XmlPath))):
            with at("at_most" if rule.at_least is None else "at_least"):
                if not holds(self.target, type, "number"):
                    raise ProfileError(f"{self.field} holds no number")
        self.judges_header = any(
            isinstance(each, HeaderBic) for each in (self.target, *(twin.other for twin in self.twins))
        )
        self.reads_header = self.judges_header or any(
            isinstance(each.target, HeaderBic) for each in self.guards
        )
        compiled = {}
        for key in ("only", "require", "allow", "forbid"):
            with at(key):
                compiled[key] = self._patterns(getattr(rule, key) or (), self.target)
        self._wanted = compiled["require"] or compiled["allow"]
        self._compiled = compiled
        self.objection = Memo(self._objection, entries=2_000)
        """What is wrong with a field's text by itself, or nothing."""
        self.accepts_all = Memo(self._accepts_all, entries=200)
        """Whether no field with a stencil can meet an objection."""
        self.is_met_by_all = Memo(partial(self._covers, rule.require), entries=200)
        """Whether every field with a stencil has the content that is required."""

    def _twin(self, key: str, field: str, prove: bool) -> Twin:
        relation, field = RELATIONS[key], for_type(field, self.type)
        own, other = self.target, target_of(field, self.type, self.rule.syntax, prove)
        is_strict = key != "same_as"  # Files of format 1 may have same_as between any two things.
        for name, target in ((self.field, own), (field, other)) if prove and is_strict else ():
            if isinstance(target, Selector) and not target.number:
                raise ProfileError(f"{name} is a sequence, which has no content to compare")
            if relation.days is not None and not holds(target, self.type, "date"):
                raise ProfileError(f"{name} holds no date")
        if own == other and is_strict:
            raise ProfileError(f"{field} is the rule's own field; name another")
        own, other = (
            replace(each, whole=True) if isinstance(each, XmlPath) else each for each in (own, other)
        )
        return Twin(key, relation, field, own, other)

    # Most rules are about fields that a message lacks, so their expressions are compiled only when needed.
    @cached_property
    def _matchers(self) -> dict[str, Matcher]:
        return {key: matcher(patterns) for key, patterns in self._compiled.items()}

    @property
    def is_required(self) -> Matcher:
        return self._matchers["require"]

    @cached_property
    def surely_accepts(self) -> Matcher:
        """A quick first test, which spares `objection` the references and amounts that never recur."""
        only, allow, forbid = (self._compiled[key] for key in ("only", "allow", "forbid"))
        if self.rule.forbid == () or self.rule.has_limit:
            forbid = [Pattern("<*>")]
        return sure_acceptor(only, allow, forbid)

    def _accepts_all(self, stencil: str) -> bool:
        if "<" not in stencil:  # It is the whole text.
            return not self.objection[stencil]
        return self.rule.forbid is None and not self.rule.has_limit and self._covers(self.rule.allow, stencil)

    def _covers(self, patterns: Patterns | None, stencil: str) -> bool:
        return covers((for_type(text, self.type) for text in patterns or ()), stencil)

    def _patterns(self, texts: Patterns, target: Target) -> list[Pattern]:
        return [pattern_for(target, for_type(text, self.type)) for text in texts]

    @property
    def judges_content(self) -> bool:
        return bool(self.rule.allow) or self.rule.forbid is not None or self.rule.has_limit

    @property
    def sample(self) -> str:
        """A text that meets the rule, if one can be made."""
        return for_type(self.rule.example, self.type) or (self._wanted[0].sample if self._wanted else "")

    def applies_to(self, text: str) -> bool:
        return not self.rule.only or bool(self._matchers["only"](text))

    def _objection(self, text: str) -> str:
        rule = self.rule
        if not self.applies_to(text):
            return ""
        if rule.forbid == () or self._matchers["forbid"](text):
            outcome = _OUTCOMES.get(rule.severity, "is present")
            return self._say(f"{quoted(text, 60) if text else self._name} {outcome}.", text)
        if rule.allow and not self._matchers["allow"](text):
            return self._say(f"found {quoted(text, 60)}. {self._allowed_words}", text)
        if rule.has_limit and (number := NUMBER.search(text.strip())):
            value = Decimal(number[0].replace(",", "."))
            if rule.at_least is not None and value < rule.at_least:
                return self._say(f"{value:,f} is below the lower limit of {rule.at_least:,f}.", text)
            if rule.at_most is not None and value > rule.at_most:
                return self._say(f"{value:,f} is above the limit of {rule.at_most:,f}.", text)
        return ""

    @property
    def _name(self) -> str:
        if isinstance(self.target, XmlPath):
            return either(self.target.paths)
        if isinstance(self.target, HeaderBic):
            return f"the BIC of the header's {self.field.partition('/')[2]}"
        block = f" in the block of {either(self.target.holding)}" if self.target.holding else ""
        return self.field.rpartition("/")[2] + block

    @cached_property
    def when_missing(self) -> str:
        return self._lack("is missing")

    @cached_property
    def when_lacking_content(self) -> str:
        return self._lack("does not have the content needed here")

    @cached_property
    def _allowed_words(self) -> str:
        return self._wanted_words("allow")

    def _wanted_words(self, key: str) -> str:
        """The field as it should be typed. Where part of it is the user's own, that part in words."""
        texts = [for_type(text, self.type) for text in getattr(self.rule, key)]
        if self.rule.message or not texts:
            return ""
        if self.rule.sentence:
            return for_type(self.rule.sentence, self.type) + self._example(key, texts)
        if not any("<" in text for text in texts):
            return f"The guide wants {either(texts)}."
        clause = content_words(self.field, texts, "it", "to")
        return f"The guide wants {clause}.{self._example(key, texts)}" if clause else ""

    def _example(self, key: str, texts: list[str]) -> str:
        """A whole line of MT. A pattern with an open end gives none, and an element's text needs none."""
        closed = (each for each, text in zip(self._compiled[key], texts, strict=True) if ANYTHING not in text)
        line = for_type(self.rule.example, self.type) or next((pattern.sample for pattern in closed), "")
        return f" For example: {quoted(line, 200)}." if line and self.rule.syntax == "mt" else ""

    def _lack(self, state: str) -> str:
        wanted = self._wanted_words("require") if self.rule.require else self._allowed_words
        return self._say(f"{self._name} {state}. {wanted}".rstrip())

    def unlike(self, twin: Twin, text: str, other: str) -> str:
        # An element's text alone does not show where it stands.
        where = "" if twin.key == "same_as" or isinstance(twin.other, Selector) else f" of {twin.field}"
        return self._say(f"{quoted(text, 60)} {twin.relation.demands} {quoted(other, 60)}{where}.", text)

    def not_checked(self, reason: str) -> str:
        return f"{self._title}: the rule {self.rule.id} was not checked, since {reason}."

    def _say(self, cause: str, text: str = "") -> str:
        rule = self.rule
        if rule.message:
            return for_type(rule.message, self.type).replace("{value}", content_of(text).rpartition("/")[2])
        if rule.ignored:
            cause += " The custodian ignores it."
        elif rule.severity is Severity.REPAIR:
            cause += " It would be handled by hand (no STP)."
        return f"{self._title}: {cause}"
