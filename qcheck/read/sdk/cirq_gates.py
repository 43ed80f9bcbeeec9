"""Cirq's unitary operations as blocks of library gates."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import cirq
import numpy as np

from ...errors import InputError
from .. import value
from ..block import Block, sequence
from ..builder import Builder
from ..value import PI, Value
from . import blocks
from .angles import from_sympy, half_turns, phase_of, radians, real, times
from .blocks import chain, conjugated, gate, on, with_controls
from .confirm import MOST_TRIALS, confirmed, phase_at_samples, turned
from .tket_gates import GATES, fsim

DIAGONALS = cirq.DiagonalGate, cirq.TwoQubitDiagonalGate, cirq.ThreeQubitDiagonalGate


def _x_power(angle: Value) -> Block:
    return conjugated(gate("h"), gate("p", angle))


# class -> (the gate at exponent 1, the gate at exponent angle / pi, the global shift of the latter in halves)
POWERS: dict[Any, tuple[str | None, Callable[[Value], Block], int]] = {
    cirq.XPowGate: ("x", lambda angle: gate("rx", angle), -1),
    cirq.YPowGate: ("y", lambda angle: gate("ry", angle), -1),
    cirq.ZPowGate: ("z", lambda angle: gate("p", angle), 0),
    cirq.HPowGate: ("h", lambda angle: conjugated(gate("ry", times(PI, -1, 4)), gate("p", angle)), 0),
    cirq.CZPowGate: ("cz", lambda angle: gate("cp", angle), 0),
    cirq.CXPowGate: ("cx", lambda angle: with_controls(_x_power(angle), 1), 0),
    cirq.CCZPowGate: ("ccz", lambda angle: with_controls(gate("p", angle), 2), 0),
    cirq.CCXPowGate: ("ccx", lambda angle: with_controls(_x_power(angle), 2), 0),
    cirq.SwapPowGate: ("swap", lambda angle: conjugated(on(gate("cx"), 1, 0), with_controls(_x_power(angle), 1)), 0),
    cirq.ISwapPowGate: ("iswap", lambda angle: GATES["ISWAP"](2, angle), 0),
    cirq.XXPowGate: (None, lambda angle: gate("rxx", angle), -1),
    cirq.YYPowGate: (None, lambda angle: gate("ryy", angle), -1),
    cirq.ZZPowGate: (None, lambda angle: gate("rzz", angle), -1),
}


def block_of(operation: Any, builder: Builder, trials: int = 0) -> Block:
    """Its wires are the operation's qubits, in their order. It stands inside `trials` unconfirmed decompositions."""
    builder.tick()
    operation, width = operation.untagged, len(operation.qubits)
    if type(operation) is cirq.ControlledOperation:
        return _controlled(block_of(operation.sub_operation, builder, trials), operation.control_values, width)
    owner = operation.gate if _means_its_gate(operation) else operation
    if type(owner).__module__.startswith("cirq.") and (block := _known(owner, operation.qubits, builder, trials)):
        return block
    has_own_matrix = hasattr(owner, "_unitary_") or hasattr(owner, "_apply_unitary_")

    def from_parts() -> Block | None:
        if (steps := parts_of(operation)) is None:
            return None
        wire, depth = {qubit: index for index, qubit in enumerate(operation.qubits)}, trials + has_own_matrix
        return sequence(width, [(block_of(step, builder, depth), [wire[q] for q in step.qubits]) for step in steps])

    if cirq.is_parameterized(operation):
        if (block := from_parts()) is None:
            raise InputError(f"'{str(owner)[:60]}' has unbound parameters and no parts", "Bind its parameters first.")
        if not has_own_matrix:
            return block
        names = cirq.parameter_names(operation)
        phase = phase_at_samples(builder, block, names, lambda at: cirq.unitary(cirq.resolve_parameters(operation, at)))
        return turned(block, phase)
    if not (has_own_matrix and cirq.has_unitary(operation)) and (block := from_parts()):
        return block
    if not cirq.has_unitary(operation):
        described = cirq.has_kraus(operation) or cirq.is_measurement(operation) or cirq.decompose_once(operation, None)
        if operation.gate and not described:
            return blocks.opaque(builder, _opaque_name(operation.gate), list, width)
        raise blocks.unsupported(str(owner)[:60], "Remove noise, and give each gate a matrix or parts.")
    if isinstance(owner, cirq.MatrixGate) or trials >= MOST_TRIALS:
        return blocks.matrix(width, lambda: cirq.unitary(operation), big_endian=True)
    return confirmed(builder, width, lambda: cirq.unitary(operation), [from_parts])


def _opaque_name(unknown: Any) -> str:
    """Cirq has no list of a gate's arguments, so its attributes are part of its name."""
    state: Any = object.__getstate__(unknown)  # a pair if it has slots
    fields = sorted(pair for part in (state if isinstance(state, tuple) else [state]) for pair in (part or {}).items())
    with np.printoptions(threshold=1 << 62, floatmode="unique"):
        listed = ", ".join(f"{key}={item!r}" for key, item in fields if not key.startswith("_method_cache"))
    return type(unknown).__name__ + f"({listed})" * bool(listed)


def _means_its_gate(operation: Any) -> bool:
    """A class of operation from outside Cirq may have a matrix of its own."""
    return operation.gate is not None and type(operation).__module__.startswith("cirq.")


def parts_of(operation: Any) -> list[Any] | None:
    """Its decomposition, unless there is none, or it borrows qubits."""
    steps: list[Any] | None = cirq.decompose_once(operation, default=None)
    qubits = set(operation.qubits)
    return steps if steps is not None and all(qubits.issuperset(step.qubits) for step in steps) else None


def _controlled(block: Block, values: Any, width: int) -> Block:
    return sequence(width, [(block.controlled(tuple(map(bool, each))), range(width)) for each in set(values.expand())])


def _known(it: Any, qubits: Sequence[Any], builder: Builder, trials: int) -> Block | None:
    width = len(qubits)
    if family := next((kind for kind in type(it).__mro__ if kind in POWERS), None):
        name, power, shift = POWERS[family]
        angle = _times_pi(it.exponent, it.global_shift)
        if isinstance(it, cirq.Rz):
            return gate("rz", angle)
        return (
            _shifted(gate(name), PI, it.global_shift)
            if name and it.exponent == 1
            else _shifted(power(angle), angle, it.global_shift - shift / 2)
        )
    if isinstance(it, cirq.PhasedXPowGate):
        angle = _times_pi(it.exponent, it.global_shift)
        return _shifted(gate("r", angle, half_turns(it.phase_exponent)), angle, it.global_shift + 0.5)
    if isinstance(it, cirq.PhasedXZGate):
        angle = half_turns(it.x_exponent)
        turn = _shifted(gate("r", angle, half_turns(it.axis_phase_exponent)), angle, 0.5)
        return chain(turn, gate("p", half_turns(it.z_exponent)))
    if isinstance(it, cirq.FSimGate):
        return fsim(from_sympy(it.theta), from_sympy(it.phi))
    if isinstance(it, cirq.PhasedFSimGate):
        theta, zeta, chi, gamma, phi = map(from_sympy, (it.theta, it.zeta, it.chi, it.gamma, it.phi))
        first, second = (gate("p", value.negate(value.add(gamma, angle))) for angle in (chi, zeta))
        return chain(gate("p", value.add(chi, zeta)), fsim(theta, phi), first, on(second, 1))
    if isinstance(it, cirq.PhasedISwapPowGate):
        angle = _times_pi(it.exponent, it.global_shift)
        turn = conjugated(gate("p", times(half_turns(it.phase_exponent), 2)), GATES["ISWAP"](2, angle))
        return _shifted(turn, angle, it.global_shift)
    if isinstance(it, cirq.ControlledGate):
        inner = it.sub_gate.on(*qubits[it.num_controls() :])
        return _controlled(block_of(inner, builder, trials), it.control_values, width)
    if isinstance(it, cirq.ParallelGate):
        return blocks.parallel(block_of(it.sub_gate.on(qubits[0]), builder, trials), width)
    if isinstance(it, cirq.GlobalPhaseGate) and not cirq.is_parameterized(it):
        return gate("gphase", phase_of(complex(it.coefficient)))
    if isinstance(it, cirq.BaseDensePauliString) and not cirq.is_parameterized(it):
        paulis = [(gate(("id", "x", "y", "z")[pauli]), [wire]) for wire, pauli in enumerate(it.pauli_mask)]
        return sequence(width, [*paulis, (gate("gphase", phase_of(complex(it.coefficient))), [])])
    if isinstance(it, cirq.PhaseGradientGate):
        angle = half_turns(it.exponent) if cirq.is_parameterized(it) else value.multiply(PI, radians(real(it.exponent)))
        return sequence(width, [(gate("p", times(angle, 1, 1 << wire)), [wire]) for wire in range(width)])
    if isinstance(it, DIAGONALS) and cirq.is_parameterized(it):
        return blocks.diagonal([from_sympy(angle) for angle in it.diag_angles_radians])
    if isinstance(it, cirq.CSwapGate):
        return gate("cswap")
    if isinstance(it, cirq.IdentityGate | cirq.WaitGate):
        return sequence(width, [])
    if isinstance(it, cirq.QubitPermutationGate):
        return blocks.permutation(sorted(range(width), key=it.permutation.__getitem__))
    return None


def _times_pi(exponent: Any, shift: float) -> Value:
    """`half_turns` drops whole periods, and a gate with an unusual global shift has none."""
    if float(4 * shift).is_integer() or cirq.is_parameterized(exponent):
        return half_turns(exponent)
    return value.multiply(PI, radians(real(exponent)))


def _shifted(block: Block, angle: Value, shift: float) -> Block:
    return chain(block, gate("gphase", value.multiply(angle, radians(real(shift))))) if shift else block
