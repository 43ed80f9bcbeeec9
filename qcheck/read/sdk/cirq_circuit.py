"""Cirq circuits. Qubits are numbered in Cirq's own order, and each measurement key is a register."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import reduce
from typing import Any, NamedTuple

import cirq
import sympy

from ...circuit.circuit import Circuit, Register
from ...errors import InputError
from ..builder import Builder
from ..flow import KEPT_ROUNDS
from ..logic import FALSE, TRUE, Truth, constant, negate, word, xor
from . import blocks
from .cirq_gates import block_of, parts_of
from .closing import Closings


class Repetition(NamedTuple):
    """Steps that run so many `rounds`, or until a condition holds after one."""

    steps: list[Any]
    qubits: Any
    rounds: int
    until: Any = None


def padded(circuit: Any, qubits: Iterable[Any]) -> Any:
    """The circuit, with idle operations at its end on any of the qubits that it lacks."""
    missing = sorted(set(qubits) - circuit.all_qubits())
    return circuit.unfreeze() + cirq.Moment(map(cirq.identity_each, missing)) if missing else circuit


def read_cirq(source: Any, builder: Builder) -> Circuit:
    operations, qubits = list(source.all_operations()), sorted(source.all_qubits())
    if qudits := [qubit for qubit in qubits if qubit.dimension != 2]:
        raise InputError(f"{qudits[0]} is not a qubit", "Only two-level systems can be checked.", builder.circuit.name)
    steps: list[list[Any]] = []

    def describe(index: int) -> str:
        return str(operations[index])

    blocks.walk(builder, len(operations), lambda i: steps.append(list(_flat(operations[i], builder))), describe)
    reader = _CirqReader(builder, qubits, [step for group in steps for step in group])
    blocks.walk(builder, len(operations), lambda index: reader.read(steps[index]), describe)
    return reader.closings.finish()


def _flat(operation: Any, builder: Builder) -> Iterator[Any]:
    """Opens subcircuits, and measurements that are made of other operations."""
    operation = operation.untagged
    if isinstance(operation, cirq.CircuitOperation):
        if cirq.is_parameterized(operation.repetitions):
            raise blocks.unsupported("CircuitOperation", "Give it a fixed number of repetitions.")
        rounds, until = abs(operation.repetitions), getattr(operation, "_mapped_repeat_until", operation.repeat_until)
        if until is not None or (rounds >= KEPT_ROUNDS and not cirq.is_measurement(operation)):
            once = operation.replace(
                repetitions=operation.repetitions // rounds, repetition_ids=None, repeat_until=None
            )
            yield Repetition(list(_flat(once, builder)), operation.qubits, rounds, until)
            return
        builder.spend(abs(operation.repetitions) * len(operation.circuit))
        parts = operation.mapped_circuit().all_operations()
    elif isinstance(operation.gate, cirq.PauliMeasurementGate):
        parts = parts_of(operation)
    else:
        yield operation
        return
    for part in parts:
        yield from _flat(part, builder)


def _opened(steps: list[Any]) -> Iterator[Any]:
    for step in steps:
        yield from _opened(step.steps) if isinstance(step, Repetition) else [step]


class _CirqReader:
    def __init__(self, builder: Builder, qubits: list[Any], steps: list[Any]) -> None:
        self.builder, self.wire = builder, {qubit: index for index, qubit in enumerate(qubits)}
        self.closings = Closings(builder)
        self.looped: dict[str, int] = {}  # the keys that an open loop measures, with their records before it
        self.overwritten: set[str] = set()  # and those of earlier loops
        # Cirq keeps every record of a key that is measured again.
        sizes: dict[str, list[int]] = {}
        for step in _opened(steps):
            if isinstance(step.gate, cirq.MeasurementGate):
                sizes.setdefault(step.gate.key, []).append(len(step.qubits))
        self.records: dict[str, list[range]] = {key: [] for key in sizes}
        registers, start = [], 0
        for key in sorted(sizes, key=lambda key: re.sub(r"\d+", lambda digits: digits[0].zfill(20), key)):
            for serial, size in enumerate(sizes[key]):
                registers.append(Register(f"{key} again {serial}" if serial else key, size))
                self.records[key].append(range(start, start + size))
                start += size
        self.written: dict[str, list[range]] = {key: [] for key in sizes}
        blocks.declare(builder, [Register(str(qubit), 1) for qubit in qubits], registers)

    def read(self, steps: list[Any]) -> None:
        for step in steps:
            self.closings.settle(map(self.wire.__getitem__, step.qubits))
            self._step(step)

    def _run(self, steps: list[Any]) -> None:
        for step in steps:
            self._step(step)

    def _step(self, operation: Any) -> None:
        builder, wires = self.builder, [self.wire[qubit] for qubit in operation.qubits]
        if isinstance(operation, Repetition):
            self._repeat(operation, wires)
        elif isinstance(operation, cirq.ClassicallyControlledOperation):
            holds = builder.flow.logic.every([self._condition(each) for each in operation.classical_controls])
            inner = list(_flat(operation.without_classical_controls(), builder))
            builder.branch([(holds, lambda: self._run(inner))])
        elif isinstance(operation.gate, cirq.MeasurementGate) and not operation.gate.confusion_map:
            key, flags = operation.gate.key, operation.gate.full_invert_mask()
            self.written[key].append(self.records[key][len(self.written[key])])
            for wire, bit, flag in zip(wires, self.written[key][-1], flags, strict=True):
                self.closings.measure(blocks.gate("x" if flag else "id"), [wire], bit)
        elif isinstance(operation.gate, cirq.ResetChannel):
            builder.reset(wires)
        else:
            builder.apply(block_of(operation, builder), wires)

    def _repeat(self, loop: Repetition, wires: list[int]) -> None:
        """Of the records that a loop on measurements makes, those of its last round are kept."""
        flow, before = self.builder.flow, {key: records[:] for key, records in self.written.items()}

        def one_round() -> None:
            self.written = {key: records[:] for key, records in before.items()}
            self.read(loop.steps)
            self.closings.settle(wires)

        def going_on() -> Truth:
            return negate(self._condition(loop.until))

        if loop.until is None:
            if not flow.repeat(loop.rounds, one_round):
                for _ in range(loop.rounds - 1):
                    one_round()
            return
        measured = {step.gate.key for step in _opened(loop.steps) if isinstance(step.gate, cirq.MeasurementGate)}
        outer, self.looped = self.looped, self.looped | {key: len(before[key]) for key in measured}
        one_round()
        flow.loop_while(going_on(), lambda _: one_round(), going_on)
        self.looped = outer
        self.overwritten |= measured

    def _condition(self, condition: Any) -> Truth:
        logic = self.builder.flow.logic
        if isinstance(condition, cirq.KeyCondition):
            return logic.nonzero(word(self._bits(str(condition.key), condition.index)))
        if type(condition).__name__ == "BitMaskKeyCondition":  # older releases lack the class
            digits = word(self._bits(str(condition.key), condition.index))
            masked = [
                d if condition.bitmask is None or condition.bitmask >> k & 1 else FALSE for k, d in enumerate(digits)
            ]
            return logic.compare(masked, "==" if condition.equal_target else "!=", constant(condition.target_value))
        return logic.nonzero(self._number(getattr(condition, "expr", condition)))

    def _number(self, term: Any) -> list[Truth]:
        """A SymPy expression in keys, which is never negative."""
        logic = self.builder.flow.logic
        if isinstance(term, sympy.Symbol):
            return word(self._bits(term.name, -1))
        if isinstance(term, sympy.Indexed) and len(term.indices) == 1 and term.indices[0].is_Integer:
            digits = word(self._bits(term.base.name, -1))[::-1]
            if -len(digits) <= term.indices[0] < len(digits):
                return [digits[int(term.indices[0])]]
        elif term in (sympy.true, sympy.false) or (isinstance(term, sympy.Integer) and term >= 0):
            return constant(int(term) if isinstance(term, sympy.Integer) else int(bool(term)))
        elif isinstance(term, sympy.core.relational.Relational):
            return [logic.compare(self._number(term.lhs), term.rel_op, self._number(term.rhs))]
        elif isinstance(term, sympy.Not | sympy.And | sympy.Or | sympy.Xor):
            truths = [logic.nonzero(self._number(part)) for part in term.args]
            join = {sympy.Or: logic.either, sympy.And: logic.both}.get(type(term), xor)
            return [reduce(join, truths + [TRUE] * isinstance(term, sympy.Not))]
        elif isinstance(term, sympy.Add | sympy.Mul):
            numbers = [self._number(part) for part in term.args]
            width = (
                sum(map(len, numbers))
                if isinstance(term, sympy.Mul)
                else max(map(len, numbers)) + len(numbers).bit_length()
            )
            padded = [number + [FALSE] * (width - len(number)) for number in numbers]
            return reduce(logic.multiply if isinstance(term, sympy.Mul) else logic.add, padded)
        remedy = "Build it from keys, their bits, numbers from 0 up, +, *, comparisons and logical operators."
        raise InputError(f"the condition has a term that is not supported: {str(term)[:60]}", remedy)

    def _bits(self, key: str, index: int) -> range:
        """Least significant first: in Cirq that is the last qubit measured."""
        stale = len(self.written.get(key, ())) == self.looped.get(key) != 0
        if stale or (index != -1 and (key in self.looped or key in self.overwritten)):
            cause = f"this tests a record of the key '{key}' that depends on how many rounds a loop has made"
            raise InputError(cause, "In a loop, test a key only after measuring it, and only its latest record.")
        try:
            return self.written[key][index][::-1]
        except LookupError:
            raise InputError(f"the key '{key}' is tested before it is measured", "Measure it first.") from None
