"""A gate means the matrix that its SDK runs, whatever its decomposition says."""

import cirq
import numpy as np
import pytest
import sympy
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit import ControlledGate, Gate, Parameter
from qiskit.circuit import library as lib
from qiskit.quantum_info import Operator

import qcheck
from qcheck.errors import InputError

A, B, C = cirq.LineQubit.range(3)
T = sympy.Symbol("t")


class Claimed(cirq.Gate):
    """A gate whose matrix and parts are given separately."""

    def __init__(self, matrix, parts):
        self.matrix, self.parts = matrix, parts

    def _num_qubits_(self):
        return len(self.matrix).bit_length() - 1

    def _has_unitary_(self):
        return True

    def _unitary_(self):
        return self.matrix

    def _decompose_(self, qubits):
        return self.parts(*qubits)


@pytest.mark.parametrize(
    "parts",
    [
        lambda a, b, c: [cirq.CX(a, c)],
        lambda a, b, c: [cirq.CCX(a, b, c), cirq.Z(a) ** 1e-10],
        lambda a, b, c: [cirq.CCX(a, b, c), cirq.global_phase_operation(np.exp(0.3j))],
        lambda a, b, c: [cirq.depolarize(0.1)(a)],
        lambda a, b, c: [TOFFOLI_BY_ITSELF(a, b, c)],
    ],
    ids=["wrong", "nearly right", "another phase", "no unitary", "circular"],
)
def test_a_cirq_gate_means_its_matrix(parts, assert_reads_as):
    circuit = cirq.Circuit(Claimed(cirq.unitary(cirq.CCX), parts)(C, A, B))
    assert_reads_as(circuit, cirq.Circuit(cirq.CCX(C, A, B)).unitary(), big_endian=True)


TOFFOLI_BY_ITSELF = Claimed(cirq.unitary(cirq.CCX), lambda *qubits: [TOFFOLI_BY_ITSELF(*qubits)])


def test_a_confirmed_decomposition_keeps_its_exact_angles():
    gate = Claimed(1j * cirq.unitary(cirq.CCX), lambda a, b, c: [cirq.H(c), cirq.CCZ(a, b, c), cirq.H(c)])
    toffoli = cirq.Circuit(cirq.CCX(A, B, C), cirq.global_phase_operation(1j))
    assert qcheck.check(cirq.Circuit(gate(A, B, C)), toffoli, exact=True, strict_phase=True)


@pytest.mark.parametrize("symbolic", [False, True])
@pytest.mark.parametrize("qubits", [(A, B, C), (A, C, B), (B, A, C)], ids=str)
def test_a_diagonal_on_any_order_of_qubits(qubits, symbolic, assert_reads_as):
    circuit = cirq.Circuit(cirq.ThreeQubitDiagonalGate([0.1, 0, 0.5, 0, 0, 2, T if symbolic else 3, 0])(*qubits))
    assert_reads_as(circuit, cirq.resolve_parameters(circuit, {"t": 3}).unitary(), {"t": 3}, big_endian=True)


class Turn(cirq.Gate):
    def __init__(self, angle, factor):
        self.angle, self.factor = angle, factor

    def _num_qubits_(self):
        return 1

    def _parameter_names_(self):
        return cirq.parameter_names(self.angle)

    def _resolve_parameters_(self, resolver, recursive):
        return Turn(resolver.value_of(self.angle), self.factor)

    def _unitary_(self):
        return cirq.unitary(cirq.rx(self.angle), NotImplemented)

    def _decompose_(self, qubits):
        return [cirq.rx(self.factor * self.angle)(*qubits)]


class QiskitTurn(Gate):
    def __init__(self, angle, factor):
        super().__init__("turn", 2, [angle])
        self.factor = factor

    def to_matrix(self):
        return lib.CRXGate(float(self.params[0])).to_matrix()

    def _define(self):
        self.definition = QuantumCircuit(2)
        self.definition.crx(self.factor * self.params[0], 0, 1)


def alone(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return circuit


def test_parts_with_unbound_parameters_must_agree_with_the_matrix(read):
    qcheck.assert_equivalent(cirq.Circuit(Turn(T, 1)(A)), cirq.Circuit(cirq.rx(T)(A)))
    qcheck.assert_equivalent(alone(QiskitTurn(Parameter("t"), 1)), "input float t; qubit[2] q; crx(t) q[0], q[1];")
    for circuit in cirq.Circuit(Turn(T, 2)(A)), alone(QiskitTurn(Parameter("t"), 2)):
        with pytest.raises(InputError, match="could not be confirmed"):
            read(circuit)


class ByMatrix(Gate):
    """Its definition, if it has one, is RY."""

    def __init__(self, angle, rows, defined=True):
        super().__init__("by_matrix", 1, [angle])
        self.rows, self.defined = rows, defined

    def to_matrix(self):
        return self.rows(float(self.params[0]))

    def _define(self):
        self.definition = alone(lib.RYGate(self.params[0])) if self.defined else None


def ry(angle):
    return lib.RYGate(angle).to_matrix()


@pytest.mark.parametrize("scale", [1, 0.01])
@pytest.mark.parametrize("bent", [abs, lambda t: t % (2 * np.pi), lambda t: min(t, np.pi), lambda t: max(t, -np.pi)])
def test_parts_must_agree_with_the_matrix_far_from_zero_too(bent, scale, read):
    with pytest.raises(InputError, match="could not be confirmed"):
        read(alone(ByMatrix(scale * Parameter("t"), lambda angle: ry(bent(angle)))))


def test_a_matrix_need_not_take_every_value():
    def checked(angle):
        assert 0 <= angle <= 1
        return ry(angle)

    for rows in checked, lambda angle: ry(angle) + 0 * np.arcsin(angle):
        qcheck.assert_equivalent(alone(ByMatrix(Parameter("t"), rows)), alone(lib.RYGate(Parameter("t"))))


def test_a_matrix_with_unbound_parameters_is_not_opaque(read):
    with pytest.raises(InputError, match="no matrix while its parameters are unbound"):
        read(alone(ByMatrix(Parameter("t"), ry, defined=False)))


def test_a_gate_keeps_the_phase_of_its_matrix_in_a_loop(assert_reads_as):
    circuit = QuantumCircuit(1)
    with circuit.for_loop([1, 2]) as index:
        circuit.append(ByMatrix(index, lambda angle: 1j * ry(angle)), [0])
    assert_reads_as(circuit, -ry(3))


def test_a_gate_that_declines_to_give_a_matrix_means_its_parts():
    class Undeclared(Turn):
        def _parameter_names_(self):
            return set()

    qcheck.assert_equivalent(cirq.Circuit(Undeclared(T, 2)(A)), cirq.Circuit(cirq.rx(2 * T)(A)))


def test_a_qiskit_gate_means_its_matrix(assert_reads_as):
    assert_reads_as(alone(QiskitTurn(0.3, 2)), lib.CRXGate(0.3).to_matrix())
    assert qcheck.check(alone(QiskitTurn(np.pi / 4, 1)), alone(lib.CRXGate(np.pi / 4)), exact=True)


@pytest.mark.parametrize("state", [3, 1])
def test_a_controlled_gate_means_its_definition(state, assert_reads_as):
    body = alone(lib.RCCXGate())
    own = ControlledGate("own", 3, [], num_ctrl_qubits=2, definition=body, base_gate=lib.XGate(), ctrl_state=state)
    redefined = lib.MCXGate(5, ctrl_state=28 + state)
    redefined.definition = QuantumCircuit(6).compose(body, [0, 1, 5])
    for gate in own, redefined:
        assert_reads_as(alone(gate), Operator(gate).data)


def test_controlled_gates_keep_their_shape(read):
    many = lib.MCXGate(14)
    assert many.definition is not None
    assert [gate.name for gate in read(alone(many))] == ["ctrl(14) @ x"]
    assert [gate.name for gate in read(alone(lib.RYGate(0.3).control(3, annotated=False)))] == ["ctrl(3) @ ry"]


@pytest.mark.parametrize("width", [10, 14])
def test_a_gate_loaded_from_a_file_is_its_body(width, read):
    body = "".join(f"cx w{k},w{k + 1};" for k in range(width - 1))
    formal, actual = (",".join(form.format(k) for k in range(width)) for form in ("w{}", "q[{}]"))
    text = f'include "qelib1.inc"; gate chain {formal} {{ {body} }} qreg q[{width}]; chain {actual};'
    assert [gate.name for gate in read(qasm2.loads(text))] == ["cx"] * (width - 1)


def test_a_matrix_too_wide_to_confirm_is_refused(read):
    class Wide(Claimed):
        def _num_qubits_(self):
            return 20

    with pytest.raises(InputError, match="Decompose it first"):
        read(cirq.Circuit(Wide(None, lambda *qubits: [])(*cirq.LineQubit.range(20))))
