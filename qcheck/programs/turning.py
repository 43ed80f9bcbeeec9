"""Counted loops of gates, however a compiler has turned them.

With H the gates before it, a loop's round U is moved to the input: U^n H = H K^n for K = H+ U H. So the programs are
as close as their two K are, times the rounds, and as what is left of them with those rounds taken out.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from copy import copy
from functools import partial
from typing import NamedTuple

from ..budget import Budget
from ..circuit.circuit import Circuit, Gate
from ..circuit.gates import ID, INVERSE, MEASURE
from ..circuit.loops import body_of, outer_loops, stretches
from ..layout.choices import standing_floor_over_layouts
from ..native.ops import lower
from ..question.comparison import Comparison
from ..question.wiring import Wiring
from .holes import Unpaired, place_of
from .parts import EQUAL, Closeness, Prover

MOST_LEFT_OVER = 200_000  # gates in the rounds that one loop has and its partner lacks
LONGEST_PERIOD = 16


class Period(NamedTuple):
    """So many rounds of each of two loops are compared, and `repeats` such periods are taken out of both."""

    rounds: tuple[int, int]
    repeats: int


def periods_of(circuits: Sequence[Circuit], budget: Budget) -> list[Period]:
    loops = [outer_loops(circuit) for circuit in circuits]
    if len(loops[0]) != len(loops[1]):
        side = int(len(loops[1]) > len(loops[0]))
        raise Unpaired(place_of(circuits[side], loops[side][len(loops[1 - side])].start))
    periods = []
    for a, b in zip(*loops, strict=True):
        budget.poll()
        period = min(
            _periods(a.rounds or 0, b.rounds or 0),
            key=lambda each: _left_over(each, a.rounds, b.rounds) + sum(each.rounds),
        )
        if _left_over(period, a.rounds, b.rounds) * max(a.end - a.start, b.end - b.start) > MOST_LEFT_OVER:
            raise Unpaired(place_of(circuits[0], a.start))
        periods.append(period)
    return periods


def _periods(n: int, m: int) -> Iterator[Period]:
    for a in range(1, LONGEST_PERIOD + 1):
        for b in range(1, LONGEST_PERIOD + 1):
            yield Period((a, b), min(n // a, m // b))


def _left_over(period: Period, n: int | None, m: int | None) -> int:
    return (n or 0) + (m or 0) - period.repeats * sum(period.rounds)


def remainder(circuit: Circuit, side: int, periods: Sequence[Period]) -> Circuit:
    """Without the periods. An `id` on the loop's wires marks where they were."""
    result, left = circuit.without_gates(), iter(periods)
    for start, stop, loop in stretches(circuit):
        result.extend(circuit, start, stop)
        if loop:
            body, period = body_of(circuit, loop), next(left)
            result.append(Gate(ID, tuple(sorted(set(body.wires))) or (0,), line=circuit.lines[loop.start]))
            for _ in range((loop.rounds or 0) - period.repeats * period.rounds[side]):
                result.extend(body, 0, len(body))
    return result


def closeness(
    circuits: Sequence[Circuit], periods: Sequence[Period], wiring: Wiring, tolerance: float, prover: Prover
) -> Closeness:
    """`wiring` compares the remainders of the two circuits."""
    rounds, moved = EQUAL, set[int]()
    for number, period in enumerate(periods):
        turned = _moved_to_input(circuits, number, period, wiring)
        moved.update(turned.comparison.a.wires, turned.comparison.b.wires)
        bound = partial(_compared, turned)
        rounds = rounds.plus(repeated(bound, period.repeats, tolerance / 2 / len(periods), prover))
    asked, rest = wiring.comparison, copy(wiring)
    rest.comparison = asked._replace(zero=asked.zero - moved)  # the rounds come first now, and may fill those wires
    found, fit = prover.compare(rest, max(tolerance - rounds.high, tolerance / 2))
    valid = rest.comparison.zero == asked.zero and not (periods and wiring.question.open_input or prover.options.exact)
    floor = standing_floor_over_layouts(fit).low - rounds.high if valid and found.misfits else 0.0
    return rounds.plus(found)._replace(low=max(0.0, floor * (1 - 1e-15)))


def _compared(wiring: Wiring, prover: Prover, tolerance: float) -> Closeness:
    return prover.compare(wiring, tolerance)[0]


def repeated(bound: Callable[[Prover, float], Closeness], rounds: float, tolerance: float, prover: Prover) -> Closeness:
    """What one round loses is paid in each. Where rounding alone would so add up to too much, only exactness helps."""
    once = bound(prover, max(tolerance / min(rounds, 1e300), min(tolerance, 1e-10)))
    if once.times(rounds).high > tolerance and not once.misfits and not prover.options.exact:
        again = bound(prover.exactly(), 0.0)
        once = again if again.high < once.high else once
    return once.times(rounds)


def _moved_to_input(circuits: Sequence[Circuit], number: int, period: Period, wiring: Wiring) -> Wiring:
    turned, sides = copy(wiring), []
    turned.circuits = []
    for side, deferred in enumerate(wiring.circuits):
        mark, body = deferred.indices_of(ID)[number], body_of(circuits[side], outer_loops(circuits[side])[number])
        circuit = deferred.without_gates()
        circuit.extend(deferred, 0, mark)
        for _ in range(period.rounds[side]):
            circuit.extend(body, 0, len(body))
        for gate in map(deferred.__getitem__, reversed(range(mark))):
            if gate.kind not in (ID, MEASURE):
                circuit.append(gate._replace(kind=gate.kind ^ INVERSE))
        turned.circuits.append(circuit)
        sides.append(lower(circuit, wiring.wire_maps[side], wiring.comparison.width))
    turned.comparison = Comparison(sides[0], sides[1], strict_phase=wiring.comparison.strict_phase)
    return turned
