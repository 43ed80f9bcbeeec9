"""Rewrites that the compilers make too rarely: around measurements, over ancillas, and routing of any program."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

from .circuits import Maker
from .program import Op, Program, inverse


def swap(random: Random, a: int, b: int) -> list[Op]:
    return random.choice(([Op("swap", (a, b))], [Op("cx", (a, b)), Op("cx", (b, a)), Op("cx", (a, b))]))


def network(random: Random, ends: Sequence[int]) -> list[Op]:
    """CNOTs that take each wire w to ends[w] with no swap in sight: a few at random, and elimination for the rest."""
    width = len(ends)
    wanted = [1 << wire for wire in ends]  # the sum of the outputs that each wire holds
    steps: list[Op] = []

    def add(source: int, target: int) -> None:
        wanted[target] ^= wanted[source]
        steps.append(Op("cx", (source, target)))

    for _ in range(random.randint(0, width + 1) * (width > 1)):
        add(*random.sample(range(width), 2))
    waiting = random.sample(range(width), width)
    while waiting:
        wire = waiting.pop()
        if not wanted[wire] >> wire & 1:
            add(next(other for other in waiting if wanted[other] >> wire & 1), wire)
        for other in range(width):
            if other != wire and wanted[other] >> wire & 1:
                add(wire, other)
    return steps


def with_bits_moved(program: Program, bits: Sequence[int]) -> Program:
    def moved(op: Op) -> Op:
        condition = tuple(sorted((bits[bit], value) for bit, value in op.condition))
        return op._replace(bit=bits[op.bit] if op.name == "measure" else -1, condition=condition)

    return program.with_ops([moved(op) for op in program.ops])


def routed(random: Random, program: Program, spare: int) -> Program:
    """On a random layout, with swaps here and there. They leave the final measurements last."""
    width, ops = program.width + spare, []
    wires = random.sample(range(width), width)
    initial = tuple(wires[wire] for wire in program.initial or range(program.width))
    last_gate = max((index for index, op in enumerate(program.ops) if op.name != "measure"), default=-1)
    for index, op in enumerate(program.ops):
        if width > 1 and index <= last_gate + 1 and random.random() < 3 / (2 + len(program.ops)):
            a, b = random.sample(range(width), 2)
            ops += swap(random, wires[a], wires[b])
            wires[a], wires[b] = wires[b], wires[a]
        ops.append(op.moved(wires))
    final = tuple(wires[wire] for wire in program.final or range(program.width))
    return program._replace(width=width, ops=tuple(ops), initial=initial, final=final)


def with_ancilla(random: Random, program: Program) -> Program:
    """Some gates take their control from one more wire. A borrowed one may hold anything, and a clean one only 0."""
    ancilla, ops = program.width, []
    for op in program.ops:
        if op.name in ("cx", "cz", "ccx", "ccz", "cp", "crz") and op.unitary and not op.controls:
            copy = Op("ccx" if len(op.wires) == 3 else "cx", (*op.wires[:-1], ancilla))
            moved = op._replace(name=op.name.replace("cc", "c"), wires=(ancilla, op.wires[-1]))
            borrowed = not op.angles and random.random() < 0.6
            ops += [copy, moved, copy, *[moved] * borrowed]
        else:
            ops.append(op)
    return program._replace(width=ancilla + 1, ops=tuple(ops))


def padded(random: Random, program: Program, maker: Maker) -> Program:
    """With some gates and their inverse put in."""
    place, gates = random.randint(0, len(program.ops)), maker.gates(program.width, random.randint(1, 4))
    return program.with_ops([*program.ops[:place], *gates, *inverse(gates), *program.ops[place:]])


def around_measurements(random: Random, program: Program) -> Program:
    """Identities of measurement, reset and classical control. Some hold only in some places."""
    ops: list[Op] = []
    for op in program.ops:
        if op.name not in ("measure", "reset") or op.condition or random.random() < 0.4:
            ops.append(op)
            continue
        wire, other = op.wires[0], random.randrange(program.width)
        phase, flip = Op(random.choice(("z", "t", "s")), op.wires), Op("x", op.wires)
        choices = [[phase, op], [op, phase], [op, op]]
        if op.name == "reset":
            choices += [[Op("h", op.wires), op], [flip, op]]
        else:
            tested = ((op.bit, 1),)
            choices.append([op, Op("reset", op.wires), flip._replace(condition=tested)])
            choices.append([op, flip._replace(condition=tested), flip._replace(condition=tested)])
            if other != wire:
                choices.append([Op("cx", (wire, other)), op, Op("x", (other,), condition=tested)])
                choices.append([Op("cz", (wire, other)), op])
                choices.append([*swap(random, wire, other), op._replace(wires=(other,))])
        ops += random.choice(choices)
    return program.with_ops(ops)


def _gadget(op: Op, ancilla: int, bit: int) -> list[Op]:
    """The gate by way of a clean ancilla, a measurement and a correction."""
    *controls, target = op.wires
    measure, tested = Op("measure", (ancilla,), bit=bit), ((bit, 1),)
    if op.name == "t":
        magic = [Op("h", (ancilla,)), Op("t", (ancilla,))]
        return [*magic, Op("cx", (target, ancilla)), measure, Op("s", (target,), condition=tested)]
    prefix = "c" * len(controls)
    using = [Op(prefix + "x", (*controls, ancilla)), Op("c" + op.name[-1], (ancilla, target))]
    return [*using, Op("h", (ancilla,)), measure, Op(prefix[1:] + "z", tuple(controls), condition=tested)]


def by_gadgets(random: Random, program: Program) -> Program:
    """Up to two gates become gadgets, on one ancilla. Their bits are the register m."""
    ancilla, ops = program.width, [[op] for op in program.ops]
    fit = [place for place, op in enumerate(program.ops) if op.name in ("t", "cx", "cz", "ccx") and op.unitary]
    chosen, scratch = sorted(random.sample(fit, min(len(fit), random.randint(1, 2)))), random.randint(1, 2)
    for count, place in enumerate(chosen):
        bit = program.bits + count % scratch
        cleanings = [[Op("reset", (ancilla,))], [Op("x", (ancilla,), condition=((bit, 1),))]]
        cleaning = random.choice(cleanings + [[], []] * (place == chosen[-1]))
        ops[place] = _gadget(program.ops[place], ancilla, bit) + cleaning
    bits = program.bits + scratch
    candidate = Program(ancilla + 1, tuple(op for run in ops for op in run), bits)
    if not program.bits or random.random() < 0.5:
        return candidate._replace(declared_bits=(*program.bit_registers, ("m", scratch)))
    candidate = with_bits_moved(candidate, [(bit + scratch) % bits for bit in range(bits)])
    return candidate._replace(declared_bits=(("m", scratch), ("d", program.bits)))
