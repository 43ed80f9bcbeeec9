"""PyZX circuits. PyZX computes a circuit's matrix from the basic gates of each gate, so those are its meaning."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Any

from ...circuit.circuit import Circuit, Register
from ...errors import InputError
from ..block import Block
from ..builder import Builder
from ..logic import constant, word
from ..value import Value
from . import blocks
from .angles import half_turns, times
from .blocks import conjugated, gate
from .tket_gates import fsim

# class -> the library's gate, and the attributes that hold its wires
PYZX_GATES = {
    "HAD": ("h", "target"),
    "NOT": ("x", "target"),
    "CNOT": ("cx", "control", "target"),
    "CZ": ("cz", "control", "target"),
    "SWAP": ("swap", "control", "target"),
    "CCZ": ("ccz", "ctrl1", "ctrl2", "target"),
    "Tofolli": ("ccx", "ctrl1", "ctrl2", "target"),
}


def read_pyzx(source: Any, builder: Builder) -> Circuit:
    if any(getattr(source, "_initialize_qubits", None) or ()) or getattr(source, "_postselect_qubits", None):
        cause = "the circuit fixes some of its inputs or outcomes"
        raise InputError(cause, "Check it without them, and name those qubits with `zero`.", builder.circuit.name)
    steps = list(source.gates)
    sizes = {"c": source.bits} if source.bits else {}
    for step in steps:
        if _kind(step) == "Measurement":
            name, index = _bit(step)
            sizes[name] = max(sizes.get(name, 0), index + 1)
        elif _kind(step) == "ConditionalGate":
            sizes[step.condition_register] = max(sizes.get(step.condition_register, 0), step.register_size)
    blocks.declare(builder, [Register("q", source.qubits)], [Register(*each) for each in sizes.items()])
    number = blocks.members(builder.circuit.bit_registers)

    def run(step: Any) -> None:
        if _kind(step) == "Measurement":
            builder.measure(_wires([step.target], builder), [number[_bit(step)]])
        elif _kind(step) == "Reset":
            builder.reset(_wires([step.target], builder))
        elif _kind(step) == "ConditionalGate":
            bits = [number[step.condition_register, index] for index in range(step.register_size)]
            holds = builder.flow.logic.compare(word(bits), "==", constant(step.condition_value))
            builder.branch([(holds, lambda: run(step.inner_gate))])
        elif basic := _basic(step):
            builder.apply(basic[0], _wires(basic[1], builder))
        else:
            for part in _parts(step):
                run(part)
            if _kind(step) == "PauliExponential":  # whose parts leave out its global phase
                builder.apply(gate("gphase", times(_angle(step.angle), -1, 2)), [])

    return blocks.walk(builder, len(steps), lambda index: run(steps[index]), lambda index: str(steps[index]))


def _kind(step: Any) -> str:
    return type(step).__name__ if type(step).__module__.startswith("pyzx.") else ""


def _bit(step: Any) -> tuple[str, int]:
    if step.result_bit is not None:
        return "c", step.result_bit
    symbol = getattr(step, "result_symbol", None) or f"m[{step.target}]"
    return (found[1], int(found[2])) if (found := re.fullmatch(r"(.*)\[(\d+)\]", symbol)) else (symbol, 0)


def _wires(wires: list[int], builder: Builder) -> list[int]:
    if not all(0 <= wire < builder.qubits for wire in wires):
        raise InputError("this gate acts on a qubit that the circuit lacks", "Give the circuit more qubits.")
    return wires


def _basic(step: Any) -> tuple[Block, list[int]] | None:
    kind = _kind(step)
    if kind in PYZX_GATES:
        name, *wires = PYZX_GATES[kind]
        return gate(name), [getattr(step, wire) for wire in wires]
    if kind in ("ZPhase", "Z", "S", "T"):
        return gate("p", _angle(step.phase)), [step.target]
    if kind in ("XPhase", "SX"):
        return conjugated(gate("h"), gate("p", _angle(step.phase))), [step.target]
    if kind == "FSim":
        return fsim(_angle(step.theta), _angle(step.phi)), [step.control, step.target]
    return None


def _parts(step: Any) -> list[Any]:
    parts: list[Any] = step.to_basic_gates()
    if any(type(part) is type(step) for part in parts):
        raise blocks.unsupported(type(step).__name__, "Give each ancilla a qubit, and remove post-selection.")
    return parts


def _angle(phase: Any) -> Value:
    if isinstance(phase, int | Fraction):
        return Value(pi=Fraction(phase))
    if not isinstance(phase, float):
        raise InputError(f"the phase {phase} is not a number", "Substitute numbers for its variables.")
    return half_turns(phase)
