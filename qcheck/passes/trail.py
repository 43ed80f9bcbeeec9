"""Checks a pipeline's circuits one after another, and keeps the first pass that fails."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..budget import Budget
from ..checking import check_sources
from ..circuit.circuit import Circuit
from ..options import Options
from ..question.tolerance import tolerance_of
from ..read import read_circuit
from ..result import Record, Result
from ..verdict import Verdict


class BreakingPass(Record):
    """A pass that was not proved to keep the circuit's meaning. Printing it gives the report."""

    name: str
    index: int  # among the passes that ran, from 0
    result: Result  # "not_equivalent" or "undecided"
    input: Any = None  # the SDK's circuits, before and after the pass
    output: Any = None

    def _claim(self) -> str:
        claim = "breaks" if self.result.verdict == Verdict.NOT_EQUIVALENT else "could not be proved to keep"
        return f"Pass {self.index}, {self.name}, {claim} the circuit."

    def __repr__(self) -> str:
        return f"<BreakingPass {self.result.verdict}: pass {self.index}, {self.name!r}>"

    def __str__(self) -> str:
        return f"{self._claim()}\n\n{self.result}"

    def _repr_html_(self) -> str:
        from html import escape

        return f"<p>{escape(self._claim())}</p>{self.result._repr_html_()}"

    def to_dict(self) -> dict[str, Any]:
        """Without the circuits, which JSON cannot hold."""
        return {"name": self.name, "index": self.index, "result": self.result.to_dict()}


class Settled(Exception):
    """Stops the pipeline: the time is up, or the circuit is broken and later passes might fail on it."""


class Trail:
    """Checks each pass's output against its input, and against the first circuit when that does not settle it."""

    def __init__(self, options: Options, seconds: float | None) -> None:
        self.options, self.seconds, self.clock = options, seconds, Budget(seconds)
        self.found: BreakingPass | None = None
        self.index = -1
        self.drift = 0.0  # a bound on the distance from `first` to `latest`

    def start(self, source: object) -> None:
        self.first = self.latest = read_circuit(source, self.options, "<the input>")

    def read(self, source: object, name: str) -> Circuit:
        return read_circuit(source, self.options, f"<after {name}>")

    def step(self, name: str, given: object, readings: Sequence[tuple[object, Circuit]]) -> int:
        """Takes the ways to understand a pass's output, each as the SDK's circuit and as ours.

        Returns the number of the first that is equivalent to the pass's input, or else 0.
        """
        self.index += 1
        results = []
        for number, (_, reading) in enumerate(readings):
            if identical(reading, self.latest) and self.clock.seconds_left() > 0:
                return number
            results.append(self._check(self.latest, reading))
            if results[-1]:
                break
        chosen = len(results) - 1 if results[-1] else 0
        before, result, (output, self.latest) = self.latest, results[chosen], readings[chosen]
        self.drift += result.distance_bound[1]
        if (not result or self.drift > result.tolerance) and before is not self.first:
            # Only the first circuit tells ancillas from qubits, and small errors from their sum.
            overall = self._check(self.first, self.latest)
            if result or overall or result.verdict == Verdict.UNDECIDED:
                result = overall
            self.drift = overall.distance_bound[1]
        if result:
            return chosen
        broken = result.verdict == Verdict.NOT_EQUIVALENT
        if broken or self.found is None:
            self.found = BreakingPass(name=name, index=self.index, result=result, input=given, output=output)
        if not broken and self.clock.seconds_left() <= 0:
            note = f"total_timeout={self.seconds:g} ran out at pass {self.index}, {name}. No later pass was run."
            noted = Result(**vars(self.found.result) | {"notes": (*self.found.result.notes, note)})
            self.found = BreakingPass(**vars(self.found) | {"result": noted})
        elif not broken:
            return chosen
        raise Settled

    def _check(self, before: Circuit, after: Circuit) -> Result:
        if (left := self.clock.seconds_left()) > 0:
            return check_sources(before, after, self.options._replace(timeout=min(self.options.timeout, left)))
        tolerance = tolerance_of(before, after, self.options).value
        return Result(verdict=Verdict.UNDECIDED, original=before.name, candidate=after.name, tolerance=tolerance)


def identical(first: Circuit, second: Circuit) -> bool:
    return _contents(first) == _contents(second)


def _contents(circuit: Circuit) -> tuple[object, ...]:
    steps = circuit.conditions, circuit.details, circuit.closing_gates
    gates = circuit.kinds, circuit.wire_starts, circuit.wires, circuit.angles, circuit.forms, *steps
    return *gates, circuit.qubit_registers, circuit.bit_registers, circuit.initial_layout, circuit.final_layout
