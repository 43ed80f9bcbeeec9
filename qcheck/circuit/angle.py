"""Angles: a rational multiple of pi, plus radians, plus a linear form in unbound parameters."""

from __future__ import annotations

import math
import struct
from collections.abc import Mapping
from fractions import Fraction

from ..hints import NamedTuple
from .enclosure import Enclosure, apply, nearest, times_pi, total, upward
from .record import ANGLE_FORMAT

RECORD = struct.Struct(ANGLE_FORMAT)
RATIO_LIMIT = 1 << 62
LARGEST_ERROR = 2.0**100  # says nothing about an angle, yet sums of it stay finite


def rounding_error(number: float) -> float:
    """An `error` for a number that a few well-conditioned floating-point steps gave."""
    return 2.0**-48 * max(1.0, abs(number))


class Symbol(NamedTuple):
    """A parameter's name, or a function with its arguments. Proofs take distinct symbols as independent."""

    name: str
    arguments: tuple[Angle, ...] = ()

    def enclosure(self, values: Mapping[str, float]) -> Enclosure:
        if not self.arguments:
            return Enclosure(values[self.name])
        return apply(self.name, *(argument.enclosure(values) for argument in self.arguments))

    def parameters(self) -> set[str]:
        if not self.arguments:
            return {self.name}
        return {name for argument in self.arguments for symbol, _ in argument.form for name in symbol.parameters()}


Form = tuple[tuple[Symbol, Fraction], ...]  # sorted, with no zero coefficient


def form_at(form: Form, values: Mapping[str, float]) -> Enclosure:
    """A linear form at these values of the parameters."""
    terms, error = [], 0.0
    for symbol, exact_weight in form:
        weight, (middle, doubt) = float(exact_weight), symbol.enclosure(values)
        terms.append(weight * middle)
        error += abs(weight) * doubt + math.ulp(weight) * (abs(middle) + doubt) + 2 * math.ulp(terms[-1])
    return Enclosure(math.fsum(terms), error * (1 + 2.0**-20))


class WrittenDecimal(NamedTuple):
    """A decimal in the text of an angle. The fields are those of qc_literal, in csrc/api/ops.h."""

    size: float
    slack: float  # how far half a unit in its last place moves the angle, or 0 if it has too few places
    places: int
    digits: int


class Angle(NamedTuple):
    """A decimal means the nearest double. The true angle is within `error`, which every bound counts."""

    pi: Fraction = Fraction(0)
    radians: float = 0.0
    form: Form = ()
    error: float = 0.0
    literals: tuple[WrittenDecimal, ...] = ()
    source: str = ""  # inside a Symbol: tells apart inexact constants that come to the same double

    def enclosure(self, values: Mapping[str, float]) -> Enclosure:
        return total([times_pi(self.pi), Enclosure(self.radians, self.error), form_at(self.form, values)])

    def value(self, values: Mapping[str, float] | None = None) -> float:
        return self.enclosure(values or {}).middle

    def scaled(self, factor: Fraction | int) -> Angle:
        radians, error = nearest(Fraction(self.radians) * factor)
        return Angle(
            self.pi * factor,
            radians,
            tuple((symbol, weight * factor) for symbol, weight in self.form if factor),
            upward(error + self.error * abs(float(factor))) if self.error and factor else error,
            tuple(literal._replace(slack=literal.slack * abs(float(factor))) for literal in self.literals),
        )

    def pack(self, forms: list[Form]) -> bytes:
        """The C record. A linear form is appended to `forms`."""
        pi, radians, error = self.pi, self.radians, self.error
        if abs(pi.numerator) >= RATIO_LIMIT:
            pi %= 8  # a period of every gate
        if max(pi.numerator, pi.denominator) >= RATIO_LIMIT:
            of_pi = times_pi(pi)
            pi, radians = Fraction(0), radians + of_pi.middle
            error += of_pi.error + math.ulp(radians)
        if self.form:
            forms.append(self.form)
        slack = sum(literal.slack for literal in self.literals)
        form = len(forms) - 1 if self.form else -1
        return RECORD.pack(pi.numerator, pi.denominator, radians, min(slack, 1), form, min(error, LARGEST_ERROR))


def unpack(records: bytes | bytearray, index: int, forms: list[Form]) -> Angle:
    numerator, denominator, radians, _, form, error = RECORD.unpack_from(records, index * RECORD.size)
    return Angle(Fraction(numerator, denominator), radians, forms[form] if form >= 0 else (), error)
