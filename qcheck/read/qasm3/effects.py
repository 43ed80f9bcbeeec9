"""What a block may read, change or leave, told from its text before it runs. Each errs on the side of more."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from openqasm3 import ast

from ..builder import Wires
from .expressions import name_of
from .runs import PlainRun
from .scope import Scope, Subroutine, Variable


class Effects:
    def __init__(self, nodes: Any, global_names: Mapping[str, object]) -> None:
        self._globals = global_names
        self._called: set[str] = set()
        self.names: set[str] = set()  # all that it mentions
        self.targets: set[str] = set()
        self.passed: set[str] = set()  # to subroutines, which can change an array
        self.jumps = False  # it has a `break` or a `continue` of its own, a `return` or an `end`
        self._walk(nodes, own=True, called=False)

    def changed(self, scope: Scope) -> list[Variable | Wires]:
        items = (
            (name, outer.names.get(name)) for name in sorted(self.targets | self.passed) for outer in scope.chain()
        )
        return [
            item
            for name, item in items
            if (isinstance(item, Variable) and (name in self.targets or item.type.shape))
            or (isinstance(item, Wires) and name in self.targets and not item.quantum)
        ]

    def _walk(self, node: Any, own: bool, called: bool) -> None:
        if isinstance(node, PlainRun):
            self.names |= node.words
            if any(isinstance(self._globals.get(word), Subroutine) for word in node.words):
                self._walk(node.statements(), own, called)
        elif isinstance(node, list | tuple):
            for part in node:
                self._walk(part, own, called)
        elif isinstance(node, ast.ForInLoop):  # its index hides any other of that name
            self._walk([node.type, node.set_declaration], False, called)
            hidden = {node.identifier.name} - self.names
            self._walk(node.block, False, called)
            self.names -= hidden
        elif isinstance(node, ast.QASMNode):
            self._note(node, own, called)
            own = own and not isinstance(node, ast.WhileLoop)
            self._walk(list(vars(node).values()), own, called)

    def _note(self, node: Any, own: bool, called: bool) -> None:
        match node:
            case ast.Identifier():
                self.names.add(node.name)
                routine = self._globals.get(node.name)
                if isinstance(routine, Subroutine) and node.name not in self._called:
                    self._called.add(node.name)
                    self._walk(routine.node.body, own=False, called=True)
            case ast.ClassicalAssignment():
                self.targets.add(name_of(node.lvalue))
            case ast.QuantumMeasurementStatement() if node.target is not None:
                self.targets.add(name_of(node.target))
            case ast.AliasStatement():
                self.targets |= Effects(node.value, {}).names
            case ast.FunctionCall():
                self.passed.update(map(name_of, node.arguments))
            case ast.BreakStatement() | ast.ContinueStatement():
                self.jumps |= own
            case ast.ReturnStatement() | ast.EndStatement():
                self.jumps |= not called or isinstance(node, ast.EndStatement)
