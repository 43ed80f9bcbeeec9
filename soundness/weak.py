"""Families of cases aimed at where a checker is likeliest to be wrong."""

from __future__ import annotations

import math
from collections.abc import Iterator
from random import Random
from typing import Any

from .case import Case
from .circuits import GATE_SETS, Maker, damaged, decimal, dyadic, large_modulus, near_multiple, small_rotation
from .compilers import compiled
from .oracle import Oracle
from .program import Op, Program, inverse, value_of
from .rewrites import network, padded, routed, swap, with_ancilla


def _maker(random: Random) -> Maker:
    names = GATE_SETS[random.choice(("rotations", "diagonal", "clifford+t", "any"))]
    return Maker(random, names, random.choice((dyadic, decimal)))


def _boundary(random: Random) -> dict[str, Any]:
    return random.choice(({}, {}, {}, {"strict_phase": True}, {"inputs": "zero"}, {"clean_ancillas": True}))


def _inserted(random: Random, program: Program, ops: list[Op]) -> Program:
    """Each op at a place of its own, ahead of the final measurements."""
    result = list(program.ops)
    for op in ops:
        result.insert(random.randint(0, sum(each.name != "measure" for each in result)), op)
    return program.with_ops(result)


def _at_the_edge(random: Random, case: Case) -> Case:
    """With the tolerance just above or just below the true distance."""
    oracle = Oracle(case)
    layout = oracle.declared[oracle.owner]
    low, high = min(oracle.distance(wiring) for wiring in oracle.wirings(layout))
    if high < 1e-9:  # rounding would decide
        return case
    margin = max(random.choice((0.3, 0.03, 1e-3, 1e-6)), 1e-10 / high)
    return case.with_options(tolerance=float(random.choice((low * (1 - margin) or high / 2, high * (1 + margin)))))


def threshold(random: Random) -> Iterator[Case]:
    """One or two faults, and a tolerance next to their distance."""
    maker, width = _maker(random), random.randint(1, 4)
    original = random.choice((maker.unitary, maker.unitary, maker.measured))(width, random.randint(2, 10))
    rewritten, story = compiled(random, original, int(width < 4))
    while True:
        size = 10 ** random.uniform(-8, 0.3)
        faults = [small_rotation(random, rewritten.width, size) for _ in range(random.randint(1, 2))]
        case = Case((original, _inserted(random, rewritten, faults)), _boundary(random), story=story)
        yield _at_the_edge(random, case)


def accumulation(random: Random) -> Iterator[Case]:
    """Many errors, each far below the tolerance. Among diagonal gates they all add up."""
    maker, width = _maker(random), random.randint(2, 5)
    original = maker.unitary(width, random.randint(10, 40))
    while True:
        count, total = random.randint(5, 40), random.choice((1e-7, 1e-7, 1e-5, 1e-3, 1e-2)) * random.uniform(0.5, 6)
        errors = [small_rotation(random, width, total / count) for _ in range(count)]
        if random.random() < 0.5:
            errors = errors[:1] * count
        candidate = _inserted(random, original, errors)
        case = Case((original, routed(random, candidate, 0) if random.random() < 0.3 else candidate), _boundary(random))
        yield _at_the_edge(random, case) if total > 1e-6 else case


def many_controls(random: Random) -> Iterator[Case]:
    """Gates under up to 60 controls, which hardly move the trace."""
    maker, width = _maker(random), random.randint(1, 3)
    targets = Maker(random, ("x", "x", "z", "p", "rz", "h", "ry", "gphase", "swap"), maker.angles)

    def controlled(op: Op) -> Op:
        return op._replace(wires=(width, *op.wires), controls=(1, *op.controls))

    while True:
        shared = [controlled(op) for op in targets.gates(width, random.randint(0, 2))]
        original = _inserted(random, Program(width + 1, tuple(maker.gates(width, random.randint(0, 6)))), shared)
        stray = controlled(targets.gate(width))
        small = controlled(small_rotation(random, width, 10 ** random.uniform(-9, -2)))
        place = random.randint(0, len(original.ops))
        fault = random.choice(([stray], [stray], [small], [stray, stray.inverted()], [stray, stray]))
        candidate = original.with_ops([*original.ops[:place], *fault, *original.ops[place:]])
        options = random.choice(({}, {}, {}, {"strict_phase": True}, {"tolerance": 1e-3}))
        yield Case((original, candidate), options, fan=random.choice((5, 9, 13, 30, 60, 60)))


def hidden(random: Random) -> Iterator[Case]:
    """Faults that show only on an ancilla, in the order of the extra wires, or under a control."""
    maker, width = _maker(random), random.randint(1, 3)
    original = maker.unitary(width, random.randint(1, 8))
    while True:
        if random.random() < 0.3:
            body, fault = damaged(random, original, maker)
            sides = [Op("own", (width, *range(width)), controls=(1,), body=p.ops) for p in (original, body) if p.ops]
            programs = Program(width + 1, (sides[0],)), Program(width + 1, tuple(sides[1:]))
            yield Case(programs, _boundary(random), story=f"{fault} under a control")
            continue
        candidate = with_ancilla(random, original)._replace(width=random.randint(width + 1, min(5, width + 3)))
        extra, ops = range(width, candidate.width), list(candidate.ops)
        for _ in range(random.randint(1, 3)):
            stray = [maker.gate(len(extra)).moved(extra)]
            faults = [stray, [Op(random.choice(("cx", "cz")), (random.choice(extra), random.randrange(width)))]]
            if len(extra) > 1:
                pair = random.sample(extra, 2)
                turned = [Op("h", (wire,)) for wire in pair]
                disguised = [Op("iswap", tuple(pair)), Op("cz", tuple(pair)), *(Op("sdg", (w,)) for w in pair)]
                faults += [swap(random, *pair), disguised, [*turned, *disguised, *inverse(turned)]]
            place = random.choice((0, len(ops), random.randint(0, len(ops))))
            ops[place:place] = random.choice(faults)
        candidate = candidate.with_ops(ops)
        yield Case((original, routed(random, candidate, 0) if random.random() < 0.4 else candidate), _boundary(random))


def snapping(random: Random) -> Iterator[Case]:
    """Multiples of pi, some with large moduli, against decimals and fractions that are nearly the same."""
    angles = random.choice((dyadic, dyadic, large_modulus, near_multiple))
    maker = Maker(random, GATE_SETS[random.choice(("rotations", "diagonal"))], angles)
    original = maker.unitary(random.randint(1, 4), random.randint(1, 14))

    def blurred(angle: str, way: int, size: float) -> str:
        value = value_of(angle, {})
        ways = f"{value:.{round(-math.log10(size))}f}", repr(value + size), f"{angle}+pi/{2 ** round(-math.log2(size))}"
        return ways[way] if random.random() < 0.7 else angle

    while True:
        way, size = random.randrange(3), 10 ** random.uniform(-13, -4)
        ops = [op._replace(angles=tuple(blurred(angle, way, size) for angle in op.angles)) for op in original.ops]
        case = Case((original, original.with_ops(ops)), _boundary(random))
        yield _at_the_edge(random, case) if random.random() < 0.4 else case


def wide(random: Random) -> Iterator[Case]:
    """A small pair between gates that both sides share, on too many wires for the checker to multiply out."""
    maker, core, width = _maker(random), random.randint(1, 5), random.randint(9, 13)
    original = maker.unitary(core, random.randint(2, 14))
    rewritten, story = compiled(random, original, 0)
    if rewritten.placed:  # the frame needs the qubits where they were
        starts, ends = rewritten.initial or (), list(rewritten.final or ())
        ops = list(rewritten.ops)
        for qubit, wire in enumerate(starts):
            if ends[qubit] != wire:
                ops += swap(random, wire, ends[qubit])
                ends[ends.index(wire)], ends[qubit] = ends[qubit], wire
        rewritten = Program(core, tuple(op.moved({wire: k for k, wire in enumerate(starts)}) for op in ops))
    while True:
        candidate, faults = rewritten, []
        for _ in range(random.randint(0, 3)):
            candidate, fault = damaged(random, candidate, maker)
            faults.append(fault)
        wires = random.sample(range(width), core)
        before, after = (maker.gates(width, random.randint(0, 25)) for _ in range(2))
        a, b = (Program(width, (*before, *(op.moved(wires) for op in p.ops), *after)) for p in (original, candidate))
        options = random.choice(({}, {}, {"strict_phase": True}, {"tolerance": 1e-3}))
        yield Case((original, candidate), options, story=", ".join([story, *faults]), framed=(a, routed(random, b, 0)))


def unplaced(random: Random) -> Iterator[Case]:
    """Routed copies with too many layouts to try, and none declared. A wrong guess must not become a refutation.

    The best layout is at least as good as the one that the copy was made with, whose distance is the small pair's.
    """
    maker, nothing = _maker(random), Program(1, ())
    while True:
        original = maker.unitary(width := random.randint(6, 12), random.randint(3, 40))
        turn = small_rotation(random, 1, 10 ** random.uniform(-5, -3)) if random.random() < 0.3 else Op("id", (0,))
        copy = _inserted(random, padded(random, original, maker), [turn.moved([random.randrange(width)])])
        if random.random() < 0.4:
            wires, order = random.sample(range(width), 3), random.sample(range(3), 3)
            moves = {wire: wires[end] for wire, end in zip(wires, order, strict=True)}
            copy = copy.with_ops([*copy.ops, *(op.moved(wires) for op in network(random, order))])
            copy = copy._replace(final=tuple(moves.get(wire, wire) for wire in range(width)))
        candidate = routed(random, copy, random.randint(0, 2))
        initial, final = random.choice(((None, None), (None, None), (candidate.initial, None), (None, candidate.final)))
        options = {"layout": "infer"} | ({"tolerance": 1e-3} if turn.angles else {})
        framed = original, candidate._replace(initial=initial, final=final)
        yield Case((nothing, nothing.with_ops([turn])), options, framed=framed)
