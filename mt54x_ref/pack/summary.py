"""The top of the report: the client's page, the causes, then outcomes by level, market and rule."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from mt54x_ref.base.english import counted
from mt54x_ref.base.printable import printable, printable_lines
from mt54x_ref.fin.envelope import with_newlines
from mt54x_ref.pack.cases import Case
from mt54x_ref.pack.causes.record import Cause
from mt54x_ref.pack.levels import CLAIMS
from mt54x_ref.pack.markets_covered import markets_covered
from mt54x_ref.pack.outcomes import READING_ORDER, Outcome, Tally
from mt54x_ref.pack.results import Results
from mt54x_ref.pack.run import Run

_JUDGEMENTS = ("verdict", "codes", "market")
_LINES_AROUND = 4


def summary_html(run: Run) -> str:
    results, cases = run.results, run.cases
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("assets")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {
        "printable_lines": printable_lines,
        "printable": printable,
        "count": "{:,}".format,
        "counted": counted,
    }
    by_level = {
        level: tally for level, tally in results.by_level().items() if level in results.adapter.levels
    }
    present = {Outcome.PASSED, Outcome.FAILED}.union(*by_level.values())
    by_id = {case.id: case for case in cases}
    profiles = _tallies(results, cases, ("market",), lambda case: [case.profile or ""])
    rules = _tallies(results, cases, _JUDGEMENTS, lambda case: case.rules)
    return templates.get_template("summary.html").render(
        results=results,
        levels=results.levels,
        claims=CLAIMS,
        covered=markets_covered(results, run.all_profiles) if "market" in results.adapter.levels else {},
        causes=[_shown(cause, by_id[cause.example.case], run) for cause in results.causes],
        declines=run.commonest_declines(),
        tolerances=_tolerances(results),
        by_level=by_level,
        outcomes=[each for each in READING_ORDER if each in present],
        markets=_tallies(results, cases, ("market",), lambda case: [run.market_of(case)]),
        profiles=profiles,
        rules=rules,
        tested_rules=sum(tally.tested > 0 for tally in rules.values()),
        broken_rules={rule: tally for rule, tally in rules.items() if tally.passed < tally.tested},
    )


def _shown(cause: Cause, case: Case, run: Run) -> dict[str, object]:
    lines = list(enumerate(with_newlines(case.message).removesuffix("\n").split("\n"), 1))
    marked = cause.example.line
    near = [(number, text) for number, text in lines if marked and abs(number - marked) <= _LINES_AROUND]
    rerun = run.settings.rerun_command(case)
    return {
        "cause": cause,
        "case": case,
        "lines": lines,
        "near": near,
        "source": run.source_of(case),
        "rerun": rerun,
    }


def _tolerances(results: Results) -> dict[str, Tally]:
    """By the reason why the checks are not demanded."""
    tallies: dict[str, Tally] = defaultdict(Tally)
    for name, reasons in results.tolerant.items():
        for level, reason in reasons.items() if name in results.cases else ():
            tallies[reason][results.cases[name][level]] += 1
    return dict(sorted(tallies.items(), key=lambda item: (-item[1].wrong, item[0])))


def _tallies(
    results: Results, cases: Sequence[Case], levels: Sequence[str], keys: Callable[[Case], Iterable[str]]
) -> dict[str, Tally]:
    """Of the required checks at those of the levels that were declared."""
    tallies: dict[str, Tally] = defaultdict(Tally)
    for case in cases:
        for level, outcome in results.cases.get(case.id, {}).items():
            is_required = level not in results.tolerant.get(case.id, ())
            is_wanted = level in levels and is_required and not results.adapter.lacks(case, level)
            for key in keys(case) if is_wanted else ():
                tallies[key][outcome] += 1
    return dict(sorted(tallies.items()))
