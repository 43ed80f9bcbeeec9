"""Is told of each pass as it starts and ends, and checks the outermost ones. A pass never notices."""

from __future__ import annotations

import os
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ..options import Options
from .allowances import PassRule
from .runs import Judgement, PassRun, interrupts, judge


class _ThreadState(threading.local):
    def __init__(self) -> None:
        self.running: list[PassRun] = []
        self.checking = False  # reading a circuit can make its SDK run passes


class Watcher:
    def __init__(self, options: Options, rules: Sequence[PassRule]) -> None:
        self.options, self.rules = options, rules
        self._judgements: list[Judgement] = []
        self._thread, self._process = _ThreadState(), os.getpid()

    def take(self) -> list[Judgement]:
        taken, self._judgements = self._judgements, []
        return taken

    def observe(self, run: PassRun, call: Callable[[], Any]) -> Any:
        """A pass that raises has no output to check."""
        with self.unwinding():
            self.enter(run)
            output = call()
            self.leave(run, output)
        return output

    @contextmanager
    def unwinding(self) -> Iterator[None]:
        """Forgets the passes that were entered within it and never left."""
        depth = len(self._thread.running)
        try:
            yield
        finally:
            del self._thread.running[depth:]

    def enter(self, run: PassRun) -> None:
        if not self._thread.checking and os.getpid() == self._process:
            with self._aside(run):
                run.begin()
            self._thread.running.append(run)

    def leave(self, run: PassRun, output: Any) -> None:
        running = self._thread.running
        if not running or running[-1] is not run:
            return
        running.pop()
        with self._aside(run):
            run.end(output)
        if running:
            running[-1].inner.append(run)
            return
        with self._aside(run):
            self._judgements.append(judge(run, self.options, self.rules))

    @contextmanager
    def _aside(self, run: PassRun) -> Iterator[None]:
        """Our own work, whose errors and warnings must not reach the test."""
        self._thread.checking = True
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except BaseException as error:
            if interrupts(error):
                raise
            run.trouble = run.trouble or error
        finally:
            self._thread.checking = False
