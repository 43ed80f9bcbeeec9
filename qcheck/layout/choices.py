"""Lower bounds for every layout that a question leaves open. docs/layouts.md has the arguments."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from math import inf

from ..budget import MILLISECOND, SECOND
from ..decide.stage import Effort
from ..hints import TYPE_CHECKING
from ..question.evidence import Observation
from ..question.placement import Placement
from ..question.question import Question
from .fits import Fit, Fits
from .floor import ORTHOGONAL, Floor, floor_of, observed, proved, strongest, weakest
from .orders import MOST_CHOICES, floor_over_orders, search_for_inputs, standing_floor

if TYPE_CHECKING:
    from .signatures import Signatures

SIGNATURE_WORK = {Effort.QUICK: 200 * MILLISECOND, Effort.FULL: 5 * SECOND}
BACKTRACKING_STEPS = {Effort.QUICK: 5000, Effort.FULL: 200_000}  # of backtracking
MOST_QUBITS_PLACED = 200  # to backtrack over
NEAR_FIT = 0.02  # a layout that may be as near as this is tried, to be shown in the report
FEW_GUESSES = 4


def standing_floor_over_layouts(fit: Fit) -> Floor:
    """What follows from the work already done on one layout."""
    question = fit.wiring.question
    if _ends_matter(question):
        return Floor()
    if not _starts_matter(question):
        return standing_floor(fit)
    return observed(fit.bounds, lambda seen: _blind_to_layout(fit, seen))


def floor_over_layouts(fits: Fits, effort: Effort, more_guesses: Iterable[Sequence[Placement]]) -> Floor:
    """Works until it refutes, finds a layout that passes, or has spent the effort.

    The guesses are dear ones, for when no single input refutes.
    """
    question, fit = fits.question, fits.best
    if not (_starts_matter(question) or _ends_matter(question)):
        return floor_over_orders(fits, fit, effort)
    if not _ends_matter(question) and floor_of(fit.bounds).refutes and not standing_floor_over_layouts(fit).refutes:
        search_for_inputs(fit, effort, uniform=True)
    floor = standing_floor_over_layouts(fit)
    if floor.refutes:
        return floor
    if fit.bounds.high >= NEAR_FIT:
        for placements in islice(more_guesses, MOST_CHOICES[effort]):
            fits.check(placements, Effort.GLANCE)
            if fits.passed:
                return Floor()
    fits.pursue(fits.best, effort)
    if fits.passed or question.qubits > MOST_QUBITS_PLACED:
        return floor
    return strongest(floor, _try_every_layout(fits, effort))


def _starts_matter(question: Question) -> bool:
    return question.open_input and not question.zero.everything


def _ends_matter(question: Question) -> bool:
    return question.open_output and not question.discarded.everything


def _unlisted_wires_matter(question: Question) -> bool:
    """A file on physical qubits omits idle wires. A qubit may sit on one, and leave a listed wire to be an ancilla."""
    clean = question.zero.all_extra and not question.zero.everything
    return (
        clean and question.circuits[question.owner].physical and (question.open_output or question.discarded.everything)
    )


def _blind_to_layout(fit: Fit, seen: Observation) -> bool:
    """One state on all the wires is the same input under every initial layout."""
    question = fit.wiring.question
    states = set(seen.input[: fit.wiring.extra.stop])
    if _unlisted_wires_matter(question) or (question.zero.all_extra and fit.wiring.idle_wires(question.owner)):
        states.add("0")
    return not seen.at_cut and len(states) == 1


def _try_every_layout(fits: Fits, effort: Effort) -> Floor:
    """Each layout is ruled out by a signature, or checked."""
    options, most = fits.options, MOST_CHOICES[effort]
    choices = _Layouts(fits.question, BACKTRACKING_STEPS[effort])
    layouts: list[Placement] = []
    if options.method != "sop" and not fits.best.task.symbolic:
        from .signatures import Signatures

        fits.best.task.peels.make_room()
        signatures = Signatures(fits.question, choices.wires, fits.budget, SIGNATURE_WORK[effort])
        for ceiling in sorted({max(fits.tolerance, NEAR_FIT), fits.tolerance}, reverse=True):
            layouts = choices.up_to(most, signatures, ceiling)
            if choices.complete:
                break
        if _any_passes(fits, layouts if choices.complete else layouts[:FEW_GUESSES]):
            return Floor()
    if options.exact or options.method == "sop" or fits.best.task.symbolic:
        layouts = choices.up_to(most, None, inf)
    if not choices.complete or _any_passes(fits, layouts):
        return Floor()
    bounds, floors = fits.best.bounds, []
    if choices.least_ruled_out < inf:
        floors.append(proved(choices.least_ruled_out, bounds, exact=False, method="simulation"))
    if choices.leaves_idle_wires_out:
        floors.append(proved(ORTHOGONAL, bounds, exact=True))
    for layout in layouts:
        floors.append(floor_over_orders(fits, fits.check(fits.question.with_owner(layout), effort), effort))
        if fits.passed:
            return Floor()
    return weakest(floors)


def _any_passes(fits: Fits, layouts: Sequence[Placement]) -> bool:
    for layout in layouts:
        fits.check(fits.question.with_owner(layout), Effort.GLANCE)
        if fits.passed:
            return True
    return False


class _Layouts:
    """Lists the owner's layouts by backtracking. Idle wires are all alike, so it takes them in one order only."""

    def __init__(self, question: Question, most_steps: int) -> None:
        self.question, self.most_steps = question, most_steps
        self.declared = declared = question.placements[question.owner]
        used = question.used_wires(question.owner).union(question.pins.values())
        used.update(() if question.open_input else declared.initial, () if question.open_output else declared.final)
        width = max(question.circuits[question.owner].width, question.qubits)
        width += question.qubits * _unlisted_wires_matter(question)
        self.idle = list(islice((wire for wire in range(width) if wire not in used), question.qubits))
        self.wires = sorted(used) + self.idle
        self.leaves_idle_wires_out = len(self.wires) < width
        self.steps, self.complete, self.least_ruled_out, self.ceiling = 0, False, inf, inf

    def up_to(self, most: int, signatures: Signatures | None, ceiling: float) -> list[Placement]:
        """Those that the signatures do not put above the ceiling, likeliest first. See `complete` afterwards."""
        self.steps, self.least_ruled_out, self.ceiling = 0, inf, ceiling
        layouts = list(islice(self._layouts(signatures), most + 1))
        self.complete = len(layouts) <= most and self.steps <= self.most_steps
        return layouts

    def _layouts(self, signatures: Signatures | None) -> Iterator[Placement]:
        question, qubits, anywhere = self.question, range(self.question.qubits), dict.fromkeys(self.wires, 0.0)
        starts = {qubit: signatures.start_gaps(qubit) if signatures else anywhere for qubit in qubits}
        if not _starts_matter(question):
            initial = self.wires if question.open_input else self.declared.initial
            starts = {qubit: {initial[qubit]: starts[qubit][initial[qubit]]} for qubit in qubits}
        for initial in self._assignments(starts, set()):
            gaps = signatures.end_gaps(initial) if signatures else {}
            ends = {qubit: gaps.get(qubit, anywhere) for qubit in qubits}
            ends |= {qubit: {wire: 0.0} for qubit, wire in question.pins.items()}
            if _ends_matter(question):
                distinct = set(initial) if _starts_matter(question) else set()
                yield from (Placement(tuple(initial), final, {}) for final in self._assignments(ends, distinct))
            else:
                yield Placement(tuple(initial), tuple(initial) if question.open_output else self.declared.final, {})

    def _assignments(self, gaps: Mapping[int, Mapping[int, float]], distinct: set[int]) -> Iterator[tuple[int, ...]]:
        """A wire of its own for each qubit. The idle wires in `distinct` are no longer like the others."""
        allowed = {}
        for qubit, by_wire in gaps.items():
            self.least_ruled_out = min([self.least_ruled_out, *(g for g in by_wire.values() if g > self.ceiling)])
            allowed[qubit] = sorted((w for w, gap in by_wire.items() if gap <= self.ceiling), key=by_wire.__getitem__)
        order = sorted(allowed, key=lambda qubit: len(allowed[qubit]))
        alike, chosen = set(self.idle) - distinct, dict.fromkeys(sorted(allowed), -1)

        def extend(depth: int, taken: frozenset[int]) -> Iterator[tuple[int, ...]]:
            if depth == len(order):
                yield tuple(chosen.values())
                return
            free = [wire for wire in allowed[order[depth]] if wire not in taken]
            first_idle = min(alike.intersection(free), default=-1)
            for wire in free:
                self.steps += 1
                if self.steps <= self.most_steps and (wire == first_idle or wire not in alike):
                    chosen[order[depth]] = wire
                    yield from extend(depth + 1, taken | {wire})

        return extend(0, frozenset())
