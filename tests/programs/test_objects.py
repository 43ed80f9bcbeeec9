"""Programs as SDK objects, really compiled."""

import cirq
import numpy as np
import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.classical import expr, types
from qiskit.transpiler import CouplingMap

import qcheck

BASIS = ["cx", "rz", "sx", "reset", "measure", "while_loop", "switch_case", "if_else"]


def retries(angle):
    circuit = QuantumCircuit(3, 3)
    tries = circuit.add_var("tries", expr.lift(0, types.Uint(8)))
    circuit.h(0)
    circuit.measure(0, 0)
    with circuit.while_loop((0, 1)):
        circuit.store(tries, expr.add(tries, 1))
        circuit.rx(angle, 2)
        circuit.cx([2, 2, 1], [1, 0, 0])
        circuit.h(0)
        circuit.measure(0, 0)
    with circuit.switch(tries) as case:
        with case(1, 2):
            circuit.x(2)
        with case(case.DEFAULT):
            circuit.h(1)
    circuit.measure([1, 2], [1, 2])
    return circuit


@pytest.mark.parametrize("level", [1, 2, 3])
def test_a_routed_qiskit_loop(level):
    device = {"basis_gates": BASIS, "coupling_map": CouplingMap.from_line(5), "seed_transpiler": level}
    assert qcheck.check(retries(0.4), transpile(retries(0.4), optimization_level=level, **device)).method == "loops"


def test_cirq_repeats_until_a_key_is_set():
    flag, data = cirq.LineQubit.range(2)

    def until(gate):
        body = cirq.FrozenCircuit(cirq.reset(flag), cirq.H(flag), gate(data), cirq.measure(flag, key="m"))
        done = cirq.KeyCondition(cirq.MeasurementKey("m"))
        return cirq.Circuit(cirq.CircuitOperation(body, use_repetition_ids=False, repeat_until=done))

    assert qcheck.check(until(cirq.S), until(cirq.Z**0.5)).verdict == "equivalent"
    assert qcheck.check(until(cirq.S), until(cirq.T)).verdict == "not_equivalent"


def test_an_inverted_measurement_that_is_stripped_leaves_no_flip():
    qubit = cirq.LineQubit(0)
    flips = cirq.CircuitOperation(cirq.FrozenCircuit(cirq.X(qubit)), repetitions=10**6 + 1)
    a = cirq.Circuit(flips, cirq.measure(qubit, key="m", invert_mask=(True,)))
    assert qcheck.check(a, cirq.Circuit(cirq.X(qubit)), ignore_measurements=True).verdict == "equivalent"
    assert qcheck.check(a, cirq.Circuit(cirq.I(qubit)), ignore_measurements=True).verdict == "not_equivalent"


def test_cirq_gates_with_no_matrix_differ_by_any_attribute():
    class Pulse(cirq.Gate):
        __slots__ = ("samples",)

        def __init__(self, middle):
            self.samples = np.insert(np.zeros(2000), 1000, middle)

        def _num_qubits_(self):
            return 1

    a, b, c = (cirq.Circuit(Pulse(middle)(cirq.LineQubit(0))) for middle in (0.5, 0.5, 0.5 + 1e-10))
    assert (qcheck.check(a, b).verdict, qcheck.check(a, c).verdict) == ("equivalent", "not_equivalent")
