"""Step 7: exact arithmetic on sqrt(2)^scale * sum_j N_j omega^j, with omega = exp(2 pi i / modulus) and few N_j."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from .fixed import root

MANY_LIMB_PRODUCTS = 1 << 20  # where GMP repays the time that it takes to import
LONGEST_FORM, WIDEST_FORM = 16, 1000  # the terms, and the bits of an integer, in a closed form


def _small_primes(modulus: int, largest: int) -> Iterator[tuple[int, int]]:
    """Each prime up to `largest` that divides the modulus, with the highest power of it that does."""
    for prime in range(2, largest + 1):
        if modulus == 1:
            return
        power = 1
        while modulus % prime == 0:
            modulus, power = modulus // prime, power * prime
        if power > 1:
            yield prime, power


def _independent(modulus: int, terms: Mapping[int, int]) -> dict[int, int]:
    """The same number on linearly independent powers, so that it is 0 only if no term is left.

    All relations among the powers come from sum_t omega^(j + t modulus / p) = 0, for the primes p of the modulus. Each
    removes one of its p powers. With fewer than p terms, one of the p is absent anyway, so no large prime is needed.
    """
    left = {power: count for power, count in terms.items() if count}
    for prime, prime_power in _small_primes(modulus, max(len(left), 2)):
        step, last = modulus // prime, prime_power - prime_power // prime
        for power in [power for power in left if power % prime_power >= last]:
            count = left.pop(power)
            for other in range(power + step, power + modulus, step):
                left[other % modulus] = left.get(other % modulus, 0) - count
        left = {power: count for power, count in left.items() if count}
    return left


class Cyclotomic:
    """False when it is 0. The powers in `terms` are from 0 up to the modulus."""

    def __init__(self, modulus: int, terms: Mapping[int, int], scale: int = 0) -> None:
        unit = math.gcd(modulus, *terms)
        left = _independent(modulus // unit, {power // unit: count for power, count in terms.items()})
        again = math.gcd(modulus // unit, *left)
        twos = min(((count & -count).bit_length() - 1 for count in left.values()), default=0)
        self.modulus = modulus // unit // again
        self.terms = {power // again: count >> twos for power, count in left.items()}
        self.scale = scale + 2 * twos if left else 0

    def __bool__(self) -> bool:
        return bool(self.terms)

    def _on(self, modulus: int) -> list[tuple[int, int]]:
        return [(power * (modulus // self.modulus), count) for power, count in self.terms.items()]

    def _bits(self) -> int:
        return sum(map(abs, self.terms.values())).bit_length()

    def __mul__(self, other: Cyclotomic) -> Cyclotomic:
        modulus = math.lcm(self.modulus, other.modulus)
        mine, theirs = self._on(modulus), other._on(modulus)
        if len(mine) * len(theirs) * (1 + self._bits() // 64) * (1 + other._bits() // 64) > MANY_LIMB_PRODUCTS:
            from gmpy2 import mpz

            mine, theirs = ([(power, mpz(count)) for power, count in side] for side in (mine, theirs))
        terms: dict[int, int] = {}
        for power, count in mine:
            for other_power, other_count in theirs:
                place = (power + other_power) % modulus
                terms[place] = terms.get(place, 0) + count * other_count
        return Cyclotomic(modulus, {power: int(count) for power, count in terms.items()}, self.scale + other.scale)

    def __sub__(self, other: Cyclotomic) -> Cyclotomic:
        if not other:
            return self
        if (self.scale - other.scale) % 2:
            other = other * ONE_AT_ODD_SCALE
        modulus, scale = math.lcm(self.modulus, other.modulus), min(self.scale, other.scale)
        terms = {power: count << (self.scale - scale) // 2 for power, count in self._on(modulus)}
        for power, count in other._on(modulus):
            terms[power] = terms.get(power, 0) - (count << (other.scale - scale) // 2)
        return Cyclotomic(modulus, terms, scale)

    def conjugate(self) -> Cyclotomic:
        return Cyclotomic(self.modulus, {-power % self.modulus: n for power, n in self.terms.items()}, self.scale)

    def has_modulus_one(self) -> bool:
        if len(self.terms) == 1:  # its count is odd
            return self.scale == 0 and self._bits() == 1
        return not self * self.conjugate() - UNITY

    def approximate(self, bits: int) -> tuple[int, int, int]:
        """(x, y, e) such that (x + i y) 2^e is within a relative 2^-bits."""
        if not self:
            return 0, 0, 0
        whole = self * ONE_AT_ODD_SCALE if self.scale % 2 else self
        error_bits = whole._bits() + 2
        precision = (bits + error_bits) // 64 * 64 + 128
        while True:  # ends, since the number is not 0
            x = y = 0
            for power, count in whole.terms.items():
                cosine, sine = root(power, whole.modulus, precision)
                x, y = x + count * cosine, y + count * sine
            if max(abs(x), abs(y)) >> bits + error_bits + 1:
                return x, y, whole.scale // 2 - precision
            precision *= 2

    def closed_form(self) -> str | None:
        """An expression such as (1 + sqrt(2) - i)/4 or exp(i*pi/3)/sqrt(2), unless it would be too long to read."""
        if not self:
            return "0"
        if len(self.terms) > LONGEST_FORM or self._bits() > WIDEST_FORM:
            return None
        if 8 % self.modulus or (len(self.terms) == 1 and self.modulus == 8):
            parts = [(count, _exponential(power, self.modulus)) for power, count in sorted(self.terms.items())]
            return _quotient(parts, self.scale)
        # sqrt(2) (a + b omega + c i + d omega^3), on 1, sqrt(2), i and i sqrt(2), where omega = (1 + i)/sqrt(2).
        eighths = dict(self._on(8))
        a, b, c, d = (eighths.get(power, 0) - eighths.get(power + 4, 0) for power in range(4))
        counts, scale = [b - d, a, b + d, c], self.scale - 1
        while counts[0] % 2 == counts[2] % 2 == 0:
            counts, scale = [counts[1], counts[0] // 2, counts[3], counts[2] // 2], scale + 1
        if scale % 2 and (counts[1] or counts[3]):
            counts, scale = [2 * counts[1], counts[0], 2 * counts[3], counts[2]], scale - 1
        return _quotient(list(zip(counts, ("", "sqrt(2)", "i", "i*sqrt(2)"), strict=True)), scale)


UNITY = Cyclotomic(1, {0: 1})
ONE_AT_ODD_SCALE = Cyclotomic(8, {1: 1, 7: 1}, -1)


def _exponential(power: int, modulus: int) -> str:
    numerator = 2 * power if 2 * power <= modulus else 2 * (power - modulus)
    common = math.gcd(numerator, modulus)
    factor = "" if abs(numerator) == common else f"{abs(numerator) // common}*"
    return f"exp({'-' * (numerator < 0)}{factor}i*pi/{modulus // common})" if power else ""


def _quotient(parts: list[tuple[int, str]], scale: int) -> str:
    """sqrt(2)^scale times the sum of count * name."""
    words = [
        ("- " if count < 0 else "+ ") + (name if name and abs(count) == 1 else f"{abs(count)}*{name}".rstrip("*"))
        for count, name in parts
        if count
    ]
    text = " ".join(words).removeprefix("+ ")
    text = "-" + text[2:] if text.startswith("- ") else text
    twos = abs(scale) // 2
    factors = [str(2**twos) if twos <= 10 else f"2^{twos}"] * (twos > 0) + ["sqrt(2)"] * (scale % 2)
    if not factors:
        return text
    size = factors[0] if len(factors) == 1 else f"({'*'.join(factors)})"
    return (f"({text})" if len(words) > 1 else text) + ("*" if scale > 0 else "/") + size
