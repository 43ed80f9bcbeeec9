"""Lower bounds for every order of the extra wires, under one layout. docs/layouts.md has the arguments."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import permutations, product
from math import factorial, prod

from ..budget import MILLISECOND, SECOND
from ..decide.faults import through_cones
from ..decide.schedule import SEARCHING
from ..decide.simulating import count_inputs, simulate
from ..decide.stage import MOST_WIRES, SOME_WIRES, Effort, Mode, mode_of
from ..decide.unfolding import from_gate_edge
from ..hints import NamedTuple
from ..question.evidence import Observation
from ..question.placement import Placement
from ..question.wiring import Wiring
from .fits import Fit, Fits
from .floor import ORTHOGONAL, Floor, floor_of, observed, proved, strongest, weakest

MOST_CHOICES = {Effort.QUICK: 36, Effort.FULL: 720}  # with no more than this, every one is tried
MOST_FITS = 2000  # in one search, since each layout may have its orders
SEARCH_FOR_INPUTS = {Effort.QUICK: (SOME_WIRES, 100 * MILLISECOND), Effort.FULL: (MOST_WIRES, 2 * SECOND)}


class OpenOrders(NamedTuple):
    """Any order that moves a wire outside these is at least `beyond` away."""

    wires: list[Sequence[int]]  # by side
    beyond: list[Floor]

    @property
    def count_of_orders(self) -> int:
        return prod(factorial(min(len(wires), 20)) for wires in self.wires)


def floor_over_orders(fits: Fits, fit: Fit, effort: Effort) -> Floor:
    """Works until it refutes, finds an order that passes, or has spent the effort."""
    if fits.passed or not fit.wiring.any_shuffled or standing_floor(fit).refutes:
        return standing_floor(fit)
    fit.peel_narrowly()
    if floor_of(fit.bounds).refutes and not standing_floor(fit).refutes:
        if effort == Effort.QUICK and mode_of(fit.task.options) == Mode.ANY_PROOF:
            fit.take(from_gate_edge(fit.task, SEARCHING.for_size(fit.task.size)))
        if not standing_floor(fit).refutes:
            search_for_inputs(fit, effort, uniform=False)
    floor, still_open = standing_floor(fit), open_orders(fit)
    if floor.refutes or not 1 < still_open.count_of_orders <= MOST_CHOICES[effort] or len(fits) > MOST_FITS:
        return floor
    floors = []
    for placements in _orders(fit.wiring, still_open.wires):
        floors.append(floor_of(fits.check(placements, effort).bounds))
        if fits.passed:
            return Floor()
    return strongest(floor, weakest([*floors, *still_open.beyond, *_idle_wires_moved(fit)]))


def standing_floor(fit: Fit) -> Floor:
    """What follows from the work already done on one order."""
    floor = floor_of(fit.bounds)
    if fit.wiring.any_shuffled:
        proofs = [_separated(fit), observed(fit.bounds, lambda seen: _blind_to_order(fit.wiring, seen))]
        proofs += [proved(e.any_order, fit.bounds, e.exact, e.method) for e in fit.bounds.evidence if e.any_order]
        if floor.low or floor.refutes:
            still_open = open_orders(fit)
            proofs += [weakest([floor, *still_open.beyond])] * (still_open.count_of_orders == 1)
        floor = strongest(*proofs)
    return weakest([floor, *_idle_wires_moved(fit)])


def search_for_inputs(fit: Fit, effort: Effort, uniform: bool) -> None:
    """Inputs with one state on all the extra wires, or with `uniform` on all the wires."""
    options, (reaches, work) = fit.task.options, SEARCH_FOR_INPUTS[effort]
    known, seen_before = len(fit.bounds.evidence), len(fit.bounds.observations)
    fit.take(count_inputs(fit.task, uniform))
    if len(fit.bounds.evidence) == known and not options.exact and options.method != "sop":
        fit.take(simulate(fit.task, work, 12, reaches, uniform))
        if not any(seen.low > fit.task.tolerance for seen in fit.bounds.observations[seen_before:]):
            fit.take(through_cones(fit.task, work, from_start=True, uniform=uniform))


def open_orders(fit: Fit) -> OpenOrders:
    """A wire on which the ends of a peel agree is left as it was by both circuits, so an order that moves it fails.

    A peel names the wires of its first circuit, so it speaks only of those that this circuit leaves idle.
    """
    wiring, options, found = fit.wiring, fit.task.options, OpenOrders([], [])
    for side in (0, 1):
        wires: Sequence[int] = wiring.shuffled(side)
        watchable = wiring.comparison.zero.isdisjoint(wires) and wiring.comparison.discarded.isdisjoint(wires)
        if wires and watchable and not options.exact and options.method != "sop":
            meeting = fit.meeting if side else fit.mirrored_meeting
            beyond = proved(ORTHOGONAL - meeting.slack, fit.bounds, exact=False) if meeting else Floor()
            if meeting and beyond.refutes and not all(meeting.involved[wire] for wire in wires):
                wires = [wire for wire in wires if meeting.involved[wire]]
                found.beyond.append(beyond)
        found.wires.append(wires)
    return found


def is_nearest_order(fit: Fit) -> bool:
    """Whether no other order is worth a guess."""
    if fit.bounds.high < ORTHOGONAL / 2:
        return True
    fit.peel_narrowly()
    return open_orders(fit).count_of_orders == 1


def _separated(fit: Fit) -> Floor:
    """Orders that differ at all are orthogonal, so when this one is near, the others are far."""
    wiring, bounds = fit.wiring, fit.bounds
    if wiring.shuffled(0) and wiring.shuffled(1) and not wiring.comparison.discarded.isdisjoint(wiring.extra):
        return Floor()
    exact_high = min((each.high for each in bounds.evidence if each.exact), default=2.0)
    others = (
        proved(max(0.0, ORTHOGONAL - high), bounds, exact) for high, exact in ((bounds.high, False), (exact_high, True))
    )
    return weakest([floor_of(bounds), strongest(*others)])


def _blind_to_order(wiring: Wiring, seen: Observation) -> bool:
    """The side that leaves some wires idle puts out the one state that they all hold, in whichever order."""
    if seen.at_cut and wiring.shuffled(0):  # the original's gates lie between the cut and the input
        return False
    return all(len({seen.input[wire] for wire in wiring.shuffled(side)}) <= 1 for side in (0, 1))


def _idle_wires_moved(fit: Fit) -> list[Floor]:
    """Wires that a circuit never touches are left out of the comparison, but an order may move them too."""
    wiring, question = fit.wiring, fit.wiring.question
    if question.zero.all_extra or question.zero.everything or question.discarded.everything:
        return []
    movable = any(
        idle and idle + len(wiring.routes[side]) > 1 for side, idle in enumerate(map(wiring.idle_wires, (0, 1)))
    )
    return [proved(ORTHOGONAL, fit.bounds, exact=True)] * movable


def _orders(wiring: Wiring, movable: Sequence[Sequence[int]]) -> Iterator[Sequence[Placement]]:
    def of_side(side: int) -> Iterator[Placement]:
        ends = wiring.output_wires(side)
        for order in permutations(ends[wire] for wire in movable[side]):
            yield wiring.with_outputs(side, dict(zip(movable[side], order, strict=True)))[side]

    return product(of_side(0), of_side(1))
