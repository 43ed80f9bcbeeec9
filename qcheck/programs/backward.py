"""Carries observables from the end of some steps back to their start, through any number of rounds of each loop."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..budget import Budget
from ..circuit.circuit import Gate
from ..circuit.details import Store
from ..circuit.gates import MEASURE
from .fused import ROUNDOFF, FusedGates, FusedLoop, FusedStep, OutOfReach, wires_of, written_by
from .observables import Axis, Observables, axes_of

WORK_PER_STEP, WORK_PER_ENTRY = 100_000, 100
MOST_ROUNDS_CARRIED = 2000
NARROW_AXES = 8  # a loop on no more than this is made into one linear map, by squaring
MOST_SQUARINGS = 16


class Backward:
    """A `while` loop is followed until a round changes less than `precision`. Runs that have not ended by then count
    for nothing, or with `generous` for the most that they could."""

    def __init__(self, budget: Budget, work: int, precision: float, generous: bool = False) -> None:
        self.budget, self.work, self.precision, self.generous = budget, work, precision, generous
        self._maps: dict[int, tuple[Any, list[Axis], float]] = {}

    def through(self, steps: Sequence[FusedStep], seen: Observables) -> None:
        for step in reversed(steps):
            self.step(step, seen)

    def ends(self, loop: FusedLoop) -> bool:
        """Whether the loop is known to end, so that it does nothing to what it does not touch."""
        return self.generous  # one that may not end only lowers a probability

    def step(self, step: FusedStep, seen: Observables) -> None:
        wires, written = wires_of(step), written_by(step)
        if not seen.touches(wires, written) and (not isinstance(step, FusedLoop) or self.ends(step)):
            return
        self.budget.poll()
        if isinstance(step, FusedLoop):
            if self.generous or 2 * len(wires) + len(step.bits) > NARROW_AXES:
                (self._counted if step.rounds else self._while)(step, seen)
            else:
                if id(step) not in self._maps:
                    self._maps[id(step)] = self._all_rounds(step)
                seen.transform(*self._maps[id(step)])
        elif isinstance(step, FusedGates):
            seen.include(axes_of(wires))
            matrix, error = step.matrix
            seen.conjugate(matrix, wires, step.condition)
            seen.error += error * (2 + error) * (1 + seen.error)
        else:
            self._classical(step, seen)
        self.work -= WORK_PER_STEP + WORK_PER_ENTRY * seen.values.size
        if self.work < 0:
            raise OutOfReach
        seen.trim(wires if len(wires) > 1 or not isinstance(step, FusedGates) else (), written)

    def _classical(self, gate: Gate, seen: Observables) -> None:
        if isinstance(gate.detail, Store):
            seen.store(gate.detail, gate.condition)
        elif gate.kind == MEASURE:
            seen.measure(gate.wires[0], gate.wires[1], gate.condition)
        else:
            seen.reset(gate.wires[0], gate.condition)

    def _all_rounds(self, loop: FusedLoop) -> tuple[Any, list[Axis], float]:
        """Errors are in the norm in which such maps are at most 1. The sum of the entries' sizes bounds it."""
        axes = axes_of(sorted(loop.wires), sorted(loop.bits))
        size = 1 << len(axes)
        units = Observables(np.eye(size, dtype=complex).reshape(size, 1, *[2] * len(axes)), axes[:])
        self.through(loop.steps, units)
        matrix, error = units.last(axes).reshape(size, size), size * units.error
        if loop.rounds:
            power = matrix, error
            for digit in f"{loop.rounds:b}"[1:]:
                power = _product(power, power) if digit == "0" else _product(_product(power, power), (matrix, error))
            return power[0], axes, power[1]
        going = np.broadcast_to(units.holds(((loop.guard, 1),)), (1, 1, *[2] * len(axes))).ravel()
        matrix = np.where(going, matrix, np.eye(size))
        for _ in range(MOST_SQUARINGS):
            if np.abs(matrix[going]).sum() < 1e-13:
                break
            matrix, error = _product((matrix, error), (matrix, error))
        return np.where(going[:, None], 0, matrix), axes, error

    def _while(self, loop: FusedLoop, seen: Observables) -> None:
        """After n steps of this, `seen` counts the runs of at most n rounds."""
        guard, after = axes_of(bits=[loop.guard]), seen.copy()
        after.fix_bit(loop.guard, 0)
        seen.values = np.full((1, 1), complex(self.generous))
        seen.axes = []
        for done in range(MOST_ROUNDS_CARRIED):
            before = seen.copy()
            if done:
                self.through(loop.steps, seen)
                seen.fix_bit(loop.guard, 1)
            going_on, ended = np.broadcast_arrays(*seen.like(after))
            seen.values, seen.axes = np.stack([ended, going_on], axis=-1), seen.axes + guard
            if done > 1 and self._change(before, seen) < self.precision:
                break

    def _counted(self, loop: FusedLoop, seen: Observables) -> None:
        """A round brings no two observables further apart, so no later change is larger than the last."""
        for left in reversed(range(loop.rounds or 0)):
            before = seen.copy()
            self.through(loop.steps, seen)
            change = self._change(before, seen) + seen.error - before.error
            if left * (change - (seen.error - before.error)) < max(self.precision, left * 1e-15):
                seen.error += left * change
                return

    @staticmethod
    def _change(before: Observables, seen: Observables) -> Any:
        old, new = before.like(seen.copy())
        return seen.norm_of(old - new)


def _product(a: tuple[Any, float], b: tuple[Any, float]) -> tuple[Any, float]:
    """Of two maps, each with its error."""
    if a[1] + b[1] > 1:
        raise OutOfReach
    rounding = 2 * (len(a[0]) + 2) * ROUNDOFF * float(np.abs(a[0]).sum(axis=0) @ np.abs(b[0]).sum(axis=1))
    return a[0] @ b[0], a[1] + b[1] + a[1] * b[1] + rounding
