"""The pytest plugin. Every test run loads it, so the rest of qcheck is imported only when a test uses it."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from .campaign.files import Pair
    from .campaign.records import Mutation
    from .result import Result

PLUGIN_SETTINGS = {
    "timeout": ("S", "seconds before a check gives up"),
    "memory_limit": ("MB", "megabytes before a check gives up"),
    "mutants": ("N", "how many mutants to try on each pair of a manifest, and in assert_mutants_killed"),
    "min_killed": ("SHARE", "the share of mutants, from 0 to 1, that must be killed"),
}
ALLOW_UNDECIDED = "let an undecided check pass, with a warning"
FOR_MUTANTS = ("mutants", "operators", "seed", "min_killed")
WATCH_EXCEPT = "qcheck_watch_except"  # a marker, and an ini setting
EXCEPTED = "passes that --qcheck-watch leaves out, or checks with looser options"


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("qcheck", "quantum circuit equivalence")
    for name, (metavar, words) in PLUGIN_SETTINGS.items():
        group.addoption("--qcheck-" + name.replace("_", "-"), metavar=metavar, help=words)
        parser.addini("qcheck_" + name, words, default="")
    group.addoption("--qcheck-allow-undecided", action="store_true", help=ALLOW_UNDECIDED)
    parser.addini("qcheck_allow_undecided", ALLOW_UNDECIDED, type="bool", default=False)
    patterns = ["qcheck.toml", "*.qcheck.toml"]
    parser.addini("qcheck_manifests", "the TOML manifests whose pairs are tests", type="args", default=patterns)
    watch = "check every Qiskit pass, TKET pass and Cirq transformer that the tests run"
    group.addoption("--qcheck-watch", action="store_true", help=watch)
    parser.addini(WATCH_EXCEPT, f"{EXCEPTED}, one to a line", type="linelist", default=[])


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "qcheck(**options): options for the qcheck fixture; also on manifests' pairs")
    config.addinivalue_line("markers", f"{WATCH_EXCEPT}(*passes, **options): {EXCEPTED}")
    if settings := _settings(config):
        from .campaign.manifest import split_settings
        from .errors import InputError

        try:
            split_settings(settings)
        except InputError as error:
            raise pytest.UsageError(f"in qcheck's settings, {error}") from None
    if config.getoption("qcheck_watch"):
        from .watch.plugin import WatchPlugin

        try:
            lines = config.getini(WATCH_EXCEPT)
        except TypeError as error:
            raise pytest.UsageError(str(error)) from None
        limits = {name: value for name, value in settings.items() if name not in FOR_MUTANTS}
        config.pluginmanager.register(WatchPlugin(WATCH_EXCEPT, lines, limits), "qcheck-watch")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.suffix == ".toml" and any(map(file_path.match, parent.config.getini("qcheck_manifests"))):
        return Manifest.from_parent(parent, path=file_path)
    return None


@pytest.fixture(name="qcheck")
def _checker(request: pytest.FixtureRequest) -> Checker:
    """check, assert_equivalent and assert_mutants_killed, under the limits from pytest's options and ini file."""
    settings = _settings(request.config) | {"allow_undecided": _allows_undecided(request.config)}
    if settings.get("mutants") == "0":  # which only spares a manifest's pairs
        del settings["mutants"]
    for marker in reversed(list(request.node.iter_markers("qcheck"))):
        settings |= marker.kwargs
    return Checker(settings)


def _settings(config: pytest.Config) -> dict[str, Any]:
    found = {name: config.getoption("qcheck_" + name) or _ini(config, "qcheck_" + name) for name in PLUGIN_SETTINGS}
    return {name: value for name, value in found.items() if value}


def _ini(config: pytest.Config, name: str) -> str:
    """A setting may be a number or a word. In native TOML, pytest gives only the one type that was declared."""
    try:
        return str(config.getini(name))
    except (TypeError, pytest.UsageError):  # which one depends on pytest's version
        import tomllib

        assert config.inipath is not None
        tables = tomllib.loads(config.inipath.read_text("utf-8"))
        native = tables.get("tool", {}).get("pytest", {}) | tables.get("pytest", {})
        return str(native[name])


def _allows_undecided(config: pytest.Config) -> bool:
    return bool(config.getoption("qcheck_allow_undecided") or config.getini("qcheck_allow_undecided"))


def _warn(report: str) -> None:
    warnings.warn(f"qcheck: allowed to pass with no proof\n{report}", UserWarning, stacklevel=3)


class Checker:
    """The functions of `qcheck`, with this test's settings as their defaults."""

    def __init__(self, settings: dict[str, Any]) -> None:
        self._settings = settings

    def _without(self, *names: str) -> dict[str, Any]:
        return {name: value for name, value in self._settings.items() if name not in names}

    def check(self, original: object, candidate: object, **options: Any) -> Result:
        __tracebackhide__ = True
        from .api import check

        return check(original, candidate, **self._without(*FOR_MUTANTS, "allow_undecided") | options)

    def assert_equivalent(self, original: object, candidate: object, **options: Any) -> Result:
        __tracebackhide__ = True
        from .api import assert_equivalent
        from .report.text import describe

        result = assert_equivalent(original, candidate, **self._without(*FOR_MUTANTS) | options)
        if not result:
            _warn(describe(result, keywords=True))
        return result

    def assert_mutants_killed(self, original: object, candidate: object = None, **options: Any) -> Mutation:
        __tracebackhide__ = True
        from .api import assert_mutants_killed
        from .report.document import of_mutation

        mutation = assert_mutants_killed(original, candidate, **self._settings | options)
        if not mutation:
            _warn(of_mutation(mutation).summary)
        return mutation


class Manifest(pytest.File):
    def collect(self) -> Iterator[PairItem]:
        from .campaign.manifest import read_manifest_lines
        from .errors import InputError
        from .report.words import printable, printable_lines

        try:
            pairs = read_manifest_lines(str(self.path), _settings(self.config))
        except InputError as error:
            raise self.CollectError(printable_lines(str(error))) from None
        for pair, line in pairs:
            yield PairItem.from_parent(self, name=printable(pair.name), pair=pair, line=line)


class PairItem(pytest.Item):
    def __init__(self, *, pair: Pair, line: int | None, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.pair, self.line = pair, line
        self.add_marker("qcheck")

    def runtest(self) -> None:
        from .campaign.batch import check_pair
        from .report.document import of_case

        here = os.path.join(os.getcwd(), "")  # short paths, for the report
        original, candidate = (path.removeprefix(here) for path in (self.pair.original, self.pair.candidate))
        case = check_pair(self.pair._replace(original=original, candidate=candidate))
        if case.verdict == "undecided" and _allows_undecided(self.config):
            _warn(of_case(case).text)
        elif case.verdict != "equivalent":
            pytest.fail(of_case(case).text, pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, (self.line or 1) - 1, f"qcheck: {self.name}"
