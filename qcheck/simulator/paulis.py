"""A witness for circuits too entangled to simulate: one wire's Pauli operator, carried back to the input.

That only meets the gates in the wire's past, and only those that are not Clifford gates make more terms. The operators
that the two sides give differ in some term, and an eigenstate of that term mostly shows it.
"""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from ..budget import Budget, LimitReached
from ..circuit.angle import unpack
from ..circuit.ops import PHASE, SWAP, H, Ops, X
from ..question.comparison import Comparison
from ..question.evidence import Observation

PauliWeights = dict[tuple[int, int], complex]  # by (x, z), the weight of X^x Z^z, with a bit for each wire

TERM_LIMITS = (32, 256, 2048)  # every wire is tried with one limit before the next
MOST_CONTROLS, MOST_INPUTS = 6, 4
LEAST_WEIGHT, ANGLE_ROUNDING = 1e-13, 1e-15
READ_WORK, SKIP_WORK, TERM_WORK = 5000, 60, 700
PAULIS = {"0": (0, 1, 1), "+": (1, 0, 1), "r": (1, 1, 1j)}  # by eigenstate: x, z and the weight


class MaskedOp(NamedTuple):
    kind: int
    touched: int  # each of these has a bit for each wire
    target: int
    fresh: int  # the wires that are |0> before it
    angle: float
    error: float


class PauliSum(NamedTuple):
    terms: PauliWeights
    error: float  # in the operator norm


def find_input(comparison: Comparison, budget: Budget, work: int, tolerance: float) -> Observation | None:
    """An input, and a state of one output wire that is likelier on one side. Every parameter must be bound."""
    carrier = _Carrier(budget, work)
    carrier.spend(READ_WORK * comparison.size)
    zero = sum(1 << wire for wire in comparison.zero)
    sides = [_gates(ops, zero) for ops in (comparison.a, comparison.b)]
    wires = sorted(
        set(range(comparison.width)) - comparison.discarded, key=_pasts(sides[0], comparison.width).__getitem__
    )
    waiting = [(wire, state) for wire in wires for state in ("0" if wire in comparison.measured else PAULIS)]
    for most in TERM_LIMITS:
        postponed = []
        for wire, state in waiting:
            x, z, weight = PAULIS[state]
            a = carrier.back({(x << wire, z << wire): weight}, sides[0], zero, most)
            if not (a and (b := carrier.back({(x << wire, z << wire): weight}, sides[1], zero, most))):
                postponed.append((wire, state))
                continue
            for product in _inputs(a.terms, b.terms, comparison):
                carrier.spend(TERM_WORK * (len(a.terms) + len(b.terms) + comparison.width))
                p, q = (min(max((1 + _expectation(side.terms, product)) / 2, 0.0), 1.0) for side in (a, b))
                low = abs(math.sqrt(p) - math.sqrt(q)) - math.sqrt(a.error) - math.sqrt(b.error)
                if low > tolerance:
                    event = "x" * wire + state + "x" * (comparison.width - wire - 1)
                    return Observation(low, product, event=event, probabilities=(p, q), replayable=low)
        waiting = postponed
    return None


def _gates(ops: Ops, zero: int) -> list[MaskedOp]:
    """From the last back. A flip under several controls is a phase between Hadamard gates."""
    gates = []
    for op in ops:
        touched, target = sum(1 << wire for wire in op.wires), 1 << op.wires[-1] if op.wires else 0
        gate = MaskedOp(op.kind, touched, target, zero & touched, 0.0, 0.0)
        zero &= ~touched
        if op.kind == PHASE:
            angle = unpack(ops.angles, op.angle, ops.forms)
            size = math.pi * abs(angle.pi) + abs(angle.radians) + 1
            error = (angle.error + ANGLE_ROUNDING * size) * abs(op.quarters) / 4
            gates.append(gate._replace(angle=angle.value() * op.quarters / 4, error=error))
        elif op.kind == X and len(op.wires) > 2:
            turn = gate._replace(kind=PHASE, fresh=0, angle=math.pi, error=ANGLE_ROUNDING)
            gates += gate._replace(kind=H), turn, turn._replace(kind=H)
        else:
            gates.append(gate)
    return gates[::-1]


def _pasts(gates: list[MaskedOp], width: int) -> list[int]:
    """For each wire, how many wires its past reaches."""
    pasts = [1 << wire for wire in range(width)]
    for gate in reversed(gates):
        wires, past = list(_wires(gate.touched)), 0
        for wire in wires:
            past |= pasts[wire]
        for wire in wires:
            pasts[wire] = past
    return [past.bit_count() for past in pasts]


def _wires(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


class _Carrier:
    def __init__(self, budget: Budget, work: int) -> None:
        self.budget, self.work = budget, work

    def spend(self, work: int) -> None:
        self.work -= work
        self.budget.poll()
        if self.work < 0:
            raise LimitReached("work")

    def back(self, terms: PauliWeights, gates: list[MaskedOp], zero: int, most: int) -> PauliSum | None:
        """U+ O U on the inputs whose `zero` wires are |0>, or None if that takes too many terms."""
        self.spend(SKIP_WORK * len(gates))
        reach, error = _reach(terms), 0.0
        for gate in gates:
            if not gate.touched & reach:
                continue
            if len(terms) > most or gate.touched.bit_count() > MOST_CONTROLS + 1:
                return None
            self.spend(TERM_WORK * (len(terms) + 4) << (gate.touched.bit_count() if gate.kind == PHASE else 0))
            summed = _on_zeros(_conjugated(terms, gate), gate.fresh)
            terms = {key: weight for key, weight in summed.items() if abs(weight) > LEAST_WEIGHT}
            error += 2 * gate.error + LEAST_WEIGHT * len(summed)
            reach = _reach(terms)
        return PauliSum(_on_zeros(((x, z, weight) for (x, z), weight in terms.items()), zero), error + LEAST_WEIGHT)


def _reach(terms: PauliWeights) -> int:
    reach = 0
    for x, z in terms:
        reach |= x | z
    return reach


def _on_zeros(terms: Iterator[tuple[int, int, complex]], zero: int) -> PauliWeights:
    """<0|X|0> = 0 and <0|Z|0> = 1."""
    summed: PauliWeights = defaultdict(complex)
    for x, z, weight in terms:
        if not x & zero:
            summed[x, z & ~zero] += weight
    return summed


def _conjugated(terms: PauliWeights, gate: MaskedOp) -> Iterator[tuple[int, int, complex]]:
    target, touched, other = gate.target, gate.touched, gate.touched ^ gate.target
    for (x, z), weight in terms.items():
        if gate.kind == H:
            change = (x ^ z) & target
            yield x ^ change, z ^ change, -weight if x & z & target else weight
        elif gate.kind == SWAP:
            yield x ^ touched * (0 < x & touched < touched), z ^ touched * (0 < z & touched < touched), weight
        elif gate.kind == X and other:
            yield x ^ target * bool(x & other), z ^ other * bool(z & target), weight
        elif gate.kind == X:
            yield x, z, -weight if z & target else weight
        else:
            yield from ((x, z ^ more, weight * factor) for more, factor in _diagonal(touched, x & touched, gate.angle))


@lru_cache(4096)
def _diagonal(touched: int, flipped: int, angle: float) -> list[tuple[int, complex]]:
    """X D+ X D as a sum of products of Z, where D turns the state of all ones and X flips some of its wires."""
    if not flipped:
        return [(0, 1)]
    subsets = [0]
    for wire in _wires(touched):
        subsets += [subset | 1 << wire for subset in subsets]
    turn = (cmath.rect(1, angle) - 1) / len(subsets)
    return [
        (z, (not z) + (-1) ** z.bit_count() * (turn + (-1) ** (z & flipped).bit_count() * turn.conjugate()))
        for z in subsets
    ]


def _inputs(a: PauliWeights, b: PauliWeights, comparison: Comparison) -> Iterator[str]:
    """Eigenstates of the terms that differ most. Another term may cancel one, so the other wires take turns."""
    gaps = {key: gap for key in a | b if (gap := abs(a.get(key, 0) - b.get(key, 0))) > math.sqrt(LEAST_WEIGHT)}
    for x, z in sorted(gaps, key=lambda key: -gaps[key])[:MOST_INPUTS]:
        for rest in "01+r":
            product = "".join(
                "0" if wire in comparison.zero else (rest + "+0r")[(x >> wire & 1) + 2 * (z >> wire & 1)]
                for wire in range(comparison.width)
            )
            if len({product[wire] for wire in comparison.shuffled}) < 2:
                yield product


def _expectation(terms: PauliWeights, product: str) -> float:
    zeros, ones, plus, right = (sum(1 << k for k, own in enumerate(product) if own == state) for state in "01+r")
    return sum(
        (weight * (-1j) ** (x & z).bit_count()).real * (-1) ** (z & ones).bit_count()
        for (x, z), weight in terms.items()
        if not (x & ~z & ~plus or z & ~x & ~(zeros | ones) or x & z & ~right)
    )
