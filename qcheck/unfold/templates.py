"""Constructions as ops, made once for each kind of gate."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from ..circuit.angle import Angle
from ..circuit.ops import FIRST, OP_FIELDS, ORIGIN, PHASE, Op, Ops
from .constructions import Construction, Shape
from .timeline import HALF_TURN, Meaning
from .writer import Move, around, h


def suits(construction: Construction, meaning: Meaning) -> bool:
    """A flip is a phase of pi between Hadamard gates, so each can be built as the other."""
    if meaning.controls not in construction.controls:
        return False
    either = Shape.ROTATION not in (construction.shape, meaning.shape) and meaning.angle == HALF_TURN
    return either or construction.shape == meaning.shape


@lru_cache(maxsize=64)
def _moves(construction: Construction, shape: Shape, target: int) -> tuple[Move, ...]:
    moves = construction.moves(range(target), target, range(target + 1, target + 1 + construction.ancillas(target)))
    return tuple(moves if construction.shape == shape else around(h(target), moves))


def moves_of(construction: Construction, meaning: Meaning) -> list[Move]:
    return list(_moves(construction, meaning.shape, meaning.controls))


class Templates:
    """A template's wires are the controls, the target and the ancillas. All share one table of angles."""

    def __init__(self, source: Ops) -> None:
        self.angles, self.forms = source.angles[:], source.forms[:]
        self._made: dict[tuple[Construction, Meaning], Ops] = {}

    def empty(self, width: int) -> Ops:
        ops = Ops(width)
        ops.angles, ops.forms = self.angles, self.forms
        return ops

    def get(self, construction: Construction, meaning: Meaning) -> Ops:
        if (construction, meaning) not in self._made:
            width = meaning.controls + 1 + construction.ancillas(meaning.controls)
            self._made[construction, meaning] = self.written(moves_of(construction, meaning), meaning.angle, width)
        return self._made[construction, meaning]

    def written(self, moves: list[Move], own_angle: Angle, width: int) -> Ops:
        ops, turns = self.empty(width), dict[tuple[bool, int, int], tuple[int, int]]()
        for kind, wires, share, own in moves:
            if kind == PHASE and (key := (own, *share.as_integer_ratio())) not in turns:
                turns[key] = self._turn(own_angle if own else HALF_TURN, share)
            ops.append(Op(kind, wires, *turns[key]) if kind == PHASE else Op(kind, wires))
        return ops

    def _turn(self, angle: Angle, share: Fraction) -> tuple[int, int]:
        """An op's entry in the table of angles, and its quarters."""
        if angle == HALF_TURN and 4 % share.denominator == 0:
            return 0, int(4 * share)
        return self.empty(0).add_angle(angle.scaled(share).pack(self.forms)), 4


def extend(ops: Ops, more: Ops, wire_map: Sequence[int] | None = None, origin: int = 0) -> None:
    """Appends ops that use the same angles, with wire w renamed to wire_map[w], as ops of one gate of the source."""
    records, offset = more.records[:], len(ops.wires)
    records[FIRST::OP_FIELDS] = array("i", [first + offset for first in records[FIRST::OP_FIELDS]])
    if wire_map is not None:
        records[ORIGIN::OP_FIELDS] = array("i", [origin]) * len(more)
    ops.records += records
    ops.wires.extend(more.wires if wire_map is None else [wire_map[wire] for wire in more.wires])
