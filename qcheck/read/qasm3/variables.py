"""Declaring classical names and assigning to them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from openqasm3 import ast

from ...errors import InputError
from .. import value
from ..builder import Input, Wires
from ..logic import FALSE
from .casts import convert, digits_of, of_digits, width_of
from .expressions import Evaluator, name_of, selectors
from .memory import DOUBLE_BITS
from .operators import BUILTINS
from .scope import MACHINE_WIDTH, Duration, Measured, Scope, Sized, Type, Unknown, Variable

if TYPE_CHECKING:
    from ..program import Program


class Variables:
    def __init__(self, program: Program, evaluator: Evaluator) -> None:
        self.program, self.builder, self.evaluator = program, program.builder, evaluator
        self.memory, self.logic = evaluator.memory, evaluator.logic

    def name(self, name: str, meaning: object, scope: Scope) -> None:
        if name in scope.names or (name in BUILTINS and not isinstance(meaning, Variable | Wires)):
            raise InputError(f"the name '{name}' is already taken", "Rename or remove one declaration.")
        if scope.parent is None:
            self.builder.name(name, meaning)
        scope.names[name] = meaning

    def declare(self, node: Any, scope: Scope) -> None:
        name, declared = node.identifier.name, self.evaluator.type_of(node.type, scope)
        constant, source = isinstance(node, ast.ConstantDeclaration), getattr(node, "init_expression", None)
        bits_before = self.builder.circuit.bit_count if isinstance(node, ast.IODeclaration) else 0
        if isinstance(node, ast.IODeclaration) and node.io_identifier.name == "input":
            self._declare_input(name, declared, scope)
        elif declared.name == "bit" and not declared.shape and not constant:
            self._declare_bits(name, declared, source, scope)
        else:
            content = _blank(declared) if source is None else self._converted(source, declared, scope)
            if constant and isinstance(content, Measured):
                raise InputError(f"the constant '{name}' depends on a measurement", "Make it a variable.")
            variable = self.memory.variable(name, declared, content)
            variable.constant = constant
            if isinstance(node, ast.IODeclaration):
                self._declare_output(variable)
            self.name(name, variable, scope)
        if isinstance(node, ast.IODeclaration):
            circuit = self.builder.circuit
            circuit.outputs += tuple(range(bits_before, circuit.bit_count))

    def _converted(self, node: Any, to: Type, scope: Scope) -> Any:
        return self.evaluator.as_type(self.memory.load(self.result(node, scope, to.real)), to)

    def _declare_output(self, variable: Variable) -> None:
        """Its digits are a register of its name. Those of a float, or of an angle with no width, are a double's."""
        if variable.type.shape or variable.type.name == "duration":
            cause = f"the output '{variable.name}' is an array or a duration, which cannot be compared"
            raise InputError(cause, "Declare it without `output`.")
        width = variable.type.bits or DOUBLE_BITS
        variable.storage, variable.output = self.builder.declare(variable.name, width, False).wires, True
        del self.builder.names[variable.name]

    def _declare_input(self, name: str, declared: Type, scope: Scope) -> None:
        if declared.name in ("int", "uint", "angle"):
            self.evaluator.note_real_inputs()
        if declared.name == "duration":
            self.name(name, Duration(), scope)
        elif declared.name in ("bit", "bool") or len(declared.shape) > 1:
            raise InputError(f"the input '{name}' is not a number or a list of numbers", "Make it a `const`.")
        elif declared.shape:
            elements = [value.parameter(f"{name}[{k}]") for k in range(declared.shape[0])]
            self.name(name, variable := self.memory.variable(name, declared, elements), scope)
            variable.constant = True
        elif declared.name == "angle" and declared.width:
            self.name(name, Input(name), scope)  # the scanner is not told of it, because it knows only real numbers
            self.evaluator.input_widths[value.parameter(name)] = declared.width
        else:
            self.program.declare_input(name)

    def _declare_bits(self, name: str, declared: Type, source: Any, scope: Scope) -> None:
        since, first_new = len(self.builder.circuit), self.builder.flow.hidden
        content = None if source is None else self.result(source, scope)
        fixed = isinstance(content, int | Sized)
        if scope.parent is not None:
            if fixed and any(digits_of(content, declared.bits)):  # it stays known under a condition
                self.name(name, self.memory.variable(name, declared, convert(self.logic, content, declared)), scope)
                return
            wires = Wires(False, self.builder.hidden_bits(declared.bits), declared.width is None)
            self.name(name, wires, scope)
        elif fixed and any(digits_of(content, declared.bits)):  # the scanner would not know what they hold
            wires = self.builder.declare(name, declared.width, quantum=False)
        else:
            wires = self.program.declare(name, declared.width, quantum=False)
        if content is not None and (not fixed or any(digits_of(content, declared.bits))):
            self._write(wires, content, since, first_new)
        elif self.builder.flow.looping:  # an earlier round may have written them
            self._write(wires, 0, since, first_new)
        elif fixed:
            self.memory.known.update(dict.fromkeys(wires.wires, FALSE))

    def _write(self, target: Wires, content: Any, since: int, first_new: int) -> None:
        if not self.memory.redirect(content, target, since, first_new):
            width = len(target.wires)
            content = convert(self.logic, self.memory.load(content), Type("bit", width))
            self.memory.write(target.wires, digits_of(content, width))

    def result(self, node: Any, scope: Scope, real: bool = False) -> Any:
        """The value of an expression, or the new hidden bits of a measurement."""
        if not isinstance(node, ast.QuantumMeasurement):
            return self.evaluator.reference(node, scope, real)
        qubits = self.evaluator.wires(node.qubit, scope)
        bits = Wires(False, self.builder.hidden_bits(len(qubits.wires)), qubits.scalar)
        self.builder.measure(qubits.wires, bits.wires)
        return bits

    def measure(self, node: Any, scope: Scope) -> None:
        """A measurement into bits, into a variable, or into nothing."""
        if node.target is not None and not isinstance(self.evaluator.find(name_of(node.target), scope), Variable):
            qubits = self.evaluator.wires(node.measure.qubit, scope)
            self.builder.measure(qubits.wires, self.evaluator.wires(node.target, scope, quantum=False).wires)
            return
        bits = self.result(node.measure, scope)
        if node.target is not None:
            self._set(node.target, self.memory.load(bits), scope)

    def assign(self, node: Any, scope: Scope) -> None:
        target, symbol = self.evaluator.find(name_of(node.lvalue), scope), node.op.name[:-1]
        since, first_new = len(self.builder.circuit), self.builder.flow.hidden
        real = isinstance(target, Variable) and target.type.real and not hasattr(node.lvalue, "indices")
        real = real or (isinstance(target, Variable) and target.type.real and bool(target.type.shape))
        content = self.result(node.rvalue, scope, real)
        if symbol:
            old = self.evaluator.evaluate(node.lvalue, scope)
            content = self.evaluator.combine(symbol, old, self.memory.load(content), real)
        if isinstance(target, Wires):
            self._write(self.evaluator.wires(node.lvalue, scope, quantum=False), content, since, first_new)
        else:
            self._set(node.lvalue, self.memory.load(content), scope)

    def _set(self, target: Any, content: Any, scope: Scope) -> None:
        variable = self.evaluator.find(name := name_of(target), scope)
        if not isinstance(variable, Variable) or variable.constant:
            raise InputError(f"'{name}' cannot be assigned to", "Assign to a variable that is not `const`.")
        path = [selector for index in getattr(target, "indices", ()) for selector in selectors(index)]
        self.memory.assign(
            variable, self._replaced(self.memory.read(variable), variable.type, path, content, scope, name)
        )

    def _replaced(self, old: Any, declared: Type, path: list[Any], new: Any, scope: Scope, name: str) -> Any:
        """`old` with the part at `path` set to `new`."""
        if not path:
            return self.evaluator.as_type(new, declared)
        if isinstance(old, list) and not isinstance(new, Measured):
            place = self.evaluator.places(path[0], scope, len(old), name)
            if isinstance(place, int):
                element = declared._replace(shape=declared.shape[1:])
                old[place] = self._replaced(old[place], element, path[1:], new, scope, name)
                return old
        elif declared.bits and len(path) == 1:
            width = width_of(old) or declared.bits or MACHINE_WIDTH
            digits, places = (
                digits_of(0 if isinstance(old, Unknown) else old, width),
                self.evaluator.places(path[0], scope, width, name),
            )
            places = [places] if isinstance(places, int) else places
            for place, digit in zip(places, digits_of(new, len(places)), strict=True):
                digits[place] = digit
            return convert(self.logic, of_digits(declared.name, digits), declared)
        raise InputError(f"this assignment to a part of '{name}' is not supported", "Assign one known element.")


def _blank(declared: Type) -> Any:
    if declared.shape:
        return [_blank(declared._replace(shape=declared.shape[1:])) for _ in range(declared.shape[0])]
    return Duration() if declared.name == "duration" else Unknown("it has not been set")
