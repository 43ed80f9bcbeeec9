"""Writes a unitary matrix as library gates, global phase included, to within rounding.

The SDKs' own decompositions drop small angles, which is the kind of change that a checker has to see.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ..circuit.angle import Angle, rounding_error
from ..circuit.circuit import Gate
from ..circuit.gates import KIND
from ..errors import InputError

UNITARY_WITHIN = 1e-8  # a matrix this close to a unitary means that unitary
ROUNDING_NOISE = 4e-16  # an entry or a phase that only rounding put there
WIDEST_SPARSE = 10
MOST_ROTATIONS = 1 << 15  # enough for any matrix on 8 qubits

Rotation = tuple[int, int, float, float]  # r(theta, phi) on two basis states, the first in the role of |0>


def gates_of_matrix(rows: Any, wires: Sequence[int]) -> list[Gate]:
    """Gates whose product is the matrix `rows`, in which `wires[0]` is the least significant bit."""
    check_width(len(wires))
    matrix = nearest_unitary(rows, len(wires))
    rotations = []
    for rotation in _diagonalise(matrix):
        rotations.append(rotation)
        if len(rotations) > MOST_ROTATIONS:
            raise _too_large(len(wires))
    return gates_of_diagonal(matrix.diagonal(), wires) + _gates_of_rotations(rotations[::-1], wires)


def check_width(width: int) -> None:
    if width > WIDEST_SPARSE:
        raise _too_large(width)


def nearest_unitary(rows: Any, width: int, remedy: str = "") -> Any:
    matrix = np.array(rows, dtype=complex)
    if matrix.shape != (1 << width, 1 << width):
        size = " by ".join(map(str, matrix.shape))
        raise InputError(f"a gate on {width} qubits has a {size} matrix", f"Give it {1 << width} rows and columns.")
    with np.errstate(all="ignore"):
        excess = matrix.conj().T @ matrix - np.eye(len(matrix))
    if not (gap := np.abs(excess).max()) <= UNITARY_WITHIN:
        raise InputError(
            f"its matrix is not unitary: its columns are orthonormal only to {gap:.2g}",
            remedy or f"Give its entries with enough digits to be unitary to {UNITARY_WITHIN:g}.",
        )
    return matrix - matrix @ excess / 2  # one Newton step towards the polar factor squares the gap


def gates_of_diagonal(entries: Any, wires: Sequence[int]) -> list[Gate]:
    """One controlled phase for each subset of the wires that needs one."""
    left = np.array(entries, dtype=complex)
    if not np.all(np.abs(np.abs(left) - 1) <= UNITARY_WITHIN):
        raise InputError("its diagonal matrix is not unitary", "Give entries of absolute value 1.")
    states = np.arange(len(left))
    gates = []
    for subset in range(len(left)):
        phase = cmath.phase(left[subset])
        # The global phase is written even when it is 0, so that the gates never pass for exact.
        if abs(phase) > ROUNDING_NOISE or not subset:
            left[states & subset == subset] *= cmath.exp(-1j * phase)
            gates.append(Gate(KIND["p" if subset else "gphase"], _chosen(wires, subset), _angles(phase)))
    return gates


def _too_large(width: int) -> InputError:
    return InputError(
        f"a matrix on {width} qubits is past the limit of 8 qubits, or {WIDEST_SPARSE} for a sparse one",
        "Decompose it into smaller gates first.",
    )


def _diagonalise(matrix: Any) -> Iterator[Rotation]:
    """Givens elimination in place. It yields R1, R2 ... such that the matrix was R1 R2 ... times what is left.

    Rows go in Gray code order, so that each rotation of a dense matrix moves a single qubit.
    """
    order = np.array([i ^ i >> 1 for i in range(len(matrix))])
    for place, column in enumerate(order.tolist()):
        below = order[place + 1 :]
        filled = below[np.abs(matrix[below, column]) > ROUNDING_NOISE].tolist()
        for cleared, kept in pairwise([*reversed(filled), column]):
            a, b = matrix[kept, column], matrix[cleared, column]
            half = math.atan2(abs(b), abs(a))
            phi = cmath.phase(1j * b * (a.conjugate() if a else 1))
            cosine, sine = math.cos(half), 1j * math.sin(half) * cmath.exp(1j * phi)
            pair = [kept, cleared]
            matrix[pair] = np.array([[cosine, -sine.conjugate()], [sine, cosine]]) @ matrix[pair]
            yield kept, cleared, 2 * half, phi


def _gates_of_rotations(rotations: Sequence[Rotation], wires: Sequence[int]) -> list[Gate]:
    """CNOTs bring each pair of states one bit apart, and X gates, left in place while they serve, pick it out."""
    gates: list[Gate] = []
    everything, flipped = (1 << len(wires)) - 1, 0

    def flip_to(wanted: int) -> None:
        nonlocal flipped
        gates.extend(Gate(KIND["x"], (wire,)) for wire in _chosen(wires, flipped ^ wanted))
        flipped = wanted

    for zero, one, theta, phi in rotations:
        bit = (zero ^ one) & -(zero ^ one)
        if zero & bit:
            zero, one, phi = one, zero, -phi
        target = wires[bit.bit_length() - 1]
        fan = [Gate(KIND["x"], (target, wire)) for wire in _chosen(wires, zero ^ one ^ bit)]
        flip_to(everything ^ zero ^ bit)
        gates += [*fan, Gate(KIND["r"], (*_chosen(wires, everything ^ bit), target), _angles(theta, phi)), *fan]
    flip_to(0)
    return gates


def _chosen(wires: Sequence[int], mask: int) -> tuple[int, ...]:
    return tuple(wire for place, wire in enumerate(wires) if mask >> place & 1)


def _angles(*radians: float) -> tuple[Angle, ...]:
    return tuple(Angle(radians=value, error=rounding_error(value)) for value in radians)
