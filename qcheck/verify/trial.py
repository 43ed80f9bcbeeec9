"""Deciding one question: the order of the stages, cheapest first, and the work that each may do."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from itertools import islice

from ..budget import MILLISECOND, SECOND, UNLIMITED
from ..native.ops import is_rational
from ..question.evidence import Evidence
from . import peeling
from .sighting import BRIEF, NARROW, WIDER, WIDEST, look, sharpened
from .workbench import Workbench

GLANCE, QUICK, FULL = range(3)  # efforts: what costs about as much as reading, every cheap stage, and everything

Stage = tuple[int, str, Callable[[], object]]  # its effort, its name for the progress line, and itself


class Trial(Workbench):
    @cached_property
    def _stages(self) -> list[Stage]:
        exact_only = self.options.method == "sop" or self.options.exact
        stages = self._exact_plan() if exact_only else self._plan()
        return [stage for stage in stages if stage[1] != "counting" or self.options.method != "peel"]

    def pursue(self, effort: int) -> str:
        """Runs the stages up to that effort that have not run yet, until one decides. Returns the verdict."""
        while self._stages and self._stages[0][0] <= effort and self.found.verdict == "undecided":
            _, self.budget.stage, stage = self._stages.pop(0)
            self.guarded(stage)
        return self.found.verdict

    def _exact_plan(self) -> Iterator[Stage]:
        yield QUICK, "counting", partial(self._count, 200 * MILLISECOND + 2000 * self.size)
        if self.options.method != "sop":  # for the report's sake
            yield QUICK, "peeling", partial(peeling.narrowly, self)
        yield FULL, "counting", partial(self._count, UNLIMITED)

    def _plan(self) -> Iterator[Stage]:
        size, one_input = self.size, len(self.question.zero) == self.question.width
        if rational := is_rational(self.question.a) and is_rational(self.question.b):
            yield GLANCE, "counting", partial(self._count, 10 * MILLISECOND + 500 * min(size, 10**6))
        yield GLANCE, "peeling", partial(peeling.narrowly, self)
        if one_input:
            yield GLANCE, "simulating", partial(look, self, 1, BRIEF, 20 * MILLISECOND + 100 * size)
            yield QUICK, "simulating", partial(look, self, 1, WIDER, 600 * MILLISECOND)
        yield QUICK, "peeling", partial(peeling.weigh_losses, self)
        if self.symbolic:
            yield QUICK, "counting", partial(self._count, 200 * MILLISECOND + 2000 * size)
            yield QUICK, "trying values", partial(self.bind, QUICK)
        yield QUICK, "simulating", partial(look, self, 12, NARROW, 30 * MILLISECOND + 500 * size)
        yield QUICK, "simulating", partial(look, self, 6, BRIEF, 60 * MILLISECOND + 1000 * size)
        yield QUICK, "counting", partial(self._count, (300 if rational else 50) * MILLISECOND)
        yield QUICK, "counting", partial(peeling.count_middle, self, 100 * MILLISECOND)
        yield QUICK, "peeling", partial(peeling.widely, self, 150 * MILLISECOND)
        yield QUICK, "multiplying out", partial(self._multiply_out, 100 * MILLISECOND)

        yield FULL, "simulating", partial(look, self, 12, WIDER, 2 * SECOND)
        yield FULL, "counting", partial(self._count, 3 * SECOND)
        yield FULL, "counting", partial(peeling.count_middle, self, SECOND)
        yield FULL, "peeling", partial(peeling.widely, self, 2 * SECOND)
        yield FULL, "multiplying out", partial(self._multiply_out, 10 * SECOND)
        if self.symbolic:
            yield FULL, "trying values", partial(self.bind, FULL)
        yield FULL, "simulating", partial(look, self, 36, WIDEST, 10 * SECOND)
        yield FULL, "counting", partial(self._count, UNLIMITED)

    def _count(self, work: int) -> None:
        self.found.add(self.count(self.question, work))

    def _multiply_out(self, work: int) -> None:
        bits = 2 * self.question.width - len(self.question.zero)
        small = bits <= 22 and bits - self.question.width <= 10
        if small and not self.symbolic and self.size << bits <= work and 200 << bits <= self.budget.bytes:
            from .dense import bound

            self.release()
            self.found.add(bound(self.question, self.budget, work, self.found.close_enough))

    def bind(self, effort: int) -> None:
        """Looks for values of the parameters at which the circuits differ."""
        from .parameters import bindings

        options = self.options._replace(method="peel", exact=False)
        for values, question in islice(bindings(self.question), None if effort == QUICK else 1):
            with Trial(question, self.wires, options, self.tolerance, self.budget) as trial:
                if trial.pursue(effort) == "not_equivalent":
                    seen = trial.found.sighting or look(trial, 6, BRIEF, 50 * MILLISECOND)
                    self.found.sighting = seen and sharpened(trial, seen)
                    for evidence in trial.found.evidence:
                        self.found.add(Evidence(evidence.method, evidence.low))
                    self.found.values = values
                    return
