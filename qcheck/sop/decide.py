"""The exact method as a whole: what to try for a comparison, in which order, and with how much of the work."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

from ..budget import Budget, LimitReached
from ..native.run import Run
from ..native.sop import Ring
from ..native.sop_cancel import snap_decimals
from ..question.comparison import Comparison
from ..question.evidence import Evidence, Step
from .cancel import cancel
from .engine import ANGLE_NOISE, OVERESTIMATE, Engine, Irrational
from .overlap import METHOD, input_states, less_gap, overlap, overlap_evidence, plus_gap
from .settings import Settings, Stuck, TooCostly

CANCEL_WORK, REDUCE_WORK = 100, 400  # the least for each op
QUICK_COUNT = 50_000_000  # a dearer count waits until fixed inputs have been tried
MOST_PROBING = 5_000_000_000
LISTED_OPS = 5000
LIMIT_NOTES = {
    "work": "The sum of powers is too large to reduce and count in the time allowed.",
    "memory": "The sum of powers does not fit in memory. Try a larger --memory-limit.",
}


def decide(
    comparison: Comparison,
    budget: Budget,
    work: int,
    tolerance: float,
    *,
    exact: bool = False,
    order: str = "auto",
    sift: bool = False,
    reduce: bool = True,
) -> Evidence:
    """Proved bounds on the distance, for about `work` nanoseconds at most. Only the deadline and Ctrl-C raise."""
    proof = _Proof(comparison, budget, work, tolerance, exact, Settings(order, sift, reduce))
    try:
        proof.run()
    except LimitReached as reached:
        if reached.limit == "time":
            raise
        proof.note = LIMIT_NOTES[reached.limit]
    phase = proof.found.global_phase if proof.found.high <= tolerance else None
    return proof.found._replace(
        global_phase=phase, steps=tuple(proof.steps), note=None if proof.settled else proof.note
    )


class _Proof:
    def __init__(
        self, comparison: Comparison, budget: Budget, work: int, tolerance: float, exact: bool, settings: Settings
    ) -> None:
        self.comparison, self.budget, self.work = comparison, budget, work
        self.tolerance, self.exact, self.settings = tolerance, exact, settings
        self.found = Evidence(METHOD)
        self.steps: list[Step] = []
        self.note: str | None = None

    @property
    def settled(self) -> bool:
        return self._settles(self.found)

    def _settles(self, found: Evidence) -> bool:
        return found.high <= self.tolerance or found.low > self.tolerance or (found.differs and not self.tolerance)

    def run(self) -> None:
        self._afford(CANCEL_WORK)
        if self.settings.cancel:
            self.budget.stage = "cancelling"
            self.work -= CANCEL_WORK * self._size()
            self.comparison = cancel(self.comparison, self.budget)
            self.steps.append(Step("cancel", {"ops": self._size()}))
        self._afford(REDUCE_WORK * (2 if self.comparison.free_output else 1))
        failure = self._attempt(self._compare, self.work * 3 // 4, QUICK_COUNT, record=True)
        if self.settled or (isinstance(failure, Stuck) and self._is_final(failure)):
            return
        if failure is not None:
            from .refute import sample_inputs

            cost = failure.cost if isinstance(failure, TooCostly) else math.inf
            share = int(min(self.work / 3, cost / 2, MOST_PROBING))
            self._attempt(lambda engine: sample_inputs(engine, self.comparison), share, share / 2)
            if not self.settled and cost < (math.inf if self.work > MOST_PROBING else OVERESTIMATE * self.work):
                failure = self._attempt(self._compare, self.work, record=True)
        if failure is None and not self.settled and not self.found.exact and not self.exact:
            self._attempt(self._compare, self.work // 2, snap=ANGLE_NOISE)  # perhaps snapping's gaps hid the answer
        if failure is None and not self.settled:
            self.note = "The trace is not far enough from 1 to show that the distance is above the tolerance."
            self._attempt(self._descend, self.work)

    def _is_final(self, failure: Stuck) -> bool:
        """Whether fixed inputs are not worth trying: they do not make symbols or radians go away."""
        return isinstance(failure, Irrational) or bool(self.comparison.a.forms or self.comparison.b.forms)

    def _size(self) -> int:
        return len(self.comparison.a) + len(self.comparison.b)

    def _afford(self, work_per_op: int) -> None:
        if self._size() * work_per_op > self.work:
            raise LimitReached("work")

    def _free_inputs(self) -> list[int]:
        """The wires that are not fixed and may matter."""
        wires: Iterable[int] = range(self.comparison.width)
        if self._size() <= LISTED_OPS:
            wires = sorted({wire for ops in (self.comparison.a, self.comparison.b) for op in ops for wire in op.wires})
        return [wire for wire in wires if wire not in self.comparison.zero]

    def _attempt(
        self,
        step: Callable[[Engine], Iterable[Evidence]],
        work: int,
        most_cost: float = math.inf,
        snap: float = math.inf,
        record: bool = False,
    ) -> Exception | None:
        """Learns what `step` yields, in a run of its own, until the comparison is settled. Returns what stopped it."""
        with Run(self.budget, work) as run:
            engine = None
            try:
                ring = Ring(run, self.comparison.a, self.comparison.b)
                rounding = (0.0, None) if self.exact else (min(snap, self.tolerance), 0.0)
                engine = Engine(ring, self.settings, work, *rounding)
                engine.most_cost = most_cost
                for evidence in step(engine):
                    self._learn(evidence)
                    if self.settled:
                        break
            except (LimitReached, Stuck, TooCostly) as failure:
                limit = failure.limit if isinstance(failure, LimitReached) else "work"
                if limit == "time":
                    raise
                if record:
                    self.note = str(failure) if isinstance(failure, Stuck) else LIMIT_NOTES[limit]
                return failure.with_traceback(None)
            finally:
                self.work -= run.work_done
                if engine and record:
                    self.steps[self.settings.cancel :] = engine.steps
        return None

    def _learn(self, new: Evidence) -> None:
        old = self.found
        decisive = self._settles(new) or not (old.differs or old.high < 2)
        self.found = (new if old.trace is None else old)._replace(
            global_phase=new.global_phase,
            low=max(old.low, new.low),
            high=min(old.high, new.high),
            differs=old.differs or new.differs,
            exact=new.exact if decisive else old.exact and (new.exact or new.low <= old.low),
        )

    def _compare(self, engine: Engine) -> Iterable[Evidence]:
        comparison = self.comparison
        if not comparison.free_output:
            value = overlap(engine, input_states(comparison))
            yield overlap_evidence(comparison, value, comparison.width - len(comparison.zero))
            yield overlap_evidence(comparison, value, len(self._free_inputs()))
            return
        from .channel import on_all_inputs

        if not comparison.zero:
            yield on_all_inputs(engine, comparison)
            return
        yield from self._stronger_claims(engine)
        yield self._compare_channels(engine)

    def _stronger_claims(self, engine: Engine) -> Iterable[Evidence]:
        """Agreement without the freedom at the output, or on all inputs, is enough, and often needs no counting."""
        from .channel import on_all_inputs

        comparison, most_cost = self.comparison, engine.most_cost
        engine.most_cost = min(most_cost, QUICK_COUNT)
        for all_inputs in (False, True):
            try:
                if all_inputs:
                    found = on_all_inputs(engine, comparison)
                else:
                    found = overlap_evidence(comparison, overlap(engine, input_states(comparison)), comparison.width)
            except (Stuck, TooCostly):
                continue
            if found.high <= self.tolerance:
                yield Evidence(METHOD, 0.0, found.high, found.exact)
        engine.most_cost = most_cost
        engine.steps.clear()

    def _compare_channels(self, engine: Engine) -> Evidence:
        """The three sums must be of the same circuits, so any snapping is done before they are built."""
        from .channel import on_some_inputs

        comparison = self.comparison
        states = input_states(comparison)
        engine.snap, engine.precision = 0.0, None
        try:
            found = on_some_inputs(engine, comparison, states)[0]
            if found.exact or self.exact:
                return found
        except Irrational:
            if self.exact:
                raise
        gap = self._snap_first(engine)
        return _widened(on_some_inputs(engine, comparison, states)[0], gap)

    def _descend(self, engine: Engine) -> Iterable[Evidence]:
        """Its overlaps differ by very little, so they too must be of the same circuits."""
        from .refute import descend

        gap = 0.0 if self.found.exact or self.exact else self._snap_first(engine)
        return (_widened(found, gap) for found in descend(engine, self.comparison, self._free_inputs()))

    def _snap_first(self, engine: Engine) -> float:
        """Moves the engine to circuits with their decimals snapped, and returns the gap."""
        run = engine.ring.run
        (a, gap_a), (b, gap_b) = snap_decimals(run, self.comparison.a), snap_decimals(run, self.comparison.b)
        engine.ring, engine.snap, engine.precision = Ring(run, a, b), 0.0, 0.0
        engine.steps.clear()
        return gap_a + gap_b


def _widened(found: Evidence, gap: float) -> Evidence:
    if not gap:
        return found
    low = less_gap(found.low, gap)
    return Evidence(METHOD, low, plus_gap(found.high, gap), differs=low > 0)
