"""Pairs the loops and the opaque gates of two programs. A pairing is a guess, which the proofs about it bear out."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from ..budget import Budget
from ..circuit.circuit import Circuit
from ..circuit.details import FIRST_HIDDEN, Opaque
from ..circuit.gates import MEASURE, RESET, STORE
from ..circuit.loops import LoopAt, body_of, outer_loops
from ..question.following import inputs_held
from ..question.measurements import Readout
from ..question.placement import Placement
from ..question.question import Question
from .bits import last_reads, needed_by, writes_in
from .opaque import Identities


class Hole(NamedTuple):
    """A loop or an opaque gate, which the proof about the rest of the program takes as a whole."""

    start: int
    end: int
    kind: Hashable  # partners have the same
    loop: LoopAt | None
    holds: Mapping[Hashable, int]  # its wires, by the qubit that each is thought to hold
    state: Mapping[Hashable, int]  # the bits that pass into or out of it, by names that partners share


class HolePair(NamedTuple):
    holes: tuple[Hole, Hole]
    wires: tuple[Sequence[int], Sequence[int]]  # those that both have, in step. One has no others.
    bits: tuple[Sequence[int], Sequence[int]]  # in step
    written: Sequence[bool]  # for each of the bits, by either side


class Unpaired(Exception):
    """Its argument says which loop or gate has no partner."""


def place_of(circuit: Circuit, index: int) -> str:
    detail = circuit.details[index]
    what = f"opaque gate '{detail.name}'" if isinstance(detail, Opaque) else "loop"
    return f"{what} at {'instruction' if circuit.indexed else 'line'} {circuit.lines[index]} of {circuit.name}"


def is_plain(circuit: Circuit, loop: LoopAt) -> bool:
    """Whether it is a counted loop of gates alone."""
    body = body_of(circuit, loop)
    return bool(loop.rounds) and not (body.conditions or body.details or MEASURE in body.kinds or RESET in body.kinds)


def outline(program: Circuit) -> Circuit:
    """The program's unconditional gates, with no regard to its loops. It serves only to follow swaps."""
    sketch = program.without_gates()
    sketch.extend(program, 0, len(program))
    sketch.details = {}
    for index in sketch.conditions:
        sketch.kinds[index] = STORE
    return sketch


def pair_holes(
    question: Question, placements: Sequence[Placement], identities: Identities, turning: bool, budget: Budget
) -> list[HolePair]:
    """With `turning`, counted loops of gates alone are left in the programs."""
    first, second = (_holes(question, side, placements[side], identities, turning, budget) for side in (0, 1))
    waiting: dict[Hashable, list[Hole]] = {}
    for hole in second:
        waiting.setdefault(hole.kind, []).append(hole)
    pairs = []
    for hole in first:
        budget.poll()
        partner = next((other for other in waiting.get(hole.kind, ()) if _fit(hole, other)), None)
        if partner is None:
            raise Unpaired(place_of(question.circuits[0], hole.start))
        waiting[hole.kind].remove(partner)
        pairs.append(_paired(question, (hole, partner)))
    if left := [hole for holes in waiting.values() for hole in holes]:
        raise Unpaired(place_of(question.circuits[1], left[0].start))
    return pairs


def _fit(a: Hole, b: Hole) -> bool:
    if a.loop is None:  # its operands must be in the same order, or the proof about the rest fails and shows where
        return a.holds.keys() == b.holds.keys()
    return (a.holds.keys() <= b.holds.keys() or b.holds.keys() <= a.holds.keys()) and all(
        isinstance(name, int) for name in a.state.keys() ^ b.state.keys()
    )


def _paired(question: Question, holes: tuple[Hole, Hole]) -> HolePair:
    a, b = holes
    shared = [qubit for qubit in a.holds if qubit in b.holds]
    wires = [a.holds[qubit] for qubit in shared], [b.holds[qubit] for qubit in (shared if a.loop else b.holds)]
    names, numbers = list({**a.state, **b.state}), question.bit_numbers
    if any(
        name not in hole.state and name not in own for hole, own in zip(holes, numbers, strict=True) for name in names
    ):
        raise Unpaired(place_of(question.circuits[0], a.start))
    first, second = (
        [hole.state[name] if name in hole.state else own.index(name) for name in names]
        for hole, own in zip(holes, numbers, strict=True)
    )
    bits = first, second
    writes = [
        set(writes_in(circuit, hole.start, hole.end)) for circuit, hole in zip(question.circuits, holes, strict=True)
    ]
    return HolePair(holes, wires, bits, [x in writes[0] or y in writes[1] for x, y in zip(*bits, strict=True)])


def _holes(
    question: Question, side: int, placement: Placement, identities: Identities, turning: bool, budget: Budget
) -> list[Hole]:
    program, readout = question.circuits[side], question.readouts[side]
    outer = outer_loops(program)
    loops = {loop.start: loop for loop in outer if not (turning and is_plain(program, loop))}
    inside = {index for loop in outer for index in range(loop.start, loop.end)}
    gates = [index for index, each in program.details.items() if isinstance(each, Opaque) and index not in inside]
    spots: dict[int, Sequence[int]] = {index: program.wires_of(index) for index in gates}
    spots |= {start: sorted(Readout(body_of(program, loop)).used_wires()) for start, loop in loops.items()}
    if not spots:
        return []
    fences = {index: program.wires_of(index)[:1] for index in (*readout.measures, *readout.resets)}
    sketch = outline(program)
    for loop in loops.values():  # a loop leaves its wires where they were, or it will not be proved anyway
        for index in range(loop.start, loop.end):
            sketch.kinds[index] = STORE
    held, reads = inputs_held(sketch, fences | spots, budget), last_reads(program)
    qubit_on = {wire: qubit for qubit, wire in enumerate(placement.initial)}
    holes = []
    for index, wires in sorted(spots.items()):
        names: list[Hashable] = [
            qubit_on.get(start, (side, wire)) for start, wire in zip(held[index], wires, strict=True)
        ]
        names = names if len(set(names)) == len(names) else [(side, wire) for wire in wires]
        holds = dict(zip(names, wires, strict=True))
        if index in loops:
            loop = loops[index]
            holes.append(Hole(index, loop.end, loop.rounds, loop, holds, _state(question, side, loop, reads)))
        else:
            gate = program[index]
            holes.append(
                Hole(
                    index, index, (identities.of(gate), gate.kind, gate.controls, bool(gate.condition)), None, holds, {}
                )
            )
    return holes


def _state(question: Question, side: int, loop: LoopAt, last_read: Mapping[int, int]) -> dict[Hashable, int]:
    """Outputs go by their numbers, variables by their names, and other bits by the order of their use."""
    program, numbers = question.circuits[side], question.bit_numbers[side]

    def is_output(bit: int) -> bool:
        return bit < FIRST_HIDDEN and numbers[bit] not in question.discarded_bits

    writes = writes_in(program, loop.start, loop.end)
    kept = [bit for bit in writes if is_output(bit) or last_read.get(bit, -1) > loop.end]
    digits = {first + k: (name, k) for first, (name, width) in program.variables.items() for k in range(width)}
    others = {name for name, _ in question.circuits[1 - side].variables.values()}
    state: dict[Hashable, int] = {} if loop.rounds else {"guard": loop.guard}
    for bit in dict.fromkeys([*needed_by(program, loop.start + 1, loop.end), *kept]):
        named = bit in digits and digits[bit][0] in others
        name: Hashable = numbers[bit] if is_output(bit) else digits[bit] if named else ()
        while name in state:
            name = (name, "again")
        if bit != loop.guard:
            state[name] = bit
    return state
