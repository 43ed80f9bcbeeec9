"""Finding a product input that shows a difference. Diagrams propose it, and a run on that input alone checks it."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from ..native.classical import Diagrams, Image
from ..question.comparison import Comparison
from ..question.evidence import Observation
from .compare import gap_of
from .outputs import Amplitudes, amplitudes, observe
from .sides import Sides

UNSEEN_GAP = 2e-7  # moves a probability by less than the last of six places
MOST_ADDED_PATHS = 8  # an output is added up term by term
MOST_OUTCOMES_TRIED = 4
PLAIN_TO_SEE = 0.25
LETTER_WORK, EVENT_WORK = 60, 40  # for each wire of each term, and how much more the events take


def products(a: Image, b: Image, inputs: Sequence[str], comparison: Comparison) -> str:
    """The product input nearest to the span of one or two basis states, for images with no paths.

    Two states that differ in many wires are joined by steps of one wire, and a difference in phase shows in some step.
    """
    walk = [inputs[0]]
    for wire, letter in enumerate(inputs[-1]):
        if walk[-1][wire] != letter:
            walk.append(walk[-1][:wire] + letter + walk[-1][wire + 1 :])
    best = Observation(-1.0, walk[0])
    for step in pairwise(walk):
        a.diagrams.run.spend(4 * LETTER_WORK * EVENT_WORK * comparison.width)
        product = "".join(one if one == other else "+" for one, other in zip(*step, strict=True))
        states = (amplitudes(map(image.evaluate, step), -1) for image in (a, b))
        best = max(best, observe(next(states), next(states), product, comparison, 0.0), key=lambda seen: seen.low)
        if best.low > PLAIN_TO_SEE:
            break
    return best.input


def proposals(a: Image, b: Image, comparison: Comparison) -> Iterator[str]:
    """Inputs on which single terms of the two sums differ. One term is what one set of outcomes gives."""
    paths = max(a.sizes().paths, b.sizes().paths)
    for branch in (0, *(1 << path for path in range(min(paths, MOST_OUTCOMES_TRIED)))):
        terms = a.branch(branch), b.branch(branch)
        if inputs := gap_of(*terms, comparison).inputs:
            yield products(*terms, inputs, comparison)


def alike_on(wires: Collection[int], product: str, zero: frozenset[int]) -> Iterator[str]:
    """Allowed inputs like the given one that have one state on those wires, and then the given one."""
    if len({product[wire] for wire in wires}) > 1:
        states = "01+" if len(wires) <= MOST_ADDED_PATHS else "01"
        for state in states if zero.isdisjoint(wires) else "0":
            yield "".join(state if wire in wires else letter for wire, letter in enumerate(product))
    yield product


def try_input(sides: Sides, diagrams: Diagrams, product: str) -> Observation:
    """What the input proves. It is only `replayable` if that shows at the circuits' own outputs."""
    comparison = sides.comparison
    if comparison.free_output:
        a = _added_up(sides.forwards(diagrams, 0, product))
        if a and (b := _added_up(sides.forwards(diagrams, 1, product))):
            return _as_given(observe(a, b, product, comparison, sides.gap), sides)
    back = _added_up(sides.round_trip(diagrams, product)) if sides.faithful else None
    if back and (start := _added_up(diagrams.prepare(product))):
        seen = observe(start, back, product, comparison, sides.gap)
        return Observation(seen.low, product) if comparison.free_output else _as_given(seen, sides)
    return Observation(0.0, product)


def _as_given(seen: Observation, sides: Sides) -> Observation:
    """The figures are those of the rounded angles. The bound allows for that, but a witness must replay as printed."""
    return seen if sides.gap <= UNSEEN_GAP else Observation(seen.low, seen.input)


def _added_up(image: Image) -> Amplitudes | None:
    sizes, zeros = image.sizes(), "0" * image.diagrams.width
    if sizes.paths > MOST_ADDED_PATHS:
        return None
    image.diagrams.run.spend(LETTER_WORK * EVENT_WORK * len(zeros) << sizes.paths)
    return amplitudes((image.evaluate(zeros, branch) for branch in range(1 << sizes.paths)), sizes.scale)
