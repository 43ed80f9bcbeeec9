"""Cuts off all that matches at both ends. What is left may fall apart into groups of wires, each a pair of its own."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from ...budget import Budget
from ...circuit.angle import unpack
from ...circuit.circuit import Gate
from ...circuit.gates import KIND
from ...circuit.ops import PHASE, SWAP, H, Ops, X
from ...peel.attempt import BOTH_ENDS, NO_TIES, Attempt, fine_threshold
from ...peel.middle import middle_of
from ...peel.peels import Peels
from ...question.wiring import Wiring
from ...report.words import listed
from ...result import Result
from .excerpt import Excerpt

KINDS = {X: KIND["x"], H: KIND["h"], SWAP: KIND["swap"], PHASE: KIND["p"]}


def peeled_excerpts(wiring: Wiring, result: Result, budget: Budget) -> Iterator[Excerpt]:
    comparison = wiring.comparison
    peels = Peels(comparison, result.tolerance, budget)
    try:
        peels.move(Attempt(BOTH_ENDS, fine_threshold(result.tolerance), NO_TIES), untangle=False)
        if (peel := peels.get(untangle=False)).progress().ties:
            return
        middle, _ = middle_of(peel)
    finally:
        peels.release()
    sides = _gates(middle.a), _gates(middle.b)
    groups = {wire: frozenset([wire]) for gates in sides for gate in gates for wire in gate.wires}
    for gate in (*sides[0], *sides[1]):
        if any(wire not in groups[gate.wires[0]] for wire in gate.wires):
            joined = frozenset[int]().union(*(groups[wire] for wire in gate.wires))
            groups.update(dict.fromkeys(joined, joined))
    # A fixed input or a free output may excuse a difference. The check's own places are those that it does not.
    blamed = {
        wiring.wire_maps[0][wire] for f in result.faults if f.isolated and f.original for wire in f.original.qubits
    }
    for wires in sorted(sorted(group) for group in set(groups.values()) if comparison.plain or group & blamed):
        number = {wire: k for k, wire in enumerate(wires)}
        a, b = (
            [gate._replace(wires=tuple(number[w] for w in gate.wires)) for gate in gates if gate.wires[0] in number]
            for gates in sides
        )
        on = f"{'qubit' if len(wires) == 1 else 'qubits'} {listed(wires)}"
        left = f"on {on}, once all that matches is taken off both ends."
        origins = (f"What is left of {circuit.name} {left}" for circuit in wiring.circuits)
        yield Excerpt(len(wires), (a, b), (next(origins), next(origins)))


def _gates(ops: Ops) -> list[Gate]:
    gates = []
    for op in ops:
        angles = (unpack(ops.angles, op.angle, ops.forms).scaled(Fraction(op.quarters, 4)),) if op.kind == PHASE else ()
        gates += [Gate(KINDS[op.kind], tuple(op.wires), angles)] * bool(op.wires)
    return gates
