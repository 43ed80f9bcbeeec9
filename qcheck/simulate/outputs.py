"""The output state with its outputs left open, and the table of all its probabilities where it is narrow."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ..native.sop import MOST_TAGS, Draft, Sum
from ..question.evidence import Step
from ..sop.engine import ANGLE_NOISE, SEARCH_WORK, Engine, round_radians
from ..sop.plan import EXACT_AT_ANY_PRICE, WEIGHT_ERROR, WeightedFactor
from ..sop.settings import Settings
from .state import outputs

OUTCOME_WORK = 10_000
EXACT_PREMIUM = 10


def marked_state(engine: Engine, start: str, precision: float) -> Sum:
    """U |start> with a mark on each output and no radians, reduced as far as keeps its shape."""
    draft = Draft(engine.ring)
    draft.mark(outputs(draft, start))
    state = engine.contract(draft)
    if state.irrational > state.symbolic:
        state = round_radians(state.snap(4, min(ANGLE_NOISE, precision / 2 / state.irrational)), precision)
    return state.reduce_polynomial() if engine.settings.reduce else state


class OutputState:
    """A sum with named variables, of which each output is a parity."""

    def __init__(self, marked: Sum) -> None:
        self.sum, self._parities, self._rows, self._flips = marked.unmark()

    def bits(self, values: Mapping[int, int], count: int) -> Iterator[int]:
        """Each output in `count` cases at once, given each name's value in them as the bits of an integer."""
        sums = [0] * (len(self._parities) + 1)  # the last is for row -1, a constant
        for row, names in enumerate(self._parities):
            for name in names:
                sums[row] ^= values[name]
        ones = (1 << count) - 1
        return (sums[row] ^ ones * flip for row, flip in zip(self._rows, self._flips, strict=True))


class Table:
    """One diagram whose terminals spell the values of the named variables, so that one count gives every amplitude."""

    def __init__(self, source: Sum, settings: Settings) -> None:
        self.size = 1 << len(source.names())
        self.factor = WeightedFactor(source, settings, tagged=True)
        self.factor.search(SEARCH_WORK)

    @classmethod
    def if_cheaper(cls, source: Sum, settings: Settings, cost: float, exact: bool = False) -> Table | None:
        """A table is never exact, so against a way that is, it must save a lot."""
        if len(source.names()) > MOST_TAGS or (exact and cost < EXACT_AT_ANY_PRICE):
            return None
        table = cls(source, settings)
        return (
            table if (table.factor.cost + OUTCOME_WORK * table.size) * (EXACT_PREMIUM if exact else 1) < cost else None
        )

    def weights(self) -> list[int]:
        """A fixed multiple of each outcome's probability. Name k is bit k of the index."""
        self.factor.sum.ring.run.budget.stage = "counting"
        unit, extra_bits = self.factor.sum.modulus // (2 * self.size), 0
        while True:  # ends, since some amplitude is not 0
            xs, ys = [0] * self.size, [0] * self.size
            for residue, (x, y) in self.factor.shares(extra_bits)[0].items():
                negative, outcome = divmod(residue // unit, self.size)
                xs[outcome] += -x if negative else x
                ys[outcome] += -y if negative else y
            if (bits := max(map(abs, xs + ys)).bit_length()) > 170:
                return [(x * x + y * y) >> 2 * bits - 120 for x, y in zip(xs, ys, strict=True)]
            extra_bits = 2 * extra_bits + 128


def tabled_probability(
    engine: Engine, start: str, outcome: Mapping[int, int], precision: float, cost: float
) -> tuple[float, float] | None:
    """The probability and its error bound, if a table gives them for less than `cost`."""
    marked = marked_state(engine, start, precision)
    state = OutputState(marked)
    table = Table.if_cheaper(state.sum, engine.settings, cost, exact=not marked.gap)
    if not table:
        return None
    weights, size = table.weights(), table.size
    # Case j is outcome j, so name k has the bit pattern of k's binary digit in 0, 1, 2 ...
    values = {name: int(("1" * 2**k + "0" * 2**k) * (size >> k + 1), 2) for k, name in enumerate(state.sum.names())}
    matching = (1 << size) - 1
    for qubit, bits in enumerate(state.bits(values, size)):
        if qubit in outcome:
            matching &= bits if outcome[qubit] else ~bits
    chosen = zip(weights, reversed(format(matching, f"0{size}b")), strict=True)
    engine.steps.append(Step("count", {"nodes": table.factor.counted_nodes}))
    return sum(weight for weight, bit in chosen if bit == "1") / sum(weights), marked.gap + WEIGHT_ERROR
