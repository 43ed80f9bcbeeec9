"""Calls of subroutines, which are inlined."""

from __future__ import annotations

from functools import partial
from typing import Any

from openqasm3 import ast

from ...circuit.details import FIRST_HIDDEN
from ...errors import InputError
from ..builder import Wires
from ..flow import Region
from ..library import suggest
from ..limits import allow_nesting, limit, too_deep
from .control import Control, Leave
from .expressions import name_of
from .operators import BUILTINS
from .scope import Scope, Subroutine, Unknown, Variable
from .variables import Variables


class Call:
    def __init__(self, region: Region, result: Variable | None) -> None:
        self.region, self.result = region, result
        self.bits: Wires | None = None  # the result, if it is just the subroutine's own bits


class Subroutines:
    def __init__(self, variables: Variables, control: Control) -> None:
        self.variables, self.control = variables, control
        self.builder, self.evaluator, self.memory = variables.builder, variables.evaluator, variables.memory
        self._calls: list[Call] = []

    def call(self, name: str, arguments: list[Any], scope: Scope) -> Any:
        builder, routine = self.builder, self._find(name, len(arguments), scope)
        if len(self._calls) >= limit("NESTING"):
            raise too_deep()
        allow_nesting(len(self._calls))
        inner = Scope({}, scope.chain()[-1], routine.piece)
        for formal, argument in zip(routine.node.arguments, arguments, strict=True):
            self.variables.name(formal.name.name, self._argument(formal, argument, scope, inner), inner)
        returned, outer = routine.node.return_type, (builder.line, builder.pinned)
        result = None if returned is None else self.memory.variable("", self.evaluator.type_of(returned, inner))
        builder.pinned = builder.pinned or builder.line
        self._calls.append(call := Call(Region(builder.flow), result))
        try:
            with call.region:
                body = partial(self.control.run, routine.node.body, inner)
                self.control.counted(body) if len(self._calls) > 1 else body()
        except Leave as leave:
            if leave.region is not call.region:
                raise
        finally:
            self._calls.pop()
            builder.line, builder.pinned = outer
        content = call.bits or (result and self.memory.read(result))
        if result and isinstance(content, Unknown):
            raise InputError(f"the result of '{name}' is not known here: {content.reason}", "Return a fixed value.")
        return content

    def give_back(self, node: Any, scope: Scope) -> None:
        """The statement `return`."""
        call, flow = self._calls[-1], self.builder.flow
        if node.expression is not None:
            content = self.variables.result(node.expression, scope, bool(call.result and call.result.type.real))
            if call.result is not None:
                declared = call.result.type
                own = (
                    isinstance(content, Wires) and not content.quantum and min(content.wires, default=0) >= FIRST_HIDDEN
                )
                whole = own and (declared.name, declared.bits) == ("bit", len(content.wires))
                if whole and flow.certain(call.region) and not call.region.gone:
                    call.bits = content
                else:
                    self.memory.assign(call.result, self.evaluator.as_type(self.memory.load(content), declared))
        self.control.leave(call.region)

    def _find(self, name: str, given: int, scope: Scope) -> Subroutine:
        builder, routine = self.builder, self.builder.names.get(name)
        if not isinstance(routine, Subroutine):
            known = [other for other, item in builder.names.items() if isinstance(item, Subroutine)]
            remedy = "A gate needs its qubits after the angles." if name in builder.library else "Define it with `def`."
            raise InputError(f"there is no subroutine '{name}'", suggest(name, [*known, *BUILTINS], remedy))
        if scope.gate:
            raise InputError(f"the subroutine '{name}' cannot be called in a gate", "Make it a gate, or inline it.")
        if (wanted := len(routine.node.arguments)) != given:
            raise InputError(
                f"'{name}' takes {wanted} argument{'s' * (wanted != 1)}, but is given {given}", "Correct the call."
            )
        return routine

    def _argument(self, formal: Any, node: Any, scope: Scope, inner: Scope) -> Any:
        if isinstance(formal, ast.QuantumArgument):
            qubits = self.evaluator.wires(node, scope).wires
            size = 1 if formal.size is None else self.evaluator.integer(formal.size, inner)
            if len(qubits) != size:
                cause = f"'{name_of(node)}' has {len(qubits)} qubits, but the subroutine takes {size} there"
                raise InputError(cause, "Pass a register or a slice of that size.")
            return Wires(True, qubits, formal.size is None)
        if isinstance(formal.type, ast.ArrayReferenceType):
            array = self.evaluator.find(node.name, scope) if isinstance(node, ast.Identifier) else None
            if not (isinstance(array, Variable) and array.type.shape):
                raise InputError("an array is passed by its name alone", "Pass a whole array.")
            return array
        declared = self.evaluator.type_of(formal.type, inner)
        return self.memory.variable(formal.name.name, declared, self.evaluator.converted(node, declared, scope))
