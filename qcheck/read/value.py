"""Arithmetic on angles: exact wherever it can be, and elsewhere in double precision with a bound on the error.

csrc/scan/number.c repeats the rational cases for speed, and leaves the others to this module.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import reduce

from ..circuit.angle import RATIO_LIMIT, Angle, Form, Symbol, WrittenDecimal
from ..circuit.enclosure import FUNCTIONS, Enclosure, apply, nearest, times_pi, total, upward
from ..errors import InputError
from ..hints import NamedTuple
from ..native.ops import COARSE, ROUNDED_PLACES
from .limits import exceeded, limit, too_long

Literals = tuple[WrittenDecimal, ...]
ZERO_FRACTION = Fraction(0)
UNIT = Fraction(1)
MOST_DECIMALS = 2**15 - 1  # what a record can hold
CONSTANT_ERROR = 2.0**-44  # the most, relative to its size or to 1, in a constant that goes into a symbol
EXPANDED_TERMS = 64  # a product of sums with more terms than this stays one symbol
RESIDUE_TERMS = 8  # a longer residue becomes one symbol
FUNCTION_ALIASES = {"ln": "log", "asin": "arcsin", "acos": "arccos", "atan": "arctan"}
FUNCTION_NAMES = {name: name for name in FUNCTIONS if name.isalpha()} | FUNCTION_ALIASES


class Value(NamedTuple):
    """pi * `pi` + `real` + `form`. Decimals are exact here, and `real` is rounded once, by `angle`."""

    pi: Fraction = ZERO_FRACTION
    real: Fraction = ZERO_FRACTION
    form: Form = ()
    error: float = 0.0  # how far `real` may be from the truth, where floating point went into it
    plain: bool = False  # `real` is a written decimal times a power of two, so it means the nearest double
    literals: Literals = ()  # as in Angle, but each slack has the sign of its effect
    terms: int = 0  # the size of `form`, written out
    residue: Form = ()  # exactly what `real` lacks, with a symbol for the unknown rounding of each step

    @property
    def rational(self) -> bool:
        return not (self.pi or self.form or self.error)

    def __float__(self) -> float:
        try:
            return math.pi * float(self.pi) + float(self.real)
        except OverflowError:
            raise InputError("this number is too large for double precision", "Use a smaller one.") from None

    def enclosure(self) -> Enclosure:
        """Without `form`."""
        float(self)
        return total([times_pi(self.pi), nearest(self.real), Enclosure(0.0, self.error)])

    def angle(self) -> Angle:
        float(self)
        radians, error = nearest(self.real)
        if self.error:
            error = upward(error + self.error)
        elif self.plain and abs(radians) <= COARSE:
            error = 0.0
        literals = tuple(literal._replace(slack=abs(literal.slack)) for literal in self.literals)
        return Angle(self.pi, radians, self.form, error, literals)


PI = Value(pi=UNIT)
_PI_FACTOR = Angle(UNIT)
_OVER_PI = Angle(form=((Symbol("/", (Angle(radians=1.0), _PI_FACTOR)), UNIT),))


def exact(number: int | Fraction) -> Value:
    return Value(real=Fraction(number))


def computed(number: float) -> Value:
    """What a few multiplications and divisions of doubles gave."""
    return Value(real=Fraction(number), error=8 * math.ulp(number), residue=_rounding_of(number.hex()))


def parameter(name: str) -> Value:
    return Value(form=((Symbol(name), UNIT),), terms=1)


def from_angle(angle: Angle) -> Value:
    residue = _rounding_of(angle.source or angle.radians.hex()) if angle.error else ()
    real, terms = Fraction(angle.radians), len(angle.form)
    return Value(angle.pi, real, angle.form, angle.error, True, angle.literals, terms, residue)


def _rounding_of(step: str) -> Form:
    return ((Symbol(step), UNIT),)


def _fingerprint(name: str, *arguments: Value) -> str:
    """Equal only for one function of constants that are exactly equal."""
    from hashlib import blake2b

    if name == "sqrt":
        name, arguments = "**", (*arguments, exact(Fraction(1, 2)))
    parts = [[("pi", a.pi), ("1", a.real), *((step.name, weight) for step, weight in a.residue)] for a in arguments]
    texts = [" ".join(f"{key}:{x.numerator:x}/{x.denominator:x}" for key, x in each) for each in parts]
    return blake2b(",".join([name, *(sorted(texts) if name == "*" else texts)]).encode(), digest_size=16).hexdigest()


def unreduced(a: Value) -> Value:
    """With no multiple of pi that an angle's record could hold only by taking it modulo a period."""
    if max(abs(a.pi.numerator), a.pi.denominator) < RATIO_LIMIT:
        return a
    (middle, error), residue = a.enclosure(), _rounding_of(_fingerprint("", a))
    return a._replace(pi=ZERO_FRACTION, real=Fraction(middle), error=error, residue=residue)


def source_of(a: Value) -> str:
    """Empty if its angle is exact, and otherwise equal only for constants that are exactly equal."""
    return _fingerprint("", a) if a.angle().error else ""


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
    slack = 0.5 * 10.0**-places if places >= ROUNDED_PLACES else 0.0
    counts = (max(-MOST_DECIMALS, min(count, MOST_DECIMALS)) for count in (places, len((whole + fraction).lstrip("0"))))
    return value._replace(literals=(WrittenDecimal(float(value), slack, *counts),))


def _slacks(a: Value) -> dict[WrittenDecimal, float]:
    return {literal._replace(slack=0.0): literal.slack for literal in a.literals}


def _literals(slacks: dict[WrittenDecimal, float]) -> Literals:
    return tuple(key._replace(slack=slack) if math.isfinite(slack) else key for key, slack in slacks.items())


def _mix(a: Value, weight_a: float, b: Value, weight_b: float) -> Literals:
    slacks = {key: slack * weight_a if slack else 0.0 for key, slack in _slacks(a).items()}
    for key, slack in _slacks(b).items():
        slacks[key] = slacks.get(key, 0.0) + (slack * weight_b if slack else 0.0)
    return _literals(slacks)


def _checked(value: Value) -> Value:
    if max(value.terms, len(value.literals)) > limit("TERMS"):
        raise exceeded("TERMS", "an angle here has more than {} terms")
    bits = limit("DIGITS") * 10 // 3
    if any(max(w.numerator.bit_length(), w.denominator.bit_length()) > bits for _, w in value.form):
        raise too_long()
    if any(max(x.numerator.bit_length(), x.denominator.bit_length()) > bits for x in (value.pi, value.real)):
        if (abs(value.pi) + abs(value.real)).__floor__().bit_length() > bits:
            raise too_long()
        middle, error = value.enclosure()
        residue = _rounding_of(_fingerprint("", value))
        value = value._replace(pi=ZERO_FRACTION, real=Fraction(middle), error=error, residue=residue)
    if len(value.residue) > RESIDUE_TERMS:
        value = value._replace(residue=_rounding_of(_fingerprint("residue", Value(residue=value.residue))))
    if not math.isfinite(value.error):
        raise InputError("this cannot be computed accurately in double precision", "Simplify the expression.")
    return value


def _sum_of(terms: list[tuple[Symbol, Fraction]]) -> Form:
    weights: dict[Symbol, Fraction] = {}
    for symbol, weight in terms:
        weights[symbol] = weights.get(symbol, ZERO_FRACTION) + weight
    return tuple(sorted(term for term in weights.items() if term[1]))


def _times(form: Form, factor: Fraction) -> Form:
    return tuple((symbol, weight * factor) for symbol, weight in form if factor)


def negate(a: Value) -> Value:
    form, residue = _times(a.form, -UNIT), _times(a.residue, -UNIT)
    return a._replace(pi=-a.pi, real=-a.real, form=form, literals=_mix(a, -1, PI, 0), residue=residue)


def add(a: Value, b: Value) -> Value:
    form = _sum_of([*a.form, *b.form]) if a.form and b.form else a.form or b.form
    plain = (a.plain and not b.real) or (b.plain and not a.real)
    terms = a.terms + b.terms if any(symbol.arguments for symbol, _ in form) else len(form)
    error = upward(a.error + b.error) if a.error or b.error else 0.0
    residue = _sum_of([*a.residue, *b.residue]) if a.residue and b.residue else a.residue or b.residue
    return _checked(Value(a.pi + b.pi, a.real + b.real, form, error, plain, _mix(a, 1, b, 1), terms, residue))


def _binary_power(x: Fraction) -> bool:
    return abs(x.numerator).bit_count() == 1 and x.denominator.bit_count() == 1


def _scale(a: Value, factor: Fraction, plain: bool, literals: Literals) -> Value:
    form, residue = _times(a.form, factor), _times(a.residue, factor)
    error = upward(float(Value(real=Fraction(a.error) * abs(factor)))) if a.error and factor else 0.0
    return _checked(Value(a.pi * factor, a.real * factor, form, error, plain, literals, a.terms, residue))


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
    result = _checked(Value(literals=literals, terms=terms))
    for factors_a, weight_a in left:
        for factors_b, weight_b in right:
            result = add(result, _scale(_product(factors_a + factors_b), weight_a * weight_b, False, ()))
    return result._replace(terms=terms)


def _monomials(a: Value) -> list[tuple[list[Angle], Fraction]]:
    found = [(_factors(Angle(form=((symbol, UNIT),))), weight) for symbol, weight in a.form]
    if a.pi:
        found.append(([_PI_FACTOR], a.pi))
    if a.error:
        sign = -UNIT if a.real < 0 else UNIT
        found.append(([_argument(Value(real=abs(a.real), error=a.error, residue=_times(a.residue, sign)))], sign))
    elif a.real:
        found.append(([], a.real))
    return found


def _argument(a: Value) -> Angle:
    """As part of a symbol. Equal symbols cancel however they are magnified, so their constants must be truly equal."""
    angle = a.angle()._replace(literals=())
    allowed = CONSTANT_ERROR * max(1.0, abs(angle.radians))
    if angle.error > allowed:
        cause = "a constant that is combined with a parameter here cannot be computed accurately"
        raise InputError(cause, "Simplify the constant, or write it as a decimal.")
    return angle._replace(error=allowed, source=_fingerprint("", a)) if angle.error else angle


def _factors(angle: Angle) -> list[Angle]:
    if len(angle.form) == 1 and angle == Angle(form=((angle.form[0][0], UNIT),)) and angle.form[0][0].name == "*":
        return [factor for argument in angle.form[0][0].arguments for factor in _factors(argument)]
    return [angle]


def _product(factors: list[Angle]) -> Value:
    """One spelling for each product, so that equal products are the same symbol."""
    while _PI_FACTOR in factors and _OVER_PI in factors:
        factors.remove(_PI_FACTOR)
        factors.remove(_OVER_PI)
    values = [computed(1 / math.pi) if f == _OVER_PI else from_angle(f) for f in factors]
    if not any(value.form for value in values):
        return reduce(multiply, values, exact(1))
    product, *others = sorted(factors)
    for factor in others:
        product = Angle(form=((Symbol("*", (product, factor)), UNIT),))
    return from_angle(product)


def divide(a: Value, b: Value) -> Value:
    if not (b.pi or b.real or b.form):
        raise InputError("this divides by zero", "Correct the expression.")
    if a.form and not b.rational:
        if b.form or b.real or b.error:
            return multiply(a, _evaluate("/", exact(1), b))
        return multiply(a, Value(form=((_OVER_PI.form[0][0], 1 / b.pi),), literals=_mix(b, 0, PI, 0), terms=1))
    ratio = not (a.real or b.real or a.error or b.error or b.form or b.rational)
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
            return reduce(multiply, [a] * count)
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
    moves = [_slacks(argument) for argument in arguments]
    slacks = {key: 0.0 for move in moves for key in move}
    if any(argument.form for argument in arguments):
        symbol = Symbol(name, tuple(map(_argument, arguments)))
        terms = 1 + sum(argument.terms for argument in arguments)
        return _checked(Value(form=((symbol, UNIT),), literals=_literals(slacks), terms=terms))
    enclosures = [argument.enclosure() for argument in arguments]
    numbers = [enclosure.middle for enclosure in enclosures]
    result = _try(name, numbers)
    if not math.isfinite(result):
        shown = f"{name}({numbers[0]:g})" if name.isalpha() else f"{numbers[0]:g} {name} {numbers[1]:g}"
        raise InputError(f"{shown} has no real value within double precision", "Correct the expression.")
    for key in slacks:
        slacks[key] = _try(name, [x + move.get(key, 0.0) for x, move in zip(numbers, moves, strict=True)]) - result
    error, residue = apply(name, *enclosures).error, _rounding_of(_fingerprint(name, *arguments))
    return _checked(Value(real=Fraction(result), error=error, literals=_literals(slacks), residue=residue))


def _try(name: str, numbers: list[float]) -> float:
    try:
        return FUNCTIONS[name](*numbers)
    except (ArithmeticError, ValueError):
        return math.nan


BINARY_OPERATORS: dict[str, Callable[[Value, Value], Value]] = {
    "+": add,
    "-": lambda a, b: add(a, negate(b)),
    "*": multiply,
    "/": divide,
    "^": power,
}
