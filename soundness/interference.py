"""The one place that reaches inside qcheck, mostly to send small checks down paths that only large ones take."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from random import Random
from types import SimpleNamespace
from typing import Any
from unittest import mock

from qcheck.budget import Reach
from qcheck.decide import simulating
from qcheck.decide.methods import method
from qcheck.decide.schedule import SCHEDULE
from qcheck.decide.stage import Effort, Stage, Task

STAGES = tuple(dict.fromkeys(stage.name for stage in SCHEDULE))
TICK = 1000.0
REACHES = (Reach(widest=2), Reach(widest=4), Reach(widest=14), Reach(bond=2), Reach(bond=4), Reach(bond=64))


@contextmanager
def simulated_clock(ticks: int) -> Iterator[float]:
    """Gives a timeout that strikes after this many looks at the clock, however fast the machine is."""
    with mock.patch("qcheck.budget.time", SimpleNamespace(monotonic=count(0, TICK).__next__)):
        yield TICK * (ticks + 0.5)


@contextmanager
def shuffled_stages(seed: int) -> Iterator[None]:
    """The quick stages in a random order, with a simulator that may be too small. No verdict may rest on either."""
    reach, observe = Random(seed).choice(REACHES), simulating._observe
    quick = [stage._replace(effort=Effort.SKIM) for stage in SCHEDULE if stage.effort < Effort.FULL]
    Random(seed).shuffle(quick)

    def cramped(task: Any, peel: Any, product: str, _: Any) -> Any:
        return observe(task, peel, product, reach)

    shuffled = (*quick, *SCHEDULE[len(quick) :])
    with mock.patch("qcheck.layout.fits.SCHEDULE", shuffled), mock.patch.object(simulating, "_observe", cramped):
        yield


@contextmanager
def promoted_stage(name: str, alone: bool) -> Iterator[None]:
    """The rows of that name go first, so that no other decides before they can be wrong.

    When they are `alone`, the others only serve the parts that they pose.
    """

    def promoted(stage: Stage) -> Stage:
        applies = (lambda _: True) if isinstance(stage.run, method) else stage.applies  # a method takes any comparison
        return stage._replace(effort=Effort.SKIM if stage is own[0] else stage.effort, applies=applies)

    def helping(stage: Stage) -> Stage:
        def applies(task: Task) -> bool:
            return task.schedule is not schedule and stage.applies(task)

        return stage._replace(applies=applies) if alone else stage

    own = [stage for stage in SCHEDULE if stage.name == name]
    rows = [*map(promoted, own), *(helping(stage) for stage in SCHEDULE if stage.name != name)]
    schedule = sorted(rows, key=lambda stage: stage.effort)
    with mock.patch("qcheck.layout.fits.SCHEDULE", schedule):
        yield


@contextmanager
def unexplained() -> Iterator[None]:
    """No faults, witness or flags. Finding them costs several times as much as the verdict."""
    with mock.patch.multiple("qcheck.explain.explanation.Explanation", begin=mock.DEFAULT, finish=mock.DEFAULT):
        yield
