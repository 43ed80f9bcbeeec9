"""The cases in which an SDK's circuit says which wire is which only beside its partner."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...circuit.circuit import Circuit, Layout
from ...errors import InputError
from ...options import Options
from .instances import is_a, is_routed


def read_related(
    original: Any, candidate: Any, options: Options, read: Callable[[int, object], Circuit]
) -> tuple[Circuit, Circuit]:
    """`read` takes the side, 0 or 1, and its source. Layout options relate the wires, and then nothing else does."""
    if options.initial_layout or options.layout == "infer":
        return read(0, original), read(1, candidate)
    original, candidate = _on_shared_wires(original, candidate)
    sources = original, candidate
    from_cirq = [side for side in (0, 1) if is_a(sources[side], "cirq", "AbstractCircuit")]
    if len(from_cirq) == 2:
        from .cirq_circuit import padded

        # A Cirq circuit has only the qubits that its gates touch, so by position X(a) would equal X(b).
        first, second = read(0, original), read(1, padded(candidate, original.all_qubits()))
        if second.width > first.width:  # the qubits that only the candidate has are extra wires
            shared, qubits = original.all_qubits(), sorted(original.all_qubits() | candidate.all_qubits())
            held = Layout(tuple(wire for wire, qubit in enumerate(qubits) if qubit in shared))
            second.initial_layout = second.final_layout = held
        return first, second
    circuits = [read(0, original), read(1, candidate)]
    for side in from_cirq:
        if (filled := _with_idle_lines(sources[side], circuits[1 - side])) is not None:
            circuits[side] = read(side, filled)
            circuits[side].notes.append(f"{circuits[side].name} leaves some LineQubits out, so LineQubit(k) is wire k.")
    if _starts_from_wires(original, candidate):
        circuits[0].initial_layout = circuits[0].final_layout = None
        circuits[0].notes.append("The candidate starts from the original's wires, so that one's layout is left out.")
    return circuits[0], circuits[1]


def _on_shared_wires(original: Any, candidate: Any) -> tuple[Any, Any]:
    """Pads a circuit that has only the wires that it touches. Two circuits must also ask the same of their state."""
    sources = original, candidate
    if is_routed(original) != is_routed(candidate) and any(is_a(it, "cirq", "AbstractCircuit") for it in sources):
        from .cirq_routing import with_routed_qubits

        if is_routed(candidate):
            return with_routed_qubits(original, candidate), candidate
        return original, with_routed_qubits(candidate, original)
    if is_routed(original) and is_routed(candidate) and original[1].keys() != candidate[1].keys():
        raise InputError("the two initial maps place different qubits", "Check each against the circuit it came from.")
    asked = None
    if all(is_a(source, "pennylane.tape", "QuantumScript") for source in sources):
        from .pennylane_tape import observed, on_shared_wires

        asked = observed(original), observed(candidate)
        first, second = on_shared_wires(sources)
        sources = first, second
    elif all(is_a(source, "braket.circuits", "Circuit") for source in sources):
        asked = original.result_types, candidate.result_types
    if asked and all(asked) and asked[0] != asked[1]:
        remedy = "Only their states can be compared. Give both the same observables, or give the layouts."
        raise InputError("the two circuits end by measuring different observables", remedy)
    return sources


def _with_idle_lines(source: Any, partner: Circuit) -> Any:
    """A Cirq circuit with the gaps in its LineQubits filled, if its partner has the wires for that. Otherwise None."""
    import cirq

    from .cirq_circuit import padded

    qubits = source.all_qubits()
    if partner.initial_layout or not all(isinstance(qubit, cirq.LineQubit) and qubit.x >= 0 for qubit in qubits):
        return None
    width = max((qubit.x + 1 for qubit in qubits), default=0)
    return padded(source, cirq.LineQubit.range(width)) if len(qubits) < width <= partner.width else None


def _starts_from_wires(original: Any, candidate: Any) -> bool:
    """Whether the candidate was made from a routed original: it takes that one's ancillas for qubits."""
    if not all(is_a(source, "qiskit.circuit", "QuantumCircuit") for source in (original, candidate)):
        return False
    own, partners = (
        len(source.layout.final_index_layout(filter_ancillas=True)) if source.layout else source.num_qubits
        for source in (original, candidate)
    )
    return bool(own < original.num_qubits == partners)
