"""Hints that cannot mislead."""

import pytest
from pairs import qasm, qasm2

import qcheck

PRODUCT = "qreg a[2]; qreg b[2]; qreg p[2]; ccx a[0],b[0],p[0]; ccx a[0],b[1],p[1]; ccx a[1],b[0],p[1];"


def test_inputs_on_which_the_original_does_nothing_are_not_offered():
    result = qcheck.check(qasm2(PRODUCT), qasm2(PRODUCT.split("ccx")[0]))
    assert result.verdict == "not_equivalent" and result.accepting_flags == ()


def test_just_the_borrowed_qubits_are_offered_with_what_stays_unproved():
    original = qasm(6, "ctrl(3) @ x q[0], q[1], q[2], q[3]; h q[4]; h q[5];")
    candidate = qasm(6, "ccx q[0], q[1], q[4]; ccx q[4], q[2], q[3]; ccx q[0], q[1], q[4]; h q[4]; h q[5];")
    result = qcheck.check(original, candidate)
    assert result.accepting_flags == ("--zero", "q[4]")
    assert """They pass with --zero 'q[4]' (in Python, zero=["q[4]"]).""" in str(result)
    assert "proves nothing about inputs" in str(result) and "qubits_initially_zero=False" in str(result)


@pytest.mark.parametrize(
    "options",
    [{"ignore_measurements": True}, {"ignore_unmeasured": True}, {"clean_ancillas": True}, {"layout": "infer"}],
)
def test_a_flag_that_was_given_is_not_recommended(options):
    original = qasm(2, "h q[0];")
    candidate = qasm(3, "h q[0]; c[0] = measure q[0]; if (c[0]) x q[1]; z q[2];", 1)
    result = qcheck.check(original, candidate, **options)
    given = "--" + next(iter(options)).replace("_", "-")
    assert result.verdict == "not_equivalent" and given not in str(result)


def test_a_lost_layout_comes_first_and_blames_no_gate():
    gates = "h q[{0}]; cx q[{0}], q[{1}]; t q[{1}]; cx q[{1}], q[{2}]; ry(0.3) q[{2}];"
    result = qcheck.check(qasm(3, gates.format(0, 1, 2)), qasm(3, gates.format(2, 0, 1)))
    assert result.verdict == "not_equivalent" and result.faults == ()
    assert str(result).splitlines()[2].startswith("Only the layout differs. They pass with --layout infer")
    assert "--initial-layout 2,0,1 --final-layout 2,0,1" in str(result)


def test_one_reversed_gate_is_still_shown():
    result = qcheck.check(qasm(2, "cx q[0], q[1];"), qasm(2, "cx q[1], q[0];"))
    assert [fault.line_start for fault in result.faults] == [4]


def test_exchanged_measurements_are_the_fault():
    body = "ry(0.4) q[0]; cx q[0], q[1]; t q[1]; h q[1]; c[{}] = measure q[0]; c[{}] = measure q[1];"
    (fault,) = qcheck.check(qasm(2, body.format(0, 1), 2), qasm(2, body.format(1, 0), 2)).faults
    assert (fault.line_start, fault.line_end) == (8, 9)


def test_qubits_to_clear_are_sought_on_a_device_that_only_the_candidate_fills():
    device = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nx $0; cx $1, $0;'
    result = qcheck.check(device, device + " cx $3, $2;")
    assert result.verdict == "not_equivalent" and result.accepting_flags == ("--inputs", "zero")
