"""The stages that refute where the fault lies: they peel up to it, and feed inputs in there."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from ..budget import SECOND, Reach
from ..native.peel import FRONT, Cones, Peel
from ..peel import attempt
from ..peel.attempt import APPROXIMATION, BOTH_ENDS, FEW_TIES, Attempt, fine_threshold
from ..peel.peels import LEAST_WORK, WORK_AN_OP
from ..question.comparison import Comparison
from ..question.evidence import Evidence, Observation
from ..simulator.cones import observations
from ..simulator.inputs import characters, inputs
from ..simulator.observe import compare_outputs
from .simulating import METHOD
from .stage import Task

INPUTS_TRIED = 7
NO_LOSS = 1e-7  # probabilities as sure as this can be printed in a witness
WIDEST_MIDDLE = Reach(widest=26)
AMPLITUDES_A_UNIT = 2  # of work, for one block
RELATED = 0.95  # circuits that leave more of their blocks unmatched were rewritten, and other stages come first
TOO_LONG = "Simulating the {} qubits between the differences would take about {:.0f} s. --timeout allows more."


def through_cones(task: Task, work: int, from_start: bool = False, uniform: bool = False) -> Iterator[Evidence]:
    """Inputs go in at the circuits' own start, or else as late as they can. `uniform` is as in `inputs`."""
    comparison = task.comparison
    fixed = range(comparison.width) if from_start else comparison.zero
    at_cut = len(fixed) < comparison.width
    # An end that may be turned at will matches nothing, and a witness is seen at the circuits' own end.
    ends = (FRONT,) if comparison.free_output or from_start else BOTH_ENDS
    peel = task.peels.get()
    for threshold in () if task.symbolic else _thresholds(task, peel):
        task.peels.move(Attempt(ends, threshold, FEW_TIES))
        with peel.within(work), Cones(peel, fixed) as cones:
            products = list(islice(inputs(peel, comparison, uniform), INPUTS_TRIED))
            for seen in observations(cones, comparison, products, task.tolerance / 4):
                if seen.low > task.tolerance:
                    yield _evidence(task, seen._replace(at_cut=at_cut), ends == (FRONT,))
                    return


def _evidence(task: Task, seen: Observation, at_output: bool) -> Evidence:
    """No order of the extra wires changes what another output shows."""
    assert seen.event
    any_order = at_output and all(seen.event[wire] == "x" for wire in task.comparison.shuffled)
    if seen.at_cut or not at_output or seen.error > NO_LOSS:
        seen = seen._replace(replayable=0.0)
    return Evidence(METHOD, seen.low, observation=seen, any_order=seen.low * any_order)


def _mirrored_peels(task: Task) -> Iterator[tuple[Peel, Comparison]]:
    """The inverses of both circuits, peeled as far as they match."""
    comparison = task.comparison
    # The input that A takes to an outcome must be allowed.
    if task.symbolic or comparison.discarded or not comparison.zero.isdisjoint(comparison.a.wires):
        return
    task.peels.make_room()
    mirrored = Comparison(comparison.a.inverse(), comparison.b.inverse())
    with Peel(task.budget, mirrored.a, mirrored.b, True) as peel:
        for threshold in _thresholds(task, peel):
            attempt.run(peel, Attempt(BOTH_ENDS, threshold, FEW_TIES), LEAST_WORK + WORK_AN_OP * task.size)
            yield peel, mirrored


def from_outcomes(task: Task, work: int, reaches: Sequence[Reach]) -> Iterator[Evidence]:
    """Runs both circuits backwards from one outcome, which no phase before a measurement can change.

    That outcome is certain on some input to A, so B must give it too. Only the gates after the fault are simulated.
    """
    for peel, mirrored in _mirrored_peels(task):
        waiting = list(islice(_outcomes(task.comparison), INPUTS_TRIED))
        with peel.within(work):
            for reach in reaches:
                for outcome in waiting[:]:
                    seen = compare_outputs(peel, mirrored, outcome, False, reach)
                    if seen.low > task.tolerance:
                        yield Evidence(METHOD, seen.low, any_order=seen.low)
                        return
                    if seen.whole:
                        waiting.remove(outcome)
                    elif reach.bond:  # the other outcomes would need as much
                        break


def across_the_wires(task: Task, work: int) -> Iterator[Evidence]:
    """As `from_outcomes`, but the overlap is contracted one wire at a time."""
    from ..simulator.network import STEP_WORK, Network, NetworkTooLarge

    for peel, _ in _mirrored_peels(task):
        if STEP_WORK * peel.progress().blocks > 4 * work or (tape := peel.tape()) is None:
            return
        try:
            network = Network(tape, task.budget, work)
            for outcome in _outcomes(task.comparison):
                if (low := network.distance(outcome)) > task.tolerance:
                    yield Evidence(METHOD, low, any_order=low)
                    return
        except NetworkTooLarge:
            return


def _outcomes(comparison: Comparison) -> Iterator[str]:
    """Bits on the measured wires, and one state on all the wires whose order is open."""
    for turn, spare in enumerate("0+1r0+1"):
        bits, states = (characters(turn, alphabet, comparison.width) for alphabet in ("01", "01+-rl"))
        outcome = [(bits if wire in comparison.measured else states)[wire] for wire in range(comparison.width)]
        if spare not in "01" and not comparison.shuffled.isdisjoint(comparison.measured):
            spare = "1"
        for wire in comparison.shuffled:
            outcome[wire] = spare if comparison.shuffled.isdisjoint(comparison.zero) else "0"
        for wire in comparison.zero:
            outcome[wire] = "0"
        yield "".join(outcome)


def across_the_middle(task: Task, work: int) -> Iterator[Evidence]:
    """Simulates just the gates between the first fault and the last, if the work and the time could be enough."""
    comparison = task.comparison
    if task.symbolic or not comparison.plain or any(seen.at_cut and seen.whole for seen in task.bounds.observations):
        return
    peel = task.peels.get()
    for threshold in _thresholds(task, peel):
        task.peels.move(Attempt(BOTH_ENDS, threshold, FEW_TIES))
        progress = peel.progress()
        needed = (progress.blocks_left << progress.wires_left) // AMPLITUDES_A_UNIT
        if progress.blocks_left > RELATED * progress.blocks or progress.wires_left > WIDEST_MIDDLE.widest:
            return
        if needed > task.options.timeout * SECOND:
            yield Evidence(METHOD, note=TOO_LONG.format(progress.wires_left, needed / SECOND))
        if needed > min(work, task.options.timeout * SECOND):
            return
        with peel.within(SECOND + 4 * needed):
            seen = compare_outputs(peel, comparison, next(inputs(peel, comparison, False)), True, WIDEST_MIDDLE)
            yield Evidence(METHOD, seen.low, observation=seen)
        if task.bounds.settled:
            return


def _thresholds(task: Task, peel: Peel) -> Iterator[float]:
    """What compilers drop is first thrown away. If that was much, it is then left standing."""
    yield APPROXIMATION
    if peel.progress().error > max(task.tolerance / 16, NO_LOSS):
        yield fine_threshold(task.tolerance)
