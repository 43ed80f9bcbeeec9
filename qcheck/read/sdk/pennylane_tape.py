"""PennyLane tapes. A wire whose label is the number k is wire k, and other labels go in order of first use."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import pennylane

from ...circuit.circuit import Circuit, Register
from ...errors import InputError
from ..builder import Builder
from . import blocks
from .pennylane_gates import block_of

SAMPLING = ("SampleMP", "CountsMP", "ProbabilityMP")
MOST_TESTED_RESULTS = 12  # a condition is a Python function, so it is tried on every outcome


def on_shared_wires(tapes: Sequence[Any]) -> list[Any]:
    """As if on one device: a measurement that names no wires takes those of both tapes, in one order.

    Labels that are not numbers pair up by name, so each tape gets an idle operator on those that it lacks.
    """
    numbered = all(map(is_numbered, tapes))
    labels = list(dict.fromkeys(label for tape in tapes for label in tape.wires))
    wires = pennylane.wires.Wires(sorted(labels) if numbered else labels)

    def shared(tape: Any) -> Any:
        idle = [pennylane.Identity([label]) for label in labels if not (numbered or label in tape.wires)]
        ends = [type(it)(wires=wires) if labels and _samples(it) and not it.wires else it for it in tape.measurements]
        return tape.copy(operations=[*tape.operations, *idle], measurements=ends)

    with pennylane.QueuingManager.stop_recording():
        return list(map(shared, tapes))


def is_numbered(tape: Any) -> bool:
    return all(isinstance(label, Integral) and int(label) >= 0 for label in tape.wires)


def read_tape(tape: Any, builder: Builder) -> Circuit:
    steps, labels, name = list(tape.operations), list(tape.wires), builder.circuit.name
    if is_numbered(tape):
        wire, qubits = {label: int(label) for label in labels}, [Register("q", int(max(labels, default=-1)) + 1)]
        if labels != list(range(len(labels))):
            builder.circuit.notes.append(f"{name}: wire k is qubit k. `to_openqasm` does that only if given `wires`.")
    else:
        spelt = str if len(set(map(str, labels))) == len(labels) else repr  # 1 and "1" are two wires
        wire, qubits = {label: k for k, label in enumerate(labels)}, [Register(spelt(label), 1) for label in labels]
    sampled = [list(it.wires) or sorted(labels, key=wire.__getitem__) for it in tape.measurements if _is_sampled(tape)]
    if observed(tape):
        builder.circuit.notes.append(f"{name}: the state is compared, rather than what the tape measures of it.")
    final, middle = sum(map(len, sampled)), sum(map(_is_measurement, steps))
    bits = [Register("c", final), Register("mcms", middle)]
    blocks.declare(builder, qubits, [register for register in bits if register.size])
    results: list[Any] = []
    free = iter(range(final))

    def run(op: Any) -> None:
        wires = [wire[label] for label in op.wires]
        if _is_measurement(op):
            if op.postselect is not None or builder.flow.condition != ():
                raise InputError("this measurement is post-selected or conditional", "Measure unconditionally.")
            builder.measure(wires, [final + len(results)])
            results.append(op)
            builder.reset(wires if op.reset else [])
        elif isinstance(op, pennylane.ops.Conditional):
            bits = [final + _place(it, results) for it in op.meas_val.measurements]
            cubes = [tuple(sorted(zip(bits, outcome, strict=True))) for outcome in _outcomes(op.meas_val)]
            builder.branch([(cubes, lambda: run(op.base))])
        else:
            builder.apply(block_of(op, builder), wires)

    def read(index: int) -> None:
        if index < len(steps):
            run(steps[index])
        else:
            for label in sampled[index - len(steps)]:
                builder.measure(wire[label], next(free))

    with pennylane.QueuingManager.stop_recording():
        return blocks.walk(builder, len(steps) + len(sampled), read, lambda index: repr(tape[index]))


def observed(tape: Any) -> list[Any]:
    """The tape's measurements, where they do not become bits, in a form that can be compared with another tape's."""
    results = [op for op in tape.operations if _is_measurement(op)]

    def of_results(values: Any) -> list[Any]:
        listed = values if isinstance(values, list | tuple) else [values]
        return [([_place(it, results) for it in value.measurements], _table(value)) for value in listed]

    measurements = [] if _is_sampled(tape) else tape.measurements
    return [it if it.mv is None else (type(it), of_results(it.mv)) for it in measurements]


def _is_sampled(tape: Any) -> bool:
    return all(map(_samples, tape.measurements))


def _samples(measurement: Any) -> bool:
    return type(measurement).__name__ in SAMPLING and measurement.obs is None and measurement.mv is None


def _is_measurement(op: Any) -> bool:
    return bool(op.name == "MidMeasureMP")


def _place(measurement: Any, results: list[Any]) -> int:
    if measurement not in results:
        raise InputError("a result is used that the tape has not measured", "Measure it first, in this tape.")
    return len(results) - 1 - results[::-1].index(measurement)


def _table(value: Any) -> dict[tuple[int, ...], Any]:
    if len(value.measurements) > MOST_TESTED_RESULTS:
        raise InputError(f"this depends on more than {MOST_TESTED_RESULTS} measurements", "Split it into several.")
    return dict(value.branches)


def _outcomes(condition: Any) -> list[tuple[int, ...]]:
    return [outcome for outcome, holds in _table(condition).items() if holds]
