"""Programs as OpenQASM 2, OpenQASM 3 and Qiskit circuits."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any, NamedTuple

from qiskit import AncillaRegister, ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Parameter, library

from .program import PARAMETERS, Op, Program, Registers, members, qiskit_gate, value_of, walk

SYMBOLS = {name: Parameter(name) for name in PARAMETERS}


class Style(NamedTuple):
    """How a program is handed over. A form that cannot hold the program gives way to OpenQASM 3."""

    form: str = "qasm2"  # or "qasm3", "physical" or "qiskit"
    split: int = 0  # the wires from here on form a second register
    reverse: bool = False  # which is declared first
    names: tuple[str, str] = ("q", "w")  # of the two registers
    ancillas: bool = False  # in Qiskit, the second is an AncillaRegister
    exported: tuple[int, ...] = ()  # the file's k-th wire is this one of the program's, as Cirq's comment says

    def wire_at(self, place: int, width: int) -> int:
        """The program's wire for one that is counted in the order of declaration."""
        return self.exported[place] if self.exported else (place + self.split * self.reverse) % width

    def wire_names(self, width: int) -> list[str]:
        names = members(self.registers(width)) or [f"${wire}" for wire in range(width)]
        return [names[self.exported.index(wire)] for wire in range(width)] if self.exported else names

    def registers(self, width: int) -> Registers:
        if self.form == "physical":
            return ()
        first, second = self.names
        return ((first, self.split), (second, width - self.split)) if self.split else ((first, width),)

    def is_object(self, program: Program) -> bool:
        return self.form == "qiskit" and not program.placed and fits_qiskit(program)


def source_of(program: Program, style: Style) -> Any:
    return to_qiskit(program, True, style) if style.is_object(program) else to_qasm(program, style)


def fits_qiskit(program: Program) -> bool:
    """Qiskit synthesises only whole powers, and none inside a definition that is controlled."""
    ops = list(walk(program.ops))
    return all(op.power % 1 == 0 and all(abs(inner.power) == 1 for inner in op.body) for op in ops)


def _needs_version_3(program: Program) -> bool:
    return bool(program.parameters) or any(
        op.controls or op.power != 1 or op.name in ("U", "gphase") or (op.condition and not _whole_test(op, program))
        for op in walk(program.ops)
    )


def to_qasm(program: Program, style: Style) -> str:
    modern = style.form != "qasm2" or _needs_version_3(program)
    lines = ["OPENQASM 3.0;", 'include "stdgates.inc";'] if modern else ["OPENQASM 2.0;", 'include "qelib1.inc";']
    for letter, layout in ("i", program.initial), ("o", program.final):
        if layout:
            lines.append(f"// {letter} {' '.join(map(str, layout))}")
    lines += [f"input float[64] {name};" for name in program.parameters]

    defined: dict[tuple[tuple[Op, ...], int], str] = {}
    for op in walk(program.ops):
        if op.body and (key := (op.body, len(op.wires) - len(op.controls))) not in defined:
            formals = [f"w{wire}" for wire in range(key[1])]
            body = " ".join(_statement(inner, formals, defined) for inner in op.body)
            defined[key] = f"own{len(defined)}"
            lines.append(f"gate {defined[key]} {', '.join(formals)} {{ {body} }}")

    registers, bits = style.registers(program.width), members(program.bit_registers)
    names = style.wire_names(program.width)
    if style.exported:
        lines.append(f"// Qubits: [{', '.join(f'q_{wire}' for wire in style.exported)}]")
    for name, size in registers[:: -1 if style.reverse else 1]:
        lines.append(f"qubit[{size}] {name};" if modern else f"qreg {name}[{size}];")
    for name, size in program.bit_registers:
        lines.append(f"bit[{size}] {name};" if modern else f"creg {name}[{size}];")
    for op in program.ops:
        if op.name != "measure":
            statement = _statement(op, names, defined)
        else:
            wire, bit = names[op.wires[0]], bits[op.bit]
            statement = f"{bit} = measure {wire};" if modern else f"measure {wire} -> {bit};"
        if op.condition:
            test = _whole_test(op, program) or " && ".join("!" * (not v) + bits[bit] for bit, v in op.condition)
            statement = f"if ({test}) {{ {statement} }}" if modern else f"if ({test}) {statement}"
        lines.append(statement)
    if style.form == "physical":  # such a file is as wide as the last wire that it names
        lines.append(f"id {names[-1]};")
    return "\n".join(lines) + "\n"


def _statement(op: Op, names: Sequence[str], defined: dict[Any, str]) -> str:
    wires = ", ".join(names[wire] for wire in op.wires)
    modifiers = "".join("ctrl @ " if value else "negctrl @ " for value in op.controls)
    if len(op.controls) > 1 and all(op.controls):
        modifiers = f"ctrl({len(op.controls)}) @ "
    modifiers += "inv @ " * (op.power < 0) + f"pow({abs(op.power)}) @ " * (abs(op.power) != 1)
    name = defined[op.body, len(op.wires) - len(op.controls)] if op.body else op.name
    angles = f"({', '.join(op.angles)})" if op.angles else ""
    return f"{modifiers}{name}{angles} {wires};"


def _whole_test(op: Op, program: Program) -> str | None:
    """The condition as a comparison of one register, if it is that."""
    start = 0
    for name, size in program.bit_registers:
        if sorted(bit for bit, _ in op.condition) == list(range(start, start + size)):
            return f"{name} == {sum(value << bit - start for bit, value in op.condition)}"
        start += size
    return None


def to_qiskit(program: Program, annotated: bool = False, style: Style | None = None) -> Any:
    style = style or Style()
    kinds = QuantumRegister, AncillaRegister if style.ancillas else QuantumRegister
    circuit = QuantumCircuit(
        *(kind(size, name) for kind, (name, size) in zip(kinds, style.registers(program.width), strict=False)),
        *(ClassicalRegister(size, name) for name, size in program.bit_registers),
    )
    for op in program.ops:
        with ExitStack() as stack:
            for bit, value in op.condition:
                stack.enter_context(circuit.if_test((bit, value)))
            if op.name == "measure":
                circuit.measure(op.wires[0], op.bit)
            elif op.name == "reset":
                circuit.reset(op.wires[0])
            else:
                circuit.append(_gate_of(op, annotated), op.wires)
    return circuit


def _gate_of(op: Op, annotated: bool) -> Any:
    angles = [value_of(angle, SYMBOLS) for angle in op.angles]
    if op.body:
        gate = to_qiskit(Program(len(op.wires) - len(op.controls), op.body)).to_gate()
    elif op.name == "U":
        phased = QuantumCircuit(1, global_phase=angles[0] / 2)
        phased.append(library.UGate(*angles), [0])
        gate = phased.to_gate()
    else:
        gate = qiskit_gate(op.name, angles)
    if abs(op.power) != 1:
        gate = gate.power(abs(op.power), annotated=True)
    if op.power < 0:
        gate = gate.inverse(annotated=abs(op.power) != 1)
    if op.controls:
        state = sum(value << place for place, value in enumerate(op.controls))
        gate = gate.control(len(op.controls), ctrl_state=state, annotated=annotated or abs(op.power) != 1)
    return gate
