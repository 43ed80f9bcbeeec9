"""Follows a circuit through Cirq's transformers and plain functions."""

from __future__ import annotations

from typing import Any

import cirq

from ..read.sdk.cirq_circuit import padded
from ..read.sdk.instances import is_routed
from .steps import called, listed, name_of, wrong_output
from .trail import Trail


def follow(circuit: Any, passes: Any, trail: Trail) -> None:
    steps, qubits = listed(passes, None), circuit.all_qubits()
    trail.start(circuit)
    starts = ends = unmoved = {qubit: qubit for qubit in qubits}  # where each of the first circuit's qubits is
    for step in steps:
        name, given = name_of(step), circuit.copy() if isinstance(circuit, cirq.Circuit) else circuit
        if isinstance(step, cirq.RouteCQC):  # calling it would lose the maps
            output = step.route_circuit(padded(given, [*starts.values(), *ends.values()]))
        else:
            output = called(step, given)
        before, circuit = circuit, output
        if is_routed(output):
            circuit, placed, swaps = output
            starts = {qubit: placed.get(start, start) for qubit, start in starts.items()}
            ends = {qubit: swaps.get(placed.get(end, end), placed.get(end, end)) for qubit, end in ends.items()}
        elif not isinstance(output, cirq.AbstractCircuit):
            raise wrong_output(name, output, "a Cirq circuit, or the three results of `route_circuit`")
        if starts == ends == unmoved and circuit.all_qubits() <= qubits:
            source = padded(circuit, qubits)
        else:
            source = circuit, starts, {starts[qubit]: ends[qubit] for qubit in qubits}
        trail.step(name, before, [(output, trail.read(source, name))])
