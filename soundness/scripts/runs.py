"""What a script does, branch by branch. It shares no code with qcheck.

Branches with the same classical values are added up. Each holds a batch of operators on the qubits.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator, random_unitary

from .script import COUNT_WIDTH, ROTATIONS, Script, Statement, Term, walk

MOST_ROUNDS, SHORT_LOOP = 3000, 20
FAINT = 1e-14
STANDARD = get_standard_gate_name_mapping()
OPERATORS: dict[str, Callable[..., int]] = {"!": operator.not_, "&&": operator.and_, "||": operator.or_}
OPERATORS |= {"^": operator.xor, "+": operator.add, "<": operator.lt, "==": operator.eq, "true": lambda: 1}


class Values(NamedTuple):
    bits: tuple[int, ...]
    flag: int = 0
    counter: int = 0
    leaving: str = ""  # break or continue


Branches = dict[Values, Any]


def value(term: Term, at: Values) -> int:
    kind, *parts = term
    if kind in OPERATORS:
        return int(OPERATORS[kind](*(value(part, at) for part in parts)))
    return int(
        {"flag": at.flag, "count": at.counter}[kind] if not parts else at.bits[parts[0]] if kind == "bit" else parts[0]
    )


def _stored(at: Values, target: Term, number: int) -> Values:
    if target[0] == "bit":
        return at._replace(bits=(*at.bits[: target[1]], number, *at.bits[target[1] + 1 :]))
    return at._replace(flag=number) if target[0] == "flag" else at._replace(counter=number % 2**COUNT_WIDTH)


def _on(matrix: Any, wires: tuple[int, ...], width: int) -> Any:
    return Operator(np.eye(1 << width)).compose(Operator(matrix), list(wires)).data


@lru_cache(maxsize=4096)
def kraus(kind: str, wires: tuple[int, ...], angle: float, width: int, meaning: int) -> list[Any]:
    if kind in ("measure", "reset"):
        return [_on(np.outer(np.eye(2)[k * (kind == "measure")], np.eye(2)[k]), wires, width) for k in (0, 1)]
    if kind == "pulse":
        return [_on(random_unitary(4, seed=hash((meaning, angle)) % 2**31).data, wires, width)]
    return [_on(STANDARD[kind].base_class(*[angle] * (kind in ROTATIONS)).to_matrix(), wires, width)]


def _add(branches: Branches, more: Branches) -> Branches:
    for at, operators in more.items():
        branches[at] = branches.get(at, 0) + operators
    return branches


def is_unitary(statements: tuple[Statement, ...]) -> bool:
    return not any(each.term or each.kind in ("measure", "reset", "break", "continue") for each in walk(statements))


class Runner:
    """`meaning` seeds what the opaque gates do."""

    def __init__(self, width: int, meaning: int) -> None:
        self.width, self.meaning = width, meaning
        self.cut_short = 0.0  # the weight of the runs that were given up
        self.measured: set[int] = set()  # the bits that some run measures into

    def unitary(self, statements: tuple[Statement, ...]) -> Any:
        total = np.eye(1 << self.width, dtype=complex)
        for each in statements:
            if each.kind == "for":
                total = np.linalg.matrix_power(self.unitary(each.body), int(each.number)) @ total
            else:
                total = kraus(each.kind, each.wires, each.number, self.width, self.meaning)[0] @ total
        return total

    def block(self, statements: tuple[Statement, ...], branches: Branches) -> Branches:
        for each in statements:
            waiting = {at: x for at, x in branches.items() if at.leaving}
            active = {at: x for at, x in branches.items() if not at.leaving and np.abs(x).max() > FAINT**2}
            branches = _add(waiting, self.statement(each, active) if active else {})
        return branches

    def statement(self, each: Statement, branches: Branches) -> Branches:
        if is_unitary((each,)):
            matrix = self.unitary((each,))
            return {at: matrix @ x @ matrix.conj().T for at, x in branches.items()}
        if each.kind == "for" and each.number > SHORT_LOOP:
            return self._powers(each, branches)
        if each.kind in ("while", "for"):
            return self._loop(each, branches)
        result: Branches = {}
        for at, x in branches.items():
            if each.kind == "if":
                _add(result, self.block(each.body if value(each.term, at) else each.otherwise, {at: x}))
            elif each.kind == "set":
                _add(result, {_stored(at, each.target, value(each.term, at)): x})
            elif each.kind in ("break", "continue"):
                _add(result, {at._replace(leaving=each.kind): x})
            else:
                self.measured.update([int(each.number)] * (each.kind == "measure"))
                for found, k in enumerate(kraus(each.kind, each.wires, 0, self.width, 0)):
                    after = _stored(at, ("bit", each.number), found) if each.kind == "measure" else at
                    _add(result, {after: k @ x @ k.conj().T})
        return result

    def _loop(self, loop: Statement, branches: Branches) -> Branches:
        ended: Branches = {}
        for _ in range(int(loop.number) or MOST_ROUNDS):
            going = {at: x for at, x in branches.items() if not loop.term or value(loop.term, at)}
            _add(ended, {at: x for at, x in branches.items() if at not in going})
            branches = {}
            for at, x in self.block(loop.body, going).items():
                _add(ended if at.leaving == "break" else branches, {at._replace(leaving=""): x})
            weight = sum(np.abs(np.trace(x, axis1=1, axis2=2)).sum() for x in branches.values())
            stuck = branches.keys() == going.keys() and all(
                np.allclose(x, going[at], 0, FAINT**2) for at, x in branches.items()
            )
            if loop.term and (weight < FAINT or stuck):
                break
        if loop.term:
            self.cut_short += weight
            return ended
        return _add(ended, branches)

    def _powers(self, loop: Statement, branches: Branches) -> Branches:
        """One round as a matrix on all the classical values that can be reached, to the power of the rounds."""
        size, reached, rounds = 1 << 2 * self.width, list(branches), []
        for at in reached:
            rounds.append(self.block(loop.body, {at: units(self.width)}))
            reached += [after for after in rounds[-1] if after not in reached]
        nothing = np.zeros((size, size))
        matrix = np.block([[after.get(at, nothing).reshape(size, size) for at in reached] for after in rounds])
        start = np.hstack([branches.get(at, nothing).reshape(size, size) for at in reached])
        end = start @ np.linalg.matrix_power(matrix, int(loop.number))
        return {
            at: part.reshape(units(self.width).shape)
            for at, part in zip(reached, np.hsplit(end, len(reached)), strict=True)
        }


def units(width: int) -> Any:
    return np.eye(1 << 2 * width, dtype=complex).reshape(-1, 1 << width, 1 << width)


def undoing(script: Script) -> Any:
    """The permutation that takes each qubit from its final wire back to its own."""
    size = 1 << script.width
    return np.eye(size)[[sum((row >> k & 1) << wire for k, wire in enumerate(script.final)) for row in range(size)]]


@lru_cache(maxsize=8)
def channel(script: Script, meaning: int) -> tuple[dict[tuple[int, ...], Any], float]:
    """For each value of the bits, what becomes of each matrix unit, and the weight of the runs that did not end."""
    runner, back = Runner(script.width, meaning), undoing(script)
    outputs: dict[tuple[int, ...], Any] = {}
    for at, x in runner.block(script.statements, {Values((0,) * script.width): units(script.width)}).items():
        outputs[at.bits] = outputs.get(at.bits, 0) + back @ x @ back.T
    return outputs, runner.cut_short


def measured_bits(script: Script) -> set[int]:
    runner = Runner(script.width, 0)
    runner.block(script.statements, {Values((0,) * script.width): units(script.width)})
    return runner.measured
