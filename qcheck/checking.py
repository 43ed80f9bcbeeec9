"""Checks one pair of circuits, from their sources to the result."""

from __future__ import annotations

import time
from collections.abc import Callable

from .budget import Budget, LimitReached
from .circuit.circuit import Circuit
from .decide.stage import Effort
from .hints import Any
from .layout.search import Search
from .options import Options
from .question.ask import ask
from .question.describe import describe
from .question.tolerance import Tolerance, tolerance_of
from .read import read_pair
from .result import Result
from .unfinished import limit_note, not_begun, unread
from .verdict import Verdict

VERY_WIDE = 10_000  # wires, from which idle ones are left out


def check_sources(
    original: object, candidate: object, options: Options, progress: Callable[[str], None] | None = None
) -> Result:
    return read_and_check(original, candidate, options, progress)[0]


def read_and_check(
    original: object,
    candidate: object,
    options: Options,
    progress: Callable[[str], None] | None = None,
    when_read: Callable[[], None] = lambda: None,
) -> tuple[Result, Search | None, tuple[Circuit, ...]]:
    """The result and the search, as `check_circuits` gives them, and the circuits if they were read."""
    start, budget = time.perf_counter(), Budget(options.timeout, options.memory_limit, progress)
    try:
        circuits = read_pair(original, candidate, options, budget)
        when_read()
        if max(circuit.width for circuit in circuits) > VERY_WIDE:
            from .question.idle import without_idle_wires

            if narrowing := without_idle_wires(circuits, options):
                result = check_circuits(*narrowing.circuits, options, budget, start)[0]
                return narrowing.restored(result), None, circuits
    except (LimitReached, MemoryError) as stop:
        return unread(original, candidate, options, limit_note(stop, options, budget), start), None, ()
    return *check_circuits(*circuits, options, budget, start), circuits


def check_circuits(
    original: Circuit, candidate: Circuit, options: Options, budget: Budget, start: float
) -> tuple[Result, Search | None]:
    """The result, and the search that gave it, unless they are programs or a limit struck before that began."""
    tolerance = tolerance_of(original, candidate, options)
    if original.structured or candidate.structured:
        return check_programs(original, candidate, options, tolerance, budget, start), None
    return _check_plain(original, candidate, options, tolerance, budget, start)


def check_programs(
    original: Circuit, candidate: Circuit, options: Options, tolerance: Tolerance, budget: Budget, start: float
) -> Result:
    from .programs.check import ProgramCheck

    def check_plain(a: Circuit, b: Circuit) -> dict[str, Any]:
        return vars(_check_plain(a, b, options, tolerance, budget, start)[0])

    try:
        fields = ProgramCheck(options, tolerance.value, budget, check_plain).check((original, candidate))
    except (LimitReached, MemoryError) as stop:
        return not_begun((original.name, candidate.name), tolerance.value, limit_note(stop, options, budget), start)
    notes = tuple(dict.fromkeys([*fields["notes"], *original.notes, *candidate.notes]))
    fields |= {"original": original.name, "candidate": candidate.name, "notes": notes, "tolerance": tolerance.value}
    return Result(**fields | {"tolerance_origin": tolerance.origin, "seconds": time.perf_counter() - start})


def _check_plain(
    original: Circuit, candidate: Circuit, options: Options, tolerance: Tolerance, budget: Budget, start: float
) -> tuple[Result, Search | None]:
    try:
        search = Search(ask(original, candidate, options), options, tolerance.value, budget)
    except (LimitReached, MemoryError) as stop:
        names = original.name, candidate.name
        return not_begun(names, tolerance.value, limit_note(stop, options, budget), start), None
    notes, explanation = [*original.notes, *candidate.notes, *search.question.notes], None
    with search:
        try:
            # A failure is explained before the dearest stages run, since they may use up all the time.
            if search.run(Effort.QUICK) != Verdict.EQUIVALENT:
                from .explain.explanation import Explanation

                explanation = Explanation(search)
                explanation.begin()
                if search.verdict == Verdict.UNDECIDED:
                    search.run(Effort.FULL)
                    explanation.finish()
            if search.verdict != Verdict.EQUIVALENT:
                from .explain.readings import notes_on_readings

                notes += notes_on_readings(search)
        except (LimitReached, MemoryError) as stop:
            if search.verdict == Verdict.UNDECIDED:
                notes.append(limit_note(stop, options, budget))
        fields = (explanation.fields() if explanation else {}) | outcome_of(search)
    if search.verdict != Verdict.EQUIVALENT or search.question.strict_phase:
        from .explain.notes import notes_on

        notes += notes_on(search, fields.get("accepting_flags", ()))
    fields["notes"] = (*fields.get("notes", ()), *notes)
    fields |= {"tolerance_origin": tolerance.origin, "question": describe(search.best.wiring)}
    return Result(**fields, seconds=time.perf_counter() - start), search


def outcome_of(search: Search) -> dict[str, Any]:
    """The fields of a result that need no more work."""
    bounds, question, floor = search.best.bounds, search.question, search.floor
    exact, method = False, None
    if search.verdict == Verdict.NOT_EQUIVALENT:
        exact, method = floor.exact, floor.method
    elif search.verdict == Verdict.EQUIVALENT and bounds.proof:
        exact, method = bounds.proof.exact, bounds.method
    placement = search.best.wiring.placements[question.owner]
    moved = {placement.initial, placement.final} != {tuple(range(question.qubits))}
    placed = question.inferring or any(question.declared) or moved
    return {
        "verdict": search.verdict,
        "original": question.circuits[0].name,
        "candidate": question.circuits[1].name,
        "exact": exact,
        "method": method,
        "distance_bound": (floor.low, max(floor.low, bounds.high)),
        "tolerance": search.tolerance,
        "trace": bounds.latest("trace"),
        "exact_trace": bounds.latest("exact_trace"),
        "global_phase": bounds.global_phase,
        "initial_layout": placement.initial if placed else None,
        "final_layout": placement.final if placed else None,
        "layout_inferred": question.inferring,
        "steps": tuple({"step": step.name, **step.sizes} for step in bounds.steps()),
    }
