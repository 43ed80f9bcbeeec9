"""The choices tried so far, and which of them fits best."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from ..budget import Budget
from ..decide.decider import Decider
from ..decide.methods import peel_narrowly
from ..decide.schedule import SCHEDULE
from ..decide.stage import Effort, Task
from ..hints import TYPE_CHECKING
from ..options import Options
from ..question.placement import Placement
from ..question.question import Question
from ..question.wiring import Wiring
from ..verdict import Verdict

if TYPE_CHECKING:
    from ..peel.peels import Meeting


class Fit(Decider):
    """The check under one layout and one order of the extra wires."""

    def __init__(self, wiring: Wiring, options: Options, tolerance: float, budget: Budget) -> None:
        super().__init__(Task(wiring.comparison, options, tolerance, budget, SCHEDULE))
        self.wiring = wiring

    @property
    def meeting(self) -> Meeting | None:
        return self.task.peels.meeting

    def peel_narrowly(self) -> None:
        """Shows how much of the circuits match, even when another method has decided."""
        if self.task.options.method != "sop":
            self.take(peel_narrowly(self.task, 0))

    @cached_property
    def mirrored_meeting(self) -> Meeting | None:
        """The meeting with the sides exchanged, whose wires are therefore the candidate's."""
        task = self.task
        comparison = task.comparison._replace(a=task.comparison.b, b=task.comparison.a)
        task.peels.make_room()
        with Decider(Task(comparison, task.options, task.tolerance, task.budget, ())) as mirror:
            mirror.take(peel_narrowly(mirror.task, 0))
        return mirror.task.peels.meeting

    def misfit(self) -> tuple[float, ...]:
        """How badly it fits: first by its verdict, then by how much of the circuits failed to match."""
        bounds, comparison = self.bounds, self.task.comparison
        if bounds.verdict == Verdict.EQUIVALENT:
            return (0,)
        if bounds.high < 0.1:
            return 1, bounds.high
        if bounds.verdict == Verdict.UNDECIDED and len(comparison.zero) == comparison.width:
            return 1, 1
        if self.meeting:
            return 2, sum(group.width for group in self.meeting.groups), bounds.high
        left = (step.sizes["blocks_left"] for step in bounds.steps() if step.name == "peel")
        return 3, len(comparison.extra), min(left, default=0)


class Fits:
    """Only the best keeps its peels."""

    def __init__(
        self, question: Question, first: Sequence[Placement], options: Options, tolerance: float, budget: Budget
    ) -> None:
        self.question, self.options, self.tolerance, self.budget = question, options, tolerance, budget
        self.best = Fit(Wiring(question, first, budget), options, tolerance, budget)
        self._first = first
        self._tried: dict[object, Fit] = {}

    def __len__(self) -> int:
        return len(self._tried)

    @property
    def passed(self) -> bool:
        return self.best.bounds.verdict == Verdict.EQUIVALENT

    def check(self, placements: Sequence[Placement], effort: Effort) -> Fit:
        """Takes one choice up to that effort, going on from where it stopped if it was tried before."""
        self.budget.poll()
        routes = (p.extra_routes(self.question.used_wires(side)) for side, p in enumerate(placements))
        key = *((p.initial, p.final) for p in placements), *(tuple(each.items()) for each in routes)
        if not self._tried and placements is self._first:
            self._tried[key] = self.best
        elif key not in self._tried:
            fit = Fit(Wiring(self.question, placements, self.budget), self.options, self.tolerance, self.budget)
            self.best = self.best if self._tried else fit
            self._tried[key] = fit
        return self.pursue(self._tried[key], effort)

    def pursue(self, fit: Fit, effort: Effort) -> Fit:
        if fit.pursue(effort) == Verdict.NOT_EQUIVALENT:
            fit.peel_narrowly()
        if fit.misfit() < self.best.misfit():
            self.best.task.release_peels()
            self.best = fit
        elif fit is not self.best:
            fit.task.release_peels()
        return fit

    def release(self) -> None:
        for fit in (self.best, *self._tried.values()):
            fit.task.release_peels()
