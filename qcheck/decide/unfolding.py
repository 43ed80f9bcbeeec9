"""Refuting from the edge of the many-control gate that holds a fault. docs/many-controls.md has the argument.

Inside such a gate its ancillas are in use. At its edge they are as they came in: clean, or in one state whatever their
order. So an input may be fed in there, and the gates before it need not be simulated.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from ..circuit.ops import Op, Ops, X
from ..native.peel import FRONT, Peel
from ..peel.attempt import APPROXIMATION, BOTH_ENDS, NO_TIES, Attempt, run
from ..question.comparison import Comparison
from ..question.evidence import Evidence
from ..unfold.fold import fold
from .decider import Decider
from .nested import prove
from .simulating import FEW_WIRES, TEN_WIRES, simulate
from .stage import Task

METHOD = "unfold+simulation"
INPUTS = 36


class FromGateEdge:
    """A stage that, like a proving method, must not run inside its own proofs."""

    proving = True

    def __call__(self, task: Task, work: int) -> Iterator[Evidence]:
        comparison = (folded := fold(task.comparison)) or task.comparison
        if comparison.wide_side is None or comparison.free_output or task.symbolic:
            return
        from ..unfold.decide import claims_hold, folding_gap
        from ..unfold.restate import restate

        found = restate(comparison, task.budget, work, task.tolerance)
        if not found or found.assembly.ops.widest() >= comparison.width:
            return
        ops, other = found.assembly.ops, comparison.sides(found.side)[1]
        untouched = min((found.assembly.idle_until[wire] for wire in comparison.zero | comparison.shuffled), default=0)
        edge = min(_first_mismatch(task, ops, other, work), untouched) if untouched else 0
        if not claims_hold(found, partial(prove, task)) or not (window := _window(task, ops, other, edge, work)):
            return
        (a, b), error = window
        if folded:
            error += folding_gap(task.comparison, folded, task.budget, work, task.tolerance, partial(prove, task)).high
        inner = Comparison(a, b, comparison.zero, extra=comparison.extra)
        with Decider(Task(inner, task.options, task.tolerance + error, task.budget, ())) as decider:
            for reaches in TEN_WIRES, FEW_WIRES:
                if not decider.bounds.witness:
                    decider.take(simulate(INPUTS, reaches)(decider.task, work // 4))
        for seen in decider.bounds.observations:
            if not seen.at_cut and seen.low > error:
                low, uniform = seen.low - error, len({seen.input[wire] for wire in comparison.shuffled}) <= 1
                yield Evidence(METHOD, low, any_order=low if uniform else 0.0)


def _middle(task: Task, a: Ops, b: Ops, ends: tuple[int, ...], work: int) -> tuple[Comparison, float] | None:
    from ..peel.middle import middle_of

    with Peel(task.budget, a, b, False) as peel:
        run(peel, Attempt(ends, APPROXIMATION, NO_TIES), work)
        return None if peel.progress().ties else middle_of(peel)


def _first_mismatch(task: Task, ops: Ops, other: Ops, work: int) -> int:
    """The first op of the source's gate at which matching stops."""
    middle = _middle(task, ops, other, (FRONT,), work)
    origin = next((op.origin for op in middle[0].a if len(op.wires) > 1), -1) if middle else -1
    return next((index for index, op in enumerate(ops) if op.origin == origin), len(ops))


def _window(task: Task, ops: Ops, other: Ops, edge: int, work: int) -> tuple[tuple[Ops, Ops], float] | None:
    """What does not match, as two circuits that start at the edge, and how far their distance may be off.

    Two flips under every wire cancel, but neither end of a peel gets past them.
    """
    fence, fenced = Op(X, range(ops.width)), ops.between(0, edge)
    fenced.append(fence)
    fenced.append(fence)
    fenced.records += ops.between(edge, len(ops)).records
    if not (middle := _middle(task, fenced, other, BOTH_ENDS, work)):
        return None
    (a, b, *_), error = middle
    at = next(index for index, op in enumerate(a) if len(op.wires) == ops.width)
    assert len(a[at + 1].wires) == ops.width
    back_to_front = b.between(0, 0)
    for op in a.between(0, at).inverse():
        back_to_front.append(op._replace(angle=back_to_front.add_angle(a.angle_record(op.angle))))
    back_to_front.records += b.records
    return (a.between(at + 2, len(a)), back_to_front), error
