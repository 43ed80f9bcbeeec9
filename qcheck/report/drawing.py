"""The gates around a fault, as SVG."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

from ..result import DrawnGate, Fault
from .words import printable, shortened

ROW, MARGIN, LETTER, GAP = 40, 44, 6.7, 8
GATES_DRAWN, WIRES_DRAWN, OTHER_WIRES_DRAWN = 80, 16, 4


def draw(place: Fault) -> str:
    """Gates of the fault stand out from their context. Other wires are dotted, and share one row if they are many."""
    gates = [gate for gate in place.gates if gate.controls or gate.targets]
    shown = gates[:GATES_DRAWN]
    own = sorted(place.qubits)[:WIRES_DRAWN]
    others = {wire for gate in shown for wire in gate.targets + gate.controls}.difference(own)
    folded = len(others) > OTHER_WIRES_DRAWN
    wires = own if folded else sorted([*own, *others])
    rows = dict.fromkeys(others, len(wires)) | {wire: row for row, wire in enumerate(wires)}
    names = [*map(str, wires), *["rest"] * folded]
    if not names:
        return ""
    ends, shapes = [float(MARGIN)] * len(names), []
    for gate in shown:
        spanned = [rows[wire] for wire in gate.targets + gate.controls]
        span = slice(min(spanned), max(spanned) + 1)
        width, left = _width(gate), max(ends[span]) + GAP
        ends[span] = [left + width] * (span.stop - span.start)
        shapes.append(_gate(gate, left + width / 2, rows))
    width, height, solid = round(max(max(ends) + 2 * GAP, 200)), ROW * len(names), {rows[wire] for wire in own}
    lines = [
        f'<g class="wire{"" if row in solid else " other"}"><text x="{MARGIN - 8}" y="{_y(row)}">{name}</text>'
        f'<path d="M{MARGIN} {_y(row)}H{width}"/></g>'
        for row, name in enumerate(names)
    ]
    label = escape(f"The gates of {printable(place.file)} around the fault")
    # It shrinks a little to fit, and then scrolls.
    size = f'width="{width}" viewBox="0 0 {width} {height}" style="min-width: {width * 3 // 4}px"'
    note = f'<p class="dim">The drawing stops after {GATES_DRAWN} gates.</p>' if len(gates) > len(shown) else ""
    return f'<svg role="img" aria-label="{label}" {size}>{"".join(lines + shapes)}</svg>{note}'


def _y(row: int) -> int:
    return ROW * row + ROW // 2


def _label(gate: DrawnGate) -> str:
    return shortened(printable(gate.label), 22)


def _symbol(gate: DrawnGate) -> str | None:
    return gate.label if gate.label == "swap" or (gate.controls and gate.label in ("x", "z")) else None


def _width(gate: DrawnGate) -> float:
    return 20 if _symbol(gate) else max(24, LETTER * len(_label(gate)) + 10)


def _gate(gate: DrawnGate, x: float, rows: dict[int, int]) -> str:
    x = round(x)
    controls, targets = ([_y(rows[w]) for w in wires] for wires in (gate.controls, gate.targets))
    parts = [f"<title>{escape(printable(gate.label))}, line {gate.line}</title>"]
    parts.append(f'<path d="M{x} {min(controls + targets)}V{max(controls + targets)}"/>')
    parts += [_dot(x, y) for y in controls] + _targets(gate, x, targets)
    return f'<g class="gate{" inside" if gate.inside else ""}">{"".join(parts)}</g>'


def _dot(x: float, y: int) -> str:
    return f'<circle class="dot" cx="{x}" cy="{y}" r="4"/>'


def _targets(gate: DrawnGate, x: float, heights: Sequence[int]) -> list[str]:
    symbol, width = _symbol(gate), _width(gate)
    if symbol == "z":
        return [_dot(x, y) for y in heights]
    if symbol == "x":
        return [f'<circle cx="{x}" cy="{y}" r="9"/><path d="M{x - 9} {y}h18M{x} {y - 9}v18"/>' for y in heights]
    if symbol == "swap":
        return [f'<path d="M{x - 6} {y - 6}l12 12m0 -12l-12 12"/>' for y in heights]
    return [
        f'<rect x="{x - width / 2:.0f}" y="{y - 12}" width="{width:.0f}" height="24" rx="3"/>'
        f'<text x="{x}" y="{y}">{escape(_label(gate))}</text>'
        for y in heights
    ]
