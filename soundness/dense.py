"""Dense linear algebra: a program's Kraus operators, and how far apart two sets of them are.

Wire 0 is the least significant bit, as in Qiskit.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from qiskit.quantum_info import Operator
from scipy.linalg import schur

from .program import Op, qiskit_gate, value_of

Values = tuple[tuple[str, float], ...]

NOISE = 1e-12  # more than the rounding of any result here
MOST_ROUNDS = 25


class Channel(NamedTuple):
    """One Kraus operator for each history of measurements and resets, with the bits that the history leaves."""

    operators: Any  # by history, output and input
    outcomes: Any


class Bracket(NamedTuple):
    low: float
    high: float


@lru_cache(2048)
def spread(wires: tuple[int, ...]) -> Any:
    """For each number, the one that has its k-th bit on wires[k]."""
    numbers = np.arange(2 ** len(wires))
    return sum((((numbers >> place) & 1) << wire for place, wire in enumerate(wires)), 0 * numbers)


@lru_cache(2048)
def _rows(width: int, wires: tuple[int, ...], controls: tuple[int, ...]) -> Any:
    """The rows that a gate mixes, by the value of its targets and then of the other wires."""
    others = tuple(wire for wire in range(width) if wire not in wires)
    fixed = sum(value << wire for wire, value in zip(wires, controls, strict=False))
    return spread(wires[len(controls) :])[:, None] + spread(others) + fixed


@lru_cache(8192)
def _matrix(name: str, angles: tuple[str, ...], power: float, body: tuple[Op, ...], size: int, values: Values) -> Any:
    numbers = [value_of(angle, dict(values)) for angle in angles]
    if body:
        matrix = channel_of(size, body, values).operators[0]
    elif name == "U":
        matrix = qiskit_gate("u", numbers).to_matrix() * np.exp(0.5j * numbers[0])
    else:
        gate = qiskit_gate(name, numbers)
        matrix = gate.to_matrix() if hasattr(gate, "__array__") else Operator(gate).data
    if power % 1:
        diagonal, basis = schur(matrix, output="complex")
        turns = np.angle(np.diag(diagonal))
        turns[turns < 1e-12 - math.pi] = math.pi  # the principal branch
        return basis * np.exp(1j * power * turns) @ basis.conj().T
    return np.linalg.matrix_power(matrix if power > 0 else matrix.conj().T, int(abs(power)))


@lru_cache(32)
def channel_of(width: int, ops: tuple[Op, ...], values: Values = ()) -> Channel:
    operators, outcomes = np.eye(2**width, dtype=complex)[None], np.zeros(1, int)
    for op in ops:
        if not op.condition:
            operators, outcomes = _apply(op, width, values, operators, outcomes)
        elif (holds := np.all([(outcomes >> bit) & 1 == value for bit, value in op.condition], axis=0)).any():
            changed, written = _apply(op, width, values, operators[holds], outcomes[holds])
            operators = np.concatenate([operators[~holds], changed])
            outcomes = np.concatenate([outcomes[~holds], written])
    return Channel(operators, outcomes)


def evolved(width: int, ops: tuple[Op, ...], state: Any) -> Any:
    """A state vector after some gates."""
    column = np.array(state, complex)[None, :, None]
    for op in ops:
        _apply(op, width, (), column, None)
    return column.ravel()


def product_state(states: list[Any], wires: tuple[int, ...] | None = None) -> Any:
    """The k-th state is on wires[k]."""
    vector = np.ones(1, complex)
    for state in states:
        vector = np.outer(state, vector).ravel()
    return vector[np.argsort(spread(wires))] if wires else vector


def _apply(op: Op, width: int, values: Values, operators: Any, outcomes: Any) -> tuple[Any, Any]:
    rows = _rows(width, op.wires, op.controls)
    if op.name not in ("measure", "reset"):
        matrix = _matrix(op.name, op.angles, op.power, op.body, len(op.wires) - len(op.controls), values)
        part = operators[:, rows]
        operators[:, rows] = (matrix @ part.reshape(len(part), len(rows), -1)).reshape(part.shape)
        return operators, outcomes
    halves = np.zeros((2, *operators.shape), complex)
    for value in 0, 1:
        halves[value][:, rows[value if op.name == "measure" else 0]] = operators[:, rows[value]]
    written = [outcomes & ~(1 << op.bit), outcomes | 1 << op.bit] if op.name == "measure" else [outcomes] * 2
    operators = halves.reshape(-1, *operators.shape[1:])
    possible = np.abs(operators).max(axis=(1, 2)) > 1e-15
    return operators[possible], np.concatenate(written)[possible]


def pure_distance(a: Any, b: Any, strict: bool, beyond: float) -> Bracket:
    """Of two isometries, up to a phase unless `strict`. It may stop at any lower bound above `beyond`."""
    phase = 1 if strict else np.exp(1j * np.angle(np.vdot(a, b)))
    rough = float(np.linalg.norm(a * phase - b)) / math.sqrt(a.shape[1])
    if rough - NOISE > beyond:
        return Bracket(rough - NOISE, 2)
    if strict:
        exact = float(np.linalg.norm(a - b, 2))
    elif a.shape[1] == 1 or rough < NOISE / 100:
        exact = rough
    elif a.shape[0] == a.shape[1]:
        phases = np.sort(np.angle(_eigenvalues(a.conj().T @ b)))
        exact = 2 * math.sin(max(0, 2 * math.pi - np.diff(phases, append=phases[0] + 2 * math.pi).max()) / 4)
    else:
        return _minimax(a[None, None], b[None, None], beyond)
    return Bracket(max(0, exact - NOISE), exact + NOISE)


def _eigenvalues(matrix: Any) -> Any:
    """LAPACK's iteration can stall on a matrix that is nearly a permutation, but not in a generic basis."""
    normal = np.exp(1j * np.arange(len(matrix)) ** 2) * math.sqrt(2 / len(matrix))
    reflection = np.eye(len(matrix)) - np.outer(normal, normal.conj())
    return np.linalg.eigvals(reflection @ matrix @ reflection)


def channel_distance(a: Channel, b: Channel, beyond: float) -> Bracket:
    """Each outcome may mix its Kraus operators by a unitary of its own."""
    channels = [
        Channel(channel.operators[possible], channel.outcomes[possible])
        for channel in (a, b)
        for possible in [np.abs(channel.operators).max(axis=(1, 2)) > 1e-15]
    ]
    outcomes = np.union1d(*(channel.outcomes for channel in channels))
    depth = max(np.bincount(channel.outcomes).max() for channel in channels)
    stacks = np.zeros((2, len(outcomes), depth, *a.operators.shape[1:]), complex)
    for stack, channel in zip(stacks, channels, strict=True):
        order = np.argsort(channel.outcomes, kind="stable")
        labels = channel.outcomes[order]
        places = np.arange(len(labels)) - np.searchsorted(labels, labels)
        stack[np.searchsorted(outcomes, labels), places] = channel.operators[order]
    if depth > stacks[0, 0, 0].size:
        flat: Any = np.linalg.qr(stacks.reshape(*stacks.shape[:3], -1), mode="r")
        stacks = flat.reshape(*flat.shape[:3], *stacks.shape[3:])
    return _minimax(stacks[0], stacks[1], beyond)


def _minimax(a: Any, b: Any, beyond: float) -> Bracket:
    """Brackets the least operator norm of a - W b. Both are indexed by outcome, history, output and input.

    On one mixed input the best W is a Procrustes fit, and what it leaves is a lower bound. That W on its worst input
    gives an upper bound. The input then moves towards the worst one.
    """
    outcomes, depth, _, inputs = a.shape
    state, low, high = np.eye(inputs, dtype=complex) / inputs, 0.0, 2.0
    root = np.sqrt(state)
    flat = b.reshape(outcomes, depth, -1)
    for turn in range(MOST_ROUNDS):
        weighted = (a.reshape(-1, inputs) @ state).reshape(flat.shape)
        left, _, right = np.linalg.svd(weighted @ flat.conj().transpose(0, 2, 1))
        gap = a.reshape(-1, inputs) - (left @ right @ flat).reshape(-1, inputs)
        # Rounding hides singular values below 1e-16, so the fit may be that much worse than the best.
        low = max(low, math.sqrt(max(0, np.linalg.norm(gap @ root) ** 2 - 4e-15 * (depth - 1))) - NOISE)
        if low > beyond:
            break
        errors, directions = np.linalg.eigh(gap.conj().T @ gap)
        high = min(high, math.sqrt(max(0, errors[-1])) + NOISE)
        if high < 1.02 * low + 10 * NOISE or (turn > 3 and low > 1):
            break
        worst = directions[:, errors > 0.9 * errors[-1]]
        state += (worst @ worst.conj().T / worst.shape[1] - state) * 2 / (turn + 3)
        root = np.linalg.cholesky(state)
    return Bracket(low, high)
