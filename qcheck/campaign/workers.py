"""Runs tasks in forked processes, so that one that crashes or hangs costs only itself.

The standard pools cannot say which task killed a worker, and give up the rest when one does.
"""

from __future__ import annotations

import os
import signal
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from multiprocessing import get_context
from multiprocessing.connection import Connection, wait
from typing import Any

from ..errors import InputError, LimitReached
from ..native.process import OVERRUNS
from .orphans import end_with

TICK_SECONDS = 0.1


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Worker:
    def __init__(self, task: Callable[[int], Any], siblings: Sequence[_Worker]) -> None:
        context = get_context("fork")
        self.pipe, theirs = context.Pipe()
        inherited = [self.pipe, *(sibling.pipe for sibling in siblings)]
        self.process = context.Process(target=_serve, args=(task, theirs, inherited, os.getpid()), daemon=True)
        # The worker inherits this mask and keeps it: the parent takes Ctrl-C, and stops its workers.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            self.process.start()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        theirs.close()
        self.number, self.deadline = -1, 0.0

    def give(self, number: int, seconds: float) -> None:
        self.number, self.deadline = number, time.monotonic() + seconds
        with suppress(OSError):  # it has died, which the next read will show
            self.pipe.send(number)

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()

    def cause_of_death(self) -> InputError | LimitReached:
        self.process.join(1)
        code = self.process.exitcode or 0
        if code in OVERRUNS:
            return LimitReached(OVERRUNS[code])
        if code == -signal.SIGKILL:
            remedy = "The machine may have run out of memory: give a lower --memory-limit, or fewer --jobs."
            return InputError("the process that ran this check was killed", remedy)
        how = signal.strsignal(-code) if code < 0 else f"exit status {code}"
        remedy = "This is a bug in qcheck, not a verdict. Please report it."
        return InputError(f"the process that ran this check crashed ({how})", remedy)


def _serve(task: Callable[[int], Any], pipe: Connection, inherited: Sequence[Connection], parent: int) -> None:
    end_with(parent)
    for end in inherited:
        end.close()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(task(pipe.recv()))


def run_locally(
    task: Callable[[int], Any], seconds: Sequence[float], jobs: int, tick: Callable[[], None]
) -> Generator[tuple[int, Any], None, None]:
    """Yields (n, task(n)) as each ends, for n below len(seconds).

    A task whose process dies, or that runs for more than seconds[n], yields an InputError as its value.
    One that its own watchdog stops yields LimitReached.
    """
    waiting = deque(range(len(seconds)))
    busy: list[_Worker] = []
    try:
        while waiting or busy:
            while waiting and len(busy) < jobs:
                busy.append(_Worker(task, busy))
                busy[-1].give(waiting[0], seconds[waiting.popleft()])
            ready = wait([worker.pipe for worker in busy], TICK_SECONDS)
            for worker in [w for w in busy if w.pipe in ready or time.monotonic() > w.deadline]:
                number, (value, alive) = worker.number, _collect(worker)
                if alive and waiting:
                    worker.give(waiting[0], seconds[waiting.popleft()])
                else:
                    worker.stop()
                    busy.remove(worker)
                yield number, value
            tick()
    finally:
        for worker in busy:
            worker.stop()


def _collect(worker: _Worker) -> tuple[Any, bool]:
    """Its answer, and whether it can take another task."""
    if not worker.pipe.poll():
        return InputError("this check ran far past its --timeout, and was stopped", "Try it alone."), False
    try:
        return worker.pipe.recv(), True
    except (EOFError, OSError):
        return worker.cause_of_death(), False


def patience(timeout: float) -> float:
    """How long to wait for a check that should have stopped itself after `timeout`."""
    return 2 * timeout + 30
