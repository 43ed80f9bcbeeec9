"""TKET's operations on bits. A register is an unsigned integer, which is cut only where it is stored."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import zip_longest
from typing import Any

import pytket

from ...errors import InputError
from ..builder import Builder
from ..logic import FALSE, TRUE, Logic, Number, Truth, constant, known, negate, word, xor

IN_PLACE = ("ExplicitModifier", "ClassicalTransform")
CLASSICAL = ("SetBits", "CopyBits", "RangePredicate", "MultiBit", "ClExpr", "ExplicitPredicate", *IN_PLACE)
RELATIONS = {"Eq": "==", "Neq": "!=", "Lt": "<", "Gt": ">", "Leq": "<=", "Geq": ">="}
WIDEST_WHOLE = 4096


def run_classical(op: Any, bits: Sequence[int], builder: Builder) -> None:
    """`bits` are its inputs, then those that it both reads and writes, then its outputs."""
    name, logic = op.type.name, builder.flow.logic
    if name == "ClExpr":
        outputs = [bits[place] for place in op.expr.output_posn]
        builder.store(outputs, _TketExpression(op.expr, bits, logic).digits(op.expr.expr, len(outputs)))
        return
    if name == "MultiBit":
        size = len(bits) // _serialised(op, len(bits))["n"]
        for start in range(0, len(bits), size):
            run_classical(op.basic_op, bits[start : start + size], builder)
        return
    outputs_from = {"SetBits": 0, "CopyBits": len(bits) // 2, "ClassicalTransform": 0}.get(name, len(bits) - 1)
    read, written = word(bits if name in IN_PLACE else bits[:outputs_from]), bits[outputs_from:]
    if name == "SetBits":
        values = [TRUE if value else FALSE for value in op.values]
    elif name == "CopyBits":
        values = read
    elif name == "RangePredicate":
        values = [_within(read, op.lower, op.upper, logic)]
    else:
        table = _serialised(op, len(bits))["values"][: 1 << len(read)]
        if len(table) < 1 << len(read):
            raise InputError(f"the table of this '{name}' is too short", "Give a value for each input.")
        values = [_looked_up([entry >> k & 1 for entry in table], read, logic) for k in range(len(written))]
    builder.store(written, values)


def _within(number: Number, lower: int, upper: int, logic: Logic) -> Truth:
    if lower == upper:
        return logic.compare(number, "==", constant(lower))
    above = logic.compare(number, ">=", constant(lower))
    return above if upper + 1 >> len(number) else logic.both(above, logic.compare(number, "<=", constant(upper)))


def _serialised(op: Any, width: int) -> Any:
    """Python sees some of its fields only in this form."""
    alone = pytket.Circuit(0, width)
    return alone.add_gate(op, alone.bits).to_dict()["commands"][0]["op"]["classical"]


def _looked_up(table: Sequence[int], index: Number, logic: Logic) -> Truth:
    if len(set(table)) == 1:
        return TRUE if table[0] else FALSE
    low, high = (_looked_up(half, index[:-1], logic) for half in (table[: len(table) // 2], table[len(table) // 2 :]))
    return logic.small(logic.choose(index[-1], high, low))


def _cut(number: Number, width: int | None) -> list[Truth]:
    return list(number) if width is None else [*number[:width], *[FALSE] * (width - len(number))]


class _TketExpression:
    def __init__(self, wired: Any, bits: Sequence[int], logic: Logic) -> None:
        self.logic = logic
        self.bits = {index: word([bits[place]]) for index, place in wired.bit_posn.items()}
        self.registers = {index: word(bits[place] for place in places) for index, places in wired.reg_posn.items()}

    def digits(self, term: Any, width: int | None) -> list[Truth]:
        """The lowest `width` digits of its value, or with None all of them."""
        if isinstance(term, int):
            return _cut(constant(term), width)
        if hasattr(term, "index"):
            return _cut((self.bits if type(term).__name__ == "ClBitVar" else self.registers)[term.index], width)
        name = term.op.name[3:]
        if name in RELATIONS:
            left, right = (self.digits(argument, None) for argument in term.args)
            return _cut([self.logic.compare(left, RELATIONS[name], right)], width)
        if term.op.name.startswith("Bit"):
            return _cut(self._of_width(name, term.args, 1), width)
        if name in ("Rsh", "Div"):
            left, right = (self.digits(argument, None) for argument in term.args)
            if name == "Div" and not known(right):
                raise InputError("this divides by a number that may be 0", "Divide by a constant.")
            quotient = self.logic.divide(left, right)[0] if name == "Div" else self.logic.shift(left, right, left=False)
            return _cut(quotient, width)
        return self._of_width(name, term.args, self._whole_width(term) if width is None else width)

    def _of_width(self, name: str, arguments: Sequence[Any], width: int) -> list[Truth]:
        """The operators whose low digits depend only on the low digits of what they are given."""
        logic = self.logic
        if name == "Lsh":
            return logic.shift(self.digits(arguments[0], width), self.digits(arguments[1], None), left=True)
        if name == "Pow":
            return logic.power(self.digits(arguments[0], width), self.digits(arguments[1], None))
        operands = [self.digits(argument, width) for argument in arguments]
        if name in ("Zero", "One"):
            return [TRUE if name == "One" else FALSE] * width
        if name in ("Not", "Neg"):
            return list(map(negate, operands[0])) if name == "Not" else logic.subtract([], operands[0])
        if bitwise := {"And": logic.both, "Or": logic.either, "Xor": xor}.get(name):
            return [logic.small(reduce(bitwise, column)) for column in zip_longest(*operands)]
        if name in ("Add", "Sub", "Mul"):
            return reduce({"Add": logic.add, "Sub": logic.subtract, "Mul": logic.multiply}[name], operands)
        raise InputError(f"the classical operator '{name}' is not supported", "Write it with the other operators.")

    def _whole_width(self, term: Any) -> int:
        name = term.op.name[3:]
        if name in ("Not", "Neg", "Sub", "One", "Pow"):
            cause = f"'{name}' is compared, divided or shifted here, so the result depends on the machine's word size"
            raise InputError(cause, "Store it in a register first.")
        operands = [self.digits(argument, None) for argument in term.args]
        widths = [len(operand) for operand in operands]
        if name == "Lsh":
            width = widths[0] + (known(operands[1]) or (1 << widths[1]) - 1)
        else:
            width = sum(widths) if name == "Mul" else max(widths, default=0) + (len(widths) - 1) * (name == "Add")
        if width > WIDEST_WHOLE:
            raise InputError(f"this value may have more than {WIDEST_WHOLE} bits", "Store it in a register first.")
        return width
