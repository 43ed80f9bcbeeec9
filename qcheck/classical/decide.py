"""The classical method as a whole: which images to build, and what they prove."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress

from ..budget import SECOND, Budget, LimitReached
from ..native.classical import Diagrams, Image
from ..native.cudd import bind_cudd
from ..native.run import Run
from ..question.comparison import Comparison
from ..question.evidence import Evidence, Observation, Site, Step
from . import locate, witness
from .compare import CHORD_ROUNDING, Gap, gap_of
from .products import Widened, widen
from .sides import FEW_PATHS, Sides, many_paths

METHOD = "classical"
LEAST_OP_WORK, WIDENING_WORK = 200, 6000
MOST_WIDENED = 10 * SECOND
LOCATING_PASSES, LOCATING_WORK = 12, 100_000  # for each unit that deciding took, and for each op
MOST_LOCATING = 3 * SECOND
SIDE_NAMES = "original", "candidate"
NOTES = {
    "work": "The decision diagrams grow too large for the time allowed.",
    "memory": "The decision diagrams do not fit in memory. Try a larger --memory-limit.",
}


def decide(comparison: Comparison, budget: Budget, work: int, tolerance: float) -> Evidence:
    """Proved bounds on the distance, for about `work` nanoseconds at most. Only the deadline and Ctrl-C raise.

    There is a note only where more work, more memory or CUDD might have helped.
    """
    size = comparison.size
    if comparison.a.forms or comparison.b.forms or size * LEAST_OP_WORK > work or not comparison.width:
        return Evidence(METHOD)
    if missing := bind_cudd():
        return Evidence(METHOD, note=missing)
    if size * WIDENING_WORK < work // 2 and (widened := widen(comparison)):
        work -= size * WIDENING_WORK
        attempt = _Attempt(comparison, tolerance, widened)
        work -= attempt.run(budget, min(work * 3 // 4, MOST_WIDENED))
        if attempt.settled:
            return attempt.found
    attempt = _Attempt(comparison, tolerance)
    attempt.run(budget, work)
    return attempt.found


class _Attempt:
    """Builds the images of a comparison, or of its widened form, where only an upper bound carries over."""

    def __init__(self, comparison: Comparison, tolerance: float, widened: Widened | None = None) -> None:
        self.given, self.tolerance, self.widened = comparison, tolerance, widened
        self.comparison = widened.comparison if widened else comparison
        self.found = Evidence(METHOD)

    @property
    def refuted(self) -> bool:
        return self.found.low > self.tolerance or (self.found.differs and not self.tolerance)

    @property
    def settled(self) -> bool:
        return self.refuted or self.found.high <= self.tolerance

    def run(self, budget: Budget, work: int) -> int:
        """Returns the work done."""
        comparison, diagrams = self.comparison, None
        with Run(budget, work) as run, ExitStack() as stack:
            try:
                sides = Sides(run, comparison)
                diagrams = stack.enter_context(Diagrams(run, comparison.a, comparison.b, self.given.width))
                self._build(sides, diagrams)
            except LimitReached as reached:
                if reached.limit == "time" and not self.settled:
                    raise
                if not self.settled and (not diagrams or diagrams.paths() <= many_paths(comparison)):
                    self.found = self.found._replace(note=NOTES[reached.limit])
            if not self.refuted:  # the rules may only have missed a way to release an outcome
                sites = () if self.settled else tuple(site._replace(width=0) for site in self.found.sites)
                self.found = self.found._replace(sites=sites)
            return run.work_done

    def _build(self, sides: Sides, diagrams: Diagrams) -> None:
        """Each side alone while that is nearly classical, and then a round trip."""
        comparison, inner = self.comparison, sides.inner
        image = self._noted(SIDE_NAMES[inner], sides.forwards(diagrams, inner, sides.inputs))
        if sides.one_sided:
            self._keep(locate.site_of_outcome(image, inner, comparison))
        if image.sizes().paths <= FEW_PATHS:
            other = self._noted(SIDE_NAMES[1 - inner], sides.forwards(diagrams, 1 - inner, sides.inputs))
            a, b = (other, image) if inner else (image, other)
            classical = [not each.sizes().paths for each in (a, b)]
            if all(classical):
                self._compare(sides, a, b, round_trip=False)
                return
            if any(classical):
                self._try(sides, diagrams, witness.proposals(a, b, comparison))
                if self.refuted:
                    side = classical.index(False)
                    self._keep(locate.site_of_path((a, b)[side], side))
                    return
        back = self._noted("round trip", sides.round_trip(diagrams, sides.inputs, image))
        start = diagrams.prepare(sides.inputs)
        if not back.sizes().paths:
            self._compare(sides, start, back, round_trip=True)
        elif sides.faithful and back.sizes().paths <= FEW_PATHS:
            self._try(sides, diagrams, witness.proposals(start, back, comparison))

    def _noted(self, name: str, image: Image) -> Image:
        sizes = image.sizes()
        figures = {"nodes": sizes.nodes, "summed": sizes.summed, "released": sizes.released, "paths": sizes.paths}
        step = Step(f"diagram of the {name}", {key: size for key, size in figures.items() if size or key == "nodes"})
        self.found = self.found._replace(steps=(*self.found.steps, step))
        return image

    def _compare(self, sides: Sides, a: Image, b: Image, round_trip: bool) -> None:
        if a.sizes().scale or b.sizes().scale:
            raise AssertionError("an image with no paths does not keep the norm")
        comparison = sides.returning if round_trip else self.comparison
        gap, faithful = gap_of(a, b, comparison), sides.faithful or not round_trip
        if gap.phase is not None and not sides.keeps_global_phase():
            gap = gap._replace(phase=None)
        self._learn(gap if faithful and not self.widened else gap._replace(low=0.0), sides.gap)
        if self.found.high <= self.tolerance or not gap.inputs:
            return
        self._try(sides, a.diagrams, [witness.products(a, b, gap.inputs, comparison)])
        if self.refuted and not round_trip and (gap.turned or not comparison.discarded):
            sides.run.allow(LOCATING_PASSES * sides.run.work_done + min(LOCATING_WORK * comparison.size, MOST_LOCATING))
            with suppress(LimitReached):
                if gap.turned:
                    self._keep(locate.site_of_phase(sides, a.diagrams, gap.turned))
                else:
                    self._keep(locate.site_of_flip(sides, a, b))

    def _learn(self, gap: Gap, moved: float) -> None:
        """`moved` is how far the angles were moved to make them binary fractions.

        With decimals, a difference as small as that of 0.1 + 0.2 from 0.3 is not reported.
        """
        low = max(gap.low - moved - CHORD_ROUNDING, 0.0) if moved else gap.low
        high = min((gap.high + moved) * (1 + CHORD_ROUNDING), 2.0)
        self.found = self.found._replace(low=max(low, self.found.low), high=high, exact=not moved, differs=low > 0)
        if high <= self.tolerance and gap.phase is not None and not self.comparison.free_output:
            phase = math.remainder(gap.phase, math.tau)
            trace = cmath.rect(1, phase) if self.comparison.plain and high < 1e-9 else None
            self.found = self.found._replace(global_phase=phase, trace=trace)

    def _try(self, sides: Sides, diagrams: Diagrams, products: Iterable[str]) -> None:
        """Runs the given circuits on each input until one shows the difference."""
        if not self.widened:
            self._observe(lambda product: witness.try_input(sides, diagrams, product), products)
            return
        given = Sides(sides.run, self.given)
        with Diagrams(sides.run, self.given.a, self.given.b) as narrow:
            inputs = map(self.widened.given_input, products)
            self._observe(lambda product: witness.try_input(given, narrow, product), inputs)

    def _observe(self, run: Callable[[str], Observation], products: Iterable[str]) -> None:
        """Only an input with one state on all the shuffled wires shows the same however they are put out."""
        tried, shuffled = set(), self.given.shuffled
        for product in products:
            for each in witness.alike_on(shuffled, product, self.given.zero):
                if each in tried:
                    continue
                tried.add(each)
                seen = run(each)
                if not self.refuted and seen.low > self.found.low:
                    self.found = self.found._replace(low=seen.low, exact=False, differs=True)
                if seen.replayable > self.tolerance and len({each[wire] for wire in shuffled}) < 2:
                    self.found = self.found._replace(observation=seen)
                    return
            if self.refuted:
                return

    def _keep(self, site: Site | None) -> None:
        if site:
            self.found = self.found._replace(sites=(self.widened.given_site(site) if self.widened else site,))
