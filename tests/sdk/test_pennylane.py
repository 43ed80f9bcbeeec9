import numpy as np
import pytest

import qcheck
from qcheck.errors import InputError

qml = pytest.importorskip("pennylane")
Tape = qml.tape.QuantumScript


def test_wires_pair_up_by_label():
    for a, b in [(0, 1), ("a", "b"), (0, "b")]:
        assert qcheck.check(Tape([qml.X(a)]), Tape([qml.X(b)])).verdict == "not_equivalent"
        assert qcheck.check(Tape([qml.H(a), qml.CZ([a, b])]), Tape([qml.I(b), qml.H(a), qml.CZ([b, a])]), exact=True)
    assert qcheck.check(Tape([qml.CNOT([1, 0])]), "qreg q[2]; cx q[1],q[0];")


def test_a_compiled_tape():
    tape = Tape([qml.RX(0.3, 0), qml.RX(0.4, 0), qml.Toffoli([0, 2, 1]), qml.QFT([1, 0])], [qml.expval(qml.X(0))])
    (compiled,), _ = qml.compile(tape, basis_set=["CNOT", "RX", "RY", "RZ", "GlobalPhase"])
    assert qcheck.check(tape, compiled, strict_phase=True).verdict == "equivalent"
    with pytest.raises(InputError, match="different observables"):
        qcheck.check(tape, compiled.copy(measurements=[qml.expval(qml.X(1))]))


def test_measurements_and_conditions():
    def program(flip):
        qml.H(0)
        qml.cond(qml.measure(0, reset=True) + qml.measure(1) == flip, qml.X)(2)
        return qml.sample(wires=[2])

    text = """qubit[3] q; bit[1] c; bit[2] mcms; h q[0]; mcms[0] = measure q[0]; reset q[0]; mcms[1] = measure q[1];
        if (mcms == 1) x q[2]; if (mcms == 2) x q[2]; c[0] = measure q[2];"""
    assert qcheck.check(qml.tape.make_qscript(program)(1), text).verdict == "equivalent"
    assert qcheck.check(qml.tape.make_qscript(program)(2), text).verdict == "not_equivalent"


def test_an_operator_means_its_matrix(assert_reads_as):
    class Misleading(qml.operation.Operation):
        @staticmethod
        def compute_matrix():
            return qml.CNOT.compute_matrix()

        @staticmethod
        def compute_decomposition(wires):
            return [qml.CZ(wires)]

    assert_reads_as(Tape([Misleading(wires=[0, 1])]), qml.CNOT.compute_matrix(), big_endian=True)


def test_reading_queues_nothing(read):
    tape = Tape([qml.QFT([0, 1])])
    with qml.queuing.AnnotatedQueue() as queue:
        read(tape)
    assert len(queue) == 0


def test_refusals(read):
    selected = qml.tape.make_qscript(lambda: qml.measure(0, postselect=1))()
    node = qml.QNode(qml.state, qml.device("default.qubit"))
    for source, reason in (Tape([qml.RX(np.ones(2), 0)]), "batch"), (selected, "post-sel"), (node, "construct_tape"):
        with pytest.raises(InputError, match=reason):
            read(source)


def test_labels_that_print_alike_are_two_wires():
    first = Tape([qml.H(1), qml.X("1")])
    assert qcheck.check(first, Tape([qml.H("1"), qml.X(1)])).verdict == "not_equivalent"
    assert qcheck.check(first, Tape([qml.X("1"), qml.H(1)]))


@pytest.mark.parametrize("a, b", [(0, 1), (1, 0), ("a", "b")])
def test_a_measurement_of_all_wires_takes_those_of_both_tapes(a, b):
    device = qml.device("default.qubit", wires=[a, b])
    programs = [qml.X(a), qml.H(b)], [qml.H(b), qml.X(a)], [qml.X(a), qml.X(a), qml.H(b)], [qml.H(b)], [qml.H(a)]
    tapes = [Tape(program, [qml.probs()]) for program in programs]
    for first, second in zip(tapes, tapes[1:], strict=False):
        alike = np.allclose(*qml.execute([first, second], device))
        assert qcheck.check(first, second).verdict == ("equivalent" if alike else "not_equivalent")
