"""Keeps a pair's names paired up when those that OpenQASM reserves are changed."""

from __future__ import annotations

from collections.abc import Sequence

from ..circuit.circuit import Circuit, Register
from ..question.names import members, namesakes, pair_qubits
from .qasm import identifier


def named_for_writing(candidate: Circuit, original: Circuit) -> Circuit:
    copy = candidate.without_gates()
    copy.extend(candidate, 0, len(candidate))
    copy.bit_registers = _still_paired(candidate.bit_registers, original.bit_registers)
    if not (original.qubit_names or candidate.qubit_names) and pair_qubits((original, candidate), ((), ())):
        copy.qubit_registers = _still_paired(candidate.qubit_registers, original.qubit_registers)
    return copy


def _still_paired(registers: Sequence[Register], originals: Sequence[Register]) -> list[Register]:
    """A register that would lose its namesakes is split, and each member is named after its own, as c_1 after c[1]."""
    written = [[each._replace(name=identifier(each.name)) for each in side] for side in (originals, registers)]
    before = {own: other for other, own in namesakes(originals, registers).items()}
    after = {own: other for other, own in namesakes(written[0], written[1]).items()}
    partners, result, start = members(written[0]), [], 0
    for register in registers:
        own, start = range(start, start + register.size), start + register.size
        if all(k in before for k in own) and any(after.get(k) != before[k] for k in own):
            result += [Register(f"{name}_{index}", 1) for name, index in (partners[before[k]] for k in own)]
        else:
            result.append(register)
    return result
