"""What a sum of powers comes to."""

from __future__ import annotations

from collections.abc import Iterable

from ..native.sop import RADIAN_BITS, Sum
from .cyclotomic import Cyclotomic
from .fixed import rotation, shifted, to_float

EAGER_PRODUCTS = 256
ROOT_WORK, PRODUCT_WORK = 20_000, 1500  # for each root of unity at 256 bits, and each pair of terms multiplied
FIXED_ERROR = 4  # units


class SumValue:
    """The product of `factors` and exp(i radians / 2^RADIAN_BITS), and an unknown phase if it is `symbolic`.

    It is exact for circuits within `gap` of the given ones. Factors stay apart where their product would be long.
    """

    def __init__(self, source: Sum, factors: Iterable[Cyclotomic], scale: int) -> None:
        self.gap, self.spend = source.gap, source.ring.spend
        self.factors = [Cyclotomic(source.modulus, {source.turn: int(not source.zero)}, source.scale + scale)]
        for factor in factors:
            self.spend(30_000)
            if not factor:
                self.factors = [factor]
                break
            if len(factor.terms) * len(self.factors[-1].terms) <= max(EAGER_PRODUCTS, len(factor.terms)):
                self.factors[-1] *= factor
            else:
                self.factors.append(factor)
        self.zero = not self.factors[0]
        self.radians = 0 if self.zero else source.radians
        self.symbolic = source.symbolic_constant and not self.zero

    def product(self) -> Cyclotomic:
        number = self.factors[0]
        for factor in self.factors[1:]:
            self.spend(PRODUCT_WORK * len(number.terms) * len(factor.terms))
            number *= factor
        return number

    def is_short(self) -> bool:
        return len(self.factors) == 1 and len(self.factors[0].terms) ** 2 <= EAGER_PRODUCTS

    def has_modulus_one(self) -> bool:
        number = self.product()
        self.spend(PRODUCT_WORK * len(number.terms) ** 2)
        return number.has_modulus_one()

    def approximate(self, bits: int) -> tuple[int, int, int]:
        """(x, y, e) such that (x + i y) 2^e is within a relative 2^-bits."""
        bits += 8 + len(self.factors).bit_length()
        self.spend(ROOT_WORK * (1 + bits // 256) ** 2 * sum(len(factor.terms) for factor in self.factors))
        x, y, exponent = (*rotation(self.radians, RADIAN_BITS, bits), -bits) if self.radians else (1, 0, 0)
        for factor in self.factors:
            u, v, shift = factor.approximate(bits)
            x, y = x * u - y * v, x * v + y * u
            excess = max(x.bit_length() - bits, y.bit_length() - bits, 0)
            x, y, exponent = x >> excess, y >> excess, exponent + shift + excess
        return x, y, exponent

    def fixed(self, bits: int) -> tuple[int, int]:
        """Its parts times 2^bits, within FIXED_ERROR as a complex number. Its modulus must be at most 1."""
        x, y, exponent = self.approximate(bits)
        return shifted(x, exponent + bits), shifted(y, exponent + bits)

    def rounded(self) -> tuple[int, int, int]:
        """Like `approximate`, for showing: a part that is lost in the error is 0."""
        x, y, exponent = self.approximate(160)
        noise = max(abs(x), abs(y)) >> 156
        return x * (abs(x) > noise), y * (abs(y) > noise), exponent

    def __complex__(self) -> complex:
        x, y, exponent = self.rounded()
        return complex(to_float(x, exponent), to_float(y, exponent))

    def closed_form(self) -> str | None:
        if self.gap or self.symbolic or len(self.factors) > 1:
            return None
        text = self.factors[0].closed_form()
        if not (text and self.radians):
            return text
        radians = to_float(self.radians, -RADIAN_BITS)
        angle = repr(radians) if radians * 2**RADIAN_BITS == self.radians else f"{self.radians}/2^{RADIAN_BITS}"
        return f"exp({angle}*i)" + ("" if text == "1" else f"*({text})")
