"""The arithmetic that the scanner defers: parameters, functions, powers and very long numbers."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence

from ..circuit.ops import ANGLE_SIZE
from . import value
from .builder import Builder
from .value import Value

U_PHASE = "h"  # the phase of OpenQASM 3's U


class NodeValues:
    """The values of the scanner's nodes, in order."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.values: list[Value] = []
        self._records: dict[int, tuple[bytes, value.Literals]] = {}

    def extend(self, nodes: bytes) -> None:
        """An error leaves `builder.line` at the statement that it belongs to."""
        for node in nodes.decode().split("\n")[:-1]:
            line, operation, left, right, text = node.split(" ", 4)
            self.builder.line = int(line)
            self.builder.tick()
            operands = [self.values[int(index)] for index in (left, right) if index != "-1"]
            self.values.append(_evaluate(operation, operands, text))

    def fill(self, deferred: Sequence[int]) -> None:
        """`deferred` alternates an angle's index in the circuit and its node."""
        circuit = self.builder.circuit
        for place, node in zip(deferred[::2], deferred[1::2], strict=True):
            if node not in self._records:
                self.builder.line = circuit.lines[bisect_right(circuit.angle_starts, place) - 1]
                angle = self.values[node].angle()
                self._records[node] = angle.pack(circuit.forms), angle.literals
            record, literals = self._records[node]
            circuit.angles[place * ANGLE_SIZE : (place + 1) * ANGLE_SIZE] = record
            circuit.list_literals(place, literals)
            self.builder.tick()


def _evaluate(operation: str, operands: list[Value], text: str) -> Value:
    if operation == "n":
        return value.PI if text == "pi" else value.literal(text)
    if operation == "i":
        return value.parameter(text)
    if operation == "f":
        return value.function(text, *operands)
    if operation == "~":
        return value.negate(*operands)
    if operation == U_PHASE:
        return value.divide(operands[0], value.exact(2))
    return value.BINARY_OPERATORS[operation](*operands)
