"""What a circuit measures, and which of its measurements are final."""

from __future__ import annotations

from collections.abc import Sequence

from ..circuit.circuit import Circuit
from ..circuit.details import FIRST_HIDDEN, Store
from ..circuit.gates import MEASURE, RESET
from ..native.ops import last_gates


class Readout:
    """What a circuit measures. With `strip`, its final measurements count as absent."""

    def __init__(self, circuit: Circuit, strip: bool = False) -> None:
        self.circuit = circuit
        self.last_gate = last_gates(circuit)
        self.measures = {index: tuple(circuit.wires_of(index)) for index in circuit.indices_of(MEASURE)}
        self.resets = circuit.indices_of(RESET)
        stores = {index: each for index, each in circuit.details.items() if isinstance(each, Store)}
        self.dynamic = bool(circuit.conditions or self.resets or stores)
        if strip:
            tests = [*circuit.conditions.items(), *((k, cube) for k, store in stores.items() for cube in store.cubes)]
            read = {bit: index for index, condition in sorted(tests) for bit, _ in condition}
            self.measures = {
                index: (qubit, bit)
                for index, (qubit, bit) in self.measures.items()
                if index < max(self.last_gate[qubit], read.get(bit, -1))
            }
        last_on_qubit = {qubit: index for index, (qubit, _) in self.measures.items()}
        writes = [*((k, bit) for k, (_, bit) in self.measures.items()), *((k, s.bit) for k, s in stores.items())]
        last_on_bit = {bit: index for index, bit in sorted(writes) if bit < FIRST_HIDDEN}
        self.written = set(last_on_bit)
        self.only_stored = self.written.difference(bit for _, bit in self.measures.values())
        # The qubits whose last operation is a measurement, and the bits that keep such a measurement.
        self.spent = {
            qubit
            for qubit, index in last_on_qubit.items()
            if index > self.last_gate[qubit] and index not in circuit.conditions
        }
        self.final = {
            bit: qubit
            for index, (qubit, bit) in self.measures.items()
            if qubit in self.spent and last_on_qubit[qubit] == index == last_on_bit.get(bit)
        }

    def used_wires(self) -> set[int]:
        return {wire for wire, last in enumerate(self.last_gate) if last >= 0} | {q for q, _ in self.measures.values()}


def measured_alike(readouts: Sequence[Readout], bit_numbers: Sequence[Sequence[int]]) -> dict[int, tuple[int, int]]:
    """For each bit that keeps a final measurement on both sides, by its shared number: the two wires."""
    first, second = ({bit_numbers[side][bit]: wire for bit, wire in readouts[side].final.items()} for side in (0, 1))
    return {bit: (wire, second[bit]) for bit, wire in first.items() if bit in second}
