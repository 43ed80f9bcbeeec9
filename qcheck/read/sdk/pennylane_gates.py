"""PennyLane's unitary operators as blocks of library gates."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pennylane

from ...errors import InputError
from ..block import Block, sequence
from ..builder import Builder
from ..power import raise_block
from ..value import exact, negate
from . import blocks
from .angles import radians, real
from .blocks import chain, gate, named_gates, phase_on, phased_swap
from .confirm import MOST_TRIALS, confirmed, prepares
from .tket_gates import GATES as TKET

# By class name. Controlled gates are read from their bases.
PENNYLANE_GATES: dict[str, Callable[..., Block]] = named_gates(
    "S T SX RX RY RZ U1 U2 U3 SWAP ISWAP ECR",
    Hadamard="h",
    PauliX="x",
    PauliY="y",
    PauliZ="z",
    PhaseShift="p",
    IsingXX="rxx",
    IsingYY="ryy",
    IsingZZ="rzz",
) | {
    "Rot": lambda phi, theta, omega: chain(gate("rz", phi), gate("ry", theta), gate("rz", omega)),
    "GlobalPhase": lambda angle: gate("gphase", negate(angle)),
    "IsingXY": lambda angle: TKET["ISWAP"](2, angle),
    "PSWAP": phased_swap,
    "CPhaseShift00": lambda angle: phase_on(0, 0, angle),
    "CPhaseShift01": lambda angle: phase_on(0, 1, angle),
    "CPhaseShift10": lambda angle: phase_on(1, 0, angle),
}
NO_EFFECT = ("Identity", "Barrier", "Snapshot", "WireCut")
# These may be too wide to confirm one by one. The tests confirm them for each release.
DECOMPOSED_EXACTLY = ("QFT", "MultiRZ", "PauliRot", "GroverOperator", "BasisState", "BasisEmbedding")


def block_of(op: Any, builder: Builder, trials: int = 0) -> Block:
    """Its wires are the operator's, in their order. It stands inside `trials` unconfirmed decompositions."""
    builder.tick()
    width, kinds = len(op.wires), pennylane.ops.op_math
    name = type(op).__name__ if type(op).__module__.startswith("pennylane.") else ""

    def of_parts(parts: Sequence[Any], depth: int = trials) -> Block:
        if not all(op.wires.contains_wires(part.wires) for part in parts):
            raise InputError(f"'{op.name}' borrows wires that are not its own", "Decompose the tape first.")
        return sequence(width, [(block_of(part, builder, depth), op.wires.indices(part.wires)) for part in parts])

    if op.batch_size is not None:
        raise InputError(f"'{op.name}' holds a batch of parameters", "Apply `broadcast_expand`, and check each tape.")
    if name in NO_EFFECT:
        return sequence(width, [])
    if name in PENNYLANE_GATES:
        return chain(PENNYLANE_GATES[name](*(radians(real(it)) for it in op.data)), sequence(width, []))
    if name == "Conditional" or isinstance(op, pennylane.operation.Channel | pennylane.operation.CV):
        raise blocks.unsupported(op.name, "Remove noise and modes, and put each condition in the tape itself.")
    if name and isinstance(op, kinds.Adjoint):
        return of_parts([op.base]).inverted()
    if name and isinstance(op, kinds.Controlled):
        inner = block_of(op.base, builder, trials).controlled(tuple(map(bool, op.control_values)))
        return sequence(width, [(inner, op.wires.indices([*op.control_wires, *op.base.wires]))])
    if name and isinstance(op, kinds.Pow) and isinstance(op.z, int):
        return raise_block(of_parts([op.base]), exact(op.z))
    if name == "Prod" and op.has_decomposition:
        return of_parts(op.operands[::-1])

    has_matrix = op.has_matrix or op.has_sparse_matrix
    if op.has_decomposition and (not has_matrix or name in DECOMPOSED_EXACTLY):
        block = of_parts(_decomposition(op))
        if isinstance(op, pennylane.operation.StatePrepBase) and name not in DECOMPOSED_EXACTLY:
            return prepares(builder, block, lambda: _dense(op.state_vector()))
        return block
    if not has_matrix:
        raise blocks.unsupported(op.name, "Give it a matrix or a decomposition.")
    if name == "QubitUnitary" or not op.has_decomposition or trials >= MOST_TRIALS:
        return blocks.matrix(width, lambda: _matrix(op), big_endian=True)
    return confirmed(builder, width, lambda: _matrix(op), [lambda: of_parts(_decomposition(op), trials + 1)])


def _decomposition(op: Any) -> list[Any]:
    try:
        return list(op.decomposition())
    except Exception as error:  # whatever its synthesis raises
        raise InputError(f"PennyLane cannot decompose '{op.name}': {error}", "Replace it with gates.") from None


def _matrix(op: Any) -> Any:
    try:
        return _dense(pennylane.matrix(op))
    except Exception as error:
        raise InputError(f"PennyLane has no matrix for '{op.name}': {error}", "Replace it with gates.") from None


def _dense(array: Any) -> Any:
    """From SciPy's sparse form, or any framework's tensor."""
    return np.asarray(array.toarray() if hasattr(array, "toarray") else pennylane.math.unwrap([array])[0])
