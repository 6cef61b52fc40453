"""The formats for programs: JSON lines, JSON and CSV."""

import json
from collections.abc import Iterable
from json.encoder import encode_basestring_ascii
from typing import TextIO

from mt54x_ref.base.findings import Finding, Result, Verdict
from mt54x_ref.base.memo import Memo
from mt54x_ref.cli.csv_output import csv_text
from mt54x_ref.cli.inputs import Input
from mt54x_ref.cli.reports.output_format import FORMAT, Report
from mt54x_ref.cli.reports.tally import Tally

_encode = json.JSONEncoder().encode
_outcomes: Memo[tuple[str | None, ...], str] = Memo(
    lambda key: _encode(dict(zip(("type", "profile", "verdict"), key, strict=True)))[1:-1], entries=1_000
)


def _finding(found: Finding) -> str:
    """The same as `json.dumps(found.to_json())`."""
    text = encode_basestring_ascii
    code = text(found.swift_code) if found.swift_code else "null"
    return (
        f'{{"rule": {text(found.rule)}, "layer": "{found.layer}", "severity": {text(found.severity)}, '
        f'"swift_code": {code}, "line": {found.line}, "column": {found.column}, "length": {found.length}, '
        f'"path": {text(found.path)}, "message": {text(found.message)}}}'
    )


class JsonLinesReport(Report):
    def entry(self, message: Input, result: Result) -> str:
        if self.quiet and not self.fails(result):
            return ""
        # Joined by hand, since `json.dumps` of a whole entry costs a tenth of validating the message.
        findings = ", ".join(map(_finding, result.findings)) if result.findings else ""
        return (
            f'{{"format": {FORMAT}, "source": {encode_basestring_ascii(message.source)}, '
            f'"index": {message.number}, "line": {message.line}, '
            f'{_outcomes[result.type, result.profile, result.verdict]}, "findings": [{findings}]}}\n'
        )


class JsonReport(JsonLinesReport):
    def write(self, entries: Iterable[str], total: Tally, out: TextIO) -> None:
        out.write(f'{{"format": {FORMAT}, "messages": [')
        separator = "\n"
        for lines in filter(None, entries):
            out.write(separator + lines[:-1].replace("\n", ",\n"))
            separator = ",\n"
        summary = {
            "messages": total.messages,
            **{verdict.value: total.verdicts[verdict] for verdict in Verdict},
            "valid_by_standard_alone": total.standard_alone,
            "unreadable_files": total.unreadable_files,
            "skipped_texts": total.skipped_texts,
        }
        out.write(f'\n], "summary": {_encode(summary)}}}\n')


_MESSAGE_COLUMNS = ("source", "index", "type", "profile", "verdict")
_FINDING_COLUMNS = ("line", "column", "severity", "layer", "rule", "swift_code", "path", "message")


class CsvReport(Report):
    """A row for each finding, and one for a message that has none."""

    def entry(self, message: Input, result: Result) -> str:
        if self.quiet and not self.fails(result):
            return ""
        own = (message.source, message.number, result.type, result.profile, result.verdict)
        findings = [finding.to_json() for finding in result.findings]
        findings = findings or [{"line": message.line}]
        return csv_text((*own, *map(finding.get, _FINDING_COLUMNS)) for finding in findings)

    def write(self, entries: Iterable[str], total: Tally, out: TextIO) -> None:
        out.write(csv_text([(*_MESSAGE_COLUMNS, *_FINDING_COLUMNS)]))
        out.writelines(entries)
