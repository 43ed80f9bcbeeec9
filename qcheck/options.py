"""The options of a check. The command's flags and Python's keywords are these names."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping, Set

from .errors import InputError
from .hints import Any, NamedTuple

BASE_TOLERANCE = 1e-7  # the default, before rounded angles add to it
CHOICES = {
    "inputs": ("all", "zero"),
    "layout": ("auto", "infer"),
    "method": ("auto", "sop", "peel"),
    "order": ("auto", "qubit", "gate", "tensor"),
}


class Options(NamedTuple):
    tolerance: float | None = None
    exact: bool = False
    strict_phase: bool = False
    clean_ancillas: bool = False
    inputs: str = "all"
    ignore_unmeasured: bool = False
    ignore_measurements: bool = False
    initial_layout: tuple[int, ...] | None = None
    final_layout: tuple[int, ...] | None = None
    layout: str = "auto"
    gate_set: tuple[str, ...] = ()
    include_path: tuple[str, ...] = ()
    timeout: float = 60.0
    memory_limit: float = 4096.0
    method: str = "auto"
    order: str = "auto"
    sift: bool = False
    no_reduce: bool = False
    zero: tuple[str, ...] = ()
    discard: tuple[str, ...] = ()


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def make_options(given: Mapping[str, Any]) -> Options:
    """Options from keywords, flags or a manifest, checked. None stands for the default."""
    values = {name: _convert(name, value) for name, value in given.items() if value is not None}
    options = Options(**values)
    if options.exact and options.tolerance:
        raise InputError("--exact means a tolerance of 0, but --tolerance is given too", "Drop one of them.")
    if options.exact and options.method == "peel":
        raise InputError("--method peel computes in floating point, so it is never --exact", "Drop one of them.")
    return options


def _spelt(name: object) -> str:
    """Qiskit's and TKET's registers stand for their names. Their qubits, and Cirq's, print as theirs."""
    return name.name if hasattr(name, "name") and hasattr(name, "size") else str(name)


def _convert(name: str, value: Any) -> Any:
    if name not in Options._fields:
        raise InputError(f"unknown option '{name}'", f"The options are {', '.join(Options._fields)}.")
    wanted = "true or false"
    try:
        if name in CHOICES:
            wanted = "one of " + ", ".join(CHOICES[name])
            if value in CHOICES[name]:
                return value
        elif name in ("tolerance", "timeout", "memory_limit"):
            wanted = "a finite number, 0 or more" if name == "tolerance" else "a number above 0"
            number = float(value)
            if not isinstance(value, bool) and (0 <= number < math.inf if name == "tolerance" else number > 0):
                return number
        elif name.endswith("_layout"):
            wanted = "a list of distinct wire numbers, such as 2,0,1"
            parts = value.replace(",", " ").split() if isinstance(value, str) else value
            wires = tuple(int(str(part)) for part in parts)
            if wires and not isinstance(value, Mapping | Set) and min(wires) >= 0 and len(set(wires)) == len(wires):
                return wires
        elif name in ("zero", "discard"):
            wanted = "a list of registers, members, ranges or numbers, such as anc,q[5],q[5:9],3"
            parts = [value] if isinstance(value, str | int) else list(value)
            if not isinstance(value, Mapping | bytes) and not any(isinstance(part, bool) for part in parts):
                import re

                # A comma between brackets is part of a name, as in Cirq's q(0, 1).
                names = [name.strip() for part in parts for name in re.split(r",(?![^(\[]*[)\]])", _spelt(part))]
                if all(names):
                    return tuple(names)
        elif name in ("gate_set", "include_path"):
            wanted = "a path or a list of paths"
            return tuple(map(os.fspath, [value] if isinstance(value, str | os.PathLike) else value))
        elif type(value).__name__ in ("bool", "bool_"):  # NumPy's too
            return bool(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{flag(name)} cannot be {value!r}", f"Give {wanted}.")
