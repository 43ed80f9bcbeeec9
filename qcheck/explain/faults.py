"""Turns the places that peeling found into source lines."""

from __future__ import annotations

from collections.abc import Sequence
from math import asin, pi, remainder
from struct import unpack_from

from ..circuit.circuit import Circuit
from ..circuit.gates import BASES, INVERSE, MEASURE
from ..circuit.ops import ANGLE_FORMAT, ANGLE_SIZE, Span
from ..hints import NamedTuple
from ..native.ops import gates_on
from ..question.evidence import Site
from ..question.wiring import Wiring
from ..result import DrawnGate, Fault

FAULT_GATES, FAULT_WIRES = 48, 8  # more than this is no help to a reader
CONTEXT = 3
MOST_ALTERNATIVES = 3
MOST_SEARCHED = 4000  # gates on one wire, for those that it is coupled to
MOST_PARTS = 8  # of one stretch that are weighed, besides its far end

Stretch = tuple[int, int, frozenset[int]]  # the first and last gate, and the file's wires


class Places(NamedTuple):
    """One fault, or the likeliest few alternatives if it could lie anywhere along a stretch too long to read."""

    faults: list[Fault]
    reach: tuple[int, int] | None  # the first and last line of that stretch, if some of it is left out


def places_of(wiring: Wiring, site: Site) -> Places:
    originals, candidates = _regions(wiring, 0, site.stretches[0]), _ranked(wiring, site)
    original = fault_in(wiring.circuits[0], _core(wiring.circuits[0], originals, site.width)) if originals else None
    if not candidates:
        last = len(wiring.circuits[1]) - 1
        candidates = [(last, last, frozenset())]
    shared = {"distance": site.distance, "isolated": site.width > 0, "original": original}
    faults = [
        fault_in(wiring.circuits[1], region, **shared, same_as_previous=place > 0)
        for place, region in enumerate(candidates[: MOST_ALTERNATIVES if site.width else 1])
    ]
    if len(faults) == len(candidates):
        return Places(faults, None)
    lines = [wiring.circuits[1].lines[index] for region in candidates for index in region[:2]]
    return Places(faults, (min(lines), max(lines)))


def _ranked(wiring: Wiring, site: Site) -> list[Stretch]:
    """The candidate's regions, the likeliest first."""
    circuit, regions = wiring.circuits[1], _regions(wiring, 1, site.stretches[1])
    if len(regions) < 2 or not site.width:
        return regions
    if site.width == 1:  # optimisers merge rotations towards one end of a stretch
        regions.insert(1, regions.pop())
    elif len(regions) > MOST_ALTERNATIVES:
        coupled, apart = _by_coupling(wiring, site.stretches[1])
        regions = _regions(wiring, 1, coupled) + _regions(wiring, 1, apart)
    if site.distance:
        turn = 4 * asin(min(site.distance / 2, 1))
        regions.sort(key=lambda region: not _suspect(circuit, region, turn))
    return regions


def _by_coupling(wiring: Wiring, stretches: Sequence[Span]) -> tuple[list[Span], list[Span]]:
    """Those on wires that some gate of the candidate joins, and the rest: on a device, no gate could stand there."""
    circuit, asked = wiring.circuits[1], {number for stretch in stretches for number in stretch.wires}
    gates = {
        number: set(gates_on(circuit, [wire], range(len(circuit)), MOST_SEARCHED))
        for wire, number in wiring.inputs[1].items()
        if number in asked and wire < circuit.width
    }
    parts: tuple[list[Span], list[Span]] = [], []
    for stretch in stretches:
        parts[not set.intersection(*(gates.get(number, set()) for number in stretch.wires))].append(stretch)
    return parts


def _core(circuit: Circuit, regions: Sequence[Stretch], width: int) -> Stretch:
    """Of the gates that a difference commutes with, those on all its wires are the ones that it can have come from."""
    for first, last, wires in regions if width else ():
        gates = gates_on(circuit, wires, range(first, last + 1), FAULT_GATES)
        if len(wires) > 1 and (core := [index for index in gates if wires.issubset(circuit.wires_of(index))]):
            return core[0], core[-1], wires
    return regions[0]


def _suspect(circuit: Circuit, region: Stretch, turn: float) -> bool:
    """Whether the fault's own angle makes one of the region's odd angles round."""
    first, last, wires = region
    angles = []
    for index in gates_on(circuit, wires, range(first, last + 1), FAULT_GATES):
        for place in range(circuit.angle_starts[index], circuit.angle_starts[index + 1]):
            numerator, denominator, radians, *_ = unpack_from(ANGLE_FORMAT, circuit.angles, place * ANGLE_SIZE)
            angles.append(pi * numerator / denominator + radians)
    return any(_round(angle + turn) or _round(angle - turn) for angle in angles if not _round(angle))


def _round(angle: float) -> bool:
    return abs(remainder(angle, pi / 16)) < 3e-4


def _regions(wiring: Wiring, side: int, stretches: Sequence[Span]) -> list[Stretch]:
    circuit, ops = wiring.circuits[side], (wiring.comparison.a, wiring.comparison.b)[side]
    width, asked = circuit.width, {number for stretch in stretches for number in stretch.wires}
    own = {number: wire for wire, number in wiring.inputs[side].items() if number in asked and wire < width}
    pieces: list[Stretch] = []
    for first_op, last_op, numbers in stretches:
        wires = frozenset(own[number] for number in numbers if number in own)
        start = ops[first_op].origin if first_op >= 0 else 0
        stop = ops[last_op].origin if last_op >= 0 else len(circuit) - 1
        start, stop = min(start, stop), max(start, stop)
        gates = gates_on(circuit, wires, range(max(start, 0), stop + 1), MOST_PARTS * FAULT_GATES)
        for at in range(0, max(len(gates) - 1, 1), FAULT_GATES - 1):
            chunk = gates[at : at + FAULT_GATES] or [max(start, 0)]
            pieces.append((chunk[0], chunk[-1], wires))
        if gates and (far_end := gates_on(circuit, wires, range(stop, gates[-1], -1), FAULT_GATES)):
            pieces.append((far_end[-1], far_end[0], wires))
    regions = pieces[:1]
    for start, stop, wires in pieces[1:]:
        first, last, joined = min(regions[-1][0], start), max(regions[-1][1], stop), regions[-1][2] | wires
        if len(joined) <= FAULT_WIRES and len(gates_on(circuit, joined, range(first, last + 1), 99)) <= FAULT_GATES:
            regions[-1] = first, last, joined
        else:
            regions.append((start, stop, wires))
    return regions


def fault_in(circuit: Circuit, region: Stretch, **more: object) -> Fault:
    first, last, wires = region
    inside = gates_on(circuit, wires, range(first, last + 1), FAULT_GATES)
    before = gates_on(circuit, wires, range(first - 1, -1, -1), CONTEXT)[::-1]
    after = gates_on(circuit, wires, range(last + 1, len(circuit)), CONTEXT)
    lines = sorted({circuit.lines[index] for index in inside})
    ends = lines or [circuit.lines[last] if len(circuit) else int(not circuit.indexed)]
    text = circuit.source_line
    return Fault(
        file=circuit.name,
        line_start=ends[0],
        line_end=ends[-1],
        qubits=tuple(sorted(wires)),
        indexed=circuit.indexed,
        statements=tuple((line, text(line)[:400]) for line in lines) if text else (),
        gates=tuple(_drawn(circuit, index, first <= index <= last) for index in before + inside + after),
        **more,
    )


def _drawn(circuit: Circuit, index: int, inside: bool) -> DrawnGate:
    kind, wires = circuit.kinds[index], tuple(circuit.wires_of(index))
    base = BASES[kind & ~INVERSE]
    angles = [_angle(circuit, place) for place in range(circuit.angle_starts[index], circuit.angle_starts[index + 1])]
    label = base.name + "†" * bool(kind & INVERSE) + (f"({', '.join(angles)})" if angles else "")
    if kind == MEASURE:
        return DrawnGate(label, (), wires[:1], circuit.lines[index], inside)
    controls = len(wires) - base.targets
    return DrawnGate(label, wires[:controls], wires[controls:], circuit.lines[index], inside)


def _angle(circuit: Circuit, place: int) -> str:
    numerator, denominator, radians, _, form, _ = unpack_from(ANGLE_FORMAT, circuit.angles, place * ANGLE_SIZE)
    parts = [f"{float(weight):.3g}*{symbol.name}" for symbol, weight in circuit.forms[form]] if form >= 0 else []
    if numerator and denominator <= 1024:
        parts.append(f"{numerator}*pi" + f"/{denominator}" * (denominator > 1))
    elif numerator:
        parts.append(f"{numerator / denominator:.4g}*pi")
    parts += [f"{radians:.4g}"] * bool(radians)
    terms = (part.replace("1*", "", 1) if part.lstrip("-").startswith("1*") else part for part in parts)
    return "+".join(terms).replace("+-", "-") or "0"
