"""The tolerance of a check. The default forgives rounding and nothing else."""

from __future__ import annotations

import struct

from ..circuit.circuit import Circuit
from ..circuit.record import LITERAL_FORMAT
from ..hints import NamedTuple
from ..native.ops import rounding
from ..options import BASE_TOLERANCE, Options

LARGEST_DEFAULT = 1e-3


class Tolerance(NamedTuple):
    value: float
    origin: str


def tolerance_of(original: Circuit, candidate: Circuit, options: Options) -> Tolerance:
    if options.exact:
        return Tolerance(0.0, "set by --exact")
    if options.tolerance is not None:
        return Tolerance(options.tolerance, "set by --tolerance")
    slack, count = _rounding(original, candidate, options.strict_phase)
    more_slack, more = _rounding(candidate, original, options.strict_phase)
    slack, count = slack + more_slack, count + more
    origin = f"the default {BASE_TOLERANCE:g}"
    if slack > BASE_TOLERANCE / 1000:
        origin += f", plus {slack:.3g} for {count:,} rounded angle{'s' * (count > 1)}"
    if BASE_TOLERANCE + slack > LARGEST_DEFAULT:
        return Tolerance(LARGEST_DEFAULT, f"{origin}, capped at {LARGEST_DEFAULT:g}")
    return Tolerance(BASE_TOLERANCE + slack, origin)


def _rounding(own: Circuit, other: Circuit, strict_phase: bool) -> tuple[float, int]:
    """A decimal in a counted loop counts once in each round."""
    slack, count = rounding(own, other, strict_phase)
    if not (own.details and count):
        return slack, count
    from copy import copy

    from ..circuit.loops import all_loops

    weights = [1]  # of the loops at each depth
    for loop in all_loops(own):
        weights[loop.depth + 1 :] = [min(weights[loop.depth] * (loop.rounds or 1), 10**18)]
        inside, angles = copy(own), range(own.angle_starts[loop.start], own.angle_starts[loop.end])
        records = (each for each in struct.iter_unpack(LITERAL_FORMAT, own.literals) if each[-1] in angles)
        inside.literals = bytearray().join(struct.pack(LITERAL_FORMAT, *each) for each in records)
        earned, decimals = rounding(inside, other, strict_phase)
        slack, count = slack + earned * (weights[-1] - weights[-2]), count + decimals * (weights[-1] - weights[-2])
    return slack, count
