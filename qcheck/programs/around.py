"""The two programs around their holes. Each hole hands its wires and bits out, and takes new ones in."""

from __future__ import annotations

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from ..circuit.circuit import Circuit, Gate
from ..circuit.gates import KIND, MEASURE
from ..question.placement import Placement
from ..question.question import Question
from .bits import accesses
from .holes import HolePair
from .parts import widened


class Around(NamedTuple):
    circuits: list[Circuit]  # with no loops but counted ones of gates alone
    placements: list[Placement]  # the holes' wires are further qubits
    returned: list[list[int]]  # each side's wires that bring a bit back, and are then thrown away
    handed: list[int]  # the qubits that take something out of a hole, and must be compared


def cut_out(question: Question, placements: Sequence[Placement], pairs: Sequence[HolePair]) -> Around:
    around = Around([], [], [], [])
    firsts = [0]
    for pair in pairs:
        opaque = not pair.holes[0].loop
        conditions = opaque and pair.holes[0].start in question.circuits[0].conditions
        handed = len(pair.wires[0]) + len(pair.bits[0]) + conditions
        around.handed.extend(range(question.qubits + firsts[-1], question.qubits + firsts[-1] + handed))
        firsts.append(firsts[-1] + handed + sum(pair.written))
    for side, (program, placement) in enumerate(zip(question.circuits, placements, strict=True)):
        width = max(program.width, 1 + max(placement.initial + placement.final, default=-1))
        circuit, done, added = widened(program, width + firsts[-1]), 0, range(width, width + firsts[-1])
        around.returned.append([])
        for pair, first in sorted(zip(pairs, firsts, strict=False), key=lambda each: each[0].holes[side].start):
            circuit.extend(program, done, pair.holes[side].start)
            done = pair.holes[side].end + 1
            around.returned[side] += _exchange(circuit, program[pair.holes[side].start], pair, side, width + first)
        circuit.extend(program, done, len(program))
        around.circuits.append(circuit)
        around.placements.append(Placement((*placement.initial, *added), (*placement.final, *added), placement.carried))
    return around


def _exchange(circuit: Circuit, mark: Gate, pair: HolePair, side: int, first: int) -> list[int]:
    free, line = iter(range(first, circuit.width)), mark.line
    for wire in pair.wires[side]:
        circuit.append(Gate(KIND["swap"], (wire, next(free)), line=line))
    for condition in [((bit, 1),) for bit in pair.bits[side]] + [mark.condition] * bool(mark.condition):
        circuit.append(Gate(KIND["x"], (next(free),), line=line, condition=condition))
    returned = [(next(free), bit) for bit, written in zip(pair.bits[side], pair.written, strict=True) if written]
    for wires in returned:
        circuit.append(Gate(MEASURE, wires, line=line))
    return [wire for wire, _ in returned]


def dimension(question: Question, pairs: Sequence[HolePair]) -> float:
    """Of all that passes through the holes."""
    conditions = sum(pair.holes[0].start in question.circuits[0].conditions for pair in pairs)
    return 2.0 ** min(1000, conditions + sum(len(pair.wires[0]) + len(pair.bits[0]) for pair in pairs))


def in_one_order(question: Question, pairs: Sequence[HolePair]) -> bool:
    """Whether both programs can reach their holes in the same order, by exchanging steps that share nothing."""
    starts = [pair.holes[1].start for pair in pairs]
    if starts == sorted(starts):
        return True
    order: TopologicalSorter[object] = TopologicalSorter()
    for side, program in enumerate(question.circuits):
        bits = {each.index_of_step: [*each.reads, each.written] for each in accesses(program, 0, len(program))}
        holes = {pair.holes[side].start: (number, pair) for number, pair in enumerate(pairs)}
        last: dict[object, object] = {}
        index = 0
        while index < len(program):
            node: object = side, index
            wires, used = program.wires_of(index), bits.get(index, [])
            wires = wires[:1] if program.kinds[index] == MEASURE else wires
            if index in holes:
                node, pair = holes[index]
                wires, used, index = pair.wires[side], [*used, *pair.bits[side]], pair.holes[side].end
            shared: list[object] = [*wires, *(("bit", bit) for bit in used if bit is not None)]
            order.add(node, *(last[each] for each in shared if each in last))
            last.update(dict.fromkeys(shared, node))
            index += 1
    try:
        order.prepare()
    except CycleError:
        return False
    return True
