"""Writes a circuit out with its wide gates built as chosen. The bound rests on this, and nothing on the choices."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ..circuit.ops import Ops
from .constructions import Construction
from .guess import Choice
from .templates import Templates, extend
from .timeline import Meaning, Timeline, Walk

Use = tuple[Construction, Meaning]


class Assembly(NamedTuple):
    """If the claims of the constructions hold, the ops do just what the source does on every allowed input."""

    ops: Ops
    uses: Counter[Use]
    idle_until: list[int]  # for each wire, the op at which the source first uses it, or the end


def assemble(timeline: Timeline, templates: Templates, choices: Sequence[Choice]) -> Assembly:
    """A wide gate stays as it is if it has no choice, or one whose ancillas will not serve."""
    walk, ops, uses = Walk(timeline), templates.empty(timeline.width), Counter[Use]()
    first_use: dict[int, int] = {}
    chosen = {choice.gate: choice for choice in choices}
    pending, written = dict.fromkeys([*chosen, *timeline.wide]), set[int]()

    def begin(index: int) -> None:
        written.add(index)
        for wire in timeline.gates[index].wires:
            first_use.setdefault(wire, len(ops))

    def copy(indices: Sequence[int]) -> None:
        for index in indices:
            begin(index)
            for op in timeline.gates[index].ops:
                ops.append(op)

    while pending:
        index, choice = next(iter(pending)), chosen.get(next(iter(pending)))
        stride = choice and walk.stride(index, choice.ancillas, choice.places)
        if not stride:  # the earliest of all waits for no other
            index, choice = min(pending), chosen.get(min(pending))
            stride = (choice and walk.stride(index, choice.ancillas, choice.places)) or walk.stride(index)
        gate = timeline.gates[index]
        assert stride and gate.meaning
        copy(stride.passed)
        if choice and _will_serve(timeline, choice, stride.places):
            begin(index)
            template = templates.get(choice.construction, gate.meaning)
            extend(ops, template, gate.wires + choice.ancillas, gate.ops[0].origin)
            uses[choice.construction, gate.meaning] += 1
        else:
            copy([index])
        walk.take(stride, index)
        del pending[index]
    copy([index for index in range(len(timeline.gates)) if index not in written])
    return Assembly(ops, uses, [first_use.get(wire, len(ops)) for wire in range(ops.width)])


def _will_serve(timeline: Timeline, choice: Choice, places: Sequence[int]) -> bool:
    own = timeline.gates[choice.gate].wires
    count = len(own) + choice.construction.ancillas(len(own) - 1)
    clean = all((wire, places[wire]) in timeline.clean for wire in choice.ancillas)
    return len(own + choice.ancillas) == len({*own, *choice.ancillas}) == count and (
        clean or not choice.construction.clean
    )
