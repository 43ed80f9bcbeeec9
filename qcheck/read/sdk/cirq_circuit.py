"""Cirq circuits. Qubits are numbered in Cirq's own order, and each measurement key is a register."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import Any

import cirq

from ...circuit.circuit import Circuit, Register
from ...errors import InputError
from .. import cover
from ..builder import Builder
from ..cover import Cover
from . import blocks
from .cirq_gates import block_of, parts_of
from .closing import Closings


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
        if operation.repeat_until is not None or cirq.is_parameterized(operation.repetitions):
            raise blocks.unsupported("CircuitOperation", "Give it a fixed number of repetitions.")
        builder.spend(abs(operation.repetitions) * len(operation.circuit))
        parts = operation.mapped_circuit().all_operations()
    elif isinstance(operation.gate, cirq.PauliMeasurementGate):
        parts = parts_of(operation)
    else:
        yield operation
        return
    for part in parts:
        yield from _flat(part, builder)


class _CirqReader:
    def __init__(self, builder: Builder, qubits: list[Any], steps: list[Any]) -> None:
        self.builder, self.wire = builder, {qubit: index for index, qubit in enumerate(qubits)}
        self.closings = Closings(builder)
        # Cirq keeps every record of a key that is measured again.
        sizes: dict[str, list[int]] = {}
        for step in steps:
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
        if isinstance(operation, cirq.ClassicallyControlledOperation):
            cubes: Cover = [()]
            for condition in operation.classical_controls:
                cubes = cover.both(cubes, self._condition(condition))
            inner = list(_flat(operation.without_classical_controls(), builder))
            builder.branch([(cubes, lambda: self._run(inner))])
        elif isinstance(operation.gate, cirq.MeasurementGate) and not operation.gate.confusion_map:
            key, flags = operation.gate.key, operation.gate.full_invert_mask()
            self.written[key].append(self.records[key][len(self.written[key])])
            for wire, bit, flag in zip(wires, self.written[key][-1], flags, strict=True):
                self.closings.measure(blocks.gate("x" if flag else "id"), [wire], bit)
        elif isinstance(operation.gate, cirq.ResetChannel):
            builder.reset(wires)
        else:
            builder.apply(block_of(operation, builder), wires)

    def _condition(self, condition: Any) -> Cover:
        if isinstance(condition, cirq.KeyCondition):
            return cover.compare(self._bits(str(condition.key), condition.index), "!=", 0)
        if isinstance(condition, cirq.SympyCondition) and condition.expr.is_Relational:
            relation = condition.expr.canonical
            if relation.lhs.is_Symbol and relation.rhs.is_Integer:
                return cover.compare(self._bits(relation.lhs.name, -1), relation.rel_op, int(relation.rhs))
        raise InputError(
            f"the condition {condition} computes with classical data", "Test a key, or compare it with a number."
        )

    def _bits(self, key: str, index: int) -> range:
        """Least significant first: in Cirq that is the last qubit measured."""
        try:
            return self.written[key][index][::-1]
        except LookupError:
            raise InputError(f"the key '{key}' is tested before it is measured", "Measure it first.") from None
