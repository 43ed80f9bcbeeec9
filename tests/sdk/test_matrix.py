import numpy as np
import pytest
from oracle import matrix_of
from scipy.linalg import expm
from scipy.stats import unitary_group

from qcheck.circuit.circuit import Circuit, Register
from qcheck.errors import InputError
from qcheck.native.ops import lower
from qcheck.read.matrix import gates_of_matrix


def rebuilt(matrix, wires):
    circuit = Circuit("matrix")
    circuit.qubit_registers = [Register("q", len(wires))]
    for gate in gates_of_matrix(matrix, wires):
        circuit.append(gate)
    return matrix_of(lower(circuit))


def samples(size, random):
    dense = unitary_group.rvs(size, random_state=random)
    phases = np.exp(1j * random.uniform(-np.pi, np.pi, size))
    yield dense
    yield np.diag(phases)
    yield np.diag(phases)[random.permutation(size)]
    yield -np.eye(size)[::-1]
    yield expm(1e-11j * (dense + dense.conj().T))
    if size > 2:
        yield np.kron(unitary_group.rvs(2, random_state=random), np.eye(size // 2)[random.permutation(size // 2)])


@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_gates_multiply_to_the_matrix_with_its_phase(width):
    random = np.random.default_rng(width)
    for _ in range(5):
        for matrix in samples(2**width, random):
            assert np.abs(rebuilt(matrix, range(width)) - matrix).max() < 1e-14 * width  # the oracle rounds too


def test_first_wire_is_least_significant():
    first_controls_second = np.eye(4)[[0, 3, 2, 1]]
    assert np.allclose(rebuilt(first_controls_second, [1, 0]), np.eye(4)[[0, 1, 3, 2]])


@pytest.mark.parametrize("matrix", [np.eye(2), [[0, 1], [1, 0]], [[1j]]])
def test_gates_never_pass_for_exact(matrix):
    angles = [angle for gate in gates_of_matrix(matrix, range(len(matrix) - 1)) for angle in gate.angles]
    assert angles and all(angle.error > 0 for angle in angles)


def test_rounded_entries_mean_the_nearest_unitary():
    signs = np.array([[1, 1], [1, -1]])
    assert np.abs(rebuilt(0.70710678 * signs, [0]) - signs / np.sqrt(2)).max() < 1e-14


@pytest.mark.parametrize("matrix", [[[1, 1], [0, 1]], [[1, 0], [0, 1.000001]], [[np.nan, 0], [0, 1]], np.eye(4)])
def test_what_is_no_unitary_on_the_wires_is_refused(matrix):
    with pytest.raises(InputError, match="matrix"):
        gates_of_matrix(matrix, [0])
