"""A lower bound that holds for a whole set of choices."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ..decide.bounds import Bounds
from ..hints import NamedTuple
from ..question.evidence import Observation
from ..verdict import Verdict

ORTHOGONAL = 1.414213562  # the distance when some input has orthogonal outputs: the root of 2, rounded down


class Floor(NamedTuple):
    low: float = 0.0
    refutes: bool = False  # by a proof of a kind that the user accepts
    exact: bool = False
    method: str | None = None


def floor_of(bounds: Bounds) -> Floor:
    """For the one choice that these bounds are about."""
    if bounds.verdict == Verdict.NOT_EQUIVALENT and bounds.proof:
        return Floor(bounds.low, True, bounds.proof.exact, bounds.method)
    return Floor(bounds.low)


def proved(low: float, bounds: Bounds, exact: bool, method: str | None = None) -> Floor:
    """A bound that another argument gave, judged by the tolerance and the kind of proof that `bounds` asks for."""
    return Floor(low, low > bounds.tolerance and (exact or not bounds.exact_only), exact, method)


def strongest(*floors: Floor) -> Floor:
    """Of several proofs about the same choices."""
    chosen = max(floors, key=lambda floor: (floor.refutes, floor.exact))
    return chosen._replace(low=max(floor.low for floor in floors))


def weakest(floors: Iterable[Floor]) -> Floor:
    """Of proofs that each cover some of the choices, and together all."""
    lows, refuting, exact, methods = zip(*floors, strict=True)
    return Floor(min(lows), all(refuting), all(exact), next(filter(None, methods), None))


def observed(bounds: Bounds, covers: Callable[[Observation], bool]) -> Floor:
    """From the inputs tried that show the same under every choice."""
    shown = (each for each in bounds.evidence if each.observation and covers(each.observation))
    floors = [proved(each.observation.low, bounds, each.exact, each.method) for each in shown if each.observation]
    return strongest(Floor(), *floors)
