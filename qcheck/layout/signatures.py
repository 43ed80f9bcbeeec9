"""Lower bounds for every layout that puts one qubit on one wire.

Give every wire one state, and one qubit another. That input is the same under all those layouts, so what each
output wire then holds bounds them all, by |sqrt p - sqrt q| <= d.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..budget import SECOND, Budget, Reach
from ..native.peel import Peel
from ..question.question import Question
from ..question.wiring import Wiring
from .marginals import EVENTS, WORK_A_READING, MarginalReader, Marginals

# The state of all the wires, and those that the marked one is given in turn. Only the first row is left with zeros.
MARKED_STATES = {"0": "1+r", "+": "0r", "r": "1", "1": "-"}
LARGEST_TABLE = 2_000_000


class Signatures:
    """`wires` are the owner's that a qubit may start or end on."""

    def __init__(self, question: Question, wires: Sequence[int], budget: Budget, work: int) -> None:
        self.question, owner = question, question.owner
        self.wiring = wiring = Wiring(question, question.placements, budget, watched=wires)
        comparison, known = wiring.comparison, question.placements[1 - owner]
        self._place = {wire: place for place, wire in enumerate(wires)}
        self._starts = [wiring.inputs[owner][wire] for wire in wires]

        loose = set(range(question.qubits)).difference(question.pins) if question.open_output else set()
        spent = question.readouts[1 - owner].spent
        self._fixed = sorted(comparison.measured.union(range(question.qubits)) - loose - comparison.discarded)
        self._loose = [k for k in sorted(loose) if not (question.discarded.has_qubit(k) or known.final[k] in spent)]
        number = {end: wire for wire, end in wiring.output_wires(owner).items()}
        self._ends = [number[wire] for wire in wires] if self._loose else []

        self._anywhere = 0.0  # for every layout
        self._by_start = np.zeros((question.qubits, len(wires)))
        self._by_end = np.zeros((len(self._loose), len(self._ends)))
        small = 0 < self._by_start.size * self._by_end.size <= LARGEST_TABLE
        self._by_both = np.zeros(self._by_start.shape + self._by_end.shape) if small else None
        reaches = (Reach(widest=19), Reach(bond=48)) if work >= SECOND else (Reach(widest=14),)
        with Peel(budget, comparison.a, comparison.b, True) as peel, peel.within(work):
            self._observe(MarginalReader(wiring, peel, reaches), work)

    def start_gaps(self, qubit: int) -> dict[int, float]:
        """For each wire, a lower bound on every layout that starts the qubit there."""
        gaps = np.maximum(self._by_start[qubit], self._anywhere)
        if self._by_both is not None:
            gaps = np.maximum(gaps, self._by_both[qubit].min(axis=2).max(axis=1))
        return dict(zip(self._place, gaps.tolist(), strict=True))

    def end_gaps(self, initial: Sequence[int]) -> dict[int, dict[int, float]]:
        """For some qubits and each wire, a lower bound on every layout with that start that ends the qubit there."""
        gaps = self._by_end
        if self._by_both is not None:
            marked = self._by_both[range(len(initial)), [self._place[wire] for wire in initial]]
            gaps = np.maximum(gaps, marked.max(axis=0))
        return {k: dict(zip(self._place, row, strict=True)) for k, row in zip(self._loose, gaps.tolist(), strict=True)}

    def _observe(self, reader: MarginalReader, work: int) -> None:
        question, owner, fixed = self.question, self.question.owner, len(self._fixed)
        has_zeros = any(wire < self.wiring.extra.stop for wire in self.wiring.comparison.zero)
        states = {"0": MARKED_STATES["0"]} if has_zeros or question.zero.all_extra else MARKED_STATES
        columns = {1 - owner: self._fixed + self._loose, owner: self._fixed + self._ends}
        for common in states:
            known, owned = (_roots(reader.read(side, columns[side], common)) for side in (1 - owner, owner))
            self._by_end = np.maximum(self._by_end, _gap(known[fixed:, None], owned[None, fixed:]))
            nearest = self._by_end.min(axis=1).max() if self._loose else 0.0
            self._anywhere = max(self._anywhere, nearest, _gap(known[:fixed], owned[:fixed]).max(initial=0.0))
        free = [qubit for qubit in range(question.qubits) if not question.zero.has_qubit(qubit)]
        cost = WORK_A_READING * len(EVENTS) * (len(free) + len(self._starts)) * len(columns[owner])
        marks = [(common, mark) for common, marks in states.items() for mark in marks] if free and cost else []
        for common, mark in marks[: work // max(cost, 1)]:
            known = np.array([_roots(reader.read(1 - owner, columns[1 - owner], common, q, mark)) for q in free])
            owned = np.array([_roots(reader.read(owner, columns[owner], common, w, mark)) for w in self._starts])
            for qubit, own in zip(free, known, strict=True):
                in_place = _gap(own[:fixed], owned[:, :fixed]).max(axis=1, initial=0.0)
                self._by_start[qubit] = np.maximum(self._by_start[qubit], in_place)
                if self._by_both is not None:
                    moved = _gap(own[None, fixed:, None], owned[:, None, fixed:])
                    self._by_both[qubit] = np.maximum(self._by_both[qubit], moved)


def _roots(seen: Marginals) -> Any:
    """By wire and event, the least and the most that the root of its probability can be."""
    roots = np.sqrt(seen.chances)
    least, most = np.nan_to_num(roots * (1 - 1e-8), nan=0.0), np.nan_to_num(roots * (1 + 1e-8), nan=1.0)
    return np.stack([least - seen.error, most + seen.error], axis=-1)


def _gap(first: Any, second: Any) -> Any:
    """How far apart two readings must be, in the event that shows it best."""
    apart = np.maximum(first[..., 0] - second[..., 1], second[..., 0] - first[..., 1])
    return apart.max(axis=-1, initial=0.0)
