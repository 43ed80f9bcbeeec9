"""Qibo's circuits are read only as the files that it writes."""

import numpy as np
import pytest
from sweeping import assert_export, built, descendants, unitary, words

qibo = pytest.importorskip("qibo")
ARGUMENTS = {"q": 1, "q0": 2, "q1": 0, "q2": 1, "unitary": unitary(1)}
ELSEWHERE = words(a_base_class="ParametrizedGate")
CLASSES = {n: kind for n, kind in descendants(qibo.gates.Gate, r"qibo\.gates\.gates").items() if n not in ELSEWHERE}


def has_a_name_in_files(kind):
    return kind.qasm_label is not qibo.gates.Gate.qasm_label


@pytest.mark.parametrize("name", [name for name, kind in CLASSES.items() if has_a_name_in_files(kind)])
def test_export(name):
    circuit = qibo.Circuit(3)
    circuit.add(CLASSES[name](1) if name == "I" else built(CLASSES[name], ARGUMENTS))
    assert_export(circuit.to_qasm, np.asarray(circuit.unitary(qibo.backends.NumpyBackend())))
