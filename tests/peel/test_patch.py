"""Several faults in each other's light cones. The truth is the edit that made each, and its own distance."""

import math
import random
import re

import numpy as np
import pytest
from oracle import distance
from pairs import qasm2
from qiskit import QuantumCircuit, transpile
from qiskit import qasm2 as qiskit_qasm2
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap

import qcheck
from qcheck.explain import sites as explain
from qcheck.peel import patch

WIDTH = 10


def layered(seed, measured=False):
    """Generic gates on random pairs, so that a difference soon spreads over every wire and commutes with nothing."""
    rng, circuit = random.Random(seed), QuantumCircuit(WIDTH)
    for _ in range(14):
        order = rng.sample(range(WIDTH), WIDTH)
        for wire in order:
            circuit.u(*(rng.uniform(0.5, 2.6) for _ in range(3)), wire)
        for control, target in zip(order[::2], order[1::2], strict=True):
            circuit.cx(control, target)
    if measured:
        circuit.rz(0.7, range(WIDTH))
        circuit.measure_all()
    return circuit


def compiled(seed, routed, measured=False, basis=("rz", "sx", "cx")):
    """The original's text, the candidate's lines, and the layout."""
    circuit, device = layered(seed, measured), CouplingMap.from_line(WIDTH) if routed else None
    level = 2 if measured else 1
    made = transpile(circuit, None, list(basis), device, optimization_level=level, seed_transpiler=seed)
    layout = {}
    if routed:
        layout = {
            "initial_layout": made.layout.initial_index_layout(),
            "final_layout": made.layout.final_index_layout(),
        }
    return qiskit_qasm2.dumps(circuit), qiskit_qasm2.dumps(made).splitlines(), layout


def wires_of(line):
    return {int(wire) for wire in re.findall(r"q\[(\d+)\]", line)}


def matrix(line):
    names = {wire: place for place, wire in enumerate(sorted(wires_of(line)))}
    body = re.sub(r"q\[(\d+)\]", lambda found: f"q[{names[int(found[1])]}]", line)
    return Operator(QuantumCircuit.from_qasm_str(qasm2("qreg q[2];" + body))).data


EDITS = {
    "angle": ("rz(", lambda line: line.replace(")", "+0.9)")),
    "missing turn": ("sx ", lambda line: ""),
    "missing cnot": ("cx ", lambda line: ""),
    "reversed cnot": ("cx ", lambda line: re.sub(r"(q\[\d+\]),(q\[\d+\])", r"\2,\1", line)),
    "missing gate": ("u(", lambda line: ""),
}


def spoil(lines, kinds, seed):
    """The text with one edit in each of as many equal parts, and for each its line, wires and distance."""
    rng, lines, truth = random.Random(seed), list(lines), []
    part = len(lines) // (len(kinds) + 1)
    for number, kind in enumerate(kinds):
        start, edit = EDITS[kind]
        middle = range(part * number + 3 * part // 4, part * number + 5 * part // 4)
        index = rng.choice([index for index in middle if lines[index].startswith(start)])
        old, lines[index] = lines[index], edit(lines[index])
        truth.append((index + 1, wires_of(old), distance(matrix(old), matrix(lines[index]))))
    return "\n".join(lines), truth


def assert_lists(result, text, truth):
    assert result.verdict == "not_equivalent"
    assert all(fault.isolated for fault in result.faults)
    assert sum(not fault.same_as_previous for fault in result.faults) == len(truth)
    lines = text.splitlines()
    for line, wires, size in truth:
        on_wires = [number for number, statement in enumerate(lines, 1) if wires & wires_of(statement)]
        before, after = max(n for n in on_wires if n < line), min(n for n in on_wires if n > line)
        holding = [f for f in result.faults if f.line_start <= after and before <= f.line_end and wires & set(f.qubits)]
        assert any(fault.distance == pytest.approx(size, abs=1e-3) for fault in holding), (line, result.faults)


@pytest.mark.parametrize("routed", [False, True])
@pytest.mark.parametrize(
    "kinds",
    [
        ["angle"] * 3,
        ["missing turn", "missing cnot"],
        ["reversed cnot", "angle", "missing cnot", "missing turn"],
        ["missing cnot", "angle", "reversed cnot", "missing turn", "angle"],
    ],
)
def test_each_fault_is_listed_with_its_own_distance(kinds, routed):
    original, lines, layout = compiled(len(kinds), routed)
    text, truth = spoil(lines, kinds, 1)
    assert_lists(qcheck.check(original, text, **layout), text, truth)


def test_a_whole_missing_gate_is_one_fault():
    original, lines, _ = compiled(7, False, basis=("u", "cx"))
    text, truth = spoil(lines, ["missing gate"] * 2, 0)
    assert_lists(qcheck.check(original, text), text, truth)


@pytest.mark.parametrize("kinds", [["missing turn"], ["missing cnot", "angle"]])
def test_phases_dropped_before_measurement_are_no_faults(kinds):
    original, lines, layout = compiled(3, True, measured=True)
    text, truth = spoil(lines, kinds, 2)
    assert_lists(qcheck.check(original, text, **layout), text, truth)


def patched_only(monkeypatch, a, b):
    monkeypatch.setattr(explain, "_where_ends_meet", lambda *_: None)
    return qcheck.check(qasm2("qreg q[4];\n" + "\n".join(a)), qasm2("qreg q[4];\n" + "\n".join(b))).faults


def mixing(seed):
    rng = random.Random(seed)
    turns = [f"u3({rng.uniform(0.5, 2.6)},{rng.uniform(0.5, 2.6)},0.4) q[{wire}];" for wire in range(4)]
    return [*turns, "cx q[0],q[1];", "cx q[2],q[3];", "cx q[1],q[2];"]


def test_a_pauli_gate_that_spreads_is_one_fault(monkeypatch):
    head, tail = mixing(0), ["cx q[0],q[1];", "cx q[0],q[2];", "cx q[2],q[3];", *mixing(1), *mixing(2)]
    (fault,) = patched_only(monkeypatch, [*head, "x q[0];", *tail], head + tail)
    assert fault.qubits == (0,)
    assert fault.line_start <= 4 + len(head) <= fault.line_end
    assert fault.distance == pytest.approx(math.sqrt(2))


def test_a_swap_that_lost_its_middle_gate_is_found(monkeypatch):
    head, tail = mixing(0), mixing(1) + mixing(2)
    (fault,) = patched_only(monkeypatch, [*head, "swap q[0],q[3];", *tail], [*head, *["cx q[0],q[3];"] * 2, *tail])
    assert (fault.qubits, fault.isolated) == ((0, 3), True)
    assert fault.line_start <= 4 + len(head) < fault.line_end


@pytest.mark.parametrize(
    "sides", [([], ["h q[1];"]), (["h q[1];"], []), ([], ["cx q[0],q[1];"]), (["cz q[0],q[1];"], [])]
)
def test_one_side_may_be_empty(monkeypatch, sides):
    (fault,) = patched_only(monkeypatch, *sides)
    assert fault.distance == pytest.approx(math.sqrt(2))


def test_unrelated_circuits_get_no_isolated_fault():
    result = qcheck.check(*(qiskit_qasm2.dumps(layered(seed)) for seed in (1, 2)))
    assert result.faults
    assert not any(fault.isolated for fault in result.faults)


def test_nothing_is_patched_where_the_ends_meet_on_the_fault(monkeypatch):
    monkeypatch.delattr(patch, "patched_sites")
    original, lines, _ = compiled(4, False)
    text, truth = spoil(lines, ["angle"], 0)
    assert_lists(qcheck.check(original, text), text, truth)


def test_the_original_side_holds_only_the_gate_that_corresponds():
    head, tail = "qreg q[3];\nh q[1];\ncp(1) q[0],q[1];\n", "cp(1) q[0],q[2];\nh q[2];"
    spelt = "p(0.4) q[1];\np(0.4) q[2];\ncx q[2],q[1];\np(0.4) q[1];\ncx q[2],q[1];\n"
    (fault,) = qcheck.check(qasm2(head + "cp(0.8) q[2],q[1];\n" + tail), qasm2(head + spelt + tail)).faults
    assert [text for _, text in fault.original.statements] == ["cp(0.8) q[2],q[1];"]


def test_of_many_places_the_one_with_a_spoiled_round_angle_comes_first():
    sound = ["rz(pi/4) q[0];" if step % 2 else f"cz q[0],q[{1 + step // 2 % 3}];" for step in range(300)]
    spoiled = [*sound[:161], f"rz({np.pi / 4 + 0.5}) q[0];", *sound[162:]]
    result = qcheck.check(*(qasm2("qreg q[4];\n" + "\n".join(lines)) for lines in (sound, spoiled)))
    assert result.faults[0].line_start <= 165 <= result.faults[0].line_end
    assert "lines 4 to 303" in result.notes[0]


def test_of_many_places_for_a_missing_gate_those_on_coupled_wires_come_first():
    def carried(wire):
        """Takes the first qubit one wire further from the second, with phases that the fault commutes with."""
        return [f"swap q[{wire}],q[{wire + 1}];", *[f"t q[{wire + 1}];"] * 40]

    away = [line for wire in range(1, 5) for line in carried(wire)]
    there_and_back = away + away[::-1]
    sound = [*there_and_back, "cz q[0],q[1];", *there_and_back]
    ends = ["h q[0];", "h q[1];", "cx q[0],q[1];", "h q[0];", "h q[1];"]
    texts = (qasm2("qreg q[6];\n" + "\n".join(ends + lines + ends)) for lines in (sound, there_and_back * 2))
    line = 4 + len(ends) + len(there_and_back)
    assert any(fault.line_start <= line <= fault.line_end for fault in qcheck.check(*texts).faults)
