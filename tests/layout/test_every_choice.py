"""A failure, and its lower bound, hold for every layout and every order of the extra wires."""

from math import pi, sin
from random import Random

import pytest
from pairs import qasm, verdict

import qcheck
from qcheck.budget import Budget
from qcheck.decide.bounds import Bounds


def disguised_swap(a, b):
    return f"cx q[{a}], q[{b}]; h q[{a}]; h q[{b}]; cx q[{a}], q[{b}]; h q[{a}]; h q[{b}]; cx q[{a}], q[{b}];"


def rotated_by_cnots(a, b, c):
    """Moves three wires round, with no two of the gates making a swap."""
    pairs = [(a, b), (b, c), (a, c), (c, a), (b, a), (a, b), (c, b), (b, c)]
    random = Random(0)
    while True:
        chosen, rows = [random.choice(pairs) for _ in range(6)], {wire: {wire} for wire in (a, b, c)}
        for control, target in chosen:
            rows[target] ^= rows[control]
        if all(len(row) == 1 and wire not in row for wire, row in rows.items()):
            return " ".join(f"cx q[{control}], q[{target}];" for control, target in chosen)


@pytest.mark.parametrize("order", [1, -1], ids=["candidate", "original"])
@pytest.mark.parametrize("network", [disguised_swap(1, 2), rotated_by_cnots(1, 2, 3)])
def test_a_disguised_reordering_is_allowed_and_adds_nothing_to_the_bound(network, order):
    narrow = qasm(1, "h q[0];")
    assert qcheck.check(*(narrow, qasm(4, "h q[0]; " + network))[::order])
    result = qcheck.check(*(narrow, qasm(4, "h q[0]; rx(pi/512) q[0]; " + network))[::order])
    assert result.verdict == "not_equivalent"
    assert result.distance_bound[0] <= 2 * sin(pi / 512 / 4) * (1 + 1e-9)


def test_a_named_zero_wire_may_end_anywhere_among_the_extra_wires():
    narrow, network = qasm(1, "h q[0];"), "h q[0]; cx q[1], q[2]; cx q[2], q[1];"  # moves q[1] to q[2], if that is 0
    assert verdict(narrow, qasm(3, network), zero="q[2]") == "equivalent"
    assert verdict(narrow, qasm(3, network), zero="q[1]") == "not_equivalent"


def random_gates(random, wires, count):
    picks = ([*random.sample(wires, 2), round(random.uniform(0.2, 3), 3)] for _ in range(count))
    return " ".join(f"ry({angle}) q[{a}]; cx q[{a}], q[{b}]; rz({angle}) q[{b}];" for a, b, angle in picks)


@pytest.mark.parametrize("seed", range(3))
def test_a_layout_that_no_guess_reaches_is_found_by_its_signatures(seed):
    wires = Random(seed).sample(range(7), 7)
    original = qasm(7, random_gates(Random(seed), list(range(7)), 14))
    hidden = rotated_by_cnots(*wires[:3]) + " " + rotated_by_cnots(*wires[3:6])
    candidate = qasm(7, f"{hidden} {random_gates(Random(seed), wires, 14)} {hidden}")
    result = qcheck.check(original, candidate, layout="infer")
    assert result
    assert qcheck.check(original, candidate, initial_layout=result.initial_layout, final_layout=result.final_layout)
    faulty = qcheck.check(original, candidate + f"rx(0.5) q[{wires[0]}];", layout="infer")
    assert faulty.verdict == "not_equivalent" and faulty.distance_bound[0] <= 2 * sin(0.5 / 4) * (1 + 1e-9)


def test_a_guess_that_fails_refutes_nothing_but_its_faults_are_listed():
    """The exact method alone has no way to rule out 9! layouts."""
    gates = " ".join(f"h q[{k}]; cx q[{k}], q[{k + 1}]; t q[{k}];" for k in range(8))
    result = qcheck.check(qasm(9, gates), qasm(9, gates + " t q[4];"), layout="infer", exact=True)
    assert (result.verdict, result.distance_bound[0]) == ("undecided", 0.0)
    assert [fault.qubits for fault in result.faults] == [(4,)]
    assert "--initial-layout" in result.notes[-1]


def test_a_qubit_may_sit_on_a_device_wire_that_the_file_never_names():
    device = 'OPENQASM 3.0;\ninclude "stdgates.inc";\ncx $0, $1; t $1; cx $0, $1;\n'
    result = qcheck.check(qasm(2, "t q[0];"), device, clean_ancillas=True, layout="infer")
    assert result and result.initial_layout == result.final_layout == (0, 2)
    assert verdict(qasm(2, "s q[0];"), device, clean_ancillas=True, layout="infer") == "not_equivalent"


def test_the_time_may_run_out_at_any_stage_while_orders_are_open(monkeypatch):
    wide, narrow = qasm(4, "h q[0]; rx(0.9) q[0]; t q[1]; " + rotated_by_cnots(1, 2, 3)), qasm(1, "h q[0];")
    add = Bounds.add

    def add_and_expire(bounds, evidence):
        add(bounds, evidence)
        if bounds.low:
            monkeypatch.setattr(Budget, "seconds_left", lambda _: -1.0)

    monkeypatch.setattr(Bounds, "add", add_and_expire)
    result = qcheck.check(wide, narrow)
    assert result.verdict == "undecided" and "ran out" in result.notes[0]
