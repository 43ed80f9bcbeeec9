"""The question that a pair poses under one placement of its qubits."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..budget import Budget
from ..circuit.ops import SWAP, Op, Ops
from ..native.ops import lower
from ..question.comparison import Comparison
from .measurements import Purpose
from .pair import Pair
from .placement import Placement


class Miter:
    """The question's wires are the qubits, the original's extra wires, the candidate's, and then the fresh wires.

    Each side's extra wires are idle on the other side, so they must be left as they were.
    """

    def __init__(self, pair: Pair, placements: Sequence[Placement], budget: Budget) -> None:
        self.pair, self.placements, budget.stage = pair, placements, "pairing the wires"
        options, qubits = pair.options, pair.qubits
        self.routes = [p.extra_routes(r.used_wires()) for p, r in zip(placements, pair.readouts, strict=True)]
        self.inputs: list[dict[int, int]] = []  # for each side, its wires' numbers in the question
        width = qubits
        for placement, routes in zip(placements, self.routes, strict=True):
            self.inputs.append(dict(zip(placement.initial, range(qubits), strict=True)))
            self.inputs[-1].update(zip(routes, range(width, width + len(routes)), strict=True))
            width += len(routes)
        self.extra = range(qubits, width)

        fresh: dict[Purpose, int] = {}
        self.circuits, wire_maps = [], []
        # Resets that pair up are best deferred alike, wherever routing has put them.
        thrifty = len(pair.readouts[0].resets) != len(pair.readouts[1].resets)
        for side, readout in enumerate(pair.readouts):
            in_place = {bit for bit in readout.final if pair.bit(side, bit) in pair.in_place}
            circuit, purposes = readout.deferred(in_place, thrifty, budget)
            wire_map = [self.inputs[side].get(wire, -1) for wire in range(readout.circuit.width)]
            for kind, subject, serial in purposes:
                purpose = kind, pair.bit(side, subject) if kind == "bit" else wire_map[subject], serial
                wire_map.append(fresh.setdefault(purpose, width + len(fresh)))
            self.circuits.append(circuit)
            wire_maps.append(wire_map)
        total = width + len(fresh)
        a, b = (self._lowered(side, wire_maps[side], total, budget) for side in (0, 1))

        self.bits = {qubit: bit for bit, (qubit, _) in pair.in_place.items()}  # by measured wire
        self.bits |= {wire: bit for (kind, bit, later), wire in fresh.items() if kind == "bit" and not later}
        discarded = set(range(total) if options.ignore_unmeasured else fresh.values())
        if all(readout.spent for readout in pair.readouts):
            finals = zip(placements[0].final, placements[1].final, strict=True)
            spent_a, spent_b = (readout.spent for readout in pair.readouts)
            discarded.update(k for k, (on_a, on_b) in enumerate(finals) if on_a in spent_a and on_b in spent_b)
        first_zero = 0 if options.inputs == "zero" else qubits if options.clean_ancillas else width
        strict = options.strict_phase and not (self.bits or discarded)
        zero = frozenset(range(first_zero, total))
        self.question = Comparison(a, b, zero, frozenset(self.bits), frozenset(discarded.difference(self.bits)), strict)

    @property
    def shuffled(self) -> frozenset[int]:
        """The extra wires whose order at the output is a guess, and could change the distance."""
        question = self.question
        wires = frozenset(self.extra) - question.zero - question.discarded
        return wires if max(map(len, self.routes)) > 1 else frozenset()

    def held_placements(self) -> list[Placement]:
        return [p._replace(carried=routes) for p, routes in zip(self.placements, self.routes, strict=True)]

    def output_wires(self, side: int) -> dict[int, int]:
        """For each wire of the question that one side has, the file's wire that it ends on."""
        placement, number = self.placements[side], self.inputs[side]
        return dict(enumerate(placement.final)) | {number[start]: end for start, end in self.routes[side].items()}

    def with_outputs(self, side: int, changes: Mapping[int, int]) -> list[Placement]:
        """The placements, with some of `output_wires` changed."""
        ends, placements = self.output_wires(side) | dict(changes), self.held_placements()
        final = tuple(ends[qubit] for qubit in range(self.pair.qubits))
        carried = {start: ends[self.inputs[side][start]] for start in self.routes[side]}
        placements[side] = Placement(placements[side].initial, final, carried)
        return placements

    def _lowered(self, side: int, wire_map: Sequence[int], width: int, budget: Budget) -> Ops:
        ops, number = lower(self.circuits[side], wire_map, width, budget), self.inputs[side]
        sources = {wire: number[end] for wire, end in self.output_wires(side).items() if wire != number[end]}
        append_permutation(ops, sources)
        return ops


def append_permutation(ops: Ops, sources: Mapping[int, int]) -> None:
    """Appends swaps that bring what is on wire sources[w] to wire w."""
    left = dict(sources)
    while left:
        start, source = left.popitem()
        wire = start
        while source != start:
            ops.append(Op(SWAP, (wire, source)))
            wire, source = source, left.pop(source)
