"""Conversions between the classical values of OpenQASM 3."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ...errors import InputError
from .. import value
from ..builder import Wires
from ..limits import limit, too_long
from ..logic import FALSE, TRUE, Logic, Truth, constant, known
from ..power import half_turns
from ..value import Value
from .scope import MACHINE_WIDTH, Duration, Measured, Sized, Type, UnsizedAngle

FINE_WIDTH = 32  # an angle of this width may hold an input, which is then not rounded
DOUBLE_WIDTH = 48  # an angle up to this width is rounded as the specification does it, in double precision


def unsuitable(item: Any, wanted: str) -> InputError:
    if isinstance(item, Measured):
        return InputError(f"{wanted} is needed here, but this depends on a measurement", "Test the bits with `if`.")
    if isinstance(item, Value) and item.form:
        return InputError(f"{wanted} is needed here, but this depends on an input", "Make the input a `const`.")
    kinds = {Wires: "a qubit", Value: "a fraction", list: "an array", Duration: "a duration"}
    if is_angle(item):
        return InputError(f"{wanted} is needed here, not an angle", "To get its digits, cast it to bits of its width.")
    return InputError(f"{wanted} is needed here, not {kinds.get(type(item), 'this')}", "Correct the expression.")


def is_angle(item: Any) -> bool:
    return isinstance(item, UnsizedAngle) or (isinstance(item, Sized | Measured) and item.kind == "angle")


def width_of(item: Any) -> int | None:
    if isinstance(item, Measured):
        return len(item.digits) if item.sized else None
    return item.width if isinstance(item, Sized) else None


def check_width(bits: int) -> None:
    if bits > 4 * MACHINE_WIDTH and bits > limit("DIGITS") * 10 // 3:
        raise too_long()


def as_value(item: Any) -> Value:
    if isinstance(item, Value):
        return item
    if isinstance(item, UnsizedAngle):
        return item.value
    if isinstance(item, Sized) and item.kind == "angle":
        return Value(pi=Fraction(2 * item.value, 1 << item.width))
    if isinstance(item, int | Sized):
        return value.exact(as_integer(item))
    raise unsuitable(item, "a number")


def as_real(item: Any) -> Fraction:
    number = as_value(item)
    if number.form:
        raise unsuitable(number, "a known number")
    float(number)
    return number.real + number.pi * Fraction(math.pi)


def as_integer(item: Any) -> int:
    if isinstance(item, int):
        return int(item)
    if isinstance(item, Sized) and item.kind != "angle":
        return item.value
    if isinstance(item, Value) and not (item.form or item.pi) and item.real.denominator == 1:
        return item.real.numerator
    raise unsuitable(item, "a whole number")


def as_truth(logic: Logic, item: Any) -> Truth:
    if isinstance(item, Measured):
        return logic.nonzero(item.digits)
    return TRUE if (item if isinstance(item, int) else as_real(item)) else FALSE


def of_truth(truth: Truth) -> Any:
    return of_digits("bool", [truth])


def wrapped(kind: str, width: int, number: int) -> Sized:
    offset = 1 << width - 1 if kind == "int" else 0
    return Sized(kind, width, (number + offset) % (1 << width) - offset)


def of_digits(kind: str, digits: Sequence[Truth], sized: bool = True) -> Any:
    """A known value wherever no measured bit is left in it."""
    if (number := known(digits)) is None:
        return Measured(kind, digits, sized)
    if kind == "bool":
        return bool(number)
    result = wrapped(kind, max(1, len(digits)), number)
    return result if sized else result.value


def digits_of(item: Any, width: int | None = None) -> list[Truth]:
    """In two's complement, cut or extended to `width`. With none, the last digit is the sign."""
    if isinstance(item, Measured):
        digits = [*item.digits] if item.kind == "int" else [*item.digits, FALSE]
    else:
        number = item.value if isinstance(item, Sized) else as_integer(item)
        digits = constant(number, number.bit_length() + 1)
    return digits if width is None else (digits + digits[-1:] * width)[:width]


def convert(logic: Logic, item: Any, to: Type) -> Any:
    """What a cast, or a variable of that type, makes of `item`."""
    if to.shape:
        if not isinstance(item, list) or len(item) != to.shape[0]:
            raise InputError(f"an array of {to.shape[0]} elements is needed here", "Correct the expression.")
        if any(isinstance(element, Measured) for element in item):
            raise InputError("an array cannot hold measured bits", "Keep them in their register.")
        return [convert(logic, element, to._replace(shape=to.shape[1:])) for element in item]
    if to.name == "duration":
        return Duration()
    if to.name == "bool":
        return of_truth(as_truth(logic, item))
    if to.name == "float":
        return as_value(item)
    if to.name == "angle":
        return _to_angle(logic, item, to.width)
    if is_angle(item) and (to.name != "bit" or width_of(item) != to.bits):
        raise unsuitable(item, "a whole number")
    if isinstance(item, Measured):
        if to.name == "int" and not to.width:
            return Measured("int", digits_of(item)[:MACHINE_WIDTH], sized=False)
        return of_digits(to.name, digits_of(item, max(to.bits, 1)))
    number = item.value if isinstance(item, Sized) else item if isinstance(item, int) else math.trunc(as_real(item))
    if to.name == "int" and not to.width:
        return int(number)
    check_width(to.bits)
    result = wrapped(to.name, to.bits, number)
    return result if to.width or to.name == "bit" else result.value


def _to_angle(logic: Logic, item: Any, width: int | None) -> Any:
    """Bits keep their pattern. Anything else goes to the nearest step, and a tie to the even one."""
    check_width(width or 0)
    if isinstance(item, Sized | Measured) and item.kind == "bit":
        if width not in (None, given := width_of(item)):
            raise InputError(f"{given} bits cannot be cast to an angle of {width}", "Make the two widths equal.")
        return item._replace(kind="angle")
    if isinstance(item, Measured) and item.kind == "angle" and width:
        dropped = len(item.digits) - width
        if dropped <= 0:
            return Measured("angle", [FALSE] * -dropped + [*item.digits])
        beyond = logic.nonzero([*item.digits[: dropped - 1], item.digits[dropped]])
        return of_digits("angle", logic.add(item.digits[dropped:], [logic.both(item.digits[dropped - 1], beyond)]))
    number = as_value(item)
    if number.form:
        if width and width < FINE_WIDTH:
            cause = f"this depends on an input, so it cannot be rounded to the {width} digits of an angle[{width}]"
            raise InputError(cause, "Keep it in a `float`.")
        return number
    radians = float(number)
    if width is None:
        return UnsizedAngle(number._replace(pi=number.pi - 2 * math.floor(half_turns(number) / 2)))
    in_doubles = number.real and width <= DOUBLE_WIDTH and abs(radians) <= math.tau
    turns = Fraction(radians / math.tau) if in_doubles else half_turns(number) / 2
    return wrapped("angle", width, round(turns * (1 << width)))
