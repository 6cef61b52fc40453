"""A profile and its rules, as loaded: inheritance and variables resolved, nothing compiled yet."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from decimal import Decimal
from functools import cached_property

from mt54x_ref.base.findings import Severity
from mt54x_ref.base.sources import Guide
from mt54x_ref.standard.kinds import Syntax

Patterns = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Condition:
    """Holds if the field is present and matches one of the patterns, if any. `negated` reverses that."""

    field: str
    patterns: Patterns = ()
    negated: bool = False


@dataclass(frozen=True, slots=True)
class Mark:
    """A sign that a message is meant for a route, whether or not it passes the route's rules."""

    says: str
    """What is true of a message that has it, such as `the place of settlement is DTC`."""
    any: tuple[Condition, ...]
    """The message has the mark if one of these holds."""
    syntax: Syntax
    kind: str = "needed"
    """`needed`; `hint`, which only counts in its favour; or `custodian`, which stands in for a header."""
    weight: int = 1
    all: tuple[Condition, ...] = ()
    """It also has the mark if there are such conditions, and all of them hold."""


@dataclass(frozen=True, eq=False)
class MarketRule:
    """One row of a guide. Its texts may hold placeholders such as `{agent}`; see `placeholders.for_type`."""

    id: str
    title: str
    field: str
    syntax: Syntax
    types: tuple[str, ...]
    source: Guide
    section: str
    severity: Severity = Severity.ERROR
    ignored: bool = False
    """The custodian drops the field. The severity is then `info`."""
    when: tuple[Condition, ...] = ()
    only: Patterns = ()
    require: Patterns | None = None
    """Empty if any content will do; None if the field is not required. Likewise `forbid`."""
    allow: Patterns = ()
    forbid: Patterns | None = None
    at_most: Decimal | None = None
    same_as: str = ""
    example: str = ""
    message: str = ""
    sentence: str = ""
    """What the rule wants, where the sentence made from its patterns would not be plain."""
    note: str = ""
    ruling: str = ""
    errata: tuple[str, ...] = ()
    stated_status: str = ""
    not_checkable: str = ""
    """Why a message cannot show whether the rule is met."""
    obsolete: str = ""
    """Why today's standard does not allow the row."""
    basis: str = ""
    """`stated` by the guide or `inferred` by its reader. Empty if the profile does not say."""
    consequence_basis: str = ""
    """Likewise for the severity."""
    words: str = ""
    """The few words of the guide that demand or forbid it."""
    at_least: Decimal | None = None
    comparisons: tuple[tuple[str, str], ...] = ()
    """Each key such as `differs_from` or `before`, with the other field."""

    @property
    def twins(self) -> tuple[tuple[str, str], ...]:
        """The comparisons, and `same_as`."""
        return (("same_as", self.same_as), *self.comparisons) if self.same_as else self.comparisons

    @property
    def has_limit(self) -> bool:
        return self.at_most is not None or self.at_least is not None

    @property
    def guide(self) -> str:
        return self.source.id

    @property
    def checkable(self) -> bool:
        """Whether some message can break the rule. The others are rows for the reader alone."""
        return (
            self.require is not None
            or self.forbid is not None
            or bool(self.allow or self.has_limit or self.twins)
        )

    @property
    def status(self) -> str:
        """`M` mandatory, `C` conditional or `O` optional."""
        derived = "O" if self.require is None else "C" if self.when else "M"
        return self.stated_status or derived


@dataclass(frozen=True, eq=False)
class Profile:
    """The rules of one custodian for one route."""

    id: str
    """Such as `ubs-us/drs`."""
    title: str
    """The route's name."""
    custodian: str
    """Who publishes the rules."""
    market: str
    """The country or market where the route settles."""
    types: tuple[str, ...]
    """The message types that it offers. In ISO 20022 they stand for the same direction and payment."""
    syntaxes: tuple[Syntax, ...]
    """`mt`, `sese` or both."""
    source: Guide = field(repr=False)
    section: str = field(repr=False)
    rules: tuple[MarketRule, ...] = field(repr=False)
    channel: str = field(default="", repr=False)
    description: str = field(default="", repr=False)
    covers: tuple[str, ...] = field(default=(), repr=False)
    rulings: tuple[str, ...] = field(default=(), repr=False)
    variables: Mapping[str, str] = field(default_factory=dict, repr=False)
    template_fields: Mapping[str, str] = field(default_factory=dict, repr=False)
    confirmed_safekeeping: str = field(default="", repr=False)
    confirmation_drops_ignored: bool = field(default=False, repr=False)
    confirmation_names_linked_type: bool = field(default=False, repr=False)
    confirmation_repeats_settlement_date: bool = field(default=False, repr=False)
    custodian_bics: tuple[str, ...] = field(default=(), repr=False)
    platform_bics: tuple[str, ...] = field(default=(), repr=False)
    marks: tuple[Mark, ...] = field(default=(), repr=False)
    real_samples: Mapping[str, str] = field(default_factory=dict, repr=False)
    is_last_resort: bool = field(default=False, repr=False)
    url: str = field(default="", repr=False)

    @property
    def guide(self) -> str:
        return self.source.id

    @cached_property
    def digest(self) -> str:
        """A fingerprint of the rule set. It changes when a rule, its consequence or its source does."""
        import hashlib  # Slow to load, and validating needs no digest.

        prose = (
            "title",
            "example",
            "message",
            "sentence",
            "note",
            "ruling",
            "errata",
            "basis",
            "consequence_basis",
            "words",
        )
        rules = [
            {key: value for key, value in asdict(rule).items() if key not in prose} for rule in self.rules
        ]
        for rule in rules:
            del rule["source"]["url"]  # A document that moves is still the same one.
            for key in ("at_least", "comparisons"):  # A rule without them keeps its released digest.
                if not rule[key]:
                    del rule[key]
        text = json.dumps([self.id, self.types, self.syntaxes, rules], sort_keys=True, default=str)
        return hashlib.sha256(text.encode()).hexdigest()[:16]
