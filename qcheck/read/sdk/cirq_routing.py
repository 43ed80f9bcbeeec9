"""Cirq's routing maps as layouts. The initial map places each qubit, and the swap map moves each physical one."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import cirq

from ...circuit.circuit import Circuit, Layout
from ...errors import InputError
from ..builder import Builder
from .cirq_circuit import padded, read_cirq

TRIPLE = "Give all three results of `route_circuit` as the candidate, and no layouts."


def read_routed(source: Any, builder: Builder) -> Circuit:
    """The layouts list the qubits of the initial map in Cirq's order."""
    routed, initial, swaps = source
    if not all(isinstance(qubit, cirq.Qid) for each in (initial, swaps) for pair in each.items() for qubit in pair):
        raise InputError("a routing map must take Cirq qubits to Cirq qubits", TRIPLE, builder.circuit.name)
    starts = [initial[qubit] for qubit in sorted(initial)]
    ends = [swaps.get(qubit, qubit) for qubit in starts]
    if len(set(ends)) < len(ends):
        raise InputError("the routing maps put two qubits in one place", TRIPLE, builder.circuit.name)
    routed = padded(routed, starts + ends)
    circuit, wire = read_cirq(routed, builder), {qubit: k for k, qubit in enumerate(sorted(routed.all_qubits()))}
    circuit.initial_layout, circuit.final_layout = (Layout(tuple(map(wire.__getitem__, it))) for it in (starts, ends))
    return circuit


def with_routed_qubits(logical: Any, routed: Any) -> Any:
    """A Cirq circuit, on exactly the qubits that its routed partner places."""
    if missing := sorted(logical.all_qubits() - routed[1].keys()):
        raise InputError(f"the initial map does not place {missing[0]}", "Check the circuit that was routed.")
    return padded(logical, routed[1])


def as_routed(candidate: Any, initial: Any, final: Any) -> tuple[Any, Any, Any]:
    """A circuit and the maps given as its layouts. `final` is the swap map, or says where each qubit ends."""
    if not (isinstance(initial, Mapping) and isinstance(final, Mapping)):
        raise InputError("Cirq's routing maps go together: the initial map, and the swap map as final_layout", TRIPLE)
    readings = []
    if final.keys() >= set(initial.values()) and final.keys() == set(final.values()):
        readings.append({wire: final[wire] for wire in initial.values()})
    if final.keys() == initial.keys():
        readings.append({wire: final[qubit] for qubit, wire in initial.items()})
    if not readings:
        raise InputError("final_layout is neither a swap map nor a map of the same qubits as initial_layout", TRIPLE)
    if readings[0] != readings[-1]:
        raise InputError("final_layout could be the swap map, or say where each qubit ends", TRIPLE)
    return candidate, initial, readings[0]
