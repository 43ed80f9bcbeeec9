"""Running the statements of OpenQASM 3 against the builder."""

from __future__ import annotations

from typing import Any

from openqasm3 import ast

from ...errors import InputError
from ..builder import Wires
from ..dialects import instructions, is_instruction
from ..dialects.pragmas import run_pragma
from ..library import Definition
from ..limits import too_deep
from ..program import EndOfProgram, Program
from ..text import Piece
from .control import Control
from .expressions import Evaluator
from .gates import apply_gate, define_gate
from .runs import PlainRun
from .scope import Scope, Subroutine
from .subroutines import Subroutines
from .syntax import parse
from .variables import Variables

_PULSES = "describes pulses, which have no meaning as a circuit of gates", "Remove the calibrations."
REFUSED = {
    "CalibrationGrammarDeclaration": ("defcalgrammar", *_PULSES),
    "CalibrationStatement": ("cal", *_PULSES),
    "CalibrationDefinition": ("defcal", *_PULSES),
    "ExternDeclaration": ("extern", "names a function whose effect is unknown", "Replace it with a `def`."),
}


class Reader:
    def __init__(self, program: Program) -> None:
        self.program, self.builder = program, program.builder
        self.evaluator = Evaluator(self.builder, lambda name, nodes, scope: self.subroutines.call(name, nodes, scope))
        self.variables = Variables(program, self.evaluator)
        self.control: Control = Control(self.variables, self._block)
        self.subroutines: Subroutines = Subroutines(self.variables, self.control)
        self.vendor = instructions.VendorInstructions(self.builder)

    def run(self, piece: Piece) -> None:
        tree, scope = parse(piece, self.builder.tick, self.program.scanning), Scope(self.builder.names, None, piece)
        if tree.version is not None:
            self.program.version_line(tree.version)
        for node in tree.statements:
            try:
                self._block([node], scope)
            except InputError as error:
                raise piece.text.locate(error, scope.line_of(node)) from None
            except RecursionError:
                raise piece.text.locate(too_deep(), scope.line_of(node)) from None

    def definition(self, piece: Piece, before: int) -> Definition:
        """A definition that the scanner took, for a statement that it did not."""
        (node,) = parse(piece, self.builder.tick).statements
        return define_gate(self.builder, node, Scope(self.builder.names, None, piece), before, self._block)

    def _block(self, nodes: list[Any], scope: Scope) -> None:
        for node in nodes:
            line = self.builder.line = scope.line_of(node)
            try:
                self.control.step()
                if isinstance(node, ast.QuantumGate) and self._is_vendor_instruction(node, scope):
                    qubits = [wire for qubit in node.qubits for wire in self.evaluator.wires(qubit, scope).wires]
                    self.vendor.run(node.name.name, [self.evaluator.angle(x, scope) for x in node.arguments], qubits)
                elif isinstance(node, ast.QuantumGate | ast.QuantumPhase):
                    apply_gate(self.builder, self.evaluator, node, scope)
                elif isinstance(node, PlainRun):
                    self._plain(node, scope)
                elif not (self._act(node, scope) or self._steer(node, scope) or self._declare(node, scope)):
                    name, cause, remedy = REFUSED.get(type(node).__name__, ("this", "is not supported", "Remove it."))
                    raise InputError(f"'{name}' {cause}", remedy)
            except InputError as error:
                raise scope.piece.text.locate(error, line) from None

    def _plain(self, run: PlainRun, scope: Scope) -> None:
        """The scanner knows only global names."""

        def parsed(part: Piece) -> None:
            self._block(run.statements(part), scope._replace(piece=part))

        flow, circuit = self.builder.flow, self.builder.circuit
        if flow.condition is None or any(not run.words.isdisjoint(inner.names) for inner in scope.chain()[:-1]):
            parsed(run.piece)
            return
        flow.settle()
        start = len(circuit)
        for part in self.program.scan_part(run.piece):
            flow.condition_from(start)
            if part is not None:
                parsed(part)
                flow.settle()
            start = len(circuit)

    def _act(self, node: Any, scope: Scope) -> bool:
        builder, evaluator = self.builder, self.evaluator
        match node:
            case ast.QuantumMeasurementStatement():
                if isinstance(node.measure, ast.QuantumMeasurement):
                    self.variables.measure(node, scope)
                else:
                    self._vendor_measurement(node, scope)
            case ast.QuantumReset():
                builder.reset(evaluator.wires(node.qubits, scope).wires)
            case ast.QuantumBarrier() | ast.DelayInstruction():
                for operand in node.qubits:
                    evaluator.wires(operand, scope)
            case ast.ClassicalAssignment():
                self.variables.assign(node, scope)
            case ast.ExpressionStatement():
                self._expression(node.expression, scope)
            case ast.Pragma():
                run_pragma(builder, node.command)
            case _:
                return type(node).__name__ == "QuantumNop"
        return True

    def _is_vendor_instruction(self, node: Any, scope: Scope) -> bool:
        name = node.name.name
        declared = name in self.builder.library or name in self.builder.names
        return is_instruction(name) and not (declared or node.modifiers or scope.gate)

    def _vendor_measurement(self, node: Any, scope: Scope) -> None:
        call, name = node.measure, node.measure.name.name
        if not instructions.is_measurement(name) or name in self.builder.names or call.arguments or call.qubits[1:]:
            raise InputError(f"'{name}' is not a measurement", f"Write measure, or call it as {name}(...).")
        measurement = ast.QuantumMeasurement(call.qubits[0])
        self.variables.measure(ast.QuantumMeasurementStatement(measurement, node.target), scope)
        if instructions.also_resets(name):
            self.builder.reset(self.evaluator.wires(measurement.qubit, scope).wires)

    def _expression(self, node: Any, scope: Scope) -> None:
        if not isinstance(node, ast.FunctionCall):
            remedy = "A gate needs its qubits, as in h q[0];"
            raise InputError("this statement does nothing", remedy)
        if node.name.name in self.builder.library and not isinstance(
            self.builder.names.get(node.name.name), Subroutine
        ):
            apply_gate(self.builder, self.evaluator, ast.QuantumGate([], node.name, node.arguments, []), scope)
        else:
            self.evaluator.evaluate(node, scope)

    def _steer(self, node: Any, scope: Scope) -> bool:
        match node:
            case ast.BranchingStatement():
                self.control.branch(node, scope)
            case ast.ForInLoop():
                self.control.for_loop(node, scope)
            case ast.WhileLoop():
                self.control.while_loop(node, scope)
            case ast.SwitchStatement():
                self.control.switch(node, scope)
            case ast.Box():
                self._block(node.body, scope.inner())
            case ast.CompoundStatement():
                self._block(node.statements, scope.inner())
            case ast.BreakStatement():
                self.control.leave(self.control.exits[-1].loop)
            case ast.ContinueStatement():
                self.control.leave(self.control.exits[-1].round)
            case ast.ReturnStatement():
                self.subroutines.give_back(node, scope)
            case ast.EndStatement() if not scope.gate:
                if any(region.cube != () or region.closed for region in self.builder.flow.regions):
                    cause = "whether this ends the program depends on a measurement"
                    raise InputError(cause, "Put what it skips under the opposite condition.")
                raise EndOfProgram
            case _:
                return False
        return True

    def _declare(self, node: Any, scope: Scope) -> bool:
        program = self.program
        match node:
            case ast.Include():
                program.include(node.filename, scope.piece.text)
            case ast.QubitDeclaration():
                size = None if node.size is None else self.evaluator.integer(node.size, scope)
                program.declare(node.qubit.name, size, quantum=True)
            case ast.ClassicalDeclaration() | ast.ConstantDeclaration() | ast.IODeclaration():
                self.variables.declare(node, scope)
            case ast.QuantumGateDefinition():
                program.define(define_gate(self.builder, node, scope, len(self.builder.library.history), self._block))
            case ast.SubroutineDefinition():
                self.variables.name(node.name.name, Subroutine(node, scope.piece), scope)
                program.scanner.name_gate(node.name.name)
            case ast.AliasStatement():
                wires = self.evaluator.reference(node.value, scope)
                if not isinstance(wires, Wires) or (not wires.quantum and self._copies(node.value, scope)):
                    raise InputError("'let' names qubits or bits", "For a number, declare a `const`.")
                self.variables.name(node.target.name, wires, scope)
                if scope.parent is None:
                    program.share(node.target.name, wires)
            case _:
                return False
        return True

    def _copies(self, node: Any, scope: Scope) -> bool:
        """Whether the bits in an alias come from anything but registers and other aliases."""
        if isinstance(node, ast.Concatenation):
            return self._copies(node.lhs, scope) or self._copies(node.rhs, scope)
        if isinstance(node, ast.IndexExpression):
            return self._copies(node.collection, scope)
        return not (isinstance(node, ast.Identifier) and isinstance(self.evaluator.find(node.name, scope), Wires))
