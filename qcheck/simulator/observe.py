"""What one input proves about the distance."""

from __future__ import annotations

from collections.abc import Iterator

from ..budget import Reach
from ..native.peel import BACK, Peel, State
from ..question.comparison import Comparison
from ..question.evidence import Observation

MOST_WATCHED = 200  # wires whose own state is looked at


def compare_outputs(peel: Peel, comparison: Comparison, product: str, at_cut: bool, reach: Reach) -> Observation:
    """The distance of the two output states. For comparisons with no free output."""
    probe = peel.probe(product, at_cut, reach)
    low = shown = max(0.0, probe.distance - probe.error)
    if probe.overlap is None:
        return Observation(low, product, at_cut=at_cut)
    high = probe.distance + probe.error
    if comparison.strict_phase:
        turned = abs(probe.overlap / abs(probe.overlap) - 1) if probe.overlap else 0.0
        distance = (probe.distance**2 + abs(probe.overlap) * turned**2) ** 0.5
        low = max(low, distance - probe.error - probe.phase_error)
        high = distance + probe.error + probe.phase_error
    only_input = len(comparison.zero) == comparison.width
    return Observation(
        low,
        product,
        high if only_input else 2.0,
        abs(probe.overlap),
        error=probe.error,
        whole=True,
        replayable=0.0 if at_cut else shown,
        at_cut=at_cut,
    )


def compare_outcomes(peel: Peel, comparison: Comparison, product: str, reach: Reach) -> Observation:
    """The event whose probability differs most. For any event that the comparison can see, |sqrt p - sqrt q| <= d.

    It looks at what the peel has left, so it gives a witness only straight after a restart.
    """
    states = [peel.simulate(side, product, reach) for side in (0, 1)]
    best = Observation(0.0, product)
    for event in _events(comparison, states):
        if (seen := event_gap(states, product, event)).low > 1.5 * best.low:  # an earlier event is a simpler one
            best = seen
    low, high = states[0].gap(states[1], comparison.roles_at(BACK))
    for state in states:
        state.release()
    high = high if len(comparison.zero) == comparison.width else 2.0
    return best._replace(low=max(low, best.low), high=high, whole=states[0].whole and states[1].whole)


def event_gap(states: list[State], product: str, event: str) -> Observation:
    p, q = (state.probability(event) for state in states)
    if p is None or q is None:
        return Observation(0.0, product)
    low = abs(p**0.5 - q**0.5) * (1 - 1e-8) - states[0].error - states[1].error
    return Observation(low, product, event=event, probabilities=(p, q), replayable=low)


def _events(comparison: Comparison, states: list[State]) -> Iterator[str]:
    width = comparison.width
    kept = [wire for wire in range(width) if wire not in comparison.measured and wire not in comparison.discarded]
    pattern = "".join("?" if wire in comparison.measured else "x" for wire in range(width))
    likeliest = [state.likeliest(pattern) for state in states]
    for wire in sorted(comparison.measured)[:MOST_WATCHED]:
        for value in "10":
            yield "x" * wire + value + "x" * (width - wire - 1)
    yield from likeliest
    for outcome in dict.fromkeys(["x" * width, *likeliest]):
        for wire in kept[:MOST_WATCHED]:
            if states[0].probability("x" * wire + "0" + "x" * (width - wire - 1)) is None:
                continue
            for value in "10+-rl":
                yield outcome[:wire] + value + outcome[wire + 1 :]
