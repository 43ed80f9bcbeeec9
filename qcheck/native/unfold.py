"""The C side of unfolding: how far a guess at the original's next gates keeps in step with the candidate."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from ..circuit.ops import Ops
from ..hints import NamedTuple
from ._c import lib
from .ops import ints, view
from .run import Run


class Headway(NamedTuple):
    matched: int  # passages of a wire through a block of the candidate that are accounted for, from its start
    ties: int  # a cluster of k wires that is left holds k - 1
    stuck: int  # the op that would have tied too many wires, or -1
    tied: Sequence[int]  # for each wire, whether it is left in a cluster
    instead: Sequence[int]  # for each wire, the one that the candidate used in its place, or -1


class Follower:
    """A place in the candidate. No op that it is given has an unbound angle or more than three wires."""

    def __init__(self, run: Run, candidate: Ops, threshold: float) -> None:
        self._run, self._width = run, candidate.width
        self._pointer = run.call(lib.qc_follower_new, view(candidate), threshold)

    def follow(self, ops: Ops, advance: bool = False) -> Headway:
        tied, instead = (array("i", [0]) * ops.width for _ in range(2))
        found = self._run.call(lib.qc_follow, self._pointer, view(ops), advance, ints(tied), ints(instead))
        return Headway(found.matched, found.ties, found.stuck, tied, instead)

    def matching(self) -> Sequence[int]:
        """With all of the original followed: for each of its wires, the candidate's that holds the same qubit."""
        found = array("i", range(self._width))
        lib.qc_follower_matching(self._pointer, ints(found))
        return found
