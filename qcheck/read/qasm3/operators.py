"""The operators and functions of OpenQASM 3. Two sized operands give the wider one's type, and wrap at its width."""

from __future__ import annotations

import math
import operator
from fractions import Fraction
from typing import Any

from ...errors import InputError
from .. import value
from ..logic import FALSE, Logic, Truth, negate, xor
from ..value import Value
from .casts import (
    as_integer,
    as_real,
    as_truth,
    as_value,
    check_width,
    convert,
    digits_of,
    is_angle,
    of_digits,
    of_truth,
    unsuitable,
    width_of,
    wrapped,
)
from .scope import MACHINE_WIDTH, Duration, Measured, Sized, Type, UnsizedAngle

COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
ON_INTEGERS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: math.trunc(Fraction(a, b)),
    "%": lambda a, b: a - b * math.trunc(Fraction(a, b)),
    "**": operator.pow,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "<<": operator.lshift,
    ">>": operator.rshift,
}
BITWISE, SHIFTS = ("&", "|", "^"), ("<<", ">>")
BUILTINS = {*value.FUNCTION_NAMES, "mod", "pow", "floor", "ceiling", "popcount", "rotl", "rotr"}


def _is_bool(item: Any) -> bool:
    return isinstance(item, bool) or (isinstance(item, Measured) and item.kind == "bool")


def unary(logic: Logic, symbol: str, item: Any) -> Any:
    if symbol == "!" or (symbol == "~" and _is_bool(item)):
        return of_truth(negate(as_truth(logic, item)))
    if symbol == "~":
        return binary(logic, "^", item, -1)
    if isinstance(item, Duration):
        return item
    if isinstance(item, Value):
        return value.negate(item)
    if isinstance(item, UnsizedAngle):
        return convert(logic, value.negate(item.value), Type("angle"))
    width = None if _is_bool(item) else width_of(item)
    return binary(logic, "-", Sized(item.kind, width, 0) if width else 0, item)


def binary(logic: Logic, symbol: str, a: Any, b: Any) -> Any:
    """Integers divide with truncation here. The caller turns them into Values where real division is meant."""
    if symbol in ("&&", "||"):
        return of_truth((logic.both if symbol == "&&" else logic.either)(as_truth(logic, a), as_truth(logic, b)))
    if isinstance(a, Duration) or isinstance(b, Duration):
        return Duration()
    if is_angle(a) or is_angle(b):
        return _on_angles(logic, symbol, a, b)
    if isinstance(a, Value) or isinstance(b, Value) or (symbol == "**" and as_integer(b) < 0):
        if symbol not in (*BITWISE, *SHIFTS):
            return _on_reals(symbol, a, b)
        a, b = (as_integer(item) if isinstance(item, Value) else item for item in (a, b))
    return _on_words(logic, symbol, a, b, _result_type(symbol, a, b))


def _on_reals(symbol: str, a: Any, b: Any) -> Any:
    if symbol in COMPARISONS:
        return COMPARISONS[symbol](as_real(a), as_real(b))
    if symbol == "%":
        value.divide(as_value(a), as_value(b))
        return _on_reals("-", a, _on_reals("*", math.floor(as_real(a) / as_real(b)), b))
    return value.BINARY_OPERATORS["^" if symbol == "**" else symbol](as_value(a), as_value(b))


def _on_angles(logic: Logic, symbol: str, a: Any, b: Any) -> Any:
    """As the unsigned integers of their digits, where the specification says so, and otherwise as radians."""
    both, angle = is_angle(a) and is_angle(b), a if is_angle(a) else b
    scaled = not both and not isinstance(a, Value) and not isinstance(b, Value)
    if symbol in COMPARISONS or (both and symbol in ("+", "-", "/", *BITWISE)):
        widths = [width_of(item) for item in (a, b) if is_angle(item)]
        common = Type("angle", None if None in widths else max(width or 0 for width in widths))
        a, b = convert(logic, a, common), convert(logic, b, common)
        if common.width:
            return _on_words(logic, symbol, a, b, Type("uint" if symbol == "/" else "angle", common.width))
    elif not (scaled and (symbol == "*" or (angle is a and symbol in ("/", "^", *SHIFTS)))):
        return _on_reals(symbol, a, b) if symbol not in (*BITWISE, *SHIFTS) else as_integer(angle)
    elif width := width_of(angle):
        return _on_words(logic, symbol, a, b, Type("angle", width))
    if symbol in (*BITWISE, *SHIFTS):
        raise InputError("an angle with no width has no digits", "Declare its width, as in angle[16].")
    result = _on_reals(symbol, a, b)
    return result if symbol in COMPARISONS or (both and symbol == "/") else convert(logic, result, Type("angle"))


def _result_type(symbol: str, a: Any, b: Any) -> Type:
    """A literal is as wide as the machine. Bits have a width only for the operators on digits."""
    if symbol in BITWISE and _is_bool(a) and _is_bool(b):
        return Type("bool", 1)
    operands = (a,) if symbol in (*SHIFTS, "**") else (a, b)
    sized = [Type(item.kind, width_of(item)) for item in operands if width_of(item) and not _is_bool(item)]
    on_digits = symbol in BITWISE or symbol in SHIFTS
    decides = len(sized) == len(operands) or any(each.bits >= MACHINE_WIDTH for each in sized)
    if sized and (on_digits or (decides and all(each.name != "bit" for each in sized))):
        return max(sized, key=lambda each: (each.width, each.name))
    return Type("int")


def _on_words(logic: Logic, symbol: str, a: Any, b: Any, to: Type) -> Any:
    if isinstance(a, Measured) or isinstance(b, Measured):
        if symbol in COMPARISONS:
            return of_truth(_compared(logic, symbol, a, b))
        return of_digits(to.name, _on_measured(logic, symbol, a, b, to.width), to.width is not None)
    x, y = (item.value if isinstance(item, Sized) else as_integer(item) for item in (a, b))
    if symbol in COMPARISONS:
        return COMPARISONS[symbol](x, y)
    _check_operand(symbol, y)
    if symbol in ("**", "<<"):
        check_width(y if symbol == "<<" else (x.bit_length() - 1) * y)
    result = int(ON_INTEGERS[symbol](x, y))
    check_width(result.bit_length())
    return result if to.width is None else bool(result) if to.name == "bool" else wrapped(to.name, to.width, result)


def _check_operand(symbol: str, number: int) -> None:
    if symbol in ("/", "%") and not number:
        raise InputError("this divides by zero", "Correct the expression.")
    if symbol in SHIFTS and number < 0:
        raise InputError("this shifts by a negative count", "Correct the expression.")


def cast_for_test(logic: Logic, item: Any, other: Any) -> Any:
    """The specification's own examples test int[2](syndrome) == 3, though no such integer is 3. So a cast that is
    tested for a number with no sign stands for its digits. A variable stands for its value."""
    signed = isinstance(item, Sized | Measured) and item.kind == "int" and width_of(item)
    return convert(logic, item, Type("uint", signed)) if signed and isinstance(other, int) and other >= 0 else item


def _compared(logic: Logic, symbol: str, a: Any, b: Any) -> Truth:
    for item, other in (a, b), (b, a):
        if symbol in ("==", "!=") and isinstance(other, int) and other >= 0 and item.kind != "int":
            return logic.compare(item.digits, symbol, digits_of(other))
    width = max(len(digits_of(a)), len(digits_of(b)))
    (*x, x_sign), (*y, y_sign) = digits_of(a, width), digits_of(b, width)
    return logic.compare([*x, negate(x_sign)], symbol, [*y, negate(y_sign)])


def _on_measured(logic: Logic, symbol: str, a: Any, b: Any, width: int | None) -> list[Truth]:
    x, y = digits_of(a), digits_of(b)
    if not isinstance(b, Measured):
        _check_operand(symbol, b.value if isinstance(b, Sized) else as_integer(b))
    if symbol in SHIFTS:
        width = width or (len(x) if symbol == ">>" else MACHINE_WIDTH)
        return logic.shift(digits_of(a, width), y, symbol == "<<", x[-1])
    width = width or (len(x) + len(y) if symbol == "*" else max(len(x), len(y)) + 1)
    check_width(width)
    if symbol in ("/", "%") and not (x[-1] or y[-1]):
        return (logic.divide(x, y)[symbol == "%"] + [FALSE] * width)[:width]
    x, y = digits_of(a, width), digits_of(b, width)
    if symbol in BITWISE:
        return [
            logic.small({"&": logic.both, "|": logic.either, "^": xor}[symbol](*pair))
            for pair in zip(x, y, strict=True)
        ]
    if symbol in ("+", "-", "*"):
        return logic.add(x, y) if symbol == "+" else logic.subtract(x, y) if symbol == "-" else logic.multiply(x, y)
    raise InputError(f"the operator '{symbol}' is not supported on signed measured values", "Cast them to uint.")


def builtin(logic: Logic, name: str, arguments: list[Any]) -> Any:
    wanted = 2 if name in ("mod", "pow", "rotl", "rotr") else 1
    if len(arguments) != wanted:
        cause = f"'{name}' takes {wanted} argument{'s' * (wanted > 1)}, but is given {len(arguments)}"
        raise InputError(cause, "Correct the call.")
    first = arguments[0]
    if name in ("mod", "pow"):
        return binary(logic, "%" if name == "mod" else "**", *arguments)
    if name in ("floor", "ceiling"):
        return value.exact((math.floor if name == "floor" else math.ceil)(as_real(first)))
    if name == "popcount":
        if width_of(first) is None and not isinstance(first, Measured):
            return as_integer(first).bit_count()
        return of_digits("int", [*logic.count_ones(digits_of(first, width_of(first))), FALSE], sized=False)
    if name in ("rotl", "rotr"):
        if not (width := width_of(first)):
            raise unsuitable(first, "a value with a width")
        digits, shift = digits_of(first, width), as_integer(arguments[1]) * (1 if name == "rotr" else -1) % width
        return of_digits(first.kind, digits[shift:] + digits[:shift])
    return value.function(name, as_value(first))
