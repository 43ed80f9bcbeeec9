"""Cancelling ops, and snapping their decimals, in C."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from ..circuit.ops import OP_FIELDS, Ops
from ..hints import TYPE_CHECKING
from ._c import ffi, lib
from .ops import ints, view
from .run import Run

if TYPE_CHECKING:
    from ..circuit.angle import Form


def number_forms(a: Ops, b: Ops) -> tuple[list[Form], array[int], array[int]]:
    """The distinct linear forms of both circuits, and the place among them of each form of `a` and of `b`."""
    numbers: dict[Form, int] = {}
    of_a, of_b = (array("i", [numbers.setdefault(form, len(numbers)) for form in ops.forms]) for ops in (a, b))
    return list(numbers), of_a, of_b


def cancel_ops(run: Run, a: Ops, b: Ops, boundaries: Sequence[frozenset[int]]) -> tuple[Ops, Ops]:
    """What is left of the two. `boundaries` holds the zero, the measured and the discarded wires."""
    roles = bytearray(a.width)
    for role, wires in zip((lib.QC_ZERO_INPUT, lib.QC_MEASURED, lib.QC_DISCARDED), boundaries, strict=True):
        for wire in wires:
            roles[wire] |= role
    _, of_a, of_b = number_forms(a, b)
    a, b = a.copy(), b.copy()
    left, right = view(a), view(b)
    run.call(lib.qc_cancel, left, right, ints(of_a), ints(of_b), ffi.from_buffer("uint8_t[]", roles))
    a.records, b.records = a.records[: left.count * OP_FIELDS], b.records[: right.count * OP_FIELDS]
    return a, b


def snap_decimals(run: Run, ops: Ops) -> tuple[Ops, float]:
    """A copy with each decimal within rounding of a multiple of pi/3840 replaced by it, and the summed gaps."""
    snapped = ops.copy()
    return snapped, run.call(lib.qc_ops_snap, view(snapped))
