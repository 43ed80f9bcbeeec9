"""Every bound and witness of the classical method, against dense matrices."""

import functools
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from oracle import distance, matrix_of
from sop import generate as g

from qcheck.budget import SECOND, Budget
from qcheck.classical.decide import decide
from qcheck.classical.products import widen

PHASED = [*g.REVERSIBLE, "t", "cz", "cp", "ccz", "rz", "swap", "rccx", "rc3x"]
KETS = {"0": [1, 0], "1": [0, 1]} | {
    c: np.array([1, z]) / 2**0.5 for c, z in zip("+-rl", (1, -1, 1j, -1j), strict=True)
}


def dyadic(rng):
    return Fraction(rng.randrange(-16, 17), rng.choice([1, 2, 4, 8, 2**30]))


def probability(state, event):
    factors = [np.eye(2) if letter == "x" else np.conj([KETS[letter]]) for letter in reversed(event)]
    return np.linalg.norm(functools.reduce(np.kron, factors) @ state) ** 2


def replay(comparison, seen):
    assert all(seen.input[wire] == "0" for wire in comparison.zero)
    state = functools.reduce(np.kron, [KETS[letter] for letter in reversed(seen.input)])
    a, b = (matrix_of(ops) @ state for ops in (comparison.a, comparison.b))
    if comparison.free_output:
        assert all(seen.event[wire] == "x" for wire in comparison.discarded)
        assert all(seen.event[wire] in "01x" for wire in comparison.measured)
        assert seen.probabilities == pytest.approx([probability(each, seen.event) for each in (a, b)], abs=1e-9)
    else:
        assert seen.overlap == pytest.approx(abs(np.vdot(a, b)), abs=1e-9)


def judged(comparison):
    """The verdict, once its evidence has been checked."""
    found = decide(comparison, Budget(60, 1000), SECOND, 1e-7)
    least, most = g.dense_bounds(comparison)
    if comparison.plain:
        least = most = distance(matrix_of(comparison.a), matrix_of(comparison.b), comparison.strict_phase)
    assert found.low <= most + 1e-12 and least <= found.high + 1e-12
    if found.observation:
        replay(comparison, found.observation)
    if found.trace is not None:
        assert found.trace == pytest.approx(g.dense_trace(comparison), abs=1e-8)
    for site in found.sites:
        for spans, ops in zip(site.stretches, (comparison.a, comparison.b), strict=True):
            assert all(max(s.first, s.last) < len(ops) and max(s.wires) < ops.width for s in spans)
    return "same" if found.high <= 1e-7 else "differ" if found.low > 1e-7 else "open"


def pairs(seed, count, names, angle):
    """A circuit and a rewriting of it, with up to two gates more: anywhere, or at the end, where W may absorb them."""
    rng = random.Random(seed)
    for _ in range(count):
        width = rng.randint(2, 5)
        a = g.random_gates(rng, width, rng.randrange(10), names, angle)
        b = g.rewritten(rng, a)
        for extra in g.random_gates(rng, width, rng.choice([0, 1, 1, 2]), names, angle):
            b.insert(rng.choice([len(b), rng.randint(0, len(b))]), extra)
        shuffled = range(width - 2, width) if rng.random() < 0.2 else ()
        yield g.question_of(width, *rng.sample([a, b], 2), **g.random_boundary(rng, width), shuffled=shuffled)


@pytest.mark.parametrize(
    ("names", "angle", "most_open"),
    [
        (g.REVERSIBLE, dyadic, 0.03),
        (PHASED, dyadic, 0.05),
        (PHASED, g.radians, 0.05),
        (PHASED, g.rational, 0.05),
        (g.CLIFFORD, dyadic, 0.4),
        (g.TOFFOLI, dyadic, 0.4),
        (g.EVERY, dyadic, 0.5),
    ],
    ids=["reversible", "phases", "radians", "thirds", "clifford", "toffoli", "every"],
)
def test_random_pairs(names, angle, most_open):
    verdicts = Counter(map(judged, pairs(len(names), 150, names, angle)))
    assert min(verdicts["same"], verdicts["differ"]) > 15
    assert verdicts["open"] <= most_open * verdicts.total()


@pytest.mark.parametrize("names", [g.CLIFFORD, g.CLIFFORD_T, g.TOFFOLI], ids=["clifford", "t", "toffoli"])
def test_a_side_that_leaves_the_discarded_wires_alone(names):
    """Anything on the discarded wires alone is harmless, and one gate that joins them to the others seldom is."""
    rng, verdicts = random.Random(len(names)), Counter()
    for _ in range(150):
        a = g.random_gates(rng, 2, rng.randrange(6), names)
        b = g.rewritten(rng, a)
        extras = [e._replace(wires=tuple(w + 2 for w in e.wires)) for e in g.random_gates(rng, 3, 6, names)]
        for extra in extras + g.random_gates(rng, 5, rng.randrange(3), names):
            b.insert(rng.randint(0, len(b)), extra)
        zero = [wire for wire in range(5) if rng.random() < (0.9 if wire > 1 else 0.2)]
        verdicts[judged(g.question_of(5, *rng.sample([a, b], 2), zero=zero, discarded=[2, 3, 4]))] += 1
    assert verdicts["same"] > 40 and verdicts["differ"] > 25


def test_products_of_read_only_wires():
    """Flips under products commute, and equal the flips under the parts of a product, which the widened form misses."""
    rng, verdicts = random.Random(1), Counter()
    for _ in range(150):
        a = []
        for _ in range(5):
            controls = rng.sample(range(3), 2)
            flips = [g.gate("x", wire) for wire in controls if rng.random() < 0.3]
            a.append([*flips, g.gate(rng.choice("xz"), *controls, *rng.sample([3, 4], rng.randint(1, 2))), *flips])
        b = rng.sample(a, rng.choice([4, 5, 5])) if rng.random() < 0.5 else a[:]
        if rng.random() < 0.4:
            b.append([g.gate("x", 0, 1, 3), g.gate("x", 1), g.gate("x", 0, 1, 3), g.gate("x", 1), g.gate("x", 0, 3)])
        comparison = g.question_of(5, sum(a, []), sum(b, []), **g.random_boundary(rng, 5))
        verdicts[judged(comparison), widen(comparison) is not None] += 1
    assert min(verdicts["same", True], verdicts["differ", True]) > 15
    assert not verdicts["open", True]


def test_a_wire_is_not_retired_early_where_repeated_ops_share_their_wires():
    """The first round leaves the discarded wire in |1>, and the second then flips the qubit."""
    comparison = g.question_of(2, [], [g.gate("cx", 1, 0), g.gate("x", 1)], zero=[1], discarded=[1])
    comparison.b.records *= 2
    assert judged(comparison) == "differ"
