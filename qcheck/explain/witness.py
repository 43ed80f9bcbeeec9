"""An input that shows a failure, in the terms of the original circuit."""

from __future__ import annotations

from collections.abc import Iterator

from ..budget import MILLISECOND
from ..decide.nested import try_values
from ..decide.schedule import gadgets
from ..decide.simulating import BRIEF_WORK, METHOD, count_inputs, sharpened, simulate
from ..decide.stage import FEW_WIRES, SOME_WIRES, Effort, Task
from ..layout.fits import Fit
from ..question.evidence import Evidence, Observation
from ..question.wiring import Wiring
from ..result import Witness
from .sites import consult_diagrams

SIMULABLE, LONGER_WORK = 16, 60 * MILLISECOND  # with so few qubits, a witness is expected
CARRYING_WORK = 800 * MILLISECOND


def find_witness(fit: Fit) -> Witness | None:
    task, bounds, wiring = fit.task, fit.bounds, fit.wiring
    if task.symbolic and bounds.parameters is None:
        fit.take(try_values(task, 0, Effort.QUICK))
    searches = [count_inputs(task), simulate(task, BRIEF_WORK.for_size(task.size), 18, FEW_WIRES)]
    if bounds.method not in ("frame", "clifford"):  # far from classical, and diagrams are slow to find that out
        searches.append(consult_diagrams(fit))
    if wiring.question.qubits <= SIMULABLE:
        searches.append(simulate(task, LONGER_WORK, 36, SOME_WIRES))
    if gadgets(task):
        searches.append(_carry_paulis(task))
    for search in searches:
        if not _replayable(fit):
            fit.take(search)
    if (seen := _replayable(fit)) is None:
        return Witness(input="", parameters=bounds.parameters) if bounds.parameters else None
    seen, qubits = sharpened(task, seen), wiring.question.qubits
    outcome = remaining = None
    if event := seen.event:
        values = {bit: event[wire] for wire, bit in wiring.bits.items()}
        count = max(*(circuit.bit_count for circuit in wiring.question.circuits), max(values, default=-1) + 1)
        outcome = "".join(values.get(bit, "x") for bit in range(count))
        kept = "".join("x" if wire is None or wire in wiring.bits else event[wire] for wire in wiring.listed_wires())
        remaining = kept[:qubits] + kept[qubits:].rstrip("x") if kept.strip("x") else None
    return Witness(
        input=seen.input[:qubits] + _extra_input(wiring, seen.input),
        overlap=seen.overlap,
        outcome=outcome,
        remaining=remaining,
        probabilities=seen.probabilities,
        parameters=bounds.parameters,
    )


def _replayable(fit: Fit) -> Observation | None:
    """The latest witness that does not rest on where the extra wires were moved to, which no report says."""
    moved = [fit.wiring.shuffled(side) for side in (0, 1) if _reorders_extra_wires(fit.wiring, side)]
    for seen in reversed(fit.bounds.observations):
        if seen.replayable > fit.task.tolerance and all(len({seen.input[w] for w in wires}) < 2 for wires in moved):
            return seen
    return None


def _reorders_extra_wires(wiring: Wiring, side: int) -> bool:
    """Among themselves, or past an idle one, which the comparison leaves out."""
    routes = wiring.routes[side]
    idle_below = {wire: wire - rank for rank, wire in enumerate(sorted(wiring.inputs[side]))}
    in_order = [routes[start] for start in sorted(routes)] == sorted(routes.values())
    return not in_order or any(idle_below[start] != idle_below[end] for start, end in routes.items())


def _carry_paulis(task: Task) -> Iterator[Evidence]:
    """A wrong correction is proved where it lies, however entangled the circuit is there."""
    from ..simulator.paulis import find_input

    if seen := find_input(task.comparison, task.budget, CARRYING_WORK, task.tolerance):
        yield Evidence(METHOD, seen.low, observation=seen)


def _extra_input(wiring: Wiring, product: str) -> str:
    """Nothing for zeros, one state for the wider circuit's extra wires if they all hold it, or else a state for each
    extra input wire of the original and then of the candidate."""
    circuits, states = wiring.question.circuits, {product[wire] for wire in wiring.extra}
    if states <= {"0"}:
        return ""
    if len(states) == 1:
        return states.pop() * (max(circuit.width for circuit in circuits) - wiring.question.qubits)
    listed = []
    for side, circuit in enumerate(circuits):
        number, held = wiring.inputs[side], {product[wire] for wire in wiring.extra_of[side]}
        idle = held.pop() if len(held) == 1 else "0"  # wires that all hold one state may end in any order
        wires = sorted(set(range(circuit.width)).difference(wiring.placements[side].initial))
        listed += [product[number[wire]] if wire in number else idle for wire in wires]
    return "".join(listed)
