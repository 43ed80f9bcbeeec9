import math
import random
from fractions import Fraction

import mpmath
import pytest

from qcheck.circuit.enclosure import FUNCTIONS, Enclosure, apply
from qcheck.errors import InputError
from qcheck.read import value

BINARY = {"*": mpmath.fmul, "/": mpmath.fdiv, "**": mpmath.power}
RENAMED = {"abs": "fabs", "arcsin": "asin", "arccos": "acos", "arctan": "atan"}


def precisely(name, *arguments):
    return (BINARY.get(name) or getattr(mpmath, RENAMED.get(name, name)))(*arguments)


@pytest.mark.parametrize("name", FUNCTIONS)
@mpmath.workdps(80)
def test_a_function_stays_enclosed_wherever_its_arguments_lie(name):
    rng, checked = random.Random(name), 0
    for _ in range(400):
        middles = [0.0, 1.0, -1.0, 2.0, -3.0, math.pi / 2, 1e-9, rng.uniform(-1, 1), rng.uniform(0, 30)]
        arguments = [
            Enclosure(rng.choice(middles), rng.choice([0, 1e-16, 1e-8, 2])) for _ in range(1 + (name in BINARY))
        ]
        points = [mpmath.mpf(middle) + error * rng.choice([-1, 1, rng.uniform(-1, 1)]) for middle, error in arguments]
        try:
            found, truth = apply(name, *arguments), precisely(name, *points)
        except (ArithmeticError, ValueError):
            continue
        if not truth.imag and math.isfinite(found.error):
            assert abs(truth - found.middle) <= found.error, arguments
            checked += 1
    assert checked > 100


def expression(rng, depth):
    """A value, and the same number to many digits."""
    if not depth:
        text = rng.choice(["1", "2", "0.1", "1e-8", "1e10", "pi"])
        return (value.PI, +mpmath.pi) if text == "pi" else (value.literal(text), mpmath.mpf(text))
    a, x = expression(rng, depth - 1)
    name = rng.choice([*"+-*/+-*/", "sqrt", "cos", "arccos", "exp", "log", "arctan"])
    if name.isalpha():
        return value.function(name, a), precisely(name, x)
    b, y = expression(rng, rng.randrange(depth))
    return value.BINARY_OPERATORS[name](a, b), (BINARY | {"+": mpmath.fadd, "-": mpmath.fsub})[name](x, y)


@mpmath.workdps(200)
def test_an_expression_is_within_its_error():
    rng, inexact = random.Random(0), 0
    for _ in range(1500):
        try:
            found, truth = expression(rng, 4)
        except (InputError, ZeroDivisionError):
            continue
        exact = [mpmath.mpf(part.numerator) / part.denominator for part in map(Fraction, (found.pi, found.real))]
        if not truth.imag:
            assert abs(mpmath.pi * exact[0] + exact[1] - truth) <= found.error + 1e-90 * (1 + abs(truth))
            inexact += found.error > 0
    assert inexact > 500
