"""The stages that peel."""

from __future__ import annotations

from collections.abc import Sequence

from ..budget import MILLISECOND
from ..native.peel import Peel
from ..peel import rail
from ..peel.rail import Attempt, Round
from ..question.evidence import Evidence
from ..sop.cancel import cancel
from .workbench import Workbench


def narrowly(bench: Workbench) -> None:
    """With small clusters, which is enough for most compilers' output. It runs once, however often it is asked."""
    if not bench.peeled:
        bench.peeled = True
        bench.guarded(lambda: _from_each_end(bench, rail.NARROW, 0))


def widely(bench: Workbench, work: int) -> None:
    _from_each_end(bench, rail.WIDE, work)
    if not bench.found.settled and not bench.options.no_reduce:
        _after_cancelling(bench, work)


def _from_each_end(bench: Workbench, rounds: Sequence[Round], work: int) -> None:
    for ends in rail.ends_for(bench.question):
        for threshold in rail.thresholds(bench.peel(), bench.tolerance):
            bench.attempt(Attempt(ends, threshold, rounds), work)
            if bench.found.settled:
                return


def _after_cancelling(bench: Workbench, work: int) -> None:
    """Cancelling sees through gates that commute, and past ones too wide for a cluster."""
    rest = cancel(bench.question, bench.budget)
    if len(rest.a) + len(rest.b) < len(bench.question.a) + len(bench.question.b):
        with Peel(bench.budget, rest.a, rest.b, True) as peel:
            attempt = Attempt(rail.ends_for(rest)[0], rail.fine_threshold(bench.tolerance), rail.WIDE)
            if rail.run(peel, attempt, work):
                bench.found.add(rail.conclude(peel, rest, attempt, bench.tolerance)[0])


def weigh_losses(bench: Workbench) -> None:
    """Many small losses, of which none dominates, add up to a phase that depends on the input."""
    width = bench.question.width
    if bench.symbolic or not bench.question.plain or bench.found.high > 0.1:
        return
    if bench.move(Attempt(rail.BOTH_ENDS, rail.APPROXIMATION, rail.NARROW)):
        with rail.within(peel := bench.peel(), 20 * MILLISECOND + 1000 * bench.size):
            for bits in ("1", "0", "01", "0111"):
                bench.found.add(Evidence("peel", peel.drift(peel.classical_input((bits * width)[:width]), 12)))


def count_middle(bench: Workbench, work: int) -> None:
    """Peels what matches cleanly off both ends, and hands the rest to the exact rail."""
    from ..peel.middle import middle_of

    if bench.symbolic or bench.question.strict_phase:
        return
    bench.move(Attempt(rail.BOTH_ENDS, rail.fine_threshold(bench.tolerance), rail.CLEAN), untangle=False)
    peel = bench.peel(untangle=False)
    progress, peeled = peel.progress(), rail.stuck(peel)
    if progress.ties or progress.blocks_left == progress.blocks:
        return
    middle, error = middle_of(peel)
    inner = bench.count(middle, work)
    low = inner.low - error if bench.question.plain else 0.0
    bench.found.add(Evidence("peel+sop", low, inner.high + error, steps=peeled.steps + inner.steps))
