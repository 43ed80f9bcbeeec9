import cirq
import numpy as np
import pytest
import sympy
from sweeping import assert_export, assert_object, assert_refused, built, descendants, required, unitary, words

ARGUMENTS = {
    "num_qubits": 3,
    "num_copies": 3,
    "sub_gate": cirq.Y**0.3,
    "permutation": [2, 0, 1],
    "matrix": unitary(2),
    "pauli_mask": "XYZ",
    "coefficient": np.exp(0.3j),
    "dense_pauli_string": cirq.DensePauliString("XZ"),
    "pauli0": cirq.X,
    "pauli1": cirq.Y,
    "invert0": True,
    "invert1": False,
    "duration": cirq.Duration(nanos=1),
    "parameter_names": ["a", "b"],
    "boolean_strs": ["a & ~b"],
    "m_value": 5,
    "p": 0.1,
    "gamma": 0.1,
}
EXAMPLES = {
    "AsymmetricDepolarizingChannel": lambda kind: kind(0.1, 0.1, 0.1),
    "CliffordGate": lambda kind: kind.from_op_list([cirq.H(QUBITS[0]), cirq.CX(*QUBITS[:2])], QUBITS[:2]),
    "ControlledGate": lambda kind: kind(cirq.Y**0.3, control_values=[0, 1]),
    "DiagonalGate": lambda kind, t=1: kind([t * 0.1 * k * k for k in range(1, 17)]),
    "IdentityGate": lambda kind: kind(2),
    "KrausChannel": lambda kind: kind.from_channel(cirq.bit_flip(0.1)),
    "MixedUnitaryChannel": lambda kind: kind.from_mixture(cirq.bit_flip(0.1)),
    "PauliStringPhasorGate": lambda kind, t=1: kind(
        cirq.DensePauliString("XZ"), exponent_neg=0.3 * t, exponent_pos=0.1
    ),
    "PhasedFSimGate": lambda kind, t=1: kind(0.1 * t, 0.2, 0.35 * t, 0.7, -1.1),
    "PhasedISwapPowGate": lambda kind, t=1: kind(phase_exponent=0.1 * t, exponent=0.7),
    "QasmTwoQubitGate": lambda kind: kind.from_matrix(unitary(2)),
    "RandomGateChannel": lambda kind: cirq.X.with_probability(0.1),
    "SingleQubitCliffordGate": lambda kind: kind.Y_sqrt,
    "StatePreparationChannel": lambda kind: kind(unitary(1)[0]),
    "ThreeQubitDiagonalGate": lambda kind, t=1: kind([t * 0.1 * k * k for k in range(1, 9)]),
    "TwoQubitDiagonalGate": lambda kind, t=1: kind([t * 0.1 * k * k for k in range(1, 5)]),
}
ELSEWHERE = words(a_base_class="Pauli", tested_with_the_conditions="MeasurementGate PauliMeasurementGate ResetChannel")
CLASSES = {n: kind for n, kind in descendants(cirq.Gate, r"cirq\.(ops|circuits)\.").items() if n not in ELSEWHERE}
NOISE = [name for name in CLASSES if name.endswith("Channel")]
GATES = [name for name in CLASSES if name not in NOISE]
WRONG_EXPORTS = {
    "ThreeQubitDiagonalGate": "Cirq's decomposition mixes up the qubits",
    "UniformSuperpositionGate": "Cirq writes other gates than it simulates",
}
QUBITS = [cirq.LineQubit(k) for k in (0, 2, 1, 3)]  # some decompositions depend on which are neighbours


def example(name):
    kind = CLASSES[name]
    gate = EXAMPLES[name](kind) if name in EXAMPLES else built(kind, ARGUMENTS)
    if isinstance(gate, cirq.EigenGate) and not required(kind) and name not in EXAMPLES:
        gate **= 0.37
    return applied(gate)


def applied(gate):
    return cirq.Circuit(gate.on(*QUBITS[: cirq.num_qubits(gate)]), cirq.I(QUBITS[0]))


@pytest.mark.parametrize("name", GATES)
def test_object(name):
    assert_object(example(name), example(name).unitary())


@pytest.mark.parametrize("name", GATES)
def test_object_with_a_symbol(name):
    symbol, kind = sympy.Symbol("t"), CLASSES[name]
    try:
        gate = EXAMPLES[name](kind, symbol) if name in EXAMPLES else built(kind, ARGUMENTS) ** symbol
        expected = cirq.resolve_parameters(applied(gate), {"t": -1.7}).unitary()
    except (TypeError, ValueError):
        pytest.skip("Cirq takes no symbol here")
    assert_object(applied(gate), expected, values={"t": -1.7})


@pytest.mark.parametrize("name", GATES)
def test_export(name):
    circuit = example(name)
    assert_export(circuit.to_qasm, circuit.unitary(), wrong=WRONG_EXPORTS.get(name))


@pytest.mark.parametrize("name", NOISE)
def test_noise_is_refused(name):
    assert_refused(example(name), "Remove noise")
