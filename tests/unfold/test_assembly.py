"""Whatever is chosen, the assembled circuit does what the source does on the allowed inputs."""

from random import Random

import numpy as np
from oracle import matrix_of

from qcheck.circuit.ops import PHASE, SWAP, H, Op, Ops, X
from qcheck.unfold.assembly import assemble
from qcheck.unfold.constructions import CONSTRUCTIONS
from qcheck.unfold.guess import Choice
from qcheck.unfold.templates import Templates, suits
from qcheck.unfold.timeline import Timeline

WIDTH = 6


def source_of(random):
    ops = Ops(WIDTH)
    for origin in range(random.randint(3, 10)):
        kind, arity = random.choice(((H, 1), (PHASE, 1), (X, 2), (SWAP, 2), (X, 4), (X, 5), (PHASE, 4)))
        wires = random.sample(range(WIDTH - (random.random() < 0.8)), arity)
        ops.append(Op(kind, wires, 0, random.choice((1, 4)), origin))
    return ops


def any_choice(random, timeline, index):
    gate = timeline.gates[index]
    construction = random.choice([each for each in CONSTRUCTIONS if suits(each, gate.meaning)])
    wires = [wire for wire in range(WIDTH) if wire not in gate.wires] if random.random() < 0.8 else range(WIDTH)
    ancillas = tuple(random.choices(wires, k=random.choice((1, construction.ancillas(gate.meaning.controls)))))
    places = tuple(random.randint(0, len(timeline.queues[wire])) for wire in ancillas)
    return Choice(index, construction, ancillas, places)


def test_no_choice_changes_the_circuit():
    built = clean = refused = 0
    for seed in range(250):
        random = Random(seed)
        source, zero = source_of(random), random.sample((4, 5, 5), random.randint(0, 2))
        timeline = Timeline(source, zero)
        choices = [any_choice(random, timeline, index) for index in random.sample(timeline.wide, len(timeline.wide))]
        assembly = assemble(timeline, Templates(source), choices)
        allowed = [index for index in range(2**WIDTH) if not any(index >> wire & 1 for wire in zero)]
        assert np.allclose(matrix_of(assembly.ops)[:, allowed], matrix_of(source)[:, allowed]), seed
        built += assembly.uses.total()
        clean += sum(count for (construction, _), count in assembly.uses.items() if construction.clean)
        refused += len(choices) - assembly.uses.total()
    assert min(built, refused) > 100
    assert clean > 10
