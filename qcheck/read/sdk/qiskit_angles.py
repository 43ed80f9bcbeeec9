"""Qiskit's parameter expressions as angles."""

from __future__ import annotations

import math
import random
from collections.abc import Mapping
from typing import Any

from qiskit.circuit import Parameter, ParameterExpression

from ...errors import InputError
from .. import value
from ..value import Value
from .angles import from_sympy, radians, real, unknown_function

Bound = Mapping[Any, Value]  # the values of loop variables

OPERATOR_SIGNS = {"ADD": "+", "SUB": "-", "MUL": "*", "DIV": "/", "POW": "^"}


def angle_of(parameter: Any, bound: Bound) -> Value:
    if isinstance(parameter, Parameter):
        return bound.get(parameter) or value.parameter(parameter.name)
    if not isinstance(parameter, ParameterExpression):
        return radians(real(parameter))
    if not parameter.parameters:
        return radians(real(parameter.numeric()))
    result = _read(parameter, bound)
    _confirm(parameter, _read(parameter, {}) if bound else result)
    return result


def _read(expression: Any, bound: Bound) -> Value:
    if not hasattr(expression, "_symbol_expr"):
        return _replay(expression, bound)
    from sympy import sympify  # the way in before Qiskit 2.2

    return from_sympy(sympify(expression.sympify()), {variable.name: it for variable, it in bound.items()})


def _replay(expression: Any, bound: Bound) -> Value:
    """Runs the stack program that QPY stores for an expression. The other way in needs SymPy, which is optional."""
    stack: list[Value] = []
    for step in expression._qpy_replay:
        name = str(step.op).rpartition(".")[2].strip("_")
        stack += [angle_of(operand, bound) for operand in (step.lhs, step.rhs) if operand is not None]
        if name.removeprefix("R") in OPERATOR_SIGNS:
            right, left = stack.pop(), stack.pop()
            if step.lhs is not None and step.rhs is None:  # Qiskit 2.2 leaves the right operand on the stack
                left, right = right, left
            operands = (right, left) if name.startswith("R") else (left, right)
            stack.append(value.BINARY_OPERATORS[OPERATOR_SIGNS[name.removeprefix("R")]](*operands))
        elif name.lower() in value.FUNCTION_NAMES:
            stack.append(value.function(name.lower(), stack.pop()))
        elif name != "CONJ":  # angles are real
            raise unknown_function(name.lower())
    return stack.pop()


def _confirm(expression: Any, result: Value) -> None:
    """Neither way in is a promised interface, so one value of the result is compared with Qiskit's own."""
    values = {parameter: random.Random(parameter.name).uniform(0.1, 0.9) for parameter in expression.parameters}
    try:
        theirs = complex(expression.bind(values).numeric())
        ours = result.angle().value({parameter.name: number for parameter, number in values.items()})
    except (ArithmeticError, ValueError):
        return  # the point lies outside the expression's domain
    if not math.isclose(ours, theirs.real, rel_tol=1e-6, abs_tol=1e-9):
        raise InputError(f"the expression {expression} cannot be read from this Qiskit", "Bind its parameters first.")
