"""Decides a comparison by that of its restated sides. docs/many-controls.md has the argument."""

from __future__ import annotations

import math
from collections.abc import Callable

from ..budget import MILLISECOND, SECOND, Budget
from ..question.comparison import Comparison
from ..question.evidence import Evidence, Step
from .claims import claim, kind_of
from .fold import fold
from .restate import Restatement, restate

Prove = Callable[[Comparison, int, float], Evidence]

METHOD = "unfold"
CLAIM_WORK = SECOND - 1  # every quick stage in full
IN_STEP_WORK, IN_STEP_WORK_AN_OP = 30 * MILLISECOND, 1000  # circuits that are in step are decided at a glance
FOLDING_LOSS = 1e-8  # a definition's decimals are the only loss
ULPS = 2**-50


def decide(comparison: Comparison, budget: Budget, work: int, tolerance: float, prove: Prove) -> Evidence:
    if folded := fold(comparison):
        gap = folding_gap(comparison, folded, budget, work, tolerance, prove)
        if gap.high <= tolerance:
            return _widened(_unfolded(folded, budget, work, tolerance - gap.high, prove), gap)
    return _unfolded(comparison, budget, work, tolerance, prove)


def folding_gap(
    comparison: Comparison, folded: Comparison, budget: Budget, work: int, tolerance: float, prove: Prove
) -> Evidence:
    """How far folding moved A, as a whole unitary."""
    both = Comparison(folded.a, comparison.a, strict_phase=comparison.strict_phase)
    return _unfolded(both, budget, work, min(tolerance, FOLDING_LOSS), prove)


def _widened(found: Evidence, gap: Evidence) -> Evidence:
    """What holds of a circuit that is within the gap of A."""
    phases = found.global_phase, gap.global_phase
    phase = None if phases[0] is None or phases[1] is None else math.remainder(phases[0] - phases[1], math.tau)
    if gap.exact and not gap.high:
        return found._replace(trace=None, exact_trace=None, global_phase=phase)
    low, high = max(0.0, found.low - gap.high) * (1 - ULPS), min(2.0, (found.high + gap.high) * (1 + ULPS))
    if seen := found.observation:
        shown = {"low": seen.low - gap.high, "replayable": seen.replayable - gap.high, "error": seen.error + gap.high}
        seen = seen._replace(high=2.0, exact=False, **shown)  # type: ignore[arg-type]
    more = {"global_phase": phase, "steps": found.steps, "observation": seen, "parameters": found.parameters}
    return Evidence(found.method, low, high, **more)  # type: ignore[arg-type]


def _unfolded(comparison: Comparison, budget: Budget, work: int, tolerance: float, prove: Prove) -> Evidence:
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
