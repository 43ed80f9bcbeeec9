import math
from random import Random

import numpy as np
import pytest
from pairs import qasm
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

import qcheck
from qcheck.budget import Budget
from qcheck.native.ops import lower
from qcheck.native.unround import unround
from qcheck.options import Options
from qcheck.read import read_circuit

GATES = {"rz": 1, "p": 1, "ry": 1, "crz": 2, "cp": 2, "cry": 2, "rzz": 2, "rxx": 2}


def gates(seed, width, count, angles):
    rng = Random(seed)
    return [
        (name, rng.choice(angles), rng.sample(range(width), GATES[name])) for name in rng.choices([*GATES], k=count)
    ]


def text(width, listed, spell):
    body = (f"{name}({spell(angle)}) {', '.join(f'q[{wire}]' for wire in wires)};" for name, angle, wires in listed)
    return qasm(width, " ".join(body))


def four_places(angle):
    return f"{angle:.4f}"


def matrix(listed, spell):
    circuit = QuantumCircuit(2)
    for name, angle, wires in listed:
        getattr(circuit, name)(float(spell(angle)), *wires)
    return Operator(circuit).data


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize("seed", range(24))
def test_the_distance_moved_is_bounded_and_for_one_gate_attained(seed, strict):
    listed = gates(seed, 2, 1 + seed % 2 * 4, [math.pi / 4, -math.pi / 12, 0.123443, -7.654321])
    exact, rounded = (lower(read_circuit(text(2, listed, spell), Options())) for spell in (repr, four_places))
    moved = unround(rounded, exact, strict, Budget())
    truth = np.linalg.norm(matrix(listed, repr) - np.exp(1j * moved.phase) * matrix(listed, four_places), 2)
    assert moved.angles == len(listed)
    assert truth <= moved.distance
    assert len(listed) > 1 or moved.distance < 1.001 * truth


@pytest.mark.parametrize("method", ["auto", "peel", "sop"])
@pytest.mark.parametrize("strict", [False, True])
def test_rounding_alone_passes_by_default_however_wide_the_circuit(method, strict):
    listed = gates(0, 20, 60, [math.pi / 4, math.pi / 2, -3 * math.pi / 8, 1.23450678])
    result = qcheck.check(text(20, listed, repr), text(20, listed, four_places), method=method, strict_phase=strict)
    assert result and not result.exact and result.tolerance < 1e-3


def test_rounding_between_unbound_parameters_passes():
    body = "input float x; " + "rx(x) q[0]; rz({0}) q[0]; cx q[0], q[1]; ry(x + {0}) q[1];" * 10
    assert qcheck.check(qasm(2, body.format("pi/4")), qasm(2, body.format("0.7854")))


@pytest.mark.parametrize("method", ["auto", "peel", "sop"])
def test_a_fault_beside_the_roundings_does_not_pass(method):
    original, candidate = qasm(2, "t q[0];" * 40), qasm(2, "rz(0.7854) q[0];" * 40 + "rz(2e-6) q[1];")
    result = qcheck.check(original, candidate, method=method)
    assert result.verdict != "equivalent"
    assert result.distance_bound[0] <= 20 * (0.7854 - math.pi / 4) + 1e-6 <= result.distance_bound[1] + 1e-12
