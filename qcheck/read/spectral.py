"""A fractional power of any small gate, through its eigenvalues."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..circuit import ops
from ..circuit.angle import unpack
from ..circuit.circuit import Circuit
from ..errors import InputError
from ..native.ops import lower
from .block import Block, of_gates
from .matrix import gates_of_matrix
from .value import Value

WIDEST, MOST_POWERED, LARGEST_EXPONENT = 5, 5000, 1000
BRANCH_CUT = 1e-12  # an eigenphase this near to -pi is taken as +pi
HADAMARD_MATRIX = np.array([[1, 1], [1, -1]]) / np.sqrt(2)


def _matrix(circuit: Circuit, width: int) -> Any:
    """The first wire is the least significant."""
    lowered, index = lower(circuit, range(width), width), np.arange(2**width)
    matrix: Any = np.eye(len(index), dtype=complex)
    for op in lowered:
        masks = [1 << wire for wire in op.wires]
        if op.kind == ops.PHASE:
            turn = unpack(lowered.angles, op.angle, []).value() * op.quarters / 4
            matrix[index & sum(masks) == sum(masks)] *= np.exp(1j * turn)
        elif op.kind == ops.X:
            matrix = matrix[np.where(index & sum(masks[:-1]) == sum(masks[:-1]), index ^ masks[-1], index)]
        elif op.kind == ops.SWAP:
            matrix = matrix[np.where(np.isin(index & sum(masks), masks), index ^ sum(masks), index)]
        else:
            matrix = (HADAMARD_MATRIX @ matrix.reshape(len(index) // (2 * masks[0]), 2, -1)).reshape(matrix.shape)
    return matrix


def matrix_power(block: Block, exponent: Value) -> Block:
    remedy = "Write the power out as gates."
    if block.width > WIDEST or block.size > MOST_POWERED:
        cause = f"a fractional power is taken only of a gate with at most {WIDEST} qubits and {MOST_POWERED:,} steps"
        raise InputError(cause, remedy)
    circuit = Circuit("")
    for gate in block.gates(range(block.width)):
        circuit.append(gate)
    if circuit.structured:
        raise InputError("a fractional power of an opaque gate cannot be taken", "Define the gate in a --gate-set.")
    if circuit.forms or exponent.form:
        raise InputError("a fractional power of this gate cannot be taken with an unbound parameter", remedy)
    if abs(float(exponent)) > LARGEST_EXPONENT:
        raise InputError(f"a fractional exponent above {LARGEST_EXPONENT:,} would lose too much accuracy", remedy)
    matrix = _matrix(circuit, block.width)
    basis = np.linalg.qr(np.linalg.eig(matrix)[1])[0]  # Schur vectors, orthonormal even where eigenvalues repeat
    values = np.diag(basis.conj().T @ matrix @ basis)
    if np.abs(matrix @ basis - basis * values).max() > 1e-11:
        raise InputError("this gate could not be diagonalised accurately enough for a fractional power", remedy)
    phases = np.angle(values)
    phases[phases < BRANCH_CUT - np.pi] += 2 * np.pi
    raised = (basis * np.exp(1j * phases * float(exponent))) @ basis.conj().T
    return of_gates(block.width, gates_of_matrix(raised, range(block.width)))
