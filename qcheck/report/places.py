"""The places where two circuits differ, in words and side by side."""

from __future__ import annotations

from itertools import zip_longest

from ..result import Fault, Result
from ..verdict import Verdict
from .words import counted, listed, printable, shortened

LINES_BEFORE_FOLDING, MOST_FOLDED, MOST_STATEMENTS, STATEMENT_WIDTH = 32, 8, 24, 72


def paragraphs_on_faults(result: Result, verbose: bool, keywords: bool) -> list[list[str]]:
    places = []
    for number, fault in enumerate(result.faults):
        places += [[introduce(result, number)], side_by_side(fault, verbose)]
    if not verbose and len(result.faults) > 1 and sum(len(lines) + 1 for lines in places) > LINES_BEFORE_FOLDING:
        places[2:] = [_folded(result.faults[1:], keywords)]
    return places


def _folded(faults: tuple[Fault, ...], keywords: bool) -> list[str]:
    lines = [
        f"  {'or the same fault in ' * fault.same_as_previous}{fault.file}, {lines_of(fault)}{on_wires(fault)}"
        for fault in faults[:MOST_FOLDED]
    ]
    lines += [f"  and {len(faults) - MOST_FOLDED:,} more"] * (len(faults) > MOST_FOLDED)
    way = "the result's `faults` hold" if keywords else "--verbose shows"
    return [f"{counted(len(faults), 'more place')}, which {way} in full:", *lines]


def introduce(result: Result, number: int) -> str:
    fault = result.faults[number]
    if fault.same_as_previous:
        return f"Or the same fault lies here{on_wires(fault)}, since it commutes with the gates between:"
    firsts = [not each.same_as_previous for each in result.faults]
    number, count = sum(firsts[:number]), sum(firsts)
    alone = "" if fault.distance is None else f" by {fault.distance:.2g}"
    if result.verdict == Verdict.UNDECIDED or not fault.isolated:
        place = f"Place {number + 1} of {count}: matching" if count > 1 else "Matching"
        return f"{place} stopped here{on_wires(fault)}{alone and ', where they differ' + alone}:"
    if count > 1:
        return f"Fault {number + 1} of {count}: they differ here{alone}{on_wires(fault)}:"
    return f"They match up to here, and again afterwards{on_wires(fault)}:"


def on_wires(fault: Fault) -> str:
    qubits = fault.original.qubits if fault.original and fault.original.qubits else fault.qubits
    if not qubits:
        return ""
    words = f", on qubit{'s' * (len(qubits) > 1)} {listed(qubits)}"
    if not set(fault.qubits) <= set(qubits):
        words += f" (wire{'s' * (len(fault.qubits) > 1)} {listed(fault.qubits)})"
    return words


def side_by_side(fault: Fault, whole: bool = False) -> list[str]:
    if fault.original is None:
        return ["  " + line for line in _column(fault, whole)]
    left, right = _column(fault.original, whole), _column(fault, whole)
    width = max(28, *map(len, left)) + 4
    return [f"  {a:{width}}{b}".rstrip() for a, b in zip_longest(left, right, fillvalue="")]


def _column(place: Fault, whole: bool) -> list[str]:
    digits = max((len(str(line)) for line, _ in place.statements), default=0)
    rows = [
        f"{line:{digits}} | {shortened(printable(shown), STATEMENT_WIDTH)}"
        for line, text in place.statements
        for shown in _shown(place, line, text.strip())
    ]
    if len(rows) > MOST_STATEMENTS and not whole:
        half = MOST_STATEMENTS // 2
        rows[half:-half] = [f"{'':{digits}} | ... {len(rows) - 2 * half} more"]
    title = printable(place.file) + (" (by instruction index)" if place.indexed else "")
    return [title, *(rows or [f"(no gate, near {lines_of(place)})"])]


def _shown(place: Fault, line: int, text: str) -> list[str]:
    """A long line of many statements would be cut before the fault, so the fault's own gates stand for it."""
    if len(text) <= STATEMENT_WIDTH or text.partition("//")[0].count(";") < 2:
        return [text]
    gates = [gate for gate in place.gates if gate.inside and gate.line == line]
    return [
        f"... {'c' * len(gate.controls)}{gate.label} on {', '.join(map(str, gate.controls + gate.targets))}"
        for gate in gates
    ] or [text]


def lines_of(place: Fault) -> str:
    unit = "instruction" if place.indexed else "line"
    if place.line_end <= place.line_start:
        return f"{unit} {place.line_start}"
    return f"{unit}s {place.line_start} to {place.line_end}"
