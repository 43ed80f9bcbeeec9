"""Measurements in another basis, or with the result inverted: a frame, a measurement, and the frame undone."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ...circuit.circuit import Circuit, Gate
from ..block import Block
from ..builder import Builder


class Closings:
    """Holds back the gates that undo a qubit's frame until it is used again, so that it can end in its measurement."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self._held: dict[int, tuple[Gate, ...]] = {}

    def measure(self, frame: Block, wires: Sequence[int], bit: int) -> None:
        """Measures the first of the wires, inside the frame."""
        self.settle(wires)
        self.builder.apply(frame, wires)
        self.builder.measure(wires[0], bit)
        if len(wires) > 1 or self.builder.flow.condition != ():
            self.builder.apply(frame.inverted(), wires)
        elif gates := tuple(gate._replace(line=self.builder.line) for gate in frame.inverted().gates(wires)):
            self._held[wires[0]] = gates

    def settle(self, wires: Iterable[int]) -> None:
        """Call this before any other use of the wires, and outside its conditions."""
        line = self.builder.line
        for wire in wires:
            for gate in self._held.pop(wire, ()):
                self.builder.line = gate.line
                self.builder.add(gate)
        self.builder.line = line

    def forget(self, wire: int) -> None:
        """For a wire that is about to be reset."""
        self._held.pop(wire, None)

    def finish(self) -> Circuit:
        self.builder.circuit.closing_gates = tuple(gate for gates in self._held.values() for gate in gates)
        return self.builder.circuit
