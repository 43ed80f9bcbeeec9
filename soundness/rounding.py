"""Copies of a circuit whose angles are printed to a few places, where the default tolerance has no room to spare."""

from __future__ import annotations

import math
from collections.abc import Iterator
from random import Random

from .case import Case
from .circuits import GATE_SETS, Maker, small_rotation
from .program import Op, Program, value_of
from .tolerance import ROTATIONS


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


def rounding(random: Random) -> Iterator[Case]:
    """Angles printed to a few places, under the default tolerance, and a fault that they must not pay for."""

    def exact(random: Random) -> str:
        return f"{random.randint(1, 9)}*pi/{random.choice((2, 4, 12, 64, 320, 7))}"

    def shortened(angle: str) -> str:
        numerator, _, denominator = angle.partition("*pi/")
        value = int(numerator) * math.pi / int(denominator) + random.choice((0, 0, 0, 0, 2e-5))
        return f"{value:.{random.choice((3, 4, 4, 5, 6, 8))}f}"

    maker = Maker(random, (*ROTATIONS, "h", "cx"), exact)
    while True:
        width = random.randint(1, 3)
        ops = maker.gates(width, random.randint(1, 3)) * random.choice((1, 1, 6))
        rounded = {op: op._replace(angles=tuple(map(shortened, op.angles))) for op in ops}
        first = [rounded[op] if random.random() < 0.15 else op for op in ops]
        second = [rounded[op] for op in ops]
        if random.random() < 0.5:
            second.append(Op("rz", (0,), (f"pi/{2 ** random.randint(11, 20)}",)))
        options = {"strict_phase": True} if random.random() < 0.2 else {}
        yield Case((Program(width, tuple(first)), Program(width, tuple(second))), options)
