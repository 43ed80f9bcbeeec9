"""Roots of unity in fixed point: integers that stand for themselves times 2^-bits."""

from __future__ import annotations

import math
from functools import lru_cache

GUARD = 40  # extra bits, which swallow a unit of error from each term of a series


@lru_cache(16)
def _pi(bits: int) -> int:
    """pi = 16 arctan(1/5) - 4 arctan(1/239)."""
    total = 0
    for weight, inverse in ((16, 5), (-4, 239)):
        power, odd = (1 << bits) // inverse, 1
        while power:
            total += weight * (power // odd)
            power, odd, weight = power // inverse**2, odd + 2, -weight
    return total


def _cis(angle: int, bits: int) -> tuple[int, int]:
    """exp(i angle) for an angle of 0 to 2 pi. Takes `bits` + GUARD bits, and gives `bits`."""
    quadrant, angle = divmod(angle, _pi(bits + GUARD) // 2)
    parts, term, n = [0, 0, 0, 0], 1 << bits + GUARD, 0
    while term:
        parts[(n + quadrant) % 4] += term
        n += 1
        term = (term * angle >> bits + GUARD) // n
    return parts[0] - parts[2] >> GUARD, parts[1] - parts[3] >> GUARD


@lru_cache(4096)
def root(power: int, modulus: int, bits: int) -> tuple[int, int]:
    """exp(2 pi i power / modulus), each part within 2 units."""
    if 8 * power % modulus:
        return _cis(2 * _pi(bits + GUARD) * power // modulus, bits)
    eighths = 8 * power // modulus
    size = math.isqrt(1 << 2 * bits - eighths % 2)
    signs = (1, 1, 0, -1, -1, -1, 0, 1)
    return size * signs[eighths % 8], size * signs[(eighths - 2) % 8]


def long_root(power: int, modulus: int, bits: int) -> tuple[int, int]:
    """The same from MPFR, which is quicker at thousands of bits. No proof uses it."""
    import gmpy2

    with gmpy2.context(precision=bits + GUARD):
        sine, cosine = gmpy2.sin_cos(2 * gmpy2.const_pi() * power / modulus)
        return int(gmpy2.mul_2exp(cosine, bits)), int(gmpy2.mul_2exp(sine, bits))


def rotation(radians: int, radian_bits: int, bits: int) -> tuple[int, int]:
    """exp(i radians / 2^radian_bits), each part within 2 units."""
    wide = bits + GUARD + radian_bits + radians.bit_length()
    return _cis((radians << wide - radian_bits) % (2 * _pi(wide)) >> wide - bits - GUARD, bits)


def shifted(number: int, places: int) -> int:
    return number << places if places >= 0 else number >> -places


def to_float(number: int, exponent: int) -> float:
    """number * 2^exponent, to a relative 2^-52 unless it underflows."""
    excess = max(number.bit_length() - 100, 0)
    return math.ldexp(number >> excess, exponent + excess)


def sqrt_bounds(number: int, exponent: int) -> tuple[float, float]:
    """Floats below and above the square root of number * 2^exponent, where a negative number counts as 0."""
    if number <= 0:
        return 0.0, 0.0
    whole = math.isqrt(number << 128 + exponent % 2)
    exponent = exponent // 2 - 64
    if whole.bit_length() + exponent > 1000:
        return 2.0**999, math.inf
    if whole.bit_length() + exponent < -1000:
        return 0.0, 2.0**-999
    return to_float(whole, exponent) * (1 - 2**-50), to_float(whole + 1, exponent) * (1 + 2**-50)
