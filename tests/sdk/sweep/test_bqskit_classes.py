import numpy as np
import pytest
from sweeping import assert_export, assert_object, assert_refused, built, descendants, unitary, words

ir, gates = pytest.importorskip("bqskit.ir"), pytest.importorskip("bqskit.ir.gates")


def inner():
    circuit = ir.Circuit(2)
    circuit.append_gate(gates.U3Gate(), 1, [1, 2, 3])
    circuit.append_gate(gates.CRYGate(), (1, 0), [4])
    circuit.insert_gate(0, gates.RXGate(), 0, [5])
    return circuit


ARGUMENTS = {
    "num_qudits": 2,
    "gate": gates.U3Gate(),
    "circuit": inner(),
    "utry": unitary(2),
    "frozen_params": {1: 0.2},
    "radixes": 3,
    "location": (1, 0),
    "index": 1,
    "tag": "mine",
    "radix": 2,
    "qudit_levels": "0,1;1,0",
}
EXAMPLES = {
    "ControlledGate": lambda kind: kind(gates.U3Gate(), 2, control_levels=[[0], [0, 1]]),
    "PowerGate": lambda kind: kind(gates.U3Gate(), -2),
    "VariableLocationGate": lambda kind: kind(gates.CRYGate(), [(0, 1), (1, 2)]),
}
ELSEWHERE = words(
    a_base_class="ComposedGate ConstantGate GeneralGate QubitGate QuditGate QutritGate",
    tested_with_the_conditions="MeasurementPlaceholder Reset BarrierPlaceholder",
)
CLASSES = {name: kind for name, kind in descendants(ir.Gate, r"bqskit\.").items() if name not in ELSEWHERE}


def example(name):
    gate = EXAMPLES[name](CLASSES[name]) if name in EXAMPLES else built(CLASSES[name], ARGUMENTS)
    location = np.roll(range(gate.num_qudits), 1).tolist()
    circuit = ir.Circuit(gate.num_qudits, np.roll(gate.radixes, -1).tolist())
    circuit.append_gate(gate, location, np.random.default_rng(1).uniform(-4, 4, gate.num_params))
    return circuit


@pytest.mark.parametrize("name", CLASSES)
def test_object(name):
    if (circuit := example(name)).is_qubit_only():
        assert_object(circuit, circuit.get_unitary())
    else:
        assert_refused(circuit, "qudits")


@pytest.mark.parametrize("name", [name for name in CLASSES if example(name).is_qubit_only()])
def test_export(name):
    circuit = example(name)
    assert_export(lambda: circuit.to("qasm"), circuit.get_unitary())
