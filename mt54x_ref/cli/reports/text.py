"""Findings as a compiler shows them: the line, the part underlined, what is wanted, and the rule."""

from collections import Counter
from collections.abc import Iterable
from typing import TextIO

import click

from mt54x_ref.base.english import counted
from mt54x_ref.base.findings import Finding, Result, Severity, Verdict
from mt54x_ref.base.printable import printable
from mt54x_ref.cli.inputs import Input
from mt54x_ref.cli.reports.output_format import Report, excerpt, had_market_rules, shown_type
from mt54x_ref.cli.reports.tally import Tally
from mt54x_ref.fin.message import LINE_END

_COLOURS = {
    **dict.fromkeys(("error", "invalid", "rejected"), "red"),
    **dict.fromkeys(("warning", "unchecked"), "yellow"),
    "repair": "magenta",
    "info": "cyan",
    "valid": "green",
}
_NOUNS = {
    Severity.ERROR: "error",
    Severity.REPAIR: "repair",
    Severity.WARNING: "warning",
    Severity.INFO: "note",
}
_AT_THE_CUSTODIAN = {Verdict.VALID: "passes", Verdict.REPAIR: "no STP under", Verdict.REJECTED: "breaks"}


class TextReport(Report):
    def entry(self, message: Input, result: Result) -> str:
        if self.quiet and not self.fails(result):
            return ""
        counts = Counter(finding.severity for finding in result.findings)
        details = [counted(counts[severity], noun) for severity, noun in _NOUNS.items() if counts[severity]]
        if result.verdict is Verdict.VALID and not had_market_rules(result):
            details.insert(0, "the standard alone")
        elif result.verdict in _AT_THE_CUSTODIAN:
            details.insert(0, f"{_AT_THE_CUSTODIAN[result.verdict]} {result.profile}")
        if counts[Severity.INFO] and (
            unmade := sum(f.rule == "profile.not-checked" for f in result.findings)
        ):
            details.insert(1, f"{counted(unmade, 'check')} not made")
        verdict = self._styled(result.verdict, result.verdict) + (
            f" ({', '.join(details)})" if details else ""
        )
        place = f"{printable(message.source)}:{message.line}"
        last_line = f"{place}: message {message.number}, {shown_type(result)}: {verdict}\n"
        return self.findings(message, result) + last_line + "\n" * bool(counts)

    def findings(self, message: Input, result: Result) -> str:
        lines = LINE_END.split(message.text) if result.findings else []
        return "".join(self._finding(finding, message, lines) for finding in result.findings)

    def _finding(self, finding: Finding, message: Input, lines: list[str]) -> str:
        code = (
            f" {finding.swift_code}" if finding.swift_code and finding.swift_code not in finding.rule else ""
        )
        label = self._styled(f"{finding.severity}[{finding.rule}]{code}", finding.severity)
        margin = " " * len(str(finding.line))
        place = printable(f"{message.source}:{finding.line}:{finding.column}  {finding.path}").rstrip()
        heading = f"{label}: {printable(finding.message)}\n{margin}--> {place}\n"
        if finding.rule.startswith(("input.", "route.")):  # It is about the whole message.
            return heading + "\n"
        before, part, after = excerpt(lines, message, finding)
        underline = self._styled("^" * max(1, len(part)), finding.severity)
        return (
            f"{heading}{finding.line} | {before}{part}{after}\n{margin} | {' ' * len(before)}{underline}\n\n"
        )

    def _styled(self, text: str, kind: str) -> str:
        return click.style(text, fg=_COLOURS[kind], bold=True) if self.colour else str(text)

    def write(self, entries: Iterable[str], total: Tally, out: TextIO) -> None:
        out.writelines(entries)
        out.write(total.summary() + "\n")
