import cmath
import math
import random
import subprocess
import sys

import pytest
from sop.generate import evaluate

from qcheck.sop.cyclotomic import UNITY, Cyclotomic
from qcheck.sop.fixed import long_root, root, rotation, sqrt_bounds, to_float


def as_complex(number):
    x, y, exponent = number.approximate(60)
    return complex(to_float(x, exponent), to_float(y, exponent))


def drawn(rng, modulus):
    terms = {rng.randrange(modulus): rng.randint(-3, 3) for _ in range(rng.randrange(7))}
    scale = rng.randint(-25, 3)
    value = sum(count * cmath.exp(2j * math.pi * power / modulus) for power, count in terms.items())
    return Cyclotomic(modulus, terms, scale), value * 2 ** (scale / 2)


@pytest.mark.parametrize("modulus", [1, 2, 3, 4, 5, 6, 8, 9, 12, 16, 30, 105, 2**41, 10**10, 2**61 - 1])
def test_arithmetic_and_closed_forms_match_floating_point(modulus):
    rng = random.Random(modulus)
    for _ in range(100):
        (a, x), (b, y) = drawn(rng, modulus), drawn(rng, rng.choice([modulus, 8, 3]))
        for number, value in ((a, x), (a * b, x * y), (a - b, x - y), (a.conjugate(), x.conjugate())):
            assert as_complex(number) == pytest.approx(value, abs=1e-11)
            assert bool(number) == (abs(value) > 1e-12)
            if form := number.closed_form():
                assert evaluate(form) == pytest.approx(value, abs=1e-11)


@pytest.mark.parametrize("modulus", [2 * 3 * 5 * 7, 2**40 * 9 * 125, 30 * (2**61 - 1)])
def test_sums_of_polygons_vanish_and_near_misses_do_not(modulus):
    rng = random.Random(6)
    for _ in range(50):
        terms = {}
        for sides in rng.choices([2, 3, 5, 6, 15], k=4):
            start, weight = rng.randrange(modulus), rng.randint(1, 5)
            for corner in range(sides):
                power = (start + corner * modulus // sides) % modulus
                terms[power] = terms.get(power, 0) + weight
        assert not Cyclotomic(modulus, terms)
        terms[power] -= 1
        terms[(power + 1) % modulus] = terms.get((power + 1) % modulus, 0) + 1
        assert abs(as_complex(Cyclotomic(modulus, terms))) == pytest.approx(2 * math.sin(math.pi / modulus), rel=1e-9)


def test_modulus_one_need_not_be_a_root_of_unity():
    sqrt_minus_7 = {1: 1, 2: 1, 4: 1, 3: -1, 5: -1, 6: -1}
    assert Cyclotomic(7, {0: 3, **sqrt_minus_7}, -4).has_modulus_one()
    assert not Cyclotomic(7, {0: 3, **sqrt_minus_7}, -3).has_modulus_one()
    assert not Cyclotomic(1, {0: 2**600 - 1}, -1200).has_modulus_one()
    assert not Cyclotomic(2**60, {0: 1, 1: 1}, -2).has_modulus_one()


def test_long_products_go_through_gmp_and_short_ones_do_not():
    code = """if True:
        import sys
        from qcheck.sop.cyclotomic import Cyclotomic
        assert Cyclotomic(8, {0: 1, 2: 1}, -1).has_modulus_one() and "gmpy2" not in sys.modules
        n = 3**50_000
        square = Cyclotomic(4, {0: n, 1: 2}) * Cyclotomic(4, {0: n, 1: -2})
        assert square.terms == {0: n * n + 4} and "gmpy2" in sys.modules
    """
    subprocess.run([sys.executable, "-c", code], check=True)


def test_fixed_point_roots_against_mpfr():
    import gmpy2

    rng = random.Random(7)
    with gmpy2.context(precision=1200):
        for bits in (64, 200, 1000):
            for modulus in (8, 24, 2**50, 10**20):
                power, radians = rng.randrange(modulus), rng.randrange(-(2**110), 2**110)
                for angle, (x, y) in (
                    (2 * gmpy2.const_pi() * power / modulus, root(power, modulus, bits)),
                    (2 * gmpy2.const_pi() * power / modulus, long_root(power, modulus, bits)),
                    (gmpy2.mpfr(radians) / 2**96, rotation(radians, 96, bits)),
                ):
                    assert max(abs(x - gmpy2.cos(angle) * 2**bits), abs(y - gmpy2.sin(angle) * 2**bits)) < 2


def test_square_roots_are_rounded_outwards():
    low, high = sqrt_bounds(1, 1)
    assert low < math.sqrt(2) < high < low + 1e-14
    assert sqrt_bounds(1, -5000)[0] == 0 < sqrt_bounds(1, -5000)[1]
    assert UNITY.closed_form() == "1"
