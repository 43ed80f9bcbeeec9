"""Follows a circuit through Qiskit's passes, pass managers and plain functions."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from qiskit import QuantumCircuit
from qiskit.passmanager import BasePassManager
from qiskit.transpiler import PassManager
from qiskit.transpiler.passes import ApplyLayout

from ..circuit.circuit import Circuit, Layout
from ..errors import InputError
from .qiskit_snapshot import Snapshot
from .steps import called, listed, name_of, sdk_of, wrong_output
from .trail import Trail


def follow(circuit: Any, passes: Any, trail: Trail) -> None:
    stages = list(_stages(listed(passes, "Qiskit")))
    trail.start(_bare(circuit))
    for stage in stages:
        circuit = _bare(circuit)
        if isinstance(stage, BasePassManager):
            circuit = stage.run(circuit.copy(), callback=_Callback(circuit, trail).after)
            continue
        name, output = name_of(stage), called(stage, circuit.copy())
        if not isinstance(output, QuantumCircuit):
            raise wrong_output(name, output, "a QuantumCircuit")
        trail.step(name, circuit, [(output, _continued(trail.latest, trail.read(output, name)))])
        circuit = output


def _stages(steps: list[Any]) -> Iterator[Any]:
    """Passes in a row share one property set."""
    for are_passes, group in groupby(steps, lambda step: bool(sdk_of(step)) and not isinstance(step, BasePassManager)):
        row = list(group)
        yield from [PassManager(row)] if are_passes else row


def _bare(circuit: Any) -> Any:
    """A stage takes its input's wires as they are."""
    circuit = circuit.copy()
    circuit._layout = None
    return circuit


def _continued(start: Circuit, reading: Circuit) -> Circuit:
    """Puts the layouts of earlier stages, which `start` has, before those of this stage."""

    def joined(earlier: Layout | None, own: Layout | None) -> Layout | None:
        if earlier is None:
            return own
        wires = own.wires if own else range(reading.width)
        if len(wires) < start.width:
            raise InputError("a pass removed wires after the layout was set", "Check it apart.", reading.name)
        return Layout((*(wires[wire] for wire in earlier.wires), *wires[start.width :]))

    reading.initial_layout = joined(start.initial_layout, reading.initial_layout)
    reading.final_layout = joined(start.final_layout, reading.final_layout)
    return reading


class _Callback:
    """For one run of a pass manager."""

    def __init__(self, circuit: Any, trail: Trail) -> None:
        self.circuit, self.trail, self.start = circuit, trail, trail.latest
        self.applied = False
        self.chosen: dict[Any, int] | None = None

    def after(self, pass_: Any, dag: Any, property_set: Any, **_: object) -> None:
        now, name = Snapshot(dag, property_set), pass_.name()
        if now.chosen is None:
            guesses = [False]
        elif self.applied or isinstance(pass_, ApplyLayout) or now.surely_applied:
            guesses = [True]
        elif pass_.is_transformation_pass and now.possibly_applied:
            guesses = [now.chosen != self.chosen, now.chosen == self.chosen]
        else:
            guesses = [False]
        outputs = [now.placed(guess) for guess in guesses]
        readings = [(output, _continued(self.start, self.trail.read(output, name))) for output in outputs]
        best = self.trail.step(name, self.circuit, readings)
        self.circuit, self.applied, self.chosen = outputs[best], guesses[best], now.chosen
