"""The circuit objects of SDKs. An SDK is imported only by way of one of its own objects."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ...errors import InputError
from .instances import is_a as is_a
from .instances import is_routed

if TYPE_CHECKING:
    from ...circuit.circuit import Circuit
    from ..builder import Builder
    from ..text import Text

# (a module, its class of circuits, our adapter, the adapter's entry point)
ADAPTERS = (
    ("qiskit.circuit", "QuantumCircuit", "qiskit_circuit", "read_qiskit"),
    ("pytket.circuit", "Circuit", "tket_circuit", "read_tket"),
    ("pytket.predicates", "CompilationUnit", "tket_circuit", "read_tket"),
    ("cirq", "AbstractCircuit", "cirq_circuit", "read_cirq"),
    ("braket.circuits", "Circuit", "braket_circuit", "read_braket"),
    ("pennylane.tape", "QuantumScript", "pennylane_tape", "read_tape"),
    ("bqskit.ir", "Circuit", "bqskit_circuit", "read_bqskit"),
    ("pyzx.circuit", "Circuit", "pyzx_circuit", "read_pyzx"),
    ("stim", "Circuit", "stim_circuit", "read_stim"),
)


def read_sdk_object(source: Any, builder: Builder) -> Circuit | None:
    """None if `source` is no SDK's circuit."""
    if is_a(source, "qiskit.dagcircuit", "DAGCircuit"):
        from qiskit.converters import dag_to_circuit

        source = dag_to_circuit(source)
    for module, name, adapter, function in ADAPTERS:
        if is_a(source, module, name):
            circuit: Circuit = getattr(import_module("." + adapter, __name__), function)(source, builder)
            return circuit
    if is_routed(source):
        from .cirq_routing import read_routed

        return read_routed(source, builder)
    if is_a(source, "pennylane", "QNode"):
        remedy = "Give its tape: pennylane.workflow.construct_tape(qnode)(*arguments)."
        raise InputError("a QNode is not a circuit until it has its arguments", remedy, builder.circuit.name)
    return None


def read_stim_file(text: Text, builder: Builder) -> Circuit:
    try:
        from .stim_circuit import read_stim_text
    except ImportError:
        raise InputError("reading a .stim file needs Stim", "Run: pip install stim", text.name) from None
    return read_stim_text(text, builder)


def read_qpy(data: bytes, builder: Builder) -> Circuit:
    try:
        from .qpy_file import read_qpy_data
    except ImportError:
        raise InputError("reading a QPY file needs Qiskit", "Run: pip install qiskit", builder.circuit.name) from None
    return read_qpy_data(data, builder)
