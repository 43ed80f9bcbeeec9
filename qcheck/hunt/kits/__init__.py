"""One kit for each kind of circuit that a compiler may take."""

from __future__ import annotations

from importlib import import_module
from importlib.util import find_spec

from ...errors import InputError
from ...read.sdk import is_a
from .kit import Kit

# sdk -> (its module, its class of circuits, the extra that installs it)
SDKS = {
    "qiskit": ("qiskit", "QuantumCircuit", "qiskit"),
    "tket": ("pytket", "Circuit", "pytket"),
    "cirq": ("cirq", "AbstractCircuit", "cirq-core"),
}


def kit_named(sdk: str) -> Kit:
    if sdk not in (*SDKS, "qasm"):
        raise InputError(f"sdk cannot be {sdk!r}", "Give one of qiskit, tket, cirq and qasm.")
    if sdk in SDKS and find_spec(SDKS[sdk][0]) is None:
        raise InputError(f"sdk={sdk!r} needs a package that is not installed", f"Run: pip install {SDKS[sdk][2]}")
    kit: Kit = getattr(import_module(f".{sdk}_kit", __name__), f"{sdk.capitalize()}Kit")()
    return kit


def sdk_of(circuit: object) -> str | None:
    return next((sdk for sdk, (module, name, _) in SDKS.items() if is_a(circuit, module, name)), None)
