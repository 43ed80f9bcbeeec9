"""From the searches at both ends to one choice for each wide gate."""

from __future__ import annotations

from ..budget import Budget
from ..circuit.ops import Ops
from ..native.run import Run
from .search import Choice, Search
from .templates import Templates
from .timeline import Timeline, Walk


def plan(timeline: Timeline, templates: Templates, candidate: Ops, budget: Budget, work: int) -> list[Choice]:
    """A fault hides what follows it from the front, so those gates are found from the back."""
    in_turn = range(len(timeline.gates))
    orders = [timeline.lowest_wires_first(False), timeline.lowest_wires_first(True), in_turn]

    def from_one_end(backward: bool, allowed: int) -> list[Choice]:
        with Run(budget, allowed) as run:
            return Search(run, Walk(timeline, backward), templates, orders, candidate, allowed).choices()

    forward = from_one_end(False, work * 2 // 3)
    if all(choice.followed == 1 for choice in forward):
        return forward
    followed = {choice.gate: choice.followed for choice in forward}
    backward = from_one_end(True, work // 3)
    better = {choice.gate: choice for choice in reversed(backward) if choice.followed > max(followed.get(choice.gate, 0), 0)}
    return [choice for choice in forward if choice.gate not in better] + list(better.values())
