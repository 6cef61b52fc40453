"""An MT or a sese message as the checker sees it: numbered texts, and a way to select among them."""

from typing import TYPE_CHECKING, NamedTuple, Protocol

from mt54x_ref.fin.selector import Selector
from mt54x_ref.findings import Finding, Severity
from mt54x_ref.markets.targets import Target, XmlPath
from mt54x_ref.standard.plan import Plan

if TYPE_CHECKING:
    from mt54x_ref.sese.tree import Element


class Gap(NamedTuple):
    """Where a required field would have to be."""

    near: int
    path: str


class Selection(NamedTuple):
    found: list[int]
    """The selected texts, without those that the standard has refused."""
    gap: Gap | None
    """None if there is no place for it to be missing from, or if the standard has said so already."""
    unsure: bool
    """Something unreadable may be what is looked for."""


class Subject(Protocol):
    def select(self, target: Target) -> Selection: ...


class MtSubject:
    """Stands for every message with the same plan. Its texts are numbered as the message's fields are."""

    def __init__(self, plan: Plan) -> None:
        self.layout = plan.layout
        self.refused = {
            p.field for p in plan.problems if p.rule.startswith("value.") and "unsettled" not in p.rule
        }
        self.refused |= {problem.field for problem in plan.problems if problem.rule == "structure.option"}
        self.lacking = [problem.lacks for problem in plan.problems if problem.lacks]

    def select(self, target: Target) -> Selection:
        assert isinstance(target, Selector)
        layout, name = self.layout, target.sequence
        blocks = [
            block for block in layout.each(name) if not target.holding or block.find("", *target.holding)
        ]
        if target.number:
            selected = [p for b in blocks for p in b.fields if target.takes(p.shape.tag, p.shape.qualifier)]
            found = [at for at, shape in selected if shape.well_formed and at not in self.refused]
            unsure = len(found) < len(selected) or layout.in_doubt(name, target.number)
        else:
            found, unsure = [block.opener for block in blocks], layout.in_doubt(name, "")
        reported = any(
            lacks[0] == name and (len(lacks) == 1 or {*lacks[1:]} & {*target.qualifiers})
            for lacks in self.lacking
        )
        if unsure or reported or (target.holding and not blocks):
            return Selection(found, None, unsure)
        return Selection(
            found,
            self._gap(target, blocks[-1].end if blocks else None, blocks[0].path if target.holding else ""),
            unsure,
        )

    def _gap(self, target: Selector, near: int | None, path: str) -> Gap:
        from_root = self.layout.root.path_to(target.sequence)
        for name in reversed(("", *from_root[:-1])):
            if near is None and (outer := self.layout.each(name)):
                near = max(block.end for block in outer)
        field = target.number + target.option + (f"::{target.qualifiers[0]}" if target.qualifiers else "")
        return Gap(near or 0, "/".join(filter(None, (path or "/".join(from_root), field))))


class XmlSubject:
    """One message. Its texts are numbered as they are selected."""

    def __init__(self, body: "Element", findings: list[Finding]) -> None:
        self.body = body
        self.refused = [finding.path for finding in findings if finding.severity is Severity.ERROR]
        self.texts: list[str] = []
        self.elements: list[Element] = []

    def select(self, target: Target) -> Selection:
        assert isinstance(target, XmlPath)
        unsure = any(_overlap(path, refused) for path in target.paths for refused in self.refused)
        if unsure:
            return Selection([], None, True)
        found = []
        for path in target.paths:
            element_path, _, attribute = path.partition("/@")
            for element in self.body.find_all(element_path):
                found.append(
                    self._number(
                        element, element.attributes.get(attribute, "") if attribute else element.text
                    )
                )
        if not self.body.find(target.scope):
            return Selection(found, None, False)
        steps = target.paths[0].split("/")
        nearest = next(filter(None, (self.body.find("/".join(steps[:n])) for n in range(len(steps), -1, -1))))
        return Selection(found, Gap(self._number(nearest, ""), target.paths[0]), False)

    def _number(self, element: "Element", text: str) -> int:
        self.elements.append(element)
        # The schema lets blanks stand around a flag or a number, and spells each flag in two ways.
        if element.name == "Ind":
            text = {"1": "true", "0": "false"}.get(text.strip(), text.strip())
        self.texts.append(text)
        return len(self.texts) - 1


def _overlap(path: str, other: str) -> bool:
    return f"{path}/".startswith(f"{other}/") or other.startswith(f"{path}/")
