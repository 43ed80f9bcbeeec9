"""Faults that are proved where they lie, in circuits too wide or too deep to take whole."""

from math import sin
from random import Random

import pytest
from pairs import HEADER_LINES, qasm

import qcheck
from soundness import campaign
from soundness.interference import promoted_stage, unexplained


def ansatz(width, layers, ring=False):
    random, gates = Random(width), []
    for layer in range(layers + 1):
        gates += [f"{name}({random.uniform(0.3, 2.8)}) q[{wire}]" for wire in range(width) for name in ("ry", "rz")]
        if layer < layers:
            gates += [f"cx q[{(wire - 1) % width}],q[{wire}]" for wire in range(not ring, width)]
    return gates


def deep(width, count):
    random, gates = Random(count), []
    for _ in range(count):
        first, second = random.sample(range(width), 2)
        gates += [f"ry({random.uniform(0.3, 2.8)}) q[{first}]", f"cx q[{first}],q[{second}]"]
    return gates


def check(width, gates, inserted, measured=False, **options):
    """`inserted` maps an index of the candidate to the gate that is put there."""
    edited = list(gates)
    for index in sorted(inserted):
        edited.insert(index, inserted[index])
    ending = "; c = measure q;" if measured else ";"
    return qcheck.check(
        *(qasm(width, "; ".join(each) + ending, width * measured) for each in (gates, edited)), **options
    )


def located(result, index):
    return any(fault.line_start <= HEADER_LINES + 1 + index <= fault.line_end for fault in result.faults)


def size(angle):
    return 2 * sin(angle / 4)


@pytest.mark.parametrize("stage", ["following cones", "running backwards", "contracting"])
def test_each_proof_refutes_a_wrong_angle_before_measurement(stage):
    with promoted_stage(stage, alone=True), unexplained():
        result = check(30, ansatz(30, 2), {105: "rx(0.5) q[7]"}, measured=True)
        harmless = check(30, ansatz(30, 2), {238: "rz(0.5) q[7]"}, measured=True)
    assert result.verdict == "not_equivalent" and result.distance_bound[0] <= size(0.5)
    assert harmless.distance_bound[0] == 0


def test_an_early_fault_in_a_measured_ring_is_refuted_and_located():
    result = check(40, ansatz(40, 3, ring=True), {15: "rx(0.3) q[7]"}, measured=True)
    assert result.verdict == "not_equivalent" and result.distance_bound[0] <= size(0.3)
    assert located(result, 15)


def test_the_larger_of_two_faults_outweighs_the_other_at_any_width():
    result = check(30, deep(30, 500), {200: "rx(0.3) q[3]", 800: "rx(0.5) q[20]"})
    assert result.verdict == "not_equivalent" and located(result, 200) and located(result, 800)
    assert result.distance_bound == pytest.approx((size(0.5) - size(0.3), size(0.5) + size(0.3)), abs=1e-4)


@pytest.mark.parametrize("stage", ["patching", "simulating the middle"])
def test_two_equal_faults_are_refuted_by_the_gates_between_them(stage):
    with promoted_stage(stage, alone=True), unexplained():
        result = check(12, deep(12, 200), {60: "rx(0.3) q[3]", 340: "rx(0.3) q[9]"})
    assert result.verdict == "not_equivalent" and 0.1 < result.distance_bound[0] <= 2 * size(0.3)


def test_faults_that_cancel_far_apart_are_not_refuted():
    there = deep(8, 40)
    back = [gate.replace("ry(", "ry(-") for gate in reversed(there)]
    with promoted_stage("patching", alone=True), unexplained():
        result = check(8, there + back, {0: "rx(0.3) q[3]", 161: "rx(-0.3) q[3]"})
    assert result.distance_bound[0] == 0


def test_a_difference_that_measurement_could_hide_is_named_before_the_time_is_up():
    result = check(40, deep(40, 700), {100: "rx(0.3) q[3]"}, measured=True, timeout=600)
    assert result.verdict == "undecided" and located(result, 100)
    assert result.notes[0].startswith("They differ by at least 0.14 before measurement.")
    assert "--tolerance 0.16" in result.notes[1] and len(result.notes) == 2
    assert check(40, deep(40, 700), {100: "rx(0.3) q[3]"}, measured=True, tolerance=0.16)


@pytest.mark.parametrize(
    ("opening", "options", "claim"),
    [
        ([], {"zero": ["q[0]"]}, "as whole unitaries. Whether starting in |0> or measuring hides that"),
        (["reset q[0]"], {}, "as whole unitaries, with measurements and resets deferred. Whether starting in |0>"),
    ],
)
def test_a_gate_that_never_fires_is_not_called_a_difference_before_measurement(opening, options, claim):
    """Its control is still in |0>. The states differ by the T gate's 0.39, though the whole unitaries do by 0.52."""
    gates = [*opening, *deep(4, 6)]
    with promoted_stage("peeling", alone=True), unexplained():
        result = check(4, gates, {len(opening): "crx(0.3) q[0],q[3]", len(gates) + 1: "t q[1]"}, True, **options)
    assert result.verdict == "undecided" and claim in result.notes[0]


def test_the_places_of_one_fault_are_shown_as_one():
    gates = ["h q[0]", *(f"cx q[0],q[{1 + turn % 5}]; ry(0.{turn + 100}) q[{1 + turn % 5}]" for turn in range(80))]
    result = check(6, gates, {40: "rz(0.3) q[0]"})
    assert [fault.same_as_previous for fault in result.faults] == [False, True]
    assert "the same fault" in str(result) and " of 2" not in str(result)


@pytest.mark.parametrize("stage", ["following cones", "running backwards", "contracting", "patching"])
def test_the_oracle_agrees(stage):
    outcomes = [each for number in range(2) for each in campaign.run_group(1, 20, stage, number)]
    assert len(outcomes) == 20 and [each.complaints for each in outcomes if each.complaints] == []
