"""Refuting by simulation: inputs on which the two circuits visibly differ."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from ..native.peel import BACK, Peel, Reach, State
from ..question.comparison import Comparison
from ..question.evidence import Observation
from .rail import roles_at

MOST_WATCHED = 200  # wires whose own state is looked at


def _characters(seed: int, alphabet: str, count: int) -> str:
    """Seeded choices. The `random` module would cost more to import than most checks take."""
    state, chosen = seed * 2654435761 + 1, []
    for _ in range(min(count, 251)):
        state = (state * 6364136223846793005 + 1442695040888963407) % 2**64
        chosen.append(alphabet[(state >> 33) % len(alphabet)])
    return ("".join(chosen) * (count // 251 + 1))[:count]


def inputs(peel: Peel, comparison: Comparison, qubits: int, extra: Collection[int], uniform: bool) -> Iterator[str]:
    """Product inputs, likeliest first. Extra wires all hold the same state, so their order cannot matter.

    With `uniform` the qubits all do too, so that the initial layout cannot matter.
    """
    width, seen = comparison.width, set()
    for turn in range(6 if uniform else 36):
        if uniform:
            own = "0+1r-l"[turn] * qubits
        elif turn % 3 == 0:
            own = _characters(turn, "01+-rl", qubits)
        else:
            # States that stay classical keep the simulation narrow. Phases need a few wires in superposition.
            alphabet = ("01", "1", "0111")[turn // 3 % 3]
            own = peel.classical_input(_characters(turn, alphabet, width) if turn > 1 else "0" * width)[:qubits]
            if turn % 3 == 2 and turn > 3:
                spread = _characters(turn + 99, "x" * max(2, qubits // 6) + "+r", qubits)
                own = "".join(kept if new == "x" else new for kept, new in zip(own, spread, strict=True))
        spare = own[:1] if uniform else "0" if turn < 4 else "1+0r"[turn % 4]
        product = list((own + spare * len(extra)).ljust(width, "0"))
        for wire in comparison.zero:
            product[wire] = "0"
        if (text := "".join(product)) not in seen:
            seen.add(text)
            yield text


def compare_outputs(peel: Peel, comparison: Comparison, product: str, at_cut: bool, reach: Reach) -> Observation:
    """The distance of the two output states. For questions with no free output."""
    probe = peel.probe(product, at_cut, reach)
    low = shown = max(0.0, probe.distance - probe.error)
    if probe.overlap is None:
        return Observation(low, product)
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
    )


def compare_outcomes(peel: Peel, comparison: Comparison, product: str, reach: Reach) -> Observation:
    """The event whose probability differs most. For any event that the comparison can see, |sqrt p - sqrt q| <= d.

    It looks at what the peel has left, so it gives a witness only straight after a restart.
    """
    states = [peel.simulate(side, product, reach) for side in (0, 1)]
    best = Observation(0.0, product)
    for event in _events(comparison, states):
        p, q = (state.probability(event) for state in states)
        if p is not None and q is not None:
            low = abs(p**0.5 - q**0.5) * (1 - 1e-8) - states[0].error - states[1].error
            if low > 1.5 * best.low:  # an earlier event is a simpler one
                best = Observation(low, product, event=event, probabilities=(p, q), replayable=low)
    low, high = states[0].gap(states[1], roles_at(comparison, BACK))
    for state in states:
        state.release()
    high = high if len(comparison.zero) == comparison.width else 2.0
    return best._replace(low=max(low, best.low), high=high, whole=states[0].whole and states[1].whole)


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
