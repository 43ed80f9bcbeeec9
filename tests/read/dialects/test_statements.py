"""What vendors write besides gates: pragmas, measurements of their own, and repeated declarations."""

import numpy as np
import pytest
from qiskit.quantum_info import random_unitary

import qcheck
from qcheck.errors import InputError

HEAD = "OPENQASM 3.0; qubit[2] q; bit[1] c; h q[0];\n"
BQSKIT = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2];\n'


def test_brakets_unitary_has_its_first_qubit_most_significant(assert_reads_as):
    matrix = random_unitary(4, seed=1).data
    rows = ", ".join(f"[{', '.join(f'{z.real} {z.imag:+}im' for z in row)}]" for row in matrix)
    text = f"OPENQASM 3.0;\nqubit[2] q;\n#pragma braket unitary([{rows}]) q[1], q[0]\n"
    assert assert_reads_as(text, matrix)[0].line == 3
    assert_reads_as(
        "OPENQASM 3.0;\n#pragma braket unitary([[0, -1.0im], [1.0im, 0]]) $0\n", np.array([[0, -1j], [1j, 0]])
    )


@pytest.mark.parametrize(
    "written, meant, wrong",
    [
        ("c[0] = measure_2 q[0];", "c[0] = measure q[0];", "c[0] = measure q[0]; reset q[0];"),
        ("c[0] = measure_reset q[0];", "c[0] = measure q[0]; reset q[0];", "c[0] = measure q[0];"),
        ("cx q[0], q[1]; reset_2 q[0];", "cx q[0], q[1]; reset q[0];", "cx q[0], q[1];"),
        (
            "box { measure_ff(7) q[0]; h q[0]; cc_prx(pi, 0, 7) q[1]; }",
            "cx q[0], q[1]; measure q[0]; h q[0];",
            "measure q[0]; h q[0];",
        ),
        ("gate reset_2 a { x a; } reset_2 q[0];", "x q[0];", "z q[0];"),
    ],
)
def test_measurements_and_resets(written, meant, wrong):
    assert qcheck.check(HEAD + meant, HEAD + written)
    assert qcheck.check(HEAD + wrong, HEAD + written).verdict == "not_equivalent"


def test_qiskit_declares_ibms_reset_opaque_in_version_2():
    head = "OPENQASM 2.0; opaque reset_2 a; qreg q[2]; cx q[0], q[1];"
    assert qcheck.check(head + "reset q[0];", head + "reset_2 q[0];")


@pytest.mark.parametrize(
    "statement, cause",
    [
        ("#pragma braket unitary([[1, 1], [1, 1]]) q[0]", "not unitary"),
        ("#pragma braket unitary([[1, 0], [0]]) q[0]", "not square"),
        ("#pragma braket unitary([[1, 0], [0, 1]]) q[0], q[1]", "2 by 2"),
        ("#pragma braket unitary([[1, 0], [0, x]]) q[0]", "not a complex number"),
        ("#pragma braket unitary([[1, 0], [0, nan]]) q[0]", "not unitary"),
        ("#pragma braket unitary([[1, 0], [0, 1]])", "expected a qubit"),
        ("#pragma braket unitary q[0]", "not a matrix"),
        ("cc_prx(1, 2, 3) q[0];", "nothing has written"),
        ("measure_ff(0.5) q[0];", "not a whole number"),
        ("measure_ff q[0];", "takes 1 argument"),
        ("ctrl @ reset_2 q[0], q[1];", "no gate 'reset_2'"),
        ("c[0] = probe q[0];", "not a measurement"),
    ],
)
def test_errors_name_the_line(statement, cause, read):
    with pytest.raises(InputError, match=cause) as caught:
        read(HEAD + statement + "\n")
    assert caught.value.line == 2


def test_bqskit_repeats_its_declarations(read):
    gate = "gate circuitgate_12 q0 { h q0; }\n"
    circuit = read(f"{BQSKIT}creg c[2];\n{gate}creg c[2];\n{gate}circuitgate_12 q[0];\nmeasure q[1] -> c[1];")
    assert circuit.bit_count == 2 and [gate.name for gate in circuit] == ["h", "measure"]
    for rest in "creg c[2]; creg c[3];", "creg c[2]; h q; creg c[2];", "gate g a { } gate g a { }", "qreg q[2];":
        with pytest.raises(InputError, match="already"):
            read(BQSKIT + rest)


@pytest.mark.parametrize("head, space", [("bit[2] b;\nqubit[2] q;", ""), ("qubit[2] q; bit[2] b; i q[0];", " ")])
def test_brakets_u_is_known_by_the_opening_of_its_file_or_by_its_gates(head, space):
    text = f"OPENQASM 3.0;\n{head}\nctrl @ U{space}(1.0, 2.0, 3.0) q[1], q[0];\n"
    meant = "qreg q[2]; cu(1, 2, 3, 0) q[1],q[0];"
    assert qcheck.check(text, meant)
    assert qcheck.check(text.replace("qubit", 'include "stdgates.inc"; qubit'), meant).verdict == "not_equivalent"


def test_the_report_says_that_brakets_result_types_are_not_compared():
    result = qcheck.check(HEAD + "#pragma braket result expectation x(q[0])\n", HEAD)
    assert result and any("rather than the result types" in note for note in result.notes)
