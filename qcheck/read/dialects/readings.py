"""Gates that tools read in two ways, in files that do not say which is meant."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ...budget import Budget
from ...circuit.circuit import Circuit
from ...circuit.gates import INVERSE, KIND
from . import PENNYLANE, Dialect


class Reading(NamedTuple):
    """The reading that is not taken. `kinds` are the base gates that the usual one leaves in a circuit."""

    gate: str
    version: int | None
    kinds: tuple[str, ...]
    dialect: Dialect
    usual: str
    other: str


READINGS = (
    Reading(
        "cu3",
        None,
        ("u3",),
        Dialect("", ("old_qelib1",)),
        "as Qiskit's gate",
        "the first qelib1.inc, hqslib1.inc and Qibo give its target a further phase of -(phi + lambda)/2",
    ),
    Reading(
        "u2 or u3",
        3,
        ("u2", "u3"),
        Dialect("", ("stdgates",)),
        "as Qiskit's gate",
        "the specification's stdgates.inc gives it a further phase of -(phi + lambda)/2",
    ),
    Reading(
        "U",
        3,
        ("phased_u3",),
        Dialect("", ("plain_u",)),
        "with the specification's phase of theta/2",
        "Qiskit, MQT and Braket leave that phase out",
    ),
    Reading("gphase", 2, ("gphase",), PENNYLANE, "as exp(ix)", "PennyLane means exp(-ix)"),
)


class OtherReading(NamedTuple):
    """`circuit` is the whole file read that way, and `line` the first where that matters."""

    reading: Reading
    line: int
    circuit: Circuit


def other_readings(circuit: Circuit, strict_phase: bool, budget: Budget) -> Iterator[OtherReading]:
    """The readings differ in a phase, so they matter under a control, or else where the global phase counts."""
    if circuit.reread is None:
        return
    for reading in READINGS:
        before = _affected(circuit, reading, strict_phase)
        again = circuit.reread(reading, budget) if before else None
        if again is not None and (changed := before - _affected(again, reading, strict_phase)):
            again.initial_layout, again.final_layout = circuit.initial_layout, circuit.final_layout
            yield OtherReading(reading, min(line for line, *_ in changed), again)


def _affected(circuit: Circuit, reading: Reading, strict_phase: bool) -> Counter[tuple[int, int, object]]:
    kinds = [KIND[name] | flag for name in reading.kinds for flag in (0, INVERSE)]
    places = [index for kind in kinds for index in circuit.indices_of(kind)]
    gates = (circuit[index] for index in places if strict_phase or len(circuit.wires_of(index)) > 1)
    return Counter((gate.line, gate.kind, gate.angles) for gate in gates)
