"""Floating point with a bound on its error, however ill-conditioned the arithmetic is."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import product

from ..hints import NamedTuple

LIBRARY_ULPS = 4  # how far the C library's functions may be from the truth

FUNCTIONS: dict[str, Callable[..., float]] = {
    "*": lambda x, y: x * y,
    "/": lambda x, y: x / y,
    "**": math.pow,
    "abs": abs,
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "arcsin": math.asin,
    "arccos": math.acos,
    "arctan": math.atan,
    "exp": math.exp,
    "log": math.log,
    "sqrt": math.sqrt,
}
DOMAINS = {"arcsin": (-1.0, 1.0), "arccos": (-1.0, 1.0), "sqrt": (0.0, math.inf)}


class Enclosure(NamedTuple):
    """The true number is within `error` of `middle`. The error is infinite where a pole may be in reach."""

    middle: float
    error: float = 0.0

    def ends(self, least: float = -math.inf, most: float = math.inf) -> tuple[float, float]:
        if not self.error:
            return self.middle, self.middle
        low = math.nextafter(self.middle - self.error, -math.inf)
        return max(low, least), min(math.nextafter(self.middle + self.error, math.inf), most)


def upward(error: float) -> float:
    """Covers the rounding of the few steps that computed a positive error, and their underflow."""
    return error * (1 + 2.0**-48) + math.ulp(0.0)


def nearest(number: Fraction) -> Enclosure:
    middle = float(number)
    return Enclosure(middle, 0.0 if middle == number else math.ulp(middle))


def times_pi(multiple: Fraction) -> Enclosure:
    middle = math.pi * float(multiple)
    return Enclosure(middle, 4 * math.ulp(middle) if multiple else 0.0)


def total(terms: Iterable[Enclosure]) -> Enclosure:
    middles, errors = zip(*terms, strict=True)
    middle = math.fsum(middles)
    error = math.fsum(errors) + abs(math.fsum([*middles, -middle]))
    return Enclosure(middle, error and upward(error))


def apply(name: str, *arguments: Enclosure) -> Enclosure:
    """One of FUNCTIONS. Raises what the function raises at the arguments' middles."""
    middle = FUNCTIONS[name](*(argument.middle for argument in arguments))
    try:
        moved = _movement(name, middle, *arguments) if any(argument.error for argument in arguments) else 0.0
    except (ArithmeticError, ValueError):
        moved = math.inf
    return Enclosure(middle, upward(moved + LIBRARY_ULPS * math.ulp(middle)))


def _movement(name: str, middle: float, x: Enclosure, y: Enclosure | None = None) -> float:
    """How far the function can be from `middle` over all that its arguments may be."""
    if name in ("abs", "sin", "cos"):
        return x.error
    if name == "tan":  # tan a - tan b = sin(a - b) / (cos a cos b)
        cosine = abs(math.cos(x.middle)) * (1 - 2.0**-48)
        return x.error / cosine / (cosine - x.error) if x.error < cosine else math.inf
    corners: list[Iterable[float]]
    if y is None:
        corners = [x.ends(*DOMAINS.get(name, ()))]
    elif name == "**":
        whole = not y.error and y.middle.is_integer()
        if x.middle < 0 and not whole:
            return math.inf
        low, high = x.ends() if whole else x.ends(0.0)
        if low <= 0 <= high and y.error and y.ends()[0] <= 0:
            return math.inf
        corners = [(low, high, 0.0) if low < 0 < high else (low, high), y.ends()]
    elif name == "/" and y.ends()[0] <= 0 <= y.ends()[1]:
        return math.inf
    else:
        corners = [x.ends(), y.ends()]
    # Between these corners the function is monotone in each argument.
    values = [FUNCTIONS[name](*corner) for corner in product(*corners)]
    if not all(map(math.isfinite, values)):
        return math.inf
    return max(abs(value - middle) + LIBRARY_ULPS * math.ulp(value) for value in values)
