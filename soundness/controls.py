"""A family of cases with many-control gates, which Qiskit has built on ancillas that may or may not serve."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from random import Random

from qiskit import synthesis

from .case import Case
from .circuits import GATE_SETS, Maker, damaged, dyadic
from .compilers import by_qiskit, in_plain_gates
from .program import Op, Program

WIDTH = 6
METHODS = "1_clean_kg24", "1_clean_kg24", "n_clean_m15", "1_dirty_kg24", "n_dirty_m15", "noaux_sp22"


@cache
def _built(method: str, controls: int) -> Program:
    return in_plain_gates(getattr(synthesis, f"synth_mcx_{method}")(controls))


def built_on_ancillas(random: Random) -> Iterator[Case]:
    """The last wire is the ancilla. It may be in use before or after a gate, and need not be declared clean."""
    maker, qubits = Maker(random, GATE_SETS["clifford+t"], dyadic), random.choice((WIDTH - 1, WIDTH, WIDTH))
    while True:
        first: list[Op] = []
        second: list[Op] = []
        for _ in range(random.randint(1, 2)):
            between = maker.gates(qubits if random.random() < 0.4 else WIDTH - 1, random.randint(0, 4))
            wires = random.sample(range(WIDTH - 1), random.choice((4, 5, 5)))
            built = _built(random.choice(METHODS), len(wires) - 1)
            first += [*between, Op("x", tuple(wires), controls=(1,) * (len(wires) - 1))]
            second += [*between, *(op.moved([*wires, WIDTH - 1]) for op in built.ops)]
        last = maker.gates(qubits, random.randint(0, 3))
        if qubits == WIDTH and random.random() < 0.3:  # a gate that only acts while the ancilla is as it started
            flip = Op("x", (WIDTH - 1,))
            first, second = [flip, *first], [flip, *second, Op("x", (WIDTH - 1, 0), controls=(0,))]
        original, candidate = Program(qubits, (*first, *last)), Program(WIDTH, (*second, *last))
        story = "built on an ancilla"
        if random.random() < 0.25:
            candidate, compiler = by_qiskit(random, candidate, 0)
            story += ", " + compiler
        if random.random() < 0.5:
            candidate, fault = damaged(random, candidate, maker)
            story += ", " + fault
        clean = {"zero": (f"q[{WIDTH - 1}]",)} if qubits == WIDTH else {"clean_ancillas": True}
        yield Case((original, candidate), random.choice(({}, clean, clean, {"inputs": "zero"})), story=story)
