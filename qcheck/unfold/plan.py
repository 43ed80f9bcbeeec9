"""What the searches from the two ends give: a choice for each wide gate, or where the qubits start."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import groupby

from ..budget import Budget, LimitReached
from ..circuit.ops import PHASE, Ops
from ..native.run import Run
from ..question.comparison import Comparison
from .guess import Choice
from .search import Pursuit
from .templates import Templates
from .timeline import Timeline, Walk

READING_WORK = 10_000  # for each op: Python orders them three ways


def plan(
    timeline: Timeline, templates: Templates, candidate: Ops, budget: Budget, work: int, tolerance: float
) -> list[Choice]:
    """A fault hides what follows it from the front, so those gates are found from the back."""

    def from_one_end(backward: bool, allowed: int) -> list[Choice]:
        with Run(budget, allowed) as run:
            return Pursuit(run, Walk(timeline, backward), templates, candidate, allowed, tolerance).choices()

    forward = from_one_end(False, work * 2 // 3)
    if all(choice.followed == 1 for choice in forward):
        return forward
    seen = {choice.gate: max(choice.followed, 0) for choice in forward}
    backward = reversed(from_one_end(True, work // 3))
    better = {choice.gate: choice for choice in backward if choice.followed > seen.get(choice.gate, 0)}
    return [choice for choice in forward if choice.gate not in better] + list(better.values())


def input_matchings(comparison: Comparison, budget: Budget, work: int, tolerance: float) -> Iterator[Sequence[int]]:
    """For each wire of the side with wide gates, guesses at the other's that it starts on, given the outputs.

    Counting swaps cannot tell: two CNOTs with T gates between them look the same with a swap merged in.
    """
    whole, other = comparison.sides(comparison.wide_side or 0)
    if (work := work - READING_WORK * len(whole)) <= 0:
        return
    plain = _without_last_phases(whole, comparison.measured)
    for source in [whole, plain] if len(plain) < len(whole) else [whole]:
        walk, matching = Walk(Timeline(source, comparison.zero), backward=True), None
        with Run(budget, work) as run:
            search = Pursuit(run, walk, Templates(source), other, work, tolerance)
            search.choices()
            with suppress(LimitReached):
                matching = search.matching()
        budget.poll()
        if matching:
            yield matching


def _without_last_phases(ops: Ops, measured: Collection[int]) -> Ops:
    """Qiskit drops a diagonal gate on one or two wires that only measurements follow."""
    open_wires, kept = set(measured), []
    for _, group in groupby(reversed(list(ops)), lambda op: op.origin):
        run = list(group)
        wires = {wire for op in run for wire in op.wires}
        if not (len(wires) < 3 and wires <= open_wires and all(op.kind == PHASE for op in run)):
            kept += run
        open_wires -= wires
    plain = Templates(ops).empty(ops.width)
    for op in reversed(kept):
        plain.append(op)
    return plain
