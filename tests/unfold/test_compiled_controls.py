"""Whole checks of what Qiskit makes of many-control gates, on circuits too wide for dense matrices."""

from random import Random

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3, synthesis, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import RYGate
from qiskit.transpiler import CouplingMap

import qcheck
from qcheck.budget import SECOND, Budget
from qcheck.decide.schedule import SCHEDULE, UNFOLD
from qcheck.decide.stage import Task
from qcheck.native.ops import lower
from qcheck.options import Options
from qcheck.question.comparison import Comparison
from qcheck.question.evidence import Evidence, Observation
from qcheck.read import read_pair
from qcheck.unfold.decide import _widened

BASIS = ["rz", "sx", "x", "cz"]
DEVICE = CouplingMap.from_heavy_hex(5)


def oracle(width, controls, used=None, seed=0):
    """Entangling layers come between the gates, so that no input is easy to follow through them all."""
    random, circuit, used = Random(seed), QuantumCircuit(width), range(used or width)
    for count in controls:
        for wire in used:
            circuit.ry(random.uniform(0.5, 2.5), wire)
        circuit.barrier()  # or Qiskit may take a wire for clean that has yet to be turned
        for _ in range(8):
            circuit.cx(*random.sample(used, 2))
        *wires, target = random.sample(used, count + 1)
        circuit.mcx(wires, target)
    return circuit


def compiled(circuit, level=2, routed=True, clean=False):
    device = {"coupling_map": DEVICE, "layout_method": "dense"} if routed else {}
    settings = {"optimization_level": level, "qubits_initially_zero": clean, "seed_transpiler": 0}
    return transpile(circuit, basis_gates=BASIS, **device, **settings)


def without_a_gate(circuit, share):
    index = next(at for at in range(int(share * len(circuit)), len(circuit)) if circuit.data[at].name == "sx")
    faulty = circuit.copy()
    del faulty.data[index]
    return faulty, index


def is_located(result, index):
    return any(fault.line_start - 2 <= index <= fault.line_end + 2 for fault in result.faults[:3])


def on_bits(circuit, bits):
    """For circuits in which every control is a bit when it is used."""
    states = [np.eye(2)[bit] for bit in bits]
    for step in circuit.decompose(["rccx", "ccx"]).data:
        *controls, target = (circuit.find_bit(qubit).index for qubit in step.qubits)
        if all(abs(states[control][1]) > 0.5 for control in controls):
            states[target] = states[target][::-1] if controls else step.matrix @ states[target]
    return [round(abs(state[1])) for state in states]


def unfolded(original, candidate, tolerance):
    """The method's own evidence."""
    circuits = read_pair(original, candidate, Options(), Budget())
    task = Task(Comparison(*map(lower, circuits)), Options(), tolerance, Budget(), SCHEDULE)
    return next(UNFOLD(task, SECOND))


def unfolds(result):
    return result.verdict == "equivalent" and result.method.startswith("unfold")


@pytest.mark.parametrize("level", range(4))
def test_borrowed_ancillas_and_none(level):
    original = oracle(14, (3, 4, 7, 11, 12, 13))
    assert unfolds(qcheck.check(original, compiled(original, level), tolerance=0.02))


def test_more_than_32_controls_and_no_idle_qubit():
    if not hasattr(synthesis, "synth_mcx_noaux_hp24"):
        pytest.skip("this Qiskit does not have the construction")
    original = oracle(34, (33,))
    candidate = QuantumCircuit(34)
    for step in original.data:
        built = synthesis.synth_mcx_noaux_hp24(33) if step.name == "mcx" else step.operation
        candidate.compose(built, step.qubits, inplace=True)
    assert unfolds(qcheck.check(original, compiled(candidate, routed=False), tolerance=1e-3))


def test_barriers_change_when_a_wire_is_borrowed():
    original = oracle(40, [9] * 8)
    assert unfolds(qcheck.check(original, compiled(original, 1, routed=False)))


def test_either_side_may_be_the_compiled_one():
    original = oracle(14, (7, 9))
    assert unfolds(qcheck.check(compiled(original, routed=False), original, tolerance=1e-3))


def test_wires_that_are_clean_may_still_be_borrowed():
    original = oracle(24, (16, 18), used=22)
    candidate = QuantumCircuit(24)
    for step in original.data:
        wires = [original.find_bit(qubit).index for qubit in step.qubits]
        built = synthesis.synth_mcx_2_dirty_kg24(len(wires) - 1) if step.name == "mcx" else step.operation
        candidate.compose(built, [*wires, 22, 23] if step.name == "mcx" else wires, inplace=True)
    assert unfolds(qcheck.check(original, compiled(candidate, routed=False), zero=["q[22:23]"], tolerance=1e-3))


def test_clean_ancillas_must_be_declared():
    original = oracle(18, (9, 12, 5), used=16)
    candidate = compiled(original, clean=True)
    assert unfolds(qcheck.check(original, candidate, zero=["q[16:17]"], tolerance=1e-3))
    assert qcheck.check(original, candidate, tolerance=1e-3, timeout=1).verdict != "equivalent"


@pytest.mark.parametrize("export", [qasm2.dumps, qasm3.dumps])
def test_default_output_as_files_with_no_layout(export):
    original = oracle(24, (9, 9, 4, 3, 9), used=22)
    original.ry(1, [22, 23])
    original.measure_all()
    candidate = export(compiled(original, clean=True))
    assert unfolds(qcheck.check(export(original), candidate, inputs="zero", tolerance=1e-3))


def test_phases_and_rotations_with_unbound_angles():
    original = oracle(14, (6,))
    original.mcp(Parameter("t"), list(range(8)), 9)
    original.h(range(14))
    original.append(RYGate(0.4).control(7, annotated=False), range(2, 10))
    assert unfolds(qcheck.check(original, compiled(original, 1, routed=False)))


def test_an_exact_proof():
    original = QuantumCircuit(16)
    for target in range(6):
        original.h(range(16))
        original.mcx([wire for wire in range(12) if wire != target], target)
    result = qcheck.check(original, compiled(original, 0, routed=False), exact=True)
    assert (result.verdict, result.exact) == ("equivalent", True)


@pytest.mark.parametrize(("clean", "share"), [(False, 0.6), (True, 0.9)])
def test_a_fault_deep_in_the_circuit_is_refuted_and_located(clean, share):
    original = oracle(30, (9, 12, 10, 11), used=28)
    faulty, index = without_a_gate(compiled(original, 1, routed=False, clean=clean), share)
    result = qcheck.check(original, faulty, zero=["q[28:29]"] * clean, timeout=20)
    assert result.verdict == "not_equivalent"
    assert is_located(result, index)


def test_a_fault_is_refuted_for_every_order_of_the_borrowed_wires():
    original = oracle(24, (23, 23, 23))
    candidate = QuantumCircuit(36)
    for step in original.data:
        wires = [original.find_bit(qubit).index for qubit in step.qubits]
        built = synthesis.synth_mcx_1_dirty_kg24(23) if step.name == "mcx" else step.operation
        candidate.compose(built, [*wires, 30] if step.name == "mcx" else wires, inplace=True)
    candidate.x([25, 25, 26, 26])
    faulty, _ = without_a_gate(compiled(candidate, 0, routed=False), 0.85)
    assert qcheck.check(original, qasm2.dumps(faulty), timeout=20).verdict == "not_equivalent"


def test_a_wrong_construction_is_not_taken_on_trust():
    """The compiler builds this one gate for gate as qcheck does, and from 20 controls on both are wrong."""
    original = QuantumCircuit(23)
    original.mcx(list(range(20)), 20)
    built = synthesis.synth_mcx_2_dirty_kg24(20)
    if on_bits(built, [1] * 20 + [0, 0, 1])[20] == 1:
        pytest.skip("this Qiskit no longer has the bug")
    assert qcheck.check(original, compiled(built, routed=False), tolerance=1e-3).verdict == "not_equivalent"


def test_a_wrong_construction_is_found_among_right_ones():
    if on_bits(synthesis.synth_mcx_2_dirty_kg24(20), [1] * 20 + [0, 0, 1])[20] == 1:
        pytest.skip("this Qiskit no longer has the bug")
    original = oracle(24, (9, 20, 12))
    built = QuantumCircuit(24)
    for step in original.data:
        wires = [original.find_bit(qubit).index for qubit in step.qubits]
        if step.name == "mcx":
            spare = [wire for wire in range(24) if wire not in wires][:2]
            built.compose(synthesis.synth_mcx_2_dirty_kg24(len(wires) - 1), wires + spare, inplace=True)
        else:
            built.append(step.operation, wires)
    found = unfolded(original, compiled(built, routed=False), 1e-3)
    assert found.low > 1e-3
    assert "20 controls" in found.note


@pytest.mark.parametrize(("gap", "kept"), [(1e-12, True), (0.01, False)])
def test_a_witness_of_a_folded_circuit_is_kept_only_if_its_figures_stay_true(gap, kept):
    seen = Observation(0.7, "0", event="1", probabilities=(0.0, 0.5), replayable=0.7)
    found = _widened(Evidence("simulation", 0.7, observation=seen), Evidence("peel", 0.0, gap))
    assert found.low == pytest.approx(0.7 - gap)
    assert bool(found.observation) == kept


def test_a_definition_that_only_looks_like_the_gate_is_not_folded_away():
    original = oracle(14, (6,))
    candidate = qasm2.dumps(compiled(original, routed=False))
    wrong = qasm2.dumps(original).replace("crx(-pi/4)", "crx(-pi/5)", 1)
    if wrong == qasm2.dumps(original):
        pytest.skip("this Qiskit defines mcx in another way")
    assert qcheck.check(wrong, candidate, tolerance=1e-3).verdict == "not_equivalent"
