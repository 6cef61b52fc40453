"""The rules of ISO 20022, and the findings of one check."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

from mt54x_ref.base.findings import Finding
from mt54x_ref.base.rules import Rule, load_rules
from mt54x_ref.sese.schema import Kind
from mt54x_ref.sese.tree import BLANKS, Element


@cache
def xml_rules() -> dict[str, Rule]:
    return load_rules("sese/data/rules.toml")


def finding(
    rule: str | Rule, message: str, line: int, column: int, length: int = 1, path: str = ""
) -> Finding:
    record = xml_rules()[rule] if isinstance(rule, str) else rule
    sentence = message[0].upper() + message[1:] + ("" if message[-1] in ".?" else ".")
    return record.finding(sentence, line=line, column=column, length=length, path=path)


def finding_at(rule: str | Rule, element: Element, message: str) -> Finding:
    return finding(rule, message, element.line, element.column, element.length, element.path)


@dataclass(slots=True)
class Report:
    release: int | None = None
    """The standards release whose currencies count. None for the one in force."""
    findings: list[Finding] = field(default_factory=list)
    explained: set[tuple[Element, str]] = field(default_factory=set)
    """Children, as parent and name, whose absence an earlier finding explains. `*` stands for all."""
    faulty: set[Element] = field(default_factory=set)
    """The elements that have a finding."""
    kinds: dict[Element, Kind] = field(default_factory=dict)
    """Of each value that was checked by itself."""
    deciding: set[Element] = field(default_factory=set)
    """The values that a rule between elements has read."""
    comparisons: list[tuple[Callable[[str, str], bool], Element, Element]] = field(default_factory=list)

    def take_over(self, other: "Report") -> None:
        self.findings += other.findings
        self.kinds |= other.kinds
        self.deciding |= other.deciding
        self.comparisons += other.comparisons

    def add(self, rule: str | Rule, element: Element, message: str) -> None:
        self.findings.append(finding_at(rule, element, message))
        self.faulty.add(element)

    def value(self, parent: Element, path: str) -> str:
        """The text at a path. Empty if there is none, or if a finding makes it unfit to reason from."""
        leaf = parent.find(path)
        return self.text(leaf).strip(BLANKS) if leaf and self.is_sound(leaf) else ""

    def text(self, leaf: Element) -> str:
        """A rule between elements reads a text only here or by `holds`, so that a plan knows of it."""
        self.deciding.add(leaf)
        return leaf.text

    def holds(self, test: Callable[[str, str], bool], one: Element, other: Element) -> bool:
        """For two values that differ from message to message."""
        self.comparisons.append((test, one, other))
        return test(one.text, other.text)

    def is_sound(self, leaf: Element) -> bool:
        return not leaf.children and leaf not in self.faulty

    def lacks(self, parent: Element, name: str) -> bool:
        """Whether a child is absent, and not just misspelt: one fault gives one finding."""
        return parent.find(name) is None and self.explained.isdisjoint([(parent, name), (parent, "*")])
