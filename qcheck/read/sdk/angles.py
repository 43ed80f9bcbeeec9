"""An SDK's numbers and SymPy expressions as angles.

Floats add nothing to the tolerance. One that is a simple multiple of pi, as `math.pi * k / d` computes it, means that
multiple exactly.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache, partial, reduce
from typing import Any

from ...errors import InputError
from .. import value
from ..matrix import UNITARY_WITHIN
from ..value import Value

DENOMINATOR = 3 * 5 << 20  # the simple fractions are the multiples of its inverse
LARGEST_SIMPLE = 64
PHASE_STEPS = 192
SYMPY_FUNCTIONS = value.FUNCTION_NAMES | {"Abs": "abs"}


def real(number: Any) -> float:
    try:
        if (given := complex(number)).imag == 0 and math.isfinite(given.real):
            return given.real
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"an angle must be a finite real number, not {str(number)[:60]}", "Correct the gate's parameter.")


def _nearest_simple(number: float) -> Fraction:
    return Fraction(round(number * DENOMINATOR) if abs(number) <= LARGEST_SIMPLE else 0, DENOMINATOR)


def multiple_of_pi(number: float) -> Fraction | None:
    if abs(math.remainder(number / math.pi * DENOMINATOR % 1, 1)) > 1e-5:  # the usual case, kept free of fractions
        return None
    multiple = _nearest_simple(number / math.pi)
    return multiple if math.pi * multiple.numerator / multiple.denominator == number else None


@lru_cache(maxsize=1024)
def radians(number: float) -> Value:
    """As the decimal that prints for it, so that the 0.1 of `0.1 * theta` is the one in an OpenQASM file."""
    if (multiple := multiple_of_pi(number)) is not None:
        return Value(pi=multiple)
    return Value(real=Fraction(repr(number)), plain=True)


def half_turns(angle: Any) -> Value:
    """A number or a SymPy expression, times pi."""
    if getattr(angle, "free_symbols", None):
        return value.multiply(value.PI, from_sympy(angle))
    number = real(angle)
    if float(multiple := _nearest_simple(number)) == number:
        return Value(pi=multiple)
    number = math.fmod(number, 8)  # exact, and a period of every gate
    return value.computed(number * math.pi)


def phase_of(unit: Any, within: float = 1e-15) -> Value:
    """The argument of a complex number of length 1: a multiple of pi/192, if one is that near."""
    if not abs(abs(unit) - 1) <= UNITARY_WITHIN:
        raise InputError(f"the phase factor {unit} does not have absolute value 1", "Correct it.")
    angle = cmath.phase(unit)
    multiple = Fraction(round(angle / math.pi * PHASE_STEPS), PHASE_STEPS)
    return Value(pi=multiple) if abs(angle - math.pi * multiple) <= within else value.computed(angle)


def from_sympy(expression: Any, bound: Mapping[str, Value] | None = None) -> Value:
    """`bound` gives the values of some symbols."""
    inner = partial(from_sympy, bound=bound)
    kind = type(expression).__name__
    if not hasattr(expression, "free_symbols") or expression.is_Float:
        return radians(real(expression))
    if expression.is_Symbol:
        return (bound or {}).get(expression.name) or value.parameter(expression.name)
    if expression.is_Rational:
        return value.exact(Fraction(expression.p, expression.q))
    if kind == "Pi":
        return value.PI
    if kind == "Mul":
        above, below = value.exact(1), value.exact(1)
        for factor in expression.args:
            if factor.is_Pow and factor.exp == -1:
                below = value.multiply(below, inner(factor.base))
            else:
                above = value.multiply(above, inner(factor))
        return value.divide(above, below)
    if kind in ("Add", "Pow"):
        return reduce(value.add if kind == "Add" else value.power, map(inner, expression.args))
    if kind in SYMPY_FUNCTIONS:
        return value.function(SYMPY_FUNCTIONS[kind], inner(expression.args[0]))
    if kind == "conjugate":  # angles are real
        return inner(expression.args[0])
    if expression.is_number:
        return value.computed(real(expression.evalf(30)))
    raise unknown_function(kind)


def unknown_function(name: str) -> InputError:
    remedy = f"Bind its parameters first. The functions are {', '.join(value.FUNCTION_NAMES)}."
    return InputError(f"an angle applies the function '{name}' to a parameter", remedy)


def times(angle: Value, numerator: int, denominator: int = 1) -> Value:
    return value.multiply(angle, value.exact(Fraction(numerator, denominator)))
