"""The result of a check that a limit stopped early. It loads no reader and no method, since it is already late."""

from __future__ import annotations

import os
import time

from .budget import Budget, LimitReached
from .options import BASE_TOLERANCE, Options
from .result import Result
from .verdict import Verdict


def limit_note(stop: Exception, options: Options, budget: Budget) -> str:
    if isinstance(stop, LimitReached) and stop.limit == "time":
        return f"The {options.timeout:g} s ran out while {budget.stage}. --timeout allows more."
    return f"A stage ran out of memory, with a limit of {options.memory_limit:g} MB. --memory-limit allows more."


def unread(original: object, candidate: object, options: Options, note: str, start: float) -> Result:
    """The result for sources that were not read to their end."""
    names = _source_name(original, "<original>"), _source_name(candidate, "<candidate>")
    tolerance = 0.0 if options.exact else BASE_TOLERANCE if options.tolerance is None else options.tolerance
    return not_begun(names, tolerance, note, start)


def overran(
    original: object, candidate: object, options: Options, reached: LimitReached, start: float, stage: str = "checking"
) -> Result:
    """The result for a check that a watchdog had to stop."""
    budget = Budget()
    budget.stage = stage
    return unread(original, candidate, options, limit_note(reached, options, budget), start)


def _source_name(source: object, label: str) -> str:
    name = os.fsdecode(source) if isinstance(source, str | os.PathLike) else label
    return name if len(name) < 4096 and os.path.exists(name) else label


def not_begun(names: tuple[str, str], tolerance: float, note: str, start: float) -> Result:
    fields = {"original": names[0], "candidate": names[1], "tolerance": tolerance, "notes": (note,)}
    return Result(verdict=Verdict.UNDECIDED, seconds=time.perf_counter() - start, **fields)
