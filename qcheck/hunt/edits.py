"""Small edits that make a short circuit plainer."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from .angles import plainer_angles
from .kits.kit import Kit
from .sketch import BARRIER, Instruction, Sketch

MOST_TO_PAIR = 12  # instructions or qubits, for which it is worth trying every pair


def plainer_instructions(kit: Kit, each: Instruction) -> Iterator[Instruction]:
    if each.condition:
        yield each._replace(condition=(), pinned=frozenset())
    if each.power != 1:
        yield each._replace(power=1)
        yield from [each._replace(power=-1)] * (each.power < -1)
    for k in range(each.controls):
        opened = each.opened & 2**k - 1 | each.opened >> k + 1 << k
        yield each._replace(qubits=each.qubits[:k] + each.qubits[k + 1 :], controls=each.controls - 1, opened=opened)
    for k in range(each.opened.bit_length()):
        yield from [each._replace(opened=each.opened ^ 1 << k)] * (each.opened >> k & 1)
    form, own = kit.forms.get(each.name), len(each.qubits) - each.controls
    if each.kept is None and own > (form.qubits if form else 1 if each.name == BARRIER else own):
        for k in range(each.controls, len(each.qubits)):
            qubits = each.qubits[:k] + each.qubits[k + 1 :]
            yield each._replace(qubits=qubits, opened=each.opened % 2 ** (len(qubits) - 1))
    for k, part in enumerate(each.body):
        for replacement in [()] * (len(each.body) > 1) + [(new,) for new in plainer_instructions(kit, part)]:
            yield each._replace(body=(*each.body[:k], *replacement, *each.body[k + 1 :]))
    for k, angle in enumerate(each.angles):
        for new in plainer_angles(angle):
            yield each._replace(angles=(*each.angles[:k], new, *each.angles[k + 1 :]))
    if each.variant:
        yield each._replace(variant=0)


def without_pairs(sketch: Sketch) -> Iterator[Sketch]:
    """Two gates may matter only to each other."""
    if 2 < len(sketch.instructions) <= MOST_TO_PAIR:
        for pair in combinations(range(len(sketch.instructions)), 2):
            yield sketch.holding(each for k, each in enumerate(sketch.instructions) if k not in pair)


def with_qubits_merged(sketch: Sketch) -> Iterator[Sketch]:
    """With one qubit's instructions moved to an earlier qubit, which may be idle."""
    used = sorted({qubit for each in sketch.instructions for qubit in each.qubits})
    if len(used) > MOST_TO_PAIR:
        return
    for old in reversed(used):
        partners = {qubit for each in sketch.instructions if old in each.qubits for qubit in each.qubits}
        for new in sorted({*used, *range(4)} - partners):
            if new < old:
                moves = {qubit: qubit for qubit in used} | {old: new}
                yield sketch.holding(each.moved(moves) for each in sketch.instructions)


def in_one_register(sketch: Sketch) -> Iterator[Sketch]:
    pinned = {label for each in sketch.instructions for label in each.pinned}
    if all(isinstance(label, str) and label not in pinned for label in sketch.qubits):
        yield sketch._replace(qubits=sketch.qubits[:1] * len(sketch.qubits))


def opened(kit: Kit, sketch: Sketch, each: Instruction) -> list[Instruction] | None:
    """What is inside a subcircuit, if it is one."""
    if each.kept is not None:
        parts = kit.parts(sketch, each)
        return None if parts is None else list(parts)
    return [part.moved(each.qubits[each.controls :]) for part in each.body] or None
