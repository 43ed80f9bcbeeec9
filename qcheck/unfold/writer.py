"""Writes constructions down as ops, out of the small gates that the papers use."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ..circuit.ops import PHASE, H, X


class Move(NamedTuple):
    """An op. Its angle is `share` of the gate's own angle if `own`, and otherwise of pi."""

    kind: int
    wires: tuple[int, ...]
    share: Fraction = Fraction(0)
    own: bool = False


def undone(moves: list[Move]) -> list[Move]:
    return [move._replace(share=-move.share) if move.share else move for move in reversed(moves)]


def around(outer: list[Move], inner: list[Move]) -> list[Move]:
    """Compute, use, uncompute."""
    return outer + inner + undone(outer)


QUARTER = Fraction(1, 4)


def x(*wires: int) -> list[Move]:
    """Flips the last wire under the others."""
    return [Move(X, wires)]


def h(wire: int) -> list[Move]:
    return [Move(H, (wire,))]


def phase(share: Fraction, *wires: int, own: bool = False) -> list[Move]:
    return [Move(PHASE, wires, share, own)]


def rz(share: Fraction, *wires: int, own: bool = False) -> list[Move]:
    """Turns the last wire under the others."""
    return phase(-share / 2, *wires[:-1], own=own) + phase(share, *wires, own=own)


def ladder(target: int, *controls: int | None) -> list[Move]:
    """T and its inverse in turn on the target, each after a CNOT from the next control that is given."""
    moves = []
    for step, control in enumerate(controls):
        moves += ([] if control is None else x(control, target)) + phase(-QUARTER if step % 2 else QUARTER, target)
    return moves


def loose_toffoli(first: int, second: int, target: int) -> list[Move]:
    """A Toffoli gate up to phases, which is its own inverse."""
    return around(h(target), ladder(target, None, second, first, second))


def loose_triple(first: int, second: int, third: int, target: int) -> list[Move]:
    """Three controls, up to phases."""
    frame = around(h(target), ladder(target, None, third))
    return frame + ladder(target, first, second, first, second) + frame
