"""Follows constants through a program's bits, to write out the rounds of a `while` loop that they foretell."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import MutableMapping

from ..budget import Budget
from ..circuit.circuit import Circuit, Gate
from ..circuit.details import FIRST_HIDDEN, Condition, Store
from ..circuit.gates import MEASURE, STORE
from ..circuit.loops import LoopAt, body_of, outer_loops, stretches
from ..question.measurements import Readout
from .bits import accesses, last_reads, writes_in

MOST_ROUNDS_WRITTEN, MOST_STEPS_WRITTEN = 1000, 50_000  # that are written out for one loop
FOLLOWED_ROUNDS, FOLLOWED_BITS = 40, 8
HUNG = 3 * FIRST_HIDDEN  # a bit that no program has
UNKNOWN_BIT = None
Bits = MutableMapping[int, int | None]  # those that are not listed hold 0


def _reduced(cube: Condition, bits: Bits) -> Condition | None:
    """Without its known bits, or None if it fails."""
    if any(bits.get(bit, 0) == 1 - value for bit, value in cube):
        return None
    return tuple((bit, value) for bit, value in cube if bits.get(bit, 0) is UNKNOWN_BIT)


def _follow(gate: Gate, bits: Bits) -> Gate | None:
    """Updates the bits, and gives the step without what is known, or None if it never runs."""
    if (condition := _reduced(gate.condition, bits)) is None:
        return None
    if gate.kind == MEASURE:
        bits[gate.wires[1]] = UNKNOWN_BIT
    elif isinstance(store := gate.detail, Store):
        cubes = tuple(cube for each in store.cubes if (cube := _reduced(each, bits)) is not None)
        value = UNKNOWN_BIT if any(cubes) else len(cubes) % 2
        bits[store.bit] = UNKNOWN_BIT if condition and value != bits.get(store.bit, 0) else value
        gate = gate._replace(detail=Store(store.bit, cubes))
    return gate._replace(condition=condition)


def _pass_through(circuit: Circuit, bits: Bits) -> None:
    for start, stop, loop in stretches(circuit):
        for index in range(start, stop):
            if circuit.kinds[index] in (MEASURE, STORE):
                _follow(circuit[index], bits)
        if loop:
            _pass_over(circuit, loop, bits)


def _pass_over(circuit: Circuit, loop: LoopAt, bits: Bits) -> None:
    bits.update(dict.fromkeys(writes_in(circuit, loop.start, loop.end)))


def _rounds(body: Circuit, guard: int, bits: Bits, certain: bool) -> int | None:
    """The rounds that are `certain` to run, or else the most that can. None if there are too many to tell."""
    bits = dict(bits)
    for done in range(min(MOST_ROUNDS_WRITTEN, MOST_STEPS_WRITTEN // len(body)) + 2):
        if bits.get(guard, 0) == 0 or (certain and bits[guard] is UNKNOWN_BIT):
            return done
        before = dict(bits)
        _pass_through(body, bits)
        if bits == before:
            break
    return None


def written_out(circuit: Circuit, budget: Budget, bounded: bool = False, cut_off: int = 0) -> Circuit:
    """Each outer `while` loop begins where its guard is first in doubt, however the source wrote the rounds before.

    With `bounded`, a loop that must end within some number of rounds becomes that many, each under its guard.
    `cut_off` changes the program: see `for_events`.
    """
    if not (outer_loops(circuit) and any(isinstance(each, Store) for each in circuit.details.values())):
        return circuit
    result = circuit.without_gates()
    result.notes = circuit.notes
    bits: Bits = {}
    running = _free_bit(circuit)
    for start, stop, loop in stretches(circuit):
        budget.poll()
        steps = circuit.without_gates()
        steps.extend(circuit, start, stop)
        result.extend(steps, 0, len(steps))
        _pass_through(steps, bits)
        if loop is None:
            break
        body = body_of(circuit, loop)
        if loop.rounds is None:
            for _ in range(_rounds(body, loop.guard, bits, certain=True) or 0):
                result.extend(body, 0, len(body))
                _pass_through(body, bits)
            if bits.get(loop.guard, 0) == 0:
                continue
            if bounded and not outer_loops(body) and (most := _rounds(body, loop.guard, bits, certain=False)):
                _under_guard(result, body, loop.guard, running, dict(bits), most)
                _pass_over(circuit, loop, bits)
                continue
            if cut_off and not outer_loops(body) and is_endless(circuit, loop):
                _under_guard(result, body, loop.guard, running, dict(bits), 1)
                result.append(Gate(STORE, (), condition=((loop.guard, 1),), detail=Store(HUNG, ((),))))
                _pass_over(circuit, loop, bits)
                continue
            if cut_off and not outer_loops(body) and len(writes_in(body, 0, len(body))) > FOLLOWED_BITS:
                _under_guard(result, body, loop.guard, running, dict(bits), cut_off)
                same = Gate(STORE, (), detail=Store(loop.guard, (((loop.guard, 1),),)))
                for step in circuit[loop.start], same, circuit[loop.end]:
                    result.append(step)
                _pass_over(circuit, loop, bits)
                continue
        _pass_over(circuit, loop, bits)
        _folded(circuit, loop, bits, result)
    return result


def without_bounded_loops(circuit: Circuit, budget: Budget) -> Circuit:
    """A measurement under a guard no longer counts as final. So it is made once more, which changes nothing else."""
    flat = written_out(circuit, budget, bounded=True)
    if flat is not circuit:
        before, after = Readout(circuit), Readout(flat)
        bits = {wire: bit for bit, wire in before.final.items()}
        lines = {wire: circuit.lines[index] for index, (wire, _) in before.measures.items()}
        for wire in sorted(before.spent - after.spent):
            flat.append(Gate(MEASURE, (wire, bits[wire] if wire in bits else _free_bit(flat)), line=lines[wire]))
    return flat


def _free_bit(circuit: Circuit) -> int:
    return max([FIRST_HIDDEN, *writes_in(circuit, 0, len(circuit)), *last_reads(circuit)]) + 1


def is_endless(circuit: Circuit, loop: LoopAt) -> bool:
    """Whether a round changes nothing that decides on the next, so that a run which goes on once never ends."""
    written = set(writes_in(circuit, loop.start, loop.end))
    return circuit.kinds[loop.end - 1] == STORE and any(
        last.certain and last.written == loop.guard and written.isdisjoint(last.reads)
        for last in accesses(circuit, loop.end - 1, loop.end)
    )


def for_events(circuit: Circuit, budget: Budget) -> Circuit:
    """Its runs that end with HUNG at 0 are runs of the program that end, and those with HUNG at 1 never end there.

    Of a loop with many bits, it keeps only the runs of a few rounds, in which a counter is a constant.
    """
    return written_out(circuit, budget, cut_off=FOLLOWED_ROUNDS)


def _folded(circuit: Circuit, loop: LoopAt, bits: Bits, result: Circuit) -> None:
    """Adds the loop without its tests of constants, which one reader may have made and another not."""
    done = loop.start
    for index, reads, _, _ in accesses(circuit, loop.start, loop.end):
        if any(bits.get(bit, 0) is not UNKNOWN_BIT for bit in reads):
            result.extend(circuit, done, index)
            done = index + 1
            if gate := _follow(circuit[index], ChainMap({}, bits)):
                result.append(gate)
    result.extend(circuit, done, loop.end + 1)


def _under_guard(result: Circuit, body: Circuit, guard: int, running: int, bits: Bits, rounds: int) -> None:
    """A round runs only if all before it did, so the constants of those rounds hold in it."""
    for _ in range(rounds):
        result.append(Gate(STORE, (), line=body.lines[-1], detail=Store(running, (((guard, 1),),))))
        for gate in filter(None, (_follow(gate, bits) for gate in body)):
            result.append(gate._replace(condition=(*gate.condition, (running, 1))))
