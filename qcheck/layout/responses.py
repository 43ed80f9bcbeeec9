"""Guesses at a layout from what the circuits do, however they were rewritten.

How each output responds to each input is a coloured graph, and a layout maps one side's graph onto the other's.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random
from typing import Any

import numpy as np

from ..budget import Budget, Reach
from ..native.peel import Peel
from ..question.placement import Placement
from ..question.question import Question
from ..question.wiring import Wiring
from .marginals import EVENTS, WORK_A_READING, MarginalReader

# The state of the wires, and of the marked one. Circuits that compute stay nearly classical on one of these.
TRIALS = ("01", "10", "+-", "0+")
MOST_IDLE_TRIALS = 6  # in a row that tell no more wires apart
LEVELS = 97  # to which a probability is rounded: no simple fraction lies on the border between two
REACHES = Reach(widest=12), Reach(bond=8)
MOST_MATCHINGS = 200

Colours = list[list[int]]  # by side, of its input nodes and then its output nodes


def guesses_by_response(question: Question, budget: Budget, work: int) -> Iterator[list[Placement]]:
    wiring, owner = Wiring(question, question.placements, budget), question.owner
    comparison = wiring.comparison
    inputs = [*range(question.qubits), *wiring.extra_of[owner]]
    outputs = [wire for wire in {*inputs, *comparison.measured} if wire not in comparison.discarded]
    # Wires whose partner is given have a colour of their own.
    given_in = [wire < question.qubits and not question.open_input for wire in inputs]
    fixed = question.pins.keys() if question.open_output else range(question.qubits)
    given_out = [wire in fixed or wire in comparison.measured for wire in outputs]
    start = [(1 + 2 * node) if given else 2 * (node >= len(inputs)) for node, given in enumerate(given_in + given_out)]
    starts, ends = {number: wire for wire, number in wiring.inputs[owner].items()}, wiring.output_wires(owner)
    graphs, refined = _explored(wiring, inputs, outputs, [start, start], work, budget)
    for colours in islice(_matchings(graphs, refined, budget), MOST_MATCHINGS if graphs.any() else 0):
        if colours is None:
            continue
        node_of, nodes = {colour: node for node, colour in enumerate(colours[owner])}, inputs + outputs
        twins = [nodes[node_of[colour]] for colour in colours[1 - owner]]
        before, after = dict(zip(inputs, twins, strict=False)), dict(zip(outputs, twins[len(inputs) :], strict=True))
        routes = {wire: (starts[before[wire]], ends[after.get(wire, wire)]) for wire in inputs}
        initial, final = zip(*(routes.pop(qubit) for qubit in range(question.qubits)), strict=True)
        yield question.with_owner(Placement(initial, final, dict(routes.values())))


def _explored(
    wiring: Wiring, inputs: Sequence[int], outputs: Sequence[int], colours: Colours, work: int, budget: Budget
) -> tuple[Any, Colours]:
    """By side, input and output, a number for the responses, and the colours that follow.

    After the uniform inputs, each wire gets a bit that depends on its colour alone, so that twins get the same one.
    """
    comparison, random, idle = wiring.comparison, Random(0), 0
    graphs = np.zeros((2, len(inputs), len(outputs)), int)
    cost = 2 * len(inputs) * len(outputs) * len(EVENTS) * WORK_A_READING
    with Peel(budget, comparison.a, comparison.b, True) as peel, peel.within(work):
        reader = MarginalReader(wiring, peel, REACHES)
        for turn in range(work // cost if cost else 0):
            states = {
                colour: TRIALS[turn] if turn < len(TRIALS) else random.choice(("01", "10")) for colour in colours[0]
            }
            rows = _responses(reader, inputs, outputs, [[states[colour] for colour in side] for side in colours])
            if rows is not None:
                columns = np.column_stack([graphs.reshape(-1), rows])
                finer = np.unique(columns, axis=0, return_inverse=True)[1].reshape(graphs.shape)
                refined = _refined(finer, colours)
                if Counter(refined[0]) == Counter(refined[1]):  # otherwise a fault or an approximation showed
                    idle *= len(set(refined[0])) == len(set(colours[0]))
                    graphs, colours = finer, refined
            if (idle := idle + 1) > MOST_IDLE_TRIALS or len(set(colours[0])) == len(colours[0]):
                break
    return graphs, colours


def _responses(reader: MarginalReader, inputs: Sequence[int], outputs: Sequence[int], states: list[list[str]]) -> Any:
    """A row for each side, marked input and output. None if a state grew too entangled."""
    rows = []
    for side, own in enumerate(states):
        by_wire = dict(zip(inputs, own, strict=False))
        common = "".join(by_wire.get(wire, "0")[0] for wire in range(reader.peel.width))
        for wire, states_of_wire in by_wire.items():
            if not (seen := reader.read(side, outputs, common, wire, states_of_wire[1])).whole or seen.error > 1e-4:
                return None
            rows.append(np.rint(np.nan_to_num(seen.chances) * LEVELS + 0.25))
    return np.concatenate(rows)


def _matchings(graphs: Any, colours: Colours, budget: Budget) -> Iterator[Colours | None]:
    """Colourings in which each node has one twin, and None for each dead end."""
    budget.poll()
    colours = _refined(graphs, colours)
    sizes = Counter(colours[0])
    if sizes != Counter(colours[1]):
        yield None
    elif len(sizes) == len(colours[0]):
        yield colours
    else:
        tied = min((colour for colour in sizes if sizes[colour] > 1), key=sizes.__getitem__)
        node, own = colours[0].index(tied), max(sizes) + 1
        for twin in (twin for twin, colour in enumerate(colours[1]) if colour == tied):
            split = [
                [own if at == chosen else c for at, c in enumerate(side)]
                for chosen, side in zip((node, twin), colours, strict=True)
            ]
            yield from _matchings(graphs, split, budget)


def _refined(graphs: Any, colours: Colours) -> Colours:
    """Tells nodes apart by the colours of their edges and neighbours, until that tells no more."""
    count, inputs, kinds = 0, graphs.shape[1], int(graphs.max()) + 1
    while count < (count := len({colour for side in colours for colour in side})):
        names: dict[tuple[int, bytes], int] = {}
        refined = []
        for graph, side in zip(graphs, colours, strict=True):
            before, after = np.array(side[:inputs]), np.array(side[inputs:])
            rows = [*np.sort(graph + kinds * after, axis=1), *np.sort(graph.T + kinds * before, axis=1)]
            refined.append(
                [names.setdefault((c, row.tobytes()), len(names)) for c, row in zip(side, rows, strict=True)]
            )
        colours = refined
    return colours
