"""Decides a comparison by that of its restated sides. docs/many-controls.md has the argument."""

from __future__ import annotations

from collections.abc import Callable

from ..budget import MILLISECOND, SECOND, Budget
from ..question.comparison import Comparison
from ..question.evidence import Evidence, Step
from .claims import claim, kind_of
from .restate import Restatement, restate

Prove = Callable[[Comparison, int, float], Evidence]

METHOD = "unfold"
CLAIM_WORK = SECOND - 1  # every quick stage in full
IN_STEP_WORK, IN_STEP_WORK_AN_OP = 30 * MILLISECOND, 1000  # circuits that are in step are decided at a glance
ULPS = 2**-50


def decide(comparison: Comparison, budget: Budget, work: int, tolerance: float, prove: Prove) -> Evidence:
    if not (found := restate(comparison, budget, work, tolerance)):
        return Evidence(METHOD)
    # The restated side may borrow the extra wires, so nothing that is proved of it holds for their other orders.
    restated = found.within(comparison)._replace(shuffled=frozenset())
    allowed = min(work, IN_STEP_WORK + IN_STEP_WORK_AN_OP * restated.size)
    step = Step(METHOD, {"gates": found.assembly.uses.total(), "ops": len(found.assembly.ops)})
    if not claims_hold(found, prove):
        return _through(comparison, found, prove(restated, allowed, tolerance), prove, tolerance)._replace(
            steps=(step,)
        )
    inner = prove(restated, allowed, tolerance)
    return inner._replace(method=f"{METHOD}+{inner.method}", steps=(step, *inner.steps), sites=(), any_order=0.0)


def claims_hold(found: Restatement, prove: Prove) -> bool:
    kinds = dict.fromkeys(
        (construction, kind_of(construction, meaning)) for construction, meaning in found.assembly.uses
    )
    proofs = (prove(claim(*kind), CLAIM_WORK, 0.0) for kind in kinds)
    return all(proof.exact and proof.high == 0 for proof in proofs)


def _through(comparison: Comparison, found: Restatement, near: Evidence, prove: Prove, tolerance: float) -> Evidence:
    """Where a construction is not known to be right, by the triangle inequality. A compiler may use a wrong one."""
    if near.high >= 1:
        return Evidence(METHOD)
    own = comparison._replace(a=comparison.sides(found.side)[0], b=found.assembly.ops, shuffled=frozenset())
    gap = prove(own, CLAIM_WORK, tolerance + near.high)
    low = max(0.0, gap.low - near.high, near.low - gap.high) * (1 - ULPS)
    parameters = gap.parameters if gap.low > near.high else near.parameters
    return Evidence(METHOD, low, min(2.0, (gap.high + near.high) * (1 + ULPS)), parameters=parameters)
