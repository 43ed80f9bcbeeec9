"""The bounds of every plan hold the distance that dense matrices give, and decide what the method is for."""

import itertools
import math
from random import Random

import numpy as np
import pytest
from frame.networks import ANGLES, blurred, comparison, evidence, network, rewritten_pair, spliced, synthesised
from oracle import distance, matrix_of
from qiskit import QuantumCircuit
from qiskit.circuit import library

from qcheck.budget import Budget
from qcheck.frame.match import decide
from qcheck.native.frame import BIT, IGNORED, SHUFFLED, WHOLE, FramePair, FramePlan
from qcheck.native.run import Run

ORACLE_ERROR = 2e-14
EVERY_PLAN = [
    FramePlan(listed, *sizes, *ways)
    for listed in (0, 1)
    for sizes in ((1e-9, 1e-12), (1e-2, 1e-4))
    for ways in ((False, True, False), (False, True, True), (False, False, False), (True, True, False))
]


def bounds_of_every_plan(compared, outputs=None):
    pair = FramePair(compared.a, compared.b)
    for plan in EVERY_PLAN:
        with Run(Budget()) as run:
            yield pair.compare(run, plan, outputs or [WHOLE] * compared.width)


def checked_distance(compared):
    true = distance(matrix_of(compared.a), matrix_of(compared.b))
    for bounds in bounds_of_every_plan(compared):
        assert bounds.low - ORACLE_ERROR <= true <= bounds.high + ORACLE_ERROR
    return true


def damaged(random, circuit):
    index, wires = random.randrange(len(circuit)), random.sample(range(circuit.num_qubits), 2)
    angle = 10 ** random.uniform(-8, 0.4)
    gate = random.choice([None, library.RXGate(angle), library.RZZGate(angle), library.CXGate(), library.YGate()])
    return spliced(circuit, index, int(not gate), gate, wires[: gate.num_qubits if gate else 0])


@pytest.mark.parametrize("kind", ANGLES)
@pytest.mark.parametrize("seed", range(5))
def test_bounds_hold_for_rewritten_networks_and_their_mutants(kind, seed):
    random = Random(f"{kind}{seed}")
    original, candidate = rewritten_pair(random, 3 + seed % 3, 12, ANGLES[kind])
    checked_distance(comparison(original, candidate))
    assert evidence(comparison(original, candidate), 0.002).high < 0.002
    for faults in (1, 1, 2):
        mutant = candidate
        for _ in range(faults):
            mutant = damaged(random, mutant)
        checked_distance(comparison(original, mutant))


@pytest.mark.parametrize("seed", range(12))
def test_one_fault_is_refuted_whichever_circuit_is_plain(seed):
    random = Random(seed)
    original, candidate = rewritten_pair(random, 5, 15)
    mutant = damaged(random, candidate)
    for sides in ((original, mutant), (mutant, original)):
        compared = comparison(*sides)
        true = distance(matrix_of(compared.a), matrix_of(compared.b))
        assert true / 3 - 1e-9 < evidence(compared, true / 4).low <= true + ORACLE_ERROR


@pytest.mark.parametrize("angle", [3e-7, 1e-5, 2e-4, 1e-2, 0.5])
def test_a_wrong_angle_is_measured_closely(angle):
    random = Random(1)
    rotations = network(random, 6, 20)
    original = synthesised(random, rotations, False)
    rotations[9] = rotations[9][0], rotations[9][1] + angle
    found = evidence(comparison(original, blurred(synthesised(random, rotations, True))))
    assert 1e-7 < found.low <= 2 * math.sin(angle / 4) <= found.high < 1.2 * found.low


@pytest.mark.parametrize("seed", range(4))
def test_scattered_tiny_errors_are_all_counted(seed):
    """Each is too small to stop a step, and on one axis they add up in full."""
    random = Random(seed)
    original, candidate = QuantumCircuit(3), QuantumCircuit(3)
    for _ in range(30):
        wires = random.sample(range(3), 2)
        original.cz(*wires)
        candidate.cz(*wires)
        candidate.rzz(1e-5, *wires)
    compared = comparison(original, candidate)
    assert checked_distance(compared) > 5e-5
    assert evidence(compared, 1e-3).high < 30 * 1e-5


def test_both_circuits_may_be_blurred():
    random = Random(2)
    rotations = network(random, 8, 30)
    first, second = (blurred(synthesised(random, rotations, True)) for _ in range(2))
    assert evidence(comparison(first, second)).high < 1e-9


def test_strings_span_several_words():
    original, candidate = rewritten_pair(Random(3), 4, 12)
    wide = [QuantumCircuit(130).compose(each, [129, 63, 64, 0]) for each in (original, candidate)]
    assert evidence(comparison(*wide)).high < 1e-9
    wide[1].cz(64, 128)
    assert evidence(comparison(*wide)).low > 0.7


@pytest.mark.parametrize("controls", range(1, 7))
def test_controlled_gates_are_lists_of_rotations(controls):
    circuits = [QuantumCircuit(controls + 1) for _ in range(3)]
    for circuit, angle in zip(circuits, (0.7, 0.7, 0.8), strict=True):
        circuit.mcp(angle, list(range(controls)), controls)
    circuits[1] = circuits[1].reverse_bits()
    assert evidence(comparison(*circuits[:2])).high < 1e-11
    found = evidence(comparison(*circuits[1:]))
    assert found.low <= 2 * math.sin(0.1 / 4) <= found.high


def test_no_bound_is_claimed_where_the_method_does_not_reach():
    original, candidate = rewritten_pair(Random(4), 4, 10)
    assert evidence(comparison(original, candidate, strict_phase=True))[1:3] == (0, 2)
    assert decide(comparison(original, candidate), Budget(), 1000, 1e-7)[1:3] == (0, 2)
    harmless = QuantumCircuit(4)
    harmless.cx(0, 1)
    assert evidence(comparison(original, harmless.compose(candidate), zero=frozenset({0}))).low == 0
    wide = QuantumCircuit(9)
    wide.mcx(list(range(8)), 8)
    assert evidence(comparison(wide, QuantumCircuit(9)))[1:3] == (0, 2)


def measured_distance(compared):
    """With wire 0 measured, wire 1 discarded and the rest kept: bounds from the best W for the Frobenius norm."""
    difference = matrix_of(compared.b) @ matrix_of(compared.a).conj().T
    kept = len(difference) // 4
    allowed = np.zeros((2, 2, 2, 2), complex)
    for bit in (0, 1):
        left, _, right = np.linalg.svd(
            np.einsum("kikj->ij", difference.reshape(kept, 2, 2, kept, 2, 2)[:, :, bit, ..., bit])
        )
        allowed[:, bit, :, bit] = left @ right
    gap = difference - np.kron(np.eye(kept), allowed.reshape(4, 4))
    return np.linalg.norm(gap) / math.sqrt(len(gap)), np.linalg.norm(gap, 2)


@pytest.mark.parametrize("seed", range(8))
def test_measured_and_discarded_wires_may_end_differently(seed):
    random = Random(seed)
    original, candidate = rewritten_pair(random, 4, 8)
    candidate.rz(0.4, 0)
    candidate.cz(0, 1)
    candidate.u(0.3, 0.2, 0.1, 1)
    boundary = {"measured": frozenset({0}), "discarded": frozenset({1})}
    assert evidence(comparison(original, candidate, **boundary)).high < 1e-9
    late = candidate.copy()
    late.rx(0.01, random.choice([0, 2]))
    assert evidence(comparison(original, late, **boundary)).low > 0.004
    for mutant in (candidate, late, damaged(random, candidate), damaged(random, candidate)):
        compared = comparison(original, mutant)
        least, most = measured_distance(compared)
        for bounds in bounds_of_every_plan(compared, [BIT, IGNORED, WHOLE, WHOLE]):
            assert bounds.low <= most + ORACLE_ERROR
            assert bounds.high >= least - ORACLE_ERROR


@pytest.mark.parametrize("seed", range(10))
def test_the_bound_for_any_order_holds_for_each(seed):
    random = Random(seed)
    original, candidate = (QuantumCircuit(5).compose(each, [0, 1]) for each in rewritten_pair(random, 2, 5))
    for _ in range(seed % 3):
        candidate.swap(*random.sample([2, 3, 4], 2))
    candidate = damaged(random, candidate) if seed > 2 else candidate
    compared = comparison(original, candidate)
    a, b = matrix_of(compared.a), matrix_of(compared.b).reshape(2, 2, 2, 4, 32)
    least = min(distance(a, b.transpose(*order, 3, 4).reshape(32, 32)) for order in itertools.permutations(range(3)))
    for bounds in bounds_of_every_plan(compared, [WHOLE, WHOLE, SHUFFLED, SHUFFLED, SHUFFLED]):
        assert bounds.low_in_any_order <= least + ORACLE_ERROR
    assert evidence(compared._replace(shuffled=frozenset({2, 3, 4})), least / 4).any_order >= least / 3 - 1e-9


@pytest.mark.parametrize("seed", range(12))
def test_clean_wires_hide_some_faults_and_not_others(seed):
    random = Random(seed)
    original, candidate = (QuantumCircuit(5).compose(each, [0, 1, 2]) for each in rewritten_pair(random, 3, 8))
    index = random.randrange(len(candidate))
    for wires, hidden in (([3, 0], True), ([0, 3], False)):
        compared = comparison(original, spliced(candidate, index, 0, library.CXGate(), wires), zero=frozenset({3, 4}))
        assert evidence(compared).low == 0 if hidden else evidence(compared).low > 0.4
    compared = comparison(original, damaged(random, damaged(random, candidate)))
    a, b = (matrix_of(ops)[:, :8] for ops in compared[:2])
    most = np.linalg.norm(a * np.exp(1j * np.angle(np.vdot(a, b))) - b, 2)
    for plan in (plan for plan in EVERY_PLAN if not plan.listed):
        with Run(Budget()) as run:
            assert FramePair(*compared[:2]).compare(run, plan, [WHOLE] * 5, (3, 4)).low <= most + ORACLE_ERROR
