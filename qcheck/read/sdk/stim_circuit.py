"""Stim circuits, as objects and as text. Qubit k is wire k, and the measurement record is the register `rec`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import stim

from ...circuit.circuit import Circuit, Register
from ...errors import InputError
from .. import logic
from ..builder import Builder
from ..limits import allow_nesting, exceeded, limit, too_deep
from ..text import Text
from . import blocks
from .blocks import conjugated, gate
from .closing import Closings
from .stim_gates import BLOCKS_TO_Z, block_of, frame_of, product_of

ANNOTATIONS = ("TICK", "DETECTOR", "OBSERVABLE_INCLUDE", "QUBIT_COORDS", "SHIFT_COORDS")
PAULI_BASES = {"M": "Z", "MR": "Z", "R": "Z", "MPP": ""}  # the others end in theirs
# gate -> for each of its targets that may be a bit, the Pauli that the bit puts on the other
FEEDBACK = {"CX": ("x", None), "CY": ("y", None), "CZ": ("z", "z"), "XCZ": (None, "x"), "YCZ": (None, "y")}
BRACE = re.compile(r"\s*(?:\}|REPEAT(?:\[[^\]]*\])?\s+(\d{1,19})\s*\{)", re.IGNORECASE)


class Repeat(NamedTuple):
    times: int
    body: Sequence[tuple[int | None, Any]]  # each instruction or Repeat, with its line if it has one


def read_stim(source: Any, builder: Builder) -> Circuit:
    steps, reader = list(source), _StimReader(builder, source.num_qubits, source.num_measurements)
    blocks.walk(builder, len(steps), lambda index: reader.step(steps[index]), lambda index: str(steps[index]))
    return reader.closings.finish()


def read_stim_text(text: Text, builder: Builder) -> Circuit:
    """Stim parses each line, so that gates and errors know theirs."""
    builder.circuit.source_line = text.line
    if not text.data.strip():
        raise InputError("the file is empty", "Give a circuit in Stim's format.", text.name, 1)
    try:
        body, whole = _parse(text, builder), stim.Circuit(text.data.decode())
        reader = _StimReader(builder, whole.num_qubits, whole.num_measurements)
        reader.step(Repeat(1, body))
    except ValueError as error:
        own = error if isinstance(error, InputError) else InputError(f"Stim cannot read this: {error}", "Correct it.")
        raise InputError(own.cause, own.remedy, text.name, builder.line, text=text.line(builder.line)) from None
    return reader.closings.finish()


def _parse(text: Text, builder: Builder) -> list[tuple[int | None, Any]]:
    bodies: list[list[tuple[int | None, Any]]] = [[]]
    for builder.line, line in enumerate(text.data.decode().split("\n"), 1):  # noqa: B020
        builder.tick()
        start = 0
        while brace := BRACE.match(line, start):
            start = brace.end()
            if brace[1]:
                bodies.append([])
                bodies[-2].append((builder.line, Repeat(int(brace[1]), bodies[-1])))
                if len(bodies) > limit("NESTING"):
                    raise too_deep()
                allow_nesting(len(bodies))
            elif len(bodies) > 1:
                bodies.pop()
            else:
                raise InputError("this '}' closes no block", "Remove it.")
        bodies[-1] += [(builder.line, step) for step in stim.Circuit(line[start:])]
    if len(bodies) > 1:
        builder.line = bodies[-2][-1][0] or 0
        raise InputError("this block is never closed", "End it with '}'.")
    return bodies[0]


class _StimReader:
    def __init__(self, builder: Builder, qubits: int, bits: int) -> None:
        blocks.declare(builder, [Register("q", qubits)], [Register("rec", bits)] if bits else [])
        self.builder, self.closings, self.recorded = builder, Closings(builder), 0

    def step(self, step: Any) -> None:
        builder = self.builder
        if isinstance(step, stim.CircuitRepeatBlock):
            step = Repeat(step.repeat_count, [(None, inner) for inner in step.body_copy()])
        if isinstance(step, Repeat):
            if step.times > limit("LOOP"):
                raise exceeded("LOOP", "this loop runs more than {} times")
            builder.spend(step.times * (len(step.body) or 1))
            for _ in range(step.times):
                builder.tick()
                for line, inner in step.body:
                    builder.line = line or builder.line
                    self.step(inner)
        elif step.name not in ANNOTATIONS:
            data = stim.gate_data(step.name)
            is_channel = data.is_noisy_gate and not data.produces_measurements or step.name.startswith("HERALDED")
            if is_channel or any(step.gate_args_copy()):
                cause = f"'{step.name}' is noise" if is_channel else f"this '{step.name}' has a chance of error"
                raise InputError(cause, "Check the circuit that `without_noise()` gives.")
            for group in step.target_groups():
                self._act(step.name, data, group)

    def _act(self, name: str, data: Any, targets: list[Any]) -> None:
        builder, wires = self.builder, [target.value for target in targets]
        if any(target.is_sweep_bit_target for target in targets):
            raise InputError("this depends on a sweep bit", "Write out the gates for one configuration.")
        if any(target.is_measurement_record_target for target in targets):
            self._feed_back(name, targets)
        elif name == "MPAD":
            self._record(bool(wires[0]))
        elif name in ("SPP", "SPP_DAG"):
            paulis, negated = product_of(targets)
            self.closings.settle(paulis)
            if paulis:
                turn = gate("s" if name == "SPP" else "sdg")
                builder.apply(conjugated(frame_of(list(paulis.values()), negated), turn), list(paulis))
        elif data.is_unitary:
            self.closings.settle(wires)
            builder.apply(block_of(name), wires)
        elif data.produces_measurements or data.is_reset:
            basis = PAULI_BASES.get(name, name[-1])
            if data.produces_measurements:
                self._measure(*product_of(targets, basis))
            if data.is_reset:
                self.closings.forget(wires[0])
                builder.reset(wires)
                builder.apply(BLOCKS_TO_Z[basis].inverted(), wires)
        else:
            raise blocks.unsupported(name, "Remove it.")

    def _measure(self, paulis: dict[int, str], negated: bool) -> None:
        if not paulis:
            self._record(negated)
            return
        self.closings.measure(frame_of(list(paulis.values()), negated), list(paulis), self.recorded)
        self.recorded += 1

    def _record(self, result: bool) -> None:
        self.builder.store([self.recorded], [logic.TRUE if result else logic.FALSE])
        self.recorded += 1

    def _feed_back(self, name: str, targets: list[Any]) -> None:
        place = 0 if targets[0].is_measurement_record_target else 1
        bit, other, pauli = (
            self.recorded + targets[place].value,
            targets[1 - place],
            FEEDBACK.get(name, (None,) * 2)[place],
        )
        if pauli is None or not other.is_qubit_target:
            raise InputError("a measurement result can only control a Pauli gate on a qubit", "Correct the targets.")
        if bit < 0:
            raise InputError("this looks back past the first measurement", "Correct the index.")
        self.closings.settle([other.value])
        self.builder.branch([(logic.bit(bit), lambda: self.builder.apply(gate(pauli), [other.value]))])
