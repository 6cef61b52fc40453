"""A rule compiled for one message type: what it tests, and what it says when broken."""

import re
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from decimal import Decimal
from typing import NamedTuple

from mt54x_ref.errors import ProfileError
from mt54x_ref.findings import Severity
from mt54x_ref.markets.patterns import Pattern
from mt54x_ref.markets.placeholders import for_type
from mt54x_ref.markets.profile import MarketRule, Patterns
from mt54x_ref.markets.targets import Target, XmlPath, mt_target, pattern_for, xml_target
from mt54x_ref.memo import Memo
from mt54x_ref.wording import either, quoted

_NUMBER = re.compile(r"(?<![0-9])[0-9]++[,.]?[0-9]*+\Z")
_NUMERIC_FIELDS = ("19", "36", "90", "92", "99")
_CONSEQUENCES = {
    Severity.ERROR: "",
    Severity.REPAIR: " It would be handled by hand (no STP).",
    Severity.WARNING: "",
}


class Guard(NamedTuple):
    """A compiled condition."""

    target: Target
    patterns: list[Pattern]
    negated: bool


def matches(patterns: list[Pattern], text: str) -> bool:
    return any(pattern.matches(text) for pattern in patterns)


class Demand:
    def __init__(
        self, rule: MarketRule, type: str, at: Callable[[str], AbstractContextManager[object]] = nullcontext
    ) -> None:
        """`at` wraps the compiling of each key, to give an error its place."""
        self.rule, self.type = rule, type
        self.field = for_type(rule.field, type)
        with at("field"):
            self.target = self._target(rule.field)
        with at("when"):
            self.guards = [
                Guard(
                    target := self._target(condition.field),
                    self._patterns(condition.patterns, target),
                    condition.negated,
                )
                for condition in rule.when
            ]
        with at("same_as"):
            self.twin = self._target(rule.same_as) if rule.same_as else None
        with at("at_most"):
            if rule.at_most is not None and getattr(self.target, "number", "19") not in _NUMERIC_FIELDS:
                raise ProfileError(f"{self.field} holds no number")
        compiled = []
        for key in ("only", "require", "allow", "forbid"):
            with at(key):
                compiled.append(self._patterns(getattr(rule, key) or (), self.target))
        self.only, self.require, self.allow, self.forbid = compiled
        self.objection = Memo(self._objection, entries=2_000)
        """What is wrong with a field's text by itself, or nothing."""

    def _target(self, text: str) -> Target:
        text = for_type(text, self.type)
        return mt_target(text) if self.rule.syntax == "mt" else xml_target(text, self.type)

    def _patterns(self, texts: Patterns, target: Target) -> list[Pattern]:
        return [pattern_for(target, for_type(text, self.type)) for text in texts]

    @property
    def judges_content(self) -> bool:
        return bool(self.allow) or self.rule.forbid is not None or self.rule.at_most is not None

    @property
    def sample(self) -> str:
        """A text that meets the rule, if one can be made."""
        patterns = self.require or self.allow
        return for_type(self.rule.example, self.type) or (patterns[0].sample if patterns else "")

    def applies_to(self, text: str) -> bool:
        return not self.only or matches(self.only, text)

    def _objection(self, text: str) -> str:
        rule = self.rule
        if not self.applies_to(text):
            return ""
        shown = quoted(text, 60) if text else self.field
        if rule.forbid == () or matches(self.forbid, text):
            outcome = {Severity.ERROR: "is not accepted", Severity.WARNING: "should not be used"}
            return self._say(f"{shown} {outcome.get(rule.severity, 'is present')}.", text)
        if self.allow and not matches(self.allow, text):
            return self._say(f"found {shown}, but the guide wants {_words(self.allow)}.", text)
        number = _NUMBER.search(text.strip())
        if (
            rule.at_most is not None
            and number
            and (value := Decimal(number[0].replace(",", "."))) > rule.at_most
        ):
            return self._say(f"{value:,f} is above the limit of {rule.at_most:,f}.", text)
        return ""

    def missing(self) -> str:
        wanted = self.require or self.allow
        name = self.field if isinstance(self.target, XmlPath) else self.field.rpartition("/")[2]
        holding = getattr(self.target, "holding", ())
        place = f" from the block of {either(holding)}" if holding else ""
        return self._say(
            f"{_words(wanted) if wanted and self.rule.syntax == 'mt' else name} is missing{place}."
            + (f" The guide wants {_words(wanted)}." if wanted and self.rule.syntax != "mt" else "")
        )

    def differs(self, text: str, twin: str) -> str:
        return self._say(f"{quoted(text, 60)} must repeat the identifier of {quoted(twin, 60)}.", text)

    def _say(self, cause: str, text: str = "") -> str:
        rule = self.rule
        if rule.message:
            return for_type(rule.message, self.type).replace("{value}", content_of(text).rpartition("/")[2])
        consequence = " The custodian ignores it." if rule.ignored else _CONSEQUENCES.get(rule.severity, "")
        return f"{for_type(rule.title, self.type)}: {cause}{consequence}"


def content_of(text: str) -> str:
    """A field's text after its tag and qualifier. An element's text as it is."""
    return re.sub(r"^:[0-9]{2}[A-Z]:(?::[A-Z0-9]{4}/+)?", "", text)


def _words(patterns: list[Pattern]) -> str:
    return either(pattern.words for pattern in patterns)
