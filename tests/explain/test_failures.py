"""What a failure shows: the lines, a witness, and for `undecided` the bounds and what to try."""

import math
from random import Random

import pytest
from pairs import HEADER_LINES, qasm
from qiskit import QuantumCircuit
from qiskit.circuit.library import PermutationGate
from qiskit.quantum_info import Statevector

import qcheck
from soundness.case import Case
from soundness.circuits import GATE_SETS, Maker, decimal
from soundness.program import Op, Program
from soundness.rewrites import routed
from soundness.write import Style, to_qasm, to_qiskit


def brickwork(width, depth, seed=0):
    random, ops = Random(seed), []
    for layer in range(depth):
        ops += [Op("u", (wire,), tuple(f"{random.uniform(0.3, 2.8):.3f}" for _ in range(3))) for wire in range(width)]
        ops += [Op("cx", (wire, wire + 1)) for wire in range(layer % 2, width - 1, 2)]
    return Program(width, tuple(ops))


def with_faults(program, *places):
    """Reverses the first CNOT from each place on. Gives the program, and the index of each."""
    ops = list(program.ops)
    indices = [next(index for index in range(place, len(ops)) if ops[index].name == "cx") for place in places]
    for index in indices:
        ops[index] = ops[index]._replace(wires=ops[index].wires[::-1])
    return program.with_ops(ops), indices


def check(a, b, **options):
    return Case((a, b), options).run()


def covers(fault, line):
    return fault.line_start <= line <= fault.line_end


@pytest.mark.parametrize("place", [0, 77, 200, 333])
def test_a_fault_has_the_lines_of_both_files(place, tmp_path):
    original = brickwork(12, 20)
    candidate, (index,) = with_faults(original, place)
    (tmp_path / "a.qasm").write_text(to_qasm(original, Style()))
    (tmp_path / "b.qasm").write_text("// two more\n// lines\n" + to_qasm(candidate, Style()))
    result = qcheck.check(tmp_path / "a.qasm", tmp_path / "b.qasm")
    (fault,) = result.faults
    line, wires = HEADER_LINES + 1 + index, candidate.ops[index].wires
    assert fault.file.endswith("b.qasm") and covers(fault, line + 2)
    assert fault.original.file.endswith("a.qasm") and covers(fault.original, line)
    assert set(fault.qubits) == set(wires)
    assert (line + 2, f"cx q[{wires[0]}], q[{wires[1]}];") in fault.statements
    assert len(fault.statements) <= 12


def test_a_faults_qubits_are_wires_of_its_own_file():
    original = brickwork(8, 10)
    faulty, (index,) = with_faults(original, 60)
    wires = (5, 9, 0, 3, 7, 1, 8, 2)
    (fault,) = check(original, Program(10, tuple(op.moved(wires) for op in faulty.ops), 0, wires, wires)).faults
    assert set(fault.original.qubits) == set(original.ops[index].wires)
    assert set(fault.qubits) == {wires[qubit] for qubit in fault.original.qubits}


def test_a_fault_in_an_sdk_circuit_has_the_instructions_index():
    original = brickwork(6, 8)
    candidate, (index,) = with_faults(original, 30)
    (fault,) = qcheck.check(to_qiskit(original), to_qiskit(candidate)).faults
    assert fault.indexed and covers(fault, index)


def test_each_of_several_faults_is_listed():
    original = brickwork(30, 6)
    candidate, indices = with_faults(original, 31, 129, 218)
    result = check(original, candidate)
    assert result.verdict == "not_equivalent" and len(result.faults) == 3
    assert all(any(covers(fault, HEADER_LINES + 1 + index) for fault in result.faults) for index in indices)


def test_faults_far_apart_in_time_are_both_listed():
    original = brickwork(16, 60)
    candidate, indices = with_faults(original, 100, 1300)
    result = check(original, candidate)
    assert result.verdict == "not_equivalent"
    assert all(any(covers(fault, HEADER_LINES + 1 + index) for fault in result.faults) for index in indices)


@pytest.mark.parametrize("order", [1, -1])
def test_a_circuit_with_no_gates_can_fail(order):
    result = qcheck.check(*(qasm(2, "h q[0]; cx q[0], q[1];"), qasm(2, ""))[::order])
    assert result.verdict == "not_equivalent" and result.faults


def output_of(program, text):
    """In Qiskit alone: the state that a program leaves, with qubit k moved back to wire k."""
    labels = ["0"] * program.width
    for wire, character in zip(program.initial or range(program.width), text, strict=True):
        labels[wire] = character
    circuit = to_qiskit(program)
    if program.final:
        circuit.append(PermutationGate(program.final), circuit.qubits)
    return Statevector.from_label("".join(reversed(labels))).evolve(circuit)


@pytest.mark.parametrize("seed", range(12))
def test_a_witness_replays_in_qiskit(seed):
    random = Random(seed)
    original = Maker(random, GATE_SETS[("rotations", "clifford+t", "reversible")[seed % 3]], decimal).unitary(8, 50)
    fault = random.choice([Op("t", (3,)), Op("cx", (1, 6)), Op("ry", (0,), ("0.01",)), Op("ccz", (2, 4, 7))])
    candidate = routed(random, original.with_ops([*original.ops[:25], fault, *original.ops[25:]]), 0)
    result = check(original, candidate)
    overlap = abs(output_of(original, result.witness.input).inner(output_of(candidate, result.witness.input)))
    assert result.witness.overlap == pytest.approx(overlap, abs=1e-9)
    assert math.sqrt(2 - 2 * overlap) > result.tolerance


def test_a_witness_sets_the_extra_wires_when_it_needs_them():
    text = qcheck.check(qasm(1, "h q[0];"), qasm(2, "cz q[1], q[0]; h q[0];")).witness.input
    a, b = QuantumCircuit(2), QuantumCircuit(2)
    b.cz(1, 0)
    start = Statevector.from_label(text[::-1])
    assert abs(start.evolve(a).inner(start.evolve(b))) < 0.99


def scrambled(width, gates):
    """A reversible circuit, and the same with three faults that no peel gets past."""
    original = Maker(Random(5), ("ccx", "cx", "x"), decimal).unitary(width, gates)
    return original, original.with_ops([op for index, op in enumerate(original.ops) if index % (gates // 4) != 50])


def test_bits_refute_a_wide_reversible_circuit():
    original, candidate = scrambled(200, 4000)
    result = check(original, candidate, method="peel")
    assert result.verdict == "not_equivalent"
    outputs = []
    for program in original, candidate:
        bits = [character == "1" for character in result.witness.input]
        for op in program.ops:
            bits[op.wires[-1]] ^= all(bits[wire] for wire in op.wires[:-1])
        outputs.append(bits)
    assert set(result.witness.input) <= {"0", "1"} and outputs[0] != outputs[1]


def test_a_narrow_light_cone_refutes_a_wide_circuit():
    original = brickwork(300, 5)
    result = check(original, with_faults(original, 700, 1151, 1604)[0], method="peel")
    assert result.verdict == "not_equivalent" and result.witness.overlap < 0.99


def test_undecided_gives_its_bounds_and_what_to_try():
    result = qcheck.check(qasm(1, "rz(0.1) q; rz(0.2) q; h q;"), qasm(1, "rz(0.3) q; h q;"), exact=True)
    assert (result.verdict, result.exact, result.witness) == ("undecided", False, None)
    assert result.distance_bound[0] == 0 < result.distance_bound[1] < 1e-12
    assert "--exact" in " ".join(result.notes)


def test_undecided_shows_where_matching_stopped():
    """Under --exact no method can weigh a fault in decimal angles, but peeling still finds it."""
    original = brickwork(10, 10)
    candidate, (index,) = with_faults(original, 70)
    ops = list(original.ops)
    ops.insert(index, Op("ry", candidate.ops[index].wires[:1], ("0.3",)))
    result = check(original, original.with_ops(ops), exact=True)
    assert result.verdict == "undecided"
    assert result.distance_bound[0] <= 2 * math.sin(0.3 / 4) <= result.distance_bound[1]
    assert any(covers(fault, HEADER_LINES + 1 + index) for fault in result.faults)


@pytest.mark.parametrize("fails", [False, True])
def test_a_timeout_at_any_point_gives_undecided_or_the_right_verdict(fails):
    original = brickwork(4, 4)
    candidate = routed(Random(0), with_faults(original, 9)[0] if fails else original, 1)
    results = [Case((original, candidate), {}, ticks=ticks).run() for ticks in range(1, 40)]
    assert {result.verdict for result in results} <= {"undecided", "not_equivalent" if fails else "equivalent"}
    assert all("--timeout" in " ".join(result.notes) for result in results if result.verdict == "undecided")
    assert results[-1].verdict != "undecided"


@pytest.mark.parametrize(
    ("option", "flag"), [({"timeout": 1e-9}, "--timeout"), ({"memory_limit": 0.001}, "--memory-limit")]
)
def test_a_limit_gives_undecided_and_names_its_flag(option, flag):
    original = brickwork(12, 20)
    result = check(original, routed(Random(0), original, 1), **option)
    assert result.verdict == "undecided" and flag in " ".join(result.notes)


@pytest.mark.parametrize(("ending", "has_witness"), [("", True), ("swap q[1],q[2];", False)])
def test_no_witness_rests_on_where_unlike_extra_wires_were_moved(ending, has_witness):
    candidate = qasm(4, f"x q[2]; ccx q[1],q[2],q[0]; x q[2]; cx q[3],q[0]; cx q[3],q[0]; {ending}")
    result = qcheck.check(qasm(1, ""), candidate, zero=["q[3]"])
    assert result.verdict == "not_equivalent"
    assert bool(result.witness and len(set(result.witness.input[1:])) > 1) == has_witness


def test_an_idle_extra_wire_holds_what_the_one_that_is_moved_past_it_holds():
    original = "OPENQASM 2.0;\n// i 1\n// o 0\nqreg q[2];"
    candidate = "OPENQASM 2.0;\n// i 0\n// o 2\nqreg q[3]; p(0.5) q[2]; swap q[0],q[2];"
    witness = qcheck.check(original, candidate, zero=["q"]).witness
    assert witness.input in {"00" + state * 2 for state in "+-rl"}
    assert witness.overlap == pytest.approx(math.cos(0.25))


@pytest.mark.parametrize(("final", "ending", "has_witness"), [(0, "", True), (2, "swap q[0],q[2];", False)])
def test_no_witness_rests_on_an_extra_wire_that_is_moved_past_an_idle_one(final, ending, has_witness):
    candidate = f"OPENQASM 2.0;\n// i 0\n// o {final}\nqreg q[4]; x q[3]; ccz q[0],q[2],q[3]; x q[3]; {ending}"
    result = qcheck.check(qasm(1, ""), candidate, zero=["q[3]"])
    assert result.verdict == "not_equivalent"
    assert bool(result.witness) == has_witness
