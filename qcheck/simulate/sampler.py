"""Sampling by conditional probabilities.

The state is reduced once, with its outputs open. That leaves a few named bits, of which each output is a parity. They
fall into independent groups, and a group with no terms is a fair coin. In the others each bit is drawn given the
earlier ones, and each such probability is computed once for all the shots that need it.
"""

from __future__ import annotations

import random
from collections import Counter
from itertools import accumulate

from ..budget import LimitReached
from ..native.sop import MOST_TAGS, Sum
from ..question.evidence import Step
from ..sop.engine import Engine
from ..sop.fixed import shifted
from ..sop.plan import FEW_VARIABLES, CountingPlan
from .outputs import OutputState, Table, marked_state

BATCH_SHOTS, BATCH_BITS = 1 << 16, 1 << 24
BITS = 160
SUM_WORK = 500_000  # to reduce one


class BitGroup:
    """Bits that depend on each other. A weight is a fixed multiple of a probability, as (n, e) for n * 2^e."""

    def __init__(self, engine: Engine, source: Sum) -> None:
        self.engine, self.sum, self.names = engine, source, source.names()
        self.weights: dict[str, tuple[int, int]] = {}
        self.chances: dict[str, float] = {}
        self.sums = self.nodes = 0
        self.totals: list[int] = []  # from a table: the running total of the weights, with the first name highest

    def consider_table(self, shots: int) -> None:
        """A narrow, deep group is cheaper with all its amplitudes from one diagram than with a doubled sum a bit."""
        count = len(self.names)
        if count > MOST_TAGS or self.sum.variables <= FEW_VARIABLES // 2:
            return
        depths = {(count + 1) // 2, (3 * count + 3) // 4, count}
        doubled = SUM_WORK + max(self.engine.reduce(self.sum.marginal("0" * depth)).cost for depth in sorted(depths))
        sums = sum(min(shots, 2**depth) for depth in range(count))
        table = Table.if_cheaper(self.sum, self.engine.settings, doubled * sums)
        if table:
            weights = table.weights()
            in_order = (weights[int(format(index, f"0{count}b")[::-1], 2)] for index in range(2**count))
            self.totals = [0, *accumulate(in_order)]
            self.sums, self.nodes = 1, table.factor.counted_nodes

    def _weight(self, bits: str) -> tuple[int, int]:
        if bits in self.weights:
            return self.weights.pop(bits)
        ring, steps = self.engine.ring, self.engine.steps
        keep, recorded = len(ring.sums), len(steps)
        value = self.engine.value(self.sum.marginal(bits), 2 * len(self.names))
        self.sums, self.nodes = self.sums + 1, max(self.nodes, steps[-1].sizes["nodes"])
        ring.release(keep)
        del steps[recorded:]
        number, _, exponent = value.approximate(BITS)
        return number, exponent

    def chance_of_zero(self, bits: str) -> float:
        """That the next bit is 0, after `bits`. The weight of a 1 is the rest, while that keeps enough digits."""
        if self.totals:
            size = 1 << len(self.names) - len(bits)
            first = int("0" + bits, 2) * size
            before, middle, after = self.totals[first : first + size + 1 : size // 2]
            return (middle - before) / (after - before)
        if bits not in self.chances:
            whole, exponent = self._weight(bits)
            zero = self.weights[bits + "0"] = self._weight(bits + "0")
            part = shifted(zero[0], zero[1] - exponent)
            if whole - part >> BITS - 60 > 0:
                self.weights[bits + "1"] = whole - part, exponent
            self.chances[bits] = part / whole
        return self.chances[bits]

    def draw(self, shots: int, generator: random.Random) -> list[str]:
        drawn: list[str] = []
        pending = [("", shots)]
        while pending:
            bits, count = pending.pop()
            if len(bits) == len(self.names):
                drawn += [bits] * count
                continue
            self.engine.ring.run.budget.poll()
            chance = self.chance_of_zero(bits)
            zeros = sum(generator.random() < chance for _ in range(count))
            pending += [(bits + bit, n) for bit, n in (("1", count - zeros), ("0", zeros)) if n]
        generator.shuffle(drawn)
        return drawn


def _draw(
    state: OutputState, coins: list[int], groups: list[BitGroup], shots: int, generator: random.Random
) -> Counter[str]:
    """Each bit is one integer that holds its value in every shot."""
    values = {name: generator.getrandbits(shots) for name in coins}
    for group in groups:
        columns = zip(*group.draw(shots, generator), strict=True)
        values |= {name: int("".join(column), 2) for name, column in zip(group.names, columns, strict=True)}
    digits = f"0{shots}b"
    text = "".join(format(bits, digits) for bits in state.bits(values, shots))
    return Counter(text[shot::shots] for shot in range(shots))


def _parts(engine: Engine, state: OutputState) -> tuple[OutputState, list[int], list[BitGroup]]:
    """The state with its fair coins and its groups."""
    coins, groups = [], []
    for part in state.sum.split() if state.sum.terms and engine.settings.reduce else [state.sum]:
        if not part.terms:
            coins += part.names()
        elif (group := BitGroup(engine, part)).names:
            groups.append(group)
    return state, coins, groups


def _cost(parts: tuple[OutputState, list[int], list[BitGroup]]) -> float:
    return sum(len(group.names) * CountingPlan(group.sum, group.engine.settings).cost for group in parts[2])


def sample_counts(engine: Engine, start: str, shots: int, seed: int, precision: float) -> tuple[dict[str, int], float]:
    """How often each outcome came up, and a bound on how far rounded angles moved the distribution.

    A draw has 53 bits, so the far smaller error of a weighted count does not show in it.
    """
    marked = marked_state(engine, start, precision)
    state, coins, groups = parts = _parts(engine, OutputState(marked))
    if groups and engine.settings.reduce:
        state, coins, groups = min(_parts(engine, OutputState(marked.reduce_affine())), parts, key=_cost)
    if engine.settings.reduce:
        engine.record("reduce", state.sum)
    for group in groups:
        group.consider_table(shots)
    generator, counts = random.Random(seed), Counter[str]()
    budget, batch = engine.ring.run.budget, max(1, min(BATCH_SHOTS, BATCH_BITS // max(len(start), 1)))
    for done in range(0, shots, batch):
        budget.stage = f"sampling, {done:,} of {shots:,} shots"
        budget.poll()
        counts.update(_draw(state, coins, groups, min(batch, shots - done), generator))
        remembered = len(counts) + sum(2 * len(group.chances) for group in groups)
        if remembered * (len(start) + 150) > budget.bytes:
            raise LimitReached("memory")
    sums, nodes = sum(group.sums for group in groups), max((group.nodes for group in groups), default=0)
    engine.steps.append(Step("sample", {"coins": len(coins), "groups": len(groups), "sums": sums}))
    engine.steps.append(Step("count", {"nodes": nodes}))
    return dict(sorted(counts.items())), marked.gap
