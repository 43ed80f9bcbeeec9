"""Runs the stages of a task until one decides."""

from __future__ import annotations

from collections.abc import Iterable

from ..budget import LimitReached
from ..hints import Self
from ..question.evidence import Evidence
from ..verdict import Verdict
from .bounds import Contradiction
from .stage import Effort, Task, mode_of


class Decider:
    def __init__(self, task: Task) -> None:
        self.task, self.bounds = task, task.bounds
        mode = mode_of(task.options)
        self._waiting = [stage for stage in reversed(task.schedule) if mode & stage.modes]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.task.release_peels()

    def pursue(self, effort: Effort) -> Verdict:
        """Runs the stages up to that effort that have not run yet."""
        task = self.task
        while self._waiting and self._waiting[-1].effort <= effort and self.bounds.verdict == Verdict.UNDECIDED:
            stage = self._waiting.pop()
            if stage.applies(task):
                task.budget.stage = stage.name
                self.take(stage.run(task, stage.work.for_size(task.size)))
        return self.bounds.verdict

    def take(self, pieces: Iterable[Evidence]) -> None:
        """Adds what a stage yields to the bounds. One that runs out of work or memory only ends itself."""
        try:
            for evidence in pieces:
                seen = evidence.observation
                if seen and seen.low and any(seen.input[wire] != "0" for wire in self.task.comparison.zero):
                    raise Contradiction(f"{evidence.method} tried {seen.input}, which is not an allowed input")
                self.bounds.add(evidence)
        except (MemoryError, LimitReached) as stop:
            limit = stop.limit if isinstance(stop, LimitReached) else "memory"
            if limit == "time":
                raise
            self.bounds.out_of_memory |= limit == "memory"
            self.task.release_peels()
