"""Stim's unitary gates and Pauli products as blocks of library gates."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import stim

from ...errors import InputError
from ..block import Block, sequence
from .angles import phase_of
from .blocks import chain, gate, named_gates, on
from .confirm import matrix_of

# Any other gate is built from its tableau.
STIM_GATES = named_gates("H X Y Z S CX CY CZ SWAP ISWAP", I="id", S_DAG="sdg", SQRT_X="sx", SQRT_X_DAG="sxdg")
SINGLE_PRECISION = 1e-6  # of Stim's matrices
BLOCKS_TO_Z = {"X": gate("h"), "Y": chain(gate("sdg"), gate("h")), "Z": sequence(1, [])}


@cache
def block_of(name: str) -> Block:
    """With the global phase of the matrix that Stim lists for it."""
    if name in STIM_GATES:
        return STIM_GATES[name]()
    data = stim.gate_data(name)
    parts = [
        (STIM_GATES[step.name](), [len(data.tableau) - 1 - target.value for target in group])
        for step in data.tableau.to_circuit("elimination")
        for group in step.target_groups()
    ]
    mirrored = sequence(len(data.tableau), parts)  # Stim's matrices have qubit 0 as the least significant bit
    overlap = np.vdot(matrix_of(mirrored), data.unitary_matrix)
    phase = gate("gphase", phase_of(overlap / abs(overlap), SINGLE_PRECISION))
    return chain(on(mirrored, *range(mirrored.width)[::-1]), phase)


def product_of(targets: Sequence[Any], basis: str = "") -> tuple[dict[int, str], bool]:
    """The Pauli on each qubit, and whether the product is negated. `basis` stands in where targets name no Pauli."""
    place = {qubit: index for index, qubit in enumerate(dict.fromkeys(target.value for target in targets))}
    product = stim.PauliString(len(place))
    for target in targets:
        factor = stim.PauliString(len(place))
        factor[place[target.value]] = basis or target.pauli_type
        product *= -factor if target.is_inverted_result_target else factor
    if product.sign.imag:
        raise InputError("this Pauli product is not Hermitian", "Give each qubit one factor.")
    return {qubit: "_XYZ"[product[index]] for qubit, index in place.items() if product[index]}, product.sign == -1


def frame_of(paulis: Sequence[str], negated: bool) -> Block:
    """Turns the product into Z on wire 0."""
    parts: list[tuple[Block, Sequence[int]]] = [(BLOCKS_TO_Z[pauli], [wire]) for wire, pauli in enumerate(paulis)]
    parts += [(gate("cx"), (wire, 0)) for wire in range(1, len(paulis))]
    return sequence(len(paulis), parts + [(gate("x"), [0])] * negated)
