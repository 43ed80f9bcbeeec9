"""A circuit in a form that is cheap to draw, edit, hash and send to another process. A kit makes it an SDK's."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from typing import NamedTuple

from ..circuit.angle import Angle

MEASURE_NAME, RESET_NAME, BARRIER, BLOCK = "measure", "reset", "barrier", "block"
CIRCUIT_PHASE = "phase of the circuit"


class Instruction(NamedTuple):
    """One of a kit's gates by name, or an instruction of the user's circuit that the kit has kept."""

    name: str
    qubits: tuple[int, ...]
    angles: tuple[Angle | None, ...] = ()  # None leaves a kept instruction's own
    bits: tuple[int, ...] = ()
    controls: int = 0  # how many leading qubits are controls that were added to the named gate
    opened: int = 0  # bit k is set when control k, added or not, acts on 0
    power: int = 1
    condition: tuple[tuple[int, int], ...] = ()  # (bit, value)
    variant: int = 0  # seeds whatever else the gate needs, such as a matrix
    body: tuple[Instruction, ...] = ()  # of a block, on qubits that are numbered from 0
    kept: int | None = None  # its place in the kit's list
    pinned: frozenset[Hashable] = frozenset()  # registers that it needs whole

    def all_bits(self) -> tuple[int, ...]:
        return self.bits + tuple(bit for bit, _ in self.condition)

    def moved(self, qubits: Mapping[int, int] | tuple[int, ...]) -> Instruction:
        return self._replace(qubits=tuple(qubits[qubit] for qubit in self.qubits))


class Sketch(NamedTuple):
    """Each qubit and bit has a label: the name of its register, or else the SDK's own object for it."""

    qubits: tuple[Hashable, ...]
    bits: tuple[Hashable, ...]
    instructions: tuple[Instruction, ...]
    version: int = 0  # of OpenQASM
    head: tuple[str, ...] = ()  # what a file says before its registers

    def holding(self, instructions: Iterable[Instruction]) -> Sketch:
        return self._replace(instructions=tuple(instructions))

    def spliced(self, index: int, replacement: Iterable[Instruction]) -> Sketch:
        return self.holding((*self.instructions[:index], *replacement, *self.instructions[index + 1 :]))

    def idle_qubits(self) -> list[int]:
        """Those that can be dropped with no instruction lost."""
        return self._unused(self.qubits, {qubit for each in self.instructions for qubit in each.qubits})

    def idle_bits(self) -> list[int]:
        return self._unused(self.bits, {bit for each in self.instructions for bit in each.all_bits()})

    def _unused(self, labels: tuple[Hashable, ...], used: set[int]) -> list[int]:
        pinned = {label for each in self.instructions for label in each.pinned}
        return [number for number, label in enumerate(labels) if number not in used and label not in pinned]

    def without_qubits(self, idle: Collection[int]) -> Sketch:
        new = _renumbering(len(self.qubits), idle)
        moved = self.holding(each.moved(new) for each in self.instructions)
        return moved._replace(qubits=tuple(self.qubits[old] for old in new))

    def without_bits(self, idle: Collection[int]) -> Sketch:
        new = _renumbering(len(self.bits), idle)
        moved = self.holding(
            each._replace(
                bits=tuple(new[bit] for bit in each.bits),
                condition=tuple((new[bit], value) for bit, value in each.condition),
            )
            for each in self.instructions
        )
        return moved._replace(bits=tuple(self.bits[old] for old in new))


def _renumbering(count: int, dropped: Collection[int]) -> dict[int, int]:
    return {old: new for new, old in enumerate(sorted(set(range(count)).difference(dropped)))}


def flattened(instructions: Iterable[Instruction]) -> Iterator[Instruction]:
    """Each instruction, followed by those inside it."""
    for instruction in instructions:
        yield instruction
        yield from flattened(instruction.body)


def members(labels: Iterable[Hashable]) -> tuple[list[tuple[Hashable, int]], dict[Hashable, int]]:
    """Each wire as (its label, its index among those with that label), and how many have each label."""
    places, sizes = [], dict[Hashable, int]()
    for label in labels:
        places.append((label, sizes.get(label, 0)))
        sizes[label] = places[-1][1] + 1
    return places, sizes
