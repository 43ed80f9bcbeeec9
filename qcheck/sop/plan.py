"""Steps 5 and 6: a sum's factors, a variable order for each, what counting them should cost, and the counts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..native.sop import Sum
from .cyclotomic import Cyclotomic
from .fixed import long_root, root
from .settings import Settings, Stuck

FEW_VARIABLES = 10  # up to here, trying every assignment is quicker than starting CUDD
NODE_WORK, DIAGRAM_WORK = 2000, 300_000
GREEDY_WORK = 150  # for each pair of variables
MOST_GREEDY_STARTS = 24
WEIGHT_WORK, LONG_ROOT = 20_000, 1000
WEIGHT_ERROR = 2.0**-90  # a bound on what weighted counts add to a value of modulus 1 or less
EXACT_AT_ANY_PRICE = 3 * 10**9  # what an exact count may always cost
EXACT_COUNT_PREMIUM = 100  # beyond that, how many times a weighted one


class _LargeModulus(Stuck):
    pass


class Factor:
    """A connected sum, and the best order found for it."""

    def __init__(self, source: Sum, settings: Settings, direct: bool = False) -> None:
        self.sum, self.settings, self.direct = source, settings, direct
        self.starts = self.counted_nodes = 0
        if not direct:
            kinds = {"qubit": (True,), "gate": (False,)}.get(settings.order, (True, False))
            self.nodes, self.order = min(map(source.fixed_order, kinds), key=lambda found: found[0])

    @property
    def cost(self) -> float:
        return 40 * 2.0**self.sum.variables if self.direct else DIAGRAM_WORK + NODE_WORK * self.nodes

    def search(self, most: float) -> None:
        """Tries greedy orders, while they cost less than `most` and only a small part of what counting would."""
        variables = self.sum.variables
        while not self.direct and self.settings.order == "auto" and self.starts < min(MOST_GREEDY_STARTS, variables):
            if GREEDY_WORK * variables**2 * (self.starts + 1) > min(most, self.cost / 4):
                return
            # The ends of the best order so far, and then places spread along it.
            start = (0, variables - 1)[self.starts] if self.starts < 2 else int(self.starts * 0.618 % 1 * variables)
            self.nodes = self.sum.improve_order(self.order, self.nodes, start)
            self.starts += 1

    def ready_order(self) -> Sequence[int]:
        """The order to count in, once CUDD is bound."""
        from ..native.cudd import bind_cudd

        if missing := bind_cudd():
            raise Stuck(missing)
        if self.settings.order != "tensor":
            return self.order
        from .tensor import tensor_order

        return tensor_order(self.sum)

    def value(self, others: int) -> Cyclotomic:
        """The rest of the whole sum has a modulus of at most 2^others."""
        if self.direct:
            return Cyclotomic(self.sum.modulus, self.sum.count_directly())
        counted = self.sum.count_diagram(self.ready_order(), self.nodes, self.settings.flags)
        if counted is None:
            raise _LargeModulus(
                "The angles that are left need a modulus above 2^53, which CUDD's terminals cannot hold."
            )
        counts, self.counted_nodes = counted
        return Cyclotomic(self.sum.modulus, counts)


class WeightedFactor(Factor):
    """Keeps only the signs in the diagram, and multiplies by the other phases, in fixed point, as it counts."""

    def __init__(self, source: Sum, settings: Settings, tagged: bool = False) -> None:
        signs, self.turns = source.separate(tagged)
        super().__init__(signs, settings)

    def _limbs(self, extra_bits: int) -> int:
        return (self.sum.variables + self.sum.scale // 2 + extra_bits) // 64 + 4

    @property
    def cost(self) -> float:
        return super().cost + 5 * self._limbs(0) ** 2 * self.nodes + WEIGHT_WORK * self.sum.variables

    def shares(self, extra_bits: int) -> tuple[dict[int, tuple[int, int]], int]:
        """What each residue adds, as x + i y with an error below 2^50, and the power of sqrt(2) that scales them."""
        signs, limbs, order = self.sum, self._limbs(extra_bits), self.ready_order()
        bits, weights = 64 * limbs - 2, {}
        for turn in set(self.turns) - {0}:
            signs.ring.spend(WEIGHT_WORK + 20 * limbs**2)
            weights[turn] = (root if bits < LONG_ROOT else long_root)(turn, signs.modulus, bits)
        by_variable = [weights.get(turn) for turn in self.turns]
        shares, self.counted_nodes = signs.weigh(order, self.nodes, self.settings.flags, by_variable, limbs)
        return shares, signs.scale + 2 * (signs.variables - bits)

    def value(self, others: int) -> Cyclotomic:
        """Within a relative 2^-110, or else so small that it is 0 to within 2^-110 of the whole."""
        for extra_bits in sorted({0, max(others, 0) + 110}):
            shares, scale = self.shares(extra_bits)
            plus, minus = shares.get(0, (0, 0)), shares.get(self.sum.modulus // 2, (0, 0))
            x, y = plus[0] - minus[0], plus[1] - minus[1]
            if max(abs(x), abs(y)) >> 162:
                return Cyclotomic(4, {0: x, 1: y}, scale)
        return Cyclotomic(1, {})


def _factor(source: Sum, settings: Settings, exact: bool) -> Factor:
    plain = Factor(source, settings, settings.reduce and source.variables <= (FEW_VARIABLES if exact else 6))
    if not settings.weigh or plain.direct or (exact and plain.cost < EXACT_AT_ANY_PRICE):
        return plain
    weighted = WeightedFactor(source, settings)
    return weighted if not exact or weighted.cost * EXACT_COUNT_PREMIUM < plain.cost else plain


class CountingPlan:
    """`nodes` adds up the diagrams as `values` goes, and `error` notes a weighted count."""

    def __init__(self, source: Sum, settings: Settings) -> None:
        self.sum, self.nodes, self.error = source, 0, 0.0
        parts = [] if source.zero or not source.variables else source.split() if settings.reduce else [source]
        exact = not (settings.weigh and (source.gap or source.irrational))
        self.factors = [_factor(part, settings, exact) for part in parts]

    @property
    def cost(self) -> float:
        return sum(factor.cost for factor in self.factors)

    def search(self, most: float) -> None:
        for factor in self.factors:
            factor.search(most)

    def values(self, scale: int) -> Iterator[Cyclotomic]:
        """The cheapest first, since a factor that is 0 spares the rest. The whole is to be times sqrt(2)^scale."""
        others = self.sum.variables + (self.sum.scale + scale + 1) // 2
        for factor in sorted(self.factors, key=lambda factor: factor.cost):
            try:
                value = factor.value(others)
            except _LargeModulus:
                if not factor.settings.weigh:
                    raise
                factor = WeightedFactor(factor.sum, factor.settings)
                value = factor.value(others)
            self.nodes += factor.counted_nodes
            self.error = WEIGHT_ERROR if isinstance(factor, WeightedFactor) else self.error
            yield value
