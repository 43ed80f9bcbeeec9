"""Constructions as ops, made once for each kind of gate, and the proofs that they are right."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from fractions import Fraction

from ..circuit.angle import Angle
from ..circuit.ops import OP_FIELDS, PHASE, Op, Ops
from ..question.comparison import Comparison
from .constructions import ONE, Construction, Shape
from .timeline import HALF_TURN, Meaning
from .writer import Move, around, h, phase, rz, x

ARITY, FIRST, QUARTERS, ORIGIN = 1, 2, 4, 5  # fields of an op's record


def suits(construction: Construction, meaning: Meaning) -> bool:
    """A flip is a phase of pi between Hadamard gates, so each can be built as the other."""
    if meaning.controls not in construction.controls:
        return False
    either = Shape.ROTATION not in (construction.shape, meaning.shape) and meaning.angle == HALF_TURN
    return either or construction.shape == meaning.shape


class Templates:
    """A template's wires are the controls, the target and the ancillas. All share one table of angles."""

    def __init__(self, source: Ops) -> None:
        self.angles, self.forms = source.angles[:], source.forms[:]
        self._entries: dict[tuple[Angle, Fraction], int] = {}
        self._made: dict[tuple[Construction, Meaning], Ops] = {}

    def empty(self, width: int) -> Ops:
        ops = Ops(width)
        ops.angles, ops.forms = self.angles, self.forms
        return ops

    def get(self, construction: Construction, meaning: Meaning) -> Ops:
        if (construction, meaning) not in self._made:
            target = meaning.controls
            width = target + 1 + construction.ancillas(target)
            moves = construction.moves(range(target), target, range(target + 1, width))
            frame = h(target) if construction.shape != meaning.shape else []
            self._made[construction, meaning] = self._written(around(frame, moves), meaning, self.empty(width))
        return self._made[construction, meaning]

    def claim(self, construction: Construction, meaning: Meaning) -> Comparison:
        """That the template is the gate, phase and all, and leaves its ancillas as it found them."""
        template, wires = self.get(construction, meaning), range(meaning.controls + 1)
        turn = rz if meaning.shape == Shape.ROTATION else phase
        gate = x(*wires) if meaning.shape == Shape.FLIP else turn(ONE, *wires, own=True)
        zero = frozenset(range(len(wires), template.width) if construction.clean else ())
        return Comparison(self._written(gate, meaning, self.empty(template.width)), template, zero, strict_phase=True)

    def _written(self, moves: list[Move], meaning: Meaning, ops: Ops) -> Ops:
        for kind, wires, share, own in moves:
            angle = meaning.angle if own else HALF_TURN
            if kind != PHASE or (angle == HALF_TURN and 4 % share.denominator == 0):
                ops.append(Op(kind, wires, 0, 4 // share.denominator * share.numerator))
                continue
            if (angle, share) not in self._entries:
                self._entries[angle, share] = ops.add_angle(angle.scaled(share).pack(ops.forms))
            ops.append(Op(kind, wires, self._entries[angle, share], 4))
        return ops


def extend(ops: Ops, more: Ops, wire_map: Sequence[int] | None = None, origin: int = 0) -> None:
    """Appends ops that use the same angles, with wire w renamed to wire_map[w], as ops of one gate of the source."""
    records, offset = more.records[:], len(ops.wires)
    records[FIRST::OP_FIELDS] = array("i", [first + offset for first in records[FIRST::OP_FIELDS]])
    if wire_map is not None:
        records[ORIGIN::OP_FIELDS] = array("i", [origin]) * len(more)
    ops.records += records
    ops.wires.extend(more.wires if wire_map is None else [wire_map[wire] for wire in more.wires])


def part(ops: Ops, start: int, stop: int) -> Ops:
    piece = Ops(ops.width)
    piece.angles, piece.forms, piece.wires = ops.angles, ops.forms, ops.wires
    piece.records = ops.records[start * OP_FIELDS : stop * OP_FIELDS]
    return piece


def inverse(ops: Ops) -> Ops:
    mirrored = part(ops, 0, len(ops))
    for field in range(OP_FIELDS):
        column = ops.records[field::OP_FIELDS][::-1]
        mirrored.records[field::OP_FIELDS] = array("i", [-each for each in column]) if field == QUARTERS else column
    return mirrored
