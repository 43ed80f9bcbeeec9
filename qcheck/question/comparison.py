"""A question in the form that every method takes: two unitaries and their boundaries."""

from __future__ import annotations

from ..circuit.ops import WIDE, Ops
from ..hints import NamedTuple


class Comparison(NamedTuple):
    """How far apart are two unitaries A and B on the same wires? Wire k pairs with wire k at both ends.

    With P the projector that puts the `zero` wires in |0>, the distance is the least operator norm of (A - W B) P.
    W is a global phase, or 1 under `strict_phase`. With `measured` or `discarded` wires, W may be a different phase and
    a different unitary on the discarded wires for each value of the measured ones, and `strict_phase` is not set.
    With unbound parameters, the distance is the largest over their values.
    """

    a: Ops
    b: Ops
    zero: frozenset[int] = frozenset()
    measured: frozenset[int] = frozenset()
    discarded: frozenset[int] = frozenset()
    strict_phase: bool = False
    extra: range = range(0)  # wires that one side leaves idle: inputs with one state on all of them prove the most
    shuffled: frozenset[int] = frozenset()  # those of them that may come out in another order: see Evidence.any_order

    @property
    def size(self) -> int:
        return len(self.a) + len(self.b) + self.width

    @property
    def width(self) -> int:
        return self.a.width

    @property
    def free_output(self) -> bool:
        return bool(self.measured or self.discarded)

    @property
    def plain(self) -> bool:
        """Whether it compares whole unitaries, so that the trace is cyclic."""
        return not (self.zero or self.free_output)

    @property
    def wide_side(self) -> int | None:
        """The side that has gates with many controls, if only one has."""
        wide = [ops.widest() >= WIDE for ops in (self.a, self.b)]
        return wide.index(True) if sum(wide) == 1 else None

    def sides(self, first: int) -> tuple[Ops, Ops]:
        return (self.b, self.a) if first else (self.a, self.b)

    def roles_at(self, end: int) -> list[int]:
        """What the boundary at one end does with each wire."""
        from ..native.peel import BACK, DISCARDED, KEPT, MEASURED, ZERO

        roles = [KEPT] * self.width
        at_output = ((MEASURED, self.measured), (DISCARDED, self.discarded))
        for role, wires in at_output if end == BACK else ((ZERO, self.zero),):
            for wire in wires:
                roles[wire] = role
        return roles
