"""Networks of Pauli rotations whose Cliffords were chosen twice, so that no window of the two circuits agrees."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

from qiskit.quantum_info import Pauli

from .case import Case
from .circuits import CLIFFORD, Maker, damaged, decimal, dyadic, mixed, near_multiple, small_rotation, symbolic
from .compilers import by_qiskit
from .dressing import dressed
from .program import Op, Program, inverse, qiskit_gate
from .rewrites import routed


def _carried(pauli: Pauli, ops: Sequence[Op]) -> Pauli:
    for op in ops:
        pauli = pauli.evolve(qiskit_gate(op.name, ()), op.wires, frame="s")
    return pauli


def _synthesised(random: Random, rotations: Sequence[tuple[Pauli, str]], lazily: bool) -> list[Op]:
    """Each Pauli is gathered on one wire. That is undone at once, or `lazily`, at the end."""
    ops: list[Op] = []
    owed: list[Op] = []
    for pauli, angle in rotations:
        seen = _carried(pauli, owed)
        wires = [wire for wire in range(len(seen)) if seen.x[wire] or seen.z[wire]]
        step = [Op("sx" if seen.z[wire] else "h", (wire,)) for wire in wires if seen.x[wire]]
        random.shuffle(wires)
        while len(wires) > 1:
            step.append(Op("cx", (wires.pop(), random.choice(wires))))
        ops += [*step, Op("rz", (wires[0],), (f"-({angle})" if _carried(seen, step).phase else angle,))]
        if lazily:
            owed += step
        else:
            ops += inverse(step)
    return ops + inverse(owed)


def resynthesised(random: Random) -> Iterator[Case]:
    width, angles = random.randint(2, 4), random.choice((decimal, decimal, dyadic, near_multiple, mixed, symbolic))
    labels = ["".join(random.choices("IXYZ", k=width)) for _ in range(random.randint(2, 8))]
    paulis = [Pauli(label if label.strip("I") else "Z" * width) for label in labels]
    rotations = [(random.choice(paulis), angles(random)) for _ in range(random.randint(2, 10))]
    measured = random.sample(range(width), random.choice((0, 0, 0, 1, width)))
    ends = [Op("measure", (wire,), bit=bit) for bit, wire in enumerate(measured)]
    original, candidate = (
        Program(width, (*_synthesised(random, rotations, lazily), *ends), len(ends)) for lazily in (False, True)
    )
    spare, made = random.randint(0, 5 - width), "network"
    if random.random() < 0.7:
        candidate, compiler = by_qiskit(random, candidate, spare)
        made += ", " + compiler
    elif random.random() < 0.5:
        candidate, made = routed(random, candidate, spare), made + ", routed"
    maker = Maker(random, (*CLIFFORD, "rz", "rzz"), angles)
    while True:
        second, story = candidate, made
        for _ in range(random.choice((0, 1, 1, 2))):
            second, fault = damaged(random, second, maker)
            story += ", " + fault
        if random.random() < 0.2 and not measured:
            ops, size = list(second.ops), 10 ** random.uniform(-9, -4)
            for _ in range(6):
                ops.insert(random.randint(0, len(ops)), small_rotation(random, second.width, size))
            second, story = second.with_ops(ops), story + ", small rotations"
        yield dressed(random, original, second, story)


def sectors(random: Random) -> Iterator[Case]:
    """Two controlled rotations change places. That is harmless when their controls are opposite."""
    while True:
        angles = random.choice((("alpha", "beta"), ("alpha", "0.4"), ("0.3", "0.5")))
        parts = [
            [Op(alone, (1,), (angle,)), Op(joint, (0, 1), (random.choice(("", "-")) + angle,))]
            for (alone, joint), angle in zip((("rx", "rzx"), ("rz", "rzz")), angles, strict=True)
        ]
        if random.random() < 0.3:
            parts[1].insert(1, Op(random.choice(("rx", "rz")), (random.randrange(2),), ("0.2",)))
        first, second = (Program(2, (*early, *late)) for early, late in (parts, parts[::-1]))
        yield dressed(random, first, second, "controlled rotations exchanged")
