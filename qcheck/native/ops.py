"""Passing circuits to C: lowering gates to ops, and views of the flat arrays."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence

from ..budget import Budget
from ..circuit.circuit import Circuit
from ..circuit.gates import BASES, ID, MEASURE
from ..circuit.ops import ANGLE_SIZE, OP_FIELDS, Ops
from ..hints import Any
from ._c import ffi, lib
from .run import Run

COARSE: int = lib.QC_COARSE
ROUNDED_PLACES: int = lib.QC_ROUNDED_PLACES


def ints(values: Iterable[int]) -> Any:
    """An int32_t[] for C. An array is shared, and anything else is copied."""
    return ffi.from_buffer("int32_t[]", values if isinstance(values, array) else array("i", values))


def view(ops: Ops) -> Any:
    """A `qc_ops *` on the arrays of `ops`, which must stay alive and keep their sizes while C uses it."""
    return ffi.new(
        "qc_ops *",
        {
            "width": ops.width,
            "count": len(ops),
            "wire_count": len(ops.wires),
            "angle_count": len(ops.angles) // ANGLE_SIZE,
            "ops": ffi.cast("qc_op *", ints(ops.records)),
            "wires": ints(ops.wires),
            "angles": ffi.from_buffer("qc_angle[]", ops.angles),
        },
    )


def _gates(circuit: Circuit) -> Any:
    arrays = circuit.kinds, circuit.wire_starts, circuit.wires, circuit.angle_starts
    return ffi.new("qc_gates *", [len(circuit), *map(ints, arrays)])


def _library() -> tuple[Any, Any]:
    templates: list[int] = []
    steps: list[int] = []
    for base in BASES:
        templates += base.targets, len(steps) // 7, len(base.steps)
        for kind, wires, parameter, quarters, frame in base.steps:
            steps += kind, len(wires), *(*wires, 0, 0)[:2], parameter, quarters, frame
    return ffi.from_buffer("qc_template[]", array("i", templates)), ffi.from_buffer("qc_step[]", array("i", steps))


_LIBRARY = _library()


def lower(
    circuit: Circuit, wire_map: Sequence[int] | None = None, width: int | None = None, budget: Budget | None = None
) -> Ops:
    """The gates as ops, with wire w renamed to wire_map[w].

    Measurements, resets and stores give no ops and conditions are not read: the caller deals with them first.
    """
    if circuit.structured:
        raise TypeError(f"{circuit.name} has a loop or an opaque gate, so it is not one unitary")
    ops = Ops(circuit.width if width is None else width)
    ops.forms = circuit.forms[:]
    arguments = _gates(circuit), *_LIBRARY, ints(range(circuit.width) if wire_map is None else wire_map)
    sizes = ffi.new("qc_ops *")
    lib.qc_lower(*arguments, sizes)
    if budget:
        budget.reserve(4 * (sizes.count * OP_FIELDS + sizes.wire_count) + len(circuit.angles))
    ops.angles += circuit.angles
    ops.records = array("i", [0]) * (sizes.count * OP_FIELDS)
    ops.wires = array("i", [0]) * sizes.wire_count
    lib.qc_lower(*arguments, view(ops))
    return ops


def last_gates(circuit: Circuit) -> array[int]:
    """For each qubit, the index of the last gate on it other than a measurement, or -1."""
    last = array("i", [-1]) * circuit.width
    lib.qc_last_gates(_gates(circuit), MEASURE, ID, ints(last))
    return last


def gates_on(circuit: Circuit, wires: Iterable[int], indices: range, most: int) -> list[int]:
    """The first gates among `indices`, which may run backwards, that touch one of the wires."""
    if not (indices and 0 <= indices[0] < len(circuit) and 0 <= indices[-1] < len(circuit)):
        return []
    marked, found = bytearray(circuit.width), array("i", [0]) * most
    for wire in wires:
        marked[wire] = 1
    arguments = ffi.from_buffer("uint8_t[]", marked), indices.start, indices.stop, ints(found), most
    return found[: lib.qc_gates_on(_gates(circuit), MEASURE, *arguments)].tolist()


def _numbers(circuit: Circuit) -> Any:
    angles, literals = ffi.from_buffer("qc_angle[]", circuit.angles), ffi.from_buffer("qc_literal[]", circuit.literals)
    return ffi.new("qc_numbers *", [len(angles), len(literals), angles, literals])


def rounding(own: Circuit, other: Circuit, strict_phase: bool) -> tuple[float, int]:
    """How far the rounding of the decimals in `own` can move it from `other`, and how many decimals add to that."""
    if not own.literals:
        return 0.0, 0
    with Run(Budget()) as run:
        earned = run.call(lib.qc_rounding, _gates(own), *_LIBRARY, _numbers(own), _numbers(other), strict_phase)
        return earned.distance, earned.decimals


def is_rational(ops: Ops) -> bool:
    """Whether every angle is a rational multiple of pi."""
    return bool(lib.qc_ops_rational(view(ops)))
