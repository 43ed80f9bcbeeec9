"""Holds the command to its limits even in a step that does not poll them, such as a call into a library.

A watchdog replaces the process with a new one, which runs the same command and is told that the limit was reached.
"""

from __future__ import annotations

import sys
import time

from ..budget import GRACE_SECONDS, Budget
from ..errors import LimitReached
from ..native.process import Watchdog
from ..options import Options
from ..report.terminal import Progress

SUCCESSOR = "import sys; sys.path[:] = {path!a}; from qcheck.cli import after_overrun; sys.exit(after_overrun())"
READING_GRACE = 0.1  # seconds. A check that is still reading has found nothing that would be worth waiting for.


class Guard:
    """`command` is given when qcheck owns the process. After an overrun, the limit `reached` and the `stage` are."""

    def __init__(
        self, command: list[str] | None = None, reached: str = "", start: float | None = None, stage: str = "checking"
    ) -> None:
        self.command, self.reached, self.stage = command, reached, stage
        self.start = time.perf_counter() if start is None else start
        self._watchdog: Watchdog | None = None

    def stop_if_reached(self, progress: Progress) -> None:
        if self.reached:
            progress.inherit_line()
            raise LimitReached(self.reached)

    def watching(self, options: Options, progress: Progress, stage: str = "checking") -> Guard:
        """For a `with` block around the work, which must print nothing but its progress."""
        self.stop_if_reached(progress)
        self._budget, self.stage = Budget(options.timeout, options.memory_limit), stage
        return self

    def done_reading(self) -> None:
        self.__exit__()
        self.stage = "checking"
        self.__enter__()

    def __enter__(self) -> None:
        if self.command is not None and sys.executable:
            program = SUCCESSOR.format(path=sys.path)
            successor = [sys.executable, "-c", program, *self.command, repr(self.start), self.stage]
            loading = time.perf_counter() - self.start  # which is long on a busy machine
            grace = READING_GRACE - loading if self.stage == "reading" else GRACE_SECONDS
            self._watchdog = self._budget.watchdog(successor, grace)
            self._watchdog.__enter__()

    def __exit__(self, *_: object) -> None:
        if self._watchdog:
            self._watchdog.__exit__()
