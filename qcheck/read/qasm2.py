"""The general reader of OpenQASM 2: it feeds the grammar's statements to the builder."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from . import logic, value
from .block import Block, sequence
from .builder import Operand, Wires
from .dialects.assignments import Assignments
from .formals import check_distinct, check_formals, formal_wires
from .library import Definition, suggest
from .limits import too_deep
from .syntax2 import Code, parse
from .value import Value

if TYPE_CHECKING:
    from .program import Program
    from .text import Piece

QASM2_CONSTANTS = {"pi": value.PI, "π": value.PI}


class Qasm2Reader:
    def __init__(self, program: Program) -> None:
        self.program, self.builder = program, program.builder

    def run(self, piece: Piece) -> None:
        self._block(parse(piece, self.builder.tick), piece)

    def _block(self, statements: list[Any], piece: Piece) -> None:
        for statement in statements:
            self._statement(statement, piece)

    def definition(self, piece: Piece, before: int) -> Definition:
        """A definition that the scanner took, for a statement that it did not."""
        (statement,) = parse(piece, self.builder.tick)
        return self._definition(statement.children, piece, before)

    def _statement(self, statement: Any, piece: Piece) -> None:
        builder, parts = self.builder, statement.children
        line = builder.line = _line(statement, piece) or builder.line
        try:
            match statement.data:
                case "version":
                    self.program.version_line(str(parts[0]))
                case "include":
                    self.program.include(parts[0][1:-1], piece.text)
                case "qreg" | "creg":
                    self.program.declare(str(parts[0]), _integer(parts[1]), statement.data == "qreg")
                case "definition":
                    self.program.define(self._definition(parts, piece, len(builder.library.history)))
                case "opaque":
                    self.program.declare_opaque(str(parts[0]), len(parts[1].children), len(parts[2].children))
                case "call":
                    codes, operands = parts[1].children, parts[2].children
                    gate = builder.library.find(str(parts[0]), qubits=len(operands))
                    gate.check(len(codes), len(operands))
                    block = builder.library.bind(gate, [evaluate_angle(code, QASM2_CONSTANTS) for code in codes])
                    builder.apply(block, [self._operand(operand) for operand in operands])
                case "measure":
                    builder.measure(self._operand(parts[1]), self._operand(parts[2], quantum=False))
                case "reset":
                    builder.reset(self._operand(parts[1]))
                case "barrier":
                    for operand in parts[0].children:
                        self._operand(operand)
                case "branch":
                    bits, number = logic.word(self._bits(parts[0])), logic.constant(_integer(parts[2]))
                    holds = builder.flow.logic.compare(bits, str(parts[1]), number)
                    builder.branch([(holds, lambda: self._block(parts[3:], piece))])
                case "assignment":
                    Assignments(builder, self._bits).assign(*parts)
        except InputError as error:
            raise piece.text.locate(error, line) from None
        except RecursionError:
            raise piece.text.locate(too_deep(), line) from None

    def _bits(self, operand: Any) -> Sequence[int]:
        bits = self._operand(operand, quantum=False)
        return [bits] if isinstance(bits, int) else bits

    def _operand(self, operand: Any, quantum: bool = True) -> Operand:
        name, *index = operand.children
        register: Wires = self.builder.register(str(name), quantum)
        return register.at(_integer(index[0]), name) if index else register.operand

    def _definition(self, parts: list[Any], piece: Piece, before: int) -> Definition:
        library, name = self.builder.library, str(parts[0])
        parameters, qubits = ([str(token) for token in part.children] for part in parts[1:3])
        check_formals(name, parameters, qubits)
        places, known = {qubit: place for place, qubit in enumerate(qubits)}, {*parameters, *QASM2_CONSTANTS}
        calls = []
        for statement in parts[3:]:
            try:
                operands = [operand.children for operand in statement.children[-1].children]
                wires = formal_wires(name, places, [(str(operand[0]), len(operand) > 1) for operand in operands])
                if statement.data == "call":
                    gate = library.find_within(name, str(statement.children[0]), before, len(wires))
                    codes = statement.children[1].children
                    gate.check(len(codes), len(wires))
                    check_distinct(qubits, wires)
                    for code in codes:
                        check_names(code, known)
                    calls.append((gate, codes, wires))
            except InputError as error:
                raise piece.text.locate(error, _line(statement, piece)) from None

        def body(arguments: tuple[Value, ...]) -> Block:
            self.builder.tick()
            scope = QASM2_CONSTANTS | dict(zip(parameters, arguments, strict=True))
            bound = [(library.bind(g, [evaluate_angle(code, scope) for code in codes]), at) for g, codes, at in calls]
            return sequence(len(qubits), bound)

        size = max(1, sum(gate.size for gate, _, _ in calls))
        depth = 1 + max((gate.depth for gate, _, _ in calls), default=0)
        return Definition(name, len(parameters), len(qubits), body, size, depth)


def _line(statement: Any, piece: Piece) -> int:
    while hasattr(statement, "children"):
        if not statement.children:
            return piece.line
        statement = statement.children[0]
    return int(piece.line + statement.line - 1)


def _integer(token: str) -> int:
    if not token.isdecimal():
        raise InputError(f"expected a whole number, but found '{token[:40]}'", "Write it with digits only.")
    return int(value.literal(token).real)


def check_names(code: Code, known: Mapping[str, Value] | set[str]) -> None:
    for step, token in code:
        if step == "NAME" and token not in known:
            remedy = "An angle is made of numbers, pi and the parameters of the gate being defined."
            raise InputError(f"there is no parameter '{token}'", suggest(token, known, remedy))
        if step == "function" and token not in value.FUNCTION_NAMES:
            remedy = f"The functions are {', '.join(value.FUNCTION_NAMES)}."
            raise InputError(f"there is no function '{token}'", remedy)


def evaluate_angle(code: Code, scope: Mapping[str, Value]) -> Value:
    check_names(code, scope)
    stack: list[Value] = []
    for step, token in code:
        if step == "NUMBER":
            stack.append(value.literal(token))
        elif step == "NAME":
            stack.append(scope[token])
        elif step == "negate":
            stack.append(value.negate(stack.pop()))
        elif step == "function":
            stack.append(value.function(token, stack.pop()))
        else:
            right = stack.pop()
            stack.append(value.BINARY_OPERATORS["^" if token == "**" else token](stack.pop(), right))
    return stack[0]
