"""The distance of two images that map each basis state to a basis state with a phase."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..native.classical import PHASE_BITS, TURN, Bdd, Diagrams, Image
from ..question.comparison import Comparison

CHORD_ROUNDING = 2**-48  # relative, for the few roundings between an integer phase and a bound
OTHER_OUTPUT = math.sqrt(2) * (1 - CHORD_ROUNDING)
DEPHASED = math.sqrt(2 - math.sqrt(2)) * (
    1 - CHORD_ROUNDING
)  # (|0> + |1>)|g> from |0>|u> + |1>|v>, for any orthogonal u and v


class Gap(NamedTuple):
    """Bounds on the distance. `low` holds on the span of the `inputs`, which are one or two basis states."""

    low: float = 0.0
    high: float = 0.0
    inputs: tuple[str, ...] = ()
    phase: float | None = None  # of B against A
    turned: Bdd = 0  # if only phases differ: the inputs where the phase is not that of the all-zero input


def gap_of(a: Image, b: Image, comparison: Comparison) -> Gap:
    diagrams = a.diagrams
    seen = [wire for wire in range(comparison.width) if wire not in comparison.discarded]
    for wire in seen:
        if a.wire(wire) != b.wire(wire):
            return Gap(OTHER_OUTPUT, 2.0, diagrams.pick(diagrams.xor(a.wire(wire), b.wire(wire)))[:1])
    hidden = comparison.measured | comparison.discarded
    if all(diagrams.is_constant(image.wire(wire)) for image in (a, b) for wire in hidden):
        return _of_phases(a, b, comparison.strict_phase)
    if all(wire in hidden or diagrams.is_constant(a.wire(wire)) for wire in seen):
        return Gap()  # the hidden wires tell all inputs apart, so W can match them one by one
    return _of_classes(a, b, comparison)


def _of_phases(a: Image, b: Image, strict_phase: bool) -> Gap:
    """A+ B is diagonal. Its distance from the best phase is set by the shortest arc that holds all its entries."""
    diagrams, zeros = a.diagrams, "0" * a.diagrams.width
    first = _signed(b.evaluate(zeros)[1] - a.evaluate(zeros)[1])
    bits = b.phase_less(a, -first)
    turned = _all(diagrams, (bit ^ 1 for bit in bits)) ^ 1
    if strict_phase:
        bits = b.phase_less(a)
    (least, at_least), (most, at_most) = (_extreme(diagrams, bits, diagrams.true, sign) for sign in (False, True))
    farthest, where = max((-least, at_least), (most, at_most))
    middle = math.tau * ((least + most) / 2 + (0 if strict_phase else first)) / TURN
    if strict_phase:
        return Gap(*_chord(farthest), (zeros, where[0]) if turned != diagrams.false else (zeros,), middle, turned)
    if most - least <= TURN // 2:
        return Gap(*_chord((most - least) / 2), (at_least[0], at_most[0]) * (most > least), middle, turned)
    return Gap(_chord(farthest / 2)[0], 2.0, (zeros, where[0]), None, turned)


def _of_classes(a: Image, b: Image, comparison: Comparison) -> Gap:
    """Inputs stay coherent with each other if they leave the same on the hidden wires. W can match the two sides
    exactly if those classes are the same for both, and the difference in phase is constant within each class."""
    diagrams = a.diagrams
    bits = b.phase_less(a)
    if all(a.wire(wire) == b.wire(wire) for wire in comparison.discarded) and all(map(diagrams.is_constant, bits)):
        return Gap()

    def alike(image: Image, wires: Iterable[int]) -> Bdd:
        return _all(diagrams, (diagrams.xor(f, diagrams.twin(f)) ^ 1 for f in map(image.wire, sorted(wires))))

    same_bits = alike(a, comparison.measured)
    in_a, in_b = (diagrams.both(same_bits, alike(image, comparison.discarded)) for image in (a, b))
    if in_a != in_b:
        return Gap(DEPHASED, 2.0, diagrams.pick(diagrams.xor(in_a, in_b)))
    steps = _less(diagrams, bits, [diagrams.twin(bit) for bit in bits])
    least, inputs = _extreme(diagrams, steps, in_a, False)  # each step comes with its opposite
    return Gap(_chord(-least / 2)[0], _chord(-least)[1], inputs * bool(least))


def _all(diagrams: Diagrams, functions: Iterable[Bdd]) -> Bdd:
    product = diagrams.true
    for f in functions:
        product = product if f == diagrams.true else diagrams.both(product, f)
    return product


def _less(diagrams: Diagrams, left: Sequence[Bdd], right: Sequence[Bdd]) -> list[Bdd]:
    borrow, bits = diagrams.false, []
    for f, g in zip(left, right, strict=True):
        unequal = diagrams.xor(f, g)
        bits.append(diagrams.xor(unequal, borrow))
        borrow = diagrams.xor(diagrams.both(unequal, g), diagrams.both(unequal ^ 1, borrow))
    return bits


def _extreme(diagrams: Diagrams, bits: Sequence[Bdd], among: Bdd, greatest: bool) -> tuple[int, tuple[str, str]]:
    """The greatest or least value of a number in two's complement, and an input that has it."""
    value = 0
    for place in reversed(range(PHASE_BITS)):
        wanted = greatest != (place == PHASE_BITS - 1)
        if diagrams.is_constant(bits[place]):
            wanted = bits[place] == diagrams.true
        elif (narrower := diagrams.both(among, bits[place] ^ (not wanted))) == diagrams.false:
            wanted = not wanted
        else:
            among = narrower
        value += wanted << place
    return _signed(value), diagrams.pick(among)


def _signed(phase: int) -> int:
    return (phase + TURN // 2) % TURN - TURN // 2


def _chord(phase: float) -> tuple[float, float]:
    """Bounds on |1 - exp(2 pi i phase / TURN)|, for a phase between 0 and half a turn."""
    chord = 2 * math.sin(math.pi * (phase / TURN))
    return chord * (1 - CHORD_ROUNDING), min(chord * (1 + CHORD_ROUNDING), 2.0)
