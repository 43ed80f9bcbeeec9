"""The distance of a narrow comparison, under any boundary, by dense linear algebra.

For inputs X of unit Frobenius norm, the W that minimises |(A - W B) X| in the Frobenius norm has a closed form. That
minimum is a lower bound, and the operator norm of A - W B an upper one. Weighting the worst inputs closes the gap.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..budget import Budget
from ..circuit.ops import Ops
from ..native.peel import apply_ops
from ..question.comparison import Comparison
from ..question.evidence import Evidence

MOST_ITERATIONS = 200
LAPACK_ERROR = 1e-13  # of LAPACK's backward stable routines, times the root of the dimension


def bound(comparison: Comparison, budget: Budget, work: int, enough: Callable[[float, float], bool]) -> Evidence:
    free = [wire for wire in range(comparison.width) if wire not in comparison.zero]
    (a, error_a), (b, error_b) = (_isometry(ops, comparison, free, budget) for ops in (comparison.a, comparison.b))
    a, b = _compressed(a, b)
    _, discarded, _, inputs = a.shape
    error = (error_a + error_b) * math.sqrt(inputs) + LAPACK_ERROR * math.sqrt(inputs * discarded)
    low, high, phase = 0.0, 2.0, None
    weights, exponent = np.array(1 / math.sqrt(inputs)), np.zeros((inputs, inputs), complex)
    for turn in range(min(MOST_ITERATIONS, 1 + work // (a.size * inputs + 20 * inputs**3))):
        budget.poll()
        gauge = _best_gauge(_weighted(a, weights), _weighted(b, weights), comparison)
        gap = (a - (gauge @ b.reshape(*b.shape[:2], -1)).reshape(b.shape)).reshape(-1, inputs)
        # A singular value of 1e-16 decides a direction that holds 1e-8 of the state, so the gauge is only that good.
        unsure = 1e-15 * discarded * (discarded > 1)
        low = max(low, math.sqrt(max(0.0, float(np.linalg.norm(_weighted(gap, weights))) ** 2 - unsure)) - error)
        found = None if comparison.free_output else -float(np.angle(gauge[0, 0, 0]))
        # The Frobenius norm is never below the operator norm, and it spares equal circuits the eigenvalues.
        if (upper := float(np.linalg.norm(gap)) * (1 + 1e-9) + error) < min(high, 2 * error):
            high, phase = upper, found
            break
        spread = gap.conj().T @ gap
        worst = max(0.0, float(np.linalg.eigvalsh(spread)[-1]))
        if (upper := math.sqrt(worst) * (1 + 1e-9) + error) < high:
            high, phase = upper, found
        if enough(low, high) or not worst:
            break
        exponent += spread / worst * (1 if turn < 30 else 0.5)
        values, vectors = np.linalg.eigh(exponent)
        roots = np.exp((values - values[-1]) / 2)
        weights = vectors * (roots / np.linalg.norm(roots))
    return Evidence("dense", low * (1 - 1e-9), high, global_phase=phase)


def _weighted(matrix: Any, weights: Any) -> Any:
    """Equal weights are held as one number."""
    return matrix @ weights if weights.ndim else matrix * weights


def _isometry(ops: Ops, comparison: Comparison, free: list[int], budget: Budget) -> tuple[Any, float]:
    """Indexed by outcome, discarded value, kept value and input."""
    width, columns = comparison.width, np.arange(2 ** len(free))
    states = np.zeros((len(columns), 2**width), complex)
    states[columns, sum(((columns >> place) & 1) << wire for place, wire in enumerate(free))] = 1
    error = apply_ops(budget, ops, states, width + len(free))
    kept = set(range(width)) - comparison.measured - comparison.discarded
    groups = [sorted(comparison.measured), sorted(comparison.discarded), sorted(kept)]
    axes = [width - wire for group in groups for wire in group]
    tensor = states.reshape(-1, *[2] * width).transpose([*axes, 0])
    return tensor.reshape(*(2 ** len(group) for group in groups), -1), error


def _compressed(a: Any, b: Any) -> tuple[Any, Any]:
    """Keeps only the part of the discarded space that either circuit reaches."""
    outcomes, discarded, kept, inputs = a.shape
    if discarded <= 2 * kept * inputs:
        return a, b
    both = np.linalg.qr(np.concatenate([x.reshape(outcomes, discarded, -1) for x in (a, b)], axis=2), mode="r")
    first, second = (half.reshape(outcomes, -1, kept, inputs) for half in np.split(both, 2, axis=2))
    return first, second


def _best_gauge(a: Any, b: Any, comparison: Comparison) -> Any:
    """For each outcome, the unitary on the discarded wires that takes b nearest to a."""
    if comparison.strict_phase:
        return np.ones((1, 1, 1))
    rows_a, rows_b = (x.reshape(*x.shape[:2], -1) for x in (a, b))
    overlap = rows_a @ rows_b.conj().transpose(0, 2, 1)
    if overlap.shape[1] == 1:
        return np.exp(1j * np.angle(overlap))
    left, _, right = np.linalg.svd(overlap)
    return left @ right
