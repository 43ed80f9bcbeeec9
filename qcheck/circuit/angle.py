"""Angles: a rational multiple of pi, plus radians, plus a linear form in unbound parameters."""

from __future__ import annotations

import math
import struct
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import NamedTuple

from .record import ANGLE_FORMAT

RECORD = struct.Struct(ANGLE_FORMAT)
LARGEST = 1 << 62

FUNCTIONS: dict[str, Callable[..., float]] = {
    "*": lambda x, y: x * y,
    "/": lambda x, y: x / y,
    "**": math.pow,
    "abs": abs,
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "arcsin": math.asin,
    "arccos": math.acos,
    "arctan": math.atan,
    "exp": math.exp,
    "log": math.log,
    "sqrt": math.sqrt,
}


def rounding_error(number: float) -> float:
    """An `error` for a number that a few well-conditioned floating-point steps gave."""
    return 2.0**-48 * max(1.0, abs(number))


class Symbol(NamedTuple):
    """A parameter's name, or one of FUNCTIONS with its arguments. Proofs take distinct symbols as independent."""

    name: str
    arguments: tuple[Angle, ...] = ()

    def value(self, values: Mapping[str, float]) -> float:
        if not self.arguments:
            return values[self.name]
        return FUNCTIONS[self.name](*(argument.value(values) for argument in self.arguments))

    def parameters(self) -> set[str]:
        if not self.arguments:
            return {self.name}
        return {name for argument in self.arguments for symbol, _ in argument.form for name in symbol.parameters()}


Form = tuple[tuple[Symbol, Fraction], ...]  # sorted, with no zero coefficient


class Angle(NamedTuple):
    """A decimal means the nearest double. The true angle is within `error`, which every bound counts.

    `literals` holds (size, slack) for each decimal written in the angle. The slack is how far the angle moves when
    that decimal moves by half a unit in its last place, and 0 for a decimal too short to count as rounded.
    """

    pi: Fraction = Fraction(0)
    radians: float = 0.0
    form: Form = ()
    error: float = 0.0
    literals: tuple[tuple[float, float], ...] = ()

    def value(self, values: Mapping[str, float] | None = None) -> float:
        bound = sum(float(weight) * symbol.value(values or {}) for symbol, weight in self.form)
        return math.pi * float(self.pi) + self.radians + bound

    def scaled(self, factor: Fraction | int) -> Angle:
        product = Fraction(self.radians) * factor
        return Angle(
            self.pi * factor,
            float(product),
            tuple((symbol, weight * factor) for symbol, weight in self.form if factor),
            self.error * abs(float(factor)) + rounding_error(float(product)) * (float(product) != product),
            tuple((size, slack * abs(float(factor))) for size, slack in self.literals),
        )

    def pack(self, forms: list[Form]) -> bytes:
        """The C record. A linear form is appended to `forms`."""
        pi, radians, error = self.pi, self.radians, self.error
        if abs(pi.numerator) >= LARGEST:
            pi %= 8  # a period of every gate
        if max(pi.numerator, pi.denominator) >= LARGEST:
            pi, radians = Fraction(0), radians + math.pi * float(pi % 8)
            error += rounding_error(abs(radians) + 32)
        if self.form:
            forms.append(self.form)
        slack = sum(slack for _, slack in self.literals)
        form = len(forms) - 1 if self.form else -1
        return RECORD.pack(pi.numerator, pi.denominator, radians, min(slack, 1), form, error)


def unpack(records: bytes | bytearray, index: int, forms: list[Form]) -> Angle:
    numerator, denominator, radians, _, form, error = RECORD.unpack_from(records, index * RECORD.size)
    return Angle(Fraction(numerator, denominator), radians, forms[form] if form >= 0 else (), error)
