"""The answer to a question, by brute force: which layouts and orders are allowed, and the distance under each."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import permutations, product
from typing import Any

import numpy as np

from .case import Case
from .dense import Bracket, Channel, Values, channel_distance, channel_of, product_state, pure_distance, spread
from .question import Layout, Question, Wires

# For each side, the wires that hold the qubits, the original's extra wires and the candidate's, at each end.
Wiring = tuple[Layout, Layout]


class Oracle(Question):
    def __init__(self, case: Case) -> None:
        super().__init__(case)
        self.width = sum(program.width for program in self.programs) - self.qubits
        gates_only = not any(op.name in ("measure", "reset") for p in self.programs for op in p.ops)
        self.unitary = gates_only and not self.dropped
        wiring = next(self.wirings(self.declared[self.owner]))
        zero = {wiring[side].initial.index(wire) for side, wire in self.zeroed}
        count = self.qubits if self.options.get("clean_ancillas") else self.width
        self.free = tuple(k for k in range(count) if k not in zero and self.options.get("inputs") != "zero")
        self._outcomes = [self._renumbering(side) for side in (0, 1)]

    def _renumbering(self, side: int) -> Any:
        """For each value of a side's bits, that of the question's kept bits."""
        values = np.arange(2 ** len(self.bits[side]))
        kept = [(own, bit) for own, bit in enumerate(self.bits[side]) if bit not in self.lost_bits]
        return sum(((values >> own & 1) << bit for own, bit in kept), 0 * values)

    def allows(self, layout: Layout) -> bool:
        """A qubit whose declared wire a measurement took may end on any that is free."""
        declared, taken = self.declared[self.owner], set(self.pins.values())
        if any(len(set(end)) != self.qubits or max(end) >= self.programs[self.owner].width for end in layout):
            return False
        wanted = {k: wire for k, wire in enumerate(declared.final) if wire not in taken and not self.open_output}
        return (self.open_input or layout.initial == declared.initial) and all(
            layout.final[qubit] == wire for qubit, wire in (wanted | self.pins).items()
        )

    def layouts(self, printed: Layout) -> Iterator[Layout]:
        """Every allowed layout, given one of them. Measurements may leave a choice that is no part of the freedom."""
        wires = range(self.programs[self.owner].width)
        starts = permutations(wires, self.qubits) if self.open_input else [printed.initial]
        ends = permutations(wires, self.qubits) if self.open_output else [printed.final]
        ends = [end for end in ends if all(end[qubit] == wire for qubit, wire in self.pins.items())]
        return (Layout(start, end) for start, end in product(starts, ends))

    def wirings(self, layout: Layout) -> Iterator[Wiring]:
        """The layout with the extra wires ending in each order. One side's extra wires are idle on the other."""
        sides = []
        for side, program in enumerate(self.programs):
            initial, final = layout if side == self.owner else self.declared[side]
            starts, ends = (tuple(w for w in range(program.width) if w not in end) for end in (initial, final))
            idle = tuple(range(program.width, self.width))
            before, after = (idle, ()) if side else ((), idle)
            orders = permutations(ends)
            sides.append([Layout(initial + before + starts + after, final + before + o + after) for o in orders])
        return product(sides[0], sides[1])

    @property
    def choices(self) -> int:
        """How many wirings all the layouts have between them."""
        width, pinned = self.programs[self.owner].width, len(self.pins)
        starts = math.perm(width, self.qubits) if self.open_input else 1
        ends = math.perm(width - pinned, self.qubits - pinned) if self.open_output else 1
        return starts * ends * math.prod(math.factorial(program.width - self.qubits) for program in self.programs)

    def channels(self, wiring: Wiring, values: Values = ()) -> list[Channel]:
        """Both sides with their wires and bits paired up, on the allowed inputs."""
        paired = []
        for program, (initial, final), renumbered in zip(self.programs, wiring, self._outcomes, strict=True):
            operators, outcomes = channel_of(self.width, program.ops, values)
            columns = spread(tuple(initial[k] for k in self.free))
            paired.append(Channel(operators[:, spread(final)[:, None], columns], renumbered[outcomes]))
        return paired

    def discarded(self, wiring: Wiring) -> Wires:
        def gone(k: int, ends: Wires) -> bool:
            spent = [wire in wires for wire, wires in zip(ends, self.spent, strict=True)]
            measured_ancilla = k >= self.qubits and any(spent) and self.options.get("clean_ancillas")
            named = not self.dropped.isdisjoint(enumerate(ends))
            return bool(named or all(spent) or measured_ancilla or self.options.get("ignore_unmeasured"))

        return tuple(k for k, ends in enumerate(zip(wiring[0].final, wiring[1].final, strict=True)) if gone(k, ends))

    def distance(self, wiring: Wiring, values: Values = (), beyond: float = math.inf) -> Bracket:
        return self.between(self.channels(wiring, values), wiring, beyond)

    def between(self, sides: list[Channel], wiring: Wiring, beyond: float = math.inf) -> Bracket:
        """It may stop at any lower bound above `beyond`."""
        if self.unitary:
            strict = bool(self.options.get("strict_phase"))
            return pure_distance(sides[0].operators[0], sides[1].operators[0], strict, beyond)
        gone, inputs = self.discarded(wiring), sides[0].operators.shape[2]
        rows = spread(gone)[:, None] + spread(tuple(k for k in range(self.width) if k not in gone))
        a, b = (
            Channel(side.operators[:, rows].reshape(-1, rows.shape[1], inputs), side.outcomes.repeat(len(rows)))
            for side in sides
        )
        return channel_distance(a, b, beyond)

    def outputs(self, wiring: Wiring, states: list[Any], values: Values) -> list[Channel]:
        """What each side makes of an allowed product input, as channels with one input."""
        vector = product_state([states[k] for k in self.free])[:, None]
        return [Channel(side.operators @ vector, side.outcomes) for side in self.channels(wiring, values)]
