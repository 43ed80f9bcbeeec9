"""Unbound angles cancel exactly, or the method claims nothing."""

from random import Random

import pytest
from frame.networks import blurred, comparison, evidence, network, synthesised
from oracle import distance, matrix_of
from pairs import qasm
from qiskit import QuantumCircuit, transpiler
from qiskit.circuit import Gate, Parameter, ParameterVector
from qiskit.circuit.library import get_standard_gate_name_mapping

GATES = [gate for gate in get_standard_gate_name_mapping().values() if isinstance(gate, Gate) and gate.num_qubits]


def every_gate(random, shared):
    circuit, names = QuantumCircuit(4), iter(ParameterVector("t", 200))
    pool = ParameterVector("s", 3)
    for gate in random.sample(GATES, len(GATES)):
        angles = [random.choice([*pool, 2.1, 0.4]) if shared else next(names) for _ in gate.params]
        circuit.append(gate.base_class(*angles), random.sample(range(4), gate.num_qubits))
    return circuit


@pytest.mark.skipif(
    not hasattr(transpiler, "generate_preset_pbc_pass_manager"), reason="this Qiskit has no such pipeline"
)
@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_the_pauli_based_pipeline_is_proved(seed, shared):
    original = every_gate(Random(seed), shared)
    candidate = transpiler.generate_preset_pbc_pass_manager().run(original)
    assert evidence(comparison(original, candidate)).high < 1e-10
    assert evidence(comparison(candidate, original)).high < 1e-10


@pytest.mark.parametrize("seed", range(4))
def test_a_network_is_proved_for_all_values_and_a_wrong_weight_never(seed):
    random, (t, u) = Random(seed), ParameterVector("p", 2)
    rotations = network(random, 6, 25, lambda _: random.choice([random.random() * t, t + u / 4 + 0.3, 0.8, u.sin()]))
    original = synthesised(random, rotations, False)
    assert evidence(comparison(original, blurred(synthesised(random, rotations, True)))).high < 1e-9
    rotations[7] = rotations[7][0], rotations[7][1] + 2**-40 * t
    assert evidence(comparison(original, blurred(synthesised(random, rotations, True))))[1:3] == (0, 2)


def test_weights_too_far_apart_to_add_still_cancel():
    sums = (("1e-40", "1e40"), ("1e40", "1e-40"), ("1e40", "-1e-40"))
    circuits = [qasm(1, f"input float t; rz({first} * t) q[0]; rz({second} * t) q[0];") for first, second in sums]
    assert evidence(comparison(*circuits[:2])).high < 1e-12
    assert evidence(comparison(*circuits[1:])).high == 2


@pytest.mark.parametrize("signs", [(a, b, c) for a in (1, -1) for b in (1, -1) for c in (1, -1)])
@pytest.mark.parametrize("between", ["id", "x", "t"])
def test_controlled_rotations_commute_only_under_opposite_controls(signs, between):
    s, t = Parameter("s"), Parameter("t")
    first, second = QuantumCircuit(2), QuantumCircuit(2)
    first.rx(s, 1)
    first.rzx(signs[0] * s, 0, 1)
    second.rz(t, 1)
    getattr(second, between)(0)
    second.rzz(signs[1] * t, 0, 1)
    second.rz(signs[2] * 0.3, 0)
    compared = comparison(first.compose(second), second.compose(first))
    true = distance(*(matrix_of(ops, {"s": 0.5, "t": 0.9}) for ops in compared[:2]))
    assert (evidence(compared).high < 1e-10) == (true < 1e-10)
