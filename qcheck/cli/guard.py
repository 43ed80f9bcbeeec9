"""Holds the command to its limits even in a step that does not poll them, such as a call into a library.

A watchdog replaces the process with a new one, which runs the same command and is told that the limit was reached.
"""

from __future__ import annotations

import sys
import time

from ..budget import Budget
from ..errors import LimitReached
from ..options import Options
from ..report.terminal import Progress

SUCCESSOR = "import sys; sys.path[:] = {path!a}; from qcheck.cli import after_overrun; sys.exit(after_overrun())"


class Guard:
    """`command` is given when qcheck owns the process. In the process that follows an overrun, `reached` is."""

    def __init__(self, command: list[str] | None = None, reached: str = "", start: float | None = None) -> None:
        self.command, self.reached = command, reached
        self.start = time.perf_counter() if start is None else start

    def watching(self, options: Options, progress: Progress) -> Guard:
        """For a `with` block around the work, which must print nothing but its progress."""
        if self.reached:
            progress.inherit_line()
            raise LimitReached(self.reached)
        self._watchdog = None
        if self.command is not None and sys.executable:
            successor = [sys.executable, "-c", SUCCESSOR.format(path=sys.path), *self.command, repr(self.start)]
            self._watchdog = Budget(options.timeout, options.memory_limit).watchdog(successor)
        return self

    def __enter__(self) -> None:
        if self._watchdog:
            self._watchdog.__enter__()

    def __exit__(self, *_: object) -> None:
        if self._watchdog:
            self._watchdog.__exit__()
