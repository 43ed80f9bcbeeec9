"""The stages that peel."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..native.peel import Peel
from ..peel import attempt as peeling
from ..peel.attempt import APPROXIMATION, BOTH_ENDS, NO_TIES, SMALL_CLUSTERS, WIDE_CLUSTERS, Attempt, Round
from ..question.evidence import Evidence
from .methods import counted
from .stage import Task

DRIFT_WIRES = 12  # the widest dense part of the states that weigh the losses


def narrowly(task: Task, work: int = 0) -> Iterator[Evidence]:
    """With small clusters, which is enough for most compilers' output. It runs once, however often it is asked."""
    if task.peels.first_narrow_try():
        yield from _from_each_end(task, SMALL_CLUSTERS, work)


def widely(task: Task, work: int) -> Iterator[Evidence]:
    yield from _from_each_end(task, WIDE_CLUSTERS, work)
    if not task.bounds.settled and not task.options.no_reduce:
        yield from _after_cancelling(task, work)


def _from_each_end(task: Task, rounds: Sequence[Round], work: int) -> Iterator[Evidence]:
    for ends in peeling.ends_for(task.comparison):
        for threshold in peeling.thresholds(task.peels.get(), task.tolerance):
            yield task.peels.attempt(Attempt(ends, threshold, rounds), work)[0]
            if task.bounds.settled:
                return


def _after_cancelling(task: Task, work: int) -> Iterator[Evidence]:
    """Cancelling sees through gates that commute, and past ones too wide for a cluster."""
    from ..sop.cancel import cancel

    rest = cancel(task.comparison, task.budget)
    if rest.size < task.size:
        with Peel(task.budget, rest.a, rest.b, True) as peel:
            attempt = Attempt(peeling.ends_for(rest)[0], peeling.fine_threshold(task.tolerance), WIDE_CLUSTERS)
            if peeling.run(peel, attempt, work):
                yield peeling.conclude(peel, rest, attempt, task.tolerance)[0]


def weigh_losses(task: Task, work: int) -> Iterator[Evidence]:
    """Many small losses, of which none dominates, add up to a phase that depends on the input."""
    width = task.comparison.width
    if task.peels.move(Attempt(BOTH_ENDS, APPROXIMATION, SMALL_CLUSTERS)):
        peel = task.peels.get()
        with peel.within(work):
            for bits in ("1", "0", "01", "0111"):
                yield Evidence("peel", peel.drift(peel.classical_input((bits * width)[:width]), DRIFT_WIRES))


def count_middle(task: Task, work: int) -> Iterator[Evidence]:
    """Peels what matches cleanly off both ends, and hands the rest to the exact method."""
    from ..peel.middle import middle_of

    task.peels.move(Attempt(BOTH_ENDS, peeling.fine_threshold(task.tolerance), NO_TIES), untangle=False)
    peel = task.peels.get(untangle=False)
    progress, peeled = peel.progress(), peeling.stuck(peel)
    if progress.ties or progress.blocks_left == progress.blocks:
        return
    middle, error = middle_of(peel)
    inner = counted(task, middle, work)
    low = inner.low - error if task.comparison.plain else 0.0
    yield Evidence("peel+sop", low, inner.high + error, steps=peeled.steps + inner.steps)
