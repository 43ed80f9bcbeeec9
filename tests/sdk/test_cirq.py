import itertools

import cirq
import networkx
import numpy as np
import pytest
import sympy
from scipy.stats import unitary_group

import qcheck
from qcheck.errors import InputError
from qcheck.read.sdk.cirq_gates import POWERS

QUBITS = [cirq.GridQubit(1, 0), cirq.NamedQubit("z"), cirq.GridQubit(0, 5), cirq.LineQubit(7)]
A, B, C = cirq.LineQubit.range(3)
T = sympy.Symbol("t")
GATES = [
    *(kind(exponent=e, global_shift=s) for kind in POWERS for e, s in [(1, 0), (1, -0.5), (-0.5, 0), (9.37, 0.3)]),
    *(cirq.rx(0.3), cirq.ry(-7), cirq.rz(0.3), cirq.X, cirq.S, cirq.ms(0.4), cirq.CSWAP, cirq.I),
    cirq.PhasedXPowGate(phase_exponent=0.3, exponent=0.7, global_shift=0.1),
    cirq.PhasedXZGate(x_exponent=0.2, z_exponent=1.3, axis_phase_exponent=-0.4),
    cirq.FSimGate(0.3, 0.5),
    cirq.PhasedFSimGate(0.1, 0.2, 0.3, 0.4, 0.5),
    cirq.PhasedISwapPowGate(phase_exponent=0.3, exponent=0.6),
    cirq.MatrixGate(unitary_group.rvs(8, random_state=1)),
    cirq.QubitPermutationGate([2, 0, 1]),
    cirq.QuantumFourierTransformGate(3),
    cirq.DensePauliString("XY", coefficient=1j),
    cirq.ThreeQubitDiagonalGate([0.1 * k * k for k in range(8)]),
    cirq.DiagonalGate([0.1 * k * k + 1 for k in range(8)]),
    cirq.GlobalPhaseGate(1j),
    cirq.ControlledGate(cirq.rz(0.3), num_controls=2, control_values=[0, 1]),
    cirq.ControlledGate(cirq.H, control_values=cirq.SumOfProducts([[0, 1], [1, 0]])),
    cirq.ControlledGate(cirq.GlobalPhaseGate(1j), control_values=[(0, 1)]),
]


@pytest.mark.parametrize("gate", GATES, ids=lambda gate: type(gate).__name__)
def test_gate_is_what_cirq_computes(gate, assert_reads_as):
    circuit = cirq.Circuit(gate.on(*QUBITS[: cirq.num_qubits(gate)]))
    assert_reads_as(circuit, circuit.unitary(), big_endian=True)


def test_tags_subcircuits_and_controlled_operations(assert_reads_as):
    inner = cirq.CircuitOperation(cirq.FrozenCircuit(cirq.H(B), cirq.CX(B, A) ** 0.3), repetitions=-2)
    pauli = cirq.PauliStringPhasor(cirq.X(C) * cirq.Y(A) * cirq.Z(B), exponent_neg=0.3)
    circuit = cirq.Circuit(cirq.T(A).with_tags("x"), inner, inner.controlled_by(C, control_values=[0]), pauli).freeze()
    assert_reads_as(circuit, circuit.unitary(), big_endian=True)


def test_symbols(assert_reads_as):
    circuit = cirq.Circuit(cirq.X(A) ** T, cirq.rz(2 * T + 1)(B), cirq.CZ(A, B) ** (T * T), cirq.FSimGate(T, 0.2)(A, B))
    bound = cirq.resolve_parameters(circuit, {"t": 0.37})
    assert_reads_as(circuit, bound.unitary(), {"t": 0.37}, big_endian=True)
    qcheck.assert_equivalent(cirq.Circuit(cirq.rz(T)(A)), "OPENQASM 3; input float t; qubit q; rz(t) q;")


def test_qubits_pair_up_by_identity():
    assert qcheck.check(cirq.Circuit(cirq.X(A)), cirq.Circuit(cirq.X(B))).verdict == "not_equivalent"
    qcheck.assert_equivalent(cirq.Circuit(cirq.H(A), cirq.H(A), cirq.CX(B, C)), cirq.Circuit(cirq.CX(B, C)))


def test_line_qubits_keep_their_numbers_against_a_wider_file():
    circuit = cirq.Circuit(cirq.X(B))
    assert qcheck.check(circuit, "qreg q[2]; x q[0];").verdict == "not_equivalent"
    assert qcheck.check("qreg q[2]; x q[1];", circuit).verdict == "equivalent"
    assert qcheck.check(circuit, "qreg q[1]; x q[0];").verdict == "equivalent"


def test_optimised_circuit():
    circuit = cirq.testing.random_circuit(4, 8, 0.9, random_state=1)
    qcheck.assert_equivalent(circuit, cirq.optimize_for_target_gateset(circuit, gateset=cirq.CZTargetGateset()))


@pytest.mark.parametrize(
    "condition, gates",
    [
        ("m", "if (m == 1) x q[2]; if (m == 2) x q[2]; if (m == 3) x q[2];"),
        (sympy.Eq(sympy.Symbol("m"), 1), "if (m == 2) x q[2];"),  # Cirq's first qubit is the most significant
    ],
)
def test_measurement_and_classical_control(condition, gates):
    measurement = cirq.measure(A, B, key="m", invert_mask=(True,))
    circuit = cirq.Circuit(measurement, cirq.X(C).with_classical_controls(condition), cirq.H(A), cirq.reset(B))
    head = "OPENQASM 2.0; qreg q[3]; creg m[2]; x q[0]; measure q[0] -> m[0]; measure q[1] -> m[1]; x q[0]; h q[0];"
    assert qcheck.check(circuit, head + "reset q[1];" + gates).verdict == "equivalent"
    assert qcheck.check(circuit, head + "reset q[1]; if (m == 1) x q[2];").verdict == "not_equivalent"


def test_every_record_of_a_repeated_key_counts():
    def twice(*first):
        return cirq.Circuit(*first, cirq.measure(A, key="m"), cirq.reset(A), cirq.measure(A, key="m"))

    assert qcheck.check(twice(), twice(cirq.X(A))).verdict == "not_equivalent"


@pytest.mark.parametrize(
    "operation",
    [
        cirq.depolarize(0.1)(A),
        cirq.X(A).with_classical_controls("never"),
        cirq.measure(A, confusion_map={(0,): np.array([[0.9, 0.1], [0.1, 0.9]])}),
        cirq.IdentityGate(qid_shape=(3,))(cirq.LineQid(0, 3)),
    ],
)
def test_refusals(operation, read):
    with pytest.raises(InputError):
        read(cirq.Circuit(operation))


def test_an_inverted_measurement_leaves_the_qubit_as_it_was_found():
    circuit = cirq.Circuit(cirq.H(A), cirq.measure(A, key="m", invert_mask=(True,)))
    flipped = cirq.Circuit(cirq.H(A), cirq.X(A), cirq.measure(A, key="m"))
    assert qcheck.check(circuit, flipped).verdict == "equivalent"
    assert qcheck.check(circuit, flipped + cirq.X(A)).verdict == "equivalent"
    assert qcheck.check(circuit, flipped + cirq.Z(A)).verdict == "not_equivalent"
    assert qcheck.check(flipped + cirq.Z(A), circuit).verdict == "not_equivalent"


@pytest.mark.parametrize("device", [cirq.GridQubit.rect(2, 3), cirq.LineQubit.range(6)], ids=["grid", "line"])
def test_routing_maps_are_layouts(device):
    logical = cirq.NamedQubit.range(4, prefix="q")
    pairs = itertools.combinations(logical, 2)
    circuit = cirq.Circuit([cirq.X(a) ** (0.1 * k), cirq.CX(a, b)] for k, (a, b) in enumerate(pairs, 1))
    graph = networkx.Graph([(a, b) for a, b in itertools.combinations(device, 2) if a.is_adjacent(b)])
    routed, initial, swaps = result = cirq.RouteCQC(graph).route_circuit(circuit)
    assert any(start != end for start, end in swaps.items())
    qcheck.assert_equivalent(circuit, result)
    qcheck.assert_equivalent(circuit.to_qasm(), result)
    for final in swaps, {qubit: swaps[wire] for qubit, wire in initial.items()}:
        qcheck.assert_equivalent(circuit, routed, initial_layout=initial, final_layout=final)
    assert qcheck.check(circuit, (routed, initial, {})).verdict == "not_equivalent"
    with pytest.raises(InputError, match="does not place"):
        qcheck.check(circuit + cirq.X(A), result)


def test_a_final_map_with_two_readings_is_refused():
    circuit = cirq.Circuit(cirq.CX(A, B))
    with pytest.raises(InputError, match="could be the swap map"):
        qcheck.check(circuit, circuit, initial_layout={A: B, B: A}, final_layout={A: A, B: B})
