"""TKET's circuits. Its angles are in half turns."""

from __future__ import annotations

import json
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np
import sympy
from pytket import circuit as core
from pytket.pauli import Pauli

from ...report.words import counted
from ..sketch import BARRIER, BLOCK, CIRCUIT_PHASE, MEASURE_NAME, RESET_NAME, Instruction, Sketch, members
from .kit import GateForm, Kit, angle_of, number
from .matrices import pauli_word, shuffled, turns, unitary

# (qubits, angles) -> the names of OpType
TYPES_BY_SHAPE = {
    (1, 0): "X Y Z H S Sdg T Tdg V Vdg SX SXdg noop",
    (1, 1): "Rx Ry Rz U1 GPI GPI2",
    (1, 2): "U2 PhasedX",
    (1, 3): "U3 TK1",
    (2, 0): "CX CY CZ CH CV CVdg CSX CSXdg CS CSdg SWAP ECR ZZMax ISWAPMax Sycamore",
    (2, 1): "CRx CRy CRz CU1 ISWAP XXPhase YYPhase ZZPhase ESWAP",
    (2, 2): "FSim PhasedISWAP",
    (2, 3): "CU3 TK2 AAMS",
    (3, 0): "CCX CSWAP BRIDGE",
    (3, 1): "XXPhase3",
}
ANY_WIDTH = [
    *(GateForm(name, 2, 0, 0, 7) for name in ("CnX", "CnY", "CnZ")),
    *(GateForm(name, 2, 1, 0, 5) for name in ("CnRx", "CnRy", "CnRz", "PhaseGadget")),
    GateForm("NPhasedX", 1, 2, 0, 4),
]


def _states(qubits: int) -> list[tuple[bool, ...]]:
    return list(product((False, True), repeat=qubits))


def _paulis(seed: int, qubits: int) -> list[Any]:
    return [getattr(Pauli, letter) for letter in pauli_word(seed, qubits)]


def _toffoli(qubits: int, seed: int) -> Any:
    states, strategies = _states(qubits), core.ToffoliBoxSynthStrat
    moves = [(state, states[k]) for state, k in zip(states, shuffled(seed, len(states)), strict=True)]
    return core.ToffoliBox(moves, strategies.Matching if seed % 2 else strategies.Cycle)


def _multiplexor(qubits: int, seed: int) -> Any:
    gates = [core.Unitary1qBox(unitary(seed + k, 1)) for k in range(2 ** (qubits - 1))]
    return core.MultiplexedU2Box(list(zip(_states(qubits - 1), gates, strict=True)))


# Each is made from its width, a seed and its angles.
BOXES: dict[GateForm, Callable[..., Any]] = {
    GateForm("Unitary1qBox", 1): lambda n, s: core.Unitary1qBox(unitary(s, 1)),
    GateForm("Unitary2qBox", 2): lambda n, s: core.Unitary2qBox(unitary(s, 2)),
    GateForm("Unitary3qBox", 3): lambda n, s: core.Unitary3qBox(unitary(s, 3)),
    GateForm("DiagonalBox", 1, 0, 0, 4): lambda n, s: core.DiagonalBox(np.exp(1j * np.array(turns(s, 2**n)))),
    GateForm("PauliExpBox", 1, 1, 0, 4): lambda n, s, a: core.PauliExpBox(_paulis(s, n), a),
    GateForm("PauliExpPairBox", 1, 2, 0, 4): lambda n, s, a, b: core.PauliExpPairBox(
        _paulis(s, n), a, _paulis(s + 1, n), b
    ),
    GateForm("ToffoliBox", 2, 0, 0, 3): _toffoli,
    GateForm("MultiplexedU2Box", 2, 0, 0, 3): _multiplexor,
    GateForm("MultiplexedRotationBox", 2, 0, 0, 4): lambda n, s: core.MultiplexedRotationBox(
        [turn / np.pi for turn in turns(s, 2 ** (n - 1))], getattr(core.OpType, "R" + "xyz"[s // 3 % 3])
    ),
}
MAKERS = {form.name: make for form, make in BOXES.items()}


class TketKit(Kit):
    sdk, suffix = "tket", ".json"
    imports = ("from pytket import Circuit",)
    loader = "def load(path):\n    return Circuit.from_json(path.read_text())"
    common = ("X", "Y", "Z", "H", "S", "Sdg", "T", "Tdg", "V", "Rx", "Ry", "Rz", "CX", "CZ", "SWAP", "ZZPhase", "CCX")
    forms = {
        name: GateForm(name, *shape)
        for shape, names in TYPES_BY_SHAPE.items()
        for name in names.split()
        if hasattr(core.OpType, name)
    } | {form.name: form for form in (*ANY_WIDTH, *BOXES)}

    def build(self, sketch: Sketch) -> Any:
        circuit, qubits, bits = core.Circuit(), _units(sketch.qubits, core.Qubit), _units(sketch.bits, core.Bit)
        for qubit in qubits:
            circuit.add_qubit(qubit)
        for bit in bits:
            circuit.add_bit(bit)
        for each in sketch.instructions:
            units = [*(qubits[k] for k in each.qubits), *(bits[k] for k in each.bits)]
            if each.name == CIRCUIT_PHASE:
                circuit.add_phase(self.kept[each.kept or 0][0])
            elif each.name == BARRIER:
                circuit.add_barrier(units)
            else:
                if each.kept is not None:
                    units = [units[place] for place in self.kept[each.kept][1]]
                value = sum(value << power for power, (_, value) in enumerate(each.condition))
                condition = {"condition_bits": [bits[bit] for bit, _ in each.condition], "condition_value": value}
                circuit.add_gate(self._operation(each), units, **(condition if each.condition else {}))
        return circuit

    def _operation(self, each: Instruction) -> Any:
        angles = [None if angle is None else number(angle, sympy.Symbol, half_turns=True) for angle in each.angles]
        if each.kept is not None:
            kept = self.kept[each.kept][0]
            if not angles:
                return kept
            new = [old if angle is None else angle for old, angle in zip(kept.params, angles, strict=True)]
            return _gate(kept.type, new, len(each.qubits))
        width = len(each.qubits) - each.controls
        if each.name in (MEASURE_NAME, RESET_NAME):
            return core.Op.create(getattr(core.OpType, each.name.capitalize()))
        if each.name == BLOCK:
            gate = core.CircBox(self.build(Sketch(("q",) * width, (), each.body)))
        elif each.name in MAKERS:
            gate = MAKERS[each.name](width, each.variant, *angles)
        else:
            gate = _gate(getattr(core.OpType, each.name), angles, width)
        if each.power != 1:
            inner = core.Circuit(width)
            for _ in range(abs(each.power)):
                inner.add_gate(gate, list(range(width)))
            gate = core.CircBox(inner).dagger if each.power < 0 else core.CircBox(inner)
        if each.controls:
            gate = core.QControlBox(gate, each.controls, [not each.opened >> k & 1 for k in range(each.controls)])
        return gate

    def take_apart(self, circuit: Any) -> Sketch:
        wires = range(circuit.n_qubits), range(circuit.n_bits)
        labels = _labels(circuit.qubits, core.Qubit), _labels(circuit.bits, core.Bit)
        return Sketch(*labels, tuple(self._instructions(circuit, *wires)))

    def _instructions(self, circuit: Any, qubits: Sequence[int], bits: Sequence[int]) -> Iterator[Instruction]:
        circuit = circuit.copy()
        circuit.replace_implicit_wire_swaps()
        wires = dict(zip(circuit.qubits, qubits, strict=True)), dict(zip(circuit.bits, bits, strict=True))
        for command in circuit.get_commands():
            operation, units = command.op, command.args
            order = sorted(range(len(units)), key=lambda k: isinstance(units[k], core.Bit))  # noqa: B023
            name = BARRIER if operation.type == core.OpType.Barrier else operation.type.name
            plain = name in self.forms and name not in MAKERS
            yield Instruction(
                name,
                tuple(wires[0][unit] for unit in units if isinstance(unit, core.Qubit)),
                tuple(angle_of(angle, half_turns=True) for angle in operation.params) if plain else (),
                tuple(wires[1][unit] for unit in units if isinstance(unit, core.Bit)),
                kept=self.keep((operation, [order.index(k) for k in range(len(units))])),
            )
        if circuit.phase != 0:
            yield Instruction(CIRCUIT_PHASE, (), kept=self.keep((circuit.phase, [])))

    def parts(self, sketch: Sketch, instruction: Instruction) -> Sequence[Instruction] | None:
        if instruction.name not in ("CircBox", "CustomGate"):
            return None
        inner = self.kept[instruction.kept or 0][0].get_circuit()
        return list(self._instructions(inner, instruction.qubits, instruction.bits))

    def dump(self, circuit: Any) -> bytes:
        return json.dumps(circuit.to_dict()).encode()

    def show(self, circuit: Any) -> str:
        return "\n".join([f"On {counted(circuit.n_qubits, 'qubit')}:", *_listing(circuit)])


def _listing(circuit: Any) -> Iterator[str]:
    """With what each subcircuit holds, which TKET does not print."""
    for command in circuit.get_commands():
        yield str(command)
        inner = command.op
        while isinstance(inner, core.QControlBox | core.Conditional):
            inner = inner.op if isinstance(inner, core.Conditional) else inner.get_op()
        if isinstance(inner, core.CircBox):
            yield from ("    " + line for line in _listing(inner.get_circuit()))


def _gate(kind: Any, angles: Sequence[Any], width: int) -> Any:
    """By way of a circuit, since Op.create takes no width."""
    return core.Circuit(width).add_gate(kind, list(angles), list(range(width))).get_commands()[0].op


def _units(labels: Sequence[Hashable], kind: Any) -> list[Any]:
    return [kind(label, index) if isinstance(label, str) else label for label, index in members(labels)[0]]


def _labels(units: Sequence[Any], kind: Any) -> tuple[Hashable, ...]:
    names = tuple(unit.reg_name for unit in units)
    return names if _units(names, kind) == list(units) else tuple(units)
