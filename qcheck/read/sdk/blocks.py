"""What the SDK readers share: gates by name, matrices, and the walk over a list of instructions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ...circuit.circuit import Circuit, Register
from ...circuit.gates import KIND, NAMES
from ...errors import InputError
from ..block import Block, base, of_gates, sequence
from ..block import opaque as unknown_unitary
from ..builder import Builder
from ..limits import too_deep
from ..matrix import check_width, gates_of_matrix
from ..value import Value, add, negate


def gate(name: str, *angles: Value) -> Block:
    kind, controls = NAMES.get(name) or (KIND[name], 0)
    return base(kind, angles, controls)


def named_gates(alike: str, **renamed: str) -> dict[str, Callable[..., Block]]:
    """An SDK's names for library gates: those that differ only in case, and the others."""
    names = {name: name.lower() for name in alike.split()} | renamed
    return {theirs: partial(gate, ours) for theirs, ours in names.items()}


def chain(*blocks: Block) -> Block:
    """One after another, each on the leading wires."""
    return sequence(max(block.width for block in blocks), [(block, range(block.width)) for block in blocks])


def on(block: Block, *wires: int) -> Block:
    """The block on other wires than the leading ones."""
    return sequence(max(wires) + 1, [(block, wires)])


def conjugated(frame: Block, body: Block) -> Block:
    return chain(frame, body, frame.inverted())


def with_controls(block: Block, count: int) -> Block:
    return block.controlled((True,) * count)


def matrix(width: int, rows: Callable[[], Any], big_endian: bool = False) -> Block:
    """`rows` is not called for a gate too wide to read."""
    check_width(width)
    return of_gates(width, gates_of_matrix(rows(), range(width)[:: -1 if big_endian else 1]))


def phase_on(first: int, second: int, angle: Value) -> Block:
    """A phase on one basis state of two wires."""
    return gate("gphase", angle).controlled((bool(first), bool(second)))


def phased_swap(angle: Value) -> Block:
    """A swap, with a phase where the two wires differ."""
    return chain(conjugated(gate("cx"), on(gate("p", angle), 1)), gate("swap"))


def parallel(block: Block, copies: int) -> Block:
    """A gate on one wire, on each of several."""
    return sequence(copies, [(block, [wire]) for wire in range(copies)])


def diagonal(angles: Sequence[Value]) -> Block:
    """A phase for each basis state, in which wire 0 is the most significant bit."""
    left, width = list(angles), len(angles).bit_length() - 1
    for bit in range(width):
        for state in range(len(left)):
            if state >> bit & 1:
                left[state] = add(left[state], negate(left[state ^ 1 << bit]))
    parts = []
    for subset, angle in enumerate(left):
        wires = [wire for wire in range(width) if subset >> (width - 1 - wire) & 1]
        if angle != Value():
            parts.append((with_controls(gate("p", angle), len(wires) - 1) if wires else gate("gphase", angle), wires))
    return sequence(width, parts)


def permutation(sources: Sequence[int]) -> Block:
    """Swaps that bring what is on wire sources[k] to wire k."""
    held, place = list(range(len(sources))), list(range(len(sources)))
    swap, parts = gate("swap"), []
    for wire, source in enumerate(sources):
        if (other := place[source]) != wire:
            parts.append((swap, (wire, other)))
            held[other], place[held[wire]] = held[wire], other
    return sequence(len(sources), parts)


def declare(builder: Builder, qubits: list[Register], bits: list[Register]) -> None:
    """An SDK's names need not be identifiers, nor differ between qubits and bits."""
    try:
        builder.declare("qubits", sum(register.size for register in qubits), quantum=True)
        builder.declare("bits", sum(register.size for register in bits), quantum=False)
    except InputError as error:
        raise InputError(error.cause, error.remedy, builder.circuit.name) from None
    builder.circuit.qubit_registers, builder.circuit.bit_registers = qubits, bits


def members(registers: Sequence[Register]) -> dict[tuple[Any, ...], int]:
    """The number of each (register's name, index)."""
    return {member: k for k, member in enumerate((name, index) for name, size in registers for index in range(size))}


def walk(builder: Builder, count: int, read: Callable[[int], None], describe: Callable[[int], str]) -> Circuit:
    """Reads instructions 0 to count - 1. Gates and errors carry the instruction's index as their line."""

    def source_line(index: int) -> str:
        text = " ".join(describe(index).split()) if 0 <= index < count else ""
        return text if len(text) <= 200 else text[:197] + "..."

    circuit = builder.circuit
    circuit.indexed, circuit.source_line = True, source_line
    try:
        for builder.line in range(count):  # noqa: B020
            read(builder.line)
    except (InputError, RecursionError) as error:
        reason = error if isinstance(error, InputError) else too_deep()
        raise InputError(
            reason.cause, reason.remedy, circuit.name, builder.line, text=source_line(builder.line)
        ) from None
    return circuit


def unsupported(name: str, remedy: str) -> InputError:
    return InputError(f"'{name}' is not a gate, a measurement, a reset or a condition on measured bits", remedy)


def is_in_set(builder: Builder, name: str) -> bool:
    """Whether a gate set defines a gate of this name."""
    return any(definition.name == name for definition in builder.library.history)


def opaque(builder: Builder, name: str, angles: Callable[[], list[Value]], width: int) -> Block:
    """A gate that its SDK does not define can come from a gate set, and is otherwise an unknown unitary."""
    if not is_in_set(builder, name):
        return unknown_unitary(name, angles(), width)
    definition = builder.library.find(name)
    definition.check(len(arguments := angles()), width)
    return builder.library.bind(definition, arguments)
