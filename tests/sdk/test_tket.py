from contextlib import suppress

import numpy as np
import pytest
import sympy
from pytket import Circuit, OpType, Qubit
from pytket import circuit as tk
from pytket.architecture import Architecture
from pytket.passes import DefaultMappingPass, FullPeepholeOptimise, RemoveRedundancies, RenameQubitsPass, RoutingPass
from pytket.pauli import Pauli
from pytket.predicates import CompilationUnit
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from scipy.stats import unitary_group

import qcheck
from qcheck.read.sdk.tket_gates import GATES

LINE = Architecture([(node, node + 1) for node in range(5)])


def one_gate(name, angles):
    """With as many angles as TKET will take."""
    for count in range(4):
        with suppress(RuntimeError):
            op = tk.Op.create(getattr(OpType, name), angles[:count])
            width = 3 if name.startswith(("Cn", "NPhased", "PhaseGadget")) else op.n_qubits
            return Circuit(4).add_gate(op.type, angles[:count], [3, 0, 2][:width])
    raise AssertionError(name)


@pytest.mark.parametrize("angles", [[0.3, -1.1, 2.45], [3.5, 7.25, -5.7]])
@pytest.mark.parametrize("name", [name for name in GATES if hasattr(OpType, name)])
def test_gate_is_what_tket_computes(name, angles, assert_reads_as):
    circuit = one_gate(name, angles).add_phase(0.2)
    assert_reads_as(circuit, circuit.get_unitary(), big_endian=True)


def cycled():
    circuit = Circuit(3).H(0).SWAP(0, 1).T(1).CX(1, 2).SWAP(1, 2).Rx(0.3, 2).add_phase(0.3)
    circuit.replace_SWAPs()
    assert circuit.has_implicit_wireswaps
    return circuit


def unitary(size):
    return unitary_group.rvs(size, random_state=size)


@pytest.mark.parametrize(
    "box",
    [
        tk.CircBox(Circuit(2).H(0).CX(0, 1).add_phase(0.3)),
        tk.Unitary1qBox(unitary(2)),
        tk.Unitary2qBox(unitary(4)),
        tk.Unitary3qBox(unitary(8)),
        tk.ExpBox(unitary(4) + unitary(4).conj().T, 0.3),
        tk.PauliExpBox([Pauli.X, Pauli.Y, Pauli.Z], 0.3),
        tk.QControlBox(tk.Op.create(OpType.Rz, 0.3), 2, [False, True]),
        tk.QControlBox(tk.CircBox(Circuit(2).CX(1, 0).add_phase(0.4)), 1),
        tk.DiagonalBox(np.exp(1j * np.arange(4) ** 2)),
    ],
    ids=lambda box: box.type.name,
)
def test_boxes(box, assert_reads_as):
    circuit = Circuit(3).add_gate(box, [2, 0, 1][: box.n_qubits])
    assert_reads_as(circuit, circuit.get_unitary(), big_endian=True)


def test_implicit_permutation(assert_reads_as):
    assert_reads_as(cycled(), cycled().get_unitary(), big_endian=True)
    assert_reads_as(Circuit(3).add_gate(tk.CircBox(cycled()), [0, 1, 2]), cycled().get_unitary(), big_endian=True)


def test_implicit_permutation_with_measurements():
    explicit = Circuit(3, 2).H(0).SWAP(0, 1).T(1).CX(1, 2).SWAP(1, 2).Rx(0.3, 2).Measure(2, 0).Measure(0, 1)
    implicit = explicit.copy()
    implicit.replace_SWAPs()
    qcheck.assert_equivalent(explicit, implicit)
    assert not qcheck.check(explicit, implicit.copy().X(1))


def test_symbols_count_in_half_turns(assert_reads_as):
    a, b = sympy.symbols("a b")
    circuit = Circuit(2).Rx(a / 2 + 0.25, 0).CRz(a * sympy.sin(b) - 1 / b, 0, 1).add_phase(b)
    bound = circuit.copy()
    bound.symbol_substitution({a: 0.37, b: -1.21})
    assert_reads_as(circuit, bound.get_unitary(), {"a": 0.37, "b": -1.21}, big_endian=True)
    in_radians = QuantumCircuit(1)
    in_radians.rz(Parameter("a") * np.pi, 0)
    qcheck.assert_equivalent(Circuit(1).Rz(a, 0), in_radians)


def test_simple_angles_are_exact():
    assert qcheck.check(Circuit(1).Rz(0.25, 0).Rz(1 / 3, 0), Circuit(1).Rz(7 / 12, 0), exact=True).exact


def test_conditions_measurement_and_reset():
    circuit = Circuit(2, 2).H(0).Measure(0, 1).Reset(0).X(1, condition_bits=[0, 1], condition_value=2)
    head = 'OPENQASM 2.0; include "qelib1.inc"; qreg q[2]; creg c[2]; h q[0]; measure q[0] -> c[1]; reset q[0];'
    assert qcheck.check(circuit, head + "if (c == 2) x q[1];").verdict == "equivalent"
    assert qcheck.check(circuit, head + "if (c == 1) x q[1];").verdict == "not_equivalent"


def test_removed_wires_keep_their_places():
    first, second = Circuit(2).X(0), Circuit(2).X(1)
    first.remove_blank_wires()
    second.remove_blank_wires()
    assert qcheck.check(first, second).verdict == "not_equivalent"


@pytest.mark.parametrize("measured", [False, True])
def test_compilation_unit_carries_its_maps(measured):
    circuit = Circuit(4).H(0).CX(0, 1).CX(1, 2).T(2).CX(0, 2).SWAP(0, 3).Rx(0.3, 0).CX(0, 1).CX(3, 1).CX(2, 3)
    unit = CompilationUnit(circuit.measure_all() if measured else circuit)
    for step in (FullPeepholeOptimise(), DefaultMappingPass(LINE), FullPeepholeOptimise()):
        step.apply(unit)
        qcheck.assert_equivalent(circuit, unit)


def test_routing_through_ancillas():
    circuit = Circuit(2).H(0).T(1).CZ(0, 1)
    unit = CompilationUnit(circuit)
    for step in (RenameQubitsPass({Qubit(0): tk.Node(0), Qubit(1): tk.Node(4)}), RoutingPass(LINE)):
        step.apply(unit)
    qcheck.assert_equivalent(circuit, unit)
    assert not qcheck.check(Circuit(2).H(1).T(0).CZ(0, 1), unit)


def test_unit_of_a_register_with_gaps():
    circuit = Circuit(4).H(1).CX(1, 3).Z(3).Z(3)
    circuit.remove_blank_wires()
    unit = CompilationUnit(circuit)
    for step in (RemoveRedundancies(), DefaultMappingPass(Architecture([(0, 1)]))):
        step.apply(unit)
        qcheck.assert_equivalent(circuit, unit)
