"""Rewrites that leave the distance of two programs as it is, and undo what compilers do at the edges of a loop."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..circuit.circuit import Circuit, Gate
from ..circuit.details import Loop
from ..circuit.gates import INVERSE, KIND, MEASURE, RESET, STORE
from ..circuit.loops import LoopAt, all_loops, body_of, outer_loops, stretches
from ..native.ops import gates_on
from ..question.measurements import Readout
from .bits import last_reads
from .holes import is_plain

DIAGONAL = {KIND[name] for name in ("z", "s", "sdg", "t", "tdg", "p", "rz", "rzz")}
MOST_PEELED, LONGEST_RUN = 16, 32


def variants(a: Circuit, b: Circuit) -> Iterator[tuple[Circuit, Circuit]]:
    loops = [[loop for loop in outer_loops(each) if loop.rounds and not is_plain(each, loop)] for each in (a, b)]
    extra = [(x.rounds or 0) - (y.rounds or 0) for x, y in zip(*loops, strict=False)]
    if len(loops[0]) == len(loops[1]) and 0 < max(map(abs, extra), default=0) <= MOST_PEELED:
        for before in range(max(map(abs, extra)) + 1):
            yield _peeled(a, loops[0], extra, before), _peeled(b, loops[1], [-rounds for rounds in extra], before)
    if len(bare := _without_phases(a)) < len(a):
        yield bare, b
    if len(bare := _without_phases(b)) < len(b):
        yield a, bare
    turned = _taken_in(a), _taken_in(b)
    if sum(map(len, turned)) > len(a) + len(b):
        yield turned


def with_last_rounds(circuit: Circuit) -> Circuit:
    """With the last round of a counted loop written out, where a measurement is final in that round alone."""
    while True:
        readout, reads, loops = Readout(circuit), last_reads(circuit), outer_loops(circuit)
        whiles = [loop for loop in all_loops(circuit) if not loop.rounds]
        last_uses = {
            index: max(readout.last_gate[qubit], reads.get(bit, -1))
            for index, (qubit, bit) in readout.measures.items()
            if not any(loop.holds(index) for loop in whiles)
        }
        ending = [loop for loop in loops if any(loop.start < use < k < loop.end for k, use in last_uses.items())]
        if not ending:
            return circuit
        circuit = _peeled(circuit, ending, [1] * len(ending), 0)


def _peeled(circuit: Circuit, loops: Sequence[LoopAt], extra: Sequence[int], before: int) -> Circuit:
    """With the extra rounds of each loop written out: up to so many before it, and the others after it."""
    result, rounds = circuit.without_gates(), dict(zip(loops, extra, strict=True))
    result.notes = circuit.notes
    for start, stop, loop in stretches(circuit):
        result.extend(circuit, start, stop)
        if loop:
            count, first = max(0, rounds.get(loop, 0)), len(result)
            for _ in range(min(count, before)):
                result.extend(circuit, loop.start + 1, loop.end)
                first = len(result)
            result.extend(circuit, loop.start, loop.end + 1)
            if count and loop.rounds:
                result.details[first] = result.details[len(result) - 1] = Loop(loop.rounds - count)
            for _ in range(count - before):
                result.extend(circuit, loop.start + 1, loop.end)
    return result


def _without(circuit: Circuit, indices: set[int], start: int, stop: int, result: Circuit) -> None:
    for index in sorted(index for index in indices if start <= index < stop):
        result.extend(circuit, start, index)
        start = index + 1
    result.extend(circuit, start, stop)


def _without_phases(circuit: Circuit) -> Circuit:
    """A diagonal gate straight before the measurement of its wires only gives each outcome a phase."""
    result, loops = circuit.without_gates(), outer_loops(circuit)
    measured: dict[int, int] = {}  # by a gate's index, how many of its wires are measured next
    for index in circuit.indices_of(MEASURE):
        if index not in circuit.conditions and not any(loop.holds(index) for loop in loops):
            for before in gates_on(circuit, circuit.wires_of(index)[:1], range(index - 1, -1, -1), 1):
                measured[before] = measured.get(before, 0) + 1
    dropped = {
        index
        for index, count in measured.items()
        if circuit.kinds[index] & ~INVERSE in DIAGONAL
        and count == len(circuit.wires_of(index))
        and not any(loop.holds(index) for loop in loops)
    }
    _without(circuit, dropped, 0, len(circuit), result)
    return result


def _taken_in(circuit: Circuit) -> Circuit:
    """With the single-wire gates V before each loop moved past it: V, then rounds of U, is rounds of V U V+, then V.

    So a change of basis that one compiler has lifted out of a loop goes back in.
    """
    result = circuit.without_gates()
    for start, stop, loop in stretches(circuit):
        moved = _last_run(circuit, start, loop) if loop else []
        _without(circuit, set(moved), start, stop, result)
        if loop:
            gates = [circuit[index] for index in moved]
            for gate in circuit[loop.start], *gates:
                result.append(gate)
            result.extend(circuit, loop.start + 1, loop.end)
            undone = [Gate(gate.kind ^ INVERSE, gate.wires, gate.angles, gate.line) for gate in reversed(gates)]
            for gate in *undone, circuit[loop.end], *gates:
                result.append(gate)
    return result


def _last_run(circuit: Circuit, start: int, loop: LoopAt) -> list[int]:
    moved = []
    for wire in Readout(body_of(circuit, loop)).used_wires():
        for index in gates_on(circuit, [wire], range(loop.start - 1, start - 1, -1), LONGEST_RUN):
            kind = circuit.kinds[index] & ~INVERSE
            if (
                kind in (MEASURE, RESET)
                or kind >= STORE
                or index in circuit.conditions
                or len(circuit.wires_of(index)) > 1
            ):
                break
            moved.append(index)
    return sorted(moved)
