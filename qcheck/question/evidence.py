"""What a method answers."""

from __future__ import annotations

from ..circuit.ops import Span
from ..hints import NamedTuple


class Observation(NamedTuple):
    """Bounds that one product input proves. Strings have a character for each wire of the comparison.

    `low` must hold for this input alone, since it is used for every layout under which the input is the same.
    """

    low: float
    input: str  # in the characters 01+-rl
    high: float = 2.0
    overlap: float | None = None  # of the two outputs
    event: str | None = None  # a state for each wire that is looked at, and x for the others
    probabilities: tuple[float, float] | None = None  # of the event, on each side
    error: float = 0.0  # of the overlap
    exact: bool = False
    whole: bool = False  # no wire grew too entangled to follow
    replayable: float = 0.0  # the part of `low` that the figures above show
    at_cut: bool = False  # it was fed in part way through A, so it is no witness


class Site(NamedTuple):
    """Where the sides differ. A fault that commutes with its neighbours could lie anywhere along several stretches."""

    stretches: tuple[list[Span], list[Span]]  # in A and in B
    distance: float | None  # of this fault alone
    width: int  # its wires, or 0 where matching only stopped and the difference is not confined


class Step(NamedTuple):
    """What one step of a method left, for --verbose."""

    name: str
    sizes: dict[str, int]


class Evidence(NamedTuple):
    """Proved bounds, low <= distance <= high, and what was learned on the way."""

    method: str
    low: float = 0.0
    high: float = 2.0
    exact: bool = False  # no floating-point step entered the proof
    differs: bool = False  # the distance is proved not to be 0, even if `low` underflows
    trace: complex | None = None  # tr(A+ B) / 2^n, of a plain comparison
    exact_trace: str | None = None  # the same in closed form
    global_phase: float | None = None  # B = exp(i global_phase) A, where that holds
    steps: tuple[Step, ...] = ()
    note: str | None = None  # why the bounds are no tighter, and what to try
    observation: Observation | None = None  # an input that shows the difference: the report's witness
    sites: tuple[Site, ...] = ()  # where the difference lies: the report's faults
    parameters: dict[str, float] | None = None  # values at which `low` holds
    any_order: float = 0.0  # a lower bound that also holds however the comparison's `shuffled` wires are put out
