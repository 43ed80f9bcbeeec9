"""Refuting on fixed inputs, where the trace is too hard to count or too close to 1 to prove enough."""

from __future__ import annotations

import math
import random
from collections.abc import Iterable, Iterator
from fractions import Fraction

from ..question.comparison import Comparison
from ..question.evidence import Evidence
from .channel import on_some_inputs
from .engine import Engine
from .fixed import sqrt_bounds
from .overlap import FIRST_BITS, METHOD, SHORTFALL_ERROR, input_states, less_gap, overlap, shortfall
from .value import SumValue

SAMPLES = 24
DOUBLED = Fraction(19, 20)  # how nearly a score must double


class Prober:
    """Gives each set of inputs a lower bound on the distance, and a score that grows with the difference on them."""

    def __init__(self, engine: Engine, comparison: Comparison) -> None:
        self.engine, self.comparison = engine, comparison
        self.first: tuple[int, int, float] | None = None  # the first overlap, which sets the phase, and its gap
        self.bits = FIRST_BITS

    def __call__(self, states: str) -> tuple[Evidence, Fraction]:
        if self.comparison.free_output:
            evidence, score = on_some_inputs(self.engine, self.comparison, states)
            return evidence._replace(high=2.0, exact=evidence.exact and evidence.differs), score
        value = overlap(self.engine, states)
        if value.symbolic:
            return Evidence(METHOD), Fraction(0)
        if self.first is None:
            self.bits = (shortfall(value, self.comparison.strict_phase) or (0, FIRST_BITS))[1]
            self.first = (*value.fixed(self.bits), value.gap)
        return self._judge(value, *self.first)

    def _judge(self, value: SumValue, u: int, v: int, first_gap: float) -> tuple[Evidence, Fraction]:
        """The mean of two overlaps is the overlap of a mixed state, so a difference in their phases refutes too."""
        one, (x, y) = 1 << self.bits, value.fixed(self.bits)
        if self.comparison.strict_phase:
            own = mean = x
            score = one - x
        else:
            own, mean = math.isqrt(x * x + y * y), math.isqrt((x + u) ** 2 + (y + v) ** 2) // 2
            score = math.isqrt(u * u + v * v) - ((x * u + y * v) >> self.bits)
        # Two overlaps that were rounded differently belong to no one pair of circuits, so their gaps move the mean.
        drift = math.ceil(Fraction(max(value.gap, first_gap)) * one)
        alone = less_gap(sqrt_bounds(one - own - SHORTFALL_ERROR, 1 - self.bits)[0], value.gap)
        low = max(alone, sqrt_bounds(one - mean - SHORTFALL_ERROR - 1 - drift, 1 - self.bits)[0])
        exact = low > 0 and not (value.gap or first_gap)
        return Evidence(METHOD, low, exact=exact, differs=low > 0), Fraction(score * (score > 4 * SHORTFALL_ERROR), one)


def sample_inputs(engine: Engine, comparison: Comparison) -> Iterator[Evidence]:
    """Tries basis states, which reduce best, and then other product states."""
    probe, free, generator = Prober(engine, comparison), input_states(comparison), random.Random(0)
    for letters in ("0", "01", "1", "01", "+", *["01", "01", "01+-rl"] * (SAMPLES // 3)):
        engine.ring.spend(200 * len(free))
        drawn = generator.choices(letters, k=len(free))
        yield probe("".join(new if old == "*" else old for old, new in zip(free, drawn, strict=True)))[0]
        if "*" not in free:
            return


def descend(engine: Engine, comparison: Comparison, wires: Iterable[int]) -> Iterator[Evidence]:
    """Fixes one input after another to the state where the circuits differ most.

    The trace is the mean over the two states of any basis of a wire, so one of them differs at least as much. For a
    control of a stray gate it differs twice as much, and 60 steps turn 2^-60 into 1.
    """
    probe, states = Prober(engine, comparison), input_states(comparison)
    score, pending = probe(states)[1], list(wires)
    best, stride = "1", 1
    while pending and score:
        if stride > 1:  # controls tend to be alike, so guess that the next few follow the last
            guess = _with(states, pending[:stride], best)
            evidence, own = probe(guess)
            yield evidence
            if own > score * 2 ** len(pending[:stride]) * DOUBLED:
                states, score, pending, stride = guess, own, pending[stride:], 2 * stride
                continue
        previous, best_score = best, Fraction(0)
        for letter in "10-+rl":
            evidence, own = probe(_with(states, pending[:1], letter))
            yield evidence
            if own > best_score * Fraction(101, 100):
                best, best_score = letter, own
            if own > score * 2 * DOUBLED:
                break
        stride = 2 if best == previous and best_score > score * 2 * DOUBLED else 1
        states, score = _with(states, [pending.pop(0)], best), best_score


def _with(states: str, wires: list[int], letter: str) -> str:
    letters = list(states)
    for wire in wires:
        letters[wire] = letter
    return "".join(letters)
