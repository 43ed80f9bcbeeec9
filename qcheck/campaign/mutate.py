"""Mutation testing: puts one fault at a time into the candidate, and asks the real checker about each."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable
from typing import Any

from ..budget import Budget, LimitReached
from ..errors import InputError
from ..options import Options
from ..read import read_circuit, read_pair
from ..unfinished import limit_note, unread
from .files import Pair, Parcel
from .keep import keep
from .mutants import MutantChecker
from .operators import Edit, Plan, choose_edits
from .qasm import Spelling
from .reads import Reads, digest_of, key_of, noting_reads
from .records import MUTANT_STATUSES, Mutant, Mutation, as_input_error
from .runner import Runner, Tasks

_on_this_worker = threading.local()


def mutate(
    original: object,
    candidate: object,
    options: Options,
    plan: Plan,
    runner: Runner | None = None,
    keep_in: str | None = None,
) -> Mutation:
    """With None for the candidate, the original is mutated and checked against itself."""
    started, runner = time.perf_counter(), runner or Runner()
    budget = Budget(options.timeout, options.memory_limit, runner.progress)
    try:
        with noting_reads() as reads:
            if candidate is None:
                first = second = read_circuit(original, options, "<original>", budget)
            else:
                first, second = read_pair(original, candidate, options, budget)
    except (LimitReached, MemoryError) as stop:
        note = limit_note(stop, options, budget)
        return Mutation(pair=unread(original, original if candidate is None else candidate, options, note, started))
    checker = MutantChecker(first, second, options, runner.progress)
    fields = {"pair": checker.result, "seed": plan.seed, "min_killed": plan.min_killed}
    if not checker.result:
        return Mutation(**fields, seconds=time.perf_counter() - started)
    edits, idle = choose_edits(second, plan)
    if not edits:
        remedy = "Choose other --operators, or a circuit with gates that they apply to."
        raise InputError(f"there is no mutant to make: {', '.join(idle)} found nothing to change", remedy, second.name)
    kept = (
        keep(keep_in, first, second, options, checker.result, edits, [path for path, _ in reads]) if keep_in else None
    )

    pair = Pair("", first.name, second.name, options)
    in_files = all(os.path.isfile(name) and name in dict(reads) for name in (first.name, second.name))
    stamp = key_of(pair, reads) if in_files else None
    if runner.scheduler and stamp is None:
        raise InputError("--scheduler cannot send a stream to the cluster", "Save the circuit to a file.")
    spelling, mutants = Spelling(second, 2), {}
    afters = [" ".join(map(spelling.operation, edit.replacement)) or None for edit in edits]
    tasks = Tasks(
        noun="mutants",
        keys=[stamp and f"{stamp} {edit.position} {after}" for edit, after in zip(edits, afters, strict=True)],
        timeouts=[options.timeout] * len(edits),
        here=lambda number: _judge(lambda: checker, edits[number]),
        remote=_judge_remotely,
        packed=edits.__getitem__,
        shared=lambda: (stamp, _parcel_as_read(pair, reads)),
        failed=lambda _, error: _failure(error),
        lasting=lambda data: data["verdict"] != "error",
    )
    for number, data, _ in runner.run(tasks):
        gate = second[edits[number].position]
        facts = {"operator": edits[number].operator, "file": second.name, "line": gate.line}
        facts |= {
            "before": spelling.operation(gate),
            "after": afters[number],
            "status": MUTANT_STATUSES[data["verdict"]],
        }
        if kept:
            facts["kept"], facts["replay"] = kept[number]
        mutants[number] = Mutant.from_dict(data | facts)
    ordered = tuple(mutants[number] for number in range(len(edits)))
    return Mutation(**fields, mutants=ordered, idle_operators=idle, seconds=time.perf_counter() - started)


def _parcel_as_read(pair: Pair, reads: Reads) -> Parcel:
    """The workers must mutate the very circuit whose gates the edits count."""
    parcel = Parcel(pair)
    for path, digest in reads:
        if (sent := parcel.files.get(os.path.abspath(path))) is not None and digest_of(sent) != digest:
            raise InputError("this file changed during the run", "Run it again.", path)
    return parcel


def _judge(checker: Callable[[], MutantChecker], edit: Edit) -> dict[str, Any]:
    try:
        result = checker().check_edit(edit.position, edit.replacement)
    except Exception as error:
        return _failure(error)
    return {
        "verdict": result.verdict,
        "exact": result.exact,
        "distance_bound": list(result.distance_bound),
        "notes": list(result.notes) if result.verdict == "undecided" else [],
        "seconds": result.seconds,
    }


def _failure(error: Exception) -> dict[str, Any]:
    return {"verdict": "error", "notes": [str(as_input_error(error))]}


def _judge_remotely(edit: Edit, shared: tuple[str, Parcel]) -> dict[str, Any]:
    """Each thread of a worker checks the unmutated pair once, and keeps it for the mutants that follow."""
    stamp, parcel = shared

    def checker() -> MutantChecker:
        held: tuple[str, MutantChecker] | None = getattr(_on_this_worker, "held", None)
        if held is None or held[0] != stamp:
            with parcel.opened() as (pair, _):
                first, second = read_pair(pair.original, pair.candidate, pair.options)
                held = _on_this_worker.held = stamp, MutantChecker(first, second, pair.options)
        return held[1]

    return _judge(checker, edit)
