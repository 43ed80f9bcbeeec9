"""The overlap of two outputs, contracted wire by wire. A shallow circuit has few gates across any cut.

docs/faults.md has the bound on the error.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import expm1, sqrt
from typing import Any

import numpy as np

from ..budget import Budget
from ..native.peel import Tape

ROOT_HALF = sqrt(0.5)
AMPLITUDES = {
    "0": (1, 0),
    "1": (0, 1),
    "+": (ROOT_HALF, ROOT_HALF),
    "-": (ROOT_HALF, -ROOT_HALF),
    "r": (ROOT_HALF, ROOT_HALF * 1j),
    "l": (ROOT_HALF, -ROOT_HALF * 1j),
}
LEAST_SINGULAR = 1e-9  # singular values that are dropped
TERM_ERROR = 2.0**-50  # of one term of a sum of complex products, with room to spare
MOST_OPEN = 28  # gates, each of which at least doubles the front
STEP_WORK, ENTRY_WORK, TENSOR_ENTRY_BYTES = 60_000, 8, 64


class NetworkTooLarge(Exception):
    """The work or the memory would not be enough."""


class Network:
    """The gates of a tape, each split into one piece for each of its wires. Bonds join the pieces of one gate."""

    def __init__(self, tape: Tape, budget: Budget, work: int) -> None:
        self.tape, self.budget, self.work = tape, budget, work
        self._spend(STEP_WORK * sum(len(wires) for wires, _ in tape.gates) + 50 * len(tape.ends) ** 2)
        self.order = list(_narrow_order([wires for wires, _ in tape.gates], len(tape.ends)))
        self.pieces: list[list[tuple[int, Any]]] = [[] for _ in tape.ends]  # by wire: a gate's number, and its piece
        self.skew = 0.0  # how far the gates are from unitaries
        self.dropped = 0.0  # how far the pieces are from the gates
        rank = {wire: place for place, wire in enumerate(self.order)}
        for number, (wires, entries) in enumerate(tape.gates):
            budget.poll()
            self._split(number, wires, np.frombuffer(entries, complex), sorted(wires, key=rank.__getitem__))
        sizes = list(self._sizes())
        if TENSOR_ENTRY_BYTES * max(sizes, default=0) > budget.bytes:
            raise NetworkTooLarge
        self.pass_work = STEP_WORK * len(sizes) + ENTRY_WORK * sum(sizes)

    def _sizes(self) -> Iterator[int]:
        """Of the front, after each piece."""
        size = 2
        for wire in self.order:
            for _, piece in self.pieces[wire]:
                yield (size := size // piece.shape[0] * piece.shape[2])

    def _spend(self, work: int) -> None:
        self.work -= work
        if self.work < 0:
            raise NetworkTooLarge

    def _split(self, number: int, wires: Sequence[int], entries: Any, order: Sequence[int]) -> None:
        """The axes of a piece are the bond that it closes, the input, the bond that it opens, and the output."""
        count, side = len(wires), 1 << len(wires)
        matrix = entries.reshape(side, side)
        self.skew += float(np.linalg.norm(matrix.conj().T @ matrix - np.eye(side))) + side**2 * TERM_ERROR
        legs = [count - 1 - wires.index(wire) for wire in order]
        rest = matrix.reshape((2,) * 2 * count).transpose([axis for leg in legs for axis in (count + leg, leg)])
        rest = rest.reshape(1, -1)
        for wire in order:
            piece = whole = rest.reshape(4 * len(rest), -1)
            if wire != order[-1]:
                left, values, right = np.linalg.svd(whole, full_matrices=False)
                kept = values > LEAST_SINGULAR
                piece, rest = left[:, kept] * values[kept], right[kept]
                self.dropped += side * (float(np.linalg.norm(whole - piece @ rest)) + side**2 * TERM_ERROR)
            self.pieces[wire].append((number, piece.reshape(-1, 2, 2, piece.shape[1]).transpose(0, 1, 3, 2)))

    def distance(self, product: str) -> float:
        """How far the tape takes this input from itself at least, up to a phase."""
        self._spend(self.pass_work)
        amplitude, rounding = self._contract(product)
        skew = expm1(self.skew)
        overlap = abs(amplitude) + 2 * (rounding + expm1(self.dropped)) * (1 + skew) + skew
        return max(0.0, sqrt(max(0.0, 2 - 2 * overlap)) - skew - self.tape.error)

    def _contract(self, product: str) -> tuple[complex, float]:
        finals = {wire: AMPLITUDES[character] for wire, character in zip(self.tape.ends, product, strict=True)}
        front, bonds, rounding = np.ones((), complex), list[int](), 0.0
        for wire in self.order:
            front = front[..., None] * AMPLITUDES[product[wire]]
            rounding += TERM_ERROR * float(np.linalg.norm(front)) * sqrt(front.size)
            for number, piece in self.pieces[wire]:
                closed, _, opened, _ = piece.shape
                size = front.size // closed * opened
                self.budget.poll()
                # Each entry of what is still to be contracted is an amplitude, and so at most 1.
                rounding += TERM_ERROR * closed * float(np.linalg.norm(front) * np.linalg.norm(piece)) * sqrt(size)
                if closed > 1:
                    front = np.tensordot(front, piece, ([bonds.index(number), -1], [0, 1]))
                    bonds.remove(number)
                else:
                    front = np.tensordot(front, piece[0], 1)
                if opened > 1:
                    bonds.append(number)
                else:
                    front = front[..., 0, :]
            rounding += TERM_ERROR * float(np.linalg.norm(front)) * sqrt(front.size)
            front = front @ np.conj(finals[wire])
        return complex(front), rounding


def _narrow_order(gates: Sequence[Sequence[int]], width: int) -> Iterator[int]:
    """Always the wire that leaves the fewest gates open."""
    gates_on: list[list[set[int]]] = [[] for _ in range(width)]
    for wires in gates:
        waiting = set(wires)
        for wire in wires if len(wires) > 1 else ():
            gates_on[wire].append(waiting)
    growth = {wire: len(own) for wire, own in enumerate(gates_on)}
    open_gates = 0
    while growth:
        yield (wire := min(growth, key=growth.__getitem__))
        if (open_gates := open_gates + growth.pop(wire)) > MOST_OPEN:
            raise NetworkTooLarge
        for waiting in gates_on[wire]:
            waiting.remove(wire)
            if len(waiting) == 1:  # its last wire will close this gate rather than open it
                growth[next(iter(waiting))] -= 2
