"""Amazon Braket circuits. Qubit k is wire k."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from braket import circuits as braket

from ...circuit.circuit import Circuit, Register
from ...errors import InputError
from ..block import Block
from ..builder import Builder
from ..power import raise_block
from ..value import Value
from . import blocks
from .angles import from_sympy, radians, real
from .blocks import named_gates, phase_on, phased_swap
from .confirm import confirmed
from .instances import is_a
from .tket_gates import GATES as TKET

BRAKET_GATES: dict[str, Callable[..., Block]] = named_gates(
    "H X Y Z S T Rx Ry Rz U Swap ISwap CY CZ ECR CSwap GPhase",
    I="id",
    Si="sdg",
    Ti="tdg",
    V="sx",
    Vi="sxdg",
    CV="csx",
    CNot="cx",
    CCNot="ccx",
    PhaseShift="p",
    CPhaseShift="cp",
    XX="rxx",
    YY="ryy",
    ZZ="rzz",
    PRx="r",
) | {
    "CPhaseShift00": lambda angle: phase_on(0, 0, angle),
    "CPhaseShift01": lambda angle: phase_on(0, 1, angle),
    "CPhaseShift10": lambda angle: phase_on(1, 0, angle),
    "PSwap": phased_swap,
    "XY": lambda angle: TKET["ISWAP"](2, angle),
    "GPi": lambda angle: TKET["GPI"](1, angle),
    "GPi2": lambda angle: TKET["GPI2"](1, angle),
    "MS": lambda first, second, angle: TKET["AAMS"](2, angle, first, second),
}


def read_braket(source: Any, builder: Builder) -> Circuit:
    steps = source.instructions
    # A controlled global phase leaves its controls out of the circuit's qubits.
    used = [*source.qubits, *(qubit for step in steps for qubit in step.control)]
    bits = [_bit(step) for step in steps if _is_measurement(step)]
    size = max([len(bits), *(bit + 1 for bit in bits)])
    qubits = Register("q", int(max(used, default=-1)) + 1)
    blocks.declare(builder, [qubits], [Register("b", size)] if bits else [])
    if source.result_types:
        builder.circuit.notes.append(f"{builder.circuit.name}: the state is compared, rather than the result types.")

    def read(index: int) -> None:
        step = steps[index]
        wires = [int(qubit) for qubit in (*step.control, *step.target)]
        if _is_measurement(step):
            builder.measure(wires, [_bit(step)])
        elif isinstance(step.operator, braket.Gate):
            values = tuple(map(bool, step.control_state.as_tuple)) if step.control else ()
            builder.apply(_raised(step.operator, step.power, builder).controlled(values), wires)
        elif not isinstance(step.operator, braket.CompilerDirective):
            raise blocks.unsupported(step.operator.name, "Remove noise and experimental operators.")

    return blocks.walk(builder, len(steps), read, lambda index: _describe(steps[index]))


def _is_measurement(step: Any) -> bool:
    return is_a(step.operator, "braket.circuits.measure", "Measure")


def _bit(step: Any) -> int:
    return int(step.operator._target_index or 0)


def _block(operator: Any) -> Block:
    if type(operator).__module__ == "braket.circuits.gates":
        if operator.name in BRAKET_GATES:
            return BRAKET_GATES[operator.name](*map(_angle, getattr(operator, "parameters", ())))
    elif any(isinstance(it, braket.FreeParameterExpression) for it in getattr(operator, "parameters", ())):
        raise InputError(f"'{operator.name}' has no matrix while its parameters are unbound", "Bind them first.")
    try:
        return blocks.matrix(operator.qubit_count, operator.to_matrix, big_endian=True)
    except NotImplementedError:
        raise InputError(f"'{operator.name}' has no matrix", "Replace it with the gate that it performs.") from None


def _raised(operator: Any, power: float, builder: Builder) -> Block:
    """Which root of -1 a fractional power takes is up to Braket's rounding, so its matrix decides."""
    raised = raise_block(_block(operator), radians(real(power)))
    if power == int(power) or not raised.width:
        return raised
    alone = braket.Circuit([braket.Instruction(operator, range(raised.width), power=power)])
    return confirmed(builder, raised.width, alone.to_unitary, [lambda: raised])


def _angle(parameter: Any) -> Value:
    return from_sympy(getattr(parameter, "expression", parameter))


def _describe(step: Any) -> str:
    angles = ", ".join(map(str, getattr(step.operator, "parameters", ())))
    text = str(step.operator.name) + f"({angles})" * bool(angles) + f"^{step.power}" * bool(step.power != 1)
    controls = f" control {[int(qubit) for qubit in step.control]}" if step.control else ""
    return f"{text} {[int(qubit) for qubit in step.target]}{controls}"
