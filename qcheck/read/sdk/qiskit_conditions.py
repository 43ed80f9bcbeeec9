"""Qiskit's classical expressions and variables. Every value is a number with no sign, and a Bool has one digit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from qiskit.circuit import ClassicalRegister, Clbit
from qiskit.circuit.classical import expr, types

from ...errors import InputError
from ..builder import Builder
from ..logic import FALSE, Truth, constant, negate, word, xor

RELATIONS = {"EQUAL": "==", "NOT_EQUAL": "!=", "LESS": "<", "LESS_EQUAL": "<=", "GREATER": ">", "GREATER_EQUAL": ">="}
Clbits = Mapping[Any, int]


def _width(kind: Any) -> int:
    if kind.kind not in (types.Bool, types.Uint):
        raise InputError(
            f"this computes with a {kind.kind.__name__}", "Keep to Bool and Uint in conditions and stores."
        )
    return int(kind.width) if kind.kind is types.Uint else 1


def _fitted(digits: Sequence[Truth], width: int) -> list[Truth]:
    return [*digits, *[FALSE] * width][:width]


class Expressions:
    """`bit` gives our number for each Clbit in scope."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self._variables: dict[Any, Sequence[int]] = {}

    def truth(self, condition: Any, bit: Clbits) -> Truth:
        """`condition` is an expression, or anything with a value to compare it with."""
        logic = self.builder.flow.logic
        if isinstance(condition, tuple):
            return logic.compare(self._number(condition[0], bit), "==", constant(int(condition[1])))
        return logic.nonzero(self._number(condition, bit))

    def set_variable(self, variable: Any, number: int) -> None:
        self.store(variable, expr.Value(number, variable.type), {})

    def store(self, target: Any, source: Any, bit: Clbits) -> None:
        if target.type.kind not in (types.Bool, types.Uint):
            return  # nothing that is read can depend on it
        digits = self._number(source, bit)
        if isinstance(target, expr.Var) and target.standalone and target not in self._variables:
            self._variables[target] = self.builder.hidden_bits(_width(target.type), target.name)
        if not isinstance(target, expr.Index):
            bits = self._bits(target, bit)
            self.builder.store(bits, _fitted(digits, len(bits)))
            return
        logic, bits, index = self.builder.flow.logic, self._bits(target.target, bit), self._number(target.index, bit)
        chosen = (logic.compare(index, "==", constant(place)) for place in range(len(bits)))
        pairs = zip(chosen, word(bits), strict=True)
        self.builder.store(bits, [logic.choose(here, digits[0], old) for here, old in pairs])

    def _bits(self, place: Any, bit: Clbits) -> Sequence[int]:
        if isinstance(place, expr.Var) and place.standalone:
            if place not in self._variables:
                raise InputError(
                    f"the variable '{place.name}' is an input, or was never set", "Store a value in it first."
                )
            return self._variables[place]
        place = getattr(place, "var", place)
        members = [place] if isinstance(place, Clbit) else place if isinstance(place, ClassicalRegister) else [None]
        if not all(member in bit for member in members):
            raise InputError("this uses bits that its block was not given", "Add them to the instruction's clbits.")
        return [bit[member] for member in members]

    def _number(self, node: Any, bit: Clbits) -> list[Truth]:
        logic = self.builder.flow.logic
        if not isinstance(node, expr.Expr):
            return word(self._bits(node, bit))
        width = _width(node.type)
        if isinstance(node, expr.Value):
            return constant(int(node.value), width)
        if isinstance(node, expr.Cast):
            operand = self._number(node.operand, bit)
            return [logic.nonzero(operand)] if node.type.kind is types.Bool else _fitted(operand, width)
        if isinstance(node, expr.Index):
            return logic.shift(self._number(node.target, bit), self._number(node.index, bit), left=False)[:1]
        if isinstance(node, expr.Unary) and node.op.name in ("BIT_NOT", "LOGIC_NOT"):
            return [negate(digit) for digit in self._number(node.operand, bit)]
        if isinstance(node, expr.Binary):
            return _fitted(
                self._binary(node.op.name, self._number(node.left, bit), self._number(node.right, bit)), width
            )
        if isinstance(node, expr.Var):
            return word(self._bits(node, bit))
        raise InputError(f"the expression {str(node)[:60]} is not supported", "Rewrite it with other operators.")

    def _binary(self, name: str, a: list[Truth], b: list[Truth]) -> list[Truth]:
        logic = self.builder.flow.logic
        if name in RELATIONS:
            return [logic.compare(a, RELATIONS[name], b)]
        if name.startswith("SHIFT"):
            return logic.shift(a, b, left=name == "SHIFT_LEFT")
        if join := {"AND": logic.both, "OR": logic.either, "XOR": xor}.get(name.rpartition("_")[2]):
            return [logic.small(join(x, y)) for x, y in zip(a, b, strict=True)]
        if name in ("ADD", "SUB", "MUL"):
            return logic.add(a, b) if name == "ADD" else logic.subtract(a, b) if name == "SUB" else logic.multiply(a, b)
        if name == "DIV":
            return logic.divide(a, b)[0]
        raise InputError(f"the operator {name} is not supported", "Rewrite the expression without it.")
