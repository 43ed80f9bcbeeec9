"""Comparing two circuits through z = tr(P A+ B) / tr P, where P fixes some inputs.

Any state has Re(exp(-i phi) z) >= 1 - d^2 / 2 for the best phase phi. So d^2 >= 2 - 2|z|, and d = 0 only if |z| = 1.
"""

from __future__ import annotations

import math

from ..native.sop import Draft
from ..question.comparison import Comparison
from ..question.evidence import Evidence
from .cyclotomic import UNITY
from .engine import Engine
from .fixed import sqrt_bounds
from .settings import Stuck
from .value import FIXED_ERROR, SumValue

METHOD = "sop"
FIRST_BITS, TEST_BITS, MOST_BITS = 128, 512, 1 << 15  # a long number is tested exactly only if these leave it near 1
TRACE_GAP = 1e-9  # beyond it, z of the snapped circuits would mislead as the trace
SHORTFALL_ERROR = FIXED_ERROR + 1  # with a square root's


def input_states(comparison: Comparison) -> str:
    """A 0 for each wire that starts in |0>, and a * for each free one."""
    states = ["*"] * comparison.width
    for wire in comparison.zero:
        states[wire] = "0"
    return "".join(states)


def overlap(engine: Engine, states: str) -> SumValue:
    draft = Draft(engine.ring)
    inputs = draft.prepare(states, conjugate=True)
    draft.tie(draft.apply(0, inputs, conjugate=True), draft.apply(1, draft.prepare(states, shared=inputs)))
    return engine.evaluate(draft, -2 * states.count("*"))


def shortfall(value: SumValue, real: bool = False) -> tuple[int, int] | None:
    """(n, bits) with n / 2^bits within SHORTFALL_ERROR units of 1 - |z|, or if `real` of 1 - Re z.

    None if that is exactly 0.
    """

    def is_one() -> bool:
        return not (value.radians or value.product() - UNITY) if real else value.has_modulus_one()

    if value.is_short() and is_one():
        return None
    bits = FIRST_BITS
    while True:
        x, y = value.fixed(bits)
        short = (1 << bits) - (x if real else math.isqrt(x * x + y * y))
        if short > 1 << 64 or bits >= MOST_BITS:
            return short, bits
        if bits == TEST_BITS and not value.is_short() and is_one():
            return None
        bits *= 2


def less_gap(low: float, gap: float) -> float:
    return max(low - gap, 0.0) * (1 - 2**-50) if gap else low


def plus_gap(high: float, gap: float) -> float:
    return min((high + gap) * (1 + 2**-50), 2.0)


def overlap_evidence(comparison: Comparison, value: SumValue, free_inputs: int) -> Evidence:
    """What z proves. The upper bound is d <= the Frobenius norm, on the `free_inputs` wires that any op touches."""
    strict = comparison.strict_phase
    if strict and value.symbolic:
        raise Stuck("The global phase depends on the unbound parameters.")
    short = shortfall(value, strict)
    low = high = 0.0
    if short:
        units, bits = short
        only_phase = strict and value.is_short() and value.has_modulus_one()
        low = sqrt_bounds(units - SHORTFALL_ERROR, 1 - bits)[0]
        high = sqrt_bounds(units + SHORTFALL_ERROR, 1 - bits + (0 if only_phase else free_inputs))[1]
    z = None if value.symbolic else complex(value)
    return Evidence(
        METHOD,
        less_gap(low, value.gap),
        plus_gap(high, value.gap),
        exact=not value.gap,
        differs=low > value.gap or bool(short and not value.gap),
        trace=z if comparison.plain and value.gap <= TRACE_GAP else None,
        exact_trace=value.closed_form() if comparison.plain else None,
        global_phase=math.atan2(z.imag, z.real) if z is not None and not short else None,
    )
