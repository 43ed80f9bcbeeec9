"""Copies of a circuit whose angles are printed to a few places, where the default tolerance has no room to spare."""

from __future__ import annotations

import math
from collections.abc import Iterator
from random import Random

from .case import Case
from .circuits import GATE_SETS, Maker, small_rotation
from .program import Program, value_of


def _angle(random: Random) -> str:
    return random.choice(
        (f"{random.randint(-40, 40)}*pi/{random.choice((4, 12, 64, 320))}", repr(random.uniform(-7, 7)))
    )


def _printed(random: Random, program: Program) -> Program:
    def spell(angle: str) -> str:
        unit, suffix = random.choice(((1, ""), (1, ""), (math.pi, "*pi")))
        return f"{value_of(angle, {}) / unit:.{random.choice((4, 4, 5, 6))}f}{suffix}"

    return program.with_ops([op._replace(angles=tuple(map(spell, op.angles))) for op in program.ops])


def printed(random: Random) -> Iterator[Case]:
    maker = Maker(random, GATE_SETS[random.choice(("rotations", "diagonal", "any"))], _angle)
    original = maker.unitary(random.randint(1, 4), random.randint(1, 8))
    while True:
        first, second = _printed(random, original) if random.random() < 0.2 else original, _printed(random, original)
        if faulty := random.random() < 0.3:
            second = second.with_ops([*second.ops, small_rotation(random, second.width, 10 ** random.uniform(-7, -3))])
        options = random.choice(({}, {}, {"strict_phase": True}, {"inputs": "zero"}, {"tolerance": 1e-3}))
        yield Case((first, second), options, story="printed" + ", a small rotation" * faulty)
