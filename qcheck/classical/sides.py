"""The two circuits of a comparison, ready to be run on decision diagrams."""

from __future__ import annotations

from ..circuit.ops import OP_FIELDS, Ops
from ..native.classical import ANY_PATHS, Diagrams, DyadicOps, Image
from ..native.run import Run
from ..question.comparison import Comparison

LISTING_WORK = 300
FEW_PATHS = 64  # with more, an image is not nearly classical


class Sides:
    """A round trip applies the `inner` side and undoes the other, which is the one that touches fewer hidden wires.

    What W does to the hidden wires that the outer side leaves alone commutes with it. With only that freedom, which
    `returning` gives, a round trip is as far from the inputs as the sides are from each other. So it bounds the
    distance from above, and from below too if it is `faithful`: if no freedom was lost.
    """

    def __init__(self, run: Run, comparison: Comparison) -> None:
        self.run, self.comparison = run, comparison
        self.dyadic = [DyadicOps(run, ops, comparison.strict_phase) for ops in (comparison.a, comparison.b)]
        self.gap = self.dyadic[0].gap + self.dyadic[1].gap
        self.inputs = "".join("0" if wire in comparison.zero else "*" for wire in range(comparison.width))
        # Undoing a side with no Hadamard gate takes no path away, so a side with many is lost.
        mixing = comparison.a.has_hadamard() and comparison.b.has_hadamard()
        self.most_paths = ANY_PATHS if mixing else many_paths(comparison)
        hidden = comparison.measured | comparison.discarded
        run.spend(LISTING_WORK * comparison.size * bool(hidden))
        touched = [hidden and hidden & _wires_of(ops) for ops in (comparison.a, comparison.b)]
        self.inner = int(len(touched[1]) >= len(touched[0]))
        lost = touched[1 - self.inner]
        self.returning = comparison._replace(measured=comparison.measured - lost, discarded=comparison.discarded - lost)
        self.faithful = not lost
        self.one_sided = self.returning.discarded == comparison.discarded  # only the inner side has anything to discard

    def keeps_global_phase(self) -> bool:
        """Whether the global phases were left as they were. Unless the phase is strict, `gap` does not count them."""
        strict = sum(DyadicOps(self.run, ops, True).gap for ops in (self.comparison.a, self.comparison.b))
        return strict <= 2 * self.gap + 1e-11

    def forwards(self, diagrams: Diagrams, side: int, states: str) -> Image:
        """Right up to a unitary on the discarded wires."""
        return diagrams.prepare(states).apply(self.dyadic[side], self.comparison.discarded, self.most_paths)

    def round_trip(self, diagrams: Diagrams, states: str, inner: Image | None = None) -> Image:
        """The inner side's image from `forwards` may be given, to be used up."""
        if inner is None or not self.one_sided:
            inner = diagrams.prepare(states).apply(self.dyadic[self.inner], self.returning.discarded)
        return inner.undo(self.dyadic[1 - self.inner])


def many_paths(comparison: Comparison) -> int:
    """More than a Fourier transform and a measurement of every wire would leave."""
    return FEW_PATHS + 2 * comparison.width


def _wires_of(ops: Ops) -> set[int]:
    arities, firsts = ops.records[1::OP_FIELDS], ops.records[2::OP_FIELDS]
    return {wire for arity, first in zip(arities, firsts, strict=True) for wire in ops.wires[first : first + arity]}
