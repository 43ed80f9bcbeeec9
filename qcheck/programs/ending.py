"""How soon a `while` loop ends, whatever state it starts in."""

from __future__ import annotations

import math

import numpy as np

from ..budget import MILLISECOND, Budget
from ..circuit.circuit import Circuit, Gate
from ..circuit.details import Store
from ..circuit.gates import MEASURE
from ..circuit.loops import LoopAt, body_of
from .backward import Backward
from .forward import chance_of_going_on
from .fused import FusedGates, FusedLoop, FusedStep, OutOfReach, fuse, written_by
from .observables import Observables, axes_of

WORK = 300 * MILLISECOND
MOST_ROUNDS_TO_END = 64
GOOD_ENOUGH = 0.9  # a chance of going on that more rounds need not improve


def weight_of_rounds(circuit: Circuit, loop: LoopAt, budget: Budget) -> float:
    return weight_of(fuse(body_of(circuit, loop), budget), loop.guard, budget)


def weight_of(body: list[FusedStep], guard: int, budget: Budget) -> float:
    """A bound on the sum over all rounds of the amplitude of reaching each. It is infinite if none was found.

    If p(k) bounds the chance of going on k times, then p(j + k) <= p(j) p(k), and the sum is a geometric series.
    """
    best = math.inf
    for ignored in (_counters(body), set[int]()):
        backward, seen, amplitudes = Backward(budget, WORK, 1e-6, generous=True), _constant(1.0), 1.0
        for _ in range(MOST_ROUNDS_TO_END):
            seen.values = seen.last(axes_of(bits=[guard])) * np.array([0, 1])
            for step in reversed(body):
                seen = _at_most(step, seen, backward, ignored)
            seen.fix_bit(guard, 1)
            if (chance := seen.largest()) < 1:
                best = min(best, amplitudes / (1 - math.sqrt(chance)) * (1 + 1e-6))
            if chance < GOOD_ENOUGH:
                return best
            if backward.work < 0 or not seen.axes:
                break
            amplitudes += math.sqrt(min(chance, 1.0))
    try:
        chance = chance_of_going_on(body, guard, budget)
    except OutOfReach:
        return best
    return min(best, (1 + 1e-6) / (1 - math.sqrt(chance))) if chance < 1 else best


def _constant(value: float) -> Observables:
    return Observables(np.full((1, 1), complex(value)), [])


def _at_most(step: FusedStep, seen: Observables, backward: Backward, ignored: set[int]) -> Observables:
    """A larger observable is as good. So one that cannot be followed gives way to its norm."""
    if isinstance(step, Gate) and written_by(step) & ignored and all(kind == "bit" for kind, _ in seen.axes):
        seen.fix_bit(min(written_by(step)), None)
        return seen
    before = seen.copy()
    try:
        backward.step(step, seen)
    except OutOfReach:
        return _constant(min(1.0, before.largest()))
    return seen


def _counters(body: list[FusedStep]) -> set[int]:
    """The bits that the body sets with no regard to any measurement. A counter has too many to follow."""
    measured: set[int] = set()
    for step in body * 2:
        if isinstance(step, FusedGates):
            continue
        if isinstance(step, FusedLoop) or step.kind == MEASURE:
            measured |= written_by(step)
        elif isinstance(step.detail, Store):
            read = {bit for cube in (step.condition, *step.detail.cubes) for bit, _ in cube}
            measured |= {step.detail.bit} if read & measured else set()
    return set().union(*map(written_by, body)) - measured
