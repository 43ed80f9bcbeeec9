"""The stage for several faults: patches are guessed, and then weighed against each other. See docs/faults.md."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import sin

from ..budget import Reach
from ..native.peel import Peel
from ..peel.attempt import ROUNDING_LOSS
from ..peel.turns import Turn, from_axis_to_axis, guess_turns, with_turns
from ..question.evidence import Evidence
from ..simulator.inputs import characters
from . import peeling
from .decider import Decider
from .faults import AMPLITUDES_A_UNIT, WIDEST_MIDDLE
from .stage import Task

METHOD = "patch"
RANDOM_INPUTS = 3
MAY_CANCEL = "They seem to match but for {} faults, which could cancel each other. Correct one, and check again."


def weigh_patches(task: Task, work: int) -> Iterator[Evidence]:
    task.peels.make_room()
    turns, wider = guess_turns(task.comparison, task.budget)
    if wider > 1 or len(turns) + wider < 2:
        return
    kept = None if wider else max(turns, key=lambda turn: turn.angle)
    weighed = _with_one_fault_left(task, [turn for turn in turns if turn is not kept])
    yield weighed._replace(note=MAY_CANCEL.format(len(turns) + wider))
    if not (task.bounds.settled or wider) and len(turns) == 2 and task.comparison.plain:
        left = _bounds_when_patched(task, turns)[1]
        if left < turns[1].distance / 2:
            yield from (Evidence(METHOD, max(0.0, low - left)) for low in _both_turns(task, turns, work))


def _with_one_fault_left(task: Task, turns: Sequence[Turn]) -> Evidence:
    low, high = _bounds_when_patched(task, turns)
    moved = sum(turn.distance for turn in turns)
    return Evidence(METHOD, max(0.0, low - moved), 2.0 if task.comparison.strict_phase else min(2.0, high + moved))


def _bounds_when_patched(task: Task, turns: Sequence[Turn]) -> tuple[float, float]:
    patched = task.comparison._replace(b=with_turns(task.comparison.b, turns), strict_phase=False)
    with Decider(Task(patched, task.options, task.tolerance, task.budget, ())) as decider:
        decider.take(peeling.narrowly(decider.task))
    return decider.bounds.low, decider.bounds.high


def _both_turns(task: Task, turns: Sequence[Turn], work: int) -> Iterator[float]:
    """How far the two move the candidate at least. The first is fed an eigenvector, so only the second acts."""
    (first, second), width = turns, task.comparison.width
    passage = from_axis_to_axis(task.comparison.b, first, second)
    with Peel(task.budget, passage, passage.between(0, 0), True) as peel:
        peel.restart(ROUNDING_LOSS)
        affordable = (AMPLITUDES_A_UNIT * work // max(1, peel.progress().blocks)).bit_length() - 1
        reach = Reach(widest=max(2, min(affordable, WIDEST_MIDDLE.widest)))
        with peel.within(2 * work):
            for seed in range(RANDOM_INPUTS):
                product = characters(seed, "01+-rl", width)
                state = peel.simulate(0, product[: first.wire] + "0" + product[first.wire + 1 :], reach)
                events = ("x" * second.wire + value + "x" * (width - second.wire - 1) for value in "01")
                chances = [chance for chance in map(state.probability, events) if chance is not None]
                amplitudes = [max(0.0, chance**0.5 * (1 - 1e-8) - state.error) for chance in chances]
                state.release()
                if not amplitudes:
                    return
                yield 2 * amplitudes[0] * amplitudes[1] * sin(second.angle / 2)
                if task.bounds.settled:
                    return
