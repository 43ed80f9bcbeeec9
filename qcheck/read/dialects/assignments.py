"""Assignments to bits in OpenQASM 2, which TKET writes for Quantinuum: `t[0] = (s[0] ^ s[1]);` and `d = (a + b);`.

A register is a whole number with no sign. The hardware computes in a wide word, and cuts the result when it is stored.
So a result's low digits are defined whatever that word's width, and only they may be used where one can be negative.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from ...errors import InputError
from .. import logic, value
from ..builder import Builder
from ..logic import FALSE, Truth

Digits = list[Truth]  # the least significant first
COMPARISON_SIGNS = ("==", "!=", "<", "<=", ">", ">=")


class Assignments:
    """`bits_of` gives the bits that an operand of the grammar names."""

    def __init__(self, builder: Builder, bits_of: Callable[[Any], Sequence[int]]) -> None:
        self.builder, self.logic, self.bits_of = builder, builder.flow.logic, bits_of

    def assign(self, target: Any, expression: Any) -> None:
        bits = self.bits_of(target)
        self.builder.store(bits, self._low(expression, len(bits)))

    def _low(self, node: Any, width: int) -> Digits:
        """The expression's lowest digits."""
        self.builder.tick()
        match node.data, node.children:
            case "prefix", [operator, operand]:
                inverted = [logic.negate(digit) for digit in self._low(operand, width)]
                return inverted if operator == "~" else _cut(self.logic.add(inverted, [], logic.TRUE), width)
            case "infix", [left, "<<", right]:
                return self.logic.shift(self._low(left, width), self._whole(right), left=True)
            case "infix", [left, "**", right]:
                return self.logic.power(self._low(left, width), self._whole(right))
            case "infix", [left, "+" | "-" | "*" | "&" | "|" | "^" as operator, right]:
                return self._combine(self._low(left, width), operator, self._low(right, width))
        return _cut(self._whole(node), width)

    def _whole(self, node: Any) -> Digits:
        """All its digits."""
        self.builder.tick()
        match node.data, node.children:
            case "operand", _:
                return logic.word(self.bits_of(node))
            case "whole_number", [token]:
                if not token.isdecimal():
                    raise InputError(f"expected a whole number, but found '{token[:40]}'", "Write it with digits only.")
                return logic.constant(int(value.literal(token).real)) or [FALSE]
            case "infix", [left, operator, right] if operator not in ("-", "<<", "**"):
                a, b = self._whole(left), self._whole(right)
                if operator in COMPARISON_SIGNS:
                    return [self.logic.compare(a, str(operator), b)]
                if operator == ">>":
                    return self.logic.shift(a, b, left=False)
                if operator == "/":
                    if logic.TRUE not in b:
                        raise InputError("this divides by a number that may be 0", "Divide by a constant.")
                    return self.logic.divide(a, b)[0]
                width = len(a) + len(b) if operator == "*" else max(len(a), len(b)) + (operator == "+")
                return self._combine(_cut(a, width), operator, _cut(b, width))
        operator = node.children[node.data == "infix"]
        cause = f"the result of '{operator}' depends here on the width of the machine's word"
        raise InputError(cause, "Store it in a register first, and use that register.")

    def _combine(self, a: Digits, operator: str, b: Digits) -> Digits:
        """The operands and the result have one width."""
        if operator in ("+", "-", "*"):
            return {"+": self.logic.add, "-": self.logic.subtract, "*": self.logic.multiply}[operator](a, b)
        combine = {"&": self.logic.both, "|": self.logic.either, "^": logic.xor}[operator]
        return [self.logic.small(combine(x, y)) for x, y in zip(a, b, strict=True)]


def _cut(digits: Digits, width: int) -> Digits:
    return (digits + [FALSE] * width)[:width]
