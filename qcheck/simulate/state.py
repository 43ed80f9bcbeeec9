"""A circuit's output state as a sum of powers, and the numbers that follow from it."""

from __future__ import annotations

from array import array
from collections.abc import Mapping

from ..budget import Budget
from ..circuit.circuit import Circuit
from ..circuit.details import Loop, Opaque
from ..circuit.gates import LOOP, MEASURE, RESET
from ..circuit.loops import unrolled, unrolled_size
from ..errors import InputError
from ..native.ops import last_gates
from ..native.sop import WIRE_ONE, WIRE_ZERO, Draft
from ..read.limits import limit, too_many_gates
from ..sop.engine import Engine
from ..sop.value import SumValue


def _refuse(circuit: Circuit, index: int, cause: str, remedy: str) -> InputError:
    line = circuit.lines[index]
    text = circuit.source_line(line) if circuit.source_line else None
    return InputError(cause, remedy, circuit.name, line, None, text)


def without_loops(circuit: Circuit, budget: Budget) -> Circuit:
    if not circuit.structured:
        return circuit
    for index, detail in sorted(circuit.details.items()):
        if isinstance(detail, Opaque):
            raise _refuse(
                circuit, index, f"cannot simulate the opaque gate '{detail.name}'", "Define it in a --gate-set."
            )
        if isinstance(detail, Loop) and detail.rounds is None:
            raise _refuse(
                circuit, index, "cannot simulate a loop on measured bits", "Simulation takes unitary circuits."
            )
    if unrolled_size(circuit) > limit("GATES"):
        error = too_many_gates()
        raise _refuse(circuit, circuit.kinds.index(LOOP), error.cause, error.remedy)
    return unrolled(circuit, budget)


def check_unitary(circuit: Circuit) -> list[str]:
    """Refuses what has no single output state, and returns notes on what is ignored."""
    remedy = "Simulation takes unitary circuits, with any measurements at the end."
    last, measurements = last_gates(circuit), circuit.indices_of(MEASURE)
    problems = [(index, "a reset") for index in circuit.indices_of(RESET)]
    problems += [(index, "a condition on measured bits") for index in circuit.conditions]
    problems += [(i, "a measurement that gates follow") for i in measurements if last[circuit.wires_of(i)[0]] > i]
    if problems:
        index, what = min(problems)
        raise _refuse(circuit, index, f"cannot simulate {what}", remedy)
    for index, gate in enumerate(circuit if circuit.forms else ()):
        if names := sorted({name for a in gate.angles for symbol, _ in a.form for name in symbol.parameters()}):
            raise _refuse(circuit, index, f"cannot simulate the unbound parameter '{names[0]}'", "Give it a value.")
    notes = []
    if measurements:
        notes.append("The final measurements are ignored: outcomes list the qubits, not the classical bits.")
    if circuit.initial_layout or circuit.final_layout:
        notes.append("The circuit's layout is not applied: states and outcomes list its own wires.")
    return notes


def outputs(draft: Draft, start: str, conjugate: bool = False) -> array[int]:
    return draft.apply(0, draft.prepare(start, conjugate), conjugate)


def amplitude_of(engine: Engine, start: str, bits: str) -> SumValue:
    """<bits| U |start>."""
    draft = Draft(engine.ring)
    draft.tie(outputs(draft, start), draft.prepare(bits))
    return engine.evaluate(draft)


def doubled_probability(engine: Engine, start: str, outcome: Mapping[int, int]) -> SumValue:
    """<start| U+ (the projector on the outcome) U |start>."""
    draft = Draft(engine.ring)
    ket = outputs(draft, start)
    draft.tie(ket, outputs(draft, start, conjugate=True))
    draft.tie([ket[qubit] for qubit in outcome], [WIRE_ONE if bit else WIRE_ZERO for bit in outcome.values()])
    return engine.evaluate(draft)
