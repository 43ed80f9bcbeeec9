"""The oracle and the generators, against Qiskit and closed formulas."""

import math
from random import Random

import numpy as np
import pytest
from qiskit.circuit.library import PermutationGate
from qiskit.quantum_info import Kraus, Operator, SuperOp

from soundness import dense
from soundness.case import Case
from soundness.circuits import GATE_SETS, Maker, decimal
from soundness.compilers import by_pyqasm
from soundness.oracle import Oracle
from soundness.program import Op, Program
from soundness.rewrites import network
from soundness.tolerance import default_tolerance
from soundness.write import fits_qiskit, to_qiskit


@pytest.mark.parametrize("seed", range(10))
def test_the_oracles_matrices_are_qiskits(seed):
    program = Maker(Random(seed), GATE_SETS["any"], decimal, modified=True).unitary(5, 12)
    program = program.with_ops([op for op in program.ops if fits_qiskit(Program(5, (op,)))])
    assert np.allclose(dense.channel_of(5, program.ops).operators[0], Operator(to_qiskit(program, True)).data)


def test_the_oracles_reset_is_qiskits():
    program = Program(2, (Op("h", (0,)), Op("cx", (0, 1)), Op("reset", (0,)), Op("ch", (1, 0))))
    assert SuperOp(Kraus(list(dense.channel_of(2, program.ops).operators))) == SuperOp(to_qiskit(program))


TURN, MEASURE = Op("ry", (0,), ("0.2",)), Op("measure", (0,), bit=0)


@pytest.mark.parametrize(
    ("a", "b", "options", "distance"),
    [
        ((), (TURN,), {}, 2 * math.sin(0.05)),
        ((), (Op("p", (0,), ("0.2",)),), {"strict_phase": True}, 2 * math.sin(0.1)),
        ((), (Op("z", (0,)),), {"inputs": "zero"}, 0),
        ((MEASURE,), (Op("t", (0,)), MEASURE), {}, 0),
        ((MEASURE,), (TURN, MEASURE), {}, 2 * math.sin(0.05)),
        ((Op("reset", (0,)),), (TURN, Op("reset", (0,))), {}, 0),
        ((Op("reset", (0,)),), (Op("reset", (0,)), TURN), {}, 2 * math.sin(0.05)),
    ],
)
def test_the_oracles_distance_has_its_closed_form(a, b, options, distance):
    oracle = Oracle(Case((Program(1, a, 1), Program(1, b, 1)), options))
    (wiring,) = oracle.wirings(oracle.declared[1])
    low, high = oracle.distance(wiring)
    assert low <= distance <= high < 1.05 * low + 1e-9


def least(a, b, **options):
    oracle = Oracle(Case((a, b), options))
    wirings = [wiring for layout in oracle.layouts(oracle.declared[oracle.owner]) for wiring in oracle.wirings(layout)]
    assert len(wirings) == oracle.choices
    return min(oracle.distance(wiring).high for wiring in wirings)


def gates(width, *ops, bits=()):
    return Program(width, ops, sum(size for _, size in bits), declared_bits=bits)


H, CX, SWAP = Op("h", (0,)), Op("cx", (0, 1)), Op("swap", (1, 2))
COIN = math.sqrt(2 - math.sqrt(2))  # from a fair bit to one that is always 0
C, M = (("c", 2),), (("m", 1),)
READ = gates(2, MEASURE, Op("reset", (0,)), bits=C)
CIRQ = (("m_c_1", 1), ("m_c_0", 1))
INJECTED = gates(2, H.moved([1]), Op("t", (1,)), CX, MEASURE.moved([1]), Op("s", (0,), condition=((0, 1),)), bits=M)


@pytest.mark.parametrize(
    ("a", "b", "options", "distance"),
    [
        (gates(1), gates(3, SWAP, TURN), {}, 2 * math.sin(0.05)),
        (gates(3, SWAP, TURN), gates(1), {}, 2 * math.sin(0.05)),
        (gates(3), gates(3, SWAP), {}, math.sqrt(2)),
        (gates(3, H), gates(3, SWAP, H.moved([1])), {"layout": "infer"}, 0),
        (gates(2), gates(2, CX), {"zero": ("q[0]",)}, 0),
        (gates(2), gates(2, CX), {"zero": ("1",)}, math.sqrt(2)),
        (gates(2), gates(2, H), {"discard": ("q[0:0]",)}, 0),
        (gates(2), gates(2, CX), {"zero": ("q[1]",), "discard": ("q[1]",)}, COIN),
        (gates(1), gates(3, SWAP, H.moved([2])), {"discard": ("q[2]",)}, 0),
        (gates(1, Op("t", (0,))), INJECTED, {"clean_ancillas": True, "discard": ("m",)}, 0),
        (gates(1, Op("t", (0,))), INJECTED, {"clean_ancillas": True}, COIN),
        (READ, READ._replace(declared_bits=CIRQ), {}, math.sqrt(2)),
        (READ, gates(2, MEASURE._replace(bit=1), READ.ops[1], bits=CIRQ), {}, 0),
        (READ, READ._replace(declared_bits=(("d", 2),)), {}, 0),
    ],
)
def test_the_least_distance_has_its_closed_form(a, b, options, distance):
    assert distance - 1e-9 <= least(a, b, **options) < 1.05 * distance + 1e-7


@pytest.mark.parametrize(
    ("gate", "a", "b", "earned"),
    [
        ("rz", "pi/4", "0.7854", (0.7854 - math.pi / 4) / 2),
        ("rz", "pi/320", "0.009817", (math.pi / 320 - 0.009817) / 2),
        ("rz", "1.0", "1.23456", 2.5e-6),
        ("rz", "1.23456", "1.23456", 0),
        ("rz", "pi/4", "0.785", 0),
        ("gphase", "pi/4", "0.7854", 0),
    ],
)
def test_the_default_tolerance_has_its_closed_form(gate, a, b, earned):
    programs = tuple(gates(1, Op(gate, (0,) * (gate == "rz"), (angle,))) for angle in (a, b))
    low, high = default_tolerance(Case(programs, {}))
    assert low <= 1e-7 + earned <= high < 1.01 * low


@pytest.mark.parametrize("seed", range(5))
def test_a_network_is_its_permutation(seed):
    ends = Random(seed).sample(range(4), 4)
    matrix = dense.channel_of(4, tuple(network(Random(seed), ends))).operators[0]
    assert np.allclose(matrix, PermutationGate(np.argsort(ends)).to_matrix())


def test_pyqasm_unrolls_what_it_knows():
    program = gates(3, Op("crz", (0, 1), ("0.3",)), Op("dcx", (1, 2)), Op("rzz", (2, 0, 1), ("0.5",), controls=(0,)))
    unrolled, _ = by_pyqasm(Random(0), program, 0)
    assert {"crz", "dcx", "rzz"} & {op.name for op in unrolled.ops if op.wires[0] != 2} == {"dcx"}
    assert least(program, unrolled) < 1e-5  # it may print only six digits
