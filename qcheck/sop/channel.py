"""Comparing two circuits whose outputs are measured or discarded.

With Kraus operators K(m, g) for the measured bits m and the discarded value g,
S(a, b) = sum over m, g, h of |tr K_a(m, g)+ K_b(m, h)|^2 / (tr P)^2 is the inner product of the two channels' states.
"""

from __future__ import annotations

import math
from fractions import Fraction

from ..native.sop import Draft
from ..question.comparison import Comparison
from ..question.evidence import Evidence
from .cyclotomic import Cyclotomic
from .engine import Engine
from .fixed import sqrt_bounds
from .overlap import METHOD, SHORTFALL_ERROR, less_gap, plus_gap, shortfall
from .value import ROOT_WORK, SumValue

CHANNEL_BITS = 80


def inner_product(
    engine: Engine, comparison: Comparison, states: str, first: int, second: int, scale: int = 0
) -> SumValue:
    """S(first, second) times sqrt(2)^scale, as one sum on four copies."""
    draft, outputs = Draft(engine.ring), []
    for conjugate in (True, False):
        inputs = draft.prepare(states, conjugate)
        outputs.append(draft.apply(first, inputs, conjugate))
        outputs.append(draft.apply(second, draft.prepare(states, not conjugate, inputs), not conjugate))
    within = [wire for wire in range(comparison.width) if wire not in comparison.discarded]
    across = sorted(comparison.measured | comparison.discarded)
    for left, right, wires in ((0, 1, within), (2, 3, within), (0, 2, across), (1, 3, across)):
        draft.tie(map(outputs[left].__getitem__, wires), map(outputs[right].__getitem__, wires))
    return engine.evaluate(draft, scale - 4 * states.count("*"))


def on_all_inputs(engine: Engine, comparison: Comparison) -> Evidence:
    """With no input fixed, S(0, 0) = S(1, 1) is known, and s = S(0, 1) / S(0, 0) has d^2 >= 1 - s."""
    hidden = len(comparison.measured) + len(comparison.discarded)
    value = inner_product(engine, comparison, "*" * comparison.width, 0, 1, 2 * hidden)
    short = shortfall(value)
    if not short:
        return Evidence(METHOD, 0.0, plus_gap(0.0, value.gap), exact=not value.gap)
    low = less_gap(sqrt_bounds(short[0] - SHORTFALL_ERROR, -short[1])[0], value.gap)
    return Evidence(METHOD, low, exact=not value.gap, differs=low > 0 or not value.gap)


def _real_bounds(x: int, y: int, exponent: int) -> tuple[Fraction, Fraction]:
    error, unit = (abs(x) + abs(y) >> CHANNEL_BITS - 1) + bool(x or y), Fraction(2) ** exponent
    return (x - error) * unit, (x + error) * unit


def on_some_inputs(engine: Engine, comparison: Comparison, states: str) -> tuple[Evidence, Fraction]:
    """The circuits agree on these inputs exactly if D = S(0, 0) + S(1, 1) - 2 S(0, 1) is 0.

    Otherwise d^2 >= D / 2, and d^2 >= D / (4 lambda) for a bound lambda on the eigenvalues of the two states. That
    bound on d^2 is returned too. The three sums round their radians differently, so with a gap they can only refute.
    """
    own, other, cross = values = [inner_product(engine, comparison, states, *pair) for pair in ((0, 0), (1, 1), (0, 1))]
    gap = Fraction(own.gap) + Fraction(other.gap) + 2 * Fraction(cross.gap)
    exact = not (gap or any(value.radians for value in values))
    if any(value.symbolic for value in values):
        return Evidence(METHOD), Fraction(0)
    bounds = [_real_bounds(*value.approximate(CHANNEL_BITS)) for value in values]
    distance = bounds[0][0] + bounds[1][0] - 2 * bounds[2][1] - gap
    if exact:
        difference = own.product() - (cross.product() * Cyclotomic(1, {0: 2}) - other.product())
        if not difference:
            return Evidence(METHOD, 0.0, 0.0, exact=True), Fraction(0)
        engine.ring.spend(ROOT_WORK * len(difference.terms))
        distance = _real_bounds(*difference.approximate(CHANNEL_BITS))[0]
    purity = max(bounds[0][1], bounds[1][1]) + gap
    root = Fraction(
        math.isqrt(purity.numerator * purity.denominator << 2 * CHANNEL_BITS) + 1, purity.denominator << CHANNEL_BITS
    )
    kept = comparison.width - len(comparison.measured) - len(comparison.discarded)
    square = max(distance, Fraction(0)) / min(Fraction(2), 4 * root, 4 * Fraction(2) ** (kept - states.count("*")))
    places = square.denominator.bit_length() + CHANNEL_BITS
    low = sqrt_bounds((square.numerator << places) // square.denominator, -places)[0]
    return Evidence(METHOD, low, exact=exact, differs=exact or low > 0), square
