"""The stages that try single inputs, by simulating or by counting."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from math import log10

from ..budget import MILLISECOND, Reach
from ..circuit.ops import PHASE, H, Op, X
from ..native.peel import Peel
from ..peel.attempt import BOTH_ENDS, NO_TIES, ROUNDING_LOSS, Attempt
from ..question.comparison import Comparison
from ..question.evidence import Evidence, Observation
from ..simulator.inputs import inputs
from ..simulator.observe import compare_outcomes, compare_outputs
from .methods import counted
from .stage import FEW_WIRES, SOME_WIRES, Task, Work

METHOD = "simulation"
BRIEF_WORK = Work(10 * MILLISECOND, 100)  # for a report's sake: about what reading took
COUNTING_WORK = Work(5 * MILLISECOND, 1000)  # one input reduces quickly or not at all
SHARPENING_WORK = 50 * MILLISECOND
TOO_WIDE_TO_SIMULATE = 2000  # wires
GROSS = 0.01  # a difference that shows through a compiler's approximations
PREPARATIONS = {"0": [], "1": [(X, 0)]} | {c: [(H, 0), (PHASE, q)] for c, q in zip("+r-l", (0, 2, 4, 6), strict=True)}


def simulate(task: Task, work: int, count: int, reaches: Sequence[Reach], uniform: bool = False) -> Iterator[Evidence]:
    """Tries up to `count` inputs, and stops at the first that anyone can replay."""
    if task.symbolic:
        return
    peel, followed = _prepared_peel(task), set()
    for reach in reaches:
        with peel.within(work // len(reaches)):
            for product in islice(inputs(peel, task.comparison, uniform), count):
                for place, seen in enumerate(() if product in followed else _observe(task, peel, product, reach)):
                    yield Evidence(METHOD, seen.low, seen.high, observation=seen)
                    if seen.replayable > task.tolerance:
                        return
                    if seen.whole and not place:
                        followed.add(product)
        if task.bounds.high <= task.tolerance:
            break


def _observe(task: Task, peel: Peel, product: str, reach: Reach) -> Iterator[Observation]:
    comparison = task.comparison
    if comparison.free_output:
        yield compare_outcomes(peel, comparison, product, reach)
        if len(comparison.zero) == comparison.width and not task.bounds.settled:  # agreeing in full is enough
            yield Observation(0.0, product, compare_outputs(peel, comparison, product, False, reach).high)
        return
    yield (seen := compare_outputs(peel, comparison, product, False, reach))
    if not seen.whole and comparison.plain and not _refuted_by_an_input(task):
        # The state where the front stands is as good as any, and spares the light cone that leads there.
        yield compare_outputs(peel, comparison, product, True, reach)
        if not _refuted_by_an_input(task):
            yield compare_outcomes(peel, comparison, product, reach)._replace(replayable=0.0, at_cut=True)


def _refuted_by_an_input(task: Task) -> bool:
    return any(seen.low > task.tolerance for seen in task.bounds.observations)


def _prepared_peel(task: Task) -> Peel:
    """What peeling has matched need not be simulated. Outcomes, though, are only seen at the circuits' own ends."""
    return task.peels.unmoved() if task.comparison.free_output else task.peels.matched(task.bounds.low > GROSS)


def sharpened(task: Task, seen: Observation) -> Observation:
    """The same with an overlap that owes nothing to a peel's losses, or else with only the digits that hold."""
    if seen.overlap is None or seen.error < 1e-7 or task.symbolic:
        return seen
    task.peels.move(Attempt(BOTH_ENDS, ROUNDING_LOSS, NO_TIES))
    with task.peels.get().within(SHARPENING_WORK):
        again = compare_outputs(task.peels.get(), task.comparison, seen.input, False, SOME_WIRES[0])
        if again.whole:
            return again
    return seen._replace(overlap=round(seen.overlap, int(-log10(seen.error))))


def on_zero(task: Task) -> Observation:
    """What a brief try of the all-zero input shows."""
    comparison, zeros = task.comparison, "0" * task.comparison.width
    if _counts_better(task) and (found := _count_on(task, zeros)).whole:
        return found
    seen = Observation(0.0, zeros)
    if not task.symbolic:
        peel = _prepared_peel(task)
        with peel.within(BRIEF_WORK.for_size(task.size)):
            for reach in FEW_WIRES:
                if comparison.free_output:
                    seen = compare_outcomes(peel, comparison, zeros, reach)
                else:
                    seen = compare_outputs(peel, comparison, zeros, False, reach)
                if seen.whole or seen.low > 0.1:
                    break
    return seen


def count_inputs(task: Task, uniform: bool = False) -> Iterator[Evidence]:
    """Looks for a witness with the exact method, where that is the better tool."""
    if _counts_better(task):
        for product in list(islice(inputs(task.peels.get(untangle=False), task.comparison, uniform), 6)):
            if (seen := _count_on(task, product)).replayable > task.tolerance:
                yield Evidence("sop", seen.low, exact=seen.exact, observation=seen)
                return


def _counts_better(task: Task) -> bool:
    """Whether the exact method has decided, and the simulator would have too much to do or is not exact enough."""
    peeled = task.peels.meeting and not task.options.exact and task.comparison.width < TOO_WIDE_TO_SIMULATE
    return task.bounds.method == "sop" and not (peeled or task.symbolic or task.comparison.free_output)


def _count_on(task: Task, product: str) -> Observation:
    found = counted(task, _on_one_input(task.comparison, product), COUNTING_WORK.for_size(task.size))
    if found.high > found.low + 1e-6:
        return Observation(found.low, product)
    overlap = max(0.0, 1 - found.low**2 / 2)
    return Observation(found.low, product, overlap=overlap, whole=True, replayable=found.low, exact=found.exact)


def _on_one_input(comparison: Comparison, product: str) -> Comparison:
    """The comparison for that input alone, up to a phase: both circuits prepare it from zeros."""
    sides = []
    for ops in (comparison.a, comparison.b):
        sides.append(prepared := ops.copy())
        del prepared.records[:]
        for wire, character in enumerate(product):
            for kind, quarters in PREPARATIONS[character]:
                prepared.append(Op(kind, (wire,), 0, quarters))
        prepared.records += ops.records
    return Comparison(sides[0], sides[1], frozenset(range(comparison.width)))
