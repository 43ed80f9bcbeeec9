"""Families of cases aimed at the question: which wires and bits pair up, what is fixed, and what is thrown away."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random
from typing import Any

from .case import Case
from .circuits import GATE_SETS, Maker, damaged, decimal, dyadic, small_rotation
from .dressing import dressed
from .program import Op, Program, members
from .question import Question
from .rewrites import by_gadgets, network, routed, with_bits_moved

ONE_LINE = ("h", "x", "s", "t", "cx", "cx", "cx", "cz", "ccx", "swap", "rz", "ry")  # each is one gate to mutate


def _maker(random: Random) -> Maker:
    names = random.choice((ONE_LINE, ONE_LINE, GATE_SETS["rotations"]))
    return Maker(random, names, random.choice((dyadic, dyadic, decimal)))


def _reordered(random: Random, program: Program, spare: int, qubits_too: bool) -> Program:
    """On more wires, some of which a network of CNOTs permutes at one end, using the qubits on the way."""
    width, qubits = program.width + spare, program.width
    moving = range(0 if qubits_too else qubits, width)
    ends = [*range(moving.start), *random.sample(moving, len(moving))]
    gates = [op for op in program.ops if op.name != "measure"] if _measures_last(program) else []
    if random.random() < 0.3:
        gates = []
    ops = [*gates, *network(random, ends), *(op.moved(ends) for op in program.ops[len(gates) :])]
    moved = program._replace(width=width, ops=tuple(ops))
    return moved._replace(initial=tuple(range(qubits)), final=tuple(ends[:qubits])) if qubits_too else moved


def _measures_last(program: Program) -> bool:
    kinds = [op.name == "measure" for op in program.ops]
    return kinds == sorted(kinds)


def _perhaps_damaged(random: Random, program: Program, maker: Maker) -> tuple[Program, str]:
    chance = random.random()
    if chance < 0.25:
        place, ops = random.randint(0, len(program.ops)), program.ops
        turn = small_rotation(random, program.width, 0)._replace(angles=(f"pi/{2 ** random.randint(1, 12)}",))
        return program.with_ops([*ops[:place], turn, *ops[place:]]), "small rotation"
    return damaged(random, program, maker) if chance < 0.55 else (program, "sound")


def disguised(random: Random) -> Iterator[Case]:
    """Permutations written as networks of CNOTs, on either side or both, with idle wires beside them."""
    maker = _maker(random)
    while True:
        qubits = random.choice((1, 1, 2, 2, 3))
        make = maker.unitary if qubits == 3 or random.random() < 0.75 else maker.measured
        original = make(qubits, random.randint(0, 5))
        spare = min(random.choice((0, 2, 2, 2, 3)), (5 if original.unitary else 4) - qubits)
        candidate = _reordered(random, original, spare, not spare or random.random() < 0.3)
        candidate, story = _perhaps_damaged(random, candidate, maker)
        if original.unitary and candidate.width < 5 and random.random() < 0.25:
            if random.random() < 0.5 or candidate.width > 3:
                candidate, story = candidate._replace(width=candidate.width + 1), story + ", idle wire"
            else:
                original = _scattered(random, _reordered(random, original, 2, False), qubits)
                candidate = candidate if candidate.placed else _scattered(random, candidate, qubits)
                story += ", both wider"
        case = dressed(random, original, candidate, story)
        yield _with_an_extra_wire_named(random, case) if random.random() < 0.35 else case


def _with_an_extra_wire_named(random: Random, case: Case) -> Case:
    """The extra wires are then no longer all alike, but their order is still free."""
    question = Question(case)
    side = int(case.programs[1].width > question.qubits)
    program, option = case.programs[side], random.choice(("zero", "discard"))
    names = members(case.styles[side].registers(program.width))
    extra = [wire for wire in range(len(names)) if wire not in question.declared[side][option == "discard"]]
    if not extra or (option == "discard" and program.width > 4):
        return case
    wire = random.choice(extra)
    if random.random() < 0.7:
        program = _with_an_excused_gate(random, program, option, wire)
        case = case._replace(programs=(case.programs[0], program) if side else (program, case.programs[1]))
    return case.without("layout").with_options(**{option: (names[wire],)})


def _with_an_excused_gate(random: Random, program: Program, option: str, wire: int) -> Program:
    """One that makes no difference once the wire is given to that option."""
    if option == "discard":
        return program.with_ops([*program.ops, Op("h", (wire,))])
    other = random.choice([each for each in range(program.width) if each != wire])
    return program.with_ops([Op("cx", (wire, other)), *program.ops])


def _scattered(random: Random, program: Program, qubits: int) -> Program:
    """Routed, with a layout that places only the first wires."""
    return routed(random, program._replace(initial=tuple(range(qubits)), final=tuple(range(qubits))), 0)


def inferred(random: Random) -> Iterator[Case]:
    """Routed copies whose layout is lost, on few enough wires to try every one. Some wires are idle."""
    maker = _maker(random)
    while True:
        qubits = random.choice((1, 2, 2, 3, 3, 4))
        make = maker.unitary if qubits == 4 else random.choice((maker.unitary, maker.measured, maker.dynamic))
        original = make(qubits, random.randint(1, 6))
        spare = random.randint(0, (3 if make == maker.dynamic else 4) - qubits)
        candidate, given = original, {}
        if qubits in (2, 3) and random.random() < 0.4:
            option, qubit = random.choice(("zero", "discard")), random.randrange(qubits)
            candidate, given = _with_an_excused_gate(random, original, option, qubit), {option: (str(qubit),)}
        candidate = _reordered(random, candidate, 0, True) if random.random() < 0.3 else candidate
        candidate, story = _perhaps_damaged(random, routed(random, candidate, spare), maker)
        kept = random.choice(("", "", "initial", "final"))
        candidate = candidate._replace(
            initial=candidate.initial if kept == "initial" else None, final=candidate.final if kept == "final" else None
        )
        yield dressed(random, original, candidate, story, layout="infer", **given)


def crossed(random: Random) -> Iterator[Case]:
    """Measurements in the middle and at the end, into bits that may be exchanged, beside an idle wire."""
    maker = _maker(random)
    while True:
        width = random.choice((2, 2, 3))
        early = random.sample(range(width), 2 if width == 3 else random.randint(0, 2))
        late = random.sample(range(width), random.choice((width, width, random.randint(not early, width))))
        ops = maker.gates(width, random.randint(1, 4)) + [Op("measure", (w,), bit=b) for b, w in enumerate(early)]
        idle = [wire for wire in range(width) if wire not in early or random.random() < 0.1]
        for bit in range(len(early)):
            ops.append(Op(random.choice("xzh"), (random.choice(idle or early),), condition=((bit, 1),)))
        ops += [Op("measure", (wire,), bit=bit) for bit, wire in enumerate(late, len(early))]
        original = candidate = Program(width, tuple(ops), len(early) + len(late))
        story = random.choice(("sound", "crossed", "crossed", "damaged"))
        if story == "crossed":
            order = [*random.sample(range(len(early)), len(early)), *range(len(early), original.bits)]
            candidate = with_bits_moved(original, order if len(early) > 1 else random.sample(order, len(order)))
        elif story == "damaged":
            candidate, story = damaged(random, original, maker)
        spare = int(random.random() < 0.7)
        candidate = (
            routed(random, candidate, spare) if random.random() < 0.3 else candidate._replace(width=width + spare)
        )
        stripped = {"ignore_measurements": True} if random.random() < (0.7 if width == 3 else 0.3) else {}
        yield dressed(random, original, candidate, story, **stripped)


def _deferral(random: Random, maker: Maker, width: int) -> tuple[Program, Program]:
    """A measurement that steers a gate, and a copy onto an extra wire that controls it."""
    before, after, steered = maker.gates(width, 2), maker.gates(width, 2), maker.gate(width)
    wire, controlled = random.randrange(width), steered._replace(wires=(width, *steered.wires), controls=(1,))
    original = *before, Op("measure", (wire,), bit=0), steered._replace(condition=((0, 1),)), *after
    candidate = *before, Op("cx", (wire, width)), controlled, *after, Op("measure", (width,), bit=0)
    return Program(width, original, 1), Program(width + 1, candidate, 1)


def gadgets(random: Random) -> Iterator[Case]:
    """Scratch wires and bits, mostly with the flags that excuse them."""
    maker = _maker(random)
    while True:
        width, kind = random.choice((1, 2, 2, 3)), random.choice(("gadget", "gadget", "deferred", "garbage"))
        flags: dict[str, Any] = {"clean_ancillas": True}
        if kind == "gadget":
            make = maker.measured if width < 3 and random.random() < 0.2 else maker.unitary
            original = make(width, random.randint(1, 4))
            original = original.with_ops([Maker(random, ("t", "cx", "cz", "ccx"), dyadic).gate(width), *original.ops])
            candidate, flags["discard"] = by_gadgets(random, original), ("m",)
        elif kind == "deferred":
            original, candidate = _deferral(random, maker, width)
        else:
            original, junk = maker.unitary(width + 1, random.randint(1, 6)), (f"q[{width}]",)
            unfired, litter = Op("cx", (width, random.randrange(width))), maker.gate(1).moved([width])
            candidate = original.with_ops([*[unfired] * random.randint(0, 1), *original.ops, litter])
            flags = {"zero": junk, "discard": junk}
        candidate, story = _perhaps_damaged(random, candidate, maker)
        if kind != "garbage" and random.random() < 0.2:
            candidate = _scattered(random, candidate, width)
        given = {name: value for name, value in flags.items() if random.random() < 0.85}
        yield dressed(random, original, candidate, f"{kind}, {story}", **given)


def mutated(random: Random) -> Iterator[Case]:
    """Sound pairs and their mutants, some of which only exchange extra wires or move what a bit holds."""
    maker = Maker(random, ONE_LINE, random.choice((dyadic, dyadic, decimal)))
    while True:
        qubits, kind = random.choice((1, 2, 2)), random.choice(("unitary",) * 3 + ("measured", "dynamic", "gadget"))
        original = getattr(maker, kind, maker.unitary)(qubits, random.randint(1, 4))
        given: dict[str, Any] = {}
        if kind == "gadget":
            candidate, given = by_gadgets(random, original), {"clean_ancillas": True, "discard": ("m",)}
        elif kind == "unitary" and random.random() < 0.7:
            candidate = _reordered(random, original, 2, random.random() < 0.3)
            candidate = candidate.with_ops(
                [*candidate.ops, *[Op("swap", (qubits, qubits + 1))] * (not candidate.placed)]
            )
        else:
            candidate = routed(random, original, random.randint(0, 1))
        case = dressed(random, original, candidate, kind, **given)
        styles = (style._replace(form="qasm3") if style.form == "qiskit" else style for style in case.styles)
        yield case._replace(mutants=4, styles=(next(styles), next(styles)))
