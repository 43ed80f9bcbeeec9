"""Watches `apply` of every TKET pass, and each member of a sequence by itself."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial, reduce
from typing import TYPE_CHECKING, Any, NamedTuple

import pytket
from pytket.passes import BasePass
from pytket.predicates import CompilationUnit

from ..budget import Budget
from ..circuit.circuit import Circuit
from ..options import Options
from ..passes.tket_passes import description_of, has_stale_maps, member_name, members, opened, pass_name
from ..read.formats import new_builder
from ..read.sdk.tket_circuit import read_tket
from .allowances import PassAllowance
from .defaults import for_tket
from .runs import PassRun
from .watcher import Watcher

if TYPE_CHECKING:
    from pytest import MonkeyPatch


def install(watcher: Watcher, patch: MonkeyPatch) -> None:
    unwatched = BasePass.apply

    def on_unit(step: Any, compilation_unit: Any, *arguments: Any, **keywords: Any) -> bool:
        """TKET has no callbacks for a unit, so a sequence's members are applied in turn, as it would apply them."""
        changed = False
        for member in opened([step]):
            apply = partial(unwatched, member, compilation_unit, *arguments, **keywords)
            changed |= watcher.observe(TketRun(description_of(member), compilation_unit), apply)
        return changed

    def on_circuit(step: Any, circuit: Any, before_apply: Any = None, after_apply: Any = None) -> Any:
        """The callbacks see a unit, which has the maps that a bare circuit loses."""
        running: list[TketRun] = []

        def before(unit: Any, description: Mapping[str, Any]) -> None:
            if before_apply:
                before_apply(unit, description)
            if description["pass_class"] == "StandardPass":
                running.append(TketRun(description, unit))
                watcher.enter(running[-1])

        def after(unit: Any, description: Mapping[str, Any]) -> None:
            if description["pass_class"] == "StandardPass":
                running[-1].unit = unit
                watcher.leave(running.pop(), None)
            if after_apply:
                after_apply(unit, description)

        with watcher.unwinding():
            return unwatched(step, circuit, before, after)

    def apply(step: Any, *arguments: Any, **keywords: Any) -> Any:
        target = arguments[0] if arguments else keywords.get("circuit", keywords.get("compilation_unit"))
        if isinstance(target, CompilationUnit):
            return on_unit(step, *arguments, **keywords)
        if isinstance(target, pytket.Circuit) and len(arguments) + len(keywords) in (1, 3):
            return on_circuit(step, *arguments, **keywords)
        return unwatched(step, *arguments, **keywords)

    patch.setattr(BasePass, "apply", apply)


class UnitCopy(NamedTuple):
    circuit: Any
    initial_map: Any
    final_map: Any


class TketRun(PassRun):
    def __init__(self, description: Mapping[str, Any], unit: Any) -> None:
        super().__init__(pass_name(description))
        self.unit, self.members = unit, list(members(description))
        self.names += map(member_name, self.members)

    def _copy(self) -> UnitCopy:
        return UnitCopy(self.unit.circuit, self.unit.initial_map, self.unit.final_map)

    def begin(self) -> None:
        self.before = self._copy()
        self.default = reduce(PassAllowance.joined, map(for_tket, self.members), _promised(self.before.circuit))

    def end(self, output: Any) -> None:
        self.after = self._copy()
        if has_stale_maps(self.after):  # only a search can say where the qubits went
            self.default = self.default.joined(PassAllowance({"layout": "infer"}))

    def pairs(self, options: Options, budget: Budget) -> list[tuple[Circuit, Circuit]]:
        sides = [self.before, self.after]
        if any(map(has_stale_maps, sides)):
            sides = [side.circuit for side in sides]
        builders = (new_builder(label, options, budget) for label in self.labels)
        first, second = map(read_tket, sides, builders)
        return [(first, second)]


def _promised(circuit: Any) -> PassAllowance:
    """Any pass may use that a created qubit starts in 0, and that a discarded one is not looked at."""
    physical = all(qubit.reg_name == "node" and len(qubit.index) == 1 for qubit in circuit.qubits)
    named = {"zero": circuit.created_qubits, "discard": circuit.discarded_qubits}
    return PassAllowance(
        {
            option: tuple(f"${qubit.index[0]}" if physical else str(qubit) for qubit in qubits)
            for option, qubits in named.items()
            if qubits
        }
    )
