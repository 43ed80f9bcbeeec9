"""A gate means its matrix. Its decomposition has structure and exact angles, so that is kept where the two agree."""

from __future__ import annotations

import cmath
import math
import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ...budget import Budget, LimitReached
from ...circuit import ops
from ...circuit.angle import Angle, unpack
from ...circuit.circuit import Circuit, Gate
from ...errors import InputError
from ...native.ops import lower
from ..block import Block
from ..builder import Builder
from . import blocks
from .angles import phase_of

AGREE_WITHIN = 1e-13  # in the length of each column's difference: what rounding leaves
WIDEST_CONFIRMED = 12
MOST_ENTRY_UPDATES = 1 << 30  # a few seconds
PASSES_TO_COMPARE = 32  # making two matrices and comparing them costs as much as this many gates
NEAR_SAMPLES = 2  # between 0 and 1, where nearly every gate is defined and rounds little
FAR_SCALES = (4, 30, 1000)  # each with both signs, to find a branch or a period that only one of the two has
FAR_AGREE_WITHIN = 1e-9  # times the largest angle
MOST_TRIALS = 6  # nested proposals, since gates with matrices may be defined by each other in a circle

Values = Mapping[str, float]


def confirmed(
    builder: Builder, width: int, rows: Callable[[], Any], proposals: Iterable[Callable[[], Block | None]]
) -> Block:
    """The first proposal that has the matrix, or else gates made from the matrix. Wire 0 is its most significant bit.

    A proposal may be off by a global phase, which is put right.
    """
    if width > WIDEST_CONFIRMED:
        cause = f"this gate means its matrix, and on {width} qubits that is too large to compare its parts with"
        raise InputError(cause, "Decompose it first, if you trust its decomposition.")
    matrix = np.asarray(rows(), dtype=complex)
    for propose in proposals:
        try:
            block = propose()
        except InputError:
            continue
        if block is not None and (kept := with_phase_of(matrix, block, builder)):
            return kept
    return blocks.matrix(width, lambda: matrix, big_endian=True)


def phase_at_samples(builder: Builder, block: Block, names: Iterable[str], rows: Callable[[Values], Any]) -> complex:
    """The factor that takes the parts of a gate with unbound parameters to its matrix, at each of a few values.

    Such a matrix is arbitrary code, so this is a test and no proof. docs/sdk.md says so.
    """
    ordered = sorted(names)

    def both_at(values: Values) -> tuple[Any, Any] | None:
        try:
            with np.errstate(all="ignore"):
                matrix, own = np.asarray(rows(values), dtype=complex), matrix_of(block, builder.budget, values)
        except LimitReached:
            raise
        except Exception:  # whatever a gate raises for values that it cannot take
            return None
        return (matrix, own) if np.isfinite(matrix).all() and np.isfinite(own).all() else None

    def agrees(pair: tuple[Any, Any], phase: complex, within: float) -> bool:
        return bool(np.linalg.norm(pair[0] - phase * pair[1], axis=0).max() <= within)

    near = [both_at(_sample(ordered, seed)) for seed in range(NEAR_SAMPLES * _is_affordable(block))]
    phase = _phase_between(*near[0]) if near and near[0] else None
    if phase is not None and all(pair and agrees(pair, phase, AGREE_WITHIN) for pair in near):
        far = ((values, both_at(values)) for values in _far_samples(ordered))
        if all(agrees(pair, phase, FAR_AGREE_WITHIN * _largest_angle(block, at)) for at, pair in far if pair):
            return phase
    cause = "this gate has unbound parameters, and its decomposition could not be confirmed against its matrix"
    raise InputError(cause, "Bind its parameters first.")


def _sample(names: Sequence[str], seed: int) -> Values:
    return {name: random.Random(f"{seed} {name}").uniform(0.1, 0.9) for name in names}


def _far_samples(names: Sequence[str]) -> Iterator[Values]:
    for scale in FAR_SCALES:
        signs = random.Random(scale)
        values = {name: signs.choice((-scale, scale)) * (1 + x) for name, x in _sample(names, scale).items()}
        yield values
        yield {name: -x for name, x in values.items()}


def _largest_angle(block: Block, values: Values) -> float:
    return max([1.0, *(abs(angle.value(values)) for angle in _angles_in(block))])


def prepares(builder: Builder, block: Block, state: Callable[[], Any]) -> Block:
    """The block, if it takes the all-zero input to the state. Its other columns are the SDK's own choice."""
    if block.width <= 2 * WIDEST_CONFIRMED and block.size << block.width <= MOST_ENTRY_UPDATES:
        column = np.asarray(state(), dtype=complex).reshape(-1, 1)
        own = matrix_of(block, builder.budget, columns=1)
        if (phase := _phase_between(column / np.linalg.norm(column), own)) is not None:
            return turned(block, phase)
    cause = "the gates that would prepare this state could not be confirmed against it"
    raise InputError(cause, "Decompose it first, if you trust its decomposition.")


def with_phase_of(matrix: Any, block: Block, builder: Builder) -> Block | None:
    """The block, given the matrix's global phase. None if they differ in more, or that would take too long to tell."""
    if not _is_affordable(block) or is_symbolic(block):
        return None
    phase = _phase_between(matrix, matrix_of(block, builder.budget))
    return None if phase is None else turned(block, phase)


class Simplifier:
    """Chooses between two readings of a gate. A circuit often repeats a wide gate, so each pair is compared once."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self._chosen: dict[tuple[tuple[Gate, ...], ...], Block] = {}

    def simpler_of(self, meant: Block, simple: Block) -> Block:
        """`simple` if it is quickly confirmed to do what `meant` does, and otherwise `meant`."""
        if not all(_is_affordable(block, MOST_ENTRY_UPDATES >> 4) for block in (meant, simple)) or is_symbolic(meant):
            return meant
        key = tuple(tuple(block.gates(range(block.width))) for block in (meant, simple))
        if key not in self._chosen:
            self._chosen[key] = with_phase_of(matrix_of(meant, self.builder.budget), simple, self.builder) or meant
        return self._chosen[key]


def big_endian(rows: Any) -> Any:
    """A matrix with its wires in the opposite order."""
    matrix = np.asarray(rows, dtype=complex)
    width = len(matrix).bit_length() - 1
    if matrix.shape != (1 << width, 1 << width):
        return matrix  # for the caller to refuse
    order = np.arange(1 << width).reshape((2,) * width).T.ravel()
    return matrix[np.ix_(order, order)]


def is_symbolic(block: Block) -> bool:
    return any(angle.form for angle in _angles_in(block))


def _angles_in(block: Block) -> Iterator[Angle]:
    seen, waiting = set(), [block]
    while waiting:
        if id(part := waiting.pop()) not in seen:
            seen.add(id(part))
            yield from part.angles
            waiting += (inner for inner, _ in part.parts)


def matrix_of(block: Block, budget: Budget | None = None, values: Values | None = None, columns: int = 0) -> Any:
    """Wire 0 is the most significant bit. With `columns`, only the first so many."""
    width, circuit = block.width, Circuit("")
    for gate in block.gates(range(width)):
        circuit.append(gate)
    lowered = lower(circuit, range(width), width)
    tensor = np.eye(1 << width, columns or None, dtype=complex).reshape((2,) * width + (-1,))

    def rows(wires: Iterable[int], *last: int) -> Any:
        """A view of those in which the last wires have these values, and the other wires are 1."""
        index: list[Any] = [slice(None)] * width
        for wire, bit in zip(listed := list(wires), (1,) * (len(listed) - len(last)) + last, strict=True):
            index[wire] = bit
        return tensor[tuple(index)]

    for op in lowered:
        if budget:
            budget.poll()
        if op.kind == ops.PHASE:
            turn = unpack(lowered.angles, op.angle, lowered.forms).value(values) * op.quarters / 4
            rows(op.wires)[...] *= cmath.exp(1j * turn)
            continue
        a, b = (
            (rows(op.wires, 0, 1), rows(op.wires, 1, 0)) if op.kind == ops.SWAP else (rows(op.wires, 0), rows(op.wires))
        )
        if op.kind == ops.H:
            a[...], b[...] = (a + b) * math.sqrt(0.5), (a - b) * math.sqrt(0.5)
        else:
            a[...], b[...] = b.copy(), a.copy()
    return tensor.reshape(1 << width, -1)


def _is_affordable(block: Block, most: int = MOST_ENTRY_UPDATES) -> bool:
    return block.width <= WIDEST_CONFIRMED and (block.size + PASSES_TO_COMPARE) << 2 * max(block.width, 7) <= most


def _phase_between(matrix: Any, own: Any) -> complex | None:
    """The factor that takes `own` to `matrix`, if there is one."""
    if matrix.shape != own.shape or not abs(overlap := complex(np.vdot(own[:, 0], matrix[:, 0]))) > 0.5:
        return None
    phase = overlap / abs(overlap)
    return phase if np.linalg.norm(matrix - phase * own, axis=0).max() <= AGREE_WITHIN else None


def turned(block: Block, phase: complex) -> Block:
    angle = phase_of(phase, AGREE_WITHIN)
    return blocks.chain(block, blocks.gate("gphase", angle)) if angle.pi or angle.real else block
