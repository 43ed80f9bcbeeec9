"""What a circuit measures, and which of its measurements are final."""

from __future__ import annotations

from collections.abc import Sequence

from ..budget import Budget
from ..circuit.circuit import Circuit
from ..circuit.details import FIRST_HIDDEN, Loop, Store
from ..circuit.gates import MEASURE, RESET
from ..hints import TYPE_CHECKING
from ..native.ops import gates_on, last_gates

if TYPE_CHECKING:
    from ..circuit.loops import LoopAt


class Readout:
    """What a circuit measures. With `strip`, its final measurements count as absent."""

    def __init__(self, circuit: Circuit, strip: bool = False) -> None:
        self.circuit = circuit
        self._lines: dict[int, int] | None = None
        self.last_gate = last_gates(circuit)
        self.measures = {index: tuple(circuit.wires_of(index)) for index in circuit.indices_of(MEASURE)}
        self.resets = circuit.indices_of(RESET)
        stores = {index: each for index, each in circuit.details.items() if isinstance(each, Store)}
        self.dynamic = bool(circuit.conditions or self.resets or stores)
        loops = []
        if circuit.details:
            from ..circuit.loops import all_loops

            loops = all_loops(circuit)
        if strip:
            tests = [*circuit.conditions.items(), *((k, cube) for k, store in stores.items() for cube in store.cubes)]
            read = {bit: index for index, condition in sorted(tests) for bit, _ in condition}
            self.measures = {
                index: (qubit, bit)
                for index, (qubit, bit) in self.measures.items()
                if _is_followed(index, max(self.last_gate[qubit], read.get(bit, -1)), loops)
            }
        last_on_qubit = {qubit: index for index, (qubit, _) in self.measures.items()}
        writes = [*((k, bit) for k, (_, bit) in self.measures.items()), *((k, s.bit) for k, s in stores.items())]
        last_on_bit = {bit: index for index, bit in sorted(writes) if bit < FIRST_HIDDEN}
        self.written = set(last_on_bit)
        self.only_stored = self.written.difference(bit for _, bit in self.measures.values())
        whiles = [loop for loop in loops if loop.rounds is None]
        # The qubits whose last operation is a measurement, and the bits that keep such a measurement.
        self.spent = {
            qubit
            for qubit, index in last_on_qubit.items()
            if index > self.last_gate[qubit] and self._is_certain(index, whiles)
        }
        self.final = {
            bit: qubit
            for index, (qubit, bit) in self.measures.items()
            if qubit in self.spent
            and last_on_qubit[qubit] == index == last_on_bit.get(bit)
            and (not whiles or self._is_certain(index, whiles, [k for k, written in writes if written == bit]))
        }

    def _is_certain(self, index: int, whiles: Sequence[LoopAt], writes: Sequence[int] | None = None) -> bool:
        """Whether every run makes this measurement or, by skipping a loop, one just like it before the loop.

        With the `writes` of its bit, that one must be the last of those too.
        """
        loop = next((loop for loop in reversed(whiles) if loop.holds(index)), None)
        if index in self.circuit.conditions or loop is None:
            return index not in self.circuit.conditions
        for before in gates_on(self.circuit, [self.measures[index][0]], range(loop.start, -1, -1), 1):
            alike = writes is None or before == max((k for k in writes if k < loop.start), default=None)
            return before in self.measures and alike and self._is_certain(before, whiles, writes)
        return False

    def dephased(self) -> frozenset[int]:
        """The qubits that end in a measurement whose result nothing uses. Their state is all that is left of it."""
        bit_of = {wires[0]: wires[1] for wires in self.measures.values()}
        if not (hidden := {qubit for qubit in self.spent if bit_of[qubit] >= FIRST_HIDDEN}):
            return frozenset()
        steps = [step for _, step in sorted(self.circuit.details.items(), reverse=True)]
        used = {bit for condition in self.circuit.conditions.values() for bit, _ in condition}
        used.update(step.guard for step in steps if isinstance(step, Loop))
        for step in steps:
            if isinstance(step, Store) and (step.bit < FIRST_HIDDEN or step.bit in used):
                used.update(bit for cube in step.cubes for bit, _ in cube)
        return frozenset(qubit for qubit in hidden if bit_of[qubit] not in used)

    def lines(self, budget: Budget) -> dict[int, int]:
        """For each reset and each measurement into no output, the input wire whose qubit it is thought to act on."""
        if self._lines is None:
            spots = {index: self.circuit.wires_of(index)[:1] for index in (*self.resets, *self.measures)}
            held = {}
            if self.resets or any(bit >= FIRST_HIDDEN for _, bit in self.measures.values()):
                from .following import inputs_held

                held = inputs_held(self.circuit, spots, budget)
            self._lines = {index: wire for index, (wire,) in held.items()}
        return self._lines

    def used_wires(self) -> set[int]:
        return {wire for wire, last in enumerate(self.last_gate) if last >= 0} | {q for q, _ in self.measures.values()}


def _is_followed(index: int, last_use: int, loops: Sequence[LoopAt]) -> bool:
    """Whether a measurement may come before a use of its qubit or its bit. One in a `while` loop is never final."""
    return index < last_use or any(loop.holds(index) and (loop.start < last_use or not loop.rounds) for loop in loops)


def measured_alike(readouts: Sequence[Readout], bit_numbers: Sequence[Sequence[int]]) -> dict[int, tuple[int, int]]:
    """For each bit that keeps a final measurement on both sides, by its shared number: the two wires."""
    first, second = ({bit_numbers[side][bit]: wire for bit, wire in readouts[side].final.items()} for side in (0, 1))
    return {bit: (wire, second[bit]) for bit, wire in first.items() if bit in second}
