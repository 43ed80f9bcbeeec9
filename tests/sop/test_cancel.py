import random
from fractions import Fraction

import pytest
from sop.generate import (
    CLIFFORD_T,
    EVERY,
    REVERSIBLE,
    ROTATIONS,
    dense_bounds,
    dense_trace,
    gate,
    question_of,
    random_boundary,
    random_gates,
)

from qcheck.budget import Budget
from qcheck.circuit.angle import Angle, Symbol
from qcheck.sop.cancel import cancel


def left(width, a, b, **boundary):
    comparison = cancel(question_of(width, a, b, **boundary), Budget())
    return [op.origin for op in comparison.a], [op.origin for op in comparison.b]


@pytest.mark.parametrize("names", [CLIFFORD_T, REVERSIBLE, ROTATIONS, EVERY], ids=len)
def test_keeps_the_distance_under_every_boundary(names):
    rng, removed = random.Random(1), 0
    for _ in range(250):
        width = rng.randint(1, 4)
        a = random_gates(rng, width, rng.randrange(10), names)
        b = a[:]
        for _ in range(rng.randrange(3)):
            place = rng.randint(0, len(b))
            b[place : place + rng.randrange(2)] = random_gates(rng, width, rng.randrange(2), names)
        before = question_of(width, a, b, **random_boundary(rng, width))
        after = cancel(before, Budget())
        assert dense_bounds(after)[0] == pytest.approx(dense_bounds(before)[0], abs=1e-9)
        if before.plain:
            assert dense_trace(after) == pytest.approx(dense_trace(before), abs=1e-9)
        removed += len(before.a) - len(after.a)
    assert removed > 250


def test_leaves_only_the_fault_of_a_long_ladder():
    ladder = [gate("h", 0)] + [gate("cx", wire, wire + 1) for wire in range(2999)]
    assert left(3000, ladder, ladder[:1234] + ladder[1235:]) == ([1234], [])


def test_matches_through_commuting_gates_and_across_names():
    a = [gate("cx", 0, 2), gate("cx", 1, 2), gate("s", 0), gate("cz", 0, 1)]
    b = [gate("cz", 1, 0), gate("p", 0, angles=[Fraction(5, 2)]), gate("cx", 1, 2), gate("cx", 0, 2)]
    assert left(3, a, b) == ([], [])


def test_removes_nested_inverses():
    nested = [gate("h", 0), gate("t", 0), gate("cx", 0, 1), gate("tdg", 0), gate("cx", 0, 1), gate("h", 0)]
    assert left(2, nested, []) == ([], [])


def test_respects_the_boundary():
    assert left(1, [gate("h", 0)], [gate("h", 0), gate("z", 0)], zero=[0]) == ([0], [0, 1])
    assert left(1, [gate("h", 0)], [gate("z", 0), gate("h", 0)], measured=[0]) == ([0], [0, 1])


def test_pairs_symbols_by_name_and_never_approximate_angles():
    x, y = (gate("rz", wire, angles=[Angle(form=((Symbol(name), Fraction(1)),))]) for wire, name in enumerate("xy"))
    assert left(2, [x, y], [y, x]) == ([], [])
    assert left(2, [x], [y._replace(wires=(0,))]) == ([0, 0], [0, 0])
    rough = gate("p", 0, angles=[Angle(radians=0.3, error=1e-15)])
    assert left(1, [rough], [rough]) == ([0], [0])
