"""Checks many pairs. Whatever goes wrong with one is that pair's result, and the rest go on."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from typing import Any

from ..budget import Budget, LimitReached
from ..checking import check_sources
from ..read.text import File
from ..unfinished import overran
from .files import Pair, Parcel
from .reads import key_of, noting_reads, unchanged
from .records import Case, as_input_error
from .runner import Runner, Tasks


def run_batch(pairs: Sequence[Pair], runner: Runner, each: Callable[[Case], None] | None = None) -> list[Case]:
    """The cases in the order of the pairs. `each` sees them as they come."""
    cases = {number: check_pair(pair) for number, pair in enumerate(pairs) if pair.error}
    for case in cases.values():
        if each:
            each(case)
    sound = [number for number in range(len(pairs)) if number not in cases]
    todo = [pairs[number] for number in sound]

    def here(number: int) -> dict[str, Any]:
        pair = todo[number]
        guarded = runner.jobs and pair.plan is None  # then it is one check, in a worker of qcheck's own
        with Budget(pair.options.timeout, pair.options.memory_limit).watchdog() if guarded else nullcontext():
            return _checked(pair) if runner.journal.path else check_pair(pair).to_dict()

    tasks = Tasks(
        noun="pairs",
        keys=[key_of(pair) for pair in todo],
        timeouts=[pair.options.timeout * _checks(pair) for pair in todo],
        here=here,
        remote=_check_remotely,
        packed=lambda number: Parcel(todo[number]),
        shared=lambda: None,
        failed=lambda number, error: _stopped(todo[number], error).to_dict(),
        lasting=lambda data: "error" not in (data["verdict"], data.get("mutation", data)["verdict"]),
        current=_is_current,
    )
    for number, data, resumed in runner.run(tasks):
        cases[sound[number]] = case = Case.from_dict(data | {"resumed": resumed})
        if each:
            each(case)
    return [cases[number] for number in range(len(pairs))]


def _checked(pair: Pair) -> dict[str, Any]:
    with noting_reads() as reads:
        return check_pair(pair).to_dict() | {"reads": [list(read) for read in reads]}


def _is_current(data: dict[str, Any]) -> bool:
    """A check that stopped before it had read both circuits says nothing about them."""
    reads = data.get("reads", [])
    read = {os.path.abspath(path) for path, _ in reads}
    return all(os.path.abspath(data[side]) in read for side in ("original", "candidate")) and unchanged(reads)


def _checks(pair: Pair) -> float:
    return 1 if pair.plan is None else 1 + min(pair.plan.mutants or 10**9, 10**9)


def check_pair(pair: Pair) -> Case:
    if pair.error:
        return _case(pair, error=pair.error)
    original, candidate = File(pair.original), File(pair.candidate)
    try:
        if pair.plan is None:
            return _case(pair, result=check_sources(original, candidate, pair.options))
        from .mutate import mutate

        mutation = mutate(original, candidate, pair.options, pair.plan)
        return _case(pair, result=mutation.pair, mutation=mutation)
    except Exception as error:
        return _case(pair, error=as_input_error(error))


def _stopped(pair: Pair, cause: Exception) -> Case:
    if isinstance(cause, LimitReached):
        return _case(pair, result=overran(pair.original, pair.candidate, pair.options, cause, time.perf_counter()))
    return _case(pair, error=cause)


def _case(pair: Pair, **findings: Any) -> Case:
    return Case(name=pair.name, original=pair.original, candidate=pair.candidate, **findings)


def _check_remotely(parcel: Parcel, _: None) -> Any:
    with parcel.opened() as (pair, restored):
        return restored(_checked(pair))
