"""Deciding a pair by the circuits that its decimals were rounded from. docs/bound.md has the argument.

The default tolerance gives a rounded angle just what its gap can cost, which leaves another method's bound no room.
"""

from __future__ import annotations

import math
from collections.abc import Callable

from ..budget import Budget
from ..native.unround import unround
from ..question.comparison import Comparison
from ..question.evidence import Evidence, Step


def decide(
    comparison: Comparison,
    budget: Budget,
    work: int,
    tolerance: float,
    prove: Callable[[Comparison, int, float], Evidence],
) -> Evidence:
    a = unround(comparison.a, comparison.b, comparison.strict_phase, budget)
    b = unround(comparison.b, a.ops, comparison.strict_phase, budget)
    moved = (a.distance + b.distance) * (1 + 2**-50)
    if not (a.angles or b.angles) or not moved < tolerance:
        return Evidence("none")
    inner = prove(comparison._replace(a=a.ops, b=b.ops), work, tolerance - moved)
    phase = inner.global_phase
    return Evidence(
        inner.method,
        max(0.0, inner.low - moved) * (1 - 2**-50),
        min(2.0, (inner.high + moved) * (1 + 2**-50)),
        global_phase=None if phase is None else math.remainder(phase + a.phase - b.phase, math.tau),
        steps=(Step("unround", {"angles": a.angles + b.angles}), *inner.steps),
    )
