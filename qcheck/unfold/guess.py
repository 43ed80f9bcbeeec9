"""A guess at how one wide gate was built, and how well the candidate follows it."""

from __future__ import annotations

from typing import NamedTuple

from ..circuit.ops import Ops
from ..native.unfold import Headway
from .constructions import Construction
from .timeline import Stride

CLUSTER = 5  # wires, within which the follower absorbs any construction
CONVINCING = 0.55  # the share of a construction by which it has used all its ancillas
LOOSE_TIES = 2  # a block at a gate's edge may be merged with the next gate's


class Choice(NamedTuple):
    gate: int
    construction: Construction
    ancillas: tuple[int, ...]
    places: tuple[int, ...]  # of the ancillas, while they are borrowed
    followed: float = -1.0  # the share of the construction that the candidate was seen to follow


class Fitting(NamedTuple):
    choice: Choice
    stride: Stride
    ops: Ops
    start: int  # of the construction among the ops
    headway: Headway
    telling: bool  # it has too many wires for the follower to absorb whatever the candidate does

    @property
    def score(self) -> tuple[int, int]:
        return self.headway.matched, -self.headway.ties

    @property
    def fits(self) -> bool:
        return self.headway.stuck < 0 and self.headway.ties <= LOOSE_TIES

    @property
    def convincing(self) -> bool:
        """It fits, or only a fault or a neighbour keeps it from fitting."""
        return self.fits or (self.telling and self.followed > CONVINCING)

    @property
    def followed(self) -> float:
        reached = self.headway.stuck if self.headway.stuck >= 0 else len(self.ops) - (not self.fits)
        return (reached - self.start) / (len(self.ops) - self.start)
