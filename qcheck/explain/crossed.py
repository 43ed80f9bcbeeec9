"""Final measurements pair the wires up, so two that were exchanged make innocent gates look wrong."""

from __future__ import annotations

from ..circuit.circuit import Circuit
from ..circuit.gates import MEASURE
from ..decide.stage import Effort
from ..layout.search import Search
from ..question.ask import ask
from ..result import Fault
from ..verdict import Verdict
from .faults import FAULT_WIRES, fault_in


def crossed_measurements(search: Search) -> tuple[Fault, ...]:
    """The measurements that moved qubits off their wires, if the gates alone match with those left in place."""
    question = search.question
    if question.inferring or not 0 < len(question.repinned) <= FAULT_WIRES:
        return ()
    options = search.options._replace(ignore_unmeasured=False, discard=())
    original, candidate = map(_gates_alone, question.circuits)
    with Search(ask(original, candidate, options), options, search.tolerance, search.budget) as gates:
        if gates.run(Effort.GLANCE, refute=False) != Verdict.EQUIVALENT:
            return ()
    regions = []
    for circuit, placement in zip(question.circuits, question.placements, strict=True):
        wires = frozenset(placement.final[qubit] for qubit in question.repinned)
        last = {circuit.wires_of(index)[0]: index for index in circuit.indices_of(MEASURE)}
        regions.append((min(last[wire] for wire in wires), max(last[wire] for wire in wires), wires))
    return (fault_in(question.circuits[1], regions[1], original=fault_in(question.circuits[0], regions[0])),)


def _gates_alone(circuit: Circuit) -> Circuit:
    bare, done = circuit.without_gates(), 0
    for index in [*circuit.indices_of(MEASURE), len(circuit)]:
        bare.extend(circuit, done, index)
        done = index + 1
    bare.conditions.clear()
    return bare
