"""Families of cases that map basis states to basis states, or nearly."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

from .case import Case
from .circuits import GATE_SETS, Maker, damaged, dyadic
from .dressing import dressed
from .program import Op, Program

PHASED = (*GATE_SETS["reversible"], "t", "cz", "cp", "ccz", "rccx")


def reordered(random: Random) -> Iterator[Case]:
    """Increments of a two-bit counter commute. Each is under a product of wires that nothing changes."""

    def increment(controls: dict[int, int]) -> list[Op]:
        wires, values = tuple(controls), tuple(controls.values())
        return [Op("x", (*wires, 3, 4), controls=(*values, 1)), Op("x", (*wires, 3), controls=values)]

    maker = Maker(random, PHASED, dyadic)
    while True:
        products = [{wire: random.choice((1, 1, 0)) for wire in random.sample(range(3), 2)} for _ in range(4)]
        others = random.sample(products, len(products))
        first, second = others[0]
        if (choice := random.random()) < 0.3:  # the same counts, under other products
            (third,) = {0, 1, 2} - {first, second}
            others[:1] = [others[0] | {third: value} for value in (0, 1)]
        elif choice < 0.5:
            others[0] = others[0] | {first: 1 - others[0][first]}
        a, b = (Program(5, tuple(op for each in side for op in increment(each))) for side in (products, others))
        b, story = damaged(random, b, maker) if random.random() < 0.2 else (b, "reordered")
        yield dressed(random, a, b, story)


def littered(random: Random) -> Iterator[Case]:
    """Both sides leave garbage. A gate at the end is harmless if it acts on that alone, and seldom otherwise."""
    maker = Maker(random, PHASED, dyadic)
    while True:
        width, kept = 4, random.randint(1, 2)
        original = maker.unitary(width, random.randint(1, 6))
        litter = [op.moved(range(kept, width)) for op in maker.gates(width - kept, 2)]
        candidate = original.with_ops([*original.ops, *maker.gates(width, random.randint(0, 1)), *litter])
        garbage = tuple(f"q[{wire}]" for wire in range(kept, width))
        clean = {"zero": garbage[: random.randint(1, 2)]} if random.random() < 0.7 else {}
        yield Case((original, candidate), {"discard": garbage} | clean, story="garbage on both sides")
