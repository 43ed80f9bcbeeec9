"""Runs of a circuit's own gates that stay on a few wires, and their matrices."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...circuit.angle import unpack
from ...circuit.circuit import Circuit, Gate, Register
from ...circuit.gates import MEASURE, RESET
from ...circuit.ops import PHASE, SWAP, X
from ...native.ops import gates_on, lower

REACH = 12  # gates in each direction


def confined(circuit: Circuit, wires: Sequence[int], indices: range) -> list[int]:
    """The gates that lie on these wires alone, in that order, and that no gate to another wire comes before."""
    free, found = set(wires), list[int]()
    for index in gates_on(circuit, wires, indices, 8 * REACH):
        gate = circuit[index]
        if gate.kind in (MEASURE, RESET) or gate.condition or not free.issuperset(gate.wires):
            free.difference_update(gate.wires[:1] if gate.kind == MEASURE else gate.wires)
        elif len(found) < REACH:
            found.append(index)
    return found


def around(circuit: Circuit, wires: Sequence[int], cut: int) -> tuple[list[int], list[int]]:
    """The confined gates before gate number `cut`, and those from it on."""
    return confined(circuit, wires, range(cut - 1, -1, -1))[::-1], confined(circuit, wires, range(cut, len(circuit)))


def wider(circuit: Circuit, wires: Sequence[int], cut: int, most: int = 3) -> Iterator[tuple[int, ...]]:
    """The wires themselves, and then with those that the nearest gates join them to."""
    sets = [tuple(wires)]
    for each in sets:
        yield each
        for indices in range(cut - 1, -1, -1), range(cut, len(circuit)):
            gates = (circuit[index] for index in gates_on(circuit, each, indices, 2 * REACH))
            joined = (tuple(dict.fromkeys(each + gate.wires)) for gate in gates if gate.kind != MEASURE)
            new = next((wires for wires in joined if wires != each), each)
            if len(new) <= most and not any(set(new) == set(old) for old in sets):
                sets.append(new)


def renumbered(circuit: Circuit, indices: Sequence[int], wires: Sequence[int]) -> list[Gate]:
    return [(gate := circuit[index])._replace(wires=tuple(map(wires.index, gate.wires))) for index in indices]


def circuit_of(gates: Sequence[Gate], width: int) -> Circuit:
    circuit = Circuit("")
    circuit.qubit_registers = [Register("q", width)]
    for gate in gates:
        circuit.append(gate)
    return circuit


def matrix_of(gates: Sequence[Gate], width: int) -> Any:
    """Wire 0 is the least significant bit."""
    ops, states = lower(circuit_of(gates, width)), np.arange(2**width)
    matrix = np.eye(2**width, dtype=complex)
    for kind, wires, angle, quarters, _ in ops:
        masks = [1 << wire for wire in wires]
        controls = sum(masks if kind == PHASE else masks[: -2 if kind == SWAP else -1])
        active = states & controls == controls
        if kind == PHASE:
            matrix[active] *= np.exp(0.25j * quarters * unpack(ops.angles, angle, ops.forms).value())
            continue
        flipped = masks[-1] | (masks[-2] if kind == SWAP else 0)
        if kind == SWAP:
            active &= (states & masks[-1] == 0) != (states & masks[-2] == 0)
        partners, signs = matrix[states ^ flipped], np.where(states & flipped, -1, 1)[:, None]
        matrix[active] = (partners if kind in (X, SWAP) else (partners + signs * matrix) / np.sqrt(2))[active]
    return matrix


def running_products(gates: Sequence[Gate], width: int) -> Any:
    """Entry k is the matrix of the first k gates."""
    products = [np.eye(2**width, dtype=complex)]
    for gate in gates:
        products.append(matrix_of([gate], width) @ products[-1])
    return np.array(products)
