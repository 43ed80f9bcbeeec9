"""The cases of a campaign. They come in groups, so that one run of a compiler serves several."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import cycle, islice
from random import Random
from typing import Any

from . import arithmetic, controls, interfaces, networks, weak
from .case import Case
from .circuits import ANGLES, GATE_SETS, Maker, damaged, decimal, dyadic, symbolic
from .compilers import compiled
from .dressing import dressed
from .interference import STAGES
from .program import Op, Program
from .rewrites import around_measurements, padded, routed, with_ancilla
from .rounding import printed, rounding
from .scripts import families as scripts

GROUP = 10

Family = Callable[[Random], Iterator[Case]]


def _maker(random: Random) -> Maker:
    names = random.choice([*GATE_SETS.values(), GATE_SETS["any"], GATE_SETS["rotations"]])
    return Maker(random, names, random.choice(ANGLES), modified=random.random() < 0.25)


def _rewritten(random: Random, maker: Maker, original: Program, spare: int) -> tuple[Program, str]:
    candidate, story = compiled(random, original, spare) if random.random() < 0.75 else (original, "copy")
    if story == "copy" or random.random() < 0.1:
        candidate, story = padded(random, candidate, maker), story + ", padded"
    if not original.unitary and random.random() < 0.6:
        candidate, story = around_measurements(random, candidate), story + ", measurement identities"
    if candidate.width < original.width + spare and random.random() < 0.4:
        candidate, story = with_ancilla(random, candidate), story + ", ancilla"
    if random.random() < 0.3:
        candidate, story = routed(random, candidate, original.width + spare - candidate.width), story + ", routed"
    return candidate, story


def _variants(random: Random, maker: Maker, original: Program, spare: int) -> Iterator[Case]:
    rewritten, made = _rewritten(random, maker, original, spare)
    while True:
        first, second, story = original, rewritten, made
        for _ in range(random.choice((0, 0, 0, 0, 1, 1, 1, 1, 2, 3))):
            second, fault = damaged(random, second, maker)
            story += ", " + fault
        if second.width <= 4 and (second.placed or second.width == first.width) and random.random() < 0.1:
            first, story = routed(random, first, random.randint(0, 1)), story + ", original routed"
        yield dressed(random, first, second, story)


def unitary(random: Random) -> Iterator[Case]:
    maker, width = _maker(random), random.choice((1, 2, 2, 3, 3, 3, 4, 4, 5, 6))
    spare = random.choice((0, 0, 1, 2, 3)) if width < 4 else int(width == 4)
    return _variants(random, maker, maker.unitary(width, random.randint(1, 4 + 3 * width)), min(spare, 5 - width + 1))


def with_parameters(random: Random) -> Iterator[Case]:
    maker, width = Maker(random, GATE_SETS["rotations"], symbolic), random.randint(1, 3)
    return _variants(random, maker, maker.unitary(width, random.randint(2, 8)), random.randint(0, 1))


def measured(random: Random) -> Iterator[Case]:
    maker, width = _maker(random), random.choice((1, 2, 2, 3, 3, 4))
    return _variants(random, maker, maker.measured(width, random.randint(1, 10)), random.randint(0, min(2, 4 - width)))


def dynamic(random: Random) -> Iterator[Case]:
    maker, width = _maker(random), random.choice((1, 2, 2, 3))
    return _variants(random, maker, maker.dynamic(width, random.randint(1, 6)), random.randint(0, 3 - width))


def _with_a_method(random: Random, case: Case) -> Case:
    """Counting cannot settle most long circuits with decimal angles, so it gets few of those, and little time."""
    programs = case.framed or case.programs
    rational = all(p.rational for p in programs) and all(style.form != "qiskit" for style in case.styles)
    rational = rational and not case.scripts
    short = sum(len(program.ops) for program in programs) < 25
    method = random.choices(("auto", "peel", "sop"), (2, 1, 1.5 if rational else 0.7 if short else 0.1))[0]
    method = "auto" if case.stage or (case.shuffle and method == "sop") else method
    options: dict[str, Any] = {"method": method} if method != "auto" else {}
    if method != "peel":
        if "tolerance" not in case.options and random.random() < (0.25 if rational else 0.02 * short):
            options["exact"] = True
        if short and random.random() < 0.25:
            options |= {"no_reduce": True, "order": random.choice(("auto", "qubit", "gate"))}
            options |= {"sift": True} if random.random() < 0.2 else {}
    brief = method == "sop" or "exact" in options or (case.stage == "counting" and case.alone)
    return case.with_options(**options, timeout=0.15 if brief else 2)


def limited(random: Random) -> Iterator[Case]:
    """The time or the memory runs out somewhere along the way."""
    for case in random.choice((unitary, unitary, measured, dynamic))(random):
        if random.random() < 0.6:
            yield case._replace(ticks=int(2 ** random.uniform(0, 6)))
        else:
            yield case.with_options(memory_limit=float(f"{10 ** random.uniform(-3, 0):.2g}"))


def shuffled(random: Random) -> Iterator[Case]:
    """The first stages decide nearly every small pair, so here each stage gets its turn to go first."""
    families = unitary, unitary, measured, dynamic, weak.wide, weak.wide, weak.threshold, weak.accumulation, weak.hidden
    for case in random.choice(families)(random):
        if "layout" not in case.options:
            yield case._replace(shuffle=random.randrange(1, 10**6))


def on_gates(name: str) -> Family:
    """Like `unitary`, with the gates of one of GATE_SETS and multiples of pi."""

    def family(random: Random) -> Iterator[Case]:
        maker, width = Maker(random, GATE_SETS[name], dyadic), random.randint(2, 5)
        return _variants(random, maker, maker.unitary(width, random.randint(2, 3 * width)), int(width < 5))

    return family


def with_stray_turns(make: Callable[[Random], Program], count: int) -> Family:
    """An original against itself with turns put in, of which some are equally large or cancel."""

    def turned(random: Random) -> Iterator[Case]:
        original = make(random)
        while True:
            ops, angle = list(original.ops), random.choice(("0.3", "pi/4", "2.5", "0.002"))
            unitary_part = next((at for at, op in enumerate(ops) if op.name == "measure"), len(ops))
            for _ in range(count):
                size = random.choice((angle, f"-{angle}", f"-{angle}", decimal(random)))
                turn = Op(random.choice(("rx", "ry", "rz")), (random.randrange(original.width),), (size,))
                ops.insert(random.randint(0, unitary_part), turn)
            options = random.choice(({}, {}, {"strict_phase": True}, {"tolerance": 0.1}))
            yield Case((original, original._replace(ops=tuple(ops))), options, story="stray turns")

    return turned


def _deep(random: Random) -> Program:
    """Often deep enough for peeling to stop at each of two faults."""
    maker, width = Maker(random, ("cx", "cx", "h", "rz", "s"), decimal), random.choice((2, 3, 6, 6))
    return maker.unitary(width, random.randint(2, 3 * width**2))


def _clifford_channel(random: Random) -> Program:
    maker = Maker(random, GATE_SETS["clifford"], dyadic)
    return random.choice((maker.dynamic, maker.dynamic, maker.measured))(random.choice((2, 2, 3)), random.randint(2, 8))


def clifford_channels(random: Random) -> Iterator[Case]:
    original = _clifford_channel(random)
    spare = random.randint(0, 2) * (original.width < 3)
    return _variants(random, Maker(random, GATE_SETS["clifford"], dyadic), original, spare)


# For a stage's name, the families whose pairs it is made for. They supply two thirds of its cases.
SUITED: dict[str, tuple[Family, ...]] = {
    "counting": (on_gates("clifford+t"), on_gates("reversible")),
    "diagrams": (
        *map(on_gates, ("reversible", "clifford+t", "diagonal")),
        *(arithmetic.reordered, arithmetic.littered, interfaces.gadgets, interfaces.gadgets, weak.snapping),
    ),
    "reframing": (networks.resynthesised, networks.resynthesised, networks.sectors, with_parameters, weak.accumulation),
    "unrounding": (printed,),
    "unfolding": (controls.built_on_ancillas,),
    "isolating a gate": (controls.built_on_ancillas,),
    "carrying Paulis": (clifford_channels, with_stray_turns(_clifford_channel, 1)),
    "patching": tuple(with_stray_turns(_deep, count) for count in (2, 2, 3)),
    "following cones": (measured, measured, dynamic, unitary),
    "running backwards": (measured,),
    "contracting": (measured,),
    "simulating the middle": (unitary, weak.wide, weak.threshold, weak.accumulation),
    "trying values": (with_parameters,),
}


def promoted(random: Random, stage: str | None = None) -> Iterator[Case]:
    """One stage of the schedule goes first, and in every other case alone."""
    stage = stage or random.choice(STAGES)
    general = unitary, unitary, measured, dynamic, interfaces.disguised, interfaces.gadgets, weak.threshold, weak.hidden
    families = SUITED[stage] if stage in SUITED and random.random() < 2 / 3 else general
    for alone, case in zip(cycle((True, False)), random.choice(families)(random)):
        yield case._replace(stage=stage, alone=alone)


SHARES: dict[Family, float] = {
    unitary: 8,
    measured: 3,
    dynamic: 3,
    limited: 1,
    shuffled: 2,
    promoted: 5,
    networks.resynthesised: 1,
    weak.threshold: 2,
    weak.accumulation: 1,
    weak.many_controls: 0.5,
    controls.built_on_ancillas: 0.5,
    weak.hidden: 1,
    weak.snapping: 1,
    weak.wide: 1,
    weak.unplaced: 0.3,
    interfaces.disguised: 4,
    interfaces.inferred: 1.5,
    interfaces.crossed: 1.5,
    interfaces.gadgets: 2,
    rounding: 1,
    interfaces.mutated: 0.7,
    scripts.loops: 0.65,
    scripts.loops_on_a_device: 0.15,
    scripts.slow_loops: 0.1,
    scripts.variables: 0.4,
    scripts.long_loops: 0.3,
    scripts.opaque: 0.3,
}
ALWAYS_EXPLAINED = (limited, weak.many_controls, weak.hidden, weak.wide, weak.unplaced)
FAMILIES = {family.__name__: family for family in SHARES}


def group(seed: int, number: int, only: str | None = None) -> tuple[str, list[Case]]:
    """The family and the cases of one group. `only` names a family, or a stage to promote."""
    random = Random(f"{seed}/{number}")
    family = FAMILIES.get(only, promoted) if only else random.choices(list(SHARES), list(SHARES.values()))[0]
    made = promoted(random, only) if only in STAGES else family(random)
    cases = [_with_a_method(random, case) for case in islice(made, GROUP)]
    if family not in ALWAYS_EXPLAINED:
        cases = [case._replace(explained=place % 4 == 0) for place, case in enumerate(cases)]
    if family is not limited:
        cases[-1] = cases[-1]._replace(mirrored=True)
    return family.__name__, cases
