"""Peeling's bounds hold the distance that dense matrices give, and are tight where the faults are local."""

import math
from random import Random

import pytest
from pairs import judged, qasm

import qcheck
from soundness.circuits import GATE_SETS, Maker, damaged, decimal, small_rotation
from soundness.compilers import by_qiskit
from soundness.program import Op, Program
from soundness.rewrites import routed


def compiled_pair(seed, width=5):
    random = Random(seed)
    maker = Maker(random, GATE_SETS["rotations"], decimal)
    original = maker.unitary(width, 30)
    return random, maker, original, by_qiskit(random, original, 0)[0]


@pytest.mark.parametrize("seed", range(25))
def test_bounds_hold_for_compiled_circuits_and_their_mutants(seed):
    random, maker, original, candidate = compiled_pair(seed)
    result = judged(original, candidate, method="peel", tolerance=1e-3)
    assert (result.verdict, result.method) == ("equivalent", "peel")
    for _ in range(4):
        assert judged(original, damaged(random, candidate, maker)[0], method="peel").verdict != "undecided"


@pytest.mark.parametrize("angle", [3e-7, 1e-6, 1e-5, 2e-4, 1e-3, 0.1, 2.0])
@pytest.mark.parametrize("gate", ["rx", "rzz"])
def test_a_fault_near_the_identity_is_measured_closely(gate, angle):
    random = Random(f"{gate}{angle}")
    original = Maker(random, GATE_SETS["rotations"], decimal).unitary(6, 60)
    fault = Op(gate, (2, 4)[: len(gate) - 1], (repr(angle),))
    candidate = routed(random, original.with_ops([*original.ops[:30], fault, *original.ops[30:]]), 0)
    result = judged(original, candidate, method="peel", tolerance=1e-7)
    low, high = result.distance_bound
    assert result.verdict == "not_equivalent"
    assert low <= 2 * math.sin(angle / 4) <= high < 1.1 * low


@pytest.mark.parametrize("seed", range(10))
def test_scattered_tiny_errors_stay_within_the_bounds(seed):
    random, _, original, _ = compiled_pair(seed)
    ops = list(original.ops)
    for _ in range(20):
        ops.insert(random.randint(0, len(ops)), small_rotation(random, 5, 1e-6))
    assert judged(original, original.with_ops(ops), method="peel", tolerance=1e-4).verdict == "equivalent"
    assert judged(original, original.with_ops(ops), method="peel", tolerance=1e-7).verdict == "not_equivalent"


@pytest.mark.parametrize("method", ["auto", "peel"])
def test_errors_on_many_wires_add_up(method):
    """Each is a fiftieth of the tolerance."""
    nudged = qasm(100, "h q; rz(4e-9) q;")
    result = qcheck.check(qasm(100, "h q;"), nudged, method=method)
    assert result.verdict == "not_equivalent"
    assert result.distance_bound[0] <= 2 * math.sin(100 * 4e-9 / 4) <= result.distance_bound[1]
    assert qcheck.check(qasm(100, "h q;"), nudged, method=method, tolerance=2.1e-7)


@pytest.mark.parametrize("method", ["auto", "peel", "sop"])
@pytest.mark.parametrize("controls", [3, 9, 60])
@pytest.mark.parametrize("gate", ["x", "z"])
def test_a_stray_gate_under_many_controls_is_found(gate, controls, method):
    original = Program(3, (Op("h", (0,)), Op("cx", (0, 1)), Op("t", (1,))))
    candidate = original.with_ops([*original.ops[:2], Op(gate, (2, 1), controls=(1,)), original.ops[2]])
    assert judged(original, candidate, fan=controls, method=method).verdict == "not_equivalent"


def test_rounding_is_counted():
    result = qcheck.check(qasm(1, "rx(0.1) q; " * 1000), qasm(1, "rx(100) q;"), method="peel")
    assert result and not result.exact
    assert 1e-14 < result.distance_bound[1] < 1e-9


@pytest.mark.parametrize("rotations", ["rx", "u3"])
def test_rounding_grows_slowly_enough_for_ten_million_gates(rotations):
    random, original, candidate = Random(0), [], []
    for _ in range(5000):
        (a, b, c), turn = (f"q[{wire}]" for wire in random.sample(range(30), 3)), random.uniform(-3, 3)
        original.append(f"rxx({turn}) {a}, {b}; cx {b}, {c};")
        middle = f"rx({turn})" if rotations == "rx" else f"u3({turn}, -pi/2, pi/2)"
        candidate.append(f"cx {a}, {b}; {middle} {a}; cx {a}, {b}; cx {b}, {c};")
    result = qcheck.check(qasm(30, " ".join(original)), qasm(30, " ".join(candidate)), method="peel")
    assert result.distance_bound[1] / (4 * 5000) < 1e-7 / 10_000_000
