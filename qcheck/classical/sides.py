"""The two circuits of a comparison, ready to be run on decision diagrams."""

from __future__ import annotations

from collections.abc import Collection

from ..circuit.ops import Ops
from ..native.classical import Diagrams, DyadicOps, Image
from ..native.run import Run
from ..question.comparison import Comparison


class Sides:
    """The `specification` is the side that leaves the measured and discarded wires alone, if one does."""

    def __init__(self, run: Run, comparison: Comparison) -> None:
        self.run, self.comparison = run, comparison
        self.dyadic = [DyadicOps(run, ops, comparison.strict_phase) for ops in (comparison.a, comparison.b)]
        self.gap = self.dyadic[0].gap + self.dyadic[1].gap
        hidden = comparison.measured | comparison.discarded
        self.specification = next((side for side in (0, 1) if not _touches(self.dyadic[side].ops, hidden)), None)
        self.outer = self.specification or 0  # the side that a round trip undoes
        self.inputs = "".join("0" if wire in comparison.zero else "*" for wire in range(comparison.width))

    def forwards(self, diagrams: Diagrams, side: int, states: str) -> Image:
        """Right up to a unitary on the discarded wires."""
        return diagrams.prepare(states).apply(self.dyadic[side], self.comparison.discarded)

    def round_trip(self, diagrams: Diagrams, states: str, inner: Image | None = None) -> Image:
        """One side, whose image `inner` is used up if it is given, and then the inverse of the other.

        W commutes with a specification, so the result is as far from the inputs as the sides are from each other.
        Without one, that only holds when W may be no more than a phase.
        """
        if self.specification is None and self.comparison.discarded:
            inner = diagrams.prepare(states).apply(self.dyadic[1 - self.outer])
        return (inner or self.forwards(diagrams, 1 - self.outer, states)).undo(self.dyadic[self.outer])


def _touches(ops: Ops, wires: Collection[int]) -> bool:
    """Cancelling leaves wires in the array that no op uses, so the array alone can only say no."""
    return bool(wires) and not set(ops.wires).isdisjoint(wires) and any(w in wires for op in ops for w in op.wires)
