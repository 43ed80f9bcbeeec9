"""Cuts around a patch: a gate on one or two wires that the candidate lacks, and with which it would match on.

The candidate's gates around it are one file. The other is the original's gates that equal them with the patch put in.
If the compiler has left no such run, it is the candidate's gates with the patch put in.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import Any

import numpy as np

from ...budget import SECOND, Budget
from ...circuit.circuit import Gate
from ...circuit.ops import Ops
from ...native.patch import Patch, Patcher, PatchGate
from ...native.peel import BACK
from ...peel.attempt import APPROXIMATION, fine_threshold
from ...question.wiring import Wiring
from ...read.matrix import gates_of_matrix
from ...result import Result
from .excerpt import Excerpt, origin_of
from .windows import around, matrix_of, renumbered, running_products, wider

MOST_PATCHES, NEIGHBOURS_KEPT = 6, 3
Match = tuple[tuple[int, ...], int, tuple[list[Gate], list[Gate]]]  # the original's wires and place, and both runs


def patched_excerpts(wiring: Wiring, result: Result, budget: Budget) -> Iterator[Excerpt]:
    comparison, gross = wiring.comparison, result.distance_bound[0] > 10 * APPROXIMATION
    threshold, work = APPROXIMATION if gross else fine_threshold(result.tolerance), SECOND + 2000 * comparison.size
    with Patcher(budget, 2 * work) as patcher:
        outcome = patcher.search(comparison.a, comparison.b, comparison.roles_at(BACK), threshold, work // 4, work)
        gates = [patcher.gate(patch) for patch in outcome.patches]
    # Short of the end, a patch may only undo a compiler's rewriting. It is trusted if the check found it too.
    sizes = [fault.distance for fault in result.faults if fault.isolated and fault.distance]
    for patch, gate in list(zip(outcome.patches, gates, strict=True))[:MOST_PATCHES]:
        if not gate.inside and (outcome.complete or any(abs(size - patch.distance) < size / 50 for size in sizes)):
            yield from _around(wiring, patch, gate)


def _own_wires(wiring: Wiring, side: int, wires: Sequence[int]) -> list[int]:
    return [wiring.wire_maps[side].index(wire) for wire in wires if wire in wiring.wire_maps[side]]


def _before_the_last_swaps(ops: Ops, gate: PatchGate) -> PatchGate:
    """Those that undo the final layout are not the candidate's own."""
    while gate.after >= 0 and (op := ops[gate.after]).origin < 0:
        exchange = dict(zip(op.wires, reversed(op.wires), strict=True))
        gate = gate._replace(wires=tuple(exchange.get(wire, wire) for wire in gate.wires), after=gate.after - 1)
    return gate


def _around(wiring: Wiring, patch: Patch, gate: PatchGate) -> Iterator[Excerpt]:
    gate = _before_the_last_swaps(wiring.comparison.b, gate)
    candidate, own = wiring.circuits[1], _own_wires(wiring, 1, gate.wires)
    if len(own) < len(gate.wires):
        return
    cut = wiring.comparison.b[gate.after].origin + 1 if gate.after >= 0 else 0
    lacking = gates_of_matrix(gate.rows, range(len(own)))
    for wires in wider(candidate, own, cut):
        before, after = (renumbered(candidate, part, wires) for part in around(candidate, wires, cut))
        if found := _verbatim(wiring, patch, wires, before, lacking, after):
            order, near, gates = found
            origins = origin_of(wiring.circuits[0], gates[0], order, near), origin_of(candidate, gates[1], wires, cut)
            yield Excerpt(len(wires), gates, origins, verbatim=True)
            return
    before, after = (renumbered(candidate, part, own) for part in around(candidate, own, cut))
    before, after = before[-NEIGHBOURS_KEPT:], after[:NEIGHBOURS_KEPT]
    place = origin_of(candidate, before + after, own, cut)
    told = f"Rebuilt from the candidate's gates, with what they lack put in after the first {len(before)}."
    yield Excerpt(len(own), (before + lacking + after, before + after), (told, place))


def _runs(before: Sequence[Gate], middle: Any, after: Sequence[Gate], width: int) -> Any:
    """Entry [i, j] is the matrix of before[i:], the middle, and after[:j]."""
    heads = running_products(before, width)
    tails = middle @ heads[-1] @ heads.conj().transpose(0, 2, 1)
    return running_products(after, width)[None] @ tails[:, None]


def _verbatim(
    wiring: Wiring, patch: Patch, wires: Sequence[int], before: list[Gate], lacking: list[Gate], after: list[Gate]
) -> Match | None:
    """The shortest runs of the two circuits that are equal once the candidate's is patched."""
    original, width, ops = wiring.circuits[0], len(wires), wiring.comparison.a
    patched = _runs(before, matrix_of(lacking, width), after, width).reshape(-1, 4**width)
    first, last = (ops[op].origin if op >= 0 else -1 for op in patch.original[:2])
    matches: list[tuple[tuple[int, bool], Match]] = []
    for cut in {max(first, 0), last + 1 if last >= 0 else len(original)}:
        near = _own_wires(wiring, 0, patch.original.wires)
        sets = {
            frozenset(each) for start in [near, *([w] for w in near)] if start for each in wider(original, start, cut)
        }
        for order in sorted(order for each in sets if len(each) == width for order in permutations(each)):
            theirs = renumbered(original, sum(around(original, order, cut), []), order)
            products = running_products(theirs, width)
            spans = [(start, stop) for stop in range(len(products)) for start in range(stop)] + [(0, 0)]
            runs = np.array([products[stop] @ products[start].conj().T for start, stop in spans])
            overlaps = np.abs(patched.conj() @ runs.reshape(len(spans), -1).T) / 2**width
            for row, column in zip(*np.nonzero(1 - overlaps < (patch.distance / 1000) ** 2), strict=True):
                start, stop = divmod(int(row), len(after) + 1)
                gates = theirs[slice(*spans[column])], before[start:] + after[:stop]
                matches.append(((sum(map(len, gates)), order != tuple(wires)), (order, cut, gates)))
    return min(matches, key=lambda match: match[0])[1] if matches else None
