"""Compiles a gate given as a sum of powers into library gates.

The sum is read from input to output. Each wire holds one variable, which is then live, and each move is an identity
between sums, so the gates are exact.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from ...circuit.angle import Angle
from ...circuit.circuit import Gate
from ...circuit.gates import KIND

Monomial = frozenset[str]
MINUS_SIGN = Fraction(1, 2)
MOST_SUBSTITUTED = 1 << 12  # a substitution that grows past this is given up
NAMED_PHASES = {MINUS_SIGN: "z", Fraction(1, 4): "s", Fraction(3, 4): "sdg", Fraction(1, 8): "t", Fraction(7, 8): "tdg"}


class SumOfPowers(NamedTuple):
    """<outputs|U|inputs> = scale * (the sum over the internal variables of exp(2 pi i f))."""

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    internal: tuple[str, ...]
    terms: dict[Monomial, Fraction]  # f, in turns
    scale: float

    @property
    def variables(self) -> list[str]:
        return list(dict.fromkeys(self.inputs + self.outputs + self.internal))

    def matrix(self) -> Any:
        """The first input is the least significant bit."""
        paths = np.arange(1 << len(self.variables))
        bit = {name: 1 << place for place, name in enumerate(self.variables)}
        turns = np.zeros(len(paths))
        for monomial, coefficient in self.terms.items():
            mask = sum(bit[name] for name in monomial)
            turns = (turns + float(coefficient) * (paths & mask == mask)) % 1
        row, column = (
            np.sum([(paths & bit[name] > 0) << wire for wire, name in enumerate(names)], axis=0)
            for names in (self.outputs, self.inputs)
        )
        matrix = np.zeros((1 << len(self.inputs),) * 2, dtype=complex)
        np.add.at(matrix, (row, column), self.scale * np.exp(2j * np.pi * turns))
        return matrix


def exact_gates(power: SumOfPowers) -> list[Gate] | None:
    """Gates on wires 0, 1 ... that equal the sum up to its scale, or None when the moves get stuck."""
    live, outputs, terms = list(power.inputs), list(power.outputs), dict(power.terms)
    gates: list[Gate] = []
    corrections: list[Gate] = []
    while True:
        for monomial in sorted((m for m in terms if m <= set(live)), key=sorted):
            if turns := terms.pop(monomial) % 1:
                gates.append(_phase(turns, sorted(map(live.index, monomial))))
        terms = {monomial: turns % 1 for monomial, turns in terms.items() if turns % 1}
        if not (moves := sorted(_hadamards(terms, live, outputs), key=lambda move: len(move[2]))):
            break
        # (-1)^(x (y + Q)) is an H from x to y + Q, which we then call y.
        x, y, rest = moves[0]
        gates.append(Gate(KIND["h"], (live.index(x),)))
        live[live.index(x)] = y
        terms = {monomial: turns for monomial, turns in terms.items() if x not in monomial}
        for monomial in rest:
            terms = _add_to_variable(terms, y, monomial)
            if len(terms) > MOST_SUBSTITUTED:
                return None
            if y in outputs:
                corrections.insert(0, Gate(KIND["x"], (*sorted(map(outputs.index, monomial)), outputs.index(y))))
    if terms or set(live) != set(outputs):
        return None
    for wire, name in enumerate(outputs):
        if (holder := live.index(name)) != wire:
            gates.append(Gate(KIND["swap"], (wire, holder)))
            live[wire], live[holder] = name, live[wire]
    return _with_toffolis(gates) + corrections


def multiplies_to(gates: Iterable[Gate], matrix: Any) -> bool:
    """Whether the gates that `exact_gates` gave have this matrix: a check on the compiler, in floating point."""
    states, product = np.arange(len(matrix)), np.eye(len(matrix), dtype=complex)
    turns_of = {KIND[name]: turns for turns, name in NAMED_PHASES.items()}
    for gate in gates:
        mask, target = sum(1 << wire for wire in gate.wires), 1 << gate.wires[-1] if gate.wires else 0
        if gate.kind == KIND["h"]:
            product = (product[states ^ mask] + np.where(states & mask, -1, 1)[:, None] * product) / np.sqrt(2)
        elif gate.kind == KIND["x"]:
            product = product[np.where((states | target) & mask == mask, states ^ target, states)]
        elif gate.kind == KIND["swap"]:
            product = product[np.where(np.isin(states & mask, (0, mask)), states, states ^ mask)]
        else:
            turns = gate.angles[0].pi / 2 if gate.angles else turns_of[gate.kind]
            product[states & mask == mask] *= np.exp(2j * np.pi * float(turns))
    return bool(np.abs(product - matrix).max() < 1e-9)


def _hadamards(
    terms: dict[Monomial, Fraction], live: list[str], outputs: list[str]
) -> Iterable[tuple[str, str, list[Monomial]]]:
    """Each (x, y, Q) such that x is live and due to end, and all that is left of it is (-1)^(x (y + Q))."""
    for x in live:
        if x in outputs or any(x in monomial and turns != MINUS_SIGN for monomial, turns in terms.items()):
            continue
        factor = sorted((monomial - {x} for monomial in terms if x in monomial), key=sorted)
        for y in (name for monomial in factor if len(monomial) == 1 for name in monomial):
            rest = [monomial for monomial in factor if monomial != {y}]
            others = frozenset[str]().union(*rest)
            if y not in others and (y not in outputs or others <= set(outputs)):
                yield x, y, rest


def _add_to_variable(terms: dict[Monomial, Fraction], y: str, added: Monomial) -> dict[Monomial, Fraction]:
    """Substitutes y xor m = y + m - 2 y m for y."""
    result = dict(terms)
    for monomial, turns in terms.items():
        if y in monomial:
            for new, weight in ((monomial - {y} | added, 1), (monomial | added, -2)):
                result[new] = (result.get(new, 0) + weight * turns) % 1
    return {monomial: turns for monomial, turns in result.items() if turns}


def _phase(turns: Fraction, wires: list[int]) -> Gate:
    if wires and turns in NAMED_PHASES:
        return Gate(KIND[NAMED_PHASES[turns]], tuple(wires))
    return Gate(KIND["p" if wires else "gphase"], tuple(wires), (Angle(pi=2 * turns),))


def _with_toffolis(gates: list[Gate]) -> list[Gate]:
    """H, controlled Zs, H on one wire are controlled Xs, which a simulation of bits can follow."""
    for first, last in combinations([i for i, gate in enumerate(gates) if gate.kind == KIND["h"]], 2):
        target, between = gates[first].wires, gates[first + 1 : last]
        if gates[last].wires == target and all(g.kind == KIND["z"] and target[0] in g.wires for g in between):
            flips = [Gate(KIND["x"], (*(wire for wire in g.wires if wire != target[0]), *target)) for g in between]
            return _with_toffolis(gates[:first] + flips + gates[last + 1 :])
    return gates
