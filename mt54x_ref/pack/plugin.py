"""What joins a run to pytest: options, one test for each case, signals and the exit status."""

import signal
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from mt54x_ref.base.errors import Mt54xError
from mt54x_ref.base.printable import printable_lines
from mt54x_ref.pack.adapter import AdapterError
from mt54x_ref.pack.cases import Case
from mt54x_ref.pack.html_report import Report
from mt54x_ref.pack.outcomes import FAILS_THE_RUN, WRONG, Outcome, worst
from mt54x_ref.pack.run import DEFAULT_TIMEOUT, INTERRUPTED, Run, Settings
from mt54x_ref.pack.selection import FILTERS
from mt54x_ref.pack.terminal import account_of

_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


def add_options(parser: pytest.Parser) -> None:
    add = parser.getgroup("mt54x", "MT54x conformance").addoption
    add("--adapter", metavar="COMMAND", help="the adapter to test (default: the reference)")
    add("--output", metavar="DIR", type=Path, default=Path("out"), help="where reports go (default: out)")
    for name in FILTERS:
        add(f"--{name}", action="append", default=[], metavar="PATTERN", help=f"test only this {name}")
    add("--known-failures", metavar="FILE", type=Path, help="checks that are expected to fail")
    add("--reply-timeout", type=float, default=DEFAULT_TIMEOUT, help="seconds to wait for each reply")
    add("--cases", metavar="DIR", type=Path, help="run the cases in this folder in place of the pack")
    add("--guide", metavar="DIR", type=Path, help="run the cases of this guide in place of the pack")
    # pytest has a --strict of its own.
    add("--strict-levels", action="store_true", help="fail unless every declared level conforms")


def start_run(config: pytest.Config) -> None:
    """Start a run from pytest's options, unless `mt54x conformance` has brought its own."""
    if any(isinstance(plugin, ConformancePlugin) for plugin in config.pluginmanager.get_plugins()):
        return
    if config.getoption("numprocesses", None):
        raise pytest.UsageError("the pack talks to one adapter process, so it cannot run under -n")
    option = config.option
    settings = Settings(
        output=option.output,
        adapter=option.adapter,
        filters={name: getattr(option, name) for name in FILTERS},
        known_failures=option.known_failures,
        timeout=option.reply_timeout,
        cases=option.cases,
        strict=option.strict_levels,
        guide=option.guide,
    )
    try:
        run = Run(settings)
    except (Mt54xError, OSError) as error:
        raise pytest.UsageError(printable_lines(str(error))) from error
    config.add_cleanup(run.close)
    config.pluginmanager.register(ConformancePlugin(run))


class CaseTest(pytest.Item):
    """A case as a test. Its outcome is the worst of its levels'. A tolerant failure is an expected one."""

    def __init__(self, *, run: Run, case: Case, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._run = run
        self._case = case
        # pytest would work the same relative path out again for each of thousands of cases.
        self.location = (self.path.name, 0, self.name)

    def runtest(self) -> None:
        try:
            checks = self._run.check(self._case)
        except AdapterError as error:
            self._run.results.stopped = str(error)
            pytest.exit(printable_lines(str(error)))
        outcome = worst(check.outcome for check in checks.values())
        if any(check.is_required and check.outcome in FAILS_THE_RUN for check in checks.values()):
            pytest.fail(outcome.label, pytrace=False)
        if outcome in WRONG:
            pytest.xfail(outcome.label)
        if outcome is Outcome.UNSUPPORTED:
            pytest.skip(printable_lines(next(iter(checks.values())).detail))

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        if excinfo.errisinstance(pytest.fail.Exception):
            return self._run.describe(self._case)
        return super().repr_failure(excinfo, style)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name


class Pack(pytest.Collector):
    def __init__(self, *, run: Run, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._run = run

    def collect(self) -> Iterator[CaseTest]:
        for case in self._run.cases:
            yield CaseTest.from_parent(self, name=case.id, run=self._run, case=case)


class ConformancePlugin:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._is_ending = False
        self.has_saved = False

    def pytest_configure(self, config: pytest.Config) -> None:
        if not config.option.collectonly:
            config.pluginmanager.register(Report(self._run, config))
        if threading.current_thread() is threading.main_thread():
            for number in _STOP_SIGNALS:
                self._stop_on(number, config)

    def pytest_pycollect_makeitem(self, collector: pytest.Collector, name: str, obj: object) -> Pack | None:
        return Pack.from_parent(collector, name=name, run=self._run) if obj is Pack else None

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        self._is_ending = True
        self._run.close()
        if session.config.option.collectonly:
            return
        self._run.save()
        self.has_saved = True
        results, status = self._run.results, pytest.ExitCode
        if session.exitstatus == status.OK and not results.total().tested:
            session.exitstatus = status.NO_TESTS_COLLECTED
        # Cases that pytest's own -k left out stop no run.
        elif session.exitstatus == status.OK and results.objections:
            session.exitstatus = status.TESTS_FAILED

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        if self.has_saved:
            terminalreporter.write_line(account_of(self._run.results))

    def _stop_on(self, number: int, config: pytest.Config) -> None:
        previous = signal.getsignal(number)
        if number == signal.SIGINT or previous is not signal.SIG_IGN:  # as nohup leaves SIGHUP
            signal.signal(number, self._stop)
            config.add_cleanup(lambda: _restore(number, previous))

    def _stop(self, *_: object) -> None:
        # A second Ctrl-C must not cut short the saving of what the first one left.
        if not self._is_ending:
            self._is_ending = True
            self._run.results.stopped = INTERRUPTED
            raise KeyboardInterrupt


def _restore(number: int, handler: Any) -> None:
    signal.signal(number, handler)
