"""Guesses which input each wire holds in mid-circuit, by following the swaps. No proof rests on a guess."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..budget import Budget
from ..circuit.circuit import Circuit, Gate, Register
from ..circuit.gates import KIND, STORE
from ..native.ops import lower
from ..native.peel import skeletons


def inputs_held(circuit: Circuit, spots: Mapping[int, Sequence[int]], budget: Budget) -> dict[int, list[int]]:
    """For the wires of each spot, just before the gate of that index, the input wires that they come from.

    Each is swapped with a wire of its own there, so that where the wires end tells what passed through.
    """
    probe, done, width = circuit.without_gates(), 0, circuit.width
    slots: dict[int, range] = {}
    for index, wires in sorted(spots.items()):
        probe.extend(circuit, done, index)
        done, slots[index] = index, range(width, width + len(wires))
        width += len(wires)
        for pair in zip(wires, slots[index], strict=True):
            probe.append(Gate(KIND["swap"], pair))
    probe.extend(circuit, done, len(circuit))
    probe.qubit_registers.append(Register("", width - circuit.width))
    for index in probe.conditions:  # a block leaves its wires where they were
        probe.kinds[index] = STORE
    source = {end: start for start, end in enumerate(skeletons(budget, lower(probe), lower(Circuit("")), 0)[0].travel)}
    held = list(range(circuit.width))
    for slot in range(circuit.width, width):
        held.append(held[source[slot]] if source[slot] < slot else -1)
    return {index: [held[slot] for slot in own] for index, own in slots.items()}
