"""Finds the first pass of a compiler's pipeline that breaks a circuit."""

from __future__ import annotations

from contextlib import suppress
from copy import deepcopy
from typing import Any

from ..errors import InputError
from ..options import make_options
from ..read.sdk import is_a
from .steps import called, listed, name_of
from .trail import BreakingPass as BreakingPass
from .trail import Settled, Trail


def find_breaking_pass(
    circuit: Any, passes: Any, *, total_timeout: float | None = None, **options: Any
) -> BreakingPass | None:
    """Runs `passes` on a copy of `circuit`, and checks each one.

    They are Qiskit passes or pass managers, TKET passes, Cirq transformers, or functions from a circuit to a circuit.
    Returns the first pass that is proved to break it, or failing that the first that is undecided.
    None means that every pass is proved to keep it. The options are those of `check`, with limits for each pass.
    `total_timeout` is in seconds, for the whole pipeline.
    """
    settings = make_options(options)
    if settings.initial_layout or settings.final_layout or settings.layout == "infer":
        raise InputError("the layouts come from the passes here", "Drop the layout options.")
    try:
        seconds = None if total_timeout is None else make_options({"timeout": total_timeout}).timeout
    except InputError as error:
        raise InputError(f"total_timeout cannot be {total_timeout!r}", error.remedy) from None
    if is_a(circuit, "qiskit.circuit", "QuantumCircuit"):
        from .qiskit_passes import follow
    elif is_a(circuit, "pytket.circuit", "Circuit"):
        from .tket_passes import follow
    elif is_a(circuit, "cirq", "AbstractCircuit"):
        from .cirq_passes import follow
    else:
        follow = _follow_functions
    trail = Trail(settings, seconds)
    with suppress(Settled):
        follow(circuit, passes, trail)
    return trail.found


def _follow_functions(circuit: Any, passes: Any, trail: Trail) -> None:
    steps = listed(passes, None)
    trail.start(circuit)
    for step in steps:
        name, output = name_of(step), called(step, deepcopy(circuit))
        trail.step(name, circuit, [(output, trail.read(output, name))])
        circuit = output
