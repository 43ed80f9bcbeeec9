"""What the two outputs of one product input prove, when each is a sum of a few basis states."""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from ..native.classical import TURN
from ..question.comparison import Comparison
from ..question.evidence import Observation

Amplitudes = dict[str, complex]

SUM_ROUNDING = 1e-11  # in the norm of a state that was added up from a few hundred terms
MOST_SINGLED_OUT = 6  # wires whose own state is looked at
ROOT_HALF = math.sqrt(0.5)
BRAS = {"0": (1, 0), "1": (0, 1)} | {
    c: (ROOT_HALF, ROOT_HALF * z) for c, z in zip("+-rl", (1, -1, -1j, 1j), strict=True)
}


def amplitudes(terms: Iterable[tuple[str, int]], scale: int) -> Amplitudes:
    """The sum of basis states with their phases, times sqrt(2)^scale."""
    state: Amplitudes = defaultdict(complex)
    for output, phase in terms:
        state[output] += cmath.rect(2 ** (scale / 2), math.tau * (phase / TURN))
    return state


def observe(a: Amplitudes, b: Amplitudes, product: str, comparison: Comparison, gap: float) -> Observation:
    """`gap` is how far the two outputs may be, in all, from those of the real circuits."""
    error = gap + SUM_ROUNDING
    if comparison.free_output:
        best = Observation(0.0, product)
        for event in _events(a, b, comparison):
            p, q = _probability(a, event), _probability(b, event)
            if (low := abs(math.sqrt(p) - math.sqrt(q)) - error) > 1.5 * best.low:  # an earlier event is a simpler one
                best = Observation(low, product, event=event, probabilities=(p, q), whole=True, replayable=low)
        return best
    overlap = sum(value.conjugate() * b.get(output, 0) for output, value in a.items())
    aligned = cmath.rect(1, cmath.phase(overlap))
    shown, strict = (
        max(math.hypot(*(abs(a.get(key, 0) * phase - b.get(key, 0)) for key in a | b)) - error, 0.0)
        for phase in (aligned, 1)
    )
    low = strict if comparison.strict_phase else shown
    return Observation(low, product, overlap=min(abs(overlap), 1.0), error=error, whole=True, replayable=shown)


def _probability(state: Amplitudes, event: str) -> float:
    watched = [(wire, BRAS[letter]) for wire, letter in enumerate(event) if letter != "x"]
    rests: Amplitudes = defaultdict(complex)
    for output, value in state.items():
        rest = list(output)
        for wire, bra in watched:
            value *= bra[output[wire] == "1"]
            rest[wire] = "x"
        rests["".join(rest)] += value
    return round(sum(abs(value) ** 2 for value in rests.values()), 30)


def _events(a: Amplitudes, b: Amplitudes, comparison: Comparison) -> Iterator[str]:
    """Events on the wires that vary: on one wire, on all in the basis, then on all at once between two basis states."""
    outputs = [output for state in (a, b) for output, value in state.items() if abs(value) > SUM_ROUNDING]
    columns = enumerate(zip(*outputs, strict=True))
    varying = [wire for wire, values in columns if wire not in comparison.discarded and len(set(values)) > 1]
    kept = [wire for wire in varying if wire not in comparison.measured]

    def event(letters: dict[int, str]) -> str:
        return "".join(letters.get(wire, "x") for wire in range(comparison.width))

    for wire in varying[:MOST_SINGLED_OUT]:
        yield from (event({wire: letter}) for letter in ("10+-rl" if wire in kept else "10"))
    for output in outputs[0], outputs[-1]:
        yield event({wire: output[wire] for wire in varying})
        bits = {wire: output[wire] for wire in varying if wire in comparison.measured}
        for letter in "+-rl" if kept else "":
            yield event(bits | dict.fromkeys(kept, "+") | {kept[0]: letter})
