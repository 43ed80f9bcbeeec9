"""Sums of powers, which live in C. Each method that changes one makes a new one."""

from __future__ import annotations

import math
import sys
from array import array
from collections.abc import Iterable, Sequence

from ..budget import SECOND, LimitReached
from ..circuit.ops import Ops
from ..hints import TYPE_CHECKING, Any
from ._c import ffi, lib
from .ops import ints, view
from .run import Run
from .sop_cancel import number_forms

if TYPE_CHECKING:
    from ..circuit.angle import Form, Symbol

WIRE_ZERO: int = lib.QC_ZERO
WIRE_ONE: int = lib.QC_ONE
SNAP_DENOMINATOR: int = lib.QC_SNAP_DENOMINATOR
FINEST_DENOMINATOR: int = SNAP_DENOMINATOR << lib.QC_FINEST
RADIAN_BITS: int = lib.QC_RADIAN_BITS
SIFT: int = lib.QC_SIFT
SEQUENTIAL: int = lib.QC_SEQUENTIAL
MOST_TAGS: int = lib.QC_MOST_TAGS
WORD_MASK = 2**64 - 1


def _whole_weights(forms: list[Form]) -> tuple[int, list[int], list[int], list[int]]:
    """The fields of a `qc_forms`. Each symbol is rescaled so that all its weights are integers."""
    denominators: dict[Symbol, int] = {}
    for form in forms:
        for symbol, weight in form:
            denominators[symbol] = math.lcm(denominators.get(symbol, 1), weight.denominator)
    numbers = {symbol: number for number, symbol in enumerate(denominators)}
    starts, symbols, weights = [0], [], []
    for form in forms:
        for symbol, weight in form:
            symbols.append(numbers[symbol])
            weights.append(weight.numerator * (denominators[symbol] // weight.denominator))
        starts.append(len(symbols))
    if any(weight.bit_length() > 62 for weight in weights):
        raise LimitReached("memory")
    return len(numbers), starts, symbols, weights


class Ring:
    """The phases that two circuits need, and the owner of the sums made from them, which end with the run.

    With `marks`, its symbols are one for each wire, for `Sum.mark`, and the circuits must have none.
    """

    def __init__(self, run: Run, a: Ops, b: Ops, marks: bool = False) -> None:
        self.run, self.circuits = run, (a, b)
        forms, *self.form_numbers = number_forms(a, b)
        self.spend(10_000 * (len(a.forms) + len(b.forms)))
        count, starts, symbols, weights = (
            (a.width, range(a.width + 1), range(a.width), [1] * a.width) if marks else _whole_weights(forms)
        )
        self._tables = ints(starts), ints(symbols), ffi.new("int64_t[]", weights)
        forms_view = ffi.new("qc_forms *", [count, *self._tables])
        self._pointer = run.call(lib.qc_ring_new, view(a), view(b), forms_view, marks)
        self.sums: list[Sum] = []

    def spend(self, work: int) -> None:
        """Charges for work that Python is about to do, and raises if it does not fit the limits."""
        if work > SECOND / 10 and work > SECOND * self.run.budget.seconds_left() > 0:
            raise LimitReached("work")
        self.run.spend(work)

    def release(self, keep: int) -> None:
        """Frees all but the first `keep` sums, which `len(ring.sums)` counts."""
        while len(self.sums) > keep:
            freed = self.sums.pop()
            lib.qc_sum_free(self.run.pointer, freed._pointer)
            del freed._pointer


class Draft:
    """A sum under construction. A wire holds a variable's number, WIRE_ZERO or WIRE_ONE."""

    def __init__(self, ring: Ring) -> None:
        self.ring, self._call = ring, ring.run.call
        self._pointer = self._call(lib.qc_sum_new, ring._pointer)
        self._left, self._right = array("i"), array("i")

    def prepare(self, states: str, conjugate: bool = False, shared: array[int] | None = None) -> array[int]:
        """Wires in the states 01+-rl. For a * they take the variable in `shared`, or else a new one."""
        wires = array("i", [0]) * len(states)
        sources = ffi.NULL if shared is None else ints(shared)
        self._call(lib.qc_sum_prepare, self._pointer, states.encode(), sources, conjugate, ints(wires))
        return wires

    def apply(self, circuit: int, inputs: array[int], conjugate: bool = False) -> array[int]:
        """Adds the terms of the ring's circuit 0 or 1, or of its complex conjugate, and returns its outputs."""
        wires, ops, forms = inputs[:], self.ring.circuits[circuit], self.ring.form_numbers[circuit]
        self._call(lib.qc_sum_apply, self._pointer, view(ops), ints(forms), conjugate, ints(wires))
        return wires

    def mark(self, wires: array[int]) -> None:
        self._call(lib.qc_sum_mark, self._pointer, ints(wires), len(wires))

    def tie(self, left: Iterable[int], right: Iterable[int]) -> None:
        self._left.extend(left)
        self._right.extend(right)

    def contract(self) -> tuple[Sum, Sum]:
        """The sum as built, and with its ties made."""
        assert len(self._left) == len(self._right)
        built = Sum(self.ring, self._pointer)
        return built, built._step(lib.qc_sum_contract, ints(self._left), ints(self._right), len(self._left))


class Sum:
    """sqrt(2)^scale * exp(2 pi i turn / modulus + i radians / 2^RADIAN_BITS) * sum_y omega^f(y). See qc_summary."""

    def __init__(self, ring: Ring, pointer: Any) -> None:
        self.ring, self._pointer, self._call = ring, pointer, ring.run.call
        ring.sums.append(self)
        summary = ffi.new("qc_summary *")
        lib.qc_sum_summary(ring.run.pointer, pointer, summary)
        self.variables: int = summary.variables
        self.terms: int = summary.terms
        self.zero = bool(summary.zero)
        self.irrational: int = summary.irrational
        self.symbolic: int = summary.symbolic
        self.symbolic_constant = bool(summary.symbolic_constant)
        self.scale: int = summary.scale
        self.gap: float = summary.gap
        self.modulus: int = summary.modulus[0] | summary.modulus[1] << 64
        self.turn: int = summary.turn[0] | summary.turn[1] << 64
        radians: int = summary.radians[0] | summary.radians[1] << 64
        self.radians = radians - (radians >> 127 << 128)

    def _step(self, function: Any, *arguments: Any) -> Sum:
        return Sum(self.ring, self._call(function, self._pointer, *arguments))

    def reduce_polynomial(self, room: int = 0) -> Sum:
        """Applies the rules on monomials, up to `room` terms. With none, only those that keep the sum's shape."""
        return self._step(lib.qc_reduce_polynomial, min(room, 1 << 28))

    def reduce_affine(self) -> Sum:
        return self._step(lib.qc_reduce_affine)

    def snap(self, denominator: int, within: float = math.inf) -> Sum:
        return self._step(lib.qc_sum_snap, denominator, within)

    def split(self) -> list[Sum]:
        factors = ffi.new("qc_sum *[]", self.variables)
        return [Sum(self.ring, factors[i]) for i in range(self._call(lib.qc_sum_split, self._pointer, factors))]

    def term_variables(self) -> list[list[int]]:
        found, variables = [], ffi.new("int32_t **")
        for index in range(self.terms):
            size = lib.qc_sum_term(self._pointer, index, variables)
            found.append(ffi.unpack(variables[0], size))
        return found

    def fixed_order(self, by_qubit: bool) -> tuple[float, array[int]]:
        """An estimate of the diagram's nodes, and the qubit order or the gate order."""
        order = array("i", [0]) * self.variables
        return self._call(lib.qc_order_fixed, self._pointer, by_qubit, ints(order)), order

    def improve_order(self, order: array[int], nodes: float, start: int) -> float:
        """Overwrites `order` if a greedy one from order[start] has fewer than `nodes`, and returns the lesser."""
        return float(self._call(lib.qc_order_greedy, self._pointer, start, nodes, ints(order)))

    def count_directly(self) -> dict[int, int]:
        """N_j by residue j. Every term must be rational."""
        counts = ffi.new("qc_counts *")
        self._call(lib.qc_count_directly, self._pointer, counts)
        return self._read(counts)

    def count_diagram(
        self, order: Sequence[int], nodes: float = 0, flags: int = 0
    ) -> tuple[dict[int, int], int] | None:
        """N_j and the diagram's nodes, or None if the modulus is too large. CUDD must be bound."""
        counts = ffi.new("qc_counts *")
        if not self._call(lib.qc_count_diagram, self._pointer, ints(order), nodes, flags, ffi.NULL, counts):
            return None
        return self._read(counts), counts.nodes

    def separate(self, tagged: bool = False) -> tuple[Sum, list[int]]:
        """A sum of signs, and for each of its variables the residue that it adds when it is 1."""
        words = ffi.new("uint64_t[]", 2 * self.variables + 4 * self.terms)
        signs = self._step(lib.qc_sum_separate, tagged, words)
        return signs, [words[2 * v] | words[2 * v + 1] << 64 for v in range(signs.variables)]

    def weigh(
        self, order: Sequence[int], nodes: float, flags: int, weights: Sequence[tuple[int, int] | None], limbs: int
    ) -> tuple[dict[int, tuple[int, int]], int]:
        """Each residue's share of the mean under weights, and the diagram's nodes. See qc_weights."""
        places, numbers, size = array("i"), bytearray(), 64 * limbs
        for weight in weights:
            places.append(len(numbers) // (16 * limbs) if weight else -1)
            for part in weight or ():
                numbers += b"".join((part >> bit & WORD_MASK).to_bytes(8, sys.byteorder) for bit in range(0, size, 64))
        tables, counts = (ints(places), ffi.from_buffer("uint64_t[]", numbers)), ffi.new("qc_counts *")
        given = ffi.new("qc_weights *", [limbs, *tables])
        self._call(lib.qc_count_diagram, self._pointer, ints(order), nodes, flags, given, counts)
        shares = {}
        for residue, both in self._read(counts).items():
            x, y = both % (1 << size), both >> size
            shares[residue] = x - (x >> size - 1 << size), y - (y >> size - 1 << size)
        return shares, counts.nodes

    def _read(self, counts: Any) -> dict[int, int]:
        self.ring.spend(3000 * counts.count)
        words = ffi.unpack(counts.records, counts.count * (2 + counts.limbs))
        lib.qc_counts_free(self.ring.run.pointer, counts)
        found = {}
        for start in range(0, len(words), 2 + counts.limbs):
            number = 0
            for limb in reversed(words[start + 2 : start + 2 + counts.limbs]):
                number = number << 64 | limb
            found[words[start] | words[start + 1] << 64] = number
        return found

    def unmark(self) -> tuple[Sum, list[list[int]], array[int], bytearray]:
        """The sum with its outputs named, the parities of names, and each output's parity and flip."""
        width = self.ring.circuits[0].width
        rows, flips, parities = array("i", [0]) * width, bytearray(width), ffi.new("qc_sum **")
        named = self._step(lib.qc_sum_unmark, ints(rows), ffi.from_buffer("uint8_t[]", flips), parities)
        return named, Sum(self.ring, parities[0]).term_variables(), rows, flips

    def names(self) -> list[int]:
        names = array("i", [0]) * self.variables
        return names[: self._call(lib.qc_sum_names, self._pointer, ints(names))].tolist()

    def marginal(self, bits: str) -> Sum:
        """A fixed multiple of the probability that the first of `names()` show `bits`."""
        return self._step(lib.qc_sum_marginal, bits.encode(), len(bits))
