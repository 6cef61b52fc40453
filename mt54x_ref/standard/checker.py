"""Checks one FIN message against the standard, and puts lines and columns to what is found."""

from dataclasses import dataclass
from functools import partial
from itertools import islice

from mt54x_ref.base.findings import Finding
from mt54x_ref.base.memo import Memo
from mt54x_ref.fin.envelope import ACKNOWLEDGEMENT, LONGEST_FIN, cut, header_type
from mt54x_ref.standard.envelope import (
    LONGEST_INPUT,
    cut_usual,
    ends_early,
    head_faults,
    length_fault,
    tail_faults,
)
from mt54x_ref.standard.inference import infer_type
from mt54x_ref.standard.kinds import KINDS
from mt54x_ref.standard.labels import labels_of
from mt54x_ref.standard.plan import Plan, plan_cache
from mt54x_ref.standard.problems import Fault, Problem, standard_rules
from mt54x_ref.standard.releases import IN_FORCE, RELEASE_OF, Release
from mt54x_ref.standard.shapes import Shapes, faults_of, parts_of
from mt54x_ref.standard.tables import new_in
from mt54x_ref.standard.usage import dates_out_of_order

_TYPE = slice(33, 36)  # Of a usual head.
_DAY = slice(12, 20)  # Of a field such as :98A::TRAD//20261005.
# The rules that a new release can lift.
_NOT_IN_THE_TABLES = frozenset(
    f"structure.{name}" for name in ("unknown-sequence", "unexpected-field", "qualifier", "option")
)
_MOST_ENVELOPE_FAULTS = 20


@dataclass(slots=True)
class Checked:
    """A message on its way through the checks."""

    head: str
    texts: list[str]
    """The text of each field, with its tag."""
    tail: str
    line: int
    column: int
    findings: list[Finding]
    type: str | None = None
    plan: Plan | None = None
    """None if the fields were not checked."""
    judged: bool = True
    """False if the message is of another type, or of none that can be told."""
    _counted: tuple[int, int] = (0, 0)
    """A field, and the line breaks inside those before it."""

    def place(self, field: int, start: int, end: int) -> tuple[int, int, int]:
        """The line, column and length of a span of a field. The head is field -1; the tail comes last."""
        if 0 < field < len(self.texts) and "\n" not in (text := self.texts[field]):  # The usual case.
            return self._line_of(field), start + 1, max(1, min(end, len(text)) - start)
        if field < 0:
            text, line, before = self.head, self.line, ""
        elif field < len(self.texts):
            text, line, before = self.texts[field], self._line_of(field), "" if field else self.head
        else:
            text, line = self.tail, self._line_of(field) - bool(self.texts)
            before = self.texts[-1] if self.texts else self.head
        line += text.count("\n", 0, start)
        before += text[:start]
        column = len(before) - before.rfind("\n") + (self.column - 1 if line == self.line else 0)
        return line, column, max(1, len(text[start:end].partition("\n")[0]))

    def _line_of(self, field: int) -> int:
        """Counts on from the field asked for last, since findings come mostly in order."""
        known, breaks = self._counted
        if field >= known:
            breaks += "".join(self.texts[known:field]).count("\n")
        else:
            breaks -= "".join(self.texts[field:known]).count("\n")
        self._counted = field, breaks
        return self.line + self.head.count("\n") + field + breaks

    def span(self, field: int, part: str) -> tuple[int, int]:
        """Where a part stands in its field. The whole field if it has no such part."""
        text = self.texts[field]
        parts = parts_of(text)
        if part == "tag":
            return 0, text.find(":", 1) + 1
        if parts and part in parts.re.groupindex and parts[part]:
            return parts.span(part)
        return 0, len(text)

    def report(self, field: int, fault: Fault, path: str) -> None:
        line, column, length = self.place(field, fault.start, fault.end)
        rule = standard_rules()[fault.rule]
        finding = rule.finding(
            fault.message, line=line, column=column, length=length, path=path, code=fault.code
        )
        self.findings.append(finding)

    def note(self, rule: str, message: str) -> None:
        """Reports something about the message as a whole."""
        field = -1 if self.head.strip() or not self.texts else 0
        self.report(field, Fault(rule, message, 0, len(self.texts[0] if field == 0 else self.head)), "")


class FinChecker:
    """Checks messages against one release, and remembers the fields and structures that it has seen."""

    def __init__(self, release: int | None) -> None:
        """Without a release, the one in force applies, and what only the next allows gets a warning."""
        self.release = release or IN_FORCE
        self._next = None if release else RELEASE_OF.get(IN_FORCE + 1)
        self._plans = plan_cache()
        self._shape_of = Shapes(release, dependants=[self._plans]).__getitem__
        self._faults = Memo(partial(faults_of, release=release), entries=5_000)

    def check(self, text: str, given_type: str | None, line: int = 1, column: int = 1) -> Checked:
        # Line breaks count twice, so half the limit is the least that can pass it.
        is_short = len(text) <= LONGEST_INPUT // 2
        usual, type = is_short and cut_usual(text), text[_TYPE]
        if usual and type in KINDS and given_type in (None, type):
            head, texts, tail = usual
            plan = self._plans[(type, self.release, False, *map(self._shape_of, texts))]
            if not plan.faulty:
                return self._under(plan, Checked(head, texts, tail, line, column, [], type))
        if len(text) > LONGEST_FIN:
            checked = Checked(text[:80], [], "", line, column, [], header_type(text[:2000]))
            limits = f"It may have {LONGEST_INPUT:,}, and is not read past {LONGEST_FIN:,}."
            checked.note("envelope.length", f"The message has more than {LONGEST_FIN:,} characters. {limits}")
            return checked
        head, texts, tail = cut(text)
        checked = Checked(head, texts, tail, line, column, [], header_type(head))
        if checked.type not in KINDS or given_type:
            self._settle_type(checked, given_type, labels_of(text))
            if not checked.judged:
                return checked
        cut_off = False if usual and usual[-1] == tail else _check_envelope(checked)
        if not is_short and (fault := length_fault(head, texts, tail)):
            checked.report(-1, fault, "")
        if checked.type and texts:
            key = (checked.type, self.release, cut_off, *map(self._shape_of, texts))
            return self._under(self._plans[key], checked)
        if not texts and not any(finding.severity == "error" for finding in checked.findings):
            checked.note("structure.missing-sequence", "Block 4 is empty. It starts with :16R:GENL.")
        return checked

    def _under(self, plan: Plan, checked: Checked) -> Checked:
        if plan.problems and self._next:
            plan = self._in_next_release(plan, checked, self._next) or plan
        checked.plan, texts = plan, checked.texts
        if plan.faulty or plan.problems or plan.sum_checks:
            self._follow(plan, checked)
        if (dates := plan.dates) and texts[dates[1]][_DAY] < texts[dates[0]][_DAY]:
            _report(dates_out_of_order(*dates, texts), plan, checked)
        return checked

    def _in_next_release(self, plan: Plan, checked: Checked, release: Release) -> Plan | None:
        """The plan under the next release, with a warning, if the message has what only that one knows."""
        unknown = [problem for problem in plan.problems if problem.rule in _NOT_IN_THE_TABLES]
        novelties = new_in(plan.key[0], release.year) if unknown else ()
        if not any((shape.tag[:2], shape.qualifier) in novelties for shape in plan.key[3:]):
            return None
        later = self._plans[(plan.key[0], release.year, *plan.key[2:])]
        remaining = {(problem.rule, problem.field) for problem in later.problems}
        new = next((each for each in unknown if (each.rule, each.field) not in remaining), None)
        if not new:
            return None
        message = (
            f"This needs the standards release SR{release.year}, which is due on {release.day}. "
            f"Until then SR{self.release} is in force, and the network refuses it."
        )
        _report(Problem("release.not-in-force", message, new.field, new.part), later, checked)
        return later

    def _settle_type(self, checked: Checked, given: str | None, labels: tuple[str, ...]) -> None:
        named = checked.type
        if named in KINDS:
            if given != named:
                checked.note(
                    "input.type-overruled",
                    f"Block 2 says MT{named}, so it is checked as that, not MT{given}.",
                )
        elif named:
            checked.judged = False
            checked.note("input.other-type", f"This is an MT{named}. Only MT540-548 are checked.")
        elif not checked.texts and "{2:" not in checked.head and "{4:\n" not in checked.head:
            checked.judged = False
            found = (
                "an ACK or NAK without its message" if ACKNOWLEDGEMENT.search(checked.head) else "no message"
            )
            if "{1:F01" in checked.head:
                found = "a message that is cut off before its type"
            checked.note("input.other-type", f"This is {found}. Only MT540-548 are checked.")
        elif given:
            checked.type = given
        elif labels:
            _take_label(checked, labels)
        else:
            checked.type, rule, reason = infer_type(map(self._shape_of, checked.texts))
            # A block 2 too broken to name the type is a fault whatever the type.
            checked.judged = bool(checked.type) or "{2:" in checked.head
            if "{2:" not in checked.head:
                checked.note(rule, reason)

    def _follow(self, plan: Plan, checked: Checked) -> None:
        for field in plan.faulty:
            for fault in self._faults[checked.texts[field]]:
                checked.report(field, fault, plan.paths[field])
        sums = filter(None, (check(checked.texts) for check in plan.sum_checks))
        for problem in (*plan.problems, *sums):
            _report(problem, plan, checked)


def _take_label(checked: Checked, labels: tuple[str, ...]) -> None:
    said = f"The message has no header to name its type. Its record says MT{' and MT'.join(labels)}"
    checked.type = labels[0] if len(labels) == 1 else None
    checked.judged = checked.type in KINDS
    if checked.judged:
        checked.note("input.type-inferred", f"{said}, so it is checked as that.")
    elif checked.type:
        checked.note("input.other-type", f"{said}. Only MT540-548 are checked.")
    else:
        checked.note("input.type-unknown", f"{said}, so it is not checked. Give the type.")


def _report(problem: Problem, plan: Plan, checked: Checked) -> None:
    fault = Fault(problem.rule, problem.message, *checked.span(problem.field, problem.part), problem.code)
    checked.report(problem.field, fault, problem.path or plan.paths[problem.field])


def _check_envelope(checked: Checked) -> bool:
    """Reports the envelope's faults, and says whether the text is cut off."""
    for fault in islice(head_faults(checked.head), _MOST_ENVELOPE_FAULTS):
        checked.report(-1, fault, "envelope")
    braced = "{4:" in checked.head[-200:]
    for fault in islice(tail_faults(checked.tail, braced), _MOST_ENVELOPE_FAULTS):
        checked.report(len(checked.texts), fault, "envelope")
    return (braced and not checked.tail.strip()) or ends_early(checked.tail)
