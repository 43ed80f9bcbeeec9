"""The values of classical bits, as expressions in what measurements found. Equal expressions are one object."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

Parity = frozenset[int]  # the exclusive or of some terms. A term is the constant 1, a reading, or a product.
CONSTANT = 0  # the term
NEVER: Parity = frozenset()
ALWAYS: Parity = frozenset([CONSTANT])
MERGED_FACTORS = 8  # a product of products is written as one, up to this size


class Terms:
    """Both circuits share one, so that what they compute alike gets the same wires and the same gates."""

    def __init__(self) -> None:
        self.factors: dict[int, frozenset[Parity]] = {}  # of each product
        self._numbers: dict[Hashable, int] = {}

    def term(self, name: Hashable) -> Parity:
        return frozenset([self._numbers.setdefault(name, len(self._numbers) + 1)])

    def product(self, values: Iterable[Parity]) -> Parity:
        given = set(values) - {ALWAYS}
        merged = {part for value in given for part in self._parts(value)}
        factors = frozenset(merged if len(merged) <= MERGED_FACTORS else given)
        if NEVER in merged or any(factor ^ ALWAYS in merged for factor in merged):
            return NEVER
        if len(factors) < 2:
            return next(iter(factors), ALWAYS)
        self.factors[min(product := self.term(factors))] = factors
        return product

    def _parts(self, value: Parity) -> Iterable[Parity]:
        return self.factors.get(min(value), (value,)) if len(value) == 1 else (value,)
