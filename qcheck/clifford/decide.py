"""Two Clifford circuits are equivalent when each Pauli operator that the outputs show means the same at the inputs.

docs/faults.md has the argument.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import pi, sin
from typing import NamedTuple

from ..budget import Budget
from ..question.comparison import Comparison
from ..question.evidence import Evidence
from .carry import CliffordMove, Generator, Paulis, Stray, moves_of

METHOD = "clifford"
# How far apart two outputs are, rounded down, if a reading is certain in one, and opposite or even odds in the other.
OPPOSITE, EVEN_ODDS = 1.414213562, 0.765366864
WORK_A_MOVE, WIRES_A_UNIT = 1500, 4  # for each op of both sides, and more as the integers grow
ROW_WORK = 60  # for each pair of rows in the elimination


class CliffordSides(NamedTuple):
    """Both circuits as Clifford gates, and what had to be left out of one of them."""

    moves: tuple[list[CliffordMove], list[CliffordMove]]
    stray: Stray | None
    stray_side: int

    def with_quarter_turn(self) -> list[list[CliffordMove]]:
        """In place of the stray turn."""
        assert self.stray
        moves = list(self.moves)
        moves[self.stray_side] = sorted([*moves[self.stray_side], self.stray.move], reverse=True)
        return moves


def decide(comparison: Comparison, budget: Budget, work: int, tolerance: float) -> Evidence:
    if (sides := clifford_sides(comparison, work)) is None:
        return Evidence(METHOD)
    # Without the wires whose order is open, a difference holds in every order.
    for hidden in dict.fromkeys((comparison.discarded | comparison.shuffled, comparison.discarded)):
        if (low := _difference(comparison, sides, generators_of(comparison, hidden), budget)) is not None:
            exact = not sides.stray or sides.stray.exact
            return Evidence(METHOD, low, exact=exact, differs=low > 0, any_order=low * (hidden >= comparison.shuffled))
    return Evidence(METHOD) if comparison.strict_phase else Evidence(METHOD, 0.0, 0.0, exact=True)


def clifford_sides(comparison: Comparison, work: int) -> CliffordSides | None:
    """None if more than one gate is not a Clifford gate, or the work would not be enough."""
    needed = comparison.size * (WORK_A_MOVE + comparison.width // WIRES_A_UNIT) + ROW_WORK * len(comparison.zero) ** 2
    if needed > work or (a := moves_of(comparison.a)) is None or (b := moves_of(comparison.b)) is None:
        return None
    return None if a[1] and b[1] else CliffordSides((a[0], b[0]), a[1] or b[1], int(a[1] is None))


def _difference(
    comparison: Comparison, sides: CliffordSides, generators: dict[Generator, int], budget: Budget
) -> float | None:
    """A lower bound on the distance, or None if all products of the generators agree."""
    if low := _gap(comparison, sides.moves, generators, budget):
        return max(0.0, low - 2 * sin(min(sides.stray.most, pi) / 4)) if sides.stray else low
    if sides.stray and _gap(comparison, sides.with_quarter_turn(), generators, budget):
        return 2 * sin(sides.stray.least / 4) * (1 - 1e-12)
    return None


def generators_of(comparison: Comparison, hidden: frozenset[int]) -> dict[Generator, int]:
    """The operators on one wire that no freedom at the output changes, each with a bit of its own."""
    wires = (wire for wire in range(comparison.width) if wire not in hidden)
    listed = [(wire, is_x) for wire in wires for is_x in (False, True) if not (is_x and wire in comparison.measured)]
    return {generator: 1 << bit for bit, generator in enumerate(listed)}


def _gap(
    comparison: Comparison, sides: Sequence[list[CliffordMove]], generators: dict[Generator, int], budget: Budget
) -> float:
    """A lower bound on the distance, which is 0 only if all products of the generators agree."""
    a, b = (Paulis(comparison.width, generators).carry(moves, budget) for moves in sides)
    rules = rules_of(a, comparison.zero, budget)
    if rules != rules_of(b, comparison.zero, budget):
        return EVEN_ODDS
    if rules:
        a, b = (Paulis(comparison.width, obeying(generators, rules)).carry(moves, budget) for moves in sides)
    unlike = 0
    for wire in range(comparison.width):
        unlike |= 0 if wire in comparison.zero else (a.x[wire] ^ b.x[wire]) | (a.z[wire] ^ b.z[wire])
    return OPPOSITE if (a.negative ^ b.negative) & ~unlike else EVEN_ODDS if unlike else 0.0


def rules_of(carried: Paulis, zero: Iterable[int], budget: Budget) -> dict[int, int]:
    """A product that flips a wire in |0> reads at random. The others have an even number of each rule's operators.

    The rules are in reduced echelon form, by their highest bit, so that equal sets of products have equal rules.
    """
    rules: dict[int, int] = {}
    for wire in zero:
        budget.poll()
        rule = carried.x[wire]
        while rule.bit_length() in rules:
            rule ^= rules[rule.bit_length()]
        if rule:
            rules[rule.bit_length()] = rule
    lower = 0
    for place in sorted(rules):
        budget.poll()
        while shared := rules[place] & lower:
            rules[place] ^= rules[shared.bit_length()]
        lower |= 1 << place - 1
    return rules


def obeying(generators: dict[Generator, int], rules: dict[int, int]) -> dict[Generator, int]:
    """A basis of the products that obey the rules: one for each generator that leads no rule."""
    return {generator: rules.get(bit.bit_length(), 0) ^ bit for generator, bit in generators.items()}
