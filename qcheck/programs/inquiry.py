"""Decides a question about programs with what can be proved of their loops, without writing any out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any

from ..budget import SECOND, Budget
from ..circuit.circuit import Circuit
from ..circuit.details import Loop
from ..circuit.gates import ID, MEASURE
from ..circuit.loops import outer_loops
from ..decide.stage import Effort
from ..errors import InputError
from ..explain.sites import find_faults
from ..layout.guesses import Guesser
from ..options import Options
from ..question.ask import ask
from ..question.describe import describe
from ..question.measurements import Readout
from ..question.placement import Placement
from ..question.question import Question
from ..question.wiring import Wiring
from ..result import Fault, Witness
from ..verdict import Verdict
from .binding import with_names, with_values
from .constants import is_endless
from .holes import outline, place_of
from .parts import Closeness, Prover, read_like
from .proof import prove
from .variants import variants

MOST_MATCHED_LAYOUTS, MOST_MISFITS = 4, 3
SMALL_DISTANCE = 0.025
SEARCH_FOR_EVENTS = {Effort.QUICK: SECOND, Effort.FULL: 20 * SECOND}


def _question(original: Circuit, candidate: Circuit, options: Options) -> Question:
    """With stripped measurements gone from the programs, and the same names for parameters in both."""
    question = ask(original, candidate, options)
    circuits = []
    for program, readout in zip((original, with_names(candidate, question.parameters)), question.readouts, strict=True):
        circuit, done = program.without_gates(), 0
        for index in sorted(set(program.indices_of(MEASURE)).difference(readout.measures)):
            circuit.extend(program, done, index)
            done = index + 1
        circuit.extend(program, done, len(program))
        assert ID not in circuit.kinds, "an id marks a turned loop"
        circuits.append(circuit)
    a, b = circuits
    return question._replace(circuits=(a, b), readouts=(Readout(a), Readout(b)), parameters={})


class Inquiry:
    def __init__(
        self, original: Circuit, candidate: Circuit, options: Options, tolerance: float, budget: Budget
    ) -> None:
        self.options, self.tolerance, self.budget = options, tolerance, budget
        self.asked = ask(original, candidate, options)
        self.question = _question(original, candidate, options)
        self.placements: Sequence[Placement] = self.question.placements
        self.found, self.method = Closeness(), "loops"
        self.low, self.witness = 0.0, Witness(input="")
        self.flags: tuple[str, ...] = ()
        self.faults: list[Fault] = []

    @property
    def verdict(self) -> Verdict:
        if self.question.one_sided or self.low > self.tolerance:
            return Verdict.NOT_EQUIVALENT
        return Verdict.EQUIVALENT if self.found.high <= self.tolerance else Verdict.UNDECIDED

    def _interface(self, question: Question) -> Wiring:
        """The wiring of the programs' two ends, with no gates between."""
        a, b = (circuit.without_gates() for circuit in question.circuits)
        readouts = read_like(a, question.readouts[0]), read_like(b, question.readouts[1])
        return Wiring(question._replace(circuits=(a, b), readouts=readouts), self.placements, Budget())

    def _guesses(self) -> Iterator[Sequence[Placement]]:
        question = self.question
        if question.inferring or self._interface(question).any_shuffled:
            a, b = map(outline, question.circuits)
            guesser = Guesser(question._replace(circuits=(a, b)), self.budget)
            if not (question.open_input and question.open_output):
                yield guesser.followed()
            if question.open_input:
                yield from islice(guesser.matched(), MOST_MATCHED_LAYOUTS)
        yield question.placements

    def prove(self, effort: Effort) -> None:
        tried: list[list[Placement]] = []
        for placements in self._guesses() if effort < Effort.FULL else [self.placements]:
            routes = [p._replace(carried=p.extra_routes(self.question.used_wires(k))) for k, p in enumerate(placements)]
            if self.verdict != Verdict.UNDECIDED or routes in tried:
                continue
            found = prove(self.question, routes, self.tolerance, Prover(self.options, self.budget, effort))
            self.low = max(self.low, found.low)
            if not tried or _misfit(found) < _misfit(self.found):
                self.found, self.placements = found, routes
            tried.append(routes)

    def prove_variants(self) -> None:
        question, prover = self.question, Prover(self.options, self.budget, Effort.QUICK)
        for a, b in variants(*question.circuits) if self.verdict == Verdict.UNDECIDED else ():
            readouts = read_like(a, question.readouts[0]), read_like(b, question.readouts[1])
            found = prove(
                question._replace(circuits=(a, b), readouts=readouts), self.placements, self.tolerance, prover
            )
            if found.high < self.found.high:
                self.found, self.method = found, "loops"
            if self.verdict != Verdict.UNDECIDED:
                return

    def advise(self) -> None:
        """Finds a small tolerance at which they pass, or a layout that was lost."""
        if self.verdict == Verdict.EQUIVALENT or self.question.one_sided:
            return
        if self.found.high < SMALL_DISTANCE and not self.options.exact:
            wider = float(f"{self.found.high * 2.2:.1e}")
            if (
                prove(self.question, self.placements, wider, Prover(self.options, self.budget, Effort.QUICK)).high
                <= wider
            ):
                self.flags = "--tolerance", f"{wider:g}"
        elif self.options.layout != "infer" and not (self.question.inferring or all(self.question.declared)):
            try:
                freer = Inquiry(
                    *self.asked.circuits, self.options._replace(layout="infer"), self.tolerance, self.budget
                )
            except InputError:  # a flag names a wire that a layout would move
                return
            freer.prove(Effort.QUICK)
            if freer.verdict == Verdict.EQUIVALENT:
                self.flags = "--layout", "infer"

    def locate(self) -> None:
        self.budget.stage = "explaining"
        for fit in self.found.misfits[:MOST_MISFITS] if self.options.method != "sop" else ():
            with fit:
                fit.peel_narrowly()
                faults = [self._on_own_wires(fault, 1) for fault in find_faults(fit)[0]]
            self.faults += [fault for fault in faults if fault not in self.faults]

    def _on_own_wires(self, fault: Fault, side: int) -> Fault:
        """Without the wires that were added for the proof."""
        width = self.question.circuits[side].width
        gates = tuple(gate for gate in fault.gates if max(gate.controls + gate.targets, default=0) < width)
        own = {"qubits": tuple(wire for wire in fault.qubits if wire < width), "gates": gates}
        return Fault(**vars(fault) | own | {"original": fault.original and self._on_own_wires(fault.original, 0)})

    def simulate(self, effort: Effort) -> None:
        """In floating point, and at one value of each parameter."""
        bound = with_values(self.question.circuits)
        if self.verdict != Verdict.UNDECIDED or self.options.exact or self.options.method == "sop" or bound is None:
            return
        from .events import find_event
        from .powers import by_powers

        (a, b), values = bound
        question = self.question._replace(circuits=(a, b))
        interface, self.budget.stage, shown = self._interface(question), "simulating the loops", None
        counted = all(isinstance(each, Loop) and each.rounds for c in (a, b) for each in c.details.values())
        if counted and not any(readout.measures or readout.dynamic for readout in question.readouts):
            high, shown = by_powers(question, interface, self.budget) if effort < Effort.FULL else (2.0, None)
            if high < self.found.high and not values:
                self.found, self.method = self.found._replace(high=high, exact=False), "powers"
        if self.verdict == Verdict.UNDECIDED and not (shown and shown.low > self.tolerance):
            suspects = self._suspects()
            shown = (
                find_event(question, interface, suspects, self.tolerance, SEARCH_FOR_EVENTS[effort], self.budget)
                or shown
            )
        if shown and shown.low > self.low:
            self.low = shown.low
            if shown.low > self.tolerance:
                self.witness = Witness(**vars(shown.witness) | {"parameters": values or None})
                self.method = "simulation" if shown.witness.probabilities else "powers"

    def _suspects(self) -> list[int]:
        wires = {wire for fault in self.faults if fault.original for wire in fault.original.qubits}
        return [qubit for qubit, wire in enumerate(self.placements[0].initial) if wire in wires]

    def fields(self) -> dict[str, Any]:
        """Those of a Result."""
        question, verdict, placement = self.question, self.verdict, self.placements[self.question.owner]
        placed = question.inferring or any(question.declared) or placement.final != tuple(range(question.qubits))
        failed, undecided = verdict != Verdict.EQUIVALENT, verdict == Verdict.UNDECIDED
        return {
            "verdict": verdict,
            "exact": question.one_sided or (not failed and self.found.exact),
            "method": "measurements" if question.one_sided else None if undecided else self.method,
            "distance_bound": (self.low, max(self.low, self.found.high)),
            "initial_layout": placement.initial if placed else None,
            "final_layout": placement.final if placed else None,
            "layout_inferred": question.inferring,
            "faults": tuple(self.faults) if failed else (),
            "accepting_flags": self.flags,
            "witness": self.witness if self.witness.input else None,
            "notes": (*(self._notes() if failed else ()), *question.notes),
            "question": describe(self._interface(self.asked)),
        }

    def _notes(self) -> Iterator[str]:
        question, found = self.question, self.found
        for program in question.circuits:
            for loop in filter(partial(is_endless, program), outer_loops(program)):
                yield f"The {place_of(program, loop.start)} changes no bit that it tests, so it may never end."
        if question.one_sided:
            yield f"Only {question.circuits[bool(question.kept_bits(1))].name} measures."
        elif self.verdict == Verdict.UNDECIDED:
            yield from dict.fromkeys(found.obstacles)
            if self.faults:
                yield "No run was found that shows these places."
            elif found.high < 2:
                yield "The bound counts rounding and small losses once in every round."


def _misfit(found: Closeness) -> tuple[float, ...]:
    return found.high, len(found.obstacles), len(found.misfits)
