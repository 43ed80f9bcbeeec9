"""What each output wire holds, when one input wire is marked and all the others hold one state."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..budget import Reach
from ..native.peel import Peel
from ..question.wiring import Wiring

EVENTS = "01+r"
WORK_A_READING = 5000  # what asking for one probability costs in Python


class Marginals(NamedTuple):
    chances: Any  # by wire and event; not a number where the simulation lost the wire, or a bit has no such state
    error: float
    whole: bool


class MarginalReader:
    def __init__(self, wiring: Wiring, peel: Peel, reaches: Sequence[Reach]) -> None:
        self.wiring, self.peel, self.reaches = wiring, peel, reaches

    def read(self, side: int, wires: Sequence[int], common: str, marked: int = 0, mark: str = "") -> Marginals:
        """`common` is one state for every wire of the circuits, or a state for each."""
        peel, width, measured = self.peel, self.peel.width, self.wiring.comparison.measured
        peel.budget.poll()
        product = (common * self.wiring.extra.stop if len(common) == 1 else common).ljust(width, "0")
        product = product[:marked] + mark + product[marked + len(mark) :]
        for reach in self.reaches:
            state = peel.simulate(side, product, reach)
            if state.whole or reach is self.reaches[-1]:
                break
            state.release()
        chances = np.full((len(wires), len(EVENTS)), np.nan)
        for row, wire in enumerate(wires):
            for column, event in enumerate(EVENTS[:2] if wire in measured else EVENTS):
                chances[row, column] = state.probability("x" * wire + event + "x" * (width - wire - 1))
        found = Marginals(chances, state.error, state.whole)
        state.release()
        return found
