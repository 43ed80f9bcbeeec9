"""Cirq's circuits. Exponents are in half turns, and each bit is a measurement key."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import Any

import cirq
import sympy

from ..sketch import BLOCK, MEASURE_NAME, RESET_NAME, Instruction, Sketch, members
from .kit import FEATURES, GateForm, Kit, angle_of, number
from .matrices import pauli_word, shuffled, turns, unitary

FIXED_GATES = "I X Y Z H S T CNOT CZ SWAP ISWAP ISWAP_INV SQRT_ISWAP SQRT_ISWAP_INV XX YY ZZ CCX CCZ CSWAP".split()  # noqa: SIM905
POWER_GATES = [f"{name}PowGate" for name in "X Y Z H CX CZ Swap ISwap XX YY ZZ CCX CCZ".split()]  # noqa: SIM905
IN_RADIANS = {"rx", "ry", "rz", "ms", "givens", "FSimGate", "PhasedFSimGate"}


def _phasor(qubits: int, seed: int, exponent: Any) -> Any:
    word = cirq.DensePauliString(pauli_word(seed, qubits).replace("I", "Z"), coefficient=(-1) ** seed)
    return cirq.PauliStringPhasorGate(word, exponent_neg=exponent)


def _power(name: str) -> Callable[..., Any]:
    return lambda n, seed, a: getattr(cirq, name)(exponent=a, global_shift=(0, 0, 0, -0.5, 0.25)[seed % 5])


def _plainly(name: str) -> Callable[..., Any]:
    return lambda n, _, *angles: getattr(cirq, name)(*angles) if angles else getattr(cirq, name)


# Each is made from its width, a seed and its angles.
CIRQ_FORMS: dict[GateForm, Callable[..., Any]] = {
    **{GateForm(name, cirq.num_qubits(getattr(cirq, name))): _plainly(name) for name in FIXED_GATES},
    **{GateForm(name, cirq.num_qubits(getattr(cirq, name)()), 1): _power(name) for name in POWER_GATES},
    **{GateForm(name, 1, 1): _plainly(name) for name in ("rx", "ry", "rz")},
    **{GateForm(name, 2, 1): _plainly(name) for name in ("ms", "givens")},
    GateForm("FSimGate", 2, 2): _plainly("FSimGate"),
    GateForm("PhasedFSimGate", 2, 5): _plainly("PhasedFSimGate"),
    GateForm("PhasedXPowGate", 1, 2): lambda n, _, a, b: cirq.PhasedXPowGate(exponent=a, phase_exponent=b),
    GateForm("PhasedISwapPowGate", 2, 2): lambda n, _, a, b: cirq.PhasedISwapPowGate(exponent=a, phase_exponent=b),
    GateForm("PhasedXZGate", 1, 3): lambda n, _, x, z, a: cirq.PhasedXZGate(
        x_exponent=x, z_exponent=z, axis_phase_exponent=a
    ),
    GateForm("MatrixGate", 1, 0, 0, 3): lambda n, s: cirq.MatrixGate(unitary(s, n)),
    GateForm("DiagonalGate", 1, 0, 0, 4): lambda n, s: cirq.DiagonalGate(turns(s, 2**n)),
    GateForm("TwoQubitDiagonalGate", 2): lambda n, s: cirq.TwoQubitDiagonalGate(turns(s, 4)),
    GateForm("ThreeQubitDiagonalGate", 3): lambda n, s: cirq.ThreeQubitDiagonalGate(turns(s, 8)),
    GateForm("QubitPermutationGate", 2, 0, 0, 5): lambda n, s: cirq.QubitPermutationGate(shuffled(s, n)),
    GateForm("QuantumFourierTransformGate", 2, 0, 0, 5): lambda n, s: cirq.QuantumFourierTransformGate(
        n, without_reverse=s % 2 == 1
    ),
    GateForm("PhaseGradientGate", 1, 1, 0, 4): lambda n, _, a: cirq.PhaseGradientGate(num_qubits=n, exponent=a),
    GateForm("DensePauliString", 1, 0, 0, 4): lambda n, s: cirq.DensePauliString(pauli_word(s, n), coefficient=1j**s),
    GateForm("PauliStringPhasorGate", 1, 1, 0, 4): _phasor,
    GateForm("SingleQubitCliffordGate", 1, modifiers=False): lambda n, s: (
        cirq.SingleQubitCliffordGate.all_single_qubit_cliffords[s % 24]
    ),
}
MAKERS = {form.name: make for form, make in CIRQ_FORMS.items()}


class CirqKit(Kit):
    sdk, suffix = "cirq", ".json"
    imports = ("import cirq",)
    loader = "def load(path):\n    return cirq.read_json(path)"
    features = tuple(name for name in FEATURES if name != "barriers")
    common = ("X", "Y", "Z", "H", "S", "T", "XPowGate", "ZPowGate", "rz", "PhasedXZGate", "CNOT", "CZ", "SWAP", "CCX")
    forms = {form.name: form for form in CIRQ_FORMS}

    def build(self, sketch: Sketch) -> Any:
        qubits = [_qubit(*member, len(set(sketch.qubits))) for member in members(sketch.qubits)[0]]
        keys = [f"{label}{index}" for label, index in members(sketch.bits)[0]]
        operations = [self._operation(each, [qubits[k] for k in each.qubits], keys) for each in sketch.instructions]
        if not self.kept:
            return cirq.Circuit(operations)
        # Transformers depend on moments, so those of the user's circuit are kept.
        timed = zip((self.kept[each.kept or 0][1] for each in sketch.instructions), operations, strict=True)
        return cirq.Circuit(cirq.Moment(op for _, op in group) for _, group in groupby(timed, lambda pair: pair[0]))

    def _operation(self, each: Instruction, qubits: Sequence[Any], keys: Sequence[str]) -> Any:
        angles = [number(angle, sympy.Symbol, each.name not in IN_RADIANS) for angle in each.angles if angle]
        if each.kept is not None:
            kept = self.kept[each.kept][0]
            if angles and angles[0] != kept.gate.exponent:
                kept = kept.gate._with_exponent(angles[0]).on(*kept.qubits).with_tags(*kept.tags)
            return kept.with_qubits(*qubits) if tuple(qubits) != kept.qubits else kept
        if each.name == MEASURE_NAME:
            return cirq.measure(*qubits, key=keys[each.bits[0]], invert_mask=(True,) * (each.variant % 5 == 1))
        if each.name == RESET_NAME:
            return cirq.reset(*qubits)
        targets = qubits[each.controls :]
        if each.name == BLOCK:
            parts = (self._operation(part, [targets[k] for k in part.qubits], keys) for part in each.body)
            operation = cirq.CircuitOperation(cirq.FrozenCircuit(parts))
        else:
            operation = MAKERS[each.name](len(targets), each.variant, *angles).on(*targets)
        if each.power != 1:
            operation **= each.power
        if each.controls:
            spelling = bool if each.variant % 2 else int  # Cirq takes both, and does not treat them alike
            values = [spelling(not each.opened >> k & 1) for k in range(each.controls)]
            operation = operation.controlled_by(*qubits[: each.controls], control_values=values)
        tests = [keys[bit] if value else sympy.Eq(sympy.Symbol(keys[bit]), 0) for bit, value in each.condition]
        return operation.with_classical_controls(*tests) if tests else operation

    def take_apart(self, circuit: Any) -> Sketch:
        qubits = sorted(circuit.all_qubits())
        labels = ("q",) * len(qubits) if qubits == cirq.LineQubit.range(len(qubits)) else tuple(qubits)
        return Sketch(labels, (), tuple(self._instructions(circuit, {qubit: k for k, qubit in enumerate(qubits)})))

    def _instructions(self, circuit: Any, numbers: dict[Any, int]) -> Iterator[Instruction]:
        for moment in circuit:
            time = len(self.kept)
            for operation in moment:
                gate, wires = operation.gate, tuple(numbers[qubit] for qubit in operation.qubits)
                angle = angle_of(gate.exponent, half_turns=True) if isinstance(gate, cirq.EigenGate) else None
                angles = (angle,) if angle else ()
                yield Instruction(type(gate or operation).__name__, wires, angles, kept=self.keep((operation, time)))

    def parts(self, sketch: Sketch, instruction: Instruction) -> Sequence[Instruction] | None:
        operation = self.kept[instruction.kept or 0][0].untagged
        if not isinstance(operation, cirq.CircuitOperation) or operation.repeat_until:
            return None
        numbers = dict(zip(operation.qubits, instruction.qubits, strict=True))
        return list(self._instructions(operation.mapped_circuit(), numbers))

    def dump(self, circuit: Any) -> bytes:
        return str(cirq.to_json(circuit)).encode()


def _qubit(label: Any, index: int, registers: int) -> Any:
    if not isinstance(label, str):
        return label
    return cirq.LineQubit(index) if registers == 1 else cirq.NamedQubit(f"{label}{index}")
