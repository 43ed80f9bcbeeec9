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
    """A decimal means the nearest double. `approximate` marks radians that stand for some other real number.

    `literals` holds (size, slack) for each decimal written in the angle. The slack is how far the angle moves when
    that decimal moves by half a unit in its last place, and 0 for a decimal too short to count as rounded.
    """

    pi: Fraction = Fraction(0)
    radians: float = 0.0
    form: Form = ()
    approximate: bool = False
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
            self.approximate or float(product) != product,
            tuple((size, slack * abs(float(factor))) for size, slack in self.literals),
        )

    def pack(self, forms: list[Form]) -> bytes:
        """The C record. A linear form is appended to `forms`."""
        pi, radians, approximate = self.pi, self.radians, self.approximate
        if abs(pi.numerator) >= LARGEST:
            pi %= 8  # a period of every gate
        if max(pi.numerator, pi.denominator) >= LARGEST:
            pi, radians, approximate = Fraction(0), radians + math.pi * float(pi), True
        if self.form:
            forms.append(self.form)
        slack = sum(slack for _, slack in self.literals)
        form = len(forms) - 1 if self.form else -1
        return RECORD.pack(pi.numerator, pi.denominator, radians, slack, form, approximate)


def unpack(records: bytes | bytearray, index: int, forms: list[Form]) -> Angle:
    numerator, denominator, radians, _, form, approximate = RECORD.unpack_from(records, index * RECORD.size)
    return Angle(Fraction(numerator, denominator), radians, forms[form] if form >= 0 else (), bool(approximate))
