"""Runs C under a budget: its limits become exceptions, and Ctrl-C reaches it."""

from __future__ import annotations

from ..budget import UNLIMITED, Budget, LimitReached
from ..hints import Any, Self, TracebackType
from ._c import ffi, lib

_LIMITS = {lib.QC_OUT_OF_WORK: "work", lib.QC_OUT_OF_TIME: "time", lib.QC_OUT_OF_MEMORY: "memory"}


class Run:
    """A `qc_run`, as a context manager. Leaving it frees everything that C allocated through it."""

    def __init__(self, budget: Budget, work: int = UNLIMITED) -> None:
        self.budget = budget
        self.interruption: BaseException | None = None
        self._handle = ffi.new_handle(self)
        limits = budget.seconds_left(), work, budget.bytes, budget.ceiling
        self.pointer = lib.qc_run_new(*limits, lib.qc_python_tick, self._handle)
        if not self.pointer:
            raise LimitReached("memory")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        lib.qc_run_free(self.pointer)
        self.pointer = self._handle = None

    @property
    def work_done(self) -> int:
        return int(lib.qc_run_work_done(self.pointer))

    def allow(self, work: int) -> None:
        lib.qc_run_allow(self.pointer, work)

    def spend(self, work: int) -> None:
        """Charges for work that Python does, and raises if a limit strikes."""
        self.call(lib.qc_run_spend, work)

    def call(self, function: Any, *arguments: Any) -> Any:
        """Calls a C function whose first argument is the run, and raises if a limit struck."""
        answer = function(self.pointer, *arguments)
        if status := lib.qc_run_status(self.pointer):
            raise LimitReached(_LIMITS[status]) if status in _LIMITS else self.interruption or KeyboardInterrupt()
        return answer


class WorkShare:
    """Gives a `with` block some of a run's work, and ends it quietly when that runs out."""

    def __init__(self, run: Run, work: int) -> None:
        self.run, self.work = run, work

    def __enter__(self) -> None:
        self.run.allow(self.work)

    def __exit__(self, _: object, error: BaseException | None, __: object) -> bool:
        if self.run.pointer:
            self.run.allow(UNLIMITED)
        return isinstance(error, LimitReached) and error.limit == "work"


def _interrupted(_: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
    if traceback is not None:
        ffi.from_handle(traceback.tb_frame.f_locals["handle"]).interruption = error


def qc_python_tick(handle: Any) -> int:
    """Entering Python runs its signal handlers, so Ctrl-C raises here."""
    budget = ffi.from_handle(handle).budget
    if budget.progress:
        budget.progress(budget.stage)
    return 0


ffi.def_extern(error=1, onerror=_interrupted)(qc_python_tick)
