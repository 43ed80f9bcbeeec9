"""`qcheck.fuzz` and `qcheck.shrink`."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable
from typing import Any, Literal, Unpack

from ..errors import InputError
from ..keywords import Keywords
from ..report.terminal import Progress, complain
from ..verdict import Verdict
from .counterexample import Counterexample
from .runs import FuzzPlan, run_fuzz, run_shrink


def fuzz(
    compile: Callable[[Any], Any] | str,
    *,
    sdk: Literal["qiskit", "tket", "cirq", "qasm"] = "qiskit",
    seconds: float = 60,
    seed: int = 0,
    gates: Iterable[str] | None = None,
    features: Iterable[str] | None = None,
    qubits: int | Iterable[int] | None = None,
    jobs: int | None = None,
    **options: Unpack[Keywords],
) -> Counterexample | None:
    """Compiles random circuits until one is proved to be miscompiled, and returns that one, shrunk.

    `compile` takes a circuit of the `sdk` and returns one. It runs in forked processes. `qubits` is the most, or a list
    of widths. What became of the circuits is printed on standard error. Raises InputError if none was compiled.
    """
    __tracebackhide__ = True
    try:
        with Progress() as progress:
            run = run_fuzz(compile, sdk, FuzzPlan(seconds, seed, jobs, gates, features, qubits), options, progress)
    except InputError as error:
        raise error.with_traceback(None) from None
    complain(f"qcheck: {run.summary}")
    return run.found


def shrink(
    circuit: object, compile: Callable[[Any], Any] | str, *, seconds: float | None = None, **options: Unpack[Keywords]
) -> Counterexample | None:
    """The smallest circuit, made from this one, that `compile` still breaks. None if it is not shown to break this.

    `compile` gets circuits of the same SDK, or OpenQASM text if `circuit` is text or a file.
    Raises InputError if it cannot compile the circuit at all, and warns if the check is undecided.
    """
    __tracebackhide__ = True
    try:
        with Progress() as progress:
            run = run_shrink(circuit, compile, seconds, options, progress)
    except InputError as error:
        raise error.with_traceback(None) from None
    if run.verdict == Verdict.UNDECIDED:
        warnings.warn(run.summary, RuntimeWarning, stacklevel=2)
    return run.found
