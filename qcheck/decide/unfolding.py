"""Refuting from the edge of the many-control gate that holds a fault. docs/many-controls.md has the argument.

Inside such a gate its ancillas are in use. At its edge they are as they came in: clean, or in one state whatever their
order. So an input may be fed in there, and the gates before it need not be simulated.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from ..circuit.ops import Op, Ops, X
from ..native.peel import BACK, FRONT, Peel
from ..peel.attempt import APPROXIMATION, SMALL_CLUSTERS, Attempt, run
from ..question.comparison import Comparison
from ..question.evidence import Evidence
from ..simulator.observe import compare_outputs
from ..unfold.fold import fold
from .nested import prove
from .stage import FEW_WIRES, Task

METHOD = "unfold+simulation"
MOST_PRODUCT_INPUTS = 60
# Mostly bits, which keep the gate's ladders classical. Ones turn it on, and a fault in a phase needs a superposition.
ALPHABETS = "01", "1" * 9 + "0+", "0011+", "1", "1" * 5 + "-r", "01+-rl"


def from_gate_edge(task: Task, work: int) -> Iterator[Evidence]:
    comparison = (folded := fold(task.comparison)) or task.comparison
    if comparison.wide_side is None or comparison.free_output or task.symbolic:
        return
    from ..unfold.decide import claims_hold, folding_gap
    from ..unfold.restate import restate

    found, gap = restate(comparison, task.budget, work, task.tolerance), 0.0
    if not found or not claims_hold(found, partial(prove, task)):
        return
    if folded:
        gap = folding_gap(task.comparison, folded, task.budget, work, task.tolerance, partial(prove, task)).high
    ops, other = found.assembly.ops, comparison.sides(found.side)[1]
    if ops.widest() == ops.width:  # it could be taken for the fence
        return
    untouched = [found.assembly.idle_until[wire] for wire in comparison.zero | comparison.shuffled]
    edge = min([_first_mismatch(task, ops, other, work), *untouched])
    with Peel(task.budget, _fenced(ops, edge), other, False) as peel, peel.within(work // 2):
        for product in _inputs(comparison) if _stands_at_fence(peel) else ():
            seen = (compare_outputs(peel, Comparison(ops, other), product, True, reach) for reach in FEW_WIRES)
            low = next((each.low for each in seen if each.whole or each.low > task.tolerance), 0.0) - gap
            if low > task.tolerance:
                yield Evidence(METHOD, low, any_order=low)
                return


def _first_mismatch(task: Task, ops: Ops, other: Ops, work: int) -> int:
    """The first op of the source's gate at which matching stops."""
    with Peel(task.budget, ops, other, False) as peel:
        run(peel, Attempt((FRONT,), APPROXIMATION, SMALL_CLUSTERS), work // 4)
        stops = [own.last for own, _ in peel.stops(FRONT) if own.last >= 0]
    return next(at for at, op in enumerate(ops) if op.origin == ops[min(stops)].origin) if stops else len(ops)


def _fenced(ops: Ops, edge: int) -> Ops:
    whole = ops.copy()
    fenced = whole.between(0, edge)
    for _ in range(2):
        fenced.append(Op(X, range(ops.width)))
    fenced.records += whole.between(edge, len(ops)).records
    return fenced


def _stands_at_fence(peel: Peel) -> bool:
    """Moves both ends, and says whether the front holds just the ops before the fence."""
    peel.restart(APPROXIMATION)
    for largest, ties in SMALL_CLUSTERS:
        peel.advance(FRONT, min(largest, peel.width - 1), ties)
        if peel.lift_fence():
            for largest, ties in SMALL_CLUSTERS:
                peel.advance(BACK, largest, ties)
            return True
    return False


def _inputs(comparison: Comparison) -> Iterator[str]:
    """The wires whose order is open all hold one state."""
    from random import Random

    random = Random(0)
    for turn in range(MOST_PRODUCT_INPUTS):
        own, spare = random.choices(ALPHABETS[turn % len(ALPHABETS)], k=comparison.width), "10+1r"[turn % 5]
        alike = dict.fromkeys(comparison.shuffled, "0" if comparison.shuffled & comparison.zero else spare)
        fixed = alike | dict.fromkeys(comparison.zero, "0")
        yield "".join(fixed.get(wire, state) for wire, state in enumerate(own))
