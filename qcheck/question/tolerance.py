"""The tolerance of a check. The default forgives rounding and nothing else."""

from __future__ import annotations

from typing import NamedTuple

from ..circuit.circuit import Circuit
from ..native.ops import rounding
from ..options import Options

BASE = 1e-7
LARGEST_DEFAULT = 1e-3


class Tolerance(NamedTuple):
    value: float
    origin: str


def tolerance_of(original: Circuit, candidate: Circuit, options: Options) -> Tolerance:
    if options.exact:
        return Tolerance(0.0, "set by --exact")
    if options.tolerance is not None:
        return Tolerance(options.tolerance, "set by --tolerance")
    slack, count = rounding(original, candidate, options.strict_phase)
    more_slack, more = rounding(candidate, original, options.strict_phase)
    slack, count = slack + more_slack, count + more
    origin = f"the default {BASE:g}"
    if slack > BASE / 1000:
        origin += f", plus {slack:.3g} for {count:,} rounded angle{'s' * (count > 1)}"
    if BASE + slack > LARGEST_DEFAULT:
        return Tolerance(LARGEST_DEFAULT, f"{origin}, capped at {LARGEST_DEFAULT:g}")
    return Tolerance(BASE + slack, origin)
