"""Looks for an input and an event whose probability differs between two programs, over all their runs."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import reduce
from itertools import combinations, islice
from random import Random
from typing import Any, NamedTuple

import numpy as np

from ..budget import Budget
from ..circuit.loops import closed
from ..question.question import Question
from ..question.wiring import Wiring
from ..result import Witness
from .backward import Backward
from .constants import HUNG, for_events
from .ending import weight_of
from .fused import FusedLoop, OutOfReach, bits_of, fuse, tensor_product, wires_of, written_by
from .observables import Axis, Observables, axes_of

CHARACTERS = "01+-rl"
STATE_VECTORS = np.array([[1, 0], [0, 1], [1, 1], [1, -1], [1, 1j], [1, -1j]]) / np.sqrt([[1], [1], [2], [2], [2], [2]])
# What is carried back for a qubit: the identity and the projectors on 0, + and r. Each event is a sum of those.
CARRIED = np.array([np.eye(2), *(np.outer(state, state.conj()) for state in STATE_VECTORS[::2])])
CARRIED_BIT = np.array([[1, 1], [1, 0]], dtype=complex)  # any value, and 0
EVENT_WEIGHTS = np.array(
    [[1, 0, 0, 0], [0, 1, 0, 0], [1, -1, 0, 0], [0, 0, 1, 0], [1, 0, -1, 0], [0, 0, 0, 1], [1, 0, 0, -1]]
)
INPUT_ROWS, MOST_PAIRS_OBSERVED = 8, 400


class ShownDifference(NamedTuple):
    low: float
    witness: Witness


COARSE_CHANGE, FINE_CHANGE = 1e-5, 1e-12  # a loop is followed until a round changes less
SHOWN_SPREAD = 1e-6  # a witness's figures are worked out again if they are less sure than this


class Observed(NamedTuple):
    """What is looked at: wires of the interface, and shared numbers of bits."""

    wires: tuple[int, ...] = ()
    bits: tuple[int, ...] = ()


def product_inputs(interface: Wiring) -> list[str]:
    """A character for each qubit, and then any for the extra wires, which otherwise hold 0.

    Extra wires share one state, so that their order does not matter. With an open input layout, all wires do.
    """
    question, random, zero = interface.question, Random(0), interface.comparison.zero
    qubits = question.qubits
    extra = max(qubits, *(circuit.width for circuit in question.circuits)) - qubits
    clean = question.zero.everything or question.zero.all_extra or any(question.zero.extra)
    if question.open_input:
        return ["0" * qubits, *(each * (qubits + extra) for each in ("" if zero or clean else CHARACTERS[1:]))]
    rows = [each * qubits for each in "0+1r"]
    rows += ["".join(random.choices(CHARACTERS, k=qubits)) for _ in range(len(rows), INPUT_ROWS)]
    if interface.extra and not clean:
        rows += [rows[1] + "1" * extra, rows[-1] + "+" * extra]
    return list(dict.fromkeys("".join("0" if k < qubits and k in zero else c for k, c in enumerate(r)) for r in rows))


class _Side(Backward):
    def __init__(self, question: Question, side: int, interface: Wiring, budget: Budget) -> None:
        super().__init__(budget, 0, 0.0)
        program = closed(for_events(question.circuits[side], budget))
        self.steps, self.outputs = fuse(program, budget), interface.output_wires(side)
        self.hangs = any(HUNG in written_by(step) for step in self.steps)
        self.bit_of = {number: bit for bit, number in enumerate(question.bit_numbers[side])}
        rows, initial = product_inputs(interface), interface.placements[side].initial
        self.states = {
            wire: STATE_VECTORS[[CHARACTERS.index(row[k]) for row in rows]] for k, wire in enumerate(initial)
        }
        self.extra = STATE_VECTORS[[CHARACTERS.index(row[question.qubits :][:1] or "0") for row in rows]]
        self.first = {wire: k for k, step in reversed(list(enumerate(self.steps))) for wire in wires_of(step)}
        self.earlier: list[set[int]] = []  # for each step, the last ones before it on its wires and bits
        last: dict[Axis, int] = {}
        for index, step in enumerate(self.steps):
            shared = axes_of(wires_of(step), bits_of(step))
            self.earlier.append({last[axis] for axis in shared if axis in last})
            last.update(dict.fromkeys(shared, index))
        self._ends: dict[int, bool] = {}

    def ends(self, loop: FusedLoop) -> bool:
        if id(loop) not in self._ends:
            inner = all(self.ends(step) for step in loop.steps if isinstance(step, FusedLoop))
            self._ends[id(loop)] = inner and bool(
                loop.rounds or weight_of(loop.steps, loop.guard, self.budget) < math.inf
            )
        return self._ends[id(loop)]

    def chances(self, observed: Observed) -> tuple[Any, Any]:
        """For each event and each input, the least and the most that its probability can be."""
        factors, axes = [], list[Axis]()
        for number in observed.wires:  # the other side's extra wires are idle here
            axes += axes_of([self.outputs.get(number, -1 - number)])
            factors.append(CARRIED)
        for number in observed.bits:
            axes += axes_of(bits=[self.bit_of.get(number, -1 - number)])
        if self.hangs:
            axes += axes_of(bits=[HUNG])
        factors += [CARRIED_BIT] * (len(observed.bits) + self.hangs)
        seen = Observables(reduce(_every_product, factors, np.ones(1, dtype=complex))[:, None], axes)
        for index in self._order(seen):
            self.step(step := self.steps[index], seen)
            self._start(seen, [wire for wire in wires_of(step) if self.first[wire] == index])
        self._start(seen, [number for kind, number in seen.axes if kind == "row"])
        for _, bit in seen.axes[:]:
            seen.fix_bit(bit, 0)
        events = tensor_product([EVENT_WEIGHTS] * len(observed.wires) + [EVENT_WEIGHTS[:3, :2]] * len(observed.bits))
        values = np.broadcast_to(seen.values.real, (len(seen.values), len(self.extra)))
        ended = events @ (values[1::2] if self.hangs else values)
        error = (seen.error + 1e-15) * 2 ** (len(observed.wires) + len(observed.bits) + 1)
        return (ended - error).clip(0, 1), (ended + 1 - values[0] + error).clip(0, 1)

    def _order(self, seen: Observables) -> Iterator[int]:
        """Backwards, and of the steps that may come next the one that widens the observables least."""
        waiting = Counter(index for earlier in self.earlier for index in earlier)
        ready = [index for index in range(len(self.steps)) if not waiting[index]]

        def growth(index: int) -> tuple[int, int]:
            step = self.steps[index]
            wires, touched = wires_of(step), seen.touches(wires_of(step), written_by(step))
            return len(set(axes_of(wires)).difference(seen.axes)) if touched else -1, index

        while ready:
            ready.remove(chosen := min(ready, key=growth))
            yield chosen
            waiting.subtract(self.earlier[chosen])
            ready += [index for index in self.earlier[chosen] if not waiting[index]]

    def _start(self, seen: Observables, wires: Sequence[int]) -> None:
        for wire in wires:
            if seen.touches([wire]):
                seen.fix_wire(wire, self.states.get(wire, self.extra))


def _every_product(a: Any, b: Any) -> Any:
    return np.moveaxis(np.multiply.outer(a, b), a.ndim, 1).reshape(len(a) * len(b), *a.shape[1:], *b.shape[1:])


def _worth_observing(question: Question, interface: Wiring, suspects: Sequence[int]) -> Iterator[Observed]:
    """An extra wire is looked at alone, since all hold one state on the other side whatever their order is."""
    bits = sorted(question.kept_bits(0) | question.kept_bits(1))
    kept = (
        []
        if question.inferring
        else [k for k in range(interface.extra.stop) if k not in interface.comparison.discarded]
    )
    qubits = sorted((k for k in kept if k < question.qubits), key=lambda k: (k not in suspects, k))
    if 2 * len(qubits) + len(bits) <= 6:
        yield Observed(tuple(qubits), tuple(bits))
    else:
        things = [Observed((k,)) for k in qubits] + [Observed((), (bit,)) for bit in bits]
        yield from things
        yield from [Observed((), tuple(bits))] * (1 < len(bits) <= 6)
        yield from (
            Observed(a.wires + b.wires, a.bits + b.bits)
            for a, b in islice(combinations(things, 2), MOST_PAIRS_OBSERVED)
        )
        yield from [Observed(tuple(qubits), tuple(bits))] * (2 * len(qubits) + len(bits) <= 8)
    if not interface.comparison.discarded.intersection(interface.extra):
        yield from (Observed((k,)) for k in kept if k >= question.qubits)


def find_event(
    question: Question, interface: Wiring, suspects: Sequence[int], tolerance: float, work: int, budget: Budget
) -> ShownDifference | None:
    """`suspects` are the qubits to look at first."""
    sides = [_Side(question, side, interface, budget) for side in (0, 1)]
    for precision in COARSE_CHANGE, FINE_CHANGE:
        for observed in _worth_observing(question, interface, suspects):
            share = work // 4
            for side in sides:
                side.precision, side.work = precision, share
            shown = None
            with suppress(OutOfReach):
                shown, spread = _widest_gap(question, interface, sides, observed, tolerance)
                if shown and spread > SHOWN_SPREAD and precision > FINE_CHANGE:
                    for side in sides:
                        side.precision, side.work = precision * SHOWN_SPREAD / spread, work
                    shown = _widest_gap(question, interface, sides, observed, tolerance)[0] or shown
            if shown:
                return shown
            if (work := work - sum(share - side.work for side in sides)) < 0:
                return None
    return None


def _widest_gap(
    question: Question, interface: Wiring, sides: Sequence[_Side], observed: Observed, tolerance: float
) -> tuple[ShownDifference | None, float]:
    """What the best event shows, if that is above the tolerance, and how unsure its two probabilities are."""
    (low_a, high_a), (low_b, high_b) = (side.chances(observed) for side in sides)
    gaps = np.maximum(low_a**0.5 - high_b**0.5, low_b**0.5 - high_a**0.5) - 1e-15
    at = np.unravel_index(gaps.round(9).argmax(), gaps.shape)
    if not gaps[at] > tolerance:
        return None, 0.0
    chances = (float(low_a[at] + high_a[at]) / 2, float(low_b[at] + high_b[at]) / 2)
    witness = _witness(question, interface, observed, int(at[0]), int(at[1]), chances)
    return ShownDifference(float(gaps[at]), witness), float(max(high_a[at] - low_a[at], high_b[at] - low_b[at]))


def _witness(
    question: Question, interface: Wiring, observed: Observed, event: int, row: int, chances: tuple[float, float]
) -> Witness:
    digits = np.unravel_index(event, [len(EVENT_WEIGHTS)] * len(observed.wires) + [3] * len(observed.bits))
    characters = [("x" + CHARACTERS)[digit] for digit in digits]
    states, values = (
        dict(zip(observed.wires, characters, strict=False)),
        dict(zip(observed.bits, characters[len(observed.wires) :], strict=True)),
    )
    count = max(*(circuit.bit_count for circuit in question.circuits), max(observed.bits, default=-1) + 1)
    remaining = "".join(states.get(-1 if wire is None else wire, "x") for wire in interface.listed_wires())
    remaining = remaining[: question.qubits] + remaining[question.qubits :].rstrip("x")
    return Witness(
        input=product_inputs(interface)[row],
        outcome="".join(values.get(bit, "x") for bit in range(count)),
        remaining=remaining if remaining.strip("x") else None,
        probabilities=(round(chances[0], 12), round(chances[1], 12)),
    )
