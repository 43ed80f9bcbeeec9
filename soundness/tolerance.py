"""The default tolerance, worked out from the decimals that two programs hold."""

from __future__ import annotations

import math
import re

from .case import Case
from .dense import Bracket, channel_of, pure_distance
from .program import Op, value_of

BASE, MOST = 1e-7, 1e-3
ROTATIONS = ("rx", "ry", "rz", "p", "rzz", "cp", "crz", "gphase")
_PLAIN = re.compile(r"-?(\d+\.(?P<places>\d+)|(\d+\*)?pi(/\d+)?)")


def default_tolerance(case: Case) -> Bracket:
    """Narrow if every angle is a bare decimal or a multiple of pi in a plain rotation. Otherwise [BASE, MOST]."""
    sides = [[op for op in program.ops if op.angles or op.body] for program in case.programs]
    ops = sides[0] + sides[1]
    plain = all(op.name in ROTATIONS and op[3:5] == ((), 1) and _PLAIN.fullmatch(op.angles[0]) for op in ops)
    texts = all(style.form != "qiskit" for style in case.styles)
    if not (plain and texts and all(program.unitary for program in case.programs)) or case.framed or case.fan > 1:
        return Bracket(BASE, MOST)
    low = high = BASE
    for side, rotations in enumerate(sides):
        others = [value_of(op.angles[0], {}) for op in sides[1 - side]]
        for op in rotations:
            if any(gaps := _gaps(op.angles[0], others)):
                rate = _rate(op, bool(case.options.get("strict_phase")))
                low, high = low + rate * min(gaps), high + rate * max(gaps)
    return Bracket(min(low * 0.999, MOST), min(high * 1.001, MOST))


def _gaps(angle: str, others: list[float]) -> list[float]:
    """What the decimal may have lost to rounding. It has several answers if it rounds several numbers."""
    match, value = _PLAIN.fullmatch(angle), abs(value_of(angle, {}))
    places = len(match["places"] or "") if match else 0
    if places < 4:
        return []
    half = 0.5 * 10.0**-places
    multiples = [round(value / step) * step for step in (math.pi / 64, math.pi / 12)]
    for numbers in others, multiples:
        if gaps := [gap for number in numbers if (gap := abs(abs(number) - value)) <= half]:
            return gaps
    return [half] * (len(angle.replace(".", "").lstrip("-0")) >= 5)


def _rate(op: Op, strict: bool) -> float:
    """How fast the distance moves with the gate's angle."""
    wires, step = tuple(range(len(op.wires))), 1e-4
    a, b = (channel_of(2, (Op(op.name, wires, (repr(angle),)),)).operators[0] for angle in (0.0, step))
    return round(pure_distance(a, b, strict, math.inf).high / step, 3)
