"""The plans that are tried, and the evidence that they give."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeVar

from ..budget import Budget, LimitReached
from ..native.frame import BIT, NOTHING, SHUFFLED, WHOLE, FrameBounds, FramePair, FramePlan, rotation_count
from ..native.run import Run
from ..question.comparison import Comparison
from ..question.evidence import Evidence, Site, Step

METHOD = "frame"
FLOAT_NOISE = 1e-12  # an angle this near a quarter turn was meant as one
RESYNTHESIS_LOSS = 3e-4  # a little more than a compiler drops from one block
LARGEST_STEP = 0.01
SIZES = ("rotations", "rotations_left", "blocks", "blocks_left")

Answer = TypeVar("Answer")
Planner = Callable[[FramePlan, FramePlan], list[FramePlan]]  # from a strict plan and a lenient one


class _Allowance:
    """Work that several runs share."""

    def __init__(self, budget: Budget, work: int) -> None:
        self.budget, self.left = budget, work

    def spend(self, job: Callable[..., Answer], *arguments: object) -> Answer | None:
        """Gives a job half of what is left, so that no one plan starves the others. None if that is too little."""
        with Run(self.budget, self.left // 2) as run:
            try:
                return job(run, *arguments)
            except LimitReached as reached:
                if reached.limit != "work":
                    raise
                return None
            finally:
                self.left -= run.work_done


def _likely_plans(fine: FramePlan, coarse: FramePlan) -> list[FramePlan]:
    return [fine, fine._replace(passed_by_blocks=False), coarse]


def _other_plans(fine: FramePlan, coarse: FramePlan) -> list[FramePlan]:
    reversed_roles = [plan._replace(listed=1 - plan.listed) for plan in (fine, coarse)]
    return [*reversed_roles, coarse._replace(passed_by_blocks=False), fine._replace(listed_by_blocks=True)]


def decide(comparison: Comparison, budget: Budget, work: int, tolerance: float) -> Evidence:
    """Lists the circuit that has fewer rotations, as it is written."""
    return _attempt(_likely_plans, comparison, budget, work, tolerance)


def decide_otherwise(comparison: Comparison, budget: Budget, work: int, tolerance: float) -> Evidence:
    """Lists the other circuit, or takes both for resynthesised."""
    return _attempt(_other_plans, comparison, budget, work, tolerance)


def _plans(choose: Planner, plainer: int, tolerance: float, free_output: bool) -> Iterator[FramePlan]:
    """Measured circuits may end differently, so there the front first tries to go all the way."""
    fine = FramePlan(plainer, min(max(tolerance / 2, 10 * FLOAT_NOISE), LARGEST_STEP), FLOAT_NOISE)
    coarse = FramePlan(plainer, max(fine.threshold, RESYNTHESIS_LOSS), RESYNTHESIS_LOSS / 30)
    for plan in choose(fine, coarse):
        if free_output and plan.passed_by_blocks:
            yield plan._replace(one_ended=True)
        yield plan


def _outputs(comparison: Comparison) -> list[int]:
    roles = (comparison.measured, BIT), (comparison.discarded, NOTHING), (comparison.shuffled, SHUFFLED)
    return [next((role for wires, role in roles if wire in wires), WHOLE) for wire in range(comparison.width)]


def _attempt(choose: Planner, comparison: Comparison, budget: Budget, work: int, tolerance: float) -> Evidence:
    sides, zero = (comparison.a, comparison.b), comparison.zero
    in_a, in_b = map(rotation_count, sides)
    if in_a is None or in_b is None:
        return Evidence(METHOD)
    pair, allowance, outputs = FramePair(*sides), _Allowance(budget, work), _outputs(comparison)
    refuting = not any(ops.forms for ops in sides)  # a difference in unbound angles is reported with their values
    tried: dict[FramePlan, FrameBounds] = {}
    for plan in _plans(choose, int(3 * in_b < 2 * in_a), tolerance, comparison.free_output):
        idle = not zero or zero.isdisjoint(sides[plan.listed].wires)
        refuting &= idle  # otherwise the bounds are for free inputs, and the fixed ones may hide the difference
        if bounds := allowance.spend(pair.compare, plan, outputs, zero if idle else ()):
            tried[plan] = bounds
            if bounds.high <= tolerance or bounds.low > tolerance:
                break
    if not tried:
        return Evidence(METHOD)

    best = min(tried.values(), key=lambda bounds: (bounds.high, -bounds.low))
    low = max(bounds.low for bounds in tried.values()) if refuting else 0.0
    any_order = 0.0
    if refuting and outputs.count(SHUFFLED) == len(comparison.shuffled):
        any_order = max(bounds.low_in_any_order for bounds in tried.values())
    sites = _sites(pair, allowance, tried) if best.high > tolerance else ()
    if not comparison.plain and low <= tolerance:  # what differs may be something that the boundary forgives
        sites = tuple(site._replace(width=0) for site in sites)
    step = Step(METHOD, {name: getattr(best, name) for name in SIZES})
    high = 2.0 if comparison.strict_phase else best.high  # a Clifford is only followed up to its phase
    return Evidence(METHOD, low, high, steps=(step,), sites=sites, any_order=any_order)


def _sites(pair: FramePair, allowance: _Allowance, tried: dict[FramePlan, FrameBounds]) -> tuple[Site, ...]:
    """By the plan whose ends came nearest, if they matched enough for their stops to mean something."""
    plan, bounds = min(tried.items(), key=lambda each: (not each[1].low, each[1].rotations_left, each[1].blocks_left))
    if not bounds.low and 4 * bounds.rotations_left > 3 * bounds.rotations:
        return ()
    place = allowance.spend(pair.locate, plan._replace(passed_by_blocks=True, one_ended=False))
    if not place or not place.passed:
        return ()
    if not place.width:
        return tuple(Site(([span], []) if plan.listed else ([], [span]), None, 0) for span in place.passed)
    if plan.listed:
        return (Site((place.passed, place.listed), None, 0),)
    return (Site(([], place.passed), None, place.width),)
