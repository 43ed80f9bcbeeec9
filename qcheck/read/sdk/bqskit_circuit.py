"""BQSKit circuits."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import islice, product
from typing import Any

from bqskit.ir import gates as bqskit

from ...circuit.circuit import Circuit, Register
from ...errors import InputError
from ..block import Block, sequence
from ..builder import Builder
from ..value import PI
from . import blocks
from .angles import radians, real, times
from .blocks import gate, named_gates, with_controls
from .tket_gates import fsim

# By class name, less "Gate". Any other gate is read from its matrix.
BQSKIT_GATES: dict[str, Callable[..., Block]] = named_gates(
    "H X Y Z S Sdg T Tdg RX RY RZ U1 U2 U3 CY CZ CH CS CP CRX CRY CRZ CU RXX RYY RZZ Swap ISwap CCX RCCX RC3X",
    CNOT="cx",
    SqrtX="sx",
    SqrtCNOT="csx",
    U1q="r",
) | {
    "CT": lambda: with_controls(gate("t"), 1),
    "SqrtT": lambda: gate("p", times(PI, 1, 8)),
    "CCP": lambda angle: with_controls(gate("p", angle), 2),
    "XX": lambda: gate("rxx", times(PI, 1, 2)),
    "YY": lambda: gate("ryy", times(PI, 1, 2)),
    "ZZ": lambda: gate("rzz", times(PI, 1, 2)),
    "FSIM": fsim,
    "Sycamore": lambda: fsim(times(PI, 1, 2), times(PI, 1, 6)),
    "SqrtISwap": lambda: fsim(times(PI, -1, 4), times(PI, 0)),
}


def read_bqskit(source: Any, builder: Builder) -> Circuit:
    if not source.is_qubit_only():
        raise InputError("the circuit has qudits", "Only two-level systems can be checked.", builder.circuit.name)
    steps = list(source)
    measuring = [step.gate for step in steps if isinstance(step.gate, bqskit.MeasurementPlaceholder)]
    sizes = {name: size for it in measuring for name, size in it.classical_regs}
    blocks.declare(builder, [Register("q", source.num_qudits)], [Register(*each) for each in sizes.items()])
    number = blocks.members(builder.circuit.bit_registers)

    def read(index: int) -> None:
        step = steps[index]
        if isinstance(step.gate, bqskit.MeasurementPlaceholder):
            targets = step.gate.measurements
            if set(targets) != set(step.location) or not all(tuple(bit) in number for bit in targets.values()):
                raise InputError("this measurement names other qubits or bits than it has", "Build it again in place.")
            builder.measure(list(targets), [number[tuple(bit)] for bit in targets.values()])
        elif isinstance(step.gate, bqskit.Reset):
            builder.reset(list(step.location))
        else:
            builder.apply(_block(step.gate, step.params, builder), list(step.location))

    return blocks.walk(builder, len(steps), read, lambda index: repr(steps[index]))


def _block(it: Any, parameters: Sequence[float], builder: Builder) -> Block:
    builder.tick()
    width = it.num_qudits
    name = type(it).__name__.removesuffix("Gate") if type(it).__module__.startswith("bqskit.") else ""
    if name in BQSKIT_GATES:
        return BQSKIT_GATES[name](*(radians(real(parameter)) for parameter in parameters))
    if name in ("Identity", "BarrierPlaceholder"):
        return sequence(width, [])
    if name in ("Dagger", "Tagged"):
        inner = _block(it.gate, parameters, builder)
        return inner.inverted() if name == "Dagger" else inner
    if name == "FrozenParameter":
        return _block(it.gate, it.get_full_params(parameters), builder)
    if name == "Controlled":
        inner, states = _block(it.gate, parameters, builder), product(*it.control_levels)
        return sequence(width, [(inner.controlled(tuple(map(bool, state))), range(width)) for state in states])
    if name == "Circuit":
        left, steps = iter(parameters), it._circuit
        parts = [(_block(step.gate, list(islice(left, step.num_params)), builder), step.location) for step in steps]
        return sequence(width, parts)
    if isinstance(it, bqskit.MeasurementPlaceholder | bqskit.Reset):
        raise InputError("a measurement or a reset stands inside a gate", "Call `unfold_all()` first.")
    return blocks.matrix(width, lambda: it.get_unitary(parameters), big_endian=True)
