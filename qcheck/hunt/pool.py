"""Compiles and checks in forked processes, so that a compiler that dies or hangs costs one circuit.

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

from ..campaign.orphans import end_with
from ..campaign.workers import patience
from .command import Command
from .compilation import Compilation, CompilerUnderTest, Ending
from .sketch import Sketch

POLL_SECONDS = 0.1
# Once it has compiled something, a compiler has hung when it takes this long and this many times its longest.
LEAST_PATIENCE, TIMES_LONGEST = 2.0, 8


class _CompilerProcess:
    def __init__(self, tested: CompilerUnderTest, siblings: Sequence[_CompilerProcess]) -> None:
        self.pipe, theirs = Pipe()
        self.scratch = tempfile.mkdtemp(prefix="qcheck-")
        parent = os.getpid()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # about threads, which the child is told not to use
            self.pid = os.fork()
        if not self.pid:
            _serve(tested, theirs, self.scratch, [self.pipe, *(sibling.pipe for sibling in siblings)], parent)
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


def _serve(
    tested: CompilerUnderTest, pipe: Connection, scratch: str, inherited: Sequence[Connection], parent: int
) -> NoReturn:
    def take_the_compiler_along() -> None:
        shutil.rmtree(scratch, ignore_errors=True)
        os.killpg(os.getpid(), signal.SIGKILL)

    try:
        os.setpgid(0, 0)
        end_with(parent, take_the_compiler_along if isinstance(tested.compile, Command) else None)
        for end in inherited:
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
                pipe.send(tested.attempt(pipe.recv(), lambda: pipe.send(None)))
    finally:
        os._exit(0)


class CompilerPool:
    """No compilation may take more than `most_seconds`."""

    def __init__(self, tested: CompilerUnderTest, jobs: int, most_seconds: float) -> None:
        self.tested, self.jobs, self.most_seconds = tested, jobs, most_seconds
        self.workers: list[_CompilerProcess] = []
        self.longest: float | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.dismiss()

    def dismiss(self, idle_too: bool = True) -> None:
        """Ends workers. The next ones will see the kit as it is then."""
        for worker in self.workers[:] if idle_too else self.busy:
            self.workers.remove(worker)
            worker.stop()

    @property
    def busy(self) -> list[_CompilerProcess]:
        return [worker for worker in self.workers if worker.number is not None]

    def submit(self, number: int, sketch: Sketch) -> None:
        if len(self.busy) == len(self.workers):
            self.workers.append(_CompilerProcess(self.tested, self.workers))
        worker = next(worker for worker in self.workers if worker.number is None)
        worker.number, worker.since, worker.compiling = number, time.monotonic(), True
        with suppress(OSError):  # it has died, which the next read will show
            worker.pipe.send(sketch)

    def collect(self) -> list[tuple[int, Compilation]]:
        """The compilations that end within a tick."""
        wait([worker.pipe for worker in self.busy], POLL_SECONDS)
        ended = []
        for worker in self.busy:
            if (compilation := self._news(worker)) is not None:
                ended.append((worker.number or 0, compilation))
                worker.number = None
        return ended

    def run(self, sketch: Sketch, tick: Callable[[], None]) -> Compilation:
        self.submit(0, sketch)
        while not (ended := self.collect()):
            tick()
        return ended[0][1]

    def _news(self, worker: _CompilerProcess) -> Compilation | None:
        taken = time.monotonic() - worker.since
        try:
            while worker.pipe.poll():
                compilation: Compilation | None = worker.pipe.recv()
                if compilation is not None:
                    return compilation
                self.longest = max(self.longest or 0.0, taken)
                worker.since, worker.compiling, taken = time.monotonic(), False, 0.0
        except (EOFError, OSError):
            self.workers.remove(worker)
            code = worker.stop()
            how = signal.strsignal(-code) if code < 0 else f"exit status {code}"
            if worker.compiling:
                return Compilation(Ending.DIED, f"the compiler ended its process ({how})")
            return Compilation(Ending.UNDECIDED, f"the check ended its process ({how})")
        if taken <= (self._patience() if worker.compiling else patience(self.tested.options.timeout)):
            return None
        self.workers.remove(worker)
        worker.stop()
        return (
            Compilation(Ending.HUNG, "the compiler did not finish in time")
            if worker.compiling
            else Compilation(Ending.UNDECIDED)
        )

    def _patience(self) -> float:
        usual = self.most_seconds if self.longest is None else max(LEAST_PATIENCE, TIMES_LONGEST * self.longest)
        return min(usual, self.most_seconds)
