"""Braket's pragmas. Any other pragma does nothing."""

from __future__ import annotations

import re

from ...errors import InputError
from ..block import of_gates
from ..builder import Builder

UNITARY = re.compile(r"braket\s+unitary\s*\(\s*\[\s*\[(.*)\]\s*\]\s*\)(.*?);?\s*")
PRAGMA_OPERAND = re.compile(r"\s*(?:\$([0-9]{1,9})|(\w+)\s*(?:\[\s*([0-9]{1,9})\s*\])?)\s*")
PRAGMA_REMEDY = "Write it like: #pragma braket unitary([[0, -1.0im], [1.0im, 0]]) q[0]"


def run_pragma(builder: Builder, command: str) -> None:
    words = re.findall(r"\w+", command[:100])[:2]
    if words == ["braket", "noise"]:
        raise InputError("this 'pragma' adds noise, which is not supported", "Remove the noise from both circuits.")
    note = f"{builder.circuit.name}: the state is compared, rather than the result types."
    if words == ["braket", "result"] and note not in builder.circuit.notes:
        builder.circuit.notes.append(note)
    if words == ["braket", "unitary"]:
        _apply_unitary(builder, command.partition("//")[0].strip())


def _apply_unitary(builder: Builder, command: str) -> None:
    from ..matrix import gates_of_matrix

    if not (match := UNITARY.fullmatch(command)):
        raise InputError("this 'pragma' is not a matrix on some qubits", PRAGMA_REMEDY)
    rows = [[_entry(entry) for entry in row.split(",")] for row in re.split(r"\]\s*,\s*\[", match[1])]
    wires = [wire for operand in match[2].split(",") for wire in _wires(builder, operand)]
    if any(len(row) != len(rows) for row in rows):
        raise InputError("the matrix of this 'pragma' is not square", PRAGMA_REMEDY)
    # Braket's first qubit is the most significant.
    builder.apply(of_gates(len(wires), gates_of_matrix(rows, range(len(wires))[::-1])), wires)


def _entry(written: str) -> complex:
    try:
        return complex("".join(written.split()).replace("im", "j"))
    except ValueError:
        raise InputError(f"the entry '{written.strip()[:40]}' is not a complex number", PRAGMA_REMEDY) from None


def _wires(builder: Builder, operand: str) -> list[int]:
    if not (match := PRAGMA_OPERAND.fullmatch(operand)):
        raise InputError(f"expected a qubit, but found '{operand.strip()[:40]}'", PRAGMA_REMEDY)
    physical, name, index = match.groups()
    if physical:
        return [builder.physical(int(physical))]
    register = builder.register(name, quantum=True)
    return [register.at(int(index), name)] if index else list(register.wires)
