"""The steps of a pipeline as a user gives them: an SDK's passes, and plain functions."""

from __future__ import annotations

from functools import partial
from typing import Any

from ..errors import InputError
from ..read.sdk import is_a

PASS_CLASSES = {
    "Qiskit": [("qiskit.passmanager", name) for name in ("GenericPass", "BaseController", "BasePassManager")],
    "TKET": [("pytket.passes", "BasePass")],
}


def sdk_of(step: object) -> str | None:
    return next((sdk for sdk, classes in PASS_CLASSES.items() if any(is_a(step, *each) for each in classes)), None)


def listed(passes: Any, sdk: str | None) -> list[Any]:
    """One step or several. Each must be a function, or a pass of this SDK."""
    steps = list(passes) if hasattr(passes, "__iter__") and not sdk_of(passes) else [passes]
    wanted = f"{sdk} passes, or " * bool(sdk) + "functions that take a circuit and return one"
    for step in steps:
        if isinstance(step, type):
            raise InputError(f"{step.__name__} is a class, not a pass", f"Give an instance: {step.__name__}(...).")
        if not (sdk_of(step) == sdk if sdk_of(step) else callable(step)):
            raise InputError(f"a {type(step).__name__} is not a pass for this circuit", f"Give {wanted}.")
    return steps


def name_of(function: Any) -> str:
    if isinstance(function, partial):
        return name_of(function.func)
    return str(getattr(function, "__name__", type(function).__name__))


def called(function: Any, circuit: Any) -> Any:
    """A function that returns nothing, or only whether it changed anything, has worked in place."""
    output = function(circuit)
    return circuit if output is None or isinstance(output, bool) else output


def wrong_output(name: str, output: object, wanted: str) -> InputError:
    return InputError(f"{name} returned a {type(output).__name__}", f"Make it return {wanted}.")
