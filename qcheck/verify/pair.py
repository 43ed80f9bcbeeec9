"""Checks one pair of circuits, from their sources to the result."""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from typing import Any

from ..budget import Budget, LimitReached
from ..circuit.circuit import Circuit
from ..miter.pair import Pair
from ..options import Options
from ..question.tolerance import BASE, tolerance_of
from ..read import read_pair
from .explain import find_faults
from .notes import limit_note, notes_on
from .remedies import accepting_flags
from .result import Result
from .search import Search
from .trial import FULL, QUICK
from .witness import find_witness


def check_sources(
    original: object, candidate: object, options: Options, progress: Callable[[str], None] | None = None
) -> Result:
    start, budget = time.perf_counter(), Budget(options.timeout, options.memory_limit, progress)
    try:
        circuits = read_pair(original, candidate, options, budget)
    except (LimitReached, MemoryError) as stop:
        names = source_name(original, "<original>"), source_name(candidate, "<candidate>")
        tolerance = 0.0 if options.exact else BASE if options.tolerance is None else options.tolerance
        return _not_begun(names, tolerance, limit_note(stop, options, budget), start)
    return check_circuits(*circuits, options, budget, start)[0]


def _not_begun(names: tuple[str, str], tolerance: float, note: str, start: float) -> Result:
    fields = {"original": names[0], "candidate": names[1], "tolerance": tolerance, "notes": (note,)}
    return Result(verdict="undecided", seconds=time.perf_counter() - start, **fields)


def check_circuits(
    original: Circuit, candidate: Circuit, options: Options, budget: Budget, start: float
) -> tuple[Result, Search | None]:
    """The result, and the search that gave it, unless a limit struck before that began."""
    tolerance = tolerance_of(original, candidate, options)
    notes = [*original.notes, *candidate.notes]
    fields: dict[str, Any] = {}
    try:
        search = Search(Pair(original, candidate, options), tolerance.value, budget)
    except (LimitReached, MemoryError) as stop:
        names = original.name, candidate.name
        return _not_begun(names, tolerance.value, limit_note(stop, options, budget), start), None
    with search:
        try:
            # A failure is explained before the dearest stages run, since they may use up all the time.
            if search.run(QUICK) != "equivalent":
                _explain(search, fields)
            if search.verdict == "undecided" and search.run(FULL) == "equivalent":
                fields.clear()
            if search.verdict == "not_equivalent" and "witness" not in fields:
                _find_witness(search, fields)
        except (LimitReached, MemoryError) as stop:
            if search.verdict == "undecided":
                notes.append(limit_note(stop, options, budget))
    notes += fields.pop("notes", ())
    fields |= outcome_of(search) | {"notes": tuple(notes + notes_on(search)), "tolerance_origin": tolerance.origin}
    return Result(**fields, seconds=time.perf_counter() - start), search


def outcome_of(search: Search) -> dict[str, Any]:
    """The fields of a result that need no more work."""
    found, pair = search.trial.found, search.pair
    proof = found.proof if search.verdict != "undecided" else None
    placement = search.miter.placements[pair.owner]
    placed = search.inferring or any(pair.declared) or placement.final != tuple(range(pair.qubits))
    # A layout that fails says nothing of the others.
    low = 0.0 if search.verdict == "undecided" and found.verdict == "not_equivalent" else found.low
    return {
        "verdict": search.verdict,
        "original": pair.circuits[0].name,
        "candidate": pair.circuits[1].name,
        "exact": bool(proof and proof.exact and (search.exactly or search.verdict == "equivalent")),
        "method": proof and proof.method,
        "distance_bound": (low, max(low, found.high)),
        "tolerance": search.tolerance,
        "trace": found.latest("trace"),
        "exact_trace": found.latest("exact_trace"),
        "global_phase": found.global_phase,
        "initial_layout": placement.initial if placed else None,
        "final_layout": placement.final if placed else None,
        "layout_inferred": search.inferring,
        "steps": tuple({"step": step.name, **step.sizes} for step in found.steps()),
    }


def _explain(search: Search, fields: dict[str, Any]) -> None:
    search.budget.stage = "explaining"
    if _can_explain(search):
        fields["faults"] = find_faults(search.miter, search.trial, fields.setdefault("notes", []))
    if search.verdict == "not_equivalent":
        _find_witness(search, fields)
    fields["accepting_flags"] = accepting_flags(search)


def _find_witness(search: Search, fields: dict[str, Any]) -> None:
    fields["witness"] = find_witness(search.miter, search.trial) if _can_explain(search) else None


def _can_explain(search: Search) -> bool:
    return search.pair.options.method != "sop" and not search.pair.one_sided


def source_name(source: object, label: str) -> str:
    """What to call a source that was not read to its end: its path, or else the label."""
    name = os.fsdecode(source) if isinstance(source, str | os.PathLike) else label
    return name if len(name) < 4096 and os.path.exists(name) else label
