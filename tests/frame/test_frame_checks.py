"""Whole checks of circuits that are too wide to simulate."""

from random import Random

import pytest
from frame.networks import network, spliced, synthesised
from qiskit import ClassicalRegister, qasm2, transpile
from qiskit.transpiler import CouplingMap

import qcheck

WIDTH = 26


@pytest.fixture(scope="module")
def syntheses():
    random = Random(0)
    rotations = network(random, WIDTH, 25)
    return synthesised(random, rotations, False), synthesised(random, rotations, True)


def routed(circuit):
    device = {"coupling_map": CouplingMap.from_grid(5, 6), "basis_gates": ["cz", "rz", "sx", "x"]}
    return transpile(circuit, **device, optimization_level=2, layout_method="dense", seed_transpiler=0)


def test_a_routed_network_is_proved_and_its_mutant_refuted_in_every_order(syntheses):
    original, candidate = syntheses[0], routed(syntheses[1])
    result = qcheck.check(original, candidate)
    assert (result.verdict, result.method) == ("equivalent", "frame")
    index = next(at for at in range(len(candidate) // 3, len(candidate)) if candidate.data[at].name == "sx")
    result = qcheck.check(original, spliced(candidate, index, 1))
    assert (result.verdict, result.method) == ("not_equivalent", "frame")
    assert any(fault.isolated and fault.line_start - 3 <= index <= fault.line_end + 3 for fault in result.faults)


def test_the_input_layout_of_a_measured_file_is_found(syntheses):
    circuits = [each.copy() for each in syntheses]
    for circuit in circuits:
        circuit.add_register(ClassicalRegister(WIDTH, "c"))
        circuit.measure(range(WIDTH), range(WIDTH))
    candidate = routed(circuits[1])
    result = qcheck.check(qasm2.dumps(circuits[0]), qasm2.dumps(candidate))
    assert (result.verdict, result.method) == ("equivalent", "frame")
    assert list(result.initial_layout) == candidate.layout.initial_index_layout(filter_ancillas=True)
