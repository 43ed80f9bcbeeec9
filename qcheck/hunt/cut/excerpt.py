"""What a cut gives."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...circuit.circuit import Circuit, Gate
from ...report.words import counted, listed


class Excerpt(NamedTuple):
    """Two short lists of gates on wires 0 to width - 1, and for each a sentence on where it comes from."""

    width: int
    gates: tuple[Sequence[Gate], Sequence[Gate]]
    origins: tuple[str, str]
    verbatim: bool = False  # both are the files' own gates


def origin_of(circuit: Circuit, gates: Sequence[Gate], wires: Sequence[int]) -> str:
    lines = sorted({gate.line for gate in gates})
    unit = counted(len(lines), "instruction" if circuit.indexed else "line").partition(" ")[2]
    what = f"{unit.capitalize()} {listed(lines, 30)} of {circuit.name}" if lines else f"{circuit.name} has no gate here"
    return f"{what}, on its {'wire' if len(wires) == 1 else 'wires'} {listed(wires)}."
