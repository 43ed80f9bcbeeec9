"""What variables and bits hold. A value stays known while reading wherever it can, and is otherwise kept in bits."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Sequence
from typing import Any

from ...circuit.circuit import Circuit
from ...circuit.details import FIRST_HIDDEN, Store
from ...circuit.gates import MEASURE
from ..builder import Builder, Wires
from ..logic import FALSE, TRUE, Truth, bit, word
from .casts import as_real, digits_of, of_digits
from .scope import Measured, Type, Unknown, Variable

DOUBLE_BITS = 64


def written_since(circuit: Circuit, start: int) -> set[int]:
    """The bits that the steps from `start` on write."""
    steps = range(start, len(circuit))
    stores = (circuit.details.get(index) for index in (steps if circuit.details else ()))
    measured = {circuit.wires_of(index)[1] for index in steps if circuit.kinds[index] == MEASURE}
    return measured | {store.bit for store in stores if isinstance(store, Store)}


class Memory:
    def __init__(self, builder: Builder) -> None:
        self.builder, self.flow = builder, builder.flow
        self._known: dict[int, Truth] = {}  # bits that were last given a constant, on every run
        self._seen = 0  # the steps whose writes `_known` has taken in

    @property
    def known(self) -> dict[int, Truth]:
        circuit = self.builder.circuit
        for number in written_since(circuit, self._seen) if self._known else ():
            self._known.pop(number, None)
        self._seen = len(circuit)
        return self._known

    def load(self, item: Any) -> Any:
        """Bits as the value that they hold."""
        if not isinstance(item, Wires) or item.quantum:
            return item
        known = self.known
        return of_digits("bit", [known.get(number, bit(number)) for number in item.wires])

    def write(self, bits: Sequence[int], digits: Sequence[Truth]) -> None:
        self.builder.store(bits, digits)
        if self.flow.condition == ():
            self.known.update((n, digit) for n, digit in zip(bits, digits, strict=True) if digit in (FALSE, TRUE))

    def variable(self, name: str, declared: Type, content: Any = None) -> Variable:
        variable = Variable(name, declared, len(self.flow.regions))
        if content is not None:
            self.assign(variable, content)
        return variable

    def read(self, variable: Variable) -> Any:
        if not all(region in self.flow.regions and region.arm == arm for region, arm in variable.within):
            self._forget(variable)
        return variable.content

    def _forget(self, variable: Variable) -> None:
        variable.within, declared = [], variable.type
        if declared.bits:
            variable.content = Measured(declared.name, word(variable.storage), declared != Type("int"))
        else:
            variable.content = Unknown("it was set under a condition on measured bits")

    def assign(self, variable: Variable, content: Any) -> None:
        """`content` has the variable's type."""
        regions = [each for each in self.flow.regions[variable.depth :] if each.cube != () or each.closed]
        if variable.type.bits and (regions or variable.output or isinstance(content, Measured)):
            self._make_storage(variable, filled=bool(regions))
            digits = digits_of(content, variable.type.bits)
            self.builder.store(variable.storage, digits)
            if isinstance(content, Measured):
                held = zip(content.digits, variable.storage, strict=False)
                content = content._replace(digits=[d if d in (FALSE, TRUE) else bit(number) for d, number in held])
        else:
            variable.stored = False
            if variable.output:
                pattern = int.from_bytes(struct.pack(">d", float(as_real(content))))
                self.builder.store(variable.storage, digits_of(pattern, DOUBLE_BITS))
        variable.content, variable.within = content, [(region, region.arm) for region in regions]

    def _make_storage(self, variable: Variable, filled: bool) -> None:
        variable.storage = variable.storage or self.builder.hidden_bits(variable.type.bits, variable.name)
        if filled and not variable.stored and not isinstance(variable.content, Unknown):
            for number, digit in zip(variable.storage, digits_of(variable.content, variable.type.bits), strict=True):
                self.flow.assign(number, digit, always=True)
        variable.stored = True

    def release(self, items: Iterable[Variable | Wires]) -> None:
        """Around a loop on measurements: what it changes is no longer known."""
        for item in items:
            if isinstance(item, Wires):
                known = self.known
                for number in item.wires:
                    known.pop(number, None)
            elif not item.constant:
                if item.type.bits:
                    self._make_storage(item, filled=True)
                self._forget(item)

    def redirect(self, source: Any, target: Wires, since: int, first_new: int) -> bool:
        """Where the steps from `since` on measured into the new hidden bits `source`, lets them measure into `target`.

        So a subroutine's result is read as the plain measurement that it is. False if a copy must be made instead.
        """
        circuit, flow = self.builder.circuit, self.flow
        if not isinstance(source, Wires) or source.quantum or len(source.wires) != len(target.wires):
            return False
        moves, taken = dict(zip(source.wires, target.wires, strict=True)), set(target.wires)
        if len(moves) < len(taken) or min(moves, default=0) < FIRST_HIDDEN + first_new or flow.tests(taken):
            return False
        steps, unwritten = range(since, len(circuit)), set(moves)
        for index in steps:
            condition = circuit.conditions.get(index, ())
            number = circuit.wires_of(index)[1] if circuit.kinds[index] == MEASURE else -1
            if index in circuit.details or number in taken or any(n in taken or n in unwritten for n, _ in condition):
                return False
            if number in unwritten and condition != flow.condition:
                return False
            unwritten.discard(number)
        if unwritten:
            return False
        for index in steps:
            if circuit.kinds[index] == MEASURE and (number := circuit.wires_of(index)[1]) in moves:
                circuit.wires[circuit.wire_starts[index] + 1] = moves[number]
            if condition := circuit.conditions.get(index, ()):
                circuit.conditions[index] = tuple(sorted((moves.get(n, n), held) for n, held in condition))
        self.release([target])
        return True
