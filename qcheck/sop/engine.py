"""From a contracted sum to its value: which reductions to try, what to do with radians, and when to count."""

from __future__ import annotations

import math

from ..budget import LimitReached
from ..native.sop import FINEST_DENOMINATOR, SNAP_DENOMINATOR, Draft, Ring, Sum
from ..question.evidence import Step
from .plan import FEW_VARIABLES, CountingPlan
from .settings import Settings, Stuck, TooCostly
from .value import SumValue

ANGLE_NOISE = 2.0**-43  # of an angle up to a few turns
CHEAP = 1_000_000  # a count that is not worth more reducing
ROOMS = ((2, 2000, 0), (8, 50_000, 10**9))  # terms may grow to a * terms + b, once counting would cost more than c
DEEP_WORK = 2000  # for each term
SEARCH_WORK = 200_000_000
OVERRUN = 3  # how many times `most_cost` a count may take before it is broken off
OVERESTIMATE, GAMBLE = 100, 10  # a count that looks hopeless by this factor gets only this part of the work


class Irrational(Stuck):
    """Radians are left, and may not be rounded."""


class Engine:
    """Evaluates sums in one ring, within `work` units since the ring's run began.

    Radians that do not cancel are snapped to simple multiples of pi while the gaps add up to at most `snap`, and then
    rounded as coarsely as `precision` allows in all, which for 0 is as finely as possible. With None they are refused.
    """

    def __init__(
        self, ring: Ring, settings: Settings, work: int, snap: float = 0.0, precision: float | None = 0.0
    ) -> None:
        self.ring, self.settings, self.work = ring, settings, work
        self.snap, self.precision = snap, precision
        self.most_cost = math.inf
        self.steps: list[Step] = []

    def record(self, name: str, source: Sum) -> None:
        self.steps.append(Step(name, {"variables": source.variables, "terms": source.terms}))

    def contract(self, draft: Draft) -> Sum:
        built, contracted = draft.contract()
        self.record("build", built)
        self.record("contract", contracted)
        return contracted

    def evaluate(self, draft: Draft, scale: int = 0) -> SumValue:
        """The draft's value times sqrt(2)^scale."""
        keep = len(self.ring.sums)
        try:
            return self.value(self.contract(draft), scale)
        finally:
            self.ring.release(keep)

    def value(self, source: Sum, scale: int = 0) -> SumValue:
        self.ring.run.budget.stage = "reducing the sum of powers"
        plan = self._without_radians(self.reduce(source))
        if self.settings.reduce:
            self.record("reduce", plan.sum)
            largest = max((factor.sum.variables for factor in plan.factors), default=0)
            self.steps.append(Step("split", {"factors": len(plan.factors), "variables": largest}))
        left = self.work - self.ring.run.work_done
        if plan.cost > self.most_cost:
            raise TooCostly(plan.cost)
        allowed = int(min(left // GAMBLE if plan.cost > OVERESTIMATE * left else left, OVERRUN * self.most_cost))
        self.ring.run.allow(allowed)
        self.ring.run.budget.stage = "counting"
        try:
            value = SumValue(plan.sum, plan.values(scale), scale)
        except LimitReached as reached:
            if reached.limit == "work":
                raise TooCostly(max(plan.cost, 2 * allowed)) from None
            raise
        finally:
            self.ring.run.allow(self.work - self.ring.run.work_done)
        value.gap += plan.error
        self.steps.append(Step("count", {"nodes": plan.nodes}))
        return value

    def reduce(self, source: Sum) -> CountingPlan:
        """The best of several reductions. One with fewer variables may still have the wider diagram."""
        if not self.settings.reduce:
            plan = CountingPlan(source, self.settings)
            plan.search(SEARCH_WORK)
            return plan
        gentle = source.reduce_polynomial()
        if gentle.variables <= FEW_VARIABLES // 2 and not gentle.irrational:
            return CountingPlan(gentle, self.settings)
        affine = gentle.reduce_affine()
        plans = [CountingPlan(affine, self.settings)]
        if not _is_easy(plans):
            plans.append(CountingPlan(gentle, self.settings))
        for times, extra, worth in ROOMS:
            for start in (affine, gentle):
                best = min(plans, key=_rank)
                if best.sum.irrational or best.cost > max(worth, CHEAP + DEEP_WORK * start.terms):
                    plans.append(CountingPlan(_reduce_deeply(start, times * gentle.terms + extra), self.settings))
            plans.sort(key=_rank)
            most = min(SEARCH_WORK, (self.work - self.ring.run.work_done) / 20)
            for plan in plans if not _is_easy(plans) else ():
                plan.search(min(most, min(other.cost for other in plans) / 16) / (4 if plan.sum.irrational else 1))
            if plans[0].sum.irrational:
                break
        return min(plans, key=_rank)

    def _without_radians(self, plan: CountingPlan) -> CountingPlan:
        """Radians are snapped only after the reduction, so that those which cancel leave no gap."""
        snapped = plan.sum
        for denominator, reach in (
            (4, ANGLE_NOISE),
            (SNAP_DENOMINATOR, ANGLE_NOISE),
            (4, 1.0),
            (SNAP_DENOMINATOR, 1e-4),
        ):
            while snapped.irrational and self.snap > snapped.gap:
                moved = snapped.snap(denominator, min(reach, self.snap - snapped.gap))
                if moved.irrational == snapped.irrational:
                    break
                snapped = moved.reduce_polynomial().reduce_affine() if self.settings.reduce else moved
        if snapped is not plan.sum:
            plan = self.reduce(snapped)
        if plan.sum.symbolic:
            raise Stuck("Some unbound parameters do not cancel.")
        if not plan.sum.irrational:
            return plan
        rounded = plan.sum if self.precision is None else round_radians(plan.sum, self.precision)
        if rounded.irrational:
            raise Irrational("Some angles are not multiples of pi and do not cancel, so no exact sum exists.")
        return self.reduce(rounded)


def round_radians(source: Sum, precision: float) -> Sum:
    """Moves each term with radians to the coarsest grid of pi / 2^k that keeps the gaps within `precision`."""
    denominator = 4
    while source.gap + 1.01 * source.irrational * (math.pi / 2 / denominator + ANGLE_NOISE) > precision:
        denominator *= 2
        if FINEST_DENOMINATOR % denominator:
            return source.snap(FINEST_DENOMINATOR)
    return source.snap(denominator)


def _rank(plan: CountingPlan) -> tuple[int, int, float, int]:
    return plan.sum.symbolic, plan.sum.irrational, min(plan.cost, 1e20), plan.sum.variables


def _is_easy(plans: list[CountingPlan]) -> bool:
    return any(not plan.sum.irrational and plan.cost <= CHEAP + 1000 * len(plan.factors) for plan in plans)


def _reduce_deeply(source: Sum, room: int) -> Sum:
    """Takes turns between monomials and parities, since each shows rules that the other hides."""
    best = source.reduce_polynomial(room)
    while best.variables > FEW_VARIABLES // 2 or best.irrational:
        affine = best.reduce_affine()
        if affine.variables >= best.variables and affine.irrational >= best.irrational:
            break
        best = affine.reduce_polynomial(room)
    return best
