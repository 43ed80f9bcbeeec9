"""Step 1: take out what the two circuits share."""

from __future__ import annotations

from ..budget import Budget
from ..native.run import Run
from ..native.sop_cancel import cancel_ops
from ..question.comparison import Comparison


def cancel(comparison: Comparison, budget: Budget) -> Comparison:
    """A comparison with the same distance, trace and global phase, whose ops are some of the given ones, in order.

    It removes the ops that both circuits start or end with, through ops that commute and as far as the boundary
    allows, and each op that meets its inverse.
    """
    with Run(budget) as run:
        a, b = cancel_ops(run, comparison.a, comparison.b, (comparison.zero, comparison.measured, comparison.discarded))
    return comparison._replace(a=a, b=b)
