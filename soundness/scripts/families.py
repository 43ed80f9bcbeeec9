"""The campaign's families of scripts."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random
from typing import Any

from ..case import Case
from ..program import Program
from .making import Block, ScriptMaker, borrowing, damaged, rewritten, routed
from .script import Script, Statement, walk

GATES = ("h", "t", "x", "rx", "ry", "rz", "cx", "cx", "cz", "crz")


def _flags(random: Random, script: Script, placed: bool) -> dict[str, Any]:
    k, measured = random.randrange(script.qubits), any(each.kind == "measure" for each in script.statements)
    inputs: list[dict[str, Any]] = [{"zero": (str(random.randrange(script.qubits)),)}, {"inputs": "zero"}]
    outputs: list[dict[str, Any]] = [{"discard": (f"q[{k}]",)}, {"discard": (f"q[{k}]", f"c[{k}]")}]
    outputs += [{"ignore_unmeasured": True}] * measured
    alone: list[dict[str, Any]] = [{"strict_phase": True}, *[{"layout": "infer"}] * (not placed)]
    both = random.choice(inputs) | random.choice(outputs)
    return random.choice([{}, {}, {}, random.choice(inputs), random.choice(outputs), both, random.choice(alone)])


def _cases(random: Random, width: int, body: Block, ending: Block, slips: tuple[float, ...]) -> Iterator[Case]:
    original = Script(body + ending, tuple(range(width)))
    while True:
        changed, options, story = rewritten(random, body), dict[str, Any](), "rewritten"
        if random.random() < 0.5:
            slip = random.choice(slips)
            changed, story = damaged(random, changed, slip), f"rewritten, damaged by {slip}"
            options = {"tolerance": slip * random.choice((1, 3, 30))} if slip < 0.1 and random.random() < 0.7 else {}
        candidate, forms = (
            original._replace(statements=changed + ending),
            random.choices(("qasm", "qiskit"), (2, 1), k=2),
        )
        if forms[1] == "qasm" and random.random() < 0.6:
            candidate, story = routed(random, candidate), story + ", routed"
        elif forms[1] == "qiskit" and not any(each.kind in ("pulse", "break", "continue") for each in walk(changed)):
            forms[1] = "compiled"
        options |= _flags(random, original, forms[1] == "compiled")
        scripts = (original, forms[0]), (candidate, forms[1])
        yield Case((Program(width, ()), Program(width, ())), options, story=f"{story}, {forms}", scripts=scripts)


def loops(random: Random) -> Iterator[Case]:
    maker = ScriptMaker(random, random.choice((2, 2, 3)), GATES)
    body = maker.block(0, 2) + maker.loop(random.choice((1, 1, 2))) + maker.block(1, 2)
    return _cases(random, maker.width, body, maker.ending(), (0.5, 0.5, 1e-4))


def loops_on_a_device(random: Random) -> Iterator[Case]:
    """The candidate is routed over one more wire, and may borrow it."""
    maker = ScriptMaker(random, 2, GATES)
    body = maker.gates(2) + maker.loop(0) + maker.gates(2)
    ending = maker.ending()
    original = Script(body + ending, (0, 1, 2), omitted=1)
    while True:
        changed, story = rewritten(random, body), random.choice(("rewritten", "borrowing", "borrowing", "damaged"))
        if story != "rewritten":
            changed = borrowing(random, changed, 2) if story == "borrowing" else damaged(random, changed, 0.5)
        scripts = (original, "qasm"), (routed(random, Script(changed + ending, original.final)), "qasm")
        options = _flags(random, original, placed=False) | {"clean_ancillas": random.random() < 0.4}
        yield Case((Program(2, ()), Program(3, ())), options, story=f"{story}, routed", scripts=scripts)


def slow_loops(random: Random) -> Iterator[Case]:
    """A slip in a round adds up over the many rounds that a run makes."""
    toss = Statement("reset", (0,)), Statement("ry", (0,), random.choice((2.6, 2.8))), Statement("measure", (0,), 0)
    body = (*toss, Statement("while", term=("bit", 0), body=(*[Statement("rz", (1,), 0.0)] * 6, *toss)))
    return _cases(random, 2, body, (Statement("h", (0,)), Statement("h", (1,))), (1e-4, 1e-6))


def variables(random: Random) -> Iterator[Case]:
    maker = ScriptMaker(random, random.choice((2, 3)), GATES)
    body = maker.toss(0) + maker.block(0, 6) + maker.block(1, 2)
    return _cases(random, maker.width, body, maker.ending(), (0.5,))


def long_loops(random: Random) -> Iterator[Case]:
    maker, rounds = ScriptMaker(random, random.choice((2, 3)), GATES), random.choice((30_000, 10**6))
    plain, measuring = random.random() < 0.5, maker.toss(0) * (maker.width == 2 and random.random() < 0.4)
    before = maker.gates(3) if plain else maker.toss(1)
    body = (*before, Statement("for", number=rounds, body=maker.gates(6) + measuring), *maker.gates(2))
    ending = tuple(Statement("h", (wire,)) for wire in range(maker.width)) if plain else maker.ending()
    return _cases(random, maker.width, body, ending, (0.5, 1e-7))


def opaque(random: Random) -> Iterator[Case]:
    maker = ScriptMaker(random, random.choice((2, 3)), (*GATES, "pulse", "pulse", "pulse"))
    body = maker.gates(8) if random.random() < 0.5 else maker.toss(0) + maker.block(1, 4)
    return _cases(random, maker.width, (*body, Statement("pulse", (0, 1), 0.5)), maker.ending(), (0.5,))
