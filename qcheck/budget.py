"""The limits on one check or simulation.

Stages are budgeted by counted work, so that no verdict depends on the machine's load. The clock is the last stop.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence

from .errors import LimitReached as LimitReached
from .hints import NamedTuple
from .native.process import Watchdog, resident, room_below

UNLIMITED = 1 << 60
SECOND = 10**9  # units of work: one is about a nanosecond
MILLISECOND = SECOND // 1000
MEGABYTE = 1 << 20
LEAST_GROWTH = 8 * MEGABYTE  # that any limit leaves the process, for the code that it has yet to load
LOOK_SECONDS = 0.002  # between two looks at the size of the process
GRACE_SECONDS, GRACE_SHARE = 0.6, 0.06  # how far past the limits a watchdog lets a check go, to stop by itself


class Reach(NamedTuple):
    """How far a simulation goes: dense parts of `widest` wires, or, given a `bond`, a matrix product state."""

    widest: int = 0
    bond: int = 0


class Budget:
    """A deadline, and a limit on how much the process may grow from now on.

    `progress` is called often with the stage that is running.
    """

    def __init__(
        self,
        timeout: float | None = None,
        memory_limit: float | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        self.deadline = float("inf") if timeout is None else time.monotonic() + timeout
        self.bytes = UNLIMITED if memory_limit is None else int(min(memory_limit * MEGABYTE, UNLIMITED))
        self.ceiling = UNLIMITED if memory_limit is None else resident() + max(self.bytes, LEAST_GROWTH)
        self.progress = progress
        self.stage = "reading"
        self._next_look = 0.0

    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def poll(self) -> None:
        """For loops in Python: show progress, and raise when the time is up or the memory is."""
        if self.progress:
            self.progress(self.stage)
        now = time.monotonic()
        if now > self.deadline:
            raise LimitReached("time")
        if now > self._next_look:
            self._next_look = now + LOOK_SECONDS
            self.reserve(1)

    def fits(self, size: int) -> bool:
        """Whether the process can take so many more bytes."""
        return size <= self.bytes and (self.ceiling >= UNLIMITED or room_below(self.ceiling, size) >= size)

    def reserve(self, size: int) -> None:
        """Goes before a step that takes so many bytes at once."""
        if not self.fits(size):
            raise LimitReached("memory")

    def watchdog(self, successor: Sequence[str] = (), grace_seconds: float = GRACE_SECONDS) -> Watchdog:
        """For a process of qcheck's own. It strikes only if a step has failed to stop by itself."""
        grace = max(int(GRACE_SHARE * self.bytes), 2 * LEAST_GROWTH - self.bytes, MEGABYTE)
        return Watchdog(self.seconds_left() + grace_seconds, self.ceiling + grace, successor)
