"""Patches on one wire, as ops whose eigenvectors and distance from the identity are known exactly."""

from __future__ import annotations

import cmath
import math
import struct
from collections.abc import Sequence

from ..budget import MILLISECOND, Budget
from ..circuit.ops import ANGLE_FORMAT, PHASE, H, Op, Ops
from ..hints import NamedTuple
from ..native.patch import Patcher, PatchGate
from ..native.peel import BACK
from ..question.comparison import Comparison
from .attempt import APPROXIMATION
from .patch import search_work

CREDIT = 10 * MILLISECOND


class Turn(NamedTuple):
    """R P(angle) R+ on one wire after one op, where R = P(azimuth) H P(tilt) H."""

    after: int
    wire: int
    angle: float  # from 0 to pi
    tilt: float
    azimuth: float

    @property
    def distance(self) -> float:
        """From the identity, rounded up."""
        return 2 * math.sin(self.angle / 4) * (1 + 1e-12)

    def append_axis(self, ops: Ops, inverse: bool = False) -> None:
        """R, or R+."""
        flip, sign = Op(H, (self.wire,)), -1 if inverse else 1
        steps = flip, _phase(ops, self.wire, sign * self.tilt), flip, _phase(ops, self.wire, sign * self.azimuth)
        for op in steps[::sign]:
            ops.append(op)


def _phase(ops: Ops, wire: int, radians: float) -> Op:
    return Op(PHASE, (wire,), ops.add_angle(struct.pack(ANGLE_FORMAT, 0, 1, radians, 0.0, -1, 0)), 4)


def guess_turns(comparison: Comparison, budget: Budget) -> tuple[list[Turn], int]:
    """The patches on one wire with which B seems to match A, in order, and how many wider ones it also needs."""
    work = search_work(comparison)
    with Patcher(budget, 2 * work) as patcher:
        outcome = patcher.search(comparison.a, comparison.b, comparison.roles_at(BACK), APPROXIMATION, CREDIT, work)
        gates = [patcher.gate(patch) for patch in outcome.patches] if outcome.complete else []
    turns = sorted(_turn(gate) for gate in gates if len(gate.wires) == 1)
    return turns, len(gates) - len(turns)


def _turn(gate: PatchGate) -> Turn:
    (a, b), (c, d) = gate.rows
    scale = cmath.sqrt(a * d - b * c)
    scale *= math.copysign(1, (a / scale).real)
    a, c = a / scale, c / scale  # now the matrix is a.real - i (x X + y Y + z Z)
    x, y, z = -c.imag, c.real, -a.imag
    angle = 2 * math.atan2(math.hypot(x, y, z), abs(a.real))
    return Turn(gate.after, gate.wires[0], angle, math.atan2(math.hypot(x, y), z), math.atan2(x, -y))


def with_turns(ops: Ops, turns: Sequence[Turn]) -> Ops:
    patched, start = ops.copy().between(0, 0), 0
    for turn in turns:
        patched.records += ops.between(start, start := turn.after + 1).records
        turn.append_axis(patched, inverse=True)
        patched.append(_phase(patched, turn.wire, turn.angle))
        turn.append_axis(patched)
    patched.records += ops.between(start, len(ops)).records
    return patched


def from_axis_to_axis(ops: Ops, first: Turn, second: Turn) -> Ops:
    """The ops between two turns, taking each one's eigenvectors for the basis of its wire."""
    passage = ops.copy().between(0, 0)
    first.append_axis(passage)
    passage.records += ops.between(first.after + 1, second.after + 1).records
    second.append_axis(passage, inverse=True)
    return passage
