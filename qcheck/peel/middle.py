"""The part of a pair that peeling could not match, as a comparison for the exact method."""

from __future__ import annotations

import cmath
import math
import struct
from collections.abc import Sequence

from ..circuit.ops import ANGLE_FORMAT, PHASE, H, Op, Ops
from ..native.peel import Peel
from ..question.comparison import Comparison

STEPS = 1024  # an angle near a multiple of pi / STEPS is taken for it
NEAR = 1e-9
GAUGE_ERROR = 1e-14  # for each gauge, in working out its angles and their error


def middle_of(peel: Peel) -> tuple[Comparison, float]:
    """The comparison, and how far its distance may be from the whole pair's. The peel must hold no ties."""
    middle = peel.middle()
    b = middle.b
    body, b.records = b.records, b.records[:0]
    error = sum(_append_gauge(b, wire, matrix) for wire, matrix in enumerate(middle.before))
    b.records += body
    b.append_permutation({wire: source for wire, source in enumerate(middle.sources) if wire != source})
    error += sum(_append_gauge(b, wire, matrix) for wire, matrix in enumerate(middle.after))
    # The gates that were folded into gauges were rounded a second time.
    return Comparison(middle.a, b), error + 4 * peel.progress().error


def _append_gauge(ops: Ops, wire: int, matrix: Sequence[complex]) -> float:
    """Appends P(first) H P(tilt) H P(last), equal to the matrix up to a phase. Returns a bound on its error."""
    a, b, c, d = matrix
    tilt = 2 * math.atan2(abs(c), abs(a))
    if abs(c) < NEAR:
        first, last = 0.0, cmath.phase(d / a)
    elif abs(a) < NEAR:
        first, last = 0.0, cmath.phase(c / b)
    else:
        first, last = cmath.phase(1j * b / a), cmath.phase(1j * c / a)

    phases = []
    for position, angle in enumerate((first, tilt, last)):
        steps = round(angle / math.pi * STEPS)
        if abs(angle - steps * math.pi / STEPS) < NEAR:
            angle, common = steps * math.pi / STEPS, math.gcd(steps, STEPS)
            record = struct.pack(ANGLE_FORMAT, steps // common, STEPS // common, 0.0, 0.0, -1, 0)
        else:
            record = struct.pack(ANGLE_FORMAT, 0, 1, angle, 0.0, -1, 0)
        phases.append(cmath.exp(1j * angle))
        if angle:
            frame = [Op(H, (wire,))] * (position == 1)
            for op in (*frame, Op(PHASE, (wire,), ops.add_angle(record), 4), *frame):
                ops.append(op)

    same, other = (1 + phases[1]) / 2, (1 - phases[1]) / 2
    built = same, other * phases[0], other * phases[2], same * phases[0] * phases[2]
    overlap = sum(x.conjugate() * y for x, y in zip(built, matrix, strict=True))
    phase = cmath.exp(1j * cmath.phase(overlap))
    return math.hypot(*(abs(phase * x - y) for x, y in zip(built, matrix, strict=True))) + GAUGE_ERROR
