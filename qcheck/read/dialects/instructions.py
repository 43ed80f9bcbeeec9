"""Vendors' instructions in OpenQASM 3 that are written like gates, but measure, reset, or act on a measured value."""

from __future__ import annotations

from collections.abc import Sequence

from ...circuit.gates import KIND
from ...errors import InputError
from .. import logic
from ..block import base
from ..builder import Builder
from ..value import Value
from . import FEED_FORWARD


def is_measurement(name: str) -> bool:
    """IBM's, as in `c[0] = measure_2 q[0];`."""
    return name.startswith("measure_")


def also_resets(name: str) -> bool:
    return name.startswith("measure_reset")


class VendorInstructions:
    """`measure_ff(k)` measures into a bit that is no output, and `cc_prx(theta, phi, k)` acts if that bit is 1."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self._bits: dict[int, int] = {}  # by key

    def run(self, name: str, arguments: Sequence[Value], qubits: Sequence[int]) -> None:
        builder, wanted = self.builder, FEED_FORWARD.get(name, 0)
        if len(arguments) != wanted or (wanted and len(qubits) != 1):
            raise InputError(
                f"'{name}' takes {wanted} argument{'s' * (wanted != 1)} and one qubit", "Correct the call."
            )
        if not wanted:
            builder.reset(qubits)
            return
        *angles, key = arguments
        if not key.rational or key.real.denominator != 1:
            raise InputError(f"the last argument of '{name}' is not a whole number", "Give the feedback key there.")
        if name == "measure_ff":
            if int(key.real) not in self._bits:
                (self._bits[int(key.real)],) = builder.hidden_bits(1, f"feedback_key_{key.real}")
            builder.measure(qubits[0], self._bits[int(key.real)])
        elif (bit := self._bits.get(int(key.real))) is None:
            raise InputError(
                f"'{name}' reads the key {key.real}, which nothing has written", "Put its measure_ff first."
            )
        else:
            builder.branch([(logic.bit(bit), lambda: builder.apply(base(KIND["r"], angles), list(qubits)))])
