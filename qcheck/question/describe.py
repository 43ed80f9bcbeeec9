"""The question as the JSON report gives it. docs/reports.md has the fields."""

from __future__ import annotations

from ..hints import Any
from .names import members, parameters_of, spelt
from .wiring import Wiring

SIDES = "original", "candidate"


def describe(wiring: Wiring) -> dict[str, Any]:
    """At an open end, the wires are those of the best layout found."""
    question, comparison = wiring.question, wiring.comparison
    inputs = {name: placement.initial for name, placement in zip(SIDES, wiring.placements, strict=True)}
    outputs = {name: placement.final for name, placement in zip(SIDES, wiring.placements, strict=True)}
    extra = {name: _extra_wires(wiring, side) for side, name in enumerate(SIDES)}
    clean = question.zero.all_extra or question.zero.everything
    freedom = {
        "initial_layout": question.open_input,
        "final_layout": question.open_output,
        "extra_wire_order": any(each["count"] > 1 for each in extra.values()),
    }
    return {
        "inputs": inputs | {"zero": tuple(sorted(k for k in comparison.zero if k < question.qubits))},
        "outputs": outputs | {"discarded": tuple(sorted(k for k in comparison.discarded if k < question.qubits))},
        "extra_wires": {"rule": "clean" if clean else "unchanged", **extra},
        "bits": _bits(wiring),
        "parameters": _parameters(wiring),
        "freedom": tuple(name for name, free in freedom.items() if free),
        "assumptions": question.assumptions,
    }


def _extra_wires(wiring: Wiring, side: int) -> dict[str, Any]:
    """The lists leave out wires that the circuit never touches and that nobody named."""
    comparison, number, routes = wiring.comparison, wiring.inputs[side], wiring.routes[side]
    return {
        "count": len(routes) + wiring.idle_wires(side),
        "zero": tuple(start for start in routes if number[start] in comparison.zero),
        "discarded": tuple(sorted(end for start, end in routes.items() if number[start] in comparison.discarded)),
    }


def _bits(wiring: Wiring) -> tuple[dict[str, Any], ...]:
    """Those that either side writes."""
    question = wiring.question
    written = {question.bit_numbers[side][bit] for side in (0, 1) for bit in question.readouts[side].written}
    if not written:
        return ()
    rows: dict[int, dict[str, Any]] = {
        number: {"original": None, "candidate": None, "discarded": number in question.discarded_bits}
        for number in sorted(written)
    }
    for name, circuit, numbers in zip(SIDES, question.circuits, question.bit_numbers, strict=True):
        for member, number in zip(members(circuit.bit_registers), numbers, strict=True):
            if number in rows:
                rows[number][name] = spelt(member)
    return tuple(rows.values())


def _parameters(wiring: Wiring) -> tuple[dict[str, Any], ...]:
    question = wiring.question
    first, second = map(parameters_of, question.circuits)
    partners = {question.parameters.get(name, name): name for name in second}
    names = sorted(first | partners.keys())
    return tuple({"original": name if name in first else None, "candidate": partners.get(name)} for name in names)
