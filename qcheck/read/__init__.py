"""Readers: files, text and the objects of SDKs become a Circuit."""

from __future__ import annotations

import os

from ..budget import Budget
from ..circuit.circuit import Circuit
from ..errors import InputError
from ..options import Options
from .formats import Contents, format_of, new_builder
from .text import check_size, read_bytes, read_standard_input

STANDARD_INPUT = "<stdin>"


def read_circuit(source: object, options: Options, label: str = "<circuit>", budget: Budget | None = None) -> Circuit:
    """`source` is a path, "-", OpenQASM text, a pyqasm module, an SDK's circuit, or already a Circuit.

    `label` names a source that has no path. Raises InputError, or LimitReached when the budget runs out.
    """
    if isinstance(source, Circuit):
        return source
    if isinstance(source, str) and _is_text(source):
        source = source.encode(errors="replace")
    if isinstance(source, bytes):
        check_size(label, len(source))
        return _read_data(label, source, None, options, budget)
    if isinstance(source, str) and source == "-":
        return _read_data(STANDARD_INPUT, read_standard_input(STANDARD_INPUT, budget), None, options, budget)
    if isinstance(source, str | os.PathLike):
        path = os.fsdecode(source)
        return _read_data(path, read_bytes(path, budget), os.path.dirname(path) or os.curdir, options, budget)
    from .module import is_module, text_of

    if is_module(source):
        return _read_data(label, text_of(source, label).encode(), None, options, budget)
    return _read_object(source, options, label, budget)


def read_pair(
    original: object, candidate: object, options: Options, budget: Budget | None = None
) -> tuple[Circuit, Circuit]:
    """Reads the two sides of a check."""
    if all(isinstance(side, str) and side == "-" for side in (original, candidate)):
        raise InputError("standard input can hold only one of the two circuits", "Give the other as a file.")
    labels = "<original>", "<candidate>"

    def read(side: int, source: object) -> Circuit:
        return read_circuit(source, options, labels[side], budget)

    if isinstance(original, str | os.PathLike) and isinstance(candidate, str | os.PathLike):
        circuits = read(0, original), read(1, candidate)
    else:
        from .sdk.pairing import read_related

        circuits = read_related(original, candidate, options, read)
    for circuit, other in circuits, circuits[::-1]:
        if circuit.placed_names:
            from .dialects.staq import place_by_name

            place_by_name(circuit, other)
    return circuits


def _is_text(source: str) -> bool:
    looks_like_code = ";" in source or "\n" in source or not source.strip() or source.startswith("OPENQASM ")
    return looks_like_code and not (len(source) < 4096 and os.path.exists(source))


def _read_data(name: str, data: bytes, folder: str | None, options: Options, budget: Budget | None) -> Circuit:
    contents = Contents(name, data, folder)
    return format_of(contents).read(contents, new_builder(name, options, budget))


def _read_object(source: object, options: Options, label: str, budget: Budget | None) -> Circuit:
    from .sdk import read_sdk_object

    if (circuit := read_sdk_object(source, new_builder(label, options, budget))) is not None:
        return circuit
    sdks = "Qiskit, TKET, Cirq, Braket, PennyLane, BQSKit, PyZX or Stim"
    remedy = f"Give a path, OpenQASM text, a pyqasm module, or a circuit of {sdks}."
    raise InputError(f"an object of type {type(source).__name__} is not a circuit", remedy, label)
