"""Watches the `run` of every Qiskit pass, whether a pass manager calls it or a test does."""

from __future__ import annotations

from contextlib import suppress
from copy import copy
from functools import wraps
from types import MethodType
from typing import TYPE_CHECKING, Any

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler.basepasses import BasePass
from qiskit.transpiler.passes import ApplyLayout, SabreLayout

from ..budget import Budget
from ..circuit.circuit import Circuit, Layout
from ..errors import InputError
from ..options import Options
from ..passes.qiskit_snapshot import Snapshot
from ..read import read_circuit
from ..read.sdk.qiskit_circuit import layouts_of
from .defaults import for_qiskit
from .runs import PassRun
from .watcher import Watcher

if TYPE_CHECKING:
    from pytest import MonkeyPatch


def install(watcher: Watcher, patch: MonkeyPatch) -> None:
    def attribute(pass_: Any, name: str) -> Any:
        """Each class defines its own `run`, and tests define more classes, so it is wrapped as it is looked up."""
        found = object.__getattribute__(pass_, name)
        if name != "run" or not isinstance(found, MethodType):
            return found

        @wraps(found.__func__)
        def run(_: Any, *arguments: Any, **keywords: Any) -> Any:
            dag = next(iter((*arguments, *keywords.values())), None)
            return watcher.observe(QiskitRun(pass_, dag), lambda: found(*arguments, **keywords))

        return MethodType(run, pass_)

    patch.setattr(BasePass, "__getattribute__", attribute)


class QiskitRun(PassRun):
    def __init__(self, pass_: Any, dag: Any) -> None:
        super().__init__(type(pass_).__name__)
        self.pass_, self.dag = pass_, dag

    def begin(self) -> None:
        self.default = for_qiskit(self.pass_)
        # A pass that puts itself into an inner pass manager ends up with that one's property set.
        self.properties = getattr(self.pass_, "property_set", {})
        self.before = Snapshot(self.dag, self.properties)

    def end(self, output: Any) -> None:
        dag = output if isinstance(output, DAGCircuit) else self.dag
        self.after = Snapshot(dag, self.properties)

    def pairs(self, options: Options, budget: Budget) -> list[tuple[Circuit, Circuit]]:
        sides = before, after = self.before, self.after
        unmoved = before.permutations == after.permutations
        if self.pass_.is_analysis_pass and unmoved and list(before.circuit.data) == list(after.circuit.data):
            return []
        if isinstance(self.pass_, SabreLayout) and before.chosen and before.permutations[0] and not unmoved:
            raise InputError("the property set still holds the routing of an earlier run", "")
        readings = [
            read_circuit(s.circuit, options, label, budget) for s, label in zip(sides, self.labels, strict=True)
        ]
        pairs = []
        for guess in self._guesses():
            if unmoved and guess == (False, False):
                pairs.append((readings[0], readings[1]))
                continue
            with suppress(InputError, LookupError):  # the property set rules this guess out
                first, second = map(_laid_out, readings, sides, guess)
                pairs.append((first, second))
        if unmoved and set() < set(after.circuit.qubits) < set(before.circuit.qubits):  # it removed idle qubits
            wider, kept = copy(readings[0]), tuple(map(list(before.circuit.qubits).index, after.circuit.qubits))
            wider.initial_layout = wider.final_layout = Layout(kept)
            pairs.insert(0, (wider, readings[1]))
        if not pairs:
            raise InputError("the layouts in the property set do not fit the circuit", "")
        return pairs

    def _guesses(self) -> list[tuple[bool, bool]]:
        """Whether the layout is applied, before the pass and after it. One that stays as it is can be left out."""
        before, after = self.before, self.after
        if isinstance(self.pass_, ApplyLayout):
            return [(before.properties["post_layout"] is not None, True)]
        new = before.chosen != after.chosen
        applies = [(False, True)] * (after.possibly_applied and (new or not before.surely_applied))
        moved = new or before.permutations != after.permutations
        goes_on = [(True, True)] * (moved and before.possibly_applied and after.possibly_applied)
        if new:
            return applies + goes_on + [(False, False)] * (not after.surely_applied)
        return [(False, False), *goes_on, *applies]


def _laid_out(reading: Circuit, snapshot: Snapshot, applied: bool) -> Circuit:
    placed = copy(reading)
    if (layout := snapshot.placed(applied).layout) is not None:
        placed.initial_layout, placed.final_layout = layouts_of(layout, reading)
    return placed
