"""The chance that a wide round goes on, from state vectors. That is cheap when the round resets most of its wires."""

from __future__ import annotations

from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ..budget import Budget
from ..circuit.circuit import Gate
from ..circuit.details import Condition, Store
from ..circuit.gates import MEASURE, RESET
from .fused import ROUNDOFF, FusedGates, FusedLoop, FusedStep, OutOfReach, bits_of, wires_of, written_by

MOST_BRANCH_AXES = 20
MOST_HELD, MOST_ENTRIES = 1 << 22, 1 << 27  # of one step's branches, of all the steps'
FAINT = 1e-12  # a branch with a smaller norm is taken to go on


class RoundBranch(NamedTuple):
    bits: dict[int, int]
    amplitudes: Any  # an axis for each wire, and a last one for the inputs of the wires that are not reset first


def chance_of_going_on(body: list[FusedStep], guard: int, budget: Budget) -> float:
    """An upper bound over all states and all values of the bits. Raises OutOfReach."""
    first = {wire: step for step in reversed(body) for wire in wires_of(step)}
    fresh = {
        w: step for w, step in first.items() if isinstance(step, Gate) and step.kind == RESET and not step.condition
    }
    wires, free = sorted(first, key=lambda wire: wire not in fresh), len(first) - len(fresh)
    needed, written = set[int](), {guard}
    for step in body:
        if isinstance(step, FusedLoop):
            raise OutOfReach
        cubes = step.detail.cubes if isinstance(step, Gate) and isinstance(step.detail, Store) else ()
        needed |= (bits_of(step) if step.condition else {bit for cube in cubes for bit, _ in cube}) - written
        written |= written_by(step)
    if len(wires) + free + len(needed) > MOST_BRANCH_AXES:
        raise OutOfReach
    steps = [step for step in body if not any(step is reset for reset in fresh.values())]
    start = np.eye(1 << len(wires), 1 << free, dtype=complex).reshape(*[2] * len(wires), -1)
    starts = ({guard: 1, **dict(zip(needed, values, strict=True))} for values in product((0, 1), repeat=len(needed)))
    return max(
        _chance(steps, wires, RoundBranch(bits, start), guard, MOST_ENTRIES >> len(needed), budget) for bits in starts
    )


def _holds(cube: Condition, bits: dict[int, int]) -> bool:
    return all(bits[bit] == value for bit, value in cube)


def _chance(steps: list[Any], wires: list[int], start: RoundBranch, guard: int, entries: int, budget: Budget) -> float:
    branches, error, columns = [start], 0.0, start.amplitudes.shape[-1]
    for step in steps:
        budget.poll()
        held = len(branches) * max(start.amplitudes.size, 1000)
        if (entries := entries - held) < 0 or held > MOST_HELD:
            raise OutOfReach
        axes = [wires.index(wire) for wire in wires_of(step)]
        branches = [
            new for old in branches for new in (_after(step, axes, old) if _holds(step.condition, old.bits) else [old])
        ]
        if isinstance(step, FusedGates):
            error += step.matrix[1] + 8 * ROUNDOFF * (8 ** len(axes) * columns) ** 0.5
        elif axes:
            sizes = [float(np.linalg.norm(branch.amplitudes)) for branch in branches]
            error += sum(size for size in sizes if size < FAINT)
            branches = [branch for branch, size in zip(branches, sizes, strict=True) if size >= FAINT]
    going = (branch.amplitudes.reshape(-1, columns) for branch in branches if branch.bits[guard])
    weights = sum((each.conj().T @ each for each in going), np.zeros((columns, columns)))
    return float((np.linalg.norm(weights, 2) ** 0.5 + np.expm1(error)) ** 2 + 1e-8)


def _after(step: FusedGates | Gate, axes: list[int], branch: RoundBranch) -> list[RoundBranch]:
    bits, moved = branch.bits, np.moveaxis(branch.amplitudes, axes, range(len(axes)))
    if isinstance(step, FusedGates):
        changed = (step.matrix[0] @ moved.reshape(1 << len(axes), -1)).reshape(moved.shape)
        return [RoundBranch(bits, np.moveaxis(changed, range(len(axes)), axes))]
    if isinstance(step.detail, Store):
        value = sum(_holds(cube, bits) for cube in step.detail.cubes) % 2
        return [branch._replace(bits=bits | {step.detail.bit: value})]
    found = []
    for value in 0, 1:
        part = np.zeros_like(moved)
        part[value if step.kind == MEASURE else 0] = moved[value]
        found.append(RoundBranch(bits | dict.fromkeys(step.wires[1:], value), np.moveaxis(part, 0, axes[0])))
    return found
