"""What a cut gives."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...circuit.circuit import Circuit, Gate
from ...report.words import listed


class Excerpt(NamedTuple):
    """Two short lists of gates on wires 0 to width - 1, and for each a sentence on where it comes from."""

    width: int
    gates: tuple[Sequence[Gate], Sequence[Gate]]
    origins: tuple[str, str]
    verbatim: bool = False  # both are the files' own gates


def origin_of(circuit: Circuit, gates: Sequence[Gate], wires: Sequence[int], cut: int) -> str:
    """`cut` is where the gates would be, if there are none."""
    lines = sorted({gate.line for gate in gates})
    unit = "instruction" if circuit.indexed else "line"
    gap = f"after {unit} {circuit.lines[cut - 1]}" if cut else "at the start"
    units = unit.capitalize() + "s" * (len(lines) > 1)
    what = f"{units} {listed(lines, 30)} of {circuit.name}" if lines else f"No gate, {gap} of {circuit.name}"
    return f"{what}, on its {'wire' if len(wires) == 1 else 'wires'} {listed(wires)}."
