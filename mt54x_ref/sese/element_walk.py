"""Check a message against the table of elements: presence, order, repeats, choices and values."""

import re
from bisect import bisect_right

from mt54x_ref.base.english import closest, quoted
from mt54x_ref.sese.constraints import check_group
from mt54x_ref.sese.finding_log import Report
from mt54x_ref.sese.schema import Kind, Slot
from mt54x_ref.sese.tree import BLANKS, Element
from mt54x_ref.sese.value_constraints import check_value

_SCHEMA_HINTS = ("schemaLocation", "noNamespaceSchemaLocation")
_SCHEMA_ATTRIBUTE = "{http://www.w3.org/2001/XMLSchema-instance}"
_SCHEMA_TYPE = f"{_SCHEMA_ATTRIBUTE}type"
_SCHEMA_ATTRIBUTES = {_SCHEMA_TYPE, *(_SCHEMA_ATTRIBUTE + name for name in _SCHEMA_HINTS)}
# Looking for a near name is slow, and of no use in a flood of findings.
_MOST_SUGGESTIONS = 200


def check_structure(
    body: Element,
    kind: Kind,
    *,
    wrapper: Element | None = None,
    newer: bool = False,
    release: int | None = None,
) -> Report:
    """Check a message's body and the attributes of the `Document` that wraps it, or a header.

    `newer` says that the message is of a later version than the table.
    """
    if body.name == "AppHdr":
        walk = _Walk(body.name, kind, newer, release)
    else:
        slots = {body.name: Slot(kind, 0, required=True, most=1)}
        walk = _Walk("Document", Kind("document", slots, (body.name,)), newer, release)
    if wrapper:
        walk.attributes(wrapper, walk.root)
    walk.element(body, kind)
    for what, elements in walk.unchecked.items():
        paths = ", ".join(dict.fromkeys(re.sub(r"\[[0-9]+\]", "", element.path) for element in elements))
        walk.report.add("xml.not-checked", elements[0], f"the {what} of {paths} was not checked")
    return walk.report


def is_faultless(text: str, kind: Kind, currency: str | None, release: int | None) -> bool:
    """Whether the walk has nothing to say of this value by itself."""
    if not kind.fits(text):
        return False
    report = Report(release)
    check_value(Element("", "", {"Ccy": currency} if currency else {}, 1, 1, 1, None, 1, text), kind, report)
    return not report.findings


class _Walk:
    def __init__(self, root_name: str, root: Kind, newer: bool, release: int | None) -> None:
        self.root_name, self.root, self.newer = root_name, root, newer
        self.report = Report(release)
        self.unchecked: dict[str, list[Element]] = {}
        self.namespace_reported = False

    def element(self, element: Element, kind: Kind) -> None:
        if element.attributes or (kind.value and kind.value.currency):
            self.attributes(element, kind)
        if kind.slots:
            self.group(element, kind)
        elif kind.foreign:
            self.foreign(element, kind)
        elif element.children:
            message = f"{element.name} holds a value, not the element {quoted(element.children[0].name)}"
            self.report.add("xml.unknown-element", element.children[0], f"{message}; wanted: {kind.wants}")
        elif kind.fits(element.text):
            self.report.kinds[element] = kind
            check_value(element, kind, self.report)
        else:
            # Only the open-ended lists grow from version to version; a direction, say, does not.
            may_be_new = self.newer and element.name == "Cd"
            rule = "xml.format" if kind.value else "xml.newer-content" if may_be_new else "xml.code"
            self.report.add(rule, element, f"{element.name} is {quoted(element.text)}; wanted: {kind.wants}")

    def attributes(self, element: Element, kind: Kind) -> None:
        is_amount = bool(kind.value and kind.value.currency)
        strange = [
            name
            for name in element.attributes
            if name not in _SCHEMA_ATTRIBUTES and not (is_amount and name == "Ccy")
        ]
        if is_amount and "Ccy" not in element.attributes:
            self.report.add("xml.attribute", element, f'{element.name} needs its currency, as Ccy="EUR"')
        elif strange:
            name = strange[0].replace(_SCHEMA_ATTRIBUTE, "xsi:")
            self.report.add("xml.attribute", element, f"{element.name} has no attribute {quoted(name)}")
        if _SCHEMA_TYPE in element.attributes:
            # The tables do not have ISO's names of the types.
            self.unchecked.setdefault("attribute xsi:type", []).append(element)

    def foreign(self, element: Element, kind: Kind) -> None:
        wanted, children = f"{element.name} takes {kind.wants}", element.children
        if text := element.text.strip(BLANKS):
            self.report.add("xml.stray-text", element, f"{wanted}, and has the text {quoted(text)}")
        elif not children:
            self.report.add("xml.missing-element", element, f"{wanted}, and is empty")
        elif len(children) > 1:
            self.report.add("xml.repeated-element", children[1], f"{wanted}, and has one already")
        elif kind.foreign_namespace not in (None, children[0].namespace):
            self.report.add("xml.namespace", children[0], wanted)
        else:
            self.unchecked.setdefault("content", []).append(element)
            self.nested_roots(element, element.namespace)

    def nested_roots(self, element: Element, namespace: str) -> None:
        """Inside foreign content, a schema still holds its own root element to its rules."""
        for child in element.children:
            if namespace and (child.name, child.namespace) == (self.root_name, namespace):
                self.element(child, self.root)
            else:
                self.nested_roots(child, namespace)

    def group(self, element: Element, kind: Kind) -> None:
        if text := element.text.strip(BLANKS):
            message = f"{element.name} has the text {quoted(text)}; it holds only {', '.join(kind.slots)}"
            self.report.add("xml.stray-text", element, message)
            if not element.children:
                self.report.explained.add((element, "*"))
        known = [child for child in element.children if self.admit(child, element, kind)]
        if len(known) < len(element.children):
            self.unknown(element, kind)
        if kind.choice:
            self.choice(element, kind, known)
        elif len(known) > 1:
            self.order(kind, known)
        for name in kind.required:
            if self.report.lacks(element, name):
                self.report.add("xml.missing-element", element, f"{element.name} needs {name}")
        for child in known:
            self.element(child, kind.slots[child.name].kind)
        check_group(element, kind, self.report)

    def admit(self, child: Element, parent: Element, kind: Kind) -> bool:
        slot = kind.slots.get(child.name)
        if slot is None:
            return False
        if child.namespace != parent.namespace and not self.namespace_reported:
            # Once is enough: a forgotten prefix is usually forgotten everywhere.
            self.namespace_reported = True
            message = f"{child.name} is not in the namespace of {parent.name}, {quoted(parent.namespace, 80)}"
            self.report.add("xml.namespace", child, message)
        if slot.most and child.occurrence > slot.most:
            allowed = "only one" if slot.most == 1 else f"at most {slot.most}"
            self.report.add("xml.repeated-element", child, f"{parent.name} takes {allowed} {child.name}")
            return False
        return True

    def unknown(self, parent: Element, kind: Kind) -> None:
        strangers = [child for child in parent.children if child.name not in kind.slots]
        present = {child.name for child in parent.children}
        absent = {name.lower(): name for name in kind.slots if name not in present}
        # Where a mandatory child is absent, a stranger is no mere addition of a newer version.
        may_be_new = self.newer and not any(kind.slots[name].required for name in absent.values())
        for child in strangers:
            suggest = len(self.report.findings) < _MOST_SUGGESTIONS
            near = absent.get(closest(child.name.lower(), absent) or "", "") if suggest else ""
            # An only child under a wrong name stands in the place of whatever is wanted.
            self.report.explained.add((parent, "*" if kind.choice or len(parent.children) == 1 else near))
            advice = f"did you mean {near}?" if near else f"it takes {', '.join(kind.slots)}"
            rule = "xml.newer-content" if may_be_new else "xml.unknown-element"
            self.report.add(rule, child, f"{parent.name} has no element {quoted(child.name)}; {advice}")

    def choice(self, element: Element, kind: Kind, known: list[Element]) -> None:
        # An alternative may repeat.
        second = next((child for child in known if child.name != known[0].name), None)
        if second:
            fault, cause = second, f"has {known[0].name} already"
        elif not known and not kind.may_be_empty and (element, "*") not in self.report.explained:
            fault, cause = element, "is empty"
        else:
            return
        wanted = f"{'at most' if kind.may_be_empty else 'exactly'} one of {', '.join(kind.slots)}"
        self.report.add("xml.choice", fault, f"{element.name} takes {wanted}, and {cause}")

    def order(self, kind: Kind, known: list[Element]) -> None:
        positions = [kind.slots[child.name].position for child in known]
        if positions == sorted(positions):
            return
        in_place = _longest_run(positions)
        for index in sorted(set(range(len(known))) - set(in_place)):
            after = bisect_right(in_place, positions[index], key=positions.__getitem__)
            place = (
                f"after {known[in_place[after - 1]].name}" if after else f"before {known[in_place[0]].name}"
            )
            self.report.add("xml.order", known[index], f"{known[index].name} belongs {place}")


def _longest_run(positions: list[int]) -> list[int]:
    """The indexes of the most children that are in order, so that one moved child is one fault."""
    ends: list[int] = []
    before: dict[int, int | None] = {}
    for index, position in enumerate(positions):
        length = bisect_right(ends, position, key=positions.__getitem__)
        before[index] = ends[length - 1] if length else None
        ends[length : length + 1] = [index]
    run = [ends[-1]]
    while (previous := before[run[-1]]) is not None:
        run.append(previous)
    return run[::-1]
