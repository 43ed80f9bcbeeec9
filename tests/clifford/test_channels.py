"""Measured Clifford circuits: many rounds of a code, and small ones against the dense oracle."""

from math import sin

import pytest
from pairs import HEADER_LINES, qasm

import qcheck
from soundness import campaign

ROUNDS = 30
# Three data qubits. Wire 3 reads the X parity of two of them, and wire 4 the Z parity of all that it commutes with.
ROUND = (
    "reset q[3]; h q[3]; cx q[3],q[0]; cx q[3],q[1]; h q[3]; c[{0}] = measure q[3]; "
    "reset q[4]; cx q[0],q[4]; cx q[1],q[4]; cx q[2],q[4]; c[{1}] = measure q[4]"
)
STATEMENTS = "; ".join(ROUND.format(2 * turn, 2 * turn + 1) for turn in range(ROUNDS)).split("; ")
MIDDLE = len(STATEMENTS) // 2  # the start of a round


def check_with(offset, *inserted, removed=0):
    edited = STATEMENTS[: MIDDLE + offset] + list(inserted) + STATEMENTS[MIDDLE + offset + removed :]
    return qcheck.check(*(qasm(5, "; ".join(each) + ";", 2 * ROUNDS) for each in (STATEMENTS, edited)))


def holds(fault, offset, wire):
    return fault.line_start <= HEADER_LINES + 1 + MIDDLE + offset <= fault.line_end and wire in fault.qubits


@pytest.mark.parametrize(("gate", "wire"), [("x", 0), ("z", 1), ("x", 2)])
def test_a_stray_pauli_is_one_fault_on_its_line(gate, wire):
    result = check_with(6, f"{gate} q[{wire}]")
    assert result.verdict == "not_equivalent" and result.exact
    assert sum(not fault.same_as_previous for fault in result.faults) == 1
    assert any(holds(fault, 6, wire) for fault in result.faults)


def test_a_missing_gate_is_refuted_exactly():
    result = check_with(8, removed=1)
    assert (result.verdict, result.exact) == ("not_equivalent", True)


def test_a_stray_turn_is_refuted_by_its_own_size():
    result = check_with(6, "rx(0.3) q[0]")
    assert (result.verdict, result.method) == ("not_equivalent", "clifford")
    assert result.distance_bound[0] == pytest.approx(2 * sin(0.3 / 4))


@pytest.mark.parametrize("gate", ["x q[3]", "rx(0.3) q[3]"])
def test_a_gate_on_its_own_eigenstate_is_no_fault(gate):
    assert check_with(2, gate)


def test_it_decides_small_channels_as_the_oracle_does():
    outcomes = [each for number in range(4) for each in campaign.run_group(1, 40, "carrying Paulis", number)]
    assert [each.complaints for each in outcomes if each.complaints] == []
    assert {each.verdict for each in outcomes if each.method == "clifford"} == {"equivalent", "not_equivalent"}
