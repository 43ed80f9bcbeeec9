"""A circuit's gates as a partial order, with the places where a wire is known to hold |0>.

A place on a wire is the number of that wire's gates that have run.
"""

from __future__ import annotations

import heapq
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, groupby
from typing import NamedTuple

from ..circuit.angle import Angle, unpack
from ..circuit.ops import PHASE, SWAP, WIDE, Op, Ops, X
from .constructions import Shape

HALF_TURN = Angle(Fraction(1))


class Meaning(NamedTuple):
    """A wide gate, but for its wires."""

    shape: Shape
    controls: int
    angle: Angle = HALF_TURN


class SourceGate(NamedTuple):
    ops: list[Op]
    wires: tuple[int, ...]  # a wide gate's target is last
    meaning: Meaning | None = None  # of a wide gate


def _is_rotation(outer: Op, inner: Op) -> bool:
    """Whether they are a phase on all the wires, and half of it taken back on the controls."""
    same = outer.kind == inner.kind == PHASE and outer.angle == inner.angle
    return same and inner.wires == outer.wires[:-1] and outer.quarters == -2 * inner.quarters


def _parts(ops: Ops, run: list[Op]) -> Iterator[SourceGate]:
    """The ops of one gate of the source, as wide gates and what lies between them."""
    narrow: list[Op] = []
    while run:
        op, own, shape = run[0], run[:1], Shape.FLIP if run[0].kind == X else Shape.PHASE
        if len(run) > 1 and (_is_rotation(run[0], run[1]) or _is_rotation(run[1], run[0])):
            op, own, shape = max(run[:2], key=lambda each: len(each.wires)), run[:2], Shape.ROTATION
        del run[: len(own)]
        if len(op.wires) < WIDE:
            narrow += own
            continue
        yield from _narrow(narrow)
        narrow = []
        angle = HALF_TURN if op.kind == X else unpack(ops.angles, op.angle, ops.forms).scaled(Fraction(op.quarters, 4))
        yield SourceGate(own, tuple(op.wires), Meaning(shape, len(op.wires) - 1, angle))
    yield from _narrow(narrow)


def _narrow(run: list[Op]) -> Iterator[SourceGate]:
    if run:
        widest_first = sorted(run, key=lambda op: -len(op.wires))
        yield SourceGate(run, tuple(dict.fromkeys(wire for op in widest_first for wire in op.wires)))


class Timeline:
    def __init__(self, ops: Ops, zero: Iterable[int]) -> None:
        self.ops, self.width, self.gates = ops, ops.width, list[SourceGate]()
        for origin, group in groupby(ops, lambda op: op.origin):
            for run in [list(group)] if origin >= 0 else [[op] for op in group]:
                self.gates += _parts(ops, run)
        self.starts = [0, *accumulate(len(gate.ops) for gate in self.gates)]  # of each gate among the ops
        self.wide = [index for index, gate in enumerate(self.gates) if gate.meaning]
        self.queues: list[list[int]] = [[] for _ in range(ops.width)]  # the gates on each wire
        self.clean = {(wire, 0) for wire in zero}  # wires and places
        for index, gate in enumerate(self.gates):
            if len(gate.ops) == 1 and gate.ops[0].kind == SWAP:  # as a deferred reset brings a fresh wire in
                places = [(wire, len(self.queues[wire])) for wire in gate.wires]
                for (wire, place), other in zip(places, reversed(places), strict=True):
                    if other in self.clean:
                        self.clean.add((wire, place + 1))
            for wire in gate.wires:
                self.queues[wire].append(index)

    @cached_property
    def orders(self) -> list[Sequence[int]]:
        """Each gate's rank in the orders in which a compiler may have walked the circuit.

        In the second, the single-wire gates that open the circuit go first, as if a barrier followed them.
        """
        opening = {queue[0] for queue in self.queues if queue and len(self.gates[queue[0]].wires) == 1}
        return [self._ranks(()), self._ranks(opening), range(len(self.gates))]

    def _ranks(self, opening: Collection[int]) -> list[int]:
        ranks = [0] * len(self.gates)
        for rank, index in enumerate(self._lowest_wires_first([0] * self.width, len(self.gates), opening)):
            ranks[index] = rank
        return ranks

    def places_behind_barrier(self, barrier: int, index: int, limit: int) -> list[int]:
        """Where Qiskit has each wire when it comes to a gate, if barriers stand before gates `barrier` and `limit`."""
        places = [bisect_left(queue, barrier) for queue in self.queues]
        for reached in self._lowest_wires_first(places, limit):
            if reached == index:
                break
        return places

    def _lowest_wires_first(self, places: list[int], limit: int, opening: Collection[int] = ()) -> Iterator[int]:
        """Qiskit's order of the gates below the limit, but with `opening` first. It moves the places as it goes."""
        ready: list[tuple[tuple[int, ...], int]] = []
        arrived = Counter[int]()
        wires: Iterable[int] = range(self.width)
        while True:
            for wire in wires:
                for index in self.queues[wire][places[wire] : places[wire] + 1]:
                    arrived[index] += 1
                    if index < limit and arrived[index] == len(self.gates[index].wires):
                        heapq.heappush(ready, (() if index in opening else self.gates[index].wires, index))
            if not ready:
                return
            yield (index := heapq.heappop(ready)[1])
            for wire in (wires := self.gates[index].wires):
                places[wire] += 1


class Stride(NamedTuple):
    """The way to a wide gate."""

    passed: list[int]  # the narrow gates on the way, in the order of the walk
    places: list[int]  # of every wire, once they are passed


class Walk:
    """Goes through a timeline in some order that its wires allow, from the start or from the end."""

    def __init__(self, timeline: Timeline, backward: bool = False) -> None:
        self.timeline, self.backward = timeline, backward
        self.places = [len(queue) if backward else 0 for queue in timeline.queues]

    def stride(self, index: int, wires: Sequence[int] = (), places: Sequence[int] = ()) -> Stride | None:
        """The fewest gates to pass for this one to be next, and for each of the wires to be at its place or past it.

        There is no way if that would pass a wide gate.
        """
        gates, queues, reached, passed = self.timeline.gates, self.timeline.queues, self.places[:], set[int]()
        goals = [*zip(wires, places, strict=True)]
        goals += [(wire, bisect_left(queues[wire], index) + self.backward) for wire in gates[index].wires]
        while goals:
            wire, place = goals.pop()
            ahead = queues[wire][place : reached[wire]] if self.backward else queues[wire][reached[wire] : place]
            reached[wire] += -len(ahead) if self.backward else len(ahead)
            for other in ahead:
                if other in passed:
                    continue
                if gates[other].meaning:
                    return None
                passed.add(other)
                for each in gates[other].wires:
                    if each != wire:
                        goals.append((each, bisect_left(queues[each], other) + (not self.backward)))
        return Stride(sorted(passed, reverse=self.backward), reached)

    def take(self, stride: Stride, index: int) -> None:
        """Makes the stride, and passes the wide gate."""
        self.places = stride.places[:]
        for wire in self.timeline.gates[index].wires:
            self.places[wire] += -1 if self.backward else 1

    def rest(self) -> list[int]:
        """The gates that have not been passed, in the order of the walk."""
        pairs = zip(self.timeline.queues, self.places, strict=True)
        left = {index for queue, place in pairs for index in (queue[:place] if self.backward else queue[place:])}
        return sorted(left, reverse=self.backward)
