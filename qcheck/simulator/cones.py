"""What single output wires show, each simulated through its own light cone. docs/faults.md has the argument."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..budget import Reach
from ..native.peel import Cones, State
from ..question.comparison import Comparison
from ..question.evidence import Observation
from .observe import event_gap

NARROW_CONES, DENSE_CONES, WIDEST_CONES = 7, 13, 19  # wires
CHAINS = Reach(bond=16), Reach(bond=64)


def observations(cones: Cones, comparison: Comparison, products: Sequence[str], noise: float) -> Iterator[Observation]:
    """What the inputs show, in the narrowest cones first. Wires that differ by less than `noise` are passed over."""
    watched = (wire for wire in range(comparison.width) if wire not in comparison.discarded)
    widths = {wire: width for wire in watched if (width := cones.width(wire, wire in comparison.measured, noise))}

    def each_alone(above: int, most: int, count: int) -> Iterator[Observation]:
        wires = sorted((wire for wire in widths if above < widths[wire] <= most), key=widths.__getitem__)
        for product in products[:count]:
            for wire in wires:
                yield _best(cones, comparison, product, Reach(widest=most), wire, [wire])

    yield from each_alone(0, NARROW_CONES, len(products))
    yield from each_alone(NARROW_CONES, DENSE_CONES, 3)
    wider = [wire for wire in widths if widths[wire] > DENSE_CONES]
    for reach in CHAINS if wider else ():
        for product in products:
            yield (seen := _best(cones, comparison, product, reach, None, wider))
            if not seen.whole:
                break
        else:
            return
        if reach is CHAINS[0]:
            yield from each_alone(DENSE_CONES, WIDEST_CONES, 1)


def _best(
    cones: Cones, comparison: Comparison, product: str, reach: Reach, output: int | None, wires: Sequence[int]
) -> Observation:
    states: list[State] = []
    for side in (0, 1):
        states += [cones.simulate(side, output, product, reach)] if all(state.whole for state in states) else []
    best, whole = Observation(0.0, product), all(state.whole for state in states)
    for wire in wires if whole else ():
        for value in "10" if wire in comparison.measured else "10+-rl":
            seen = event_gap(states, product, "x" * wire + value + "x" * (comparison.width - wire - 1))
            best = seen if seen.low > best.low else best
    error = sum(state.error for state in states)
    for state in states:
        state.release()
    return best._replace(error=error, whole=whole)
