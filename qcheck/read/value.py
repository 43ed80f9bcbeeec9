"""Arithmetic on angles: exact wherever it can be, and in double precision elsewhere.

csrc/scan/number.c repeats the rational cases for speed, and leaves the others to this module.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from ..circuit.angle import FUNCTIONS, Angle, Form, Symbol, rounding_error
from ..errors import InputError
from .limits import exceeded, limit, too_long

Literals = tuple[tuple[float, float], ...]
NOTHING = Fraction(0)
UNIT = Fraction(1)
ROUNDED_DIGITS, ROUNDED_PLACES = 5, 4
COARSE = 2**20  # above this, the gap between doubles is too near the tolerance to be ignored
EXPANDED_TERMS = 64  # a product of sums with more terms than this stays one symbol
FUNCTION_ALIASES = {"ln": "log", "asin": "arcsin", "acos": "arccos", "atan": "arctan"}
FUNCTION_NAMES = {name: name for name in FUNCTIONS if name.isalpha()} | FUNCTION_ALIASES


class Value(NamedTuple):
    """pi * `pi` + `real` + `form`. Decimals are exact here, and `real` is rounded once, by `angle`."""

    pi: Fraction = NOTHING
    real: Fraction = NOTHING
    form: Form = ()
    inexact: bool = False  # floating point went into `real`
    plain: bool = False  # `real` is a written decimal times a power of two, so it means the nearest double
    literals: Literals = ()  # as in Angle, but each slack has the sign of its effect
    terms: int = 0  # the size of `form`, written out

    @property
    def rational(self) -> bool:
        return not (self.pi or self.form or self.inexact)

    def __float__(self) -> float:
        try:
            return math.pi * float(self.pi) + float(self.real)
        except OverflowError:
            raise InputError("this number is too large for double precision", "Use a smaller one.") from None

    def angle(self) -> Angle:
        float(self)
        radians = float(self.real)
        literals = tuple((size, abs(slack)) for size, slack in self.literals)
        if radians and not literals and not self.pi:
            literals = ((abs(radians), 0.0),)
        meant = (self.plain and abs(radians) <= COARSE) or radians == self.real
        return Angle(self.pi, radians, self.form, rounding_error(radians) * (self.inexact or not meant), literals)


PI = Value(pi=UNIT)
_PI_FACTOR = Angle(UNIT)
_OVER_PI = Angle(form=((Symbol("/", (Angle(radians=1.0), _PI_FACTOR)), UNIT),))


def exact(number: int | Fraction) -> Value:
    return Value(real=Fraction(number))


def parameter(name: str) -> Value:
    return Value(form=((Symbol(name), UNIT),), terms=1)


def from_angle(angle: Angle) -> Value:
    return Value(angle.pi, Fraction(angle.radians), angle.form, angle.error > 0, True, angle.literals, len(angle.form))


def literal(text: str) -> Value:
    """A number as written, with no sign."""
    mantissa, _, exponent = text.replace("_", "").lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    if len(text) > limit("DIGITS") or abs(int(exponent or 0)) > limit("DIGITS"):
        raise too_long()
    if mantissa == whole and not exponent:
        return exact(int(whole))
    places = len(fraction) - int(exponent or 0)
    value = Value(real=int(whole + fraction) / Fraction(10) ** places, plain=True)
    rounded = len((whole + fraction).lstrip("0")) >= ROUNDED_DIGITS and places >= ROUNDED_PLACES
    return value._replace(literals=((float(value), 0.5 * 10.0**-places if rounded else 0.0),))


def _mix(a: Value, weight_a: float, b: Value, weight_b: float) -> Literals:
    slacks = {size: slack * weight_a if slack else 0.0 for size, slack in a.literals}
    for size, slack in b.literals:
        slacks[size] = slacks.get(size, 0.0) + (slack * weight_b if slack else 0.0)
    return tuple((size, slack if math.isfinite(slack) else 0.0) for size, slack in slacks.items())


def _checked(value: Value) -> Value:
    if max(value.terms, len(value.literals)) > limit("TERMS"):
        raise exceeded("TERMS", "an angle here has more than {} terms")
    bits = limit("DIGITS") * 10 // 3
    if any(max(w.numerator.bit_length(), w.denominator.bit_length()) > bits for _, w in value.form):
        raise too_long()
    if any(max(x.numerator.bit_length(), x.denominator.bit_length()) > bits for x in (value.pi, value.real)):
        if (abs(value.pi) + abs(value.real)).__floor__().bit_length() > bits:
            raise too_long()
        return value._replace(pi=NOTHING, real=Fraction(float(value)), inexact=True)
    return value


def _sum_of(terms: list[tuple[Symbol, Fraction]]) -> Form:
    weights: dict[Symbol, Fraction] = {}
    for symbol, weight in terms:
        weights[symbol] = weights.get(symbol, NOTHING) + weight
    return tuple(sorted(term for term in weights.items() if term[1]))


def negate(a: Value) -> Value:
    form = tuple((symbol, -weight) for symbol, weight in a.form)
    return a._replace(pi=-a.pi, real=-a.real, form=form, literals=_mix(a, -1, PI, 0))


def add(a: Value, b: Value) -> Value:
    form = _sum_of([*a.form, *b.form]) if a.form and b.form else a.form or b.form
    plain = (a.plain and not b.real) or (b.plain and not a.real)
    terms = a.terms + b.terms if any(symbol.arguments for symbol, _ in form) else len(form)
    return _checked(Value(a.pi + b.pi, a.real + b.real, form, a.inexact or b.inexact, plain, _mix(a, 1, b, 1), terms))


def _binary_power(x: Fraction) -> bool:
    return abs(x.numerator).bit_count() == 1 and x.denominator.bit_count() == 1


def _scale(a: Value, factor: Fraction, plain: bool, literals: Literals) -> Value:
    form = tuple((symbol, weight * factor) for symbol, weight in a.form if factor)
    return _checked(Value(a.pi * factor, a.real * factor, form, a.inexact, plain, literals, a.terms))


def _size(a: Value) -> float:
    """For scaling slack. A decimal that multiplies a parameter gets none, since no bound would hold for all values."""
    return 0.0 if a.form else float(a)


def multiply(a: Value, b: Value) -> Value:
    literals = _mix(a, _size(b), b, _size(a)) if a.literals or b.literals else ()
    if a.rational or b.rational:
        plain = (a.plain and _binary_power(b.real)) or (b.plain and _binary_power(a.real))
        return _scale(a, b.real, plain, literals) if b.rational else _scale(b, a.real, plain, literals)
    if not (a.form or b.form):
        return _evaluate("*", a, b)
    left, right = _monomials(a), _monomials(b)
    terms = (a.terms + 2) * len(right) + (b.terms + 2) * len(left)
    if len(left) * len(right) > EXPANDED_TERMS:
        return _evaluate("*", *sorted((a, b)))
    total = _checked(Value(literals=literals, terms=terms))
    for factors_a, weight_a in left:
        for factors_b, weight_b in right:
            total = add(total, _scale(_product(factors_a + factors_b), weight_a * weight_b, False, ()))
    return total._replace(terms=terms)


def _monomials(a: Value) -> list[tuple[list[Angle], Fraction]]:
    found = [(_factors(Angle(form=((symbol, UNIT),))), weight) for symbol, weight in a.form]
    if a.pi:
        found.append(([_PI_FACTOR], a.pi))
    if a.inexact:
        found.append(
            ([Angle(radians=abs(float(a.real)), error=rounding_error(float(a.real)))], -UNIT if a.real < 0 else UNIT)
        )
    elif a.real:
        found.append(([], a.real))
    return found


def _factors(angle: Angle) -> list[Angle]:
    if len(angle.form) == 1 and angle == Angle(form=((angle.form[0][0], UNIT),)) and angle.form[0][0].name == "*":
        return [factor for argument in angle.form[0][0].arguments for factor in _factors(argument)]
    return [angle]


def _product(factors: list[Angle]) -> Value:
    """One spelling for each product, so that equal products are the same symbol."""
    while _PI_FACTOR in factors and _OVER_PI in factors:
        factors.remove(_PI_FACTOR)
        factors.remove(_OVER_PI)
    values = [Value(real=Fraction(1 / math.pi), inexact=True) if f == _OVER_PI else from_angle(f) for f in factors]
    if not any(value.form for value in values):
        total = exact(1)
        for value in values:
            total = multiply(total, value)
        return total
    product, *others = sorted(factors)
    for factor in others:
        product = Angle(form=((Symbol("*", (product, factor)), UNIT),))
    return from_angle(product)


def divide(a: Value, b: Value) -> Value:
    if not (b.pi or b.real or b.form):
        raise InputError("this divides by zero", "Correct the expression.")
    if a.form and not b.rational:
        if b.form or b.real or b.inexact:
            return multiply(a, _evaluate("/", exact(1), b))
        return multiply(a, Value(form=((_OVER_PI.form[0][0], 1 / b.pi),), literals=_mix(b, 0, PI, 0), terms=1))
    ratio = not (a.real or b.real or a.inexact or b.inexact or b.form or b.rational)
    if not (b.rational or ratio):
        return _evaluate("/", a, b)
    size = _size(b) if a.literals or b.literals else 0.0
    literals = _mix(a, 1 / size, b, -_size(a) / size / size) if size else _mix(a, 0, b, 0)
    if ratio:
        return _checked(Value(real=a.pi / b.pi, literals=literals))
    return _scale(a, 1 / b.real, a.plain and _binary_power(b.real), literals)


def power(a: Value, b: Value) -> Value:
    if b.rational and b.real.denominator == 1:
        count = b.real.numerator
        if count == 1 or (a.form and 1 < count <= 4):
            total = a
            for _ in range(count - 1):
                total = multiply(total, a)
            return total
        if a.rational:
            if count < 0 and not a.real:
                raise InputError("this divides by zero", "Correct the expression.")
            bits = max(a.real.numerator.bit_length(), a.real.denominator.bit_length()) - 1
            if bits * abs(count) <= limit("DIGITS") * 10 // 3:
                literals = _evaluate("**", a, b).literals if a.literals or b.literals else ()
                return _checked(Value(real=a.real**count, literals=literals))
            if a.real.denominator == 1 and count > 0:
                raise too_long()
    return _evaluate("**", a, b)


def function(name: str, argument: Value) -> Value:
    """`name` is one of FUNCTION_NAMES."""
    if name in ("sin", "cos", "tan") and not argument.form:
        if abs(argument.pi) > 2:
            argument = argument._replace(pi=argument.pi % 2)
        number = float(argument)
        if abs(number) > COARSE and not (argument.rational and number == argument.real):
            cause = f"'{name}' of a number this large cannot be computed accurately"
            raise InputError(cause, "Reduce its argument by multiples of 2*pi.")
    return _evaluate(FUNCTION_NAMES[name], argument)


def _evaluate(name: str, *arguments: Value) -> Value:
    """In double precision, or as an opaque symbol when there are parameters."""
    slacks = {size: 0.0 for argument in arguments for size, _ in argument.literals}
    if any(argument.form for argument in arguments):
        symbol = Symbol(name, tuple(argument.angle()._replace(literals=()) for argument in arguments))
        terms = 1 + sum(argument.terms for argument in arguments)
        return _checked(Value(form=((symbol, UNIT),), literals=tuple(slacks.items()), terms=terms))
    numbers = [float(argument) for argument in arguments]
    result = _try(name, numbers)
    if not math.isfinite(result):
        shown = f"{name}({numbers[0]:g})" if name.isalpha() else f"{numbers[0]:g} {name} {numbers[1]:g}"
        raise InputError(f"{shown} has no real value within double precision", "Correct the expression.")
    moves = [dict(argument.literals) for argument in arguments]
    for size in slacks:
        change = _try(name, [x + move.get(size, 0.0) for x, move in zip(numbers, moves, strict=True)]) - result
        slacks[size] = change if math.isfinite(change) else 0.0
    return Value(real=Fraction(result), inexact=True, literals=tuple(slacks.items()))


def _try(name: str, numbers: list[float]) -> float:
    try:
        return FUNCTIONS[name](*numbers)
    except (ArithmeticError, ValueError):
        return math.nan


OPERATORS: dict[str, Callable[[Value, Value], Value]] = {
    "+": add,
    "-": lambda a, b: add(a, negate(b)),
    "*": multiply,
    "/": divide,
    "^": power,
}
