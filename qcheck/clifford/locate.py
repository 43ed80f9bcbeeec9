"""Stray Pauli gates, which pass through Clifford gates and leave only signs. This only feeds the report."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from ..budget import Budget
from ..circuit.ops import Ops, Span
from ..question.comparison import Comparison
from ..question.evidence import Site
from .carry import CliffordMove, Generator, Paulis
from .decide import clifford_sides, generators_of, obeying, rules_of

MOST_STRAYS = 8
PAULI_DISTANCE = 2**0.5


def stray_paulis(comparison: Comparison, budget: Budget, work: int) -> list[Site]:
    """The fewest Pauli gates that were found to explain the whole difference, if that is only in signs."""
    if (found := clifford_sides(comparison, work)) is None or found.stray:
        return []
    sides = found.moves
    width, members = comparison.width, generators_of(comparison, comparison.discarded)
    a, b = (Paulis(width, members).carry(moves, budget) for moves in sides)
    if a.x != b.x and (rules := rules_of(a, comparison.zero, budget)):  # what reads at random may differ freely
        members = obeying(members, rules)
        a, b = (Paulis(width, members).carry(moves, budget) for moves in sides)
    flipped = a.negative ^ b.negative
    if not flipped or a.x != b.x or any(a.z[wire] != b.z[wire] for wire in range(width) if wire not in comparison.zero):
        return []

    def spans(side: int, effects: Collection[int]) -> dict[int, list[Span]]:
        return _spans(comparison, comparison.sides(side)[0], sides[side], members, effects, budget)

    in_b = spans(1, [flipped])
    if not in_b[flipped]:
        in_b = spans(1, _fewest(flipped, _effects(width, sides[1], members, budget)))
    if not in_b or not all(in_b.values()):
        return []
    in_a = spans(0, in_b)
    return [Site((in_a[effect], in_b[effect]), PAULI_DISTANCE, 1) for effect in in_b]


def _spans(
    comparison: Comparison,
    ops: Ops,
    moves: Sequence[CliffordMove],
    members: dict[Generator, int],
    effects: Collection[int],
    budget: Budget,
) -> dict[int, list[Span]]:
    """For each set of operators, the stretches of one wire where a Pauli gate would change the signs of just those."""
    paulis, found = Paulis(ops.width, members), {effect: list[Span]() for effect in effects}
    own_wires = comparison.extra.stop or ops.width  # the others stand for bits
    ends: dict[tuple[int, int], int] = {}  # of the stretches that are open, by wire and effect

    def note(wire: int, index: int) -> None:
        x, z = paulis.x[wire], paulis.z[wire]
        for effect in effects:
            if effect in (x, z, x ^ z):
                ends.setdefault((wire, effect), index)
            elif (end := ends.pop((wire, effect), None)) is not None and (
                end < 0 or ops[end].origin != ops[index].origin
            ):
                found[effect].append(Span(index, end, (wire,)))

    for wire in range(own_wires):
        note(wire, -1)
    for index, _, first, last in paulis.in_steps(moves, budget):
        for wire in {first, last}:
            if wire < own_wires:
                note(wire, index)
    for (wire, effect), end in ends.items():
        found[effect].append(Span(-1, end, (wire,)))
    return {effect: stretches[::-1] for effect, stretches in found.items()}


def _effects(width: int, moves: Sequence[CliffordMove], members: dict[Generator, int], budget: Budget) -> set[int]:
    """What one Pauli gate can do, wherever it stands."""
    paulis = Paulis(width, members)
    effects = {*paulis.x, *paulis.z, *map(int.__xor__, paulis.x, paulis.z)}
    for _, _, *wires in paulis.in_steps(moves, budget):
        for wire in wires:
            effects.update((paulis.x[wire], paulis.z[wire], paulis.x[wire] ^ paulis.z[wire]))
    return effects - {0}


def _fewest(flipped: int, effects: set[int]) -> list[int]:
    """Effects that together flip just these: greedily, until two more finish it."""
    chosen: list[int] = []
    while len(chosen) + 2 <= MOST_STRAYS:
        if pairs := [(effect, effect ^ flipped) for effect in effects if effect ^ flipped in effects]:
            return [*chosen, *min(pairs, key=lambda pair: (pair[0].bit_count() + pair[1].bit_count(), pair))]
        best = min(effects, key=lambda effect: ((effect ^ flipped).bit_count(), effect))
        if (best ^ flipped).bit_count() >= flipped.bit_count():
            break
        chosen.append(best)
        flipped ^= best
    return []
