"""An MT or a sese message as the checker sees it: numbered texts, and a way to select among them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

from mt54x_ref.base.findings import Finding, Severity
from mt54x_ref.fin.selector import Selector
from mt54x_ref.markets.stencils import UNKNOWN, stencil_of
from mt54x_ref.markets.targets import HeaderBic, Target, XmlPath
from mt54x_ref.standard.layout import Occurrence
from mt54x_ref.standard.plan import Plan

if TYPE_CHECKING:
    from mt54x_ref.sese.tree import Element


class Gap(NamedTuple):
    """Where a required field would have to be."""

    near: int
    path: str


Selection = tuple[list[int], bool]
"""The selected texts that the standard has not refused, and whether something unreadable may be one too."""


class Subject(Protocol):
    def select(self, target: Target) -> Selection: ...

    def gap(self, target: Target) -> Gap | None:
        """None if there is no place for it to be missing from, or if the standard has said so already."""

    def same(self, at: int, other: int) -> bool:
        """Whether two selections are of one field."""

    def stencil(self, at: int) -> str:
        """What is known of a selected text before it is read."""


class MtSubject:
    """Stands for every message with the same plan. Its texts are numbered as the message's fields are.

    The header's sender and receiver are the last two texts.
    """

    def __init__(self, plan: Plan) -> None:
        self.layout, self._shapes = plan.layout, plan.key[3:]
        self.refused = {
            p.field for p in plan.problems if p.rule.startswith("value.") and "unsettled" not in p.rule
        }
        self.refused |= {problem.field for problem in plan.problems if problem.rule == "structure.option"}
        # A missing field is in doubt already, and one with no qualifier would read here as its sequence.
        self.lacking = [
            each.lacks for each in plan.problems if each.lacks and each.rule != "structure.missing-field"
        ]

    def select(self, target: Target) -> Selection:
        if isinstance(target, HeaderBic):
            return [target.is_receiver - 2], False
        assert isinstance(target, Selector)
        layout, name = self.layout, target.sequence
        if not target.number:
            return [block.opener for block in self._blocks(target)], layout.in_doubt(name, "")
        candidates = layout.fields.get((name, target.number), ())
        if candidates and target.holding:
            candidates = [placed for block in self._blocks(target) for placed in block.find(target.number)]
        found, unsure = [], bool(layout.doubtful) and layout.in_doubt(name, target.number)
        for at, shape in candidates:
            if target.takes(shape.tag, shape.qualifier):
                if shape.well_formed and at not in self.refused:
                    found.append(at)
                else:
                    unsure = True
        return found, unsure

    def same(self, at: int, other: int) -> bool:
        return at == other

    def stencil(self, at: int) -> str:
        return stencil_of(self._shapes[at]) if at >= 0 else UNKNOWN

    def _blocks(self, target: Selector) -> Sequence[Occurrence]:
        blocks = self.layout.each(target.sequence)
        return [block for block in blocks if _holds(block, target.holding)] if target.holding else blocks

    def gap(self, target: Target) -> Gap | None:
        if isinstance(target, HeaderBic):
            return Gap(target.is_receiver - 2, "envelope")
        assert isinstance(target, Selector)
        layout, name = self.layout, target.sequence
        if any(
            lacks[0] == name and (len(lacks) == 1 or {*lacks[1:]} & {*target.qualifiers})
            for lacks in self.lacking
        ):
            return None
        field = target.number + target.option + (f"::{target.qualifiers[0]}" if target.qualifiers else "")
        if target.holding:
            block = next(iter(self._blocks(target)), None)
            return Gap(block.end, f"{layout.paths[block.opener]}/{field}") if block else None
        names = layout.root.path_to(name)
        nearest = next(filter(None, map(layout.each, reversed(("", *names)))))
        return Gap(nearest[-1].end, "/".join((*names, field)).rstrip("/"))


def _holds(block: Occurrence, qualifiers: tuple[str, ...]) -> bool:
    return any(placed.shape.qualifier in qualifiers for fields in block.fields.values() for placed in fields)


class XmlSubject:
    """One message. Its texts are numbered as they are selected."""

    def __init__(self, body: "Element", findings: list[Finding], header: "Element | None" = None) -> None:
        self.body, self.header = body, header
        self.refused = [finding.path for finding in findings if finding.severity is Severity.ERROR]
        self.texts: list[str] = []
        self.elements: list[Element] = []

    def select(self, target: Target) -> Selection:
        if isinstance(target, HeaderBic):
            path = _header_path(target)
            if not self.header or any(_overlap(f"AppHdr/{path}", refused) for refused in self.refused):
                return [], True
            return [self._number(each, each.text) for each in self.header.find_all(path)], False
        assert isinstance(target, XmlPath)
        unsure = any(_overlap(path, refused) for path in target.paths for refused in self.refused)
        if unsure:
            return [], True
        found = []
        for path in target.paths:
            element_path, _, attribute = path.partition("/@")
            for element in self.body.find_all(element_path):
                text = element.attributes.get(attribute, "") if attribute else element.text
                if target.whole and element.children:
                    text = "/".join(each.text for each in element.walk() if each.text)
                found.append(self._number(element, text))
        return found, False

    def gap(self, target: Target) -> Gap | None:
        if isinstance(target, HeaderBic):
            path = f"AppHdr/{_header_path(target)}"
            return Gap(self._number(self.header, ""), path) if self.header else None
        assert isinstance(target, XmlPath)
        if not self.body.find(target.scope):
            return None
        steps = target.paths[0].split("/")
        nearest = next(filter(None, (self.body.find("/".join(steps[:n])) for n in range(len(steps), -1, -1))))
        return Gap(self._number(nearest, ""), target.paths[0])

    def same(self, at: int, other: int) -> bool:
        return self.elements[at] is self.elements[other] and self.texts[at] == self.texts[other]

    def stencil(self, at: int) -> str:
        return UNKNOWN

    def _number(self, element: "Element", text: str) -> int:
        self.elements.append(element)
        # The schema lets blanks stand around a flag or a number, and spells each flag in two ways.
        if element.name == "Ind":
            text = {"1": "true", "0": "false"}.get(text.strip(), text.strip())
        self.texts.append(text)
        return len(self.texts) - 1


def _header_path(target: HeaderBic) -> str:
    return f"{'To' if target.is_receiver else 'Fr'}/FIId/FinInstnId/BICFI"


def _overlap(path: str, other: str) -> bool:
    return f"{path}/".startswith(f"{other}/") or other.startswith(f"{path}/")
