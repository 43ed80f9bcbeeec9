"""Writes the steps of a program that are no gates: variables, stores and loops."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..circuit.circuit import Gate
from ..circuit.details import FIRST_HIDDEN, Loop, Store
from ..circuit.gates import END_LOOP, MEASURE


def hidden_name(bit: int) -> str:
    return f"_v{bit - FIRST_HIDDEN}"


def hidden_declarations(gates: Sequence[Gate]) -> list[str]:
    bits = set()
    for gate in gates:
        cubes = gate.detail.cubes if isinstance(gate.detail, Store) else ()
        bits |= {bit for cube in (gate.condition, *cubes) for bit, _ in cube}
        bits |= {gate.detail.bit} if isinstance(gate.detail, Store) else set(gate.wires[1:] * (gate.kind == MEASURE))
    return [f"bool {hidden_name(bit)} = false;" for bit in sorted(bits) if bit >= FIRST_HIDDEN]


def step_text(gate: Gate, step: Store | Loop, name: Callable[[int], str]) -> str:
    if isinstance(step, Store):
        terms = (" && ".join("!" * (not value) + name(bit) for bit, value in cube) or "true" for cube in step.cubes)
        return f"{name(step.bit)} = {' ^ '.join(f'({term})' for term in terms) or 'false'};"
    if gate.kind == END_LOOP:
        return "}"
    return f"for int _round in [1:{step.rounds}] {{" if step.rounds else f"while ({name(step.guard)}) {{"
