"""The loop-free comparisons that a proof about programs is made of."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from ..budget import Budget
from ..circuit.circuit import Circuit, Register
from ..decide.stage import Effort
from ..layout.fits import Fit
from ..options import Options
from ..question.measurements import Readout
from ..question.wiring import Wiring
from ..verdict import Verdict


class Closeness(NamedTuple):
    """Proved bounds on the distance of two programs, with what stood in the way of better ones."""

    high: float = 2.0
    exact: bool = False
    low: float = 0.0
    misfits: tuple[Fit, ...] = ()  # the parts that were not proved close
    obstacles: tuple[str, ...] = ()  # in words

    def plus(self, other: Closeness) -> Closeness:
        """The triangle inequality, for upper bounds."""
        both = self.misfits + other.misfits, self.obstacles + other.obstacles
        return Closeness(min(2.0, (self.high + other.high) * (1 + 1e-15)), self.exact and other.exact, 0.0, *both)

    def times(self, factor: float) -> Closeness:
        return self._replace(high=self.high and min(2.0, self.high * min(factor, 1e300) * (1 + 1e-15)), low=0.0)


EQUAL = Closeness(0.0, True)


class Prover(NamedTuple):
    options: Options
    budget: Budget
    effort: Effort

    def compare(self, wiring: Wiring, tolerance: float) -> tuple[Closeness, Fit]:
        with Fit(wiring, self.options, tolerance, self.budget) as fit:
            passed = fit.pursue(self.effort) == Verdict.EQUIVALENT
        proof = fit.bounds.proof
        if passed and proof and proof.exact:
            return Closeness(proof.high, True), fit
        return Closeness(2.0 if self.options.exact else fit.bounds.high, misfits=() if passed else (fit,)), fit

    def exactly(self) -> Prover:
        return self._replace(options=self.options._replace(exact=True, method="auto"))


def widened(circuit: Circuit, width: int) -> Circuit:
    """An empty circuit like this one, with further wires."""
    empty = circuit.without_gates()
    empty.qubit_registers.append(Register("", width - circuit.width))
    return empty


def read_like(circuit: Circuit, program: Readout, spent: Collection[int] = ()) -> Readout:
    """For a circuit that stands in for a program, which alone says what ends in a measurement, and uses which wires."""
    readout = Readout(circuit)
    readout.spent, readout.written = program.spent.union(spent), program.written
    readout.final = {
        bit: wire for bit, wire in readout.final.items() if wire in spent or program.final.get(bit) == wire
    }
    for wire in program.used_wires():
        readout.last_gate[wire] = max(0, readout.last_gate[wire])
    return readout
