"""Finds final measurements, and defers the rest: bits, resets and conditions become gates on fresh wires."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence

from ..budget import Budget
from ..circuit.circuit import Circuit, Condition, Gate, Register
from ..circuit.gates import KIND, MEASURE, RESET
from ..native.ops import gates_on, last_gates

# What a fresh wire holds: ("bit", bit, writes of it still to come) or ("reset", qubit, earlier resets of it).
Purpose = tuple[str, int, int]


class Readout:
    """What a circuit measures. With `strip`, its final measurements count as absent."""

    def __init__(self, circuit: Circuit, strip: bool = False) -> None:
        self.circuit = circuit
        self.last_gate = last_gates(circuit)
        self.measures = {index: tuple(circuit.wires_of(index)) for index in circuit.indices_of(MEASURE)}
        self.resets = circuit.indices_of(RESET)
        self.dynamic = bool(circuit.conditions or self.resets)
        if strip:
            read = {bit: index for index, condition in sorted(circuit.conditions.items()) for bit, _ in condition}
            self.measures = {
                index: (qubit, bit)
                for index, (qubit, bit) in self.measures.items()
                if index < max(self.last_gate[qubit], read.get(bit, -1))
            }
        last_on_qubit = {qubit: index for index, (qubit, _) in self.measures.items()}
        last_on_bit = {bit: index for index, (_, bit) in self.measures.items()}
        self.written = set(last_on_bit)
        # The qubits whose last operation is a measurement, and the bits that keep such a measurement.
        self.spent = {
            qubit
            for qubit, index in last_on_qubit.items()
            if index > self.last_gate[qubit] and index not in circuit.conditions
        }
        self.final = {
            bit: qubit
            for index, (qubit, bit) in self.measures.items()
            if qubit in self.spent and last_on_qubit[qubit] == index == last_on_bit[bit]
        }

    def used_wires(self) -> set[int]:
        return {wire for wire, last in enumerate(self.last_gate) if last >= 0} | {q for q, _ in self.measures.values()}

    def deferred(self, in_place: Collection[int], thrifty: bool, budget: Budget) -> tuple[Circuit, list[Purpose]]:
        """A circuit whose gates are the whole story, and what each of its added wires holds.

        The final measurement of a bit in `in_place` needs no wire: its qubit is the bit. With `thrifty`, nor does a
        reset straight after a measurement: it is a flip under the result.
        """
        if not self.dynamic and len(self.measures) == len(in_place):
            return self.circuit, []
        return _Deferral(self, in_place, thrifty).run(budget)


def measured_alike(readouts: Sequence[Readout], bit_numbers: Sequence[Sequence[int]]) -> dict[int, tuple[int, int]]:
    """For each bit that keeps a final measurement on both sides, by its shared number: the two wires."""
    first, second = ({bit_numbers[side][bit]: wire for bit, wire in readouts[side].final.items()} for side in (0, 1))
    return {bit: (wire, second[bit]) for bit, wire in first.items() if bit in second}


class _Deferral:
    def __init__(self, readout: Readout, in_place: Collection[int], thrifty: bool) -> None:
        self.readout, self.in_place, self.thrifty = readout, in_place, thrifty
        self.results: dict[int, int] = {}  # by index, the wire that holds what an unconditional measurement found
        self.unitary = readout.circuit.without_gates()
        self.purposes: list[Purpose] = []
        self.home: dict[int, int] = {}  # the wire of each bit written so far; the others are 0
        self.writes_left = Counter(bit for _, bit in readout.measures.values())
        self.resets: Counter[int] = Counter()

    def run(self, budget: Budget) -> tuple[Circuit, list[Purpose]]:
        circuit, done = self.readout.circuit, 0
        for index in sorted({*circuit.indices_of(MEASURE), *self.readout.resets, *circuit.conditions}):
            budget.poll()
            self.unitary.extend(circuit, done, index)
            gate, done = circuit[index], index + 1
            controls = self._controls(gate.condition)
            if index in self.readout.measures:
                self._measure(index, gate, controls)
            elif gate.kind == RESET:
                self._reset(index, gate, controls)
            elif gate.kind != MEASURE:
                self._emit(gate._replace(condition=()), controls)
        self.unitary.extend(circuit, done, len(circuit))
        self.unitary.qubit_registers.append(Register("", len(self.purposes)))
        return self.unitary, self.purposes

    def _fresh(self, purpose: Purpose) -> int:
        self.purposes.append(purpose)
        return self.readout.circuit.width + len(self.purposes) - 1

    def _controls(self, condition: Condition) -> dict[int, int] | None:
        """The value that each wire must have, or None if the condition cannot hold."""
        controls: dict[int, int] = {}
        for bit, value in condition:
            if (controls.setdefault(self.home[bit], value) if bit in self.home else 0) != value:
                return None
        return controls

    def _emit(self, gate: Gate, controls: dict[int, int] | None) -> None:
        if controls is None:
            return
        flips = [Gate(KIND["x"], (wire,), line=gate.line) for wire, value in controls.items() if not value]
        for each in (*flips, gate._replace(wires=(*controls, *gate.wires)), *flips):
            self.unitary.append(each)

    def _reset(self, index: int, gate: Gate, controls: dict[int, int] | None) -> None:
        qubit = gate.wires[0]
        if self.thrifty and not gate.condition:
            for previous in gates_on(self.readout.circuit, [qubit], range(index - 1, -1, -1), 1):
                if previous in self.results:
                    self._emit(Gate(KIND["x"], (qubit,), line=gate.line), {self.results[previous]: 1})
                    return
        fresh = self._fresh(("reset", qubit, self.resets[qubit]))
        self.resets[qubit] += 1
        self._emit(Gate(KIND["swap"], (qubit, fresh), line=gate.line), controls)

    def _measure(self, index: int, gate: Gate, controls: dict[int, int] | None) -> None:
        qubit, bit = gate.wires
        self.writes_left[bit] -= 1
        if bit in self.in_place and not self.writes_left[bit]:
            self.home[bit] = qubit
            return
        fresh = self._fresh(("bit", bit, self.writes_left[bit]))
        if not gate.condition:
            self.results[index] = fresh
        flip = Gate(KIND["x"], (fresh,), line=gate.line)
        self._emit(flip, None if controls is None else controls | {qubit: 1})
        if gate.condition and (old := self.home.get(bit)) is not None:
            # When the condition fails the bit keeps its old value: copy it, and undo that when it holds.
            self._emit(flip, {old: 1})
            if controls is not None and controls.get(old, 1):
                self._emit(flip, controls | {old: 1})
        self.home[bit] = fresh
