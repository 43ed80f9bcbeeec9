"""Many Pauli operators at once, carried back through a Clifford circuit."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from math import pi
from typing import NamedTuple

from ..budget import Budget
from ..circuit.angle import unpack
from ..circuit.ops import ANGLE_SIZE, OP_FIELDS, PHASE, SWAP, H, Ops, X

# What an op does, apart from a global phase. The first three count quarter turns about Z.
S, Z, S_INVERSE, FLIP, HADAMARD, CX, CZ, EXCHANGE = range(1, 9)
WITHOUT_ANGLE = {(X, 1): FLIP, (X, 2): CX, (H, 1): HADAMARD, (SWAP, 2): EXCHANGE}
MOVES_A_POLL = 4096
LARGEST_ANGLE = 1e6

CliffordMove = tuple[int, int, int, int]  # the op's index, what it does, and its first and last wire
Generator = tuple[int, bool]  # a wire, and whether the operator on it is X rather than Z


class Stray(NamedTuple):
    """What is left of a turn about Z once the nearest quarter turn is taken out."""

    move: CliffordMove  # a quarter turn in its place
    least: float  # bounds on its angle, in radians
    most: float
    exact: bool


def moves_of(ops: Ops) -> tuple[list[CliffordMove], Stray | None] | None:
    """From the last op back, or None unless all are Clifford gates but for at most one turn of one wire."""

    @cache
    def split(record: bytes, quarters: int) -> tuple[int, float, float, bool] | None:
        """The nearest count of quarter turns, the angle that is left, its error, and whether that is a part of pi."""
        own = unpack(record, 0, ops.forms)
        if own.form or not abs(own.radians) + own.error < LARGEST_ANGLE:
            return None
        turns, radians = Fraction(own.pi) * quarters / 2 % 4, own.radians * quarters / 4
        nearest = round(turns + radians / (pi / 2))
        left = abs(float(turns - nearest) * pi / 2 + radians)
        exact = not (own.radians or own.error)
        return (
            nearest % 4,
            left,
            1e-14 * left if exact else 1e-14 * (8 + abs(radians)) + own.error * abs(quarters),
            exact,
        )

    moves, stray, wires, angles = [], None, ops.wires, bytes(ops.angles)
    columns = (ops.records[field::OP_FIELDS] for field in range(5))
    for index, (kind, arity, first, angle, quarters) in enumerate(zip(*columns, strict=True)):
        what = WITHOUT_ANGLE.get((kind, arity)) if arity else 0
        if kind == PHASE and arity:
            if (parts := split(angles[angle * ANGLE_SIZE : (angle + 1) * ANGLE_SIZE], quarters)) is None:
                return None
            turns, left, error, exact = parts
            if left or error:
                if stray or arity > 1:
                    return None
                stray = Stray((index, S, wires[first], wires[first]), max(0.0, left - error), left + error, exact)
            what = turns if arity == 1 or not turns else CZ if arity == turns == 2 else None
        if what is None:
            return None
        if what:
            moves.append((index, what, wires[first], wires[first + arity - 1]))
    return moves[::-1], stray


class Paulis:
    """Hermitian operators, one for each bit of an integer: where each has X and Z, with Y for both, and its sign."""

    def __init__(self, width: int, members: Mapping[Generator, int]) -> None:
        """`members` says which operators have each generator as a factor."""
        self.x, self.z, self.negative = [0] * width, [0] * width, 0
        for (wire, is_x), operators in members.items():
            (self.x if is_x else self.z)[wire] = operators

    def carry(self, moves: Sequence[CliffordMove], budget: Budget) -> Paulis:
        for start in range(0, len(moves), MOVES_A_POLL):
            budget.poll()
            self._cross(moves[start : start + MOVES_A_POLL])
        return self

    def in_steps(self, moves: Sequence[CliffordMove], budget: Budget) -> Iterator[CliffordMove]:
        """Gives each move once the operators stand before it."""
        for count, move in enumerate(moves):
            if not count % MOVES_A_POLL:
                budget.poll()
            self._cross((move,))
            yield move

    def _cross(self, moves: Sequence[CliffordMove]) -> None:
        """Each operator O becomes g+ O g."""
        x, z, negative = self.x, self.z, self.negative
        for _, what, a, b in moves:
            if what == HADAMARD:  # X <-> Z, and Y -> -Y
                negative ^= x[a] & z[a]
                x[a], z[a] = z[a], x[a]
            elif what == CX:  # XZ <-> -YY
                negative ^= x[a] & z[b] & ~(x[b] ^ z[a])
                x[b] ^= x[a]
                z[a] ^= z[b]
            elif what == CZ:  # XY <-> -YX
                negative ^= x[a] & x[b] & (z[a] ^ z[b])
                z[a] ^= x[b]
                z[b] ^= x[a]
            elif what == S:  # X -> -Y, and Y -> X
                negative ^= x[a] & ~z[a]
                z[a] ^= x[a]
            elif what == S_INVERSE:  # X -> Y, and Y -> -X
                negative ^= x[a] & z[a]
                z[a] ^= x[a]
            elif what == EXCHANGE:
                x[a], x[b], z[a], z[b] = x[b], x[a], z[b], z[a]
            else:
                negative ^= x[a] if what == Z else z[a]
        self.negative = negative
