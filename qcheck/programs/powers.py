"""Narrow programs of gates and counted loops, multiplied out by repeated squaring."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..budget import Budget
from ..circuit.circuit import Circuit
from ..circuit.loops import body_of, closed, part_of, stretches
from ..question.question import Question
from ..question.wiring import Wiring
from ..result import Witness
from .events import CHARACTERS, STATE_VECTORS, ShownDifference, product_inputs
from .fused import ROUNDOFF, OutOfReach, matrix_of, power_of, tensor_product


def _multiplied(circuit: Circuit, wires: list[int], budget: Budget) -> tuple[Any, float]:
    total, error = matrix_of(part_of(circuit, 0, 0), wires, budget)
    for start, stop, loop in stretches(circuit):
        factors = [matrix_of(part_of(circuit, start, stop), wires, budget)] if stop > start else []
        if loop:
            factors.append(power_of(*_multiplied(body_of(circuit, loop), wires, budget), loop.rounds or 0, budget))
        for matrix, more in factors:
            total = matrix @ total
            error = (1 + error) * (1 + more) * (1 + 4 * (len(total) + 2) * len(total) * ROUNDOFF) - 1 + 4 * ROUNDOFF
    return total, error


def _side(question: Question, interface: Wiring, side: int, budget: Budget) -> tuple[Any, float]:
    """On the interface's wires at both ends. The other side's extra wires are idle here."""
    program, width = question.circuits[side], interface.extra.stop
    starts, ends = {number: wire for wire, number in interface.inputs[side].items()}, interface.output_wires(side)
    idle = max(program.width, 1 + max(starts.values(), default=0))
    wires = [starts.get(number, idle + number) for number in range(width)]
    matrix, error = _multiplied(closed(program), wires, budget)
    rows = [wires.index(ends.get(number, idle + number)) for number in range(width)]
    return matrix.reshape(*[2] * width, -1).transpose(*rows, width).reshape(matrix.shape), error


def by_powers(question: Question, interface: Wiring, budget: Budget) -> tuple[float, ShownDifference | None]:
    """An upper bound, and the best of some inputs."""
    comparison = interface.comparison
    try:
        (a, error), (b, more) = (_side(question, interface, side, budget) for side in (0, 1))
    except OutOfReach:
        return 2.0, None
    error += more + 100 * len(a) ** 1.5 * ROUNDOFF
    mask = sum(1 << comparison.width - 1 - wire for wire in comparison.zero)
    allowed = np.arange(len(a)) & mask == 0

    def difference(x: Any, y: Any) -> Any:
        overlap = np.vdot(y, x)
        return x - y * (1 if comparison.strict_phase or not abs(overlap) else overlap / abs(overlap))

    high = min(2.0, float(np.linalg.norm(difference(a[:, allowed], b[:, allowed]))) + error)
    found = []
    for row in [] if question.inferring or comparison.free_output else product_inputs(interface):
        characters = row.ljust(comparison.width, row[question.qubits :][:1] or "0")[: comparison.width]
        state = tensor_product([STATE_VECTORS[CHARACTERS.index(c)] for c in characters]).ravel()
        x, y = a @ state, b @ state
        witness = Witness(input=row, overlap=float(abs(np.vdot(x, y))))
        found.append(ShownDifference(float(np.linalg.norm(difference(x, y))) - error, witness))
    return high, max(found, key=lambda shown: shown.low, default=None)
