"""An upper bound on the distance of two programs: their paired loops, round for round, and what lies around them."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy

from ..circuit.circuit import Circuit, Gate, Register
from ..circuit.details import Store
from ..circuit.gates import MEASURE, STORE
from ..circuit.loops import outer_loops
from ..question.measurements import Readout
from ..question.placement import Placement
from ..question.question import Chosen, Question
from ..question.wiring import Wiring
from . import turning
from .around import Around, cut_out, dimension, in_one_order
from .constants import written_out
from .holes import HolePair, Unpaired, is_plain, pair_holes, place_of
from .opaque import Identities
from .parts import EQUAL, Closeness, Prover, read_like, widened

USUAL_WEIGHT = 100  # of a `while` loop's rounds: only the tolerance that its body is first given depends on this


def prove(question: Question, placements: Sequence[Placement], tolerance: float, prover: Prover) -> Closeness:
    """Under one placement. Counted loops of gates are paired as they stand, and else as turned."""
    counts = [
        sorted(loop.rounds or 0 for loop in outer_loops(each) if is_plain(each, loop)) for each in question.circuits
    ]
    attempts = []
    for turned in [False] * (counts[0] == counts[1]) + [True] * any(counts):
        try:
            attempts.append(_attempt(question, placements, turned, tolerance, prover))
        except Unpaired as unpaired:
            attempts.append(Closeness(obstacles=(f"The {unpaired} has no partner that it could be compared with.",)))
        if attempts[-1].high <= tolerance:
            break
    return min(attempts, key=lambda each: (-each.low, each.high, not each.misfits))


def _attempt(
    question: Question, placements: Sequence[Placement], turned: bool, tolerance: float, prover: Prover
) -> Closeness:
    identities = Identities(question.circuits, exact=prover.options.exact)
    pairs = pair_holes(question, placements, identities, turned, prover.budget)
    loops, total = [pair for pair in pairs if pair.holes[0].loop], EQUAL
    for pair in loops:
        total = total.plus(_loops(question, pair, tolerance / 2 / len(loops), prover))
    around = _around(question, placements, pairs, max(tolerance - total.high, tolerance / 2), prover)
    return total.plus(around) if pairs else around


def _around(
    question: Question, placements: Sequence[Placement], pairs: Sequence[HolePair], tolerance: float, prover: Prover
) -> Closeness:
    around = cut_out(question, placements, pairs)
    periods = turning.periods_of(around.circuits, prover.budget)
    wiring = _wiring(question, around, periods, prover)
    if not pairs:
        return turning.closeness(around.circuits, periods, wiring, tolerance, prover)
    measured = any(readout.measures or readout.resets for readout in question.readouts)
    if question.strict_phase and not measured and any(pair.bits[0] for pair in pairs):
        return Closeness(obstacles=("Loops on bits that nothing measures cannot be checked under --strict-phase.",))
    # Closing the holes costs a factor of 2N + 1 if all inputs are free, and their dimension if some are fixed.
    free = copy(wiring)
    free.comparison = wiring.comparison._replace(zero=frozenset())
    routes = [(free, 2.0 * len(pairs) + 1)] * in_one_order(question, pairs)
    if wiring.comparison.zero or not routes:
        routes.append((wiring, dimension(question, pairs)))
    found = []
    for chosen, factor in routes:

        def bound(prover: Prover, share: float, chosen: Wiring = chosen) -> Closeness:
            return turning.closeness(around.circuits, periods, chosen, share, prover)

        found.append(turning.repeated(bound, factor, tolerance, prover))
        if found[-1].high <= tolerance:
            break
    return min(reversed(found), key=lambda each: each.high)


def _wiring(question: Question, around: Around, periods: Sequence[turning.Period], prover: Prover) -> Wiring:
    a, b = (turning.remainder(circuit, side, periods) for side, circuit in enumerate(around.circuits))
    readouts = (
        read_like(a, question.readouts[0], around.returned[0]),
        read_like(b, question.readouts[1], around.returned[1]),
    )
    placements = around.placements[0], around.placements[1]
    wiring = Wiring(
        question._replace(circuits=(a, b), readouts=readouts, placements=placements), placements, prover.budget
    )
    asked = wiring.comparison
    wiring.comparison = asked._replace(
        zero=asked.zero.difference(range(question.qubits, len(placements[0].initial))),
        discarded=asked.discarded.difference(around.handed),
    )
    return wiring


def _loops(question: Question, pair: HolePair, tolerance: float, prover: Prover) -> Closeness:
    """A round's loss counts once for each round, weighted by the amplitude of reaching it."""
    rounds, loop = _one_round(question, pair, prover), pair.holes[0].loop
    assert loop is not None

    def bound(prover: Prover, share: float) -> Closeness:
        return prove(rounds, rounds.placements, share, prover)

    if loop.rounds:
        return turning.repeated(bound, loop.rounds, tolerance, prover)
    once = bound(prover, max(tolerance / USUAL_WEIGHT, min(tolerance, 1e-10)))
    if not once.high or once.high > 1:
        return once._replace(high=once.high and 2.0, low=0.0)
    from .ending import weight_of_rounds

    weight = weight_of_rounds(question.circuits[0], loop, prover.budget)
    total = once.times(weight)._replace(exact=False)
    if total.high > tolerance and not once.misfits and not (again := bound(prover.exactly(), 0.0)).high:
        return again
    if weight == float("inf") and once.high <= tolerance:
        why = f"matches its partner within {once.high:.2g} a round, but is not exact and was not proved to end"
        return total._replace(obstacles=(f"The {place_of(question.circuits[0], loop.start)} {why}.",))
    return total


def _one_round(question: Question, pair: HolePair, prover: Prover) -> Question:
    """Each bit of the state comes from a further qubit, and ends in a further output. No other bit is compared."""
    qubits = list({**pair.holes[0].holds, **pair.holes[1].holds})
    count, known_bits = len(pair.written), 1 + max((*question.bit_numbers[0], *question.bit_numbers[1]), default=-1)
    circuits, readouts, placements = [], [], []
    for side, (program, hole) in enumerate(zip(question.circuits, pair.holes, strict=True)):
        free = iter(range(program.width, width := program.width + len(qubits) + count))
        wires = [hole.holds[qubit] if qubit in hole.holds else next(free) for qubit in qubits]
        wires += [next(free) for _ in range(count)]
        circuit, line = widened(program, width), program.lines[hole.start]
        circuit.closing_gates = ()
        circuit.bit_registers.append(Register("", count))
        for wire, bit in zip(wires[len(qubits) :], pair.bits[side], strict=True):
            guard = hole.loop is not None and bit == hole.loop.guard
            circuit.append(
                Gate(STORE, (), line=line, detail=Store(bit, ((),))) if guard else Gate(MEASURE, (wire, bit), line=line)
            )
        circuit.extend(program, hole.start + 1, hole.end)
        for output, bit in enumerate(pair.bits[side], program.bit_count):
            circuit.append(Gate(STORE, (), line=line, detail=Store(output, (((bit, 1),),))))
        circuits.append(written_out(circuit, prover.budget))
        readouts.append(_unspent(circuits[-1], wires[len(qubits) :]))
        placements.append(Placement(tuple(wires), tuple(wires), {}))
    outputs = range(known_bits, known_bits + count)
    return question._replace(
        circuits=(circuits[0], circuits[1]),
        readouts=(readouts[0], readouts[1]),
        placements=(placements[0], placements[1]),
        open_input=False,
        open_output=False,
        pins={},
        zero=Chosen(),
        discarded=Chosen(),
        clean_ancillas=False,
        bit_numbers=([*question.bit_numbers[0], *outputs], [*question.bit_numbers[1], *outputs]),
        discarded_bits=frozenset(range(known_bits)),
    )


def _unspent(circuit: Circuit, bringing_bits: Sequence[int]) -> Readout:
    """The program goes on after a round, so a qubit that it has just measured is compared like any other."""
    readout = Readout(circuit)
    readout.spent, readout.final = readout.spent.intersection(bringing_bits), {}
    return readout
