import cmath
import math
import os
import random
from fractions import Fraction

import pytest
from oracle import distance, matrix_of
from sop.generate import (
    CLIFFORD_T,
    EVERY,
    REVERSIBLE,
    ROTATIONS,
    TOFFOLI,
    ask,
    dense_bounds,
    dense_trace,
    evaluate,
    gate,
    inverse,
    question_of,
    radians,
    random_boundary,
    random_gates,
    rational,
    rewritten,
    sizes,
)

from qcheck.circuit.angle import Angle, Symbol, WrittenDecimal

CASES = int(os.environ.get("QCHECK_SOP_CASES", "120"))


def rounded(rng):
    """A multiple of pi as a compiler prints it, or a tiny or an arbitrary angle."""
    places = rng.choice([4, 8, 16])
    value = round(rng.choice([math.pi * rational(rng), math.pi * rational(rng), 1e-5, radians(rng)]), places)
    return Angle(radians=float(value), literals=(WrittenDecimal(abs(value), 0.5 * 10.0**-places, places, 5),))


def symbolic(rng):
    return Angle(rational(rng), form=((Symbol(rng.choice("xy")), Fraction(rng.choice([-2, 1, 1, 3]), 3)),))


def random_pair(rng, width, count, names, angle):
    a = random_gates(rng, width, rng.randint(0, count), names, angle)
    b = rewritten(rng, a)
    if rng.random() < 0.6:
        place = rng.choice([0, len(b), rng.randint(0, len(b))])
        b[place : place + rng.randrange(2)] = random_gates(rng, width, rng.randint(1, 2), names, angle)
    return a, b


@pytest.mark.parametrize("reduce", [True, False])
@pytest.mark.parametrize("names, count", [(CLIFFORD_T, 14), (TOFFOLI, 7), (EVERY, 3)], ids=["t", "toffoli", "every"])
def test_the_exact_trace_of_random_circuits(names, count, reduce):
    rng, nodes = random.Random(8), 0
    for _ in range(CASES // 4):
        width = rng.randint(1, 4)
        a, b = (random_gates(rng, width, count * (8 if reduce else 1), names) for _ in "ab")
        comparison = question_of(width, a, b)
        found = ask(comparison, 0.0, exact=True, reduce=reduce)
        if found.trace is None:  # refuted on fixed inputs first
            assert found.low <= distance(matrix_of(comparison.a), matrix_of(comparison.b)) + 1e-9
            continue
        assert found.exact and found.trace == pytest.approx(dense_trace(comparison), abs=1e-12)
        assert found.exact_trace is None or evaluate(found.exact_trace) == pytest.approx(found.trace, abs=1e-12)
        nodes += sizes(found, "count")["nodes"]
    assert nodes > 1000


@pytest.mark.parametrize(
    "names, angle, count",
    [
        (CLIFFORD_T, None, 20),
        (REVERSIBLE, None, 8),
        (TOFFOLI, None, 10),
        (EVERY, rational, 3),
        (ROTATIONS, radians, 5),
        (ROTATIONS, rounded, 5),
    ],
    ids=["t", "reversible", "toffoli", "every", "radians", "rounded"],
)
def test_bounds_hold_under_every_boundary(names, angle, count):
    rng, verdicts = random.Random(9), []
    for _ in range(CASES):
        width, tolerance = rng.randint(1, 4), rng.choice([1e-7, 1e-7, 1e-3])
        comparison = question_of(width, *random_pair(rng, width, count, names, angle), **random_boundary(rng, width))
        found, (low, high) = ask(comparison, tolerance, 300_000_000), dense_bounds(comparison)
        if comparison.plain:
            low = high = distance(matrix_of(comparison.a), matrix_of(comparison.b), comparison.strict_phase)
        assert found.low <= high + 1e-12 and low <= found.high + 1e-12
        assert not found.differs or high > 1e-14 or angle is rounded
        assert found.exact or angle in (radians, rounded) or found.note
        if found.global_phase is not None and found.exact and comparison.plain:
            assert dense_trace(comparison) == pytest.approx(cmath.exp(1j * found.global_phase), abs=1e-9)
        verdicts.append("same" if found.high <= tolerance else "differ" if found.low > tolerance else "undecided")
    assert min(verdicts.count("same"), verdicts.count("differ")) > CASES / 5
    assert verdicts.count("undecided") < CASES / 10


def test_symbols_cancel_or_nothing_is_claimed():
    rng, proved = random.Random(10), 0
    for _ in range(CASES * 2):
        width = rng.randint(1, 4)
        comparison = question_of(width, *random_pair(rng, width, 8, ROTATIONS, symbolic), **random_boundary(rng, width))
        found = ask(comparison, work=100_000_000)
        low, high = dense_bounds(comparison, {"x": rng.uniform(-9, 9), "y": rng.uniform(-9, 9)})
        assert found.low <= high + 1e-12 and low <= found.high + 1e-12
        proved += found.high == 0
    assert proved > CASES / 2


@pytest.mark.parametrize("names, angle", [(REVERSIBLE[:4], None), (ROTATIONS, radians), (ROTATIONS, symbolic)])
def test_wide_rewritten_circuits_reduce_to_nothing(names, angle):
    rng = random.Random(11)
    a = random_gates(rng, 30, 600, names, angle)
    found = ask(question_of(30, a, rewritten(rng, a)), 0.0, exact=True)
    assert (found.high, found.exact, sizes(found, "reduce")["variables"]) == (0, True, 0)


def fourier(width, smallest=99):
    gates = []
    for target in range(width):
        gates.append(gate("h", target))
        for k in range(1, min(width - target, smallest + 1)):
            gates.append(gate("cp", target + k, target, angles=[Fraction(1, 2**k)]))
    return gates


def test_large_moduli_stay_exact():
    rng = random.Random(12)
    a = fourier(60) + [gate("rz", 0, angles=[Fraction("0.1487377097")])]
    assert ask(question_of(60, a, rewritten(rng, a)), 0.0, exact=True).high == 0
    found = ask(question_of(41, fourier(41), rewritten(rng, fourier(41, 39))), 0.0, exact=True)
    assert found.differs and found.exact and 0 < found.low <= 2 * math.sin(math.pi / 2**42) <= found.high


def test_decimals_are_snapped_unless_exact():
    comparison = question_of(1, [gate("h", 0)], [gate(name, 0, angles=[1.5708]) for name in ("rz", "rx", "rz")])
    found = ask(comparison, 1e-4)
    assert not found.exact and dense_bounds(comparison)[1] <= found.high < 1.2e-5
    assert found.trace is None and ask(comparison, 1e-7).low > 1e-7
    refused = ask(comparison, 0.0, exact=True)
    assert (refused.low, refused.high) == (0, 2) and "multiples of pi" in refused.note


def test_snapping_spares_radians_that_cancel():
    near_t = Angle(radians=0.7854, literals=(WrittenDecimal(0.7854, 5e-5, 4, 4),))
    a = [gate("h", 0), gate("cp", 0, 1, angles=[near_t]), gate("h", 0), gate("s", 1)]
    b = rewritten(random.Random(0), a[:-1]) + [gate("rz", 1, angles=[math.pi / 2])]
    assert 0 < ask(question_of(2, a, b), 1e-3).high < 1e-14


def test_an_approximate_angle_is_never_exact():
    rough = [gate("rx", 0, angles=[Angle(radians=0.3, error=1e-15)])]
    found = ask(question_of(1, rough, rough))
    assert not found.exact and 0 < found.high < 1e-13


@pytest.mark.parametrize("huge", [1e6 + 0.5, 1e300, 1e-40])
def test_radians_of_any_size(huge):
    comparison = question_of(1, [gate("p", 0, angles=[huge])], [gate("p", 0, angles=[0.25])])
    found, expected = ask(comparison), abs(1 + cmath.exp(1j * huge) / cmath.exp(0.25j)) / 2
    assert abs(found.trace) == pytest.approx(expected, abs=1e-12)


def test_a_strict_phase():
    comparison = question_of(1, [gate("p", 0, angles=[0.3])], [gate("rz", 0, angles=[0.3])])
    loose, strict = ask(comparison), ask(comparison._replace(strict_phase=True))
    assert (loose.high, loose.exact, loose.global_phase) == (0, True, pytest.approx(-0.15))
    assert strict.low == pytest.approx(2 * math.sin(0.075)) == strict.high


@pytest.mark.parametrize("boundary", [{}, {"strict_phase": True}, {"zero": [61]}, {"measured": range(62)}], ids=str)
@pytest.mark.parametrize("frame", ["id", "x", "h"])
def test_a_stray_gate_with_sixty_controls_is_refuted_exactly(boundary, frame):
    before = [gate(frame, wire) for wire in range(0, 60, 3)]
    after = [] if "measured" in boundary else inverse(before)
    comparison = question_of(62, before + after, [*before, gate("x", *range(61)), *after], **boundary)
    found = ask(comparison, work=20 * 10**9)
    assert found.exact and found.low > 1e-7


def test_a_stray_gate_is_found_among_snapped_angles():
    b = [*(gate(name, 0, angles=[math.pi / 2]) for name in ("rz", "rx", "rz")), gate("x", *range(201))]
    found = ask(question_of(201, [gate("h", 0)], b), work=20 * 10**9)
    assert not found.exact and found.low > 1e-7


def test_a_trace_too_hard_to_count_is_refuted_on_a_basis_state():
    rng = random.Random(13)
    found = ask(question_of(60, *(random_gates(rng, 60, 500, REVERSIBLE) for _ in "ab")))
    assert found.trace is None and found.exact and found.low > 1.4
