"""What comments say of the wires: the layouts `// i 2 0 1` and `// o 0 1 2` or else staq's, and Cirq's qubits."""

from __future__ import annotations

from ..circuit.circuit import Circuit, Layout, Register
from ..circuit.gates import RESET
from ..errors import InputError
from ..native.scan import first_token, layout_comments
from .dialects import HEAD
from .limits import limit, too_long
from .text import Text

STAQ_TITLE = b"Layout (physical --> virtual)"
CIRQ_QUBITS = b"\n// Qubits: ["
CLOSING = "// qcheck: these gates only turn measured qubits back to the basis of their measurement."


def read_layouts(text: Text, circuit: Circuit) -> None:
    layouts: dict[bytes, Layout] = {}
    for line, comment in layout_comments(text.data):
        side, *numbers = comment.replace(b",", b" ").split()
        try:
            if max(map(len, numbers)) > limit("DIGITS"):
                raise too_long()
            layout = Layout(tuple(map(int, numbers)), line)
            _check(layout.wires, "input" if side == b"i" else "output", circuit)
            if layouts.setdefault(side, layout).wires != layout.wires:
                raise InputError(f"this layout contradicts the one on line {layouts[side].line}", "Remove one of them.")
        except InputError as error:
            raise text.locate(error, line) from None
    circuit.initial_layout, circuit.final_layout = layouts.get(b"i"), layouts.get(b"o")
    if not layouts and (title := text.data.find(STAQ_TITLE, 0, first_token(text.data))) >= 0:
        from .dialects.staq import read_header

        read_header(text, 1 + text.data.count(b"\n", 0, title), circuit)


def read_qubit_names(text: Text, circuit: Circuit) -> None:
    """Cirq lists them near the top, as in `// Qubits: [q(0, 1), a]`."""
    if (start := text.data.find(CIRQ_QUBITS, 0, first_token(text.data) + HEAD)) < 0:
        return
    listed = text.line(2 + text.data.count(b"\n", 0, start)).partition("[")[2].rstrip().removesuffix("]")
    names, depth = list[str](), 0
    for part in listed.split(", "):
        names.append(f"{names.pop()}, {part}" if depth > 0 else part)
        depth += sum(map(part.count, "([")) - sum(map(part.count, ")]"))
    if len(set(names)) == len(names) == circuit.width:
        circuit.qubit_names = tuple(names)


def _check(wires: tuple[int, ...], side: str, circuit: Circuit) -> None:
    remedy = "The k-th number is the wire that holds qubit k. Correct the comment, or remove it."
    if circuit.physical and circuit.width <= max(wires) < limit("QUBITS"):  # a device has wires that no gate names
        circuit.qubit_registers = [Register("$", max(wires) + 1)]
    if min(wires) < 0 or max(wires) >= circuit.width:
        wire = min(wires) if min(wires) < 0 else max(wires)
        cause = f"the {side} layout names wire '{wire}', but the circuit's wires are 0 to {circuit.width - 1}"
        raise InputError(cause, remedy)
    if len(set(wires)) < len(wires):
        ordered = sorted(wires)
        wire = next(a for a, b in zip(ordered, ordered[1:], strict=False) if a == b)
        raise InputError(f"the {side} layout puts two qubits on wire '{wire}'", remedy)


def with_closing_gates(text: Text, circuit: Circuit) -> Circuit:
    """In a file that qcheck wrote, the gates after its comment CLOSING leave the measurements before them final."""
    if (place := text.data.rfind(CLOSING.encode())) < 0:
        return circuit
    start, line = len(circuit), text.data.count(b"\n", 0, place) + 1
    while start and circuit.lines[start - 1] > line:
        start -= 1
    gates = tuple(circuit[index] for index in range(start, len(circuit)))
    if any(len(gate.wires) != 1 or gate.condition or gate.detail or gate.kind == RESET for gate in gates):
        return circuit
    opened = circuit.without_gates()
    opened.extend(circuit, 0, start)
    opened.closing_gates, opened.notes = gates, circuit.notes
    return opened
