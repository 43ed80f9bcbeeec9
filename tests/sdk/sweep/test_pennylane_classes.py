import re

import numpy as np
import pytest
from sweeping import assert_export, assert_object, assert_refused, built, descendants, required, unitary, words

qml = pytest.importorskip("pennylane")
pytestmark = pytest.mark.filterwarnings("ignore")
WIRES = [2, 0, 1, 3]
STATE = unitary(2)[0]
HAMILTONIAN = qml.dot([0.3, 0.5], [qml.X(0) @ qml.X(1), qml.Z(0) @ qml.Z(1)])


def numbers(*shape):
    return np.random.default_rng(1).uniform(-2, 2, shape)


def layers(kind):
    return kind(numbers(*kind.shape(1, 4)), WIRES)


def pair(weights, wires):
    qml.CRY(weights[0], wires)


ARGUMENTS = {
    "U": unitary(3),
    "pauli_word": "XYZ",
    "dim": 3,
    "permutation": [1, 2, 0],
    "base": qml.CRY(0.3, [1, 0]),
    "value": 2,
    "n": 5,
    "features": [0.1, 0.2, 0.3],
    "state_vector": unitary(3)[0],
    "hamiltonian": HAMILTONIAN,
    "k": 3,
    "x_wires": [1, 0],
    "control": [2],
    "A": [[0.1, 0.2], [0.3, 0.4]],
}
EXAMPLES = {
    **dict.fromkeys(["BasicEntanglerLayers", "StronglyEntanglingLayers", "RandomLayers"], layers),
    **dict.fromkeys(["MPS", "TTN", "MERA"], lambda kind: kind(range(2), 2, pair, 1, numbers(1, 1))),
    **dict.fromkeys(["ParticleConservingU1", "ParticleConservingU2"], layers),
    **dict.fromkeys(["HilbertSchmidt", "LocalHilbertSchmidt"], lambda kind: kind([qml.RZ(0.3, 1)], [qml.H(0)])),
    **dict.fromkeys(["Adjoint", "AdjointOperation"], lambda kind: qml.adjoint(qml.CRY(0.3, [1, 0]))),
    "AQFT": lambda kind: kind(1, WIRES),
    "AmplitudeEmbedding": lambda kind: kind(STATE, [1, 0]),
    "ApproxTimeEvolution": lambda kind: kind(HAMILTONIAN, 0.3, 2),
    "ArbitraryStatePreparation": lambda kind: kind(numbers(6), [1, 0]),
    "ArbitraryUnitary": lambda kind: kind(numbers(15), [1, 0]),
    "BasisEmbedding": lambda kind: kind([1, 0], [1, 0]),
    "BasisState": lambda kind: kind([1, 0], [1, 0]),
    "BasisRotation": lambda kind: kind([1, 0], unitary(1)),
    "ChangeOpBasis": lambda kind: kind(qml.S(0), qml.CRX(0.3, [1, 0])),
    "Controlled": lambda kind: kind(qml.IsingXY(0.3, [3, 0]), [2, 1], [False, True]),
    "ControlledOp": lambda kind: kind(qml.GlobalPhase(0.3), [1, 0], [False, True]),
    "ControlledQubitUnitary": lambda kind: kind(unitary(1), [2, 0, 1], control_values=[0, 1]),
    "Evolution": lambda kind: kind(HAMILTONIAN, 0.3),
    "Exp": lambda kind: kind(qml.X(0) @ qml.Y(1), 0.3j),
    "GlobalPhase": lambda kind: kind(0.3, [1, 0]),
    "Identity": lambda kind: kind(1),
    "Barrier": lambda kind: kind([1, 0]),
    "MultiControlledX": lambda kind: kind(WIRES, [1, 0, 1]),
    "Pow": lambda kind: kind(qml.CRY(0.3, [1, 0]), -2),
    "PowOperation": lambda kind: qml.pow(qml.SWAP([1, 0]), 0.3),
    "Prod": lambda kind: kind(qml.S(0), qml.CRX(0.3, [1, 0])),
    "SProd": lambda kind: kind(1j, qml.X(0)),
    "SpecialUnitary": lambda kind: kind(numbers(15), [1, 0]),
    "StatePrep": lambda kind: kind(STATE, [1, 0]),
    "AllSinglesDoubles": lambda kind: kind([0.3, 0.5], range(4), np.array([1, 1, 0, 0]), [[0, 2]], [[0, 1, 2, 3]]),
    "AmplitudeAmplification": lambda kind: kind(qml.H(0) @ qml.H(1), qml.CZ([0, 1])),
    "FABLE": lambda kind: kind(numbers(2, 2) / 4, range(3)),
    "FermionicDoubleExcitation": lambda kind: kind(0.3, [0, 1], [2, 3]),
    "GQSP": lambda kind: kind(qml.RX(0.3, 1), numbers(3, 2), 0),
    "GateFabric": lambda kind: kind(numbers(1, 1, 2), WIRES, [1, 1, 0, 0]),
    "IQP": lambda kind: kind([0.3, 0.5], 2, [[[0]], [[0, 1]]]),
    "MPSPrep": lambda kind: kind([np.eye(2) / np.sqrt(2), np.eye(2)], [1, 2], work_wires=[0]),
    "ModExp": lambda kind: kind([0], [1, 2], 3, 4, [3, 4]),
    "Multiplier": lambda kind: kind(3, [0, 1], 4, [2, 3]),
    "OutPoly": lambda kind: kind(lambda x: x * x + 1, [[0, 1]], [2, 3]),
    "PrepSelPrep": lambda kind: kind(HAMILTONIAN, [2]),
    "QAOAEmbedding": lambda kind: kind([0.1, 0.2], numbers(1, 3), [1, 0]),
    "DiagonalQubitUnitary": lambda kind: kind(np.exp(1j * np.arange(8) ** 2), WIRES[:3]),
    "DoubleExcitationMinus": lambda kind: kind(0.3, WIRES),
    "Snapshot": lambda kind: kind(),
    "QDrift": lambda kind: kind(HAMILTONIAN, 0.3, 3, seed=1),
    "QROM": lambda kind: kind([[0, 1], [1, 1]], [0], [1, 2], None),
    "QSVT": lambda kind: kind(qml.H(0), [qml.RZ(0.3, 0), qml.RZ(0.5, 0)]),
    "QuantumMonteCarlo": lambda kind: kind(np.array([0.3, 0.7]), lambda k: k / 2, [0, 1], [2]),
    "QuantumPhaseEstimation": lambda kind: kind(qml.RX(0.3, 0), estimation_wires=[1, 2]),
    "Reflection": lambda kind: kind(qml.H(0) @ qml.H(1), 0.3),
    "Select": lambda kind: kind([qml.X(2), qml.S(2), qml.H(2)], [1, 0]),
    "SelectOnlyQRAM": lambda kind: kind([[0, 1], [1, 1]], [0], [1, 2]),
    "SelectPauliRot": lambda kind: kind(numbers(4), [2, 0], 1, "Y"),
    "BBQRAM": lambda kind: kind([[0], [1]], [0], [1], [2, 3, 4, 5]),
    "SimplifiedTwoDesign": lambda kind: kind(numbers(2), numbers(1, 1, 2), [1, 0]),
    "Superposition": lambda kind: kind(np.array([0.6, 0.8]), np.array([[0, 1], [1, 0]]), [0, 1], 2),
    "UCCSD": lambda kind: kind(numbers(2), range(4), [[0, 1, 2]], [[[0, 1], [2, 3]]], np.array([1, 1, 0, 0])),
    "kUpCCGSD": lambda kind: kind(numbers(1, 6), range(4), init_state=np.array([1, 1, 0, 0])),
    "TrotterProduct": lambda kind: kind(HAMILTONIAN, 0.3, order=2),
}
NOT_UNITARY = {
    "Hermitian": lambda kind: kind(np.diag([1, 2]), 0),
    "SparseHamiltonian": lambda kind: kind(HAMILTONIAN.sparse_matrix(), [0, 1]),
    "BasisStateProjector": lambda _: qml.Projector([1], 0),
    "StateVectorProjector": lambda _: qml.Projector([0.6, 0.8], 0),
    "LinearCombination": lambda kind: kind([1, 1], [qml.X(0), qml.Z(0)]),
    "Sum": lambda _: HAMILTONIAN,
    "QubitDensityMatrix": lambda kind: kind(np.eye(2) / 2, 0),
    "PauliMeasure": lambda kind: kind("XY", [0, 1]),
    "DisplacementEmbedding": lambda kind: kind([0.1], [0]),
    "SqueezingEmbedding": lambda kind: kind([0.1], [0]),
    "CVNeuralNetLayers": lambda kind: kind(*(numbers(*shape) for shape in kind.shape(1, 2)), wires=[0, 1]),
    "AmplitudeDamping": lambda kind: kind(0.1, 0),  # for every channel
    "Interferometer": lambda kind: kind([0.1], [0.2], [0.3, 0.4], [0, 1]),
    "Kerr": lambda kind: kind(0.1, 0),  # for every gate on modes
    "TShift": lambda kind: kind(0),  # for every gate on qutrits
}
EXAMPLES |= NOT_UNITARY
ELSEWHERE = words(
    a_base_class="Projector SymbolicOp",
    tested_with_the_conditions="Conditional MidMeasure",
    only_a_list_of_other_operators="CollectedSubroutine SubroutineOp TrotterizedQfunc",
    too_wide_for_a_matrix_and_only_a_list_of_other_operators="HybridQRAM SumOfSlatersPrep",
)
CLASSES = {
    n: kind
    for n, kind in descendants(qml.operation.Operator, r"pennylane\.(ops|templates)\.").items()
    if n not in ELSEWHERE
}
FAMILIES = [name for name, kind in CLASSES.items() if re.search("channel|cv|qutrit", kind.__module__)]
GATES = [name for name in CLASSES if name not in [*FAMILIES, *NOT_UNITARY]]


def example(name):
    kind = CLASSES[name]
    wires = WIRES[: kind.num_wires if isinstance(kind.num_wires, int) and kind.num_wires > 0 else 3]
    if name in EXAMPLES:
        op = EXAMPLES[name](kind)
    else:
        op = built(kind, ARGUMENTS | {"wires": wires}) if required(kind) else kind(wires=wires)
    return qml.tape.QuantumScript([*map(qml.Identity, range(max(op.wires, default=0) + 1)), op])


def matrix(tape):
    return qml.matrix(tape, wire_order=tape.wires)


@pytest.mark.parametrize("name", GATES)
def test_object(name):
    assert_object(example(name), matrix(example(name)))


@pytest.mark.parametrize("name", GATES)
def test_export(name):
    tape = example(name)
    assert_export(lambda: qml.to_openqasm(tape, measure_all=False), matrix(tape))


@pytest.mark.parametrize("name", NOT_UNITARY)
def test_what_is_no_unitary_on_qubits_is_refused(name):
    assert_refused(example(name), "is not a gate|not unitary|3 by 3 matrix")
