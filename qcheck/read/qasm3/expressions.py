"""Evaluating the expressions of OpenQASM 3."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from openqasm3 import ast

from ...errors import InputError
from .. import value
from ..builder import Builder, Input, Wires
from ..library import suggest
from ..limits import exceeded, limit
from ..logic import bits_in
from . import operators
from .casts import FINE_WIDTH, as_integer, as_value, convert, digits_of, is_angle, of_digits, width_of
from .memory import Memory, written_since
from .scope import MACHINE_WIDTH, Duration, Measured, Scope, Sized, Type, Unknown, Variable

_TAU, _EULER = value.Value(pi=Fraction(2)), value.function("exp", value.exact(1))
CONSTANTS = {"pi": value.PI, "π": value.PI, "tau": _TAU, "τ": _TAU, "euler": _EULER, "ℇ": _EULER}
TYPES = {"Int": "int", "Uint": "uint", "Float": "float", "Angle": "angle", "Bit": "bit", "Bool": "bool"}
TYPES |= {"Duration": "duration", "Stretch": "duration"}
ARITHMETIC = ("+", "-", "*", "/", "**")


class Evaluator:
    """`call` runs a subroutine. Where `real` is set the result is an angle, so integers divide as reals."""

    def __init__(self, builder: Builder, call: Callable[[str, list[Any], Scope], Any]) -> None:
        self.builder, self._call = builder, call
        self.memory, self.logic = Memory(builder), builder.flow.logic
        self.input_widths: dict[value.Value, int] = {}  # of the inputs that are sized angles

    def evaluate(self, node: Any, scope: Scope, real: bool = False) -> Any:
        return self.memory.load(self.reference(node, scope, real))

    def reference(self, node: Any, scope: Scope, real: bool = False) -> Any:
        """As `evaluate`, but bits stay the Wires that they are."""
        match node:
            case ast.Identifier():
                return self._read(node.name, scope)
            case ast.IntegerLiteral() | ast.BooleanLiteral():
                return node.value
            case ast.IndexedIdentifier():
                item = self._read(node.name.name, scope)
                for index in node.indices:
                    item = self._index(item, index, scope, node.name)
                return item
            case ast.BinaryExpression():
                return self._binary(node, scope, real)
            case ast.FloatLiteral():
                return value.literal(node.text)
            case ast.IndexExpression():
                return self._index(self.reference(node.collection, scope), node.index, scope, node.collection)
            case ast.UnaryExpression():
                operand = self.evaluate(node.expression, scope, real and node.op.name == "-")
                return operators.unary(self.logic, node.op.name, operand)
            case ast.BitstringLiteral():
                return Sized("bit", node.width, node.value)
            case ast.DurationLiteral() | ast.DurationOf():
                return Duration()
            case ast.Cast():
                return self.converted(node.argument, self.type_of(node.type, scope), scope)
            case ast.ArrayLiteral() | ast.DiscreteSet():
                return [self.evaluate(element, scope, real) for element in node.values]
            case ast.FunctionCall() if node.name.name in operators.BUILTINS:
                real = node.name.name in value.FUNCTION_NAMES or node.name.name in ("floor", "ceiling") or real
                arguments = [self.evaluate(argument, scope, real) for argument in node.arguments]
                return operators.builtin(self.logic, node.name.name, arguments)
            case ast.FunctionCall():
                return self._call(node.name.name, node.arguments, scope)
            case ast.SizeOf():
                return self._size_of(node, scope)
            case ast.Concatenation():
                return _join(self.reference(node.lhs, scope), self.reference(node.rhs, scope))
        what = "complex numbers are" if isinstance(node, ast.ImaginaryLiteral) else "this kind of expression is"
        raise InputError(f"{what} not supported", "Rewrite the statement without it.")

    def integer(self, node: Any, scope: Scope) -> int:
        return as_integer(self.evaluate(node, scope))

    def angle(self, node: Any, scope: Scope) -> value.Value:
        return as_value(self.evaluate(node, scope, real=True))

    def converted(self, node: Any, to: Type, scope: Scope) -> Any:
        return self.as_type(self.evaluate(node, scope, to.real), to)

    def as_type(self, item: Any, to: Type) -> Any:
        own_width = self.input_widths.get(item) if isinstance(item, value.Value) else None
        if to.name == "angle" and own_width and own_width <= (to.width or own_width):
            return item
        result = convert(self.logic, item, to)
        if to.name == "angle" and isinstance(result, value.Value):
            self.note_real_inputs()
        return result

    def note_real_inputs(self) -> None:
        circuit = self.builder.circuit
        note = f"{circuit.name}: an input is read as any real number, so it is not rounded or wrapped to fit a type."
        if note not in circuit.notes:
            circuit.notes.append(note)

    def wires(self, node: Any, scope: Scope, quantum: bool = True) -> Wires:
        item = self.reference(node, scope)
        if not isinstance(item, Wires) or item.quantum != quantum:
            wanted = "qubits" if quantum else "bits"
            raise InputError(f"'{name_of(node)}' does not stand for {wanted}", "Correct the operand.")
        return item

    def type_of(self, node: Any, scope: Scope) -> Type:
        if isinstance(node, ast.ArrayType):
            shape = tuple(self.integer(size, scope) for size in node.dimensions)
            if min(shape) < 0 or math.prod(size or 1 for size in shape) > limit("LOOP"):
                raise exceeded("LOOP", "this array has a negative size, or more than {} elements")
            return self.type_of(node.base_type, scope)._replace(shape=shape)
        name = TYPES.get(type(node).__name__.removesuffix("Type"))
        if name is None:
            raise InputError("complex numbers are not supported", "Rewrite the statement without them.")
        width = None if getattr(node, "size", None) is None else self.integer(node.size, scope)
        if width is not None and width < 1:
            raise InputError(f"a width of {width} is not possible", "Give a width of 1 or more.")
        return Type(name, width)

    def find(self, name: str, scope: Scope) -> Any:
        place: Scope | None = scope
        while place is not None and name not in place.names:
            place = place.parent
        if place is None:
            if name in CONSTANTS:
                return CONSTANTS[name]
            known = [other for outer in scope.chain() for other in outer.names]
            remedy = suggest(name, [*known, *CONSTANTS], "Declare it before its first use. A parameter is an `input`.")
            raise InputError(f"'{name}' is not declared", remedy)
        item = place.names[name]
        if scope.gate and not place.gate and not (isinstance(item, Input) or getattr(item, "constant", False)):
            remedy = "A definition can use only its own parameters and qubits, inputs and constants."
            raise InputError(f"'{name}' cannot be used in the gate {scope.gate.name}", remedy)
        return item

    def _read(self, name: str, scope: Scope) -> Any:
        if name.startswith("$") and not scope.gate:
            return Wires(True, [self.builder.physical(int(name[1:]))], scalar=True)
        item = self.find(name, scope)
        if isinstance(item, Input):
            return value.parameter(name)
        return _known(self.memory.read(item), name) if isinstance(item, Variable) else item

    def _binary(self, node: Any, scope: Scope, real: bool) -> Any:
        symbol, circuit = node.op.name, self.builder.circuit
        inner = real and symbol in ARITHMETIC
        a = self.evaluate(node.lhs, scope, inner)
        if symbol == "^" and real and not is_angle(a):
            raise InputError("in OpenQASM 3, '^' is exclusive or, not a power", "Write the power with **.")
        if symbol in ("&&", "||") and isinstance(a, int | Sized) and bool(getattr(a, "value", a)) == (symbol == "||"):
            return symbol == "||"
        since = len(circuit)
        b = self.evaluate(node.rhs, scope, inner)
        if isinstance(a, Measured) and len(circuit) > since:
            skippable = symbol in ("&&", "||") and _calls(node.rhs)
            if skippable or written_since(circuit, since) & bits_in(cube for digit in a.digits for cube in digit):
                raise InputError("a subroutine acts in the middle of this expression", "Call it beforehand.")
        if symbol in ("==", "!="):
            a = operators.cast_for_test(self.logic, a, b) if isinstance(node.lhs, ast.Cast) else a
            b = operators.cast_for_test(self.logic, b, a) if isinstance(node.rhs, ast.Cast) else b
        return self.combine(symbol, a, b, inner)

    def combine(self, symbol: str, a: Any, b: Any, real: bool) -> Any:
        self._refuse_digits_of_inputs(a, b)
        whole = real and symbol == "/" and all(isinstance(x, int | Sized) and not is_angle(x) for x in (a, b))
        if whole and as_integer(b) and as_integer(a) % as_integer(b):
            self.builder.note_division(self.builder.pinned or self.builder.line)
            a = as_value(a)
        return operators.binary(self.logic, symbol, a, b)

    def _refuse_digits_of_inputs(self, a: Any, b: Any) -> None:
        """With an integer or another angle, a sized angle is truncated and wrapped, and an input has no digits yet."""
        widths = [self.input_widths.get(item, 0) if isinstance(item, value.Value) else 0 for item in (a, b)]
        narrow = [width for width in widths if 0 < width < FINE_WIDTH]
        if narrow and all(
            width or not isinstance(item, value.Value) for item, width in zip((a, b), widths, strict=True)
        ):
            cause = f"this arithmetic on an input would be rounded to the {narrow[0]} digits of an angle[{narrow[0]}]"
            raise InputError(cause, "Declare the input as a `float`.")

    def _size_of(self, node: Any, scope: Scope) -> int:
        item = self.reference(node.target, scope)
        for _ in range(min(self.integer(node.index, scope), limit("NESTING")) if node.index else 0):
            item = item[0] if isinstance(item, list) and item else None
        if not isinstance(item, list | Wires):
            raise InputError("'sizeof' needs an array with that many dimensions", "Correct the call.")
        return len(item.wires if isinstance(item, Wires) else item)

    def steps(self, node: Any, scope: Scope, size: int | None = None) -> range:
        """start:step:end, with the end included. Within a `size`, either end may be left out or count backwards."""
        step = 1 if node.step is None else self.integer(node.step, scope)
        if not step or (size is None and (node.start is None or node.end is None)):
            raise InputError("this range never ends", "Give it a start, an end, and a step other than 0.")
        first, last = (0, (size or 0) - 1)[:: 1 if step > 0 else -1]
        start = first if node.start is None else self.integer(node.start, scope)
        end = last if node.end is None else self.integer(node.end, scope)
        if size is not None:
            start, end = (place + size if -size <= place < 0 else place for place in (start, end))
        return range(start, end + (1 if step > 0 else -1), step)

    def places(self, selector: Any, scope: Scope, size: int, name: str) -> int | Sequence[int]:
        """The positions that one index, range or set picks out."""
        picked: int | Sequence[int]
        if isinstance(selector, ast.RangeDefinition):
            picked = self.steps(selector, scope, size)
            checked = [place if place >= 0 else min(place, -size - 1) for place in (*picked[:1], *picked[-1:])]
        elif isinstance(selector, ast.DiscreteSet):
            picked = checked = [self.integer(element, scope) for element in selector.values]
        else:
            picked = self.integer(selector, scope)
            checked = [picked]
        for place in checked:
            if not -size <= place < size:
                cause = f"index {place} is out of range: '{name}' has a size of {size}"
                raise InputError(cause, f"Use an index from 0 to {size - 1}. A range includes its end.")
        if isinstance(picked, int):
            return picked % size
        return picked if isinstance(picked, range) else [place % size for place in picked]

    def _index(self, item: Any, index: Any, scope: Scope, base: Any) -> Any:
        selector, *rest = selectors(index)
        name = name_of(base)
        if isinstance(item, list):
            places = self.places(selector, scope, len(item), name)
            picked = [item[place] for place in ([places] if isinstance(places, int) else places)]
            picked = [self._index(element, rest, scope, base) if rest else _known(element, name) for element in picked]
            return picked[0] if isinstance(places, int) else picked
        if rest or not isinstance(item, Wires | Sized | Measured | int):
            raise InputError(f"'{name}' cannot be indexed in this way", "Correct the index.")
        if isinstance(item, Wires):
            places = self.places(selector, scope, len(item.wires), name)
            if isinstance(places, int):
                return Wires(item.quantum, [item.wires[places]], scalar=True)
            return Wires(item.quantum, [item.wires[place] for place in places])
        digits = digits_of(item, width_of(item) or MACHINE_WIDTH)
        places = self.places(selector, scope, len(digits), name)
        return of_digits("bit", [digits[place] for place in ([places] if isinstance(places, int) else places)])


def _calls(node: Any) -> bool:
    """Whether an expression calls a subroutine."""
    if isinstance(node, ast.FunctionCall) and node.name.name not in operators.BUILTINS:
        return True
    parts = vars(node).values() if isinstance(node, ast.QASMNode) else node if isinstance(node, list) else ()
    return any(map(_calls, parts))


def selectors(index: Any) -> list[Any]:
    return index if isinstance(index, list) else [index]


def name_of(node: Any) -> str:
    while not isinstance(node, str):
        node = getattr(node, "name", None) or getattr(node, "collection", "this")
    return node


def _known(item: Any, name: str) -> Any:
    if isinstance(item, Unknown):
        raise InputError(f"the value of '{name}' is not known here: {item.reason}", "Give it a fixed value first.")
    return item


def _join(a: Any, b: Any) -> Wires:
    if not (isinstance(a, Wires) and isinstance(b, Wires) and a.quantum == b.quantum):
        raise InputError("'++' joins two registers of the same kind", "Correct the alias.")
    if not set(a.wires).isdisjoint(b.wires):
        raise InputError("the two sides of '++' overlap", "Join registers that share nothing.")
    return Wires(a.quantum, [*a.wires, *b.wires])
