"""The C side of peeling past faults."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from ..circuit.ops import Ops, Span
from ..hints import Any, NamedTuple
from ._c import ffi, lib
from .ops import ints, view
from .peel import MOST_POSITIONS
from .run import Run


class Patch(NamedTuple):
    """A gate on one or two wires that the candidate lacks."""

    number: int
    distance: float
    original: Span


class Outcome(NamedTuple):
    patches: list[Patch]
    complete: bool  # with them, the circuits match to the end
    stop: list[Span]  # if not, where matching stopped on each side


class PatchGate(NamedTuple):
    """A patch's matrix, in which wires[0] is the lowest bit, and the candidate's op that it follows, or -1."""

    wires: tuple[int, ...]
    rows: list[list[complex]]
    after: int
    inside: bool  # it lies inside one gate of the file


class Patcher(Run):
    """One search for patches, and what it found."""

    def search(self, a: Ops, b: Ops, roles: Sequence[int], threshold: float, credit: int, work: int) -> Outcome:
        self._sides = a, b, view(a), view(b)
        self._patcher = self.call(lib.qc_patcher_new, *self._sides[2:], ints(array("i", roles)), threshold)
        if not self._patcher:
            return Outcome([], False, [])
        outcome = self.call(lib.qc_patcher_search, self._patcher, credit, work)
        summaries = [lib.qc_patcher_summary(self._patcher, number) for number in range(outcome.count)]
        patches = [Patch(number, m.distance, _span(m.original)) for number, m in enumerate(summaries)]
        return Outcome(patches, bool(outcome.complete), [_span(position) for position in outcome.stop])

    def gate(self, patch: Patch) -> PatchGate:
        found = lib.qc_patcher_gate(self._patcher, patch.number)
        entries, side = [complex(*found.matrix[2 * k : 2 * k + 2]) for k in range(4**found.size)], 2**found.size
        rows = [entries[side * row : side * (row + 1)] for row in range(side)]
        return PatchGate(tuple(found.wires[0 : found.size]), rows, found.after, bool(found.inside))

    def slide(self, patch: Patch, growth: int) -> list[Span]:
        positions = ffi.new("qc_position[]", MOST_POSITIONS)
        count = self.call(lib.qc_patcher_slide, self._patcher, patch.number, growth, positions, MOST_POSITIONS)
        return [_span(position) for position in positions[0:count]]


def _span(position: Any) -> Span:
    return Span(position.before, position.after, tuple(position.wires[0 : position.width]))
