"""Decides a comparison by that of its restated sides. docs/many-controls.md has the argument."""

from __future__ import annotations

import math
from collections.abc import Callable

from ..budget import MILLISECOND, SECOND, Budget
from ..question.comparison import Comparison
from ..question.evidence import Evidence, Step
from .assembly import Use
from .claims import claim, kind_of
from .fold import fold
from .restate import Restatement, restate

Prove = Callable[[Comparison, int, float], Evidence]

METHOD = "unfold"
CLAIM_WORK = SECOND - 1  # every quick stage in full
IN_STEP_WORK, IN_STEP_WORK_AN_OP = 30 * MILLISECOND, 1000  # circuits that are in step are decided at a glance
FOLDING_LOSS = 1e-8  # a definition's decimals are the only loss
ULPS = 2**-50
WRONG_CONSTRUCTION = (
    "A gate with {} controls was compiled in a way that is wrong for some states of its qubits and ancillas. "
    "It was not proved that an allowed input reaches one. Compile it with more idle qubits, or by another method."
)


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
    if seen := found.observation if gap.high <= FOLDING_LOSS else None:  # its figures are the folded circuit's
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
    claims = _claims(found, prove)
    inner = prove(restated, allowed, tolerance)
    if not all(map(_holds, claims.values())):
        return _through(comparison, found, claims, inner, prove, tolerance)._replace(steps=(step,))
    return inner._replace(method=f"{METHOD}+{inner.method}", steps=(step, *inner.steps), sites=(), any_order=0.0)


def claims_hold(found: Restatement, prove: Prove) -> bool:
    return all(map(_holds, _claims(found, prove).values()))


def _claims(found: Restatement, prove: Prove) -> dict[Use, Evidence]:
    """What is proved of the claim of each construction in use."""
    kinds = {
        (construction, gate): (construction, kind_of(construction, gate)) for construction, gate in found.assembly.uses
    }
    proofs = {kind: prove(claim(*kind), CLAIM_WORK, 0.0) for kind in dict.fromkeys(kinds.values())}
    return {use: proofs[kind] for use, kind in kinds.items()}


def _holds(proof: Evidence) -> bool:
    return proof.exact and proof.high == 0


def _through(
    comparison: Comparison,
    found: Restatement,
    claims: dict[Use, Evidence],
    near: Evidence,
    prove: Prove,
    tolerance: float,
) -> Evidence:
    """Where a construction is not known to be right, by the triangle inequality. A compiler may use a wrong one."""
    if near.high >= 1:
        return Evidence(METHOD)
    sound = found.only({use for use, proof in claims.items() if _holds(proof)})
    own = comparison._replace(a=sound.ops, b=found.assembly.ops, shuffled=frozenset())
    gap = prove(own, CLAIM_WORK, tolerance + near.high)
    low = max(0.0, gap.low - near.high, near.low - gap.high) * (1 - ULPS)
    parameters = gap.parameters if gap.low > near.high else near.parameters
    wrong = min((gate.controls for (_, gate), proof in claims.items() if proof.low > 0), default=0)
    note = WRONG_CONSTRUCTION.format(wrong) if wrong and near.high <= tolerance else None
    return Evidence(METHOD, low, min(2.0, (gap.high + near.high) * (1 + ULPS)), parameters=parameters, note=note)
