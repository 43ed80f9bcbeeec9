import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.circuit import Gate
from qiskit.circuit import library as lib
from qiskit.quantum_info import Operator, Pauli, SparsePauliOp
from sweeping import assert_export, assert_object, built, descendants, unitary, words

pytestmark = pytest.mark.filterwarnings("ignore")
STATE = unitary(2)[0]
ARGUMENTS = {
    "num_qubits": 3,
    "num_ctrl_qubits": 5,
    "num_state_qubits": 2,
    "num_variable_qubits": 3,
    "value": 1,
    "angle_list": [0.1, 0.2, 0.3, 0.5],
    "rot_axis": "Y",
    "expression": "a & ~b | c",
    "label": "XYZ",
    "diag": list(np.exp(1j * np.arange(4) ** 2)),
    "pattern": [2, 0, 1],
    "pauli": Pauli("XYZ"),
    "params": STATE,
    "linear": [[1, 1, 0], [0, 1, 0], [1, 0, 1]],
    "adjacency_matrix": [[0, 1, 1], [1, 0, 0], [1, 0, 0]],
    "gate": lib.RYGate(0.2),
    "num_target_qubits": 2,
    "gate_list": [unitary(1), unitary(1).T],
    "data": unitary(2),
}
EXAMPLES = {
    "BitwiseXorGate": lambda kind: kind(3, 5),
    "HamiltonianGate": lambda kind: kind(SparsePauliOp(["XY", "ZI"]).to_matrix(), 0.4),
    "LinearAmplitudeFunctionGate": lambda kind: kind(2, 1.0, 0.0, (0, 1), (0, 1)),
    "MCMTGate": lambda kind: kind(lib.RYGate(0.2), 2, 2),
    "MCXVChain": lambda kind: kind(3),
    "PauliEvolutionGate": lambda kind: kind(SparsePauliOp(["XX", "YY"], [0.3, 0.5]), 0.7),
    "PiecewiseChebyshevGate": lambda kind: kind(np.sin, 2, 1),
    "PiecewiseLinearPauliRotationsGate": lambda kind: kind(2, [0, 2], [0.3, 0.5], [0.1, 0.2]),
    "PiecewisePolynomialPauliRotationsGate": lambda kind: kind(2, [0, 2], [[0.1, 0.3], [0.2, 0.5]]),
    "PolynomialPauliRotationsGate": lambda kind: kind(2, [0.1, 0.2, 0.3]),
    "QuadraticFormGate": lambda kind: kind(2, [[1, 0], [1, 1]]),
    "UniformSuperpositionGate": lambda kind: kind(5, 3),
}
ELSEWHERE = words(
    a_base_class="ControlledGate SingletonGate SingletonControlledGate",
    refused_since_qiskit_gives_no_definition="MCGupDiag WeightedSumGate",
    it_has_no_matrix_and_its_own_test="Commuting2qBlock",
)
CLASSES = {name: kind for name, kind in descendants(Gate, r"qiskit\.").items() if name not in ELSEWHERE}


def example(name):
    gate = EXAMPLES[name](CLASSES[name]) if name in EXAMPLES else built(CLASSES[name], ARGUMENTS)
    circuit = QuantumCircuit(max(1, gate.num_qubits))
    circuit.append(gate, np.roll(range(gate.num_qubits), 1).tolist())
    return circuit


@pytest.mark.parametrize("name", CLASSES)
def test_object(name):
    assert_object(example(name), Operator(example(name)).data, big_endian=False)


@pytest.mark.parametrize("writer", [qasm2, qasm3], ids=["2", "3"])
@pytest.mark.parametrize("name", CLASSES)
def test_export(name, writer):
    circuit = example(name)
    assert_export(lambda: writer.dumps(circuit), Operator(circuit).data, big_endian=False)
