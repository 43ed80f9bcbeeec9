import pytest

import qcheck
from qcheck.errors import InputError

braket = pytest.importorskip("braket.circuits")


def test_qubits_keep_their_numbers():
    assert qcheck.check(braket.Circuit().x(0), braket.Circuit().x(1)).verdict == "not_equivalent"
    assert qcheck.check(braket.Circuit().h(2).cnot(2, 0), "qreg q[3]; h q[2]; cx q[2],q[0];", exact=True)


def test_measurements_and_verbatim_boxes():
    circuit = braket.Circuit().add_verbatim_box(braket.Circuit().h(0).rx(1, 0.3)).measure(1).measure(0)
    head = "qreg q[2]; creg b[2]; h q[0]; rx(0.3) q[1];"
    assert qcheck.check(circuit, head + "measure q[1] -> b[0]; measure q[0] -> b[1];").verdict == "equivalent"
    assert qcheck.check(circuit, head + "measure q -> b;").verdict == "not_equivalent"


def test_result_types_must_be_the_same():
    def asking(observable):
        return braket.Circuit().h(0).expectation(observable(), 0)

    assert qcheck.check(asking(braket.Observable.X), asking(braket.Observable.X))
    with pytest.raises(InputError, match="different observables"):
        qcheck.check(asking(braket.Observable.X), asking(braket.Observable.Z))


def test_a_fault_names_its_instruction():
    result = qcheck.check(braket.Circuit().h(0).cnot(0, 1), braket.Circuit().h(0).cnot(0, 1).rz(1, 0.3, control=0))
    assert (2, "Rz(0.3) [1] control [0]") in result.faults[0].statements
