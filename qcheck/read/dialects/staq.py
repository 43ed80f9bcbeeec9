"""The layout in staq's opening comment, which names the original's qubit on each wire, as in `q[3] --> data[0]`.

Its Steiner mapper leaves every qubit where it started. Its swap mapper moves them, lists where they end, and puts an
empty line after the list: where they start is then not written down.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...circuit.circuit import Circuit, Layout
from ...errors import InputError
from ..text import Text

MAP_ROW = re.compile(r"\s*//\s*\w+\[(\d{1,9})\]\s*-->\s*(?:(\w+\[\d{1,9}\]))?\s*")
COMMENT_REMEDY = "Correct staq's comment, or remove it."


def read_header(text: Text, title: int, circuit: Circuit) -> None:
    """`title` is the line that the list follows."""
    wires: dict[str, int] = {}
    taken, line = set(), title + 1
    while row := MAP_ROW.fullmatch(text.line(line := line + (not text.line(line).strip()))):  # it may be double-spaced
        wire, name = int(row[1]), row[2]
        if name and (wire >= circuit.width or wire in taken or name in wires):
            fault = (
                f"is past the circuit's {circuit.width} wires" if wire >= circuit.width else "repeats an earlier one"
            )
            raise text.locate(InputError(f"this row of the layout {fault}", COMMENT_REMEDY), line)
        if name:
            wires[name] = wire
            taken.add(wire)
        line += 1
    if not wires:
        return
    circuit.placed_names = wires
    circuit.start_unknown = not text.line(line - 1).strip()
    registers, size = {name.partition("[")[0] for name in wires}, max(map(_index, wires)) + 1
    if len(registers) == 1 and size <= circuit.width:
        _place(circuit, [f"{register}[{index}]" for register in registers for index in range(size)], title)


def place_by_name(circuit: Circuit, other: Circuit) -> None:
    """The comment does not say in which order the original declares its registers, so that takes the original."""
    placed, line = circuit.placed_names, circuit.final_layout and circuit.final_layout.line
    if other.placed_names:
        names = sorted(other.placed_names) if other.placed_names.keys() == placed.keys() else []
    else:
        names = [f"{name}[{index}]" for name, size in other.qubit_registers for index in range(size)]
    if not placed.keys().isdisjoint(names) and len(names) <= circuit.width - len(placed.keys() - set(names)):
        if not (other.placed_names and circuit.final_layout):
            _place(circuit, names, line)
        if not other.placed_names and (other.initial_layout or other.final_layout):  # staq mapped its wires
            circuit.initial_layout = _after(other.initial_layout, circuit.initial_layout)
            circuit.final_layout = _after(other.final_layout, circuit.final_layout)
    elif circuit.final_layout is None:
        circuit.notes.append(f"{circuit.name}: staq's layout is not applied, as {other.name} has other registers.")


def _after(first: Layout | None, then: Layout | None) -> Layout | None:
    return Layout(tuple(then.wires[wire] for wire in first.wires), then.line) if first and then else then


def _index(name: str) -> int:
    return int(name.partition("[")[2][:-1])


def _place(circuit: Circuit, names: Sequence[str], line: int | None) -> None:
    """A qubit that the list leaves out is one that no gate uses, and takes a wire that the list leaves empty."""
    placed = circuit.placed_names
    used, taken = set(circuit.wires), set(placed.values())
    spare = iter(sorted(set(range(circuit.width)) - taken, key=lambda wire: (wire in used, wire)))
    circuit.final_layout = Layout(tuple(placed[name] if name in placed else next(spare) for name in names), line)
    circuit.initial_layout = None if circuit.start_unknown else circuit.final_layout
