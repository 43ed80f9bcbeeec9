"""Runs trials in forked processes, so that a compiler that dies or hangs costs one trial.

Forking lets the compiler be any callable. Each worker leads a process group, which ends with it.
"""

from __future__ import annotations

import faulthandler
import os
import shutil
import signal
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe, wait
from typing import NoReturn, Self

from ..campaign.workers import patience
from .sketch import Sketch
from .trial import Ending, Subject, Trial

TICK_SECONDS = 0.1
# Once it has compiled something, a compiler has hung when it takes this long and this many times its longest.
LEAST_PATIENCE, TIMES_LONGEST = 2.0, 8


class _Hand:
    def __init__(self, subject: Subject, siblings: Sequence[_Hand]) -> None:
        self.pipe, theirs = Pipe()
        self.scratch = tempfile.mkdtemp(prefix="qcheck-")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # about threads, which the child is told not to use
            self.pid = os.fork()
        if not self.pid:
            _serve(subject, theirs, self.scratch, [self.pipe, *(sibling.pipe for sibling in siblings)])
        with suppress(OSError):
            os.setpgid(self.pid, self.pid)
        theirs.close()
        self.number: int | None = None
        self.since, self.compiling = 0.0, False

    def stop(self) -> int:
        """Returns its exit code."""
        for kill in os.killpg, os.kill:
            with suppress(OSError):
                kill(self.pid, signal.SIGKILL)
        self.pipe.close()
        code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        shutil.rmtree(self.scratch, ignore_errors=True)
        return code


def _serve(subject: Subject, pipe: Connection, scratch: str, inherited: Sequence[Connection]) -> NoReturn:
    try:
        os.setpgid(0, 0)
        for end in inherited:  # or a worker would never notice that the parent is gone
            end.close()
        # Qiskit's threads do not survive a fork. This is how it tells its own workers to do without them.
        os.environ["QISKIT_IN_PARALLEL"] = "TRUE"
        tempfile.tempdir = scratch
        faulthandler.disable()
        warnings.simplefilter("ignore")
        with open(os.devnull, "r+") as nowhere:
            sys.stdin = sys.stdout = sys.stderr = nowhere
            for descriptor in range(3):
                os.dup2(nowhere.fileno(), descriptor)
            while True:
                pipe.send(subject.attempt(pipe.recv(), lambda: pipe.send(None)))
    finally:
        os._exit(0)


class Bench:
    """No compilation may take more than `most_seconds`."""

    def __init__(self, subject: Subject, jobs: int, most_seconds: float) -> None:
        self.subject, self.jobs, self.most_seconds = subject, jobs, most_seconds
        self.hands: list[_Hand] = []
        self.longest: float | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.dismiss()

    def dismiss(self, idle_too: bool = True) -> None:
        """Ends workers. The next ones will see the kit as it is then."""
        for hand in self.hands[:] if idle_too else self.busy:
            self.hands.remove(hand)
            hand.stop()

    @property
    def busy(self) -> list[_Hand]:
        return [hand for hand in self.hands if hand.number is not None]

    def submit(self, number: int, sketch: Sketch) -> None:
        if len(self.busy) == len(self.hands):
            self.hands.append(_Hand(self.subject, self.hands))
        hand = next(hand for hand in self.hands if hand.number is None)
        hand.number, hand.since, hand.compiling = number, time.monotonic(), True
        with suppress(OSError):  # it has died, which the next read will show
            hand.pipe.send(sketch)

    def collect(self) -> list[tuple[int, Trial]]:
        """The trials that end within a tick."""
        wait([hand.pipe for hand in self.busy], TICK_SECONDS)
        ended = []
        for hand in self.busy:
            if (trial := self._news(hand)) is not None:
                ended.append((hand.number or 0, trial))
                hand.number = None
        return ended

    def run(self, sketch: Sketch, tick: Callable[[], None]) -> Trial:
        self.submit(0, sketch)
        while not (ended := self.collect()):
            tick()
        return ended[0][1]

    def _news(self, hand: _Hand) -> Trial | None:
        taken = time.monotonic() - hand.since
        try:
            while hand.pipe.poll():
                trial: Trial | None = hand.pipe.recv()
                if trial is not None:
                    return trial
                self.longest = max(self.longest or 0.0, taken)
                hand.since, hand.compiling, taken = time.monotonic(), False, 0.0
        except (EOFError, OSError):
            self.hands.remove(hand)
            code = hand.stop()
            how = signal.strsignal(-code) if code < 0 else f"exit status {code}"
            if hand.compiling:
                return Trial(Ending.DIED, f"the compiler ended its process ({how})")
            return Trial(Ending.UNDECIDED, f"the check ended its process ({how})")
        if taken <= (self._patience() if hand.compiling else patience(self.subject.options.timeout)):
            return None
        self.hands.remove(hand)
        hand.stop()
        return Trial(Ending.HUNG, "the compiler did not finish in time") if hand.compiling else Trial(Ending.UNDECIDED)

    def _patience(self) -> float:
        usual = self.most_seconds if self.longest is None else max(LEAST_PATIENCE, TIMES_LONGEST * self.longest)
        return min(usual, self.most_seconds)
