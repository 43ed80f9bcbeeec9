"""Undoing the rounding of angles, in C."""

from __future__ import annotations

from ..budget import Budget
from ..circuit.ops import Ops
from ..hints import NamedTuple
from ._c import lib
from .ops import view
from .run import Run


class Unrounded(NamedTuple):
    """`ops` is within `distance` of exp(i phase) times what it was made from."""

    ops: Ops
    distance: float
    phase: float
    angles: int  # how many moved


def unround(own: Ops, other: Ops, strict_phase: bool, budget: Budget) -> Unrounded:
    if not lib.qc_any_rounded(view(own)):
        return Unrounded(own, 0.0, 0.0, 0)
    ops = own.copy()
    with Run(budget) as run:
        moved = run.call(lib.qc_unround, view(ops), view(other), strict_phase)
    return Unrounded(ops, moved.distance, moved.phase, moved.angles)
