"""What must be proved before a construction may stand for a gate. docs/many-controls.md has the argument."""

from __future__ import annotations

from fractions import Fraction
from math import lcm

from ..circuit.angle import Angle
from ..circuit.ops import Ops
from ..question.comparison import Comparison
from .constructions import ONE, Construction, Shape
from .templates import Templates, moves_of
from .timeline import HALF_TURN, Meaning
from .writer import Move, phase, rz, x


def kind_of(construction: Construction, meaning: Meaning) -> Meaning:
    """Gates of one kind share a claim. Only a phase of pi is ever built as a flip, so the angle does not matter."""
    assert construction.shape == meaning.shape or meaning.angle == HALF_TURN
    return meaning._replace(angle=HALF_TURN)


def claim(construction: Construction, meaning: Meaning) -> Comparison:
    """At distance exactly 0, the construction is the gate at every angle that it suits, and restores its ancillas."""
    wires, moves = range(meaning.controls + 1), moves_of(construction, meaning)
    width = len(wires) + construction.ancillas(meaning.controls)
    turn = rz if meaning.shape == Shape.ROTATION else phase
    gate = x(*wires) if meaning.shape == Shape.FLIP else turn(ONE, *wires, own=True)
    angle = _telling_angle(gate + moves) if construction.shape == meaning.shape else HALF_TURN
    templates = Templates(Ops(width))
    a, b = (templates.written(side, angle, width) for side in (gate, moves))
    return Comparison(a, b, frozenset(range(len(wires), width) if construction.clean else ()), strict_phase=True)


def _telling_angle(moves: list[Move]) -> Angle:
    """An angle t at which two sides with these moves between them agree only if they agree at every angle.

    With w = exp(i t / unit), an entry of their difference is a Laurent polynomial in w whose exponents lie within
    `span` of each other, over a field of 2^m-th roots of unity. There, a root of unity of order 3^n has degree
    2 * 3^(n - 1), so it is a zero of no such polynomial but 0.
    """
    assert all(move.share.denominator.bit_count() == 1 for move in moves)
    shares = [abs(move.share) for move in moves if move.own]
    unit = lcm(*(share.denominator for share in shares))
    span, order = unit * sum(shares), 3
    while 2 * order // 3 <= span:
        order *= 3
    return Angle(Fraction(2 * unit, order))
