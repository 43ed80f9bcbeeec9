"""The plans that are tried, and the evidence that they give."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeVar

from ..budget import Budget, LimitReached
from ..native.frame import BIT, IGNORED, SHUFFLED, WHOLE, FrameBounds, FramePair, FramePlan, rotation_count
from ..native.run import Run
from ..question.comparison import Comparison
from ..question.evidence import Evidence, Site, Step

METHOD = "frame"
FLOAT_NOISE = 1e-12  # an angle this near a quarter turn was meant as one
RESYNTHESIS_LOSS = 3e-4  # a little more than a compiler drops from one block
LARGEST_STEP = 0.01
SIZES = ("rotations", "rotations_left", "blocks", "blocks_left")

T = TypeVar("T")
Planner = Callable[[FramePlan, FramePlan], list[FramePlan]]  # from a strict plan and a lenient one


class _Allowance:
    """Work that several runs share."""

    def __init__(self, budget: Budget, work: int) -> None:
        self.budget, self.left = budget, work

    def spend(self, job: Callable[..., T], *arguments: object) -> T | None:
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
    return [fine, fine._replace(passed_by_blocks=False), fine._replace(listed=1 - fine.listed), coarse]


def _other_plans(fine: FramePlan, coarse: FramePlan) -> list[FramePlan]:
    return [
        coarse._replace(listed=1 - coarse.listed),
        coarse._replace(passed_by_blocks=False),
        fine._replace(listed_by_blocks=True),
    ]


def decide(comparison: Comparison, budget: Budget, work: int, tolerance: float) -> Evidence:
    """Lists either circuit as it is written."""
    return _attempt(_likely_plans, comparison, budget, work, tolerance)


def decide_otherwise(comparison: Comparison, budget: Budget, work: int, tolerance: float) -> Evidence:
    """For circuits whose angles were all rounded, or that were both resynthesised."""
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
    roles = (comparison.measured, BIT), (comparison.discarded, IGNORED), (comparison.shuffled, SHUFFLED)
    return [next((role for wires, role in roles if wire in wires), WHOLE) for wire in range(comparison.width)]


class _Matching:
    """The plans that were tried on one comparison, and their bounds."""

    def __init__(self, comparison: Comparison, allowance: _Allowance, tolerance: float) -> None:
        self.comparison, self.allowance, self.tolerance = comparison, allowance, tolerance
        self.sides = comparison.a, comparison.b
        self.pair, self.outputs = FramePair(*self.sides), _outputs(comparison)
        self.tried: dict[FramePlan, FrameBounds] = {}
        self.refuting = not any(ops.forms for ops in self.sides)  # unbound angles must differ at values that are named

    @property
    def settled(self) -> bool:
        """A difference as small as a compiler's must also be measured, so that the report can name a tolerance."""
        low = max((bounds.low for bounds in self.tried.values()), default=0.0)
        high = min((bounds.high for bounds in self.tried.values()), default=2.0)
        return high <= self.tolerance or (low > self.tolerance and (low > RESYNTHESIS_LOSS or high < 4 * low))

    def follow(self, plan: FramePlan) -> None:
        zero = self.comparison.zero
        idle = not zero or zero.isdisjoint(self.sides[plan.listed].wires)
        self.refuting &= idle  # otherwise the bounds are for free inputs, and the fixed ones may hide the difference
        if bounds := self.allowance.spend(self.pair.compare, plan, self.outputs, zero if idle else ()):
            self.tried[plan] = bounds

    def locate(self) -> tuple[Site, ...]:
        """By the plan whose ends came nearest, if they matched enough for their stops to mean something."""
        plan, bounds = min(self.tried.items(), key=lambda each: (not each[1].low, each[1].rotations_left))
        if not bounds.low and 4 * bounds.rotations_left > 3 * bounds.rotations:
            return ()
        # The side that is passed gets the exact places, and a lenient plan sees several small losses as they occur.
        plan = plan._replace(passed_by_blocks=True, one_ended=False)
        choices = plan._replace(listed=0), plan, FramePlan(0, max(plan.threshold, RESYNTHESIS_LOSS), FLOAT_NOISE)
        for plan in dict.fromkeys(choices):
            if (place := self.allowance.spend(self.pair.locate, plan)) and place.width:
                break
        if not place or not place.passed:
            return ()
        listed = plan.listed
        if place.cut >= 0 and not self.settled:  # far from the fault, many rotations are caught up in it
            self.follow(plan._replace(cut=place.cut))
        if not place.width:
            return tuple(Site(([span], []) if listed else ([], [span]), None, 0) for span in place.passed)
        return (Site((place.passed, place.listed), None, 0) if listed else Site(([], place.passed), None, place.width),)

    def evidence(self) -> Evidence:
        comparison, found = self.comparison, self.tried.values()
        sites = self.locate() if all(bounds.high > self.tolerance for bounds in found) else ()
        best = min(found, key=lambda bounds: (bounds.high, -bounds.low))
        low = max(bounds.low for bounds in found) if self.refuting else 0.0
        any_order = 0.0
        if self.refuting and self.outputs.count(SHUFFLED) == len(comparison.shuffled):
            any_order = max(bounds.low_in_any_order for bounds in found)
        if not comparison.plain and low <= self.tolerance:  # what differs may be something that the boundary forgives
            sites = tuple(site._replace(width=0) for site in sites)
        step = Step(METHOD, {name: getattr(best, name) for name in SIZES})
        high = 2.0 if comparison.strict_phase else best.high  # a Clifford is only followed up to its phase
        return Evidence(METHOD, low, high, steps=(step,), sites=sites, any_order=any_order)


def _attempt(choose: Planner, comparison: Comparison, budget: Budget, work: int, tolerance: float) -> Evidence:
    in_a, in_b = rotation_count(comparison.a), rotation_count(comparison.b)
    if in_a is None or in_b is None:
        return Evidence(METHOD)
    matching = _Matching(comparison, _Allowance(budget, work), tolerance)
    for plan in _plans(choose, int(2 * in_b < in_a), tolerance, comparison.free_output):
        if not matching.settled:
            matching.follow(plan)
    return matching.evidence() if matching.tried else Evidence(METHOD)
