"""Stages that pose comparisons of their own: parts of the circuits, or the circuits at chosen values."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from ..budget import MILLISECOND, SECOND
from ..question.comparison import Comparison
from ..question.evidence import Evidence
from ..verdict import Verdict
from .decider import Decider
from .stage import FEW_WIRES, Effort, Task

WITNESS_WORK = 50 * MILLISECOND


def prove(outer: Task, comparison: Comparison, work: int, tolerance: float) -> Evidence:
    """The best bounds of the stages that pose no parts themselves, none of which gets more than `work`."""
    schedule = [
        stage._replace(work=stage.work._replace(most=min(stage.work.most, work)))
        for stage in outer.schedule
        if not getattr(stage.run, "proving", False)
    ]
    with Decider(Task(comparison, outer.options, tolerance, outer.budget, schedule)) as decider:
        decider.pursue(Effort.FULL if work >= SECOND else Effort.QUICK)
    bounds = decider.bounds
    proof = bounds.proof or Evidence("none")
    if outer.options.exact:  # the other bounds may come from floating point
        return proof
    exact = proof.exact and (proof.low, proof.high) == (bounds.low, bounds.high)
    found = {"observation": bounds.witness, "sites": bounds.sites, "parameters": bounds.parameters}
    proof = proof._replace(any_order=max((each.any_order for each in bounds.evidence), default=0.0))
    return proof._replace(low=bounds.low, high=bounds.high, exact=exact, **found)  # type: ignore[arg-type]


def try_values(task: Task, _: int, effort: Effort) -> Iterator[Evidence]:
    """Looks for values of the parameters at which the circuits differ. At full effort it tries only the first."""
    from .parameters import bindings
    from .simulating import sharpened, simulate

    options = task.options._replace(method="peel", exact=False)
    for values, comparison in islice(bindings(task.comparison), None if effort == Effort.QUICK else 1):
        with Decider(Task(comparison, options, task.tolerance, task.budget, task.schedule)) as decider:
            if decider.pursue(effort) != Verdict.NOT_EQUIVALENT:
                continue
            if not decider.bounds.witness:
                decider.take(simulate(decider.task, WITNESS_WORK, 6, FEW_WIRES))
            witness = decider.bounds.witness
            for found in decider.bounds.evidence:
                seen = found.observation
                seen = sharpened(decider.task, seen) if seen and seen is witness else seen
                shown = Evidence(found.method, found.low, observation=seen, sites=found.sites, parameters=values)
                yield shown._replace(any_order=found.any_order)
            return
