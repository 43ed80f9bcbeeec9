"""Measurements, resets, stores and conditions become gates on fresh wires.

A bit's value is kept as an expression. It gets a wire only when a gate or an output needs it, and that wire is
discarded: it holds a function of readings that are themselves measured or discarded, so it changes no distance.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from ..budget import Budget
from ..circuit.circuit import Circuit, Gate, Register
from ..circuit.details import FIRST_HIDDEN, Condition, Store
from ..circuit.gates import KIND, MEASURE, RESET
from ..hints import Any, NamedTuple
from ..native.ops import gates_on
from .measurements import Readout
from .values import ALWAYS, CONSTANT, NEVER, Parity, Terms

# What a fresh wire holds, in numbers that the two circuits share: ("bit", bit, writes of it still to come),
# ("reset" or "reading", qubit, earlier ones of it), or ("value", the expression, 0).
Purpose = tuple[str, Any, int]
Controls = dict[int, int] | None  # the value that each wire must have, or None if that cannot be


class SharedNames(NamedTuple):
    bits: Sequence[int]
    wires: Sequence[int]
    terms: Terms
    lines: Mapping[int, int]  # by index, the input wire to name a step's qubit by, if not by its own


def defer(
    readout: Readout, names: SharedNames, in_place: Collection[int], thrifty: bool, budget: Budget
) -> tuple[Circuit, list[Purpose]]:
    """A circuit whose gates are the whole story, and what each of its added wires holds.

    The final measurement of a bit in `in_place` needs no wire: its qubit is the bit. With `thrifty`, nor does a
    reset straight after a measurement: it is a flip under the result.
    """
    return _Deferral(readout, names, in_place, thrifty).run(budget)


class _Deferral:
    def __init__(self, readout: Readout, names: SharedNames, in_place: Collection[int], thrifty: bool) -> None:
        circuit, measures = readout.circuit, readout.measures
        self.circuit, self.measures, self.in_place, self.thrifty = circuit, measures, in_place, thrifty
        self.names, self.terms = names, names.terms
        self.results: dict[int, int] = {}  # by index, the wire that holds what an unconditional measurement found
        self.unitary = circuit.without_gates()
        self.purposes: list[Purpose] = []
        self.values: dict[int, Parity] = {}  # of each bit written so far; the others are 0
        self.homes: dict[Parity, int] = {}  # the wires of values with no constant term
        self.stores = {index: each for index, each in circuit.details.items() if isinstance(each, Store)}
        self.writes_left = Counter([*(bit for _, bit in measures.values()), *(s.bit for s in self.stores.values())])
        self.counts: Counter[tuple[str, int]] = Counter()
        self.width, self.line = circuit.width, 0

    def run(self, budget: Budget) -> tuple[Circuit, list[Purpose]]:
        circuit, done, self.budget = self.circuit, 0, budget
        steps = {*circuit.indices_of(MEASURE), *circuit.indices_of(RESET), *circuit.conditions, *self.stores}
        for index in sorted(steps):
            budget.poll()
            self.unitary.extend(circuit, done, index)
            gate, done = circuit[index], index + 1
            self.line = gate.line
            if index in self.stores:
                self._store(self.stores[index], gate.condition)
            elif index in self.measures:
                self._measure(index, gate)
            elif gate.kind == RESET:
                self._reset(index, gate)
            elif gate.kind != MEASURE:
                self._emit(gate._replace(condition=()), self._controls(self._factors(gate.condition)))
        self.unitary.extend(circuit, done, len(circuit))
        self.unitary.qubit_registers.append(Register("", len(self.purposes)))
        return self.unitary, self.purposes

    def _fresh(self, purpose: Purpose) -> int:
        self.purposes.append(purpose)
        return self.width + len(self.purposes) - 1

    def _next(self, kind: str, index: int) -> Purpose:
        qubit = self.names.wires[self.names.lines.get(index, self.circuit.wires_of(index)[0])]
        self.counts[kind, qubit] += 1
        return kind, qubit, self.counts[kind, qubit] - 1

    def _factors(self, condition: Condition) -> list[Parity]:
        return [self.values.get(bit, NEVER) ^ (NEVER if value else ALWAYS) for bit, value in condition]

    def _controls(self, factors: Collection[Parity]) -> Controls:
        if NEVER in factors:
            return None
        controls: dict[int, int] = {}
        for factor in factors:
            value = int(CONSTANT not in factor)
            if factor != ALWAYS and controls.setdefault(self._home(factor - ALWAYS), value) != value:
                return None
        return controls

    def _home(self, value: Parity) -> int:
        """The wire that holds a value. Its parts come first, with no recursion, since a counter nests deeply."""
        waiting = [value]
        while waiting:
            self.budget.poll()
            if (top := waiting[-1]) in self.homes:
                waiting.pop()
            elif missing := [part for part in self._parts(top) if part not in self.homes]:
                waiting += missing
            else:
                wire = self._fresh(("value", top, 0))
                self._add(top, wire)
                self.homes[top] = wire
        return self.homes[value]

    def _parts(self, value: Parity) -> list[Parity]:
        factors = (factor for term in sorted(value) for factor in self.terms.factors.get(term, ()))
        return [factor - ALWAYS for factor in factors]

    def _add(self, value: Parity, wire: int) -> None:
        """Flips the wire where the value is 1."""
        for term in sorted(value):
            factors = self.terms.factors.get(term, [frozenset([term])])
            self._flip(wire, self._controls(sorted(factors, key=sorted)))

    def _flip(self, wire: int, controls: Controls) -> None:
        self._emit(Gate(KIND["x"], (wire,), line=self.line), controls)

    def _emit(self, gate: Gate, controls: Controls) -> None:
        if controls is None:
            return
        flips = [Gate(KIND["x"], (wire,), line=gate.line) for wire, value in controls.items() if not value]
        for each in (*flips, gate._replace(wires=(*controls, *gate.wires)), *flips):
            self.unitary.append(each)

    def _store(self, store: Store, condition: Condition) -> None:
        old, new = self.values.get(store.bit, NEVER), NEVER
        for cube in store.cubes:
            new ^= self.terms.product(self._factors(cube))
        self.values[store.bit] = old ^ self.terms.product([*self._factors(condition), old ^ new])
        self.writes_left[store.bit] -= 1
        if store.bit < FIRST_HIDDEN and not self.writes_left[store.bit]:
            self._add(self.values[store.bit], self._fresh(("bit", self.names.bits[store.bit], 0)))

    def _reset(self, index: int, gate: Gate) -> None:
        qubit = gate.wires[0]
        if self.thrifty and not gate.condition:
            for previous in gates_on(self.circuit, [qubit], range(index - 1, -1, -1), 1):
                if previous in self.results:
                    self._flip(qubit, {self.results[previous]: 1})
                    return
        controls = self._controls(self._factors(gate.condition))
        self._emit(Gate(KIND["swap"], (qubit, self._fresh(self._next("reset", index))), line=gate.line), controls)

    def _measure(self, index: int, gate: Gate) -> None:
        (qubit, bit), factors = gate.wires, self._factors(gate.condition)
        self.writes_left[bit] -= 1
        hidden = bit >= FIRST_HIDDEN
        purpose = self._next("reading", index) if hidden else ("bit", self.names.bits[bit], self.writes_left[bit])
        if bit in self.in_place and not self.writes_left[bit]:
            wire = qubit
        else:
            wire = self._fresh(purpose)
            controls = self._controls(factors)
            self._flip(wire, None if controls is None else controls | {qubit: 1})
            if not factors:
                self.results[index] = wire
            elif old := self.values.get(bit, NEVER):
                # When the condition fails the bit keeps its old value: copy it, and undo that when it holds.
                self._flip(wire, self._controls([old]))
                self._flip(wire, self._controls([*factors, old]))
        self.values[bit] = self.terms.term(purpose)
        self.homes[self.values[bit]] = wire
