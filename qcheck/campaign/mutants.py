"""A checked pair, and checks of small edits to its candidate that share the work on the unchanged gates."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ..budget import Budget, LimitReached
from ..checking import check_circuits, check_programs, outcome_of
from ..circuit.circuit import Circuit, Gate, Register
from ..circuit.gates import MEASURE, RESET
from ..layout.floor import ORTHOGONAL
from ..layout.search import Search
from ..options import Options
from ..question.ask import ask
from ..question.tolerance import Tolerance
from ..question.wiring import Wiring
from ..result import Result
from ..unfinished import limit_note
from ..verdict import Verdict

TRACE_ERROR = {True: 1e-12, False: 2e-6}  # by whether it was counted exactly


def options_for_mutants(options: Options, result: Result) -> Options:
    """Mutants are checked under the layout that the unmutated pair passed with."""
    if not result.layout_inferred:
        return options._replace(layout="auto")
    return options._replace(layout="auto", initial_layout=result.initial_layout, final_layout=result.final_layout)


class MutantChecker:
    """Each edit gets the verdict that a fresh check of the edited file would."""

    def __init__(
        self, original: Circuit, candidate: Circuit, options: Options, progress: Callable[[str], None] | None = None
    ) -> None:
        self.original, self.candidate = original, candidate
        budget = Budget(options.timeout, options.memory_limit, progress)
        self.result, self._search = check_circuits(original, candidate, options, budget, time.perf_counter())
        self.options = options_for_mutants(options, self.result)
        self._first_measured: dict[int, int] = {}  # by wire, the index
        for index in reversed(candidate.indices_of(MEASURE)):
            self._first_measured[candidate.wires_of(index)[0]] = index

    @property
    def _wiring(self) -> Wiring:
        assert self._search, "only a pair that was checked has edits"
        return self._search.best.wiring

    def check_edit(self, index: int, replacement: Sequence[Gate]) -> Result:
        """Checks the original against the candidate with one gate replaced, under the pair's layout and tolerance."""
        start, gates = time.perf_counter(), (self.candidate[index], *replacement)
        if self.original.structured or self.candidate.structured:  # an edit in a loop counts in every round
            edited, tolerance = _edited(self.candidate, index, replacement), Tolerance(self.result.tolerance, "")
            budget = Budget(self.options.timeout, self.options.memory_limit)
            return check_programs(self.original, edited, self.options, tolerance, budget, start)
        fields = self._check_alone(gates) if self.result and self._keeps_the_question(index, gates) else None
        if fields is None:
            circuits = self.original, _edited(self.candidate, index, replacement)
            fields = _decide(circuits, self.options, self.result.tolerance, self._wiring.routes)
        names = {"original": self.original.name, "candidate": self.candidate.name, "tolerance": self.result.tolerance}
        return Result(**fields | names, seconds=time.perf_counter() - start)

    def _keeps_the_question(self, index: int, gates: Sequence[Gate]) -> bool:
        """A gate after a measurement decides whether that one is final, and so which wires pair up."""
        unitary = not any(gate.condition or gate.kind in (MEASURE, RESET) for gate in gates)
        return unitary and all(self._first_measured.get(w, index) >= index for gate in gates for w in gate.wires)

    def _check_alone(self, gates: Sequence[Gate]) -> dict[str, Any] | None:
        """The other gates cancel, so the mutant is as far from the candidate as the new gates are from the old one.
        The candidate's own distance from the original widens that. None if this does not decide."""
        number = {wire: place for place, wire in enumerate(dict.fromkeys(w for gate in gates for w in gate.wires))}
        sides = Circuit("old"), Circuit("new")
        for place, gate in enumerate(gates):
            sides[place > 0].append(gate._replace(wires=tuple(number[wire] for wire in gate.wires)))
        for side in sides:
            side.qubit_registers = [Register("q", len(number))]
        kept = ("exact", "method", "order", "sift", "no_reduce", "timeout", "memory_limit")
        comparison = self._wiring.comparison
        options = Options(strict_phase=comparison.strict_phase, **{name: getattr(self.options, name) for name in kept})
        tolerance, own = self.result.tolerance, self.result.distance_bound[1]
        fields = _decide(sides, options, tolerance + own)
        low, high = fields["distance_bound"]
        # The comparison leaves idle wires out, so it does not tell whether one that the edit brings in is clean.
        clean = any(self._wiring.question.zero.has_extra(1, w) for w in number if w not in self._wiring.inputs[1])
        if fields["verdict"] == Verdict.NOT_EQUIVALENT and comparison.plain and not clean:
            others = self._other_orders(fields, len(number))
            if others <= tolerance + own:
                return None
            low = max(0.0, min(low, others) - own)
        elif fields["verdict"] == Verdict.EQUIVALENT and high + own <= tolerance:
            low = 0.0
        else:
            return None
        exact, bounds = fields["exact"] and self.result.exact, (low, min(2.0, high + own))
        return {"verdict": fields["verdict"], "method": fields["method"], "exact": exact, "distance_bound": bounds}

    def _other_orders(self, alone: Mapping[str, Any], edited_wires: int) -> float:
        """How far the edit is at least from any reordering of the extra wires, which would be allowed.

        A reordering is orthogonal to no change at all, and its trace is 1/2, 1/4, 1/8 ... as it moves more wires.
        """
        wiring = self._wiring
        used = [len(wiring.routes[0]), len(wiring.routes[1]) + min(edited_wires, wiring.idle_wires(1))]
        most_halvings = sum(max(0, count - 1) for count in used)
        has_order = any(len(wiring.routes[side]) + wiring.idle_wires(side) > 1 for side in (0, 1))
        if not most_halvings:
            return ORTHOGONAL if has_order else 2.0
        by_trace = 0.0
        if alone["trace"] is not None:
            gaps = (abs(abs(alone["trace"]) - 0.5**halvings) for halvings in range(1, most_halvings + 1))
            by_trace = min(gaps) - TRACE_ERROR[alone["exact"]]
        return float(max(by_trace, ORTHOGONAL - alone["distance_bound"][1]))


def _decide(
    circuits: Sequence[Circuit], options: Options, tolerance: float, carried: Sequence[Mapping[int, int]] | None = None
) -> dict[str, Any]:
    budget = Budget(options.timeout, options.memory_limit)
    try:
        with Search(ask(circuits[0], circuits[1], options), options, tolerance, budget, carried) as search:
            search.run()
            return outcome_of(search)
    except (LimitReached, MemoryError) as stop:
        notes = (limit_note(stop, options, budget),)
        return {"verdict": Verdict.UNDECIDED, "distance_bound": (0.0, 2.0), "notes": notes}


def _edited(circuit: Circuit, index: int, replacement: Sequence[Gate]) -> Circuit:
    edited = circuit.without_gates()
    edited.extend(circuit, 0, index)
    for gate in replacement:
        edited.append(gate)
    edited.extend(circuit, index + 1, len(circuit))
    return edited
