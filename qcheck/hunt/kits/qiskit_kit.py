"""Qiskit's circuits."""

from __future__ import annotations

import io
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np
from qiskit import circuit as core
from qiskit import qpy, quantum_info
from qiskit.circuit import library

from ..sketch import BARRIER, BLOCK, CIRCUIT_PHASE, MEASURE_NAME, RESET_NAME, Instruction, Sketch, members
from .kit import GateForm, Kit, angle_of, number
from .matrices import pauli_word, shuffled, turns, unitary

STANDARD_GATES = {
    name: gate for name, gate in library.get_standard_gate_name_mapping().items() if isinstance(gate, core.Gate)
}


def _linear(qubits: int, seed: int) -> Any:
    ones = np.tril(np.random.default_rng(seed).integers(0, 2, (qubits, qubits)), -1) + np.eye(qubits)
    return library.LinearFunction(ones[shuffled(seed, qubits)].astype(bool))


def _evolution(qubits: int, seed: int, time: Any) -> Any:
    """Of terms that commute, so that every product formula is exact."""
    word = pauli_word(seed, qubits)
    terms = [(word, 1.0), ("I" + word[1:], -0.5)][: 1 + seed % 2]
    return library.PauliEvolutionGate(quantum_info.SparsePauliOp.from_list(terms), time)


# Each is made from its width, a seed and its angles.
LIBRARY: dict[GateForm, Callable[..., Any]] = {
    GateForm("mcx", 4, 0, 99, 8): lambda n, _: library.MCXGate(n - 1),
    GateForm("mcphase", 3, 1, 99, 6): lambda n, _, a: library.MCPhaseGate(a, n - 1),
    GateForm("mcmt", 3, 0, 0, 5): lambda n, s: library.MCMTGate(
        STANDARD_GATES["xzh"[s % 3]], n - 2, 2, s % 2 ** (n - 2)
    ),
    GateForm("rv", 1, 3, symbols=False): lambda n, _, *a: library.RVGate(*a),
    GateForm("unitary", 1, 0, 0, 3): lambda n, s: library.UnitaryGate(unitary(s, n)),
    GateForm("diagonal", 1, 0, 0, 4): lambda n, s: library.DiagonalGate(list(np.exp(1j * np.array(turns(s, 2**n))))),
    GateForm("permutation", 2, 0, 0, 5, modifiers=False): lambda n, s: library.PermutationGate(shuffled(s, n)),
    GateForm("pauli", 1, 0, 0, 4): lambda n, s: library.PauliGate(pauli_word(s, n)),
    GateForm("PauliEvolution", 1, 1, 0, 4): _evolution,
    GateForm("qft", 2, 0, 0, 5): lambda n, _: library.QFTGate(n),
    GateForm("linear_function", 2, 0, 0, 5, modifiers=False): _linear,
    GateForm("clifford", 1, 0, 0, 4, modifiers=False): lambda n, s: quantum_info.random_clifford(n, s),
    GateForm("ucrx", 2, 0, 0, 4): lambda n, s: library.UCRXGate(turns(s, 2 ** (n - 1))),
    GateForm("ucry", 2, 0, 0, 4): lambda n, s: library.UCRYGate(turns(s, 2 ** (n - 1))),
    GateForm("ucrz", 2, 0, 0, 4): lambda n, s: library.UCRZGate(turns(s, 2 ** (n - 1))),
    GateForm("multiplexer", 2, 0, 0, 3): lambda n, s: library.UCGate([unitary(s + k, 1) for k in range(2 ** (n - 1))]),
    GateForm("ModularAdder", 4): lambda n, _: library.ModularAdderGate(2),
    GateForm("HalfAdder", 5): lambda n, _: library.HalfAdderGate(2),
    GateForm("FullAdder", 4): lambda n, _: library.FullAdderGate(1),
}
MAKERS = {form.name: make for form, make in LIBRARY.items()}


@cache
def _parameter(name: str) -> Any:
    """One for each name, so that two builds of a sketch are equal."""
    return core.Parameter(name)


class QiskitKit(Kit):
    sdk, suffix = "qiskit", ".qpy"
    imports = ("from qiskit import qpy",)
    loader = 'def load(path):\n    with open(path, "rb") as file:\n        return qpy.load(file)[0]'
    common = ("x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "rx", "ry", "rz", "p", "u", "cx", "cz", "swap", "ccx")
    forms = {
        name: GateForm(name, gate.num_qubits, len(gate.params), getattr(gate, "num_ctrl_qubits", 0))
        for name, gate in STANDARD_GATES.items()
    } | {form.name: form for form in LIBRARY}

    def __init__(self) -> None:
        super().__init__()
        self.name, self.metadata, self.ancillas = "circuit", dict[str, Any](), set[str]()

    def build(self, sketch: Sketch) -> Any:
        circuit = core.QuantumCircuit(name=self.name, metadata=dict(self.metadata))
        for labels, kind in (sketch.qubits, core.QuantumRegister), (sketch.bits, core.ClassicalRegister):
            for label, size in members(labels)[1].items():
                if isinstance(label, str):
                    circuit.add_register((core.AncillaRegister if label in self.ancillas else kind)(size, label))
                else:
                    circuit.add_bits([label])
        qubits, bits = circuit.qubits, circuit.clbits
        for each in sketch.instructions:
            if each.name == CIRCUIT_PHASE:
                circuit.global_phase += self.kept[each.kept or 0]
                continue
            operands = self._operation(each), [qubits[k] for k in each.qubits], [bits[k] for k in each.bits]
            if each.condition:
                whole = [
                    register for register in circuit.cregs if len(each.condition) > 1 and register.name in each.pinned
                ]
                value = sum(value << power for power, (_, value) in enumerate(each.condition))
                with circuit.if_test((whole[0] if whole else bits[each.condition[0][0]], value)):
                    circuit.append(*operands)
            else:
                circuit.append(*operands)
        return circuit

    def _operation(self, each: Instruction) -> Any:
        angles = [None if angle is None else number(angle, _parameter) for angle in each.angles]
        if each.kept is not None:
            return _with_angles(self.kept[each.kept], angles)
        width = len(each.qubits) - each.controls
        if each.name in (MEASURE_NAME, RESET_NAME, BARRIER):
            return core.Barrier(width) if each.name == BARRIER else core.Measure() if each.bits else core.Reset()
        if each.name == BLOCK:
            inner = core.QuantumCircuit(width, name=f"block{each.variant}")
            for part in each.body:
                inner.append(self._operation(part), part.qubits)
            gate = inner.to_gate()
        else:
            standard = STANDARD_GATES.get(each.name)
            gate = standard.base_class(*angles) if standard else MAKERS[each.name](width, each.variant, *angles)
        if own := each.opened >> each.controls:
            gate = gate.to_mutable()
            gate.ctrl_state ^= own
        annotated = each.variant % 2 == 1
        if each.power != 1:
            gate = gate.inverse(annotated) if each.power == -1 else gate.power(each.power, annotated=True)
        if each.controls:
            gate = gate.control(each.controls, ctrl_state=~each.opened % 2**each.controls, annotated=annotated)
        return gate

    def take_apart(self, circuit: Any) -> Sketch:
        circuit = circuit.copy()
        self.name, self.metadata = circuit.name, circuit.metadata
        self.ancillas = {each.name for each in circuit.qregs if isinstance(each, core.AncillaRegister)}
        bits = _labels(circuit.clbits, circuit.cregs)
        instructions = self._instructions(circuit, range(circuit.num_qubits), range(circuit.num_clbits), bits)
        return Sketch(_labels(circuit.qubits, circuit.qregs), bits, tuple(instructions))

    def _instructions(
        self, circuit: Any, qubits: Sequence[int], bits: Sequence[int], labels: Sequence[Hashable]
    ) -> Iterator[Instruction]:
        numbers = dict(zip([*circuit.qubits, *circuit.clbits], [*qubits, *bits], strict=True))
        for each in circuit.data:
            operation, own = each.operation, tuple(numbers[bit] for bit in each.clbits)
            yield Instruction(
                each.name,
                tuple(numbers[qubit] for qubit in each.qubits),
                tuple(map(angle_of, each.params)) if _is_standard(operation) else (),
                own,
                kept=self.keep(operation),
                pinned=frozenset(labels if isinstance(operation, core.ControlFlowOp) else ()),
            )
        if circuit.global_phase != 0:
            yield Instruction(CIRCUIT_PHASE, (), kept=self.keep(circuit.global_phase))

    def parts(self, sketch: Sketch, instruction: Instruction) -> Sequence[Instruction] | None:
        operation = self.kept[instruction.kept or 0]
        if isinstance(operation, core.ControlFlowOp):
            inner = max(operation.blocks, key=len)
        else:
            inner = operation.definition if type(operation) in (core.Gate, core.Instruction) else None
        if inner is None:
            return None
        return list(self._instructions(inner, instruction.qubits, instruction.bits, sketch.bits))

    def dump(self, circuit: Any) -> bytes:
        qpy.dump(circuit, file := io.BytesIO())
        return file.getvalue()

    def show(self, circuit: Any) -> str:
        parts, inner = [str(circuit.draw("text", fold=-1, idle_wires=circuit.num_qubits < 16))], {}
        for each in circuit.data:
            gate = getattr(each.operation, "base_op", each.operation)
            gate = getattr(gate, "base_gate", gate)
            if type(gate) is core.Gate and gate.definition is not None:
                inner[gate.name] = gate.definition
        return "\n".join(parts + [f"where {name} is\n{self.show(body)}" for name, body in inner.items()])


def _is_standard(operation: Any) -> bool:
    standard = STANDARD_GATES.get(getattr(operation, "name", "").split("_o")[0])
    return standard is not None and isinstance(operation, standard.base_class)


def _with_angles(operation: Any, angles: Sequence[Any]) -> Any:
    if not angles:
        return operation
    new = [old if angle is None else angle for old, angle in zip(operation.params, angles, strict=True)]
    state = {"ctrl_state": operation.ctrl_state} if isinstance(operation, core.ControlledGate) else {}
    return operation.base_class(*new, label=operation.label, **state)


def _labels(wires: Sequence[Any], registers: Sequence[Any]) -> tuple[Hashable, ...]:
    if [wire for register in registers for wire in register] != list(wires):
        return tuple(wires)
    return tuple(register.name for register in registers for _ in register)


def load(data: bytes) -> Any:
    return qpy.load(io.BytesIO(data))[0]
