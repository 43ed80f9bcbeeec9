"""The loops of a program: finding them, taking them apart, and writing them out."""

from __future__ import annotations

from collections.abc import Iterator

from ..budget import Budget
from ..hints import NamedTuple
from .circuit import Circuit
from .details import Loop
from .gates import END_LOOP, LOOP

LONGEST_COPY = 1 << 18  # gates between two looks at the clock


class LoopAt(NamedTuple):
    """The indices of a loop's two marks."""

    start: int
    end: int
    rounds: int | None
    guard: int
    depth: int

    def holds(self, index: int) -> bool:
        return self.start < index < self.end


def all_loops(circuit: Circuit) -> list[LoopAt]:
    """In the order of their starts."""
    found, opened = [], []
    for index, detail in sorted(circuit.details.items()):
        if circuit.kinds[index] == LOOP:
            opened.append(index)
        elif circuit.kinds[index] == END_LOOP and isinstance(detail, Loop):
            found.append(LoopAt(opened.pop(), index, *detail, len(opened)))
    return sorted(found)


def outer_loops(circuit: Circuit) -> list[LoopAt]:
    return [loop for loop in all_loops(circuit) if not loop.depth]


def stretches(circuit: Circuit) -> Iterator[tuple[int, int, LoopAt | None]]:
    """Each run of steps outside the loops, as a start and a stop, with the loop that follows it."""
    done = 0
    for loop in outer_loops(circuit):
        yield done, loop.start, loop
        done = loop.end + 1
    yield done, len(circuit), None


def part_of(circuit: Circuit, start: int, stop: int) -> Circuit:
    part = circuit.without_gates()
    part.closing_gates = ()
    part.extend(circuit, start, stop)
    return part


def closed(circuit: Circuit) -> Circuit:
    """With its closing gates as its last steps."""
    whole = part_of(circuit, 0, len(circuit))
    for gate in circuit.closing_gates:
        whole.append(gate)
    return whole


def body_of(circuit: Circuit, loop: LoopAt) -> Circuit:
    return part_of(circuit, loop.start + 1, loop.end)


def unrolled_size(circuit: Circuit) -> int:
    """The length of `unrolled`."""
    size = 0
    for start, stop, loop in stretches(circuit):
        size += stop - start
        if loop:
            size += unrolled_size(body_of(circuit, loop)) * (loop.rounds or 1) + 2 * (loop.rounds is None)
    return size


def unrolled(circuit: Circuit, budget: Budget) -> Circuit:
    """With every round of each counted loop written out."""
    result = circuit.without_gates()
    result.notes = circuit.notes
    for start, stop, loop in stretches(circuit):
        result.extend(circuit, start, stop)
        if loop is None:
            break
        body = unrolled(body_of(circuit, loop), budget)
        if loop.rounds is None:
            result.append(circuit[loop.start])
            result.extend(body, 0, len(body))
            result.append(circuit[loop.end])
            continue
        goal = len(result) + loop.rounds * len(body)
        while len(result) < goal:
            budget.poll()
            result.extend(body, 0, min(len(body), goal - len(result)))
            if 4 * len(body) < min(goal - len(result), LONGEST_COPY):
                body.extend(part_of(body, 0, len(body)), 0, len(body))
    return result
