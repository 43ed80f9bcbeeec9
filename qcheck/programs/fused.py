"""A program as a tree of steps for dense work, with each run of gates on two wires as one matrix."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..budget import Budget
from ..circuit.circuit import Circuit, Gate, Register
from ..circuit.details import Condition, Opaque, Store
from ..circuit.gates import MEASURE, RESET, STORE
from ..circuit.loops import body_of, stretches
from ..native.ops import lower
from ..native.peel import apply_ops
from .holes import is_plain

ROUNDOFF = 2.0**-53
WIDEST_MATRIX = 10


class OutOfReach(Exception):
    """Too wide or too long for dense work, or not a known matrix."""


def matrix_of(circuit: Circuit, wires: list[int], budget: Budget) -> tuple[Any, float]:
    """With wires[0] as the most significant bit, and a bound on its error in the operator norm."""
    if len(wires) > WIDEST_MATRIX:
        raise OutOfReach
    places = [0] * max(circuit.width, 1 + max(wires, default=0))
    for place, wire in enumerate(reversed(wires)):
        places[wire] = place
    ops, columns = lower(circuit, places, len(wires)), np.eye(1 << len(wires), dtype=complex)
    if ops.forms and any(angle.form for gate in circuit for angle in gate.angles):
        raise OutOfReach
    ops.forms = []
    error = apply_ops(budget, ops, columns, 2 * len(wires))
    return columns.T, error * math.sqrt(len(columns))


def tensor_product(factors: list[Any]) -> Any:
    product: Any = np.ones((1, 1))
    for factor in factors:
        product = np.kron(product, factor)
    return product


def power_of(matrix: Any, error: float, exponent: int, budget: Budget) -> tuple[Any, float]:
    """Each product errs by at most 2 (n + 2) u times the Frobenius norms, and is used at most `exponent` times."""
    size = len(matrix)
    if (total := min(exponent, 10**30) * (error + 8 * (size + 2) * size * ROUNDOFF)) > 0.1:
        raise OutOfReach
    result = None
    while exponent:
        budget.poll()
        if exponent % 2:
            result = matrix if result is None else matrix @ result
        exponent //= 2
        matrix = matrix @ matrix if exponent else matrix
    return result, math.expm1(total)


class FusedGates:
    """Gates under one condition. Their matrix is made only if it is needed."""

    def __init__(
        self, wires: list[int], condition: Condition, gates: list[Gate], budget: Budget, rounds: int = 1
    ) -> None:
        self.wires, self.condition, self.gates, self.budget, self.rounds = wires, condition, gates, budget, rounds

    @cached_property
    def matrix(self) -> tuple[Any, float]:
        if any(isinstance(gate.detail, Opaque) for gate in self.gates):
            raise OutOfReach
        circuit, place = Circuit(""), {wire: k for k, wire in enumerate(self.wires)}
        circuit.qubit_registers = [Register("", len(place))]
        for gate in self.gates:
            circuit.append(Gate(gate.kind, tuple(map(place.__getitem__, gate.wires)), gate.angles))
        matrix, error = matrix_of(circuit, list(range(len(place))), self.budget)
        return (matrix, error) if self.rounds == 1 else power_of(matrix, error, self.rounds, self.budget)


class FusedLoop(NamedTuple):
    rounds: int | None
    guard: int
    steps: list[Any]  # each a FusedStep
    wires: set[int]
    written: set[int]
    bits: set[int]  # all that it reads or writes


FusedStep = FusedGates | FusedLoop | Gate  # a Gate here is a measurement, a reset or a store


def wires_of(step: FusedStep) -> Any:
    return step.wires[:1] if isinstance(step, Gate) else step.wires


def written_by(step: FusedStep) -> set[int]:
    if not isinstance(step, Gate):
        return step.written if isinstance(step, FusedLoop) else set()
    return {step.detail.bit} if isinstance(step.detail, Store) else set(step.wires[1:])


def bits_of(step: FusedStep) -> set[int]:
    """All that it reads or writes."""
    if isinstance(step, FusedLoop):
        return step.bits
    cubes = step.detail.cubes if isinstance(step, Gate) and isinstance(step.detail, Store) else ()
    return written_by(step).union(bit for cube in (step.condition, *cubes) for bit, _ in cube)


def fuse(circuit: Circuit, budget: Budget) -> list[FusedStep]:
    steps: list[FusedStep] = []
    growing: dict[int, FusedGates] = {}  # the last step on each wire, if it can take more gates
    for start, stop, loop in stretches(circuit):
        for gate in map(circuit.__getitem__, range(start, stop)):
            if gate.kind in (MEASURE, RESET, STORE):
                steps.append(gate)
                growing = {w: step for w, step in growing.items() if not step.condition and w not in gate.wires[:1]}
            elif gate.detail or any(angle.form for angle in gate.angles):  # it has no matrix, so it stays apart
                steps += [FusedGates(list(gate.wires), gate.condition, [gate], budget)] * bool(gate.wires)
                growing = {wire: step for wire, step in growing.items() if wire not in gate.wires}
            elif gate.wires:
                _add(gate, steps, growing, budget)
        budget.poll()
        if loop and is_plain(circuit, loop):
            body = body_of(circuit, loop)
            steps.append(FusedGates(sorted(set(body.wires)), (), list(body), budget, loop.rounds or 0))
        elif loop:
            inner = fuse(body_of(circuit, loop), budget)
            wires, written = set().union(*map(wires_of, inner)), set().union(*map(written_by, inner))
            steps.append(FusedLoop(loop.rounds, loop.guard, inner, wires, written, set().union(*map(bits_of, inner))))
        if loop:
            growing = {w: step for w, step in growing.items() if not step.condition and w not in steps[-1].wires}
    return [step for step in steps if not isinstance(step, FusedGates) or step.gates]


def _add(gate: Gate, steps: list[FusedStep], growing: dict[int, FusedGates], budget: Budget) -> None:
    last = [step if (step := growing.get(wire)) and step.condition == gate.condition else None for wire in gate.wires]
    if last[0] and all(step is last[0] for step in last):
        last[0].gates.append(gate)
        return
    fused = FusedGates(list(gate.wires), gate.condition, [], budget)
    for step in last:
        if step and len(step.wires) == 1:  # it moves up to this gate
            fused.gates += step.gates
            step.gates = []
    fused.gates.append(gate)
    steps.append(fused)
    growing.update(dict.fromkeys(gate.wires, fused))
