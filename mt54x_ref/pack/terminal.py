"""The end of a run as the terminal shows it: the causes, each level's result, and the scope."""

import textwrap

from tabulate import tabulate

from mt54x_ref.base.english import counted
from mt54x_ref.base.printable import printable_lines
from mt54x_ref.pack.causes.record import Cause
from mt54x_ref.pack.levels import Standing
from mt54x_ref.pack.outcomes import Outcome
from mt54x_ref.pack.results import Results

_CAUSES_SHOWN = 10
_PASSES_SHOWN = 5


def account_of(results: Results) -> str:
    causes = sorted(results.causes, key=lambda cause: cause.known == cause.count)
    lines = [_cause(number, cause) for number, cause in enumerate(causes[:_CAUSES_SHOWN], 1)]
    if len(causes) > _CAUSES_SHOWN:
        lines.append(f"... and {counted(len(causes) - _CAUSES_SHOWN, 'more cause')} in the report\n")
    adapter, gaps = results.adapter, results.scope.without_case
    pack = (
        f"the cases of {results.scope.rules_of}" if results.scope.rules_of else f"pack {results.pack_version}"
    )
    rows = [(level, standing.grade, _account(standing)) for level, standing in results.levels.items()]
    lines += [
        *gaps[:_CAUSES_SHOWN],
        *[f"... and {len(gaps) - _CAUSES_SHOWN:,} more in the report"] * (len(gaps) > _CAUSES_SHOWN),
        f"{adapter.name} {adapter.version} on {pack} ({results.pack_digest})",
        tabulate(rows, tablefmt="plain"),
        *_unexpected_passes(results),
        *results.objections.values(),
        f"{results.headline} ({results.extent})",
    ]
    if results.succeeded and any(cause.known for cause in causes):
        lines.append("Passed apart from known failures: they spare the exit status, and not the result.")
    return printable_lines("\n".join(lines))


def _cause(number: int, cause: Cause) -> str:
    example = cause.example
    facts = {
        "cause": cause.id,
        "fails": cause.extent,
        "case": example.case,
        f"line {example.line}": example.text,
        "expected": example.expected,
        "actual": example.actual,
        "reason": example.reason,
    }
    lines = (f"{name + ':':10}" + fact.replace("\n", "\n" + " " * 10) for name, fact in facts.items() if fact)
    return f"{number}. {cause.sentence}\n" + textwrap.indent("\n".join(lines), "   ") + "\n"


def _account(standing: Standing) -> str:
    lines = [standing.account, ", ".join(standing.shares)]
    if tolerant := standing.counts.tolerant:
        lines.append(
            f"not required: {tolerant.passed:,} of {counted(tolerant.total(), 'tolerant check')} passed"
        )
    return "\n".join(filter(None, lines))


def _unexpected_passes(results: Results) -> list[str]:
    passes = [
        f"Unexpected pass: take {case} [{level}] off the list of known failures."
        for case, outcomes in results.cases.items()
        for level, outcome in outcomes.items()
        if outcome is Outcome.UNEXPECTED_PASS and level not in results.tolerant.get(case, ())
    ]
    more = len(passes) - _PASSES_SHOWN
    return passes[:_PASSES_SHOWN] + ([f"... and {more:,} more in the report"] if more > 0 else [])
