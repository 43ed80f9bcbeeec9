import functools
import random

import numpy as np
import pytest
from oracle import matrix_of
from sop import generate as g

from qcheck.budget import SECOND, Budget, LimitReached
from qcheck.simulator.paulis import find_input

KETS = {"0": [1, 0], "1": [0, 1], "+": np.array([1, 1]) / 2**0.5, "r": np.array([1, 1j]) / 2**0.5}


@pytest.mark.parametrize("names", [g.CLIFFORD_T, g.ROTATIONS, g.EVERY], ids=["t", "rotations", "every"])
def test_its_probabilities_replay(names):
    rng, found = random.Random(len(names)), 0
    for _ in range(40):
        a = g.random_gates(rng, 4, 6, names, g.radians)
        b = g.rewritten(rng, a)
        b.insert(rng.randint(0, len(b)), *g.random_gates(rng, 4, 1, names, g.radians))
        comparison = g.question_of(4, a, b, **g.random_boundary(rng, 4))
        if not (seen := find_input(comparison, Budget(), SECOND, 1e-7)):
            continue
        found += 1
        assert all(seen.input[wire] == "0" for wire in comparison.zero)
        assert all(seen.event[wire] == "x" for wire in comparison.discarded)
        assert all(seen.event[wire] in "0x" for wire in comparison.measured)
        state = functools.reduce(np.kron, [KETS[letter] for letter in reversed(seen.input)])
        bras = [np.eye(2) if letter == "x" else np.conj([KETS[letter]]) for letter in reversed(seen.event)]
        roots = [np.linalg.norm(functools.reduce(np.kron, bras) @ matrix_of(ops) @ state) for ops in comparison[:2]]
        assert seen.probabilities == pytest.approx(np.square(roots), abs=1e-9)
        assert seen.low <= abs(roots[0] - roots[1])
    assert found > 25


def test_equal_circuits_give_no_input_and_little_work_raises():
    rng = random.Random(0)
    a = g.random_gates(rng, 4, 12, g.ROTATIONS, g.radians)
    comparison = g.question_of(4, a, g.rewritten(rng, a))
    assert find_input(comparison, Budget(), 10 * SECOND, 0.0) is None
    with pytest.raises(LimitReached):
        find_input(comparison, Budget(), SECOND // 1000, 0.0)
