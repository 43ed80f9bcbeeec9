import random

import pytest

import qcheck

pyzx = pytest.importorskip("pyzx")


def test_an_extracted_circuit():
    random.seed(1)
    circuit = pyzx.generate.CNOT_HAD_PHASE_circuit(4, 40)
    pyzx.full_reduce(graph := circuit.to_graph())
    extracted = pyzx.extract_circuit(graph)
    assert qcheck.check(circuit, extracted, exact=True).verdict == "equivalent"
    extracted.add_gate("T", 2)
    assert qcheck.check(circuit, extracted, exact=True).verdict == "not_equivalent"


@pytest.mark.skipif(not hasattr(pyzx.circuit.gates, "ConditionalGate"), reason="this PyZX has no conditions")
def test_measurements_and_conditions():
    text = """OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2];\ncreg m[2];\nh q[0];\nmeasure q[0] -> m[1];
reset q[0];\nif(m==2) x q[1];\n"""
    assert qcheck.check(text, pyzx.Circuit.from_qasm(text)).verdict == "equivalent"
    assert qcheck.check(text, pyzx.Circuit.from_qasm(text.replace("==2", "==1"))).verdict == "not_equivalent"
