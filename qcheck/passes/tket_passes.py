"""Follows a circuit through TKET's passes and plain functions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from pytket import Circuit
from pytket.passes import BasePass, CustomPass
from pytket.predicates import CompilationUnit

from ..errors import InputError
from .steps import called, listed, name_of, wrong_output
from .trail import Trail


def follow(circuit: Any, passes: Any, trail: Trail) -> None:
    steps = [step if isinstance(step, BasePass) else _as_pass(step) for step in listed(passes, "TKET")]
    unit = CompilationUnit(circuit)
    trail.start(unit)
    for step in opened(steps):
        name, before = pass_name(description_of(step)), unit.circuit
        step.apply(unit)
        if has_stale_maps(unit):
            remedy = "Keep their names, or make it a CustomPassMap that returns the maps."
            raise InputError(f"{name} renamed qubits without saying which became which", remedy)
        trail.step(name, before, [(unit.circuit, trail.read(unit, name))])


def _as_pass(function: Any) -> Any:
    def transform(circuit: Any) -> Any:
        if not isinstance(output := called(function, circuit.copy()), Circuit):
            raise wrong_output(name_of(function), output, "a TKET Circuit")
        return output

    return CustomPass(transform, name_of(function))


def has_stale_maps(unit: Any) -> bool:
    """Whether a custom pass has renamed qubits behind the unit's back. Adding some, or removing some, is not that."""
    qubits, mapped = set(unit.circuit.qubits), {each for each in unit.final_map.values() if each.type.name == "qubit"}
    return bool(qubits - mapped and mapped - qubits)


def opened(steps: Iterable[Any]) -> Iterator[Any]:
    for step in steps:
        yield from opened(step.get_sequence()) if hasattr(step, "get_sequence") else [step]


def description_of(step: Any) -> Mapping[str, Any]:
    try:
        description: Mapping[str, Any] = step.to_dict()
    except RuntimeError:  # some passes cannot be serialised
        return {"pass_class": type(step).__name__, type(step).__name__: {}}
    return description


def members(description: Mapping[str, Any]) -> Iterator[Mapping[str, Any]]:
    """The settings of a single pass, or of each one in a sequence or a loop."""
    details = description[description["pass_class"]]
    parts = details.get("sequence") or [details[key] for key in ("body", "pass") if key in details]
    if not parts:
        yield {"name": description["pass_class"], **details}
    for part in parts:
        yield from members(part)


def member_name(settings: Mapping[str, Any]) -> str:
    labelled = str(settings["name"]).startswith("CustomPass")  # another pass's label is that of a register
    return str((labelled and settings.get("label")) or settings["name"])


def pass_name(description: Mapping[str, Any]) -> str:
    kind, names = description["pass_class"], ", ".join(map(member_name, members(description)))
    return names if kind in ("StandardPass", names) else f"{kind}({names})"
