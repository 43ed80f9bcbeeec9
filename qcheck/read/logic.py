"""Expressions on measured bits. Their size follows the source's, since a large part gets a hidden bit of its own.

A Truth is the parity of some cubes. A number is a list of them, the least significant first, and has no sign.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import zip_longest

from ..circuit.details import Condition

Truth = list[Condition]
Number = Sequence[Truth]
FALSE: Truth = []
TRUE: Truth = [()]
LONGEST_TERM = 16  # the cubes in a sum, or the bits in a product, that are carried on without a hidden bit


def conjoin(a: Condition, b: Iterable[tuple[int, int]]) -> Condition | None:
    """Both conditions, sorted by bit, or None if they contradict each other."""
    values = dict(a)
    if any(values.setdefault(bit, value) != value for bit, value in b):
        return None
    return tuple(sorted(values.items()))


def bit(number: int) -> Truth:
    return [((number, 1),)]


def word(bits: Iterable[int]) -> list[Truth]:
    return [bit(number) for number in bits]


def constant(number: int, width: int | None = None) -> list[Truth]:
    return [TRUE if number >> k & 1 else FALSE for k in range(number.bit_length() if width is None else width)]


def known(number: Number) -> int | None:
    """Its value, if no bit enters it."""
    if any(digit not in (FALSE, TRUE) for digit in number):
        return None
    return sum(len(digit) << k for k, digit in enumerate(number))


def bits_in(cubes: Iterable[Condition]) -> set[int]:
    return {number for cube in cubes for number, _ in cube}


def xor(a: Truth, b: Truth) -> Truth:
    cubes: set[Condition] = set()
    for cube in (*a, *b):
        cubes ^= {(), ((cube[0][0], 1),)} if len(cube) == 1 and not cube[0][1] else {cube}
    ordered = sorted(cubes)
    if len(ordered) == 2 and not ordered[0] and len(ordered[1]) == 1:
        return [((ordered[1][0][0], 0),)]
    return ordered


def negate(a: Truth) -> Truth:
    return xor(a, TRUE)


def _pairs(a: Number, b: Number) -> Iterable[tuple[Truth, Truth]]:
    return zip_longest(a, b, fillvalue=FALSE)


class Logic:
    """The operators that may need hidden bits. Use a result before the bits in it are written again."""

    def __init__(self, keep: Callable[[Truth], int], tick: Callable[[], None]) -> None:
        """`keep` puts a truth into a new hidden bit."""
        self._keep, self._tick = keep, tick

    def cube(self, a: Truth) -> Condition:
        """One cube that holds when `a` does."""
        if len(a) == 1:
            return a[0]
        negated = () in a
        return ((self._keep(negate(a) if negated else a), int(not negated)),)

    def small(self, a: Truth) -> Truth:
        """The same truth, to be carried on into further terms."""
        return a if len(a) + sum(map(len, a)) <= 2 * LONGEST_TERM else bit(self._keep(a))

    def both(self, a: Truth, b: Truth) -> Truth:
        if a in (TRUE, b) or not b:
            return b
        if b == TRUE or not a:
            return a
        return self.every([a, b])

    def every(self, truths: Sequence[Truth]) -> Truth:
        self._tick()
        cube = conjoin((), (pair for a in truths for pair in self.cube(a))) if all(truths) else None
        return FALSE if cube is None else [cube]

    def either(self, a: Truth, b: Truth) -> Truth:
        return negate(self.both(negate(a), negate(b)))

    def choose(self, test: Truth, a: Truth, b: Truth) -> Truth:
        """`a` if the test holds, and otherwise `b`."""
        return xor(b, self.both(test, xor(a, b)))

    def nonzero(self, a: Number) -> Truth:
        return a[0] if len(a) == 1 else negate(self.every([negate(digit) for digit in a]))

    def compare(self, a: Number, relation: str, b: Number) -> Truth:
        if relation in ("==", "!="):
            differs = self.nonzero([xor(x, y) for x, y in _pairs(a, b)])
            return differs if relation == "!=" else negate(differs)
        if relation in (">", "<="):
            a, b = b, a
        less = FALSE
        for x, y in _pairs(a, b):
            less = self._majority(negate(x), y, less)
        return less if relation in ("<", ">") else negate(less)

    def _majority(self, a: Truth, b: Truth, c: Truth) -> Truth:
        a, b, c = sorted((a, b, c), key=lambda truth: truth in (FALSE, TRUE))
        return self.small(xor(c, self.both(xor(a, c), xor(b, c))))

    def add(self, a: Number, b: Number, carry: Truth = FALSE) -> list[Truth]:
        """As wide as the wider of the two, like the operators below."""
        pairs, total = list(_pairs(a, b)), []
        for k, (x, y) in enumerate(pairs, 1):
            total.append(self.small(xor(xor(x, y), carry)))
            carry = self._majority(x, y, carry) if k < len(pairs) else FALSE
        return total

    def subtract(self, a: Number, b: Number) -> list[Truth]:
        return self.add(a, [negate(y) for _, y in _pairs(a, b)], TRUE)

    def multiply(self, a: Number, b: Number) -> list[Truth]:
        width = max(len(a), len(b))
        if known(a) is not None:
            a, b = b, a
        total = [FALSE] * width
        for shift, y in enumerate(b):
            if y:
                total[shift:] = self.add(total[shift:], [self.both(x, y) for x in a[: width - shift]])
        return total

    def power(self, base: Number, exponent: Number) -> list[Truth]:
        """As wide as the base, by repeated squaring."""
        result = constant(1, len(base))
        for place, digit in enumerate(exponent):
            base = self.multiply(base, base) if place else base
            product = self.multiply(result, base) if digit else result
            result = [self.small(self.choose(digit, *pair)) for pair in zip(product, result, strict=True)]
        return result

    def divide(self, a: Number, b: Number) -> tuple[list[Truth], list[Truth]]:
        """The quotient and the remainder. Division by zero gives all ones, and leaves `a`."""
        width = max(len(a), len(b))
        quotient: list[Truth] = []
        rest: list[Truth] = []
        for x, _ in reversed(list(_pairs(a, b))):
            rest = [x, *rest]
            fits = self.compare(rest, ">=", b)
            fits = fits and [self.cube(fits)]
            rest = [self.small(self.choose(fits, *pair)) for pair in zip(self.subtract(rest, b), rest, strict=False)]
            quotient.insert(0, fits)
        return quotient, rest[:width]

    def shift(self, a: Number, count: Number, left: bool, fill: Truth = FALSE) -> list[Truth]:
        """Digits fall off the end."""
        digits = list(a)
        for power, chosen in enumerate(count):
            by = min(1 << min(power, 62), len(digits))
            moved = [FALSE] * by + digits[: len(digits) - by] if left else digits[by:] + [fill] * by
            digits = [self.small(self.choose(chosen, *pair)) for pair in zip(moved, digits, strict=True)]
        return digits

    def count_ones(self, a: Number) -> list[Truth]:
        total = [FALSE] * len(a).bit_length()
        for digit in a:
            total = self.add(total, [digit])
        return total
