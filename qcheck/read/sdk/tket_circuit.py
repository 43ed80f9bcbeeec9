"""TKET circuits with their implicit permutation, and compilation units with their qubit maps."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from pytket import OpType, Qubit

from ...circuit.circuit import Circuit, Layout, Register
from ...errors import InputError
from ..block import Block, sequence
from ..builder import Builder
from ..limits import exceeded, limit
from ..logic import constant, word
from . import blocks
from .angles import half_turns
from .confirm import confirmed
from .tket_classical import CLASSICAL, run_classical
from .tket_gates import GATES

MATRIX_BOXES = ("Unitary1qBox", "Unitary2qBox", "Unitary3qBox", "ExpBox")
SCRATCH = "tk_SCRATCH_BIT"  # how the names start of the registers that TKET adds to hold conditions
NO_WIRE = -1  # the state of a WASM module or of a random number generator, whose operations are refused
ANCILLAS = "tk_ROUTING_ANCILLA_REG"


def read_tket(source: Any, builder: Builder) -> Circuit:
    tket = getattr(source, "circuit", source)
    commands, phase = _commands(tket, builder), tket.phase
    scratch = {bit for bit in tket.bits if bit.reg_name.startswith(SCRATCH)}
    if scratch:  # but what a measurement writes is an output, wherever it goes
        scratch.difference_update(command.args[-1] for command in commands if _is_measurement(command.op))
    (qubits, number), (bits, bit_number) = _numbered(tket.qubits), _numbered(list(set(tket.bits) - scratch))
    if physical := [name for name, _ in qubits] == ["node"]:
        qubits = [Register("$", qubits[0].size)]
    blocks.declare(builder, qubits, bits)
    builder.circuit.physical = physical
    if tket.created_qubits or tket.discarded_qubits:
        builder.circuit.notes.append(
            f"{builder.circuit.name}: created and discarded qubits are compared like the rest."
        )

    reader, last = _TketReader(builder), len(commands)
    number |= bit_number | dict(zip(sorted(scratch), builder.hidden_bits(len(scratch)), strict=True))
    # The implicit permutation comes last. Swaps after a measurement would stop it being final, so then they come first.
    sources, early = _implicit(tket, number, builder.qubits), bool(bits) and tket.has_implicit_wireswaps
    if early:
        builder.line = last
        builder.apply(blocks.permutation(sources), range(len(sources)))
        number |= {start: number[end] for start, end in tket.implicit_qubit_permutation().items()}

    def read(index: int) -> None:
        if index < last:
            reader.operation(commands[index].op, [number.get(unit, NO_WIRE) for unit in commands[index].args])
        else:
            builder.apply(_ending([] if early else sources, phase), [] if early else range(len(sources)))

    def describe(index: int) -> str:
        return str(commands[index]) if index < last else f"the implicit permutation, and the phase {phase}"

    circuit = blocks.walk(builder, last + 1, read, describe)
    if tket is not source:
        _read_maps(source, builder)
    return circuit


def _commands(tket: Any, builder: Builder) -> list[Any]:
    """One at a time, so that the timeout can stop TKET, whose time is quadratic in the number of conditions."""
    commands = []
    for command in tket:
        builder.budget.poll()
        commands.append(command)
    return commands


def _is_measurement(op: Any) -> bool:
    return _is_measurement(op.op) if op.type == OpType.Conditional else bool(op.type == OpType.Measure)


def _numbered(units: Sequence[Any]) -> tuple[list[Register], dict[Any, int]]:
    """Registers in TKET's order. As in its OpenQASM, a register keeps the places of members that were removed."""
    registers: list[Register] = []
    number, start = {}, 0
    for name, group in groupby(sorted(units), lambda unit: unit.reg_name if len(unit.index) == 1 else str(unit)):
        places = {unit: unit.index[0] if len(unit.index) == 1 else 0 for unit in group}
        number.update({unit: start + place for unit, place in places.items()})
        registers.append(Register(name, max(places.values()) + 1))
        start += registers[-1].size
    if start > limit("QUBITS"):
        raise exceeded("QUBITS", "the circuit has more than {} qubits")
    return registers, number


def _implicit(tket: Any, number: dict[Any, int], width: int) -> list[int]:
    """For each wire, where its output is once the commands have run."""
    sources = list(range(width))
    for start, end in tket.implicit_qubit_permutation().items():
        sources[number[end]] = number[start]
    return sources


def _ending(sources: Sequence[int], phase: Any) -> Block:
    swaps = blocks.permutation(sources)
    return swaps if phase == 0 else blocks.chain(swaps, blocks.gate("gphase", half_turns(phase)))


def _read_maps(unit: Any, builder: Builder) -> None:
    """The layouts list the original's qubits, and then the ancillas that routing added."""
    circuit, (_, wire) = builder.circuit, _numbered(unit.circuit.qubits)
    maps = unit.initial_map, unit.final_map
    qubits = [qubit for qubit in maps[0] if isinstance(qubit, Qubit) or qubit.type.name == "qubit"]
    registers, place = _numbered([qubit for qubit in qubits if qubit.reg_name != ANCILLAS])
    order: list[Any] = [None] * sum(register.size for register in registers)
    for qubit, index in place.items():
        order[index] = qubit
    order += sorted(qubit for qubit in qubits if qubit.reg_name == ANCILLAS)
    # A gap in a register, or a blank qubit that a pass removed, takes a wire that nothing touches.
    placed = [[wire.get(end.get(qubit)) for qubit in order] for end in maps]
    if (gaps := placed[0].count(None)) != placed[1].count(None):
        raise InputError("the unit's qubit maps do not fit its circuit", "Check `unit.circuit` instead.", circuit.name)
    idle = sorted(set(range(builder.qubits + gaps)).difference(wire.values()))[:gaps]
    if idle and idle[-1] >= builder.qubits:
        name, size = circuit.qubit_registers.pop()
        circuit.qubit_registers.append(Register(name, size + idle[-1] + 1 - builder.qubits))
    circuit.initial_layout, circuit.final_layout = (
        Layout(tuple(next(spare) if each is None else each for each in wires))
        for wires, spare in zip(placed, (iter(idle), iter(idle)), strict=True)
    )


class _TketReader:
    def __init__(self, builder: Builder) -> None:
        self.builder = builder

    def operation(self, op: Any, arguments: list[int]) -> None:
        """`arguments` are the numbers of its qubits and bits."""
        builder = self.builder
        if op.type == OpType.Measure:
            builder.measure(*arguments)
        elif op.type == OpType.Reset:
            builder.reset(arguments)
        elif op.type == OpType.Conditional:
            holds = builder.flow.logic.compare(word(arguments[: op.width]), "==", constant(op.value))
            builder.branch([(holds, lambda: self.operation(op.op, arguments[op.width :]))])
        elif op.type.name in CLASSICAL:
            run_classical(op, arguments, builder)
        elif op.type == OpType.CircBox:
            inner = op.get_circuit()
            number = dict(zip([*inner.qubits, *inner.bits], arguments, strict=True))
            for command in _commands(inner, builder):
                self.operation(command.op, [number.get(unit, NO_WIRE) for unit in command.args])
            builder.apply(self._ending_of(inner), arguments[: inner.n_qubits])
        elif op.type != OpType.Barrier:
            builder.apply(self.block(op, len(arguments)), arguments)

    def block(self, op: Any, width: int) -> Block:
        self.builder.tick()
        name = op.type.name
        if name in GATES:
            return GATES[name](width, *map(half_turns, op.params))
        if name in MATRIX_BOXES:
            return blocks.matrix(width, op.get_unitary, big_endian=True)
        if name == "Barrier":
            return sequence(width, [])
        if name == "QControlBox":
            values = tuple(map(bool, op.get_control_state_bits()))
            return self.block(op.get_op(), width - len(values)).controlled(values)
        if name == "DummyBox" or name.endswith("AssertionBox") or not hasattr(op, "get_circuit"):
            raise blocks.unsupported(name, "Remove it, or replace it with gates and operations on bits.")
        if name == "ToffoliBox":  # TKET runs its permutation, and any other box's circuit
            return confirmed(self.builder, width, op.get_unitary, [lambda: self._of_circuit(op.get_circuit(), width)])
        return self._of_circuit(op.get_circuit(), width)

    def _of_circuit(self, inner: Any, width: int) -> Block:
        wire = {qubit: index for index, qubit in enumerate(inner.qubits)}
        commands = _commands(inner, self.builder)
        parts = [(self.block(c.op, len(c.qubits)), [wire[qubit] for qubit in c.qubits]) for c in commands]
        return sequence(width, [*parts, (self._ending_of(inner), range(width))])

    @staticmethod
    def _ending_of(inner: Any) -> Block:
        wire = {qubit: index for index, qubit in enumerate(inner.qubits)}
        return _ending(_implicit(inner, wire, len(wire)), inner.phase)
