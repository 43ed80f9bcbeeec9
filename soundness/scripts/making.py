"""Random scripts, rewrites that keep their meaning, and faults."""

from __future__ import annotations

from collections.abc import Callable
from math import pi
from random import Random

from .script import ROTATIONS, Script, Statement, Term, walk

Block = tuple[Statement, ...]
COUNT: Term = ("count",)


class ScriptMaker:
    def __init__(self, random: Random, width: int, names: tuple[str, ...]) -> None:
        self.random, self.width, self.names = random, width, names

    def gates(self, most: int) -> Block:
        made = []
        for name in self.random.choices(self.names, k=self.random.randint(1, most)):
            wires = self.random.sample(range(self.width), 1 + (name[0] == "c" or name == "pulse"))
            angle = self.random.choice((0.25, 0.5)) if name == "pulse" else round(self.random.uniform(0.3, 2.8), 2)
            made.append(Statement(name, tuple(wires), angle * (name in ROTATIONS)))
        return tuple(made)

    def test(self, depth: int = 1) -> Term:
        pick = self.random.choice
        if not depth or self.random.random() < 0.5:
            return pick([("bit", self.random.randrange(self.width))] * 3 + [("flag",), ("<", COUNT, ("number", 2))])
        return pick([("!", self.test(depth - 1)), (pick(["^", "&&", "||"]), self.test(0), self.test(depth - 1))])

    def toss(self, bit: int, angle: float = 1.0) -> Block:
        """A reading that is 1 with a chance that depends on another qubit, and is below 1 unless `angle` is pi."""
        wire, other = self.random.sample(range(self.width), 2)
        fresh = (Statement("reset", (wire,)),) * (self.random.random() < 0.8)
        coupled = (Statement("crz", (other, wire), 0.7), Statement("ry", (wire,), -0.3)) * (angle < 2)
        return (*fresh, Statement("ry", (wire,), angle), *coupled, Statement("measure", (wire,), bit))

    def loop(self, depth: int) -> Block:
        pick, bit = self.random.choice, self.random.randrange(self.width)
        read, toss, inner = ("bit", bit), self.toss(bit, pick((1.0, 1.0, 1.5, 2.8))), self.block(depth - 1, 2)
        stop = Statement("if", term=("!", read), body=(Statement("break"),))
        skip = Statement("if", term=self.test(), body=(Statement("continue"),))
        count = Statement("set", term=("+", COUNT, ("number", 1)), target=COUNT)
        zero = Statement("set", term=("number", 0), target=COUNT)
        return pick(
            [
                (*toss, Statement("while", term=read, body=(*inner, *toss))),
                (*toss, Statement("while", term=read, body=(*self.gates(2), *toss))),
                (*toss, Statement("while", term=read, body=(*toss, skip, *self.gates(2)))),
                (Statement("while", term=("true",), body=(*inner, *toss, stop, *self.gates(2))),),
                (Statement("while", term=("!", read), body=(*self.gates(2), *toss)),),
                (
                    zero,
                    *toss,
                    Statement(
                        "while", term=("&&", read, ("<", COUNT, ("number", 3))), body=(count, *self.gates(2), *toss)
                    ),
                ),
                (Statement("for", number=3, body=(*toss, stop, *self.gates(2))),),
            ]
        )

    def block(self, depth: int, most: int) -> Block:
        made: Block = ()
        for roll in (self.random.random() for _ in range(self.random.randint(1, most))):
            if roll < 0.4 or depth < 0:
                made += self.gates(3)
            elif roll < 0.55:
                made += self.toss(self.random.randrange(self.width))
            elif roll < 0.7:
                target = self.random.choice([("flag",), ("bit", self.random.randrange(self.width))])
                made += (Statement("set", term=self.test(), target=target),)
            elif roll < 0.9 or not depth:
                otherwise = self.block(depth - 1, 1) if self.random.random() < 0.4 else ()
                made += (Statement("if", term=self.test(), body=self.block(depth - 1, 2), otherwise=otherwise),)
            else:
                made += self.loop(depth)
        return made

    def ending(self) -> Block:
        """Every qubit is measured, or none ends in a measurement."""
        if self.random.random() < 0.5:
            return tuple(Statement("measure", (wire,), wire) for wire in range(self.width))
        return tuple(Statement("ry", (wire,), 0.4) for wire in range(self.width))


def mapped(block: Block, change: Callable[[Statement], Block]) -> Block:
    inner = (each._replace(body=mapped(each.body, change), otherwise=mapped(each.otherwise, change)) for each in block)
    return tuple(new for each in inner for new in change(each))


def rewritten(random: Random, block: Block) -> Block:
    def change(each: Statement) -> Block:
        h = Statement("h", each.wires[-1:])
        if random.random() < 0.5:
            return (each,)
        if each.kind in ("cx", "cz"):
            return h, each._replace(kind="cz" if each.kind == "cx" else "cx"), h
        if each.kind in ("rx", "ry", "rz"):
            return each._replace(number=0.25), each._replace(number=round(each.number - 0.25, 9))
        if each.kind == "measure" and random.random() < 0.3:
            return Statement("rz", each.wires, pi / 4), each
        if each.kind == "if" and each.otherwise:
            return (each._replace(term=("!", each.term), body=each.otherwise, otherwise=each.body),)
        if each.kind == "for" and each.number > 20:
            cut, left = random.randint(0, len(each.body)), each.body * random.randint(0, 1)
            turned = each._replace(number=each.number - 1 - bool(left), body=each.body[cut:] + each.body[:cut])
            return *each.body[:cut], turned, *each.body[cut:], *left
        return (each,)

    return mapped(block, change)


def routed(random: Random, script: Script) -> Script:
    """Swaps go anywhere, and each inner block undoes its own before it can be left."""

    def route(block: Block, wires: list[int], restore: bool) -> Block:
        made, swaps = list[Statement](), list[Statement]()
        jumps = any(each.kind in ("break", "continue") for each in walk(block))
        for each in block:
            if not (restore and jumps) and random.random() < 0.15 and each.kind != "measure":
                a, b = random.sample(range(script.width), 2)
                swaps.append(Statement("swap", (a, b)))
                made.append(swaps[-1])
                wires[:] = [{a: b, b: a}.get(wire, wire) for wire in wires]
            inner = {"body": route(each.body, wires[:], True), "otherwise": route(each.otherwise, wires[:], True)}
            made.append(each._replace(wires=tuple(wires[wire] for wire in each.wires), **inner))  # type: ignore[arg-type]
        return (*made, *swaps[::-1] * restore)

    final = list(script.final)
    return Script(route(script.statements, final, False), tuple(final))


def borrowing(random: Random, block: Block, extra: int) -> Block:
    """Some gates are followed by a use of the extra wire, which is harmless always, if it is clean, or never."""

    def change(each: Statement) -> Block:
        if not each.wires or each.kind == "measure" or random.random() > 0.1:
            return (each,)
        copy, phase = Statement("cx", (each.wires[0], extra)), Statement("t", (extra,))
        uses = [(copy, copy), (phase,), (Statement("cz", copy.wires),), (Statement("reset", (extra,)),), (copy,)]
        return each, *random.choice(uses)

    return mapped(block, change)


def damaged(random: Random, block: Block, slip: float) -> Block:
    """One statement changes. An angle moves by `slip`."""
    open_to = [each for each in walk(block) if each.kind != "measure" and each.target != COUNT]
    favoured = ROTATIONS if slip < 0.1 else ("while", "set") if random.random() < 0.3 else ()
    victim = random.choice([each for each in open_to if each.kind in favoured] or open_to)
    places = iter(range(random.randrange(open_to.count(victim)), -len(open_to) - 1, -1))

    def change(each: Statement) -> Block:
        if each != victim or next(places):
            return (each,)
        if each.kind in ROTATIONS:
            return (each._replace(number=each.number + (slip if each.kind != "pulse" else 0.25)),)
        if each.kind == "while" and each.term[0] == "bit" and random.random() < 0.4:  # only its first test differs
            return Statement("set", term=("!", each.term), target=each.term), each
        if each.kind == "while":  # it is entered, or goes on, under another condition
            body = (*each.body, Statement("if", term=("bit", 1), body=(Statement("break"),)))
            return (
                Statement("if", term=("bit", 1), body=(each,)) if random.random() < 0.5 else each._replace(body=body),
            )
        if each.kind == "set" and random.random() < 0.6:
            return (Statement("if", term=("bit", 0), body=(each,)),)
        if each.kind in ("for", "if", "set"):
            return (each._replace(number=each.number - 1) if each.number else each._replace(term=("!", each.term)),)
        return (each._replace(wires=each.wires[::-1]),) if each.kind == "cx" else (each, *_flip(each))

    return mapped(block, change)


def _flip(each: Statement) -> Block:
    return (Statement("ry", each.wires[:1], 0.9),) * bool(each.wires)
