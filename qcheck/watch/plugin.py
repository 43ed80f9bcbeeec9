"""The pytest hooks of the watch, which are registered only when it is on."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterable, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

import pytest

from ..errors import InputError
from ..options import make_options
from .allowances import PassRule, make_rule, parse_rule
from .importing import AfterImport
from .runs import BROKEN, Judgement
from .summary import Summary, failure, rows_of
from .watcher import Watcher

HOOKS = {"qiskit": "qiskit_hook", "pytket": "tket_hook", "cirq": "cirq_hook"}
SECONDS_FOR_A_CHECK = 10


class WatchPlugin:
    def __init__(self, marker: str, lines: Iterable[str], limits: Mapping[str, Any]) -> None:
        """`marker` is also the name of the ini setting that `lines` come from."""
        self.marker, self.rules = marker, [_parsed(line, marker) for line in lines]
        self.watcher = Watcher(make_options({"timeout": SECONDS_FOR_A_CHECK, **limits}), self.rules)
        self.summary, self.patch, self.imports = Summary(), pytest.MonkeyPatch(), AfterImport(HOOKS, self._install)
        self.on_import: dict[Path, list[Judgement]] = {}  # of the passes that a module ran while it was collected
        self.held: list[Judgement] = []  # from a test's set-up, until the test has run
        self.unwatched: list[str] = []

    def pytest_configure(self) -> None:
        if "QISKIT_PARALLEL" not in os.environ:  # a pass in another process could tell us nothing
            self.patch.setenv("QISKIT_PARALLEL", "FALSE")
        self.imports.start()

    def pytest_unconfigure(self) -> None:
        self.imports.stop()
        self.patch.undo()

    def _install(self, sdk: str) -> None:
        try:
            import_module(f"{__package__}.{HOOKS[sdk]}").install(self.watcher, self.patch)
        except (ImportError, AttributeError) as error:
            self.unwatched.append(f"this version of {sdk} cannot be watched: {error}")

    @pytest.hookimpl(wrapper=True)
    def pytest_make_collect_report(self, collector: pytest.Collector) -> Generator[None, Any, Any]:
        report = yield
        self.on_import.setdefault(collector.path, []).extend(self.watcher.take())
        return report

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        self.held += self.on_import.pop(item.path, [])
        self.watcher.rules, problem = self.rules, None
        try:
            marked = [make_rule(mark.args, mark.kwargs) for mark in item.iter_markers(self.marker)]
            self.watcher.rules = [*self.rules, *reversed(marked)]
        except InputError as error:
            problem = f"in the marker {self.marker}, {error}"
        if problem:
            pytest.fail(problem, pytrace=False)

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(self, call: pytest.CallInfo[None]) -> Generator[None, Any, Any]:
        """The test fails once it has ended, so it cannot catch the failure, and `xfail` sees an ordinary one."""
        self.held += self.watcher.take()
        if call.when == "setup" and call.excinfo is None:
            return (yield)
        judgements, self.held = self.held, []
        broken, ours = [each for each in judgements if each.status == BROKEN], None
        if broken and call.excinfo is None:
            try:
                pytest.fail(failure(broken, self.marker), pytrace=False)
            except pytest.fail.Exception:
                call.excinfo = ours = pytest.ExceptionInfo.from_current()
        report = yield
        if broken and call.excinfo is not ours:
            report.sections.append(("qcheck watch", failure(broken, self.marker)))
        report.qcheck_watch = rows_of(judgements), self.unwatched
        return report

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        rows, unwatched = getattr(report, "qcheck_watch", ((), ()))
        self.summary.add(report.nodeid, rows)
        self.unwatched = list(dict.fromkeys([*self.unwatched, *unwatched]))

    def pytest_terminal_summary(self, terminalreporter: Any, config: pytest.Config) -> None:
        terminalreporter.section("qcheck watch")
        for line in [*self.summary.lines(config.get_verbosity() > 0), *(f"Note: {note}" for note in self.unwatched)]:
            terminalreporter.line(line)


def _parsed(line: str, setting: str) -> PassRule:
    try:
        return parse_rule(line)
    except InputError as error:
        raise pytest.UsageError(f"in {setting}, the line {line!r}: {error}") from None
