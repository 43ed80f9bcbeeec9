"""Gates that tools read in two ways, in files that do not say which is meant."""

from __future__ import annotations

from collections import Counter

from ...budget import Budget
from ...circuit.circuit import Circuit
from ...circuit.gates import INVERSE, KIND
from ...hints import NamedTuple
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

    line: int
    circuit: Circuit


def read_otherwise(circuit: Circuit, reading: Reading, strict_phase: bool, budget: Budget) -> OtherReading | None:
    """None if it makes no difference. Readings differ in a phase, which counts under a control or in a strict check."""
    if circuit.reread is None or not (before := _affected(circuit, reading, strict_phase)):
        return None
    again = circuit.reread(reading, budget)
    if again is None or not (changed := before - _affected(again, reading, strict_phase)):
        return None
    again.initial_layout, again.final_layout = circuit.initial_layout, circuit.final_layout
    return OtherReading(min(line for line, *_ in changed), again)


def _affected(circuit: Circuit, reading: Reading, strict_phase: bool) -> Counter[tuple[int, int, object]]:
    kinds = [KIND[name] | flag for name in reading.kinds for flag in (0, INVERSE)]
    places = [index for kind in kinds for index in circuit.indices_of(kind)]
    gates = (circuit[index] for index in places if strict_phase or len(circuit.wires_of(index)) > 1)
    return Counter((gate.line, gate.kind, gate.angles) for gate in gates)
